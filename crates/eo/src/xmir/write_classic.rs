//! Writes the `<program>` form, as the parser of release 0.23.19 does before any of its transformations.

use std::borrow::Cow;

use super::listing::Listing;
use super::markup::{Markup, Tag, severity};
use crate::draft::Reading;
use crate::guard::deeper;
use crate::literal::escape;
use crate::{DataKind, Flags, Kind, NodeId, Program, Symbol};

pub(super) fn document(name: &str, listing: &str, Reading { program, faults }: &Reading) -> String {
    let mut out = Markup::new();
    out.open(Tag::new("program").with("name", name).stamped("0.23.19"));
    out.leaf(Tag::new("listing"), listing);
    out.open(Tag::new("errors"));
    for problem in faults.iter().map(|fault| &fault.problem) {
        let tag = Tag::new("error").line(problem.span.start.line).with("severity", severity(problem.severity));
        out.leaf(tag, &problem.message);
    }
    out.close();
    out.leaf(Tag::new("sheets"), "");
    if !program.header.is_empty() {
        out.leaf(Tag::new("license"), &program.header.join("\n"));
    }
    out.metas(program.metas.iter().map(|meta| (meta.span.start.line, meta.head.as_str(), meta.tail.clone())));
    out.open(Tag::new("objects"));
    let writer = Writer { program, listing: Listing::new(listing) };
    program.roots().iter().for_each(|&root| writer.object(root, false, &mut out));
    out.close();
    out.close();
    out.finish()
}

struct Writer<'a> {
    program: &'a Program,
    listing: Listing<'a>,
}

impl Writer<'_> {
    /// `a.b` is two siblings, the second marked as a method. `spread` passes the `...` of such a chain to its first.
    fn object(&self, id: NodeId, spread: bool, out: &mut Markup) {
        let program = self.program;
        let node = program[id];
        let mut spread = spread || (node.flags.contains(Flags::VARARG) && node.binding.is_none());
        let (mut head, mut operands) = (id, program.children(id));
        let is_method = matches!(node.kind, Kind::Dot(_)) && !node.flags.contains(Flags::REVERSED);
        if is_method {
            deeper(|| self.object(operands[0], std::mem::take(&mut spread), out));
            operands = &operands[1..];
        } else if node.kind == Kind::Apply {
            (head, operands) = (operands[0], &operands[1..]);
        }
        let tag = Tag::new("o");
        let (tag, text) = match program[head].kind {
            Kind::Formation => (tag.mark("abstract", true), None),
            Kind::Void | Kind::Apply => (tag, None),
            Kind::Name(name) if name == "*" => (tag.with("base", "array").with("data", "array"), None),
            Kind::Name(name) => (tag.with("base", name.as_str()), None),
            Kind::Dot(name) => (tag.with("base", &format!(".{name}")).mark("method", is_method), None),
            Kind::Data(kind, value) => {
                let (base, text) = data(kind, value, program.details(head).spelling);
                (tag.with("base", base).with("data", base), Some(text))
            }
        };
        let mut origin = program.origin(head);
        if node.kind == Kind::Formation && origin.column > 0 {
            // To the toolchain, a nested formation starts at the comment above it.
            origin = self.listing.comment_above(origin);
        }
        let details = program.details(id);
        out.open(
            tag.maybe("name", node.binding.map(Symbol::as_str))
                .maybe("as", details.label.map(Symbol::as_str))
                .maybe("atom", details.atom_type.map(Symbol::as_str))
                .mark("const", node.flags.contains(Flags::CONST))
                .mark("copy", node.flags.contains(Flags::COPY))
                .mark("vararg", node.flags.contains(Flags::VARARG) && node.binding.is_some())
                .mark("unvar", spread)
                .at(origin),
        );
        if let Some(text) = text {
            out.text(&text);
        }
        let attributes = if head == id { &[] } else { program.children(head) };
        attributes.iter().chain(operands).for_each(|&child| deeper(|| self.object(child, false, out)));
        out.close();
    }
}

/// The type of a literal, and its text. A string keeps its escapes.
fn data(kind: DataKind, value: Symbol, spelling: Option<Symbol>) -> (&'static str, Cow<'static, str>) {
    let text = value.as_str();
    match kind {
        DataKind::Bool => ("bool", text.to_lowercase().into()),
        DataKind::Int => ("int", text.into()),
        DataKind::Float => ("float", text.parse().map_or(text.into(), |value| java_double(value).into())),
        DataKind::Bytes => ("bytes", text.replace('-', " ").trim().to_owned().into()),
        DataKind::String => {
            ("string", spelling.map_or_else(|| escape(text), |spelling| spelling.as_str().replace('\n', "\\n")).into())
        }
    }
}

/// A double as Java writes it, with an exponent from 10⁷ up and below 10⁻³.
fn java_double(value: f64) -> String {
    if value == 0.0 || (1e-3..1e7).contains(&value.abs()) {
        return format!("{value:?}");
    }
    let shortest = format!("{value:E}");
    if shortest.contains('.') { shortest } else { format!("{value:.1E}") }
}
