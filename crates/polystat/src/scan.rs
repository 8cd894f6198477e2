//! The flags of `polystat scan`.

use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;
use std::{env, io};

use anyhow::Result;
use polystat_driver::language::Language;
use polystat_driver::options::Options;
use polystat_driver::scan::{self, Shard};
use polystat_finding::{Confidence, Level};

use crate::Status;
use crate::flags::word;

const ANALYSIS: &str = "Analysis, as in check";
const AFTER_HELP: &str = "\
Exit status: 0 when the run completed or its time was up, 1 when a repository could not be analyzed or \
--fail-on is met, 2 when the list could not be read or a result could not be written.";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Request {
    /// A text file with a folder, an archive or a git URL on each line, or - for standard input
    list: PathBuf,
    /// The folder for the logs and index.html. What it has results for is done again only if it has changed
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Do only every Nth repository, from the Ith on. I may count from 1 to N, or from 0 to N-1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Analyze nothing: take the results in these folders of shards into --out, and write its index
    #[arg(long, value_name = "DIR", num_args = 0.., conflicts_with_all = ["shard", "time_limit"])]
    merge: Option<Vec<PathBuf>>,
    /// Stop after this long. The next run starts with the repositories that have waited longest
    #[arg(long, value_name = "SECONDS")]
    time_limit: Option<u32>,
    /// How long one repository may take, with fetching it
    #[arg(long, value_name = "SECONDS", default_value = "1800")]
    timeout: NonZeroU32,
    /// How much memory the analysis of one repository may take
    #[arg(long, value_name = "MIB", default_value = "8192")]
    memory_limit: NonZeroU32,
    /// Exit with status 1 if a log has a finding of this level or a higher one
    #[arg(long, value_name = "LEVEL", value_parser = word::<Level>())]
    fail_on: Option<Level>,
    /// Print no progress and no totals
    #[arg(short, long)]
    quiet: bool,

    /// One config file for all the repositories [default: each one's own, as far as it is safe]
    #[arg(long, value_name = "FILE", help_heading = ANALYSIS)]
    pub config: Option<PathBuf>,
    /// Analyze only this language
    #[arg(long, value_parser = word::<Language>(), help_heading = ANALYSIS)]
    lang: Option<Language>,
    /// Leave out the files that match a .gitignore-style pattern; repeatable
    #[arg(long, value_name = "GLOB", help_heading = ANALYSIS)]
    ignore: Vec<String>,
    /// Code that the repositories use, followed but not reported; repeatable
    #[arg(long = "library", value_name = "PATH", help_heading = ANALYSIS)]
    libraries: Vec<PathBuf>,
    /// A JDK whose own classes are followed [default: the one that is installed]
    #[arg(long, value_name = "HOME", help_heading = ANALYSIS)]
    jdk: Option<PathBuf>,
    /// A folder of EO models for libraries whose source is absent; repeatable
    #[arg(long, value_name = "DIR", help_heading = ANALYSIS)]
    models: Vec<PathBuf>,
    /// Do not look for a JDK or an active Python environment
    #[arg(long, help_heading = ANALYSIS)]
    no_detect: bool,
    /// Run only these rules; repeatable
    #[arg(long, value_name = "RULE", num_args = 1.., value_delimiter = ',', help_heading = ANALYSIS)]
    include: Vec<String>,
    /// Run all rules but these; repeatable
    #[arg(long, value_name = "RULE", num_args = 1.., value_delimiter = ',', help_heading = ANALYSIS)]
    #[arg(conflicts_with = "include")]
    exclude: Vec<String>,
    /// The lowest confidence to report [default: medium]
    #[arg(long, value_name = "LEAST", value_parser = word::<Confidence>(), help_heading = ANALYSIS)]
    confidence: Option<Confidence>,
    /// The lowest level that the logs list [default: warning]
    #[arg(long, value_name = "LEVEL", value_parser = word::<Level>(), help_heading = ANALYSIS)]
    min_level: Option<Level>,
    /// Neither read nor write the cache of analyses. Finished repositories are skipped all the same
    #[arg(long, help_heading = ANALYSIS)]
    no_cache: bool,
    /// Where to keep that cache
    #[arg(long, value_name = "DIR", help_heading = ANALYSIS)]
    cache_dir: Option<PathBuf>,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", help_heading = ANALYSIS)]
    threads: Option<NonZeroUsize>,
}

pub fn run(flags: Request) -> Result<Status> {
    let given = [
        ("lang", flags.lang.is_some()),
        ("ignore", !flags.ignore.is_empty()),
        ("libraries", !flags.libraries.is_empty()),
        ("jdk", flags.jdk.is_some()),
        ("models", !flags.models.is_empty()),
        ("no_detect", flags.no_detect),
        ("include", !flags.include.is_empty()),
        ("exclude", !flags.exclude.is_empty()),
        ("confidence", flags.confidence.is_some()),
        ("min_level", flags.min_level.is_some()),
        ("no_cache", flags.no_cache),
        ("cache_dir", flags.cache_dir.is_some()),
        ("threads", flags.threads.is_some()),
    ];
    let given = Vec::from_iter(given.into_iter().filter_map(|(id, is_given)| is_given.then_some(id)));
    let options = Options {
        config: flags.config,
        language: flags.lang,
        ignore: flags.ignore,
        libraries: flags.libraries,
        jdk: flags.jdk,
        models: flags.models,
        no_detect: flags.no_detect,
        include: flags.include,
        exclude: flags.exclude,
        confidence: flags.confidence,
        // Whatever can fail the run is listed.
        min_level: flags.fail_on.filter(|&it| it < flags.min_level.unwrap_or(Level::Warning)).or(flags.min_level),
        no_cache: flags.no_cache,
        cache_dir: flags.cache_dir,
        threads: flags.threads,
        ..Options::default()
    };
    let request = scan::Request {
        list: flags.list,
        out: flags.out,
        shard: flags.shard,
        merge: flags.merge,
        time_limit: flags.time_limit.map(|seconds| Duration::from_secs(seconds.into())),
        timeout: Duration::from_secs(flags.timeout.get().into()),
        memory_limit: flags.memory_limit.get().into(),
        fail_on: flags.fail_on,
        quiet: flags.quiet,
        again,
    };
    Ok(scan::run(&request, options, &given)?.into())
}

fn again() -> io::Result<Command> {
    let mut command = Command::new(env::current_exe()?);
    command.args(env::args_os().skip(1));
    Ok(command)
}
