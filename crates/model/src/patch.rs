//! Gives a model the new code of some files, where they declare what they did.

use std::sync::{Arc, OnceLock};

use polystat_eo::FileId;

use crate::declare::about;
use crate::{Model, Parts};

impl Model {
    /// Says whether that is all that has changed. If not, the model is left as it is.
    pub(crate) fn take_code(&mut self, Parts { input, libraries, models }: &Parts, paths: &[&str]) -> bool {
        let parts = Vec::from_iter([input, libraries, models].into_iter().flatten());
        let counts = (input.len(), input.len() + libraries.len(), parts.len());
        if counts != (self.input_count, self.first_model, self.names.parts.len())
            || !self.history.as_ref().is_some_and(|history| history.has_paths(paths))
        {
            return false;
        }
        let edited =
            Vec::from_iter((0..parts.len()).filter(|&file| !Arc::ptr_eq(parts[file], &self.names.parts[file])));
        if !edited.iter().all(|&file| parts[file].declares_as(&self.names.parts[file])) {
            return false;
        }
        for file in edited {
            self.names.parts[file] = parts[file].clone();
            self.files[file].code = OnceLock::new();
            let ([classes, methods, fields], outline) = (self.contents(FileId(file as u32)), &parts[file].outline);
            let origins = self.classes[classes].iter_mut().map(|class| &mut class.origin);
            let origins = origins.chain(self.methods[methods].iter_mut().map(|method| &mut method.origin));
            for origin in origins.chain(self.fields[fields].iter_mut().map(|field| &mut field.origin)) {
                let heading = about(outline, origin.node).map_or(origin.node, |(heading, ..)| heading);
                (origin.span, origin.extent) = (outline.span(origin.node), outline.span(heading));
            }
        }
        self.with_history(|history, model| history.restart(model));
        true
    }
}
