//! Answers the rules' questions about values: when a method fails, and for which inputs.

mod evidence;
mod machine;
mod query;
mod solver;
mod term;
mod witness;

use std::sync::atomic::Ordering;
use std::sync::{Mutex, OnceLock};

use polystat_model::{MethodId, Model, SelfCalls};

pub use evidence::{Evidence, Place, Strength};
pub use query::{Narrowing, Outline, Supply, ZeroDivisor};

/// One engine serves every rule and every thread. No answer depends on an earlier question.
pub struct Engine<'m> {
    pub model: &'m Model,
    pub self_calls: SelfCalls<'m>,
    /// Whether to spend time on findings of [`Strength::Weak`].
    wants_weak: bool,
    solver: solver::Solver,
    cut_short: Mutex<Vec<MethodId>>,
    /// What each method does in its own class, once that has been asked.
    outlines: Vec<OnceLock<query::Outline>>,
}

impl<'m> Engine<'m> {
    pub fn new(model: &'m Model, wants_weak: bool) -> Self {
        Self {
            model,
            self_calls: SelfCalls::new(model),
            wants_weak,
            solver: Default::default(),
            cut_short: Mutex::default(),
            outlines: model.method_ids().map(|_| OnceLock::new()).collect(),
        }
    }

    fn note_cut_short(&self, method: MethodId) {
        self.cut_short.lock().unwrap_or_else(|poisoned| poisoned.into_inner()).push(method);
    }

    /// The methods about which some question was left open because a budget ran out.
    pub fn cut_short(&self) -> Vec<MethodId> {
        let mut methods = self.cut_short.lock().unwrap_or_else(|poisoned| poisoned.into_inner()).clone();
        methods.sort_unstable();
        methods.dedup();
        methods
    }

    pub fn statistics(&self) -> [(&'static str, u64); 3] {
        let solver = &self.solver;
        let counts = [
            ("queries", &solver.queries),
            ("queries that reached Z3", &solver.reached_z3),
            ("queries that ran out of budget", &solver.out_of_budget),
        ];
        counts.map(|(name, count)| (name, count.load(Ordering::Relaxed)))
    }
}
