//! The parts that terms are made of. A pattern is a term with meta variables in it.

/// An expression in a [`Store`](crate::Store). Two are equal exactly when they are written alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(pub(crate) u32);

impl Term {
    /// `Φ`
    pub(crate) const GLOBAL: Self = Self(0);
    /// `ξ`
    pub(crate) const THIS: Self = Self(1);
    /// `⊥`
    pub(crate) const BOTTOM: Self = Self(2);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The name of an attribute, of an atom or of a meta variable. That of a meta variable is spelled `!e1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Name(u32);

impl Name {
    /// The spellings of the constants below, in their order.
    pub const KNOWN: [&str; 9] = ["φ", "ρ", "Δ", "λ", "number", "string", "bytes", "as-bytes", "data"];
    pub const PHI: Self = Self::new(0, false);
    pub const RHO: Self = Self::new(1, false);
    pub const DELTA: Self = Self::new(2, false);
    pub const LAMBDA: Self = Self::new(3, false);
    pub const NUMBER: Self = Self::new(4, false);
    pub const STRING: Self = Self::new(5, false);
    pub const BYTES: Self = Self::new(6, false);
    pub const AS_BYTES: Self = Self::new(7, false);
    pub const DATA: Self = Self::new(8, false);

    pub const fn new(index: usize, meta: bool) -> Self {
        Self((index as u32) << 1 | meta as u32)
    }

    pub fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub fn is_meta(self) -> bool {
        self.0 & 1 == 1
    }

    /// `Δ` and `λ`, which no argument can fill.
    pub fn is_asset(self) -> bool {
        self == Self::DELTA || self == Self::LAMBDA
    }
}

/// An interned sequence of bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bytes(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Global,
    This,
    Bottom,
    Formation(Run),
    Dispatch(Term, Name),
    Application(Term, Label, Term),
    Meta(Name),
}

/// What an argument is given for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Label {
    Name(Name),
    /// `α0`
    Position(u32),
    /// `α𝑖`
    AnyPosition(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Binding {
    pub name: Name,
    pub value: Value,
}

impl Binding {
    pub const VOID_RHO: Self = Self { name: Name::RHO, value: Value::Void };

    pub fn attached(name: Name, term: Term) -> Self {
        Self { name, value: Value::Term(term) }
    }

    pub fn term(self) -> Option<Term> {
        if let Value::Term(term) = self.value { Some(term) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Void,
    Term(Term),
    Data(Bytes),
    Atom(Name),
    /// `Δ ⤍ δ`
    AnyData(Name),
    /// `𝐵`, which is the binding's name.
    Splice,
}

/// Consecutive bindings in the store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Run {
    pub start: u32,
    pub len: u32,
}

impl Run {
    pub fn take(self, count: u32) -> Self {
        Self { start: self.start, len: count }
    }

    pub fn skip(self, count: u32) -> Self {
        Self { start: self.start + count, len: self.len - count }
    }
}
