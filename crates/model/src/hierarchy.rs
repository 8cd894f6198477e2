//! Bases, lookup order and overriding.

use polystat_eo::Symbol;
use polystat_eo_std::Word;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::declare::word;
use crate::lower::{Idiom, j2eo};
use crate::reads::{self, Aspect, Group, Read};
use crate::resolve::{Names, Resolver, Target};
use crate::{Action, Class, ClassId, ClassRef, Failure, FieldId, Member, Method, MethodId, Model, Traits};

/// A base may be named through an inherited attribute, which only an earlier round can find.
const MAX_ROUNDS: usize = 8;

#[derive(Clone, Default, PartialEq)]
struct Bases {
    listed: Vec<ClassRef>,
    /// The list is the whole lookup order.
    complete: bool,
}

/// The classes that define each name, with the name's group.
#[derive(Default)]
pub(crate) struct Definers(FxHashMap<Symbol, (Group, SmallVec<[ClassId; 2]>)>);

impl Definers {
    pub fn among(classes: &[Class]) -> Self {
        let mut definers = Self::default();
        definers.0.reserve(classes.iter().map(|class| class.members.len()).sum::<usize>() / 3);
        for (class, id) in classes.iter().zip((0..).map(ClassId)) {
            class.members.keys().for_each(|&name| definers.entry(name).push(id));
        }
        definers
    }

    pub fn entry(&mut self, name: Symbol) -> &mut SmallVec<[ClassId; 2]> {
        &mut self.0.entry(name).or_insert_with(|| (Group::of(name), SmallVec::new())).1
    }

    /// Notes no read.
    pub fn of(&self, name: Symbol) -> &[ClassId] {
        self.0.get(&name).map_or(&[], |(_, classes)| classes)
    }
}

/// Gives each round of classes that decorate one another.
pub(crate) fn link(model: &mut Model, names: &Names) -> Vec<Vec<ClassId>> {
    let mut circles = Vec::new();
    let mut known = vec![Bases::default(); model.classes.len()];
    for _ in 0..MAX_ROUNDS {
        let resolver = Resolver::new(model, names);
        let found: Vec<Bases> =
            (0..known.len() as u32).into_par_iter().map(|id| bases(resolver, ClassId(id))).collect();
        if found == known {
            break;
        }
        known = found;
        circles = linearize(model, &known);
    }
    j2eo::part_hidden_fields(model);
    for id in model.class_ids() {
        for place in 0..model[id].bases.len() {
            let base = model[id].bases[place];
            model.classes[base.index()].heirs.push(id);
        }
    }
    let has_alias = |id: &usize| model.classes[*id].members.values().any(|member| matches!(member, Member::Alias(_)));
    for id in Vec::from_par_iter((0..model.classes.len()).into_par_iter().filter(has_alias)) {
        settle_aliases(model, names, ClassId(id as u32));
    }
    model.classes.par_iter_mut().for_each(|class| fill_slots(class, &model.methods, names));
    pair_with_models(model, names);
    circles
}

fn bases(resolver: Resolver<'_>, class: ClassId) -> Bases {
    let scope = resolver.inside(class);
    let program = resolver.program(scope.file);
    if Idiom::of(resolver.model[class].traits) == Idiom::J2eo {
        return Bases { listed: Vec::from_iter(j2eo::base(resolver, class)), complete: false };
    }
    let Some(phi) = program.attribute(resolver.model[class].origin.node, resolver.names.phi) else {
        return Bases::default();
    };
    match word(program, phi) {
        Some((kind @ (Word::Inherits | Word::Lineage), listed)) => Bases {
            listed: listed.iter().map(|&base| resolver.path(scope, base).class()).collect(),
            complete: kind == Word::Lineage,
        },
        _ => Bases { listed: vec![resolver.decoratee(scope, phi)], complete: false },
    }
}

/// Orders every class after its bases. A base that closes a decoration cycle counts as unknown; the cycles are given.
fn linearize(model: &mut Model, bases: &[Bases]) -> Vec<Vec<ClassId>> {
    let mut circles = Vec::new();
    let mut entered = vec![false; bases.len()];
    let mut done = vec![false; bases.len()];
    for root in model.class_ids() {
        let mut stack = vec![root];
        while let Some(&class) = stack.last() {
            entered[class.index()] = true;
            let listed = &bases[class.index()].listed;
            if let Some(base) = listed.iter().filter_map(|base| base.known()).find(|base| !entered[base.index()]) {
                stack.push(base);
                continue;
            }
            if !done[class.index()] {
                let closing = listed.iter().filter_map(|base| base.known()).find(|base| !done[base.index()]);
                let start = closing.and_then(|base| stack.iter().rposition(|&open| open == base));
                circles.extend(start.map(|start| stack[start..].to_vec()));
                let usable = |base: &ClassRef| match base.known() {
                    Some(id) if !done[id.index()] => ClassRef::Unknown,
                    _ => *base,
                };
                let listed: Vec<ClassRef> = listed.iter().map(usable).collect();
                order(model, class, &listed, bases[class.index()].complete);
                done[class.index()] = true;
            }
            stack.pop();
        }
    }
    circles
}

