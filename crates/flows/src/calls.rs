//! A call: its sources, sinks and sanitizers, and the summaries of the methods that it may run.

use polystat_eo::{Span, Symbol, names};
use polystat_model::{Action, ClassId, ExprId, Literal, MethodId, Passing, Traits};

use crate::engine::{Goal, Hit};
use crate::machine::{Machine, either, holds_text, sequence};
use crate::matcher::Role;
use crate::rule::{Argument, Entry};
use crate::sites::{Callee, Site};
use crate::state::{State, core};
use crate::trail::{Deed, Trail};
use crate::value::{Form, LEADS, Mark, Origin, Part, Value};

/// The values of a call's operands.
pub struct Operands {
    pub object: Value,
    pub arguments: Vec<Value>,
}

impl<'a> Machine<'_, 'a> {
    /// Also gives the state in which the result is true, if that differs.
    pub fn call(&mut self, id: ExprId, site: &Site, state: &mut State) -> (Value, Option<State>) {
        let operands = self.operands(id, site, state);
        if !state.is_reached() {
            return Default::default();
        }
        self.may_throw(state);
        if self.body[id].action == Action::EndProgram {
            *state = State::default();
        }
        let (mut result, mut after, mut when_true) = (None, State::default(), State::default());
        for callee in &site.callees {
            let mut own = state.clone();
            let (value, if_true) = self.call_one(id, site, callee, &operands, &mut own);
            when_true.join(if_true.unwrap_or_else(|| own.clone()));
            after.join(own);
            result = Some(either(result, Some(value)));
        }
        *state = after;
        (result.unwrap_or_default(), Some(when_true).filter(|it| it != state))
    }

    fn operands(&mut self, id: ExprId, site: &Site, state: &mut State) -> Operands {
        let body = self.body;
        if let Some(label) = body.label(id).filter(|label| !label.operands.is_empty()) {
            let mark = self.operands.len();
            self.operands.extend(label.operands.iter().map(|&operand| (operand, Value::default())));
            self.apply(id, state);
            let mut values = Vec::from_iter(self.operands.drain(mark..).map(|(_, value)| value));
            for (value, &operand) in values.iter_mut().zip(&label.operands) {
                value.constant =
                    if let Action::Literal(literal) = body[core(body, operand)].action { Some(literal) } else { None };
            }
            let object = site.object.map(|_| values.remove(0)).unwrap_or_default();
            return Operands { object, arguments: values };
        }
        let object = site.object.map(|object| self.eval(object, state)).unwrap_or_default();
        // A lambda that is handed to a collection or a stream gets its elements.
        let is_library = site.callees.iter().all(|callee| callee.target.is_none());
        let given = (is_library && !object.is_clean()).then(|| object.get(Part::Element));
        let outer = std::mem::replace(&mut self.lambda_input, given);
        let arguments = site.arguments.iter().map(|&(_, argument)| self.eval(argument, state)).collect();
        self.lambda_input = outer;
        Operands { object, arguments }
    }

    fn call_one(
        &mut self,
        id: ExprId,
        site: &Site,
        callee: &Callee,
        operands: &Operands,
        state: &mut State,
    ) -> (Value, Option<State>) {
        let roles = Vec::from_iter(self.engine.sites.roles(&callee.entries));
        let (mut safe, mut source, mut is_sink, mut checked) = (0, None, false, Vec::new());
        for &(role, entry, name) in &roles {
            let chosen = || chosen(self.engine.sites.model, site, callee, entry, operands);
            match role {
                Role::Source if entry.arguments.is_empty() => source = Some(name),
                Role::Sink(kind) if !site.is_read && self.applies(entry, site, operands) => {
                    is_sink = true;
                    chosen().into_iter().for_each(|(_, value)| self.reach(kind, entry, value, site.span, name));
                }
                Role::Sanitizer(kind) if entry.arguments.is_empty() => safe |= 1 << kind,
                Role::Sanitizer(kind) | Role::Check(kind) if self.applies(entry, site, operands) => {
                    let all = site.object.filter(|_| entry.arguments.is_empty()).into_iter();
                    checked.extend(all.chain(chosen().iter().map(|it| it.0)).map(|it| (it, 1 << kind)));
                }
                _ => {}
            }
        }
        let (mut value, mut when_true) = match callee.target {
            _ if safe != 0 && source.is_none() => (self.made_of_all(operands), None),
            // What a sink does with the text is the same fault.
            Some((method, class)) if !is_sink => self.invoke(id, site, (method, class), operands, state),
            _ => self.library_call(id, site, callee, operands, state),
        };
        for (operand, kinds) in checked {
            [&mut *state].into_iter().chain(&mut when_true).for_each(|state| self.vouch(operand, kinds, state));
        }
        if let Some(name) = source {
            let mark = self.engine.source(self.place(site.span), Deed::Gets(name));
            let tested = self.spelling(id).zip(state.0.last()).map(|(key, tests)| tests.slot(key));
            let live = tested.map_or(!0, |tested| tested.own.first().map_or(0, |it| it.live));
            value = Value::of(mark).without(!live);
        }
        (value.without(safe), when_true)
    }

    /// Whether a sink's `when` and `unless` let it count here.
    fn applies(&self, entry: &Entry, site: &Site, operands: &Operands) -> bool {
        let holds = |word: &String| {
            let mut keywords = site.arguments.iter().zip(&operands.arguments);
            keywords.any(|((keyword, _), value)| {
                keyword.is_some_and(|it| names::display(it.as_str()) == **word)
                    && !matches!(value.constant, Some(Literal::Bool(false) | Literal::Null))
                    && !matches!(value.constant, Some(Literal::Text(text)) if text.as_str().contains("html"))
            }) || self.mentions(word)
        };
        (entry.when.is_empty() || entry.when.iter().any(holds)) && !entry.unless.iter().any(holds)
    }

    /// Whether the method has a string that is the word or starts with it and a `;`, or reads a name that ends with it.
    fn mentions(&self, word: &str) -> bool {
        let is_text = |action| matches!(action, Action::Literal(Literal::Text(text)) if text.as_str().split(';').next() == Some(word));
        let is_read = |label: &polystat_model::Label| {
            label.name.as_str().split('|').any(|it| it.strip_suffix(word).is_some_and(|it| it.ends_with('.')))
        };
        self.body.iter().any(|(_, expr)| is_text(expr.action)) || self.body.labels().iter().any(is_read)
    }

    /// A value gets to a sink.
    fn reach(&mut self, kind: usize, entry: &Entry, value: &Value, span: Span, name: Symbol) {
        let goal = Goal::Sink { kind, place: self.place(span), name, leading: entry.leading };
        let marks =
            if entry.shallow { [value.own.clone(), value.slot(Part::Index(0)).own].concat() } else { value.flat().own };
        marks.into_iter().for_each(|mark| self.hit(Hit { mark, goal, shallow: entry.shallow }));
    }

    /// What a method returns gets to the sinks that are its annotations or decorators.
    pub fn reach_marked_sinks(&mut self, value: &Value, span: Span) {
        let entries = self.engine.sites.entries(&Vec::from_iter(self.body.marks(None)));
        for (role, entry, _) in Vec::from_iter(self.engine.sites.roles(&entries)) {
            if let Role::Sink(kind) = role {
                self.reach(kind, entry, value, span, "return".into());
            }
        }
    }

    pub fn hit(&mut self, hit: Hit) {
        let needed = match hit.goal {
            Goal::Sink { kind, leading, .. } => 1 << kind | if leading { LEADS } else { 0 },
            Goal::Static(_) => 0,
        };
        match hit.mark.origin {
            _ if hit.mark.live & needed != needed => {}
            Origin::Source(_) => self.engine.arrive(hit),
            Origin::Given { .. } => self.hits.extend((!self.hits.contains(&hit)).then_some(hit)),
        }
    }

    fn invoke(
        &mut self,
        id: ExprId,
        site: &Site,
        (method, class): (MethodId, Option<ClassId>),
        operands: &Operands,
        state: &mut State,
    ) -> (Value, Option<State>) {
        let model = self.engine.sites.model;
        let (exprs, given) = self.bind(site, method, operands);
        if let (true, Some(root)) = (model[method].is(Traits::CONSTANT), model.body(method).root) {
            let action = model.body(method)[root].action;
            return (
                if let Action::Literal(literal) = action { Value::constant(literal) } else { Value::default() },
                None,
            );
        }
        let summary = self.engine.summary(method, class);
        let is_made = matches!(self.body[id].action, Action::New(..));
        let passed = self.engine.trails.of(self.place(site.span), Deed::Passes(method));
        for hit in &summary.hits {
            let value = self.engine.select(&hit.mark, &given, passed);
            let marks = if hit.shallow { value.own } else { value.flat().own };
            marks.into_iter().for_each(|mark| self.hit(Hit { mark, ..*hit }));
        }
        let mut result = self.engine.instantiate(&summary.result, &given, passed);
        let mut when_true = (!summary.when_true.is_empty()).then(|| state.clone());
        for (changes, state) in [(&summary.changes, Some(&mut *state)), (&summary.when_true, when_true.as_mut())] {
            let Some(state) = state else { continue };
            for (number, value) in changes {
                let value = self.engine.instantiate(value, &given, passed);
                match exprs[*number] {
                    None if *number == 0 && is_made => result = value,
                    expr => expr.into_iter().for_each(|expr| {
                        self.change(expr, state, |own| *own = Value { constant: own.constant, ..value.clone() })
                    }),
                }
            }
        }
        if is_made {
            result.constant = None;
        }
        (result, when_true)
    }

    /// For the receiver and each parameter, the argument if there is just one, and its value.
    fn bind(&self, site: &Site, method: MethodId, operands: &Operands) -> (Vec<Option<ExprId>>, Vec<Value>) {
        let (model, body) = (self.engine.sites.model, self.body);
        let signature = model.signature(method);
        let is_spread = |&(_, id): &(Option<Symbol>, ExprId)| body[id].action == Action::Spread;
        let forms =
            site.arguments.iter().map(|it| it.0.map(Action::Keyword).or(is_spread(it).then_some(Action::Spread)));
        let binding = signature.bind(forms).ok();
        let object = site.object.filter(|_| model[method].is(Traits::RECEIVER));
        let (mut exprs, mut values) = (vec![object], vec![object.map(|_| operands.object.clone()).unwrap_or_default()]);
        for (number, parameter) in signature.parameters.iter().enumerate() {
            let place =
                binding.as_ref().map_or(Some(number), |it| it.given[number]).filter(|&it| it < site.arguments.len());
            let is_left = |at: &usize| binding.as_ref().is_some_and(|it| !it.given.contains(&Some(*at)));
            let left = (0..site.arguments.len()).filter(is_left);
            let mut value = match (place, parameter.passing) {
                (Some(place), _) => operands.arguments[place].clone(),
                (None, Passing::Rest) => sequence(
                    left.filter(|&at| site.arguments[at].0.is_none())
                        .map(|at| operands.arguments[at].clone())
                        .collect(),
                ),
                (None, Passing::RestKeywords) => left.fold(Value::default(), |mut all, at| {
                    let key = site.arguments[at].0.map(|it| Part::Key(Symbol::new(&names::display(it.as_str()))));
                    crate::machine::put(&mut all, key.unwrap_or(Part::Element), &operands.arguments[at]);
                    all
                }),
                (None, _) => {
                    let spread = left.filter(|&at| is_spread(&site.arguments[at]));
                    let key = Part::Key(Symbol::new(&names::display(parameter.name.as_str())));
                    spread.fold(Value::default(), |all, at| either(Some(all), Some(operands.arguments[at].get(key))))
                }
            };
            if !holds_text(parameter.declared) && !model[method].is(Traits::LATE_BOUND) {
                value = Value::default();
            }
            exprs.push(place.map(|place| site.arguments[place].1));
            values.push(value);
        }
        (exprs, values)
    }
}

