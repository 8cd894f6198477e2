//! The numeric operations.

use polystat_eo_std::Op;
use polystat_model::{ExprId, Failure, Literal, Numeric, Type};

use super::{Escape, Machine, State};
use crate::term::{Binary, Node, Sort, Term};

/// Shifts and powers are multiplied out up to this exponent.
const MAX_EXPONENT: i128 = 64;

impl Machine<'_> {
    pub(super) fn float(&self, value: Term) -> Option<f64> {
        match self.terms.node(value) {
            Node::Float(bits) => Some(f64::from_bits(bits)),
            _ => self.terms.constant(value).map(|value| value as f64),
        }
    }

    /// Whether a value is certainly no number, so that an operator means something else on it.
    fn is_no_number(&self, value: Term) -> bool {
        match self.terms.node(value) {
            Node::Ite(_, yes, no) => {
                [yes, no].iter().any(|&arm| matches!(self.terms.node(arm), Node::Text(_) | Node::Object(_)))
            }
            Node::Variable(_) => {
                self.info(value).is_some_and(|info| matches!(info.declared, Type::Text | Type::Instance(_)))
            }
            node => matches!(node, Node::Text(_) | Node::Object(_)),
        }
    }

    pub(super) fn arithmetic(
        &mut self,
        id: ExprId,
        numeric: Numeric,
        op: Op,
        values: &[Term],
        state: &mut State,
    ) -> Term {
        let (a, b) = (values[0], values.get(1).copied().unwrap_or(Term::ZERO));
        if matches!(numeric, Numeric::Number | Numeric::Plain) && values.iter().any(|&value| self.is_no_number(value)) {
            let when = state.path;
            self.run.summary.escapes.extend(values.iter().map(|&value| Escape::of(value, when)));
            return self.unknown(Type::Any);
        }
        values.iter().for_each(|&value| self.dereference(id, value, state));
        self.run.summary.used.extend(values);
        self.counted.extend(values);
        let is_float = |value| {
            matches!(self.terms.node(value), Node::Float(_))
                || self.info(value).is_some_and(|info| info.declared == Type::Float)
        };
        let floating = numeric == Numeric::Float || (numeric == Numeric::Plain && (is_float(a) || is_float(b)));
        match op {
            Op::Of => self.convert(numeric, a),
            Op::Lt | Op::Le | Op::Gt | Op::Ge | Op::Eq | Op::Ne => {
                self.record_test(id, values);
                if matches!(op, Op::Eq | Op::Ne) {
                    self.run.summary.compared.extend(values);
                }
                self.compare(op, a, b)
            }
            _ if floating => self.floating(op, a, b),
            Op::Div | Op::Rem | Op::FloorDiv | Op::FloorMod => self.divide(id, numeric, op, a, b, state),
            _ if self.is_fraction(a) || self.is_fraction(b) => self.floating(op, a, b),
            _ => {
                let (a, b) = (self.integer(a), self.integer(b));
                let exact = self.exact(numeric, op, a, b);
                exact.map(|exact| self.fit(numeric, exact)).unwrap_or_else(|| self.unknown(type_of(numeric)))
            }
        }
    }

    fn fit(&mut self, numeric: Numeric, value: Term) -> Term {
        if let Numeric::Sized { bits, signed } = numeric { self.terms.wrap(bits, signed, value) } else { value }
    }

    fn convert(&mut self, numeric: Numeric, value: Term) -> Term {
        match (self.terms.node(value), numeric) {
            (_, Numeric::Float) => value,
            (Node::Float(bits), _) => {
                let whole = f64::from_bits(bits);
                // A float too large for the type stops at its end, but only `int` and wider get it directly.
                let clamped = match numeric {
                    Numeric::Sized { bits: ..=32, .. } => i128::from(whole as i32),
                    _ => i128::from(whole as i64),
                };
                let clamped = self.terms.int(clamped);
                self.fit(numeric, clamped)
            }
            (Node::Ratio(dividend, divisor), _) => self.terms.binary(Binary::Div, dividend, divisor),
            (Node::Ite(condition, yes, no), _) if self.terms.sort(value) == Sort::Other && self.is_scalar(value) => {
                let [yes, no] = [yes, no].map(|arm| self.convert(numeric, arm));
                self.terms.ite(condition, yes, no)
            }
            // The variable stays floating, so its whole part has to be a term of its own.
            (Node::Variable(_), Numeric::Plain) => self.terms.make(Node::Binary(Binary::Add, value, Term::ZERO)),
            _ => {
                let whole = self.integer(value);
                self.fit(numeric, whole)
            }
        }
    }

    fn compare(&mut self, op: Op, a: Term, b: Term) -> Term {
        let (a, b) = match (self.float(a), self.float(b)) {
            (Some(x), Some(y)) if self.terms.constant(a).and(self.terms.constant(b)).is_none() => {
                match x.partial_cmp(&y) {
                    Some(order) => (self.terms.int(order as i128), Term::ZERO),
                    None => return Term::of(op == Op::Ne),
                }
            }
            (_, Some(0.0)) => (self.sign(a), Term::ZERO),
            (_, bound)
                if (bound.is_some() || op == Op::Eq)
                    && self.is_fraction(a)
                    && let Some(difference) = self.rational(Op::Sub, a, b) =>
            {
                (self.sign(difference), Term::ZERO)
            }
            _ => (self.integer(a), self.integer(b)),
        };
        let holds = match op {
            Op::Lt | Op::Ge => self.terms.less(a, b),
            Op::Gt | Op::Le => self.terms.less(b, a),
            _ => self.terms.equal(a, b),
        };
        if matches!(op, Op::Ge | Op::Le | Op::Ne) { self.terms.not(holds) } else { holds }
    }

    fn floating(&mut self, op: Op, a: Term, b: Term) -> Term {
        let folded = self.float(a).zip(self.float(b)).and_then(|(x, y)| match op {
            Op::Add => Some(x + y),
            Op::Sub => Some(x - y),
            Op::Mul => Some(x * y),
            Op::Div => Some(x / y),
            Op::Neg => Some(-x),
            _ => None,
        });
        match folded {
            Some(value) => self.literal(Literal::Float(value)),
            None => self.rational(op, a, b).unwrap_or_else(|| self.unknown(Type::Float)),
        }
    }

    fn divide(&mut self, id: ExprId, numeric: Numeric, op: Op, a: Term, b: Term, state: &mut State) -> Term {
        let sign = self.sign(b);
        let is_zero = self.terms.equal(sign, Term::ZERO);
        self.fail(id, Failure::Division, is_zero, Some((a, sign)), state);
        if matches!(op, Op::Rem | Op::FloorMod)
            && matches!(numeric, Numeric::Number | Numeric::Big)
            && self.takes_fraction(a, b)
        {
            return self.fractional_remainder(op, a, b).unwrap_or_else(|| self.unknown(Type::Number));
        }
        let (dividend, divisor) = match op {
            Op::Div | Op::FloorDiv if let Some(quotient) = self.quotient(a, b) => quotient,
            _ => (self.integer(a), self.integer(b)),
        };
        let quotient = match op {
            Op::Div if matches!(numeric, Numeric::Number | Numeric::Big) => {
                return self.terms.make(Node::Ratio(dividend, divisor));
            }
            Op::Div => Binary::Div,
            Op::Rem => Binary::Rem,
            Op::FloorDiv => Binary::FloorDiv,
            _ => Binary::FloorMod,
        };
        let exact = self.terms.binary(quotient, dividend, divisor);
        self.fit(numeric, exact)
    }

    /// The result before it is fitted into its type; `None` where it is not modelled.
    fn exact(&mut self, numeric: Numeric, op: Op, a: Term, b: Term) -> Option<Term> {
        let bits = if let Numeric::Sized { bits, .. } = numeric { Some(bits) } else { None };
        let exponent = self.terms.constant(b).map(|count| bits.map_or(count, |bits| count & (i128::from(bits) - 1)));
        let exponent = exponent.filter(|count| (0..=MAX_EXPONENT).contains(count));
        let power = exponent.map(|count| self.terms.int(1 << count));
        let (op, a, b) = match op {
            Op::Add => (Binary::Add, a, b),
            Op::Sub => (Binary::Sub, a, b),
            Op::Mul => (Binary::Mul, a, b),
            Op::Neg => (Binary::Sub, Term::ZERO, a),
            Op::BitAnd => (Binary::BitAnd, a, b),
            Op::BitOr => (Binary::BitOr, a, b),
            Op::BitXor => (Binary::BitXor, a, b),
            Op::Shl => (Binary::Mul, a, power?),
            Op::Shr => (Binary::FloorDiv, a, power?),
            Op::Ushr => (Binary::FloorDiv, self.terms.wrap(bits?, false, a), power?),
            Op::Pow if self.terms.constant(a).is_some() || exponent? <= 3 => {
                return Some((0..exponent?).fold(Term::ONE, |product, _| self.terms.binary(Binary::Mul, product, a)));
            }
            _ => return None,
        };
        Some(self.terms.binary(op, a, b))
    }
}

fn type_of(numeric: Numeric) -> Type {
    if let Numeric::Sized { bits, signed } = numeric { Type::Integer { bits, signed } } else { Type::Any }
}
