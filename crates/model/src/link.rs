//! Builds the model in stages. After an edit, code is read again only in the files that the edit bears on.

use std::mem::take;
use std::sync::Arc;

use polystat_eo::{FileId, Program};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::calls::Site;
use crate::history::{Changes, Digests, Encoder, History, Items, Kept, Renumber};
use crate::reads::{self, Aspect, Read, Reads};
use crate::resolve::{Names, Resolver};
use crate::state::FieldWrite;
use crate::{Body, ClassId, MethodId, Model, Part, Signature, Subject, Traits};
use crate::{calls, declare, gaps, hierarchy, lower, self_calls, state, vouching};

/// Of objects of one name, the input's hides a library's, that hides a model, and an earlier model hides a later one.
#[derive(Clone, Default)]
pub struct Parts {
    /// The one at `i` is the file with `FileId(i)`.
    pub input: Vec<Arc<Part>>,
    pub libraries: Vec<Arc<Part>>,
    pub models: Vec<Arc<Part>>,
}

/// What one model leaves to the next of the same build.
#[derive(Default, Deserialize)]
pub struct Memory {
    digests: Option<Digests>,
    code: Kept<Items>,
    facts: Kept<Facts>,
    rounds: Kept<self_calls::OfFile>,
}

/// What is read back as a [`Memory`].
#[derive(Serialize)]
pub struct MemoryView<'a>(Option<&'a Digests>, &'a Kept<Items>, &'a Kept<Facts>, &'a Kept<self_calls::OfFile>);

impl Memory {
    pub fn view(&self) -> MemoryView<'_> {
        MemoryView(self.digests.as_ref(), &self.code, &self.facts, &self.rounds)
    }
}

/// What the indexes of the whole program need of one file's code.
#[derive(Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Facts {
    pub sites: Vec<Site>,
    /// The methods that have a throw, an assertion or a division.
    pub failing: Vec<MethodId>,
    pub partial: Vec<MethodId>,
    pub writes: Vec<FieldWrite>,
    pub tests: Vec<(Subject, MethodId)>,
    /// What a class uses of its receiver and does not have.
    pub lacked: Vec<(ClassId, polystat_eo::Symbol)>,
}

impl Renumber for Facts {
    fn renumber(&mut self, changes: &Changes) -> Option<()> {
        let Self { sites, failing, partial, writes, tests, lacked } = self;
        let lists: [&mut dyn Renumber; 6] = [sites, failing, partial, writes, tests, lacked];
        lists.into_iter().try_for_each(|list| list.renumber(changes))
    }
}

impl Facts {
    fn of(model: &Model, file: FileId) -> Self {
        let mut facts = Self::default();
        for method in model.methods_in(file) {
            calls::add_sites(model, method, &mut facts.sites);
            facts.failing.extend(calls::fails(model, method).then_some(method));
            facts.partial.extend(model.body(method).is_partial.then_some(method));
            facts.writes.extend(state::writes(model, method));
            if model.is_input_file(file) {
                facts.tests.extend(vouching::tests_in(model, method).map(|(subject, _)| (subject, method)));
            }
        }
        facts.lacked = model.classes_in(file).flat_map(|class| hierarchy::lacked(model, class)).collect();
        facts.sites.shrink_to_fit();
        facts.writes.shrink_to_fit();
        facts
    }
}

impl Model {
    /// [`Self::link`], for programs that the caller keeps.
    pub fn build(input: &[&Program], libraries: &[&Program], models: &[&Program]) -> Self {
        let parts = |programs: &[&Program]| programs.iter().map(|&it| Arc::new(Part::packed(it.clone()))).collect();
        Self::link(Parts { input: parts(input), libraries: parts(libraries), models: parts(models) }, None)
    }

    /// With the paths of the input files and an `earlier` memory, which may be empty, the model keeps a memory of its
    /// own, and knows what has [changed](Self::changes).
    pub fn link(parts: Parts, earlier: Option<(&[&str], Memory)>) -> Self {
        let mut model = Self::declared(parts);
        let (paths, earlier) = earlier.unzip();
        let Memory { digests, code, facts, rounds } = earlier.unwrap_or_default();
        let paths = paths.filter(|_| model.files.len() <= Read::MOST_FILES);
        model.history = paths.map(|paths| History::start(&model, paths, digests.unwrap_or_default()));
        (model.code, model.facts, model.rounds.files) = (code, facts, rounds);
        model.read_code(false);
        model
    }

    /// The same as to [`Self::link`] with this model's memory. If only code has changed, the rest stays in place.
    pub fn relink(mut self, parts: Parts, paths: &[&str]) -> Self {
        if self.take_code(&parts, paths) {
            self.read_code(true);
            return self;
        }
        let memory = self.take_memory();
        rayon::spawn(move || drop(self));
        Self::link(parts, Some((paths, memory)))
    }

