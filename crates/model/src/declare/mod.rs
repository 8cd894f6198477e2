//! Finds the classes, methods and fields of every file, without following any name.

mod j2eo_classes;
mod merge;

use std::sync::OnceLock;

use polystat_eo::{DataKind, FileId, Kind, NodeId, Program, Symbol};
use polystat_eo_std::Word;
use rustc_hash::FxHashMap;

use crate::lower::written::shapes;
use crate::lower::{j2eo, tree};
use crate::reads::Group;
use crate::{Class, ClassId, Field, FieldId, Member, Method, MethodId, Origin, Traits, Type};
pub(crate) use merge::declare;

/// What one file declares. Its ids start at zero.
#[derive(Default)]
struct Declared {
    classes: Vec<Class>,
    methods: Vec<Method>,
    fields: Vec<Field>,
    roots: Vec<(Symbol, Member)>,
}

impl Declared {
    fn by(program: &Program, file: FileId, package: Symbol, phi: Symbol) -> Self {
        let has = |head: Symbol| program.metas.iter().any(|meta| meta.head == head);
        let (binds_late, is_test) = (has("late-binding".into()), has("test-code".into()));
        let mut declarer = Declarer { out: Self::default(), program, file, package, phi, binds_late, is_test };
        for &root in program.roots() {
            let name = program[root].binding.unwrap_or(phi);
            let member = declarer.member(root, name, None);
            declarer.out.roots.extend(member.map(|member| (name, member)));
        }
        declarer.out
    }
}

/// The word that a node applies, with its arguments.
pub(crate) fn word(program: &Program, node: NodeId) -> Option<(Word, &[NodeId])> {
    match program[node].kind {
        Kind::Name(name) => Some((Word::of(name)?, program.children(node))),
        _ => None,
    }
}

pub(crate) fn string(program: &Program, node: NodeId) -> Option<Symbol> {
    match program[node].kind {
        Kind::Data(DataKind::String, text) => Some(text),
        _ => None,
    }
}

/// Whether a node is names joined by dots, with no argument.
pub(crate) fn is_path(program: &Program, node: NodeId) -> bool {
    match (program[node].kind, program.children(node)) {
        (Kind::Name(_), []) => true,
        (Kind::Dot(_), &[receiver]) => is_path(program, receiver),
        _ => false,
    }
}

/// The `about` of a formation: its node, the kind of thing declared, and the traits.
pub(crate) fn about(program: &Program, formation: NodeId) -> Option<(NodeId, Word, &[NodeId])> {
    let node = program.attribute(formation, Word::About.symbol())?;
    let (kind, traits) = word(program, node)?;
    matches!(kind, Word::Class | Word::Method | Word::Function).then_some((node, kind, traits))
}

pub(crate) fn trait_of(word: Word) -> Traits {
    match word {
        Word::Abstract => Traits::ABSTRACT,
        Word::Interface => Traits::INTERFACE | Traits::ABSTRACT,
        Word::Final => Traits::FINAL,
        Word::Private => Traits::PRIVATE,
        Word::Internal => Traits::INTERNAL,
        Word::Protected => Traits::PROTECTED,
        Word::BadIndex => Traits::BAD_INDEX,
        Word::NullUse => Traits::NULL_USE,
        Word::NoAttribute => Traits::NO_ATTRIBUTE,
        Word::NoBinding => Traits::NO_BINDING,
        Word::AlteredClass => Traits::ALTERED_CLASS,
        Word::OpenAttributes => Traits::OPEN_ATTRIBUTES,
        Word::ByProtocol => Traits::BY_PROTOCOL,
        Word::Static => Traits::STATIC,
        Word::Open => Traits::OPEN,
        Word::Constructor => Traits::CONSTRUCTOR,
        Word::Entry => Traits::ENTRY,
        Word::Property => Traits::PROPERTY,
        Word::Lazy => Traits::LAZY,
        Word::Fallback => Traits::FALLBACK,
        Word::Contract => Traits::CONTRACT,
        Word::Synthetic => Traits::SYNTHETIC,
        Word::AsTruth => Traits::AS_TRUTH,
        Word::AsLength => Traits::AS_LENGTH,
        _ => Traits::empty(),
    }
}

struct Declarer<'a> {
    out: Declared,
    program: &'a Program,
    file: FileId,
    package: Symbol,
    phi: Symbol,
    binds_late: bool,
    is_test: bool,
}

/// What a declaration says of itself.
struct Heading {
    origin: Origin,
    traits: Traits,
    called: Option<Symbol>,
}

impl Heading {
    fn named(self, name: Symbol) -> Self {
        Self { origin: Origin { group: Group::of(name), ..self.origin }, ..self }
    }
}

