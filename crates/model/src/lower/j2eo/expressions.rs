//! j2eo's names, literals and casts: what they stand for, and how that is read and written.

use polystat_eo::{Kind, NodeId, Symbol};
use polystat_eo_std::Op;

use super::classes::{class_at, field_of};
use super::{Lowering, Sort, Value, Variable, placeholders, shapes};
use crate::lower::literal;
use crate::lower::tree::{arguments, head, receiver};
use crate::{Action, ClassId, ExprId, FieldId, Literal, LocalId, Member, Numeric, Traits, Type};

/// What j2eo writes for a character, and for a number that is not decimal.
const UNREAD_LITERAL: i64 = 123_456;

/// What an expression stands for, before it is known whether it is read, written or called.
#[derive(Clone, Copy)]
pub(super) enum Operand {
    Value(Value),
    Local(LocalId),
    Field { object: ExprId, name: Symbol, field: Option<FieldId>, at: NodeId },
    Static(FieldId),
    Element { array: ExprId, index: ExprId },
    Class(ClassId),
}

impl Value {
    pub fn of(expr: ExprId, sort: Sort) -> Self {
        Self { expr, sort, class: None }
    }
}

impl Lowering<'_> {
    pub(super) fn value(&mut self, node: NodeId) -> Value {
        let operand = self.operand(node);
        self.read(operand, node)
    }

    pub(super) fn values(&mut self, nodes: &[NodeId]) -> Vec<ExprId> {
        nodes.iter().map(|&node| self.value(node).expr).collect()
    }

    pub(super) fn operand(&mut self, node: NodeId) -> Operand {
        if let Some(operand) = self.enter(node, Self::operand) {
            return operand;
        }
        let program = self.program;
        let (Kind::Name(name) | Kind::Dot(name)) = program[node].kind else { return Operand::Value(self.data(node)) };
        let given = arguments(program, node);
        Operand::Value(match (name.as_str(), receiver(program, node), given) {
            ("*", None, _) => {
                let elements = self.values(given);
                Value::of(self.push(Action::Sequence(None), &elements, node), Sort::Whole)
            }
            (_, None, []) => return self.name(name, node),
            (_, None, _) => self.unqualified_call(name, given, node),
            (_, Some(owner), [first, rest @ ..]) if shapes::is_same_path(program, owner, *first) => {
                self.call(owner, name, rest, node)
            }
            ("constructor_2", Some(owner), &[_, data]) => self.wrapped_literal(owner, data),
            ("constructor", Some(class), [_, rest @ ..]) => self.creation(class, rest, node),
            ("from", Some(owner), &[value]) if self.part(owner).is_none() && self.is_cast(owner) => {
                self.cast(owner, value, node)
            }
            // A call on a class is not given the class.
            (_, Some(owner), _) if self.is_static_call(owner, name, given) => self.call(owner, name, given, node),
            ("get", Some(array), &[index]) if head(program, index) == Some("v") => {
                let index = receiver(program, index).unwrap_or(index);
                return Operand::Element { array: self.value(array).expr, index: self.value(index).expr };
            }
            (_, Some(owner), _) => match self.operation(owner, name.as_str(), given, node) {
                Some(value) => value,
                None if given.is_empty() => return self.attribute(owner, name, node),
                None => self.call(owner, name, given, node),
            },
        })
    }

    fn data(&mut self, node: NodeId) -> Value {
        let (action, sort) = match literal(self.program, node) {
            // A real `false` is wrapped. A bare one stands for `new int[n]`.
            Some(Literal::Int(UNREAD_LITERAL) | Literal::Bool(_)) | None => (Action::Unknown, Sort::Whole),
            Some(value @ Literal::Float(_)) => (Action::Literal(value), Sort::Floating),
            Some(value) => (Action::Literal(value), Sort::Whole),
        };
        Value::of(self.push(action, &[], node), sort)
    }

    fn wrapped_literal(&mut self, wrapper: NodeId, data: NodeId) -> Value {
        match (literal(self.program, data), head(self.program, wrapper).and_then(shapes::primitive)) {
            (Some(truth @ Literal::Bool(_)), _) => Value::of(self.literal(truth, data), Sort::Whole),
            (Some(Literal::Int(whole)), Some(Type::Float)) => {
                Value::of(self.literal(Literal::Float(whole as f64), data), Sort::Floating)
            }
            _ => self.data(data),
        }
    }

    /// `X.from v` is also how a call of a static method of that name is written.
    fn is_cast(&self, class: NodeId) -> bool {
        let class = class_at(self.resolver, self.scope, class).class().known();
        class.is_none_or(|class| {
            self.model.lookup(class, shapes::method_name("from", Some(1))).and_then(Member::method).is_none()
        })
    }

    fn cast(&mut self, to: NodeId, value: NodeId, at: NodeId) -> Value {
        let value = self.value(value);
        match head(self.program, to).and_then(shapes::primitive) {
            Some(Type::Integer { bits, signed }) => {
                let action = Action::Arithmetic(Numeric::Sized { bits, signed }, Op::Of);
                Value::of(self.push(action, &[value.expr], at), Sort::Whole)
            }
            Some(Type::Float) => Value::of(value.expr, Sort::Floating),
            Some(_) => value,
            None => match class_at(self.resolver, self.scope, to).class() {
                class if class.known().is_some() => {
                    Value { expr: self.push(Action::Cast(class), &[value.expr], at), class: class.known(), ..value }
                }
                // It may as well be a call, such as `Instant.from(x)`.
                _ => Value::of(self.push(Action::Foreign, &[value.expr], at), Sort::Unsure),
            },
        }
    }

    fn name(&mut self, name: Symbol, at: NodeId) -> Operand {
        if let Some(local) = self.local(name) {
            return Operand::Local(local);
        }
        let model = self.model;
        if name == "this" || name == "super" {
            let class = if name == "this" { Some(self.class) } else { model[self.class].bases.first().copied() };
            return Operand::Value(Value { expr: self.receiver(at), sort: Sort::Whole, class });
        }
        if name == "null" {
            return Operand::Value(Value::of(self.literal(Literal::Null, at), Sort::Whole));
        }
        for class in std::iter::successors(Some(self.class), |&class| model[class].outer) {
            if let Some(field) = field_of(model, class, name) {
                let object = if class == self.class { self.receiver(at) } else { self.unknown(at) };
                return self.field(object, field, at);
            }
        }
        match class_at(self.resolver, self.scope, at).class().known() {
            Some(class) => Operand::Class(class),
            None if placeholders::is_one(name.as_str()) => Operand::Value(self.missing_expression(name, at)),
            None => Operand::Value(Value::of(self.unknown(at), Sort::Unsure)),
        }
    }

    fn field(&self, object: ExprId, field: FieldId, at: NodeId) -> Operand {
        if self.model[field].traits.contains(Traits::STATIC) {
            return Operand::Static(field);
        }
        Operand::Field { object, name: self.model[field].name, field: Some(field), at }
    }

    fn attribute(&mut self, owner: NodeId, name: Symbol, at: NodeId) -> Operand {
        let model = self.model;
        let object = match self.operand(owner) {
            Operand::Class(class) => Value { expr: self.unknown(at), sort: Sort::Unsure, class: Some(class) },
            operand => self.read(operand, owner),
        };
        if let Some(field) = object.class.and_then(|class| field_of(model, class, name)) {
            return self.field(object.expr, field, at);
        }
        let class = class_at(self.resolver, self.scope, at).class().known();
        match name.as_str() {
            _ if let Some(class) = class => Operand::Class(class),
            "this" if object.class == Some(self.class) => Operand::Value(Value { expr: self.receiver(at), ..object }),
            "this" => Operand::Value(object),
            "super" => {
                let class = object.class.and_then(|class| model[class].bases.first().copied());
                Operand::Value(Value { class, ..object })
            }
            "length" if model.definers.of(name).is_empty() => {
                Operand::Value(Value::of(self.push(Action::LengthOf, &[object.expr], at), Sort::Whole))
            }
            _ => Operand::Field { object: object.expr, name, field: None, at },
        }
    }

    fn type_of_field(&self, field: FieldId) -> Type {
        let origin = self.model[field].origin;
        shapes::variable(self.resolver.program(origin.file), origin.node).unwrap_or_default()
    }

    pub(super) fn type_of(&self, place: Operand) -> Type {
        match place {
            Operand::Local(local) => self.variables[local.0 as usize].declared,
            Operand::Field { field: Some(field), .. } | Operand::Static(field) => self.type_of_field(field),
            _ => Type::Any,
        }
    }

    fn sort_of(&self, declared: Type) -> Sort {
        match declared {
            Type::Float => Sort::Floating,
            Type::Any => self.output.undeclared(),
            _ => Sort::Whole,
        }
    }

    /// The sort of a field of an object whose class is not known: the one that all fields of that name have.
    fn sort_of_namesakes(&self, name: Symbol) -> Sort {
        let definers = self.model.definers.of(name).iter();
        let fields = definers.filter_map(|&class| self.model.declarations(class, name).next());
        let sorts = fields.map(|field| self.sort_of(self.type_of_field(field)));
        sorts.reduce(|a, b| if a == b { a } else { Sort::Unsure }).unwrap_or(Sort::Unsure)
    }

    pub(super) fn read(&mut self, operand: Operand, at: NodeId) -> Value {
        let sort = self.sort_of(self.type_of(operand));
        match operand {
            Operand::Value(value) => value,
            Operand::Local(local) => Value {
                expr: self.push(Action::Local(local), &[], at),
                sort,
                class: self.variables[local.0 as usize].class,
            },
            Operand::Field { object, name, field, at } => {
                let sort = if field.is_some() { sort } else { self.sort_of_namesakes(name) };
                Value::of(self.push(Action::Get(name, field), &[object], at), sort)
            }
            Operand::Static(field) => Value::of(self.push(Action::GetStatic(field), &[], at), sort),
            Operand::Element { array, index } => Value::of(self.push(Action::ElementOf, &[array, index], at), sort),
            Operand::Class(_) => Value::of(self.unknown(at), Sort::Unsure),
        }
    }

    pub(super) fn write(&mut self, place: Operand, value: Value, at: NodeId) -> Value {
        let declared = self.type_of(place);
        let expr = match (declared, self.body[value.expr].action) {
            // Only a compound assignment can store a floating value here, and it truncates.
            (Type::Integer { bits, signed }, _) if value.sort == Sort::Floating => {
                self.push(Action::Arithmetic(Numeric::Sized { bits, signed }, Op::Of), &[value.expr], at)
            }
            (Type::Integer { bits: 64, .. }, _) => self.unless_unread_long(value, at).expr,
            (Type::Float, Action::Literal(Literal::Int(whole))) => self.literal(Literal::Float(whole as f64), at),
            _ => value.expr,
        };
        let expr = match place {
            Operand::Local(local) => {
                self.variables[local.0 as usize] = Variable { declared, class: value.class };
                self.push(Action::SetLocal(local), &[expr], at)
            }
            Operand::Field { object, name, field, at } => self.push(Action::Set(name, field), &[object, expr], at),
            Operand::Static(field) => self.push(Action::SetStatic(field), &[expr], at),
            Operand::Element { array, index } => self.push(Action::SetElement, &[array, index, expr], at),
            Operand::Value(other) => self.push(Action::Foreign, &[other.expr, expr], at),
            Operand::Class(_) => expr,
        };
        Value { expr, sort: if declared == Type::Any { value.sort } else { self.sort_of(declared) }, ..value }
    }

    /// An argument or a result, whose type j2eo drops.
    pub(super) fn untyped(&mut self, node: NodeId) -> ExprId {
        let value = self.value(node);
        self.unless_unread_long(value, node).expr
    }

    /// j2eo writes 0 for every literal such as `1000L`, so where a `long` may stand a 0 is no evidence.
    pub(super) fn unless_unread_long(&mut self, value: Value, at: NodeId) -> Value {
        let is_doubtful = self.output.has_longs && self.body[value.expr].action == Action::Literal(Literal::Int(0));
        if is_doubtful { Value { expr: self.unknown(at), ..value } } else { value }
    }
}
