//! The commands, and which code runs each.

use std::path::PathBuf;

use anyhow::Result;
use clap::parser::ValueSource;
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::language::Language;
use crate::options::Options;
use crate::{Status, analyze, commands, config, convert, graph};

const EXAMPLES: &str = "\
Examples:
  polystat java --in src                         Report on the console
  polystat java --in src --sarif --to dir=out    Write a SARIF file for each source file
  polystat                                       Do what .polystat.conf says

Exit status: 0 when the run completed, 1 when --fail-on is met, 2 when it could not be done.";

/// Finds what inheritance breaks in Java, Python and EO
#[derive(Parser)]
#[command(name = "polystat", version, max_term_width = 110, after_help = EXAMPLES)]
#[command(override_usage = "polystat [COMMAND] [OPTIONS]")]
pub struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    options: Options,
}

#[derive(Subcommand)]
enum Command {
    /// Analyze Java source
    Java(Options),
    /// Analyze Python source
    #[command(visible_alias = "py")]
    Python(Options),
    /// Analyze EO source or XMIR
    Eo(Options),
    /// Write Java or Python source as EO
    Translate(convert::Translate),
    /// Write EO, Java or Python source as XMIR
    Xmir(convert::Xmir),
    /// Draw the classes or the calls, as DOT or Mermaid
    Graph(graph::Request),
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
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

pub fn run() -> Result<Status> {
    let matches = Cli::command().get_matches();
    let cli = Cli::from_arg_matches(&matches)?;
    let config = cli.options.config.clone();
    let Some(command) = cli.command else {
        return analyze::run(configured(None, cli.options, config, &matches)?);
    };
    refuse_early_flags(&matches)?;
    let matches = matches.subcommand().map_or(&matches, |(_, matches)| matches);
    let configured = |language, options| configured(language, options, config.clone(), matches);
    let analyze = |language, options| analyze::run(configured(Some(language), options)?);
    match command {
        Command::Java(options) => analyze(Language::Java, options),
        Command::Python(options) => analyze(Language::Python, options),
        Command::Eo(options) => analyze(Language::Eo, options),
        Command::Translate(request) => convert::translate(request),
        Command::Xmir(request) => convert::xmir(request),
        Command::Graph(request) => {
            let flags = Options { input: request.input.clone(), ..Options::default() };
            graph::run(&request, &configured(request.language, flags)?)
        }
        Command::List { config: false } => commands::list_rules(),
        Command::List { config: true } => commands::list_keys(),
        Command::Explain { rule } => commands::explain(&rule),
        Command::Completions { shell } => commands::completions(shell),
    }
}

/// Completes the flags from the config file.
fn configured(
    language: Option<Language>,
    mut options: Options,
    config: Option<PathBuf>,
    matches: &ArgMatches,
) -> Result<Options> {
    options.config = options.config.or(config);
    options.language = language;
    language.map_or(Ok(()), |language| options.external.check_flags(language))?;
    let given: Vec<_> = given_flags(matches).collect();
    config::apply(&mut options, &given)?;
    Ok(options)
}

/// The ids of the arguments on the command line.
fn given_flags(matches: &ArgMatches) -> impl Iterator<Item = &str> {
    matches.ids().map(|id| id.as_str()).filter(|id| matches.value_source(id) == Some(ValueSource::CommandLine))
}

/// Only `--config` may come before a command. Any other flag there would be lost without a word.
fn refuse_early_flags(matches: &ArgMatches) -> Result<()> {
    let cli = Cli::command();
    let early = |flag: &&clap::Arg| flag.get_id() != "config" && given_flags(matches).any(|id| flag.get_id() == id);
    match (cli.get_arguments().find(early).and_then(clap::Arg::get_long), matches.subcommand_name()) {
        (Some(flag), Some(command)) => anyhow::bail!("--{flag} has to come after the command `{command}`"),
        _ => Ok(()),
    }
}
