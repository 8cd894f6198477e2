//! Searches the libraries again only if the input asks something else of them.

use polystat_eo::again::Input;
use polystat_eo::digest;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::run::{Run, Slot};
use super::{Entries, by_name};
use crate::Unit;
use crate::index::Modules;
use crate::index::reads::Name;
use crate::library::{self, ClassPath, Mentioned, Mentions, Piece};

/// What a file of the input asks of the libraries: its mentions, and all its names.
pub type Request = (Mentioned, Box<[Name]>);

impl<I: Input<Unit>> Run<'_, I> {
    /// Adds a slot for each file of the libraries. `earlier` were found for what the input `asked` then; those that
    /// are no longer wanted stay there. Gives what it asks now, and whether it searched.
    pub fn load(
        &mut self,
        path: &dyn ClassPath,
        earlier: &mut Entries<I::Made>,
        asked: Option<u64>,
        is_any_gone: bool,
    ) -> (u64, bool) {
        let modules = Modules::declared_in(self.units.iter().flatten().map(|unit| &**unit));
        let read = |(file, unit): (usize, &Option<_>)| {
            let unit: &Unit = Option::as_deref(unit).filter(|_| self.slots[file].is_due)?;
            Some((file, (Mentioned::of(&Mentions::of(unit, &modules)), unit.names())))
        };
        let fresh: FxHashMap<usize, Request> = self.units.par_iter().enumerate().filter_map(read).collect();
        let known = |file: usize| self.slots[file].record().and_then(|it| Some((it.mentions.as_ref()?, &*it.names)));
        let recipes = earlier.iter().filter_map(|entry| entry.record.recipe.as_ref());
        let known_members: FxHashSet<Name> = recipes.flat_map(|recipe| &recipe.members).copied().collect();
        let is_member = |name: &&Name| known_members.contains(*name);
        let is_as_before = |(&file, (mentions, names)): (&usize, &Request)| {
            known(file)
                .is_some_and(|it| it.0 == mentions && it.1.iter().filter(is_member).eq(names.iter().filter(is_member)))
        };
        let mut pieces = None;
        let asked = asked.filter(|_| !is_any_gone && fresh.iter().all(is_as_before)).unwrap_or_else(|| {
            let of_file = |file| fresh.get(&file).map(|(mentions, names)| (mentions, &**names)).or_else(|| known(file));
            let files = Vec::from_iter((0..self.slots.len()).filter_map(of_file));
            let (mentions, names): (Vec<_>, FxHashSet<Name>) = rayon::join(
                || files.par_iter().map(|file| file.0.read()).collect(),
                || files.iter().flat_map(|file| file.1).copied().collect(),
            );
            let of_mentions = library::asked(&mentions, path);
            let with = |members: &FxHashSet<Name>| {
                members.intersection(&names).map(digest).fold(of_mentions, u64::wrapping_add)
            };
            asked.filter(|&asked| asked == with(&known_members)).unwrap_or_else(|| {
                let found = pieces.insert(library::load_for(&mentions, || names.clone(), modules, path));
                with(&found.par_iter().flat_map_iter(Piece::members).collect())
            })
        });
        self.requests = fresh;
        let has_searched = pieces.is_some();
        match pieces {
            Some(pieces) => {
                let mut known = by_name(std::mem::take(earlier));
                self.slots.extend(pieces.iter().map(|piece| Slot::new(known.remove(&piece.name()), piece.digest())));
                self.pieces = pieces.into_iter().map(|piece| Some(piece.into())).collect();
                earlier.extend(known.into_values());
            }
            None => {
                self.pieces = vec![None; earlier.len()];
                self.slots.extend(earlier.drain(..).map(|entry| Slot::new(Some(entry.clone()), entry.digest)));
            }
        }
        (asked, has_searched)
    }
}
