//! A compact syntax tree, which outlives the parser's own.

mod docstring;
mod errors;
mod expressions;
mod lines;
mod links;
mod reader;
mod statements;

use std::ops::Range;

use lines::Lines;
use polystat_eo::{Position, Span, Symbol};
pub use reader::{MAX_NESTING, read};
pub use ruff_python_ast::{CmpOp, Operator, UnaryOp};
use ruff_text_size::{TextRange, TextSize};

/// Little code is denser than this.
const BYTES_FOR_A_NODE: usize = 8;

/// A node. It is greater than all that it contains and all statements before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Id(u32);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Literal {
    None,
    Bool(bool),
    Int(i64),
    Float(f64),
    Text(Symbol),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Container {
    List,
    Tuple,
    Set,
    Dict,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    Positional,
    KeywordOnly,
    Rest,
    RestKeywords,
}

/// The module that an import names: `level` leading dots, then a dotted path that may be empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ModulePath {
    pub level: u16,
    pub path: Symbol,
}

/// What a node is, with its children in brackets. A child marked `?` may be [`Kind::Absent`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Absent,
    /// `[item...]`: statements, or any other list.
    Block,

    Literal(Literal),
    /// `[operand...]`: a value that is not modelled.
    Opaque,
    Name(Symbol),
    /// `[object]`
    Attribute(Symbol),
    /// `[object, index]`
    Subscript,
    /// `[bound...]`, only those that are given.
    Slice,
    /// `[callee, argument...]`
    Call,
    /// `[value]`
    Keyword(Symbol),
    /// `[value]`, after `*` or `**`.
    Starred,
    /// `[item...]`. An item of a dict is an `Opaque` of its key and value.
    Display(Container),
    /// `[Clause..., element]`. A generator expression has no container.
    Comprehension(Option<Container>),
    /// `[target, iterable, condition...]`
    Clause,
    /// `[first, Step...]`: binary operations, applied from the left.
    Chain,
    /// `[right]`
    Step(Operator),
    /// `[first, Test...]`
    Compare,
    /// `[right]`
    Test(CmpOp),
    /// `[operand...]`
    And,
    /// `[operand...]`
    Or,
    /// `[operand]`
    Unary(UnaryOp),
    /// `[condition, value, condition, value, ..., otherwise]`
    Choice,
    /// `[Name, value]`
    Walrus,
    /// `[Walrus..., value]`: a long chain of calls, with each piece put in a variable for the next.
    Pieces,
    /// `[Block of Parameter, body]`
    Lambda,
    /// `[value]`
    Await,
    /// `[value?]`
    Yield,
    /// `[iterable]`
    YieldFrom,
    /// `[part...]`: an f-string, or bytes.
    Format,
    /// `[value, part of the format...]`, with the letter after `!`.
    Hole(Option<char>),

    /// `[Name, Block of decorators, Block of Parameter, Block of documentation, Block]`. The documentation is
    /// the exceptions that the docstring names, and a `Keyword` with the text on each parameter that it limits.
    Def {
        is_async: bool,
    },
    /// `[Name, annotation?, default?]`
    Parameter(Passing),
    /// `[Name, Block of decorators, Block of arguments, Block]`
    Class,
    /// `[value?]`
    Return,
    /// `[target...]`
    Delete,
    /// `[value, target...]`
    Assign,
    /// `[target, value]`
    Augment(Operator),
    /// `[target, annotation, value?]`
    Annotate,
    /// `[target, iterable, Block, Block after else]`
    For,
    /// `[condition, Block, Block after else]`
    While,
    /// `[condition, Block, condition, Block, ..., Block after else]`
    If,
    /// `[manager, target?, body]`
    With,
    /// `[subject, Case...]`
    Match,
    /// `[pattern, guard?, Block]`
    Case,
    /// `[exception?]`
    Raise,
    /// `[Block, Block after else, Block after finally, Handler...]`
    Try,
    /// `[classes?, Name?, Block]`
    Handler,
    /// `[condition]`
    Assert,
    /// `[Name]`, which is bound to the module, or to that member of it.
    Import(ModulePath, Option<Symbol>),
    ImportAll(ModulePath),
    /// `[Name...]`
    Global,
    /// `[Name...]`
    Nonlocal,
    Break,
    Continue,

    /// `[pattern?, Name?]`. A value pattern is its expression.
    Capture,
    /// `[pattern...]`
    Alternatives,
    /// `[pattern...]`, of which one is starred if `open`.
    SequencePattern {
        open: bool,
    },
    /// `[class?, pattern...]`: a class pattern, or with no class a mapping pattern.
    ObjectPattern,
}

