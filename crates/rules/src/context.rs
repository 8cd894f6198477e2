//! What a rule is given to check one method or one cycle.

use polystat_logic::Engine;
use polystat_model::{ClassId, MethodId, Model, SelfCalls, Traits};

/// The inherited methods that are examined for one override.
const MAX_INHERITED_CALLERS: usize = 16;

/// The callers of one method among which they are looked for.
const MAX_CANDIDATES: usize = 256;

pub struct Context<'m> {
    pub model: &'m Model,
    pub self_calls: &'m SelfCalls<'m>,
    pub engine: Engine<'m>,
}

impl Context<'_> {
    pub fn is_input(&self, method: MethodId) -> bool {
        self.model.is_input(&self.model[method].origin)
    }

    /// The methods of the input that `class` inherits and that reach its `method` through self-calls,
    /// the nearest first.
    pub fn inherited_callers(&self, class: ClassId, method: MethodId) -> Vec<MethodId> {
        self.callers_on(class, method, |owner| owner != class)
    }

    /// The same among the methods of `class` and its ancestors that have the `wanted` owners.
    pub fn callers_on(&self, class: ClassId, method: MethodId, wanted: impl Fn(ClassId) -> bool) -> Vec<MethodId> {
        let model = self.model;
        let mut reached = vec![method];
        let mut next = 0;
        while let Some(&callee) = reached.get(next).filter(|_| reached.len() <= MAX_INHERITED_CALLERS) {
            next += 1;
            for caller in model.self_callers(callee).take(MAX_CANDIDATES) {
                let is_inherited =
                    model[caller].class.is_some_and(|owner| wanted(owner) && model.is_subclass(class, owner))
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
}
