//! The answers of an earlier run, of which each holds for as long as all that it read of the model is the same.

use polystat_eo::FileId;
use polystat_finding::{Finding, Notice};
use polystat_model::{Changes, Digests, Read};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// Pass it to the next run of the same build that asks for the same confidence.
#[derive(Default, Serialize, Deserialize)]
pub struct Memory {
    pub(crate) digests: Digests,
    /// By the label of the question.
    pub(crate) answers: Vec<(u64, Answer)>,
}

/// All that checking one method or one cycle gave.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Answer {
    pub found: Vec<Found>,
    pub notices: Vec<Notice>,
    pub queries: [u64; 3],
    pub reads: Vec<Read>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Found {
    pub finding: Finding,
    /// What it shares with the findings that repeat it, for a rule that weighs them together.
    pub cause: Vec<(FileId, String)>,
}

impl Memory {
    /// The answers that hold for the model of `now`, in its numbering.
    pub(crate) fn still_true(self, now: &Digests) -> FxHashMap<u64, Answer> {
        let changes = now.since(&self.digests);
        let renewed = self.answers.into_iter().map(|(question, answer)| Some((question, answer.renew(&changes)?)));
        renewed.flatten().collect()
    }
}

impl Answer {
    fn renew(mut self, changes: &Changes) -> Option<Self> {
        for read in &mut self.reads {
            *read = changes.repeat(*read)?;
        }
        let of_findings = self.found.iter_mut().flat_map(|Found { finding, cause }| {
            let steps = finding.trace.iter_mut().map(|step| &mut step.location.file);
            steps.chain([&mut finding.location.file]).chain(cause.iter_mut().map(|(file, _)| file))
        });
        for file in of_findings.chain(self.notices.iter_mut().map(|notice| &mut notice.file)) {
            *file = changes.file(*file)?;
        }
        Some(self)
    }
}
