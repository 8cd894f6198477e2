//! One file's syntax, in a flat form that owns its data.

mod additions;
mod javadoc;
mod kinds;
mod lexer;
mod literal;
mod outline;
mod parse;
mod parser;
mod text;
mod token;

use std::ops::Range;

use polystat_eo::{Problem, Span, Symbol};

use crate::index::reads::{Name, name_of};
pub(crate) use additions::{Additions, annotation_arguments};
pub(crate) use kinds::{Modifiers, Operator, Tag};
pub use parse::parse;
pub use parser::NESTING_LIMIT;
use text::{Anchor, position};

/// How many links of a chain (`a + b + c`, `a.f().g()`, `else if`) may nest in EO. Longer chains are flattened.
pub(crate) const CHAIN: usize = 8;

/// One parsed file, in a few flat arrays.
#[derive(Clone, Debug, Default)]
pub struct Unit {
    pub(crate) path: String,
    pub(crate) problems: Vec<Problem>,
    /// The tree in preorder. It is empty if the file could not be parsed.
    records: Vec<Record>,
    annotations: Vec<Annotation>,
    anchors: Vec<Anchor>,
    /// The distinct names and literals.
    symbols: Vec<Symbol>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Record {
    /// The tag, the [`BROKEN`] bit, and above them the number of records in the subtree.
    head: u32,
    /// By the tag: a string's index, modifiers, an operator or a count.
    payload: u32,
    start: u32,
    end: u32,
}

const BROKEN: u32 = 0x80;

impl Record {
    fn tag(self) -> Tag {
        Tag::ALL[(self.head & (BROKEN - 1)) as usize]
    }

    fn size(self) -> u32 {
        self.head >> 8
    }
}

/// Annotations are kept beside the tree, so that a declaration's children are the same with and without them.
#[derive(Clone, Copy, Debug)]
struct Annotation {
    /// The offset at which its declaration starts.
    declaration: u32,
    /// The index of its name as written.
    name: u32,
    start: u32,
    end: u32,
}

impl Unit {
    fn add_string(&mut self, text: &str) -> u32 {
        self.symbols.push(Symbol::new(text));
        self.symbols.len() as u32 - 1
    }

    /// For each annotation the offset of its declaration, its name as written, and its own offsets.
    pub(crate) fn annotations(&self) -> impl Iterator<Item = (u32, Symbol, Range<u32>)> {
        self.annotations.iter().map(|it| (it.declaration, self.symbols()[it.name as usize], it.start..it.end))
    }

    pub(crate) fn root(&self) -> Option<Node<'_>> {
        (!self.records.is_empty()).then_some(Node { unit: self, index: 0 })
    }

    /// The hashes of its distinct names and literals, sorted.
    pub(crate) fn names(&self) -> Box<[Name]> {
        let mut names: Box<[Name]> = self.symbols.iter().map(|text| name_of(text.as_str())).collect();
        names.sort_unstable();
        names
    }

    pub(crate) fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }
}

/// A view of one node of a [`Unit`].
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    unit: &'a Unit,
    index: u32,
}

