//! What follows an arrow: a name, a test's name or a handle, with `!` and a type.

use pest::iterators::Pair;

use super::Rule;
use super::anonymous::{auto_name, with_handle};
use super::line::Line;
use super::shape::{Form, Shape};
use crate::{Flags, Kind, Span, Symbol};

impl Line<'_> {
    /// `whole` starts where the object does.
    pub(super) fn suffix(&mut self, shape: &mut Shape, whole: Span, pair: Pair<Rule>) {
        let span = self.span(&pair);
        let id = shape.id;
        let mut parts = pair.into_inner();
        let mut arrow = parts.next().expect("a suffix starts with an arrow").as_str();
        let mut name = None;
        let mut signatures = Vec::new();
        for part in parts {
            match part.as_rule() {
                Rule::constant => self.context.draft.flag(id, Flags::CONST),
                Rule::copy => self.outdated_mark(id, &part),
                Rule::signature => signatures.push(part),
                _ => name = Some((part.as_str(), self.span(&part))),
            }
        }
        self.context.fit.novel |= arrow != ">";
        let text = name.map_or("", |(text, _)| text);
        if text == "@" && arrow != ">" {
            self.context.refuse(span, "a test attribute or a handle needs an identifier, not `@`");
            arrow = ">";
        }
        shape.is_test = !arrow.starts_with('>');
        let binding = match arrow {
            ">" => Symbol::new(text),
            ">>" => with_handle(&auto_name(self.places.origin(whole.start)), name.map(|(handle, _)| handle)),
            _ => Symbol::new(&format!("{}{text}", &arrow[..1])),
        };
        let node = &mut self.context.draft[id];
        node.binding = Some(binding);
        if let (Kind::Formation | Kind::Void, Some((_, span))) = (node.kind, name) {
            node.span = span;
        }
        let constant = node.flags.contains(Flags::CONST);
        let misuse = match shape.form {
            Form::Void if constant || shape.is_test => Some("a void is written `? > name` or `? >> name`"),
            Form::Pipe if shape.is_test => Some("a pipe cannot be a test attribute"),
            _ if shape.is_test && constant => Some("a test attribute cannot be const"),
            _ if signatures.len() > 1 => Some("only one type can follow the name"),
            Form::Void => None,
            _ if signatures.is_empty() => None,
            Form::Formation if constant => Some("an atom cannot be const"),
            Form::Formation if arrow == ">" => None,
            _ => Some("only a formation named with `> name` can be an atom"),
        };
        match (misuse, signatures.pop()) {
            (Some(message), _) => self.context.draft.error(span, message),
            (None, Some(signature)) => self.signature(*shape, &signature),
            (None, None) => {}
        }
    }

    fn signature(&mut self, shape: Shape, pair: &Pair<Rule>) {
        let span = self.span(pair);
        let text = pair.as_str().trim_start_matches('/');
        let flaw = if shape.form == Form::Void {
            match text.strip_prefix('{').and_then(|list| list.strip_suffix('}')) {
                Some(list) => list.split(' ').find_map(type_flaw),
                None => type_flaw(text.strip_suffix('?').unwrap_or(text)),
            }
        } else {
            self.context.draft.flag(shape.id, Flags::ATOM);
            self.context.fit.novel |= pair.as_str() == "?";
            let has_voids = !self.context.draft[shape.id].children.is_empty();
            type_flaw(text).or(has_voids.then_some("an atom declares its voids vertically, a `? > name` line for each"))
        };
        match flaw {
            Some(message) if text.is_empty() => self.context.draft.error(span, message),
            Some(message) => self.context.refuse(span, message),
            None => {}
        }
        self.context.draft[shape.id].details.atom_type = Some(Symbol::new(text));
    }
}

/// A type is a variable, or a path of names that may start at `Q`.
fn type_flaw(text: &str) -> Option<&'static str> {
    let is_name = |part: &str| {
        part.starts_with(|c: char| c.is_ascii_lowercase()) && !part.contains(|c| ",|':;![]{}()".contains(c))
    };
    match text.as_bytes() {
        _ if text.contains('?') => Some("`?` can mark only a void's own type as optional"),
        [b'A'..=b'F'] => None,
        _ if text.strip_prefix("Q.").unwrap_or(text).split('.').all(is_name) => None,
        [b'A'..=b'P' | b'R'..=b'Z', ..] => Some("a type variable is one letter, A to F"),
        _ => Some("expected a type, such as `number`, `Q.io.file` or `A`"),
    }
}
