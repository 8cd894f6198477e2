//! Reads modern EO, release 0.62.1, and when lenient the releases before it.

mod anonymous;
mod complaint;
mod hoist;
mod layout;
mod line;
mod shape;
mod spacing;
mod suffix;
mod value;

use self::layout::Layout;
use self::spacing::Spacing;
use crate::Span;
use crate::draft::{Draft, Reading};
use crate::scan::Scanner;

pub(crate) use self::anonymous::{is_anonymous, split_handle, with_handle};

#[derive(pest_derive::Parser)]
#[grammar = "modern/grammar.pest"]
struct Grammar;

/// How well a text suits the dialect.
#[derive(Clone, Copy, Default)]
pub(crate) struct Fit {
    /// It has something that release 0.62.1 refuses.
    pub outdated: bool,
    /// It has syntax that classic EO lacks.
    pub novel: bool,
}

/// What all parts of the reader write to.
#[derive(Default)]
struct Context {
    draft: Draft,
    strict: bool,
    fit: Fit,
}

impl Context {
    /// Reports what release 0.62.1 refuses although its meaning is plain.
    fn refuse(&mut self, span: Span, message: impl Into<String>) {
        self.fit.outdated = true;
        if self.strict {
            self.draft.error(span, message);
        }
    }
}

pub(crate) fn read(text: &str, strict: bool) -> (Reading, Fit) {
    let mut context = Context { strict, ..Context::default() };
    context.draft.program.modern = true;
    let mut spacing = Spacing::default();
    let mut layout = Layout::default();
    let mut scanner = Scanner::new(text);
    while let Some(line) = scanner.next(&mut context.draft) {
        if line.is_blank() {
            spacing.blank(&mut context, line);
        } else if line.content.starts_with('#') {
            spacing.comment(&mut context, line);
        } else {
            match scanner.parse::<Grammar>(line, Rule::line, complaint::explain) {
                Ok((pair, _)) if pair.as_rule() == Rule::meta => spacing.meta(&mut context, line),
                Ok((pair, places)) => {
                    let shape = layout.object(&mut context, line, pair, &places);
                    spacing.object(&mut context, line, shape);
                }
                Err(problem) => {
                    context.draft.report(problem);
                    layout.skip(&mut context, line.indent);
                    spacing.object(&mut context, line, None);
                }
            }
        }
    }
    let piped = layout.finish(&mut context);
    if hoist::run(&mut context.draft, &piped) {
        anonymous::resolve_handles(&mut context.draft);
    }
    (context.draft.finish(), context.fit)
}
