//! Tests for pytest. They do not import it, so any runner of plain functions will do.

mod expressions;
mod file;
mod modules;
mod values;

use polystat_eo::names::{self, SUFFIX_MARK};
use polystat_finding::Test;
use polystat_logic::rehearsal::Sketch;
use polystat_model::{ClassId, Member, MethodId, Origin, Traits, Type};

use crate::claim::Claim;
use crate::platform::{Need, Plan, Platform};
use crate::text;
pub use modules::Modules;

/// The classes that are looked at for one that has all the attributes that a value is asked for.
const MAX_DUCKS: usize = 2;

pub struct Python<'a> {
    claim: &'a Claim<'a>,
    modules: &'a Modules,
}

impl<'a> Python<'a> {
    pub fn new(claim: &'a Claim<'a>, modules: &'a Modules) -> Self {
        Self { claim, modules }
    }

    /// The module that holds something, if importing it gives that.
    fn module(&self, origin: &Origin, package: polystat_eo::Symbol) -> Option<String> {
        let model = self.claim.model;
        let Some(source) = self.claim.source(origin) else {
            return Some(Vec::from_iter(package.as_str().split('.').map(names::display)).join("."));
        };
        let holds = |method: MethodId| {
            let outer = model[method].origin;
            outer.file == origin.file
                && outer.extent.start < origin.extent.start
                && origin.extent.end <= outer.extent.end
                && !model[method].is(Traits::ENTRY)
        };
        self.modules.name(source).filter(|_| !model.method_ids().any(holds)).map(str::to_owned)
    }

    /// The module of a class, and the names that lead from there to it.
    fn route(&self, class: ClassId) -> Option<(String, Vec<String>)> {
        let model = self.claim.model;
        let mut names =
            Vec::from_iter(std::iter::successors(Some(class), |&it| model[it].outer).map(|it| model.class_name(it)));
        names.reverse();
        Some((self.module(&model[class].origin, model[class].package)?, names))
    }

    fn is_decorated(&self, method: MethodId, start: &str) -> bool {
        text::header(self.claim, &self.claim.model[method].origin).iter().any(|line| line.starts_with(start))
    }

    /// The methods that a subclass has to define.
    fn unimplemented(&self, class: ClassId) -> Vec<MethodId> {
        let model = self.claim.model;
        let methods = model.member_names(class).into_iter().filter_map(|name| model.method_of(class, name));
        let mut methods = Vec::from_iter(methods.filter(|&method| model[method].is(Traits::ABSTRACT)));
        methods.sort_unstable();
        methods.dedup_by_key(|&mut method| model.short_name(method));
        methods
    }

    /// The one class of the input that has all that a value is asked for.
    fn duck(&self, sketch: &Sketch) -> Option<ClassId> {
        let model = self.claim.model;
        let has =
            |class: ClassId, name| matches!(model.lookup(class, name), Some(Member::Method(_) | Member::Field(_)));
        let fits = |&class: &ClassId| {
            // One name may be a coincidence, unless the class is near.
            let is_near = self.claim.path.iter().any(|it| model[it.method].package == model[class].package);
            model.is_input(&model[class].origin)
                && (is_near || sketch.uses.len() > 1)
                && sketch.uses.iter().any(|it| !names::display(it.as_str()).starts_with("__"))
                && sketch.uses.iter().all(|&name| has(class, name))
                && !model[class].bases.iter().any(|&base| sketch.uses.iter().all(|&name| has(base, name)))
        };
        match model.class_ids().filter(fits).take(MAX_DUCKS).collect::<Vec<_>>()[..] {
            [class] if !sketch.uses.is_empty() => Some(class),
            _ => None,
        }
    }
}

impl Platform for Python<'_> {
    fn claim(&self) -> &Claim<'_> {
        self.claim
    }

    fn can_call(&self, id: MethodId, on: Option<ClassId>) -> bool {
        let method = &self.claim.model[id];
        let is_replaced = method.name.as_str().split_once(SUFFIX_MARK).is_some_and(|(_, suffix)| suffix != "set");
        // A decorator most often leaves a method that runs the body.
        let is_replaced = is_replaced && !(method.class.is_some() && self.is_decorated(id, "@"));
        let is_reached = match on.or(method.class) {
            Some(_) if method.is(Traits::RECEIVER) && !self.needs_no_instance(id) => true,
            Some(class) => self.route(class).is_some(),
            None => self.module(&method.origin, method.package).is_some(),
        };
        is_reached && !is_replaced && !method.is(Traits::PRIVATE | Traits::ENTRY)
    }

    fn can_construct(&self, class: ClassId, _: Option<MethodId>) -> bool {
        self.route(class).is_some()
    }

    fn needs_no_instance(&self, method: MethodId) -> bool {
        self.is_decorated(method, "@classmethod")
    }

    fn held_as(&self, factory: MethodId, made: ClassId) -> Option<ClassId> {
        let body = self.claim.model.body(factory);
        let makes = |action| matches!(action, polystat_model::Action::New(class, _) if self.claim.model.is_subclass(class, made));
        body.iter().any(|(_, expr)| makes(expr.action)).then_some(made)
    }

    fn need(&self, _: MethodId, _: usize, sketch: &Sketch) -> Need {
        let model = self.claim.model;
        let named = [sketch.kind, Some(sketch.declared)].into_iter().find_map(|kind| match kind {
            Some(Type::Instance(class)) => class.filter(|&class| !model.is_model(&model[class].origin)),
            _ => None,
        });
        match named {
            _ if sketch.is_null || sketch.constant.is_some() => Need::Literal,
            Some(class) => Need::Instance(class),
            None if values::shape(model, sketch).is_some() => Need::Literal,
            None => self.duck(sketch).map_or(Need::StandIn, Need::Instance),
        }
    }

    fn write(&self, plan: &Plan) -> Result<Test, String> {
        file::write(self, plan)
    }
}
