//! The methods that change a field or resize the collection in it, and so which fields change together.

use polystat_eo::Symbol;

use crate::{Action, ClassId, ExprId, MethodId, Model, Traits};

/// Calls, one inside another, in which a change is looked for.
const MAX_DEPTH: u32 = 2;

impl Model {
    /// The methods of `class`, constructors aside, that change an attribute of their receiver in their own code.
    pub fn movers(&self, class: ClassId, name: Symbol) -> Vec<MethodId> {
        let owners = self[class].order.iter().filter(|&&owner| self.is_input(&self[owner].origin));
        let methods = owners.flat_map(|&owner| self.slots(owner)).map(|&(_, method)| method);
        methods
            .filter(|&method| !self[method].is(Traits::CONSTRUCTOR) && self.moves_within(class, method, name, 0))
            .collect()
    }

    /// Whether `method`, or one that it calls on its receiver, may change an attribute of that receiver.
    pub fn moves(&self, class: ClassId, method: MethodId, name: Symbol) -> bool {
        self.moves_within(class, method, name, MAX_DEPTH)
    }

    fn moves_within(&self, class: ClassId, method: MethodId, name: Symbol, depth: u32) -> bool {
        let body = self.body(method);
        if depth == 0
            && !body
                .iter()
                .any(|(_, expr)| matches!(expr.action, Action::Get(own, _) | Action::Set(own, _) if own == name))
        {
            return false;
        }
        let is_read =
            |&id: &ExprId| matches!(body[id].action, Action::Get(read, _) if read == name) && body.is_on_receiver(id);
        let is_about = |&(id, _): &(ExprId, _)| body.is_on_receiver(id) || body.arguments(id).iter().any(is_read);
        body.iter().filter(is_about).any(|(id, expr)| match (expr.action, self.declared_callee(method, id)) {
            (Action::Set(written, _), _) => written == name && body.is_on_receiver(id),
            (_, Some(callee)) if body.is_on_receiver(id) => {
                depth > 0 && self.moves_within(class, callee, name, depth - 1)
            }
            _ if !body.arguments(id).iter().any(is_read) => false,
            (_, Some(callee)) => self.resizes(self.stand_in(callee).unwrap_or(callee), MAX_DEPTH),
            (Action::Send(sent, _), _) => {
                let held = self.field_facts(class, name).and_then(|facts| facts.holds_new.flatten());
                held.and_then(|held| self.method_of(held, sent)).is_some_and(|callee| self.resizes(callee, MAX_DEPTH))
            }
            (action, _) => action == Action::Foreign,
        })
    }

    fn resizes(&self, method: MethodId, depth: u32) -> bool {
        self.body(method).iter().any(|(id, expr)| {
            let goes_on = |callee| depth > 0 && self.resizes(callee, depth - 1);
            expr.action == Action::SetLength || self.declared_callee(method, id).is_some_and(goes_on)
        })
    }
}
