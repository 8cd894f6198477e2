//! What a call whose code is not followed does with text. Its name tells; one that no list has ends the flow of its
//! arguments, and passes on that of its object.

use polystat_model::{Action, ExprId, Literal};

use crate::calls::Operands;
use crate::machine::{Machine, concatenation, either, element, holds_text, put, sequence};
use crate::matcher::Role;
use crate::sites::{Callee, Site};
use crate::state::{Location, State};
use crate::trail::Deed;
use crate::value::{Mark, Part, Value};

impl Machine<'_, '_> {
    pub fn has(&self, callee: &Callee, role: Role) -> bool {
        self.engine.sites.roles(&callee.entries).any(|(own, ..)| own == role)
    }

    pub fn made_of_all(&self, operands: &Operands) -> Value {
        let object =
            (!operands.object.is_clean() || operands.object.constant.is_some()).then(|| operands.object.clone());
        Value {
            constant: None,
            ..concatenation(&Vec::from_iter(object.into_iter().chain(operands.arguments.iter().cloned())))
        }
    }

    /// Also gives the state in which the result is true, if that differs.
    pub fn library_call(
        &mut self,
        id: ExprId,
        site: &Site,
        callee: &Callee,
        operands: &Operands,
        state: &mut State,
    ) -> (Value, Option<State>) {
        let (model, Operands { object, arguments }) = (self.engine.sites.model, operands);
        let is_named = |name: &str| self.body.label(id).is_some_and(|label| label.name == name);
        let gives = match self.body[id].action {
            Action::Get(_, Some(field)) => Some(model[field].declared),
            _ => callee.declared.map(|declared| model.signature(declared).gives),
        };
        let value = match (self.body[id].action, &arguments[..]) {
            (Action::Get(name, _), _) if !self.has(callee, Role::Ends) => object.get(Part::Field(name)),
            _ if is_named("builtins.in") || self.has(callee, Role::Tests) => {
                return (Value::default(), Some(self.tested(site, operands, state.clone())));
            }
            (_, [key, value]) if is_named("builtins.dict.entry") => {
                Value { parts: vec![(element(Some(key)), value.clone())], ..Value::constant(Literal::Other) }
            }
            (_, [Value { constant: Some(Literal::Int(at)), .. }])
                if site.member == "charAt"
                    && let Some(Literal::Text(text)) = object.constant =>
            {
                let unit = usize::try_from(*at).ok().and_then(|at| text.as_str().encode_utf16().nth(at));
                return (Value { constant: unit.map(|unit| Literal::Int(unit.into())), ..Value::default() }, None);
            }
            _ if self.has(callee, Role::Ends) || keeps_only_listed_characters(site, arguments) => Value::default(),
            (_, [.., last]) if self.has(callee, Role::Stores) && site.object.is_some() => {
                let is_pair =
                    arguments.len() == 2 && ["put", "set", "__set"].iter().any(|it| site.member.starts_with(it));
                let (part, added) = if is_pair {
                    (element(arguments.first()), last.clone())
                } else {
                    (Part::Element, all_of(arguments))
                };
                let (added, mut whole) = (self.noted(added, site.span, Deed::Adds), object.clone());
                site.object.into_iter().for_each(|it| self.change(it, state, |object| put(object, part, &added)));
                put(&mut whole, part, &added);
                whole
            }
            _ if self.has(callee, Role::Reads) && site.object.is_some() => {
                let key = arguments.first().filter(|_| !site.member.starts_with("or"));
                let default = arguments.get(usize::from(key.is_some())).cloned();
                either(Some(object.get(element(key))), default)
            }
            _ if self.has(callee, Role::Passes) => self.made_of_all(operands),
            (_, [only]) if self.has(callee, Role::Collects) => only.clone(),
            _ if self.has(callee, Role::Collects) => sequence(arguments.clone()),
            _ if self.has(callee, Role::Views) => {
                let is_lambda = |&(_, id): &(_, ExprId)| self.body[id].action == Action::Deferred;
                match site.arguments.iter().position(is_lambda).filter(|_| site.member.to_lowercase().contains("map")) {
                    Some(at) => arguments[at].clone(),
                    None => object.clone(),
                }
            }
            _ => object.surface(),
        };
        (
            if gives.is_none_or(holds_text) {
                Value { constant: value.constant.filter(|it| *it == Literal::Other), ..value }
            } else {
                Value::default()
            },
            None,
        )
    }

    /// The state once a test for equality, membership or form has held.
    fn tested(&mut self, site: &Site, Operands { object, arguments }: &Operands, mut state: State) -> State {
        let exprs = site.object.into_iter().chain(site.arguments.iter().map(|it| it.1));
        let all = Vec::from_iter(exprs.zip(site.object.map(|_| object).into_iter().chain(arguments)));
        let is_fixed = |value: &Value| !value.any(&Mark::is_source);
        match (&*site.member, &all[..]) {
            ("in", &[(item, _), (_, list)]) if is_fixed(list) => self.vouch(item, !0, &mut state),
            ("contains" | "containsKey", &[(_, list), (item, _)]) if is_fixed(list) => self.vouch(item, !0, &mut state),
            ("in" | "contains" | "containsKey", _) => {}
            (member, &[(a, first), (b, second)]) if member.starts_with("equals") => {
                self.compare([a, b], [first, second], &mut state)
            }
            _ => all.iter().for_each(|&(operand, _)| self.vouch(operand, !0, &mut state)),
        }
        state
    }

    /// The place that the result of a library's call is: an element, or the builder itself.
    pub fn location_of_call(&self, id: ExprId) -> Option<Location> {
        let site = self.engine.sites.of(self.method, self.class, id)?;
        let (callee, object) = (site.callees.first().filter(|it| it.target.is_none())?, site.object?);
        let key = site.arguments.first().and_then(|&(_, key)| match self.body[key].action {
            Action::Literal(literal) => Some(Value::constant(literal)),
            _ => None,
        });
        match () {
            _ if self.has(callee, Role::Stores) => self.location(object),
            _ if self.has(callee, Role::Reads) => self.location(object)?.inside(element(key.as_ref())),
            _ => None,
        }
    }
}

/// Whether a call replaces all but some characters, as `re.sub("[^a-z]", "", text)` does.
fn keeps_only_listed_characters(site: &Site, arguments: &[Value]) -> bool {
    let is_negated = |pattern: &str| pattern.starts_with("[^") || pattern.starts_with("\\W");
    ["sub", "replaceAll"].contains(&&*site.member)
        && matches!(arguments.first().and_then(|it| it.constant), Some(Literal::Text(text)) if is_negated(text.as_str()))
}

/// Any of the values, or any of their elements.
fn all_of(values: &[Value]) -> Value {
    let mut all = Value::default();
    for value in values {
        all.join(value);
        value.parts.iter().filter(|(part, _)| part.is_element()).for_each(|(_, element)| all.join(element));
    }
    all
}
