//! Reads the canonical `<object>` form, and undoes what made it canonical: paths become names again, bytes
//! become literals, and nested pairs become tuples.

use rustc_hash::{FxHashMap, FxHashSet};

use super::elements::{Element, Elements};
use super::listing::Listing;
use super::read::Base;
use crate::draft::{Draft, DraftId};
use crate::guard::deeper;
use crate::literal::{bytes_text, bytes_value, modern_number};
use crate::modern::{is_anonymous, with_handle};
use crate::scopes::Scopes;
use crate::{DataKind, Flags, Kind, Position, Symbol};

/// A path to an alias with more steps than this is left as a path.
const MAX_ALIAS_STEPS: usize = 16;

pub(super) fn objects(base: Base) -> Draft {
    let elements = base.elements;
    let program = &base.draft.program;
    let mut reader = Reader {
        elements,
        scopes: Scopes::default(),
        handles: elements.all().filter_map(|element| handle(elements, element)).collect(),
        aliases: program.aliases().map(|(local, path)| (format!("Φ.{path}"), Symbol::new(local))).collect(),
        aliased: program.aliases().map(|(local, _)| Symbol::new(local)).collect(),
        package: program.package().map(str::to_owned),
        base,
    };
    let roots = reader.attributes(&elements.objects(&elements[0]), Position::default());
    let mut draft = reader.base.draft;
    draft.roots = roots;
    draft.program.modern = true;
    draft.program.header =
        elements.listed("comments", "comment").take(1).flat_map(|c| c.text.lines()).map(Into::into).collect();
    draft
}

/// The generated name of an object, and the handle that its source gave it.
fn handle<'a>(elements: &'a Elements, element: &'a Element) -> Option<(&'a str, &'a str)> {
    let name = element.get("name").filter(|&name| is_anonymous(Symbol::new(name)))?;
    Some((name, constant(elements, element).unwrap_or(element).get("local")?))
}

/// The base of an element under the root of the standard objects, which was `org.eolang` before it was `Φ` itself.
fn standard(element: &Element) -> Option<&str> {
    let path = element.get("base")?.strip_prefix("Φ.")?;
    Some(path.strip_prefix("org.eolang.").unwrap_or(path))
}

/// The `x` of `(dataized x).as-bytes > name`, which is how `x > name!` is written.
fn constant<'a>(elements: &'a Elements, element: &'a Element) -> Option<&'a Element> {
    if element.get("base") != Some(".as-bytes") || !element.has("name") {
        return None;
    }
    let [wrapper] = elements.objects(element)[..] else { return None };
    let [value] = elements.objects(wrapper)[..] else { return None };
    // The wrapper has a line only if the source spells it out.
    (standard(wrapper) == Some("dataized") && !wrapper.has("line")).then_some(value)
}

struct Reader<'a> {
    base: Base<'a>,
    elements: &'a Elements,
    scopes: Scopes,
    handles: FxHashMap<&'a str, &'a str>,
    /// The local name of each aliased path, and all those names.
    aliases: FxHashMap<String, Symbol>,
    aliased: FxHashSet<Symbol>,
    package: Option<String>,
}

impl<'a> Reader<'a> {
    fn symbol(&self, name: &str) -> Symbol {
        match name {
            "φ" => Symbol::new("@"),
            "ρ" => Symbol::new("^"),
            "ξ" => Symbol::new("$"),
            _ => with_handle(name, self.handles.get(name).copied()),
        }
    }

