//! One file's objects, in an arena.

use std::ops::{BitOr, Index};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::{Dialect, Position, Span, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct NodeId(pub(crate) u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// `[x y]` and what stands under it. The children are the voids, then the attributes.
    Formation,
    /// A free attribute of a formation, named by its binding.
    Void,
    /// A name, or one of `@ ^ $ & * Q QQ T`. The children are its arguments.
    Name(Symbol),
    /// `receiver.name`. The children are the receiver, then the arguments.
    Dot(Symbol),
    /// Any other object given arguments. The children are that object, then the arguments.
    Apply,
    /// A literal: `TRUE` or `FALSE`, a number in decimal, bytes as written, or a string's value.
    Data(DataKind, Symbol),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DataKind {
    Bool,
    Int,
    Float,
    String,
    Bytes,
}

/// The marks that a node can carry.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flags(pub(crate) u8);

impl Flags {
    /// `> name!`
    pub const CONST: Self = Self(1);
    /// `name'`
    pub const COPY: Self = Self(2);
    /// `[args...]` on a void, `...args` on an argument.
    pub const VARARG: Self = Self(4);
    /// `[] > name /type`: a formation implemented outside EO.
    pub const ATOM: Self = Self(8);
    /// A dot written `name.`, before its receiver. It means the same as `receiver.name`.
    pub const REVERSED: Self = Self(16);
    /// `receiver?.name`
    pub const FRAGILE: Self = Self(32);
    /// `| args`: the name is that of the object on the line above.
    pub const PIPE: Self = Self(64);
    /// A name that stands where a named argument stood, before that became an attribute.
    pub const IMPLIED: Self = Self(128);

    pub fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    pub(crate) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl BitOr for Flags {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub kind: Kind,
    /// The name after `>`.
    pub binding: Option<Symbol>,
    pub flags: Flags,
    pub(crate) first_child: u32,
    pub(crate) child_count: u32,
}

/// What few nodes have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Details {
    /// `argument:label`: the void that an argument fills, by name or by number.
    pub label: Option<Symbol>,
    /// What follows the `/` of an atom, or of one of its voids.
    pub atom_type: Option<Symbol>,
    /// A string as the source escapes it, where that differs from its value.
    pub spelling: Option<Symbol>,
}

/// A line such as `+alias a.b`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Meta {
    pub head: Symbol,
    pub tail: String,
    pub span: Span,
}

/// The objects of one file. Made with a [`Builder`](crate::Builder).
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub metas: Vec<Meta>,
    pub(crate) roots: Vec<NodeId>,
    pub(crate) nodes: Vec<Node>,
    pub(crate) children: Vec<NodeId>,
    pub(crate) spans: Vec<Span>,
    /// The places that XMIR records. Empty in a translation.
    pub(crate) origins: Vec<Position>,
    pub(crate) details: FxHashMap<NodeId, Details>,
    /// The comment that opens the file, a line at a time and without the `#`.
    pub(crate) header: Vec<String>,
    pub(crate) modern: bool,
    pub(crate) listing: Option<Box<str>>,
}

impl Program {
    /// The top-level objects.
    pub fn roots(&self) -> &[NodeId] {
        &self.roots
    }

    #[inline]
    pub fn children(&self, id: NodeId) -> &[NodeId] {
        let node = &self[id];
        &self.children[node.first_child as usize..][..node.child_count as usize]
    }

    #[inline]
    pub fn span(&self, id: NodeId) -> Span {
        self.spans[id.index()]
    }

    pub fn set_span(&mut self, id: NodeId, span: Span) {
        self.spans[id.index()] = span;
    }

    /// Where the node's own token stands: the `[` of a formation, the `.` of a dot. The column counts characters.
    pub fn origin(&self, id: NodeId) -> Position {
        self.origins.get(id.index()).copied().unwrap_or(self.span(id).start)
    }

    pub fn details(&self, id: NodeId) -> Details {
        self.details.get(&id).copied().unwrap_or_default()
    }

    /// The language that the program is in, never [`Dialect::Auto`]. Translations are classic.
    pub fn dialect(&self) -> Dialect {
        if self.modern { Dialect::Modern } else { Dialect::Classic }
    }

    /// For a program read from XMIR, the EO text that its spans point into. Empty if the document lists none.
    pub fn listing(&self) -> Option<&str> {
        self.listing.as_deref()
    }

    /// The child of a formation that is bound to `name`.
    #[inline]
    pub fn attribute(&self, formation: NodeId, name: Symbol) -> Option<NodeId> {
        self.children(formation).iter().copied().find(|&child| self[child].binding == Some(name))
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn package(&self) -> Option<&str> {
        self.metas.iter().find(|meta| meta.head == "package").map(|meta| meta.tail.trim())
    }

    /// Each `+alias`, as the local name and the qualified name that it stands for.
    pub fn aliases(&self) -> impl Iterator<Item = (&str, &str)> {
        let alias = Symbol::new("alias");
        self.metas.iter().filter(move |meta| meta.head == alias).map(|meta| split_alias(meta.tail.trim()))
    }

    /// What the last `+alias` of that local name stands for.
    pub fn alias(&self, name: &str) -> Option<&str> {
        let alias = Symbol::new("alias");
        let tails = self.metas.iter().rev().filter(|meta| meta.head == alias).map(|meta| meta.tail.trim());
        let likely = tails.filter(|tail| tail.ends_with(name) || tail.starts_with(name));
        likely.map(split_alias).find(|(local, _)| *local == name).map(|(_, path)| path)
    }
}

fn split_alias(tail: &str) -> (&str, &str) {
    let (local, path) = match tail.bytes().position(|byte| byte == b' ') {
        Some(space) => (&tail[..space], &tail[space + 1..]),
        None => (&tail[tail.bytes().rposition(|byte| byte == b'.').map_or(0, |dot| dot + 1)..], tail),
    };
    (local, path.strip_prefix("Q.").unwrap_or(path))
}

impl Index<NodeId> for Program {
    type Output = Node;

    #[inline]
    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}
