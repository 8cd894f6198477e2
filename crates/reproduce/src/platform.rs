//! What the search asks of a language.

use polystat_finding::{Symptom, Test};
use polystat_logic::rehearsal::{Flaws, Making, Sketch};
use polystat_model::{ClassId, Failure, MethodId};

use crate::claim::Claim;

pub trait Platform {
    fn claim(&self) -> &Claim<'_>;

    /// Whether a test may call a method, on a variable of that class if it has a receiver.
    fn can_call(&self, method: MethodId, on: Option<ClassId>) -> bool;

    /// Whether a test may make an instance of the class, or of a minimal subclass, with that constructor.
    fn can_construct(&self, class: ClassId, constructor: Option<MethodId>) -> bool;

    /// Whether a method with a receiver is called on its class.
    fn needs_no_instance(&self, _method: MethodId) -> bool {
        false
    }

    /// The class of the variable that holds what a call gives, where that is of class `made`.
    fn held_as(&self, factory: MethodId, made: ClassId) -> Option<ClassId>;

    fn need(&self, method: MethodId, position: usize, sketch: &Sketch) -> Need;

    fn write(&self, plan: &Plan) -> Result<Test, String>;
}

/// What can serve as an argument.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    Literal,
    /// An instance of the class or of a subclass, and failing that a stand-in.
    Instance(ClassId),
    StandIn,
}

#[derive(Clone)]
pub struct Plan {
    /// The call on the base class, which returns.
    pub control: Option<Making>,
    pub target: Making,
    pub failure: Option<Failure>,
    pub flaws: Flaws,
    /// A check that is not understood may refuse its values.
    pub may_be_refused: bool,
}

impl Plan {
    /// Whether a value that the failure is about goes in before the last call, so that a fix may refuse it there.
    pub fn is_set_up_with_witness(&self, claim: &Claim<'_>) -> bool {
        claim.finding.witness.iter().any(|binding| binding.name.contains('('))
            || (!claim.origins.is_empty()
                && claim.origins.iter().any(|&origin| !claim.path.iter().any(|it| it.method == origin)))
    }

    /// What the test's name promises.
    pub fn promise(&self, claim: &Claim<'_>) -> &'static str {
        match claim.symptom {
            _ if claim.contrast.is_some() => "accepts what its base accepts",
            Symptom::Fault => "does not divide by zero",
            Symptom::Recursion | Symptom::BlankRecursion => "does not recurse for ever",
            Symptom::NullUse => "uses no missing value",
            Symptom::EarlyRead | Symptom::MissingAttribute => "uses no unset state",
            Symptom::BadCall => "passes arguments that fit",
        }
    }
}
