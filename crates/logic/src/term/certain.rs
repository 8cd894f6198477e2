//! Conditions that hold whatever the unknowns are.

use super::{Memo, Node, Source, Term, Terms};

/// Strengthens conditions so that they no longer rest on variables of the distrusted sources.
///
/// A comparison that involves such a variable counts as neither true nor false. A solution of the
/// result is thus a solution of the original for every value of those variables.
pub struct Certain {
    distrusted: Source,
    truths: [Memo; 2],
    values: Memo,
}

impl Certain {
    pub fn despite(distrusted: Source) -> Self {
        Self { distrusted, truths: Default::default(), values: Memo::default() }
    }

    /// Lets these variables be chosen, whatever their source.
    pub fn except(mut self, trusted: &[Term]) -> Self {
        trusted.iter().for_each(|&variable| self.values.insert(variable, Term::TRUE));
        self
    }

    /// When `condition` certainly has the given truth value.
    pub fn is(&mut self, terms: &mut Terms, condition: Term, truth: bool) -> Term {
        let plain = |terms: &mut Terms| if truth { condition } else { terms.not(condition) };
        if !terms.sources(condition).intersects(self.distrusted) {
            return plain(terms);
        }
        if let Some(result) = self.truths[usize::from(truth)].get(condition) {
            return result;
        }
        let result = match terms.node(condition) {
            Node::Not(inner) => self.is(terms, inner, !truth),
            node @ (Node::And(a, b) | Node::Or(a, b)) => {
                let (a, b) = (self.is(terms, a, truth), self.is(terms, b, truth));
                if matches!(node, Node::And(..)) == truth { terms.and(a, b) } else { terms.or(a, b) }
            }
            _ => {
                let (settled, plain) = (self.is_settled(terms, condition), plain(terms));
                terms.and(settled, plain)
            }
        };
        self.truths[usize::from(truth)].insert(condition, result);
        result
    }

    /// When the value of a term does not depend on the distrusted variables.
    pub fn is_settled(&mut self, terms: &mut Terms, value: Term) -> Term {
        if !terms.sources(value).intersects(self.distrusted) {
            return Term::TRUE;
        }
        if let Some(result) = self.values.get(value) {
            return result;
        }
        let result = match terms.node(value) {
            Node::Variable(_) => Term::FALSE,
            Node::Ite(condition, yes, no) => {
                [(true, yes), (false, no)].into_iter().fold(Term::FALSE, |any, (truth, arm)| {
                    let (taken, settled) = (self.is(terms, condition, truth), self.is_settled(terms, arm));
                    let both = terms.and(taken, settled);
                    terms.or(any, both)
                })
            }
            node => node.parts().fold(Term::TRUE, |all, part| {
                let settled = self.is_settled(terms, part);
                terms.and(all, settled)
            }),
        };
        self.values.insert(value, result);
        result
    }
}
