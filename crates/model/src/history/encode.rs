//! Digests of parts of the model that are the same in every run of one build.
//!
//! Structs are taken apart in full, so that a new field does not compile until it is written here.

use std::hash::{Hash, Hasher};
use std::mem::discriminant;

use polystat_eo::{Digester, Span, Symbol, digester};

use super::Labels;
use crate::{
    Action, Class, ClassId, ClassRef, ExprId, Failure, Field, FieldId, Literal, Member, Method, MethodId, Origin,
    Parameter, Passing, Signature, Traits, Type,
};

pub(crate) struct Encoder<'l> {
    labels: &'l Labels,
    digester: Digester,
    /// Lines are counted from this one.
    pub line: u32,
}

impl<'l> Encoder<'l> {
    pub fn digest(labels: &'l Labels, write: impl FnOnce(&mut Self)) -> u64 {
        let mut out = Self { labels, digester: digester(), line: 0 };
        write(&mut out);
        out.digester.finish()
    }

    pub fn put(&mut self, value: &impl Encode) {
        value.encode(self);
    }

    /// Writes which variant an enum is, and nothing of what it holds.
    pub fn put_variant<T>(&mut self, value: &T) {
        discriminant(value).hash(&mut self.digester);
    }
}

pub(crate) trait Encode {
    fn encode(&self, out: &mut Encoder<'_>);
}

/// For types that hold no id and no symbol.
macro_rules! as_hashed {
    ($($plain:ty),*) => {$(
        impl Encode for $plain {
            fn encode(&self, out: &mut Encoder<'_>) {
                self.hash(&mut out.digester);
            }
        }
    )*};
}

as_hashed!(bool, u32, u64, usize, str, ExprId, Traits, Passing);

macro_rules! as_label {
    ($($id:ty => $table:ident),*) => {$(
        impl Encode for $id {
            fn encode(&self, out: &mut Encoder<'_>) {
                out.digester.write_u64(out.labels.$table[self.index()]);
            }
        }
    )*};
}

as_label!(ClassId => classes, MethodId => methods, FieldId => fields);

impl Encode for Span {
    fn encode(&self, out: &mut Encoder<'_>) {
        let line = |line: u32| if self.is_none() { u32::MAX / 2 } else { line.wrapping_sub(out.line) };
        [line(self.start.line), self.start.column, line(self.end.line), self.end.column].hash(&mut out.digester);
    }
}

impl Encode for Symbol {
    fn encode(&self, out: &mut Encoder<'_>) {
        self.as_str().hash(&mut out.digester);
    }
}

impl<T: Encode + ?Sized> Encode for &T {
    fn encode(&self, out: &mut Encoder<'_>) {
        (**self).encode(out);
    }
}

impl<T: Encode> Encode for Option<T> {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put(&self.is_some());
        self.iter().for_each(|value| out.put(value));
    }
}

impl<T: Encode> Encode for [T] {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put(&self.len());
        self.iter().for_each(|value| out.put(value));
    }
}

impl<T: Encode> Encode for Vec<T> {
    fn encode(&self, out: &mut Encoder<'_>) {
        self[..].encode(out);
    }
}

impl<A: Encode, B: Encode> Encode for (A, B) {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put(&self.0);
        out.put(&self.1);
    }
}

/// Writes each of several values.
macro_rules! put {
    ($out:ident, $($value:expr),*) => {{ $($out.put($value);)* }};
}

impl Encode for Origin {
    fn encode(&self, out: &mut Encoder<'_>) {
        // The places themselves count as text.
        let Self { span, extent, file: _, node: _, group: _ } = self;
        put!(out, &span.is_none(), &extent.is_none());
    }
}

impl Encode for Class {
    fn encode(&self, out: &mut Encoder<'_>) {
        let Self {
            name,
            package,
            outer,
            origin,
            traits,
            bases,
            order,
            slots: _,
            called,
            members: _,
            is_chain,
            bridges,
            constructors,
            absent,
            blind_from,
            heirs: _,
            namesakes: _,
            named_alike: _,
        } = self;
        put!(out, name, package, outer, origin, traits, bases, order, called);
        put!(out, is_chain, bridges, constructors, absent, blind_from);
    }
}

