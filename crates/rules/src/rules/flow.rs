//! The rules about flows: `tainted-flow`, and those that a team writes in its config file.

use polystat_finding::{Analysis, Finding, IdleEntry, Level, RuleText, Step};
use polystat_flows::{Deed, Entry, Flow};
use polystat_logic::{Evidence, Facts, Place, Strength};
use polystat_model::Model;

use crate::{Check, Rule, grounds, survey, wording};

pub const TAINTED_FLOW: &str = "tainted-flow";

const LIMITS: &str = "Text is followed through the input's own code. A library call that no list names ends the flow \
    of its arguments. Text that goes through a database, a session, a file or a variable of a Python module is not \
    followed, nor is what an anonymous class captures. Two names for one collection are taken for two collections.";

const TEXT: RuleText = RuleText {
    id: TAINTED_FLOW,
    alias: None,
    level: Level::Error,
    summary: "Text from a request gets to a query, a command, a path or a page",
    description: "Text from a request of Servlets, Spring MVC, JAX-RS, Flask, Django or FastAPI gets to an SQL query, a \
        command, a file's path, `eval`, a deserializer, a redirect or raw HTML, with no sanitizer for that kind of sink \
        on the way. It is followed through variables, fields, helpers, overrides, formatting, builders and collections. \
        A branch that a constant rules out, a number parsed from the text, or a test against fixed values ends the \
        flow. It runs only if `--include` or `polystat.flows` names it.",
    advice: "Whoever sends the request decides what the program runs, reads or shows. Keep the text apart from the code \
        that it goes into: use a parameter of the query, a list of arguments, or a template. Otherwise pick a fixed \
        value by it.",
    limits: LIMITS,
    is_at_expression: true,
    cwes: &[],
    language: "python",
    faulty: "\
import sqlite3

from flask import request


def find_user():
    name = request.args[\"name\"]
    cursor = sqlite3.connect(\"shop.db\").cursor()
    return cursor.execute(f\"SELECT id FROM users WHERE name = '{name}'\")
",
    fixed: "\
import sqlite3

from flask import request


def find_user():
    name = request.args[\"name\"]
    cursor = sqlite3.connect(\"shop.db\").cursor()
    return cursor.execute(\"SELECT id FROM users WHERE name = ?\", (name,))
",
};

/// A rule as a config file has it.
#[derive(Clone, Debug)]
pub struct Written {
    pub id: String,
    pub level: Level,
    pub flows: polystat_flows::Rule,
}

impl Written {
    /// Rules are few, and live as long as the process.
    pub fn into_rule(self) -> &'static Rule {
        let Self { id, level, flows } = self;
        let cwes = &*Vec::from_iter(flows.kinds.iter().filter_map(|kind| kind.cwe)).leak();
        let text = if id == TAINTED_FLOW { RuleText { level, cwes, ..TEXT } } else { text_of(id, level, cwes, &flows) };
        Box::leak(Box::new(Rule { text, grounds: grounds::FLOW, check: Check::Flow(Box::new(flows)) }))
    }
}

fn text_of(id: String, level: Level, cwes: &'static [u32], flows: &polystat_flows::Rule) -> RuleText {
    let listed =
        |entries: &mut dyn Iterator<Item = &Entry>| wording::list(entries.map(|entry| format!("`{}`", entry.name)));
    let sinks = listed(&mut flows.kinds.iter().flat_map(|kind| &kind.sinks));
    let mut description =
        match (listed(&mut flows.sources.iter()), listed(&mut flows.kinds.iter().flat_map(|it| &it.sanitizers))) {
            (sources, _) if sources.is_empty() => format!("Each call of {sinks}."),
            (sources, sanitizers) if sanitizers.is_empty() => format!("Text from {sources} gets to {sinks}."),
            (sources, sanitizers) => {
                format!("Text from {sources} gets to {sinks}, and does not go through {sanitizers}.")
            }
        };
    description =
        String::from_iter(format!("{description} This rule is written in the config file.").chars().take(1024));
    let first = flows.kinds.first().cloned().unwrap_or_default();
    let (id, summary, description, advice) = (id.leak(), first.message.leak(), description.leak(), first.help.leak());
    RuleText { id, level, summary, description, advice, cwes, faulty: "", fixed: "", ..TEXT }
}

pub fn check(model: &Model, rule: &Rule, flows: &polystat_flows::Rule) -> Analysis {
    let found = polystat_flows::find(model, flows);
    let cause = format!("for {}, {}", rule.text.id, polystat_finding::Notice::OUT_OF_BUDGET);
    let idle = |it: polystat_flows::Idle| IdleEntry {
        entry: format!("the {} `{}` of the rule {}", it.list, it.entry, rule.text.id),
        nearest: it.nearest,
    };
    Analysis {
        findings: found.flows.iter().filter_map(|flow| report(model, rule, flows, flow)).collect(),
        notices: found.cut_short.iter().filter_map(|&method| survey::notice(model, method, &cause)).collect(),
        statistics: Vec::new(),
        idle_entries: polystat_flows::idle(model, flows).into_iter().map(idle).collect(),
    }
}

/// The end of a name, as far as it tells a person what is meant.
fn short(name: polystat_eo::Symbol) -> String {
    let name = name.as_str().trim_end_matches(".variable").trim_end_matches(".__getitem__");
    let parts = Vec::from_iter(name.split('.').filter(|part| !part.is_empty()));
    let parts = &parts[usize::from(parts.len() > 1 && parts[0] == "builtins")..];
    let is_class = |part: &&str| part.starts_with(char::is_uppercase) && part.contains(char::is_lowercase);
    parts[parts.iter().position(is_class).filter(|_| parts.len() > 2).unwrap_or(0)..].join(".")
}

fn told(model: &Model, step: &polystat_flows::Step) -> Step {
    let deed = match step.deed {
        Deed::Gets(source) => format!("gets text from `{}`", short(source)),
        Deed::Takes(parameter) => format!("is given text as `{parameter}`"),
        Deed::Stores(name) => format!("stores it in `{name}`"),
        Deed::Adds => "adds it to a collection or a builder".to_owned(),
        Deed::Passes(callee) => format!("passes it to `{}`", model.distinct_name(callee)),
        Deed::Returns => "returns it".to_owned(),
        Deed::Reads(field) => format!("is called later, and reads `{field}`"),
        Deed::Reaches(sink) => format!("gives it to `{}`", short(sink)),
    };
    Step {
        location: wording::location(model, place(step)),
        message: format!("`{}` {deed}", model.distinct_name(step.place.method)),
    }
}

fn place(step: &polystat_flows::Step) -> Place {
    Place { method: step.place.method, span: step.place.span }
}

fn report(model: &Model, rule: &Rule, flows: &polystat_flows::Rule, flow: &Flow) -> Option<Finding> {
    let (kind, first, last) = (&flows.kinds[flow.kind], flow.steps.first()?, flow.steps.last()?);
    let Deed::Reaches(sink) = last.deed else { return None };
    let (sink, method) = (short(sink), model.distinct_name(last.place.method));
    let what = match first.deed {
        Deed::Gets(source) => format!("`{}` gets to `{sink}` in `{method}`", short(source)),
        Deed::Takes(name) => {
            format!("`{name}` of `{}` gets to `{sink}` in `{method}`", model.distinct_name(first.place.method))
        }
        _ => format!("`{method}` calls `{sink}`"),
    };
    let mut facts = Facts::empty();
    facts.set(Facts::BANNED, flows.sources.is_empty());
    facts.set(Facts::IN_TEST, [first, last].iter().any(|step| model.is_test_code(step.place.method)));
    let strength = if flows.sources.is_empty() { Strength::Proven } else { Strength::Likely };
    let (witness, receiver, path, failure, trail, voucher) = Default::default();
    let evidence = Evidence { strength, facts, witness, receiver, path, failure, trail, voucher };
    let mut finding = wording::finding(model, rule, place(last), Some(&evidence), format!("{}: {what}", kind.message));
    finding.label = if flows.sources.is_empty() { "this call is not allowed" } else { "the text gets here" }.to_owned();
    (finding.help, finding.cwe) = (kind.help.clone(), kind.cwe);
    finding.identity += &format!(" {} {sink}", kind.name);
    if !flows.sources.is_empty() {
        let other = |step| Step { message: "other text gets there from here".to_owned(), ..told(model, step) };
        finding.trace =
            flow.steps.iter().map(|step| told(model, step)).chain(flow.other_sources.iter().map(other)).collect();
    }
    Some(finding)
}
