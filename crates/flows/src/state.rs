//! The variables of a running method, and the places in them that code can name.

use polystat_model::{Action, Body, ExprId};

use crate::value::{MAX_DEPTH, Part, Value};

/// The receiver, each local, and last what tests have shown of the sources, by how they are spelled. A point that is not
/// reached has none.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct State(pub Vec<Value>);

/// A variable, or a part of one.
#[derive(Clone, Debug)]
pub struct Location {
    pub variable: usize,
    pub path: Vec<Part>,
}

impl Location {
    pub fn inside(mut self, part: Part) -> Option<Self> {
        self.path.push(part);
        (self.path.len() <= MAX_DEPTH).then_some(self)
    }
}

impl State {
    pub fn is_reached(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn join(&mut self, other: Self) {
        if self.is_reached() {
            self.0
                .iter_mut()
                .zip(&other.0)
                .filter(|(own, other)| own != other)
                .for_each(|(own, other)| own.join(other));
        } else {
            *self = other;
        }
    }

    pub fn update(&mut self, location: &Location, change: impl FnOnce(&mut Value)) {
        fn update(value: &mut Value, path: &[Part], change: impl FnOnce(&mut Value)) {
            let [part, rest @ ..] = path else { return change(value) };
            let mut inner = value.slot(*part);
            let before = (*part == Part::Element).then(|| inner.clone());
            update(&mut inner, rest, change);
            // The other elements stay as they were.
            before.iter().for_each(|before| inner.join(before));
            value.set(*part, inner);
        }
        if let Some(value) = self.0.get_mut(location.variable) {
            update(value, &location.path, change);
        }
    }
}

/// The expression whose value `id` has, past all that only passes one on.
pub fn core(body: &Body, mut id: ExprId) -> ExprId {
    while let (Action::Cast(_) | Action::Seq | Action::Keyword(_) | Action::Spread, &[.., last]) =
        (body[id].action, body.arguments(id))
        && body.label(id).is_none()
    {
        id = last;
    }
    id
}
