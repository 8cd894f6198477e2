//! What is known of a value: the text that it or its parts may hold.

use polystat_eo::Symbol;
use polystat_model::Literal;

use crate::Place;
use crate::trail::Trail;

/// Parts, one inside another, that are told apart.
pub const MAX_DEPTH: usize = 4;
const MAX_PARTS: usize = 48;
const MAX_MARKS: usize = 32;

/// In [`Mark::live`]: nothing fixed stands in front of the text.
pub const LEADS: u64 = 1 << 63;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Field(Symbol),
    Key(Symbol),
    Index(i64),
    /// Any element.
    Element,
}

impl Part {
    pub fn is_element(self) -> bool {
        !matches!(self, Self::Field(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Source(Place),
    /// What the caller gives, with the receiver as 0.
    Given {
        number: usize,
        path: [Option<Part>; MAX_DEPTH],
        form: Form,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// That very value.
    Itself,
    /// Text that is made of all of it.
    Flat,
    /// Something too deep in it to tell, which holds only what all of it does.
    Inside,
}

#[derive(Clone, Copy, Debug)]
pub struct Mark {
    pub origin: Origin,
    /// A bit for each kind of sink that it has not been made safe for.
    pub live: u64,
    pub trail: Trail,
}

impl Mark {
    pub fn given(number: usize) -> Self {
        Self {
            origin: Origin::Given { number, path: [None; MAX_DEPTH], form: Form::Itself },
            live: !0,
            trail: Trail::default(),
        }
    }

    pub fn is_source(&self) -> bool {
        matches!(self.origin, Origin::Source(_))
    }

    fn inside(mut self, part: Part) -> Self {
        if let Origin::Given { path, form: form @ Form::Itself, .. } = &mut self.origin {
            match path.iter_mut().find(|step| step.is_none()) {
                Some(step) => *step = Some(part),
                None => *form = Form::Inside,
            }
        }
        self
    }
}

/// Marks are equal whatever their trails, so that a loop comes to rest.
impl PartialEq for Mark {
    fn eq(&self, other: &Self) -> bool {
        (self.origin, self.live) == (other.origin, other.live)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Value {
    /// They hold for each part too, but for those that are listed.
    pub own: Vec<Mark>,
    pub parts: Vec<(Part, Value)>,
    pub constant: Option<Literal>,
}

impl Value {
    pub fn of(mark: Mark) -> Self {
        Self { own: vec![mark], ..Self::default() }
    }

    pub fn constant(literal: Literal) -> Self {
        Self { constant: Some(literal), ..Self::default() }
    }

    pub fn any(&self, test: &impl Fn(&Mark) -> bool) -> bool {
        self.own.iter().any(test) || self.parts.iter().any(|(_, part)| part.any(test))
    }

    pub fn is_clean(&self) -> bool {
        !self.any(&|_| true)
    }

    pub fn add(&mut self, mark: Mark) {
        match self.own.iter().position(|own| own.origin == mark.origin) {
            // The trail is that of the text that is safe for less.
            Some(at) if self.own[at].live & !mark.live == 0 && self.own[at].live != mark.live => self.own[at] = mark,
            Some(at) => self.own[at].live |= mark.live,
            None if mark.live & !LEADS != 0
                && (self.own.len() < MAX_MARKS || mark.is_source() && self.own.len() < 2 * MAX_MARKS) =>
            {
                self.own.push(mark)
            }
            None => {}
        }
    }

    fn listed(&self, part: Part) -> Option<&Self> {
        self.parts.iter().find(|(own, _)| *own == part).map(|(_, value)| value)
    }

    fn inherited(&self, part: Part) -> Self {
        let mut value = Self::default();
        self.own.iter().for_each(|mark| value.add(mark.inside(part)));
        value
    }

    /// What is kept under just that part.
    pub fn slot(&self, part: Part) -> Self {
        self.listed(part).cloned().unwrap_or_else(|| self.inherited(part))
    }

    /// What reading a part may give.
    pub fn get(&self, part: Part) -> Self {
        let mut value = self.slot(part);
        let is_alike =
            |other: Part| other != part && other.is_element() && (part == Part::Element || other == Part::Element);
        for (_, other) in self.parts.iter().filter(|(other, _)| part.is_element() && is_alike(*other)) {
            value.join(other);
        }
        value
    }

    pub fn set(&mut self, part: Part, value: Self) {
        let value = value.within(MAX_DEPTH - 1);
        match self.parts.iter().position(|(own, _)| *own == part) {
            Some(at) => self.parts[at].1 = value,
            None if self.own.is_empty() && value.is_clean() && value.parts.is_empty() => {}
            None if self.parts.len() < MAX_PARTS || part == Part::Element => self.parts.push((part, value)),
            None if part.is_element() => self.add_element(&value),
            None => {}
        }
    }

    pub fn add_element(&mut self, element: &Self) {
        let mut all = self.slot(Part::Element);
        all.join(element);
        self.set(Part::Element, all);
    }

    /// The same with no more levels of parts than that. What a field was seen to hold may be changed by anyone.
    pub fn within(mut self, depth: usize) -> Self {
        self.constant = None;
        // To count what lies deeper for the whole would make all its other fields seem to hold it.
        if depth == 0 {
            let elements = std::mem::take(&mut self.parts).into_iter().filter(|(part, _)| part.is_element());
            elements.flat_map(|(_, element)| element.own).for_each(|mark| self.add(mark));
        }
        self.parts.iter_mut().for_each(|(_, part)| *part = std::mem::take(part).within(depth - 1));
        self
    }

    /// Makes it a value that may also be the other.
    pub fn join(&mut self, other: &Self) {
        self.constant = self.constant.filter(|_| self.constant == other.constant);
        let new = Vec::from_iter(other.parts.iter().map(|it| it.0).filter(|&part| self.listed(part).is_none()));
        for part in new {
            self.parts.push((part, self.inherited(part)));
        }
        self.parts.iter_mut().for_each(|(part, value)| value.join(&other.slot(*part)));
        other.own.iter().for_each(|&mark| self.add(mark));
    }

    /// Text that is made of all of it.
    pub fn flat(&self) -> Self {
        let mut text = Self::default();
        self.each(&mut |mut mark| {
            if let Origin::Given { form: form @ Form::Itself, .. } = &mut mark.origin {
                *form = Form::Flat;
            }
            text.add(mark);
        });
        text
    }

    /// What an unknown part of it holds, whichever that is.
    pub fn surface(&self) -> Self {
        let mut value = Self::default();
        for mut mark in self.own.iter().copied() {
            if let Origin::Given { form: form @ Form::Itself, .. } = &mut mark.origin {
                *form = Form::Inside;
            }
            value.add(mark);
        }
        value
    }

    fn each(&self, visit: &mut impl FnMut(Mark)) {
        self.own.iter().for_each(|&mark| visit(mark));
        self.parts.iter().for_each(|(_, part)| part.each(visit));
    }

    pub fn change(&mut self, change: &mut impl FnMut(&mut Mark)) {
        self.own.iter_mut().for_each(&mut *change);
        self.own.retain(|mark| mark.live & !LEADS != 0);
        self.parts.iter_mut().for_each(|(_, part)| part.change(change));
    }

    /// The same, but safe for the kinds whose bits are set.
    pub fn without(mut self, kinds: u64) -> Self {
        self.change(&mut |mark| mark.live &= !kinds);
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_that_is_overwritten_on_one_path_only_keeps_what_it_had() {
        let name = Part::Field("name".into());
        let (given, mut cleared) = (Value::of(Mark::given(0)), Value::of(Mark::given(0)));
        cleared.set(name, Value::default());
        assert!(cleared.get(name).is_clean() && !cleared.get(Part::Field("other".into())).is_clean());
        cleared.join(&given);
        assert_eq!(cleared.get(name), given.get(name));
    }

    #[test]
    fn keys_are_told_apart_until_one_is_unknown() {
        let [first, second] = ["a", "b"].map(|key| Part::Key(key.into()));
        let mut map = Value::default();
        map.set(first, Value::of(Mark::given(1)));
        assert!(map.get(second).is_clean() && !map.get(Part::Element).is_clean());
        map.add_element(&Value::of(Mark::given(2)));
        assert!(!map.get(second).is_clean());
    }
}
