//! Keeps of a finding's evidence what a test of it needs.

use polystat_finding::{Mark, Scene, Symptom};
use polystat_logic::{Evidence, Hop};
use polystat_model::{MethodId, Model, Origin};

pub fn mark(model: &Model, method: MethodId) -> Mark {
    declared(model, model.identity(method), &model[method].origin)
}

fn declared(model: &Model, name: String, origin: &Origin) -> Mark {
    model.note_places(origin.file);
    Mark { name, declared: origin.span }
}

pub fn of(model: &Model, symptom: Symptom, evidence: &Evidence) -> Scene {
    let origin = |hop: &Hop| match *hop {
        Hop::Starts(_) | Hop::Tested(_) => None,
        Hop::Made(place)
        | Hop::Returned(place)
        | Hop::Defaulted(place, _)
        | Hop::Stored(place, _)
        | Hop::Passed(place, _) => Some(place.method),
    };
    let mut origins = Vec::from_iter(evidence.trail.iter().filter_map(origin));
    origins.dedup();
    let class = |class| declared(model, model.qualified_class_name(class), &model[class].origin);
    Scene {
        symptom,
        receiver: evidence.receiver.map(class),
        path: evidence.path.iter().map(|place| (mark(model, place.method), place.span)).collect(),
        origins: origins.into_iter().map(|method| mark(model, method)).collect(),
        contrast: None,
    }
}
