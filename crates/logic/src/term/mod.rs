//! Symbolic values and conditions, shared in one arena and simplified as they are made.

mod certain;
mod memo;
mod range;
mod rewrite;

use polystat_eo::Symbol;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use certain::Certain;
pub use memo::Memo;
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
    Int(i128),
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

    /// Twelve bytes that tell a node from every other. A number that no term has stands for the kind.
    #[inline(always)]
    fn short(self) -> Option<(u32, u32, u32)> {
        let (kind, a, b) = match self {
            Self::Ite(condition, yes, no) => return Some((condition.0, yes.0, no.0)),
            Self::Not(a) => (0, a, a),
            Self::And(a, b) => (1, a, b),
            Self::Or(a, b) => (2, a, b),
            Self::Less(a, b) => (3, a, b),
            Self::Equal(a, b) => (4, a, b),
            Self::Binary(op, a, b) => (5 + op as u32, a, b),
            _ => return None,
        };
        Some((u32::MAX - kind, a.0, b.0))
    }

    /// Its range, given those of its parts. A variable's is not known here.
    pub fn range(self, of: impl Fn(Term) -> Range) -> Range {
        match self {
            Self::Bool(truth) => Range::exactly(truth.into()),
            Self::Int(value) => Range::exactly(value),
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

struct Entry {
    node: Node,
    range: Range,
    sort: Sort,
    sources: Source,
}

pub struct Terms {
    entries: Vec<Entry>,
    known: FxHashMap<Node, Term>,
    /// The same for the nodes that have a [short form](Node::short), which are nearly all.
    known_short: FxHashMap<(u32, u32, u32), Term>,
}

impl Default for Terms {
    fn default() -> Self {
        let mut terms = Self {
            entries: Vec::with_capacity(256),
            known: FxHashMap::default(),
            known_short: FxHashMap::with_capacity_and_hasher(256, Default::default()),
        };
        for node in [Node::Bool(false), Node::Bool(true), Node::Int(0), Node::Int(1), Node::Null, Node::Unset] {
            terms.make(node);
        }
        terms
    }
}

impl Terms {
    pub fn node(&self, term: Term) -> Node {
        self.entries[term.0 as usize].node
    }

    pub fn range(&self, term: Term) -> Range {
        self.entries[term.0 as usize].range
    }

    pub fn sort(&self, term: Term) -> Sort {
        self.entries[term.0 as usize].sort
    }

    /// The sources of all the variables in a term.
    pub fn sources(&self, term: Term) -> Source {
        self.entries[term.0 as usize].sources
    }

    pub fn constant(&self, term: Term) -> Option<i128> {
        if let Node::Int(value) = self.node(term) { Some(value) } else { None }
    }

    fn push(&mut self, entry: Entry) -> Term {
        self.entries.push(entry);
        Term(self.entries.len() as u32 - 1)
    }

    /// Makes a node as it is, unless its range leaves it a single value.
    #[inline(always)]
    pub fn make(&mut self, node: Node) -> Term {
        let known = match node.short() {
            Some(short) => self.known_short.get(&short),
            None => self.known.get(&node),
        };
        if let Some(&term) = known { term } else { self.add(node) }
    }

    /// The condition that a variable is zero, if anything has asked for it.
    pub fn known_zero_test(&self, variable: Term) -> Option<Term> {
        self.known_short.get(&Node::Equal(variable, Term::ZERO).short()?).copied()
    }

    fn add(&mut self, node: Node) -> Term {
        let sort = match node {
            Node::Int(_) | Node::Binary(..) | Node::Wrap { .. } => Sort::Integer,
            Node::Bool(_) | Node::Not(_) | Node::And(..) | Node::Or(..) | Node::Less(..) | Node::Equal(..) => {
                Sort::Truth
            }
            Node::Ite(_, yes, no) if self.sort(yes) == self.sort(no) => self.sort(yes),
            _ => Sort::Other,
        };
        let range = node.range(|part| self.range(part));
        let term = match (range.value(), sort) {
            (Some(value), Sort::Integer) if node != Node::Int(value) => self.int(value),
            (Some(value), Sort::Truth) if !matches!(node, Node::Bool(_)) => Term::of(value != 0),
            _ => {
                let sources = node.parts().fold(Source::empty(), |all, part| all | self.sources(part));
                self.push(Entry { node, range, sort, sources })
            }
        };
        match node.short() {
            Some(short) => self.known_short.insert(short, term),
            None => self.known.insert(node, term),
        };
        term
    }

    pub fn variable(&mut self, number: u32, source: Source, range: Range) -> Term {
        self.push(Entry { node: Node::Variable(number), range, sort: Sort::Integer, sources: source })
    }

    pub fn int(&mut self, value: i128) -> Term {
        self.make(Node::Int(value))
    }

    pub fn not(&mut self, a: Term) -> Term {
        if let Node::Not(inner) = self.node(a) { inner } else { self.make(Node::Not(a)) }
    }

    fn are_opposite(&self, a: Term, b: Term) -> bool {
        self.node(a) == Node::Not(b) || self.node(b) == Node::Not(a)
    }

    /// The order is kept, so that a path condition is a chain with its latest link on the right.
    pub fn and(&mut self, a: Term, b: Term) -> Term {
        match (a, b) {
            (Term::TRUE, other) | (other, Term::TRUE) => other,
            _ if a == b => a,
            _ if self.are_opposite(a, b) => Term::FALSE,
            _ => self.make(Node::And(a, b)),
        }
    }

    pub fn or(&mut self, a: Term, b: Term) -> Term {
        match (a, b) {
            (Term::FALSE, other) | (other, Term::FALSE) => other,
            _ if a == b => a,
            _ if self.are_opposite(a, b) => Term::TRUE,
            _ => self.make(Node::Or(a, b)),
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

    pub fn ite(&mut self, condition: Term, yes: Term, no: Term) -> Term {
        match (condition, yes, no) {
            (Term::TRUE, ..) | (_, _, Term::UNSET) => yes,
            (Term::FALSE, ..) | (_, Term::UNSET, _) => no,
            _ if yes == no => yes,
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
        match (op, self.node(a), self.node(b)) {
            (Binary::Add | Binary::Sub | Binary::BitOr | Binary::BitXor, _, Node::Int(0)) => a,
            (Binary::Mul | Binary::Div | Binary::FloorDiv, _, Node::Int(1)) => a,
            (Binary::Sub | Binary::BitXor, ..) if a == b => Term::ZERO,
            (Binary::Add | Binary::Mul | Binary::BitAnd | Binary::BitOr | Binary::BitXor, Node::Int(_), right)
                if !matches!(right, Node::Int(_)) =>
            {
                self.binary(op, b, a)
            }
            (Binary::Sub, _, Node::Int(value)) => {
                let negated = self.int(-value);
                self.binary(Binary::Add, a, negated)
            }
            (Binary::Add, Node::Binary(Binary::Add, inner, first), Node::Int(_)) if self.constant(first).is_some() => {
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
