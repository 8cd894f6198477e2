//! Where the program tests a field, or what a method gives, for being zero or empty.

use polystat_eo::Symbol;
use polystat_eo_std::Op;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::history::{Changes, Kept, Renumber};
use crate::link::Facts;
use crate::reads::Aspect;
use crate::{Action, Body, ExprId, FieldId, Literal, MethodId, Model, Traits, Type};

/// What a value is read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Subject {
    /// The field, or the size of the collection in it.
    Field(FieldId),
    /// A method with no parameters that does more than give a field.
    Result(MethodId),
}

impl Renumber for Subject {
    fn renumber(&mut self, changes: &Changes) -> Option<()> {
        match self {
            Self::Field(field) => field.renumber(changes),
            Self::Result(method) => method.renumber(changes),
        }
    }
}

/// A comparison of a [`Subject`] with zero.
#[derive(Clone, Copy, Debug)]
pub struct ZeroTest {
    pub method: MethodId,
    pub expr: ExprId,
    /// One outcome only throws, or the test is asserted.
    pub refuses: bool,
    /// Its method also divides by the subject.
    pub guards_division: bool,
}

/// The methods that test each subject.
pub(crate) type Index = FxHashMap<Subject, Vec<MethodId>>;

pub(crate) fn index(facts: &Kept<Facts>) -> Index {
    let mut index = Index::default();
    for &(subject, method) in facts.iter().flat_map(|facts| &facts.tests) {
        let testers = index.entry(subject).or_default();
        if testers.last() != Some(&method) {
            testers.push(method);
        }
    }
    index
}

pub(crate) fn tests_in(model: &Model, method: MethodId) -> impl Iterator<Item = (Subject, ExprId)> {
    let body = model.body(method);
    body.iter().filter_map(move |(id, expr)| {
        let tested = match (expr.action, body.arguments(id)) {
            (Action::Send(_, Some(callee)), &[object]) if model.measure_of(callee) == Some(Type::Bool) => object,
            _ => body.compared_with_zero(id)?,
        };
        Some((model.subject(method, tested)?, id))
    })
}

impl Body {
    /// The operand that an expression tells from zero, if it is such a test.
    pub fn compared_with_zero(&self, id: ExprId) -> Option<ExprId> {
        let is = |operand: ExprId, number: i64| match self[operand].action {
            Action::Literal(Literal::Int(value)) => value == number,
            Action::Literal(Literal::Float(value)) => value == number as f64,
            _ => false,
        };
        let (numeric, op, a, b) = match (self[id].action, self.arguments(id)) {
            (Action::Truth, &[value]) => return Some(value),
            (Action::Equal, &[a, b]) => (None, Op::Eq, a, b),
            (Action::Arithmetic(numeric, op), &[a, b]) => (Some(numeric), op, a, b),
            _ => return None,
        };
        // A number that may be a fraction is compared with one for other reasons.
        let is_count = |value: ExprId| {
            !matches!(numeric, Some(crate::Numeric::Number | crate::Numeric::Float))
                || self[self.source(value)].action == Action::LengthOf
        };
        let below = |value, bound| (is(bound, 1) && is_count(value)).then_some(value);
        let above = |value, bound| is(bound, 0).then_some(value);
        match op {
            Op::Eq | Op::Ne => above(a, b).or(above(b, a)),
            Op::Gt | Op::Le => above(a, b).or_else(|| below(b, a)),
            Op::Lt | Op::Ge => above(b, a).or_else(|| below(a, b)),
            _ => None,
        }
    }

    /// The branch, loop, assertion or call that a test decides.
    pub fn decided_by(&self, test: ExprId) -> Option<ExprId> {
        let mut inner = test;
        self.around(test).find(|&id| {
            let passes_on = match self[id].action {
                Action::Seq => self.arguments(id).last() == Some(&inner),
                action => matches!(action, Action::Not | Action::And | Action::Or | Action::Truth),
            };
            inner = id;
            !passes_on
        })
    }

    /// Whether a test sets zero apart as a case of its own: it is no mere test of the sign, is not joined to another
    /// that must hold too, and decides a branch that does not refuse the value.
    pub fn is_case_for_zero(&self, test: ExprId, may_be_negative: bool) -> bool {
        let is_of_sign = match (self[test].action, self.arguments(test)) {
            (Action::Arithmetic(_, Op::Gt), &[value, _]) | (Action::Arithmetic(_, Op::Lt), &[_, value]) => {
                may_be_negative && self.compared_with_zero(test) == Some(value)
            }
            _ => false,
        };
        let Some(branch) = self.decided_by(test).filter(|&branch| self[branch].action == Action::If) else {
            return false;
        };
        let is_joined =
            self.around(test).take_while(|&outer| outer != branch).any(|outer| self[outer].action == Action::And);
        !is_of_sign && !is_joined && !self.refuses_by(test)
    }

