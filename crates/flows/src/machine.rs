//! Runs a method on abstract values. Both sides of a branch are run and joined, and a loop until nothing changes.

use polystat_eo::{Span, Symbol, names};
use polystat_eo_std::Op;
use polystat_model::{Action, Body, ClassId, ExprId, Literal, MethodId, Numeric, Type};

use crate::Place;
use crate::engine::{Engine, Hit, Summary};
use crate::state::{Location, State, core};
use crate::trail::Deed;
use crate::value::{LEADS, Mark, Part, Value};

/// The turns after which a loop is taken to have come to rest.
const MAX_TURNS: usize = 3;
/// Expressions evaluated for each one that a method has.
const STEPS_PER_EXPRESSION: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub enum Jump {
    Return,
    Leave(Symbol),
}

pub struct Machine<'e, 'a> {
    pub engine: &'e mut Engine<'a>,
    pub method: MethodId,
    pub class: Option<ClassId>,
    pub body: &'a Body,
    pub hits: Vec<Hit>,
    /// The latest value of each expression that `as-operand` names.
    pub operands: Vec<(ExprId, Value)>,
    /// What the parameters of the lambda that is about to run are given.
    pub lambda_input: Option<Value>,
    /// The states in which the method may give true.
    when_true: State,
    exits: Vec<(Jump, State, Value)>,
    /// For each `try` that is open, the states in which something may be thrown.
    thrown: Vec<State>,
    open_lambdas: u32,
    steps: usize,
}

pub fn holds_text(declared: Type) -> bool {
    matches!(declared, Type::Text | Type::Instance(_) | Type::Any)
}

impl<'e, 'a> Machine<'e, 'a> {
    pub fn summarize(engine: &'e mut Engine<'a>, method: MethodId, class: Option<ClassId>) -> Summary {
        let model = engine.sites.model;
        let (body, parameters) = (model.body(method), &model.signature(method).parameters);
        let mut state = State(vec![Value::default(); 1 + body.local_count as usize]);
        state.0.push(Value::of(Mark::given(usize::MAX)));
        state.0[0] = Value::of(Mark::given(0));
        for (number, _) in parameters.iter().enumerate().filter(|(_, it)| holds_text(it.declared)) {
            state.0[number + 1] = Value::of(Mark::given(number + 1));
            engine.parameter_source(method, number).into_iter().for_each(|mark| state.0[number + 1].add(mark));
        }
        let start = state.clone();
        let (hits, operands, lambda_input, when_true, exits, thrown) = Default::default();
        let steps = STEPS_PER_EXPRESSION * body.size();
        let mut machine = Self {
            engine,
            method,
            class,
            body,
            hits,
            operands,
            lambda_input,
            when_true,
            exits,
            thrown,
            open_lambdas: 0,
            steps,
        };
        let result = body.root.map(|root| machine.block(Jump::Return, root, &mut state)).unwrap_or_default();
        if machine.steps == 0 {
            machine.engine.cut_short.push(method);
        }
        // A parameter that the method assigns to says nothing of the caller's variable.
        let is_kept = |number: usize| {
            body.iter().all(|(_, it)| !matches!(it.action, Action::SetLocal(local) if local.0 as usize + 1 == number))
        };
        let changes = |state: State| {
            let given = state.0.into_iter().take(1 + parameters.len()).enumerate();
            Vec::from_iter(given.filter(|(number, value)| *value != start.0[*number] && is_kept(*number)))
        };
        let result = if holds_text(model.signature(method).gives) {
            result
        } else {
            Value { constant: result.constant, ..Value::default() }
        };
        Summary { result, changes: changes(state), when_true: changes(machine.when_true), hits: machine.hits }
    }

    pub fn place(&self, span: Span) -> Place {
        Place { method: self.method, span }
    }

    /// Adds a step to the trail of all that a value holds.
    pub fn noted(&mut self, mut value: Value, span: Span, deed: Deed) -> Value {
        if !value.is_clean() {
            let step = self.engine.trails.of(self.place(span), deed);
            value.change(&mut |mark| mark.trail = self.engine.trails.join(mark.trail, step));
        }
        value
    }

    pub fn eval(&mut self, id: ExprId, state: &mut State) -> Value {
        self.steps = self.steps.saturating_sub(1);
        if self.steps == 0 {
            *state = State::default();
        }
        if !state.is_reached() {
            return Value::default();
        }
        let value = match self.engine.sites.of(self.method, self.class, id) {
            Some(site) => self.call(id, &site, state).0,
            None => self.apply(id, state),
        };
        if let Some((_, kept)) = self.operands.iter_mut().find(|(operand, _)| *operand == id) {
            kept.join(&value);
        }
        value
    }

