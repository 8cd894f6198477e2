//! Follows `null` through one method by the shape of its code alone.
//!
//! It takes linear time, picks the few uses that are worth a symbolic run, and says how each `null` got there.
//! Whether that path can be taken is for the run to tell.

use std::cell::LazyCell;

use polystat_eo::Symbol;
use polystat_eo_std::Op;
use polystat_model::{Action, Body, ExprId, Literal, LocalId, MethodId, Model, Numeric, Traits};

use crate::shared::Shared;
use crate::{Facts, Knowledge};

/// Calls, one inside another, through which a `null` argument is followed.
const MAX_DEPTH: u32 = 3;
/// With more variables that may be `null` than this, further ones are not followed.
const MAX_HOLDERS: usize = 48;

/// All that speaks against a path with a `null` being taken.
const DOUBTS: Facts = Facts::HEDGED
    .union(Facts::FELL_THROUGH)
    .union(Facts::LOOPED)
    .union(Facts::INTERRUPTED)
    .union(Facts::HANDED_ON)
    .union(Facts::REPORTED)
    .union(Facts::INCIDENTAL);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Holder {
    Local(LocalId),
    /// A field of the receiver.
    Field(Symbol),
}

#[derive(Clone, Copy)]
pub struct Null {
    /// The literal, also that of a test, or the call that gives it. `None` if the method starts with it.
    pub origin: Option<ExprId>,
    pub facts: Facts,
    /// While it is on every path: the tests that have failed in a row, and whether the branch has made a call.
    failed_tests: u8,
    has_called: bool,
}

impl Null {
    fn new(origin: Option<ExprId>, facts: Facts) -> Self {
        Self { origin, facts, failed_tests: 0, has_called: false }
    }

    pub fn doubts(self) -> u32 {
        (self.facts & DOUBTS).bits().count_ones()
    }

    fn is_sure(self) -> bool {
        !self.facts.contains(Facts::CHOSEN)
    }

    /// What it is once its path has met one without it.
    fn on_one_path(mut self) -> Self {
        if self.is_sure() {
            self.facts |= Facts::CHOSEN;
            self.facts.set(Facts::FELL_THROUGH, self.failed_tests > 1);
            self.facts.set(Facts::REPORTED, self.has_called);
        }
        self
    }

    fn join(own: Option<Self>, theirs: Option<Self>) -> Option<Self> {
        match (own, theirs) {
            (Some(a), Some(b)) if a.is_sure() && b.is_sure() => {
                let (failed_tests, has_called) = (a.failed_tests.min(b.failed_tests), a.has_called || b.has_called);
                Some(Self { failed_tests, has_called, ..if b.doubts() < a.doubts() { b } else { a } })
            }
            _ => own.into_iter().chain(theirs).map(Self::on_one_path).min_by_key(|null| null.doubts()),
        }
    }
}

/// An expression that may fail on a `null`, itself or in what it calls.
#[derive(Clone)]
pub struct Use {
    pub at: ExprId,
    pub null: Null,
    pub holder: Option<Holder>,
    /// The methods that it is passed through.
    pub through: Vec<MethodId>,
    /// The expression that fails, in the last of them.
    pub last: ExprId,
}

/// The likeliest use of a `null` that a method is given, by the place of the parameter and the depth of the call.
pub type GivenNulls = Shared<(MethodId, usize, u32), Option<Use>>;

/// What may be `null` at a point; `None` if the point is not reached.
type State = Option<Vec<(Holder, Null)>>;

fn get(state: &State, holder: Holder) -> Option<Null> {
    state.iter().flatten().find(|it| it.0 == holder).map(|it| it.1)
}

fn set(state: &mut State, holder: Holder, null: Option<Null>) {
    if let Some(nulls) = state {
        nulls.retain(|it| it.0 != holder);
        nulls.extend(null.filter(|_| nulls.len() < MAX_HOLDERS).map(|null| (holder, null)));
    }
}

