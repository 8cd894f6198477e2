//! Arithmetic, and what the same operators do to other values.

use polystat_eo::{NodeId, Span};
use polystat_eo_std::{Op, Word};

use super::Lowerer;
use super::out::MAX_CHAIN;
use super::shapes::{Shape, numeric_operands};
use super::variables::Held;
use crate::names;
use crate::syntax::{Container, Id, Kind, Literal, Operator, UnaryOp};

impl Lowerer<'_> {
    pub fn chain(&mut self, first: Id, links: &[Id], span: Span) -> NodeId {
        let (out, tree) = (self.out, self.tree);
        let (mut value, mut shape) = (self.expression(first), self.shape(first));
        if shape == Shape::Other && self.is_used_as_number(first, links) {
            shape = Shape::Number;
        }
        let (mut steps, mut partial) = (Vec::new(), None);
        for (index, &link) in links.iter().enumerate() {
            let Kind::Step(operator) = tree.kind(link) else { continue };
            if index > 0 && index % MAX_CHAIN == 0 {
                let partial = *partial.get_or_insert_with(|| self.temporary());
                steps.push(out.write(partial, value, span));
                value = out.read(partial, span);
            }
            let (right, span) = (tree.first(link), self.span(link));
            (value, shape) = match tree.text(first) {
                Some(format) if index == 0 && operator == Operator::Mod => {
                    (self.percent_format(format.as_str(), right, span), Shape::Text)
                }
                _ => self.binary((value, shape), operator, right, span),
            };
        }
        out.then(steps, value, span)
    }

    /// Whether the result of a chain that starts with `%` goes where text would make no sense.
    fn is_used_as_number(&self, first: Id, links: &[Id]) -> bool {
        self.tree.kind(links[0]) == Kind::Step(Operator::Mod)
            && self.numeric_operands.get_or_init(|| numeric_operands(self.tree)).contains(&first)
    }

    fn binary(
        &mut self,
        (left, left_shape): (NodeId, Shape),
        operator: Operator,
        right: Id,
        span: Span,
    ) -> (NodeId, Shape) {
        let (out, right_shape) = (self.out, self.shape(right));
        let is_remainder = operator == Operator::Mod && self.is_remainder(left_shape, right);
        let (right, shape) = (self.expression(right), left_shape.after(operator, right_shape));
        let is_numeric = |shape| matches!(shape, Shape::Number | Shape::Other);
        let value = match (left_shape, right_shape, shape, operator) {
            (Shape::Receiver, ..) => {
                out.dot(out.receiver(span), names::member(operator.dunder()), &[left, right], span)
            }
            (Shape::Number, Shape::Receiver, ..) => {
                out.self_call(names::member(operator.reflected_dunder()), &[left], span)
            }
            (_, _, Shape::Text, Operator::Add) => out.word(Word::Concat, &[left, right], span),
            (_, _, Shape::Collection(container), Operator::Add) => {
                let lengths = [left, right].map(|part| out.length(out.operand(part), span));
                out.holding(self.sized(container, out.number(Op::Add, &lengths, span), span), span)
            }
            (_, _, Shape::Collection(container), _) => {
                let times = self.library_call("builtins.max", &[out.int(0, span), right], span);
                self.sized(container, out.number(Op::Mul, &[out.length(left, span), times], span), span)
            }
            _ if operator == Operator::Mod && is_numeric(left_shape) && is_numeric(right_shape) && !is_remainder => {
                self.remainder_or_format(left, right, span)
            }
            _ => match arithmetic(operator).filter(|_| is_numeric(left_shape) && is_numeric(right_shape)) {
                Some(op) => out.number(op, &[left, right], span),
                None => out.word(Word::Unknown, &[left, right], span),
            },
        };
        (value, shape)
    }

    /// Whether `%` plainly divides, or else formats a constant that is not zero, which is as harmless.
    fn is_remainder(&self, left: Shape, right: Id) -> bool {
        left == Shape::Number || matches!(self.project.literal(self.place, right), Some(Literal::Int(1..)))
    }

    /// `%` on a left operand that may be a format string.
    fn remainder_or_format(&mut self, left: NodeId, right: NodeId, span: Span) -> NodeId {
        let (out, mut steps) = (self.out, Vec::new());
        let [left, right] = [left, right].map(|operand| self.stash(operand, &mut steps));
        let operands = || [left, right].map(|local| out.read(local, span));
        let is_number = out.word(Word::IsA, &[out.read(left, span), out.mark(Word::Number)], span);
        let arms = [out.number(Op::FloorMod, &operands(), span), out.word(Word::Unknown, &operands(), span)];
        out.then(steps, out.branch(is_number, &arms), span)
    }

    /// An expression whose value nothing here uses. `1 / 0` is then a short way to raise.
    pub fn discarded(&mut self, expression: Id) -> NodeId {
        let (tree, span) = (self.tree, self.span(expression));
        match (tree.kind(expression), tree.children(expression)) {
            (Kind::Chain, &[dividend, step])
                if matches!(tree.kind(dividend), Kind::Literal(Literal::Int(_) | Literal::Float(_)))
                    && matches!(tree.kind(step), Kind::Step(Operator::Div | Operator::FloorDiv | Operator::Mod))
                    && matches!(tree.kind(tree.first(step)), Kind::Literal(Literal::Int(0) | Literal::Float(0.0))) =>
            {
                self.out.word(Word::Throw, &[self.library_class("builtins.ZeroDivisionError", span)], span)
            }
            _ => self.expression(expression),
        }
    }

    pub fn augment(&mut self, target: Id, operator: Operator, value: Id, span: Span) -> NodeId {
        let (out, tree, shape, place) = (self.out, self.tree, self.shape(target), self.span(target));
        let mut steps = Vec::new();
        let store = match (tree.kind(target), tree.children(target)) {
            // A list grows in place, which its other names see.
            (Kind::Name(_), _) if (shape, operator) == (Shape::Collection(Container::List), Operator::Add) => {
                let more = self.consumed(value);
                self.special_call(Held::Source(target), "extend", &[more], span)
            }
            (Kind::Attribute(name), &[object]) => {
                let object = self.hold(object, &mut steps);
                let old = self.read_attribute(object, name, place);
                let (new, _) = self.binary((old, shape), operator, value, span);
                self.write_attribute(object, name, new, place)
            }
            (Kind::Subscript, &[object, index]) => {
                let (object, index) = (self.hold(object, &mut steps), self.hold(index, &mut steps));
                let key = self.held(index);
                let old = self.item(object, key, place);
                let (new, _) = self.binary((old, shape), operator, value, span);
                let arguments = [self.held(index), new];
                self.special_call(object, "__setitem__", &arguments, place)
            }
            _ => {
                let old = self.expression(target);
                let (new, _) = self.binary((old, shape), operator, value, span);
                self.assign(target, new)
            }
        };
        out.then(steps, store, span)
    }

    pub fn unary(&mut self, operator: UnaryOp, operand: Id, span: Span) -> NodeId {
        let out = self.out;
        let method = match operator {
            UnaryOp::Not => return out.not(self.condition(operand)),
            UnaryOp::USub => "__neg__",
            UnaryOp::UAdd => "__pos__",
            UnaryOp::Invert => "__invert__",
        };
        match operator {
            _ if self.is_receiver(operand) => self.special_call(Held::Source(operand), method, &[], span),
            UnaryOp::USub => out.number(Op::Neg, &[self.expression(operand)], span),
            UnaryOp::Invert => out.number(Op::Sub, &[out.int(-1, span), self.expression(operand)], span),
            _ => self.expression(operand),
        }
    }
}

fn arithmetic(operator: Operator) -> Option<Op> {
    Some(match operator {
        Operator::Add => Op::Add,
        Operator::Sub => Op::Sub,
        Operator::Mult => Op::Mul,
        Operator::Div => Op::Div,
        Operator::FloorDiv => Op::FloorDiv,
        Operator::Mod => Op::FloorMod,
        Operator::Pow => Op::Pow,
        Operator::LShift => Op::Shl,
        Operator::RShift => Op::Shr,
        Operator::BitOr => Op::BitOr,
        Operator::BitXor => Op::BitXor,
        Operator::BitAnd => Op::BitAnd,
        Operator::MatMult => return None,
    })
}
