//! Dispatch, arguments, and calls that are not followed.

use polystat_eo::{Symbol, names};
use polystat_model::{Action, Binding, ClassId, ExprId, Literal, Member, MethodId, Passing, Traits, Type};

use super::store::Slot;
use super::summary::Entry;
use super::values::Object;
use super::{BRIEF_STEPS, Escape, FIRM_STEPS, Frame, Heap, Jump, Locals, Machine, Path, Reentry, SOFT_STEPS, State};
use crate::term::{Node, Sort, Source, Term};

/// Calls of methods other than models that are followed one inside another.
const MAX_DEPTH: usize = 6;
/// The same with models and the methods of the focus.
const MAX_FOCUSED_DEPTH: usize = 64;
/// How often a method may be running at once.
const MAX_RECURSION: usize = 2;
/// The same while all its arguments are constants.
const MAX_CONSTANT_RECURSION: usize = 12;
/// Expressions evaluated for a constant before only constructors are still followed. Only literals come of it.
const CONSTANT_STEPS: u32 = 200;
/// Callees of up to this many expressions are followed past the soft budget.
const SMALL: usize = 40;
/// Callees of more than this are followed only if the question is about them.
const LARGE: usize = 600;

impl<'m> Machine<'m> {
    /// Runs a body in a new frame. Exceptions on their way out get the caller's locals back.
    pub(super) fn enter(&mut self, frame: Frame<'m>, mut locals: Locals, state: &mut State) -> Term {
        let Some(root) = frame.body.root else { return self.unknown(Type::Any) };
        locals.resize(frame.body.local_count as usize, Term::UNSET);
        let outer = std::mem::replace(&mut state.locals, locals);
        let mark = self.run.exits.len();
        self.run.frames.push(frame);
        for (index, parameter) in self.model.signature(frame.method).parameters.iter().enumerate() {
            if let (Some(&Term::UNSET), Some(default)) = (state.locals.get(index), parameter.default) {
                let value = self.eval(default, state);
                state.locals.get_mut(index).into_iter().for_each(|local| *local = value);
            }
        }
        let value = self.block(Jump::Return, root, state);
        self.run.frames.pop();
        for exit in &mut self.run.exits[mark..] {
            exit.state.locals = Locals::from_slice(&outer);
        }
        state.locals = outer;
        value
    }

    /// Calls code that is not followed: it may change its operands, and its result is unknown.
    pub(super) fn opaque(&mut self, callee: Option<MethodId>, values: &[Term], state: &mut State) -> Term {
        let has_code = callee.is_some_and(|callee| self.model.body(callee).root.is_some());
        let is_known = |value: Term| self.info(value).is_none_or(|_| self.terms.sources(value) != Source::UNKNOWN);
        let is_blind = !values.first().is_some_and(|&first| is_known(first));
        // A method of an absent base gets the receiver, and is about what follows it.
        let subject =
            values.iter().position(|&value| is_known(value) && (callee.is_some() || value != self.frame().receiver));
        for (position, &value) in values.iter().enumerate() {
            // A comparison handed to an unknown callee is most often a precondition that it enforces.
            if callee.is_none()
                && Some(position) == subject
                && self.terms.sort(value) == Sort::Truth
                && value != Term::FALSE
            {
                self.assume(value, state);
            }
            self.run.summary.escapes.push(Escape {
                when: state.path,
                value,
                is_subject: Some(position) == subject || has_code,
                is_forwarded: false,
            });
        }
        self.run.blind_effects += u32::from(is_blind);
        self.run.summary.unfollowed += u32::from(self.run.open_throws == 0);
        self.risk_mishap(state);
        let is_input = |class: ClassId| self.model.is_input(&self.model[class].origin);
        if self.run.plan.rehearses && callee.is_none_or(|callee| !self.model.is_input(&self.model[callee].origin)) {
            let others = Vec::from_iter(values.iter().copied().filter(|&it| !self.class_of(it).is_some_and(is_input)));
            self.havoc(&others, &mut state.heap);
        } else {
            self.havoc(values, &mut state.heap);
            self.forget_remote(has_code, &mut state.heap);
        }
        self.unknown(callee.map_or(Type::Any, |callee| self.model.signature(callee).gives))
    }

