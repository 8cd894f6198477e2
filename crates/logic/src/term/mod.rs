//! Symbolic values and conditions, shared in one arena and simplified as they are made.

mod arena;
mod certain;
mod memo;
mod range;
mod rewrite;

use polystat_eo::Symbol;
use smallvec::SmallVec;

pub use arena::Terms;
pub use certain::Certain;
pub use memo::{Memo, TermSet};
pub use range::{Binary, Range};

/// Terms are numbered as they are made, so the parts of a term come before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

impl Term {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);
    pub const ZERO: Self = Self(2);
    pub const ONE: Self = Self(3);
    pub const NULL: Self = Self(4);
    /// What a local holds before it is written.
    pub const UNSET: Self = Self(5);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn of(truth: bool) -> Self {
        if truth { Self::TRUE } else { Self::FALSE }
    }
}

bitflags::bitflags! {
    /// Who chooses the value of a variable, which decides whether a witness may choose it.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Source: u8 {
        /// The caller, through an argument.
        const INPUT = 1;
        /// Whoever made the receiver, through an argument of its constructor.
        const SETUP = 1 << 1;
        /// The receiver's past.
        const STATE = 1 << 2;
        /// A generator that really gives every value.
        const CHANCE = 1 << 3;
        /// Code that was not followed, where it may go either way: by throwing, or as a filter.
        const MISHAP = 1 << 4;
        /// Code that was not understood. Such a value is never evidence.
        const UNKNOWN = 1 << 5;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Bool(bool),
    /// Its range tells which.
    Int(u32),
    Null,
    Unset,
    Text(Symbol),
    Float(u64),
    /// An object made during the run, by its number.
    Object(u32),
    /// Any value, by its number. To the solver it is an integer.
    Variable(u32),
    Ite(Term, Term, Term),
    Binary(Binary, Term, Term),
    Wrap {
        bits: u8,
        signed: bool,
        value: Term,
    },
    /// An exact quotient, of which only the sign and the whole part are reasoned about.
    Ratio(Term, Term),
    Not(Term),
    And(Term, Term),
    Or(Term, Term),
    Less(Term, Term),
    Equal(Term, Term),
}

impl Node {
    #[inline(always)]
    pub fn parts(self) -> impl Iterator<Item = Term> {
        let (parts, count) = match self {
            Self::Ite(a, b, c) => ([a, b, c], 3),
            Self::Binary(_, a, b) | Self::Ratio(a, b) | Self::And(a, b) | Self::Or(a, b) => ([a, b, b], 2),
            Self::Less(a, b) | Self::Equal(a, b) => ([a, b, b], 2),
            Self::Not(a) | Self::Wrap { value: a, .. } => ([a; 3], 1),
            _ => ([Term::FALSE; 3], 0),
        };
        parts.into_iter().take(count)
    }

    /// The same in the form that hot loops need.
    #[inline(always)]
    pub fn each_part(self, mut visit: impl FnMut(Term)) {
        match self {
            Self::Ite(a, b, c) => _ = (visit(a), visit(b), visit(c)),
            Self::Binary(_, a, b) | Self::Ratio(a, b) | Self::And(a, b) | Self::Or(a, b) => _ = (visit(a), visit(b)),
            Self::Less(a, b) | Self::Equal(a, b) => _ = (visit(a), visit(b)),
            Self::Not(a) | Self::Wrap { value: a, .. } => visit(a),
            _ => {}
        }
    }

    /// Its range, given those of its parts. That of a variable or a constant is not known here.
    #[inline(always)]
    pub fn range(self, of: impl Fn(Term) -> Range) -> Range {
        match self {
            Self::Ite(condition, yes, no) => match of(condition).value() {
                Some(0) => of(no),
                Some(_) => of(yes),
                None => of(yes).join(of(no)),
            },
            Self::Binary(op, a, b) => of(a).apply(op, of(b)),
            Self::Wrap { bits, signed, value } => match (Range::sized(bits, signed), of(value)) {
                (sized, inner) if inner.is_within(sized) => inner,
                (sized, inner) => inner.value().map_or(sized, |value| Range::exactly(sized.wrap(value))),
            },
            Self::Not(a) => Range { low: 1 - of(a).high, high: 1 - of(a).low },
            Self::And(a, b) => Range { low: of(a).low & of(b).low, high: of(a).high & of(b).high },
            Self::Or(a, b) => Range { low: of(a).low | of(b).low, high: of(a).high | of(b).high },
            Self::Less(a, b) => of(a).less_than(of(b)),
            Self::Equal(a, b) => of(a).equal_to(of(b)),
            _ => Range::ALL,
        }
    }
}

/// Only integers and truth values reach the solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Integer,
    Truth,
    Other,
}

impl Terms {
    /// The order is kept, so that a path condition is a chain with its latest link on the right.
    #[inline]
    pub fn and(&mut self, a: Term, b: Term) -> Term {
        match (a, b) {
            (Term::TRUE, other) | (other, Term::TRUE) => other,
            _ if a == b => a,
            (Term::FALSE, _) | (_, Term::FALSE) => Term::FALSE,
            _ if self.are_opposite(a, b) => Term::FALSE,
            _ => self.connect(Node::And(a, b), a, b),
        }
    }

