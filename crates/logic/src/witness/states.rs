//! The states that a receiver can really be in.

use polystat_model::{Action, MethodId, Traits};
use rustc_hash::FxHashMap;

use super::Inquiry;
use crate::machine::{Facet, Heap, Machine, Plan};
use crate::term::{Sort, Source, Term};

const MAX_CONSTRUCTORS: usize = 3;
/// With more makers than this, a hidden constructor is taken to get any arguments.
const MAX_MAKERS: usize = 6;
const MAX_MOVED_FIELDS: usize = 3;
/// The methods that are each tried as the one call after the constructor.
const MAX_STEPS: usize = 2;
const MAX_MOVE: i128 = 1 << 20;

/// A field, by its object and the step to it.
pub type Field = (Term, Option<Facet>);

/// A receiver whose past is known.
pub struct Setup {
    pub object: Term,
    pub heap: Heap,
    pub succeeds: Term,
    /// What each variable of the state is in it, once that has been asked.
    pub values: FxHashMap<Term, Term>,
}

impl Setup {
    fn new(object: Term, heap: Heap, succeeds: Term) -> Self {
        Self { object, heap, succeeds, values: FxHashMap::default() }
    }

    pub fn blank(object: Term) -> Self {
        Self::new(object, Heap::default(), Term::TRUE)
    }
}

impl Inquiry<'_, '_> {
    /// Whether code outside the program can call a constructor of the receiver with whatever it likes.
    pub fn is_made_by_anyone(&self) -> bool {
        let model = self.engine.model;
        let mut constructors = self.class.into_iter().flat_map(|class| model.constructors(class));
        constructors.any(|constructor| !model[constructor].is(Traits::PRIVATE | Traits::INTERNAL))
    }

    /// The receiver as each of its simplest constructors leaves it, with their defaults and without.
    pub(super) fn construct(&mut self) -> Vec<Setup> {
        let Some(class) = self.class else { return Vec::new() };
        let model = self.engine.model;
        let parameters = |constructor: MethodId| &model.signature(constructor).parameters;
        let mut constructors = model.constructors(class);
        constructors
            .sort_by_key(|&constructor| (model[constructor].is(Traits::PRIVATE), parameters(constructor).len()));
        let ways = constructors.iter().flat_map(|&constructor| {
            let has_defaults = parameters(constructor).iter().any(|parameter| parameter.default.is_some());
            [(constructor, true)].into_iter().chain(has_defaults.then_some((constructor, false)))
        });
        let made = ways.take(MAX_CONSTRUCTORS).map(|(constructor, defaults)| {
            let (object, mut arguments) =
                (self.machine.blank(Some(class)), self.machine.parameters(constructor, Source::SETUP));
            for (argument, parameter) in arguments.iter_mut().zip(parameters(constructor)) {
                if defaults && parameter.default.is_some() {
                    *argument = Term::UNSET;
                }
            }
            let summary = self.machine.summarize(constructor, object, &arguments, Plan::default());
            let given = self.given_by_makers(constructor, &arguments);
            Setup::new(object, summary.heap, self.machine.terms.and(summary.returns.unwrap_or(Term::FALSE), given))
        });
        made.collect()
    }

    /// When the numbers among the arguments are such as the program passes to a constructor that only it can call.
    fn given_by_makers(&mut self, constructor: MethodId, arguments: &[Term]) -> Term {
        let (model, machine) = (self.engine.model, &mut self.machine);
        let is_bound = model[constructor].is(Traits::PRIVATE | Traits::INTERNAL)
            && arguments.iter().any(|&it| machine.is_scalar(it));
        let mut makers = if is_bound { model.callers(constructor) } else { Vec::new() };
        // What an object passes to another of its own class, it has been given before.
        makers.retain(|maker| {
            model[maker.method].class != self.class
                || model.is_unbound(maker.method)
                || model[maker.method].is(Traits::CONSTANT)
        });
        if makers.is_empty() || makers.len() > MAX_MAKERS {
            return Term::TRUE;
        }
        let mut given = Term::FALSE;
        for maker in makers {
            let body = model.body(maker.method);
            let makes =
                |action| matches!(action, Action::New(_, Some(callee)) | Action::Call(callee) if callee == constructor);
            let ends_after = body.iter().filter(|(_, expr)| makes(expr.action)).map(|(id, _)| id).last();
            let (receiver, inputs) =
                (machine.unknown(Default::default()), machine.parameters(maker.method, Source::UNKNOWN));
            let plan =
                Plan { focus: vec![constructor], ends_after, records: true, runs_deferred: true, ..Plan::default() };
            let record = machine.summarize(maker.method, receiver, &inputs, plan).record;
            let mut calls = record.entries.iter().filter(|entry| entry.callee == constructor).peekable();
            if calls.peek().is_none() {
                return Term::TRUE;
            }
            for call in calls {
                let mut passes = call.when;
                for (&own, &passed) in arguments.iter().zip(&call.arguments) {
                    if machine.is_scalar(own) && machine.terms.sort(passed) != Sort::Other {
                        let passed = machine.integer(passed);
                        let same = machine.terms.equal(own, passed);
                        passes = machine.terms.and(passes, same);
                    }
                }
                given = machine.terms.or(given, passes);
            }
        }
        machine.with_open(given, Source::UNKNOWN | Source::STATE)
    }

