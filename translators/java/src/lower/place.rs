//! What names mean in expressions, and reading and writing what they name.

use polystat_eo::{NodeId, Span, Symbol};
use polystat_eo_std::Word;

use super::Lowering;
use super::call::effect_of;
use super::value::{Form, Value};
use crate::index::{Field, Lookup, join};
use crate::syntax::{CHAIN, Node, Tag};
use crate::types::{ClassId, Type};

/// What a name, or a chain of names and calls, turns out to be.
pub enum Meaning<'a> {
    Value(Value),
    Place(Place<'a>),
    Type(Type),
    /// A name that nothing declares, which may yet begin the name of a class.
    Package(Symbol, Span),
}

#[derive(Clone)]
pub struct Place<'a> {
    pub storage: Storage<'a>,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone)]
pub enum Storage<'a> {
    Local(Symbol),
    /// With the object, if one is named.
    Field(&'a Field<'a>, Option<Value>),
    Element(Value, Value),
    /// With the object of which it is a field, if one is named.
    Unknown(Option<Value>),
}

impl<'a> Lowering<'a> {
    pub(super) fn receiver(&mut self, span: Span) -> Value {
        let ty = self.index.own_type(self.body().class);
        if self.body().has_receiver { Value { form: Form::Receiver, ty, span } } else { self.unknown(ty, span) }
    }

    /// `Outer.this`, which is `this` only for the innermost class.
    pub(super) fn instance_of(&mut self, outer: ClassId, span: Span) -> Value {
        let index = self.index;
        let mut object = self.receiver(span);
        for class in index.enclosing(self.body().class).take_while(|&class| class != outer) {
            let Some(slot) = self.outer_slot(class) else { return self.unknown(index.own_type(outer), span) };
            object = Value::new(self.select(class, slot, object, span), index.own_type(outer), span);
        }
        object
    }

