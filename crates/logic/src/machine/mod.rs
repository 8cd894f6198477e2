//! Runs a method on symbolic values.
//!
//! Both sides of a branch are run and then merged, so the work grows with the size of the code and
//! not with the number of its paths. Callees are run in place while the budgets last; past them a
//! call gives an unknown.

mod access;
mod arithmetic;
mod calls;
mod constants;
mod control;
mod equality;
mod heap;
mod kinds;
mod loops;
mod project;
mod rational;
mod record;
mod sketch;
mod store;
mod summary;
mod values;
mod watch;

use std::cell::RefCell;
use std::sync::Arc;

use polystat_eo::Symbol;
use polystat_model::{
    Action, Body, ClassId, ClassRef, ExprId, Failure, Member, MethodId, Model, SharedFacts, Traits, Type,
};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::Knowledge;
use crate::term::{Certain, Memo, Source, Term, TermSet, Terms};
use constants::Definition;
pub use constants::Definitions;
pub use kinds::STRANGER;
pub use project::Roots;
pub use sketch::Uses;
pub use store::Heap;
use summary::Escape;
pub use summary::{Event, Fault, Reentry, Site, SiteId, Summary, Test};
pub use values::{Facet, Path, Variable};
use values::{Object, Projection};
pub use watch::{Slip, Slipped, Watch};

/// Expressions evaluated in a run that needs evidence before it hurries over the paths that can give none.
const BRIEF_STEPS: u32 = 600;
/// In any run, before only small callees are still followed, on paths that are understood.
const SOFT_STEPS: u32 = 2_500;
/// Before only the callees that the question is about are still followed.
const FIRM_STEPS: u32 = 4_000;
/// Before the run is given up, beyond one step for each expression of the method itself.
const HARD_STEPS: u32 = 40_000;

/// What a run is for.
#[derive(Clone, Default)]
pub struct Plan {
    /// Methods to follow whatever the soft budgets say.
    pub focus: Vec<MethodId>,
    /// Stop at each call that comes back to the first method.
    pub stops_at_reentry: bool,
    /// Follow a callee that is not small only if it is handed something of the arguments.
    pub follows_arguments: bool,
    /// Nothing in the first method after this expression matters, unless a loop leads back.
    pub ends_after: Option<ExprId>,
    /// Follow even the methods of the focus only on paths that take no unknown.
    pub needs_evidence: bool,
    /// The same, once the first method is seen to have a way to return.
    pub needs_evidence_once_it_returns: bool,
    /// Follow them on any path all the same, until the run has grown long.
    pub is_curious: bool,
    /// Unknowns do not count against a path until some call has not been followed.
    pub trusts_quiet_paths: bool,
    /// Also run the lambdas of the first method.
    pub runs_deferred: bool,
    /// Replace the self-calls in this class's methods by its own bodies, one level deep.
    pub inlined_base: Option<ClassId>,
    /// Dispatch on the receiver as if it were of this class.
    pub receiver_as: Option<ClassId>,
    /// Keep a record of how the run came by its values.
    pub records: bool,
    /// What has been written before the run.
    pub heap: Heap,
    /// Record the failures that the language itself raises, which are otherwise taken not to happen.
    pub watch: Option<Watch>,
    /// The run is to predict a test, so it follows more, and takes absent code to leave the input's objects alone.
    pub rehearses: bool,
}

type Locals = SmallVec<[Term; 14]>;

struct State {
    /// When this point is reached.
    path: Term,
    /// A point that is not reached may have none.
    locals: Locals,
    heap: Heap,
}

impl State {
    fn without_locals(path: Term, heap: Heap) -> Self {
        Self { path, locals: Locals::new(), heap }
    }

