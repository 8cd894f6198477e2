//! What a program declares.

use std::ops::Index;
use std::sync::OnceLock;

use polystat_eo::{FileId, NodeId, Span, Symbol};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::reads::{self, Aspect, Derived, Group};
use crate::{ExprId, Literal, Model};

macro_rules! id {
    ($id:ident, $entity:ident, $table:ident, $note:expr) => {
        /// Numbered in the order of the input, so it is the same on every run.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $id(pub(crate) u32);

        impl $id {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Index<$id> for Model {
            type Output = $entity;

            #[inline]
            fn index(&self, id: $id) -> &$entity {
                let entity = &self.$table[id.index()];
                $note(&entity.origin);
                entity
            }
        }
    };
}

id!(ClassId, Class, classes, |origin: &Origin| reads::note(origin.file, Aspect::Classes));
id!(MethodId, Method, methods, |origin: &Origin| origin.note(Aspect::Members));
id!(FieldId, Field, fields, |origin: &Origin| origin.note(Aspect::Members));

bitflags::bitflags! {
    /// The traits of docs/eo-encoding.md, and a few that follow from how something is written.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Traits: u32 {
        const ABSTRACT = 1;
        const INTERFACE = 1 << 1;
        const FINAL = 1 << 2;
        const PRIVATE = 1 << 3;
        const INTERNAL = 1 << 4;
        const STATIC = 1 << 5;
        const OPEN = 1 << 6;
        const CONSTRUCTOR = 1 << 7;
        const ENTRY = 1 << 8;
        const PROPERTY = 1 << 9;
        const LAZY = 1 << 10;
        const FALLBACK = 1 << 11;
        const CONTRACT = 1 << 12;
        const SYNTHETIC = 1 << 13;
        const AS_TRUTH = 1 << 14;
        const AS_LENGTH = 1 << 15;
        const PROTECTED = 1 << 20;
        const BAD_INDEX = 1 << 21;
        const NULL_USE = 1 << 22;
        const BY_PROTOCOL = 1 << 23;
        const NO_ATTRIBUTE = 1 << 24;
        const NO_BINDING = 1 << 25;
        const ALTERED_CLASS = 1 << 26;
        const OPEN_ATTRIBUTES = 1 << 27;
        /// Written out in a file with `+late-binding`, so no compiler has checked the arguments of its calls.
        const LATE_BOUND = 1 << 28;
        /// In a file with `+test-code`.
        const TEST_CODE = 1 << 29;
        /// A method whose first void is its receiver.
        const RECEIVER = 1 << 16;
        /// A function that is evaluated once.
        const CONSTANT = 1 << 17;
        /// Declared with `about`.
        const DESCRIBED = 1 << 18;
        /// Written as EO and not translated, so that its free attributes may be anything.
        const FREE = 1 << 19;
    }
}

/// Where something is declared.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub file: FileId,
    /// Its name.
    pub span: Span,
    /// The whole declaration.
    pub extent: Span,
    pub(crate) node: NodeId,
    pub(crate) group: Group,
}

#[derive(Debug)]
pub struct Class {
    pub name: Symbol,
    pub package: Symbol,
    pub outer: Option<ClassId>,
    pub origin: Origin,
    pub traits: Traits,
    pub bases: Vec<ClassId>,
    /// The class itself, then its ancestors in lookup order.
    pub order: Vec<ClassId>,
    pub(crate) heirs: Vec<ClassId>,
    pub(crate) slots: Vec<(Symbol, MethodId)>,
    pub(crate) called: Option<Symbol>,
    pub(crate) members: FxHashMap<Symbol, Member>,
    /// It and its ancestors have one base each at most, so each ancestor's order is a tail of its own.
    pub(crate) is_chain: bool,
    /// The slots under which a method answers to a name that is not its own.
    pub(crate) bridges: Vec<(Symbol, MethodId)>,
    pub(crate) constructors: Vec<MethodId>,
    /// Its methods by the name that reports show, once a report has asked. It is no [`Derived`], since its user notes
    /// one read of the members that covers all the ancestors.
    pub(crate) namesakes: OnceLock<FxHashMap<String, Vec<MethodId>>>,
    /// Its ancestors and heirs that reports show under its name, likewise.
    pub(crate) named_alike: OnceLock<Derived<Vec<ClassId>>>,
    /// Ancestors whose source is absent, by qualified name.
    pub(crate) absent: Vec<Symbol>,
    /// The place in `order` before which an absent ancestor may hide what follows.
    pub(crate) blind_from: Option<usize>,
}

/// A method, a function or a constant.
#[derive(Debug)]
pub struct Method {
    pub name: Symbol,
    pub package: Symbol,
    pub class: Option<ClassId>,
    pub origin: Origin,
    pub traits: Traits,
    pub(crate) called: Option<Symbol>,
}

impl Method {
    pub fn is(&self, any_of: Traits) -> bool {
        self.traits.intersects(any_of)
    }
}

#[derive(Debug, Default)]
pub struct Signature {
    /// Without the receiver. Parameter `i` is local `i`.
    pub parameters: Vec<Parameter>,
    pub gives: Type,
    pub raises: Vec<Failure>,
    /// The attribute that the language asks this fallback for before a constructor has run.
    pub probed_for: Option<Symbol>,
    /// A call with too many arguments is a mismatch, and is followed all the same, as if it lacked the surplus.
    pub(crate) drops_surplus: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub name: Symbol,
    pub declared: Type,
    pub passing: Passing,
    pub default: Option<ExprId>,
    /// What its documentation says that it may be, and must not be.
    pub allowed: Edges,
    pub forbidden: Edges,
}

impl Parameter {
    pub(crate) fn named(name: Symbol) -> Self {
        let (allowed, forbidden) = Default::default();
        Self { name, declared: Type::Any, passing: Passing::Positional, default: None, allowed, forbidden }
    }
}

bitflags::bitflags! {
    /// Values at the edge of a type, in the order of [`polystat_eo_std::EDGES`].
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Edges: u8 {
        const NULL = 1;
        const ZERO = 1 << 1;
        const NEGATIVE = 1 << 2;
        const EMPTY = 1 << 3;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Passing {
    Positional,
    KeywordOnly,
    Rest,
    RestKeywords,
}

#[derive(Debug)]
pub struct Field {
    pub name: Symbol,
    pub class: ClassId,
    pub origin: Origin,
    pub traits: Traits,
    pub declared: Type,
    /// Its value before any constructor runs; `None` if it starts unset.
    pub initially: Option<Literal>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Type {
    Integer {
        bits: u8,
        signed: bool,
    },
    Float,
    Number,
    Bool,
    Text,
    /// A reference, with its class if the source of that is present.
    Instance(Option<ClassId>),
    #[default]
    Any,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ClassRef {
    Known(ClassId),
    /// A class whose source is absent, by qualified name.
    Absent(Symbol),
    Unknown,
}

impl ClassRef {
    pub fn known(self) -> Option<ClassId> {
        match self {
            Self::Known(class) => Some(class),
            _ => None,
        }
    }
}

/// A way to fail, or in a `catch` or `raises` list, a set of ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Failure {
    Class(ClassRef),
    Division,
    Assertion,
    /// Everything but a failed assertion.
    Any,
}

/// What a name stands for in a class or a package.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Member {
    Class(ClassId),
    Method(MethodId),
    Field(FieldId),
    /// Another name for whatever this node leads to.
    Alias(NodeId),
    /// Something is there, but what it is cannot be told.
    Opaque,
}

impl Member {
    pub fn method(self) -> Option<MethodId> {
        match self {
            Self::Method(method) => Some(method),
            _ => None,
        }
    }
}
