//! The tool and its rules.

use polystat_finding::{Level, RuleText};
use serde_sarif::sarif::{
    MultiformatMessageString, PropertyBag, ReportingConfiguration, ReportingDescriptor, Tool, ToolComponent,
};

use super::TOOL_NAME;
use crate::explain;
use crate::text::level_name;

/// `with_examples` says, by rule id, whether the help also comes as Markdown with the example programs.
pub(super) fn describe(rules: &[(&RuleText, Level)], with_examples: impl Fn(&str) -> bool) -> Tool {
    let version = env!("CARGO_PKG_VERSION");
    let rules: Vec<_> = rules.iter().map(|&(rule, level)| descriptor(rule, level, with_examples(rule.id))).collect();
    let driver = ToolComponent::builder().name(TOOL_NAME).version(version).semantic_version(version).rules(rules);
    Tool::builder().driver(driver.build()).build()
}

fn descriptor(rule: &RuleText, level: Level, with_examples: bool) -> ReportingDescriptor {
    let plain = |text: &str| MultiformatMessageString::builder().text(text).build();
    ReportingDescriptor::builder()
        .id(rule.id)
        .name(pascal_case(rule.id))
        .short_description(plain(rule.summary))
        .full_description(plain(rule.description))
        .help(MultiformatMessageString {
            markdown: with_examples.then(|| explain::markdown(rule)),
            ..plain(rule.advice)
        })
        .default_configuration(ReportingConfiguration::builder().level(level_name(level)).build())
        .properties(PropertyBag::builder().tags(tags(rule.cwes)).build())
        .build()
}

/// As GitHub reads them.
pub(super) fn tags(cwes: &[u32]) -> Vec<String> {
    let first = if cwes.is_empty() { "correctness" } else { "security" };
    [first.to_owned()].into_iter().chain(cwes.iter().map(|cwe| format!("external/cwe/cwe-{cwe:03}"))).collect()
}

fn pascal_case(id: &str) -> String {
    id.split('-').flat_map(|word| word.split_at_checked(1)).map(|(first, rest)| first.to_uppercase() + rest).collect()
}