fn mark(state: &mut State, change: impl Fn(Holder, &mut Null)) {
    state.iter_mut().flatten().for_each(|(holder, null)| change(*holder, null));
}

fn join(own: State, theirs: State) -> State {
    let (Some(first), Some(second)) = (&own, &theirs) else { return own.or(theirs) };
    let holders = first.iter().chain(second.iter().filter(|it| get(&own, it.0).is_none())).map(|it| it.0);
    Some(holders.filter_map(|it| Some((it, Null::join(get(&own, it), get(&theirs, it))?))).collect())
}

fn holder_of(body: &Body, id: ExprId) -> Option<Holder> {
    let id = body.peel(id);
    match body[id].action {
        Action::Local(local) | Action::SetLocal(local) => Some(Holder::Local(local)),
        Action::Get(name, Some(_)) | Action::Set(name, Some(_)) if body.is_on_receiver(id) => Some(Holder::Field(name)),
        _ => None,
    }
}

fn written_in(body: &Body, code: ExprId) -> Vec<Holder> {
    let writes = body.within(code).filter_map(|(id, expr)| match expr.action {
        Action::Each(local) => Some(Holder::Local(local)),
        Action::SetLocal(_) | Action::Set(..) => holder_of(body, id),
        _ => None,
    });
    writes.collect()
}

pub struct Flow<'m, 'g> {
    model: &'m Model,
    knowledge: &'m Knowledge<'m>,
    method: MethodId,
    body: &'m Body,
    depth: u32,
    /// Whether a call on the receiver may give `null`. Without it, only the `null` that the method starts with counts.
    gives_null: Option<&'g dyn Fn(ExprId) -> bool>,
    leaves: Vec<(Symbol, State, Option<Null>)>,
    uses: Vec<Use>,
}

impl<'m, 'g> Flow<'m, 'g> {
    /// The uses of the nulls that a method makes, tests for, or gets from its own calls.
    pub fn of_own(knowledge: &'m Knowledge<'m>, method: MethodId, gives_null: &'g dyn Fn(ExprId) -> bool) -> Vec<Use> {
        Self::run(knowledge, method, Vec::new(), Some(gives_null), 0)
    }

    /// The uses of a `null` that a parameter or a field has when the method starts.
    pub fn of_given(knowledge: &'m Knowledge<'m>, method: MethodId, holder: Holder, facts: Facts) -> Vec<Use> {
        Self::run(knowledge, method, vec![(holder, Null::new(None, facts))], None, 0)
    }

    fn run(
        knowledge: &'m Knowledge<'m>,
        method: MethodId,
        start: Vec<(Holder, Null)>,
        gives_null: Option<&'g dyn Fn(ExprId) -> bool>,
        depth: u32,
    ) -> Vec<Use> {
        let (model, body) = (knowledge.model, knowledge.model.body(method));
        let mut flow = Self { model, knowledge, method, body, depth, gives_null, leaves: Vec::new(), uses: Vec::new() };
        // Hand-written EO shares expressions, and has no `null`.
        if let Some(root) = body.root.filter(|_| model[method].is(Traits::DESCRIBED)) {
            flow.eval(root, &mut Some(start));
        }
        flow.uses
    }

    /// The operand that an expression compares with `null`, and that literal.
    pub fn null_test(body: &Body, id: ExprId) -> Option<(ExprId, ExprId)> {
        let (Action::Same | Action::Equal, &[a, b]) = (body[id].action, body.arguments(id)) else { return None };
        [(a, b), (b, a)].into_iter().find(|&(_, literal)| body[literal].action == Action::Literal(Literal::Null))
    }

