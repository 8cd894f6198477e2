//! What a run is asked to do. Flags fill this in first, then `config::KEYS` adds what they left open.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use polystat_eo::Dialect;
use polystat_external::Tool;
use polystat_finding::{Confidence, Level};
use polystat_report::text::{confidence_name, level_name};

use crate::language::Language;

/// The help of the flag of the same name explains each field.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub config: Option<PathBuf>,
    pub input: Option<PathBuf>,
    pub ignore: Vec<String>,
    pub libraries: Vec<PathBuf>,
    pub jdk: Option<PathBuf>,
    pub models: Vec<PathBuf>,
    pub dialect: Option<Dialect>,
    pub include: Vec<String>,
    pub exclude: Vec<String>,
    pub confidence: Option<Confidence>,
    pub baseline: Option<PathBuf>,
    pub fail_on: Option<Level>,
    pub min_level: Option<Level>,
    pub fail_on_unanalyzed: bool,
    pub sarif: bool,
    pub html: bool,
    pub json: bool,
    pub output: Option<PathBuf>,
    pub to: Vec<Target>,
    pub console: bool,
    pub sarif_layout: Option<SarifLayout>,
    pub concise: bool,
    pub github: bool,
    pub quiet: bool,
    pub verbose: bool,
    pub stats: bool,
    pub tmp: Option<PathBuf>,
    pub no_cache: bool,
    pub cache_dir: Option<PathBuf>,
    pub threads: Option<NonZeroUsize>,
    pub external: External,
    pub since: Option<String>,
    pub no_detect: bool,
    pub exit_zero: bool,
    /// Errors and warnings get their tests. A command sets it, and so does an output that shows them.
    pub wants_tests: bool,
    /// The positional arguments: what to analyze, or for `check` what to report on.
    pub paths: Vec<PathBuf>,
    /// Set by the command, or else by the config file.
    pub language: Option<Language>,
    /// The config file's input stands in for standard input only when nothing is piped there.
    pub prefer_stdin: bool,
    pub configured: Configured,
}

/// The choice of j2eo or py2eo over a built-in front end.
#[derive(Clone, Debug, Default)]
pub struct External {
    pub translator: Option<Translator>,
    pub j2eo: Option<PathBuf>,
    pub j2eo_version: Option<String>,
    pub py2eo: Option<PathBuf>,
    pub py2eo_version: Option<String>,
    pub maven_repository: Option<String>,
    pub translator_timeout: Option<NonZeroUsize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Translator {
    Builtin,
    External,
}

impl External {
    /// The jar and the version that are named for a tool.
    pub(crate) fn named(&self, tool: Tool) -> (Option<&Path>, Option<&str>) {
        match tool {
            Tool::J2eo => (self.j2eo.as_deref(), self.j2eo_version.as_deref()),
            Tool::Py2eo => (self.py2eo.as_deref(), self.py2eo_version.as_deref()),
        }
    }

    /// Refuses flags that would have no effect. A config file may name the jars of both languages.
    pub fn check_flags(&self, language: Language) -> Result<()> {
        for (tool, command) in [(Tool::J2eo, "java"), (Tool::Py2eo, "python")] {
            if self.named(tool) != (None, None) {
                if tool_of(language) != Some(tool) {
                    bail!("--{tool} and --{tool}-version are for `polystat {command}`");
                }
                if self.translator == Some(Translator::Builtin) {
                    bail!("--translator builtin cannot be used with --{tool} or --{tool}-version");
                }
            }
        }
        Ok(())
    }

    /// The tool that was asked for. A jar never runs unasked.
    pub fn chosen(&self, language: Language) -> Option<Tool> {
        tool_of(language).filter(|&tool| match self.translator {
            Some(translator) => translator == Translator::External,
            None => self.named(tool) != (None, None),
        })
    }
}

fn tool_of(language: Language) -> Option<Tool> {
    match language {
        Language::Java => Some(Tool::J2eo),
        Language::Python => Some(Tool::Py2eo),
        Language::Eo => None,
    }
}

/// What only the config file can say, or says in another shape than the flags.
#[derive(Clone, Debug, Default)]
pub struct Configured {
    pub formats: Vec<Format>,
    pub console: Option<bool>,
    pub dirs: Vec<PathBuf>,
    pub files: Vec<PathBuf>,
    pub output_to: Option<PathBuf>,
    /// Levels by rule name.
    pub levels: Vec<(String, Level)>,
    /// By rule name, the patterns of the paths where it is off.
    pub skipped_paths: Vec<(String, Vec<String>)>,
    pub flows: Vec<polystat_rules::Written>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    Console,
    File(PathBuf),
    Dir(PathBuf),
}

impl Target {
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        match text.split_once('=') {
            None if text == "console" => Ok(Self::Console),
            Some(("file" | "dir", "")) => Err("a path has to follow the `=`"),
            Some(("file", path)) => Ok(Self::File(with_home(path))),
            Some(("dir", path)) => Ok(Self::Dir(with_home(path))),
            _ => Err("expected console, file=PATH or dir=PATH"),
        }
    }
}

/// Expands a leading `~/`, which no shell does in a config file, and not every shell after `dir=`.
pub fn with_home(path: &str) -> PathBuf {
    path.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest))).unwrap_or_else(|| path.into())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Sarif,
    Html,
    Json,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SarifLayout {
    Single,
    PerFile,
}

/// A value that is one of a few words, on the command line and in the config file alike.
pub trait Word: Copy + Send + Sync + 'static {
    fn words() -> Vec<(String, Self)>;

    fn from_word(text: &str) -> Option<Self> {
        Self::words().into_iter().find(|(word, _)| word.eq_ignore_ascii_case(text)).map(|(_, value)| value)
    }
}

impl Word for Level {
    fn words() -> Vec<(String, Self)> {
        [Self::Note, Self::Warning, Self::Error].map(|level| (level_name(level).into(), level)).into()
    }
}

impl Word for Confidence {
    fn words() -> Vec<(String, Self)> {
        [Self::Low, Self::Medium, Self::High].map(|confidence| (confidence_name(confidence).into(), confidence)).into()
    }
}

macro_rules! words {
    ($($name:ident { $($word:literal => $variant:ident),* })*) => {$(
        impl Word for $name {
            fn words() -> Vec<(String, Self)> {
                vec![$(($word.into(), Self::$variant)),*]
            }
        }
    )*};
}

words! {
    Dialect { "auto" => Auto, "classic" => Classic, "modern" => Modern }
    Format { "sarif" => Sarif, "html" => Html, "json" => Json }
    Language { "java" => Java, "python" => Python, "py" => Python, "eo" => Eo }
    SarifLayout { "single" => Single, "per-file" => PerFile }
    Translator { "builtin" => Builtin, "external" => External }
}