/// The operands that an entry is about.
fn chosen<'o>(
    model: &polystat_model::Model,
    site: &Site,
    callee: &Callee,
    entry: &Entry,
    operands: &'o Operands,
) -> Vec<(ExprId, &'o Value)> {
    let parameters = callee.declared.map_or(&[][..], |declared| &model.signature(declared).parameters);
    let is_chosen = |place: usize, keyword: Option<Symbol>| {
        let place = keyword.map_or(Some(place), |keyword| parameters.iter().position(|it| it.name == keyword));
        let name = keyword.or_else(|| Some(parameters.get(place?)?.name));
        entry.arguments.is_empty()
            || entry.arguments.iter().any(|argument| match argument {
                Argument::Receiver => false,
                Argument::Position(wanted) => place == Some(*wanted),
                Argument::Name(wanted) => name.is_some_and(|name| names::display(name.as_str()) == **wanted),
            })
    };
    let arguments =
        site.arguments.iter().zip(&operands.arguments).enumerate().filter(|(place, (it, _))| is_chosen(*place, it.0));
    let object = site.object.filter(|_| entry.arguments.contains(&Argument::Receiver)).map(|it| (it, &operands.object));
    object.into_iter().chain(arguments.map(|(_, (it, value))| (it.1, value))).collect()
}

