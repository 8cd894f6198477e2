//! Starts at the methods that have a source, and goes up to their callers for as long as the text comes out.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use polystat_eo::{Symbol, names};
use polystat_model::{Action, ClassId, FieldId, MethodId, Model, Traits, Type};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::cells::Cells;
use crate::machine::Machine;
use crate::matcher::Role;
use crate::rule::{Argument, Entry, Rule};
use crate::sites::{self, Sites};
use crate::trail::{Deed, Step, Trails};
use crate::value::{LEADS, Mark, Origin, Value};
use crate::{Findings, Flow, Place};

/// Methods that are being run at once, one for another.
const MAX_DEPTH: usize = 100;
/// The classes that a method with a source is run for.
const MAX_RECEIVERS: usize = 64;
/// Static fields, each filled from the one before, that text is followed through.
const MAX_ROUNDS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    Sink { kind: usize, place: Place, name: Symbol, leading: bool },
    Static(FieldId),
}

/// Text gets somewhere.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hit {
    pub mark: Mark,
    pub goal: Goal,
    /// What only a part of the value holds does not count.
    pub shallow: bool,
}

/// What a method does with what it is given.
#[derive(Default)]
pub struct Summary {
    pub result: Value,
    /// The receiver and the arguments that it leaves changed, by their numbers in [`Origin::Given`].
    pub changes: Vec<(usize, Value)>,
    /// The same for when it gives true.
    pub when_true: Vec<(usize, Value)>,
    pub hits: Vec<Hit>,
}

/// The name of a sink, and what gets there from each source.
type Arrivals = (Symbol, BTreeMap<Place, Mark>);

pub struct Engine<'a> {
    rule: &'a Rule,
    pub sites: Sites<'a>,
    pub trails: Trails,
    pub cells: Cells,
    pub cut_short: Vec<MethodId>,
    summaries: FxHashMap<(MethodId, Option<ClassId>), Rc<Summary>>,
    /// By the place and the kind of the sink.
    arrivals: BTreeMap<(Place, usize), Arrivals>,
    depth: usize,
}

impl<'a> Engine<'a> {
    pub fn new(model: &'a Model, rule: &'a Rule) -> Self {
        let (trails, cells, cut_short, summaries, arrivals) = Default::default();
        Self { rule, sites: Sites::new(model, rule), trails, cells, cut_short, summaries, arrivals, depth: 0 }
    }

    pub fn run(mut self) -> Findings {
        let starts = self.candidates();
        if self.rule.sources.is_empty() {
            return Findings {
                flows: starts.into_iter().flat_map(|method| self.banned_calls(method)).collect(),
                cut_short: Vec::new(),
            };
        }
        let mut starts = BTreeSet::from_iter(starts.into_iter().filter(|&method| self.has_source(method)));
        for _ in 0..MAX_ROUNDS {
            self.spread(starts.clone());
            let changed = std::mem::take(&mut self.cells.changed);
            if changed.is_empty() {
                break;
            }
            starts.extend(self.readers_of(&changed));
            self.summaries.clear();
        }
        let flow = |(&(place, kind), (name, marks)): (&(Place, usize), &Arrivals)| {
            let mut trails = Vec::from_iter(marks.values().map(|mark| self.trails.steps(mark.trail)));
            trails.sort_by_key(Vec::len);
            let mut trails = trails.into_iter();
            let steps =
                trails.next().into_iter().flatten().chain([Step { place, deed: Deed::Reaches(*name) }]).collect();
            Flow { kind, steps, other_sources: trails.filter_map(|steps| steps.first().copied()).collect() }
        };
        self.cut_short.sort_unstable();
        self.cut_short.dedup();
        Findings { flows: self.arrivals.iter().map(flow).collect(), cut_short: self.cut_short }
    }

    /// The methods that have a name which ends as that of a source does. This is all that a program with none costs.
    fn candidates(&self) -> Vec<MethodId> {
        let (model, matcher) = (self.sites.model, &self.sites.matcher);
        let has_parameters = self.rule.sources.iter().any(|entry| !entry.arguments.is_empty());
        let is_candidate = |seen: &mut FxHashMap<Symbol, bool>, &method: &MethodId| {
            let body = model.body(method);
            let parameters = (0..model.signature(method).parameters.len()).map(Some).chain([None]);
            let own = has_parameters.then_some(model[method].name).into_iter();
            let marks = parameters.flat_map(|it| body.marks(it));
            let inherited = model.overridden(method).iter().any(|&it| model.body(it).marks(None).next().is_some());
            let mut names = own.chain(marks).chain(body.iter().filter_map(|(id, _)| sites::member(model, method, id)));
            let may_start = |name: Symbol| name.as_str().split('|').any(|it| matcher.may_start(&sites::last_part(it)));
            (inherited || names.any(|name| *seen.entry(name).or_insert_with(|| may_start(name)))).then_some(method)
        };
        self.sites
            .input_methods()
            .par_iter()
            .with_min_len(4096)
            .map_init(FxHashMap::default, is_candidate)
            .flatten()
            .collect()
    }