    pub(super) fn after_step(&mut self, before: &Setup, method: MethodId) -> Setup {
        let arguments = self.machine.parameters(method, Source::SETUP);
        let plan = Plan { heap: before.heap.clone(), ..Plan::default() };
        let summary = self.machine.summarize(method, before.object, &arguments, plan);
        let succeeds = self.machine.terms.and(before.succeeds, summary.returns.unwrap_or(Term::FALSE));
        Setup::new(before.object, summary.heap, succeeds)
    }

    /// The fields of the given variables that can move on alone to any value of their kind, and the methods that move
    /// the others: those that are given what the method works out, and those that only move in company.
    pub(super) fn ways_to_move(&self, variables: &[Term]) -> (Vec<Field>, Vec<MethodId>) {
        let (model, machine) = (self.engine.model, &self.machine);
        let mut state = variables.to_vec();
        state.retain(|&variable| machine.terms.sources(variable) == Source::STATE);
        let own_name = |variable: Term| match machine.root_of(variable) {
            (root, Some(Facet::Field(name))) if root == machine.receiver => Some(name),
            _ => None,
        };
        let (mut fields, mut steps) = (Vec::new(), Vec::new());
        for &variable in &state {
            let field @ (root, Some(Facet::Field(name))) = machine.root_of(variable) else { continue };
            let Some(facts) = machine.facts_of(root, name).filter(|_| !fields.contains(&field)) else { continue };
            let grows = matches!(facts.holds_new, Some(Some(_))) && is_free_under(machine, variable);
            let is_free = grows || (facts.mutable && (facts.values.is_some() || facts.accumulates || facts.unchecked));
            let class = self.class.filter(|_| root == machine.receiver && (grows || facts.mutable));
            let movers = |class| self.engine.knowledge.movers.get((class, name), || model.movers(class, name));
            let movers = class.map_or_else(Vec::new, movers);
            let moves_alone = |&mover: &MethodId| {
                let mut others = state.iter().filter_map(|&other| own_name(other)).filter(|&other| other != name);
                !others.any(|other| class.is_some_and(|class| model.moves(class, mover, other)))
            };
            if is_free && (movers.is_empty() || movers.iter().any(moves_alone)) {
                fields.push(field);
            } else {
                steps.extend(movers.into_iter().filter(|&mover| !model[mover].is(Traits::PRIVATE | Traits::LAZY)));
            }
        }
        steps.sort_unstable();
        steps.dedup();
        steps.truncate(MAX_STEPS);
        fields.truncate(MAX_MOVED_FIELDS);
        (fields, steps)
    }
}

/// A field that has moved on is not near overflow, and a count that also rises is not below zero.
pub fn is_ordinary(machine: &mut Machine<'_>, moved: Term) -> Term {
    let (root, Some(Facet::Field(name))) = machine.root_of(moved) else { return Term::TRUE };
    let only_falls =
        machine.facts_of(root, name).is_some_and(|facts| !facts.accumulates || (facts.falls && !facts.rises));
    let [low, high] = [if only_falls { -MAX_MOVE } else { -1 }, MAX_MOVE].map(|bound| machine.terms.int(bound));
    let (above, below) = (machine.terms.less(low, moved), machine.terms.less(moved, high));
    machine.terms.and(above, below)
}

/// Whether a variable at or under a field that has moved on may have any value: the field itself,
/// the size of a collection in it, and what a caller can put into the elements.
pub fn is_free_under(machine: &Machine<'_>, variable: Term) -> bool {
    matches!(
        machine.steps(variable).get(1),
        None | Some(Facet::Length | Facet::Element(_) | Facet::IsNull | Facet::Identity | Facet::Kind)
    )
}
