//! Runs the calls of a test on symbolic values, and chooses those under which it fails where a finding says.

mod aim;
mod script;

use polystat_model::{Action, Failure, MethodId, Traits, Type};

use crate::Engine;
use crate::machine::{Facet, Fault, Heap, Path, Plan, Summary, Uses};
use crate::solver::{self, Assignment};
use crate::term::{Certain, Source, Term};
use crate::witness::Inquiry;
pub use aim::{Aim, Mishap};
pub use script::{Call, Making, Object, Script, Sketch, Slot, Value};

/// Wishes for values that are tried one by one, once they do not all hold together.
const MAX_WISHES: usize = 24;
/// The checks that are looked at for whether they may refuse.
const MAX_CHECKS: usize = 32;
/// The values that a test has no say in.
const UNCHOSEN: Source = Source::UNKNOWN.union(Source::STATE).union(Source::CHANCE);
/// The longest string or collection that a test spells out.
const MAX_LENGTH: i128 = 10_000;

/// What stands against a test, the gravest first. Less is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Flaws {
    /// How many values of the finding's witness it does not have, though it chooses them. It shows another failure.
    pub departures: usize,
    /// How many unknowns have to be as it suits for it to fail.
    pub doubts: usize,
}

pub struct Forecast {
    pub flaws: Flaws,
    /// How many of the input's checks are not understood, and may refuse the values on the way.
    pub risks: usize,
    /// What it fails with, if the code says so itself.
    pub failure: Option<Failure>,
}

impl Engine<'_> {
    /// How much work the rehearsals have been so far, in terms. Unlike time, it is the same on every run.
    pub fn effort(&self) -> u64 {
        self.solver.effort.get()
    }

    /// Fills in the script's open values, if some make it fail as aimed.
    pub fn rehearse(&self, script: &mut Script, aim: &Aim) -> Option<Forecast> {
        let inquiry = Inquiry::new(self, aim.path.first()?.method, None);
        let (heap, open, uses, checks) = Default::default();
        let mut stage = Stage { inquiry, aim, heap, open, uses, checks, is_set: Term::TRUE };
        let (receiver, method, arguments) = stage.operands(&mut script.target, Source::INPUT)?;
        if let Some(control) = &mut script.control {
            let (receiver, method, _) = stage.operands(control, Source::SETUP)?;
            let before = stage.heap.clone();
            stage.perform(method, receiver, &arguments)?;
            stage.heap = before;
        }
        let summary = stage.run(method, receiver, &arguments, aim.plan(self.model, method));
        let (goal, failure) = aim.goal(&mut stage.inquiry, &summary, (method, receiver))?;
        let (values, flaws) = stage.choose(goal)?;
        let mut open = stage.open.iter();
        script.each_open(|slot| {
            let variable = *open.next().expect("the script is walked in the order of its run");
            let mut sketch = stage.inquiry.machine.sketch(variable, &values, &stage.uses);
            sketch.number = sketch.number.or_else(|| aim.echo(self.model, slot.method, slot.position));
            *slot.value = Value::Open(sketch);
        });
        Some(Forecast { flaws, risks: stage.risks(&values), failure })
    }
}

struct Stage<'a, 'e, 'm> {
    inquiry: Inquiry<'e, 'm>,
    aim: &'a Aim,
    heap: Heap,
    /// The variables of the open values.
    open: Vec<Term>,
    uses: Uses,
    /// When each check that is not understood refuses.
    checks: Vec<Term>,
    /// When all calls so far have returned.
    is_set: Term,
}