    /// The stages that need code. If it `has_indexes`, they stay unless what they are made of has changed.
    fn read_code(&mut self, has_indexes: bool) {
        let (code, facts, rounds) = (take(&mut self.code), take(&mut self.facts), take(&mut self.rounds.files));
        self.code = self.by_file(code, |file| self.lower_afresh(file));
        if let Some(history) = &mut self.history {
            history.settle(Aspect::Code, self.code.iter().map(|items| items.0.iter().copied()).collect());
        }
        if self.lowered_files() == self.files.len()
            && self.names.parts.first().is_some_and(|it| Arc::strong_count(it) == 1)
        {
            // Nobody has the trees to link again, and nothing is left to lower.
            self.names = Names::default();
        }

        let (facts, are_same) = self.by_file_compared(facts, |file| Facts::of(self, file));
        self.facts = facts;
        if has_indexes && are_same {
            self.writes.forget_facts();
            self.history.iter_mut().for_each(|history| history.keep(&History::INDEXES));
        } else {
            self.index();
        }

        let (rounds, are_same) = self.by_file_compared(rounds, |file| self_calls::of_file(self, file));
        if has_indexes && are_same {
            self.rounds.files = rounds;
            self.history.iter_mut().for_each(|history| history.keep(&[Aspect::Rounds]));
        } else {
            self.rounds = self_calls::Index::build(self, rounds);
            self.with_history(|history, model| {
                history.settle(Aspect::Rounds, model.rounds.items(model, &history.labels))
            });
        }
    }

    fn index(&mut self) {
        hierarchy::mark_incomplete(self);
        let misuse = Traits::NULL_USE | Traits::NO_ATTRIBUTE | Traits::NO_BINDING;
        self.misuses = self.class_ids().filter(|&class| self[class].traits.intersects(misuse)).collect();
        let others = || (state::Index::build(self, &self.facts), vouching::index(&self.facts));
        (self.calls, (self.writes, self.testers)) = rayon::join(|| calls::Index::build(self, &self.facts), others);
        self.with_history(History::settle_indexes);
    }

    fn declared(Parts { input, libraries, models }: Parts) -> Self {
        let mut model =
            Self { input_count: input.len(), first_model: input.len() + libraries.len(), ..Self::default() };
        let of_null = models.iter().flat_map(|part| &part.outline.metas).filter(|meta| meta.head == "null-has");
        model.null_attributes = of_null.flat_map(|meta| meta.tail.split_whitespace().map(Into::into)).collect();
        let names = declare::declare(&mut model, [input, libraries, models].concat());
        let circles = hierarchy::link(&mut model, &names);
        let resolver = Resolver::new(&model, &names);
        let (gaps, types): (_, Vec<_>) = rayon::join(
            || gaps::find(resolver, &circles),
            || model.fields.par_iter().map(|field| lower::field(resolver, field)).collect(),
        );
        for (field, (declared, initially)) in model.fields.iter_mut().zip(types) {
            (field.declared, field.initially) = (declared, initially);
        }
        Self { gaps, names, ..model }
    }

    /// Gives the digests of the file's code, if the model keeps any.
    fn lower_afresh(&self, file: FileId) -> Items {
        reads::note(file, Aspect::Text);
        // Code that is there already was lowered from the same, but this must read that again.
        let fresh = lower::file(self, file);
        let code = self.files[file.0 as usize].code.get_or_init(|| fresh);
        let Some(history) = &self.history else { return Items::default() };
        let [_, methods, _] = self.contents(file);
        if self.methods[methods.clone()].iter().any(|method| !method.is(Traits::DESCRIBED)) {
            // Other EO may depend on the text of other files. Code is not yet compared, so this never holds.
            reads::note(file, Aspect::Code);
        }
        let of_method = |(id, code): (usize, &(Signature, Body))| {
            let digest = Encoder::digest(&history.labels, |out| {
                out.line = self.methods[id].origin.span.start.line;
                out.put(code);
            });
            history.labels.method_item(self, id, &digest)
        };
        Items(methods.zip(code).map(of_method).collect())
    }

    /// Lowers on all cores the code that some earlier work read, which is about to be done again on one.
    pub fn lower_ahead(&self, earlier: &Reads) {
        let read = self.changes().into_iter().flat_map(|changes| changes.files_read(earlier, Aspect::Code));
        let mut files = Vec::from_iter(read.filter(|file| self.files[file.0 as usize].code.get().is_none()));
        files.dedup();
        if files.len() > 1 {
            // The thread may take up other work while it waits.
            reads::apart(|| files.into_par_iter().with_max_len(1).for_each(|file| _ = self.code_of(file)));
        }
    }

    pub(crate) fn with_history(&mut self, work: impl FnOnce(&mut History, &Self)) {
        if let Some(mut history) = self.history.take() {
            work(&mut history, self);
            self.history = Some(history);
        }
    }

    /// The methods whose code is missing in part. No check may depend on it: its read is not recorded.
    pub fn partial_methods(&self) -> impl Iterator<Item = MethodId> {
        self.facts.iter().flat_map(|facts| facts.partial.iter().copied())
    }

    /// How many files have had their code read.
    pub fn lowered_files(&self) -> usize {
        self.files.iter().filter(|file| file.code.get().is_some()).count()
    }

    pub fn memory(&self) -> MemoryView<'_> {
        MemoryView(self.history.as_ref().map(|history| &history.now), &self.code, &self.facts, &self.rounds.files)
    }

    /// The model is of no more use afterwards.
    pub fn take_memory(&mut self) -> Memory {
        let (digests, rounds) = (self.history.take().map(|history| history.now), take(&mut self.rounds.files));
        Memory { digests, code: take(&mut self.code), facts: take(&mut self.facts), rounds }
    }
}
