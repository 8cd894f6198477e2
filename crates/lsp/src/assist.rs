//! What is offered at a finding: the rule's text on hover, and an action that suppresses it.

use std::collections::HashMap;
use std::path::Path;

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, Diagnostic, Hover, HoverContents, HoverParams,
    MarkupContent, MarkupKind, Position, Range, TextEdit, WorkspaceEdit,
};
use polystat_driver::session::{Insertion, suppression};
use polystat_finding::{Finding, RuleText};
use polystat_report::explain;

use crate::client::Client;
use crate::diagnostics::Places;
use crate::text;
use crate::worker::Views;
use crate::workspace::Workspace;

struct Shown<'a> {
    finding: &'a Finding,
    rule: &'static RuleText,
    diagnostic: Diagnostic,
    /// Where it starts now, and then the declarations around it.
    lines: Vec<usize>,
}

/// The findings of an open file, in its present text, whether or not the analysis has caught up with that.
fn shown<'a>(path: &Path, views: &'a Views, workspace: &'a Workspace) -> Vec<Shown<'a>> {
    let mut shown = Vec::new();
    for analyzed in views.get(&workspace.scope_of(path)).into_iter().flatten().flat_map(|view| &view.analyzed) {
        let mut places = Places::new(analyzed, workspace);
        let own = analyzed.report.active().filter(|finding| analyzed.paths[finding.location.file.0 as usize] == path);
        shown.extend(own.filter_map(|finding| {
            let (rule, _) = analyzed.report.rules.iter().find(|(rule, _)| rule.id == finding.rule)?;
            let diagnostic = places.diagnostic(finding)?;
            let shift = places.shift(finding.location.file);
            let scopes = finding.scopes.iter().filter_map(|scope| shift.position(scope.start));
            let lines = [diagnostic.range.start].into_iter().chain(scopes).map(|it| it.line as usize).collect();
            Some(Shown { finding, rule, diagnostic, lines })
        }));
    }
    shown
}

pub fn hover(params: HoverParams, views: &Views, workspace: &Workspace, client: Client) -> Option<Hover> {
    let at = params.text_document_position_params;
    let mut found = shown(workspace.document(&at.text_document.uri)?.0, views, workspace);
    found.retain(|it| (it.diagnostic.range.start..=it.diagnostic.range.end).contains(&at.position));
    let (kind, explain): (_, fn(&RuleText) -> String) = match client.shows_markdown {
        true => (MarkupKind::Markdown, explain::markdown),
        false => (MarkupKind::PlainText, explain::plain),
    };
    let mut parts = Vec::new();
    let helps = found.iter().map(|it| format!("Help: {}\n", it.finding.help));
    for part in helps.chain(found.iter().map(|it| explain(it.rule))) {
        if !parts.contains(&part) {
            parts.push(part);
        }
    }
    let contents = HoverContents::Markup(MarkupContent { kind, value: parts.join("\n") });
    Some(Hover { contents, range: Some(found.first()?.diagnostic.range) })
}

/// Those for the findings on the lines of a range, since the cursor is seldom right on one.
pub fn actions(params: CodeActionParams, views: &Views, workspace: &Workspace) -> Option<Vec<CodeActionOrCommand>> {
    let (path, document) = workspace.document(&params.text_document.uri)?;
    let is_fix = |kind: &CodeActionKind| [CodeActionKind::QUICKFIX, CodeActionKind::EMPTY].contains(kind);
    if params.context.only.is_some_and(|kinds| !kinds.is_empty() && !kinds.iter().any(is_fix)) {
        return None;
    }
    let mut found = shown(path, views, workspace);
    let Range { start, end } = params.range;
    found.retain(|it| it.diagnostic.range.start.line <= end.line && start.line <= it.diagnostic.range.end.line);
    found.sort_by_key(|it| (it.lines[0], it.rule.id));
    let action = |same: &[Shown]| {
        let Shown { rule, lines, .. } = &same[0];
        let Insertion { line, comment, is_for_file } = suppression(path, &document.text, rule.id, lines)?;
        let at = Position::new(line as u32, text::first_column(&document.text, line));
        let edit = TextEdit::new(Range::new(at, at), comment + text::line_break(&document.text));
        let reach = match is_for_file {
            true => "in this file".to_owned(),
            false if line == lines[0] => format!("on line {}", line + 1),
            false => format!("in the declaration on line {}", line + 1),
        };
        Some(CodeActionOrCommand::CodeAction(CodeAction {
            title: format!("Suppress {} {reach}", rule.id),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(same.iter().map(|it| it.diagnostic.clone()).collect()),
            edit: Some(WorkspaceEdit::new(HashMap::from([(document.uri.clone(), vec![edit])]))),
            ..CodeAction::default()
        }))
    };
    Some(found.chunk_by(|a, b| (a.lines[0], a.rule.id) == (b.lines[0], b.rule.id)).filter_map(action).collect())
}
