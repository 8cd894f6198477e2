//! Whether a call's arguments fit what it reaches.

use polystat_eo::Symbol;
use polystat_model::{Action, Binding, ClassId, ExprId, LocalId, MethodId, Mismatch, Traits};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::MAX_HEIRS;
use crate::{Engine, Evidence, Facts};

/// Callers, one above another, that are looked at to see whether a subclass ever runs an internal method.
const CALLER_DEPTH: u32 = 4;

type Targets = SmallVec<[(Option<ClassId>, MethodId); 2]>;

#[derive(Clone, Debug, PartialEq)]
pub enum Flaw {
    Unbound(Mismatch),
    /// Variables, each with the parameter of another name that it lands in.
    Misplaced(Vec<(Symbol, Symbol)>),
}

pub struct BadCall {
    pub evidence: Evidence,
    pub callee: MethodId,
    /// The class of receiver that it takes, if not that of the calling method.
    pub receiver: Option<ClassId>,
    pub flaw: Flaw,
}

impl Engine<'_> {
    pub fn bad_calls(&self, method: MethodId) -> Vec<BadCall> {
        let (model, mut found) = (self.model, Vec::new());
        let is_checked = |method: MethodId| {
            model[method].is(Traits::LATE_BOUND | Traits::FREE)
                && !model[method].is(Traits::PROPERTY | Traits::CONSTANT)
        };
        if !model[method].is(Traits::LATE_BOUND | Traits::FREE | Traits::ENTRY) {
            return found;
        }
        let (body, owner) = (model.body(method), model[method].class);
        let receivers = std::cell::LazyCell::new(|| {
            let mut classes = owner.map_or_else(Vec::new, |owner| model.instantiable(owner, MAX_HEIRS));
            classes.retain(|&class| self.runs(class, method));
            classes
        });
        let mut own_targets = FxHashMap::default();
        for (call, _) in body.iter() {
            for (class, callee) in self.targets(method, call, || &receivers, &mut own_targets) {
                if !is_checked(callee) {
                    continue;
                }
                let flaw = match model.bind(body, call, callee) {
                    // An object of plain EO may be given its attributes a few at a time.
                    (_, Err(Mismatch::Missing(_))) if model[callee].is(Traits::FREE) => None,
                    (_, Err(mismatch)) => Some(Flaw::Unbound(mismatch)),
                    (arguments, Ok(binding)) => self.misplaced(method, call, callee, arguments, &binding),
                };
                let Some(flaw) = flaw else { continue };
                let is_own = body.is_on_receiver(call) && !matches!(body[call].action, Action::New(..));
                let receiver = class.filter(|_| is_own).or(owner);
                let Some(mut evidence) = self.reaches(method, receiver, call, Traits::NO_BINDING) else { continue };
                let facts = &mut evidence.facts;
                facts.set(Facts::MAY_BE_SET, class.is_some_and(|it| model.inherits_trait(it, Traits::ALTERED_CLASS)));
                facts.set(Facts::IN_TEST, model.is_test_code(method) || model.is_test_code(callee));
                facts.set(
                    Facts::NEVER_CALLED,
                    receiver != owner && receiver.is_some_and(|it| self.is_cut_off(it, method, CALLER_DEPTH)),
                );
                facts.set(Facts::INHERITED, receiver != owner);
                facts.set(Facts::STUB, model[callee].is(Traits::ABSTRACT) || model.only_throws(callee));
                facts.set(Facts::MISPLACED, matches!(flaw, Flaw::Misplaced(_)));
                facts.set(Facts::SWAPPED, matches!(&flaw, Flaw::Misplaced(names) if names.len() > 1));
                // A call that fails in its own class is at fault, whatever subclasses do.
                if receiver == owner {
                    found.push(BadCall { evidence, callee, receiver: None, flaw });
                    break;
                }
                found.push(BadCall { evidence, callee, receiver, flaw });
            }
        }
        found
    }

    /// What a call reaches where the class of its object is known, each with the first such class. `own` has the
    /// answers so far for calls on the receiver.
    fn targets<'r>(
        &self,
        method: MethodId,
        call: ExprId,
        receivers: impl Fn() -> &'r Vec<ClassId>,
        own: &mut FxHashMap<Symbol, Targets>,
    ) -> Targets {
        let (model, body) = (self.model, self.model.body(method));
        let each = |classes: &[ClassId], callee: &dyn Fn(ClassId) -> Option<MethodId>| {
            let mut targets = Targets::new();
            for (class, callee) in classes.iter().filter_map(|&class| Some((class, callee(class)?))) {
                targets.extend(targets.iter().all(|known| known.1 != callee).then_some((Some(class), callee)));
            }
            targets
        };
        match body[call].action {
            Action::New(class, Some(constructor)) => smallvec![(Some(class), constructor)],
            Action::Call(callee) if model[callee].class.is_some() => {
                let class = if body.is_on_receiver(call) { model[method].class } else { model[callee].class };
                smallvec![(class, callee)]
            }
            Action::SendNext(name) => {
                each(receivers(), &|class| model.lookup_after(class, model[method].class?, name)?.method())
            }
            Action::Send(name, _) if body.is_on_receiver(call) => {
                own.entry(name).or_insert_with(|| each(receivers(), &|class| model.method_of(class, name))).clone()
            }
            Action::Send(name, _) => {
                let object = body.arguments(call)[0];
                let is_parameter = matches!(body[object].action,
                    Action::Local(LocalId(local)) if (local as usize) < model.signature(method).parameters.len());
                match body[body.source(object)].action {
                    Action::New(class, _) | Action::Instance(class) if !is_parameter => {
                        each(&[class], &|class| model.method_of(class, name))
                    }
                    _ => Targets::new(),
                }
            }
            _ => Targets::new(),
        }
    }

    /// The parameters of a constructor that it hands to its base's by position, where the base has their names for
    /// other parameters and those get something else.
    fn misplaced(
        &self,
        method: MethodId,
        call: ExprId,
        callee: MethodId,
        arguments: &[ExprId],
        binding: &Binding,
    ) -> Option<Flaw> {
        let (model, body) = (self.model, self.model.body(method));
        let is_base_call = [method, callee].iter().all(|&it| model[it].is(Traits::CONSTRUCTOR))
            && !matches!(body[call].action, Action::New(..));
        is_base_call.then_some(())?;
        let (own, theirs) = (&model.signature(method).parameters, &model.signature(callee).parameters);
        let name_of = |argument: ExprId| match body[argument].action {
            Action::Local(LocalId(local)) => own.get(local as usize).map(|parameter| parameter.name),
            _ => None,
        };
        let misplaced = |(parameter, given): (&polystat_model::Parameter, &Option<usize>)| {
            let name = name_of(arguments[(*given)?]).filter(|&name| name != parameter.name)?;
            let namesake = binding.given[theirs.iter().position(|other| other.name == name)?];
            let is_served = namesake.is_some_and(|place| {
                let argument = arguments[place];
                body[argument].action == Action::Keyword(name)
                    || body.under(argument).into_iter().any(|it| name_of(it) == Some(name))
            });
            (!is_served).then_some((name, parameter.name))
        };
        let names: Vec<_> = theirs.iter().zip(&binding.given).filter_map(misplaced).collect();
        (!names.is_empty()).then_some(Flaw::Misplaced(names))
    }
}