    pub(super) fn call(&mut self, id: ExprId, action: Action, values: &[Term], state: &mut State) -> Term {
        let model = self.model;
        match action {
            Action::Call(constant) if model[constant].is(Traits::CONSTANT) => self.constant(constant),
            Action::Call(callee) => self.invoke(id, callee, values, false, state),
            Action::New(class, constructor) => {
                let object = self.blank(Some(class));
                let values: Vec<Term> = std::iter::once(object).chain(values.iter().copied()).collect();
                let blind_effects = self.run.blind_effects;
                match constructor {
                    Some(constructor) => self.invoke(id, constructor, &values, false, state),
                    None => self.opaque(None, &values, state),
                };
                // What the constructor of an inner class could not place may be its outer object.
                let frame = self.frame();
                if self.run.blind_effects > blind_effects
                    && model[class].outer.is_some()
                    && model[class].outer == model[frame.method].class
                {
                    self.havoc(&[frame.receiver], &mut state.heap);
                }
                object
            }
            Action::RespondsTo(name) => {
                Term::of(self.class_of(values[0]).and_then(|class| model.method_of(class, name)).is_some())
            }
            Action::SendNext(name) => {
                let classes = self.class_of(values[0]).zip(model[self.frame().method].class);
                match classes.and_then(|(class, after)| model.lookup_after(class, after, name)?.method()) {
                    Some(callee) => self.invoke(id, callee, values, false, state),
                    None => self.opaque(None, values, state),
                }
            }
            Action::Send(name, declared) => {
                self.dereference(id, values[0], state);
                self.send(id, name, declared, values, 2, state)
            }
            _ => self.opaque(None, values, state),
        }
    }

    fn send(
        &mut self,
        id: ExprId,
        name: Symbol,
        declared: Option<MethodId>,
        values: &[Term],
        forks: u32,
        state: &mut State,
    ) -> Term {
        let (model, object) = (self.model, values[0]);
        if state.path == Term::FALSE {
            return Term::UNSET;
        }
        if let Some(own) = self.own_body(object, name) {
            self.run.has_inlined = true;
            return self.invoke(id, own, values, true, state);
        }
        let sole = declared.and_then(|declared| model.sole_target(declared));
        if let (Node::Ite(condition, yes, no), None, 1..) = (self.terms.node(object), sole, forks)
            && [yes, no].iter().any(|&arm| self.class_of(arm).is_some())
        {
            let on = |arm: Term| {
                let values: Vec<Term> = std::iter::once(arm).chain(values[1..].iter().copied()).collect();
                move |machine: &mut Self, state: &mut State| machine.send(id, name, declared, &values, forks - 1, state)
            };
            return self.branch(condition, state, on(yes), on(no));
        }
        let Some(class) = self.class_of(object) else {
            self.learn_class(object, declared.and_then(|declared| model[declared].class));
            return match sole {
                Some(callee) => self.invoke(id, callee, values, false, state),
                None => {
                    let answer = self.unresolved(name, declared, values, state);
                    self.note_answer(object, answer);
                    answer
                }
            };
        };
        // A library's class is built on what a subclass gives its abstract methods, even where it stands for itself.
        let is_left_open = || model.method_of(class, name).is_none_or(|callee| model[callee].is(Traits::ABSTRACT));
        let own_class = self
            .info(object)
            .and_then(|info| info.exact)
            .filter(|&own| own != class && !model.is_input(&model[class].origin) && is_left_open());
        let class = own_class.unwrap_or(class);
        let runs_contract =
            |callee: MethodId| model[callee].is(Traits::CONTRACT) && !model.is_input(&model[class].origin);
        match self.lookup(class, name) {
            Some(Member::Method(callee)) if !model[callee].is(Traits::ABSTRACT) || runs_contract(callee) => {
                self.invoke(id, callee, values, false, state)
            }
            _ if let Some(fallback) = model.hook(class, Traits::FALLBACK).filter(|_| model.lacks(class, name)) => {
                self.fall_back(id, fallback, object, name, state);
                self.opaque(None, values, state)
            }
            _ => {
                self.run.summary.delegated.extend((object == self.receiver).then_some(state.path));
                self.unresolved(name, declared, values, state)
            }
        }
    }

    /// A walk up a long line of ancestors takes several times as long as this.
    pub(super) fn lookup(&mut self, class: ClassId, name: Symbol) -> Option<Member> {
        *self.members.entry((class, name)).or_insert_with(|| self.model.lookup(class, name))
    }

