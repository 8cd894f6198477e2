//! Methods, and the other names that they answer to.

use polystat_eo::{NodeId, Problem, Span, Symbol};
use polystat_eo_std::{Remarks, Word, escape};
use rustc_hash::FxHashSet;

use super::Lowering;
use super::body::Body;
use super::value::{Form, Value};
use crate::index::{Method, Role, formals};
use crate::syntax::{Modifiers, Node, Tag};
use crate::types::{ClassId, Type};

impl<'a> Lowering<'a> {
    /// `written` is the slot of a constructor that the class has been given already.
    pub(super) fn methods(&mut self, class: ClassId, written: Option<Symbol>, parts: &mut Vec<NodeId>) {
        let index = self.index;
        let mut taken = FxHashSet::from_iter(written);
        let mut bridges = Vec::new();
        let mut has_initialized = false;
        for method in &index.members(class).methods {
            let slot = index.slot(method);
            if !taken.insert(slot) {
                let message = format!("`{}` is declared twice; the second was skipped", method.name);
                // A class file may tell two methods apart by their results alone.
                self.problems
                    .extend(method.compiled().is_none().then(|| Problem::warning(self.method_span(method), message)));
                continue;
            }
            let overridden = index.overridden(method);
            bridges.extend(overridden.iter().map(|other| (method, index.slot(other))));
            let lower = |this: &mut Self, parameters: Vec<Value>| match method.role {
                Role::Compiled(class, number) => this.compiled_body(class, number),
                _ => Some(this.method_body(method, parameters, &mut has_initialized)),
            };
            parts.push(self.formation(method, overridden.is_empty(), lower));
        }
        for (method, alias) in
            bridges.into_iter().chain(index.inherited_bridges(class)).filter(|(_, alias)| taken.insert(*alias))
        {
            let bridge = match index.slot(method) {
                slot if method.owner == class => self.out.name(slot, &[], self.method_span(method)),
                slot => self.member(method.owner, slot, &[], self.class_span(class)),
            };
            parts.push(self.out.bind(bridge, alias));
        }
    }

    fn method_span(&self, method: &Method<'a>) -> Span {
        match method.role {
            Role::Declared(node) => node.declared_name().span(),
            Role::Accessor(name) => name.span(),
            _ => self.class_span(method.owner),
        }
    }

    /// The formation of a method whose body `lower` writes, given the parameters. It may write none.
    pub(super) fn formation(
        &mut self,
        method: &Method<'a>,
        overrides_nothing: bool,
        lower: impl FnOnce(&mut Self, Vec<Value>) -> Option<NodeId>,
    ) -> NodeId {
        let span = self.method_span(method);
        let has_receiver = !method.modifiers.is_static();
        let (mut parts, rest) = self.in_body(Body::new(method.owner, has_receiver, method.result.clone()), |this| {
            let parameters = this.parameters(method);
            let mut parts = Vec::from_iter(has_receiver.then(|| this.out.void(Word::Receiver, span)));
            parts.extend(
                this.bodies
                    .last()
                    .into_iter()
                    .flat_map(|body| &body.scope)
                    .zip(&parameters)
                    .map(|(variable, value)| this.out.void(variable.label, value.span)),
            );
            parts.push(this.method_about(method, overrides_nothing));
            if !method.modifiers.contains(Modifiers::ABSTRACT)
                && let Some(body) = this
                    .contained(span, |this| lower(this, parameters.clone()))
                    .unwrap_or_else(|| Some(this.opaque_body(parameters, span)))
            {
                let body = this.out.bind(body, "@");
                this.body_mut().locals.push(body);
            }
            parts
        });
        parts.extend(rest);
        let formation = self.out.formation(&parts, span);
        self.out.bind(formation, self.index.slot(method))
    }

    /// `None`, with a warning, if `lower` panics.
    fn contained<T>(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let (bodies, classes, is_repeating) = (self.bodies.len(), self.local_classes.len(), self.is_repeating);
        let result = polystat_eo::contain(|| lower(self)).map_err(|cause| {
            self.problems.push(Problem::warning(span, format!("{cause}; this method was skipped")));
            self.bodies.truncate(bodies);
            self.local_classes.truncate(classes);
            self.is_repeating = is_repeating;
        });
        result.ok()
    }

