//! Hands a formula to Z3, as integer arithmetic.

use polystat_z3::Setting::{self, Number, Off};
use polystat_z3::{Answer, Context, Expr};

use super::Failure;
use super::formula::{Formula, Item};
use crate::term::{Binary, Node, Range};

/// Z3's own count of work, which unlike a clock does not depend on the machine's load.
const RESOURCE_LIMIT: u32 = 60_000;

/// Z3's older arithmetic solver, which is the faster on our formulas.
const FIRST_TRY: &[Setting] = &[Number(c"rlimit", RESOURCE_LIMIT), Number(c"arith.solver", 2)];

/// The newer one decides more products of variables. Its complete procedure for them can run past the limit.
const SECOND_TRY: &[Setting] =
    &[Number(c"rlimit", RESOURCE_LIMIT / 3), Number(c"arith.solver", 6), Off(c"arith.nl.nra")];

/// On more terms than this, the second try costs much and seldom decides.
const MAX_SIZE_FOR_SECOND_TRY: usize = 100;

pub fn solve(formula: &Formula, bounds: &[Range]) -> Result<Vec<i128>, Failure> {
    match attempt(formula, bounds, FIRST_TRY) {
        Err(Failure::Undecided) if formula.items.len() <= MAX_SIZE_FOR_SECOND_TRY => {
            attempt(formula, bounds, SECOND_TRY)
        }
        answer => answer,
    }
}

/// Each query gets a context of its own: what Z3 tries first depends on what the context has
/// seen, and that would differ with the number of threads.
fn attempt(formula: &Formula, bounds: &[Range], settings: &[Setting]) -> Result<Vec<i128>, Failure> {
    let z3 = Context::open();
    let solver = z3.solver(c"smt", settings);
    let mut encoder = Encoder { z3: &z3, integers: Vec::new(), truths: Vec::new(), limits: Vec::new(), bounds };
    formula.items.iter().for_each(|item| encoder.add(item));
    encoder.limits.iter().for_each(|&limit| solver.assert(limit));
    formula.roots.iter().for_each(|&root| solver.assert(encoder.truth(root)));
    let model = match solver.check() {
        Answer::Satisfiable(model) => model,
        Answer::Unsatisfiable => return Err(Failure::Unsatisfiable),
        Answer::Unknown => return Err(Failure::Undecided),
    };
    let mut values = vec![0; formula.items.len()];
    for &place in &formula.variables {
        values[place] = model.value(encoder.integer(place)).ok_or(Failure::Undecided)?.into();
    }
    // Some bit operations are only bounded in the encoding, so a model is checked before it is believed.
    if formula.holds(&mut values) { Ok(values) } else { Err(Failure::Undecided) }
}

struct Encoder<'a> {
    z3: &'a Context,
    integers: Vec<Option<Expr<'a>>>,
    truths: Vec<Option<Expr<'a>>>,
    limits: Vec<Expr<'a>>,
    bounds: &'a [Range],
}

impl<'a> Encoder<'a> {
    fn integer(&self, place: usize) -> Expr<'a> {
        self.integers[place].expect("the parts of arithmetic are integers")
    }

    fn truth(&self, place: usize) -> Expr<'a> {
        self.truths[place].expect("the parts of a connective are truth values")
    }

    fn add(&mut self, item: &Item) {
        let [a, b, c] = item.parts;
        let truth = match item.node {
            Node::Bool(truth) => Some(self.z3.truth(truth)),
            Node::Not(_) => Some(!self.truth(a)),
            Node::And(..) => Some(self.truth(a).and(self.truth(b))),
            Node::Or(..) => Some(self.truth(a).or(self.truth(b))),
            Node::Less(..) => Some(self.integer(a).lt(self.integer(b))),
            Node::Equal(..) => Some(self.integer(a).eq(self.integer(b))),
            _ => None,
        };
        let integer = truth.is_none().then(|| match item.node {
            Node::Int(_) => self.z3.number(item.range.low),
            Node::Ite(..) => self.truth(a).ite(self.integer(b), self.integer(c)),
            Node::Wrap { bits, signed, .. } => self.wrapped(Range::sized(bits, signed), a),
            Node::Binary(op, ..) => self.binary(op, a, b).unwrap_or_else(|| self.free()),
            _ => self.free(),
        });
        // The encoding leans on the narrowed ranges, which the roots imply, so they are asserted too.
        let range = self.bounds[self.integers.len()];
        if let Some(value) = integer.filter(|_| !matches!(item.node, Node::Int(_))) {
            let is_free = matches!(
                item.node,
                Node::Variable(_) | Node::Binary(Binary::BitAnd | Binary::BitOr | Binary::BitXor, ..)
            );
            if range.low > Range::ALL.low && (is_free || range.low > item.range.low) {
                self.limits.push(value.ge(self.z3.number(range.low)));
            }
            if range.high < Range::ALL.high && (is_free || range.high < item.range.high) {
                self.limits.push(value.le(self.z3.number(range.high)));
            }
        }
        self.truths.push(truth);
        self.integers.push(integer);
    }

    fn free(&self) -> Expr<'a> {
        self.z3.variable(self.integers.len() as i32)
    }

    fn wrapped(&self, sized: Range, place: usize) -> Expr<'a> {
        let number = |value| self.z3.number(value);
        let (value, range, period) = (self.integer(place), self.bounds[place], sized.high - sized.low + 1);
        if range.is_within(sized) {
            value
        } else if range.is_within(Range::new(sized.low - period, sized.high + period)) {
            let raised = value.lt(number(sized.low)).ite(value + number(period), value);
            value.gt(number(sized.high)).ite(value - number(period), raised)
        } else {
            (value - number(sized.low)).modulo(number(period)) + number(sized.low)
        }
    }

    /// `None` for a bit operation that has no arithmetic form.
    fn binary(&self, op: Binary, left: usize, right: usize) -> Option<Expr<'a>> {
        let (a, b, zero) = (self.integer(left), self.integer(right), self.z3.number(0));
        // Z3's quotient floors for a positive divisor.
        let floor = || b.gt(zero).ite(a.quotient(b), (-a).quotient(-b));
        let truncated = || a.ge(zero).ite(a.quotient(b), -(-a).quotient(b));
        let total = |result| if self.bounds[right].contains(0) { b.eq(zero).ite(zero, result) } else { result };
        let masked = || self.masked(a, self.bounds[right].value()?);
        Some(match op {
            Binary::Add => a + b,
            Binary::Sub => a - b,
            Binary::Mul => a * b,
            Binary::Div => total(truncated()),
            Binary::FloorDiv => total(floor()),
            Binary::Rem => total(a.ge(zero).ite(a.modulo(b), -(-a).modulo(b))),
            Binary::FloorMod => total(b.gt(zero).ite(a.modulo(b), -(-a).modulo(b))),
            Binary::BitAnd => masked()?,
            Binary::BitOr => a + b - masked()?,
            Binary::BitXor => a + b - masked()? * self.z3.number(2),
        })
    }

    /// `value & mask`, for a mask that is one run of ones or of zeros.
    fn masked(&self, value: Expr<'a>, mask: i128) -> Option<Expr<'a>> {
        if mask <= 0 {
            return if mask == 0 { Some(self.z3.number(0)) } else { Some(value - self.masked(value, !mask)?) };
        }
        let lowest = mask & -mask;
        (mask + lowest)
            .unsigned_abs()
            .is_power_of_two()
            .then(|| value.modulo(self.z3.number(mask + lowest)) - value.modulo(self.z3.number(lowest)))
    }
}