    pub fn eval_all(&mut self, ids: &[ExprId], state: &mut State) -> Vec<Value> {
        ids.iter().map(|&id| self.eval(id, state)).collect()
    }

    /// Code that may throw has run.
    pub fn may_throw(&mut self, state: &State) {
        self.thrown.last_mut().into_iter().for_each(|thrown| thrown.join(state.clone()));
    }

    /// An expression by its action alone, whatever name it has.
    pub fn apply(&mut self, id: ExprId, state: &mut State) -> Value {
        let (body, model) = (self.body, self.engine.sites.model);
        let (parts, span) = (body.arguments(id), body.span(id));
        match body[id].action {
            Action::Literal(literal) => Value::constant(literal),
            Action::Receiver => state.0[0].clone(),
            Action::Local(local) => state.0[local.0 as usize + 1].clone(),
            Action::SetLocal(local) => {
                let is_parameter = self.open_lambdas > 0
                    && body[parts[0]].action == Action::Unknown
                    && body.arguments(parts[0]).is_empty();
                let mut value = self.eval(parts[0], state);
                self.lambda_input.iter().filter(|_| is_parameter).for_each(|given| value.join(given));
                if let Some(name) = body.local_name(local).map(|name| Symbol::new(&names::display(name.as_str()))) {
                    value = self.noted(value, span, Deed::Stores(name));
                }
                state.update(&Location { variable: local.0 as usize + 1, path: Vec::new() }, |own| {
                    own.clone_from(&value)
                });
                value
            }
            Action::Set(name, _) => {
                let value = self.eval_all(parts, state).swap_remove(1);
                let value = self.noted(value, span, Deed::Stores(Symbol::new(&names::display(name.as_str()))));
                self.change(parts[0], state, |object| object.set(Part::Field(name), value.clone()));
                value
            }
            Action::GetStatic(field) => self.engine.cells.read(field),
            Action::SetStatic(field) => {
                let value = self.eval(parts[0], state);
                let value = self.noted(value, span, Deed::Stores(Symbol::new(&model.field_name(field))));
                self.store_static(field, &value);
                value
            }
            Action::Seq | Action::Keyword(_) | Action::Spread | Action::Cast(_) => {
                self.eval_all(parts, state).pop().unwrap_or_default()
            }
            Action::If => {
                let (mut yes, mut no) = self.test(parts[0], std::mem::take(state));
                let [first, second] = [(1, &mut yes), (2, &mut no)].map(|(arm, state)| {
                    let value = parts.get(arm).map(|&arm| self.eval(arm, state)).unwrap_or_default();
                    state.is_reached().then_some(value)
                });
                *state = yes;
                state.join(no);
                either(first, second)
            }
            Action::And | Action::Or | Action::Not | Action::Equal | Action::Same | Action::Truth | Action::IsA(_) => {
                let (yes, no) = self.test(id, std::mem::take(state));
                let constant = (yes.is_reached() != no.is_reached()).then_some(Literal::Bool(yes.is_reached()));
                *state = yes;
                state.join(no);
                Value { constant, ..Value::default() }
            }
            Action::Assert | Action::Assume => {
                *state = self.test(parts[0], std::mem::take(state)).0;
                Value::default()
            }
            Action::Return => self.give(id, state),
            Action::Leave(label) => {
                let value = self.eval_all(parts, state).pop().unwrap_or_default();
                self.exits.push((Jump::Leave(label), std::mem::take(state), value));
                Value::default()
            }
            Action::Throw(_) | Action::Rethrow | Action::EndProgram => {
                self.eval_all(parts, state);
                self.may_throw(&std::mem::take(state));
                Value::default()
            }
            Action::Block(label) => self.block(Jump::Leave(label), parts[0], state),
            Action::Loop | Action::Each(_) => self.repeat(id, state),
            Action::Try => self.attempt(parts, state),
            Action::Deferred => self.lambda(parts[0], state),
            Action::Arithmetic(numeric, op) => {
                let values = self.eval_all(parts, state);
                match (fold(numeric, op, &values), numeric, op) {
                    (Some(constant), ..) => Value::constant(constant),
                    // In Python these also join strings and paths, repeat them and format them.
                    (_, Numeric::Number, Op::Add | Op::Div | Op::Mul | Op::FloorMod) => concatenation(&values),
                    _ => Value::default(),
                }
            }
            Action::Concat | Action::Unknown => concatenation(&self.eval_all(parts, state)),
            Action::Sequence(_) => sequence(self.eval_all(parts, state)),
            Action::ViewOf(_) => self.eval(parts[0], state),
            Action::ElementOf => {
                let values = self.eval_all(parts, state);
                values[0].get(element(values.get(1)))
            }
            Action::SetElement => {
                let values = self.eval_all(parts, state);
                self.change(parts[0], state, |array| put(array, element(values.get(1)), &values[2]));
                values[2].clone()
            }
            _ => {
                self.eval_all(parts, state);
                Value::default()
            }
        }
    }