    fn copy_on(&self, path: Term) -> Self {
        Self { path, locals: Locals::from_slice(&self.locals), heap: self.heap.clone() }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Jump {
    Return,
    Leave(Symbol),
    /// The index of its fault; `None` for an exception out of code that was not followed.
    Throw(Option<usize>),
}

/// A path that left the normal flow and has not arrived yet.
struct Exit {
    jump: Jump,
    state: State,
    value: Term,
}

#[derive(Clone, Copy)]
struct Frame<'m> {
    method: MethodId,
    name: Symbol,
    body: &'m Body,
    receiver: Term,
    caller: Option<SiteId>,
    /// It stands for a body that [`Plan::inlined_base`] put in place of a call.
    inlined: bool,
    /// The frames up to this one whose methods are neither models nor of the focus.
    depth: usize,
}

/// Holds the values of several runs over the same receiver and arguments, so that they compare.
pub struct Machine<'m> {
    pub model: &'m Model,
    knowledge: &'m Knowledge<'m>,
    pub terms: Terms,
    /// What holds in every real run: invariants of fields, and that no implicit check fails.
    pub facts: Vec<Term>,
    pub receiver: Term,
    /// The values that the code computes with, or compares with a number.
    pub counted: TermSet,
    /// The values that it asks to be `true` or `false` itself.
    pub flags: TermSet,
    /// The lengths that the code itself set.
    pub resized: TermSet,
    variables: Vec<Variable>,
    objects: Vec<Object>,
    sites: Vec<Site>,
    facets: FxHashMap<(Term, Facet, Term), Term>,
    /// What has been read from each object, as far as it was not written in the run.
    parts: FxHashMap<Term, SmallVec<[Term; 4]>>,
    /// The latest epoch in which each object has been read.
    epochs_read: Memo,
    projections: FxHashMap<(Projection, Term), Term>,
    constants: FxHashMap<MethodId, Term>,
    /// Those that have been run here.
    definitions: FxHashMap<MethodId, Arc<Definition>>,
    instances: FxHashMap<ClassId, Term>,
    members: FxHashMap<(ClassId, Symbol), Option<Member>>,
    /// The model keeps these too, but behind a lock that all threads share.
    field_facts: RefCell<FxHashMap<(ClassId, Symbol), SharedFacts>>,
    /// The values that are told apart by identity. Each is numbered by its place here, from 1.
    identities: Vec<Term>,
    identity_numbers: FxHashMap<Term, Term>,
    /// The constants of each class that are its only instances.
    only_instances: FxHashMap<ClassId, Vec<MethodId>>,
    /// The kinds that values are tested for. Each is numbered by its place here, from 2.
    kinds: Vec<Type>,
    /// Those that each variable has been tested for.
    choices: FxHashMap<Term, Vec<Type>>,
    /// What stands for the `null` in each field that the construction under watch has not written yet.
    unwritten: FxHashMap<Symbol, Term>,
    /// The names of the fields that have been written, and that code with no hold on their object writes too.
    remote: Vec<Symbol>,
    /// How many constants are being evaluated, one for another.
    nested_runs: usize,
    certain: Certain,
    /// It is empty between uses, and kept for its room.
    seen: TermSet,
    run: Run<'m>,
}

#[derive(Default)]
struct Run<'m> {
    plan: Plan,
    /// The names of the methods of the focus.
    focus_names: Vec<Symbol>,
    summary: Summary,
    frames: Vec<Frame<'m>>,
    exits: Vec<Exit>,
    /// For each `try` with a `catch` that is open, whether a mishap has been drawn in it.
    guards: Vec<bool>,
    /// The traits of the language's own exceptions that the open handlers may take.
    handled: Traits,
    /// When the call of the first method that is running was reached.
    entered: Option<Term>,
    /// The call whose lazy result is being consumed.
    consumed: Option<(usize, ExprId)>,
    deferred: bool,
    has_inlined: bool,
    /// Some path has returned from the first method before any came round to it.
    has_returned: bool,
    /// The throws whose operands are being evaluated. Wording an exception is often more work than all the rest.
    open_throws: u32,
    open_loops: u32,
    /// How many calls of the methods of the focus have been followed.
    focused_calls: u32,
    /// The methods of the focus that have been followed once the run was long, and have given no evidence.
    fruitless: Vec<MethodId>,
    /// How often an object that is not understood has been written or called.
    blind_effects: u32,
    /// How many calls that were not followed come back to a method that is running on the receiver, and so may not
    /// return.
    unfinished: u32,
    steps: u32,
    allowance: u32,
}

impl<'m> Machine<'m> {
    pub fn new(knowledge: &'m Knowledge<'m>, receiver: Option<ClassId>) -> Self {
        let mut machine = Self {
            model: knowledge.model,
            knowledge,
            terms: Terms::default(),
            facts: Vec::new(),
            receiver: Term::NULL,
            counted: TermSet::default(),
            flags: TermSet::default(),
            resized: TermSet::default(),
            variables: Vec::with_capacity(128),
            objects: Vec::new(),
            sites: Vec::with_capacity(32),
            facets: FxHashMap::with_capacity_and_hasher(100, Default::default()),
            parts: FxHashMap::default(),
            epochs_read: Memo::default(),
            projections: FxHashMap::default(),
            constants: FxHashMap::default(),
            definitions: FxHashMap::default(),
            instances: FxHashMap::default(),
            members: FxHashMap::with_capacity_and_hasher(28, Default::default()),
            field_facts: RefCell::default(),
            identities: Vec::new(),
            identity_numbers: FxHashMap::default(),
            only_instances: FxHashMap::default(),
            kinds: Vec::new(),
            choices: FxHashMap::default(),
            unwritten: FxHashMap::default(),
            remote: Vec::new(),
            nested_runs: 0,
            certain: Certain::despite(Source::UNKNOWN),
            seen: TermSet::default(),
            run: Run::default(),
        };
        machine.receiver = machine.exact_variable(Path::Receiver, Source::STATE, receiver);
        machine
    }