impl Stage<'_, '_, '_> {
    fn run(&mut self, method: MethodId, receiver: Term, arguments: &[Term], plan: Plan) -> Summary {
        let plan = Plan { heap: self.heap.clone(), records: true, rehearses: true, ..plan };
        let summary = self.inquiry.machine.summarize(method, receiver, arguments, plan);
        self.inquiry.engine.solver.effort.update(|effort| effort + summary.record.events.len() as u64);
        let machine = &self.inquiry.machine;
        machine.note_uses(&summary.record, &mut self.uses);
        let is_open_check = |fault: &&Fault| {
            let (model, site) = (machine.model, machine.site(fault.site));
            fault.failure != Failure::Division
                && model.is_input(&model[site.method].origin)
                && machine.terms.sources(fault.when).contains(Source::UNKNOWN)
                && !self.aim.is_aimed_at(model, site)
        };
        self.checks.extend(summary.faults.iter().filter(is_open_check).map(|fault| fault.when));
        summary
    }

    /// Makes a call that has to return, and gives its result.
    fn perform(&mut self, method: MethodId, receiver: Term, arguments: &[Term]) -> Option<Term> {
        let summary = self.run(method, receiver, arguments, Plan::default());
        let machine = &mut self.inquiry.machine;
        self.is_set = machine.terms.and(self.is_set, summary.returns?);
        for event in &summary.record.events {
            if matches!(machine.model.body(event.site.method)[event.site.expr].action, Action::Missing(..)) {
                self.is_set = machine.terms.and_not(self.is_set, event.when);
            }
        }
        self.heap = summary.heap;
        summary.value
    }

    /// The receiver, the method and the arguments of a call.
    fn operands(&mut self, making: &mut Making, source: Source) -> Option<(Term, MethodId, Vec<Term>)> {
        let (receiver, call) = match making {
            Making::New(class, call) => (self.inquiry.machine.blank(Some(*class)), call.as_mut()?),
            Making::Result(Some(receiver), call) => (self.object(receiver)?, call),
            Making::Result(None, call) => (Term::NULL, call),
            Making::Constant(_) | Making::Class(_) => return None,
        };
        Some((receiver, call.method, self.arguments(call, source)?))
    }

    fn arguments(&mut self, call: &mut Call, source: Source) -> Option<Vec<Term>> {
        let variables = self.inquiry.machine.parameters(call.method, source);
        let argument = |(value, variable): (&mut Value, Term)| match value {
            Value::Open(_) => {
                self.open.push(variable);
                Some(variable)
            }
            Value::Omitted => Some(Term::UNSET),
            Value::Object(object) => self.object(object),
        };
        call.arguments.iter_mut().zip(variables).map(argument).collect()
    }

    fn object(&mut self, object: &mut Object) -> Option<Term> {
        let checks = self.checks.len();
        let value = match &mut object.making {
            Making::New(class, None) | Making::Class(class) => self.inquiry.machine.blank(Some(*class)),
            Making::Constant(constant) => self.inquiry.machine.constant(*constant),
            making => {
                let (receiver, method, arguments) = self.operands(making, Source::SETUP)?;
                let result = self.perform(method, receiver, &arguments)?;
                if self.inquiry.machine.model[method].is(Traits::CONSTRUCTOR) { receiver } else { result }
            }
        };
        let class = self.inquiry.machine.class_of(value);
        (value != Term::NULL && object.class.is_none_or(|wanted| class == Some(wanted))).then_some(())?;
        (object.class, object.is_apart) = (class, self.checks.len() > checks);
        for step in &mut object.steps {
            let arguments = self.arguments(step, Source::SETUP)?;
            self.perform(step.method, value, &arguments)?;
        }
        Some(value)
    }

    /// Values under which the goal holds, and what stands against them.
    fn choose(&mut self, goal: Term) -> Option<(Assignment, Flaws)> {
        let [goal, is_set] = [goal, self.is_set].map(|it| self.inquiry.machine.without_mishaps(it));
        let sure = self.inquiry.certainly(goal, UNCHOSEN);
        let machine = &mut self.inquiry.machine;
        // The solver leaves out the facts that do not bear on the goal, but a test has to get past all of them.
        let facts = machine.facts.iter().fold(is_set, |all, &fact| machine.terms.and(all, fact));
        let ways = [(sure, facts), (sure, is_set), (goal, facts), (goal, is_set)];
        let ways = ways.map(|(aimed, around)| (aimed == sure, machine.terms.and(around, aimed)));
        let (is_sure, mut condition, mut values) =
            ways.into_iter().find_map(|(is_sure, it)| Some((is_sure, it, self.inquiry.possible(it)?)))?;

        let [limits, witnessed, ordinary] = self.wishes(condition);
        (self.grant(&limits, &mut condition, &mut values) == 0).then_some(())?;
        let departures = self.grant(&witnessed, &mut condition, &mut values);
        if !is_sure {
            let likely = self.likely(goal);
            self.grant(&likely, &mut condition, &mut values);
        }
        self.grant(&ordinary, &mut condition, &mut values);
        let terms = &self.inquiry.machine.terms;
        let deciding = solver::explain(terms, goal, &values).1;
        let doubts = deciding.into_iter().filter(|&it| terms.sources(it).intersects(UNCHOSEN)).count();
        Some((values, Flaws { departures, doubts: if is_sure { 0 } else { doubts.max(1) } }))
    }

    /// For a goal that nothing makes sure: that each step of it is, and that a `null` of the witness is passed in.
    fn likely(&mut self, goal: Term) -> Vec<Term> {
        let machine = &mut self.inquiry.machine;
        let mut certain = Certain::despite(UNCHOSEN);
        let mut steps = Vec::from_iter(machine.terms.links(goal));
        steps.retain(|&step| machine.terms.sources(step).intersects(UNCHOSEN));
        let mut wishes = Vec::from_iter(steps.into_iter().map(|step| certain.is(&mut machine.terms, step, true)));
        for &variable in &self.open {
            if let Some(Path::Parameter(method, position)) = machine.info(variable).map(|info| info.path)
                && self.aim.echoes_null(machine.model, method, position)
            {
                wishes.push(machine.is_null(variable));
            }
        }
        wishes.retain(|&wish| wish != Term::FALSE);
        wishes
    }

    fn risks(&mut self, values: &Assignment) -> usize {
        let (machine, mut certain) = (&mut self.inquiry.machine, Certain::despite(UNCHOSEN));
        let may_refuse = |&&check: &&Term| {
            let passes = certain.is(&mut machine.terms, check, false);
            solver::explain(&machine.terms, passes, values).0 == 0
        };
        self.checks.iter().take(MAX_CHECKS).filter(may_refuse).count()
    }

    /// Adds as many wishes to the condition as it can take, the first first, and says how many it cannot.
    fn grant(&mut self, wishes: &[Term], condition: &mut Term, values: &mut Assignment) -> usize {
        let all = wishes.iter().fold(Term::TRUE, |all, &wish| self.inquiry.machine.terms.and(all, wish));
        let mut add = |wish: Term| {
            let more = self.inquiry.machine.terms.and(*condition, wish);
            more == *condition
                || self.inquiry.possible(more).map(|found| (*condition, *values) = (more, found)).is_some()
        };
        if add(all) { 0 } else { wishes.iter().take(MAX_WISHES).filter(|&&wish| !add(wish)).count() }
    }

    /// That the values can be written down, that they are those of the finding's witness, and that they are ordinary.
    fn wishes(&mut self, condition: Term) -> [Vec<Term>; 3] {
        let [mut limits, mut witnessed, mut present, mut positive] = <[Vec<Term>; 4]>::default();
        for variable in self.inquiry.machine.terms.variables([condition]) {
            let machine = &self.inquiry.machine;
            let is_chosen = machine.terms.sources(variable).intersects(Source::INPUT | Source::SETUP);
            let Some(info) = machine.info(variable).filter(|_| is_chosen) else { continue };
            let written = self.aim.witness.iter().filter_map(|(_, value)| value.parse().ok());
            let is_shown = |&value: &i128| {
                self.inquiry.binding(variable, value).is_some_and(|binding| self.aim.witness.contains(&binding))
            };
            let shown = written.chain([0, 1]).chain(machine.identity_codes()).find(is_shown);
            let (is_amount, is_size) = match info.path {
                Path::Facet(owner, Facet::Length) => {
                    (machine.info(owner).is_some_and(|it| it.declared == Type::Text), true)
                }
                Path::Facet(_, Facet::IsNull | Facet::Identity | Facet::Kind) => (false, false),
                _ => (
                    info.declared != Type::Bool && (machine.is_scalar(variable) || machine.counted.contains(&variable)),
                    false,
                ),
            };
            let terms = &mut self.inquiry.machine.terms;
            let [longest, value] = [MAX_LENGTH, shown.unwrap_or(0)].map(|it| terms.int(it));
            limits.extend(is_size.then(|| terms.less(variable, longest)));
            match info.path {
                _ if shown.is_some() => witnessed.push(terms.equal(variable, value)),
                Path::Facet(_, Facet::IsNull) => present.push(terms.equal(variable, Term::ZERO)),
                _ => positive.extend(is_amount.then(|| terms.less(Term::ZERO, variable))),
            }
        }
        [limits, witnessed, [present, positive].concat()]
    }
}
