//! The files of one language in a session.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use polystat_report::baseline::Baseline;
use polystat_report::{Novelty, Report};
use polystat_rules::IsStale;

use super::draft::{Draft, Grammar};
use super::{Settings, Texts, View, editable_language};
use crate::cache::Key;
use crate::check::Project;
use crate::input::{Input, Patterns};
use crate::language::Language;
use crate::pipeline::{self, Warm};
use crate::progress::Progress;
use crate::{analyze, terminal};

/// What `check` would report.
pub struct Analyzed {
    pub report: Report,
    /// The absolute path of each file of the report.
    pub paths: Vec<PathBuf>,
    /// For each file, whether it is reported on, and not only read.
    pub is_asked: Vec<bool>,
}

pub struct Part {
    language: Language,
    saved: Input,
    drafts: BTreeMap<PathBuf, Draft>,
    warm: Option<Warm>,
    /// The findings at the commit of `since`.
    earlier: Option<Baseline>,
    /// The last result, with the digest of its input and baseline.
    last: Option<(Key, Arc<Analyzed>)>,
}

impl Part {
    pub fn new(language: Language) -> Self {
        Self { language, saved: Input::default(), drafts: BTreeMap::new(), warm: None, earlier: None, last: None }
    }

    pub fn read_disk(&mut self, Settings { project, selection, .. }: &Settings) -> Result<()> {
        self.saved = if project.input.exists() { project.read(self.language)? } else { Input::default() };
        let options = project.options_for(self.language, true);
        let models = pipeline::read_models(&options.models)?;
        match &mut self.warm {
            Some(warm) => {
                if warm.renew(options, models) {
                    (self.last, self.earlier) = (None, None);
                }
            }
            None => self.warm = Some(Warm::new(self.language, options, selection.rules(), models)),
        }
        Ok(())
    }

    /// Says whether it got to the end.
    pub fn update(&mut self, settings: &Settings, texts: &Texts, is_stale: IsStale) -> Result<bool> {
        let Settings { project, selection, baseline, past, .. } = settings;
        let (language, mut progress) = (self.language, Progress::new(true));
        let mut input = progress.phase("reading", || self.edited(project, texts))?;
        let digests = input.digests();
        let digest = Key::of((&digests, baseline.as_ref().map(|(digest, _)| digest)));
        let is_known = self.last.as_ref().is_some_and(|(known, _)| *known == digest);
        if !input.files.iter().any(|file| project.is_asked_about(file)) {
            self.last = None;
            return Ok(true);
        }
        let Some(warm) = self.warm.as_mut().filter(|_| !is_known) else { return Ok(true) };
        let mut examine = |input: &mut Input, digests: &[Key]| -> Result<_> {
            let outcome = warm.run((input, digests), &mut progress, is_stale)?;
            Ok(outcome.map(|outcome| analyze::report_of(outcome, language, input, selection, &mut progress)))
        };
        if let (Some(past), None) = (past, &self.earlier) {
            let mut input = past.input(language, &input, &project.options.ignore)?;
            let digests = input.digests();
            let Some(report) = examine(&mut input, &digests)? else { return Ok(false) };
            self.earlier = Some(Baseline::of(&report));
        }
        let Some(mut report) = examine(&mut input, &digests)? else { return Ok(false) };
        if let Some(earlier) = &self.earlier {
            earlier.apply(&mut report);
            report.drop_entries(|entry| entry.novelty == Some(Novelty::Known));
        }
        baseline.iter().for_each(|(_, baseline)| baseline.apply(&mut report));
        let remarks = project.narrow(&mut report, &mut input.files, &HashSet::new());
        report.remarks.extend(remarks);
        analyze::settle(&mut report, &project.options);
        let (paths, is_asked) = input.files.iter().map(|it| (project.place_of(it), project.is_asked_about(it))).unzip();
        self.last = Some((digest, Arc::new(Analyzed { report, paths, is_asked })));
        if project.options.stats {
            terminal::eprint_styled(&progress.statistics());
        }
        Ok(true)
    }

    pub fn show(&self, view: &mut View) {
        view.analyzed.extend(self.last.iter().map(|(_, analyzed)| analyzed.clone()));
        view.half_typed.extend(self.drafts.iter().filter_map(|(path, it)| Some((path.clone(), it.held_back.clone()?))));
    }

    /// The saved files, with the edits.
    fn edited(&mut self, project: &Project, texts: &Texts) -> Result<Input> {
        let (language, mut input) = (self.language, self.saved.clone());
        let folder = if project.is_folder { &project.input } else { project.input.parent().unwrap_or(Path::new("")) };
        let ignored = Patterns::new(&project.options.ignore)?;
        self.drafts.retain(|path, _| texts.contains_key(path));
        for (path, text) in texts {
            let is_ours = editable_language(path) == Some(language) && path.starts_with(&project.input);
            let Some(under) = path.strip_prefix(folder).ok().filter(|_| is_ours) else { continue };
            let saved = self.saved.files.iter().find(|file| file.under_input == under);
            // What is on the disk and was not read is left out by some rule.
            let is_new = || !path.exists() && !ignored.cover(&[under, &project.shown(path)], false);
            if saved.is_none() && !self.drafts.contains_key(path) && !is_new() {
                continue;
            }
            let dialect = project.options.dialect.unwrap_or_default();
            let grammar = Grammar { language, dialect, path: &under.to_string_lossy() };
            let draft = self.drafts.entry(path.clone()).or_insert_with(|| Draft::new(saved, grammar));
            draft.update(text, grammar);
            input.put(&project.shown(folder), under, draft.text());
        }
        Ok(input)
    }
}