impl crate::engine::Engine<'_> {
    /// What a callee's mark stands for, where it is given those values.
    pub fn select(&mut self, mark: &Mark, given: &[Value], passed: Trail) -> Value {
        let Origin::Given { number, path, form } = mark.origin else { return Value::of(*mark) };
        let mut value = path.iter().flatten().fold(given[number].clone(), |value, &part| value.get(part));
        match form {
            Form::Itself => {}
            Form::Flat => value = value.flat(),
            Form::Inside => value = value.surface(),
        }
        // What the callee leaves as it is has not been anywhere.
        let trail = if mark.trail == Trail::default() && number == 0 {
            mark.trail
        } else {
            self.trails.join(passed, mark.trail)
        };
        value.change(&mut |own| (own.live, own.trail) = (own.live & mark.live, self.trails.join(own.trail, trail)));
        value
    }

    fn instantiate(&mut self, value: &Value, given: &[Value], passed: Trail) -> Value {
        let own = value
            .own
            .iter()
            .map(|mark| self.select(mark, given, if mark.trail == Trail::default() { mark.trail } else { passed }));
        let mut result =
            Vec::from_iter(own).into_iter().fold(None, |all, one| Some(either(all, Some(one)))).unwrap_or_default();
        for (part, inner) in &value.parts {
            result.set(*part, self.instantiate(inner, given, passed));
        }
        Value { constant: value.constant, ..result }
    }
}