    pub(super) fn note_answer(&mut self, object: Term, answer: Term) {
        let is_argument = self.info(object).is_some_and(|info| matches!(info.path, Path::Parameter(..)));
        self.run
            .summary
            .answers
            .extend((is_argument && self.terms.sources(answer) == Source::UNKNOWN).then_some(answer));
    }

    fn unresolved(&mut self, name: Symbol, declared: Option<MethodId>, values: &[Term], state: &mut State) -> Term {
        self.run.summary.lost_focus |= self.run.focus_names.contains(&name);
        let known = self.run.summary.escapes.len();
        let value = self.opaque(declared, values, state);
        let is_forwarded = self.run.frames.iter().any(|frame| frame.name == name);
        self.run.summary.escapes[known..].iter_mut().for_each(|escape| escape.is_forwarded = is_forwarded);
        value
    }

    /// The body that takes the place of a self-call when the plan inlines this method's class.
    fn own_body(&self, object: Term, name: Symbol) -> Option<MethodId> {
        let frame = self.frame();
        let base = self.run.plan.inlined_base.filter(|&base| self.model[frame.method].class == Some(base))?;
        let own = self.model.method_of(base, name).filter(|_| object == self.receiver && !frame.inlined)?;
        (!self.model.is_stub(own)).then_some(own)
    }

    pub(super) fn fall_back(
        &mut self,
        id: ExprId,
        fallback: MethodId,
        object: Term,
        name: Symbol,
        state: &mut State,
    ) -> Term {
        let name = self.literal(Literal::Text(Symbol::new(&names::display(name.as_str()))));
        self.invoke(id, fallback, &[object, name], false, state)
    }

    /// `truth` and `length-of`, which ask the object itself if its class has a say.
    pub(super) fn measure(&mut self, id: ExprId, action: Action, value: Term, state: &mut State) -> Term {
        let roles: &[Traits] =
            if action == Action::Truth { &[Traits::AS_TRUTH, Traits::AS_LENGTH] } else { &[Traits::AS_LENGTH] };
        // A model that asks for its own receiver's length means the stored one.
        let frame = self.frame();
        let is_stored = value == frame.receiver && self.model.is_model(&self.model[frame.method].origin);
        let hook = self
            .class_of(value)
            .filter(|_| !is_stored)
            .and_then(|class| roles.iter().find_map(|&role| self.model.hook(class, role)));
        let answer = hook.map(|hook| self.invoke(id, hook, &[value], false, state));
        if action == Action::Truth {
            self.record_test(id, &[value]);
            self.run.summary.compared.push(value);
            return self.truth(answer.unwrap_or(value), state);
        }
        answer.unwrap_or_else(|| {
            self.dereference(id, value, state);
            self.read(value, Slot::Length, &state.heap)
        })
    }

    /// The code to run for a call. Where a class and its model are both there, an object other than
    /// the receiver is kept by the model alone, because the two keep different state.
    fn implementation(&self, callee: MethodId, receiver: Term) -> Option<MethodId> {
        let model = self.model;
        if receiver == self.receiver || self.run.plan.focus.contains(&callee) {
            return Some(callee);
        }
        // What a library only refuses is for another version or a subclass to do, and ends no path of the user's.
        if model.is_library(&model[callee].origin) && model.stand_in(callee).is_none() && model.only_throws(callee) {
            return None;
        }
        let is_stateful = model[callee].is(Traits::RECEIVER) && !model[callee].is(Traits::CONSTRUCTOR);
        let is_bypassed = is_stateful && model[callee].class.is_some_and(|class| model.is_modelled(class));
        model.stand_in(callee).or((!is_bypassed).then_some(callee))
    }

    fn is_too_recursive(&self, callee: MethodId, arguments: &[Term]) -> bool {
        let running = self.run.frames.iter().filter(|frame| frame.method == callee).count();
        running >= MAX_RECURSION && (running >= MAX_CONSTANT_RECURSION || !self.are_constant(arguments))
    }

    fn are_constant(&self, arguments: &[Term]) -> bool {
        !arguments.is_empty() && arguments.iter().all(|&argument| self.terms.constant(argument).is_some())
    }

    /// Whether a callee that is handed these values could tell the run anything.
    fn is_informative(&self, values: &[Term], heap: &Heap) -> bool {
        let has_input = |&value: &Term| self.terms.sources(value).contains(Source::INPUT);
        if self.run.plan.follows_arguments {
            let holds_input = |&value: &Term| {
                heap.of(value).iter().any(|entry| has_input(&entry.value))
                    || self.object(value).is_some_and(|made| made.holds.iter().any(has_input))
            };
            return values.iter().any(|value| has_input(value) || holds_input(value));
        }
        values.is_empty() || values.iter().any(|&value| self.terms.sources(value) != Source::UNKNOWN)
    }

