//! The rules. Each is a text and a function from the read-only model to findings.

mod context;
mod grounds;
mod memory;
mod rounds;
mod rules;
mod scene;
mod survey;
mod wording;

use polystat_finding::{Analysis, Confidence, Finding, Notice, RuleText, Statistic};
use polystat_logic::QUERY_COUNTS;
use polystat_model::Model;
use rayon::prelude::*;

use context::Context;
pub use grounds::{Row, Table};
pub use memory::Memory;
pub use polystat_logic::z3_version;
pub use rules::flow::{TAINTED_FLOW, Written};
pub use survey::IsStale;
use survey::{Survey, Totals};

pub struct Rule {
    pub text: RuleText,
    pub grounds: Table,
    check: Check,
}

enum Check {
    Query(fn(&Survey<'_>) -> Vec<Finding>),
    /// A query that uses [`Survey::each_cycle`]. The first to do so finds the cycles on all cores, and a thread that
    /// helps it must not take up the second, so these run one after another.
    Cycles(fn(&Survey<'_>) -> Vec<Finding>),
    Flow(Box<polystat_flows::Rule>),
}

impl Rule {
    /// What a rule about flows is made from.
    pub fn flows(&self) -> Option<&polystat_flows::Rule> {
        if let Check::Flow(flows) = &self.check { Some(flows) } else { None }
    }
}

/// Those that are written in Rust. [`Written`] makes the others.
pub static RULES: &[&Rule] = &[
    &rules::mutual_recursion::RULE,
    &rules::division_by_zero::RULE,
    &rules::liskov_principle::RULE,
    &rules::unjustified_assumption::RULE,
    &rules::direct_state_access::RULE,
    &rules::infinite_recursion::RULE,
    &rules::uninitialized_state::RULE,
    &rules::signature_mismatch::RULE,
    &rules::null_dereference::RULE,
];

/// Runs `rules` on rayon's current pool, and keeps the findings of at least the given confidence.
pub fn analyze(model: &Model, rules: &[&Rule], lowest: Confidence) -> Analysis {
    analyze_again(model, rules, lowest, Memory::default(), &|| false).0.unwrap_or_default()
}

/// The same, without asking again what an `earlier` run has answered.
/// It also gives the memory for the next run, and how many answers it took from the earlier.
/// If it is given up there is no analysis, and the memory has the answers so far.
pub fn analyze_again(
    model: &Model,
    rules: &[&Rule],
    lowest: Confidence,
    earlier: Memory,
    is_stale: IsStale,
) -> (Option<Analysis>, Memory, u64) {
    let survey = Survey::new(model, lowest == Confidence::Low, earlier, is_stale);
    let of_flows = Vec::from_iter(rules.iter().filter_map(|rule| Some(rules::flow::check(model, rule, rule.flows()?))));
    let of_cycles = |rule: &&Rule| if let Check::Cycles(check) = rule.check { check(&survey) } else { Vec::new() };
    let of_others = |rule: &&Rule| if let Check::Query(check) = rule.check { check(&survey) } else { Vec::new() };
    let (of_cycles, of_others) = rayon::join(
        || Vec::from_iter(rules.iter().flat_map(of_cycles)),
        || Vec::from_par_iter(rules.par_iter().with_max_len(1).flat_map_iter(of_others)),
    );
    let of_queries = of_cycles.into_iter().chain(of_others);
    let mut findings = Vec::from_iter(of_queries.chain(of_flows.iter().flat_map(|it| it.findings.iter().cloned())));
    findings.retain(|finding| finding.confidence >= lowest);
    findings.sort_by(|a, b| (a.location, &a.rule, &a.identity).cmp(&(b.location, &b.rule, &b.identity)));

    let Totals { mut notices, queries, memory, recalled, is_unfinished } = survey.finish();
    notices.extend(of_flows.iter().flat_map(|it| it.notices.iter().cloned()));
    let partial = model.partial_methods();
    notices.extend(partial.filter_map(|method| survey::notice(model, method, "its code could not all be read")));
    notices.extend(model.gaps().iter().map(|(file, problem)| Notice { file: *file, problem: problem.clone() }));
    notices.sort_by_cached_key(|notice| (notice.file, notice.problem.span, notice.problem.message.clone()));
    notices.dedup();
    let statistics = QUERY_COUNTS.iter().zip(queries).map(|(&name, count)| Statistic { name: name.to_owned(), count });
    let statistics = statistics.chain(rules.iter().flat_map(|rule| grounds::counts(rule, &findings))).collect();
    let idle_entries = of_flows.into_iter().flat_map(|it| it.idle_entries).collect();
    ((!is_unfinished).then_some(Analysis { findings, notices, statistics, idle_entries }), memory, recalled)
}