    /// The states in which a condition holds, and does not.
    fn split(&mut self, id: ExprId, mut state: State) -> (State, State) {
        let (body, parts) = (self.body, self.body.arguments(id));
        match body[id].action {
            _ if state.is_none() => (None, None),
            Action::Literal(Literal::Bool(true)) => (state, None),
            Action::Literal(Literal::Bool(false)) => (None, state),
            Action::Not => {
                let (yes, no) = self.split(parts[0], state);
                (no, yes)
            }
            Action::And => {
                let (yes, no) = self.split(parts[0], state);
                let (yes, more) = self.split_further(parts[1], yes);
                (yes, join(no, more))
            }
            Action::Or => {
                let (yes, no) = self.split(parts[0], state);
                let (more, no) = self.split_further(parts[1], no);
                (join(yes, more), no)
            }
            Action::Seq if let [steps @ .., last] = parts => {
                steps.iter().for_each(|&step| _ = self.eval(step, &mut state));
                self.split(*last, state)
            }
            action => {
                let test = Self::null_test(body, id);
                let subject =
                    test.map(|it| it.0).or(matches!(action, Action::Truth | Action::IsA(_)).then(|| parts[0]));
                self.eval(subject.unwrap_or(id), &mut state);
                let holder = subject.and_then(|subject| holder_of(self.body, subject));
                let known = holder.and_then(|holder| get(&state, holder));
                mark(&mut state, |_, null| {
                    null.has_called = false;
                    null.facts |= match () {
                        _ if !null.is_sure() => Facts::HEDGED,
                        _ if null.facts.contains(Facts::TESTED) => Facts::INCIDENTAL,
                        _ => Facts::empty(),
                    };
                });
                let (mut yes, mut no) = (state.clone(), state);
                mark(&mut yes, |_, null| null.failed_tests = 0);
                mark(&mut no, |_, null| null.failed_tests = null.failed_tests.saturating_add(1));
                let Some(holder) = holder else { return (yes, no) };
                let (with, without) = if test.is_some() { (&mut yes, &mut no) } else { (&mut no, &mut yes) };
                // A test that the source does not spell out, as in the joining of strings, says nothing of its author.
                let literal = test.map(|it| it.1).filter(|&it| self.gives_null.is_some() && !body.span(it).is_none());
                let tested = literal.map(|literal| Null::new(Some(literal), Facts::TESTED));
                set(with, holder, known.filter(|null| null.is_sure()).or(tested).or(known));
                set(without, holder, None);
                if known.is_some_and(Null::is_sure) {
                    *without = None;
                }
                (yes, no)
            }
        }
    }

    /// The same for the second part of a condition. A `null` that it tests for goes together with the first part.
    fn split_further(&mut self, id: ExprId, state: State) -> (State, State) {
        let (mut yes, mut no) = self.split(id, state.clone());
        for side in [&mut yes, &mut no] {
            mark(side, |holder, null| {
                null.facts |= if get(&state, holder).is_none() { Facts::INCIDENTAL } else { Facts::empty() };
            });
        }
        (yes, no)
    }

    fn eval(&mut self, id: ExprId, state: &mut State) -> Option<Null> {
        state.as_ref()?;
        let (body, parts) = (self.body, self.body.arguments(id));
        match body[id].action {
            Action::Literal(Literal::Null) => self.gives_null.map(|_| Null::new(Some(id), Facts::CONSTANT)),
            Action::Local(local) => get(state, Holder::Local(local)),
            Action::Seq => self.steps(parts, state),
            Action::Cast(_) | Action::Keyword(_) => parts.iter().fold(None, |_, &part| self.eval(part, state)),
            Action::If => self.branch(parts, state),
            Action::And | Action::Or | Action::Not | Action::Same | Action::Equal | Action::Truth | Action::IsA(_) => {
                self.flag(id, state);
                None
            }
            Action::Assert | Action::Assume => {
                let (holds, _) = self.split(parts[0], state.clone());
                state.iter_mut().for_each(|nulls| nulls.retain(|it| get(&holds, it.0).is_some()));
                *state = holds.and(state.take());
                None
            }
            Action::Block(label) => {
                let first = self.leaves.len();
                let mut value = self.eval(parts[0], state);
                for (_, left, given) in self.leaves.extract_if(first.., |it| it.0 == label).collect::<Vec<_>>() {
                    value = if state.is_none() { given } else { Null::join(value, given) };
                    *state = join(state.take(), left);
                }
                value
            }
            Action::Loop | Action::Each(_) => self.repeat(id, state),
            Action::Try => self.attempt(parts, state),
            Action::Deferred => {
                self.eval(parts[0], &mut Some(Vec::new()));
                written_in(body, id).into_iter().for_each(|holder| set(state, holder, None));
                None
            }
            _ => self.apply(id, state),
        }
    }