fn order(model: &mut Model, id: ClassId, listed: &[ClassRef], complete: bool) {
    let is_interface = |class: ClassId| model[class].traits.contains(Traits::INTERFACE);
    let (mut order, mut absent, mut blind_from) = (vec![id], Vec::new(), None);
    let mut direct: Vec<ClassId> = Vec::new();
    for (position, &base) in listed.iter().enumerate() {
        // Only the first base can be a class, and an interface hides nothing that a class defines.
        let hides = complete || (position == 0 && !is_interface(id));
        match base {
            ClassRef::Known(base) => {
                if !(complete && direct.iter().any(|&earlier| model.is_subclass(earlier, base))) {
                    direct.push(base);
                    absent.extend(&model[base].absent);
                }
                if complete {
                    order.push(base);
                } else {
                    if let (true, Some(blind)) = (hides, model[base].blind_from) {
                        blind_from = Some(order.len() + blind);
                    }
                    order.extend(&model[base].order);
                }
            }
            _ => {
                absent.push(if let ClassRef::Absent(name) = base { name } else { Word::Unknown.symbol() });
                if hides {
                    blind_from.get_or_insert(order.len());
                }
            }
        }
    }
    if !complete && listed.len() > 1 {
        // Keeping the last mention of each interface puts it after all that extend it.
        let mut seen = FxHashSet::default();
        let mut ancestors: Vec<ClassId> = order.drain(1..).rev().filter(|&class| seen.insert(class)).collect();
        ancestors.reverse();
        ancestors.sort_by_key(|&class| is_interface(class));
        order.extend(ancestors);
    }
    absent.sort_unstable();
    absent.dedup();
    let is_chain = !complete && direct.len() <= 1 && direct.iter().all(|&base| model[base].is_chain);
    let class = &mut model.classes[id.index()];
    class.is_chain = is_chain;
    (class.order, class.bases, class.absent, class.blind_from) = (order, direct, absent, blind_from);
}

/// The names that a class binds, in source order.
fn bound_names(class: &Class, names: &Names) -> Vec<Symbol> {
    let program = &names.parts[class.origin.file.0 as usize].outline;
    match Idiom::of(class.traits) {
        Idiom::J2eo => j2eo::method_names(class),
        _ => program.children(class.origin.node).iter().filter_map(|&child| program[child].binding).collect(),
    }
}

/// Replaces each alias of a class by what it leads to.
fn settle_aliases(model: &mut Model, names: &Names, id: ClassId) {
    let resolver = Resolver::new(model, names);
    let settle = |name: Symbol| match model[id].members.get(&name)? {
        &Member::Alias(node) => Some(match resolver.path(resolver.inside(id), node) {
            Target::Member(member) => (name, member),
            _ => (name, Member::Opaque),
        }),
        _ => None,
    };
    let settled = Vec::from_iter(bound_names(&model[id], names).into_iter().filter_map(settle));
    model.classes[id.index()].members.extend(settled);
}

fn fill_slots(class: &mut Class, methods: &[Method], names: &Names) {
    let slot = |name: Symbol| Some((name, class.members.get(&name)?.method()?));
    class.slots = bound_names(class, names).into_iter().filter_map(slot).collect();
    class.bridges =
        class.slots.iter().copied().filter(|&(name, method)| name != methods[method.index()].name).collect();
    let own = class.slots.iter().map(|&(_, method)| method);
    class.constructors = own.filter(|method| methods[method.index()].is(Traits::CONSTRUCTOR)).collect();
}

/// The members that a class's methods use on their receiver, and that it does not have.
pub(crate) fn lacked(model: &Model, class: ClassId) -> Vec<(ClassId, Symbol)> {
    let mut lacked = Vec::new();
    for &(_, method) in model.slots(class).iter().filter(|_| model[class].traits.contains(Traits::DESCRIBED)) {
        let body = model.body(method);
        for (id, expr) in body.iter() {
            if let Action::Send(name, None) | Action::Get(name, None) = expr.action
                && body.is_on_receiver(id)
                && model.lookup(class, name).is_none()
                && !lacked.contains(&(class, name))
            {
                lacked.push((class, name));
            }
        }
    }
    lacked
}

