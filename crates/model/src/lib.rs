//! Classes, methods, fields and calls of a whole EO program.
//!
//! The model is built once and then only read. It knows the words of docs/eo-encoding.md and the
//! idioms of other EO, but not which language a translation came from.

mod binding;
mod body;
mod calls;
mod cycles;
mod declare;
mod display;
mod entities;
mod gaps;
mod graph;
mod hierarchy;
mod history;
mod link;
mod lists;
mod lower;
mod movers;
mod outside;
mod part;
mod patch;
mod plain_cycles;
mod reads;
mod resolve;
mod self_calls;
mod state;
mod vouching;

use std::ops::Range;
use std::sync::OnceLock;

use polystat_eo::{FileId, Problem, Symbol};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

pub use binding::{Binding, Mismatch};
pub use body::{Action, Body, Expr, ExprId, Literal, LocalId, Numeric};
pub use calls::{Caller, Certainty};
pub use cycles::{Cycle, KeptCycles, SelfCalls};
pub use entities::{
    Class, ClassId, ClassRef, Edges, Failure, Field, FieldId, Member, Method, MethodId, Origin, Parameter, Passing,
    Signature, Traits, Type,
};
pub use graph::Graph;
pub use history::{Changes, Kept, Labels, Renumber};
pub use link::{Memory, MemoryView, Parts};
pub use outside::Label;
pub use part::{Part, PartHead};
pub use plain_cycles::UnboundCycle;
use reads::Aspect;
pub use reads::{Derived, Reads, Recording};
pub use state::{FieldFacts, SharedFacts, StateAccess};
pub use vouching::{Subject, ZeroTest};

#[derive(Default)]
pub struct Model {
    classes: Vec<Class>,
    methods: Vec<Method>,
    fields: Vec<Field>,
    files: Vec<File>,
    names: resolve::Names,
    input_count: usize,
    /// The number of the first file that is a model. Those of libraries lie between the input's and it.
    first_model: usize,
    /// For a method that hides a model of it, that model.
    stand_ins: FxHashMap<MethodId, MethodId>,
    modelled: FxHashSet<ClassId>,
    /// The exceptions that the language itself throws for a use of `null`, a missing attribute or a bad call.
    misuses: Vec<ClassId>,
    definers: hierarchy::Definers,
    /// The attributes that the models say `null` has.
    null_attributes: Vec<Symbol>,
    calls: calls::Index,
    writes: state::Index,
    testers: vouching::Index,
    rounds: self_calls::Index,
    gaps: Vec<(FileId, Problem)>,
    history: Option<history::History>,
    /// For each file the digests of its methods' code, and what the indexes are made of.
    code: Kept<history::Items>,
    facts: Kept<link::Facts>,
    /// The classes that are abstract only by what their code lacks.
    incomplete: Vec<ClassId>,
}

struct File {
    /// Its classes, methods and fields.
    ids: [Range<usize>; 3],
    /// How it writes the words that witnesses use.
    spellings: Vec<(Symbol, Symbol)>,
    /// That of each of its methods, once any is asked for.
    code: OnceLock<Box<[(Signature, Body)]>>,
}

impl Model {
    /// What the input's EO leaves out or leaves undefined. No check may depend on it: its read is not recorded.
    pub fn gaps(&self) -> &[(FileId, Problem)] {
        &self.gaps
    }

    /// How this model differs from the one that it follows, if it keeps a memory.
    pub fn changes(&self) -> Option<&Changes> {
        self.history.as_ref().map(|history| &history.changes)
    }

    /// A read of an entity or of its code does not count for where in the file that stands. Whoever tells of a place
    /// there must say so.
    pub fn note_places(&self, file: FileId) {
        reads::note(file, Aspect::Text);
    }

    /// Says that the piece of work in hand has left something out, so that the next run does it again.
    pub fn note_unfinished(&self) {
        reads::Read::UNFINISHED.note();
    }

    /// If it keeps a memory.
    pub fn labels(&self) -> Option<&Labels> {
        self.history.as_ref().map(|history| &history.labels)
    }

