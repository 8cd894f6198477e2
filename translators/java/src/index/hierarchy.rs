//! Supertypes, with any cycle among them cut.

use std::cmp::Reverse;
use std::sync::atomic::Ordering;

use rustc_hash::FxHashSet;

use super::{Index, Kind, Origin, Site};
use crate::syntax::{Modifiers, Node, Tag};
use crate::types::{Arguments, ClassId, Type, Variable};

#[derive(Default)]
pub(super) struct Lineage {
    /// The superclass, which is `Object` for an interface, then the direct interfaces. Empty for `Object`.
    direct: Vec<Type>,
    /// `Object` stands in for a superclass that is absent.
    parent: Option<ClassId>,
    /// The interfaces that the class has beyond its superclass's, each before those that it extends.
    interfaces: Vec<(ClassId, Arguments)>,
    /// The length of the longest path to `Object`.
    height: u32,
    /// Whether some ancestor is absent, and so may have any member.
    is_open: bool,
}

impl<'a> Index<'a> {
    /// The nodes that name a class's supertypes.
    pub fn named_supertypes(&self, class: ClassId) -> impl Iterator<Item = Node<'a>> + use<'a> {
        self[class].source().into_iter().flat_map(|(_, node)| {
            let created = node.before(Tag::Arguments).filter(|_| node.is(Tag::New));
            node.under(Tag::Extends).chain(node.under(Tag::Implements)).chain(created)
        })
    }

    /// The direct supertypes, raw. Empty while they are being found, which happens on one thread only.
    pub(super) fn heads(&self, id: ClassId) -> &[Type] {
        let class = &self[id];
        if class.heads.get().is_none() {
            if !class.finding_heads.swap(true, Ordering::Relaxed) {
                let outer = self.in_hand.swap(id.0, Ordering::Relaxed);
                let heads = polystat_eo::deeper(|| self.declared_supertypes(id, Self::resolve_raw));
                self.in_hand.store(outer, Ordering::Relaxed);
                class.heads.get_or_init(|| heads);
            } else if let asker = self.in_hand.load(Ordering::Relaxed)
                && asker != id.0
            {
                [id, ClassId(asker)].into_iter().for_each(|class| self.note_cut(class));
            }
        }
        class.heads.get().map_or(&[], Vec::as_slice)
    }

    fn note_cut(&self, class: ClassId) {
        self[class].is_cut.store(true, Ordering::Relaxed);
        self.omitted().note_circle();
    }

    /// Where a circle is cut depends on all the classes that lead into it, so on any file.
    pub fn is_cut(&self, class: ClassId) -> bool {
        self[class].is_cut.load(Ordering::Relaxed)
    }

    fn declared_supertypes(&self, id: ClassId, resolve: fn(&Self, Site, Node<'a>) -> Type) -> Vec<Type> {
        let class = &self[id];
        let (mut supertypes, has_superclass) = match class.origin {
            Origin::Source(file, node) => {
                let site = Site { file, class: id };
                let mut named: Vec<Type> = self.named_supertypes(id).map(|node| resolve(self, site, node)).collect();
                match node.tag() {
                    Tag::EnumConstant => named.extend(class.outer.map(Type::raw)),
                    Tag::Enum => named.insert(0, Type::Class(self.lang.enumeration, Some([Type::raw(id)].into()))),
                    Tag::Record => named.insert(0, Type::raw(self.lang.record)),
                    _ => {}
                }
                let only_implements = match class.kind {
                    Kind::Class => node.is(Tag::Class) && node.find(Tag::Extends).is_none(),
                    kind => kind == Kind::Interface,
                };
                (named, !only_implements)
            }
            Origin::Compiled(compiled) => (self.compiled_supertypes(id, compiled), true),
            Origin::Signatures(entry) => (self.signed_supertypes(id, entry), !class.is_interface()),
            Origin::Model => (self.modelled_supertypes(id), !class.is_interface()),
        };
        let first_is_class =
            supertypes.first().is_some_and(|first| first.class().is_none_or(|first| !self[first].is_interface()));
        if id == self.lang.object {
            supertypes.clear();
        } else if !(has_superclass && first_is_class) {
            supertypes.insert(0, Type::raw(self.lang.object));
        }
        supertypes
    }

    pub(super) fn order_classes(&self) -> Vec<Lineage> {
        self.ids().for_each(|id| _ = self.heads(id));
        let count = self.catalog.classes.len();
        let mut lineages: Vec<Option<Lineage>> = self.ids().map(|_| None).collect();
        let mut entered = vec![false; count];
        let mut path = Vec::new();
        for root in [self.lang.object].into_iter().chain(self.ids()) {
            path.push(root);
            while let Some(&id) = path.last() {
                entered[id.0 as usize] = true;
                match self.heads(id).iter().filter_map(Type::class).find(|head| !entered[head.0 as usize]) {
                    Some(head) => path.push(head),
                    None => {
                        if lineages[id.0 as usize].is_none() {
                            lineages[id.0 as usize] = Some(self.lineage_from(id, &lineages));
                        }
                        path.pop();
                    }
                }
            }
        }
        lineages.into_iter().map(Option::unwrap_or_default).collect()
    }

    /// A supertype that has no lineage yet closes a cycle, and is taken to be unknown.
    fn lineage_from(&self, id: ClassId, lineages: &[Option<Lineage>]) -> Lineage {
        let known = |class: ClassId| lineages[class.0 as usize].as_ref();
        let mut lineage = Lineage { direct: self.declared_supertypes(id, Self::resolve), ..Lineage::default() };
        for (position, supertype) in lineage.direct.iter_mut().enumerate() {
            let (Type::Class(class, arguments), Some(above)) = (&*supertype, supertype.class().and_then(known)) else {
                if supertype.class().is_some() {
                    self.note_cut(id);
                }
                if !matches!(supertype, Type::Absent(_)) {
                    *supertype = Type::Unknown;
                }
                lineage.is_open = true;
                continue;
            };
            lineage.is_open |= above.is_open;
            lineage.height = lineage.height.max(above.height + 1);
            if position > 0 {
                lineage.interfaces.push((*class, arguments.clone()));
                let inherited =
                    above.interfaces.iter().map(|(interface, own)| (*interface, pass_down(own, *class, arguments)));
                lineage.interfaces.extend(inherited);
            }
        }
        lineage.parent = lineage.direct.first().map(|first| first.class().unwrap_or(self.lang.object));
        if !lineage.interfaces.is_empty() {
            let above = std::iter::successors(lineage.parent.and_then(known), |above| known(above.parent?));
            let mut seen: FxHashSet<ClassId> = above.flat_map(|above| &above.interfaces).map(|entry| entry.0).collect();
            lineage.interfaces.retain(|entry| seen.insert(entry.0));
            lineage.interfaces.sort_by_key(|entry| Reverse(known(entry.0).map(|above| above.height)));
        }
        lineage
    }

    fn lineage(&self, class: ClassId) -> &Lineage {
        super::reads::note_class(class);
        &self.lineages[class.0 as usize]
    }

    /// The superclass, then the direct interfaces.
    pub fn supertypes(&self, class: ClassId) -> &[Type] {
        &self.lineage(class).direct
    }

    /// Greater than that of any of its ancestors.
    pub fn height(&self, class: ClassId) -> u32 {
        self.lineage(class).height
    }

    pub fn is_open(&self, class: ClassId) -> bool {
        self.lineage(class).is_open
    }

    /// The class, then its superclasses.
    pub fn superclasses(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&class| self.lineage(class).parent)
    }

