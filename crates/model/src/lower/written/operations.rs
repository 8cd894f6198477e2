//! The built-in objects that classic and modern EO have in common.

use polystat_eo::{Kind, NodeId, Symbol};
use polystat_eo_std::Op;

use super::{Lowering, Operand, classic};
use crate::lower::tree;
use crate::{Action, ClassRef, ExprId, Failure, Literal, Numeric, Type};

fn operator(name: &str) -> Option<Op> {
    Some(match name {
        "plus" => Op::Add,
        "minus" => Op::Sub,
        "times" => Op::Mul,
        "div" => Op::Div,
        "mod" => Op::Rem,
        "pow" | "power" => Op::Pow,
        "lt" => Op::Lt,
        "lte" => Op::Le,
        "gt" => Op::Gt,
        "gte" => Op::Ge,
        _ => return classic::operator(name),
    })
}

impl Lowering<'_> {
    pub(super) fn literal(&mut self, value: Literal) -> ExprId {
        self.leaf(Action::Literal(value))
    }

    pub(super) fn applied(&mut self, action: Action, arguments: &[NodeId], at: NodeId) -> ExprId {
        let values = self.values(arguments);
        self.push(action, &values, at)
    }

    /// `seq * a b` and `seq a b` are the same steps.
    pub(super) fn unpacked(&self, arguments: &[NodeId]) -> Vec<NodeId> {
        match arguments {
            &[tuple] if tree::head(self.program, tuple) == Some("*") => self.program.children(tuple).to_vec(),
            _ => arguments.to_vec(),
        }
    }

    pub(super) fn try_else(&mut self, code: ExprId, handler: ExprId, at: NodeId) -> ExprId {
        let caught = [Failure::Any, Failure::Assertion].map(|failure| self.leaf(Action::Catches(failure)));
        let clause = self.push(Action::Catch, &[handler, caught[0], caught[1]], at);
        self.push(Action::Try, &[code, clause], at)
    }

    pub(super) fn recover(&mut self, code: NodeId, handler: NodeId, at: NodeId) -> ExprId {
        let (code, handler) = (self.run(code, &[]), self.run(handler, &[]));
        self.try_else(code, handler, at)
    }

    /// A top-level object of the runtime.
    pub(super) fn built_in(&mut self, name: Symbol, arguments: &[NodeId], at: NodeId) -> Option<Operand> {
        let value = match (name.as_str(), arguments) {
            ("seq", _) => self.applied(Action::Seq, &self.unpacked(arguments), at),
            ("*", _) => self.applied(Action::Sequence(None), arguments, at),
            ("assert", [_]) => self.applied(Action::Assert, arguments, at),
            ("error", _) => self.push(Action::Throw(Failure::Class(ClassRef::Unknown)), &[], at),
            ("random", []) => self.leaf(Action::Arbitrary(Type::Float)),
            ("number" | "int", &[value]) => self.value(value),
            ("if", [_, _, _]) => self.applied(Action::If, arguments, at),
            ("try", &[code, handler, ..]) => self.recover(code, handler, at),
            ("switch", [_, ..]) => return self.switch(arguments, at),
            _ => return self.modern_object(name.as_str(), arguments, at),
        };
        Some(Operand::Value(value))
    }

    fn switch(&mut self, arguments: &[NodeId], at: NodeId) -> Option<Operand> {
        let cases = if self.is_modern() { self.unpacked(&arguments[..1]) } else { arguments.to_vec() };
        let mut result = self.leaf(Action::Unknown);
        for &case in cases.iter().rev() {
            let &[condition, value] = &self.unpacked(&[case])[..] else { return None };
            let parts = [self.value(condition), self.value(value), result];
            result = self.push(Action::If, &parts, at);
        }
        Some(Operand::Value(result))
    }

    /// An attribute of a number, a boolean, storage, or an object that is not understood.
    pub(super) fn operation(&mut self, owner: Operand, name: Symbol, arguments: &[NodeId], at: NodeId) -> Operand {
        if let Some(stored) = self.store(owner, name.as_str(), arguments, at) {
            return Operand::Value(stored);
        }
        if let (Some(op), [_, ..]) = (operator(name.as_str()), arguments) {
            return self.arithmetic(owner, op, arguments, at);
        }
        let this = self.read(owner);
        let of_a_dialect = self.classic_attribute(this, name.as_str(), arguments, at);
        if let Some(operand) = of_a_dialect.or_else(|| self.modern_attribute(this, name.as_str(), arguments, at)) {
            return operand;
        }
        let with_receiver = |lowering: &mut Self, action| {
            let values: Vec<ExprId> = std::iter::once(this).chain(lowering.values(arguments)).collect();
            lowering.push(action, &values, at)
        };
        Operand::Value(match (name.as_str(), arguments) {
            ("if", [_] | [_, _]) => with_receiver(self, Action::If),
            ("and" | "or", [_, ..]) => {
                let action = if name == "and" { Action::And } else { Action::Or };
                self.values(arguments).into_iter().fold(this, |left, right| self.push(action, &[left, right], at))
            }
            ("not", []) => with_receiver(self, Action::Not),
            ("eq", [_]) => with_receiver(self, Action::Equal),
            ("neg", []) => with_receiver(self, Action::Arithmetic(Numeric::Plain, Op::Neg)),
            ("as-bytes" | "as-bool" | "get" | "@", []) => this,
            ("abs", []) => {
                let zero = self.literal(Literal::Int(0));
                let negative = self.push(Action::Arithmetic(Numeric::Plain, Op::Lt), &[this, zero], at);
                let negated = self.push(Action::Arithmetic(Numeric::Plain, Op::Neg), &[this], at);
                self.push(Action::If, &[negative, negated, this], at)
            }
            ("length", []) => with_receiver(self, Action::LengthOf),
            (_, &[first, ..]) if self.is_same_name(first, at) => self.applied(Action::Send(name, None), arguments, at),
            _ => return self.foreign(Some(this), arguments, at),
        })
    }

    /// Whether `argument` repeats the receiver of `call`, as in `other.m other`.
    fn is_same_name(&self, argument: NodeId, call: NodeId) -> bool {
        let receiver = self.program.children(call)[0];
        matches!(self.program[argument].kind, Kind::Name(_))
            && self.program[argument].kind == self.program[receiver].kind
    }

    fn arithmetic(&mut self, owner: Operand, op: Op, arguments: &[NodeId], at: NodeId) -> Operand {
        let sized = matches!(owner, Operand::Integer(_));
        let numeric = self.numeric(op, sized);
        let action = Action::Arithmetic(numeric, op);
        let left = self.read(owner);
        let value = match arguments {
            &[divisor, fallback] if self.is_modern() && matches!(op, Op::Div | Op::Rem) => {
                let parts = [left, self.value(divisor)];
                let (code, handler) = (self.push(action, &parts, at), self.run(fallback, &[]));
                self.try_else(code, handler, at)
            }
            _ => self.values(arguments).into_iter().fold(left, |left, right| self.push(action, &[left, right], at)),
        };
        if sized && !matches!(op, Op::Lt | Op::Le | Op::Gt | Op::Ge) {
            Operand::Integer(value)
        } else {
            Operand::Value(value)
        }
    }

    /// `write` of classic EO, and `put` of modern.
    fn store(&mut self, place: Operand, name: &str, arguments: &[NodeId], at: NodeId) -> Option<ExprId> {
        if !matches!(place, Operand::Local(_) | Operand::Field { .. }) {
            return None;
        }
        let value = match (name, arguments) {
            ("write" | "put", &[value]) => self.value(value),
            ("write", [_, _]) => self.applied(Action::Unknown, arguments, at),
            _ => return None,
        };
        self.write(place, value)
    }
}
