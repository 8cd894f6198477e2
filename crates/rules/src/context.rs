//! What every rule is given.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;

use polystat_finding::Confidence;
use polystat_logic::Engine;
use polystat_model::{ClassId, MethodId, Model, Traits};
use rayon::prelude::*;

/// The inherited methods that are examined for one override.
const MAX_INHERITED_CALLERS: usize = 16;

/// The callers of one method among which they are looked for.
const MAX_CANDIDATES: usize = 256;

pub struct Context<'m> {
    pub model: &'m Model,
    pub engine: Engine<'m>,
    crashed: Mutex<Vec<MethodId>>,
}

impl<'m> Context<'m> {
    pub fn new(model: &'m Model, lowest: Confidence) -> Self {
        Self { model, engine: Engine::new(model, lowest == Confidence::Low), crashed: Mutex::default() }
    }

    pub fn is_input(&self, method: MethodId) -> bool {
        self.model.is_input(&self.model[method].origin)
    }

    /// Checks each method of the input, on all cores, and gives the results in the order of the input.
    pub fn each_method<T: Send>(&self, check: impl Fn(MethodId) -> Vec<T> + Sync) -> Vec<T> {
        let methods: Vec<MethodId> = self.model.method_ids().filter(|&method| self.is_input(method)).collect();
        methods.par_iter().with_max_len(64).flat_map_iter(|&method| self.guarded(method, || check(method))).collect()
    }

    /// The methods of the input that `class` inherits and that reach its `method` through self-calls,
    /// the nearest first.
    pub fn inherited_callers(&self, class: ClassId, method: MethodId) -> Vec<MethodId> {
        let model = self.model;
        let mut reached = vec![method];
        let mut next = 0;
        while let Some(&callee) = reached.get(next).filter(|_| reached.len() <= MAX_INHERITED_CALLERS) {
            next += 1;
            for caller in model.self_callers(callee).take(MAX_CANDIDATES) {
                let is_inherited =
                    model[caller].class.is_some_and(|owner| owner != class && model.is_subclass(class, owner))
                        && model.method_of(class, model[caller].name) == Some(caller)
                        && !model[caller].is(Traits::CONSTRUCTOR);
                if is_inherited && self.is_input(caller) && !reached.contains(&caller) {
                    reached.push(caller);
                }
            }
        }
        reached.truncate(MAX_INHERITED_CALLERS + 1);
        reached.split_off(1)
    }

    /// A panic costs only the method that was being checked.
    pub fn guarded<T>(&self, method: MethodId, check: impl FnOnce() -> Vec<T>) -> Vec<T> {
        catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|_| {
            self.crashed.lock().unwrap_or_else(|poisoned| poisoned.into_inner()).push(method);
            Vec::new()
        })
    }

    pub fn crashed(&self) -> Vec<MethodId> {
        let mut methods = self.crashed.lock().unwrap_or_else(|poisoned| poisoned.into_inner()).clone();
        methods.sort_unstable();
        methods.dedup();
        methods
    }
}