/// A class that uses a member of its own that only subclasses have is a mixin or an abstract base,
/// though its language may have no word for that.
pub(crate) fn mark_incomplete(model: &mut Model) {
    model.incomplete.drain(..).for_each(|class| model.classes[class.index()].traits -= Traits::ABSTRACT);
    let is_left_to_heirs = |&&(class, name): &&(ClassId, Symbol)| {
        !model[class].traits.contains(Traits::ABSTRACT)
            && model[class].heirs.iter().any(|&heir| model.lookup(heir, name).is_some())
    };
    let lacked = model.facts.iter().flat_map(|facts| &facts.lacked);
    model.incomplete = lacked.filter(is_left_to_heirs).map(|&(class, _)| class).collect();
    model.incomplete.iter().for_each(|class| model.classes[class.index()].traits |= Traits::ABSTRACT);
}

fn pair_with_models(model: &mut Model, names: &Names) {
    let mut pairs = Vec::new();
    for definitions in names.globals.values().filter(|definitions| definitions.len() > 1) {
        let modelled = definitions.iter().find(|(file, _)| file.0 as usize >= model.first_model);
        if let (Some(&(_, Member::Class(library))), (_, Member::Class(input))) = (modelled, definitions[0])
            && input != library
        {
            let of_model = model[library].traits
                & (Traits::BAD_INDEX | Traits::NULL_USE | Traits::NO_ATTRIBUTE | Traits::NO_BINDING);
            model.classes[input.index()].traits |= of_model;
            let twin = |&(name, own): &(Symbol, MethodId)| Some((own, model.method_of(library, name)?));
            pairs.extend(model[input].slots.iter().filter_map(twin));
        }
    }
    // The bases of a model are the input's too, so what it inherits is found through their models in turn.
    let twins: FxHashMap<MethodId, MethodId> = pairs.iter().copied().collect();
    for (_, twin) in &mut pairs {
        *twin = std::iter::successors(Some(*twin), |twin| twins.get(twin).copied())
            .take(MAX_ROUNDS)
            .last()
            .unwrap_or(*twin);
    }
    pairs.retain(|&(own, twin)| own != twin && model.is_model(&model[twin].origin));
    model.modelled = pairs.iter().filter_map(|&(own, _)| model[own].class).collect();
    model.stand_ins = pairs.into_iter().collect();
}

impl Model {
    /// What `class` has under `name`. It is opaque where an absent ancestor may define it first.
    pub fn lookup(&self, class: ClassId, name: Symbol) -> Option<Member> {
        self.lookup_with_owner(class, name).map(|(_, member)| member)
    }

    pub(crate) fn lookup_with_owner(&self, class: ClassId, name: Symbol) -> Option<(ClassId, Member)> {
        self.lookup_from(class, 0, name)
    }

    /// What follows `after` under `name` in the lookup order of `class`.
    pub fn lookup_after(&self, class: ClassId, after: ClassId, name: Symbol) -> Option<Member> {
        let position = self[class].order.iter().position(|&ancestor| ancestor == after)?;
        self.lookup_from(class, position + 1, name).map(|(_, member)| member)
    }

    /// Notes no read. A read of a class counts for its ancestors too, and a walk over a long line of them would
    /// spend most of its time noting each.
    pub(crate) fn ancestor(&self, class: ClassId) -> &Class {
        &self.classes[class.index()]
    }

    /// Counts as a read of all that `class` has under the name.
    fn definers_of(&self, name: Symbol, class: &Class) -> &[ClassId] {
        let (group, definers) =
            self.definers.0.get(&name).map_or_else(|| (Group::of(name), &[][..]), |it| (it.0, &it.1));
        Read::new(class.origin.file, Aspect::Members as usize, group).note();
        definers
    }

    /// The class's own methods under each name that they answer to, in the order of the source.
    pub fn slots(&self, class: ClassId) -> &[(Symbol, MethodId)] {
        reads::note(self[class].origin.file, Aspect::Members);
        &self[class].slots
    }

    fn lookup_from(&self, id: ClassId, start: usize, name: Symbol) -> Option<(ClassId, Member)> {
        let class = &self[id];
        let definers = self.definers_of(name, class);
        if definers.is_empty() {
            return class.blind_from.map(|_| (id, Member::Opaque));
        }
        let visible = start..class.blind_from.unwrap_or(usize::MAX).min(class.order.len());
        let member = |place: usize| Some((class.order[place], *self.ancestor(class.order[place]).members.get(&name)?));
        // In a long chain it is quicker to ask the few classes that define the name than every ancestor.
        let found = visible.clone().take(definers.len()).find_map(member).or_else(|| {
            let rest = visible.start + definers.len()..visible.end;
            if rest.is_empty() || !class.is_chain {
                return rest.into_iter().find_map(member);
            }
            let place = |&owner: &ClassId| {
                let place = class.order.len().checked_sub(self.ancestor(owner).order.len())?;
                Some(place).filter(|place| rest.contains(place) && class.order[*place] == owner)
            };
            member(definers.iter().filter_map(place).min()?)
        });
        found.or(class.blind_from.map(|_| (id, Member::Opaque)))
    }

