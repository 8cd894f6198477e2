//! Conditions that hold whatever the unknowns are.

use super::{Memo, Node, Source, Term, Terms};

bitflags::bitflags! {
    /// What the form of a term leaves possible if no unknown is trusted.
    #[derive(Clone, Copy)]
    pub(super) struct Outlook: u8 {
        const FALSE = 1;
        const TRUE = 1 << 1;
        const SETTLED = 1 << 2;
    }
}

impl Outlook {
    /// That of a node with an unknown in it, given those of its parts.
    #[inline(always)]
    pub(super) fn of(node: Node, of: impl Fn(Term) -> Self) -> Self {
        let all_if = |holds: bool| if holds { Self::all() } else { Self::empty() };
        let when = |term: Term, wanted: Self| all_if(of(term).contains(wanted));
        match node {
            Node::Variable(_) => Self::empty(),
            Node::Not(a) => {
                (of(a) & Self::SETTLED) | (when(a, Self::FALSE) & Self::TRUE) | (when(a, Self::TRUE) & Self::FALSE)
            }
            Node::And(a, b) => (of(a) & of(b)) | ((of(a) | of(b)) & Self::FALSE),
            Node::Or(a, b) => (of(a) & of(b)) | ((of(a) | of(b)) & Self::TRUE),
            Node::Ite(condition, yes, no) => {
                (when(condition, Self::TRUE) & when(yes, Self::SETTLED))
                    | (when(condition, Self::FALSE) & when(no, Self::SETTLED))
            }
            _ => {
                let mut all = Self::all();
                node.each_part(|part| all &= when(part, Self::SETTLED));
                all
            }
        }
    }
}

impl Terms {
    /// Whether a condition may hold with no help from an unknown. It takes no work, and overlooks contradictions.
    pub fn seems_understood(&self, condition: Term) -> bool {
        condition != Term::FALSE && self.outlook(condition).contains(Outlook::TRUE)
    }

    /// The same for a value that may not depend on any unknown.
    pub fn seems_settled(&self, value: Term) -> bool {
        self.outlook(value).contains(Outlook::SETTLED)
    }
}

/// Strengthens conditions so that they no longer rest on variables of the distrusted sources.
///
/// A comparison that involves such a variable counts as neither true nor false. A solution of the
/// result is thus a solution of the original for every value of those variables.
pub struct Certain {
    distrusted: Source,
    trusts_no_unknown: bool,
    truths: [Memo; 2],
    values: Memo,
}

impl Certain {
    pub fn despite(distrusted: Source) -> Self {
        let trusts_no_unknown = distrusted.contains(Source::UNKNOWN);
        Self { distrusted, trusts_no_unknown, truths: Default::default(), values: Memo::default() }
    }

    /// Lets these variables be chosen, whatever their source.
    pub fn except(mut self, trusted: &[Term]) -> Self {
        self.trusts_no_unknown &= trusted.is_empty();
        trusted.iter().for_each(|&variable| self.values.insert(variable, Term::TRUE));
        self
    }

    /// When `condition` certainly has the given truth value.
    pub fn is(&mut self, terms: &mut Terms, condition: Term, truth: bool) -> Term {
        let plain = |terms: &mut Terms| if truth { condition } else { terms.not(condition) };
        if !terms.sources(condition).intersects(self.distrusted) {
            return plain(terms);
        }
        let wanted = if truth { Outlook::TRUE } else { Outlook::FALSE };
        if self.trusts_no_unknown && !terms.outlook(condition).contains(wanted) {
            return Term::FALSE;
        }
        if let Some(result) = self.truths[usize::from(truth)].get(condition) {
            return result;
        }
        let result = match terms.node(condition) {
            Node::Not(inner) => self.is(terms, inner, !truth),
            node @ (Node::And(a, b) | Node::Or(a, b)) => {
                let needs_both = matches!(node, Node::And(..)) == truth;
                match self.is(terms, a, truth) {
                    Term::FALSE if needs_both => Term::FALSE,
                    a => {
                        let b = self.is(terms, b, truth);
                        if needs_both { terms.and(a, b) } else { terms.or(a, b) }
                    }
                }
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
        if self.trusts_no_unknown && !terms.outlook(value).contains(Outlook::SETTLED) {
            return Term::FALSE;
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
