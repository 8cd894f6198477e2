//! Answers the rules' questions about values: when a method fails, and for which inputs.

mod evidence;
mod facts;
mod machine;
mod query;
pub mod rehearsal;
mod shared;
mod solver;
mod term;
mod value;
mod witness;

use std::cell::{Cell, RefCell};

use polystat_eo::Symbol;
use polystat_model::{ClassId, FieldId, MethodId, Model, SelfCalls};

pub use evidence::{Evidence, Hop, Place, Strength};
pub use facts::Facts;
pub use polystat_z3::version as z3_version;
pub use query::{BadCall, Flaw, Narrowing, NullUse, Outline, UnsetRead};
use shared::Shared;
pub use value::Arrival;

/// What [`Engine::queries`] counts.
pub const QUERY_COUNTS: [&str; 3] = ["queries", "queries that reached Z3", "queries that ran out of budget"];

/// What every rule and every thread shares. No answer depends on an earlier question.
pub struct Knowledge<'m> {
    model: &'m Model,
    pub self_calls: SelfCalls<'m>,
    wants_weak: bool,
    /// What each method does in its own class.
    outlines: Shared<MethodId, query::Outline>,
    /// Whether the first of some methods can fail in its own class after a self-call, with the others followed.
    fragile: Shared<Vec<MethodId>, bool>,
    /// The ways in which the program stores a zero in each field.
    stored_zeros: Shared<FieldId, Vec<Arrival>>,
    definitions: machine::Definitions,
    movers: Shared<(ClassId, Symbol), Vec<MethodId>>,
    given_nulls: query::GivenNulls,
    /// The heirs of a class in which a self-call reaches an override that gives `null`.
    null_givers: Shared<(ClassId, Symbol, Option<MethodId>), Vec<ClassId>>,
    surely_made: Shared<ClassId, bool>,
    /// Whether the first of some methods has an endless round through the others in its own class, whether a budget
    /// ran out, and the queries that it took.
    own_rounds: Shared<Vec<MethodId>, (bool, bool, [u64; 3])>,
}

impl<'m> Knowledge<'m> {
    /// `wants_weak` says whether to spend time on findings of [`Strength::Weak`].
    pub fn new(model: &'m Model, wants_weak: bool) -> Self {
        Self {
            model,
            self_calls: SelfCalls::new(model),
            wants_weak,
            outlines: Shared::default(),
            fragile: Shared::default(),
            stored_zeros: Shared::default(),
            definitions: Shared::default(),
            movers: Shared::default(),
            given_nulls: Shared::default(),
            null_givers: Shared::default(),
            surely_made: Shared::default(),
            own_rounds: Shared::default(),
        }
    }
}

/// Answers the questions of one check, and keeps count of what they took.
pub struct Engine<'m> {
    model: &'m Model,
    knowledge: &'m Knowledge<'m>,
    solver: solver::Solver,
    has_run: Cell<bool>,
    cut_short: RefCell<Vec<MethodId>>,
}

impl<'m> Engine<'m> {
    pub fn new(knowledge: &'m Knowledge<'m>) -> Self {
        Self {
            model: knowledge.model,
            knowledge,
            solver: solver::Solver::default(),
            has_run: Cell::new(false),
            cut_short: RefCell::default(),
        }
    }

    /// Whether any answer took a symbolic run.
    pub fn has_run(&self) -> bool {
        self.has_run.get()
    }

    fn wants_weak(&self) -> bool {
        self.knowledge.wants_weak
    }

    fn note_cut_short(&self, method: MethodId) {
        let mut methods = self.cut_short.borrow_mut();
        if !methods.contains(&method) {
            methods.push(method);
        }
    }

    /// The methods about which some question was left open because a budget ran out.
    pub fn cut_short(&self) -> Vec<MethodId> {
        self.cut_short.borrow().clone()
    }

    pub fn queries(&self) -> [u64; 3] {
        self.counts().map(Cell::get)
    }

    fn counts(&self) -> [&Cell<u64>; 3] {
        [&self.solver.queries, &self.solver.reached_z3, &self.solver.out_of_budget]
    }
}
