//! Walks and substitutions.

use super::{Memo, Node, Term, Terms};

impl Terms {
    /// The roots and all their parts, parts first.
    pub fn closure(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let mut marks: Vec<u64> = Vec::new();
        let mark = |marks: &mut Vec<u64>, term: Term| {
            marks.resize(marks.len().max(term.index() / 64 + 1), 0);
            marks[term.index() / 64] |= 1 << (term.0 % 64);
        };
        roots.into_iter().for_each(|root| mark(&mut marks, root));
        // Parts have lower numbers, so one pass from the top meets each after all that use it.
        let mut found = Vec::new();
        for word in (0..marks.len()).rev() {
            while let Some(bit) = marks[word].checked_ilog2() {
                marks[word] ^= 1 << bit;
                let term = Term(word as u32 * 64 + bit);
                self.node(term).parts().for_each(|part| mark(&mut marks, part));
                found.push(term);
            }
        }
        found.reverse();
        found
    }

    pub fn variables(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let mut found = self.closure(roots);
        found.retain(|&term| matches!(self.node(term), Node::Variable(_)));
        found
    }

    /// Replaces variables by integer terms. `done` starts as the replacements and grows as a memo.
    pub fn substitute(&mut self, term: Term, done: &mut Memo) -> Term {
        if let Some(result) = done.get(term) {
            return result;
        }
        if self.sources(term).is_empty() {
            return term;
        }
        let node = self.node(term);
        let mut parts = [term; 3];
        for (slot, part) in parts.iter_mut().zip(node.parts()) {
            *slot = self.substitute(part, done);
        }
        let [a, b, c] = parts;
        let result = match node {
            _ if node.parts().zip(parts).all(|(before, after)| before == after) => term,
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
