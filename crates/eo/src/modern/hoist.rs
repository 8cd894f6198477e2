//! Brings a tree to the form that XMIR has, so that source and XMIR read alike.
//!
//! A named argument becomes an attribute of the nearest formation, and its name takes its place. Voids come
//! first in a formation and tests last. `%` becomes the name that it stands for.

use rustc_hash::FxHashSet;

use super::anonymous::{auto_name, is_anonymous, split_handle};
use crate::draft::{Draft, DraftId, Fault};
use crate::guard::{MAX_DEPTH, deeper, too_deep};
use crate::{Flags, Kind, Problem, Symbol};

/// Returns whether the tree is within the limit of depth. `piped` holds the objects that a pipe follows.
pub(super) fn run(draft: &mut Draft, piped: &FxHashSet<DraftId>) -> bool {
    let mut roots = std::mem::take(&mut draft.roots);
    let mut hoister = Hoister { draft, piped, hoisted: Vec::new() };
    match roots.iter().try_for_each(|&root| hoister.visit(root, 1, None)) {
        Ok(()) => {
            roots.append(&mut hoister.hoisted);
            draft.roots = roots;
        }
        Err(problem) => draft.report(problem),
    }
    !draft.roots.is_empty()
}

struct Hoister<'a> {
    draft: &'a mut Draft,
    piped: &'a FxHashSet<DraftId>,
    /// The named arguments met in the formations that are open.
    hoisted: Vec<DraftId>,
}

impl Hoister<'_> {
    /// `anonymous` is the nearest enclosing object that `>>` named.
    fn visit(&mut self, id: DraftId, depth: usize, anonymous: Option<Symbol>) -> Result<(), Problem> {
        let node = &self.draft[id];
        if depth > MAX_DEPTH {
            return Err(too_deep(node.span));
        }
        let inner = node.binding.filter(|&binding| is_anonymous(binding)).or(anonymous);
        match (node.kind, node.binding) {
            (Kind::Formation, Some(binding)) if node.flags.contains(Flags::CONST) => {
                // A constant is the data of an object, and that object needs a name of its own.
                let name = Symbol::new(&format!("{}-1", split_handle(binding).0.replace('@', "phi")));
                let formation = self.draft.extract(id, Kind::Name(name));
                self.draft[formation].binding = Some(name);
                self.draft.flag(id, Flags::IMPLIED);
                self.hoisted.push(formation);
                return self.formation(formation, depth, inner);
            }
            (Kind::Formation, _) => return self.formation(id, depth, inner),
            (Kind::Apply, _) if self.draft[node.children[0]].kind == Kind::Formation => {
                // XMIR can give arguments only to what has a name, so the formation of `I 5` gets one.
                let formation = self.draft[id].children.remove(0);
                let name = Symbol::new(&format!("{}-0", auto_name(self.draft[formation].origin)));
                self.draft[formation].binding = Some(name);
                self.draft[id].kind = Kind::Name(name);
                self.hoisted.push(formation);
                self.formation(formation, depth + 1, inner)?;
            }
            (Kind::Name(name), _) if name == "%" => self.self_reference(id, anonymous),
            _ => {}
        }
        let mut kept = Vec::new();
        for (place, child) in std::mem::take(&mut self.draft[id].children).into_iter().enumerate() {
            let node = &self.draft[id];
            let is_head = place == 0 && matches!(node.kind, Kind::Dot(_)) && !node.flags.contains(Flags::REVERSED);
            let replacement = self.hoist(child);
            if !self.piped.contains(&child) {
                kept.push(replacement.unwrap_or(child));
            }
            deeper(|| self.visit(child, depth + 1, if is_head { anonymous } else { inner }))?;
        }
        self.draft[id].children = kept;
        Ok(())
    }

    /// Returns the name that takes the argument's place, if it moves.
    fn hoist(&mut self, argument: DraftId) -> Option<DraftId> {
        let node = &mut self.draft[argument];
        if node.flags.contains(Flags::CONST) && node.binding.is_none() {
            node.binding = Some(Symbol::new(&auto_name(node.origin)));
        }
        let name = node.binding?;
        let (span, origin, label) = (node.span, node.origin, node.details.label.take());
        let reference = self.draft.add(Kind::Name(name), span);
        self.draft[reference].origin = origin;
        self.draft[reference].details.label = label;
        self.draft.flag(reference, Flags::IMPLIED);
        self.hoisted.push(argument);
        Some(reference)
    }

    fn formation(&mut self, id: DraftId, depth: usize, anonymous: Option<Symbol>) -> Result<(), Problem> {
        let outer = self.hoisted.len();
        let mut attributes = std::mem::take(&mut self.draft[id].children);
        for &attribute in &attributes {
            deeper(|| self.visit(attribute, depth + 1, anonymous))?;
        }
        attributes.extend(self.hoisted.drain(outer..));
        attributes.sort_by_key(|&attribute| {
            let node = &self.draft[attribute];
            (node.kind != Kind::Void, node.binding.is_some_and(|name| name.as_str().starts_with(['+', '-'])))
        });
        self.draft[id].children = attributes;
        Ok(())
    }

    fn self_reference(&mut self, id: DraftId, anonymous: Option<Symbol>) {
        self.draft[id].kind = Kind::Name(anonymous.unwrap_or_else(|| Symbol::new("T")));
        if anonymous.is_none() {
            let message = "the self-reference `%` has no anonymous formation around it, one named with `>>`";
            let problem = Problem::error(self.draft[id].span, message);
            self.draft.faults.push(Fault { problem, check: Some("resolve-self") });
        }
    }
}
