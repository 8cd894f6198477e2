//! Java's operators, by the names that j2eo gives them.

use polystat_eo::NodeId;
use polystat_eo_std::Op;

use super::expressions::Operand;
use super::{Lowering, Sort, Value};
use crate::lower::tree::{arguments, head, receiver};
use crate::{Action, ExprId, Literal, Numeric};

/// It stands for `%` and `^=`. Only the second can be a statement, and it is hardly ever anything else.
const MISSING_BINARY: &str = "binary_op_placeholder";
/// It stands for `!` and `~`. Only the first can be a condition.
const MISSING_UNARY: &str = "unary_placeholder";

fn operator(name: &str) -> Option<Op> {
    Some(match name {
        "add" => Op::Add,
        "sub" => Op::Sub,
        "mul" => Op::Mul,
        "div" => Op::Div,
        "mod" | MISSING_BINARY => Op::Rem,
        "less" => Op::Lt,
        "leq" => Op::Le,
        "greater" => Op::Gt,
        "geq" => Op::Ge,
        _ => return None,
    })
}

/// These depend on the width of their operands, or on whether they are booleans, and j2eo tells neither.
fn is_bitwise(name: &str) -> bool {
    matches!(name, "bit_and" | "bit_or" | "bit_xor" | "shift_l" | "shift_r" | "shift_u" | "and_write" | "or_write")
}

impl Lowering<'_> {
    /// An expression that is a statement.
    pub(super) fn effect(&mut self, code: NodeId) -> ExprId {
        match (head(self.program, code), receiver(self.program, code), arguments(self.program, code)) {
            (Some(MISSING_BINARY), Some(place), &[amount]) => self.update(place, None, Some(amount), code).expr,
            _ => self.value(code).expr,
        }
    }

    pub(super) fn condition(&mut self, node: NodeId) -> ExprId {
        if let Some(inner) = self.enter(node, Self::condition) {
            return inner;
        }
        match (head(self.program, node), receiver(self.program, node)) {
            (Some(MISSING_UNARY), Some(operand)) => {
                let holds = self.condition(operand);
                self.push(Action::Not, &[holds], node)
            }
            _ => self.value(node).expr,
        }
    }

    /// `None` if `name` is no operator.
    pub(super) fn operation(&mut self, left: NodeId, name: &str, rest: &[NodeId], at: NodeId) -> Option<Value> {
        let (action, operands) = match (name, rest) {
            ("write", &[value]) => {
                let (place, value) = (self.operand(left), self.value(value));
                return Some(self.write(place, value, at));
            }
            ("inc_pre" | "inc_post" | "dec_pre" | "dec_post", []) => return Some(self.step(left, name, at)),
            ("neg", []) => {
                let value = self.value(left);
                let numeric = if value.sort == Sort::Floating { Numeric::Float } else { Numeric::Plain };
                return Some(Value::of(self.push(Action::Arithmetic(numeric, Op::Neg), &[value.expr], at), value.sort));
            }
            (_, &[right]) if let Some(op) = operator(name) => {
                let operands = [self.value(left), self.value(right)];
                return Some(self.arithmetic(op, operands, at));
            }
            ("and", &[right]) => (Action::And, vec![self.condition(left), self.condition(right)]),
            ("or", &[right]) => (Action::Or, vec![self.condition(left), self.condition(right)]),
            ("eq", &[right]) => (Action::Equal, self.values(&[left, right])),
            ("not_eq", &[right]) => {
                let sides = self.values(&[left, right]);
                (Action::Not, vec![self.push(Action::Equal, &sides, at)])
            }
            ("and_write" | "or_write", &[amount]) => return Some(self.update(left, None, Some(amount), at)),
            (_, &[amount]) if let Some(name) = name.strip_suffix("_equal") => {
                return Some(self.update(left, operator(name), Some(amount), at));
            }
            (_, &[right]) if is_bitwise(name) => (Action::Unknown, self.values(&[left, right])),
            (MISSING_UNARY, []) => (Action::Unknown, self.values(&[left])),
            _ => return None,
        };
        Some(Value::of(self.push(action, &operands, at), Sort::Whole))
    }

    fn arithmetic(&mut self, op: Op, mut operands: [Value; 2], at: NodeId) -> Value {
        let divides = matches!(op, Op::Div | Op::Rem);
        if !matches!(op, Op::Lt | Op::Le | Op::Gt | Op::Ge) {
            operands = operands.map(|operand| self.unless_unread_long(operand, at));
        }
        let [left, right] = operands;
        // Nobody truncates a divisor for a floating division.
        let is_truncated = || {
            matches!(self.body[self.body.source(right.expr)].action, Action::Arithmetic(Numeric::Sized { .. }, Op::Of))
        };
        let sort = match left.sort.max(right.sort) {
            Sort::Unsure if divides && is_truncated() => Sort::Whole,
            sort => sort,
        };
        let action = match sort {
            Sort::Floating => Action::Arithmetic(Numeric::Float, op),
            // Neither its result is known, nor whether it can fail.
            Sort::Unsure if divides => Action::Unknown,
            _ => Action::Arithmetic(Numeric::Plain, op),
        };
        Value::of(self.push(action, &[left.expr, right.expr], at), sort)
    }

    /// A compound assignment. With no `op` its result is not followed, and with no `amount` that is 1.
    fn update(&mut self, place: NodeId, op: Option<Op>, amount: Option<NodeId>, at: NodeId) -> Value {
        let mut steps = Vec::new();
        let place = match self.operand(place) {
            Operand::Field { object, name, field, at } => {
                Operand::Field { object: self.once(object, &mut steps, at), name, field, at }
            }
            Operand::Element { array, index } => {
                Operand::Element { array: self.once(array, &mut steps, at), index: self.once(index, &mut steps, at) }
            }
            place => place,
        };
        let old = self.read(place, at);
        let amount = match amount {
            Some(amount) => self.value(amount),
            None => Value::of(self.literal(Literal::Int(1), at), Sort::Whole),
        };
        let new = match op {
            Some(op) => self.arithmetic(op, [old, amount], at),
            None => Value::of(self.push(Action::Unknown, &[old.expr, amount.expr], at), Sort::Whole),
        };
        let stored = self.write(place, new, at);
        if steps.is_empty() {
            return stored;
        }
        steps.push(stored.expr);
        Value { expr: self.push(Action::Seq, &steps, at), ..stored }
    }

    /// Keeps a value in a local, so that using it twice does not run its code twice.
    fn once(&mut self, expr: ExprId, steps: &mut Vec<ExprId>, at: NodeId) -> ExprId {
        if self.body.arguments(expr).is_empty() {
            return expr;
        }
        let local = self.declare(Default::default());
        steps.push(self.push(Action::SetLocal(local), &[expr], at));
        self.push(Action::Local(local), &[], at)
    }

    /// `++` and `--`.
    fn step(&mut self, place: NodeId, name: &str, at: NodeId) -> Value {
        let (op, undo) = if name.starts_with("inc") { (Op::Add, Op::Sub) } else { (Op::Sub, Op::Add) };
        let stored = self.update(place, Some(op), None, at);
        if name.ends_with("_pre") {
            return stored;
        }
        let one = Value::of(self.literal(Literal::Int(1), at), Sort::Whole);
        self.arithmetic(undo, [stored, one], at)
    }
}
