//! The commands, and which code runs each.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::Duration;

use anyhow::{Result, bail};
use clap::error::{ContextKind, ErrorKind};
use clap::parser::ValueSource;
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};
use polystat_driver::analyze::{self, Verdict};
use polystat_driver::config::{self, Search};
use polystat_driver::language::Language;
use polystat_driver::options::Options;
use polystat_driver::rules::Catalog;
use polystat_driver::{check, reproduce, terminal};

use crate::flags::{Analyze, Check, Flags, Reproduce};
use crate::{Status, commands, convert, evaluate, graph, lsp, phi, scan};

static VERSION: LazyLock<String> =
    LazyLock::new(|| format!("{} (Z3 {})", env!("CARGO_PKG_VERSION"), polystat_rules::z3_version()));

const EXAMPLES: &str = "\
Examples:
  polystat check                                 Report on the project that you are in
  polystat check --since main                    Report only what is new
  polystat java --in src --sarif --to dir=out    Write a SARIF file for each source file
  polystat                                       Do what .polystat.conf says

Exit status: 0 when the run completed, 1 when check finds something or --fail-on is met,
2 when it could not be done.";

/// Finds what inheritance breaks in Java, Python and EO
#[derive(Parser)]
#[command(name = "polystat", version = VERSION.as_str(), max_term_width = 110, after_help = EXAMPLES)]
#[command(override_usage = "polystat [COMMAND] [OPTIONS]")]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    flags: Flags,
}

