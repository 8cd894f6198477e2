//! Classes, with their fields and static initializers.

use polystat_eo::{MissingBase, NodeId, Span, Symbol};
use polystat_eo_std::Word;
use rustc_hash::FxHashSet;

use super::Lowering;
use super::body::Body;
use super::constructor::Forwarder;
use crate::index::{Field, Nesting};
use crate::syntax::{Modifiers, Node, Tag};
use crate::types::{ClassId, Type};

impl<'a> Lowering<'a> {
    /// An anonymous class is given its constructor by the expression that makes it.
    pub(super) fn class(&mut self, id: ClassId, constructor: Option<&Forwarder<'a>>) -> NodeId {
        let index = self.index;
        let (_, node) = index[id].source().expect("the class has a source");
        let waiting = self.local_classes.len();
        let mut parts = vec![self.class_about(id)];
        parts.extend(self.bases(id));
        parts.extend(self.outer_field(id));
        self.fields(id, node, &mut parts);
        parts.extend(constructor.map(|constructor| self.forwarding_constructor(constructor)));
        self.methods(id, constructor.map(|constructor| index.slot(&constructor.method)), &mut parts);
        for member in node.under(Tag::Body).filter(|member| member.tag().declares_class()) {
            parts.extend(
                index.class_at(self.file, member).map(|member| polystat_eo::deeper(|| self.class(member, None))),
            );
        }
        parts.extend(self.local_classes.drain(waiting..));
        let formation = self.out.formation(&parts, self.class_span(id));
        self.out.bind(formation, index[id].label)
    }

    pub(super) fn local_class(&mut self, id: ClassId, constructor: Option<&Forwarder<'a>>) {
        if !self.lowered.insert(id) {
            return;
        }
        if self.body().has_receiver && !self.index[id].modifiers.is_static() {
            self.inner_locals.insert(id);
        }
        let formation = self.class(id, constructor);
        self.local_classes.push(formation);
    }

    /// The class's name, or the type after `new`.
    pub(super) fn class_span(&self, id: ClassId) -> Span {
        let name = |node: Node<'a>| node.before(Tag::Arguments).filter(|_| node.is(Tag::New)).unwrap_or(node.child(0));
        self.index[id].source().map_or(Span::NONE, |(_, node)| name(node).span())
    }

    pub(super) fn class_about(&mut self, id: ClassId) -> NodeId {
        let class = &self.index[id];
        let node = class.source().map(|(_, node)| node);
        let mut traits = self.traits(&[
            (Word::Interface, class.is_interface()),
            (Word::Abstract, class.modifiers.contains(Modifiers::ABSTRACT)),
            (Word::Final, class.modifiers.is_final()),
            (Word::Private, class.modifiers.is_private()),
            (Word::Internal, class.modifiers.is_package_private()),
        ]);
        if node.is_some_and(|node| node.is(Tag::New)) {
            let base = self.index.supertypes(id).last().map_or("class", |base| self.index.simple_name(base));
            traits.push(self.called(&format!("anonymous {base}")));
        }
        self.about(Word::Class, &traits, node.map_or(Span::NONE, Node::span))
    }

    pub(super) fn bases(&mut self, id: ClassId) -> Option<NodeId> {
        let index = self.index;
        let supertypes = index.supertypes(id);
        let named = index.named_supertypes(id).count();
        for supertype in &supertypes[supertypes.len().saturating_sub(named)..] {
            self.statistics.supertype(self.outcome(supertype.class()));
        }
        let bases = supertypes.iter().skip(usize::from(index[id].is_interface()));
        let base = match bases.map(|base| self.class_of(base)).collect::<Vec<_>>()[..] {
            [] => return None,
            [only] => only,
            ref all => self.word(Word::Inherits, all, Span::NONE),
        };
        Some(self.out.bind(base, "@"))
    }

    pub(super) fn missing_base(&self, id: ClassId) -> Option<MissingBase> {
        let index = Some(self.index).filter(|index| index.is_open(id))?;
        let mut supertypes = index.ancestors(id).flat_map(|class| index.supertypes(class));
        let base =
            supertypes.find_map(|base| if let Type::Absent(name) = base { Some(name.to_string()) } else { None })?;
        Some(MissingBase { span: self.class_span(id), class: index.qualified_name(id).to_string(), base })
    }

    /// The slot of the field that holds the class's outer instance, if it has one.
    pub(super) fn outer_slot(&self, id: ClassId) -> Option<Symbol> {
        let class = &self.index[id];
        let is_inner = match class.nesting {
            Nesting::Member => class.source().is_some() && !class.modifiers.is_static(),
            _ => self.inner_locals.contains(&id),
        };
        is_inner.then(|| Symbol::new(&format!("this--{}", self.index.height(id))))
    }

    fn outer_field(&mut self, id: ClassId) -> Option<NodeId> {
        let slot = self.outer_slot(id)?;
        let outer = self.index[id].outer?;
        let unknown = self.bare(Word::Unknown);
        let parts = [
            self.type_word(&Type::raw(outer)),
            self.bare(Word::Internal),
            self.word(Word::Initially, &[unknown], Span::NONE),
            self.called(&format!("{}.this", self.index[outer].name)),
        ];
        let field = self.word(Word::Field, &parts, self.class_span(id));
        Some(self.out.bind(field, slot))
    }

