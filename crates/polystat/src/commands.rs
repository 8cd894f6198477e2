//! The commands that only print what Polystat knows about itself.

use std::fmt::Write;

use anyhow::Result;
use polystat_finding::RuleText;
use polystat_report::text::level_name;

use polystat_driver::config::{KEYS, Key};
use polystat_driver::options::Options;
use polystat_driver::rules::Catalog;
use polystat_driver::terminal;

use crate::Status;

fn show(text: impl AsRef<[u8]>) -> Result<Status> {
    terminal::print(text).map(|()| Status::Completed)
}

pub fn list_rules(catalog: &Catalog) -> Result<Status> {
    let name = |rule: &RuleText| rule.alias.map_or(rule.id.to_owned(), |alias| format!("{} ({alias})", rule.id));
    let width = catalog.rules.iter().map(|rule| name(&rule.text).len()).max().unwrap_or_default();
    let mut out = String::new();
    for rule in catalog.rules.iter().map(|rule| &rule.text) {
        let _ = writeln!(out, "{:width$}  {:7}  {}", name(rule), level_name(rule.level), rule.summary);
    }
    show(out)
}

pub fn list_keys(cli: &clap::Command) -> Result<Status> {
    let mut out = String::new();
    for Key { name, flags, about, slot } in KEYS {
        let mut known = cli.get_subcommands().flat_map(clap::Command::get_arguments);
        let flag = flags.first().and_then(|id| known.find(|flag| flag.get_id() == id));
        let help = flag.and_then(clap::Arg::get_help).map(ToString::to_string).unwrap_or_default();
        let about = if about.is_empty() { help.trim_end_matches("; repeatable") } else { about };
        let flag = flag.and_then(clap::Arg::get_long).map(|long| format!(" (--{long})")).unwrap_or_default();
        let _ = writeln!(out, "polystat.{name} = {}\n    {about}{flag}", slot(&mut Options::default()).shape());
    }
    show(out)
}

pub fn explain(catalog: &Catalog, rule: &str) -> Result<Status> {
    show(polystat_report::explain::plain(&catalog.find(rule)?.text))
}

pub fn completions(shell: clap_complete::Shell, mut cli: clap::Command) -> Result<Status> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut cli, "polystat", &mut script);
    show(script)
}
