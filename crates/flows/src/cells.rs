//! Text that stays behind in a field, where a later call finds it.

use polystat_model::{Action, ClassId, FieldId, MethodId, Traits};
use rustc_hash::FxHashMap;

use crate::Place;
use crate::engine::{Engine, Goal, Hit};
use crate::machine::Machine;
use crate::trail::Deed;
use crate::value::{Mark, Origin, Part, Value};

/// What the static fields may hold, at any time.
#[derive(Default)]
pub struct Cells {
    values: FxHashMap<FieldId, Value>,
    /// Those that have got more since they were last read.
    pub changed: Vec<FieldId>,
}

impl Cells {
    pub fn read(&self, field: FieldId) -> Value {
        self.values.get(&field).cloned().unwrap_or_default()
    }

    pub fn write(&mut self, field: FieldId, mark: Mark) {
        let value = self.values.entry(field).or_default();
        let before = value.clone();
        value.add(mark);
        self.changed.extend((*value != before).then_some(field));
    }
}

impl Machine<'_, '_> {
    /// A cell has no parts, so it takes the text that the value or its elements are, and none from their fields.
    pub fn store_static(&mut self, field: FieldId, value: &Value) {
        let marks = value.clone().within(0).own;
        marks.into_iter().for_each(|mark| self.hit(Hit { mark, goal: Goal::Static(field), shallow: true }));
    }
}

impl Engine<'_> {
    pub fn readers_of(&self, fields: &[FieldId]) -> Vec<MethodId> {
        let reads = |action| matches!(action, Action::GetStatic(field) if fields.contains(&field));
        let mut methods = self.sites.input_methods();
        methods.retain(|&method| self.sites.model.body(method).iter().any(|(_, expr)| reads(expr.action)));
        methods
    }

    /// Runs each method that an object offers, on the receiver that another has left behind.
    pub fn call_later(&mut self, class: ClassId, receiver: &Value) {
        let model = self.sites.model;
        let mut receiver = receiver.clone();
        receiver.change(&mut |mark| mark.live = if mark.is_source() { mark.live } else { 0 });
        let slots = model[class].order.iter().flat_map(|&owner| model.slots(owner));
        let is_offered = |&(name, method): &(_, MethodId)| {
            model.method_of(class, name) == Some(method)
                && self.sites.is_input(method)
                && model[method].is(Traits::RECEIVER)
                && !model[method].is(Traits::PRIVATE | Traits::CONSTRUCTOR)
                && (!model[method].is(Traits::INTERNAL | Traits::PROTECTED) || model.callers(method).is_empty())
        };
        for (_, method) in Vec::from_iter(slots.copied().filter(is_offered)) {
            for hit in &self.summary(method, Some(class)).hits {
                let Origin::Given { number: 0, path: [Some(Part::Field(name)), ..], .. } = hit.mark.origin else {
                    continue;
                };
                let name = polystat_eo::Symbol::new(&polystat_eo::names::display(name.as_str()));
                let read = self.trails.of(Place { method, span: model[method].origin.span }, Deed::Reads(name));
                let mark = Mark { trail: self.trails.join(read, hit.mark.trail), ..hit.mark };
                let value = self.select(&mark, std::slice::from_ref(&receiver), Default::default());
                let marks = if hit.shallow { value.own } else { value.flat().own };
                marks.into_iter().for_each(|mark| self.arrive(Hit { mark, ..*hit }));
            }
        }
    }
}
