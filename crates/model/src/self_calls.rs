//! The calls by which each method may come back to itself: those on its receiver, and those that need none.

use polystat_eo::{FileId, Symbol};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::history::{Encode, Encoder, Item};
use crate::lists::Lists;
use crate::reads::Aspect;
use crate::{Action, Changes, ClassId, ExprId, Kept, Labels, LocalId, MethodId, Model, Renumber, Traits};

/// A method, and what holds the object in it, if that is not its receiver.
pub(crate) type Node = (MethodId, Option<Holder>);

#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Holder {
    Parameter(LocalId),
    /// A field of the method's receiver, which is an inner object of that class.
    Field(ClassId, Symbol),
}

/// A use of the object that may run code.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Use {
    Send(Symbol),
    Read(Symbol),
    Next(Symbol),
    Hook(u32),
    Enter(Node),
}

pub(crate) fn uses(model: &Model, (method, holder): Node) -> Vec<Use> {
    let body = model.body(method);
    let mut names = match holder {
        None => vec![Action::Receiver],
        Some(Holder::Parameter(local)) => vec![Action::Local(local)],
        Some(Holder::Field(class, back)) => vec![Action::Get(back, model.declarations(class, back).next())],
    };
    let mut found = Vec::new();
    for (id, expr) in body.iter().filter(|(_, expr)| !expr.deferred) {
        let is_object = |argument: &ExprId| names.contains(&body[body.peel(*argument)].action);
        if let (Action::Send(name, _), Some(&object)) = (expr.action, body.arguments(id).first()) {
            let inner = match (body[object].action, holder) {
                (Action::Receiver, Some(Holder::Field(class, back))) => Some((class, back)),
                (Action::Get(_, Some(field)), _) if is_object(&body.arguments(object)[0]) => {
                    model.inner_object_in(field)
                }
                _ => None,
            };
            let enter =
                |(class, back)| Some(Use::Enter((model.method_of(class, name)?, Some(Holder::Field(class, back)))));
            found.extend(inner.and_then(enter));
        }
        let Some(position) = body.arguments(id).iter().position(is_object) else { continue };
        let passed = |callee: MethodId, offset: usize| {
            let local = position.checked_sub(offset).map(|index| Holder::Parameter(LocalId(index as u32)));
            Use::Enter((callee, local))
        };
        match (expr.action, position) {
            (Action::SetLocal(local), _) => names.push(Action::Local(local)),
            (Action::Send(name, _), 0) => found.push(Use::Send(name)),
            (Action::Get(name, _), 0) => found.push(Use::Read(name)),
            (Action::Set(name, None), 0) => found.push(Use::Send(Model::setter_name(name))),
            (Action::SendNext(name), 0) => found.push(Use::Next(name)),
            (Action::Truth, _) => {
                found.extend([Traits::AS_TRUTH, Traits::AS_LENGTH].map(|role| Use::Hook(role.bits())))
            }
            (Action::LengthOf, _) => found.push(Use::Hook(Traits::AS_LENGTH.bits())),
            (Action::Call(callee), _) => found.push(passed(callee, usize::from(model[callee].is(Traits::RECEIVER)))),
            (Action::Send(_, Some(declared)), _) if body.is_on_receiver(id) => found.push(passed(declared, 1)),
            (Action::Send(_, Some(declared)), _) => {
                found.extend(model.sole_target(declared).map(|sole| passed(sole, 1)))
            }
            (Action::New(class, _), _) if model.is_model(&model[class].origin) => found.extend(view_uses(model, class)),
            _ => {}
        }
    }
    let mut seen = FxHashSet::default();
    found.retain(|&found| seen.insert(found));
    found
}

/// A modelled view may do to the object that it wraps whatever its methods do to any other object.
fn view_uses(model: &Model, view: ClassId) -> impl Iterator<Item = Use> {
    let methods = model[view].order.iter().flat_map(|&class| model.slots(class));
    methods.flat_map(|&(_, method)| {
        let body = model.body(method);
        body.iter().filter(|&(id, _)| !body.is_on_receiver(id)).filter_map(|(_, expr)| match expr.action {
            Action::Send(name, _) => Some(Use::Send(name)),
            Action::LengthOf => Some(Use::Hook(Traits::AS_LENGTH.bits())),
            _ => None,
        })
    })
}

impl Renumber for Use {
    fn renumber(&mut self, changes: &Changes) -> Option<()> {
        let Self::Enter((method, holder)) = self else { return Some(()) };
        if let Some(Holder::Field(class, _)) = holder {
            class.renumber(changes)?;
        }
        method.renumber(changes)
    }
}

