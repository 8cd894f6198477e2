//! The objects that only classic EO has.

use polystat_eo::{NodeId, Program};
use polystat_eo_std::Op;

use super::{Lowering, Operand};
use crate::lower::tree::head;
use crate::{Action, ExprId, Numeric};

pub(super) fn is_storage(program: &Program, node: NodeId) -> bool {
    matches!(head(program, node), Some("memory" | "cage"))
}

/// The first generation of names for arithmetic.
pub(super) fn operator(name: &str) -> Option<Op> {
    Some(match name {
        "add" => Op::Add,
        "sub" => Op::Sub,
        "mul" => Op::Mul,
        "less" => Op::Lt,
        "leq" => Op::Le,
        "greater" => Op::Gt,
        "geq" => Op::Ge,
        _ => return None,
    })
}

impl Lowering<'_> {
    pub(super) fn classic_attribute(
        &mut self,
        this: ExprId,
        name: &str,
        arguments: &[NodeId],
        at: NodeId,
    ) -> Option<Operand> {
        Some(Operand::Value(match (name, arguments) {
            ("neq", &[other]) => {
                let sides = [this, self.value(other)];
                let equal = self.push(Action::Equal, &sides, at);
                self.push(Action::Not, &[equal], at)
            }
            ("as-int", []) => self.push(Action::Arithmetic(Numeric::Plain, Op::Of), &[this], at),
            ("while", &[step]) => {
                let step = self.run(step, &[]);
                self.push(Action::Loop, &[this, step], at)
            }
            _ => return None,
        }))
    }
}