    fn file_ids(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.files.len() as u32).map(FileId)
    }

    fn par_file_ids(&self) -> impl IndexedParallelIterator<Item = FileId> + use<> {
        (0..self.files.len() as u32).into_par_iter().map(FileId)
    }

    fn contents(&self, file: FileId) -> [Range<usize>; 3] {
        self.files[file.0 as usize].ids.clone()
    }

    pub fn classes_in(&self, file: FileId) -> impl ExactSizeIterator<Item = ClassId> + use<> {
        self.files[file.0 as usize].ids[0].clone().map(|id| ClassId(id as u32))
    }

    pub fn methods_in(&self, file: FileId) -> impl ExactSizeIterator<Item = MethodId> + use<> {
        self.files[file.0 as usize].ids[1].clone().map(|id| MethodId(id as u32))
    }

    pub fn class_ids(&self) -> impl Iterator<Item = ClassId> + use<> {
        (0..self.classes.len() as u32).map(ClassId)
    }

    pub fn method_ids(&self) -> impl Iterator<Item = MethodId> + use<> {
        (0..self.methods.len() as u32).map(MethodId)
    }

    #[inline]
    pub(crate) fn note(&self, method: MethodId, aspect: Aspect) {
        self.methods[method.index()].origin.note(aspect);
    }

    #[inline]
    fn code(&self, method: MethodId) -> &(Signature, Body) {
        let origin = &self.methods[method.index()].origin;
        origin.note(Aspect::Code);
        &self.code_of(origin.file)[method.index() - self.files[origin.file.0 as usize].ids[1].start]
    }

    /// Notes no read.
    #[inline]
    fn code_of(&self, file: FileId) -> &[(Signature, Body)] {
        self.files[file.0 as usize].code.get_or_init(|| reads::apart(|| lower::file(self, file)))
    }

    #[inline]
    pub fn signature(&self, method: MethodId) -> &Signature {
        &self.code(method).0
    }

    #[inline]
    pub fn body(&self, method: MethodId) -> &Body {
        &self.code(method).1
    }

    /// Whether something was declared in the user's input, and not in a library or a model.
    pub fn is_input(&self, origin: &Origin) -> bool {
        self.is_input_file(origin.file)
    }

    pub fn is_input_file(&self, file: FileId) -> bool {
        (file.0 as usize) < self.input_count
    }

    pub fn is_library(&self, origin: &Origin) -> bool {
        !self.is_input(origin) && !self.is_model(origin)
    }

    /// Whether something only describes a library's code.
    pub fn is_model(&self, origin: &Origin) -> bool {
        origin.file.0 as usize >= self.first_model
    }

    /// The model of a method, for when the code that is modelled is there too.
    pub fn stand_in(&self, method: MethodId) -> Option<MethodId> {
        self.note(method, Aspect::Members);
        self.stand_ins.get(&method).copied()
    }

    /// Whether some method of `class` has a model that stands in for it.
    pub fn is_modelled(&self, class: ClassId) -> bool {
        reads::note(self[class].origin.file, Aspect::Classes);
        self.modelled.contains(&class)
    }

    /// The constants that are the only instances of `class`, as of an enumeration; otherwise none.
    pub fn only_instances(&self, class: ClassId) -> Vec<MethodId> {
        let own = || self.slots(class).iter().map(|&(_, method)| method);
        let is_instance = |&constant: &MethodId| {
            let body = self.body(constant);
            let made =
                body.root.filter(|_| self[constant].is(Traits::CONSTANT)).map(|root| body[body.peel(root)].action);
            matches!(made, Some(Action::New(made, _)) if self.is_subclass(made, class))
        };
        let is_closed = |constructor: MethodId| {
            let callers = self.callers(constructor);
            self[constructor].is(Traits::PRIVATE)
                && callers.iter().all(|caller| self[caller.method].is(Traits::CONSTANT | Traits::CONSTRUCTOR))
        };
        let instances: Vec<MethodId> = own().filter(is_instance).collect();
        let closed =
            !instances.is_empty() && own().filter(|&method| self[method].is(Traits::CONSTRUCTOR)).all(is_closed);
        if closed { instances } else { Vec::new() }
    }

    /// Whether `null` has an attribute of this name. Only models say so, so no edit of the input changes it.
    pub fn null_has(&self, name: Symbol) -> bool {
        self.null_attributes.contains(&name)
    }

    /// The method that `class` has under `name`.
    pub fn method_of(&self, class: ClassId, name: Symbol) -> Option<MethodId> {
        self.lookup(class, name).and_then(Member::method)
    }
}
