//! Expressions in general: assignments, conditionals and casts.

use polystat_eo::NodeId;
use polystat_eo_std::Word;

use super::Lowering;
use super::place::Storage;
use super::value::{Form, Value};
use crate::constant::Constant;
use crate::index::Fit;
use crate::syntax::{CHAIN, Node, Operator, Tag};
use crate::types::{Primitive, Type};

impl<'a> Lowering<'a> {
    pub(super) fn expression(&mut self, node: Node<'a>) -> Value {
        polystat_eo::deeper(|| match node.tag() {
            Tag::Name | Tag::Access | Tag::Call | Tag::Index => {
                let meaning = self.meaning(node);
                self.value_of(meaning)
            }
            Tag::This => self.receiver(node.span()),
            Tag::Null => self.apply(Word::Null, [], Type::Null, node.span()),
            Tag::OpaqueText => self.unknown(self.index.string(), node.span()),
            Tag::ClassLiteral => self.unknown(Type::raw(self.index.lang.class), node.span()),
            Tag::Assign => self.assignment(node, true),
            Tag::Update => self.update(node, true),
            Tag::Binary => self.binary_chain(node),
            Tag::Unary => {
                let operand = self.expression(node.child(0));
                self.unary(node.operator(), operand, node.span())
            }
            Tag::Ternary => self.conditional(node),
            Tag::Cast => {
                let operand = self.expression(node.last());
                self.cast(node, operand)
            }
            Tag::InstanceOf => self.instance_test(node),
            Tag::Switch => self.switch_expression(node),
            Tag::New => self.new_object(node),
            Tag::NewArray => self.new_array(node),
            Tag::Lambda => self.lambda(node, &Type::Unknown),
            Tag::Reference => self.reference(node),
            _ => match Constant::of_literal(node) {
                Some(constant) => self.constant(constant, node.span()),
                None => self.unknown(Type::Unknown, node.span()),
            },
        })
    }

    pub(super) fn expression_as(&mut self, node: Node<'a>, ty: &Type) -> Value {
        let value = if node.is(Tag::Lambda) { self.lambda(node, ty) } else { self.expression(node) };
        self.convert(value, ty)
    }

    pub(super) fn condition(&mut self, node: Node<'a>) -> NodeId {
        let value = self.expression(node);
        self.emit_as(value, &Type::BOOLEAN)
    }

    /// An expression whose value is not wanted.
    pub(super) fn effect(&mut self, node: Node<'a>, steps: &mut Vec<NodeId>) {
        let value = match node.tag() {
            Tag::Assign => self.assignment(node, false),
            Tag::Update => self.update(node, false),
            Tag::Switch => return self.switch_statement(node, steps),
            _ => self.expression(node),
        };
        if let Form::Node(node) = value.form {
            steps.push(node);
        }
    }

    fn assignment(&mut self, node: Node<'a>, is_used: bool) -> Value {
        let mut steps = Vec::new();
        let mut place = self.place(node.child(0));
        // Only a write to a local or a field gives the value back.
        let saves = is_used && matches!(place.storage, Storage::Element(..));
        if saves || node.operator() != Operator::Assign {
            place = self.reusable_place(place, &mut steps);
        }
        let mut value = self.expression(node.child(1));
        if node.operator() != Operator::Assign {
            let old = self.read(place.clone());
            value = self.binary(node.operator(), old, value, node.operator_span());
        }
        let (ty, span) = (place.ty.clone(), node.span());
        value = self.convert(value, &ty);
        let result = if saves {
            let saved = self.save(value, &mut steps);
            steps.push(self.write(place, saved.clone(), span));
            saved
        } else {
            Value::new(self.write(place, value, span), ty, span)
        };
        self.after(steps, result)
    }

