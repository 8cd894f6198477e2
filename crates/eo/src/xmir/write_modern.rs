//! Writes the canonical `<object>` form of release 0.62.1.
//!
//! Every name is a path from `ξ` (this formation) or `Φ` (the root), literals are bytes, tuples are nested
//! pairs, and every object has a locator.

use rustc_hash::FxHashMap;

use super::Packages;
use super::markup::{Markup, Tag, severity};
use crate::draft::{Fault, Reading};
use crate::guard::deeper;
use crate::literal::bytes_text;
use crate::modern::split_handle;
use crate::scopes::Scopes;
use crate::{DataKind, Flags, Kind, Meta, NodeId, Position, Program, Severity, Symbol};

/// Locators grow with depth, so longer ones are left out, as the schema allows.
const MAX_LOCATOR: usize = 4096;

pub(super) fn document(listing: &str, Reading { program, faults }: &Reading, packages: &Packages) -> String {
    let home = program.package().map_or_else(|| "Φ".to_owned(), |package| format!("Φ.{package}"));
    let mut writer = Writer {
        program,
        out: Markup::new(),
        scopes: Scopes::default(),
        aliases: program.aliases().collect(),
        paths: paths(program),
        packages,
        locator: home.clone(),
        home,
    };
    writer.out.open(Tag::new("object").with("author", "polystat").stamped("0.62.1"));
    if !listing.is_empty() {
        writer.out.leaf(Tag::new("listing"), listing);
    }
    writer.comment(listing);
    writer.out.metas(program.metas.iter().map(|meta| (meta.span.start.line, meta.head.as_str(), tail(meta))));
    writer.attributes(program.roots(), None);
    writer.errors(faults);
    writer.out.close();
    writer.out.finish()
}

/// Which nodes are only names and dots, which XMIR rolls into one base. Children come before their parents.
fn paths(program: &Program) -> Vec<bool> {
    let mut paths: Vec<bool> = Vec::with_capacity(program.node_count());
    for id in (0..program.node_count() as u32).map(NodeId) {
        paths.push(match (program[id].kind, program.children(id)) {
            (Kind::Name(name), []) => name != "T",
            (Kind::Dot(_), [receiver]) => paths[receiver.index()],
            _ => false,
        });
    }
    paths
}

fn rooted(path: &str) -> String {
    if path == "Q" || path.starts_with("Q.") { path.replacen('Q', "Φ", 1) } else { path.to_owned() }
}

fn tail(meta: &Meta) -> String {
    let mut parts: Vec<String> = meta.tail.split_whitespace().map(rooted).collect();
    let qualified = meta.head == "alias" || (meta.head == "also" && parts.len() == 1);
    if let (true, [path]) = (meta.head == "alias", &*parts) {
        parts.insert(0, path.rsplit('.').next().unwrap_or(path).to_owned());
    }
    if let Some(path) = parts.last_mut().filter(|path| qualified && !path.starts_with("Φ.")) {
        path.insert_str(0, "Φ.");
    }
    parts.join(" ")
}

fn greek(name: Symbol) -> &'static str {
    match split_handle(name).0 {
        "@" => "φ",
        "^" => "ρ",
        "$" => "ξ",
        other => other,
    }
}

/// Where an element stands in its parent.
struct Slot {
    /// Its part of the locator, unless it has a name.
    step: String,
    label: Option<String>,
}

impl Slot {
    fn receiver() -> Self {
        Self { step: "ρ".to_owned(), label: None }
    }
}

/// Numbers the arguments of one application.
#[derive(Default)]
struct Slots {
    all: usize,
    unlabelled: usize,
}

impl Slots {
    fn next(&mut self, label: Option<Symbol>) -> Slot {
        let step = format!("α{}", self.all);
        let label = match label.map(Symbol::as_str) {
            Some(number) if number.starts_with(|c: char| c.is_ascii_digit()) => format!("α{number}"),
            Some(name) => name.to_owned(),
            None => format!("α{}", self.unlabelled),
        };
        self.all += 1;
        Slot { step, label: Some(label) }
    }

    fn positional(&mut self) -> Slot {
        let slot = self.next(None);
        self.unlabelled += 1;
        slot
    }
}

struct Writer<'a> {
    program: &'a Program,
    out: Markup,
    scopes: Scopes,
    aliases: FxHashMap<&'a str, &'a str>,
    paths: Vec<bool>,
    packages: &'a Packages,
    /// The path of the file's package.
    home: String,
    locator: String,
}