    fn has_source(&mut self, method: MethodId) -> bool {
        let (model, body) = (self.sites.model, self.sites.model.body(method));
        let may_start = |id| {
            sites::member(model, method, id).is_some_and(|name| {
                name.as_str().split('|').any(|it| self.sites.matcher.may_start(&sites::last_part(it)))
            })
        };
        let mut sites =
            body.iter().filter(|&(id, _)| may_start(id)).filter_map(|(id, _)| self.sites.of(method, None, id));
        sites.any(|site| {
            site.callees.iter().any(|it| self.sites.roles(&it.entries).any(|(role, ..)| role == Role::Source))
        }) || (0..model.signature(method).parameters.len())
            .any(|number| self.parameter_source(method, number).is_some())
    }

    fn banned_calls(&self, method: MethodId) -> Vec<Flow> {
        let body = self.sites.model.body(method);
        let banned = |site: Rc<sites::Site>| {
            let mut roles = site.callees.iter().flat_map(|callee| self.sites.roles(&callee.entries));
            let (kind, name) = roles
                .find_map(|(role, _, name)| if let Role::Sink(kind) = role { Some((kind, name)) } else { None })?;
            let step = Step { place: Place { method, span: site.span }, deed: Deed::Reaches(name) };
            (!site.span.is_none()).then(|| Flow { kind, steps: vec![step], other_sources: Vec::new() })
        };
        let mut flows =
            Vec::from_iter(body.iter().filter_map(|(id, _)| self.sites.of(method, None, id)).filter_map(banned));
        flows.dedup_by_key(|flow| flow.steps[0].place);
        flows
    }

    fn spread(&mut self, mut pending: BTreeSet<MethodId>) {
        let (model, mut seen) = (self.sites.model, FxHashSet::default());
        while let Some(method) = pending.pop_first() {
            if !seen.insert(method) {
                continue;
            }
            for class in self.receivers(method) {
                let summary = self.summary(method, class);
                let changes = summary.changes.iter().filter(|(_, value)| value.any(&Mark::is_source));
                if let Some(((_, receiver), class)) = changes.clone().find(|change| change.0 == 0).zip(class) {
                    self.call_later(class, receiver);
                }
                if summary.result.any(&Mark::is_source) || changes.count() > 0 {
                    pending.extend(model.callers(method).iter().map(|caller| caller.method));
                    pending.extend(self.callers_past_decorators(method));
                }
            }
        }
    }

    fn callers_past_decorators(&self, method: MethodId) -> Vec<MethodId> {
        let (model, name) = (self.sites.model, self.sites.model.short_name(method));
        if !model[method].is(Traits::LATE_BOUND) || model.body(method).marks(None).next().is_none() {
            return Vec::new();
        }
        let calls =
            |caller: MethodId, id| sites::member(model, caller, id).is_some_and(|it| it.as_str().ends_with(&*name));
        self.sites
            .input_methods()
            .into_iter()
            .filter(|&it| model.body(it).iter().any(|(id, _)| calls(it, id)))
            .collect()
    }

    /// Each class that has the method, since another may override what it calls.
    fn receivers(&self, method: MethodId) -> Vec<Option<ClassId>> {
        let (model, own) = (self.sites.model, &self.sites.model[method]);
        let Some(owner) = own.class.filter(|_| own.is(Traits::RECEIVER)) else { return vec![None] };
        let mut classes = model.instantiable(owner, MAX_RECEIVERS);
        let inherits = |class| model.method_of(class, own.name) == Some(method);
        classes.retain(|&class| {
            own.is(Traits::PRIVATE | Traits::CONSTRUCTOR) || inherits(class) || !model.callers(method).is_empty()
        });
        if classes.is_empty() { vec![Some(owner)] } else { classes.into_iter().map(Some).collect() }
    }

