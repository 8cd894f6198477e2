//! Classes: their bases, fields and members.

use polystat_eo::{MissingBase, NodeId, Span, Symbol};
use polystat_eo_std::Word;

use super::Lowerer;
use super::references::setter_name;
use crate::project::{Ancestor, Member, Place};
use crate::scopes::{Origin, ScopeId, ScopeKind};
use crate::syntax::Id;
use crate::{Unit, deeper, installed, names};

/// The methods whose traits give them their meaning, which a mere alias would not carry.
const MARKED_METHODS: &[&str] = &["__bool__", "__len__"];

impl Lowerer<'_> {
    pub fn class(&mut self, class: Place) -> NodeId {
        let (out, scope) = (self.out, &self.scopes[class.scope]);
        let span = self.span(self.tree.first(scope.node));
        let traits = out.traits([
            (self.project.is_abstract(class), Word::Abstract),
            (self.project.is_altered(class), Word::AlteredClass),
            (self.project.has_open_attributes(class), Word::OpenAttributes),
        ]);
        let about = out.word(Word::Class, &traits, self.span(scope.node));
        let mut children = vec![out.bind(about, Word::About), out.bind(self.bases(class, span), "@")];

        children.extend(self.fields(class));
        children.extend(self.generated_methods(class, span));
        for &name in &scope.order {
            children.extend(self.aliases(class, name));
            for binding in &scope.variables[&name].bindings {
                let Origin::Definition(inner) = binding.origin else { continue };
                children.push(match self.scopes[inner].kind {
                    ScopeKind::Class => deeper(|| self.class(class.at(inner))),
                    _ => self.function(class.at(inner)),
                });
            }
        }
        out.formation(scope.name, &children, span)
    }

    fn bases(&mut self, class: Place, span: Span) -> NodeId {
        let lineage = self.project.lineage(class);
        if lineage.order.len() > 2 {
            self.counts.bases += lineage.bases.len() as u64;
            self.counts.resolved_bases += lineage.bases.iter().filter(|&&it| self.project.is_known(it)).count() as u64;
        }
        match lineage.bases[..] {
            [base] if !matches!(base, Ancestor::Unknown(..)) => self.ancestor_reference(base, span),
            _ => {
                let ancestors: Vec<_> =
                    lineage.order[1..].iter().map(|&it| self.ancestor_reference(it, span)).collect();
                self.out.word(Word::Lineage, &ancestors, span)
            }
        }
    }

    /// Leaves out what no library could supply: a base that is computed, or one of Python's own without a model.
    pub fn missing_base(&self, scope: ScopeId) -> Option<MissingBase> {
        let (project, node) = (self.project, Some(&self.scopes[scope]).filter(|it| it.kind == ScopeKind::Class)?.node);
        let base = project.lineage(self.place.at(scope)).order.iter().find_map(|&ancestor| match ancestor {
            Ancestor::Library(name) if !project.library.is_built_in(name) => Some(name.to_string()),
            Ancestor::Unknown(class, base) => {
                let Unit { tree, scopes, .. } = project.whole_unit(class.unit);
                let parts = installed::dotted(tree, base)?;
                let is_imported = scopes.imports.iter().any(|&import| tree.declared(import) == parts[0]);
                is_imported.then(|| Vec::from_iter(parts.iter().map(|part| part.as_str())).join("."))
            }
            _ => None,
        })?;
        Some(MissingBase { span: self.span(self.tree.first(node)), class: self.tree.declared(node).to_string(), base })
    }

    fn fields(&self, class: Place) -> Vec<NodeId> {
        let (scope, outline) = (&self.scopes[class.scope], self.project.outline(class));
        let in_body = scope.order.iter().map(|name| {
            let variable = &scope.variables[name];
            (variable.bindings.last().map(|binding| binding.at).or(variable.annotation).unwrap_or(scope.node), *name)
        });
        let on_receiver = outline.assigned.iter().filter(|(name, _)| !outline.members.contains_key(name));
        let mut attributes: Vec<(Id, Symbol)> = in_body.chain(on_receiver.map(|(&name, &at)| (at, name))).collect();
        attributes.sort();
        attributes.into_iter().filter_map(|(at, name)| self.field(class, name, self.span(at))).collect()
    }

    fn field(&self, class: Place, name: Symbol, span: Span) -> Option<NodeId> {
        let (out, project, text) = (self.out, self.project, name.as_str());
        let member = project.outline(class).members.get(&name).copied();
        let initially = match member {
            Some(Member::Value(value)) if !project.is_patched(name) => Some(self.shared_value(class, value, span)),
            Some(Member::Value(_) | Member::Opaque) => Some(out.unknown(span)),
            Some(Member::Declared) if self.is_in_stub() => Some(out.unknown(span)),
            None | Some(Member::Declared) if self.is_storage(class, name) => None,
            _ => return None,
        };
        let is_class_constant = initially.is_some()
            && (names::is_all_caps(text) || names::is_dunder(text) || member == Some(Member::Opaque))
            && !project.is_assigned(class, name)
            && !project.is_patched(name);
        let mut parts = vec![out.mark(Word::AnyType)];
        parts.extend(out.traits([
            (is_class_constant, Word::Final),
            (names::is_mangled(text), Word::Private),
            (!names::is_internal(text) || member == Some(Member::Opaque), Word::Open),
        ]));
        parts.extend(initially.map(|value| out.word(Word::Initially, &[value], span)));
        Some(out.bind(out.word(Word::Field, &parts, span), names::member(name)))
    }

    /// Whether assigning the attribute on an instance only stores a value.
    pub fn is_storage(&self, class: Place, name: Symbol) -> bool {
        let is_machinery = name == "__class__" || name == "__dict__";
        !is_machinery && matches!(self.project.lookup(class, name), None | Some(Member::Value(_) | Member::Opaque))
    }

    /// What stands for a member whose functions are defined under other names.
    fn aliases(&mut self, class: Place, name: Symbol) -> Vec<NodeId> {
        let Some(binding) = self.scopes[class.scope].variables[&name].bindings.last() else { return Vec::new() };
        let (own_name, span) = (names::member(name), self.span(binding.at));
        let is_elsewhere = |lowerer: &Self, function: Place, wanted: Symbol| {
            lowerer.project.parent(function) != class || lowerer.function_name(function) != wanted
        };
        match self.project.outline(class).members[&name] {
            Member::Method(method) if is_elsewhere(self, method, own_name) => {
                if MARKED_METHODS.contains(&name.as_str()) {
                    vec![self.forwarder(own_name, method, None, self.name_traits(name, true), span)]
                } else if self.project.parent(method) == class {
                    vec![self.out.bind(self.out.read(self.function_name(method), span), own_name)]
                } else {
                    vec![self.out.bind(self.method_reference(method, &[], span), own_name)]
                }
            }
            Member::Property { getter, setter } => {
                let mut forwarders = Vec::new();
                if let Some(getter) = getter.filter(|&getter| is_elsewhere(self, getter, own_name)) {
                    forwarders.push(self.forwarder(own_name, getter, None, vec![self.out.mark(Word::Property)], span));
                }
                if let Some(setter) = setter.filter(|&setter| is_elsewhere(self, setter, setter_name(name))) {
                    let value = Symbol::new("new-value");
                    forwarders.push(self.forwarder(setter_name(name), setter, Some(value), Vec::new(), span));
                }
                forwarders
            }
            _ => Vec::new(),
        }
    }

    fn forwarder(&self, name: Symbol, to: Place, parameter: Option<Symbol>, traits: Vec<NodeId>, span: Span) -> NodeId {
        let out = self.out;
        let arguments: Vec<NodeId> =
            [out.receiver(span)].into_iter().chain(parameter.map(|it| out.read(it, span))).collect();
        let parameters = parameter.map(|parameter| (parameter, out.mark(Word::AnyType)));
        self.synthetic(name, parameters.as_slice(), traits, self.method_reference(to, &arguments, span), span)
    }

    /// A method that the source does not spell out. Each parameter comes with its description.
    pub fn synthetic(
        &self,
        name: Symbol,
        parameters: &[(Symbol, NodeId)],
        mut traits: Vec<NodeId>,
        code: NodeId,
        span: Span,
    ) -> NodeId {
        let out = self.out;
        let (names, described): (Vec<Symbol>, Vec<NodeId>) = parameters.iter().copied().unzip();
        traits.push(out.mark(Word::Synthetic));
        traits.extend((!described.is_empty()).then(|| out.word(Word::Takes, &described, Span::NONE)));
        let mut children: Vec<NodeId> =
            [Word::Receiver.symbol()].iter().chain(&names).map(|&it| out.void(it, span)).collect();
        children.extend([out.bind(out.word(Word::Method, &traits, span), Word::About), out.bind(code, "@")]);
        out.formation(name, &children, span)
    }
}
