//! A translation's tree in a few bytes for each node, to keep until it is needed or to store.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::OnceLock;

use bytes::Bytes;
use rustc_hash::FxHashMap;

use crate::{DataKind, Flags, Kind, Meta, Node, NodeId, Position, Program, Span, Symbol};

const DATA_KINDS: [DataKind; 5] = [DataKind::Bool, DataKind::Int, DataKind::Float, DataKind::String, DataKind::Bytes];
/// The bits of a node's first byte. Those of its kind are the lowest.
const KIND: u8 = 0x0f;
const HAS_BINDING: u8 = 0x10;
const HAS_FLAGS: u8 = 0x20;
const HAS_SPAN: u8 = 0x40;
const HAS_CHILDREN: u8 = 0x80;

/// It keeps the ids of the nodes. The form may differ between builds.
#[derive(Clone, Debug, Default)]
pub struct Packed {
    tree: Bytes,
    /// The symbols that the tree refers to by number, if it was packed or has been unpacked in this process.
    symbols: OnceLock<Box<[Symbol]>>,
    /// The same as text, if it was stored.
    texts: Bytes,
}

impl Packed {
    /// `None` for a program that has what only parsed EO has: labels, comments, places in XMIR.
    pub fn of(program: &Program) -> Option<Self> {
        let Program { metas, roots, nodes, children, spans, origins, details, header, modern, listing } = program;
        if *modern || listing.is_some() || !(origins.is_empty() && details.is_empty() && header.is_empty()) {
            return None;
        }
        let mut out = Writer { bytes: Vec::with_capacity(nodes.len() * 8), ..Writer::default() };
        out.numbers.reserve(nodes.len().min(4096) / 4);
        [metas.len(), roots.len(), nodes.len(), children.len()].into_iter().for_each(|count| out.number(count as u32));
        for Meta { head, tail, span } in metas {
            out.symbol(*head);
            out.text(tail);
            out.span(*span);
        }
        roots.iter().for_each(|root| out.number(root.0));
        for ((node, &span), id) in nodes.iter().zip(spans).zip(0..) {
            out.node(node, span, program.children(NodeId(id)), id);
        }
        Some(Self {
            tree: out.bytes.as_slice().to_vec().into(),
            symbols: out.symbols.into_boxed_slice().into(),
            texts: Bytes::new(),
        })
    }

    pub fn unpack(&self) -> Program {
        let mut input = Reader { rest: &self.tree, symbols: self.symbols(), line: 0 };
        let [metas, roots, nodes, children] = [(); 4].map(|()| input.number() as usize);
        let meta = |_| Meta { head: input.symbol(), tail: input.text().to_owned(), span: input.span() };
        let mut program = Program { metas: (0..metas).map(meta).collect(), ..Program::default() };
        program.roots = (0..roots).map(|_| NodeId(input.number())).collect();
        program.nodes.reserve_exact(nodes);
        program.spans.reserve_exact(nodes);
        program.children.reserve_exact(children);
        (0..nodes).for_each(|_| input.node(&mut program));
        program
    }

    fn symbols(&self) -> &[Symbol] {
        self.symbols.get_or_init(|| {
            let mut input = Reader { rest: &self.texts, symbols: &[], line: 0 };
            std::iter::from_fn(|| (!input.rest.is_empty()).then(|| Symbol::new(input.text()))).collect()
        })
    }

    /// What [`Self::from_stored`] takes.
    pub fn to_stored(&self) -> [Bytes; 2] {
        if !self.texts.is_empty() {
            return [self.tree.clone(), self.texts.clone()];
        }
        let mut out = Writer::default();
        self.symbols().iter().for_each(|symbol| out.text(symbol.as_str()));
        [self.tree.clone(), out.bytes.into()]
    }

    /// The bytes are trusted: whoever stores them must check that they are whole.
    pub fn from_stored([tree, texts]: [Bytes; 2]) -> Self {
        Self { tree, symbols: OnceLock::new(), texts }
    }

