//! Which receivers and which callers are worth a run.

use polystat_model::{Action, Caller, ClassId, Expr, ExprId, Literal, MethodId, Model, Traits};
use rustc_hash::FxHashSet;

use crate::Engine;

/// Classes of receiver for which a method is run.
const MAX_RECEIVERS: usize = 8;

impl Engine<'_> {
    /// The classes with instances that inherit `method`, one for each way that it can behave in them.
    pub fn receivers(&self, method: MethodId) -> Vec<Option<ClassId>> {
        self.some_receivers(method, MAX_RECEIVERS)
    }

    /// The first of them.
    pub fn receiver(&self, method: MethodId) -> Option<ClassId> {
        let owner = self.model[method].class.filter(|_| self.model[method].is(Traits::RECEIVER))?;
        if self.model[owner].traits.contains(Traits::ABSTRACT) {
            self.some_receivers(method, 1)[0]
        } else {
            Some(owner)
        }
    }

    fn some_receivers(&self, method: MethodId, most: usize) -> Vec<Option<ClassId>> {
        let model = self.model;
        let Some(owner) = model[method].class.filter(|_| model[method].is(Traits::RECEIVER)) else { return vec![None] };
        let (mut classes, mut found, mut seen) = (vec![owner], Vec::new(), FxHashSet::default());
        let mut behaviours = FxHashSet::default();
        let read = model
            .body(method)
            .iter()
            .filter_map(|(_, expr)| if let Action::Get(name, _) = expr.action { Some(name) } else { None });
        let read: Vec<_> = read.collect();
        let mut next = 0;
        while let Some(&class) = classes.get(next).filter(|_| found.len() < most) {
            next += 1;
            classes
                .extend(model.heirs(class).iter().filter(|&&heir| inherits(model, heir, method) && seen.insert(heir)));
            let callees: Vec<MethodId> = self.knowledge.self_calls.callees(class, method).collect();
            let further = callees.iter().flat_map(|&callee| self.knowledge.self_calls.callees(class, callee));
            let constructors = if !read.is_empty() && !model[method].is(Traits::CONSTRUCTOR) {
                model.constructors(class)
            } else {
                Vec::new()
            };
            let behaviour: Vec<MethodId> = callees.iter().copied().chain(further).chain(constructors).collect();
            let attributes: Vec<_> = read.iter().map(|&name| model.declarations(class, name).next()).collect();
            if !model[class].traits.contains(Traits::ABSTRACT) && behaviours.insert((behaviour, attributes)) {
                found.push(Some(class));
            }
        }
        if found.is_empty() { vec![Some(owner)] } else { found }
    }
}

/// The callers of the last method of `chain` that are not in it. A budget may not reach them all, so those that pass
/// a literal zero or `null` come first.
pub fn callers_above(model: &Model, chain: &[MethodId]) -> Vec<Caller> {
    let callee = chain[chain.len() - 1];
    let mut callers = model.callers(callee);
    callers.retain(|caller| !chain.contains(&caller.method) && !is_replaced_for(model, callee, caller));
    callers.sort_by_cached_key(|caller| {
        let body = model.body(caller.method);
        let arguments = calls_of(model, caller.method, callee).flat_map(|call| body.arguments(call));
        let rank = |&argument: &ExprId| match body[body.peel(argument)].action {
            Action::Literal(Literal::Int(0) | Literal::Null) => 0,
            _ => 1,
        };
        arguments.map(rank).min().unwrap_or(1)
    });
    callers
}

/// The expressions of `caller` that may call `callee`.
pub fn calls_of(model: &Model, caller: MethodId, callee: MethodId) -> impl Iterator<Item = ExprId> {
    let is_call = move |&(id, expr): &(ExprId, &Expr)| match expr.action {
        Action::Send(name, _) | Action::Get(name, _) if name == model[callee].name => true,
        _ => model
            .declared_callee(caller, id)
            .is_some_and(|named| named == callee || model.overridden(callee).contains(&named)),
    };
    model.body(caller).iter().filter(is_call).map(|(id, _)| id)
}

/// Whether a base's self-call cannot reach the override `callee`, whose class replaces the calling method too.
fn is_replaced_for(model: &Model, callee: MethodId, caller: &Caller) -> bool {
    let Some((class, base)) = model[callee].class.zip(model[caller.method].class) else { return false };
    let is_in_lineage = |other: &Caller| other.on_receiver && model.overridden(other.method).contains(&caller.method);
    caller.on_receiver
        && model.is_subclass(class, base)
        && !inherits(model, class, caller.method)
        && !model.callers(caller.method).iter().any(is_in_lineage)
}

/// Whether `method` is what runs under its name on a `class` that descends from its own.
pub fn inherits(model: &Model, class: ClassId, method: MethodId) -> bool {
    model[method].is(Traits::CONSTRUCTOR | Traits::PRIVATE)
        || model.method_of(class, model[method].name) == Some(method)
}
