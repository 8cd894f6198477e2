//! The main job: read, translate, run the rules, report.

use std::path::Path;

use anyhow::{Context, Result, bail};
use polystat_eo::{FileId, Severity};
use polystat_finding::{IdleEntry, Level, Notice};
use polystat_report::baseline::Baseline;
use polystat_report::{Remark, Report, Unseen};
use rayon::prelude::*;

use crate::input::{self, Input, InputFile};
use crate::language::Language;
use crate::options::Options;
use crate::output::Plan;
use crate::pipeline::Outcome;
use crate::progress::Progress;
use crate::rules::Selection;
use crate::suppress::{self, Syntax};
use crate::{config, runtime, terminal};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Passed,
    Failed,
}

/// Analyzes the input in one language.
pub fn run(options: Options) -> Result<Verdict> {
    let language = language_of(&options)?;
    let request = Request::new(&options)?;
    runtime::on_pool(options.threads, || {
        let mut progress = Progress::new(options.quiet);
        let mut input = progress.phase("reading", || Input::of(&options, language))?;
        let options = Options { wants_tests: request.plan.shows_tests(), ..options.clone() };
        let mut report = examine(language, &mut input, &request.selection, &options, &mut progress)?;
        request.baseline.iter().for_each(|baseline| baseline.apply(&mut report));
        let given = options.input.as_ref().or(options.paths.first()).filter(|_| !input.from_stdin);
        report.project = given.map_or("standard input".to_owned(), |path| project_name(path));
        let report = request.deliver(report, &input.files, &mut progress)?;
        if report.analyzed().next().is_none() {
            bail!("no file was analyzed");
        }
        Ok(request.verdict(report))
    })
}

/// What the options ask for. All that can be wrong with it is found before the long work starts.
pub(crate) struct Request<'a> {
    options: &'a Options,
    pub selection: Selection,
    pub plan: Plan,
    pub baseline: Option<Baseline>,
}

impl<'a> Request<'a> {
    pub fn new(options: &'a Options) -> Result<Self> {
        let (selection, plan) = (Selection::new(options)?, Plan::new(options)?);
        Ok(Self { options, selection, plan, baseline: options.baseline.as_deref().map(read_baseline).transpose()? })
    }

    pub fn deliver(&self, mut report: Report, files: &[InputFile], progress: &mut Progress) -> Result<&'static Report> {
        settle(&mut report, self.options);
        let report = runtime::keep(report);
        let written = self.plan.deliver(report, files, progress);
        if self.options.stats {
            terminal::eprint_styled(&progress.statistics());
        }
        written.map(|()| report)
    }

    pub fn verdict(&self, report: &Report) -> Verdict {
        let is_met = self.options.fail_on.is_some_and(|level| report.active().any(|finding| finding.level >= level));
        if is_met || (self.options.fail_on_unanalyzed && report.is_incomplete()) {
            Verdict::Failed
        } else {
            Verdict::Passed
        }
    }
}

/// Leaves in a report what is to be shown of it.
pub(crate) fn settle(report: &mut Report, options: &Options) {
    let idle = std::mem::take(&mut report.idle_entries).into_iter().map(|IdleEntry { entry, nearest }| {
        let nearest = nearest.map(|name| format!("; the nearest name is `{name}`")).unwrap_or_default();
        Remark { severity: Severity::Warning, message: format!("{entry} matches nothing{nearest}") }
    });
    report.remarks.extend(idle);
    // Whatever can fail the run is listed.
    let Options { min_level, fail_on, .. } = *options;
    min_level.into_iter().for_each(|least| report.list_from(least.min(fail_on.unwrap_or(Level::Error))));
}

/// The name of the repository that a path lies in, or else of the working directory if it lies there, or else its own.
pub(crate) fn project_name(path: &Path) -> String {
    let (real, working) = (path.canonicalize().unwrap_or_default(), Path::new(".").canonicalize().unwrap_or_default());
    let holder = real.ancestors().find(|it| it.join(".git").exists()).or(real.ancestors().find(|&it| it == working));
    holder.unwrap_or(&real).file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn language_of(options: &Options) -> Result<Language> {
    options.language.with_context(|| match &options.config {
        Some(path) => format!("config file {}: `polystat.lang` is missing", path.display()),
        None => format!(
            "no language is named, and there is no {} here\ntry `polystat check`, or `polystat --help`",
            config::DEFAULT_FILE
        ),
    })
}

pub(crate) fn read_baseline(path: &Path) -> Result<Baseline> {
    let read = || -> Result<_> { Ok(Baseline::parse(&input::read_log(path)?)?) };
    read().with_context(|| format!("cannot use the baseline {}", path.display()))
}

/// Analyzes the input, whose texts move into the report.
pub(crate) fn examine(
    language: Language,
    input: &mut Input,
    selection: &Selection,
    options: &Options,
    progress: &mut Progress,
) -> Result<Report> {
    let outcome = Outcome::of(language, input, selection, options, progress)?;
    Ok(report_of(outcome, language, input, selection, progress))
}

/// Applies the levels, the skipped paths and the suppressions. The texts of the input move into the report.
pub(crate) fn report_of(
    outcome: Outcome,
    language: Language,
    input: &mut Input,
    selection: &Selection,
    progress: &mut Progress,
) -> Report {
    let Outcome { mut analysis, listings, missing_bases, remarks, .. } = outcome;
    for (file, listing) in listings {
        input.files[file].source.text = listing;
    }
    for statistic in analysis.statistics {
        progress.count(statistic.name, statistic.count);
    }
    selection.adjust(&mut analysis.findings, &input.files);

    let files = input.files.par_iter_mut().map(InputFile::take_for_report).collect();
    let mut report = Report::new(files, selection.texts(), analysis.findings);
    report.remarks = std::mem::take(&mut input.remarks);
    report.remarks.extend(remarks.into_iter().map(|message| Remark { severity: Severity::Warning, message }));
    let (ignored, may_ignore_more) = (input.ignored, input.may_ignore_more);
    report.unseen =
        Unseen { bases: missing_bases, advice: vec![language.front_end().advice], ignored, may_ignore_more };
    let skipped = input
        .files
        .iter_mut()
        .zip(0..)
        .flat_map(|(own, file)| own.skipped.drain(..).map(move |problem| Notice { file: FileId(file), problem }));
    report.idle_entries = analysis.idle_entries;
    report.add_notices(analysis.notices.into_iter().chain(skipped));
    suppress::apply(&mut report, Syntax::of(language), &selection.catalog, |rule, file| {
        selection.applies(rule, &input.files[file.0 as usize])
    });
    report
}
