//! Hands a formula to Z3, as integer arithmetic.

use z3::ast::{Bool, Int};
use z3::{Config, Params, SatResult, Tactic};

use super::formula::{Formula, Item};
use crate::term::{Binary, Node, Range};

/// Z3's own count of work, which unlike a clock does not depend on the machine's load.
const RESOURCE_LIMIT: u32 = 60_000;

pub enum Failure {
    Unsatisfiable,
    Undecided,
}

/// Each query gets a context of its own: what Z3 tries first depends on what the context has
/// seen, and that would differ with the number of threads.
pub fn solve(formula: &Formula, bounds: &[Range]) -> Result<Vec<i128>, Failure> {
    z3::with_z3_config(&Config::new(), || {
        let solver = Tactic::new("smt").solver();
        let mut params = Params::new();
        params.set_u32("rlimit", RESOURCE_LIMIT);
        // The newer arithmetic solver can run past the limit on products of variables.
        params.set_u32("arith.solver", 2);
        solver.set_params(&params);
        let mut encoder = Encoder { integers: Vec::new(), truths: Vec::new(), limits: Vec::new(), bounds };
        formula.items.iter().for_each(|item| encoder.add(item));
        encoder.limits.iter().for_each(|limit| solver.assert(limit));
        formula.roots.iter().for_each(|&root| solver.assert(encoder.truth(root)));
        let model = match solver.check() {
            SatResult::Sat => solver.get_model().ok_or(Failure::Undecided)?,
            SatResult::Unsat => return Err(Failure::Unsatisfiable),
            SatResult::Unknown => return Err(Failure::Undecided),
        };
        let mut values = vec![0; formula.items.len()];
        for &place in &formula.variables {
            let value = model.eval(encoder.integer(place), true).and_then(|value| value.as_i64());
            values[place] = value.ok_or(Failure::Undecided)?.into();
        }
        // Some bit operations are only bounded in the encoding, so a model is checked before it is believed.
        if formula.holds(&mut values) { Ok(values) } else { Err(Failure::Undecided) }
    })
}

struct Encoder<'a> {
    integers: Vec<Option<Int>>,
    truths: Vec<Option<Bool>>,
    limits: Vec<Bool>,
    bounds: &'a [Range],
}

fn number(value: i128) -> Int {
    Int::from_i128(value)
}

impl Encoder<'_> {
    fn integer(&self, place: usize) -> &Int {
        self.integers[place].as_ref().expect("the parts of arithmetic are integers")
    }

    fn truth(&self, place: usize) -> &Bool {
        self.truths[place].as_ref().expect("the parts of a connective are truth values")
    }

    fn add(&mut self, item: &Item) {
        let [a, b, c] = item.parts;
        let truth = match item.node {
            Node::Bool(truth) => Some(Bool::from_bool(truth)),
            Node::Not(_) => Some(self.truth(a).not()),
            Node::And(..) => Some(Bool::and(&[self.truth(a), self.truth(b)])),
            Node::Or(..) => Some(Bool::or(&[self.truth(a), self.truth(b)])),
            Node::Less(..) => Some(self.integer(a).lt(self.integer(b))),
            Node::Equal(..) => Some(self.integer(a).eq(self.integer(b))),
            _ => None,
        };
        let integer = truth.is_none().then(|| match item.node {
            Node::Int(value) => number(value),
            Node::Ite(..) => self.truth(a).ite(self.integer(b), self.integer(c)),
            Node::Wrap { bits, signed, .. } => self.wrapped(Range::sized(bits, signed), a),
            Node::Binary(op, ..) => self.binary(op, a, b).unwrap_or_else(|| self.free()),
            _ => self.free(),
        });
        // The encoding leans on the narrowed ranges, which the roots imply, so they are asserted too.
        let range = self.bounds[self.integers.len()];
        if let Some(value) = integer.as_ref().filter(|_| !matches!(item.node, Node::Int(_))) {
            let is_free = matches!(
                item.node,
                Node::Variable(_) | Node::Binary(Binary::BitAnd | Binary::BitOr | Binary::BitXor, ..)
            );
            if range.low > Range::ALL.low && (is_free || range.low > item.range.low) {
                self.limits.push(value.ge(number(range.low)));
            }
            if range.high < Range::ALL.high && (is_free || range.high < item.range.high) {
                self.limits.push(value.le(number(range.high)));
            }
        }
        self.truths.push(truth);
        self.integers.push(integer);
    }

    fn free(&self) -> Int {
        Int::new_const(self.integers.len() as u32)
    }

    fn wrapped(&self, sized: Range, place: usize) -> Int {
        let (value, range, period) = (self.integer(place), self.bounds[place], sized.high - sized.low + 1);
        if range.is_within(sized) {
            value.clone()
        } else if range.is_within(Range::new(sized.low - period, sized.high + period)) {
            let raised = value.lt(number(sized.low)).ite(&(value + number(period)), value);
            value.gt(number(sized.high)).ite(&(value - number(period)), &raised)
        } else {
            (value - number(sized.low)).modulo(number(period)) + number(sized.low)
        }
    }

    /// `None` for a bit operation that has no arithmetic form.
    fn binary(&self, op: Binary, left: usize, right: usize) -> Option<Int> {
        let (a, b, zero) = (self.integer(left), self.integer(right), number(0));
        // Z3's quotient floors for a positive divisor.
        let floor = || b.gt(&zero).ite(&a.div(b), &a.unary_minus().div(b.unary_minus()));
        let truncated = || a.ge(&zero).ite(&a.div(b), &a.unary_minus().div(b).unary_minus());
        let total = |result: Int| if self.bounds[right].contains(0) { b.eq(&zero).ite(&zero, &result) } else { result };
        Some(match op {
            Binary::Add => a + b,
            Binary::Sub => a - b,
            Binary::Mul => a * b,
            Binary::Div => total(truncated()),
            Binary::FloorDiv => total(floor()),
            Binary::Rem => total(a.ge(&zero).ite(&a.modulo(b), &a.unary_minus().modulo(b).unary_minus())),
            Binary::FloorMod => total(b.gt(&zero).ite(&a.modulo(b), &a.unary_minus().modulo(b).unary_minus())),
            Binary::BitAnd => masked(a, self.bounds[right].value()?)?,
            Binary::BitOr => a + b - masked(a, self.bounds[right].value()?)?,
            Binary::BitXor => a + b - masked(a, self.bounds[right].value()?)? * number(2),
        })
    }
}

/// `value & mask`, for a mask that is one run of ones or of zeros.
fn masked(value: &Int, mask: i128) -> Option<Int> {
    if mask <= 0 {
        return if mask == 0 { Some(number(0)) } else { Some(value - masked(value, !mask)?) };
    }
    let lowest = mask & -mask;
    (mask + lowest)
        .unsigned_abs()
        .is_power_of_two()
        .then(|| value.modulo(number(mask + lowest)) - value.modulo(number(lowest)))
}