    fn update(&mut self, node: Node<'a>, is_used: bool) -> Value {
        let (mut steps, span) = (Vec::new(), node.span());
        let place = self.place(node.child(0));
        let place = self.reusable_place(place, &mut steps);
        let mut old = self.read(place.clone());
        let mut result = None;
        if is_used && !node.is_prefix() {
            old = self.save(old, &mut steps);
            result = Some(old.clone());
        }
        let new = self.binary(node.operator(), old, self.constant(Constant::int(1), span), span);
        let mut new = self.convert(new, &place.ty);
        if is_used && node.is_prefix() {
            new = self.save(new, &mut steps);
            result = Some(new.clone());
        }
        steps.push(self.write(place, new, span));
        match result {
            Some(result) => self.after(steps, result),
            None => Value::new(self.seq(&steps, span), Type::Void, span),
        }
    }

    /// A chain of `?:`, which becomes a block of guarded exits if it is long.
    fn conditional(&mut self, node: Node<'a>) -> Value {
        let mut arms = Vec::new();
        let mut last = self.in_scope(|this| {
            let mut rest = node;
            while rest.is(Tag::Ternary) {
                let condition = this.expression_as(rest.child(0), &Type::BOOLEAN);
                arms.push((
                    condition,
                    this.assuming(rest.child(0), true, |this| this.expression(rest.child(1))),
                    rest.span(),
                ));
                this.introduce(rest.child(0), false);
                rest = rest.child(2);
            }
            this.expression(rest)
        });
        while let Some((condition, value, span)) = arms.last()
            && let (Some(&Constant::Boolean(holds)), Some(a), Some(b)) =
                (condition.constant(), value.constant(), last.constant())
            && let Some(chosen) = a.choose(holds, b)
        {
            last = self.constant(chosen, *span);
            arms.pop();
        }
        if arms.is_empty() {
            return last;
        }
        let (mut ty, mut constant) = (last.ty.clone(), last.constant());
        for (_, value, _) in arms.iter().rev() {
            ty = self.common_type((&value.ty, value.constant()), (&ty, constant.take()));
        }
        let is_flat = arms.len() > CHAIN;
        let mut result = self.emit_as(last, &ty);
        let mut steps = Vec::new();
        for (condition, value, span) in arms.into_iter().rev() {
            let (condition, value) = (self.emit(condition), self.emit_as(value, &ty));
            if is_flat {
                let exit = self.labeled(Word::Leave, "choice", Some(value), span);
                steps.push(self.when(condition, exit, span));
            } else {
                result = self.out.dot(condition, Word::If, &[value, result], span);
            }
        }
        if is_flat {
            steps.reverse();
            steps.push(result);
            let body = self.seq(&steps, node.span());
            result = self.labeled(Word::Block, "choice", Some(body), node.span());
        }
        Value::new(result, ty, node.span())
    }

    fn cast(&mut self, node: Node<'a>, operand: Value) -> Value {
        let (index, span) = (self.index, node.span());
        let ty = self.resolve(node.child(0));
        let is_intersection = node.children().count() > 2;
        let cast = match (&operand.ty, &ty) {
            (Type::Class(..) | Type::Variable(_), Type::Primitive(primitive))
                if index.unboxed(&operand.ty).is_none() =>
            {
                self.convert(Value { ty: Type::raw(index.box_of(*primitive)), ..operand }, &ty)
            }
            // The rounding to `float` is not modelled.
            (Type::Primitive(Primitive::Double), Type::Primitive(Primitive::Float)) if operand.constant().is_none() => {
                self.apply(Word::Unknown, [operand], ty, span)
            }
            (
                Type::Class(..) | Type::Variable(_) | Type::Absent(_) | Type::Unknown,
                Type::Class(..) | Type::Absent(_),
            ) if index.subtype(&index.erase(&operand.ty), &index.erase(&ty)) != Fit::Yes => {
                let class = Value::new(self.class_of(&ty), Type::Unknown, span);
                self.apply(Word::Cast, [operand, class], ty, span)
            }
            _ => self.convert(operand, &ty),
        };
        if is_intersection { Value { ty: Type::Unknown, ..cast } } else { cast }
    }
}