#[derive(Subcommand)]
enum Command {
    /// Analyze a project in all its languages, and fail on an error or a warning
    #[command(args_override_self = true)]
    Check(Check),
    /// Write a failing test for each error and warning
    Reproduce(Reproduce),
    /// Check each repository of a list, and rank them on one page
    Scan(scan::Request),
    /// Show findings in an editor, as a language server on standard input and output
    Lsp(lsp::Request),
    /// Analyze Java source
    Java(Analyze),
    /// Analyze Python source
    #[command(visible_alias = "py")]
    Python(Analyze),
    /// Analyze EO source or XMIR
    Eo(Analyze),
    /// Write Java or Python source as EO
    Translate(convert::Translate),
    /// Write EO, Java or Python source as XMIR
    Xmir(convert::Xmir),
    /// Draw the classes or the calls, as DOT or Mermaid
    Graph(graph::Request),
    /// Run an EO program
    Dataize(evaluate::Dataize),
    /// Run the tests that are written in EO objects
    Test(evaluate::Test),
    /// Rewrite, dataize, match, merge or measure φ-calculus
    Phi(phi::Request),
    /// List the rules, or the keys of the config file
    List {
        /// List the keys of the config file
        #[arg(short, long)]
        config: bool,
    },
    /// Explain a rule, with a faulty and a fixed example
    Explain {
        /// A rule that `polystat list` names
        rule: String,
        /// The config file that holds the rule, if it is your own
        #[arg(long, value_name = "FILE")]
        config: Option<PathBuf>,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

impl Command {
    /// Its own `--config`.
    fn config(&mut self) -> Option<&mut Option<PathBuf>> {
        match self {
            Self::Check(check) | Self::Reproduce(Reproduce { check, .. }) => Some(&mut check.flags.config),
            Self::Java(analyze) | Self::Python(analyze) | Self::Eo(analyze) => Some(&mut analyze.flags.config),
            Self::Scan(scan::Request { config, .. })
            | Self::Lsp(lsp::Request { config, .. })
            | Self::Explain { config, .. } => Some(config),
            _ => None,
        }
    }
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Self {
        if verdict == Verdict::Passed { Self::Completed } else { Self::Failed }
    }
}

pub fn run() -> Result<Status> {
    let matches = parse()?;
    let cli = Cli::from_arg_matches(&matches)?;
    let Some(mut command) = cli.command else {
        return Ok(analyze::run(configured(None, cli.flags.into(), &matches)?)?.into());
    };
    refuse_early_flags(&matches)?;
    let config = cli.flags.config;
    if let Some(own @ None) = command.config() {
        own.clone_from(&config);
    }
    let matches = matches.subcommand().map_or(&matches, |(_, matches)| matches);
    let configured = |language, options| configured(language, options, matches);
    let analyze = |language, flags: Analyze| Ok(analyze::run(configured(Some(language), flags.into())?)?.into());
    let of_project = |flags: Check| {
        let mut options = Options::from(flags);
        config::apply(&mut options, &Vec::from_iter(given_flags(matches)), Search::Upward).map(|home| (options, home))
    };
    match command {
        Command::Check(flags) => {
            of_project(flags).and_then(|(options, home)| check::run(options, home)).map(Into::into)
        }
        Command::Reproduce(Reproduce { out, run, time_limit, check }) => {
            let (options, home) = of_project(check)?;
            let request = reproduce::Request { out, run, time_limit: Duration::from_secs(time_limit.get()) };
            Ok(reproduce::run(options, home, &request)?.into())
        }
        Command::Scan(request) => scan::run(request),
        Command::Lsp(request) => lsp::run(request),
        Command::Java(flags) => analyze(Language::Java, flags),
        Command::Python(flags) => analyze(Language::Python, flags),
        Command::Eo(flags) => analyze(Language::Eo, flags),
        Command::Translate(request) => convert::translate(request),
        Command::Xmir(request) => convert::xmir(request),
        Command::Graph(request) => {
            let flags = Options { input: request.input.clone(), config, ..Options::default() };
            graph::run(&request, &configured(request.language, flags)?)
        }
        Command::Dataize(request) => evaluate::dataize(request),
        Command::Test(request) => evaluate::test(request),
        Command::Phi(request) => phi::run(request),
        Command::List { config: false } => commands::list_rules(&catalog(config)?),
        Command::List { config: true } => commands::list_keys(&Cli::command()),
        Command::Explain { rule, config } => commands::explain(&catalog(config)?, &rule),
        Command::Completions { shell } => commands::completions(shell, Cli::command()),
    }
}

/// The rules, with those of the config file. A file that was only found does not keep the built-in ones from showing.
fn catalog(config: Option<PathBuf>) -> Result<Catalog> {
    let (is_named, mut options) = (config.is_some(), Options { config, ..Options::default() });
    match config::apply(&mut options, &[], Search::Upward) {
        Err(error) if is_named => return Err(error),
        Err(error) => terminal::warn(&format!("{error:#}")),
        Ok(_) => {}
    }
    Ok(Catalog::new(&options))
}

/// Completes the flags from the config file.
fn configured(language: Option<Language>, mut options: Options, matches: &ArgMatches) -> Result<Options> {
    options.language = language;
    language.map_or(Ok(()), |language| options.external.check_flags(language))?;
    let given: Vec<_> = given_flags(matches).collect();
    config::apply(&mut options, &given, if language.is_some() { Search::Here } else { Search::Upward })?;
    if language.is_some() {
        if !given.contains(&"input") {
            // An input that the file gives for another language is not meant for this command.
            options.input = options.input.take().filter(|_| options.language == language && options.paths.is_empty());
            options.prefer_stdin = options.config.is_some();
        }
        options.language = language;
    }
    Ok(options)
}

/// A path in the place of the command gets a better answer than a list of the commands.
fn parse() -> Result<ArgMatches> {
    Cli::command().try_get_matches().or_else(|error| {
        let word = error.get(ContextKind::InvalidSubcommand).map(ToString::to_string);
        match word.filter(|word| error.kind() == ErrorKind::InvalidSubcommand && Path::new(word).exists()) {
            Some(path) => bail!("`{path}` is a path, not a command\nto analyze it, run `polystat check {path}`"),
            None => error.exit(),
        }
    })
}

/// The ids of the arguments on the command line.
fn given_flags(matches: &ArgMatches) -> impl Iterator<Item = &str> {
    matches.ids().map(|id| id.as_str()).filter(|id| is_given(matches, id))
}

fn is_given(matches: &ArgMatches, id: &str) -> bool {
    matches.value_source(id) == Some(ValueSource::CommandLine)
}

/// Only `--config` may come before a command. Any other flag there would be lost without a word.
fn refuse_early_flags(matches: &ArgMatches) -> Result<()> {
    let cli = Cli::command();
    let early = |flag: &&clap::Arg| flag.get_id() != "config" && is_given(matches, flag.get_id().as_str());
    match (cli.get_arguments().find(early).and_then(clap::Arg::get_long), matches.subcommand_name()) {
        (Some(flag), Some(command)) => bail!("--{flag} has to come after the command `{command}`"),
        _ => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn every_flag_has_a_key_and_every_key_names_real_flags() {
        let cli = Cli::command();
        let commands = ["check", "java", "python", "eo"].into_iter().filter_map(|name| cli.find_subcommand(name));
        let flags = commands.flat_map(clap::Command::get_arguments).map(|flag| flag.get_id().as_str());
        let keyed = config::KEYS.iter().flat_map(|key| key.flags).copied().chain(["config", "paths"]);
        assert_eq!(BTreeSet::from_iter(flags), BTreeSet::from_iter(keyed));
    }
}
