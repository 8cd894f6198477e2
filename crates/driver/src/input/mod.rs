//! Finds and reads the source files: a folder, one file, an archive or standard input.

mod archive;
mod compressed;
mod decode;
mod folder;
mod lombok;
mod notebooks;
mod patterns;
mod place;
mod several;

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufRead, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use polystat_eo::{CellLine, Problem, Source};
use polystat_finding::Level;
use polystat_report::{Remark, SourceFile};
use rayon::prelude::*;

use crate::cache::Key;
use crate::language::Language;
use crate::options::Options;
use crate::terminal;
pub use archive::{ArchiveBudget, is_archive};
pub(crate) use compressed::LEAST_COMPRESSED_BYTES;
pub use decode::decode;
pub(crate) use folder::is_ignore_file;
pub use patterns::Patterns;
use place::Place;
pub(crate) use several::{common_folder, holder, real};

/// Twenty times the largest file of the JDK.
const MOST_FILE_BYTES: u64 = 16 << 20;
/// Most of a large notebook is the pictures that it has drawn.
const MOST_NOTEBOOK_BYTES: u64 = 256 << 20;

#[derive(Clone, Default)]
pub struct Input {
    /// Sorted by path.
    pub files: Vec<InputFile>,
    pub remarks: Vec<Remark>,
    /// How many source files an ignore rule left out, and whether the count was given up before its end.
    pub ignored: usize,
    pub may_ignore_more: bool,
    pub from_stdin: bool,
}

#[derive(Clone)]
pub struct InputFile {
    /// Its text is empty when there is a `failure`.
    pub source: Source,
    /// The path under the input, exactly; [`Source::path`] is this as text.
    pub under_input: PathBuf,
    /// What a person in the working directory would call it.
    pub name: String,
    /// The path from the git root, else from the working directory, else from the input.
    pub from_root: PathBuf,
    /// Why it could not be read.
    pub failure: Option<String>,
    /// The text of the files beside it that change what it means: `lombok.config`.
    pub settings: String,
    /// For a notebook, whose text is that of its code, where each line comes from, and the cells that were left out.
    pub cells: Vec<CellLine>,
    pub skipped: Vec<Problem>,
    compressed: Option<Box<[u8]>>,
}

impl InputFile {
    pub fn new(under_input: PathBuf, name: String, from_root: PathBuf, text: Result<String>) -> Self {
        let path = as_text(&under_input);
        let failure = text.as_ref().err().map(|error| format!("{error:#}"));
        let source = Source { path, text: text.unwrap_or_default() };
        Self {
            source,
            under_input,
            name,
            from_root,
            failure,
            settings: String::new(),
            cells: Vec::new(),
            skipped: Vec::new(),
            compressed: None,
        }
    }

    /// Stands for all that a front end sees of the file.
    pub(crate) fn digest(&self) -> Key {
        Key::of((&self.source.path, &self.source.text, &self.failure, &self.settings))
    }

    /// Gives the text away, and keeps the names.
    pub fn take_for_report(&mut self) -> SourceFile {
        let mut file = match self.compressed.take() {
            Some(bytes) => {
                SourceFile::on_demand(self.name.clone(), &self.from_root, move || compressed::text_of(&bytes))
            }
            None => SourceFile::new(self.name.clone(), &self.from_root, std::mem::take(&mut self.source.text)),
        };
        file.cells = std::mem::take(&mut self.cells);
        file
    }
}

impl Input {
    /// Reads what the options name.
    pub fn of(options: &Options, language: Language) -> Result<Self> {
        match options.input.as_deref() {
            _ if let [path] = &options.paths[..]
                && path == "-" =>
            {
                Self::piped(language)
            }
            _ if !options.paths.is_empty() => several::read(&options.paths, language, &options.ignore),
            Some(path) if path != "-" && !(options.prefer_stdin && stdin_is_given()) => {
                Self::read(path, language, &options.ignore)
            }
            _ => Self::piped(language),
        }
    }

