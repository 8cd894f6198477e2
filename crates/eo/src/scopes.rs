//! What the formations around an object bind.

use rustc_hash::FxHashMap;

use crate::Symbol;

/// Level 0 holds the file's top-level objects, and each formation entered adds one.
#[derive(Default)]
pub(crate) struct Scopes {
    /// For each name, the levels that bind it, outermost first, and the binding that it stands for there.
    bound: FxHashMap<Symbol, Vec<(usize, Symbol)>>,
    levels: Vec<Vec<Symbol>>,
}

impl Scopes {
    /// Opens a level. Each pair is a name as references spell it, and the binding that it stands for.
    pub fn enter(&mut self, names: impl Iterator<Item = (Symbol, Symbol)>) {
        let level = self.levels.len();
        let spelled = names.map(|(name, binding)| {
            self.bound.entry(name).or_default().push((level, binding));
            name
        });
        self.levels.push(spelled.collect());
    }

    pub fn leave(&mut self) {
        for name in self.levels.pop().unwrap_or_default() {
            self.bound.entry(name).or_default().pop();
        }
    }

    pub fn innermost(&self) -> usize {
        self.levels.len().saturating_sub(1)
    }

    /// The innermost level that binds `name`, and the binding.
    pub fn find(&self, name: Symbol) -> Option<(usize, Symbol)> {
        self.bound.get(&name)?.last().copied()
    }

    pub fn member(&self, level: usize, name: Symbol) -> Option<Symbol> {
        let bindings = self.bound.get(&name)?;
        Some(bindings[bindings.binary_search_by_key(&level, |&(level, _)| level).ok()?].1)
    }
}
