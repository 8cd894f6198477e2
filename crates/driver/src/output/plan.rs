//! Decides which format goes where.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use crate::language::Language;
use crate::options::{Format, Options, SarifLayout, Target};
use crate::terminal;

pub struct Plan {
    pub(super) stdout: Stdout,
    pub(super) files: Vec<(Format, PathBuf)>,
    pub(super) dirs: Vec<(Format, PathBuf)>,
    pub(super) layout: SarifLayout,
    /// A file for the lines of text.
    pub(super) lines: Option<(Stdout, PathBuf)>,
    pub(crate) omits_suppressed: bool,
    pub(super) quiet: bool,
    pub(super) verbose: bool,
}

/// Standard output carries one thing only.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stdout {
    Nothing,
    Report,
    Concise,
    Github,
    Document(Format),
}

impl Plan {
    pub fn new(options: &Options) -> Result<Self> {
        let configured = &options.configured;
        let wanted = [(Format::Sarif, options.sarif), (Format::Html, options.html), (Format::Json, options.json)];
        let mut formats: Vec<_> =
            wanted.into_iter().filter(|(it, flag)| *flag || configured.formats.contains(it)).map(|it| it.0).collect();
        if formats.is_empty() && !options.concise && !options.github {
            formats.extend(options.output.as_deref().and_then(format_named));
        }
        let as_lines = if options.github { Stdout::Github } else { Stdout::Concise };
        let lines = options.output.clone().filter(|_| formats.is_empty()).map(|path| (as_lines, path));
        lines.iter().try_for_each(|(_, path)| check_file_target(path, options))?;
        let mut files = configured.files.clone();
        let mut dirs: Vec<_> = configured.dirs.iter().chain(&configured.output_to).cloned().collect();
        let config_names_outputs = !files.is_empty() || !dirs.is_empty();
        files.extend(options.output.clone().filter(|_| lines.is_none()));
        let mut console_flag = options.console;
        for target in &options.to {
            match target {
                Target::Console => console_flag = true,
                Target::File(path) => files.push(path.clone()),
                Target::Dir(path) => dirs.push(path.clone()),
            }
        }
        let has_targets = !files.is_empty() || !dirs.is_empty();
        if has_targets && formats.is_empty() {
            terminal::warn(
                "no file is written, because no format is chosen; add --sarif or --html, or set outputFormats",
            );
        }
        let console = console_flag || configured.console.unwrap_or(!config_names_outputs || formats.is_empty());
        let stdout = match formats[..] {
            [format] if !has_targets => Stdout::Document(format),
            [_, _, ..] if !has_targets => {
                bail!("standard output takes one format; add --to file=PATH or --to dir=PATH")
            }
            _ if options.quiet || lines.is_some() || files.iter().any(|path| path == "/dev/stdout") => Stdout::Nothing,
            _ if options.github => Stdout::Github,
            _ if options.concise => Stdout::Concise,
            _ if console => Stdout::Report,
            _ => Stdout::Nothing,
        };
        let mut plan = Self {
            stdout,
            files: Vec::new(),
            dirs: formats.iter().flat_map(|&format| dirs.iter().map(move |dir| (format, dir.clone()))).collect(),
            layout: options.sarif_layout.unwrap_or(SarifLayout::Single),
            lines,
            omits_suppressed: false,
            quiet: options.quiet,
            verbose: options.verbose,
        };
        for path in files {
            if let Some(format) = format_of(&path, &formats) {
                check_file_target(&path, options)?;
                // Many a SARIF log is named *.json.
                let is_odd = |&named: &Format| named != format && (named, format) != (Format::Json, Format::Sarif);
                if format_named(&path).filter(is_odd).is_some() {
                    let name = format!("{format:?}").to_uppercase();
                    terminal::warn(&format!("{} gets {name}, which its name does not suggest", path.display()));
                }
                plan.files.push((format, path));
            }
        }
        if has_targets && formats.iter().any(|format| plan.files.iter().chain(&plan.dirs).all(|it| it.0 != *format)) {
            bail!("the formats need a file each, named *.sarif, *.html or *.json, or --to dir=PATH");
        }
        if let Some((_, path)) = plan.dirs.iter().find(|(_, path)| path.exists() && !path.is_dir()) {
            bail!("cannot write to {}: it is not a folder; --to file= writes one file", path.display());
        }
        Ok(plan)
    }

    /// Whether some output shows the lines of a finding's test.
    pub fn shows_tests(&self) -> bool {
        let mut formats = self.files.iter().chain(&self.dirs).map(|(format, _)| *format);
        (self.verbose && self.stdout == Stdout::Report)
            || self.stdout == Stdout::Document(Format::Html)
            || formats.any(|format| format == Format::Html)
    }
}

fn format_named(path: &Path) -> Option<Format> {
    match path.extension()?.to_ascii_lowercase().to_str()? {
        "html" | "htm" => Some(Format::Html),
        "json" => Some(Format::Json),
        "sarif" => Some(Format::Sarif),
        _ => None,
    }
}

/// Among several formats, a file's name chooses.
fn format_of(path: &Path, formats: &[Format]) -> Option<Format> {
    format_named(path).filter(|named| formats.contains(named)).or(formats.first().copied())
}

/// A file that `--to file=` names is the user's to replace, unless naming it can only have been a slip.
fn check_file_target(path: &Path, options: &Options) -> Result<()> {
    let Ok(real) = path.canonicalize() else { return Ok(()) };
    if real.is_dir() {
        bail!("cannot write {}: it is a folder; --to dir= writes into one", path.display());
    }
    let mut read = [&options.input, &options.config].into_iter().flatten().chain(&options.paths);
    if real.is_file()
        && (Language::of(&real.to_string_lossy()).is_some()
            || read.any(|other| other.canonicalize().is_ok_and(|other| other == real)))
    {
        bail!("{} is not overwritten: it is source code, the input or the config file", path.display());
    }
    Ok(())
}