    /// Whether what a method of the focus does here may be evidence, as far as the plan asks for that.
    fn may_give_evidence(&mut self, callee: MethodId, is_understood: bool, state: &State) -> bool {
        let (plan, steps) = (&self.run.plan, self.run.steps);
        let needs_evidence = plan.needs_evidence || (plan.needs_evidence_once_it_returns && self.run.has_returned);
        let is_trusted = plan.trusts_quiet_paths && self.run.summary.unfollowed == 0;
        let is_curious = plan.is_curious && steps < if plan.needs_evidence { BRIEF_STEPS } else { FIRM_STEPS };
        if !needs_evidence || is_trusted || is_curious {
            return true;
        }
        let seeks_round = plan.stops_at_reentry && plan.needs_evidence_once_it_returns && !plan.trusts_quiet_paths;
        let may_give = is_understood
            && !self.run.fruitless.contains(&callee)
            && !(seeks_round && self.is_hurried() && self.has_lost_track(state));
        self.run.summary.grew_weary |= self.run.plan.is_curious && !may_give;
        may_give
    }

    fn is_affordable(&mut self, callee: MethodId, values: &[Term], state: &State) -> bool {
        let is_understood = self.terms.seems_understood(state.path);
        let (model, frames) = (self.model, &self.run.frames);
        if self.run.plan.focus.contains(&callee) && frames.iter().all(|frame| frame.method != callee) {
            return frames.len() < MAX_FOCUSED_DEPTH.max(self.run.plan.focus.len() + MAX_DEPTH)
                && self.may_give_evidence(callee, is_understood, state);
        }
        let (depth, size) = (self.frame().depth, model.body(callee).size());
        let largest = match self.run.steps {
            _ if self.run.open_throws > 0 => 0,
            CONSTANT_STEPS.. if self.nested_runs > 0 && !model[callee].is(Traits::CONSTRUCTOR) => 0,
            ..FIRM_STEPS if self.run.plan.rehearses && depth < 2 * MAX_DEPTH => LARGE,
            // Other callees only bear on whether the way to a place under watch is open, and large ones seldom tell.
            ..SOFT_STEPS if self.run.plan.watch.is_some() && depth < MAX_DEPTH => SMALL,
            _ if !is_understood && self.is_hurried() => 0,
            ..SOFT_STEPS if depth < MAX_DEPTH && size <= SMALL => SMALL,
            ..SOFT_STEPS if depth < MAX_DEPTH && is_understood && self.is_informative(values, &state.heap) => LARGE,
            ..FIRM_STEPS if depth < 3 * MAX_DEPTH => SMALL,
            _ => 0,
        };
        size <= largest
    }

