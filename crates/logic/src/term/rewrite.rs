//! Walks and substitutions.

use smallvec::{SmallVec, smallvec};

use super::{Memo, Node, Source, Term, Terms};

type Roots = SmallVec<[Term; 4]>;

impl Terms {
    /// Visits the roots and their parts, the latest first, but only the parts that are `wanted` and lie under such.
    #[inline(always)]
    fn walk(&self, roots: &[Term], wanted: impl Fn(Term) -> bool, mut visit: impl FnMut(Term, Node)) {
        let Some(top) = roots.iter().max() else { return };
        let mut marks: SmallVec<[u64; 32]> = smallvec![0; top.index() / 64 + 1];
        let marks = &mut marks[..];
        let mark = |marks: &mut [u64], term: Term| marks[term.index() / 64] |= 1 << (term.0 % 64);
        roots.iter().for_each(|&root| mark(marks, root));
        let mut lowest = *roots.iter().min().unwrap_or(top);
        // Parts have lower numbers, so one pass from the top meets each after all that use it.
        for word in (0..marks.len()).rev() {
            if word < lowest.index() / 64 {
                break;
            }
            while let Some(bit) = marks[word].checked_ilog2() {
                marks[word] ^= 1 << bit;
                let term = Term(word as u32 * 64 + bit);
                let node = self.node(term);
                node.each_part(|part| {
                    if wanted(part) {
                        mark(marks, part);
                        lowest = lowest.min(part);
                    }
                });
                visit(term, node);
            }
        }
    }

    /// The roots and all their parts, parts first.
    pub fn closure(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let mut found = Vec::new();
        self.walk(&Roots::from_iter(roots), |_| true, |term, _| found.push(term));
        found.reverse();
        found
    }

    pub fn variables(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        self.variables_from(Source::all(), roots)
    }

    /// The variables that have any of the sources.
    pub fn variables_from(&self, sources: Source, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let roots = Roots::from_iter(roots.into_iter().filter(|&root| self.sources(root).intersects(sources)));
        match roots[..] {
            [root] if matches!(self.node(root), Node::Variable(_)) => vec![root],
            _ => self.collect_variables(sources, &roots),
        }
    }

    fn collect_variables(&self, sources: Source, roots: &[Term]) -> Vec<Term> {
        let mut found = Vec::new();
        let note = |term, node| {
            if let Node::Variable(_) = node {
                found.push(term);
            }
        };
        self.walk(roots, |term| self.sources(term).intersects(sources), note);
        found.reverse();
        found
    }

    /// Whether a term has a variable that `is_such`. `known` serves as a memo for one such test.
    pub fn mentions(&self, term: Term, is_such: &impl Fn(Term) -> bool, known: &mut Memo) -> bool {
        if self.sources(term).is_empty() {
            return false;
        }
        let answer = known.get(term).unwrap_or_else(|| match self.node(term) {
            Node::Variable(_) => Term::of(is_such(term)),
            node => Term::of(node.parts().any(|part| self.mentions(part, is_such, known))),
        });
        known.insert(term, answer);
        answer == Term::TRUE
    }

    /// Replaces variables by integer terms. `done` starts as the replacements and grows as a memo.
    pub fn substitute(&mut self, term: Term, done: &mut Memo) -> Term {
        self.substitute_from(Source::all(), term, done)
    }

    /// The same, where each variable that is replaced has one of the sources.
    pub fn substitute_from(&mut self, sources: Source, term: Term, done: &mut Memo) -> Term {
        if !self.sources(term).intersects(sources) {
            return term;
        }
        if let Some(result) = done.get(term) {
            return result;
        }
        let node = self.node(term);
        let (mut parts, mut count, mut is_same) = ([term; 3], 0, true);
        node.each_part(|part| {
            parts[count] = self.substitute_from(sources, part, done);
            is_same &= parts[count] == part;
            count += 1;
        });
        let [a, b, c] = parts;
        let result = match node {
            _ if is_same => term,
            Node::Ite(..) => self.ite(a, b, c),
            Node::Binary(op, ..) => self.binary(op, a, b),
            Node::Wrap { bits, signed, .. } => self.wrap(bits, signed, a),
            Node::Ratio(..) => self.make(Node::Ratio(a, b)),
            Node::Not(_) => self.not(a),
            Node::And(..) => self.and(a, b),
            Node::Or(..) => self.or(a, b),
            Node::Less(..) => self.less(a, b),
            Node::Equal(..) => self.equal(a, b),
            _ => term,
        };
        done.insert(term, result);
        result
    }
}
