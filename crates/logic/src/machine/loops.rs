//! Loops: a few turns exactly, then one turn that stands for all the rest.

use polystat_model::{Action, ExprId, LocalId, Type};

use super::store::Slot;
use super::{Heap, Machine, SOFT_STEPS, State};
use crate::term::Term;

/// Turns run exactly while it is open whether the loop goes on.
const OPEN_TURNS: u32 = 2;
/// Turns run exactly while the loop is certain to go on.
const CERTAIN_TURNS: u32 = 12;

/// Gives the condition of the turn with the given number, or of any later turn.
type Test<'t, 'm> = &'t dyn Fn(&mut Machine<'m>, Option<u32>, &mut State) -> Term;

impl<'m> Machine<'m> {
    pub(super) fn repeat(&mut self, id: ExprId, state: &mut State) -> Term {
        let parts = self.frame().body.arguments(id);
        self.turns(id, &|machine, _, state| machine.condition(parts[0], state), &parts[1..], state)
    }

    pub(super) fn each(&mut self, id: ExprId, variable: LocalId, state: &mut State) -> Term {
        let body = self.frame().body;
        let parts = body.arguments(id);
        self.run.consumed = Some((self.run.frames.len(), body.peel(parts[0])));
        let collection = self.eval(parts[0], state);
        if state.path == Term::FALSE {
            return Term::UNSET;
        }
        self.dereference(id, collection, state);
        let length = self.read(collection, Slot::Length, &state.heap);
        let test = |machine: &mut Self, turn: Option<u32>, state: &mut State| {
            let index = turn.map(|turn| machine.terms.int(turn.into())).unwrap_or_else(|| machine.unknown(Type::Any));
            state.locals[variable.0 as usize] = machine.element(collection, index, &state.heap);
            machine.terms.less(index, length)
        };
        self.turns(id, &test, &parts[1..], state)
    }

    /// What a loop's condition looks at counts as a bound, and not as a use or a test.
    fn test_turn(&mut self, test: Test<'_, 'm>, turn: Option<u32>, state: &mut State) -> Term {
        let (used, branched) = (self.run.summary.used.len(), self.run.summary.branched.len());
        let tests = self.run.summary.record.tests.len();
        let goes_on = test(self, turn, state);
        let summary = &mut self.run.summary;
        summary.used.truncate(used);
        summary.branched.truncate(branched);
        summary.record.tests.truncate(tests);
        summary.bounds.push(goes_on);
        goes_on
    }

    fn turns(&mut self, id: ExprId, test: Test<'_, 'm>, code: &[ExprId], state: &mut State) -> Term {
        let before = state.heap.clone();
        let mut finished = Vec::new();
        self.run.open_loops += 1;
        let (mut turn, mut open) = (0, 0);
        while state.path != Term::FALSE {
            let goes_on = self.test_turn(test, Some(turn), state);
            self.run
                .summary
                .record
                .first_turns
                .extend((self.run.plan.records && turn == 0).then_some((state.path, goes_on)));
            let ends = self.terms.not(goes_on);
            finished.extend(self.split(ends, state));
            let thrifty =
                self.run.steps > SOFT_STEPS || (self.is_hurried() && !self.terms.seems_understood(state.path));
            if state.path != Term::FALSE && (open == OPEN_TURNS || turn == CERTAIN_TURNS || (thrifty && turn > 0)) {
                self.remaining_turns(id, &before, test, code, state);
                break;
            }
            let entered = state.path;
            code.iter().for_each(|&part| _ = self.eval(part, state));
            open += u32::from(goes_on != Term::TRUE || state.path != entered);
            turn += 1;
        }
        self.run.open_loops -= 1;
        for ended in finished.into_iter().rev() {
            self.merge(state, Term::NULL, ended, Term::NULL);
        }
        Term::NULL
    }

    /// Forgets what the loop changes and runs one more turn. The loop is taken to end.
    fn remaining_turns(&mut self, id: ExprId, before: &Heap, test: Test<'_, 'm>, code: &[ExprId], state: &mut State) {
        let frame = self.frame();
        self.forget_changes(before, &mut state.heap);
        for inner in self.under(id) {
            match frame.body[inner].action {
                Action::SetLocal(local) => state.locals[local.0 as usize] = self.unknown(Type::Any),
                Action::Set(name, _) if frame.body.is_on_receiver(inner) => {
                    let unknown = self.unknown(Type::Any);
                    self.write(frame.receiver, Slot::Field(name), unknown, &mut state.heap);
                }
                _ => {}
            }
        }
        let goes_on = self.test_turn(test, None, state);
        let (entered, jumps) = (state.path, self.run.exits.len());
        let Some(mut inside) = self.split(goes_on, state) else { return };
        code.iter().for_each(|&part| _ = self.eval(part, &mut inside));
        let comes_round = self.terms.not(inside.path);
        self.facts.push(comes_round);
        // With no other way out, whoever enters the loop gets past it, whatever the unknowns are.
        if self.run.exits.len() == jumps && state.path != Term::FALSE && self.terms.and(entered, goes_on) == inside.path
        {
            state.path = entered;
        }
    }
}
