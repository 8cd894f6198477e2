//! Static types, as far as overloads and arithmetic need them.

use std::sync::Arc;

use polystat_eo::Symbol;
use polystat_eo_std::Word;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClassId(pub u32);

/// In the order of numeric promotion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Primitive {
    Boolean,
    Byte,
    Short,
    Char,
    Int,
    Long,
    Float,
    Double,
}

impl Primitive {
    pub const ALL: [Self; 8] =
        [Self::Boolean, Self::Byte, Self::Short, Self::Char, Self::Int, Self::Long, Self::Float, Self::Double];

    pub fn named(keyword: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|primitive| primitive.keyword() == keyword)
    }

    pub fn keyword(self) -> &'static str {
        ["boolean", "byte", "short", "char", "int", "long", "float", "double"][self as usize]
    }

    pub fn box_name(self) -> &'static str {
        ["Boolean", "Byte", "Short", "Character", "Integer", "Long", "Float", "Double"][self as usize]
    }

    pub fn word(self) -> Word {
        use Word::{BoolType, Float, Int8, Int16, Int32, Int64, Uint16};
        [BoolType, Int8, Int16, Uint16, Int32, Int64, Float, Float][self as usize]
    }

    pub fn is_floating(self) -> bool {
        self >= Self::Float
    }

    pub fn widens_to(self, other: Self) -> bool {
        self == other || (self != Self::Boolean && self < other && other != Self::Char)
    }

    /// The type in which an operator works on the two, if both are numbers.
    pub fn promote(self, other: Self) -> Option<Self> {
        (self.min(other) != Self::Boolean).then(|| self.max(other).max(Self::Int))
    }

    /// The distance of a shift is taken modulo the width.
    pub fn shift_mask(self) -> i64 {
        if self == Self::Long { 63 } else { 31 }
    }
}

/// A type variable. A class numbers its own first, and then those of its methods.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable {
    pub class: ClassId,
    pub number: u32,
}

/// `None` where a class is raw or not generic, or its arguments were left to inference.
pub type Arguments = Option<Arc<[Type]>>;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Type {
    #[default]
    Unknown,
    Void,
    Null,
    Primitive(Primitive),
    Class(ClassId, Arguments),
    /// A class that is declared nowhere, by the fullest name that can be told.
    Absent(Symbol),
    Array(Arc<Type>),
    Variable(Variable),
    /// `? extends T`. A bare `?` is [`Type::Unknown`].
    Wildcard(Arc<Type>),
    /// `? super T`, which says what a lambda is given and nothing of what is read.
    Above(Arc<Type>),
    /// A lambda with its number of parameters, or a method reference.
    Function(Option<usize>),
}

impl Type {
    pub const BOOLEAN: Self = Self::Primitive(Primitive::Boolean);
    pub const INT: Self = Self::Primitive(Primitive::Int);

    pub fn raw(class: ClassId) -> Self {
        Self::Class(class, None)
    }

    pub fn array(self, dimensions: u32) -> Self {
        (0..dimensions).fold(self, |element, _| Self::Array(Arc::new(element)))
    }

    pub fn class(&self) -> Option<ClassId> {
        if let Self::Class(class, _) = self { Some(*class) } else { None }
    }

    pub fn primitive(&self) -> Option<Primitive> {
        if let Self::Primitive(primitive) = self { Some(*primitive) } else { None }
    }

    pub fn element(&self) -> Type {
        if let Self::Array(element) = self { element.captured() } else { Self::Unknown }
    }

    /// The type of a value that is read through this one.
    pub fn captured(&self) -> Type {
        match self {
            Self::Wildcard(bound) => bound.captured(),
            Self::Above(_) => Self::Unknown,
            _ => self.clone(),
        }
    }

    pub fn has_variables(&self) -> bool {
        match self {
            Self::Variable(_) => true,
            Self::Array(inner) | Self::Wildcard(inner) | Self::Above(inner) => inner.has_variables(),
            Self::Class(_, Some(arguments)) => arguments.iter().any(Type::has_variables),
            _ => false,
        }
    }

    pub fn substitute(&self, replace: &impl Fn(Variable) -> Type) -> Type {
        match self {
            Self::Variable(variable) => replace(*variable),
            Self::Array(element) => element.substitute(replace).captured().array(1),
            Self::Wildcard(bound) => Self::Wildcard(Arc::new(bound.substitute(replace).captured())),
            Self::Above(bound) => Self::Above(Arc::new(bound.substitute(replace).captured())),
            Self::Class(class, Some(arguments)) => {
                let arguments = arguments.iter().map(|argument| argument.substitute(replace));
                Self::Class(*class, Some(arguments.map(Type::bounded).collect()))
            }
            _ => self.clone(),
        }
    }

    /// Puts the arguments of `class` for its variables.
    pub fn instantiate(&self, class: ClassId, arguments: &Arguments) -> Type {
        self.substitute(&|variable| match arguments {
            _ if variable.class != class => Self::Variable(variable),
            Some(arguments) => arguments.get(variable.number as usize).cloned().unwrap_or_default(),
            None => Self::Unknown,
        })
    }

    /// A chain of calls or of supertypes can double a type at every link, so a large one is forgotten.
    fn bounded(self) -> Type {
        const LARGEST: usize = 64;
        if self.size() > LARGEST { Self::Unknown } else { self }
    }

    fn size(&self) -> usize {
        1 + match self {
            Self::Array(inner) | Self::Wildcard(inner) | Self::Above(inner) => inner.size(),
            Self::Class(_, Some(arguments)) => arguments.iter().map(Type::size).sum(),
            _ => 0,
        }
    }
}
