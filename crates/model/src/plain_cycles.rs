//! Short cycles of calls that need no inheritance: among the methods of one class, or among functions and constructors.

use polystat_eo::Span;

use crate::{Action, Cycle, Kept, MethodId, Model, SelfCalls, Traits};

/// The methods in the longest round that is looked for. Parsers and visitors have countless longer ones.
const MAX_LENGTH: usize = 4;
/// The methods that one search for rounds may visit.
const MAX_VISITS: usize = 200;

/// A function or a constructor, and the methods through which it may come back to itself.
pub type UnboundCycle = (MethodId, Vec<MethodId>);

/// The methods on the short rounds through `first`, sorted.
fn short_rounds(first: MethodId, successors: impl Fn(MethodId) -> Vec<MethodId>) -> Vec<MethodId> {
    let (mut found, mut paths, mut next) = (Vec::new(), vec![vec![first]], 0);
    while let Some(path) = paths.get(next).filter(|_| next < MAX_VISITS).cloned() {
        next += 1;
        let mut callees = successors(path[path.len() - 1]);
        callees.sort_unstable();
        callees.dedup();
        for callee in callees {
            if callee == first {
                found.extend(&path);
            } else if path.len() < MAX_LENGTH && !path.contains(&callee) {
                paths.push([&path[..], &[callee]].concat());
            }
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}

impl SelfCalls<'_> {
    /// The part of a cycle that lies on short rounds through `method` and stays among the methods of its class.
    pub fn within_class(&self, cycle: &Cycle, method: MethodId) -> Option<Cycle> {
        let model = self.model;
        let is_kin = |other: &MethodId| {
            cycle.methods.binary_search(other).is_ok()
                && (model[*other].class == model[method].class || !model.is_input(&model[*other].origin))
        };
        let methods =
            short_rounds(method, |from| self.successors(cycle.receiver, from).into_iter().filter(is_kin).collect());
        (!methods.is_empty()).then(|| Cycle { methods, ..cycle.clone() })
    }
}

impl Model {
    /// Whether a method does the same on any receiver that it is called on, or makes its own.
    pub fn is_unbound(&self, method: MethodId) -> bool {
        !self[method].is(Traits::RECEIVER)
            || self[method].is(Traits::CONSTRUCTOR)
            || self.body(method).iter().all(|(_, expr)| expr.action != Action::Receiver)
    }

    /// Whether the call at that place in a method is on the method's own receiver.
    pub fn is_self_call_at(&self, method: MethodId, span: Span) -> bool {
        let body = self.body(method);
        let is_call =
            |action| matches!(action, Action::Call(_) | Action::Send(..) | Action::SendNext(_) | Action::Get(..));
        body.iter().any(|(id, expr)| is_call(expr.action) && body.span(id) == span && body.is_on_receiver(id))
    }

    /// Each function or constructor of the input that may come back to itself through a few others, with those.
    pub fn unbound_cycles(&self, earlier: Kept<Vec<UnboundCycle>>) -> Kept<Vec<UnboundCycle>> {
        let goes_on = |callee: &MethodId| !self.unbound_callees(*callee).is_empty();
        let successors = |from: MethodId| self.unbound_callees(from).iter().copied().filter(goes_on).collect();
        self.by_file(earlier, |file| {
            let rounds = self.methods_in(file).filter(goes_on).map(|method| (method, short_rounds(method, successors)));
            rounds.filter(|(_, methods)| !methods.is_empty()).collect()
        })
    }
}