struct Node {
    kind: Kind,
    first_child: u32,
    child_count: u32,
    range: TextRange,
}

pub struct Tree {
    nodes: Vec<Node>,
    children: Vec<Id>,
    lines: Lines,
}

impl Tree {
    fn for_text(text: &str) -> Self {
        let most = text.len() / BYTES_FOR_A_NODE;
        Self { nodes: Vec::with_capacity(most), children: Vec::with_capacity(most), lines: Lines::of(text) }
    }

    pub fn empty() -> Self {
        let mut tree = Self::for_text("");
        tree.add(Kind::Block, &[], TextRange::default());
        tree
    }

    fn add(&mut self, kind: Kind, children: &[Id], range: TextRange) -> Id {
        let (first_child, child_count) = (self.children.len() as u32, children.len() as u32);
        self.nodes.push(Node { kind, first_child, child_count, range });
        self.children.extend_from_slice(children);
        Id(self.nodes.len() as u32 - 1)
    }

    /// The module's statements.
    pub fn root(&self) -> Id {
        Id(self.nodes.len() as u32 - 1)
    }

    pub fn kind(&self, id: Id) -> Kind {
        self.nodes[id.0 as usize].kind
    }

    pub fn children(&self, id: Id) -> &[Id] {
        let node = &self.nodes[id.0 as usize];
        &self.children[node.first_child as usize..][..node.child_count as usize]
    }

    /// The first `N` children, which the node's kind guarantees.
    pub fn parts<const N: usize>(&self, id: Id) -> [Id; N] {
        std::array::from_fn(|index| self.children(id)[index])
    }

    pub fn first(&self, id: Id) -> Id {
        self.children(id)[0]
    }

    pub fn present(&self, id: Id) -> Option<Id> {
        (self.kind(id) != Kind::Absent).then_some(id)
    }

    pub fn name(&self, id: Id) -> Option<Symbol> {
        if let Kind::Name(name) = self.kind(id) { Some(name) } else { None }
    }

    /// The name that a `Def`, `Class` or `Parameter` declares.
    pub fn declared(&self, id: Id) -> Symbol {
        self.name(self.first(id)).expect("a declaration starts with its name")
    }

    /// The last part of a dotted name.
    pub fn last_name(&self, id: Id) -> Option<&'static str> {
        if let Kind::Name(name) | Kind::Attribute(name) = self.kind(id) { Some(name.as_str()) } else { None }
    }

    pub fn text(&self, id: Id) -> Option<Symbol> {
        if let Kind::Literal(Literal::Text(text)) = self.kind(id) { Some(text) } else { None }
    }

    /// The value that a call passes under that keyword.
    pub fn keyword(&self, arguments: &[Id], name: &str) -> Option<Id> {
        let is_named = |&&argument: &&Id| matches!(self.kind(argument), Kind::Keyword(keyword) if keyword == name);
        arguments.iter().find(is_named).map(|&argument| self.first(argument))
    }

    /// Whether each item stands for exactly one positional value.
    pub fn are_plain(&self, items: &[Id]) -> bool {
        items.iter().all(|&item| !matches!(self.kind(item), Kind::Starred | Kind::Keyword(_)))
    }

    /// The node and all that it contains.
    pub fn descendants(&self, id: Id) -> impl Iterator<Item = Id> {
        let mut pending = vec![id];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(self.children(next).iter().rev());
            Some(next)
        })
    }

    /// All the nodes, each after those that it contains.
    pub fn ids(&self) -> impl Iterator<Item = Id> {
        (0..self.nodes.len() as u32).map(Id)
    }

    pub fn bytes(&self, id: Id) -> Range<usize> {
        self.range(id).into()
    }

    fn range(&self, id: Id) -> TextRange {
        self.nodes[id.0 as usize].range
    }

    fn position(&self, offset: TextSize) -> Position {
        self.lines.position(offset.to_u32())
    }

    fn span_of(&self, range: TextRange) -> Span {
        Span { start: self.position(range.start()), end: self.position(range.end()) }
    }

    pub fn span(&self, id: Id) -> Span {
        self.span_of(self.range(id))
    }
}
