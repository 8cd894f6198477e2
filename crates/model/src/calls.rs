//! Who calls whom, and what overrides what.

use polystat_eo::Symbol;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::link::Facts;
use crate::lists::Lists;
use crate::reads::Aspect;
use crate::{Action, Changes, ClassId, ExprId, Kept, Literal, MethodId, Model, Renumber, Traits};

/// Of a longer line of overrides only the nearest and the first are kept, which bounds the work on it.
const MAX_OVERRIDDEN: usize = 24;
const HOOKS: Traits = Traits::FALLBACK.union(Traits::AS_TRUTH).union(Traits::AS_LENGTH);

/// How sure it is that a call reaches a method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// The call names the method, or is a self-call in one of its ancestors.
    Named,
    /// The call names something that the method overrides, or only shares its name.
    Possible,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Caller {
    pub certainty: Certainty,
    pub method: MethodId,
    pub on_receiver: bool,
}

/// A call, or several alike in one method.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Site {
    method: MethodId,
    /// Just the name where no class is known.
    callee: Result<MethodId, Symbol>,
    on_receiver: bool,
}

impl Renumber for Site {
    fn renumber(&mut self, changes: &Changes) -> Option<()> {
        self.callee.iter_mut().chain([&mut self.method]).try_for_each(|method| method.renumber(changes))
    }
}

#[derive(Default)]
pub(crate) struct Index {
    pub overridden: Lists<MethodId>,
    pub is_overridden: Vec<bool>,
    /// The methods that name each method, and whether they call it on their own receiver.
    pub callers: Lists<(MethodId, bool)>,
    /// Those of them that call it on their receiver, and that some subclass may inherit.
    pub heritable_callers: Lists<MethodId>,
    /// The same for calls on an object of unknown class.
    pub callers_by_name: FxHashMap<Symbol, Vec<(MethodId, bool)>>,
    pub hooks: Vec<(Traits, Symbol)>,
    /// How many calls away from each method the nearest throw, assertion or division is.
    pub failure_distance: Vec<u32>,
}

impl Index {
    pub fn build(model: &Model, facts: &Kept<Facts>) -> Self {
        let count = model.methods.len();
        let mut index = Self { is_overridden: vec![false; count], ..Self::default() };
        let of_file = |file| model.methods_in(file).map(|method| overridden(model, method)).collect();
        let (overridden, ()): (Vec<Lists<MethodId>>, _) =
            rayon::join(|| model.par_file_ids().map(of_file).collect(), || index.list_callers(model, facts));
        index.overridden = Lists::joined(&overridden);
        index.overridden.items.iter().for_each(|base| index.is_overridden[base.index()] = true);
        for hook in model.methods.iter().map(|method| (method.traits & HOOKS, method.name)) {
            if !hook.0.is_empty() && !index.hooks.contains(&hook) {
                index.hooks.push(hook);
            }
        }
        index.measure_failures(model, facts.iter().flat_map(|facts| facts.failing.iter().copied()).collect());
        index
    }

    fn list_callers(&mut self, model: &Model, facts: &Kept<Facts>) {
        let (count, sites) = (model.methods.len(), facts.iter().flat_map(|facts| &facts.sites));
        let named = sites.clone().filter_map(|site| Some((site.callee.ok()?.index(), (site.method, site.on_receiver))));
        self.callers = Lists::grouped(count, named);
        for site in sites {
            if let Err(name) = site.callee {
                self.callers_by_name.entry(name).or_default().push((site.method, site.on_receiver));
            }
        }
        let is_extended = |class: ClassId| !model.ancestor(class).heirs.is_empty();
        let is_heritable = Vec::from_iter(model.methods.iter().map(|method| method.class.is_some_and(is_extended)));
        let heritable = |callee: usize| {
            self.callers[callee].iter().filter(|site| site.1 && is_heritable[site.0.index()]).map(|site| site.0)
        };
        self.heritable_callers = (0..count).map(heritable).collect();
    }

    fn measure_failures(&mut self, model: &Model, mut reached: Vec<MethodId>) {
        let mut distance = vec![u32::MAX; model.methods.len()];
        reached.iter().for_each(|method| distance[method.index()] = 0);
        let mut names = rustc_hash::FxHashSet::default();
        let mut next = 0;
        while let Some(&method) = reached.get(next) {
            next += 1;
            let name = model.methods[method.index()].name;
            let by_name = self.callers_by_name.get(&name).filter(|_| names.insert(name)).map(Vec::as_slice);
            let named = std::iter::once(&method)
                .chain(&self.overridden[method.index()])
                .map(|named| &self.callers[named.index()]);
            for &(caller, _) in named.chain(by_name).flatten() {
                if distance[caller.index()] == u32::MAX {
                    distance[caller.index()] = distance[method.index()] + 1;
                    reached.push(caller);
                }
            }
        }
        self.failure_distance = distance;
    }