    /// The same for equal trees, in every run of one build.
    pub fn digest(&self) -> u64 {
        let mut out = digester();
        self.tree.hash(&mut out);
        self.symbols().iter().for_each(|symbol| symbol.as_str().hash(&mut out));
        out.finish()
    }
}

/// For digests that are the same in every run of one build.
pub type Digester = foldhash::quality::FoldHasher<'static>;

pub fn digester() -> Digester {
    foldhash::quality::FixedState::default().build_hasher()
}

/// The same in every run of one build, as long as `value` has no [`Symbol`] in it.
pub fn digest(value: impl Hash) -> u64 {
    let mut out = digester();
    value.hash(&mut out);
    out.finish()
}

impl Program {
    /// Differs if the objects, their places or the metas do, and is the same in every run of one build.
    pub fn digest(&self) -> u64 {
        let mut out = digester();
        self.metas.iter().for_each(|meta| (meta.head.as_str(), &meta.tail, meta.span).hash(&mut out));
        (&self.roots, &self.children, &self.spans, self.modern).hash(&mut out);
        for (node, id) in self.nodes.iter().zip(0..) {
            let (code, name) = code_of(node.kind);
            (code, name.map(Symbol::as_str), node.binding.map(Symbol::as_str)).hash(&mut out);
            (node.flags, node.first_child, node.child_count).hash(&mut out);
            if let Some(details) = self.details.get(&NodeId(id)) {
                [details.label, details.atom_type].map(|name| name.map(Symbol::as_str)).hash(&mut out);
            }
        }
        out.finish()
    }
}

fn code_of(kind: Kind) -> (u8, Option<Symbol>) {
    match kind {
        Kind::Formation => (0, None),
        Kind::Void => (1, None),
        Kind::Apply => (2, None),
        Kind::Name(name) => (3, Some(name)),
        Kind::Dot(name) => (4, Some(name)),
        Kind::Data(kind, text) => (5 + kind as u8, Some(text)),
    }
}

#[derive(Default)]
struct Writer {
    bytes: Vec<u8>,
    symbols: Vec<Symbol>,
    numbers: FxHashMap<Symbol, u32>,
    /// That of the last span.
    line: u32,
}

impl Writer {
    #[inline]
    fn number(&mut self, mut number: u32) {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }

    /// Small in either direction.
    #[inline]
    fn step(&mut self, from: u32, to: u32) {
        let step = to.wrapping_sub(from) as i32;
        self.number(((step << 1) ^ (step >> 31)) as u32);
    }

    fn text(&mut self, text: &str) {
        self.number(text.len() as u32);
        self.bytes.extend_from_slice(text.as_bytes());
    }

    #[inline]
    fn symbol(&mut self, symbol: Symbol) {
        let number = *self.numbers.entry(symbol).or_insert_with(|| {
            self.symbols.push(symbol);
            self.symbols.len() as u32 - 1
        });
        self.number(number);
    }

    #[inline]
    fn span(&mut self, Span { start, end }: Span) {
        let earlier = std::mem::replace(&mut self.line, start.line);
        self.step(earlier, start.line);
        self.number(start.column);
        self.step(start.line, end.line);
        self.number(end.column);
    }

    fn node(&mut self, node: &Node, span: Span, children: &[NodeId], id: u32) {
        let (code, name) = code_of(node.kind);
        let bit = |bit, is_set| if is_set { bit } else { 0 };
        let (has_flags, has_span) = (node.flags != Flags::default(), span != Span::NONE);
        let bits = bit(HAS_BINDING, node.binding.is_some()) | bit(HAS_FLAGS, has_flags) | bit(HAS_SPAN, has_span);
        self.bytes.push(code | bits | bit(HAS_CHILDREN, !children.is_empty()));
        name.into_iter().chain(node.binding).for_each(|symbol| self.symbol(symbol));
        if has_flags {
            self.bytes.push(node.flags.0);
        }
        if has_span {
            self.span(span);
        }
        if !children.is_empty() {
            self.number(children.len() as u32);
            children.iter().for_each(|child| self.step(id, child.0));
        }
    }
}