impl<'a> Node<'a> {
    fn record(self) -> &'a Record {
        &self.unit.records[self.index as usize]
    }

    pub fn tag(self) -> Tag {
        self.record().tag()
    }

    pub fn is(self, tag: Tag) -> bool {
        self.record().head & (BROKEN - 1) == tag as u32
    }

    /// Whether a syntax error, or nesting past the limit, lies in this subtree.
    pub fn is_broken(self) -> bool {
        self.record().head & BROKEN != 0
    }

    /// The node's number in preorder.
    pub fn index(self) -> u32 {
        self.index
    }

    /// The numbers of this node and its descendants.
    pub fn extent(self) -> Range<u32> {
        self.index..self.index + self.record().size()
    }

    pub fn descendants(self) -> impl Iterator<Item = Node<'a>> {
        self.extent().map(move |index| Node { unit: self.unit, index })
    }

    pub fn children(self) -> Children<'a> {
        Children { unit: self.unit, rest: self.index + 1..self.extent().end }
    }

    /// A child that the grammar guarantees in a subtree that is not broken.
    pub fn child(self, position: usize) -> Self {
        self.children().nth(position).expect("the grammar requires this child")
    }

    pub fn last(self) -> Self {
        self.children().last().expect("the grammar requires a child")
    }

    pub fn find(self, tag: Tag) -> Option<Self> {
        self.children().find(|child| child.is(tag))
    }

    pub fn all(self, tag: Tag) -> impl Iterator<Item = Node<'a>> {
        self.children().filter(move |child| child.is(tag))
    }

    /// The children of the child with that tag.
    pub fn under(self, tag: Tag) -> impl Iterator<Item = Node<'a>> {
        self.find(tag).into_iter().flat_map(Node::children)
    }

    /// The child that stands just before the one with that tag.
    pub fn before(self, tag: Tag) -> Option<Self> {
        self.children().zip(self.children().skip(1)).find(|(_, next)| next.is(tag)).map(|(child, _)| child)
    }

    /// The name of a method or constructor.
    pub fn declared_name(self) -> Self {
        self.before(Tag::Parameters).unwrap_or_else(|| self.child(0))
    }

    /// Whether a type is left to be inferred.
    pub fn is_var(self) -> bool {
        self.is(Tag::Name) && self.symbol() == "var"
    }

    /// The value of a declarator.
    pub fn initializer(self) -> Option<Self> {
        self.children().skip(1).find(|part| !part.is(Tag::Dimensions))
    }

    /// The pairs of brackets after a declared name.
    pub fn dimensions(self) -> u32 {
        self.find(Tag::Dimensions).map_or(0, Node::number)
    }

    /// The text of a name or number, or the value of a string.
    pub fn symbol(self) -> Symbol {
        self.unit.symbols()[self.record().payload as usize]
    }

    /// The value of a character, or the number of a node's dimensions.
    pub fn number(self) -> u32 {
        self.record().payload
    }

    pub fn modifiers(self) -> Modifiers {
        Modifiers::from_bits_truncate(self.record().payload)
    }

    pub fn operator(self) -> Operator {
        Operator::ALL[(self.record().payload & 0xff) as usize]
    }

    /// Whether the operator stands before its operand.
    pub fn is_prefix(self) -> bool {
        self.record().payload >> 8 == 0
    }

    /// Where it stands in the text that was parsed.
    pub fn offsets(self) -> Range<u32> {
        self.record().start..self.record().end
    }

    pub fn span(self) -> Span {
        let Record { start, end, .. } = *self.record();
        text::span(&self.unit.anchors, start, end)
    }

    /// The span, which begins at `pivot` instead if that is on a later line.
    pub fn span_from(self, pivot: Node<'_>) -> Span {
        self.span_from_offset(pivot.record().start)
    }

    /// The same, with the operator for the pivot.
    pub fn operator_span(self) -> Span {
        self.span_from_offset(self.record().start + (self.record().payload >> 8))
    }

    fn span_from_offset(self, offset: u32) -> Span {
        let span = self.span();
        if span.start.line == span.end.line {
            return span;
        }
        let pivot = position(&self.unit.anchors, offset);
        if pivot.line > span.start.line { Span { start: pivot, ..span } } else { span }
    }
}

#[derive(Clone)]
pub(crate) struct Children<'a> {
    unit: &'a Unit,
    rest: Range<u32>,
}

impl<'a> Iterator for Children<'a> {
    type Item = Node<'a>;

    fn next(&mut self) -> Option<Node<'a>> {
        if self.rest.is_empty() {
            return None;
        }
        let node = Node { unit: self.unit, index: self.rest.start };
        self.rest.start = node.extent().end;
        Some(node)
    }
}
