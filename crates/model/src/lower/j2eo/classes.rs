//! How j2eo's classes relate: bases, hidden fields, and what a name means in a class.

use polystat_eo::{Kind, NodeId, Symbol};

use super::shapes::{self, CLASS_PREFIX};
use crate::lower::Idiom;
use crate::resolve::{Resolver, Scope, Target};
use crate::{Class, ClassId, ClassRef, FieldId, Member, MethodId, Model};

/// The base of a class. `Object` counts as none, since it hides nothing that the input defines.
pub(crate) fn base(resolver: Resolver<'_>, class: ClassId) -> Option<ClassRef> {
    let Class { origin, outer, .. } = resolver.model[class];
    let scope = Scope { file: origin.file, class: outer };
    let program = resolver.program(scope.file);
    let path = shapes::base(program, origin.node)?;
    let found = class_at(resolver, scope, path).class();
    let is_root = found.known().is_none() && shapes::bare_name(program, path).is_some_and(|it| it == "class__Object");
    (!is_root).then_some(found)
}

/// j2eo marks only the names that it knows to be classes, so one from another file may come as the source spells it.
pub(super) fn spellings(name: Symbol) -> impl Iterator<Item = Symbol> {
    let is_capital = name.as_str().starts_with(char::is_uppercase);
    std::iter::once(name).chain(is_capital.then(|| Symbol::new(&format!("{CLASS_PREFIX}{name}"))))
}

/// What a path of packages and classes leads to.
pub(super) fn class_at(resolver: Resolver<'_>, scope: Scope, path: NodeId) -> Target {
    let program = resolver.program(scope.file);
    let (name, owner) = match program[path].kind {
        Kind::Name(name) => (name, None),
        Kind::Dot(name) => (name, Some(class_at(resolver, scope, program.children(path)[0]))),
        _ => return Target::Unknown,
    };
    let look_up = |name: Symbol| match owner {
        Some(owner) => resolver.attribute(scope, owner, name),
        None => match resolver.name(scope, name) {
            Target::Unknown if !name.as_str().starts_with(CLASS_PREFIX) => resolver.alias(scope.file, name),
            found => found,
        },
    };
    // In a name such as `a.class__b.class__C`, j2eo has marked the packages too.
    let package = name.as_str().strip_prefix(CLASS_PREFIX).map(Symbol::new);
    let is_found = |target: &Target| matches!(target, Target::Member(Member::Class(_)) | Target::Package(_));
    spellings(name).chain(package).map(look_up).find(is_found).unwrap_or_else(|| look_up(name))
}

/// The names of the methods of a class, in the order of the source.
pub(crate) fn method_names(class: &Class) -> Vec<Symbol> {
    let mut methods: Vec<(MethodId, Symbol)> =
        class.members.iter().filter_map(|(&name, member)| Some((member.method()?, name))).collect();
    methods.sort_unstable_by_key(|&(method, _)| method);
    methods.into_iter().map(|(_, name)| name).collect()
}

fn hiding_name(model: &Model, class: ClassId, name: Symbol) -> Symbol {
    Symbol::new(&format!("{name}--{}", model[class].order.len()))
}

/// Renames each field that hides one of an ancestor, because fields of one name are one storage.
pub(crate) fn part_hidden_fields(model: &mut Model) {
    let hides = |&id: &FieldId| {
        let field = &model[id];
        Idiom::of(field.traits) == Idiom::J2eo && model.declarations(field.class, field.name).nth(1).is_some()
    };
    let hiding: Vec<FieldId> = (0..model.fields.len() as u32).map(FieldId).filter(hides).collect();
    for field in hiding {
        let (class, old) = (model[field].class, model[field].name);
        let new = hiding_name(model, class, old);
        model.fields[field.index()].name = new;
        let members = &mut model.classes[class.index()].members;
        members.remove(&old);
        members.insert(new, Member::Field(field));
        model.definers.entry(old).retain(|definer| *definer != class);
        model.definers.entry(new).push(class);
    }
}

/// The field that the source means by `name` in `class`.
pub(super) fn field_of(model: &Model, class: ClassId, name: Symbol) -> Option<FieldId> {
    let first = model.declarations(class, name).next()?;
    let mut nearer = model[class].order.iter().take_while(|&&owner| owner != model[first].class);
    nearer.find_map(|&owner| model.declarations(owner, hiding_name(model, owner, name)).next()).or(Some(first))
}

/// What a call reaches, as far as its name and the count of its arguments tell.
#[derive(Clone, Copy)]
pub(super) enum Callee {
    Known(MethodId),
    /// One of several overloads.
    Ambiguous,
    /// An absent ancestor may have it.
    Unseen,
}

/// What `class` has for a call with `count` arguments.
pub(super) fn method_of(model: &Model, class: ClassId, name: Symbol, count: usize) -> Option<Callee> {
    let names = [Some(count), None].map(|count| shapes::method_name(name.as_str(), count));
    let declared = |name: Symbol| model[class].order.iter().filter_map(move |&owner| model[owner].members.get(&name));
    // An override of one overload leaves the others in place.
    let is_overloaded = names.into_iter().flat_map(declared).any(|&member| member == Member::Opaque);
    match names.map(|name| declared(name).next().and_then(|member| member.method())) {
        _ if is_overloaded => Some(Callee::Ambiguous),
        [Some(_), Some(_)] if count > 0 => Some(Callee::Ambiguous),
        [Some(method), _] | [_, Some(method)] => Some(Callee::Known(method)),
        _ => (!model.is_fully_known(class)).then_some(Callee::Unseen),
    }
}

/// The constructor of `class` for `count` arguments, if only one fits.
pub(super) fn constructor_of(model: &Model, class: ClassId, count: usize) -> Option<MethodId> {
    let own = |count, namesakes| model[class].members.get(&shapes::constructor_name(count, namesakes));
    let count = [Some(count), None].into_iter().find(|&count| own(count, 0).is_some())?;
    own(count, 0)?.method().filter(|_| own(count, 1).is_none())
}
