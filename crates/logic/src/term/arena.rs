//! Keeps each term once, with what is known of it at a glance.

use rustc_hash::FxHashMap;

use super::certain::Outlook;
use super::{Node, Range, Sort, Source, Term};

/// The ranges that most terms have, which every arena starts with.
const COMMON_RANGES: [Range; 7] = [
    Range::exactly(0),
    Range::exactly(1),
    Range::TRUTH,
    Range::ALL,
    Range::LENGTH,
    Range::sized(32, true),
    Range::sized(64, true),
];
const TRUTH: u32 = 2;
const ALL: u32 = 3;

/// The integers from 0 up to this are found without hashing.
const SMALL_INTEGERS: usize = 64;

/// It is no term's negation, and has no parts, so it stands for none in an [`Entry`].
const NONE: Term = Term::UNSET;

#[derive(Clone, Copy)]
struct Entry {
    node: Node,
    /// A place among the ranges.
    range: u32,
    negation: Term,
    /// The first node whose latest part this is. Most terms have no second, so most nodes are never hashed.
    first_user: Term,
    sort: Sort,
    sources: Source,
    outlook: Outlook,
}

pub struct Terms {
    entries: Vec<Entry>,
    ranges: Vec<Range>,
    small_integers: [Term; SMALL_INTEGERS],
    integers: FxHashMap<i128, Term>,
    /// The nodes that no entry leads to, by their [keys](key).
    others: FxHashMap<(u64, u32), Term>,
    texts: FxHashMap<polystat_eo::Symbol, Term>,
}

/// Twelve bytes that tell a node from every other. A number that no term has stands for the kind.
#[inline(always)]
fn key(node: Node) -> (u64, u32) {
    let pair = |a: Term, b: Term| u64::from(a.0) << 32 | u64::from(b.0);
    let (parts, kind) = match node {
        Node::Ite(condition, yes, no) => return (pair(yes, no), condition.0),
        Node::And(a, b) => (pair(a, b), 0),
        Node::Or(a, b) => (pair(a, b), 1),
        Node::Less(a, b) => (pair(a, b), 2),
        Node::Equal(a, b) => (pair(a, b), 3),
        Node::Ratio(a, b) => (pair(a, b), 4),
        Node::Wrap { bits, signed, value } => (pair(value, Term(u32::from(bits) << 1 | u32::from(signed))), 5),
        Node::Float(bits) => (bits, 6),
        Node::Binary(op, a, b) => (pair(a, b), 7 + op as u32),
        _ => unreachable!("{node:?} is kept in a place of its own"),
    };
    (parts, u32::MAX - kind)
}

impl Default for Terms {
    fn default() -> Self {
        let mut terms = Self {
            entries: Vec::with_capacity(512),
            ranges: Vec::with_capacity(64),
            small_integers: [NONE; SMALL_INTEGERS],
            integers: FxHashMap::default(),
            others: FxHashMap::with_capacity_and_hasher(100, Default::default()),
            texts: FxHashMap::default(),
        };
        terms.ranges.extend(COMMON_RANGES);
        for (node, range, sort) in [
            (Node::Bool(false), 0, Sort::Truth),
            (Node::Bool(true), 1, Sort::Truth),
            (Node::Int(0), 0, Sort::Integer),
            (Node::Int(1), 1, Sort::Integer),
            (Node::Null, ALL, Sort::Other),
            (Node::Unset, ALL, Sort::Other),
        ] {
            terms.push(node, range, sort, Source::empty());
        }
        (terms.entries[0].negation, terms.entries[1].negation) = (Term::TRUE, Term::FALSE);
        terms.small_integers[..2].copy_from_slice(&[Term::ZERO, Term::ONE]);
        terms
    }
}

impl Terms {
    #[inline(always)]
    pub fn node(&self, term: Term) -> Node {
        self.entries[term.index()].node
    }

    #[inline(always)]
    pub fn range(&self, term: Term) -> Range {
        self.ranges[self.entries[term.index()].range as usize]
    }

    #[inline(always)]
    pub fn sort(&self, term: Term) -> Sort {
        self.entries[term.index()].sort
    }

    /// The sources of all the variables in a term.
    #[inline(always)]
    pub fn sources(&self, term: Term) -> Source {
        self.entries[term.index()].sources
    }

    #[inline(always)]
    pub(super) fn outlook(&self, term: Term) -> Outlook {
        self.entries[term.index()].outlook
    }

    #[inline(always)]
    pub fn constant(&self, term: Term) -> Option<i128> {
        if let Node::Int(range) = self.node(term) { Some(self.ranges[range as usize].low) } else { None }
    }

