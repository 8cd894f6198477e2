//! What the formats say of a finding's test.

use polystat_finding::{Finding, Outcome, Reproducer, Test};
use serde_json::{Map, Value};

use crate::Report;
use crate::text::{counted, grouped};

impl Report {
    /// Where a test was written.
    pub(crate) fn test_path(&self, test: &Test) -> Option<String> {
        self.tests_folder.as_ref().map(|folder| format!("{folder}/{}", test.path))
    }

    /// For the formats that programs read. The path is that under the tests' folder.
    pub(crate) fn reproducer_data(&self, finding: &Finding) -> Option<Value> {
        let Reproducer { test, trial } = finding.reproducer.as_ref().filter(|_| self.tests_folder.is_some())?;
        let mut parts = match test {
            Ok(test) => vec![("test", &*test.path), ("code", &*test.excerpt)],
            Err(cause) => vec![("noTest", &**cause)],
        };
        parts.extend(trial.iter().flat_map(|it| [("outcome", it.outcome.name()), ("detail", &*it.detail)]));
        Some(Map::from_iter(parts.into_iter().map(|(key, text)| (key.to_owned(), text.into()))).into())
    }

    /// A sentence on the tests that were written, and on their runs.
    pub(crate) fn tests_summary(&self) -> Option<String> {
        let all = Vec::from_iter(self.active().filter_map(|finding| finding.reproducer.as_ref()));
        let written = all.iter().filter(|it| it.test.is_ok()).count();
        let mut text = format!("Wrote {} to {}", counted(written, "test"), self.tests_folder.as_ref()?);
        if written < all.len() {
            text += &format!(", and none for {}", counted(all.len() - written, "finding"));
        }
        if all.iter().any(|it| it.trial.is_some()) {
            let count =
                |outcome| all.iter().filter(|it| it.trial.as_ref().is_some_and(|it| it.outcome == outcome)).count();
            let counts = Outcome::ALL.map(|outcome| format!("{} {}", grouped(count(outcome) as u64), outcome.name()));
            text += &format!(": {}", counts.join(", "));
        }
        Some(text + ".")
    }
}
