//! Calls of functions, methods and classes.

use polystat_eo::{NodeId, Span, Symbol};
use polystat_eo_std::Word;

use super::Lowerer;
use super::references::setter_name;
use super::shapes::Shape;
use crate::names;
use crate::project::{Ancestor, Member, Place, Receiver, Target};
use crate::scopes::{Binding, Origin, ScopeKind};
use crate::syntax::{Id, Kind, Literal};

impl Lowerer<'_> {
    pub fn arguments(&mut self, arguments: &[Id]) -> Vec<NodeId> {
        arguments.iter().map(|&argument| self.expression(argument)).collect()
    }

    /// Hands the arguments, after `first`, to code that is not understood.
    pub fn foreign_call(&mut self, first: Option<NodeId>, arguments: &[Id], span: Span) -> NodeId {
        let operands: Vec<NodeId> = first.into_iter().chain(self.operands(arguments)).collect();
        self.foreign(&operands, span)
    }

    pub fn call(&mut self, callee: Id, arguments: &[Id], span: Span) -> NodeId {
        if self.is_receiver(callee) {
            return self.own_call("__call__".into(), arguments, span);
        }
        if let Some(method) = self.bound_method(callee) {
            return self.own_call(method, arguments, span);
        }
        if let Some(class) = self.own_class().filter(|_| self.is_receiver_class(callee)) {
            return if self.project.subclasses(class).next().is_none() && !self.project.is_abstract(class) {
                self.construct(class, arguments, span)
            } else {
                self.foreign_call(None, arguments, span)
            };
        }
        if let Kind::Attribute(name) = self.tree.kind(callee)
            && let Some(call) = self.method_call(self.tree.first(callee), name, arguments, span)
        {
            return call;
        }
        match self.project.resolve_class(self.place, callee) {
            Target::Class(class) => self.construct(class, arguments, span),
            Target::Function(function) if self.tree.kind(callee) != Kind::Subscript => {
                self.function_call(callee, function, arguments, span)
            }
            Target::Library(name) if self.tree.kind(callee) != Kind::Subscript => self.builtin(name, arguments, span),
            _ => {
                let callee = self.expression(callee);
                self.named_call(".__call__", Some(callee), arguments, span)
            }
        }
    }

    /// The `m` of a variable that is bound once, to `self.m`.
    fn bound_method(&self, callee: Id) -> Option<Symbol> {
        let (owner, variable) = self.scopes.find(self.place.scope, self.tree.name(callee)?)?;
        let [Binding { origin: Origin::Value(value), .. }] = variable.bindings[..] else { return None };
        let Kind::Attribute(name) = self.tree.kind(value) else { return None };
        let method = self.project.receiver_owner(self.place.at(owner), self.tree.first(value));
        let is_own = !variable.volatile
            && method.is_some_and(|method| {
                Some(method) == self.method() && self.project.role(method).receiver == Receiver::Instance
            });
        (is_own && matches!(self.project.lookup(self.own_class()?, name), Some(Member::Method(_)))).then_some(name)
    }

    /// `mapping.get(key, 0)`, which gives that zero if the mapping is empty.
    fn get_or_zero(&mut self, object: Id, name: Symbol, arguments: &[Id], span: Span) -> Option<NodeId> {
        let (&[_, default], "get") = (arguments, name.as_str()) else { return None };
        matches!(self.tree.kind(default), Kind::Literal(Literal::Int(0) | Literal::Float(0.0))).then_some(())?;
        let (out, mut steps) = (self.out, Vec::new());
        let object = self.hold(object, &mut steps);
        let mapping = self.held(object);
        let is_filled = self.has_elements(mapping, span);
        let found = out.select(Word::SendTo, self.held(object), name, &self.arguments(arguments), span);
        Some(out.then(steps, out.branch(is_filled, &[found, self.expression(default)]), span))
    }

    fn function_call(&mut self, callee: Id, function: Place, arguments: &[Id], span: Span) -> NodeId {
        let project = self.project;
        let call = match project.kind(project.parent(function)) {
            _ if project.role(function).is_wrapped => None,
            ScopeKind::Module => {
                let name = self.top_level_name(function.unit, project.name(function));
                Some(self.out.name(name, &self.arguments(arguments), span))
            }
            ScopeKind::Class => None,
            _ => self.inline(function, arguments, span),
        };
        call.unwrap_or_else(|| {
            let closure = self.expression(callee);
            self.named_call(&self.qualified(function), Some(closure), arguments, span)
        })
    }

    /// Whether the receiver may become an object of another class, so that what its methods are cannot be told.
    pub fn may_change_class(&self) -> bool {
        self.own_class().is_some_and(|class| self.project.is_assigned(class, "__class__".into()))
    }

    /// Whether calling the class gives a new instance of exactly that class.
    pub fn makes_own_instances(&self, class: Place) -> bool {
        let project = self.project;
        let defines = |class: Place, name: &str| {
            project.lineage(class).source_classes().any(|it| project.outline(it).members.contains_key(&name.into()))
        };
        let mut metaclasses = project.lineage(class).source_classes().filter_map(|it| project.outline(it).metaclass);
        !defines(class, "__new__") && !metaclasses.any(|metaclass| defines(metaclass, "__call__"))
    }

    fn construct(&mut self, class: Place, arguments: &[Id], span: Span) -> NodeId {
        if !self.makes_own_instances(class) {
            return self.named_call(&self.qualified(class), None, arguments, span);
        }
        let arguments = self.arguments(arguments);
        self.instantiate(self.class_reference(class, span), &arguments, span)
    }

    pub fn instantiate(&self, class: NodeId, arguments: &[NodeId], span: Span) -> NodeId {
        self.out.select(Word::New, class, names::member("__init__"), arguments, span)
    }

    /// `object.name(...)`, unless the object is a module.
    fn method_call(&mut self, object: Id, name: Symbol, arguments: &[Id], span: Span) -> Option<NodeId> {
        if let Some(start) = self.super_start(object) {
            return Some(self.super_call(start, name, arguments, span));
        }
        if self.is_receiver(object) {
            let steps = Vec::from_iter(self.absence(object, name, span));
            return Some(self.out.then(steps, self.own_call(name, arguments, span), span));
        }
        if self.is_receiver_class(object) {
            return Some(self.own_class_call(name, arguments, span));
        }
        if let Some(absence) = self.absence(object, name, span) {
            return Some(self.foreign_call(Some(absence), arguments, span));
        }
        if let Some(call) = self.accessor_call(object, name, arguments, span) {
            return Some(call);
        }
        Some(match self.resolve(object) {
            Target::Class(class) => self.bound_call(Ancestor::Source(class), name, arguments, span),
            Target::Library(class) if self.project.library.class(class).is_some() => {
                self.bound_call(Ancestor::Library(class), name, arguments, span)
            }
            Target::Module(_) | Target::Library(_) => return None,
            _ if let Some(value) = self.get_or_zero(object, name, arguments, span) => value,
            _ if name == "bit_length" && arguments.is_empty() => {
                let number = self.expression(object);
                self.library_call("builtins._bit_length", &[number], span)
            }
            _ if self.shape(object) == Shape::Text => self.text_call(object, name, arguments, span),
            _ => self.out.select(
                Word::SendTo,
                self.expression(object),
                names::member(name),
                &self.arguments(arguments),
                span,
            ),
        })
    }

    fn own_call(&mut self, name: Symbol, arguments: &[Id], span: Span) -> NodeId {
        let (out, Some(class)) = (self.out, self.own_class()) else { return self.foreign_call(None, arguments, span) };
        let member = self.project.lookup(class, name);
        self.counts.self_calls += 1;
        self.counts.resolved_self_calls += u64::from(member.is_some() || self.project.is_assigned(class, name));
        match member {
            _ if self.is_replaced(class, name) || self.may_change_class() => {
                self.named_call(&format!(".{name}"), Some(out.receiver(span)), arguments, span)
            }
            Some(Member::Class(_)) => self.foreign_call(None, arguments, span),
            None if !names::is_dunder(name.as_str()) && self.may_exist_unseen(class, name) => {
                self.named_call(&format!(".{name}"), Some(out.receiver(span)), arguments, span)
            }
            Some(Member::Property { .. }) => {
                let value = out.dot(out.receiver(span), names::member(name), &[], span);
                self.foreign_call(Some(value), arguments, span)
            }
            _ => out.self_call(names::member(name), &self.arguments(arguments), span),
        }
    }

    /// `cls.name(...)` or `type(self).name(...)`.
    fn own_class_call(&mut self, name: Symbol, arguments: &[Id], span: Span) -> NodeId {
        match (self.own_class().and_then(|class| self.project.lookup(class, name)), arguments) {
            (Some(Member::Method(method)), _) if self.project.role(method).receiver != Receiver::Instance => {
                self.own_call(name, arguments, span)
            }
            (Some(Member::Method(_)), [first, rest @ ..]) if self.is_receiver(*first) => {
                self.own_call(name, rest, span)
            }
            // A hook that only subclasses define.
            (None, _) if !names::is_dunder(name.as_str()) && !arguments.iter().any(|&it| self.is_receiver(it)) => {
                self.own_call(name, arguments, span)
            }
            _ => {
                let receiver = self.out.receiver(span);
                self.foreign_call(Some(receiver), arguments, span)
            }
        }
    }

    /// `Class.name(...)`, which does not dispatch.
    fn bound_call(&mut self, class: Ancestor, name: Symbol, arguments: &[Id], span: Span) -> NodeId {
        let found = self.project.lookup_in(&self.project.order_of(class, 0), name);
        if let (Some((_, Member::Modelled { .. })), [object, rest @ ..]) = (found, arguments)
            && self.is_receiver(*object)
            && let Some(access) = self.raw_access(name, rest, span)
        {
            return access;
        }
        let mut operands = match found.map(|(_, member)| member) {
            Some(Member::Class(inner)) => return self.construct(inner, arguments, span),
            Some(Member::Method(method)) if self.project.role(method).receiver != Receiver::Instance => {
                vec![self.out.unknown(span)]
            }
            Some(Member::Method(_) | Member::Modelled { .. })
                if arguments.first().is_some_and(|&first| self.tree.are_plain(&[first])) =>
            {
                Vec::new()
            }
            _ => {
                let owner = match class {
                    Ancestor::Source(class) => self.qualified(class),
                    Ancestor::Library(class) => class.to_string(),
                    Ancestor::Unknown(..) => String::new(),
                };
                return self.named_call(&format!("{owner}.{name}"), None, arguments, span);
            }
        };
        operands.extend(self.arguments(arguments));
        self.out.dot(self.ancestor_reference(class, span), names::member(name), &operands, span)
    }

    /// `object.__setattr__` with a constant name, which goes past the class's own hook.
    pub fn raw_access(&mut self, method: Symbol, arguments: &[Id], span: Span) -> Option<NodeId> {
        let (&[name, value], "__setattr__") = (arguments, method.as_str()) else { return None };
        let (class, name) = (self.own_class()?, names::mangle(self.tree.text(name)?.as_str(), None));
        let value = self.expression(value);
        Some(self.store_own(class, name, value, span))
    }

    /// `Class.size.fget(x)` or `Class.size.fset(x, value)`.
    fn accessor_call(&mut self, property: Id, accessor: Symbol, arguments: &[Id], span: Span) -> Option<NodeId> {
        let Kind::Attribute(name) = self.tree.kind(property) else { return None };
        let own_name = match (accessor.as_str(), arguments.len()) {
            ("fget" | "__get__", 1) => names::member(name),
            ("fset" | "__set__", 2) => setter_name(name),
            _ => return None,
        };
        let Target::Class(class) = self.resolve(self.tree.first(property)) else { return None };
        let is_property = matches!(self.project.lookup(class, name), Some(Member::Property { .. }));
        (is_property && self.tree.are_plain(arguments))
            .then(|| self.out.dot(self.class_reference(class, span), own_name, &self.arguments(arguments), span))
    }
}
