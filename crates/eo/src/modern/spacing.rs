//! Where comments, metas and blank lines may stand.

use super::Context;
use super::shape::{Form, Shape};
use crate::scan::{Physical, TAB};

/// The last kind of line seen, in the order that a file has them.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Section {
    #[default]
    Start,
    Comment,
    Metas,
    Objects,
}

#[derive(Default)]
pub(super) struct Spacing {
    section: Section,
    after_blank: bool,
}

impl Spacing {
    pub fn blank(&mut self, context: &mut Context, line: Physical) {
        if line.content.contains('\t') {
            context.refuse(line.span(), TAB);
        } else if self.after_blank {
            context.refuse(line.span(), "there are two blank lines in a row; one is the most allowed");
        }
        self.after_blank = true;
    }

    pub fn comment(&mut self, context: &mut Context, line: Physical) {
        if self.section > Section::Comment || line.indent > 0 {
            return context.refuse(line.span(), "a comment can stand only on top of the file, before the metas");
        }
        if self.section == Section::Comment && self.after_blank {
            context.refuse(line.span(), "a file has one comment block, with no blank line inside it");
        }
        let text = &line.content[1..];
        context.draft.program.header.push(text.strip_prefix(' ').unwrap_or(text).trim_end().to_owned());
        self.enter(context, line, Section::Comment);
    }

    pub fn meta(&mut self, context: &mut Context, line: Physical) {
        let meta = line.meta();
        if meta.head == "" {
            context.draft.error(line.span(), "a meta needs a name right after its `+`");
        } else if line.indent > 0 {
            context.draft.error(line.span(), "a meta cannot be indented; it belongs at the top of the file");
        } else if self.section == Section::Objects {
            context.refuse(line.span(), "a meta must precede the objects");
        } else if line.content.contains("  ") {
            context.refuse(line.span(), "the parts of a meta are separated by exactly one space");
        } else if self.after_blank && self.section != Section::Comment {
            context.refuse(line.span(), "a blank line cannot stand before this meta");
        }
        context.draft.program.metas.push(meta);
        self.enter(context, line, self.section.max(Section::Metas));
    }

    /// `shape` is `None` for a line that could not be read.
    pub fn object(&mut self, context: &mut Context, line: Physical, shape: Option<Shape>) {
        if let (Some(shape), Section::Objects) = (shape, self.section) {
            let is_formation = matches!(shape.form, Form::Formation | Form::OnlyPhi);
            if self.after_blank && !is_formation && !shape.is_test {
                context.refuse(line.span(), "a blank line can stand before a formation, but not before a plain object");
            } else if !self.after_blank && is_formation && shape.is_test {
                context.refuse(line.span(), "a blank line is missing before this test attribute");
            }
        }
        self.enter(context, line, Section::Objects);
    }

    fn enter(&mut self, context: &mut Context, line: Physical, section: Section) {
        if section != self.section && !self.after_blank {
            match self.section {
                Section::Comment => context.refuse(line.span(), "a blank line is missing after the comment block"),
                Section::Metas => context.refuse(line.span(), "a blank line is missing after the metas"),
                Section::Start | Section::Objects => {}
            }
        }
        *self = Self { section, after_blank: false };
    }
}
