//! A finding's scene, looked up in the model again.

use polystat_eo::{Source, Span};
use polystat_finding::{Finding, Mark, Symptom};
use polystat_logic::Place;
use polystat_logic::rehearsal::{Aim, Mishap};
use polystat_model::{Action, ClassId, ClassRef, Failure, MethodId, Model, Origin};
use rustc_hash::FxHashMap;

/// The classes and methods, by where they are declared.
pub struct Directory {
    classes: FxHashMap<Span, Vec<ClassId>>,
    methods: FxHashMap<Span, Vec<MethodId>>,
}

impl Directory {
    pub fn new(model: &Model) -> Self {
        let mut directory = Self { classes: FxHashMap::default(), methods: FxHashMap::default() };
        model.class_ids().for_each(|id| directory.classes.entry(model[id].origin.span).or_default().push(id));
        model.method_ids().for_each(|id| directory.methods.entry(model[id].origin.span).or_default().push(id));
        directory
    }

    fn class(&self, model: &Model, mark: &Mark) -> Option<ClassId> {
        self.classes.get(&mark.declared)?.iter().copied().find(|&id| model.qualified_class_name(id) == mark.name)
    }

    fn method(&self, model: &Model, mark: &Mark) -> Option<MethodId> {
        self.methods.get(&mark.declared)?.iter().copied().find(|&id| model.identity(id) == mark.name)
    }
}

pub struct Claim<'a> {
    pub model: &'a Model,
    pub sources: &'a [&'a Source],
    pub finding: &'a Finding,
    /// The words that name its test.
    pub stem: String,
    pub symptom: Symptom,
    pub receiver: Option<ClassId>,
    pub path: Vec<Place>,
    pub origins: Vec<MethodId>,
    /// An override, and the method that it is stricter than.
    pub contrast: Option<(MethodId, MethodId)>,
}

impl<'a> Claim<'a> {
    pub fn of(
        model: &'a Model,
        directory: &Directory,
        sources: &'a [&'a Source],
        finding: &'a Finding,
        stem: String,
    ) -> Result<Self, String> {
        let scene = finding.scene.as_ref().ok_or("no exception would show it")?;
        let method = |mark: &Mark| directory.method(model, mark).ok_or_else(|| format!("`{}` is not found", mark.name));
        let place = |(mark, span): &(Mark, Span)| method(mark).map(|method| Place { method, span: *span });
        let contrast = scene.contrast.as_ref().map(|it| Ok::<_, String>((method(&it.strict)?, method(&it.base)?)));
        Ok(Self {
            model,
            sources,
            finding,
            stem,
            symptom: scene.symptom,
            receiver: scene.receiver.as_ref().and_then(|mark| directory.class(model, mark)),
            path: scene.path.iter().map(place).collect::<Result<_, _>>()?,
            origins: scene.origins.iter().filter_map(|mark| directory.method(model, mark)).collect(),
            contrast: contrast.transpose()?,
        })
    }

    /// `between` are the methods through which a script gets to the path.
    pub fn aim(&self, between: &[MethodId]) -> Aim {
        let mishap = match self.symptom {
            Symptom::Fault => Mishap::Fault,
            Symptom::Recursion | Symptom::BlankRecursion => Mishap::Recursion,
            Symptom::NullUse => Mishap::NullUse,
            Symptom::EarlyRead => Mishap::EarlyRead,
            Symptom::MissingAttribute | Symptom::BadCall => Mishap::Arrival,
        };
        let witness = self.finding.witness.iter().map(|it| (it.name.clone(), it.value.clone())).collect();
        Aim { mishap, path: self.path.clone(), focus: [&self.origins, between].concat(), witness }
    }

    pub fn is_input(&self, method: MethodId) -> bool {
        self.model.is_input(&self.model[method].origin)
    }

    pub fn source(&self, origin: &Origin) -> Option<&'a Source> {
        self.sources.get(origin.file.0 as usize).copied()
    }

    /// The last place of the path that lies in the input.
    pub fn place(&self) -> Option<Place> {
        self.path.iter().rfind(|place| self.is_input(place.method)).copied()
    }

    /// The classes that the methods of the path throw themselves.
    pub fn thrown(&self) -> Vec<ClassId> {
        let own = self.path.iter().filter(|place| self.is_input(place.method));
        let thrown = own.flat_map(|place| self.model.body(place.method).iter()).filter_map(|(_, it)| match it.action {
            Action::Throw(Failure::Class(ClassRef::Known(class))) => Some(class),
            _ => None,
        });
        let mut thrown = Vec::from_iter(thrown);
        thrown.sort_unstable();
        thrown.dedup();
        thrown
    }
}
