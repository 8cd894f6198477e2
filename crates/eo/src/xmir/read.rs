//! Reads either form of XMIR.

use quick_xml::escape::unescape;

use super::elements::{Element, Elements};
use super::listing::Listing;
use super::{read_classic, read_modern};
use crate::draft::{Draft, DraftId};
use crate::{Kind, Meta, Position, Problem, Span, Symbol, Translation};

/// Spans point into the program's [listing](crate::Program::listing). Only where the XML itself is at fault is
/// there none, and the problem points into `text`.
pub fn read(text: &str) -> Translation {
    let elements = match Elements::parse(text.strip_prefix('\u{FEFF}').unwrap_or(text)) {
        Ok(elements) => elements,
        Err(problem) => return Translation::failed(problem),
    };
    let root = &elements[0];
    let listing = listing(&elements);
    let mut base = Base { elements: &elements, listing: Listing::new(&listing), draft: Draft::default() };
    base.metas();
    base.errors();
    let draft = match root.name.as_str() {
        "program" => read_classic::objects(base),
        "object" => read_modern::objects(base),
        other => {
            let message = format!("this is not XMIR: its root element is <{other}>, not <program> or <object>");
            return Translation::failed(Problem::error(Span::NONE, message));
        }
    };
    let mut translation = Translation::from(draft.finish());
    translation.program.listing = Some(listing.into());
    translation
}

fn listing(elements: &Elements) -> String {
    let text = elements.text_of(&elements[0], "listing").unwrap_or_default();
    // The modern toolchain escapes the listing before it makes it the text of an element.
    let escaped_twice = text.contains("&gt;") && !text.contains('>');
    escaped_twice.then(|| unescape(text).ok()).flatten().unwrap_or(text.into()).into_owned()
}

/// What reading the two forms has in common.
pub(super) struct Base<'a> {
    pub elements: &'a Elements,
    pub listing: Listing<'a>,
    pub draft: Draft,
}

impl Base<'_> {
    fn line_of(&self, element: &Element) -> Span {
        self.listing.token(Listing::origin(element, Position::default()))
    }

    fn metas(&mut self) {
        for meta in self.elements.listed("metas", "meta") {
            let text = |name| self.elements.text_of(meta, name).unwrap_or_default().trim();
            let (head, tail) = (Symbol::new(text("head")), text("tail").replace("Φ.", "Q."));
            let span = self.line_of(meta);
            self.draft.program.metas.push(Meta { head, tail, span });
        }
    }

    /// A syntax error means that objects are missing. The findings of later checks do not.
    fn errors(&mut self) {
        for error in self.elements.listed("errors", "error") {
            if !error.has("check") && error.get("severity") != Some("warning") {
                let cause = error.text.lines().next().unwrap_or_default();
                self.draft.error(self.line_of(error), format!("the XMIR records a syntax error: {cause}"));
            }
        }
    }

    pub fn add(&mut self, kind: Kind, origin: Position) -> DraftId {
        let id = self.draft.add(kind, self.listing.token(origin));
        self.draft[id].origin = origin;
        id
    }

    /// `start.a.b.c`
    pub fn chain(&mut self, start: Symbol, steps: impl Iterator<Item = Symbol>, origin: Position) -> DraftId {
        let first = self.add(Kind::Name(start), origin);
        let span = self.draft[first].span;
        steps.fold(first, |receiver, step| self.draft.dot(receiver, step, span, origin))
    }

    /// Gives an application its receiver or its next argument.
    pub fn operand(&mut self, id: DraftId, operand: DraftId) {
        self.draft.apply(id);
        self.draft[id].children.push(operand);
        self.draft[id].span = self.listing.cover(self.draft[id].span, self.draft[operand].span);
    }

    pub fn bind(&mut self, id: DraftId, name: Option<Symbol>) {
        let node = &mut self.draft[id];
        node.binding = name;
        if name.is_some() && node.kind == Kind::Formation {
            node.span = self.listing.name(node.origin);
        }
    }

    /// Reports an element that stands for no object, and returns a stand-in.
    pub fn malformed(&mut self, origin: Position, message: &str) -> DraftId {
        let id = self.add(Kind::Formation, origin);
        self.draft.error(self.draft[id].span, format!("this is not valid XMIR: {message}"));
        id
    }
}
