//! Reading and writing attributes.

use polystat_eo::{NodeId, Span, Symbol};
use polystat_eo_std::Word;

use super::Lowerer;
use super::out::MAX_CHAIN;
use super::variables::Held;
use crate::names;
use crate::project::{Absence, Hook, Member, Place, Receiver, Target};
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
                None => out.known_as(&format!("{}.{name}", self.qualified(class)), out.unknown(span), span),
            },
            Target::Module(_) | Target::Library(_) => self.target_value(self.resolve(expression), span),
            _ => {
                let steps = Vec::from_iter(self.absence(object, name, span));
                out.then(steps, self.read_attribute(Held::Source(object), name, span), span)
            }
        }
    }

    /// The step that says so, if the object is a method's receiver and has no such attribute.
    pub fn absence(&self, object: Id, name: Symbol, span: Span) -> Option<NodeId> {
        let (out, project) = (self.out, self.project);
        let method = project.receiver_owner(self.place, object)?;
        let word = match project.absence(project.parent(method), project.role(method).receiver, name)? {
            Absence::Everywhere => Word::NeverSet,
            Absence::InFamily => Word::SetInOthers,
        };
        let class = self.class_reference(project.parent(method), span);
        Some(out.word(word, &[class, out.text(names::member(name), span)], span))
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
            None if !project.is_assigned(class, name) && self.may_exist_unseen(class, name) => out.unknown(span),
            Some(Member::Class(_)) => out.unknown(span),
            Some(Member::Property { .. }) if receiver == Receiver::Class => out.unknown(span),
            _ => out.dot(out.receiver(span), names::member(name), &[], span),
        }
    }

    /// Whether an attribute that nothing declares may be there all the same, and so not reach `__getattr__`.
    pub fn may_exist_unseen(&self, class: Place, name: Symbol) -> bool {
        let mut heirs = self.project.hooked_heirs(class, Hook::Get);
        names::is_dunder(name.as_str()) || heirs.any(|heir| self.project.is_assigned(heir, "__dict__".into()))
    }

    /// `hasattr`, or `getattr` with a default. Either runs a property or `__getattr__`.
    pub fn probe_own(&mut self, receiver: Id, name: Symbol, span: Span) -> NodeId {
        let out = self.out;
        let missing = out.name("*".into(), &[self.library_class("builtins.AttributeError", span)], span);
        let handler = out.word(Word::Catch, &[missing, out.seq(Vec::new(), span)], span);
        out.word(Word::Try, &[self.read_attribute(Held::Source(receiver), name, span), handler], span)
    }

    pub fn delete_attribute(&mut self, object: Id, name: Symbol, span: Span) -> NodeId {
        match self.class_if_receiver(Held::Source(object)) {
            Some((class, _)) if self.is_storage(class, name) => {
                self.store_own(class, name, self.out.unknown(span), span)
            }
            _ => self.foreign_call(None, &[object], span),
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
        let heirs =
            Vec::from_iter(self.project.hooked_heirs(class, Hook::Set).filter(|_| receiver == Receiver::Instance));
        if heirs.is_empty() {
            return self.store_own(class, name, value, span);
        }
        let mut steps = Vec::new();
        let value = self.stash(value, &mut steps);
        let arguments = [out.text(&names::at_run_time(name.as_str()), span), out.read(value, span)];
        // What the hook stores, and where, is not followed.
        let mut hooked = vec![out.self_call(names::member(Hook::Set.name()), &arguments, span)];
        hooked.extend(self.is_storage(class, name).then(|| self.store_own(class, name, out.unknown(span), span)));
        let mut store = out.seq(hooked, span);
        if !heirs.contains(&class) {
            let is_heir = |&heir| out.word(Word::IsA, &[out.receiver(span), self.class_reference(heir, span)], span);
            let tests: Vec<NodeId> = heirs.iter().take(MAX_CHAIN).map(is_heir).collect();
            let plain = self.store_own(class, name, out.read(value, span), span);
            store = out.branch(out.junction(Word::Or, &tests, span), &[store, plain]);
        }
        out.then(steps, store, span)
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