impl Writer<'_> {
    fn comment(&mut self, listing: &str) {
        let text = self.program.header.join("\n");
        if text.is_empty() {
            return;
        }
        // A comment has the line of what follows it.
        let is_code = |line: &str| !line.trim().is_empty() && !line.starts_with('#');
        let line = listing.lines().position(is_code).map_or(listing.trim_end().lines().count(), |index| index + 1);
        self.out.open(Tag::new("comments"));
        self.out.leaf(Tag::new("comment").line(line as u32), &text);
        self.out.close();
    }

    fn errors(&mut self, faults: &[Fault]) {
        if faults.is_empty() {
            return;
        }
        self.out.open(Tag::new("errors"));
        for Fault { problem, check } in faults {
            let Position { line, column } = problem.span.start;
            let tag = Tag::new("error").maybe("check", *check).with("severity", severity(problem.severity));
            if check.is_none() && problem.severity == Severity::Error {
                self.out.leaf(tag.at(problem.span.start), &format!("[{line}:{column}] {}", problem.message));
            } else {
                self.out.leaf(tag.line(line), &problem.message);
            }
        }
        self.out.close();
    }

    fn element(&mut self, tag: Tag, slot: Slot, content: impl FnOnce(&mut Self)) {
        let outer = self.locator.len();
        self.locator.extend([".", &slot.step]);
        let locator = Some(&*self.locator).filter(|locator| locator.len() <= MAX_LOCATOR);
        self.out.open(tag.maybe("as", slot.label.as_deref()).maybe("loc", locator));
        deeper(|| content(self));
        self.out.close();
        self.locator.truncate(outer);
    }

    /// The top-level objects, or the children of `formation`.
    fn attributes(&mut self, attributes: &[NodeId], formation: Option<NodeId>) {
        let program = self.program;
        self.scopes.enter(attributes.iter().filter_map(|&id| program[id].binding).map(|name| (name, name)));
        let voids = attributes.iter().take_while(|&&id| program[id].kind == Kind::Void).count();
        for place in 0..=attributes.len() {
            if let Some(atom) = formation.filter(|&id| place == voids && program[id].flags.contains(Flags::ATOM)) {
                let signature = program.details(atom).atom_type.filter(|&signature| signature != "?");
                let signature = signature.map(|signature| self.type_path(signature.as_str()));
                let tag = Tag::new("o").with("name", "λ").maybe("atom", signature.as_deref()).at(program.origin(atom));
                self.element(tag, Slot { step: "λ".to_owned(), label: None }, |_| {});
            }
            if let Some(&id) = attributes.get(place) {
                self.object(id, Slot { step: format!("α{place}"), label: None });
            }
        }
        self.scopes.leave();
    }

    fn arguments(&mut self, arguments: &[NodeId], slots: &mut Slots) {
        for &id in arguments {
            let slot = match self.program.details(id).label {
                None => slots.positional(),
                label => slots.next(label),
            };
            self.object(id, slot);
        }
    }

    fn object(&mut self, id: NodeId, mut slot: Slot) {
        let node = self.program[id];
        let name = node.binding.map(greek);
        slot.step = name.map_or(slot.step, str::to_owned);
        let tag = Tag::new("o").maybe("name", name);
        if !node.flags.contains(Flags::CONST) {
            return self.value(id, tag, slot);
        }
        // The toolchain places the wrapper of a constant this far to the right.
        let origin = self.program.origin(id);
        let tag = tag.with("base", ".as-bytes").at(Position { column: origin.column.saturating_add(8), ..origin });
        self.element(tag, slot, |writer| {
            writer.element(Tag::new("o").with("base", "Φ.dataized"), Slot::receiver(), |writer| {
                writer.value(id, Tag::new("o"), Slots::default().positional());
            });
        });
    }

    fn value(&mut self, id: NodeId, tag: Tag, slot: Slot) {
        let program = self.program;
        let node = program[id];
        let (head, operands) = match (node.kind, program.children(id)) {
            (Kind::Apply, [head, arguments @ ..]) => (*head, arguments),
            (Kind::Formation, _) => (id, &[][..]),
            (_, children) => (id, children),
        };
        let origin = program.origin(head);
        let tag = if node.flags.contains(Flags::IMPLIED) { tag.line(origin.line) } else { tag.at(origin) };
        let tag = tag
            .maybe("local", node.binding.and_then(|binding| split_handle(binding).1))
            .mark("fragile", node.flags.contains(Flags::FRAGILE))
            .mark("pipe", node.flags.contains(Flags::PIPE));
        match program[head].kind {
            Kind::Formation | Kind::Apply => self.element(tag, slot, |writer| {
                writer.attributes(&[program.children(head), operands].concat(), Some(head));
            }),
            Kind::Void => self.void(id, tag, slot),
            Kind::Name(name) if name == "*" => self.tuple(operands, tag, slot, origin.line),
            Kind::Name(name) => self.element(tag.with("base", &self.resolve(name)), slot, |writer| {
                writer.arguments(operands, &mut Slots::default());
            }),
            Kind::Dot(name) => {
                let rolled = self.paths[operands[0].index()];
                let base = if rolled { self.path(id) } else { format!(".{}", greek(name)) };
                self.element(tag.with("base", &base), slot, |writer| {
                    if !rolled {
                        writer.object(operands[0], Slot::receiver());
                    }
                    writer.arguments(&operands[1..], &mut Slots::default());
                });
            }
            Kind::Data(kind, text) => {
                self.literal((kind, text.as_str()), operands, tag, slot, &|| Tag::new("o").at(origin))
            }
        }
    }

    fn void(&mut self, id: NodeId, tag: Tag, slot: Slot) {
        let tag = match self.program.details(id).atom_type.map(Symbol::as_str) {
            Some(list) if list.starts_with('{') => {
                let types: Vec<_> = list.trim_matches(['{', '}']).split(' ').map(|path| self.type_path(path)).collect();
                tag.with("args", &types.join(" "))
            }
            Some(own) => {
                let path = own.trim_end_matches('?');
                tag.with("type", &(self.type_path(path) + &own[path.len()..]))
            }
            None => tag,
        };
        self.element(tag.with("base", "∅"), slot, |_| {});
    }

    /// A tuple is the tuple of all its elements but the last, then that one, then its length.
    fn tuple(&mut self, elements: &[NodeId], tag: Tag, slot: Slot, line: u32) {
        let Some((last, others)) = elements.split_last() else {
            return self.element(tag.with("base", "Φ.tuple.empty"), slot, |_| {});
        };
        let inner = || Tag::new("o").line(line);
        self.element(tag.with("base", "Φ.tuple"), slot, |writer| {
            let mut slots = Slots::default();
            writer.tuple(others, inner(), slots.positional(), line);
            writer.arguments(&[*last], &mut slots);
            writer.literal((DataKind::Int, &elements.len().to_string()), &[], inner(), slots.positional(), &inner);
        });
    }

    /// `inner` makes the tags of the elements inside.
    fn literal(&mut self, data: (DataKind, &str), arguments: &[NodeId], tag: Tag, slot: Slot, inner: &dyn Fn() -> Tag) {
        let (base, bytes) = match data {
            (DataKind::Bytes, _) => ("Φ.bytes", None),
            (DataKind::Bool, text) => ("Φ.bool", Some(vec![u8::from(text == "TRUE")])),
            (DataKind::String, text) => ("Φ.string", Some(text.as_bytes().to_vec())),
            (_, number) => ("Φ.number", Some(number.parse().unwrap_or(f64::NAN).to_be_bytes().to_vec())),
        };
        self.element(tag.with("base", base), slot, |writer| {
            let mut slots = Slots::default();
            match bytes {
                Some(bytes) => {
                    writer.literal((DataKind::Bytes, &bytes_text(&bytes)), &[], inner(), slots.positional(), inner)
                }
                None => writer.element(inner(), slots.positional(), |writer| writer.out.text(data.1)),
            }
            writer.arguments(arguments, &mut slots);
        });
    }

    /// The base of a dot whose receivers are all names and dots.
    fn path(&self, mut id: NodeId) -> String {
        let mut steps = Vec::new();
        while let Kind::Dot(name) = self.program[id].kind {
            steps.push(greek(name));
            id = self.program.children(id)[0];
        }
        let start = if let Kind::Name(name) = self.program[id].kind { self.resolve(name) } else { String::new() };
        steps.iter().rev().fold(start, |path, step| path + "." + step)
    }

    fn resolve(&self, name: Symbol) -> String {
        let special = match name.as_str() {
            "$" => "ξ",
            "^" => "ξ.ρ",
            "Q" => "Φ",
            "QQ" => "Φ.org.eolang",
            "T" => "⊥",
            "*" => "Φ.tuple.empty",
            _ => {
                return match self.scopes.find(name) {
                    Some((0, _)) => format!("{}.{}", self.home, greek(name)),
                    Some((level, _)) => format!("ξ{}.{}", ".ρ".repeat(self.scopes.innermost() - level), greek(name)),
                    None => self.global(greek(name)),
                };
            }
        };
        special.to_owned()
    }

    fn global(&self, name: &str) -> String {
        match (self.aliases.get(name), self.program.package()) {
            (Some(path), _) => format!("Φ.{path}"),
            (None, Some(package)) if self.packages.holds(package, name) => format!("{}.{name}", self.home),
            (None, _) => format!("Φ.{name}"),
        }
    }

    fn type_path(&self, path: &str) -> String {
        if path.contains('.') || matches!(path.as_bytes(), [b'A'..=b'F']) { rooted(path) } else { self.global(path) }
    }
}