    /// Puts the parameters in scope.
    fn parameters(&mut self, method: &Method<'a>) -> Vec<Value> {
        let header = match method.role {
            Role::Declared(node) if !node.is(Tag::CompactConstructor) => Some(node),
            _ => self.index[method.owner].source().map(|(_, class)| class).filter(|_| method.is_constructor()),
        };
        let written = header.into_iter().flat_map(formals).map(|(_, name)| (name.symbol(), name.span()));
        let kept = method.compiled().into_iter().flat_map(|own| own.names.iter().skip(own.hidden));
        let mut names = written.chain(kept.map(|&name| (name, Span::NONE)));
        let parameter = |ty: &Type| {
            let (name, span) = names.next().unwrap_or_else(|| (Symbol::new("argument"), Span::NONE));
            let variable = self.body_mut().fresh(name, ty.clone());
            let value = Value { form: Form::Variable(variable.label), ty: ty.clone(), span };
            self.body_mut().scope.push(variable);
            value
        };
        method.parameters.iter().map(parameter).collect()
    }

    fn method_about(&mut self, method: &Method<'a>, overrides_nothing: bool) -> NodeId {
        let (modifiers, owner) = (method.modifiers, method.owner);
        let declaration = if let Role::Declared(node) = method.role { Some(node) } else { None };
        let is_new =
            || overrides_nothing && (method.is_constructor() || !self.index.may_inherit_unknown(owner, method.name));
        let is_main = method.name == "main"
            && !modifiers.is_private()
            && (method.parameters.is_empty() || method.parameters == [self.index.string().array(1)]);
        let is_internal = !is_main && (modifiers.is_package_private() || (self.is_hidden(owner) && is_new()));
        let mut traits = self.traits(&[
            (Word::Constructor, method.is_constructor()),
            (Word::Entry, is_main && modifiers.is_static()),
            (Word::Abstract, modifiers.contains(Modifiers::ABSTRACT)),
            (Word::Final, modifiers.is_final()),
            (Word::Private, modifiers.is_private()),
            (Word::Protected, modifiers.contains(Modifiers::PROTECTED)),
            (Word::Internal, is_internal && !modifiers.is_private()),
            (
                Word::Synthetic,
                (declaration.is_none() && method.compiled().is_none()) || modifiers.contains(Modifiers::GENERATED),
            ),
        ]);
        if !method.parameters.is_empty() {
            let types: Vec<NodeId> = method.parameters.iter().map(|ty| self.type_word(ty)).collect();
            traits.push(self.word(Word::Takes, &types, Span::NONE));
        }
        if method.result != Type::Void {
            let ty = self.type_word(&method.result);
            traits.push(self.word(Word::Gives, &[ty], Span::NONE));
        }
        let thrown = declaration.into_iter().flat_map(|node| node.under(Tag::Throws).chain(node.all(Tag::Documented)));
        let failures = match method.compiled() {
            Some(own) => self.failures_of(own.throws.iter().map(|&class| self.index.binary_class(class)).collect()),
            None => self.failures(thrown),
        };
        if !failures.is_empty() {
            traits.push(self.word(Word::Raises, &failures, Span::NONE));
        }
        for remark in declaration.into_iter().flat_map(|node| node.all(Tag::Remark)) {
            let Some((name, description)) = remark.symbol().as_str().split_once(' ') else { continue };
            for (word, values) in Remarks::of(description).traits() {
                let named = std::iter::once(&*escape(name))
                    .chain(values)
                    .map(|text| self.out.string(text, Span::NONE))
                    .collect::<Vec<_>>();
                traits.push(self.word(word, &named, Span::NONE));
            }
        }
        traits.extend(self.marks(method));
        let kind = if modifiers.is_static() { Word::Function } else { Word::Method };
        self.about(kind, &traits, declaration.map_or_else(|| self.method_span(method), Node::span))
    }

    fn method_body(&mut self, method: &Method<'a>, parameters: Vec<Value>, has_initialized: &mut bool) -> NodeId {
        let span = self.method_span(method);
        let members = self.index.members(method.owner);
        let value = match method.role {
            Role::Declared(node) => match node.find(Tag::Block).filter(|block| !block.is_broken()) {
                Some(_) if method.is_constructor() => {
                    return self.constructor_body(Some(node), parameters, has_initialized);
                }
                Some(block) => return self.nested(block),
                None => return self.opaque_body(parameters, span),
            },
            Role::ImplicitConstructor => return self.constructor_body(None, parameters, has_initialized),
            Role::Accessor(name) => self.expression(name),
            Role::EnumValues => {
                let constants = members.fields.iter().filter(|field| field.is_enum_constant());
                let constants =
                    constants.map(|constant| self.read_field(constant, None, constant.ty.clone(), span)).collect();
                self.array(constants, method.result.clone(), span)
            }
            Role::Opaque | Role::Library | Role::Compiled(..) => {
                self.apply(Word::Unknown, parameters, Type::Unknown, span)
            }
        };
        self.emit(value)
    }

    /// For code that is native or broken.
    pub(super) fn opaque_body(&mut self, parameters: Vec<Value>, span: Span) -> NodeId {
        let call = self.foreign_with_receiver(parameters, Type::Unknown, span);
        self.emit(call)
    }
}
