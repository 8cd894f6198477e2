//! Typed values, and Java's conversions between them.

use polystat_eo::{NodeId, Span, Symbol};
use polystat_eo_std::{Op, Word};

use super::Lowering;
use crate::constant::{Constant, common_primitive};
use crate::index::Fit;
use crate::types::{Primitive, Type};

/// All but a node are written only when they are used, and may be used many times.
#[derive(Clone)]
pub enum Form {
    Node(NodeId),
    Constant(Constant),
    Variable(Symbol),
    Receiver,
}

#[derive(Clone)]
pub struct Value {
    pub form: Form,
    pub ty: Type,
    pub span: Span,
}

impl Value {
    pub fn new(node: NodeId, ty: Type, span: Span) -> Self {
        Self { form: Form::Node(node), ty, span }
    }

    pub fn constant(&self) -> Option<&Constant> {
        if let Form::Constant(constant) = &self.form { Some(constant) } else { None }
    }

    pub fn is_receiver(&self) -> bool {
        matches!(self.form, Form::Receiver)
    }
}

impl Lowering<'_> {
    pub(super) fn emit(&mut self, value: Value) -> NodeId {
        let span = value.span;
        match value.form {
            Form::Node(node) => node,
            Form::Variable(label) => self.out.name(label, &[], span),
            Form::Receiver => self.word(Word::Receiver, &[], span),
            Form::Constant(Constant::Boolean(value)) => self.out.bool(value, span),
            Form::Constant(Constant::Integer(_, value)) => self.out.int(value, span),
            Form::Constant(Constant::Floating(_, value)) if value.is_finite() => self.out.float(value, span),
            Form::Constant(Constant::Floating(..)) => self.word(Word::Unknown, &[], span),
            Form::Constant(Constant::Text(text)) => self.out.string(&text, span),
        }
    }

    pub(super) fn constant(&self, constant: Constant, span: Span) -> Value {
        let ty = constant.primitive().map_or_else(|| self.index.string(), Type::Primitive);
        Value { form: Form::Constant(constant), ty, span }
    }

    /// `word operands`
    pub(super) fn apply(
        &mut self,
        word: Word,
        operands: impl IntoIterator<Item = Value>,
        ty: Type,
        span: Span,
    ) -> Value {
        let operands: Vec<NodeId> = operands.into_iter().map(|operand| self.emit(operand)).collect();
        Value::new(self.word(word, &operands, span), ty, span)
    }

    pub(super) fn unknown(&mut self, ty: Type, span: Span) -> Value {
        self.apply(Word::Unknown, [], ty, span)
    }

    /// The value, once the steps have run.
    pub(super) fn after(&mut self, mut steps: Vec<NodeId>, value: Value) -> Value {
        if steps.is_empty() {
            return value;
        }
        let (ty, span) = (value.ty.clone(), value.span);
        steps.push(self.emit(value));
        Value::new(self.seq(&steps, span), ty, span)
    }

    /// Widens, narrows, boxes or unboxes as needed.
    pub(super) fn convert(&mut self, value: Value, to: &Type) -> Value {
        match (value.ty.primitive(), to) {
            (_, Type::Primitive(to)) => self.make_primitive(value, *to),
            (_, Type::Unknown | Type::Void) => Value { ty: to.clone(), ..value },
            (Some(own), _) => {
                let primitive = self.index.unboxed(to).unwrap_or(own);
                let (span, value) = (value.span, self.make_primitive(value, primitive));
                let value = self.emit(value);
                let slot = Symbol::new(&format!("valueOf--{}", primitive.keyword()));
                Value::new(self.member(self.index.box_of(primitive), slot, &[value], span), to.clone(), span)
            }
            (None, _) => Value { ty: to.clone(), ..value },
        }
    }

    pub(super) fn emit_as(&mut self, value: Value, to: &Type) -> NodeId {
        let converted = self.convert(value, to);
        self.emit(converted)
    }

    fn make_primitive(&mut self, value: Value, to: Primitive) -> Value {
        let (ty, span) = (Type::Primitive(to), value.span);
        if let Some(converted) = value.constant().and_then(|constant| constant.convert(to)) {
            return self.constant(converted, span);
        }
        match (value.ty.primitive(), self.index.unboxed(&value.ty)) {
            (Some(own), _) if own.word() == to.word() => Value { ty, ..value },
            (Some(own), _) if own.promote(to).is_some() => {
                let mut node = self.emit(value);
                // A floating number saturates at the bounds of `int`, and only then is cut to a narrower type.
                if own.is_floating() && to < Primitive::Int {
                    node = self.arithmetic(Primitive::Int, Op::Of, &[node], span);
                }
                Value::new(self.arithmetic(to, Op::Of, &[node], span), ty, span)
            }
            (None, Some(held)) => {
                let (boxed, slot) = (self.emit(value), Symbol::new(&format!("{}Value--", held.keyword())));
                let node = self.member(self.index.box_of(held), slot, &[boxed], span);
                self.make_primitive(Value::new(node, Type::Primitive(held), span), to)
            }
            _ if self.is_opaque(&value) => Value { ty, ..value },
            _ => self.apply(Word::Unknown, [value], ty, span),
        }
    }

    /// The type of an expression that gives either of two values.
    pub(super) fn common_type(&self, a: (&Type, Option<&Constant>), b: (&Type, Option<&Constant>)) -> Type {
        let index = self.index;
        if a.0 == b.0 {
            return a.0.clone();
        }
        if let (Some(own), Some(other)) = (index.unboxed(a.0), index.unboxed(b.0))
            && let Some(common) = common_primitive((own, a.1), (other, b.1))
        {
            return Type::Primitive(common);
        }
        let boxed =
            |ty: &Type| ty.primitive().map_or_else(|| ty.clone(), |primitive| Type::raw(index.box_of(primitive)));
        match (boxed(a.0), boxed(b.0)) {
            (Type::Unknown, _) | (_, Type::Unknown) => Type::Unknown,
            (Type::Null, other) | (other, Type::Null) => other,
            (Type::Class(own, _), Type::Class(other, _)) if own == other => Type::raw(own),
            (a, b) if index.subtype(&a, &b) == Fit::Yes => b,
            (a, b) if index.subtype(&b, &a) == Fit::Yes => a,
            _ => Type::Unknown,
        }
    }
}