    pub fn hook_names(&self, role: Traits) -> impl Iterator<Item = Symbol> {
        self.hooks.iter().filter(move |(roles, _)| roles.intersects(role)).map(|&(_, name)| name)
    }
}

fn overridden(model: &Model, method: MethodId) -> Vec<MethodId> {
    let dispatches = |method: MethodId| {
        model[method].is(Traits::RECEIVER) && !model[method].is(Traits::CONSTRUCTOR | Traits::PRIVATE)
    };
    let Some(class) = model[method].class.filter(|_| dispatches(method)) else { return Vec::new() };
    let class = &model[class];
    let bridged = class.bridges.iter().filter(|&&(_, target)| target == method).map(|&(name, _)| name);
    let names: &Vec<Symbol> = &std::iter::once(model[method].name).chain(bridged).collect();
    let of = |&ancestor: &ClassId| {
        let bases = names.iter().filter_map(move |name| model[ancestor].members.get(name)?.method());
        bases.filter(|&base| base != method && dispatches(base))
    };
    let mut bases = class.order[1..].iter().flat_map(of);
    let mut found = Vec::new();
    let nearest: Vec<MethodId> = bases.by_ref().take(MAX_OVERRIDDEN).collect();
    for base in nearest.into_iter().chain(bases.next_back()) {
        if !found.contains(&base) {
            found.push(base);
        }
    }
    found
}

/// Adds each call of `method`, unless the last of that callee is just like it.
pub(crate) fn add_sites(model: &Model, method: MethodId, sites: &mut Vec<Site>) {
    let (body, mut last) = (model.body(method), FxHashMap::default());
    for (id, expr) in body.iter() {
        let callee = match expr.action {
            Action::Call(callee) | Action::Send(_, Some(callee)) | Action::New(_, Some(callee)) => Ok(callee),
            Action::Send(name, None) => Err(name),
            Action::Get(name, None) => model.declared_callee(method, id).ok_or(name),
            Action::SendNext(_) if let Some(callee) = model.declared_callee(method, id) => Ok(callee),
            _ => continue,
        };
        let on_receiver = body.is_on_receiver(id);
        if last.insert(callee, on_receiver) != Some(on_receiver) {
            sites.push(Site { method, callee, on_receiver });
        }
    }
}

/// Whether a method's own code has a throw, an assertion or a division.
pub(crate) fn fails(model: &Model, method: MethodId) -> bool {
    let mut code = model.body(model.stand_in(method).unwrap_or(method)).iter().filter(|(_, expr)| !expr.deferred);
    code.any(|(_, expr)| matches!(expr.action, Action::Throw(_) | Action::Assert) || expr.action.is_division())
}

impl Model {
    /// The method that an expression calls if no subclass steps in.
    pub fn declared_callee(&self, method: MethodId, id: ExprId) -> Option<MethodId> {
        let body = self.body(method);
        match body[id].action {
            Action::Call(callee) | Action::Send(_, Some(callee)) | Action::New(_, Some(callee)) => Some(callee),
            Action::SendNext(name) => {
                let class = self[method].class?;
                self.lookup_after(class, class, name)?.method()
            }
            Action::Get(name, None) if body.is_on_receiver(id) => {
                self.method_of(self[method].class?, name).filter(|&callee| self[callee].is(Traits::PROPERTY))
            }
            _ => None,
        }
    }

    /// The method that a call on an object of unknown class must reach, or whose contract it must keep.
    pub fn sole_target(&self, declared: MethodId) -> Option<MethodId> {
        let modelled = self.stand_in(declared).unwrap_or(declared);
        let owner_is_final = self[declared].class.is_some_and(|class| self[class].traits.contains(Traits::FINAL));
        if self[modelled].is(Traits::CONTRACT) || owner_is_final || self[declared].is(Traits::FINAL) {
            return Some(modelled);
        }
        let closed = self.is_input(&self[declared].origin) && !self.is_overridden(declared);
        (closed && !self[declared].is(Traits::ABSTRACT)).then_some(modelled)
    }

