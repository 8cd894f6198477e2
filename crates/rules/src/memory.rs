//! The answers of an earlier run, of which each holds for as long as all that it read of the model is the same.

use std::collections::BTreeMap;

use polystat_eo::FileId;
use polystat_finding::{Finding, Notice};
use polystat_model::{Changes, Kept, KeptCycles, Reads, Renumber, UnboundCycle};
use serde::{Deserialize, Serialize};

/// It serves the model that is linked with the memory of this run's, for the same confidence.
#[derive(Default, Serialize, Deserialize)]
pub struct Memory {
    /// By the rule and the kind of question. A piece has only the answers that say something or took some work.
    pub(crate) by_file: BTreeMap<String, Kept<Vec<Answer>>>,
    pub(crate) by_cycle: BTreeMap<String, Vec<Answer>>,
    pub(crate) cycles: KeptCycles,
    pub(crate) unbound_cycles: Kept<Vec<UnboundCycle>>,
}

/// All that checking one method, class or cycle gave.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Answer {
    /// The label of the question and what it read, if the answer is to be reused alone.
    pub basis: Option<(u64, Reads)>,
    pub found: Vec<Found>,
    pub notices: Vec<Notice>,
    pub queries: [u64; 3],
    /// It was worked out in this run.
    #[serde(skip)]
    pub is_fresh: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Found {
    pub finding: Finding,
    /// What it shares with the findings that repeat it, for a rule that weighs them together.
    pub cause: Vec<(FileId, String)>,
}

impl Renumber for Answer {
    fn holds(&self, changes: &Changes) -> bool {
        self.basis.iter().all(|(_, reads)| changes.keep(reads))
    }

    fn renumber(&mut self, changes: &Changes) -> Option<()> {
        self.basis.iter_mut().try_for_each(|(_, reads)| reads.renumber(changes))?;
        let of_findings = self.found.iter_mut().flat_map(|Found { finding, cause }| {
            let steps = finding.trace.iter_mut().map(|step| &mut step.location.file);
            steps.chain([&mut finding.location.file]).chain(cause.iter_mut().map(|(file, _)| file))
        });
        let of_notices = self.notices.iter_mut().map(|notice| &mut notice.file);
        of_findings.chain(of_notices).try_for_each(|file| file.renumber(changes))
    }
}