    #[inline(always)]
    fn push(&mut self, node: Node, range: u32, sort: Sort, sources: Source) -> Term {
        let is_known = !sources.contains(Source::UNKNOWN);
        let outlook = if is_known { Outlook::all() } else { Outlook::of(node, |part| self.outlook(part)) };
        self.entries.push(Entry { node, range, negation: NONE, first_user: NONE, sort, sources, outlook });
        Term(self.entries.len() as u32 - 1)
    }

    #[inline(always)]
    fn place_of(&mut self, range: Range) -> u32 {
        let common = (TRUTH as usize..COMMON_RANGES.len()).find(|&place| COMMON_RANGES[place] == range);
        common.unwrap_or_else(|| {
            self.ranges.push(range);
            self.ranges.len() - 1
        }) as u32
    }

    #[inline(always)]
    pub fn variable(&mut self, number: u32, source: Source, range: Range) -> Term {
        let range = self.place_of(range);
        self.push(Node::Variable(number), range, Sort::Integer, source)
    }

    /// The object of a number that has not been used yet.
    pub fn object(&mut self, number: u32) -> Term {
        self.push(Node::Object(number), ALL, Sort::Other, Source::empty())
    }

    pub fn text(&mut self, text: polystat_eo::Symbol) -> Term {
        let next = Term(self.entries.len() as u32);
        let term = *self.texts.entry(text).or_insert(next);
        if term == next { self.push(Node::Text(text), ALL, Sort::Other, Source::empty()) } else { term }
    }

    pub fn int(&mut self, value: i128) -> Term {
        let known = match usize::try_from(value) {
            Ok(small @ ..SMALL_INTEGERS) => &mut self.small_integers[small],
            _ => self.integers.entry(value).or_insert(NONE),
        };
        if *known != NONE {
            return *known;
        }
        *known = Term(self.entries.len() as u32);
        self.ranges.push(Range::exactly(value));
        let range = self.ranges.len() as u32 - 1;
        self.push(Node::Int(range), range, Sort::Integer, Source::empty())
    }

    #[inline]
    pub fn not(&mut self, a: Term) -> Term {
        let Entry { negation, sources, .. } = self.entries[a.index()];
        if negation != NONE {
            return negation;
        }
        let made = self.push(Node::Not(a), TRUTH, Sort::Truth, sources);
        (self.entries[a.index()].negation, self.entries[made.index()].negation) = (made, a);
        made
    }

    #[inline(always)]
    pub(super) fn are_opposite(&self, a: Term, b: Term) -> bool {
        self.entries[a.index()].negation == b
    }

    /// The term that `node` is, or else `None` once it is noted as the next. `latest` is the latest of its parts.
    #[inline(always)]
    fn find_or_note(&mut self, node: Node, latest: Term) -> Option<Term> {
        let (next, first) = (Term(self.entries.len() as u32), self.entries[latest.index()].first_user);
        if first == NONE {
            self.entries[latest.index()].first_user = next;
            return None;
        }
        if key(self.node(first)) == key(node) {
            return Some(first);
        }
        Some(*self.others.entry(key(node)).or_insert(next)).filter(|&found| found != next)
    }

    /// A conjunction or a disjunction of two conditions that are both open.
    #[inline(always)]
    pub(super) fn connect(&mut self, node: Node, a: Term, b: Term) -> Term {
        let known = self.find_or_note(node, a.max(b));
        known.unwrap_or_else(|| self.push(node, TRUTH, Sort::Truth, self.sources(a) | self.sources(b)))
    }

    /// Makes a float, a choice, a comparison or arithmetic as it is, unless its range leaves it a single value.
    #[inline(always)]
    pub fn make(&mut self, node: Node) -> Term {
        let sort = match node {
            Node::Binary(..) | Node::Wrap { .. } => Sort::Integer,
            Node::Less(..) | Node::Equal(..) => Sort::Truth,
            Node::Ite(_, yes, no) if self.sort(yes) == self.sort(no) => self.sort(yes),
            _ => Sort::Other,
        };
        let range = node.range(|part| self.range(part));
        match (range.value(), sort) {
            (Some(value), Sort::Integer) => return self.int(value),
            (Some(value), Sort::Truth) => return Term::of(value != 0),
            _ => {}
        }
        let (mut latest, mut sources) = (Term::FALSE, Source::empty());
        node.each_part(|part| (latest, sources) = (latest.max(part), sources | self.sources(part)));
        if let Some(known) = self.find_or_note(node, latest) {
            return known;
        }
        let range = if sort == Sort::Truth { TRUTH } else { self.place_of(range) };
        self.push(node, range, sort, sources)
    }

    /// The condition that a variable is zero, if anything has asked for it.
    pub fn known_zero_test(&self, variable: Term) -> Option<Term> {
        let (test, first) = (Node::Equal(variable, Term::ZERO), self.entries[variable.index()].first_user);
        if self.node(first) == test { Some(first) } else { self.others.get(&key(test)).copied() }
    }
}
