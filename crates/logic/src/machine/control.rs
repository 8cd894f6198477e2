//! Branches, jumps and exceptions.

use polystat_model::{Action, ExprId, Failure, Type};

use super::{Exit, Fault, Jump, Machine, Path, Reentry, State};
use crate::term::{Source, Term};

/// How far back along a path a condition is looked for before it is taken to be open.
const RECALLED_LINKS: usize = 24;

/// How much a run has recorded so far.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    exits: usize,
    faults: usize,
    reentries: usize,
    unfinished: u32,
}

impl Machine<'_> {
    /// Splits off the part of `state` in which a condition holds, if there is any.
    pub(super) fn split(&mut self, condition: Term, state: &mut State) -> Option<State> {
        let (path, opposite) = (state.path, self.terms.not(condition));
        let (taken, left) = match self.terms.recall(path, condition, opposite, RECALLED_LINKS) {
            Some(true) => (path, Term::FALSE),
            Some(false) => (Term::FALSE, path),
            None => (self.terms.and(path, condition), self.terms.and(path, opposite)),
        };
        state.path = left;
        (taken != Term::FALSE).then(|| state.copy_on(taken))
    }

    /// Merges another path into `state`, and gives the value that holds after both.
    pub(super) fn merge(&mut self, state: &mut State, value: Term, other: State, other_value: Term) -> Term {
        if other.path == Term::FALSE {
            return value;
        }
        if state.path == Term::FALSE {
            *state = other;
            return other_value;
        }
        let (shared, own, theirs) = self.terms.fork(state.path, other.path);
        let either = self.terms.or(theirs, own);
        state.path = self.terms.and(shared, either);
        if state.locals != other.locals {
            for (local, &their_local) in state.locals.iter_mut().zip(&other.locals) {
                *local = self.terms.ite(theirs, their_local, *local);
            }
        }
        self.merge_heaps(&mut state.heap, &other.heap, theirs);
        self.terms.ite(theirs, other_value, value)
    }

    /// Runs `yes` where the condition holds and `no` elsewhere.
    pub(super) fn branch(
        &mut self,
        condition: Term,
        state: &mut State,
        yes: impl FnOnce(&mut Self, &mut State) -> Term,
        no: impl FnOnce(&mut Self, &mut State) -> Term,
    ) -> Term {
        if condition == Term::TRUE {
            return yes(self, state);
        }
        let (before, mark) = (state.path, self.mark());
        let taken = self.split(condition, state).map(|mut taken| (yes(self, &mut taken), taken));
        if taken.as_ref().is_some_and(|(_, taken)| taken.path == Term::FALSE) {
            self.pass_unknown_check(condition, before, mark, state);
        }
        let (reached, mark) = (state.path, self.mark());
        let value = if state.path == Term::FALSE { Term::UNSET } else { no(self, state) };
        let Some((taken_value, mut taken)) = taken else { return value };
        if reached != Term::FALSE && state.path == Term::FALSE && taken.path == self.terms.and(before, condition) {
            self.pass_unknown_check(condition, before, mark, &mut taken);
        }
        self.merge(state, value, taken, taken_value)
    }

    pub(super) fn mark(&self) -> Mark {
        Mark {
            exits: self.run.exits.len(),
            faults: self.run.summary.faults.len(),
            reentries: self.run.summary.reentries.len(),
            unfinished: self.run.unfinished,
        }
    }

    /// Whether the run has since failed, or come round, on a path that is understood.
    pub(super) fn has_evidence_since(&self, mark: Mark) -> bool {
        let faults = self.run.summary.faults[mark.faults..].iter().map(|fault| fault.when);
        let reentries = self.run.summary.reentries[mark.reentries..].iter().map(|reentry| reentry.when);
        faults.chain(reentries).any(|when| self.terms.seems_understood(when))
    }

    /// Called when one side of a branch has ended. If it only threw, and the test was of unknowns alone,
    /// the check is taken to pass, as a call that is not followed is taken to return.
    fn pass_unknown_check(&mut self, condition: Term, before: Term, mark: Mark, state: &mut State) {
        let now = self.mark();
        let only_threw = now.faults > mark.faults && (now.exits, now.reentries) == (mark.exits, mark.reentries);
        if only_threw && self.terms.sources(condition) == Source::UNKNOWN && state.path != Term::FALSE {
            self.run.summary.skipped.push(before);
            let (_, _, passes) = self.terms.fork(before, state.path);
            self.record_taken(before, passes);
            state.path = before;
        }
    }

    /// Called when a callee has been run. It is taken to return unless it is known not to, as it would be had it not
    /// been followed, if whether it does has nothing to do with the arguments.
    pub(super) fn take_as_returning(&mut self, before: Term, mark: Mark, state: &mut State) {
        let now = self.mark();
        let is_open = state.path != before && self.terms.sources(state.path).contains(Source::UNKNOWN);
        if !is_open || (now.exits, now.unfinished) != (mark.exits, mark.unfinished) {
            return;
        }
        let (_, _, added) = self.terms.fork(before, state.path);
        let sources = self.terms.sources(added);
        if sources.contains(Source::UNKNOWN) && !sources.intersects(Source::INPUT | Source::SETUP) {
            let fails = self.certain.is(&mut self.terms, added, false);
            self.run.summary.skipped.push(before);
            self.record_taken(before, added);
            state.path = self.terms.and_not(before, fails);
        }
    }

    pub(super) fn condition(&mut self, id: ExprId, state: &mut State) -> Term {
        let value = self.eval(id, state);
        if state.path == Term::FALSE { Term::FALSE } else { self.truth(value, state) }
    }

    pub(super) fn conditional(&mut self, action: Action, parts: &[ExprId], state: &mut State) -> Term {
        let first = self.condition(parts[0], state);
        self.run.summary.branched.push(first);
        let second = |machine: &mut Self, state: &mut State| machine.condition(parts[1], state);
        match action {
            Action::And => self.branch(first, state, second, |_, _| Term::FALSE),
            Action::Or => self.branch(first, state, |_, _| Term::TRUE, second),
            _ => self.branch(
                first,
                state,
                |machine, state| machine.eval(parts[1], state),
                |machine, state| parts.get(2).map_or(Term::NULL, |&no| machine.eval(no, state)),
            ),
        }
    }

    pub(super) fn jump(&mut self, jump: Jump, value: Term, state: &mut State) -> Term {
        let is_plain_return =
            jump == Jump::Return && self.run.frames.len() == 1 && self.run.summary.reentries.is_empty();
        self.run.has_returned |= is_plain_return;
        let left = State { path: state.path, locals: std::mem::take(&mut state.locals), heap: state.heap.clone() };
        self.run.exits.push(Exit { jump, state: left, value });
        state.path = Term::FALSE;
        Term::UNSET
    }

    /// One reentry that stands for two with the same arguments, as when both sides of a test make the call.
    pub fn either_reentry(&mut self, first: &Reentry, second: &Reentry) -> Reentry {
        let [mut state, other] =
            [first, second].map(|reentry| State::without_locals(reentry.when, reentry.heap.clone()));
        self.merge(&mut state, Term::NULL, other, Term::NULL);
        Reentry { when: state.path, heap: state.heap, is_quiet: first.is_quiet && second.is_quiet, ..first.clone() }
    }

    /// Takes out the exits since `mark` that are wanted, in the order in which they were taken.
    fn take_exits(&mut self, mark: usize, wanted: impl Fn(Jump) -> bool) -> Vec<Exit> {
        self.run.exits.extract_if(mark.., |exit| wanted(exit.jump)).collect()
    }

    /// Runs code, and gathers the paths that leave it by `jump`.
    pub(super) fn block(&mut self, jump: Jump, code: ExprId, state: &mut State) -> Term {
        let mark = self.run.exits.len();
        let mut value = self.eval(code, state);
        // Latest first: neighbours share the longest part of their paths, which then cancels out.
        for place in (mark..self.run.exits.len()).rev() {
            if self.run.exits[place].jump == jump {
                let mut exit = self.run.exits.remove(place);
                // What has returned has no more use for its locals.
                if jump == Jump::Return {
                    exit.state.locals.clear();
                }
                value = self.merge(state, value, exit.state, exit.value);
            }
        }
        value
    }

    /// Fails where `condition` holds, and goes on elsewhere.
    pub(super) fn fail(
        &mut self,
        at: ExprId,
        failure: Failure,
        condition: Term,
        operands: Option<(Term, Term)>,
        state: &mut State,
    ) -> Term {
        let (before, mark) = (state.path, self.mark());
        if let Some(failed) = self.split(condition, state) {
            let fault = Fault {
                failure,
                when: failed.path,
                site: self.here(at),
                operands,
                deferred: self.run.deferred,
                follows_inlining: self.run.has_inlined,
            };
            self.run.summary.faults.push(fault);
            if !self.run.guards.is_empty() {
                let jump = Jump::Throw(Some(self.run.summary.faults.len() - 1));
                self.run.exits.push(Exit { jump, state: failed, value: Term::UNSET });
            }
            self.pass_unknown_check(condition, before, mark, state);
        }
        Term::NULL
    }

    fn draw(&mut self, source: Source) -> Term {
        let drawn = self.variable(Path::Nowhere, source, Type::Bool);
        self.terms.is_nonzero(drawn)
    }

    /// Lets the first call in a `try` that is not followed throw, so that the handlers are run.
    pub(super) fn risk_mishap(&mut self, state: &mut State) {
        if self.run.guards.last_mut().is_some_and(|drawn| !std::mem::replace(drawn, true)) {
            let mishap = self.draw(Source::MISHAP);
            let thrown =
                self.split(mishap, state).map(|state| Exit { jump: Jump::Throw(None), state, value: Term::UNSET });
            self.run.exits.extend(thrown);
        }
    }

    /// When a `catch` clause takes an exception.
    fn takes(&mut self, listed: &[ExprId], fault: Option<usize>) -> Term {
        let body = self.frame().body;
        let listed =
            listed.iter().filter_map(|&id| if let Action::Catches(f) = body[id].action { Some(f) } else { None });
        let Some(failure) = fault.map(|index| self.run.summary.faults[index].failure) else {
            return self.draw(Source::MISHAP);
        };
        let answers: Vec<Option<bool>> = listed.map(|listed| self.model.covers(listed, failure)).collect();
        match (answers.contains(&Some(true)), answers.contains(&None)) {
            (false, true) => self.draw(Source::UNKNOWN),
            (sure, _) => Term::of(sure),
        }
    }

    pub(super) fn attempt(&mut self, parts: &[ExprId], state: &mut State) -> Term {
        let body = self.frame().body;
        let clauses =
            |action| parts[1..].iter().filter(move |&&id| body[id].action == action).map(|&id| body.arguments(id));
        let mark = self.run.exits.len();
        let catches = clauses(Action::Catch).next().is_some();
        self.run.guards.extend(catches.then_some(false));
        let handled = self.open_handlers(parts);
        let mut value = self.eval(parts[0], state);
        self.run.handled = handled;
        if catches {
            self.run.guards.pop();
            let mut thrown = self.take_exits(mark, |jump| matches!(jump, Jump::Throw(_)));
            for clause in clauses(Action::Catch) {
                let mut caught = State::without_locals(Term::FALSE, state.heap.clone());
                for exit in thrown.iter_mut().rev() {
                    let Jump::Throw(fault) = exit.jump else { continue };
                    let takes = self.takes(&clause[1..], fault);
                    if let Some(taken) = self.split(takes, &mut exit.state) {
                        self.merge(&mut caught, Term::UNSET, taken, Term::UNSET);
                    }
                    if let Some(index) = fault {
                        self.run.summary.faults[index].when = exit.state.path;
                    }
                }
                let handled = self.eval(clause[0], &mut caught);
                value = self.merge(state, value, caught, handled);
            }
            thrown.retain(|exit| exit.state.path != Term::FALSE && !self.run.guards.is_empty());
            self.run.exits.extend(thrown);
        }
        for clause in clauses(Action::Finally) {
            for mut exit in self.take_exits(mark, |_| true) {
                self.eval(clause[0], &mut exit.state);
                self.run.exits.push(exit);
            }
            self.eval(clause[0], state);
        }
        value
    }

    /// Makes a lambda. Whoever gets it may run it, so what it can reach is no longer known.
    pub(super) fn defer(&mut self, code: ExprId, state: &mut State) -> Term {
        let frame = self.frame();
        let mut captured = Vec::new();
        for id in self.under(code) {
            match frame.body[id].action {
                Action::Receiver => captured.push(frame.receiver),
                Action::Local(local) => captured.push(state.locals[local.0 as usize]),
                _ => {}
            }
        }
        self.havoc(&captured, &mut state.heap);
        if self.run.plan.runs_deferred && self.run.frames.len() == 1 {
            let mark = self.run.exits.len();
            let outer = std::mem::replace(&mut self.run.deferred, true);
            // A lambda inside a `try` may well be run there, and is taken to be caught by it.
            self.eval(code, &mut state.copy_on(state.path));
            self.run.deferred = outer;
            for exit in self.take_exits(mark, |_| true) {
                if let Jump::Throw(Some(index)) = exit.jump {
                    self.run.summary.faults[index].when = Term::FALSE;
                }
            }
        }
        self.closure(captured)
    }
}
