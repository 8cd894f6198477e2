//! Classes and members that exist only as EO models.

use polystat_eo::{Kind as Form, NodeId, Program, Symbol, names};
use polystat_eo_std::Word;
use rustc_hash::FxHashMap;

use super::{Catalog, Class, Field, Index, Kind, Members, Method, Origin, Role};
use crate::syntax::Modifiers;
use crate::types::{ClassId, Primitive, Type};

fn word(program: &Program, node: NodeId) -> Option<Word> {
    if let Form::Name(name) = program[node].kind { Word::of(name) } else { None }
}

fn about(program: &Program, formation: NodeId) -> Option<NodeId> {
    program.attribute(formation, Word::About.symbol()).filter(|_| program[formation].kind == Form::Formation)
}

fn trait_of(program: &Program, declaration: NodeId, wanted: Word) -> Option<NodeId> {
    program.children(declaration).iter().copied().find(|&node| word(program, node) == Some(wanted))
}

fn qualify(package: Option<&str>, name: &str) -> String {
    package.map_or_else(|| name.to_owned(), |package| format!("{package}.{name}"))
}

/// The name in Java of what an EO path names.
fn java_name(path: &str) -> Symbol {
    Symbol::new(&path.split('.').map(names::display).collect::<Vec<_>>().join("."))
}

/// Declares the modelled classes that are not yet known, and gives all by their paths.
pub(super) fn declare<'a>(catalog: &mut Catalog<'a>, models: &[&'a Program]) -> FxHashMap<String, ClassId> {
    let mut classes = FxHashMap::default();
    for &program in models {
        let package = java_name(program.package().unwrap_or_default());
        let mut pending: Vec<_> =
            program.roots().iter().map(|&node| (node, None, program.package().map(str::to_owned))).collect();
        while let Some((node, outer, container)) = pending.pop() {
            let Some(about) = about(program, node).filter(|&about| word(program, about) == Some(Word::Class)) else {
                continue;
            };
            let Some(label) = program[node].binding else { continue };
            let name = java_name(label.as_str());
            let id = catalog.find(package, outer, name).unwrap_or_else(|| {
                let kind =
                    if trait_of(program, about, Word::Interface).is_some() { Kind::Interface } else { Kind::Class };
                catalog.add(Class { label, ..Class::new(name, package, outer, kind, Origin::Model) })
            });
            let class = &mut catalog.classes[id.0 as usize];
            let path = qualify(container.as_deref(), label.as_str());
            if !class.is_present() {
                class.model = Some((program, node));
                pending.extend(program.children(node).iter().map(|&inner| (inner, Some(id), Some(path.clone()))));
            }
            classes.insert(path, id);
        }
    }
    classes
}

impl<'a> Index<'a> {
    pub(super) fn modelled_supertypes(&self, id: ClassId) -> Vec<Type> {
        let Some((program, formation)) = self[id].model else { return Vec::new() };
        let Some(base) = program.attribute(formation, Symbol::new("@")) else { return Vec::new() };
        let bases = if word(program, base) == Some(Word::Inherits) { program.children(base) } else { &[base] };
        bases.iter().map(|&base| polystat_eo::deeper(|| self.modelled_class(id, program, base))).collect()
    }

    fn modelled_class(&self, from: ClassId, program: &Program, reference: NodeId) -> Type {
        match program[reference].kind {
            Form::Name(name) if Word::of(name).is_none() => {
                let simple = java_name(name.as_str());
                if let Some(&nested) = self.enclosing(from).find_map(|around| self[around].member_classes.get(&simple))
                {
                    return Type::raw(nested);
                }
                let alias = program.aliases().find(|(local, _)| name == *local).map(|(_, path)| path.to_owned());
                let path = alias.unwrap_or_else(|| qualify(program.package(), name.as_str()));
                let (package, label) = path.rsplit_once('.').unwrap_or(("", &path));
                let class = self
                    .modelled
                    .get(&path)
                    .copied()
                    .or_else(|| self.catalog.find(java_name(package), None, java_name(label)));
                class.map_or_else(|| Type::Absent(java_name(&path)), Type::raw)
            }
            Form::Dot(name) => {
                let outer = self.modelled_class(from, program, program.children(reference)[0]).class();
                let nested = outer.and_then(|outer| self[outer].member_classes.get(&java_name(name.as_str())));
                nested.map_or(Type::Unknown, |&nested| Type::raw(nested))
            }
            _ => Type::Unknown,
        }
    }