    /// The source files of the language, or with none named, of every language that the input holds.
    pub fn by_language(options: &Options, language: Option<Language>) -> Result<Vec<(Language, Self)>> {
        let path = options.input.as_deref().filter(|path| *path != "-");
        if language.is_none() && path.is_some_and(|path| path.is_dir() || archive::is_archive(path)) {
            let read = |&language: &Language| Some((language, Self::of(options, language).ok()?));
            let found: Vec<_> = Language::ALL.iter().filter_map(read).collect();
            if !found.is_empty() {
                return Ok(found);
            }
        }
        let language = language.or_else(|| Language::of(&path?.to_string_lossy())).unwrap_or(Language::Eo);
        Ok(vec![(language, Self::of(options, language)?)])
    }

    fn piped(language: Language) -> Result<Self> {
        if io::stdin().is_terminal() {
            terminal::say(Level::Note, "reading standard input until Ctrl-D; --in PATH analyzes files");
        }
        let bytes = read_limited(io::stdin().lock(), 0).context("cannot read standard input")?;
        if bytes.is_empty() {
            bail!("standard input is empty; name the source with --in PATH");
        }
        let listed = String::from_utf8_lossy(&bytes);
        let mut names = listed.split(['\n', '\0']).map(str::trim).filter(|name| !name.is_empty()).peekable();
        if names.peek().is_some() && names.all(|name| Path::new(name).exists()) {
            bail!(
                "standard input holds names of files, not source\npass them as arguments, as in `xargs polystat check`"
            );
        }
        let front_end = language.front_end();
        let name = format!("stdin.{}", front_end.extensions[0]);
        let file = InputFile::new((&name).into(), name.clone(), name.into(), decode(bytes, front_end.coding_line));
        let mut input = Self { files: vec![file], from_stdin: true, ..Self::default() };
        if language == Language::Python {
            notebooks::open_piped(&mut input);
        }
        Ok(input)
    }

    pub(crate) fn digests(&self) -> Vec<Key> {
        self.files.par_iter().map(InputFile::digest).collect()
    }

    /// Finding no source file is an error.
    pub fn read(path: &Path, language: Language, ignored: &[String]) -> Result<Self> {
        let input = Self::gather(path, language, ignored)?;
        if input.files.is_empty() {
            let remarks: String = input.remarks.iter().map(|remark| format!("\n{}", remark.message)).collect();
            let hint = if path.is_dir() { ", outside what .gitignore and --ignore leave out" } else { "" };
            bail!("{} has no .{} file{hint}{remarks}", path.display(), language.front_end().extensions[0]);
        }
        Ok(input)
    }

    pub(crate) fn gather(path: &Path, language: Language, ignored: &[String]) -> Result<Self> {
        Ok(Self::gather_each(path, &[language], ignored, &HashSet::new())?.remove(0))
    }

    /// An input for each language. No ignore file or `lombok.config` is read whose absolute path is in `left_out`.
    pub(crate) fn gather_each(
        path: &Path,
        languages: &[Language],
        ignored: &[String],
        left_out: &HashSet<PathBuf>,
    ) -> Result<Vec<Self>> {
        let ignored = Patterns::new(ignored)?;
        let metadata = fs::metadata(path).with_context(|| format!("cannot read {}", path.display()))?;
        let mut inputs = if metadata.is_dir() {
            folder::read(path, languages, &ignored, left_out)
        } else if archive::is_archive(path) {
            let inputs = languages.iter().map(|&language| archive::read(path, language, &ignored));
            inputs.collect::<Result<_>>().with_context(|| format!("cannot read {}", path.display()))?
        } else {
            languages.iter().map(|&language| Self::single(path, language)).collect::<Result<_>>()?
        };
        for (input, &language) in inputs.iter_mut().zip(languages) {
            notebooks::open(input);
            input.sort();
            if language == Language::Java && !archive::is_archive(path) {
                lombok::configure(&mut input.files, left_out);
            }
        }
        Ok(inputs)
    }