impl Encode for Method {
    fn encode(&self, out: &mut Encoder<'_>) {
        let Self { name, package, class, origin, traits, called } = self;
        put!(out, name, package, class, origin, traits, called);
    }
}

impl Encode for Signature {
    fn encode(&self, out: &mut Encoder<'_>) {
        let Self { parameters, gives, raises, probed_for, drops_surplus } = self;
        put!(out, parameters, gives, raises, probed_for, drops_surplus);
    }
}

impl Encode for Parameter {
    fn encode(&self, out: &mut Encoder<'_>) {
        let Self { name, declared, passing, default, allowed, forbidden } = self;
        put!(out, name, declared, passing, default);
        (allowed.bits(), forbidden.bits()).hash(&mut out.digester);
    }
}

impl Encode for Field {
    fn encode(&self, out: &mut Encoder<'_>) {
        let Self { name, class, origin, traits, declared, initially } = self;
        put!(out, name, class, origin, traits, declared, initially);
    }
}

impl Encode for Member {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put_variant(self);
        match self {
            Self::Class(class) => out.put(class),
            Self::Method(method) => out.put(method),
            Self::Field(field) => out.put(field),
            Self::Alias(_) | Self::Opaque => {}
        }
    }
}

impl Encode for Type {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put_variant(self);
        match self {
            Self::Integer { bits, signed } => (bits, signed).hash(&mut out.digester),
            Self::Instance(class) => out.put(class),
            Self::Float | Self::Number | Self::Bool | Self::Text | Self::Any => {}
        }
    }
}

impl Encode for ClassRef {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put_variant(self);
        match self {
            Self::Known(class) => out.put(class),
            Self::Absent(name) => out.put(name),
            Self::Unknown => {}
        }
    }
}

impl Encode for Failure {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put_variant(self);
        match self {
            Self::Class(class) => out.put(class),
            Self::Division | Self::Assertion | Self::Any => {}
        }
    }
}

impl Encode for Literal {
    fn encode(&self, out: &mut Encoder<'_>) {
        out.put_variant(self);
        match self {
            Self::Bool(truth) => out.put(truth),
            Self::Int(value) => value.hash(&mut out.digester),
            Self::Float(value) => out.put(&value.to_bits()),
            Self::Text(text) => out.put(text),
            Self::Null | Self::Other => {}
        }
    }
}

impl Encode for Action {
    fn encode(&self, out: &mut Encoder<'_>) {
        use Action::*;
        out.put_variant(self);
        match self {
            Literal(literal) => out.put(literal),
            Instance(class) => out.put(class),
            Local(local) | SetLocal(local) | Each(local) => out.put(&local.0),
            Get(name, field) | Set(name, field) => put!(out, name, field),
            GetStatic(field) | SetStatic(field) => out.put(field),
            Call(method) => out.put(method),
            Send(name, method) => put!(out, name, method),
            SendNext(name) | RespondsTo(name) | Keyword(name) | Block(name) | Leave(name) => out.put(name),
            Missing(class, name, is_in_others) => put!(out, class, name, is_in_others),
            New(class, constructor) => put!(out, class, constructor),
            Throw(failure) | Catches(failure) => out.put(failure),
            Arithmetic(numeric, op) => (numeric, op).hash(&mut out.digester),
            Cast(class) => out.put(class),
            Sequence(class) | Sized(class) | ViewOf(class) => out.put(class),
            Arbitrary(declared) | IsA(declared) => out.put(declared),
            Receiver | Spread | Seq | If | And | Or | Not | Return | Loop | Rethrow | Assert | Assume | Try | Catch
            | Finally | Deferred | Same | Equal | Truth | Concat | LengthOf | SetLength | ElementOf | SetElement
            | Unknown | Foreign | EndProgram => {}
        }
    }
}
