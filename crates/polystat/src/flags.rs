//! The flags of the commands that analyze.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use polystat_driver::language::Language;
use polystat_driver::options::{External, Options, SarifLayout, Target, Translator, Word};
use polystat_eo::Dialect;
use polystat_finding::{Confidence, Level};

const HEADING: &str = "External translators";

#[derive(Args)]
#[group(skip)]
pub struct Check {
    /// The files and folders to report on. The whole project is analyzed with them [default: .]
    paths: Vec<PathBuf>,
    /// Report only the findings that are new since this git commit
    #[arg(long, value_name = "REF", conflicts_with = "baseline")]
    since: Option<String>,
    /// Analyze only this language [default: each that the project has]
    #[arg(long, value_parser = word::<Language>())]
    lang: Option<Language>,
    /// Do not look for the project's Python environment or a JDK
    #[arg(long)]
    no_detect: bool,
    /// Exit with status 0 whatever is found
    #[arg(long)]
    exit_zero: bool,
    #[command(flatten)]
    pub flags: Flags,
}

#[derive(Args)]
#[group(skip)]
pub struct Reproduce {
    /// The folder for the tests. Those of an earlier run are replaced or removed, unless you have edited them
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Run the tests. This runs your code, so only this flag turns it on, never a config file
    #[arg(long)]
    pub run: bool,
    /// How long each test may run
    #[arg(long, value_name = "SECONDS", default_value = "30", requires = "run")]
    pub time_limit: NonZeroU64,
    #[command(flatten)]
    pub check: Check,
}

#[derive(Args)]
#[group(skip)]
pub struct Analyze {
    /// Folders, source files, or jars or zips of sources, to analyze together
    #[arg(conflicts_with = "input")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    pub flags: Flags,
}

#[derive(Args)]
#[group(skip)]
pub struct Flags {
    /// The HOCON config file [default: .polystat.conf, or [tool.polystat] in pyproject.toml]
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,

    /// A folder, a source file, a jar or zip of sources, or - [default: standard input]
    #[arg(long = "in", value_name = "PATH", help_heading = "Input")]
    input: Option<PathBuf>,
    /// Leave out the files that match a .gitignore-style pattern; repeatable
    #[arg(long, value_name = "GLOB", help_heading = "Input")]
    ignore: Vec<String>,
    /// Code that the input uses, followed but not reported: a jar, a wheel, a folder of source or classes, a Python
    /// environment, or a class path; repeatable
    #[arg(long = "library", value_name = "PATH", help_heading = "Input")]
    libraries: Vec<PathBuf>,
    /// A JDK whose own classes are followed [default: built-in models of the common ones]
    #[arg(long, value_name = "HOME", help_heading = "Input")]
    jdk: Option<PathBuf>,
    /// A folder of EO models for libraries whose source is absent; repeatable
    #[arg(long, value_name = "DIR", help_heading = "Input")]
    models: Vec<PathBuf>,
    /// Which EO the .eo files are in [default: auto, which decides for each file]
    #[arg(long, value_parser = word::<Dialect>(), help_heading = "Input")]
    dialect: Option<Dialect>,

    /// Run only these rules; repeatable
    #[arg(long, value_name = "RULE", num_args = 1.., value_delimiter = ',', help_heading = "Rules")]
    include: Vec<String>,
    /// Run all rules but these; repeatable
    #[arg(long, value_name = "RULE", num_args = 1.., value_delimiter = ',', help_heading = "Rules")]
    #[arg(conflicts_with = "include")]
    exclude: Vec<String>,
    /// The lowest confidence to report [default: medium]
    #[arg(long, value_name = "LEAST", value_parser = word::<Confidence>(), help_heading = "Rules")]
    confidence: Option<Confidence>,
    /// An earlier SARIF log; only the findings that it lacks are listed and can fail the run
    #[arg(long, value_name = "FILE", help_heading = "Rules")]
    baseline: Option<PathBuf>,
    /// Exit with status 1 on a finding of this level or a higher one
    #[arg(long, value_name = "LEVEL", value_parser = word::<Level>(), help_heading = "Rules")]
    fail_on: Option<Level>,
    /// Only count the findings below this level [default: warning for check, else note]
    #[arg(long, value_name = "LEVEL", value_parser = word::<Level>(), help_heading = "Rules")]
    min_level: Option<Level>,
    /// Exit with status 1 if a file could not be analyzed, as check always does
    #[arg(long, help_heading = "Rules")]
    fail_on_unanalyzed: bool,