    /// The fields that a member of the class's body declares.
    pub(super) fn declared_fields(
        &self,
        id: ClassId,
        member: Node<'a>,
    ) -> impl Iterator<Item = &'a Field<'a>> + use<'a> {
        let members = self.index.members(id);
        let declarators = member.all(Tag::Declarator).filter(move |_| member.is(Tag::Field));
        declarators.chain(member.is(Tag::EnumConstant).then_some(member)).filter_map(move |declarator| {
            let name = declarator.children().next().filter(|name| name.is(Tag::Name))?;
            members
                .field(name.symbol())
                .filter(|field| field.source.is_some_and(|source| source.index() == declarator.index()))
        })
    }

    fn fields(&mut self, id: ClassId, class: Node<'a>, parts: &mut Vec<NodeId>) {
        for field in self.index.members(id).fields.iter().filter(|field| !field.modifiers.is_static()) {
            let is_injected = field.modifiers.contains(Modifiers::ANNOTATED) && field.initializer().is_none();
            let initially =
                (is_injected || class.modifiers().contains(Modifiers::PARTIAL)).then(|| self.bare(Word::Unknown));
            parts.push(self.field(field, initially));
        }
        let blocks = class.under(Tag::Body).filter(|member| member.is(Tag::StaticInitializer));
        let names = blocks.flat_map(Node::descendants).filter(|node| node.is(Tag::Name));
        let mentioned: FxHashSet<Symbol> = names.map(Node::symbol).collect();
        let mut steps = Vec::new();
        let ((), mut entry) = self.in_body(Body::new(id, false, Type::Void), |this| {
            for member in class.under(Tag::Body) {
                if member.is(Tag::StaticInitializer) {
                    this.initializer_block(member.last(), &mut steps);
                }
                for field in this.declared_fields(id, member).filter(|field| field.modifiers.is_static()) {
                    parts.push(this.static_field(field, mentioned.contains(&field.name), &mut steps));
                }
            }
        });
        if !steps.is_empty() {
            let span = self.class_span(id);
            let traits = [self.bare(Word::Entry), self.bare(Word::Private), self.called("static initializer")];
            entry.insert(0, self.about(Word::Function, &traits, class.span()));
            let body = self.seq(&steps, span);
            entry.push(self.out.bind(body, "@"));
            let function = self.out.formation(&entry, span);
            parts.push(self.out.bind(function, "static--initializer"));
        }
    }

    /// A final field becomes a `constant`, unless its value needs locals, which only the static initializer has.
    fn static_field(&mut self, field: &'a Field<'a>, is_set_in_block: bool, steps: &mut Vec<NodeId>) -> NodeId {
        let locals = self.body().locals.len();
        let value = match (field.source, field.initializer()) {
            (Some(constant), _) if field.is_enum_constant() => Some(self.enum_constant(constant)),
            (_, initializer) => initializer.map(|initializer| self.field_value(field, initializer)),
        };
        let (slot, span) = (self.index.field_slot(field), field_span(field));
        let is_set = value.is_some() || is_set_in_block || field.modifiers.is_final();
        let initially = match value {
            Some(value) if field.modifiers.is_final() && self.body().locals.len() == locals => {
                let constant = self.apply(Word::Constant, [value], Type::Void, span);
                let constant = self.emit(constant);
                return self.out.bind(constant, slot);
            }
            Some(value) if value.constant().is_some() && !is_set_in_block => Some(self.emit(value)),
            _ => {
                steps.extend(value.map(|value| self.write_field(field, None, value, span)));
                is_set.then(|| self.bare(Word::Unknown))
            }
        };
        self.field(field, initially)
    }

    pub(super) fn field(&mut self, field: &'a Field<'a>, mut initially: Option<NodeId>) -> NodeId {
        let ty = self.exact_type(&field.ty).unwrap_or_else(|| {
            initially = initially.or_else(|| Some(self.bare(Word::Null)));
            self.bare(Word::AnyType)
        });
        let mut parts = self.traits(&[
            (Word::Static, field.modifiers.is_static()),
            (Word::Final, field.modifiers.is_final()),
            (Word::Private, field.modifiers.is_private()),
            (
                Word::Internal,
                !field.modifiers.is_private() && (field.modifiers.is_package_private() || self.is_hidden(field.owner)),
            ),
        ]);
        parts.insert(0, ty);
        parts.extend(initially.map(|value| self.word(Word::Initially, &[value], Span::NONE)));
        let declaration = self.word(Word::Field, &parts, field_span(field));
        self.out.bind(declaration, self.index.field_slot(field))
    }

    /// Whether code outside the program has no way to name the class.
    pub(super) fn is_hidden(&self, id: ClassId) -> bool {
        let mut around = self.index.enclosing(id).map(|class| &self.index[class]);
        around.any(|class| class.modifiers.is_private() || matches!(class.nesting, Nesting::Local | Nesting::Anonymous))
    }
}

/// The field's name.
pub(super) fn field_span(field: &Field<'_>) -> Span {
    let name = field.source.map(|source| {
        if matches!(source.tag(), Tag::Parameter | Tag::RestParameter) { source.child(1) } else { source.child(0) }
    });
    name.map_or(Span::NONE, Node::span)
}
