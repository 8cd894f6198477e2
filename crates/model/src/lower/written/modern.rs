//! The objects that only modern EO has.

use polystat_eo::{Kind, NodeId, Program, Symbol};
use polystat_eo_std::Op;

use super::{Lowering, Operand};
use crate::lower::tree::{arguments, head, receiver};
use crate::{Action, ClassRef, ExprId, Failure, Literal, Numeric};

fn is_allocation(program: &Program, node: NodeId) -> bool {
    matches!(head(program, node), Some("for" | "of" | "empty"))
        && receiver(program, node).and_then(|owner| head(program, owner)) == Some("malloc")
}

/// Whether a node is a block of `malloc` that is handed out as it is.
pub(super) fn is_storage(program: &Program, node: NodeId) -> bool {
    let keeps_block = |&scope: &NodeId| match (program[scope].kind, program.children(scope)) {
        (Kind::Formation, &[block, result]) => program[block].binding.map(Kind::Name) == Some(program[result].kind),
        (kind, _) => kind != Kind::Formation && !matches!(kind, Kind::Name(_)),
    };
    is_allocation(program, node) && arguments(program, node).last().is_some_and(keeps_block)
}

pub(super) fn starts_zeroed(program: &Program, storage: NodeId) -> bool {
    matches!(head(program, storage), Some("of" | "empty"))
}

impl Lowering<'_> {
    /// A `number` is a double, whose quotient is infinite where its remainder fails.
    pub(super) fn numeric(&self, op: Op, is_sized: bool) -> Numeric {
        if self.is_modern() && !is_sized && op == Op::Div { Numeric::Float } else { Numeric::Plain }
    }

    pub(super) fn modern_object(&mut self, name: &str, arguments: &[NodeId], at: NodeId) -> Option<Operand> {
        Some(Operand::Value(match (name, arguments) {
            ("T", _) => self.push(Action::Throw(Failure::Class(ClassRef::Unknown)), &[], at),
            ("true" | "false", []) => self.literal(Literal::Bool(name == "true")),
            ("dataized", &[value]) => self.value(value),
            ("i8" | "i16" | "i32" | "i64", &[value]) => return Some(Operand::Integer(self.value(value))),
            ("while", &[condition, step]) => {
                let parts = [self.run(condition, &[]), self.run(step, &[])];
                self.push(Action::Loop, &parts, at)
            }
            ("recovered", &[code, handler, ..]) => self.recover(code, handler, at),
            _ => return None,
        }))
    }

    pub(super) fn modern_attribute(
        &mut self,
        this: ExprId,
        name: &str,
        arguments: &[NodeId],
        at: NodeId,
    ) -> Option<Operand> {
        Some(match (name, arguments) {
            ("floor", []) => Operand::Value(self.push(Action::Arithmetic(Numeric::Plain, Op::Of), &[this], at)),
            ("as-i8" | "as-i16" | "as-i32" | "as-i64", []) => Operand::Integer(this),
            ("as-number", []) => Operand::Value(this),
            _ => return None,
        })
    }

    /// `malloc.for`, `malloc.of` and `malloc.empty`, which run their last argument on a new block.
    pub(super) fn allocation(&mut self, name: Symbol, node: NodeId) -> Option<Operand> {
        let arguments = arguments(self.program, node);
        let &scope = arguments.last().filter(|_| is_allocation(self.program, node))?;
        let initial = match arguments {
            &[initial, _] if name == "for" => self.value(initial),
            _ => self.literal(Literal::Int(0)),
        };
        Some(Operand::Value(self.run(scope, &[initial])))
    }
}
