//! Follows text from the calls that give it to those that must not get it.
//!
//! Each method is run once for a class of receiver, on abstract values, and leaves a summary: what it gives, what it
//! does to its arguments, and which of them get to a sink. Only methods that a source can reach are run.

mod calls;
mod cells;
mod engine;
mod guards;
mod idle;
mod library;
mod machine;
mod matcher;
mod origins;
mod rule;
mod sites;
mod state;
mod trail;
mod value;

use polystat_eo::Span;
use polystat_model::{MethodId, Model};

pub use idle::Idle;
pub use rule::{Argument, Common, Entry, Kind, MAX_KINDS, Rule};
pub use trail::{Deed, Step};

/// The built-in rule, and the names that all rules share, in the format of the config file.
pub const BUILT_IN: &str = include_str!("../built-in.conf");

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub method: MethodId,
    pub span: Span,
}

/// Text that gets to a sink, or for a rule with no sources a call of one.
#[derive(Debug)]
pub struct Flow {
    /// Its place among the rule's kinds.
    pub kind: usize,
    /// From the source on. The last is the sink.
    pub steps: Vec<Step>,
    /// Where other text that gets to this sink comes from.
    pub other_sources: Vec<Step>,
}

#[derive(Default)]
pub struct Findings {
    pub flows: Vec<Flow>,
    /// The methods that were not followed to their end, because a budget ran out.
    pub cut_short: Vec<MethodId>,
}

pub fn find(model: &Model, rule: &Rule) -> Findings {
    engine::Engine::new(model, rule).run()
}

/// The entries of a rule that match nothing in the program.
pub fn idle(model: &Model, rule: &Rule) -> Vec<Idle> {
    let is_built_in = |entries: &Vec<Entry>| entries.iter().all(|entry| entry.is_built_in);
    let mut lists = rule
        .kinds
        .iter()
        .flat_map(|kind| [&kind.sinks, &kind.sanitizers, &kind.checks])
        .chain([&rule.sources, &rule.common.passes]);
    if lists.all(is_built_in) {
        return Vec::new();
    }
    idle::of(&sites::Sites::new(model, rule))
}
