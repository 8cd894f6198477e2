//! Reads the `<program>` form, as the parser writes it or with its methods nested and its aliases resolved.

use rustc_hash::FxHashMap;

use super::elements::Element;
use super::listing::Listing;
use super::read::Base;
use crate::draft::{Draft, DraftId};
use crate::guard::deeper;
use crate::literal::{bytes_text, bytes_value, float_text, unescape};
use crate::{DataKind, Dialect, Flags, Kind, Position, Symbol};

const MARKS: [(&str, Flags); 4] =
    [("const", Flags::CONST), ("copy", Flags::COPY), ("vararg", Flags::VARARG), ("unvar", Flags::VARARG)];

pub(super) fn objects(base: Base) -> Draft {
    let elements = base.elements;
    let aliases = base.draft.program.aliases().map(|(local, path)| (path.to_owned(), Symbol::new(local))).collect();
    let mut reader = Reader { base, aliases };
    let roots = reader.siblings(elements.listed("objects", "o").collect(), Position::default());
    let mut draft = reader.base.draft;
    draft.roots = roots;
    draft.program.header =
        elements.text_of(&elements[0], "license").unwrap_or_default().lines().map(Into::into).collect();
    draft
}

struct Reader<'a> {
    base: Base<'a>,
    /// The local name of each aliased path.
    aliases: FxHashMap<String, Symbol>,
}

impl<'a> Reader<'a> {
    /// A method takes the sibling before it as its receiver.
    fn siblings(&mut self, elements: Vec<&'a Element>, parent: Position) -> Vec<DraftId> {
        let mut objects = Vec::new();
        for element in elements {
            let receiver = if element.has("method") { objects.pop() } else { None };
            objects.push(deeper(|| self.object(element, receiver, parent)));
        }
        objects
    }

    fn object(&mut self, element: &'a Element, receiver: Option<DraftId>, parent: Position) -> DraftId {
        let origin = Listing::origin(element, parent);
        let children = self.siblings(self.base.elements.objects(element), origin);
        // The parser wraps a formation that is written inside a line in an element with no base.
        let wraps = !element.has("base") && !element.has("abstract") && !children.is_empty();
        let id = if wraps { children[0] } else { self.head(element, origin) };
        if let Some(receiver) = receiver {
            if self.base.draft[receiver].binding.is_none() && self.base.draft[receiver].flags.contains(Flags::VARARG) {
                self.base.draft[receiver].flags = self.base.draft[receiver].flags.without(Flags::VARARG);
                self.base.draft.flag(id, Flags::VARARG);
            }
            self.base.operand(id, receiver);
        }
        for &child in &children[usize::from(wraps)..] {
            if self.base.draft[id].kind == Kind::Formation {
                self.base.draft[id].children.push(child);
            } else {
                self.base.operand(id, child);
            }
        }
        if let Some(name) = element.get("name") {
            self.base.bind(id, Some(Symbol::new(name)));
        }
        for (_, flag) in MARKS.into_iter().filter(|(mark, _)| element.has(mark)) {
            self.base.draft.flag(id, flag);
        }
        self.base.draft[id].details.label = element.get("as").map(Symbol::new);
        if let Some(atom) = element.get("atom") {
            self.base.draft.flag(id, Flags::ATOM);
            self.base.draft[id].details.atom_type = Some(Symbol::new(atom));
        }
        id
    }

    fn head(&mut self, element: &Element, origin: Position) -> DraftId {
        let kind = match (element.get("base"), element.get("data")) {
            (_, Some("array" | "tuple")) => Kind::Name(Symbol::new("*")),
            (_, Some(kind)) => match data(kind, &element.text) {
                Some((kind, value)) => Kind::Data(kind, Symbol::new(&value)),
                None => return self.base.malformed(origin, &format!("an object's text is not data of type `{kind}`")),
            },
            (None, _) if element.has("abstract") => Kind::Formation,
            (None | Some("∅"), _) if element.has("name") => Kind::Void,
            (None | Some(""), _) => return self.base.malformed(origin, "an object has neither a base nor a name"),
            (Some(base), _) => match base.strip_prefix('.') {
                Some(name) => Kind::Dot(Symbol::new(name)),
                None => return self.path(base, origin),
            },
        };
        let id = self.base.add(kind, origin);
        if matches!(kind, Kind::Dot(_)) && !element.has("method") {
            self.base.draft.flag(id, Flags::REVERSED);
        }
        id
    }

    fn path(&mut self, base: &str, origin: Position) -> DraftId {
        let local = base.strip_prefix("org.eolang.").unwrap_or(base);
        match self.aliases.get(base) {
            Some(&alias) if base.contains('.') => self.base.add(Kind::Name(alias), origin),
            _ if local.contains('.') => self.base.chain(Symbol::new("Q"), base.split('.').map(Symbol::new), origin),
            _ => self.base.add(Kind::Name(Symbol::new(local)), origin),
        }
    }
}

fn data(kind: &str, text: &str) -> Option<(DataKind, String)> {
    let trimmed = text.trim();
    Some(match kind {
        "string" | "char" | "regex" => (DataKind::String, unescape(text, Dialect::Classic).ok()?.into_owned()),
        "bool" => (DataKind::Bool, trimmed.parse::<bool>().ok()?.to_string().to_uppercase()),
        "float" => (DataKind::Float, float_text(trimmed.parse().ok().filter(|value: &f64| value.is_finite())?)),
        "bytes" => (DataKind::Bytes, bytes_text(&bytes_value(text)?)),
        "int" => {
            let digits = trimmed.strip_prefix('-').unwrap_or(trimmed);
            let is_number = !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit());
            (DataKind::Int, is_number.then(|| trimmed.to_owned())?)
        }
        _ => return None,
    })
}