    fn invoke(&mut self, id: ExprId, declared: MethodId, values: &[Term], inlined: bool, state: &mut State) -> Term {
        let model = self.model;
        let skipped = usize::from(model[declared].is(Traits::RECEIVER));
        let receiver = if skipped == 1 { values.first().copied() } else { Some(Term::NULL) };
        let callee = receiver.and_then(|receiver| self.implementation(declared, receiver));
        let bound = callee.and_then(|callee| self.bind(id, callee, &values[skipped..]));
        let (Some(receiver), Some(callee), Some(arguments)) = (receiver, callee, bound) else {
            // A call that does not bind may end the run.
            self.run.summary.skipped.extend(callee.map(|_| state.path));
            return self.unresolved(model[declared].name, Some(declared), values, state);
        };
        if model[callee].is(Traits::LAZY) && self.run.consumed != Some((self.run.frames.len(), id)) {
            self.havoc(values, &mut state.heap);
            return self.closure(values.to_vec());
        }
        let first = self.run.frames[0];
        let stops = self.run.plan.stops_at_reentry
            && !inlined
            && first.method == callee
            && (first.receiver == receiver || model.is_unbound(callee));
        if stops || self.is_too_recursive(callee, &arguments) {
            let returns = self.unknown(Type::Bool);
            if stops {
                let (when, site, heap) = (state.path, self.here(id), state.heap.clone());
                let (is_quiet, follows_check) = (self.is_quiet(&heap), !self.run.summary.skipped.is_empty());
                self.run.summary.reentries.push(Reentry {
                    when,
                    site,
                    arguments: arguments.to_vec(),
                    heap,
                    returns,
                    follows_check,
                    is_quiet,
                });
            }
            // Other calls that are not followed are taken to return, but this one may well not.
            self.run.summary.unfollowed += 1;
            self.run.unfinished += u32::from(receiver == self.receiver || stops);
            let returns = self.terms.is_nonzero(returns);
            state.path = self.terms.and(state.path, returns);
            self.havoc(values, &mut state.heap);
            return self.unknown(model.signature(callee).gives);
        }
        if model.body(callee).root.is_none() || !self.is_affordable(callee, values, state) {
            let may_end_run = self.run.open_throws == 0 && model.may_fail(callee, MAX_DEPTH as u32);
            self.run.summary.skipped.extend(may_end_run.then_some(state.path));
            return self.unresolved(model[callee].name, Some(callee), values, state);
        }
        if !model.is_input(&model[callee].origin) || callee != declared {
            self.run.summary.used.extend(values);
            if self.class_of(receiver).is_some() && !model[callee].is(Traits::CONSTRUCTOR) {
                self.run.summary.kept.extend(values);
            }
        }
        let site = self.here(id);
        let frame = self.new_frame(callee, receiver, Some(site), inlined);
        if self.run.plan.records {
            self.run.focused_calls += u32::from(self.run.plan.focus.contains(&callee));
            self.run.summary.record.entries.push(Entry {
                site,
                when: state.path,
                callee,
                arguments: arguments.to_vec(),
            });
        }
        let (before, mark) = (state.path, self.mark());
        let is_long = self.run.steps > SOFT_STEPS && self.terms.seems_understood(before);
        if self.run.frames.len() == 1 {
            self.run.entered = Some(before);
        }
        // A callee that is followed for the question's sake is followed in full, even from the operand of a throw.
        let open_throws = std::mem::take(&mut self.run.open_throws);
        let value = self.enter(frame, arguments, state);
        self.run.open_throws = open_throws;
        if is_long && self.run.plan.focus.contains(&callee) && !self.has_evidence_since(mark) {
            self.run.fruitless.push(callee);
        }
        self.take_as_returning(before, mark, state);
        if model[callee].is(Traits::LAZY) { self.unknown(Type::Any) } else { value }
    }

    fn is_quiet(&self, heap: &Heap) -> bool {
        let is_new = |object| self.object(object).is_some_and(|made| made.constant.is_none());
        self.run.summary.unfollowed == 0 && heap.entries().iter().all(|entry| is_new(entry.object))
    }

    /// Matches arguments with parameters; `None` if they do not fit. One left out stays unset.
    fn bind(&mut self, id: ExprId, callee: MethodId, values: &[Term]) -> Option<Locals> {
        let (body, parameters) = (self.frame().body, &self.model.signature(callee).parameters);
        let is_plain = |&argument: &ExprId| !matches!(body[argument].action, Action::Keyword(_) | Action::Spread);
        if parameters.len() == values.len()
            && parameters.iter().all(|parameter| parameter.passing == Passing::Positional)
            && body.arguments(id).iter().all(is_plain)
            && !values.contains(&Term::UNSET)
        {
            return Some(Locals::from_slice(values));
        }
        // The arguments that were written out are the last of the values.
        let written = body.arguments(id).iter().rev().map(|&argument| Some(body[argument].action));
        let mut forms: Vec<Option<Action>> = written.chain(std::iter::repeat(None)).take(values.len()).collect();
        forms.reverse();
        let Binding { given, rest, is_spread: spread } = self.model.signature(callee).bind(forms).ok()?;
        let mut bound: Locals = given.iter().map(|place| place.map_or(Term::UNSET, |it| values[it])).collect();
        let rest: Vec<Term> = rest.iter().map(|&place| values[place]).collect();
        for (parameter, value) in parameters.iter().zip(&mut bound).filter(|(_, value)| **value == Term::UNSET) {
            *value = match parameter.passing {
                Passing::Rest if !spread => {
                    let length = Some(self.terms.int(rest.len() as i128));
                    self.make_object(Object { length, holds: rest.clone(), ..Object::default() })
                }
                _ if spread || parameter.passing == Passing::RestKeywords => self.unknown(parameter.declared),
                _ => parameter.default.map(|_| Term::UNSET)?,
            };
        }
        Some(bound)
    }
}
