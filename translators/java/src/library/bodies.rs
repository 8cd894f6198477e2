//! Which compiled methods are translated: all of the input's ancestors', those that it calls, and those that they call.

use polystat_bytecode::{Dispatch, Member, Reference, Type};
use polystat_eo::Symbol;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::reach::{FAR, Place, Reach};

/// How many calls into other classes are followed from an ancestor's method. The input's own calls count as one.
const MOST_CALLS: u8 = 2;

impl Reach<'_> {
    /// For each method that is wanted, by the numbers of its class and its own, how many calls lead to it.
    pub(super) fn want_bodies(&mut self) -> FxHashMap<(usize, usize), u8> {
        let mut pending: Vec<(usize, usize, u8)> = Vec::new();
        for number in Vec::from_iter((0..self.classes.len()).filter(|&class| self.is_near(class))) {
            let methods = self.classes[number].methods().iter().enumerate();
            pending.extend(
                methods.filter(|(_, it)| self.is_named(it.name.as_str())).map(|(method, _)| (number, method, 1)),
            );
            if self.is_extended(number) {
                for ancestor in self.lineage(self.classes[number].head.name) {
                    pending.extend((0..self.classes[ancestor].methods().len()).map(|method| (ancestor, method, 0)));
                }
            }
        }
        let mut distances = FxHashMap::default();
        while !pending.is_empty() {
            let mut wave = std::mem::take(&mut pending);
            wave.sort_unstable();
            // A class is decoded whole, and that is most of the work.
            wave.par_chunk_by(|a, b| a.0 == b.0).for_each(|own| {
                let class = &self.classes[own[0].0];
                class.code(&class.methods()[own[0].1]);
            });
            for (class, method, distance) in wave {
                let known = distances.entry((class, method)).or_insert(u8::MAX);
                if distance < *known {
                    *known = distance;
                    self.follow_code(class, method, distance, &mut pending);
                }
            }
        }
        distances
    }

    fn follow_code(&mut self, class: usize, method: usize, distance: u8, pending: &mut Vec<(usize, usize, u8)>) {
        let class = &self.classes[class];
        let references =
            Vec::from_iter(class.code(&class.methods()[method]).into_iter().flat_map(|code| code.references()));
        let own = self.lineage(class.head.name);
        let is_named =
            |class| references.iter().any(|other| matches!(*other, Reference::Class(named) if named == class));
        for &reference in &references {
            match reference {
                Reference::Call(_, callee) if own.iter().any(|&own| self.classes[own].head.name == callee.class) => {
                    pending.extend(self.target(callee).map(|(class, method)| (class, method, distance)));
                }
                _ if distance >= MOST_CALLS => {}
                // Unless the object is made here, its class is not known, and the call is not followed.
                Reference::Call(Dispatch::Virtual, callee) if !is_named(callee.class) => {}
                Reference::Call(_, callee) => {
                    pending.extend(self.target(callee).map(|(class, method)| (class, method, distance + 1)));
                }
                Reference::Class(class) => _ = self.want(class, FAR),
            }
        }
    }

    fn target(&mut self, callee: Member) -> Option<(usize, usize)> {
        self.lineage(callee.class).into_iter().find_map(|class| {
            let mut methods = self.classes[class].methods().iter();
            Some((class, methods.position(|it| (it.name, it.descriptor) == (callee.name, callee.descriptor))?))
        })
    }

    /// The class and its ancestors, as far as they are compiled, each superclass before the interfaces.
    fn lineage(&mut self, name: Symbol) -> Vec<usize> {
        let (mut found, mut pending) = (Vec::new(), vec![name]);
        while let Some(name) = pending.pop() {
            if let Place::Class(class) = self.want(name, FAR)
                && !found.contains(&class)
            {
                found.push(class);
                pending.extend(self.classes[class].head.signature.types.iter().rev().filter_map(Type::class));
            }
        }
        found
    }
}