    /// Write SARIF 2.1.0, to standard output unless --to names a file or folder
    #[arg(long, help_heading = "Output")]
    sarif: bool,
    /// Write a self-contained page to browse, to standard output unless --to names a file or folder
    #[arg(long, help_heading = "Output")]
    html: bool,
    /// Write plain JSON, to standard output unless --to names a file or folder
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Write to this file: as the flags say, or else by its name (.sarif, .html, .json), or else as lines of text
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,
    /// Where to write: console, file=PATH or dir=PATH; repeatable
    #[arg(long, value_name = "TARGET", value_parser = Target::parse, help_heading = "Output")]
    to: Vec<Target>,
    /// The same as --to console
    #[arg(long, help_heading = "Output")]
    console: bool,
    /// How one SARIF log holds many files: in one run, or in a run for each [default: single]
    #[arg(long, value_name = "LAYOUT", value_parser = word::<SarifLayout>(), help_heading = "Output")]
    sarif_layout: Option<SarifLayout>,
    /// Print one line for each finding
    #[arg(long, help_heading = "Output")]
    concise: bool,
    /// Print the findings as GitHub Actions annotations
    #[arg(long, conflicts_with = "concise", help_heading = "Output")]
    github: bool,
    /// Print no report and no progress, only errors
    #[arg(short, long, help_heading = "Output")]
    quiet: bool,
    /// List every note, trace step and skipped part, however many there are
    #[arg(short, long, conflicts_with = "quiet", help_heading = "Output")]
    verbose: bool,
    /// Print statistics and the time of each phase to standard error
    #[arg(long, help_heading = "Output")]
    stats: bool,
    /// A folder to keep the intermediate files in, such as the translation to EO
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    tmp: Option<PathBuf>,

    /// Neither read nor write the cache of earlier results
    #[arg(long)]
    no_cache: bool,
    /// Where to keep that cache [default: polystat/analysis in $XDG_CACHE_HOME or ~/.cache]
    #[arg(long, value_name = "DIR")]
    cache_dir: Option<PathBuf>,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,

    #[command(flatten)]
    external: ExternalFlags,
}

#[derive(Args)]
#[group(skip)]
struct ExternalFlags {
    /// What turns Java or Python into EO [default: builtin, unless a jar or its version is named]
    #[arg(long, value_name = "WHICH", value_parser = word::<Translator>(), help_heading = HEADING)]
    translator: Option<Translator>,
    /// Translate Java with this j2eo jar
    #[arg(long, value_name = "JAR", help_heading = HEADING)]
    j2eo: Option<PathBuf>,
    /// Translate Java with this version of j2eo, downloading it if need be
    #[arg(long, value_name = "VERSION", help_heading = HEADING)]
    j2eo_version: Option<String>,
    /// Translate Python with this py2eo jar
    #[arg(long, value_name = "JAR", help_heading = HEADING)]
    py2eo: Option<PathBuf>,
    /// Translate Python with this version of py2eo, downloading it if need be
    #[arg(long, value_name = "VERSION", help_heading = HEADING)]
    py2eo_version: Option<String>,
    /// Where to download a jar from [default: $POLYSTAT_MAVEN_REPOSITORY, else Maven Central]
    #[arg(long, value_name = "URL", help_heading = HEADING)]
    maven_repository: Option<String>,
    /// How long one run of a jar may take [default: 120]
    #[arg(long, value_name = "SECONDS", help_heading = HEADING)]
    translator_timeout: Option<NonZeroUsize>,
}

impl From<Flags> for Options {
    fn from(flags: Flags) -> Self {
        let Flags {
            config,
            input,
            ignore,
            libraries,
            jdk,
            models,
            dialect,
            include,
            exclude,
            confidence,
            baseline,
            fail_on,
            min_level,
            fail_on_unanalyzed,
            sarif,
            html,
            json,
            output,
            to,
            console,
            sarif_layout,
            concise,
            github,
            quiet,
            verbose,
            stats,
            tmp,
            no_cache,
            cache_dir,
            threads,
            external,
        } = flags;
        let ExternalFlags {
            translator,
            j2eo,
            j2eo_version,
            py2eo,
            py2eo_version,
            maven_repository,
            translator_timeout,
        } = external;
        let external =
            External { translator, j2eo, j2eo_version, py2eo, py2eo_version, maven_repository, translator_timeout };
        Self {
            config,
            input,
            ignore,
            libraries,
            jdk,
            models,
            dialect,
            include,
            exclude,
            confidence,
            baseline,
            fail_on,
            min_level,
            fail_on_unanalyzed,
            sarif,
            html,
            json,
            output,
            to,
            console,
            sarif_layout,
            concise,
            github,
            quiet,
            verbose,
            stats,
            tmp,
            no_cache,
            cache_dir,
            threads,
            external,
            ..Self::default()
        }
    }
}

impl From<Analyze> for Options {
    fn from(Analyze { paths, flags }: Analyze) -> Self {
        Self { paths, ..flags.into() }
    }
}

impl From<Check> for Options {
    fn from(Check { paths, since, lang: language, no_detect, exit_zero, flags }: Check) -> Self {
        Self { paths, since, language, no_detect, exit_zero, ..flags.into() }
    }
}

pub fn word<T: Word>() -> impl TypedValueParser<Value = T> {
    let words = T::words().into_iter().map(|(word, _)| &*word.leak());
    PossibleValuesParser::new(words).try_map(|text| T::from_word(&text).ok_or("not one of the possible values"))
}