    /// The interfaces that the class has and its superclass has not.
    pub fn own_interfaces(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        self.lineage(class).interfaces.iter().map(|entry| entry.0)
    }

    /// The class, its superclasses, then all their interfaces.
    pub fn ancestors(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        self.superclasses(class).chain(self.superclasses(class).flat_map(|class| self.own_interfaces(class)))
    }

    pub fn is_subclass(&self, class: ClassId, ancestor: ClassId) -> bool {
        class == ancestor || ancestor == self.lang.object || self.ancestors(class).any(|above| above == ancestor)
    }

    /// Whether a member of `owner` with those modifiers is also one of its subclass.
    pub(super) fn is_inherited(&self, modifiers: Modifiers, owner: ClassId, subclass: ClassId) -> bool {
        !modifiers.is_private() && (!modifiers.is_package_private() || self[owner].package == self[subclass].package)
    }

    /// The field or member class that `class` declares or inherits, given what each class declares under its name.
    pub(super) fn inherited<T>(
        &self,
        class: ClassId,
        declared: impl Fn(ClassId) -> Option<(T, Modifiers)>,
    ) -> Option<T> {
        let is_member = |owner, modifiers| owner == class || self.is_inherited(modifiers, owner, class);
        if !self.lineages.is_empty() {
            let (owner, (member, modifiers)) =
                self.ancestors(class).find_map(|owner| Some((owner, declared(owner)?)))?;
            if is_member(owner, modifiers) {
                return Some(member);
            }
        }
        // A declaration that is not inherited still hides those above it, so only other branches are left.
        let (mut pending, mut seen) = (vec![class], FxHashSet::default());
        while let Some(owner) = pending.pop() {
            match declared(owner) {
                Some((member, modifiers)) if is_member(owner, modifiers) => return Some(member),
                Some(_) => {}
                None => pending
                    .extend(self.heads(owner).iter().rev().filter_map(Type::class).filter(|&head| seen.insert(head))),
            }
        }
        None
    }

    /// The type of `this` in the class.
    pub fn own_type(&self, class: ClassId) -> Type {
        let arity = self[class].arity;
        Type::Class(
            class,
            (arity > 0).then(|| (0..arity).map(|number| Type::Variable(Variable { class, number })).collect()),
        )
    }

    /// The arguments with which a type has that class among its supertypes.
    pub fn arguments_for(&self, ty: &Type, ancestor: ClassId) -> Arguments {
        let Type::Class(start, arguments) = ty else { return None };
        if self[ancestor].arity == 0 {
            return None;
        }
        let mut arguments = arguments.clone();
        for class in self.superclasses(*start) {
            let lineage = self.lineage(class);
            if class == ancestor {
                return arguments;
            }
            if let Some((_, own)) = lineage.interfaces.iter().find(|entry| entry.0 == ancestor) {
                return pass_down(own, class, &arguments);
            }
            let Type::Class(_, own) = lineage.direct.first()? else { return None };
            arguments = pass_down(own, class, &arguments);
        }
        None
    }
}

/// Restates arguments that `class` gives to a supertype, for when it is given `arguments` itself.
fn pass_down(own: &Arguments, class: ClassId, arguments: &Arguments) -> Arguments {
    match Type::Class(class, own.clone()).instantiate(class, arguments) {
        Type::Class(_, passed) => passed,
        _ => None,
    }
}