    /// The names of all that `class` has, in no order.
    pub fn member_names(&self, class: ClassId) -> Vec<Symbol> {
        reads::note(self[class].origin.file, Aspect::Members);
        self[class].order.iter().flat_map(|&owner| self.ancestor(owner).members.keys().copied()).collect()
    }

    /// Each declaration of a field among `class` and its ancestors, nearest first.
    pub fn declarations(&self, class: ClassId, name: Symbol) -> impl Iterator<Item = FieldId> {
        let owners = if self.definers_of(name, &self[class]).is_empty() { &[][..] } else { &self[class].order };
        owners.iter().filter_map(move |&owner| match self.ancestor(owner).members.get(&name) {
            Some(&Member::Field(field)) => Some(field),
            _ => None,
        })
    }

    /// The first method of `class` that has the given trait.
    pub fn hook(&self, class: ClassId, role: Traits) -> Option<MethodId> {
        // The names of hooks count among the classes of every file.
        reads::note(self[class].origin.file, Aspect::Classes);
        self.calls.hook_names(role).find_map(|name| self.method_of(class, name).filter(|&hook| self[hook].is(role)))
    }

    /// Whether `class` is `ancestor` or descends from it.
    pub fn is_subclass(&self, class: ClassId, ancestor: ClassId) -> bool {
        let order = &self[class].order;
        if self[class].is_chain {
            return order
                .len()
                .checked_sub(self.ancestor(ancestor).order.len())
                .is_some_and(|place| order[place] == ancestor);
        }
        order.contains(&ancestor)
    }

    /// Whether the source of every ancestor is present.
    pub fn is_fully_known(&self, class: ClassId) -> bool {
        self[class].absent.is_empty()
    }

    /// The methods of ancestors that `method` takes the place of, the nearest of each name first.
    pub fn overridden(&self, method: MethodId) -> &[MethodId] {
        self.note(method, Aspect::Overrides);
        &self.calls.overridden[method.index()]
    }

    /// The direct subclasses.
    pub fn heirs(&self, class: ClassId) -> &[ClassId] {
        self[class].origin.note(Aspect::Heirs);
        &self[class].heirs
    }

    /// The classes with instances among `class` and the first `limit` of its descendants, the nearest first.
    pub fn instantiable(&self, class: ClassId, limit: usize) -> Vec<ClassId> {
        let (mut found, mut seen, mut next) = (vec![class], FxHashSet::default(), 0);
        while let Some(&class) = found.get(next).filter(|_| found.len() <= limit) {
            found.extend(self.heirs(class).iter().filter(|&&heir| seen.insert(heir)).take(limit));
            next += 1;
        }
        found.retain(|&class| !self[class].traits.contains(Traits::ABSTRACT));
        found
    }

    /// Whether `class` or an ancestor has any of the traits.
    pub fn inherits_trait(&self, class: ClassId, any_of: Traits) -> bool {
        self[class].order.iter().any(|&class| self.ancestor(class).traits.intersects(any_of))
    }

    /// Whether a `catch` entry may take an exception that has one of the traits.
    pub fn may_catch(&self, listed: Failure, any_of: Traits) -> bool {
        let mut thrown = self.misuses.iter().filter(|&&class| self[class].traits.intersects(any_of));
        thrown.any(|&class| self.covers(listed, Failure::Class(ClassRef::Known(class))) != Some(false))
    }

    /// Whether the class of a failure, or an ancestor of it, has the trait.
    pub fn stands_for(&self, failure: Failure, meaning: Traits) -> bool {
        let Failure::Class(ClassRef::Known(class)) = failure else { return false };
        self.inherits_trait(class, meaning)
    }

    /// Whether a `catch` or `raises` entry covers a failure; `None` if that cannot be told.
    pub fn covers(&self, listed: Failure, failure: Failure) -> Option<bool> {
        use {ClassRef::*, Failure::*};
        match (listed, failure) {
            (Any, failure) => Some(failure != Assertion),
            (Class(Unknown), _) | (Class(_), Class(Unknown)) => None,
            _ if listed == failure => Some(true),
            (Class(Known(base)), Class(Known(class))) if self.is_subclass(class, base) => Some(true),
            (Class(Absent(name)), Class(Known(class))) if self[class].absent.contains(&name) => Some(true),
            (Class(_), Class(Known(class))) => self.is_fully_known(class).then_some(false),
            (Class(_), Class(Absent(_))) => None,
            _ => Some(false),
        }
    }
}