    /// A variable for each parameter of `method`.
    pub fn parameters(&mut self, method: MethodId, source: Source) -> Vec<Term> {
        let parameters = self.model.signature(method).parameters.iter().enumerate();
        parameters
            .map(|(index, parameter)| self.variable(Path::Parameter(method, index), source, parameter.declared))
            .collect()
    }

    /// Whether it takes no unknown for a condition to hold, as far as its form shows.
    pub fn is_understood(&mut self, condition: Term) -> bool {
        self.certain.is(&mut self.terms, condition, true) != Term::FALSE
    }

    pub fn site(&self, id: SiteId) -> Site {
        self.sites[id.0 as usize]
    }

    /// The calls that lead to a site, outermost first, and then the site itself.
    pub fn trace(&self, id: SiteId) -> Vec<Site> {
        let outwards = std::iter::successors(Some(self.site(id)), |site| site.caller.map(|caller| self.site(caller)));
        let mut trace: Vec<Site> = outwards.collect();
        trace.reverse();
        trace
    }

    pub fn summarize(&mut self, method: MethodId, receiver: Term, arguments: &[Term], plan: Plan) -> Summary {
        let allowance = HARD_STEPS + 2 * self.model.body(method).size() as u32;
        let mut state = State::without_locals(Term::TRUE, plan.heap.clone());
        let focus_names = plan.focus.iter().map(|&method| self.model[method].name).collect();
        let outer = std::mem::replace(&mut self.run, Run { plan, focus_names, allowance, ..Run::default() });
        let frame = self.new_frame(method, receiver, None, false);
        let value = self.enter(frame, arguments.into(), &mut state);
        let mut summary = std::mem::replace(&mut self.run, outer).summary;
        summary.faults.retain(|fault| fault.when != Term::FALSE);
        summary.returns = Some(state.path).filter(|&path| path != Term::FALSE && !summary.out_of_budget);

        summary.value = summary.returns.map(|_| value);
        summary.heap = state.heap;
        summary
    }

