//! The names that `>>` makes, and the handles that stand for them.
//!
//! `>> fibo` binds `fibo--a🌵3-2`: reports show the handle, and XMIR takes the part after the mark.

use rustc_hash::FxHashSet;

use crate::draft::{Draft, DraftId, Fault};
use crate::guard::deeper;
use crate::names::SUFFIX_MARK;
use crate::scopes::Scopes;
use crate::{Flags, Kind, Position, Problem, Symbol};

const PREFIX: &str = "a🌵";

pub(super) fn auto_name(origin: Position) -> String {
    format!("{PREFIX}{}-{}", origin.line, origin.column)
}

pub(crate) fn is_anonymous(binding: Symbol) -> bool {
    binding.as_str().contains(PREFIX)
}

pub(crate) fn with_handle(name: &str, handle: Option<&str>) -> Symbol {
    handle.map_or_else(|| Symbol::new(name), |handle| Symbol::new(&format!("{handle}{SUFFIX_MARK}{name}")))
}

/// The name that XMIR gives a binding, and its handle.
pub(crate) fn split_handle(binding: Symbol) -> (&'static str, Option<&'static str>) {
    let text = binding.as_str();
    let (handle, name) = text.split_at(text.find(PREFIX).unwrap_or(0));
    (name, handle.strip_suffix(SUFFIX_MARK))
}

/// Replaces each use of a handle by the binding that it stands for.
pub(super) fn resolve_handles(draft: &mut Draft) {
    let roots = draft.roots.clone();
    Resolver { draft, scopes: Scopes::default(), owners: Vec::new() }.scope(None, &roots);
}

struct Resolver<'a> {
    draft: &'a mut Draft,
    scopes: Scopes,
    /// The binding of the formation at each level.
    owners: Vec<Option<Symbol>>,
}

impl Resolver<'_> {
    fn scope(&mut self, owner: Option<Symbol>, attributes: &[DraftId]) {
        let mut names = Vec::new();
        let mut handles = Vec::new();
        let mut seen = FxHashSet::default();
        for &id in attributes {
            let Some(binding) = self.draft[id].binding else { continue };
            match split_handle(binding).1.map(Symbol::new) {
                None => names.push((binding, binding)),
                Some(handle) if seen.insert(handle) => handles.push((handle, binding)),
                Some(handle) => {
                    let problem = Problem::error(self.draft[id].span, format!("duplicate local name '{handle}'"));
                    self.draft.faults.push(Fault { problem, check: Some("resolve-local-names") });
                }
            }
        }
        names.retain(|(name, _)| !seen.contains(name));
        self.scopes.enter(names.into_iter().chain(handles));
        self.owners.push(owner);
        for &id in attributes {
            self.visit(id);
        }
        self.owners.pop();
        self.scopes.leave();
    }

    /// Returns the level of the enclosing formation that the object names, if it names one.
    fn visit(&mut self, id: DraftId) -> Option<usize> {
        let children = self.draft[id].children.clone();
        if self.draft[id].kind == Kind::Formation {
            deeper(|| self.scope(self.draft[id].binding, &children));
            return None;
        }
        let mut levels = children.iter().map(|&child| deeper(|| self.visit(child)));
        let receiver = levels.next().flatten();
        levels.for_each(drop);
        match self.draft[id].kind {
            Kind::Name(name) if name == "$" => Some(self.scopes.innermost()),
            Kind::Name(name) if name == "^" => self.scopes.innermost().checked_sub(1),
            Kind::Name(name) => {
                let (level, binding) = self.scopes.find(name)?;
                self.draft[id].kind = Kind::Name(binding);
                (self.owners.get(level + 1) == Some(&Some(binding))).then_some(level + 1)
            }
            Kind::Dot(name) if name == "^" => receiver?.checked_sub(1),
            Kind::Dot(name) if !self.draft[id].flags.contains(Flags::REVERSED) => {
                self.draft[id].kind = Kind::Dot(self.scopes.member(receiver?, name)?);
                None
            }
            _ => None,
        }
    }
}
