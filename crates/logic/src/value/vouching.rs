//! What documentation, and code off the path, say about a value.

use polystat_model::{Edges, Subject, ZeroTest};

use super::Sighting;
use super::examine::Run;
use crate::machine::{Facet, Machine, Path};
use crate::solver::{self, Assignment};
use crate::term::{Binary, Node, Term};
use crate::{Evidence, Facts, Place};

/// The methods whose tests of one field are looked at.
const MAX_TESTERS: usize = 32;

impl Run<'_, '_, '_> {
    /// The variables that make a value zero by being zero: itself, its alternatives, its factors and its numerator.
    pub(super) fn leaves(&self, value: Term) -> Vec<Term> {
        let terms = &self.inquiry.machine.terms;
        let (mut found, mut next) = (vec![value], 0);
        while let Some(&term) = found.get(next) {
            next += 1;
            let parts = match terms.node(term) {
                Node::Ite(_, a, b) | Node::Binary(Binary::Mul, a, b) => [a, b],
                Node::Wrap { value, .. } | Node::Binary(Binary::Div | Binary::FloorDiv, value, _) => [value; 2],
                _ => continue,
            };
            for part in parts {
                if !found.contains(&part) {
                    found.push(part);
                }
            }
        }
        found.retain(|&term| matches!(terms.node(term), Node::Variable(_)));
        found
    }

    /// What the input read a variable from. In Python each class that assigns a field declares it.
    pub(super) fn subjects(&self, variable: Term) -> Vec<Subject> {
        let model = self.inquiry.machine.model;
        let reads = self.summary.record.events.iter().filter(|event| event.value == variable);
        let mut sites = reads.map(|event| event.site).filter(|site| model.is_input(&model[site.method].origin));
        match sites.find_map(|site| model.subject(site.method, site.expr)) {
            Some(Subject::Field(field)) => model.subjects_named(model[field].class, model[field].name),
            other => Vec::from_iter(other),
        }
    }

    /// The tests of a variable's field or getter in methods that are not on the path.
    pub(super) fn tests_elsewhere(&self, variable: Term) -> Vec<ZeroTest> {
        let model = self.inquiry.machine.model;
        let tests = self.subjects(variable).into_iter().flat_map(|subject| model.zero_tests(subject, MAX_TESTERS));
        tests.filter(|test| !self.chain.contains(&test.method)).collect()
    }

    pub(super) fn vouch(&self, sighting: &Sighting, values: &Assignment, evidence: &mut Evidence) {
        let (machine, model) = (&self.inquiry.machine, self.inquiry.machine.model);
        let deciding = solver::explain(&machine.terms, sighting.value, values).1;
        evidence.facts |= deciding.iter().map(|&variable| documented(machine, variable, values)).collect();

        let zeros = self.leaves(sighting.value).into_iter().filter(|leaf| deciding.contains(leaf));
        let tests: Vec<ZeroTest> = zeros.flat_map(|leaf| self.tests_elsewhere(leaf)).collect();
        type Fits = fn(&ZeroTest) -> bool;
        let kinds: [(Facts, Fits); 3] = [
            (Facts::TESTED_ELSEWHERE, |test| !test.refuses),
            (Facts::GUARDED_ELSEWHERE, |test| !test.refuses && test.guards_division),
            (Facts::REFUSED_ELSEWHERE, |test| test.refuses),
        ];
        for (fact, is_such) in kinds {
            if let Some(test) = tests.iter().find(|test| is_such(test)) {
                evidence.facts |= fact;
                evidence.voucher = Some(Place { method: test.method, span: model.body(test.method).span(test.expr) });
            }
        }
    }
}

/// What the documentation of a parameter says of the value that a witness gives to it, or to its size.
fn documented(machine: &Machine<'_>, variable: Term, values: &Assignment) -> Facts {
    let Some(Path::Parameter(method, index)) = machine.info(machine.subject_of(variable)).map(|info| info.path) else {
        return Facts::empty();
    };
    let parameter = machine.model.signature(method).parameters[index];
    let edge = match (machine.steps(variable).last(), values.get(&variable).copied().unwrap_or(0)) {
        (Some(Facet::IsNull), 1) => Edges::NULL,
        (Some(Facet::Length), 0) => Edges::EMPTY,
        (None, 0) if machine.counted.contains(&variable) => Edges::ZERO,
        (None, 0) if !machine.is_scalar(variable) => Edges::EMPTY,
        (None, ..0) => Edges::NEGATIVE,
        _ => Edges::empty(),
    };
    let mut facts = Facts::empty();
    facts.set(Facts::DOCS_ALLOW, parameter.allowed.intersects(edge));
    facts.set(Facts::DOCS_FORBID, parameter.forbidden.intersects(edge));
    facts
}