    fn sort(&mut self) {
        self.files.sort_by(|a, b| (&a.source.path, &a.under_input).cmp(&(&b.source.path, &b.under_input)));
        self.remarks.sort();
    }

    /// Adds the files of another input that this one lacks, with `prefix` in front of their paths under it.
    pub(crate) fn absorb(&mut self, other: Self, prefix: &Path) {
        for mut file in other.files {
            file.under_input = prefix.join(&file.under_input);
            file.source.path = as_text(&file.under_input);
            self.files.push(file);
        }
        self.remarks.extend(other.remarks);
        self.ignored += other.ignored;
        self.may_ignore_more |= other.may_ignore_more;
        self.sort();
        self.files.dedup_by(|a, b| a.under_input == b.under_input);
        self.remarks.dedup();
    }

    /// Gives a file under `folder` a text that is not on the disk, and adds the file if it is new.
    pub(crate) fn put(&mut self, folder: &Path, under_input: &Path, text: Result<String>) {
        let mut file = Place::of(folder).file(under_input.to_owned(), text);
        if Language::of(&file.source.path) == Some(Language::Java) {
            lombok::configure(std::slice::from_mut(&mut file), &HashSet::new());
        }
        if let Some(known) = self.files.iter_mut().find(|known| known.under_input == under_input) {
            *known = InputFile { name: std::mem::take(&mut known.name), ..file };
        } else {
            self.files.push(file);
            self.sort();
        }
    }

    fn single(path: &Path, language: Language) -> Result<Self> {
        if let Some(other) = Language::of(&path.to_string_lossy()).filter(|&other| other != language) {
            bail!("{} is for `polystat {}`", path.display(), other.front_end().command);
        }
        let place = Place::of(path.parent().unwrap_or(Path::new("")));
        let file = place.file(path.file_name().unwrap_or_default().into(), read_source(path, language));
        Ok(Self { files: vec![file], ..Self::default() })
    }
}

fn as_text(path: &Path) -> String {
    path.iter().map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
}

/// Whether source is being piped in. A CI runner may hand down a pipe that nobody ever writes to or closes.
fn stdin_is_given() -> bool {
    const PATIENCE: Duration = Duration::from_secs(1);
    if io::stdin().is_terminal() {
        return false;
    }
    if Path::new("/dev/stdin").is_file() {
        return true;
    }
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || sender.send(io::stdin().lock().fill_buf().is_ok_and(|bytes| !bytes.is_empty())));
    receiver.recv_timeout(PATIENCE).unwrap_or(false)
}

/// Reads a file that is not source code, such as the config file.
pub fn read_text(path: &Path) -> Result<String> {
    decode(read_file(path)?, false)
}

/// Reads a file of ours that a shell may have saved in its own encoding, whatever its size.
pub fn read_log(path: &Path) -> Result<String> {
    decode(fs::read(path)?, false)
}

fn read_source(path: &Path, language: Language) -> Result<String> {
    if polystat_python::notebook::is_notebook(&path.to_string_lossy()) {
        let file = File::open(path)?;
        return decode(read_at_most(&file, file.metadata()?.len(), MOST_NOTEBOOK_BYTES)?, false);
    }
    decode(read_file(path)?, language.front_end().coding_line)
}

pub fn read_file(path: &Path) -> Result<Vec<u8>> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    read_limited(file, size)
}

/// `size` is what the source claims to hold, which a pipe does not know and an archive may lie about.
pub fn read_limited(reader: impl Read, size: u64) -> Result<Vec<u8>> {
    read_at_most(reader, size, MOST_FILE_BYTES)
}

fn read_at_most(reader: impl Read, size: u64, most: u64) -> Result<Vec<u8>> {
    if size <= most {
        let mut bytes = Vec::with_capacity(size as usize);
        if reader.take(most + 1).read_to_end(&mut bytes)? as u64 <= most {
            return Ok(bytes);
        }
    }
    bail!("it is larger than the limit of {} MiB for a file", most >> 20)
}
