//! What a run records.

use polystat_model::{ExprId, Failure, MethodId};

use super::{Heap, Slip};
use crate::term::Term;

/// A point in a run: an expression, and the chain of calls that led to its method.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub caller: Option<SiteId>,
    pub method: MethodId,
    pub receiver: Term,
    pub expr: ExprId,
}

/// Sites are numbered in the order of the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SiteId(pub(super) u32);

/// A failure that nothing in the run catches.
#[derive(Clone, Copy, Debug)]
pub struct Fault {
    pub failure: Failure,
    pub when: Term,
    pub site: SiteId,
    /// For a division, its dividend and divisor.
    pub operands: Option<(Term, Term)>,
    /// It lies in a lambda, which is run later or never.
    pub deferred: bool,
    /// [`Plan::inlined_base`](super::Plan::inlined_base) had replaced a call by then.
    pub follows_inlining: bool,
}

/// A value handed to code that was not followed, and that may reject it.
#[derive(Clone, Copy, Debug)]
pub struct Escape {
    pub when: Term,
    pub value: Term,
    /// The callee may well be a check of this very value.
    pub is_subject: bool,
    /// The callee has the name of the method that calls it, which thus only forwards.
    pub is_forwarded: bool,
}

impl Escape {
    pub(super) fn of(value: Term, when: Term) -> Self {
        Self { when, value, is_subject: false, is_forwarded: false }
    }
}

/// A call that comes back to the method that the run began with, on the same receiver.
#[derive(Clone)]
pub struct Reentry {
    pub when: Term,
    pub site: SiteId,
    pub arguments: Vec<Term>,
    pub heap: Heap,
    /// The unknown that says whether this call returns.
    pub returns: Term,
    /// A check of unknowns has been taken to pass by then.
    pub follows_check: bool,
    /// Until then the run has changed nothing that was there before, and has followed every call.
    pub is_quiet: bool,
}

/// An expression that a run evaluated.
#[derive(Clone, Copy, Debug)]
pub struct Event {
    pub site: Site,
    /// When it has been evaluated.
    pub when: Term,
    pub value: Term,
}

/// A comparison of a value with zero, in a method of the input.
#[derive(Clone, Copy, Debug)]
pub struct Test {
    pub value: Term,
    pub method: MethodId,
    pub expr: ExprId,
}

/// A call that was followed.
#[derive(Clone, Debug)]
pub struct Entry {
    pub site: SiteId,
    pub when: Term,
    pub callee: MethodId,
    pub arguments: Vec<Term>,
}

/// The variables, by their numbers, that an operation made from its operands.
#[derive(Clone, Debug)]
pub struct Derivation {
    pub made: std::ops::Range<u32>,
    pub operands: smallvec::SmallVec<[Term; 4]>,
}

/// The places of derivations, which lie one inside another as their operations do.
#[derive(Clone)]
pub struct Nesting {
    /// For each variable, by its number.
    pub innermost: Vec<Option<u32>>,
    /// For each derivation.
    pub outer: Vec<Option<u32>>,
}

/// How a run came by its values, if [`Plan::records`](super::Plan::records) asks for that.
#[derive(Clone, Default)]
pub struct Record {
    pub events: Vec<Event>,
    pub entries: Vec<Entry>,
    pub derivations: Vec<Derivation>,
    /// It is filled after the run.
    pub(super) nesting: std::cell::OnceCell<Nesting>,
    pub tests: Vec<Test>,
    /// The conditions on unknowns that the run took to hold: that checks pass, and that callees return.
    /// Each comes with the first site that follows it.
    pub taken: Vec<(SiteId, Term)>,
    /// When it uses an unknown as an object or a number, and the condition that this is not `null`.
    pub present: Vec<(Term, Term)>,
    /// For each loop, when it is reached and the condition of its first turn.
    pub first_turns: Vec<(Term, Term)>,
}

/// What a method does, for one class of receiver.
#[derive(Clone, Default)]
pub struct Summary {
    /// When it returns.
    pub returns: Option<Term>,
    pub value: Option<Term>,
    pub heap: Heap,
    pub faults: Vec<Fault>,
    pub slips: Vec<Slip>,
    pub escapes: Vec<Escape>,
    pub reentries: Vec<Reentry>,
    /// The values that it tests for identity, class or truth.
    pub compared: Vec<Term>,
    /// Those of them whose class it tests.
    pub classified: Vec<Term>,
    /// The conditions that it branches on.
    pub branched: Vec<Term>,
    /// The values that it computes with, stores or hands to a library, loop bounds aside.
    pub used: Vec<Term>,
    /// The values that it keeps in its receiver, or in an object of a known library class.
    pub kept: Vec<Term>,
    /// The conditions of its loops.
    pub bounds: Vec<Term>,
    /// The unknowns that came from an argument of unknown class, and that a caller may thus know.
    pub answers: Vec<Term>,
    /// When it calls a method that its receiver leaves to subclasses.
    pub delegated: Vec<Term>,
    /// When it passes a check of unknowns, or calls code that may fail and was not followed.
    pub skipped: Vec<Term>,
    /// How many calls were not followed.
    pub unfollowed: u32,
    /// A call that may reach a method of the focus was not followed.
    pub lost_focus: bool,
    /// One was not followed only because the run had grown too long to be [curious](super::Plan::is_curious).
    pub grew_weary: bool,
    pub out_of_budget: bool,
    /// Some path ends the program, or ends at a use of `null`.
    pub halts: bool,
    pub record: Record,
}
