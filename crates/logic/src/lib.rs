//! Answers the rules' questions about values: when a method fails, and for which inputs.

mod evidence;
mod facts;
mod machine;
mod query;
pub mod rehearsal;
mod solver;
mod term;
mod value;
mod witness;

use std::cell::{Cell, RefCell};
use std::sync::{Mutex, OnceLock};

use polystat_model::{Derived, FieldId, MethodId, Model, SelfCalls};
use rustc_hash::FxHashMap;

pub use evidence::{Evidence, Hop, Place, Strength};
pub use facts::Facts;
pub use polystat_z3::version as z3_version;
pub use query::{BadCall, Flaw, Narrowing, NullUse, Outline, UnsetRead};
pub use value::Arrival;

/// What [`Engine::queries`] counts.
pub const QUERY_COUNTS: [&str; 3] = ["queries", "queries that reached Z3", "queries that ran out of budget"];

/// What every rule and every thread shares. No answer depends on an earlier question.
pub struct Knowledge<'m> {
    model: &'m Model,
    pub self_calls: SelfCalls<'m>,
    wants_weak: bool,
    /// What each method does in its own class, once that has been asked.
    outlines: Vec<OnceLock<Derived<query::Outline>>>,
    /// Whether the first of some methods can fail in its own class after a self-call, with the others followed.
    fragile: Mutex<FxHashMap<Vec<MethodId>, Derived<bool>>>,
    /// The ways in which the program stores a zero in each field, once that has been asked.
    stored_zeros: Mutex<FxHashMap<FieldId, Derived<Vec<Arrival>>>>,
}

impl<'m> Knowledge<'m> {
    /// `wants_weak` says whether to spend time on findings of [`Strength::Weak`].
    pub fn new(model: &'m Model, wants_weak: bool) -> Self {
        let outlines = model.method_ids().map(|_| OnceLock::new()).collect();
        Self {
            model,
            self_calls: SelfCalls::new(model),
            wants_weak,
            outlines,
            fragile: Mutex::default(),
            stored_zeros: Mutex::default(),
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
        [&self.solver.queries, &self.solver.reached_z3, &self.solver.out_of_budget].map(Cell::get)
    }
}