    #[inline]
    pub fn or(&mut self, a: Term, b: Term) -> Term {
        match (a, b) {
            (Term::FALSE, other) | (other, Term::FALSE) => other,
            _ if a == b => a,
            (Term::TRUE, _) | (_, Term::TRUE) => Term::TRUE,
            _ if self.are_opposite(a, b) => Term::TRUE,
            _ => self.connect(Node::Or(a, b), a, b),
        }
    }

    pub fn and_not(&mut self, a: Term, b: Term) -> Term {
        let not_b = self.not(b);
        self.and(a, not_b)
    }

    pub fn implies(&mut self, a: Term, b: Term) -> Term {
        let not_a = self.not(a);
        self.or(not_a, b)
    }

    #[inline]
    pub fn ite(&mut self, condition: Term, yes: Term, no: Term) -> Term {
        if yes == no { yes } else { self.choose(condition, yes, no) }
    }

    fn choose(&mut self, condition: Term, yes: Term, no: Term) -> Term {
        match (condition, yes, no) {
            (Term::TRUE, ..) | (_, _, Term::UNSET) => yes,
            (Term::FALSE, ..) | (_, Term::UNSET, _) => no,
            _ if self.sort(yes) == Sort::Truth && self.sort(no) == Sort::Truth => match (yes, no) {
                (Term::TRUE, _) => self.or(condition, no),
                (_, Term::TRUE) => self.implies(condition, yes),
                _ => {
                    let otherwise = self.not(condition);
                    let (taken, other) = (self.and(condition, yes), self.and(otherwise, no));
                    self.or(taken, other)
                }
            },
            _ => self.make(Node::Ite(condition, yes, no)),
        }
    }

    pub fn binary(&mut self, op: Binary, a: Term, b: Term) -> Term {
        match (op, self.node(a), self.constant(b)) {
            (Binary::Add | Binary::Sub | Binary::BitOr | Binary::BitXor, _, Some(0)) => a,
            (Binary::Mul | Binary::Div | Binary::FloorDiv, _, Some(1)) => a,
            (Binary::Sub | Binary::BitXor, ..) if a == b => Term::ZERO,
            (Binary::Add | Binary::Mul | Binary::BitAnd | Binary::BitOr | Binary::BitXor, Node::Int(_), None) => {
                self.binary(op, b, a)
            }
            (Binary::Sub, _, Some(value)) => {
                let negated = self.int(-value);
                self.binary(Binary::Add, a, negated)
            }
            (Binary::Add, Node::Binary(Binary::Add, inner, first), Some(_)) if self.constant(first).is_some() => {
                let sum = self.make(Node::Binary(Binary::Add, first, b));
                self.binary(Binary::Add, inner, sum)
            }
            _ => self.make(Node::Binary(op, a, b)),
        }
    }

    pub fn wrap(&mut self, bits: u8, signed: bool, value: Term) -> Term {
        if self.range(value).is_within(Range::sized(bits, signed)) {
            return value;
        }
        self.make(Node::Wrap { bits, signed, value })
    }

    pub fn less(&mut self, a: Term, b: Term) -> Term {
        if a == b { Term::FALSE } else { self.make(Node::Less(a, b)) }
    }

    pub fn equal(&mut self, a: Term, b: Term) -> Term {
        let (a, b) = if self.constant(a).is_some() || (self.constant(b).is_none() && b < a) { (b, a) } else { (a, b) };
        match (self.node(a), self.constant(b)) {
            _ if a == b => Term::TRUE,
            (Node::Ite(condition, yes, no), Some(_)) if self.constant(yes).and(self.constant(no)).is_some() => {
                self.ite(condition, Term::of(yes == b), Term::of(no == b))
            }
            _ => self.make(Node::Equal(a, b)),
        }
    }

    pub fn is_nonzero(&mut self, value: Term) -> Term {
        let zero = self.equal(value, Term::ZERO);
        self.not(zero)
    }

    /// The links of a path condition, latest first.
    pub fn links(&self, path: Term) -> impl Iterator<Item = Term> {
        let earlier = |&path: &Term| if let Node::And(earlier, _) = self.node(path) { Some(earlier) } else { None };
        let link = |path| if let Node::And(_, link) = self.node(path) { link } else { path };
        std::iter::successors(Some(path), earlier).map(link)
    }

    /// Which of a condition and its opposite is among the latest links of a path.
    pub fn recall(&self, mut path: Term, condition: Term, opposite: Term, links: usize) -> Option<bool> {
        for _ in 0..links {
            // The parts of a term come before it.
            if path < condition.min(opposite) {
                break;
            }
            let (earlier, link) = if let Node::And(a, b) = self.node(path) { (Some(a), b) } else { (None, path) };
            if link == condition || link == opposite {
                return Some(link == condition);
            }
            path = earlier?;
        }
        None
    }

    /// Splits two path conditions into the chain that they share and what each adds to it.
    pub fn fork(&mut self, mut a: Term, mut b: Term) -> (Term, Term, Term) {
        let mut added: [SmallVec<[Term; 8]>; 2] = Default::default();
        while a != b {
            let (longer, links) = if a > b { (&mut a, &mut added[0]) } else { (&mut b, &mut added[1]) };
            let (earlier, link) =
                if let Node::And(earlier, link) = self.node(*longer) { (earlier, link) } else { (Term::TRUE, *longer) };
            links.push(link);
            *longer = earlier;
        }
        let [only_a, only_b] =
            added.map(|links| links.into_iter().rev().fold(Term::TRUE, |all, link| self.and(all, link)));
        (a, only_a, only_b)
    }
}