    /// Follows a chain such as `a.b.f().c` with a loop, and keeps it shallow with a local every few links.
    pub(super) fn meaning(&mut self, node: Node<'a>) -> Meaning<'a> {
        let mut links = smallvec::SmallVec::<[Node<'a>; 4]>::new();
        let mut first = Some(node);
        while let Some(link) = first.filter(|link| matches!(link.tag(), Tag::Call | Tag::Access)) {
            links.push(link);
            let is_bare_call = link.is(Tag::Call) && link.child(1).is(Tag::Arguments);
            first = Some(link.child(0)).filter(|object| !is_bare_call && !object.is(Tag::Super));
        }
        let mut meaning = first.map(|first| match first.tag() {
            Tag::Name => self.name(first),
            Tag::Index => {
                let (array, position) =
                    (self.expression(first.child(0)), self.expression_as(first.child(1), &Type::INT));
                Meaning::Place(Place {
                    ty: array.ty.element(),
                    storage: Storage::Element(array, position),
                    span: first.span(),
                })
            }
            _ => Meaning::Value(self.expression(first)),
        });
        let mut steps = Vec::new();
        for (count, link) in links.into_iter().rev().enumerate() {
            if let Some(object) = meaning
                .take_if(|meaning| (count + 1) % CHAIN == 0 && matches!(meaning, Meaning::Value(_) | Meaning::Place(_)))
            {
                let object = self.value_of(object);
                meaning = Some(Meaning::Value(self.reusable(object, &mut steps)));
            }
            meaning = Some(if link.is(Tag::Call) {
                Meaning::Value(self.call(link, meaning))
            } else {
                self.access(link, meaning)
            });
        }
        match meaning.expect("a chain has a start or a link") {
            meaning if steps.is_empty() => meaning,
            Meaning::Place(Place { storage: Storage::Field(field, Some(object)), ty, span }) => {
                Meaning::Place(Place { storage: Storage::Field(field, Some(self.after(steps, object))), ty, span })
            }
            meaning => {
                let value = self.value_of(meaning);
                Meaning::Value(self.after(steps, value))
            }
        }
    }

    fn name(&mut self, node: Node<'a>) -> Meaning<'a> {
        let (index, name, span, from) = (self.index, node.symbol(), node.span(), self.body().class);
        let mut is_unsure = false;
        for class in index.enclosing(from) {
            if let Some(variable) =
                self.bodies.iter().rfind(|body| body.class == class).and_then(|body| body.variable(name))
            {
                return match &variable.constant {
                    _ if is_unsure => unknown_place(None, Type::Unknown, span),
                    Some(constant) => Meaning::Value(self.constant(constant.clone(), span)),
                    None if class == from => {
                        Meaning::Place(Place { storage: Storage::Local(variable.label), ty: variable.ty.clone(), span })
                    }
                    None => unknown_place(None, variable.ty.clone(), span),
                };
            }
            match index.field(class, name) {
                Lookup::Found(field) if is_unsure && !field.modifiers.is_static() => {
                    return unknown_place(None, Type::Unknown, span);
                }
                Lookup::Found(field) => {
                    let object = (!field.modifiers.is_static()).then(|| self.instance_of(class, span));
                    let holder = object.as_ref().map_or(&Type::Unknown, |object| &object.ty);
                    let ty = index.field_type(field, holder, from);
                    return Meaning::Place(Place { storage: Storage::Field(field, object), ty, span });
                }
                Lookup::Unsure => is_unsure = true,
                Lookup::Missing => {}
            }
        }
        match index.imported_field(self.file, name) {
            Some(field) => Meaning::Place(Place { storage: Storage::Field(field, None), ty: field.ty.clone(), span }),
            None => index.type_in_scope(self.site(), node, name).map_or(Meaning::Package(name, span), Meaning::Type),
        }
    }

    fn access(&mut self, node: Node<'a>, qualifier: Option<Meaning<'a>>) -> Meaning<'a> {
        let (index, from, selected) = (self.index, self.body().class, node.last());
        let span = node.span_from(selected);
        if !selected.is(Tag::Name) {
            return Meaning::Value(match qualifier {
                Some(Meaning::Type(Type::Class(outer, _))) => self.instance_of(outer, span),
                _ => self.unknown(Type::Unknown, span),
            });
        }
        let name = selected.symbol();
        let (object, holder) = match qualifier {
            Some(Meaning::Package(package, _)) => {
                let class = index.in_package(self.file, package, name);
                return class.map_or_else(
                    || Meaning::Package(join(package, name), span),
                    |class| Meaning::Type(Type::raw(class)),
                );
            }
            Some(Meaning::Type(ty)) if node.find(Tag::Super).is_none() => (None, ty),
            Some(meaning @ (Meaning::Value(_) | Meaning::Place(_))) => {
                let object = self.value_of(meaning);
                if matches!(object.ty, Type::Array(_)) && name == "length" {
                    return Meaning::Value(self.apply(Word::LengthOf, [object], Type::INT, span));
                }
                let holder = object.ty.clone();
                (Some(object), holder)
            }
            _ => {
                let (object, supertype) = self.super_of(qualifier, span);
                (Some(object), supertype)
            }
        };
        if let Some((field, ty)) = index.field_of(&holder, name, from) {
            return Meaning::Place(Place { storage: Storage::Field(field, object), ty, span });
        }
        match holder.class().filter(|_| object.is_none()).and_then(|class| index.member_class(class, name)) {
            Some(class) => Meaning::Type(Type::raw(class)),
            None => match holder {
                Type::Absent(outer) if object.is_none() => Meaning::Package(join(outer, name), span),
                _ => unknown_place(object, Type::Unknown, span),
            },
        }
    }

    pub(super) fn value_of(&mut self, meaning: Meaning<'a>) -> Value {
        match meaning {
            Meaning::Value(value) => value,
            Meaning::Place(place) => self.read(place),
            Meaning::Type(_) => self.unknown(Type::Unknown, Span::NONE),
            Meaning::Package(written, span) => {
                let unknown = self.unknown(Type::Unknown, span);
                self.named(Word::KnownAs, &self.names_of_undeclared(written), None, unknown)
            }
        }
    }

    pub(super) fn place(&mut self, node: Node<'a>) -> Place<'a> {
        match self.meaning(node) {
            Meaning::Place(place) => place,
            Meaning::Value(value) => {
                Place { storage: Storage::Unknown(Some(value)), ty: Type::Unknown, span: node.span() }
            }
            _ => Place { storage: Storage::Unknown(None), ty: Type::Unknown, span: node.span() },
        }
    }

    /// The place in a form that may be both read and written.
    pub(super) fn reusable_place(&mut self, place: Place<'a>, steps: &mut Vec<NodeId>) -> Place<'a> {
        let storage = match place.storage {
            Storage::Field(field, Some(object)) => Storage::Field(field, Some(self.reusable(object, steps))),
            Storage::Element(array, position) => {
                Storage::Element(self.reusable(array, steps), self.reusable(position, steps))
            }
            Storage::Unknown(Some(object)) => Storage::Unknown(Some(self.reusable(object, steps))),
            storage => storage,
        };
        Place { storage, ..place }
    }

    pub(super) fn read(&mut self, Place { storage, ty, span }: Place<'a>) -> Value {
        match storage {
            Storage::Local(label) => Value { form: Form::Variable(label), ty, span },
            Storage::Field(field, object) => self.read_field(field, object, ty, span),
            Storage::Element(array, position) => self.apply(Word::ElementOf, [array, position], ty, span),
            Storage::Unknown(object) => self.apply(Word::Unknown, object, ty, span),
        }
    }

    pub(super) fn read_field(&mut self, field: &'a Field<'a>, object: Option<Value>, ty: Type, span: Span) -> Value {
        let slot = self.index.field_slot(field);
        let value = match (self.index.constant(field), &object) {
            (Some(constant), _) => self.constant(constant.clone(), span),
            _ if let Some(number) = self.big_constant(field.owner, field.name.as_str(), span) => number,
            (None, Some(object)) if !field.modifiers.is_static() => {
                return Value::new(self.select(field.owner, slot, object.clone(), span), ty, span);
            }
            (None, _) if field.modifiers.is_static() => Value::new(self.member(field.owner, slot, &[], span), ty, span),
            (None, _) => self.unknown(ty, span),
        };
        self.after(effect_of(object), value)
    }

    fn select(&mut self, owner: ClassId, slot: Symbol, object: Value, span: Span) -> NodeId {
        let (is_receiver, object) = (object.is_receiver(), self.emit(object));
        if is_receiver {
            return self.out.dot(object, slot, &[], span);
        }
        let selector = self.member(owner, slot, &[], Span::NONE);
        self.word(Word::FieldOf, &[object, selector], span)
    }

    /// `span` is that of the whole assignment.
    pub(super) fn write(&mut self, place: Place<'a>, value: Value, span: Span) -> NodeId {
        let written = match place.storage {
            Storage::Local(label) => {
                let value = self.emit(value);
                return self.write_local(label, value, span);
            }
            Storage::Field(field, object) => return self.write_field(field, object, value, place.span),
            Storage::Element(array, position) => self.apply(Word::SetElement, [array, position, value], place.ty, span),
            Storage::Unknown(object) => self.apply(Word::Foreign, object.into_iter().chain([value]), place.ty, span),
        };
        self.emit(written)
    }

    pub(super) fn write_field(
        &mut self,
        field: &'a Field<'a>,
        object: Option<Value>,
        value: Value,
        span: Span,
    ) -> NodeId {
        let (slot, value) = (self.index.field_slot(field), self.emit(value));
        let (mut steps, target) = match object {
            _ if field.modifiers.is_static() => (effect_of(object), self.member(field.owner, slot, &[], span)),
            Some(object) if object.is_receiver() => (Vec::new(), self.select(field.owner, slot, object, span)),
            Some(object) => {
                let operands = [self.emit(object), self.member(field.owner, slot, &[], Span::NONE), value];
                return self.word(Word::SetField, &operands, span);
            }
            None => return self.word(Word::Foreign, &[value], span),
        };
        steps.push(self.out.dot(target, Word::Write, &[value], span));
        self.seq(&steps, span)
    }
}

fn unknown_place<'a>(object: Option<Value>, ty: Type, span: Span) -> Meaning<'a> {
    Meaning::Place(Place { storage: Storage::Unknown(object), ty, span })
}
