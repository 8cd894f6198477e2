//! The steps that text has taken. Summaries share them, so a trail is a node in a graph.

use polystat_eo::Symbol;
use polystat_model::MethodId;

use crate::Place;

/// A trail through helpers that each call the next twice doubles at each one.
const MAX_STEPS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Step {
    pub place: Place,
    pub deed: Deed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Deed {
    /// It reads the source of that name.
    Gets(Symbol),
    /// A parameter is a source.
    Takes(Symbol),
    /// It goes into a variable or a field.
    Stores(Symbol),
    /// It goes into a collection or a builder.
    Adds,
    Passes(MethodId),
    Returns,
    /// It reads what an earlier call has stored in a field.
    Reads(Symbol),
    /// It gets to the sink of that name.
    Reaches(Symbol),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Trail(u32);

enum Node {
    Step(Step),
    Joined(Trail, Trail),
}

#[derive(Default)]
pub struct Trails(Vec<Node>);

impl Trails {
    fn add(&mut self, node: Node) -> Trail {
        self.0.push(node);
        Trail(self.0.len() as u32)
    }

    pub fn of(&mut self, place: Place, deed: Deed) -> Trail {
        if place.span.is_none() { Trail::default() } else { self.add(Node::Step(Step { place, deed })) }
    }

    pub fn join(&mut self, first: Trail, second: Trail) -> Trail {
        match (first, second) {
            (Trail(0), only) | (only, Trail(0)) => only,
            _ => self.add(Node::Joined(first, second)),
        }
    }

    pub fn steps(&self, trail: Trail) -> Vec<Step> {
        let (mut steps, mut pending) = (Vec::new(), vec![trail]);
        while let Some(Trail(number)) = pending.pop().filter(|_| steps.len() < MAX_STEPS) {
            match number.checked_sub(1).map(|index| &self.0[index as usize]) {
                Some(Node::Step(step)) => steps.push(*step),
                Some(&Node::Joined(first, second)) => pending.extend([second, first]),
                None => {}
            }
        }
        steps.dedup();
        steps
    }
}
