//! Walks and substitutions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Node, Term, Terms};

impl Terms {
    /// The roots and all their parts, parts first.
    pub fn closure(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let mut seen = FxHashSet::default();
        let mut found: Vec<Term> = roots.into_iter().filter(|&root| seen.insert(root)).collect();
        let mut next = 0;
        while let Some(&term) = found.get(next) {
            found.extend(self.node(term).parts().filter(|&part| seen.insert(part)));
            next += 1;
        }
        found.sort_unstable();
        found
    }

    pub fn variables(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let mut found = self.closure(roots);
        found.retain(|&term| matches!(self.node(term), Node::Variable(_)));
        found
    }

    /// Replaces variables by integer terms. `done` starts as the replacements and grows as a memo.
    pub fn substitute(&mut self, term: Term, done: &mut FxHashMap<Term, Term>) -> Term {
        if let Some(&result) = done.get(&term) {
            return result;
        }
        let node = self.node(term);
        let mut parts = [term; 3];
        for (slot, part) in parts.iter_mut().zip(node.parts()) {
            *slot = self.substitute(part, done);
        }
        let [a, b, c] = parts;
        let result = match node {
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