    fn modelled_type(&self, from: ClassId, program: &Program, node: NodeId) -> Type {
        match (word(program, node), program.children(node)) {
            (Some(Word::TextType), _) => self.string(),
            (Some(Word::InstanceOf), &[class]) => self.modelled_class(from, program, class),
            // EO has one floating type, which is taken to be `double`.
            (word, _) => Primitive::ALL
                .into_iter()
                .rfind(|primitive| Some(primitive.word()) == word)
                .map_or(Type::Unknown, Type::Primitive),
        }
    }

    /// A slot's list of names tells apart what `takes` cannot: arrays, `Object` and `float`.
    fn modelled_parameter(&self, spelled: Option<&str>, taken: Type) -> Type {
        let Some(spelled) = spelled else { return taken };
        let name = spelled.trim_end_matches('_');
        let element = match (Primitive::named(name), taken) {
            (Some(primitive), _) => Type::Primitive(primitive),
            (None, Type::Unknown) => self.library.get(name).map_or(Type::Unknown, |&class| Type::raw(class)),
            (None, taken) => taken,
        };
        element.array((spelled.len() - name.len()) as u32)
    }

    /// Adds the members under whose names the class has none yet.
    pub(super) fn add_modelled(&self, members: &mut Members<'a>, id: ClassId) {
        let Some((program, formation)) = self[id].model else { return };
        // Signatures say more than a model does, since they have type arguments.
        let is_known = |members: &Members<'a>, name: Symbol| {
            let is_signed = matches!(self[id].origin, Origin::Signatures(_)) && name != Method::CONSTRUCTOR;
            let is_inherited =
                || self.ancestors(id).skip(1).any(|above| self.members(above).named(name).next().is_some());
            members.named(name).next().is_some() || (is_signed && is_inherited())
        };
        let mut methods = Vec::new();
        for &node in program.children(formation) {
            let Some(slot) = program[node].binding else { continue };
            let name = java_name(slot.as_str());
            if let Some(about) = about(program, node).filter(|&about| word(program, about) != Some(Word::Class)) {
                if !is_known(members, name) && trait_of(program, about, Word::Private).is_none() {
                    methods.push(self.modelled_method(id, program, slot, about));
                }
            } else if let Some(kind @ (Word::Field | Word::Constant)) = word(program, node) {
                let mut modifiers = if trait_of(program, node, Word::Private).is_some() {
                    Modifiers::PRIVATE
                } else {
                    Modifiers::PUBLIC
                };
                modifiers
                    .set(Modifiers::STATIC, kind == Word::Constant || trait_of(program, node, Word::Static).is_some());
                let ty = program.children(node).first().map(|&ty| self.modelled_type(id, program, ty));
                let field = Field::new(name, id, modifiers, ty.unwrap_or_default(), None);
                field.slot.get_or_init(|| slot);
                members.add_field(field);
            }
        }
        methods.into_iter().for_each(|method| members.add_method(method));
    }

    fn modelled_method(&self, id: ClassId, program: &Program, slot: Symbol, about: NodeId) -> Method<'a> {
        let types = |which| {
            let nodes = trait_of(program, about, which).map_or(&[][..], |node| program.children(node));
            nodes.iter().map(|&node| self.modelled_type(id, program, node))
        };
        let mut spelled = slot.as_str().split(names::SUFFIX_MARK).nth(1).unwrap_or_default().split_terminator('-');
        let mut parameters: Vec<Type> =
            types(Word::Takes).map(|taken| self.modelled_parameter(spelled.next(), taken)).collect();
        parameters.extend(spelled.map(|spelled| self.modelled_parameter(Some(spelled), Type::Unknown)));
        let mut modifiers = Modifiers::PUBLIC;
        modifiers.set(Modifiers::STATIC, word(program, about) == Some(Word::Function));
        let result = types(Word::Gives).next().unwrap_or_default();
        let method = self.method(id, java_name(slot.as_str()), modifiers, parameters, result, Role::Library);
        method.slot.get_or_init(|| slot);
        method
    }
}
