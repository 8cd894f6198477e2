//! The rules. Each is a text and a function from the read-only model to findings.

mod context;
mod rules;
mod wording;

use polystat_eo::Problem;
use polystat_finding::{Analysis, Confidence, Finding, Notice, RuleText, Statistic};
use polystat_model::Model;

use context::Context;

pub struct Rule {
    pub text: RuleText,
    check: fn(&Context<'_>) -> Vec<Finding>,
}

pub static RULES: &[&Rule] = &[
    &rules::mutual_recursion::RULE,
    &rules::division_by_zero::RULE,
    &rules::liskov_principle::RULE,
    &rules::unjustified_assumption::RULE,
    &rules::direct_state_access::RULE,
];

/// Runs `rules` on rayon's current pool, and keeps the findings of at least the given confidence.
pub fn analyze(model: &Model, rules: &[&Rule], lowest: Confidence) -> Analysis {
    let context = Context::new(model, lowest);
    let mut findings: Vec<Finding> = rules.iter().flat_map(|rule| (rule.check)(&context)).collect();
    findings.retain(|finding| finding.confidence >= lowest);
    findings.sort_by(|a, b| (a.location, &a.rule, &a.identity).cmp(&(b.location, &b.rule, &b.identity)));

    let cut_short = context.engine.cut_short().into_iter().map(|method| (method, "a budget ran out"));
    let crashed = context.crashed().into_iter().map(|method| (method, "Polystat failed, which is worth a bug report"));
    let partial = model
        .method_ids()
        .filter(|&method| model.body(method).is_partial)
        .map(|method| (method, "its code could not all be read"));
    let notices =
        cut_short.chain(crashed).chain(partial).filter(|&(method, _)| model.is_input(&model[method].origin)).map(
            |(method, cause)| {
                let origin = model[method].origin;
                let message = format!("`{}` was not analyzed in full: {cause}", model.method_name(method));
                Notice { file: origin.file, problem: Problem::warning(origin.span, message) }
            },
        );
    let statistics = context.engine.statistics().map(|(name, count)| Statistic { name: name.to_owned(), count });
    Analysis { findings, notices: notices.collect(), statistics: statistics.into() }
}