    fn steps(&mut self, steps: &[ExprId], state: &mut State) -> Option<Null> {
        steps.iter().fold(None, |_, &step| {
            let value = self.eval(step, state);
            if matches!(
                self.body[step].action,
                Action::Call(_) | Action::Send(..) | Action::SendNext(_) | Action::Foreign
            ) {
                mark(state, |_, null| null.has_called = true);
                state.take_if(|nulls| !nulls.is_empty() && self.never_returns(step));
            }
            value
        })
    }

    fn never_returns(&self, call: ExprId) -> bool {
        let callee = match self.body[call].action {
            Action::Call(callee) => Some(callee),
            Action::Send(_, Some(declared)) => self.model.sole_target(declared),
            _ => None,
        };
        callee.is_some_and(|callee| !self.model[callee].is(Traits::LAZY) && self.model.ends_in_throw(callee))
    }

    fn branch(&mut self, parts: &[ExprId], state: &mut State) -> Option<Null> {
        let before = state.clone();
        let (mut yes, mut no) = self.split(parts[0], state.take());
        let is_new = |holder: Holder, null: &Null| null.facts.contains(Facts::TESTED) && get(&before, holder).is_none();
        let is_value = |&arm: &ExprId| matches!(self.body[arm].action, Action::Literal(_)) && parts.len() == 3;
        let kind = if parts[1..].iter().any(is_value) { Facts::IN_EXPRESSION } else { Facts::CASED };
        mark(&mut yes, |holder, null| null.facts |= if is_new(holder, null) { kind } else { Facts::empty() });
        mark(&mut no, |holder, null| {
            null.facts |=
                if parts.len() == 3 && null.is_sure() && is_new(holder, null) { kind } else { Facts::empty() };
        });
        let values = [self.steps(&parts[1..2], &mut yes), self.steps(&parts[2..], &mut no)];
        let value = match (&yes, &no) {
            (None, _) => values[1],
            (_, None) => values[0],
            _ => Null::join(values[0], values[1]),
        };
        // A `null` that both sides keep is none the less likely for the test.
        let is_kept = |&(holder, null): &(Holder, Null)| {
            [&yes, &no].iter().all(|side| {
                get(side, holder).is_some_and(|it| (it.origin, it.is_sure()) == (null.origin, null.is_sure()))
            })
        };
        let kept: Vec<_> = before.into_iter().flatten().filter(is_kept).collect();
        let leaves = !kept.is_empty() && parts[1..].iter().any(|&arm| self.may_leave(arm));
        *state = join(yes, no);
        for (holder, null) in kept.into_iter().filter(|_| !leaves) {
            let Some(after) = get(state, holder) else { continue };
            let facts = null.facts | (after.facts & (Facts::HANDED_ON | Facts::LOOPED));
            set(state, holder, Some(Null { facts, has_called: null.has_called || after.has_called, ..null }));
        }
        value
    }

    fn may_leave(&self, code: ExprId) -> bool {
        let leaves =
            |action| matches!(action, Action::Return | Action::Leave(_) | Action::Throw(_) | Action::EndProgram);
        self.body.within(code).any(|it| leaves(it.1.action))
    }

    /// A condition whose value is kept or passed. Whatever tests that later may stand for a test of its subjects.
    fn flag(&mut self, id: ExprId, state: &mut State) {
        let is_leaf =
            matches!(self.body[id].action, Action::Same | Action::Equal) && Self::null_test(self.body, id).is_none();
        if is_leaf {
            self.apply(id, state);
            return;
        }
        let (yes, no) = self.split(id, state.clone());
        state.iter_mut().for_each(|nulls| nulls.retain(|it| get(&yes, it.0).is_some() && get(&no, it.0).is_some()));
    }

