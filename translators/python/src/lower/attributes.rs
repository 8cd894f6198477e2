//! Reading and writing attributes.

use polystat_eo::{NodeId, Span, Symbol};
use polystat_eo_std::Word;

use super::Lowerer;
use super::variables::Held;
use crate::names;
use crate::project::{Member, Place, Receiver, Target};
use crate::syntax::Id;

/// Methods that change a collection's length, and are often passed around, as in `add = seen.add`.
const MUTATORS: &[&str] = &["add", "append", "appendleft", "extend", "insert", "setdefault", "update", "__setitem__"];

impl Lowerer<'_> {
    pub fn attribute(&mut self, expression: Id, object: Id, name: Symbol) -> NodeId {
        let (out, span) = (self.out, self.span(expression));
        if let Some(start) = self.super_start(object) {
            return self.super_attribute(start, name, span);
        }
        match self.resolve(object) {
            Target::Class(class) => match self.project.class_value(class, name) {
                Some((owner, value)) => self.shared_value(owner, value, span),
                None => out.unknown(span),
            },
            Target::Module(_) | Target::Library(_) => self.target_value(self.resolve(expression), span),
            _ => self.read_attribute(Held::Source(object), name, span),
        }
    }

    /// The class of the method being lowered, if the object is its receiver.
    fn class_if_receiver(&self, object: Held) -> Option<(Place, Receiver)> {
        let Held::Source(object) = object else { return None };
        self.own_class().zip(self.receiver_kind(object))
    }

    pub fn read_attribute(&mut self, object: Held, name: Symbol, span: Span) -> NodeId {
        let (out, project) = (self.out, self.project);
        let Some((class, receiver)) = self.class_if_receiver(object) else {
            let object = self.held(object);
            if name == "__dict__" || MUTATORS.contains(&name.as_str()) {
                return self.foreign(&[object], span);
            }
            return out.select(Word::FieldOf, object, names::member(name), &[], span);
        };
        match project.lookup(class, name) {
            _ if name == "__dict__" => self.foreign(&[out.receiver(span)], span),
            _ if self.is_replaced(class, name) || name == "__class__" => out.unknown(span),
            None if names::is_dunder(name.as_str()) && !project.is_assigned(class, name) => out.unknown(span),
            Some(Member::Class(_)) => out.unknown(span),
            Some(Member::Property { .. }) if receiver == Receiver::Class => out.unknown(span),
            _ => out.dot(out.receiver(span), names::member(name), &[], span),
        }
    }

    /// Whether instances may hide a method or a cached property behind a value of their own.
    pub fn is_replaced(&self, class: Place, name: Symbol) -> bool {
        self.project.is_assigned(class, name) && !self.is_writable(class, name)
    }

    fn is_writable(&self, class: Place, name: Symbol) -> bool {
        self.is_storage(class, name)
            || matches!(self.project.lookup(class, name), Some(Member::Property { setter: Some(_), .. }))
    }

    pub fn write_attribute(&mut self, object: Held, name: Symbol, value: NodeId, span: Span) -> NodeId {
        let out = self.out;
        let Some((class, receiver)) = self.class_if_receiver(object) else {
            return out.select(Word::SetField, self.held(object), names::member(name), &[value], span);
        };
        let hook = Symbol::new("__setattr__");
        if receiver == Receiver::Instance && matches!(self.project.lookup(class, hook), Some(Member::Method(_))) {
            // What the hook stores, and where, is not followed.
            let call =
                out.self_call(names::member(hook), &[out.text(names::unmangled(name.as_str()), span), value], span);
            let store = self.is_storage(class, name).then(|| self.store_own(class, name, out.unknown(span), span));
            return out.seq([call].into_iter().chain(store).collect(), span);
        }
        self.store_own(class, name, value, span)
    }

    /// Sets an attribute of the receiver, as `object.__setattr__` does.
    pub fn store_own(&self, class: Place, name: Symbol, value: NodeId, span: Span) -> NodeId {
        let out = self.out;
        if self.is_writable(class, name) {
            out.dot(out.dot(out.receiver(span), names::member(name), &[], span), Word::Write, &[value], span)
        } else if names::is_dunder(name.as_str()) {
            self.foreign(&[out.receiver(span), value], span)
        } else {
            value
        }
    }
}