    /// The place that an expression names, if it is a variable or a part of one.
    pub fn location(&self, id: ExprId) -> Option<Location> {
        let (body, id) = (self.body, core(self.body, id));
        match body[id].action {
            Action::Receiver => Some(Location { variable: 0, path: Vec::new() }),
            Action::Local(local) | Action::SetLocal(local) => {
                Some(Location { variable: local.0 as usize + 1, path: Vec::new() })
            }
            Action::Get(name, _) => self.location(body.arguments(id)[0])?.inside(Part::Field(name)),
            Action::ElementOf => self.location(body.arguments(id)[0])?.inside(Part::Element),
            _ => self.location_of_call(id),
        }
    }

    /// Changes the object that an expression names.
    pub fn change(&mut self, id: ExprId, state: &mut State, change: impl FnOnce(&mut Value)) {
        match (self.location(id), self.body[core(self.body, id)].action) {
            (Some(location), _) => state.update(&location, change),
            (None, Action::GetStatic(field)) => {
                let mut value = Value::default();
                change(&mut value);
                self.store_static(field, &value);
            }
            _ => {}
        }
    }

    fn give(&mut self, id: ExprId, state: &mut State) -> Value {
        let (body, span) = (self.body, self.body.span(id));
        let value = match body.arguments(id).first() {
            Some(&given) if self.open_lambdas == 0 => {
                let (value, yes, no) = self.weigh(given, std::mem::take(state));
                self.when_true.join(yes.clone());
                *state = yes;
                state.join(no);
                self.reach_marked_sinks(&value, span);
                self.noted(value, span, Deed::Returns)
            }
            given => given.map(|&given| self.eval(given, state)).unwrap_or_default(),
        };
        self.exits.push((Jump::Return, std::mem::take(state), value));
        Value::default()
    }

    fn block(&mut self, jump: Jump, code: ExprId, state: &mut State) -> Value {
        let mark = self.exits.len();
        let value = self.eval(code, state);
        let mut value = state.is_reached().then_some(value);
        for (_, left, given) in self.exits.extract_if(mark.., |exit| exit.0 == jump).filter(|exit| exit.1.is_reached())
        {
            state.join(left);
            value = Some(either(value, Some(given)));
        }
        value.unwrap_or_default()
    }

    fn repeat(&mut self, id: ExprId, state: &mut State) -> Value {
        let (parts, action) = (self.body.arguments(id), self.body[id].action);
        let items = matches!(action, Action::Each(_)).then(|| self.eval(parts[0], state).get(Part::Element));
        let mut ended = State::default();
        for _ in 0..MAX_TURNS {
            let (mut inside, done) = match (action, &items) {
                (Action::Each(local), Some(item)) => {
                    let mut inside = state.clone();
                    inside.update(&Location { variable: local.0 as usize + 1, path: Vec::new() }, |own| {
                        own.clone_from(item)
                    });
                    (inside, state.clone())
                }
                _ => self.test(parts[0], state.clone()),
            };
            ended.join(done);
            self.eval_all(&parts[1..], &mut inside);
            let before = state.clone();
            state.join(inside);
            if *state == before {
                *state = ended;
                return Value::default();
            }
        }
        state.join(ended);
        Value::default()
    }

    fn attempt(&mut self, parts: &[ExprId], state: &mut State) -> Value {
        let body = self.body;
        self.thrown.push(state.clone());
        let value = self.eval(parts[0], state);
        let (mut value, thrown) = (state.is_reached().then_some(value), self.thrown.pop().unwrap_or_default());
        for &clause in parts[1..].iter().filter(|&&clause| body[clause].action == Action::Catch) {
            let mut caught = thrown.clone();
            let given = self.eval(body.arguments(clause)[0], &mut caught);
            value = Some(either(value, caught.is_reached().then_some(given)));
            state.join(caught);
        }
        for &clause in parts[1..].iter().filter(|&&clause| body[clause].action == Action::Finally) {
            self.eval(body.arguments(clause)[0], &mut thrown.clone());
            self.eval(body.arguments(clause)[0], state);
        }
        value.unwrap_or_default()
    }