    pub fn is_overridden(&self, method: MethodId) -> bool {
        self.note(method, Aspect::Overrides);
        self.calls.is_overridden[method.index()]
    }

    /// The methods of the input that may call `method`, the surest first.
    pub fn callers(&self, method: MethodId) -> Vec<Caller> {
        let class = self[method].class;
        let is_ancestor = |caller: MethodId| class.zip(self[caller].class).is_some_and(|(a, b)| self.is_subclass(a, b));
        let caller = |certainty, &(method, on_receiver): &(MethodId, bool)| Caller { certainty, method, on_receiver };
        let sites = |callee: &MethodId| {
            self.note(*callee, Aspect::Callers);
            &self.calls.callers[callee.index()]
        };
        let mut found: Vec<Caller> = sites(&method).iter().map(|site| caller(Certainty::Named, site)).collect();
        let through_base = self.overridden(method).iter().flat_map(sites);
        let by_name = self.calls.callers_by_name.get(&self[method].name).filter(|_| self[method].is(Traits::RECEIVER));
        for site in through_base.chain(by_name.into_iter().flatten()) {
            match site {
                (_, false) => found.push(caller(Certainty::Possible, site)),
                (from, true) if is_ancestor(*from) => found.push(caller(Certainty::Named, site)),
                _ => {}
            }
        }
        found.retain(|caller| caller.method != method && self.is_input(&self[caller.method].origin));
        found.sort_unstable();
        found.dedup_by_key(|caller| caller.method);
        found
    }

    /// The methods of extended classes that call `method`, or one that it overrides, on their own receiver.
    pub fn self_callers(&self, method: MethodId) -> impl Iterator<Item = MethodId> {
        let named = std::iter::once(method).chain(self.overridden(method).iter().copied());
        named
            .inspect(|&named| self.note(named, Aspect::SelfCallers))
            .flat_map(|named| &self.calls.heritable_callers[named.index()])
            .copied()
    }

    /// Whether a method promises nothing: it has no body, does nothing, gives `null`, or only throws.
    pub fn is_stub(&self, method: MethodId) -> bool {
        fn idle(model: &Model, method: MethodId, id: ExprId) -> bool {
            let body = model.body(method);
            match body[id].action {
                Action::Seq | Action::Return => body.arguments(id).iter().all(|&inner| idle(model, method, inner)),
                Action::Literal(Literal::Null) | Action::Throw(_) => true,
                _ => false,
            }
        }
        self[method].is(Traits::ABSTRACT) || self.body(method).root.is_none_or(|root| idle(self, method, root))
    }

    pub fn only_throws(&self, method: MethodId) -> bool {
        let body = self.body(method);
        body.root.is_some_and(|root| matches!(body[root].action, Action::Throw(_)))
    }

    /// Whether the method has no `return`, and ends in a throw.
    pub fn ends_in_throw(&self, method: MethodId) -> bool {
        let body = self.body(method);
        let last = |&id: &ExprId| body.arguments(id).last().copied().filter(|_| body[id].action == Action::Seq);
        std::iter::successors(body.root, last).last().is_some_and(|end| matches!(body[end].action, Action::Throw(_)))
            && !body.iter().any(|(_, expr)| expr.action == Action::Return && !expr.deferred)
    }

    /// Whether a throw, an assertion or a division lies within `depth` calls of `method`.
    pub fn may_fail(&self, method: MethodId, depth: u32) -> bool {
        self.note(method, Aspect::Failures);
        self.calls.failure_distance[method.index()] <= depth
    }

    /// Whether a class has only private constructors, and nothing calls them.
    pub fn is_never_made(&self, class: ClassId) -> bool {
        let is_unused = |&made_by: &MethodId| self[made_by].is(Traits::PRIVATE) && self.callers(made_by).is_empty();
        let constructors = self.constructors(class);
        !constructors.is_empty() && constructors.iter().all(is_unused)
    }

    /// The constructors that make an instance of `class`: its own, or else the nearest inherited.
    pub fn constructors(&self, class: ClassId) -> Vec<MethodId> {
        let nearest =
            self[class].order.iter().map(|&owner| &self.ancestor(owner).constructors).find(|found| !found.is_empty());
        let is_visible = |&method: &MethodId| self.method_of(class, self[method].name) == Some(method);
        nearest.into_iter().flatten().copied().filter(is_visible).collect()
    }
}