    /// A method that is running has an empty one.
    pub fn summary(&mut self, method: MethodId, class: Option<ClassId>) -> Rc<Summary> {
        let body = self.sites.model.body(method);
        let uses_receiver = |(id, expr): (_, &polystat_model::Expr)| {
            !matches!(expr.action, Action::Set(..))
                && body.is_on_receiver(id)
                && !matches!(expr.action, Action::Get(_, Some(_)))
        };
        let class = class.filter(|_| body.iter().any(uses_receiver));
        if let Some(known) = self.summaries.get(&(method, class)) {
            return known.clone();
        }
        if self.depth == MAX_DEPTH {
            self.cut_short.push(method);
            return Rc::default();
        }
        self.summaries.insert((method, class), Rc::default());
        self.depth += 1;
        let summary = Rc::new(Machine::summarize(self, method, class));
        self.depth -= 1;
        self.summaries.insert((method, class), summary.clone());
        summary
    }

    pub fn source(&mut self, place: Place, deed: Deed) -> Mark {
        let live = ((1 << self.rule.kinds.len()) - 1) | LEADS;
        Mark { origin: Origin::Source(place), live, trail: self.trails.of(place, deed) }
    }

    /// The mark of a parameter that an entry names, or that a framework fills for an annotation or a decorator.
    pub fn parameter_source(&mut self, method: MethodId, number: usize) -> Option<Mark> {
        let model = self.sites.model;
        let (parameter, origin) = (model.signature(method).parameters[number], model[method].origin);
        let bodies = || [method].into_iter().chain(model.overridden(method).iter().copied()).map(|it| model.body(it));
        let [own, of_method] =
            [Some(number), None].map(|which| Vec::from_iter(bodies().flat_map(|body| body.marks(which))));
        let name = Symbol::new(&names::display(parameter.name.as_str()));
        let has = |names: &[Symbol], wanted: Role, test: &dyn Fn(&Entry) -> bool| {
            self.sites.roles(&self.sites.entries(names)).any(|(role, entry, _)| role == wanted && test(entry))
        };
        let is_named = |entry: &Entry| {
            entry
                .arguments
                .iter()
                .any(|it| *it == Argument::Position(number) || *it == Argument::Name(name.to_string()))
        };
        let is_text = match parameter.declared {
            Type::Instance(Some(class)) if model.is_input(&model[class].origin) => {
                model.only_instances(class).is_empty()
            }
            Type::Text => true,
            _ => own.is_empty() || own.iter().any(|&mark| mark == "builtins.str"),
        };
        // Another annotation than one that validates says that something else supplies the value.
        let is_plain = model[method].is(Traits::LATE_BOUND)
            || own.iter().filter(|it| !it.as_str().contains(".validation.")).count() <= 1;
        let is_text = is_text && is_plain;
        let is_listed =
            |class| model.ancestry(class).filter_map(|it| model.source_name(it)).any(|it| it.starts_with("enum."));
        let is_enum = matches!(parameter.declared, Type::Instance(Some(class)) if !model.only_instances(class).is_empty() || is_listed(class));
        let is_filled = (has(&own, Role::Source, &|_| true)
            || (is_text && has(&of_method, Role::Source, &|it| it.arguments.is_empty())))
            && !is_enum
            && !has(&own, Role::Ends, &|_| true);
        let is_chosen = has(&of_method, Role::Source, &is_named)
            || (self.rule.sources.iter().any(is_named) && has(&self.sites.names_of(method), Role::Source, &is_named));
        // Each parameter is a source of its own.
        let mark =
            (is_filled || is_chosen).then(|| self.source(Place { method, span: origin.span }, Deed::Takes(name)))?;
        let mut span = origin.span;
        span.end.column += number as u32;
        Some(Mark { origin: Origin::Source(Place { method, span }), ..mark })
    }

    /// Text from a source has got somewhere.
    pub fn arrive(&mut self, Hit { mark, goal, .. }: Hit) {
        match (goal, mark.origin) {
            (Goal::Sink { kind, place, name, leading }, Origin::Source(source))
                if mark.live & 1 << kind != 0 && (!leading || mark.live & LEADS != 0) =>
            {
                self.arrivals.entry((place, kind)).or_insert((name, BTreeMap::new())).1.entry(source).or_insert(mark);
            }
            (Goal::Static(field), _) => self.cells.write(field, mark),
            _ => {}
        }
    }
}
