//! Classes, methods, fields and calls of a whole EO program.
//!
//! The model is built once and then only read. It knows the words of docs/eo-encoding.md and the
//! idioms of other EO, but not which language a translation came from.

mod binding;
mod body;
mod calls;
mod cycles;
mod declare;
mod digest;
mod display;
mod entities;
mod gaps;
mod graph;
mod hierarchy;
mod lower;
mod movers;
mod outside;
mod plain_cycles;
mod reads;
mod resolve;
mod state;
mod vouching;

use polystat_eo::{FileId, Meta, Problem, Program, Symbol};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

pub use binding::{Binding, Mismatch};
pub use body::{Action, Body, Expr, ExprId, Literal, LocalId, Numeric};
pub use calls::{Caller, Certainty};
pub use cycles::{Cycle, SelfCalls};
pub use digest::{Changes, Digests, Labels};
pub use entities::{
    Class, ClassId, ClassRef, Edges, Failure, Field, FieldId, Member, Method, MethodId, Origin, Parameter, Passing,
    Signature, Traits, Type,
};
pub use graph::Graph;
pub use outside::Label;
use reads::Aspect;
pub use reads::{Derived, Read, Recording};
pub use state::{FieldFacts, SharedFacts, StateAccess};
pub use vouching::{Subject, ZeroTest};

#[derive(Default)]
pub struct Model {
    classes: Vec<Class>,
    methods: Vec<Method>,
    fields: Vec<Field>,
    signatures: Vec<Signature>,
    bodies: Vec<Body>,
    input_count: usize,
    /// The number of the first file that is a model. Those of libraries lie between the input's and it.
    first_model: usize,
    /// For a method that hides a model of it, that model.
    stand_ins: FxHashMap<MethodId, MethodId>,
    modelled: FxHashSet<ClassId>,
    /// The exceptions that the language itself throws for a use of `null`, a missing attribute or a bad call.
    misuses: Vec<ClassId>,
    /// The classes that define each name.
    definers: FxHashMap<Symbol, Vec<ClassId>>,
    /// How each file writes the words that witnesses use.
    spellings: Vec<Vec<(Symbol, Symbol)>>,
    /// The attributes that the models say `null` has.
    null_attributes: Vec<Symbol>,
    calls: calls::Index,
    writes: state::Index,
    testers: vouching::Index,
    gaps: Vec<(FileId, Problem)>,
}

impl Model {
    /// `programs[i]` is the file with `FileId(i)`. Of objects of one name, the input's hides a library's,
    /// that hides a model, and an earlier model hides a later one.
    pub fn build(programs: &[&Program], libraries: &[&Program], models: &[&Program]) -> Self {
        let all = [programs, libraries, models].concat();
        let mut model = Self { input_count: programs.len(), first_model: all.len() - models.len(), ..Self::default() };
        let spelled = |meta: &Meta| {
            meta.tail.trim().split_once(' ').filter(|_| meta.head == "spell").map(|(a, b)| (a.into(), b.into()))
        };
        model.spellings = all.iter().map(|program| program.metas.iter().filter_map(spelled).collect()).collect();
        let of_null = models.iter().flat_map(|program| &program.metas).filter(|meta| meta.head == "null-has");
        model.null_attributes = of_null.flat_map(|meta| meta.tail.split_whitespace().map(Symbol::new)).collect();
        let names = declare::declare(&mut model, &all);
        let circles = hierarchy::link(&mut model, &names);
        model.gaps = gaps::find(resolve::Resolver { model: &model, names: &names }, &circles);
        let resolver = resolve::Resolver { model: &model, names: &names };
        let types: Vec<_> = model.fields.par_iter().map(|field| lower::field(resolver, field)).collect();
        let lowered = (0..model.methods.len() as u32).into_par_iter().map(|id| lower::method(resolver, MethodId(id)));
        (model.signatures, model.bodies) = lowered.unzip();
        for (field, (declared, initially)) in model.fields.iter_mut().zip(types) {
            (field.declared, field.initially) = (declared, initially);
        }
        hierarchy::mark_incomplete(&mut model);
        let misuse = Traits::NULL_USE | Traits::NO_ATTRIBUTE | Traits::NO_BINDING;
        model.misuses = model.class_ids().filter(|&class| model[class].traits.intersects(misuse)).collect();
        (model.calls, model.writes) = rayon::join(|| calls::Index::build(&model), || state::Index::build(&model));
        model.testers = vouching::index(&model);
        model
    }

    /// What the input's EO leaves out or leaves undefined. No check may depend on it: its read is not recorded.
    pub fn gaps(&self) -> &[(FileId, Problem)] {
        &self.gaps
    }

    pub fn class_ids(&self) -> impl Iterator<Item = ClassId> + use<> {
        (0..self.classes.len() as u32).map(ClassId)
    }

    pub fn method_ids(&self) -> impl Iterator<Item = MethodId> + use<> {
        (0..self.methods.len() as u32).map(MethodId)
    }

    #[inline]
    pub(crate) fn note(&self, method: MethodId, aspect: Aspect) {
        reads::note(self.methods[method.index()].origin.file, aspect);
    }

    #[inline]
    pub fn signature(&self, method: MethodId) -> &Signature {
        self.note(method, Aspect::Declarations);
        &self.signatures[method.index()]
    }

    #[inline]
    pub fn body(&self, method: MethodId) -> &Body {
        self.note(method, Aspect::Declarations);
        &self.bodies[method.index()]
    }

    /// Whether something was declared in the user's input, and not in a library or a model.
    pub fn is_input(&self, origin: &Origin) -> bool {
        (origin.file.0 as usize) < self.input_count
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
        self.note(method, Aspect::Declarations);
        self.stand_ins.get(&method).copied()
    }

    /// Whether some method of `class` has a model that stands in for it.
    pub fn is_modelled(&self, class: ClassId) -> bool {
        reads::note(self[class].origin.file, Aspect::Declarations);
        self.modelled.contains(&class)
    }

    /// The constants that are the only instances of `class`, as of an enumeration; otherwise none.
    pub fn only_instances(&self, class: ClassId) -> Vec<MethodId> {
        let own = || self[class].slots.iter().map(|&(_, method)| method);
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
