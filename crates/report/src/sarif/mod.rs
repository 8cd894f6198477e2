//! SARIF 2.1.0 logs. They hold no time and no absolute path, so equal runs give equal bytes.

mod line_hash;
mod result;
mod tool;

use polystat_eo::FileId;
use polystat_finding::Notice;
use serde::{Serialize, Serializer};
use serde_sarif::sarif::{self, Artifact, Invocation, Message, Notification};

use crate::report::{level_of, location_of};
use crate::text::level_name;
use crate::{Entry, Report};

pub(crate) const TOOL_NAME: &str = "Polystat";
const SCHEMA: &str = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

/// Makes the logs of one report.
pub struct Writer<'a> {
    report: &'a Report,
    /// SARIF wants `suppressions` on all results of a run or on none.
    any_suppressed: bool,
    omits_suppressed: bool,
}

#[derive(Serialize)]
struct Log<'a> {
    #[serde(rename = "$schema")]
    schema: &'static str,
    runs: Vec<Run<'a>>,
    version: &'static str,
}

#[derive(Serialize)]
struct Run<'a> {
    #[serde(flatten)]
    head: sarif::Run,
    results: Results<'a>,
}

/// Each is made as it is written, since one takes ten times the memory of its text.
struct Results<'a>(&'a Writer<'a>, &'a [Entry]);

impl Serialize for Results<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let Self(writer, entries) = *self;
        let by_file = entries.chunk_by(|a, b| a.finding.location.file == b.finding.location.file);
        out.collect_seq(by_file.flat_map(|entries| {
            let hashes = line_hash::of_lines(writer.report[entries[0].finding.location.file].text());
            let listed = entries.iter().filter(|entry| !writer.omits_suppressed || entry.suppression.is_none());
            listed.map(move |entry| writer.result(entry, &hashes))
        }))
    }
}

impl<'a> Writer<'a> {
    /// GitHub shows a suppressed result like any other, so a log for it `omits_suppressed`.
    pub fn new(report: &'a Report, omits_suppressed: bool) -> Self {
        let any_suppressed = !omits_suppressed && report.entries.iter().any(|entry| entry.suppression.is_some());
        Self { report, any_suppressed, omits_suppressed }
    }

    /// One log with one run.
    pub fn single_run(&self) -> Vec<u8> {
        let report = self.report;
        log(vec![self.run(&report.entries, &report.notices, true, |_| true)])
    }

    /// One log with a run for each file.
    pub fn run_per_file(&self) -> Vec<u8> {
        log(self.report.file_ids().map(|file| self.run_of(file)).collect())
    }

    /// The log of one file.
    pub fn file(&self, file: FileId) -> Vec<u8> {
        log(vec![self.run_of(file)])
    }

    fn run_of(&self, file: FileId) -> Run<'_> {
        let entries = self.report.entries_in(file);
        // The examples would be most of each of thousands of logs, nearly all of them clean.
        let has_results = |rule: &str| entries.iter().any(|entry| entry.finding.rule == rule);
        let mut run = self.run(entries, self.report.notices_in(file), file == FileId(0), has_results);
        run.head.artifacts = Some(vec![Artifact::builder().location(self.artifact(file)).build()]);
        run
    }

    /// The first run says what belongs to no file, so that it is said once.
    fn run(
        &'a self,
        entries: &'a [Entry],
        notices: &[Notice],
        is_first: bool,
        with_examples: impl Fn(&str) -> bool,
    ) -> Run<'a> {
        let notification =
            |level, message: Message| Notification::builder().level(level_name(level)).message(message).build();
        let about_files = notices.iter().map(|notice| Notification {
            locations: Some(vec![self.location(location_of(notice))]),
            ..notification(level_of(notice.problem.severity), self.placed(&notice.problem.message, location_of(notice)))
        });
        let about_run = if is_first { self.report.about_run() } else { Vec::new() };
        let about_run = about_run.iter().map(|(level, text)| notification(*level, message(text)));
        let invocation = Invocation::builder()
            .execution_successful(self.report.analyzed().next().is_some())
            .tool_execution_notifications(about_files.chain(about_run).collect::<Vec<_>>())
            .build();
        let head = sarif::Run::builder()
            .tool(tool::describe(&self.report.rules, with_examples))
            .column_kind("unicodeCodePoints")
            .invocations(vec![invocation])
            .build();
        Run { head, results: Results(self, entries) }
    }
}

fn message(text: &str) -> Message {
    Message::builder().text(text).build()
}

fn log(runs: Vec<Run>) -> Vec<u8> {
    let log = Log { schema: SCHEMA, runs, version: "2.1.0" };
    let mut json = serde_json::to_vec_pretty(&log).expect("a log has only strings for keys");
    json.push(b'\n');
    json
}
