//! Which rules run, at what level, and where.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use polystat_finding::{Finding, Level, RuleText};
use polystat_rules::{RULES, Rule, TAINTED_FLOW, Written};

use crate::input::{InputFile, Patterns};
use crate::options::Options;
use crate::spelling::nearest;
use crate::{config, terminal};

/// The built-in rules, and those of the config file.
pub struct Catalog {
    pub rules: Vec<&'static Rule>,
    /// Those that run only where they are asked for.
    optional: Vec<&'static str>,
}

impl Catalog {
    pub fn new(options: &Options) -> Self {
        let mut written = options.configured.flows.clone();
        let is_configured = written.iter().any(|rule| rule.id == TAINTED_FLOW);
        written.extend((!is_configured).then(|| config::flows::built_in().clone()));
        written.sort_by_key(|rule| rule.id != TAINTED_FLOW);
        let rules = RULES.iter().copied().chain(written.into_iter().map(Written::into_rule)).collect();
        Self { rules, optional: Vec::from_iter((!is_configured).then_some(TAINTED_FLOW)) }
    }

    /// The rule with this id or alias.
    pub fn find(&self, name: &str) -> Result<&'static Rule> {
        // polystat-cli's manual calls FaR so.
        let name = if name == "long" { "far" } else { name };
        let names = |rule: &Rule| [Some(rule.text.id), rule.text.alias].into_iter().flatten();
        self.rules.iter().copied().find(|rule| names(rule).any(|known| known == name)).ok_or_else(|| {
            anyhow!(
                "unknown rule `{name}`; the nearest is `{}`",
                nearest(name, self.rules.iter().flat_map(|rule| names(rule)))
            )
        })
    }

    /// In other tools `--include` and `--exclude` take paths, and here they also swallow those that follow them.
    fn find_chosen(&self, name: &str) -> Result<&'static Rule> {
        self.find(name).map_err(|error| match name.contains(['/', '*', '.']) || Path::new(name).exists() {
            true => anyhow!(
                "`{name}` is a path, not a rule\n--ignore {name} leaves it out; to analyze it, name it before the flags"
            ),
            false => error,
        })
    }
}

pub struct Selection {
    pub catalog: Catalog,
    chosen: Vec<Chosen>,
}

struct Chosen {
    rule: &'static Rule,
    /// The level of all its findings, whatever their ground.
    level: Option<Level>,
    skipped: Vec<Patterns>,
}

impl Selection {
    pub fn new(options: &Options) -> Result<Self> {
        let (catalog, ids) = (Catalog::new(options), |rule: &Rule| rule.text.id);
        let included =
            options.include.iter().map(|name| catalog.find_chosen(name).map(ids)).collect::<Result<Vec<_>>>()?;
        let lenient =
            |name: &String| catalog.find_chosen(name).map_err(|error| terminal::warn(&error.to_string())).ok();
        let excluded: Vec<_> = options.exclude.iter().filter_map(lenient).map(ids).collect();
        let is_default = |id| !excluded.contains(&id) && !catalog.optional.contains(&id);
        let runs = |id| if included.is_empty() { is_default(id) } else { included.contains(&id) };
        let choose = |&rule: &&'static Rule| Chosen { rule, level: None, skipped: Vec::new() };
        let chosen = catalog.rules.iter().filter(|rule| runs(rule.text.id)).map(choose).collect();
        let mut selection = Self { catalog, chosen };
        if selection.chosen.is_empty() && !excluded.is_empty() {
            bail!("every rule is excluded, so there is nothing to run");
        }
        for (name, level) in &options.configured.levels {
            if let Some(chosen) = selection.named(name).context("polystat.levels")? {
                chosen.level = Some(*level);
            }
        }
        for (name, patterns) in &options.configured.skipped_paths {
            if let Some(chosen) = selection.named(name).context("polystat.skipPaths")? {
                chosen.skipped.push(Patterns::new(patterns).context("polystat.skipPaths")?);
            }
        }
        Ok(selection)
    }

    fn named(&mut self, name: &str) -> Result<Option<&mut Chosen>> {
        let id = self.catalog.find(name)?.text.id;
        Ok(self.chosen.iter_mut().find(|chosen| chosen.rule.text.id == id))
    }

    pub fn rules(&self) -> Vec<&'static Rule> {
        self.chosen.iter().map(|chosen| chosen.rule).collect()
    }

    pub fn texts(&self) -> Vec<(&'static RuleText, Level)> {
        self.chosen.iter().map(|chosen| (&chosen.rule.text, chosen.level.unwrap_or(chosen.rule.text.level))).collect()
    }

    /// The rules whose findings all have one level, each with that.
    pub fn levels(&self) -> Vec<(&'static str, Level)> {
        self.chosen.iter().filter_map(|chosen| Some((chosen.rule.text.id, chosen.level?))).collect()
    }

    /// Whether the rule of that id reports in that file.
    pub fn applies(&self, id: &str, file: &InputFile) -> bool {
        let spellings = [&file.under_input, Path::new(&file.name), &file.from_root];
        let is_on = |chosen: &Chosen| !chosen.skipped.iter().any(|patterns| patterns.cover(&spellings, false));
        self.chosen.iter().any(|chosen| chosen.rule.text.id == id && is_on(chosen))
    }

    /// Drops the findings where their rule is off, and gives the others their configured level.
    pub fn adjust(&self, findings: &mut Vec<Finding>, files: &[InputFile]) {
        findings.retain(|finding| self.applies(&finding.rule, &files[finding.location.file.0 as usize]));
        for chosen in &self.chosen {
            for finding in findings.iter_mut().filter(|finding| finding.rule == chosen.rule.text.id) {
                finding.level = chosen.level.unwrap_or(finding.level);
            }
        }
    }
}