    fn repeat(&mut self, id: ExprId, state: &mut State) -> Option<Null> {
        let (body, parts) = (self.body, self.body.arguments(id));
        let written = LazyCell::new(|| written_in(body, id));
        let doubt = |holder: Holder, null: &mut Null| {
            null.facts |= if written.contains(&holder) { Facts::LOOPED | Facts::CHOSEN } else { Facts::empty() };
        };
        let (mut inside, done) = if let Action::Each(local) = self.body[id].action {
            let null = self.eval(parts[0], state);
            self.fail(id, parts[0], null, (Vec::new(), id), state);
            set(state, Holder::Local(local), None);
            mark(state, doubt);
            (state.clone(), state.take())
        } else {
            mark(state, doubt);
            self.split(parts[0], state.take())
        };
        self.steps(&parts[1..], &mut inside);
        *state = done;
        mark(state, doubt);
        None
    }

    fn attempt(&mut self, parts: &[ExprId], state: &mut State) -> Option<Null> {
        let body = self.body;
        let written = LazyCell::new(|| written_in(body, parts[0]));
        let mut thrown = state.clone();
        mark(&mut thrown, |holder, null| {
            null.facts |= if written.contains(&holder) { Facts::INTERRUPTED | Facts::CHOSEN } else { Facts::empty() };
        });
        // Whatever throws is a call.
        mark(&mut thrown, |_, null| null.has_called = true);
        self.steps(&parts[..1], state);
        for &clause in &parts[1..] {
            if body[clause].action == Action::Catch {
                let mut caught = thrown.clone();
                self.steps(&body.arguments(clause)[..1], &mut caught);
                *state = join(state.take(), caught);
            } else if state.is_some() {
                self.steps(body.arguments(clause), state);
            } else {
                self.steps(body.arguments(clause), &mut Some(Vec::new()));
            }
        }
        None
    }

    fn fail(
        &mut self,
        at: ExprId,
        operand: ExprId,
        null: Option<Null>,
        (through, last): (Vec<MethodId>, ExprId),
        state: &mut State,
    ) {
        let (Some(mut null), holder) = (null, holder_of(self.body, operand)) else { return };
        null.facts.set(Facts::IN_FIELD, matches!(holder, Some(Holder::Field(_))));
        self.uses.push(Use { at, null, holder, through, last });
        holder.into_iter().for_each(|holder| set(state, holder, None));
    }

    /// The actions whose arguments are all evaluated first.
    fn apply(&mut self, id: ExprId, state: &mut State) -> Option<Null> {
        let (body, parts) = (self.body, self.body.arguments(id));
        let action = body[id].action;
        let mut nulls = smallvec::SmallVec::<[_; 4]>::new();
        for &part in parts {
            match body[part].action {
                Action::Receiver => nulls.push(None),
                Action::Local(local) => nulls.push(get(state, Holder::Local(local))),
                _ => nulls.push(self.eval(part, state)),
            }
        }
        state.as_ref()?;
        let used = match action {
            _ if nulls.iter().all(Option::is_none) => 0,
            Action::Get(name, _) | Action::Set(name, _) | Action::Send(name, _) => {
                usize::from(!self.model.null_has(name))
            }
            Action::LengthOf | Action::ElementOf | Action::SetElement => 1,
            // An object with operators of its own may take any right operand.
            Action::Arithmetic(numeric, Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Lt | Op::Le | Op::Gt | Op::Ge) => {
                1 + usize::from(numeric != Numeric::Number)
            }
            _ => 0,
        };
        (0..used).for_each(|place| self.fail(id, parts[place], nulls[place], (Vec::new(), id), state));
        let last = nulls.last().copied().flatten();
        match action {
            Action::SetLocal(_) | Action::Set(..) => {
                let stored = last.map(|null| Null { failed_tests: 0, has_called: false, ..null });
                holder_of(self.body, id).into_iter().for_each(|holder| set(state, holder, stored));
                return last;
            }
            Action::Get(..) if let Some(holder) = holder_of(self.body, id) => return get(state, holder),
            Action::Leave(label) => self.leaves.push((label, state.take(), last)),
            Action::Return | Action::Throw(_) | Action::Rethrow | Action::EndProgram => *state = None,
            Action::Call(_)
            | Action::Send(..)
            | Action::SendNext(_)
            | Action::New(..)
            | Action::Foreign
            | Action::Get(..) => {
                self.pass(id, &nulls, state);
                if parts.iter().any(|&part| body[body.peel(part)].action == Action::Receiver) {
                    state.iter_mut().for_each(|nulls| nulls.retain(|it| matches!(it.0, Holder::Local(_))));
                }
                let gives_null = body.is_on_receiver(id) && self.gives_null.is_some_and(|gives_null| gives_null(id));
                return gives_null.then(|| Null::new(Some(id), Facts::INHERITED | Facts::CHOSEN));
            }
            _ => {}
        }
        None
    }

