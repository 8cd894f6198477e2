//! How this file names classes, functions and values that are defined elsewhere.

use polystat_eo::{NodeId, Span, Symbol};
use polystat_eo_std::Word;

use super::Lowerer;
use crate::names;
use crate::project::{Accessor, Ancestor, Member, Place, Target};
use crate::scopes::ScopeKind;
use crate::syntax::{Container, Id, Kind, Literal};

/// A value that can be written down without running the code around it.
#[derive(Clone, Copy)]
pub enum Fixed {
    Literal(Literal),
    Tuple(usize),
    Instance(Place),
}

impl Lowerer<'_> {
    pub fn top_level_name(&self, unit: usize, name: Symbol) -> Symbol {
        if unit == self.place.unit && !self.inner_names.contains(&name) {
            name
        } else {
            self.out.import(Symbol::new(&[self.project.package(unit), name.as_str()].join(".")))
        }
    }

    pub fn class_reference(&self, class: Place, span: Span) -> NodeId {
        let (name, outer) = (self.project.name(class), self.project.parent(class));
        if self.project.kind(outer) == ScopeKind::Class {
            self.out.dot(self.class_reference(outer, span), name, &[], span)
        } else {
            self.out.read(self.top_level_name(class.unit, name), span)
        }
    }

    pub fn library_class(&self, dotted: impl Into<Symbol>, span: Span) -> NodeId {
        match dotted.into() {
            dotted if dotted.as_str().contains('.') => {
                self.out.read(self.out.import(names::library_class(dotted)), span)
            }
            _ => self.out.unknown(span),
        }
    }

    /// Calls a modelled function, or reads a modelled constant.
    pub fn library_call(&self, dotted: impl Into<Symbol>, arguments: &[NodeId], span: Span) -> NodeId {
        let (out, dotted, library) = (self.out, dotted.into(), self.project.library);
        if library.has_function(dotted) || library.has_constant(dotted) {
            out.name(out.import(names::library_member(dotted)), arguments, span)
        } else {
            out.known_as(dotted, self.foreign(arguments, span), span)
        }
    }

    pub fn ancestor_reference(&self, ancestor: Ancestor, span: Span) -> NodeId {
        match ancestor {
            Ancestor::Source(class) => self.class_reference(class, span),
            Ancestor::Library(name) => self.library_class(name, span),
            Ancestor::Unknown(..) => self.out.unknown(span),
        }
    }

    pub fn container_class(&self, container: Container, span: Span) -> NodeId {
        let name = match container {
            Container::List => "builtins.list",
            Container::Tuple => "builtins.tuple",
            Container::Set => "builtins.set",
            Container::Dict => "builtins.dict",
        };
        self.library_class(name, span)
    }

    pub fn sized(&self, container: Container, length: NodeId, span: Span) -> NodeId {
        self.out.word(Word::Sized, &[self.container_class(container, span), length], span)
    }

    /// A function's name in its class or package. One that callers cannot reach by its own gets a suffix.
    pub fn function_name(&self, function: Place) -> Symbol {
        let project = self.project;
        let (name, class) = (project.name(function), project.parent(function));
        if project.kind(class) != ScopeKind::Class {
            return name;
        }
        let declared = project.declared(function);
        match (project.outline(class).members.get(&declared), project.role(function).accessor) {
            (Some(&Member::Method(it)), None)
            | (Some(&Member::Property { getter: Some(it), .. }), Some(Accessor::Get))
                if it == function =>
            {
                names::member(declared)
            }
            (Some(&Member::Property { setter: Some(it), .. }), Some(Accessor::Set)) if it == function => {
                setter_name(declared)
            }
            _ => names::suffixed(name, format_args!("in-{}", project.name(class))),
        }
    }

    /// `CLASS.method ARGUMENT...`, with no dispatch.
    pub fn method_reference(&self, method: Place, arguments: &[NodeId], span: Span) -> NodeId {
        self.out.dot(
            self.class_reference(self.project.parent(method), span),
            self.function_name(method),
            arguments,
            span,
        )
    }

    pub fn fixed(&self, place: Place, value: Id) -> Option<Fixed> {
        let (project, tree) = (self.project, self.project.tree(place));
        match (tree.kind(value), tree.children(value)) {
            (Kind::Display(Container::Tuple), items) if tree.are_plain(items) => Some(Fixed::Tuple(items.len())),
            (Kind::Call, [callee, ..]) => match project.resolve(place, *callee) {
                Target::Class(class) if self.makes_own_instances(class) => Some(Fixed::Instance(class)),
                _ => None,
            },
            _ => project.literal(place, value).map(Fixed::Literal),
        }
    }

    pub fn fixed_value(&self, fixed: Fixed, span: Span) -> NodeId {
        let out = self.out;
        match fixed {
            Fixed::Literal(literal) => out.literal(literal, span),
            Fixed::Tuple(length) => self.sized(Container::Tuple, out.int(length as i64, span), span),
            Fixed::Instance(class) => {
                let arguments = out.word(Word::Spread, &[out.unknown(span)], span);
                self.instantiate(self.class_reference(class, span), &[arguments], span)
            }
        }
    }

    /// The value of a default or a class variable. A mutable one is shared, so its state is unknown.
    pub fn shared_value(&self, place: Place, value: Id, span: Span) -> NodeId {
        match self.fixed(place, value) {
            Some(Fixed::Instance(_)) | None => self.out.unknown(span),
            Some(fixed) => self.fixed_value(fixed, span),
        }
    }
}

pub fn setter_name(property: Symbol) -> Symbol {
    names::suffixed(names::member(property), "set")
}
