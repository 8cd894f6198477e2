//! One finding as a SARIF result.

use std::collections::BTreeMap;

use polystat_eo::FileId;
use polystat_finding::{Finding, Level, Location};
use serde_json::json;
use serde_sarif::sarif::{self, ArtifactLocation, CodeFlow, PropertyBag, ResultKind, ResultLevel};

use super::{Writer, message};
use crate::text::confidence_name;
use crate::{Entry, Fingerprint, Novelty, Suppression, SuppressionKind};

impl Writer<'_> {
    /// `hashes` are those of the lines of its file.
    pub(super) fn result(&self, entry: &Entry, hashes: &[String]) -> sarif::Result {
        let finding = &entry.finding;
        let method = sarif::LogicalLocation::builder()
            .name(finding.method.rsplit('.').next().unwrap_or_default())
            .fully_qualified_name(&finding.method)
            .kind("function");
        let location =
            sarif::Location { logical_locations: Some(vec![method.build()]), ..self.location(finding.location) };
        let mut result = sarif::Result::builder()
            .rule_id(&finding.rule)
            .kind(ResultKind::Fail)
            .level(match finding.level {
                Level::Note => ResultLevel::Note,
                Level::Warning => ResultLevel::Warning,
                Level::Error => ResultLevel::Error,
            })
            .message(self.placed(&finding.message, finding.location))
            .locations(vec![location])
            .partial_fingerprints(BTreeMap::from([
                (Fingerprint::CAUSE_KEY.to_owned(), format!("{}:{}", entry.fingerprint.cause, entry.occurrence)),
                (Fingerprint::CODE_KEY.to_owned(), entry.fingerprint.code.clone()),
            ]))
            .properties(properties(finding, self.report.reproducer_data(finding)))
            .build();
        // The text of a notebook is not that of its file, so the uploader is left to hash that.
        let file = &self.report[finding.location.file];
        let hash = hashes.get(file.region(finding.location.span).start_line - 1).filter(|_| file.cells.is_empty());
        let hash = hash.map(|hash| ("primaryLocationLineHash".to_owned(), hash.clone()));
        result.partial_fingerprints.get_or_insert_default().extend(hash);
        result.rule_index = self.report.rules.iter().position(|(rule, _)| rule.id == finding.rule).map(|at| at as i64);
        result.code_flows = (!finding.trace.is_empty()).then(|| vec![self.code_flow(finding)]);
        result.suppressions = self.any_suppressed.then(|| entry.suppression.iter().map(suppression).collect());
        result.baseline_state = entry.novelty.map(|novelty| match novelty {
            Novelty::New => "new".into(),
            Novelty::Known => "unchanged".into(),
        });
        result
    }

    fn code_flow(&self, finding: &Finding) -> CodeFlow {
        let steps = finding.trace.iter().map(|step| {
            let location = sarif::Location {
                message: Some(self.placed(&step.message, step.location)),
                ..self.location(step.location)
            };
            sarif::ThreadFlowLocation::builder().location(location).build()
        });
        let thread = sarif::ThreadFlow::builder().locations(steps.collect::<Vec<_>>()).build();
        CodeFlow::builder().thread_flows(vec![thread]).build()
    }

    pub(super) fn location(&self, location: Location) -> sarif::Location {
        let file = &self.report[location.file];
        let region = file.stored_region(location.span);
        let region = sarif::Region::builder()
            .start_line(region.start_line as i64)
            .start_column(region.start_column as i64)
            .end_line(region.end_line as i64)
            .end_column(region.end_column as i64);
        let physical =
            sarif::PhysicalLocation::builder().artifact_location(self.artifact(location.file)).region(region.build());
        let properties = file.cell_line(location.span.start.line as usize).map(|own| {
            let properties =
                [("cell", own.cell), ("cellLine", own.line)].map(|(name, number)| (name.to_owned(), json!(number)));
            PropertyBag::builder().additional_properties(BTreeMap::from(properties)).build()
        });
        sarif::Location { properties, ..sarif::Location::builder().physical_location(physical.build()).build() }
    }

    pub(super) fn placed(&self, text: &str, location: Location) -> sarif::Message {
        message(&format!("{text}{}", self.report[location.file].cell_note(location.span)))
    }

    pub(super) fn artifact(&self, file: FileId) -> ArtifactLocation {
        ArtifactLocation::builder().uri(&self.report[file].uri).build()
    }
}

fn properties(finding: &Finding, reproducer: Option<serde_json::Value>) -> PropertyBag {
    let mut properties = BTreeMap::from([
        ("confidence".to_owned(), json!(confidence_name(finding.confidence))),
        ("ground".to_owned(), json!(finding.ground.name())),
        ("groundRow".to_owned(), json!(finding.row)),
        ("help".to_owned(), json!(finding.help)),
        ("witness".to_owned(), json!(finding.witness)),
    ]);
    properties.extend(finding.cwe.map(|cwe| ("cwe".to_owned(), json!(format!("CWE-{cwe}")))));
    properties.extend(reproducer.map(|data| ("reproducer".to_owned(), data)));
    PropertyBag::builder().additional_properties(properties).build()
}

fn suppression(suppression: &Suppression) -> sarif::Suppression {
    let kind = match suppression.kind {
        SuppressionKind::Comment => "inSource",
        SuppressionKind::Baseline => "external",
    };
    let justification = Some(suppression.reason.clone()).filter(|reason| !reason.is_empty());
    sarif::Suppression { justification, ..sarif::Suppression::builder().kind(kind).build() }
}
