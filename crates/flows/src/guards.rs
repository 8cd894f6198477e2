//! Conditions: which of their sides can run, and what each side knows of the text that was tested.

use polystat_model::{Action, ExprId, Literal, Type};

use crate::machine::{Machine, holds_text};
use crate::matcher::Role;
use crate::state::{Location, State, core};
use crate::value::{Mark, Part, Value};

/// Locals, each a copy of the next, that a test is taken to be about too.
const MAX_COPIES: usize = 3;

impl Machine<'_, '_> {
    /// The states in which a condition holds, and in which it does not.
    pub fn test(&mut self, id: ExprId, state: State) -> (State, State) {
        let (_, yes, no) = self.weigh(id, state);
        (yes, no)
    }

    /// The same, with the value of the expression.
    pub fn weigh(&mut self, id: ExprId, mut state: State) -> (Value, State, State) {
        let (body, parts) = (self.body, self.body.arguments(id));
        if !state.is_reached() {
            return Default::default();
        }
        if let Some(site) = self.engine.sites.of(self.method, self.class, id) {
            let (value, when_true) = self.call(id, &site, &mut state);
            return split(value, when_true.unwrap_or_else(|| state.clone()), state);
        }
        let (yes, no) = match body[id].action {
            Action::Truth => self.test(parts[0], state),
            Action::Not => {
                let (yes, no) = self.test(parts[0], state);
                (no, yes)
            }
            Action::And => {
                let (first, mut no) = self.test(parts[0], state);
                let (yes, second) = self.test(parts[1], first);
                no.join(second);
                (yes, no)
            }
            Action::Or => {
                let (mut yes, first) = self.test(parts[0], state);
                let (second, no) = self.test(parts[1], first);
                yes.join(second);
                (yes, no)
            }
            Action::Seq if let [steps @ .., last] = parts => {
                self.eval_all(steps, &mut state);
                return self.weigh(*last, state);
            }
            Action::Equal | Action::Same => {
                let values = self.eval_all(parts, &mut state);
                let mut yes = state.clone();
                self.compare([parts[0], parts[1]], [&values[0], &values[1]], &mut yes);
                let are_equal = match (values[0].constant, values[1].constant) {
                    (Some(Literal::Text(a)), Some(Literal::Text(b))) => Some(a == b),
                    (Some(Literal::Int(a)), Some(Literal::Int(b))) => Some(a == b),
                    (Some(Literal::Bool(a)), Some(Literal::Bool(b))) => Some(a == b),
                    _ => None,
                };
                return split(Value { constant: are_equal.map(Literal::Bool), ..Value::default() }, yes, state);
            }
            Action::IsA(wanted) => {
                self.eval(parts[0], &mut state);
                let mut yes = state.clone();
                if !holds_text(wanted) && wanted != Type::Any {
                    self.vouch(parts[0], !0, &mut yes);
                }
                (yes, state)
            }
            _ => {
                let value = self.eval(id, &mut state);
                return split(value, state.clone(), state);
            }
        };
        (Value::default(), yes, no)
    }

    /// Each of two values that are equal is known, unless the other comes from outside too.
    pub fn compare(&mut self, exprs: [ExprId; 2], values: [&Value; 2], state: &mut State) {
        for (own, other) in [(0, 1), (1, 0)] {
            let is_given = !values[other].is_clean() && !values[own].any(&Mark::is_source);
            if !values[other].any(&Mark::is_source) && !is_given {
                self.vouch(exprs[own], !0, state);
            }
        }
    }

    /// For a source that is given only literals, a key that is the same wherever the method reads it again.
    pub fn spelling(&self, id: ExprId) -> Option<Part> {
        let site = self.engine.sites.of(self.method, self.class, id)?;
        let callee = site.callees.iter().find(|callee| self.has(callee, Role::Source))?;
        let literal = |&(_, argument): &(_, ExprId)| match self.body[argument].action {
            Action::Literal(literal) => Some(format!("{literal:?}")),
            _ => None,
        };
        let literals: String = site.arguments.iter().map(literal).collect::<Option<_>>()?;
        Some(Part::Key(format!("{} {literals}", callee.names.first()?).as_str().into()))
    }

    /// Makes what an expression names safe for some kinds of sink.
    pub fn vouch(&mut self, mut id: ExprId, kinds: u64, state: &mut State) {
        let body = self.body;
        for _ in 0..MAX_COPIES {
            id = core(body, id);
            if let Some(location) = self.location(id) {
                state.update(&location, |value| *value = std::mem::take(value).without(kinds));
            }
            if let Some(key) = self.spelling(id) {
                let tests = Location { variable: state.0.len().saturating_sub(1), path: vec![key] };
                state.update(&tests, |value| *value = std::mem::take(value).without(kinds));
            }
            id = match body[id].action {
                // A front end keeps the subject of a `switch` in a local of its own.
                Action::Local(local) if body.local_name(local).is_none() && body.source(id) != id => {
                    let write = body.iter().find(|(_, expr)| expr.action == Action::SetLocal(local));
                    write.map_or(id, |(write, _)| body.arguments(write)[0])
                }
                _ => match self.engine.sites.of(self.method, self.class, id) {
                    Some(site) if site.callees.iter().all(|it| self.has(it, Role::Forms)) => {
                        match (site.object, &site.arguments[..]) {
                            (Some(only), []) | (None, &[(_, only)]) => only,
                            _ => return,
                        }
                    }
                    _ => return,
                },
            };
        }
    }
}

fn split(value: Value, yes: State, no: State) -> (Value, State, State) {
    let truth = match value.constant {
        Some(Literal::Bool(truth)) => Some(truth),
        Some(Literal::Int(number)) => Some(number != 0),
        Some(Literal::Text(text)) => Some(text != ""),
        Some(Literal::Null) => Some(false),
        _ => None,
    };
    match truth {
        Some(true) => (value, yes, State::default()),
        Some(false) => (value, State::default(), no),
        None => (value, yes, no),
    }
}