impl Declarer<'_> {
    fn heading(&self, node: NodeId, extent: NodeId, words: &[NodeId], mut traits: Traits) -> Heading {
        let mut called = None;
        traits.set(Traits::TEST_CODE, self.is_test);
        for (word, arguments) in words.iter().filter_map(|&node| word(self.program, node)) {
            traits |= trait_of(word);
            if let (Word::Called, &[text]) = (word, arguments) {
                called = string(self.program, text);
            }
        }
        let (span, mut extent) = (self.program.span(node), self.program.span(extent));
        if !traits.contains(Traits::DESCRIBED) {
            extent.end = extent.end.max(tree::end_of(self.program, node));
        }
        Heading { origin: Origin { file: self.file, span, extent, node, group: Group::ALL }, traits, called }
    }

    fn member(&mut self, node: NodeId, name: Symbol, class: Option<ClassId>) -> Option<Member> {
        let program = self.program;
        let described = class.is_some_and(|class| self.out.classes[class.index()].traits.contains(Traits::DESCRIBED));
        if program[node].kind == Kind::Formation
            && let Some((about, kind, words)) = about(program, node)
        {
            let receiver = if kind == Word::Method && class.is_some() { Traits::RECEIVER } else { Traits::empty() };
            let mut heading = self.heading(node, about, words, Traits::DESCRIBED | receiver);
            heading.traits.set(Traits::LATE_BOUND, self.binds_late && !heading.traits.contains(Traits::SYNTHETIC));
            return Some(match kind {
                Word::Class => self.class(name, class, heading),
                _ => self.method(name, class, heading),
            });
        }
        match (word(program, node), class) {
            _ if j2eo::shapes::is_class(program, node) => Some(self.j2eo_class(node, name, class)),
            (Some((Word::Field, words @ [_, ..])), Some(class)) if described => {
                Some(self.field(name, class, self.heading(node, node, words, Traits::DESCRIBED)))
            }
            (Some((Word::Constant, [_])), _) => {
                Some(self.method(name, class, self.heading(node, node, &[], Traits::DESCRIBED | Traits::CONSTANT)))
            }
            (Some((Word::Unknown | Word::Foreign, _)), _) if described => Some(Member::Opaque),
            _ => self.plain_member(node, name, class),
        }
    }

    fn plain_member(&mut self, node: NodeId, name: Symbol, class: Option<ClassId>) -> Option<Member> {
        let program = self.program;
        if shapes::is_test(program, node) {
            return None;
        }
        let heading = |traits| self.heading(node, node, &[], Traits::FREE | traits);
        Some(match (program[node].kind, class) {
            (Kind::Void, Some(class)) => {
                let stored = shapes::is_written_through(program, self.out.classes[class.index()].origin.node, name);
                let heading = heading(if stored { Traits::empty() } else { Traits::OPEN | Traits::FINAL });
                self.field(name, class, heading)
            }
            (Kind::Formation, Some(_)) if shapes::is_method(program, node) => {
                let heading = heading(Traits::RECEIVER);
                self.method(name, class, heading)
            }
            (Kind::Formation, _) if shapes::is_class(program, node, self.phi) => {
                let heading = heading(Traits::empty());
                self.class(name, class, heading)
            }
            (_, Some(class)) if shapes::is_storage(program, node) => {
                let heading = heading(Traits::empty());
                self.field(name, class, heading)
            }
            _ if is_path(program, node) => Member::Alias(node),
            _ => {
                let heading = heading(Traits::empty());
                self.method(name, class, heading)
            }
        })
    }

    fn empty_class(&mut self, name: Symbol, outer: Option<ClassId>, heading: Heading) -> ClassId {
        let Heading { origin, traits, called } = heading.named(name);
        let id = ClassId(self.out.classes.len() as u32);
        self.out.classes.push(Class {
            name,
            package: self.package,
            outer,
            origin,
            traits,
            called,
            bases: Vec::new(),
            order: vec![id],
            heirs: Vec::new(),
            slots: Vec::new(),
            members: FxHashMap::default(),
            absent: Vec::new(),
            blind_from: None,
            bridges: Vec::new(),
            constructors: Vec::new(),
            namesakes: OnceLock::new(),
            named_alike: OnceLock::new(),
            is_chain: true,
        });
        id
    }

    fn class(&mut self, name: Symbol, outer: Option<ClassId>, heading: Heading) -> Member {
        let (origin, described) = (heading.origin, heading.traits.contains(Traits::DESCRIBED));
        let id = self.empty_class(name, outer, heading);
        let mut members = FxHashMap::default();
        members.reserve(self.program.children(origin.node).len().saturating_sub(2));
        for &child in self.program.children(origin.node) {
            let Some(name) = self.program[child].binding else { continue };
            if name == self.phi {
                // What a plain object decorates may be a program as well as a base.
                if !described && !is_path(self.program, child) {
                    self.plain_member(child, name, Some(id));
                }
            } else if !(described && name == Word::About.symbol())
                && let Some(member) = self.member(child, name, Some(id))
            {
                // A use of a name that is bound twice does not say which it means.
                members.entry(name).and_modify(|known| *known = Member::Opaque).or_insert(member);
            }
        }
        self.fill(id, members)
    }

    fn fill(&mut self, id: ClassId, members: FxHashMap<Symbol, Member>) -> Member {
        self.out.classes[id.index()].members = members;
        Member::Class(id)
    }

    fn bare_method(&mut self, name: Symbol, class: Option<ClassId>, heading: Heading) -> MethodId {
        let Heading { origin, traits, called } = heading.named(name);
        self.out.methods.push(Method { name, package: self.package, class, origin, traits, called });
        MethodId(self.out.methods.len() as u32 - 1)
    }

    fn method(&mut self, name: Symbol, class: Option<ClassId>, heading: Heading) -> Member {
        let origin = heading.origin;
        let id = self.bare_method(name, class, heading);
        if self.program[origin.node].kind == Kind::Formation {
            for &child in self.program.children(origin.node) {
                if let (Kind::Formation, Some(name)) = (self.program[child].kind, self.program[child].binding)
                    && (about(self.program, child).is_some() || shapes::holds_methods(self.program, child))
                {
                    self.member(child, name, class);
                }
            }
        }
        Member::Method(id)
    }

    fn field(&mut self, name: Symbol, class: ClassId, heading: Heading) -> Member {
        let id = FieldId(self.out.fields.len() as u32);
        let Heading { origin, traits, .. } = heading.named(name);
        self.out.fields.push(Field { name, class, origin, traits, declared: Type::Any, initially: None });
        Member::Field(id)
    }
}
