//! What it takes to make a finding's failure happen, in names that outlive the model.

use polystat_eo::Span;
use serde::{Deserialize, Serialize};

/// A class or a method.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mark {
    /// Qualified, and for a method with what tells overloads apart.
    pub name: String,
    /// Where that name is declared, which tells namesakes apart.
    pub declared: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Symptom {
    /// A division, a throw or an assertion.
    Fault,
    Recursion,
    /// Recursion in an object that no constructor has run on.
    BlankRecursion,
    NullUse,
    /// A constructor gets to a field that it has not set yet.
    EarlyRead,
    MissingAttribute,
    BadCall,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Scene {
    pub symptom: Symptom,
    /// The class that the first method of the path runs on.
    pub receiver: Option<Mark>,
    /// Each place calls the method of the next. The last is where the run fails or comes round.
    pub path: Vec<(Mark, Span)>,
    /// The methods that make or pass on the value that it fails on, from its origin on.
    pub origins: Vec<Mark>,
    pub contrast: Option<Contrast>,
}

/// An override that fails where the method that it overrides does not.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Contrast {
    pub strict: Mark,
    pub base: Mark,
}
