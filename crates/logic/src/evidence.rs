//! What the logic hands to the rules.

use polystat_eo::Span;
use polystat_model::{Failure, MethodId};

/// How much a witness rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    /// It needs something that the program gives no reason to expect.
    Weak,
    /// It needs a state or a caller that the program makes likely.
    Likely,
    /// It needs nothing but the values shown, on a newly made receiver.
    Proven,
}

/// A call or a failure in a method.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub method: MethodId,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Evidence {
    pub strength: Strength,
    /// Names and values, as the user would write them.
    pub witness: Vec<(String, String)>,
    /// Each place calls the method of the next. The last is where the run fails or comes round.
    pub path: Vec<Place>,
    pub failure: Option<Failure>,
}