    /// It is taken to run where it stands, or never. Its value is what it gives.
    fn lambda(&mut self, code: ExprId, state: &mut State) -> Value {
        let mut inside = state.clone();
        self.open_lambdas += 1;
        let value = self.block(Jump::Return, code, &mut inside);
        self.open_lambdas -= 1;
        state.join(inside);
        Value { constant: None, ..value }
    }
}

pub fn either(first: Option<Value>, second: Option<Value>) -> Value {
    match (first, second) {
        (Some(mut first), Some(second)) => {
            first.join(&second);
            first
        }
        (first, second) => first.or(second).unwrap_or_default(),
    }
}

/// Text made of the values in turn. What follows the host or the path of a URL does not lead it.
pub fn concatenation(values: &[Value]) -> Value {
    let (mut text, mut head) = (Value::default(), Some(String::new()));
    for value in values {
        let is_fixed = |head: &str| {
            let path = head
                .split_once("://")
                .map_or(head.strip_prefix('/').map_or(head, |rest| if rest.is_empty() { rest } else { head }), |it| {
                    it.1
                });
            path.contains(['/', '?', '#'])
        };
        value.flat().without(if head.is_none() { LEADS } else { 0 }).own.into_iter().for_each(|mark| text.add(mark));
        match (value.constant, &mut head) {
            (Some(Literal::Text(piece)), Some(head)) => *head += piece.as_str(),
            // What is not the outside's own, such as a configured address, is taken to hold the host.
            (None, Some(head)) if value.is_clean() => *head += "host",
            _ => {}
        }
        head = head.filter(|head| !is_fixed(head));
    }
    let pieces =
        values.iter().map(|it| if let Some(Literal::Text(piece)) = it.constant { Some(piece.as_str()) } else { None });
    text.constant = Option::<String>::from_iter(pieces)
        .filter(|it| !values.is_empty() && it.len() < 200)
        .map(|it| Literal::Text(Symbol::new(&it)));
    text
}

pub fn sequence(values: Vec<Value>) -> Value {
    let mut list = Value::default();
    for (index, value) in values.into_iter().enumerate() {
        match &value.parts[..] {
            // An entry of a display of a dict.
            [(key @ Part::Key(_), inner)] if value.constant == Some(Literal::Other) => list.set(*key, inner.clone()),
            _ => list.set(Part::Index(index as i64), value),
        }
    }
    list
}

/// The part that an index or a key names.
pub fn element(index: Option<&Value>) -> Part {
    match index.and_then(|index| index.constant) {
        Some(Literal::Text(key)) => Part::Key(key),
        Some(Literal::Int(index @ 0..)) => Part::Index(index),
        _ => Part::Element,
    }
}

pub fn put(collection: &mut Value, part: Part, value: &Value) {
    if part == Part::Element { collection.add_element(value) } else { collection.set(part, value.clone()) }
}

fn fold(numeric: Numeric, op: Op, values: &[Value]) -> Option<Literal> {
    let number = |at: usize| if let Literal::Int(number) = values.get(at)?.constant? { Some(number) } else { None };
    // Past this, a sized integer may have wrapped round.
    let small = |number: Option<i64>| number.filter(|it| i32::try_from(*it).is_ok()).map(Literal::Int);
    let is_int = matches!(numeric, Numeric::Sized { bits: 32.., .. });
    if op == Op::Of {
        return small(number(0)).filter(|_| is_int);
    }
    let (a, b) = (number(0)?, number(1)?);
    match op {
        Op::Div if is_int => small(a.checked_div(b)),
        Op::Add => small(a.checked_add(b)),
        Op::Sub => small(a.checked_sub(b)),
        Op::Mul => small(a.checked_mul(b)),
        Op::Lt => Some(Literal::Bool(a < b)),
        Op::Le => Some(Literal::Bool(a <= b)),
        Op::Gt => Some(Literal::Bool(a > b)),
        Op::Ge => Some(Literal::Bool(a >= b)),
        Op::Eq => Some(Literal::Bool(a == b)),
        Op::Ne => Some(Literal::Bool(a != b)),
        _ => None,
    }
}
