//! Which imports may mean something else after files have come or gone.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{INPUT, INSTALLED, Layout, ModuleId};

impl<'a> Layout<'a> {
    /// An import that has none of these names among its parts means what it did `before`. `None` if any may not.
    pub fn moved_since(&self, before: &Self) -> Option<FxHashSet<&'a str>> {
        let earlier = FxHashMap::from_iter(before.faces.iter().zip(0..));
        let kept = self.faces.iter().enumerate().filter_map(|(unit, face)| Some((*earlier.get(face)?, unit)));
        let is_named_alike = |(then, now): (usize, usize)| before.package(then) == self.package(now);
        (before.input_name == self.input_name && kept.clone().is_sorted() && kept.clone().all(is_named_alike))
            .then_some(())?;

        let mut names = FxHashSet::default();
        let mut pending = Vec::from([INPUT, INSTALLED].map(|root| [Some(root); 2]));
        while let Some([then, now]) = pending.pop() {
            let sides = [(before, then), (self, now)];
            let [had, has] = sides.map(|(layout, id)| Some(layout.unit(id?).map(|unit| layout.faces[unit])));
            // A folder that becomes a package, or ceases to be one, changes where all that lies in it looks.
            (had == has || had.is_none() || has.is_none()).then_some(())?;
            let modules = sides.into_iter().filter_map(|(layout, id)| Some(&layout.modules[id?.0]));
            names.extend(modules.clone().map(|module| module.name).filter(|_| had != has));
            for name in FxHashSet::from_iter(modules.flat_map(|module| module.children.keys())) {
                pending.push(sides.map(|(layout, id)| layout.child(id?, name)));
            }
        }
        let distant = |layout: &Self, name: &str| Some(layout.distant.get(name)?.map(|id| layout.path(id)));
        let tops = before.distant.keys().chain(self.distant.keys());
        names.extend(tops.filter(|name| distant(before, name) != distant(self, name)));
        Some(names)
    }

    fn path(&self, module: ModuleId) -> Vec<&'a str> {
        self.ancestors(module).map(|id| self.modules[id.0].name).collect()
    }
}
