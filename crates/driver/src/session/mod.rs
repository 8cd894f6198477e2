//! A project that is analyzed again and again while it is edited, with the config and the defaults of `check`.

mod draft;
mod part;
mod suppression;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use polystat_eo::Problem;
use polystat_finding::Level;
use polystat_report::baseline::Baseline;
use polystat_rules::IsStale;

use crate::cache::Key;
use crate::check::{Past, Project};
use crate::config::{self, Search};
use crate::language::Language;
use crate::options::{External, Options};
use crate::rules::Selection;
use crate::{analyze, git, input};
pub use part::Analyzed;
use part::Part;
pub use suppression::{Insertion, suppression};

/// The text of each file that is being edited, by its [`real_path`].
pub type Texts = BTreeMap<PathBuf, Arc<str>>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    /// A file that belongs to no project.
    File(PathBuf),
    /// What `check` reports on when it is run there.
    Folder(PathBuf),
}

/// Paths in a config file start at the working directory, so a session sets that of the process whenever it works.
/// Sessions must therefore take turns.
pub struct Session {
    scope: Scope,
    config: Option<PathBuf>,
    settings: Option<Settings>,
    /// One for each language that is analyzed.
    parts: Vec<Part>,
    knows_disk: bool,
}

/// What the config file says.
struct Settings {
    project: Project,
    selection: Selection,
    /// With the digest of its file.
    baseline: Option<(Key, Baseline)>,
    past: Option<Past>,
    /// Differs whenever anything else does, but for the baseline.
    identity: String,
}

/// All that is known about a project at one moment.
#[derive(Default)]
pub struct View {
    /// One for each language that has files.
    pub analyzed: Vec<Arc<Analyzed>>,
    /// The edited files for which an earlier text stands in, with the syntax errors of the present one.
    pub half_typed: Vec<(PathBuf, Vec<Problem>)>,
}

impl Session {
    /// `config` is an absolute path, and is found as `check` finds it if there is none.
    pub fn new(scope: Scope, config: Option<PathBuf>) -> Self {
        Self { scope, config, settings: None, parts: Vec::new(), knows_disk: false }
    }

    /// Has the next analysis look at the disk again: the config, the sources, the models and the libraries.
    pub fn forget_disk(&mut self) {
        self.knows_disk = false;
    }

    /// Analyzes what has changed, on rayon's current pool. Gives up, with `None`, if `is_stale` says so on the way.
    pub fn analyze(&mut self, texts: &Texts, is_stale: IsStale) -> Result<Option<View>> {
        let folder = match &self.scope {
            Scope::File(file) => file.parent().unwrap_or(file),
            Scope::Folder(folder) => folder,
        };
        std::env::set_current_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?;
        if !self.knows_disk {
            self.read_disk()?;
            self.knows_disk = true;
        }
        let mut view = View::default();
        let Some(settings) = &self.settings else { return Ok(Some(view)) };
        for part in &mut self.parts {
            if is_stale() || !part.update(settings, texts, is_stale)? {
                return Ok(None);
            }
            part.show(&mut view);
        }
        Ok(Some(view))
    }

    fn read_disk(&mut self) -> Result<()> {
        let mut options = Options { config: self.config.clone(), ..Options::default() };
        let home = config::apply(&mut options, &[], Search::Upward)?;
        options.min_level.get_or_insert(Level::Warning);
        let since = options.since.take();
        // A jar takes seconds for each file, and nothing is to be written while the user types.
        let mut options = Options { external: External::default(), tmp: None, quiet: true, ..options };
        let project = match &self.scope {
            Scope::Folder(_) => Project::find(options, home.as_deref())?,
            Scope::File(file) => {
                options.input = None;
                Project::find(options, home.as_deref())?.only(file.clone())
            }
        };
        let Project { options, input, .. } = &project;
        if !project.is_folder && input::is_archive(input) {
            bail!("the config file's input, {}, is an archive, which cannot be edited", input.display());
        }
        let commit = since.filter(|_| project.is_folder).map(|reference| {
            git::commit(input, &reference).with_context(|| format!("cannot use `since = {reference}`"))
        });
        let commit = commit.transpose()?;
        let baseline = options.baseline.as_deref().map(|path| {
            let digest = Key::of(std::fs::read(path).ok());
            analyze::read_baseline(path).map(|baseline| (digest, baseline))
        });
        let baseline = baseline.transpose()?;

        // The texts of rules live as long as the process, so they are made only when the config has changed.
        let identity = format!("{options:?} {input:?} {commit:?}");
        let settings = match &mut self.settings {
            Some(settings) if settings.identity == identity => {
                settings.baseline = baseline;
                settings
            }
            settings => {
                let past = commit.map(|commit| Past::of(input, &commit)).transpose()?;
                let selection = Selection::new(options)?;
                let languages = Language::ALL.into_iter().filter(|&it| options.language.is_none_or(|only| only == it));
                self.parts = languages.map(Part::new).collect();
                settings.insert(Settings { project, selection, baseline, past, identity })
            }
        };
        self.parts.iter_mut().try_for_each(|part| part.read_disk(settings))
    }
}

/// The language of a file whose text is what gets analyzed, as that of a notebook or of XMIR is not.
pub fn editable_language(path: &Path) -> Option<Language> {
    Language::ALL
        .into_iter()
        .find(|language| path.extension().is_some_and(|it| it == language.front_end().extensions[0]))
}

/// The name that a session has for a file, which need not exist: an absolute path with no link among its folders.
pub fn real_path(file: &Path) -> PathBuf {
    let real = |folder: &Path| Some(folder.canonicalize().ok()?.join(file.strip_prefix(folder).ok()?));
    file.ancestors().skip(1).find_map(real).unwrap_or_else(|| file.to_owned())
}