impl Encode for Use {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put_variant(self);
        match self {
            Self::Send(name) | Self::Read(name) | Self::Next(name) => out.put(name),
            Self::Hook(role) => out.put(role),
            Self::Enter((method, None)) => out.put(&(0_u32, method)),
            Self::Enter((method, Some(Holder::Parameter(local)))) => out.put(&((1_u32, method), local.0)),
            Self::Enter((method, Some(Holder::Field(class, back)))) => out.put(&((2_u32, method), (class, back))),
        }
    }
}

/// What a function or a constructor of the input calls by name.
fn unbound_callees(model: &Model, method: MethodId) -> impl Iterator<Item = MethodId> {
    let counts =
        model.is_input(&model[method].origin) && !model[method].is(Traits::CONSTANT) && model.is_unbound(method);
    let run = counts.then(|| model.body(method).iter()).into_iter().flatten().filter(|(_, expr)| !expr.deferred);
    run.filter_map(|(_, expr)| match expr.action {
        Action::Call(callee) | Action::New(_, Some(callee)) => Some(callee),
        _ => None,
    })
}

/// For each method of a file, its [`uses`] and its [`unbound_callees`].
pub(crate) type OfFile = (Lists<Use>, Lists<MethodId>);

pub(crate) fn of_file(model: &Model, file: FileId) -> OfFile {
    let methods = || model.methods_in(file);
    (methods().map(|it| uses(model, (it, None))).collect(), methods().map(|it| unbound_callees(model, it)).collect())
}

#[derive(Default)]
pub(crate) struct Index {
    pub files: Kept<OfFile>,
    /// Whether each method can lead to a cycle on a receiver of any class.
    may_loop: Vec<bool>,
}

impl Index {
    pub fn build(model: &Model, files: Kept<OfFile>) -> Self {
        Self { may_loop: may_loop(model, &files), files }
    }

    pub fn items(&self, model: &Model, labels: &Labels) -> Lists<Item> {
        let of_file = |file: FileId| {
            let (uses, callees) = self.files.of(file);
            let methods =
                model.methods_in(file).enumerate().filter(|&(own, _)| uses[own].len() + callees[own].len() > 0);
            let item = |(own, method): (usize, MethodId)| {
                labels.method_item(model, method.index(), &((&uses[own], &callees[own]), self.may_loop[method.index()]))
            };
            Vec::from_iter(methods.map(item))
        };
        model.par_file_ids().map(of_file).collect::<Vec<_>>().into_iter().collect()
    }
}

/// Peels off the methods whose calls all end, taking a dispatched call to reach every method of its name.
fn may_loop(model: &Model, files: &Kept<OfFile>) -> Vec<bool> {
    // Methods are numbered first, then names. An edge goes from what is reached to what leads there.
    let (count, mut edges) = (model.methods.len(), Vec::new());
    let mut names: FxHashMap<Symbol, usize> = FxHashMap::default();
    for &(name, method) in model.classes.iter().flat_map(|class| &class.slots) {
        let next = count + names.len();
        edges.push((method.index(), *names.entry(name).or_insert(next)));
    }
    let has_fallback = model.calls.hook_names(Traits::FALLBACK).next().is_some();
    for file in model.file_ids() {
        for (own, method) in model.methods_in(file).enumerate() {
            let target = |used: &Use| match *used {
                Use::Enter((callee, None)) => Some(callee.index()),
                Use::Send(name) | Use::Read(name) | Use::Next(name) if !has_fallback => names.get(&name).copied(),
                // Where these lead is not worked out here, so the method stays.
                _ => Some(method.index()),
            };
            edges.extend(files.of(file).0[own].iter().filter_map(target).map(|target| (target, method.index())));
        }
    }
    let mut open = vec![0_u32; count + names.len()];
    edges.iter().for_each(|&(_, source)| open[source] += 1);
    let sources = Lists::grouped(open.len(), edges.iter().copied());
    let mut ended: Vec<usize> = (0..open.len()).filter(|&node| open[node] == 0).collect();
    while let Some(node) = ended.pop() {
        for &source in &sources[node] {
            open[source] -= 1;
            ended.extend((open[source] == 0).then_some(source));
        }
    }
    open[..count].iter().map(|&count| count > 0).collect()
}

impl Model {
    /// The file's lists, and the method's number in them.
    fn lists_of(&self, method: MethodId) -> (&OfFile, usize) {
        let file = self.methods[method.index()].origin.file;
        self.note(method, Aspect::Rounds);
        (self.rounds.files.of(file), method.index() - self.contents(file)[1].start)
    }

    pub(crate) fn receiver_calls(&self, method: MethodId) -> &[Use] {
        let (lists, own) = self.lists_of(method);
        &lists.0[own]
    }

    pub(crate) fn unbound_callees(&self, method: MethodId) -> &[MethodId] {
        let (lists, own) = self.lists_of(method);
        &lists.1[own]
    }

    pub(crate) fn may_loop(&self, method: MethodId) -> bool {
        self.note(method, Aspect::Rounds);
        self.rounds.may_loop[method.index()]
    }
}
