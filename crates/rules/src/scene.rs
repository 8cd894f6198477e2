//! Keeps of a finding's evidence what a test of it needs.

use polystat_finding::{Mark, Scene, Symptom};
use polystat_logic::{Evidence, Hop};
use polystat_model::{MethodId, Model};

pub fn mark(model: &Model, method: MethodId) -> Mark {
    Mark { name: model.identity(method), declared: model[method].origin.span }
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
    let class = |class| Mark { name: model.qualified_class_name(class), declared: model[class].origin.span };
    Scene {
        symptom,
        receiver: evidence.receiver.map(class),
        path: evidence.path.iter().map(|place| (mark(model, place.method), place.span)).collect(),
        origins: origins.into_iter().map(|method| mark(model, method)).collect(),
        contrast: None,
    }
}
