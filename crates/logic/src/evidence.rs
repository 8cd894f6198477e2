//! What the logic hands to the rules.

use polystat_eo::Span;
use polystat_model::{ClassId, Failure, FieldId, MethodId};

use crate::Facts;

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

/// A step in the history of a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hop {
    /// A field starts as the value.
    Starts(FieldId),
    Made(Place),
    /// A call leaves out an argument, whose default is the value.
    Defaulted(Place, MethodId),
    Stored(Place, FieldId),
    Returned(Place),
    Passed(Place, MethodId),
    Tested(Place),
}

#[derive(Clone, Debug)]
pub struct Evidence {
    pub strength: Strength,
    pub facts: Facts,
    /// Names and values, as the user would write them.
    pub witness: Vec<(String, String)>,
    /// The class of the receiver on which the path starts.
    pub receiver: Option<ClassId>,
    /// Each place calls the method of the next. The last is where the run fails or comes round.
    pub path: Vec<Place>,
    pub failure: Option<Failure>,
    /// Where the value that it fails on comes from, from its origin on.
    pub trail: Vec<Hop>,
    /// Code off the path that shows the value to be expected, or refuses it.
    pub voucher: Option<Place>,
}
