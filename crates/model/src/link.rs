//! Builds the model in stages. After an edit, code is read again only in the files that the edit bears on.

use std::sync::Arc;

use polystat_eo::{FileId, Program};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::calls::Site;
use crate::history::{Changes, Digests, Encoder, History, Item, Kept, Renumber};
use crate::reads::{self, Aspect, Read};
use crate::resolve::Resolver;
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
#[derive(Default, Serialize, Deserialize)]
pub struct Memory {
    digests: Digests,
    code: Kept<Vec<Item>>,
    facts: Kept<Facts>,
    rounds: Kept<self_calls::OfFile>,
}

/// What the indexes of the whole program need of one file's code.
#[derive(Default, Serialize, Deserialize)]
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
        model.history =
            paths.filter(|_| model.files.len() <= Read::MOST_FILES).map(|paths| History::start(&model, paths, digests));

        model.memory.code = model.by_file(code, |file| model.lower_afresh(file));
        if let Some(history) = &mut model.history {
            history.settle(Aspect::Code, model.memory.code.iter().map(|items| items.iter().copied()).collect());
        }
        let facts = model.by_file(facts, |file| Facts::of(&model, file));
        hierarchy::mark_incomplete(&mut model, &facts);
        let misuse = Traits::NULL_USE | Traits::NO_ATTRIBUTE | Traits::NO_BINDING;
        model.misuses = model.class_ids().filter(|&class| model[class].traits.intersects(misuse)).collect();
        let others = || (state::Index::build(&model, &facts), vouching::index(&facts));
        (model.calls, (model.writes, model.testers)) = rayon::join(|| calls::Index::build(&model, &facts), others);
        model.memory.facts = facts;
        model.with_history(History::settle_indexes);

        model.rounds = self_calls::Index::build(&model, rounds);
        model.with_history(|history, model| history.settle(Aspect::Rounds, model.rounds.items(model, &history.labels)));
        if std::env::var_os("MEM").is_some() {
            let code = || model.files.iter().filter_map(|f| f.code.get()).flat_map(|c| c.iter());
            let sizes = code().fold([0; 5], |a, c| std::array::from_fn(|i| a[i] + c.1.sizes()[i]));
            eprintln!(
                "MEM {sizes:?} methods {} x{} fields {} classes {} x{} outline nodes {} {}",
                model.methods.len(),
                size_of::<(Signature, Body)>(),
                model.fields.len(),
                model.classes.len(),
                size_of::<crate::Class>(),
                model.names.parts.iter().map(|p| p.outline.node_count()).sum::<usize>(),
                std::fs::read_to_string("/proc/self/status")
                    .unwrap()
                    .lines()
                    .filter(|l| l.starts_with("VmHWM") || l.starts_with("VmRSS"))
                    .collect::<String>()
            );
        }
        model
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
    fn lower_afresh(&self, file: FileId) -> Vec<Item> {
        reads::note(file, Aspect::Text);
        let code = self.files[file.0 as usize].code.get_or_init(|| lower::file(self, file));
        let Some(history) = &self.history else { return Vec::new() };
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
        methods.zip(code).map(of_method).collect()
    }

    fn with_history(&mut self, work: impl FnOnce(&mut History, &Self)) {
        if let Some(mut history) = self.history.take() {
            work(&mut history, self);
            self.history = Some(history);
        }
    }

    /// The methods whose code is missing in part. No check may depend on it: its read is not recorded.
    pub fn partial_methods(&self) -> impl Iterator<Item = MethodId> {
        self.memory.facts.iter().flat_map(|facts| facts.partial.iter().copied())
    }

    /// How many files have had their code read.
    pub fn lowered_files(&self) -> usize {
        self.files.iter().filter(|file| file.code.get().is_some()).count()
    }

    /// The model can answer nothing about cycles afterwards.
    pub fn take_memory(&mut self) -> Memory {
        let digests = self.history.take().map(|history| history.now).unwrap_or_default();
        Memory { digests, rounds: std::mem::take(&mut self.rounds.files), ..std::mem::take(&mut self.memory) }
    }
}