struct Reader<'a> {
    rest: &'a [u8],
    symbols: &'a [Symbol],
    line: u32,
}

impl<'a> Reader<'a> {
    #[inline]
    fn byte(&mut self) -> u8 {
        *self.rest.split_off_first().expect("a packed tree is whole")
    }

    #[inline]
    fn number(&mut self) -> u32 {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = self.byte();
            number |= u32::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return number;
            }
            shift += 7;
        }
    }

    #[inline]
    fn step(&mut self, from: u32) -> u32 {
        let number = self.number();
        from.wrapping_add((number >> 1) ^ (number & 1).wrapping_neg())
    }

    fn text(&mut self) -> &'a str {
        let length = self.number() as usize;
        self.rest.split_off(..length).and_then(|text| str::from_utf8(text).ok()).expect("a packed text is whole")
    }

    #[inline]
    fn symbol(&mut self) -> Symbol {
        self.symbols[self.number() as usize]
    }

    #[inline]
    fn span(&mut self) -> Span {
        self.line = self.step(self.line);
        let start = Position { line: self.line, column: self.number() };
        Span { start, end: Position { line: self.step(start.line), column: self.number() } }
    }

    fn node(&mut self, program: &mut Program) {
        let (head, id) = (self.byte(), program.nodes.len() as u32);
        let kind = match head & KIND {
            0 => Kind::Formation,
            1 => Kind::Void,
            2 => Kind::Apply,
            3 => Kind::Name(self.symbol()),
            4 => Kind::Dot(self.symbol()),
            code => Kind::Data(DATA_KINDS[usize::from(code - 5)], self.symbol()),
        };
        let binding = (head & HAS_BINDING != 0).then(|| self.symbol());
        let flags = Flags(if head & HAS_FLAGS != 0 { self.byte() } else { 0 });
        program.spans.push(if head & HAS_SPAN != 0 { self.span() } else { Span::NONE });
        let child_count = if head & HAS_CHILDREN != 0 { self.number() } else { 0 };
        program.nodes.push(Node { kind, binding, flags, first_child: program.children.len() as u32, child_count });
        program.children.extend((0..child_count).map(|_| NodeId(self.step(id))));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Builder, print};

    fn program(text: &str, line: u32) -> Program {
        let mut out = Builder::default();
        out.meta("package", "é.b", Span::NONE);
        let void = out.void("x", Span::new(line, 200, line, 201));
        let void = out.flag(void, Flags::VARARG);
        let arguments = [out.string(text, Span::new(70_000, 0, 70_002, 3)), out.int(-4, Span::new(2, 1, 2, 3))];
        let receiver = out.name("x", &[], Span::NONE);
        let call = out.dot(receiver, "plus", &arguments, Span::new(1, 0, 1, 9));
        let call = out.bind(call, "@");
        let root = out.formation(&[void, call], Span::NONE);
        let root = out.bind(root, "f");
        out.finish(vec![root])
    }

    #[test]
    fn a_stored_tree_comes_back_with_its_places_and_its_digest() {
        let tree = program("a\n", 5);
        let packed = Packed::of(&tree).unwrap();
        let stored = Packed::from_stored(packed.to_stored());
        assert_eq!(stored.digest(), packed.digest());
        let back = stored.unpack();
        assert_eq!((print(&back), &back.spans, back.digest()), (print(&tree), &tree.spans, tree.digest()));
    }

    #[test]
    fn another_text_or_another_place_gives_another_digest() {
        let digests = [program("a", 5), program("b", 5), program("a", 6)]
            .map(|tree| (tree.digest(), Packed::of(&tree).unwrap().digest()));
        for (a, b) in [(0, 1), (0, 2)] {
            assert!(digests[a].0 != digests[b].0 && digests[a].1 != digests[b].1);
        }
    }
}
