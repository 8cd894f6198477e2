//! Unary and binary operators.

use polystat_eo::Span;
use polystat_eo_std::{Op, Word};

use super::Lowering;
use super::value::Value;
use crate::constant::Constant;
use crate::index::Method;
use crate::syntax::{CHAIN, Node, Operator, Tag};
use crate::types::{Primitive, Type};

impl<'a> Lowering<'a> {
    /// Follows `a + b + c` with a loop, and keeps it shallow with a local every few links.
    pub(super) fn binary_chain(&mut self, node: Node<'a>) -> Value {
        let mut links: smallvec::SmallVec<[Node<'a>; 4]> =
            std::iter::successors(Some(node), |link| Some(link.child(0)).filter(|left| left.is(Tag::Binary))).collect();
        links.reverse();
        let mut value = self.expression(links[0].child(0));
        let (mut steps, mut depth) = (Vec::new(), 0);
        for run in links.chunk_by(|a, b| a.operator() == b.operator()) {
            let mut rest = run;
            while let Some((&link, later)) = rest.split_first() {
                depth += 1;
                if depth % CHAIN == 0 {
                    value = self.reusable(value, &mut steps);
                }
                if matches!(link.operator(), Operator::And | Operator::Or) {
                    value = self.short_circuit(value, run);
                    break;
                }
                let right = self.expression(link.child(1));
                if link.operator() == Operator::Add && (self.is_text(&value) || self.is_text(&right)) {
                    let operands = [value, right]
                        .into_iter()
                        .chain(later.iter().map(|link| self.expression(link.child(1))))
                        .collect();
                    value = self.concat(operands, run[run.len() - 1].span());
                    break;
                }
                value = self.binary(link.operator(), value, right, link.operator_span());
                rest = later;
            }
        }
        self.after(steps, value)
    }

    /// A run of `&&`, or of `||`.
    fn short_circuit(&mut self, first: Value, run: &[Node<'a>]) -> Value {
        let (operator, span) = (run[0].operator(), run[run.len() - 1].span());
        let mut operands = vec![self.convert(first, &Type::BOOLEAN)];
        self.in_scope(|this| {
            let mut previous = run[0].child(0);
            for link in run {
                this.introduce(previous, operator == Operator::And);
                previous = link.child(1);
                operands.push(this.expression_as(previous, &Type::BOOLEAN));
            }
        });
        let identity = Constant::Boolean(operator == Operator::And);
        if let Some(folded) =
            operands.iter().try_fold(identity, |all, operand| all.binary(operator, operand.constant()?))
        {
            return self.constant(folded, span);
        }
        let conditions: Vec<_> = operands.into_iter().map(|operand| self.emit(operand)).collect();
        let word = if operator == Operator::And { Word::And } else { Word::Or };
        Value::new(self.junction(word, &conditions, span), Type::BOOLEAN, span)
    }

    pub(super) fn unary(&mut self, operator: Operator, operand: Value, span: Span) -> Value {
        if let Some(folded) = operand.constant().and_then(|constant| constant.unary(operator)) {
            return self.constant(folded, span);
        }
        if operator == Operator::Not {
            let operand = self.emit_as(operand, &Type::BOOLEAN);
            return Value::new(self.not(operand, span), Type::BOOLEAN, span);
        }
        let Some(primitive) = self.index.unboxed(&operand.ty).and_then(|own| own.promote(own)) else {
            return self.apply(Word::Unknown, [operand], Type::Unknown, span);
        };
        let ty = Type::Primitive(primitive);
        let operand = self.emit_as(operand, &ty);
        let node = match operator {
            Operator::Subtract => self.arithmetic(primitive, Op::Neg, &[operand], span),
            Operator::Complement => {
                let ones = self.out.int(-1, span);
                self.arithmetic(primitive, Op::BitXor, &[operand, ones], span)
            }
            _ => operand,
        };
        Value::new(node, ty, span)
    }

    /// Any operator that evaluates both operands.
    pub(super) fn binary(&mut self, operator: Operator, left: Value, right: Value, span: Span) -> Value {
        if let Some(folded) = left.constant().zip(right.constant()).and_then(|(a, b)| a.binary(operator, b)) {
            return self.constant(folded, span);
        }
        if operator == Operator::Add && (self.is_text(&left) || self.is_text(&right)) {
            return self.concat(vec![left, right], span);
        }
        let (a, b) = (self.index.unboxed(&left.ty), self.index.unboxed(&right.ty));
        let is_equality = matches!(operator, Operator::Equal | Operator::NotEqual);
        if is_equality && left.ty.primitive().is_none() && right.ty.primitive().is_none() {
            return self.identity(operator, left, right, span);
        }
        if a == Some(Primitive::Boolean) || b == Some(Primitive::Boolean) {
            return self.on_booleans(operator, left, right, span);
        }
        let promoted = if operator.is_shift() { a.zip(a) } else { a.zip(b) }.and_then(|(a, b)| a.promote(b));
        let (Some(primitive), Some(op)) = (promoted, op(operator)) else {
            // An operand of unknown type may be floating, so this is not known to be an integer operation.
            let ty = if operator.is_comparison() { Type::BOOLEAN } else { Type::Unknown };
            return self.apply(Word::Unknown, [left, right], ty, span);
        };
        let ty = Type::Primitive(primitive);
        let (left, mut right) = (self.convert(left, &ty), self.convert(right, &ty));
        if operator.is_shift() {
            let mask = self.constant(Constant::Integer(primitive, primitive.shift_mask()), span);
            right = self.binary(Operator::BitAnd, right, mask, span);
        }
        let operands = [self.emit(left), self.emit(right)];
        Value::new(
            self.arithmetic(primitive, op, &operands, span),
            if operator.is_comparison() { Type::BOOLEAN } else { ty },
            span,
        )
    }

    /// The operator that a method of `Math` stands for. As an operator it fails in the caller's code, not the library's.
    pub(super) fn library_division(&self, method: &Method<'a>) -> Option<Op> {
        let op = match method.name.as_str() {
            "floorDiv" => Op::FloorDiv,
            "floorMod" => Op::FloorMod,
            _ => return None,
        };
        (self.index.qualified_name(method.owner) == "java.lang.Math").then_some(op)
    }

    pub(super) fn floor_division(&mut self, op: Op, operands: Vec<Value>, result: Type, span: Span) -> Value {
        let is_long = operands.iter().any(|operand| self.index.unboxed(&operand.ty) == Some(Primitive::Long));
        let primitive = if is_long { Primitive::Long } else { Primitive::Int };
        let operands: Vec<_> =
            operands.into_iter().map(|operand| self.emit_as(operand, &Type::Primitive(primitive))).collect();
        let divided = Value::new(self.arithmetic(primitive, op, &operands, span), Type::Primitive(primitive), span);
        self.convert(divided, &result)
    }

    fn identity(&mut self, operator: Operator, left: Value, right: Value, span: Span) -> Value {
        // Equal boxes and equal strings are the same object or not as the JVM pleases, and an unknown type may be a number.
        let is_moot = |value: &Value| {
            value.ty == Type::Unknown || self.is_text(value) || self.index.unboxed(&value.ty) != value.ty.primitive()
        };
        if left.ty != Type::Null && right.ty != Type::Null && (is_moot(&left) || is_moot(&right)) {
            return self.apply(Word::Unknown, [left, right], Type::BOOLEAN, span);
        }
        let same = self.apply(Word::Same, [left, right], Type::BOOLEAN, span);
        if operator == Operator::Equal { same } else { self.unary(Operator::Not, same, span) }
    }

    fn on_booleans(&mut self, operator: Operator, left: Value, right: Value, span: Span) -> Value {
        let (left, right) = (self.convert(left, &Type::BOOLEAN), self.convert(right, &Type::BOOLEAN));
        let word = match operator {
            Operator::BitAnd => Word::And,
            Operator::BitOr => Word::Or,
            Operator::Equal | Operator::NotEqual | Operator::BitXor => {
                return self.identity(operator, left, right, span);
            }
            _ => return self.apply(Word::Unknown, [left, right], Type::Unknown, span),
        };
        // With the left one evaluated beforehand, and the right one first in the junction, both always run.
        let mut steps = Vec::new();
        let left = self.save(left, &mut steps);
        let operands = [self.emit(right), self.emit(left)];
        let both = Value::new(self.junction(word, &operands, span), Type::BOOLEAN, span);
        self.after(steps, both)
    }
}

fn op(operator: Operator) -> Option<Op> {
    Some(match operator {
        Operator::Add => Op::Add,
        Operator::Subtract => Op::Sub,
        Operator::Multiply => Op::Mul,
        Operator::Divide => Op::Div,
        Operator::Remainder => Op::Rem,
        Operator::BitAnd => Op::BitAnd,
        Operator::BitOr => Op::BitOr,
        Operator::BitXor => Op::BitXor,
        Operator::ShiftLeft => Op::Shl,
        Operator::ShiftRight => Op::Shr,
        Operator::ShiftUnsigned => Op::Ushr,
        Operator::Less => Op::Lt,
        Operator::LessOrEqual => Op::Le,
        Operator::Greater => Op::Gt,
        Operator::GreaterOrEqual => Op::Ge,
        Operator::Equal => Op::Eq,
        Operator::NotEqual => Op::Ne,
        Operator::Assign | Operator::And | Operator::Or | Operator::Not | Operator::Complement => return None,
    })
}