    /// Whether the branch that a test decides has a side that returns.
    pub fn returns_by(&self, test: ExprId) -> bool {
        let arms = self.decided_by(test).map_or(&[][..], |branch| &self.arguments(branch)[1..]);
        arms.iter().any(|&arm| self[self.source(arm)].action == Action::Return)
    }

    /// Whether a test is asserted, handed to a check, or leads straight to a throw.
    pub fn refuses_by(&self, test: ExprId) -> bool {
        let throws = |arm: ExprId| matches!(self[self.source(arm)].action, Action::Throw(_) | Action::EndProgram);
        self.decided_by(test).is_some_and(|id| match (self[id].action, self.arguments(id)) {
            (Action::If, [_, arms @ ..]) => arms.iter().any(|&arm| throws(arm)),
            (action, _) => matches!(action, Action::Assert | Action::Call(_) | Action::Foreign),
        })
    }
}

impl Model {
    /// What a modelled method gives, if all that it does is tell its receiver's size or whether that is zero.
    fn measure_of(&self, method: MethodId) -> Option<Type> {
        let method = self.stand_in(method).unwrap_or(method);
        let is_measure = |id: ExprId| match self.body(method)[id].action {
            Action::Send(_, Some(callee)) => callee != method && self[callee].is(Traits::CONTRACT),
            action => action == Action::LengthOf,
        };
        let (body, gives) = (self.body(method), self.signature(method).gives);
        let measured = match gives {
            _ if !self.is_model(&self[method].origin) => return None,
            Type::Bool => body.compared_with_zero(body.root?)?,
            _ => body.root?,
        };
        (is_measure(measured) && body.is_on_receiver(measured)).then_some(gives)
    }

    /// The field that a method only gives.
    pub fn field_given(&self, getter: MethodId) -> Option<FieldId> {
        let body = self.body(getter);
        let last = body.peel(body.root?);
        let value =
            if let (Action::Return, &[value]) = (body[last].action, body.arguments(last)) { value } else { last };
        match body[value].action {
            Action::Get(_, field) if body.is_on_receiver(value) => field,
            _ => None,
        }
    }

    /// What an expression of `method` reads, be it the value itself or its size.
    pub fn subject(&self, method: MethodId, id: ExprId) -> Option<Subject> {
        let body = self.body(method);
        let id = body.source(id);
        match (body[id].action, self.declared_callee(method, id), body.arguments(id)) {
            (Action::LengthOf | Action::Arithmetic(_, Op::Of), _, &[inner]) => self.subject(method, inner),
            (_, Some(callee), &[inner]) if self.measure_of(callee).is_some() => self.subject(method, inner),
            (_, Some(callee), [] | [_]) if self.is_getter(callee) => {
                Some(self.field_given(callee).map_or(Subject::Result(callee), Subject::Field))
            }
            (Action::Get(_, Some(field)) | Action::GetStatic(field), ..) => Some(Subject::Field(field)),
            _ => None,
        }
    }

    fn is_getter(&self, method: MethodId) -> bool {
        self.is_input(&self[method].origin)
            && self.signature(method).parameters.is_empty()
            && !self[method].is(Traits::CONSTRUCTOR)
    }

    /// Each declaration of an attribute of `class`, as a subject.
    pub fn subjects_named(&self, class: crate::ClassId, name: Symbol) -> Vec<Subject> {
        self.declarations(class, name).map(Subject::Field).collect()
    }

    /// The tests of a subject in the first `limit` methods that have any. A loop's condition is none.
    pub fn zero_tests(&self, subject: Subject, limit: usize) -> Vec<ZeroTest> {
        match subject {
            Subject::Field(field) => self[field].origin.note(Aspect::Testers),
            Subject::Result(method) => self.note(method, Aspect::Testers),
        }
        let of = |&method: &MethodId| {
            let body = self.body(method);
            let guards_division = body.iter().any(|(id, expr)| {
                expr.action.is_division() && self.subject(method, body.arguments(id)[1]) == Some(subject)
            });
            let ends_loop = move |test| body.decided_by(test).is_some_and(|id| body[id].action == Action::Loop);
            tests_in(self, method)
                .filter(move |&(tested, expr)| tested == subject && !ends_loop(expr))
                .map(move |(_, expr)| ZeroTest { method, expr, refuses: body.refuses_by(expr), guards_division })
        };
        self.testers.get(&subject).into_iter().flatten().take(limit).flat_map(of).collect()
    }
}