    fn attributes(&mut self, elements: &[&'a Element], parent: Position) -> Vec<DraftId> {
        let names: Vec<_> =
            elements.iter().filter_map(|element| element.get("name")).map(|name| self.symbol(name)).collect();
        self.scopes.enter(names.into_iter().map(|name| (name, name)));
        let objects = elements.iter().filter(|element| element.get("name") != Some("λ"));
        let attributes = objects.map(|element| self.object(element, parent)).collect();
        self.scopes.leave();
        attributes
    }

    fn object(&mut self, element: &'a Element, parent: Position) -> DraftId {
        let constant = constant(self.elements, element);
        let value = constant.unwrap_or(element);
        let id = deeper(|| self.value(value, Listing::origin(value, Listing::origin(element, parent))));
        let marks = [
            (constant.is_some(), Flags::CONST),
            (value.has("fragile"), Flags::FRAGILE),
            (value.has("pipe"), Flags::PIPE),
            (value.has("line") && !value.has("pos"), Flags::IMPLIED),
        ];
        for (_, flag) in marks.into_iter().filter(|&(present, _)| present) {
            self.base.draft.flag(id, flag);
        }
        self.base.bind(id, element.get("name").map(|name| self.symbol(name)));
        id
    }

    fn value(&mut self, element: &'a Element, origin: Position) -> DraftId {
        let children = self.elements.objects(element);
        let Some(base) = element.get("base") else { return self.formation(element, &children, origin) };
        let (id, consumed) = if base == "∅" {
            return self.void(element, origin);
        } else if let Some(data) = self.literal(element, &children) {
            (self.base.add(data, origin), 1)
        } else if let Some(items) = self.tuple(element) {
            let id = self.base.add(Kind::Name(Symbol::new("*")), origin);
            for item in items {
                let item = self.object(item, origin);
                self.base.operand(id, item);
            }
            return id;
        } else if let Some(name) = base.strip_prefix('.') {
            let id = self.base.add(Kind::Dot(self.symbol(name)), origin);
            if let Some(receiver) = children.first() {
                let receiver = self.object(receiver, origin);
                self.base.operand(id, receiver);
            }
            (id, 1)
        } else {
            (self.path(base, origin), 0)
        };
        // The bytes of a literal take the first slot, and a receiver takes none.
        let first_slot = if base.starts_with('.') { 0 } else { consumed };
        self.arguments(id, children.get(consumed..).unwrap_or_default(), first_slot, origin);
        id
    }

    fn arguments(&mut self, id: DraftId, arguments: &[&'a Element], first_slot: usize, origin: Position) {
        let label = |element: &'a Element| element.get("as").map(|label| label.trim_start_matches('α'));
        let in_order =
            |(slot, element): (usize, &&'a Element)| label(element).is_none_or(|own| own.parse() == Ok(slot));
        let positional = (first_slot..).zip(arguments).all(in_order);
        for &element in arguments {
            let argument = self.object(element, origin);
            self.base.draft[argument].details.label =
                label(element).filter(|_| !positional).map(|own| self.symbol(own));
            self.base.operand(id, argument);
        }
    }

    fn formation(&mut self, element: &Element, children: &[&'a Element], origin: Position) -> DraftId {
        if !element.text.trim().is_empty() {
            return self.base.malformed(origin, "data stands outside `bytes`, or is not hexadecimal");
        }
        let id = self.base.add(Kind::Formation, origin);
        self.base.draft[id].children = self.attributes(children, origin);
        if let Some(lambda) = children.iter().find(|child| child.get("name") == Some("λ")) {
            self.base.draft.flag(id, Flags::ATOM);
            self.base.draft[id].details.atom_type = lambda.get("atom").map(|path| Symbol::new(&path.replace('Φ', "Q")));
        }
        id
    }

    fn void(&mut self, element: &Element, origin: Position) -> DraftId {
        if !element.has("name") {
            return self.base.malformed(origin, "a void has no name");
        }
        let id = self.base.add(Kind::Void, origin);
        let annotation =
            element.get("type").map(str::to_owned).or(element.get("args").map(|list| format!("{{{list}}}")));
        self.base.draft[id].details.atom_type = annotation.map(|text| Symbol::new(&text.replace('Φ', "Q")));
        id
    }

    /// The data in `<o base="Φ.bytes">`.
    fn bytes(&self, element: &Element) -> Option<Vec<u8>> {
        let holder = self.elements.children(element, "o").next().filter(|holder| !holder.has("base"))?;
        (standard(element) == Some("bytes") && !holder.text.trim().is_empty()).then(|| bytes_value(&holder.text))?
    }

    fn literal(&self, element: &Element, children: &[&Element]) -> Option<Kind> {
        let carried = || {
            children
                .first()
                .filter(|&&child| self.elements.objects(child).len() == 1)
                .and_then(|child| self.bytes(child))
        };
        match standard(element)? {
            "bytes" => Some(Kind::Data(DataKind::Bytes, Symbol::new(&bytes_text(&self.bytes(element)?)))),
            "string" => Some(Kind::Data(DataKind::String, Symbol::new(&String::from_utf8(carried()?).ok()?))),
            "number" => {
                Some(f64::from_be_bytes(carried()?.try_into().ok()?)).filter(|n| n.is_finite()).map(modern_number)
            }
            _ => None,
        }
    }

    /// The elements of a tuple that was written with `*`. Its inner pairs have no `pos`.
    fn tuple(&self, outermost: &'a Element) -> Option<Vec<&'a Element>> {
        let mut items = Vec::new();
        let mut element = outermost;
        loop {
            match (standard(element)?, &self.elements.objects(element)[..]) {
                ("tuple.empty", []) => break,
                ("tuple", &[others, last, length]) if !length.has("pos") && standard(length) == Some("number") => {
                    items.push(last);
                    element = others;
                }
                _ => return None,
            }
        }
        items.reverse();
        Some(items)
    }

    /// The shortest source that means the path.
    fn path(&mut self, base: &str, origin: Position) -> DraftId {
        let steps: Vec<&str> = base.split('.').collect();
        let (start, taken) = match steps[0] {
            "⊥" => (Symbol::new("T"), 1),
            "ξ" | "$" => self.local(&steps),
            "Φ" | "Q" => self.global(&steps),
            name => (self.symbol(name), 1),
        };
        let rest: Vec<Symbol> = steps[taken..].iter().map(|step| self.symbol(step)).collect();
        self.base.chain(start, rest.into_iter(), origin)
    }

    /// The name that starts a path from `ξ`, and how many steps it stands for.
    fn local(&self, steps: &[&str]) -> (Symbol, usize) {
        let outward = steps[1..].iter().take_while(|&&step| step == "ρ").count();
        let level = self.scopes.innermost().checked_sub(outward).filter(|&level| level > 0);
        match steps.get(outward + 1).map(|name| self.symbol(name)) {
            Some(name) if level.is_some() && self.scopes.find(name).map(|(found, _)| found) == level => {
                (name, outward + 2)
            }
            _ if outward > 0 => (Symbol::new("^"), 2),
            _ => (Symbol::new("$"), 1),
        }
    }

    /// The same for a path from `Φ`.
    fn global(&self, steps: &[&str]) -> (Symbol, usize) {
        let past = |prefix: &str| {
            prefix.split('.').try_fold(1, |taken, step| (*steps.get(taken)? == step).then_some(taken + 1))
        };
        let name_at = |place: usize| steps.get(place).map(|name| self.symbol(name));
        let in_package = self.package.as_deref().map_or(Some(1), past);
        if let Some((name, taken)) = in_package.and_then(|taken| name_at(taken).zip(Some(taken + 1)))
            && self.scopes.find(name).is_some_and(|(level, _)| level == 0)
        {
            return (name, taken);
        }
        if let Some(taken) = past("tuple.empty") {
            return (Symbol::new("*"), taken);
        }
        let alias = |taken: usize| Some((*self.aliases.get(&steps[..taken].join("."))?, taken));
        let mut aliases = (2..=steps.len().min(MAX_ALIAS_STEPS)).rev().filter_map(alias);
        if let Some(visible) = aliases.find(|&(local, _)| self.scopes.find(local).is_none()) {
            return visible;
        }
        let is_free = |name: &Symbol| self.scopes.find(*name).is_none() && !self.aliased.contains(name);
        // The name of the file's package is no object, so a sibling is reached from the root.
        let is_sibling = self.package.is_some() && in_package.is_some_and(|taken| taken < steps.len());
        match (past("org.eolang"), name_at(1).filter(|name| is_free(name) && !is_sibling)) {
            (Some(taken), _) => (Symbol::new("QQ"), taken),
            (None, Some(name)) => (name, 2),
            (None, None) => (Symbol::new("Q"), 1),
        }
    }
}