    fn new_frame(&self, method: MethodId, receiver: Term, caller: Option<SiteId>, inlined: bool) -> Frame<'m> {
        let (model, outer) = (self.model, self.run.frames.last().map_or(0, |frame| frame.depth));
        let is_own = !model.is_model(&model[method].origin) && !self.run.plan.focus.contains(&method);
        let depth = outer + usize::from(is_own);
        Frame { method, name: model[method].name, body: model.body(method), receiver, caller, inlined, depth }
    }

    #[inline(always)]
    fn frame(&self) -> Frame<'m> {
        *self.run.frames.last().expect("expressions are evaluated inside a method")
    }

    /// The expressions under one of the running method, itself included.
    fn under(&self, id: ExprId) -> Vec<ExprId> {
        let Frame { method, body, .. } = self.frame();
        // Only hand-written EO shares expressions.
        if self.model[method].is(Traits::DESCRIBED) { body.within(id).map(|it| it.0).collect() } else { body.under(id) }
    }

    fn at(&self, expr: ExprId) -> Site {
        let frame = self.frame();
        Site { caller: frame.caller, method: frame.method, receiver: frame.receiver, expr }
    }

    pub fn number(&mut self, site: Site) -> SiteId {
        self.sites.push(site);
        SiteId(self.sites.len() as u32 - 1)
    }

    fn here(&mut self, expr: ExprId) -> SiteId {
        self.number(self.at(expr))
    }

    /// Takes it for granted that `condition` holds wherever this point is reached.
    fn assume(&mut self, condition: Term, state: &mut State) {
        match condition {
            Term::TRUE => {}
            Term::FALSE => state.path = Term::FALSE,
            _ => {
                let fact = self.terms.implies(state.path, condition);
                self.facts.push(fact);
            }
        }
    }

    /// Whether callees and further turns of loops are no longer worth a run on a path that takes an unknown.
    fn is_hurried(&self) -> bool {
        let Run { plan, steps, .. } = &self.run;
        *steps > if plan.needs_evidence { BRIEF_STEPS } else { SOFT_STEPS }
    }

    fn is_past_the_end(&self, id: ExprId) -> bool {
        let last = self.run.plan.ends_after.filter(|_| self.run.frames.len() == 1 && self.run.open_loops == 0);
        last.is_some_and(|last| self.frame().body.first_under(id) > last)
    }

    /// Half of all expressions are leaves, which thus cost no call.
    #[inline(always)]
    fn eval(&mut self, id: ExprId, state: &mut State) -> Term {
        self.run.steps += 1;
        if self.run.steps > self.run.allowance {
            self.run.summary.out_of_budget = true;
            state.path = Term::FALSE;
        }
        if state.path == Term::FALSE {
            return Term::UNSET;
        }
        let Frame { body, receiver, .. } = self.frame();
        let value = match body[id].action {
            Action::Receiver => receiver,
            Action::Local(local) if state.locals[local.0 as usize] != Term::UNSET => state.locals[local.0 as usize],
            _ => self.evaluate(body, id, state),
        };
        self.record_event(id, value, state);
        value
    }

    fn evaluate(&mut self, body: &'m Body, id: ExprId, state: &mut State) -> Term {
        let (action, parts) = (body[id].action, body.arguments(id));
        match action {
            Action::Call(_) | Action::Send(..) | Action::New(..) | Action::Loop | Action::Each(_)
                if self.is_past_the_end(id) =>
            {
                state.path = Term::FALSE;
                Term::UNSET
            }
            Action::Literal(literal) => self.literal(literal),
            Action::Local(local) => {
                state.locals[local.0 as usize] = self.unknown(Type::Any);
                state.locals[local.0 as usize]
            }
            Action::Seq => parts.iter().fold(Term::NULL, |_, &part| self.eval(part, state)),
            Action::If | Action::And | Action::Or => self.conditional(action, parts, state),
            Action::Block(label) => self.block(Jump::Leave(label), parts[0], state),
            Action::Loop => self.repeat(id, state),
            Action::Each(local) => self.each(id, local, state),
            Action::Try => self.attempt(parts, state),
            Action::Deferred => self.defer(parts[0], state),
            _ => {
                let (mut few, mut many) = ([Term::UNSET; 8], Vec::new());
                let values = few.get_mut(..parts.len()).unwrap_or_else(|| {
                    many.resize(parts.len(), Term::UNSET);
                    &mut many
                });
                let is_throw = u32::from(matches!(action, Action::Throw(_)));
                self.run.open_throws += is_throw;
                for (value, &part) in values.iter_mut().zip(parts) {
                    *value = self.eval(part, state);
                }
                self.run.open_throws -= is_throw;
                if state.path == Term::FALSE {
                    return Term::UNSET;
                }
                let before = (self.variables.len(), self.run.focused_calls);
                let value = self.apply(id, action, values, state);
                self.record_derivation(before, values);
                value
            }
        }
    }

    /// The actions whose arguments are all evaluated first.
    fn apply(&mut self, id: ExprId, action: Action, values: &[Term], state: &mut State) -> Term {
        let last = values.last().copied().unwrap_or(Term::NULL);
        self.watch_arrival(id, state);
        match action {
            Action::Missing(..) => {
                self.run.summary.skipped.push(state.path);
                Term::NULL
            }
            Action::SetLocal(local) => {
                state.locals[local.0 as usize] = last;
                last
            }
            Action::Keyword(_) | Action::Spread => last,
            Action::Return => self.jump(Jump::Return, last, state),
            Action::Leave(label) => self.jump(Jump::Leave(label), last, state),
            Action::Throw(failure) => self.fail(id, failure, Term::TRUE, None, state),
            Action::Rethrow => self.fail(id, Failure::Class(ClassRef::Unknown), Term::TRUE, None, state),
            Action::Assert => {
                let holds = self.truth(values[0], state);
                let fails = self.terms.not(holds);
                self.fail(id, Failure::Assertion, fails, None, state)
            }
            Action::Assume => {
                let holds = self.truth(values[0], state);
                if holds == Term::FALSE {
                    let never = self.terms.not(state.path);
                    self.facts.push(never);
                }
                self.assume(holds, state);
                Term::NULL
            }
            Action::EndProgram => {
                (self.run.summary.halts, state.path) = (true, Term::FALSE);
                Term::UNSET
            }
            Action::Not => {
                let truth = self.truth(last, state);
                self.terms.not(truth)
            }
            Action::Arithmetic(numeric, op) => self.arithmetic(id, numeric, op, values, state),
            Action::Same | Action::Equal => {
                self.record_test(id, values);
                if values.iter().any(|&value| self.terms.constant(value).is_some()) {
                    self.counted.extend(values);
                }
                self.run.summary.compared.extend(values);
                self.same(values[0], values[1], action == Action::Equal)
            }
            Action::Arbitrary(declared) => self.variable(Path::Nowhere, Source::CHANCE, declared),
            Action::Call(_) | Action::Send(..) | Action::SendNext(_) | Action::RespondsTo(_) | Action::New(..) => {
                self.call(id, action, values, state)
            }
            Action::Truth | Action::LengthOf => self.measure(id, action, last, state),
            Action::Unknown => {
                let when = state.path;
                self.run.summary.escapes.extend(values.iter().map(|&value| Escape::of(value, when)));
                self.unknown(Type::Any)
            }
            Action::Foreign => self.opaque(None, values, state),
            _ => self.access(id, action, values, state),
        }
    }
}
