//! Which unknowns on the way to a sink may be tests of its value in disguise.

use rustc_hash::FxHashSet;

use super::Sighting;
use super::examine::Run;
use crate::term::{Certain, Node, Source, Term};

/// A sighting as it is if a witness may choose the unknowns that are harmless.
pub struct Opened {
    /// Its condition has the checks that the run took to pass, and lacks the tests of what has nothing to do with it.
    pub sighting: Sighting,
    /// The unknowns that the value is made of, and those that were not worked out from it or from its sources.
    pub harmless: Vec<Term>,
}

impl Run<'_, '_, '_> {
    /// The variables and objects of a value, with all that they were made from or are parts of.
    pub(super) fn ancestry(&self, value: Term) -> FxHashSet<Term> {
        let terms = &self.inquiry.machine.terms;
        let mut found = self.makings(value, &FxHashSet::default());
        found.retain(|&term| matches!(terms.node(term), Node::Variable(_) | Node::Object(_)) || term == Term::ZERO);
        found
    }

    /// The terms that go into a value, short of those that are `known`.
    fn makings(&self, value: Term, known: &FxHashSet<Term>) -> FxHashSet<Term> {
        let machine = &self.inquiry.machine;
        let (mut found, mut pending) = (FxHashSet::default(), vec![value]);
        while let Some(term) = pending.pop() {
            match machine.terms.node(term) {
                _ if known.contains(&term) || !found.insert(term) => {}
                Node::Variable(_) => pending.extend(machine.parents_of(term, &self.summary.record)),
                Node::Text(text) if text.as_str().is_empty() => pending.push(Term::ZERO),
                // What a path depends on is no part of the values that it leads to.
                Node::Ite(_, yes, no) if term != value => pending.extend([yes, no]),
                node => pending.extend(node.parts()),
            }
        }
        found
    }

    /// `None` if code that is not understood may be what keeps the value from the sink.
    pub(super) fn opened(&mut self, sighting: &Sighting) -> Option<Opened> {
        let when = self.unchecked(sighting, true);
        let (machine, record) = (&self.inquiry.machine, &self.summary.record);
        let terms = &machine.terms;
        let own = terms.variables([sighting.value]);
        let mut subjects: FxHashSet<Term> = own.iter().flat_map(|&variable| self.ancestry(variable)).collect();
        subjects.remove(&Term::ZERO);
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
        let mut unrelated = FxHashSet::default();
        let mut is_unrelated = |unknown: Term| {
            let makings = self.makings(unknown, &unrelated);
            let is_unrelated = !makings.iter().copied().any(holds_value);
            unrelated.extend(makings.into_iter().filter(|_| is_unrelated));
            is_unrelated
        };
        let (mut harmless, doubted): (Vec<Term>, Vec<Term>) = unknowns
            .into_iter()
            .partition(|&unknown| is_subject(unknown) || (!bounds.contains(&unknown) && is_unrelated(unknown)));

        let bears =
            |condition: Term| terms.variables([condition]).iter().any(|it| is_subject(*it) || doubted.contains(it));
        let last_test = |taken: Term| if let Node::Or(_, test) = terms.node(taken) { test } else { taken };
        let bearing_links = |path: Term| -> Vec<Term> {
            terms.links(path).filter(|&link| terms.sources(link) != Source::UNKNOWN || bears(link)).collect()
        };
        let mut links = bearing_links(when);
        links.reverse();
        links.extend(taken.filter(|&taken| bears(last_test(taken))));
        let is_of_subject = |&(_, present): &(Term, Term)| terms.variables([present]).into_iter().all(is_subject);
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
