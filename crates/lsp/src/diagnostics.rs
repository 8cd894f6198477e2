//! Turns what the sessions have found into diagnostics for the texts that the editor has.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use lsp_types::{Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, NumberOrString, Range};
use polystat_driver::check::is_generated;
use polystat_driver::session::{Analyzed, View, editable_language};
use polystat_eo::{FileId, Problem, Severity};
use polystat_finding::{Finding, Level};

use crate::shift::Shift;
use crate::worker::Views;
use crate::workspace::Workspace;

const LEFT_OUT: &str =
    "not analyzed: `polystat check` leaves it out; see .gitignore, and `ignore`, `input` and `lang` in the config file";
const GENERATED: &str = "this file is marked as generated, so its findings are not shown";

/// The diagnostics of every file that has some, and of every open one.
pub fn all(views: &Views, workspace: &Workspace) -> BTreeMap<PathBuf, Vec<Diagnostic>> {
    let mut all = BTreeMap::new();
    // An inner folder comes after an outer one, and has the last word.
    for view in views.values().flatten() {
        view.analyzed.iter().for_each(|analyzed| Places::new(analyzed, workspace).add_all(view, &mut all));
    }
    for path in workspace.documents.keys() {
        let unanalyzed = match views.get(&workspace.scope_of(path)) {
            Some(Err(cause)) => remark(Range::default(), DiagnosticSeverity::WARNING, format!("not analyzed: {cause}")),
            _ => remark(Range::default(), DiagnosticSeverity::HINT, LEFT_OUT.to_owned()),
        };
        all.entry(path.clone()).or_insert_with(|| vec![unanalyzed]);
    }
    all
}

fn remark(range: Range, severity: DiagnosticSeverity, message: String) -> Diagnostic {
    Diagnostic { range, severity: Some(severity), source: Some("polystat".into()), message, ..Diagnostic::default() }
}

/// Says where the places of one report are now.
pub struct Places<'a> {
    analyzed: &'a Analyzed,
    workspace: &'a Workspace,
    shifts: HashMap<FileId, Shift<'a>>,
}

impl<'a> Places<'a> {
    pub fn new(analyzed: &'a Analyzed, workspace: &'a Workspace) -> Self {
        Self { analyzed, workspace, shifts: HashMap::new() }
    }

    fn path(&self, file: FileId) -> &'a Path {
        &self.analyzed.paths[file.0 as usize]
    }

    pub fn shift(&mut self, file: FileId) -> &Shift<'a> {
        let (text, open) = (self.analyzed.report[file].text(), self.workspace.documents.get(self.path(file)));
        self.shifts.entry(file).or_insert_with(|| Shift::new(text, open.map_or(text, |document| &document.text)))
    }

    /// `None` if its own line has been edited since.
    pub fn diagnostic(&mut self, finding: &Finding) -> Option<Diagnostic> {
        let range = self.shift(finding.location.file).range(finding.location.span)?;
        let steps = finding.trace.iter().filter_map(|step| {
            let path = Some(self.path(step.location.file)).filter(|path| editable_language(path).is_some())?;
            let range = self.shift(step.location.file).range(step.location.span)?;
            let location = Location::new(self.workspace.uri(path)?, range);
            Some(DiagnosticRelatedInformation { location, message: step.message.clone() })
        });
        let related_information = Some(Vec::from_iter(steps)).filter(|steps| !steps.is_empty());
        let severity = match finding.level {
            Level::Error => DiagnosticSeverity::ERROR,
            Level::Warning => DiagnosticSeverity::WARNING,
            Level::Note => DiagnosticSeverity::INFORMATION,
        };
        let code = Some(NumberOrString::String(finding.rule.clone()));
        Some(Diagnostic { code, related_information, ..remark(range, severity, finding.message.clone()) })
    }

    fn add_all(&mut self, view: &View, all: &mut BTreeMap<PathBuf, Vec<Diagnostic>>) {
        let Analyzed { report, is_asked, .. } = self.analyzed;
        let troubled = BTreeSet::from_iter(report.active().map(|finding| finding.location.file));
        for file in report.file_ids() {
            let (path, is_asked) = (self.path(file), is_asked[file.0 as usize]);
            let is_open = self.workspace.documents.contains_key(path);
            if editable_language(path).is_none() || !(is_asked || troubled.contains(&file)) {
                continue;
            }
            let active = report.entries_in(file).iter().filter(|entry| entry.is_active());
            let mut own = Vec::from_iter(active.filter_map(|entry| self.diagnostic(&entry.finding)));
            own.extend(self.gaps(file, is_open));
            if let Some(document) = self.workspace.documents.get(path) {
                let faults = view.half_typed.iter().filter(|(own, _)| own == path).flat_map(|(_, faults)| faults);
                own.extend(faults.take(1).map(|fault| half_typed(fault, &document.text)));
                if is_generated(report[file].text()) {
                    own.push(remark(Range::default(), DiagnosticSeverity::HINT, GENERATED.to_owned()));
                }
            }
            if is_open || !own.is_empty() {
                all.insert(path.to_owned(), own);
            } else {
                all.remove(path);
            }
        }
    }

    /// What was not analyzed of a file. Of a closed one, only that none of it was.
    fn gaps(&mut self, file: FileId, is_open: bool) -> Vec<Diagnostic> {
        let report = &self.analyzed.report;
        let notices = report.notices_in(file).iter().filter_map(|notice| {
            let Problem { severity, span, message } = &notice.problem;
            match severity {
                Severity::Error => Some((*span, DiagnosticSeverity::WARNING, format!("not analyzed: {message}"))),
                Severity::Warning => is_open.then(|| (*span, DiagnosticSeverity::INFORMATION, message.clone())),
            }
        });
        let bases = report.unseen.bases.iter().filter(|(own, _)| is_open && *own == file).map(|(_, it)| {
            let message = format!(
                "`{}` was not found, so what `{}` inherits from it is not checked; the config key `libraries` adds it",
                it.base, it.class
            );
            (it.span, DiagnosticSeverity::HINT, message)
        });
        let placed = |(span, severity, message)| Some(remark(self.shift(file).range(span)?, severity, message));
        notices.chain(bases).filter_map(placed).collect()
    }
}

/// The language's own server has the syntax error to tell, so this is only information.
fn half_typed(fault: &Problem, text: &str) -> Diagnostic {
    let cause = fault.message.trim_end_matches("; the declaration around it was skipped");
    let message = format!("{cause}; until it is mended, the findings are those of the last text that parsed");
    remark(Shift::new(text, text).range(fault.span).unwrap_or_default(), DiagnosticSeverity::INFORMATION, message)
}
