//! The built-in objects of classic EO, modern EO and j2eo's runtime.

use polystat_eo::{Kind, NodeId, Symbol};
use polystat_eo_std::Op;

use super::idioms;
use super::plain::{Lowering, Operand};
use crate::{Action, ClassRef, ExprId, Failure, Literal, Numeric, Type};

fn operator(name: &str) -> Option<Op> {
    Some(match name {
        "add" | "plus" => Op::Add,
        "sub" | "minus" => Op::Sub,
        "mul" | "times" => Op::Mul,
        "div" => Op::Div,
        "mod" => Op::Rem,
        "pow" | "power" => Op::Pow,
        "less" | "lt" => Op::Lt,
        "leq" | "lte" => Op::Le,
        "greater" | "gt" => Op::Gt,
        "geq" | "gte" => Op::Ge,
        _ => return None,
    })
}

impl Lowering<'_> {
    fn literal(&mut self, value: Literal) -> ExprId {
        self.leaf(Action::Literal(value))
    }

    fn applied(&mut self, action: Action, arguments: &[NodeId], at: NodeId) -> ExprId {
        let values = self.values(arguments);
        self.push(action, &values, at)
    }

    /// `seq * a b` and `seq a b` are the same steps.
    fn unpacked(&self, arguments: &[NodeId]) -> Vec<NodeId> {
        match arguments {
            &[tuple] if idioms::head(self.program, tuple) == Some("*") => self.program.children(tuple).to_vec(),
            _ => arguments.to_vec(),
        }
    }

    fn try_else(&mut self, code: ExprId, handler: ExprId, at: NodeId) -> ExprId {
        let caught = [Failure::Any, Failure::Assertion].map(|failure| self.leaf(Action::Catches(failure)));
        let clause = self.push(Action::Catch, &[handler, caught[0], caught[1]], at);
        self.push(Action::Try, &[code, clause], at)
    }

    /// A top-level object of the runtime.
    pub fn built_in(&mut self, name: Symbol, arguments: &[NodeId], at: NodeId) -> Option<Operand> {
        let value = match (name.as_str(), arguments) {
            ("seq", _) => self.applied(Action::Seq, &self.unpacked(arguments), at),
            ("*", _) => self.applied(Action::Sequence(None), arguments, at),
            ("assert", [_]) => self.applied(Action::Assert, arguments, at),
            ("error" | "T", _) => self.push(Action::Throw(Failure::Class(ClassRef::Unknown)), &[], at),
            ("true", []) => self.literal(Literal::Bool(true)),
            ("false", []) => self.literal(Literal::Bool(false)),
            ("random", []) => self.leaf(Action::Arbitrary(Type::Float)),
            ("number" | "int" | "dataized", &[value]) => self.value(value),
            ("i8" | "i16" | "i32" | "i64", &[value]) => return Some(Operand::Integer(self.value(value))),
            ("if", [_, _, _]) => self.applied(Action::If, arguments, at),
            ("while", &[condition, step]) => {
                let parts = [self.run(condition, &[]), self.run(step, &[])];
                self.push(Action::Loop, &parts, at)
            }
            ("try" | "recovered", &[code, handler, ..]) => {
                let (code, handler) = (self.run(code, &[]), self.run(handler, &[]));
                self.try_else(code, handler, at)
            }
            ("switch", [_, ..]) => return self.switch(arguments, at),
            _ => return None,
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

    /// The dotted forms whose receiver is no value.
    pub fn special_form(&mut self, name: Symbol, node: NodeId) -> Option<Operand> {
        let arguments = idioms::arguments(self.program, node);
        if let (true, &[_, value]) = (name == "constructor_2", arguments) {
            let value = self.value(value);
            let floating = idioms::is_floating(self.program, node);
            return Some(match self.body[value].action {
                Action::Literal(Literal::Int(whole)) if floating => {
                    Operand::Value(self.literal(Literal::Float(whole as f64)))
                }
                _ => Operand::Value(value),
            });
        }
        let &scope = arguments.last().filter(|_| idioms::is_allocation(self.program, node))?;
        let initial = match arguments {
            &[initial, _] if name == "for" => self.value(initial),
            _ => self.literal(Literal::Int(0)),
        };
        Some(Operand::Value(self.run(scope, &[initial])))
    }

    /// An attribute of a number, a boolean, storage, or an object that is not understood.
    pub fn operation(&mut self, owner: Operand, name: Symbol, arguments: &[NodeId], at: NodeId) -> Operand {
        if let Some(stored) = self.store(owner, name.as_str(), arguments, at) {
            return Operand::Value(stored);
        }
        if let (Some(op), [_, ..]) = (operator(name.as_str()), arguments) {
            return self.arithmetic(owner, op, arguments, at);
        }
        let this = self.read(owner);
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
            ("neq" | "not_eq", [_]) => {
                let equal = with_receiver(self, Action::Equal);
                self.push(Action::Not, &[equal], at)
            }
            ("neg", []) => with_receiver(self, Action::Arithmetic(Numeric::Plain, Op::Neg)),
            ("as-int" | "floor", []) => with_receiver(self, Action::Arithmetic(Numeric::Plain, Op::Of)),
            ("as-i8" | "as-i16" | "as-i32" | "as-i64", []) => return Operand::Integer(this),
            ("as-number" | "as-bytes" | "as-bool" | "get" | "@", []) => this,
            ("abs", []) => {
                let zero = self.literal(Literal::Int(0));
                let negative = self.push(Action::Arithmetic(Numeric::Plain, Op::Lt), &[this, zero], at);
                let negated = self.push(Action::Arithmetic(Numeric::Plain, Op::Neg), &[this], at);
                self.push(Action::If, &[negative, negated, this], at)
            }
            ("length", []) => with_receiver(self, Action::LengthOf),
            ("while" | "do", &[step]) => {
                let step = self.run(step, &[]);
                let repeated = self.push(Action::Loop, &[this, step], at);
                if name == "do" { self.push(Action::Seq, &[step, repeated], at) } else { repeated }
            }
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
        let modern = self.is_modern();
        // A modern `number` is a double, whose quotient is infinite where its remainder fails.
        let numeric = if modern && !sized && op == Op::Div { Numeric::Float } else { Numeric::Plain };
        let action = Action::Arithmetic(numeric, op);
        let left = self.read(owner);
        let value = match arguments {
            &[divisor, fallback] if modern && matches!(op, Op::Div | Op::Rem) => {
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

    /// `write`, `put`, and j2eo's compound assignments.
    fn store(&mut self, place: Operand, name: &str, arguments: &[NodeId], at: NodeId) -> Option<ExprId> {
        if !matches!(place, Operand::Local(_) | Operand::Field { .. }) {
            return None;
        }
        let (op, amount) = match (name, arguments) {
            ("write" | "put", &[value]) => (None, self.value(value)),
            ("write", [_, _]) => (None, self.applied(Action::Unknown, arguments, at)),
            ("inc_pre" | "inc_post", []) => (Some(Op::Add), self.literal(Literal::Int(1))),
            ("dec_pre" | "dec_post", []) => (Some(Op::Sub), self.literal(Literal::Int(1))),
            (_, &[value]) => match operator(name.strip_suffix("_equal").or(name.strip_suffix("_write"))?) {
                Some(op) => (Some(op), self.value(value)),
                None => (None, self.applied(Action::Unknown, arguments, at)),
            },
            _ => return None,
        };
        let Some(op) = op else { return self.write(place, amount) };
        let old = self.read(place);
        let new = self.push(Action::Arithmetic(Numeric::Plain, op), &[old, amount], at);
        let stored = self.write(place, new)?;
        let undo = Action::Arithmetic(Numeric::Plain, if op == Op::Add { Op::Sub } else { Op::Add });
        Some(if name.ends_with("_post") { self.push(undo, &[stored, amount], at) } else { stored })
    }
}
