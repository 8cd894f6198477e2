//! Declares a compiled class in EO. The bytecode translator writes its methods' code.

use polystat_eo::{NodeId, Span, Translation};
use polystat_eo_std::Word;

use super::Lowering;
use crate::index::Index;
use crate::library::Compiled;
use crate::syntax::Modifiers;
use crate::types::ClassId;

/// No file has this number, so every class is reached through an alias.
const NO_FILE: usize = usize::MAX;

/// A top-level class, with those nested in it.
pub fn top_level<'a>(index: &'a Index<'a>, id: ClassId) -> Translation {
    let mut lowering = Lowering::new(index, NO_FILE, index[id].package);
    index.with_nested(id).into_iter().for_each(|class| lowering.out.reserve(index[class].label));
    let root = lowering.compiled_class(id);
    Translation {
        program: lowering.out.finish(Vec::from_iter(root)),
        problems: lowering.problems,
        ..Translation::default()
    }
}

impl<'a> Lowering<'a> {
    fn compiled_class(&mut self, id: ClassId) -> Option<NodeId> {
        let (index, compiled) = (self.index, self.index[id].compiled()?);
        let mut parts = vec![self.class_about(id)];
        parts.extend(self.bases(id));
        for field in &index.members(id).fields {
            // Any other may be written by code that was not loaded.
            let is_kept = field.modifiers.is_private()
                && !field.modifiers.intersects(Modifiers::STATIC | Modifiers::ANNOTATED)
                && compiled.is_wanted_whole();
            let initially = (!is_kept).then(|| self.bare(Word::Unknown));
            parts.push(self.field(field, initially));
        }
        self.methods(id, None, &mut parts);
        for member in index[id].member_classes() {
            parts.extend(polystat_eo::deeper(|| self.compiled_class(member)));
        }
        let formation = self.out.formation(&parts, Span::NONE);
        Some(self.out.bind(formation, index[id].label))
    }

    /// `None` if the code is not wanted or cannot be followed. A call of a method with no body is an unknown.
    pub(super) fn compiled_body(&mut self, compiled: &Compiled, number: usize) -> Option<NodeId> {
        let method = Some(&compiled.class.methods()[number]).filter(|_| compiled.is_wanted(number))?;
        let parameters = Vec::from_iter(self.body().scope.iter().map(|variable| variable.label));
        let lowered = polystat_bytecode::lower(method, compiled.class.code(method)?, &parameters, self)?;
        for name in lowered.locals {
            let local = self.bare(Word::Local);
            self.out.bind(local, name);
            self.body_mut().locals.push(local);
        }
        Some(lowered.body)
    }
}