    /// Follows the `null` arguments of a call, and the defaults that it leaves, into a callee that is known.
    fn pass(&mut self, call: ExprId, nulls: &[Option<Null>], state: &mut State) {
        let (model, body, parts) = (self.model, self.body, self.body.arguments(call));
        let is_certain = |&callee: &MethodId| {
            let dispatches = matches!(body[call].action, Action::Send(..)) && !body.is_on_receiver(call);
            model.is_input(&model[callee].origin)
                && !model[callee].is(Traits::LAZY)
                && (!dispatches || model.sole_target(callee).is_some())
        };
        let may_default = self.gives_null.is_some() && model[self.method].is(Traits::LATE_BOUND | Traits::ENTRY);
        let has_null = nulls.iter().any(Option::is_some);
        let is_worth = self.depth < MAX_DEPTH && (may_default || has_null);
        if let Some(callee) = is_worth.then(|| model.declared_callee(self.method, call)).flatten().filter(is_certain)
            && (has_null || model.signature(callee).parameters.iter().any(|parameter| parameter.default.is_some()))
            && let (arguments, Ok(binding)) = model.bind(body, call, callee)
        {
            let nulls = &nulls[nulls.len() - arguments.len()..];
            for (place, parameter) in model.signature(callee).parameters.iter().enumerate() {
                let is_null = |default: ExprId| model.body(callee)[default].action == Action::Literal(Literal::Null);
                let (operand, null) = match binding.given[place] {
                    Some(position) => (arguments[position], nulls[position]),
                    None if may_default && !binding.is_spread && parameter.default.is_some_and(is_null) => {
                        (call, Some(Null::new(Some(call), Facts::CONSTANT | Facts::DEFAULT)))
                    }
                    None => continue,
                };
                let Some(mut null) = null else { continue };
                let inner = self.knowledge.given_nulls.get((callee, place, self.depth), || {
                    let start = vec![(Holder::Local(LocalId(place as u32)), Null::new(None, Facts::empty()))];
                    let uses = Flow::run(self.knowledge, callee, start, None, self.depth + 1);
                    uses.into_iter().min_by_key(|it| it.null.doubts())
                });
                if let Some(inner) = inner {
                    null.facts |= Facts::PASSED | (inner.null.facts & DOUBTS);
                    null.facts |= if inner.null.is_sure() { Facts::empty() } else { Facts::HEDGED };
                    self.fail(call, operand, Some(null), ([vec![callee], inner.through].concat(), inner.last), state);
                }
            }
        }
        mark(state, |holder, null| {
            let is_handed = parts.iter().any(|&part| holder_of(self.body, part) == Some(holder));
            null.facts |= if is_handed { Facts::HANDED_ON } else { Facts::empty() }
        });
    }
}
