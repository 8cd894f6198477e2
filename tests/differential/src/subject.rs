//! One generated program, with what was reported about it and what it did.

use std::collections::BTreeMap;

use crate::backend::{Call, Listing, Outcome};
use crate::findings::{Finding, Rule};
use crate::program::Program;

const DOMAIN: [i64; 11] = [-3, -2, -1, 0, 1, 2, 3, 4, 5, i32::MAX as i64, i32::MIN as i64];

pub type Outcomes = BTreeMap<Call, Outcome>;

pub struct Subject {
    pub name: String,
    pub program: Program,
    pub listing: Listing,
    pub findings: Vec<Finding>,
}

impl Subject {
    pub fn classes(&self) -> std::ops::Range<usize> {
        0..self.program.classes.len()
    }

    /// Each class with each method that it has.
    pub fn entries(&self) -> impl Iterator<Item = (usize, usize)> {
        self.classes().flat_map(|class| (0..self.program.arities.len()).map(move |method| (class, method)))
    }

    pub fn call(&self, class: usize, method: usize, arguments: Vec<i64>) -> Call {
        Call { program: self.name.clone(), class, state: class, method, arguments }
    }

    /// The calls of a method with every list of arguments from the domain.
    pub fn calls(&self, class: usize, method: usize) -> Vec<Call> {
        let extend = |lists: Vec<Vec<i64>>, _| {
            lists.iter().flat_map(|list| DOMAIN.map(|value| [&list[..], &[value]].concat())).collect()
        };
        let lists = (0..self.program.arities[method]).fold(vec![Vec::new()], extend);
        lists.into_iter().map(|arguments| self.call(class, method, arguments)).collect()
    }

    pub fn inlined_name(&self, base: usize) -> String {
        format!("{}_inlined{base}", self.name)
    }

    /// If the method is an override, the same call on the class that it overrides, in the same state.
    pub fn on_overridden(&self, call: &Call) -> Option<Call> {
        let base = self.program.classes[call.class].base.filter(|_| self.program.declares(call.class, call.method))?;
        Some(Call { class: self.program.owner(base, call.method), ..call.clone() })
    }

    /// If the method is inherited, the same call after its class has inlined its self-calls.
    pub fn after_inlining(&self, call: &Call) -> Option<Call> {
        let base = self.program.owner(call.class, call.method);
        (base != call.class).then(|| Call { program: self.inlined_name(base), ..call.clone() })
    }

    pub fn findings_of(&self, rule: Rule) -> impl Iterator<Item = &Finding> {
        self.findings.iter().filter(move |finding| finding.rule == rule)
    }
}
