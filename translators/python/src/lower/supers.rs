//! `super()` in all its forms.

use polystat_eo::{NodeId, Span, Symbol};
use polystat_eo_std::Word;

use super::Lowerer;
use crate::names;
use crate::project::{Ancestor, Member, Place, Target};
use crate::scopes::{Origin, ScopeId};
use crate::syntax::{Id, Kind};

/// The subclasses for which `super(type(self), self)` is spelled out.
const MAX_SUBCLASSES: usize = 16;

/// The class after which `super` starts to look.
#[derive(Clone, Copy)]
pub enum SuperStart {
    Enclosing,
    Ancestor(Place),
    /// `super(type(self), self)`, which in a subclass finds the calling method again.
    ReceiverClass,
    Unknown,
}

impl Lowerer<'_> {
    /// Where the lookup starts, if the expression is a call of `super`.
    pub fn super_start(&self, expression: Id) -> Option<SuperStart> {
        let (Kind::Call, [callee, arguments @ ..]) = (self.tree.kind(expression), self.tree.children(expression))
        else {
            return None;
        };
        self.resolve(*callee).is("builtins.super").then_some(())?;
        let Some(own) = self.own_class() else { return Some(SuperStart::Unknown) };
        Some(match *arguments {
            [] => SuperStart::Enclosing,
            [class, object] if self.receiver_kind(object).is_some() => match self.resolve(class) {
                Target::Class(class) if class != own => SuperStart::Ancestor(class),
                Target::Class(_) => SuperStart::Enclosing,
                _ if self.tree.last_name(class) == Some("__class__") && self.tree.name(class).is_some() => {
                    SuperStart::Enclosing
                }
                _ if let Some(heir) = self.rebound_to(own, class) => SuperStart::Ancestor(heir),
                _ if self.is_receiver_class(class) => SuperStart::ReceiverClass,
                _ => SuperStart::Unknown,
            },
            _ => SuperStart::Unknown,
        })
    }

    /// The subclass that a module may bind to the name of `own` after it.
    fn rebound_to(&self, own: Place, name: Id) -> Option<Place> {
        let (owner, variable) = self.scopes.find(self.place.scope, self.tree.name(name)?)?;
        let Origin::Definition(last) = variable.bindings.last()?.origin else { return None };
        let last = own.at(last);
        (owner == ScopeId::MODULE && self.project.subclasses(own).any(|heir| heir == last)).then_some(last)
    }

    /// The member that follows `after` in the lookup order of `class`.
    fn next_member(&self, class: Place, after: Place, name: Symbol) -> Option<(Ancestor, Member)> {
        let order = &self.project.lineage(class).order;
        let start = order.iter().position(|&ancestor| ancestor == Ancestor::Source(after))?;
        self.project.lookup_in(&order[start + 1..], name)
    }

    pub fn super_attribute(&mut self, start: SuperStart, name: Symbol, span: Span) -> NodeId {
        match self.own_class().and_then(|class| self.next_member(class, class, name)) {
            Some((_, Member::Property { .. })) => self.super_call(start, name, &[], span),
            _ => self.out.unknown(span),
        }
    }

    pub fn super_call(&mut self, start: SuperStart, name: Symbol, arguments: &[Id], span: Span) -> NodeId {
        let (out, Some(class)) = (self.out, self.own_class()) else { return self.foreign_call(None, arguments, span) };
        match start {
            SuperStart::Enclosing => {
                if matches!(self.next_member(class, class, name), Some((_, Member::Modelled { .. })))
                    && let Some(access) = self.raw_access(name, arguments, span)
                {
                    return access;
                }
                out.select(Word::SendNext, out.receiver(span), names::member(name), &self.arguments(arguments), span)
            }
            SuperStart::Ancestor(after) => {
                let arguments = self.arguments(arguments);
                // The name of this class may stand for a subclass, whose instances then come back here.
                let within =
                    if self.project.lineage(after).order.contains(&Ancestor::Source(class)) { after } else { class };
                self.call_after(within, after, name, arguments, span)
            }
            SuperStart::ReceiverClass => self.call_after_receiver_class(class, name, arguments, span),
            SuperStart::Unknown => self.foreign_call(Some(out.receiver(span)), arguments, span),
        }
    }

    fn call_after(&self, class: Place, after: Place, name: Symbol, mut arguments: Vec<NodeId>, span: Span) -> NodeId {
        arguments.insert(0, self.out.receiver(span));
        match self.next_member(class, after, name) {
            Some((owner, Member::Method(_) | Member::Property { .. } | Member::Modelled { .. })) => {
                self.out.dot(self.ancestor_reference(owner, span), names::member(name), &arguments, span)
            }
            _ => {
                let (out, receiver) = (self.out, arguments[0]);
                let given = Vec::from_iter(arguments[1..].iter().map(|&argument| out.operand(argument)));
                let call = self.foreign(&[out.word(Word::Unknown, &given, span), receiver], span);
                out.known_as(&format!(".{name}"), call, span)
            }
        }
    }

    /// Picks the call by the receiver's class, among the subclasses in the input.
    fn call_after_receiver_class(&mut self, class: Place, name: Symbol, arguments: &[Id], span: Span) -> NodeId {
        let (out, project, tree) = (self.out, self.project, self.tree);
        let mut classes = vec![class];
        let mut index = 0;
        while index < classes.len() && classes.len() <= MAX_SUBCLASSES {
            classes.extend(project.subclasses(classes[index]));
            index += 1;
        }
        // The arguments are written out once for each class, so they must be free of effects.
        let bare = |argument| if tree.are_plain(&[argument]) { argument } else { tree.first(argument) };
        if classes.len() > MAX_SUBCLASSES || arguments.iter().any(|&it| !tree.children(bare(it)).is_empty()) {
            return self.foreign_call(Some(out.receiver(span)), arguments, span);
        }
        classes.sort_by_key(|&class| std::cmp::Reverse(project.lineage(class).order.len()));
        let mut arms = Vec::new();
        for class in classes {
            let test = out.word(Word::IsA, &[out.receiver(span), self.class_reference(class, span)], span);
            let arguments = self.arguments(arguments);
            arms.push((test, self.call_after(class, class, name, arguments, span)));
        }
        self.first_of(arms, Some(out.unknown(span)), span)
    }
}
