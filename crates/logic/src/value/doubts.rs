//! Which unknowns on the way to a sink may be tests of its value in disguise.

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use super::Sighting;
use super::examine::Run;
use crate::term::{Certain, Memo, Node, Source, Term};

/// A sighting as it is if a witness may choose the unknowns that are harmless.
pub struct Opened {
    /// Its condition has the checks that the run took to pass, and lacks the tests of what has nothing to do with it.
    pub sighting: Sighting,
    /// The unknowns that the value is made of, and those that were not worked out from it or from its sources.
    pub harmless: Vec<Term>,
}

impl Run<'_, '_, '_> {
    /// Some variables, with all the variables and objects that they were made from or are parts of.
    pub(super) fn ancestry(&self, variables: &[Term]) -> FxHashSet<Term> {
        let (mut found, mut pending) = (FxHashSet::default(), variables.to_vec());
        while let Some(term) = pending.pop() {
            if found.insert(term) {
                pending.extend(self.makings(term));
            }
        }
        found.retain(|&term| matches!(self.inquiry.machine.terms.node(term), Node::Variable(_) | Node::Object(_)));
        found
    }

    /// The terms that go straight into a value.
    fn makings(&self, value: Term) -> Vec<Term> {
        let machine = &self.inquiry.machine;
        match machine.terms.node(value) {
            Node::Variable(_) => machine.parents_of(value, &self.summary.record),
            Node::Text(text) if text.as_str().is_empty() => vec![Term::ZERO],
            // What a path depends on is no part of the values that it leads to.
            Node::Ite(_, yes, no) => vec![yes, no],
            node => node.parts().collect(),
        }
    }

    /// Whether a value, or anything that goes into it, `is_such`. `known` serves as a memo for one such test.
    fn is_made_from(&self, value: Term, is_such: &impl Fn(Term) -> bool, known: &mut Memo) -> bool {
        let answer = known.get(value).unwrap_or_else(|| {
            Term::of(is_such(value) || self.makings(value).into_iter().any(|it| self.is_made_from(it, is_such, known)))
        });
        known.insert(value, answer);
        answer == Term::TRUE
    }

    /// `None` if code that is not understood may be what keeps the value from the sink.
    pub(super) fn opened(&mut self, sighting: &Sighting) -> Option<Opened> {
        let when = self.unchecked(sighting, true);
        let (machine, record) = (&self.inquiry.machine, &self.summary.record);
        let terms = &machine.terms;
        let own = terms.variables([sighting.value]);
        let mut subjects = self.ancestry(&own);
        subjects.insert(sighting.value);
        let taken = record.taken.iter().filter(|&&(next, _)| next <= sighting.site).map(|&(_, taken)| taken);
        let mut unknowns = terms.variables_from(Source::UNKNOWN, taken.clone().chain([when, sighting.value]));
        unknowns.retain(|&variable| terms.sources(variable) == Source::UNKNOWN);
        let is_subject =
            |variable: Term| subjects.contains(&variable) || subjects.contains(&machine.subject_of(variable));
        let holds_value = |made_from: Term| {
            subjects.contains(&made_from) || self.summary.heap.length(made_from) == Some(sighting.value)
        };
        // A bound of unknown size may be just what keeps the value away.
        let mut bounds = FxHashSet::default();
        for comparison in terms.closure((!own.is_empty()).then_some(when)) {
            if let Node::Less(a, b) = terms.node(comparison) {
                bounds.extend([(a, b), (b, a)].into_iter().filter(|&(side, _)| side == sighting.value).map(|it| it.1));
            }
        }
        let mut related = Memo::default();
        let (mut harmless, doubted): (Vec<Term>, Vec<Term>) = unknowns.into_iter().partition(|&unknown| {
            is_subject(unknown)
                || !(bounds.contains(&unknown) || self.is_made_from(unknown, &holds_value, &mut related))
        });

        let (is_bearing, known) = (|it: Term| is_subject(it) || doubted.binary_search(&it).is_ok(), RefCell::default());
        let bears = |condition: Term| terms.mentions(condition, &is_bearing, &mut known.borrow_mut());
        let last_test = |taken: Term| if let Node::Or(_, test) = terms.node(taken) { test } else { taken };
        let bearing_links = |path: Term| -> Vec<Term> {
            terms.links(path).filter(|&link| terms.sources(link) != Source::UNKNOWN || bears(link)).collect()
        };
        let mut links = bearing_links(when);
        links.reverse();
        links.extend(taken.filter(|&taken| bears(last_test(taken))));
        let mut of_others = Memo::default();
        let is_of_subject =
            |&(_, present): &(Term, Term)| !terms.mentions(present, &|it| !is_subject(it), &mut of_others);
        let uses: Vec<(Term, Term)> = record.present.iter().copied().filter(is_of_subject).collect();
        harmless.extend(terms.variables(uses.iter().map(|&(_, present)| present)));
        let uses: Vec<_> = uses.into_iter().map(|(reached, present)| (bearing_links(reached), present)).collect();
        let terms = &mut self.inquiry.machine.terms;
        for (path, present) in uses {
            let reached = path.into_iter().rfold(Term::TRUE, |all, link| terms.and(all, link));
            links.push(terms.implies(reached, present));
        }
        let when = links.into_iter().fold(Term::TRUE, |all, link| terms.and(all, link));
        let is_possible = Certain::despite(Source::UNKNOWN).except(&harmless).is(terms, when, true) != Term::FALSE;
        is_possible.then_some(Opened { sighting: Sighting { when, ..*sighting }, harmless })
    }

    /// Narrows a sighting to the paths with no call that was not followed and may have checked the value. A constant
    /// is such a subject only if `any_constant`, since one zero cannot be told from another.
    pub(super) fn unchecked(&mut self, sighting: &Sighting, any_constant: bool) -> Term {
        let terms = &mut self.inquiry.machine.terms;
        let is_checked = |handed: Term| match terms.sources(sighting.value).is_empty() {
            true => any_constant && (handed == sighting.value || handed == Term::FALSE),
            false => handed == sighting.value,
        };
        let checks: Vec<Term> =
            self.summary.escapes.iter().filter(|it| it.is_subject && is_checked(it.value)).map(|it| it.when).collect();
        checks.into_iter().fold(sighting.when, |when, checked| terms.and_not(when, checked))
    }
}
