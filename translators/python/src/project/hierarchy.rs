//! Each class's ancestors in C3 order, and lookups along them.

use polystat_eo::Symbol;
use rustc_hash::FxHashMap;

use super::{Member, Noted, Place, Project, Stage};
use crate::syntax::Id;
use crate::{deeper, names};

/// Ancestors past this many are unknown to the front end, which keeps long chains linear.
const MAX_ANCESTORS: usize = 256;

pub const OBJECT: &str = "builtins.object";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ancestor {
    Source(Place),
    Library(Symbol),
    /// A base that cannot be named, told from others by its class and its expression.
    Unknown(Place, Id),
}

impl Ancestor {
    pub fn source(self) -> Option<Place> {
        if let Self::Source(class) = self { Some(class) } else { None }
    }
}

#[derive(Default)]
pub struct Lineage {
    pub bases: Vec<Ancestor>,
    /// The class itself, then its ancestors in lookup order.
    pub order: Vec<Ancestor>,
    /// The abstract methods that nothing implements.
    pub unimplemented: Vec<Symbol>,
    /// Every ancestor is in the input or has a model.
    pub is_complete: bool,
}

impl Lineage {
    pub fn source_classes(&self) -> impl DoubleEndedIterator<Item = Place> {
        self.order.iter().copied().filter_map(Ancestor::source)
    }
}

impl<'a> Project<'a> {
    pub fn lineage(&self, class: Place) -> &'a Lineage {
        &self.noted_lineage(class).value
    }

    pub(super) fn noted_lineage(&self, class: Place) -> &'a Noted<Lineage> {
        self.unit(class);
        let read = || deeper(|| self.shared.read(class.unit, Stage::Ancestors, |it| it.linearize(class)));
        self.descent(class).lineage.get_or_init(read)
    }

    fn linearize(&self, class: Place) -> Lineage {
        let mut bases = self.bases(class);
        if bases.is_empty() {
            bases.push(Ancestor::Library(OBJECT.into()));
        }
        let unknown = Ancestor::Unknown(class, self.scope(class).node);
        let mut order = vec![Ancestor::Source(class)];
        let orders = bases.iter().map(|&base| self.order_of(base, 0)).collect();
        order.extend(merge(orders, &bases).unwrap_or_else(|| vec![unknown]));
        if order.len() > MAX_ANCESTORS {
            order.truncate(MAX_ANCESTORS);
            order.push(unknown);
        }
        let unimplemented = self.unimplemented(class, &bases, &order);
        let is_complete = order.iter().all(|&ancestor| self.is_known(ancestor));
        Lineage { bases, order, unimplemented, is_complete }
    }

    pub fn is_known(&self, ancestor: Ancestor) -> bool {
        match ancestor {
            Ancestor::Source(_) => true,
            Ancestor::Library(name) => name == OBJECT || self.library.class(name).is_some(),
            Ancestor::Unknown(..) => false,
        }
    }

    /// The class and its ancestors. `depth` stops a model that inherits from itself.
    pub fn order_of(&self, class: Ancestor, depth: usize) -> Vec<Ancestor> {
        let bases = match class {
            Ancestor::Source(class) => return self.lineage(class).order.clone(),
            Ancestor::Library(name) if name == OBJECT => return vec![class],
            Ancestor::Library(name) if depth < MAX_ANCESTORS => self.library.class(name).map(|model| &model.bases[..]),
            _ => None,
        };
        let rest = match bases.unwrap_or_default() {
            [] => vec![Ancestor::Library(OBJECT.into())],
            &[base] => self.order_of(Ancestor::Library(base), depth + 1),
            all => all.iter().copied().map(Ancestor::Library).collect(),
        };
        [vec![class], rest].concat()
    }

    fn unimplemented(&self, class: Place, bases: &[Ancestor], order: &[Ancestor]) -> Vec<Symbol> {
        let mut candidates = self.scope(class).order.clone();
        for &base in bases {
            if let Ancestor::Source(base) = base {
                candidates.extend(&self.lineage(base).unimplemented);
            }
        }
        for &ancestor in order {
            if let Ancestor::Library(name) = ancestor {
                let members = self.library.class(name).into_iter().flat_map(|model| &model.members);
                let missing = members.filter(|&(_, &is_abstract)| is_abstract);
                candidates.extend(missing.map(|(name, _)| Symbol::new(&polystat_eo::names::display(name.as_str()))));
            }
        }
        candidates.retain(|&name| match self.lookup_in(order, name) {
            Some((_, Member::Method(method) | Member::Property { getter: Some(method), .. })) => {
                self.role(method).is_abstract
            }
            Some((_, Member::Modelled { is_abstract })) => is_abstract,
            _ => false,
        });
        candidates.sort();
        candidates.dedup();
        candidates
    }

    pub fn is_abstract(&self, class: Place) -> bool {
        self.outline(class).is_protocol || !self.lineage(class).unimplemented.is_empty()
    }

    /// The first of these classes to have the attribute, unless one that is not known comes before it.
    pub fn lookup_in(&self, order: &[Ancestor], name: Symbol) -> Option<(Ancestor, Member)> {
        order.iter().take_while(|&&ancestor| self.is_known(ancestor)).find_map(|&ancestor| {
            let member = match ancestor {
                Ancestor::Source(class) => {
                    *self.outline(class).members.get(&name).filter(|&&it| it != Member::Declared)?
                }
                Ancestor::Library(class) => {
                    Member::Modelled { is_abstract: *self.library.class(class)?.members.get(&names::member(name))? }
                }
                Ancestor::Unknown(..) => return None,
            };
            Some((ancestor, member))
        })
    }

    pub fn lookup(&self, class: Place, name: Symbol) -> Option<Member> {
        self.lookup_in(&self.lineage(class).order, name).map(|(_, member)| member)
    }

    /// Whether a method of the class or of an ancestor assigns the attribute on its receiver.
    pub fn is_assigned(&self, class: Place, name: Symbol) -> bool {
        self.lineage(class).source_classes().any(|class| self.outline(class).assigned.contains_key(&name))
    }
}

/// The C3 merge of the bases' orders, or nothing if they contradict each other.
fn merge(mut orders: Vec<Vec<Ancestor>>, bases: &[Ancestor]) -> Option<Vec<Ancestor>> {
    if orders.len() == 1 {
        return orders.pop();
    }
    let mut lists: Vec<&[Ancestor]> = orders.iter().map(Vec::as_slice).chain([bases]).collect();
    let mut in_tails: FxHashMap<Ancestor, usize> = FxHashMap::default();
    for &ancestor in lists.iter().flat_map(|list| &list[1..]) {
        *in_tails.entry(ancestor).or_default() += 1;
    }
    let mut merged = Vec::new();
    while !lists.is_empty() && merged.len() <= MAX_ANCESTORS {
        let next = lists.iter().map(|list| list[0]).find(|head| in_tails.get(head).is_none_or(|&count| count == 0))?;
        merged.push(next);
        for list in lists.iter_mut().filter(|list| list[0] == next) {
            *list = &list[1..];
            if let Some(head) = list.first() {
                in_tails.entry(*head).and_modify(|count| *count -= 1);
            }
        }
        lists.retain(|list| !list.is_empty());
    }
    Some(merged)
}
