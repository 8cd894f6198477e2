//! The claims of one file. Those of a stage may depend on all the claims of the stage before.

use polystat_eo::{Symbol, digest};

use super::claims::{Claim, Key, Topic};
use super::{Ancestor, Member, Place, Project, Receiver, Target};
use crate::scopes::ScopeKind;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// The members of classes, and what is assigned to. No variable counts as patched yet.
    Members,
    Ancestors,
    /// It claims nothing.
    Code,
}

impl Project<'_> {
    /// Those of the file in hand, sorted.
    pub fn claims(&self) -> Vec<Claim> {
        let mut claims = Vec::new();
        if self.stage == Stage::Members {
            self.claim_members(&mut claims);
            self.claim_stores(&mut claims);
            self.claim_supplied(&mut claims);
        } else {
            self.claim_ancestors(&mut claims);
        }
        claims.sort_unstable();
        claims.dedup();
        claims
    }

    /// Stands for a class or a function in every run.
    pub(super) fn label(&self, place: Place) -> u64 {
        let path = std::iter::successors(Some(place), |&place| Some(self.parent(place)));
        let path = path.take_while(|&place| place != Place::module(place.unit));
        path.fold(digest(self.face(place.unit)), |inner, place| digest((inner, self.name(place).as_str())))
    }

    /// The tables follow from other files too, so they count among what the file shows.
    fn claim_members(&self, claims: &mut Vec<Claim>) {
        let (roles, outlines) = (self.roles(self.own), self.outlines(self.own));
        self.adopt(&roles.reads);
        self.adopt(&outlines.reads);
        let (mut face, mut code) = (0, 0);
        for function in self.places(ScopeKind::Function) {
            let role = self.role(function);
            let outward = (role.receiver, role.accessor, role.is_abstract, role.is_wrapped);
            code = digest((code, outward));
            if !self.scope(self.parent(function)).is_in_code {
                face = digest((face, outward));
            }
        }
        let label = |place: Option<Place>| place.map(|place| self.label(place));
        let names = |names: &mut dyn Iterator<Item = &Symbol>| names.fold(0, |all, name| all ^ digest(name.as_str()));
        for class in self.places(ScopeKind::Class) {
            let it = self.outline(class);
            for member in self.scope(class).order.iter().map(|name| it.members[name]) {
                let places = match member {
                    Member::Method(place) | Member::Class(place) => [Some(place), None],
                    Member::Property { getter, setter } => [getter, setter],
                    _ => [None; 2],
                };
                face = digest((face, std::mem::discriminant(&member), places.map(label)));
            }
            let flags =
                [it.dataclass.is_some(), it.is_wrapped, it.is_protocol, it.has_metaclass, it.has_total_ordering];
            let assigned = [names(&mut it.assigned.keys()), names(&mut it.first_values.keys())];
            face = digest((face, flags, label(it.metaclass), assigned, &it.affixes));
        }
        claims.extend([(self.face(self.own), Some(face)), (self.face(self.own).code(), Some(code))]);
    }

    fn claim_stores(&self, claims: &mut Vec<Claim>) {
        for store in &self.whole_unit(self.own).scopes.stores {
            let (place, name) = (Place { unit: self.own, scope: store.scope }, store.name.as_str());
            let (method, object) = (self.receiver_owner(place, store.object), self.resolve(place, store.object));
            let supplied = match (method, object) {
                (Some(_), _) => Key::on(Topic::InClass, name),
                (_, Target::Class(class)) if name == "__dict__" => Key::on(Topic::Patched, self.label(class)),
                _ => Key::on(Topic::Loose, name),
            };
            claims.push((supplied, None));
            let is_on_class = match object {
                Target::Module(module) => {
                    claims.extend(self.layout.unit(module).map(|unit| (self.face(unit), Some(digest(name)))));
                    false
                }
                Target::Class(_) => true,
                _ => match method {
                    Some(method) => self.role(method).receiver == Receiver::Class,
                    None => self.class_taken_of(place, store.object).is_some(),
                },
            };
            claims.extend(is_on_class.then(|| (Key::on(Topic::OnClass, name), None)));
        }
    }

    /// Whether other code assigns to a variable of a module, as in `settings.LIMIT = 3`.
    pub(super) fn is_patched_global(&self, unit: usize, name: Symbol) -> bool {
        let claimed = || self.claimed(Stage::Members, self.face(unit)).values(self.face(unit));
        self.stage > Stage::Members && claimed().iter().any(|&(_, value)| value == digest(name.as_str()))
    }

    /// Whether some code assigns an attribute of this name on a class object.
    pub fn is_patched(&self, attribute: Symbol) -> bool {
        self.is_claimed(Key::on(Topic::OnClass, attribute.as_str()))
    }

    fn claim_ancestors(&self, claims: &mut Vec<Claim>) {
        self.adopt(&self.descents(self.own).reads);
        let of_ancestor = |all: u64, ancestor: &Ancestor| match *ancestor {
            Ancestor::Source(class) => digest((all, self.label(class))),
            Ancestor::Library(name) => digest((all, name.as_str())),
            Ancestor::Unknown(class, _) => digest((all, self.label(class), true)),
        };
        let mut face = 0;
        for class in self.places(ScopeKind::Class) {
            let noted = self.noted_lineage(class);
            self.adopt(&noted.reads);
            let it = &noted.value;
            let ancestors = [&it.bases, &it.order].map(|list| list.iter().fold(0, of_ancestor));
            let unimplemented = Vec::from_iter(it.unimplemented.iter().map(|name| name.as_str()));
            face = digest((face, ancestors, unimplemented, self.is_grounded(class)));
            self.claim_heir(class, claims);
        }
        claims.push((self.face(self.own), Some(face)));
    }
}
