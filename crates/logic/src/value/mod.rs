//! The search for a bad value: where it is made, how it travels, and who vouches for it.
//!
//! A [`Sink`] says where a value is used and what makes it bad. [`climb`] runs the method of the sink and then its
//! callers. In each run, [`examine`] asks for a witness of every [origin](supply), first with no unknown on the way
//! and then with those that [`doubts`] finds harmless. [`stores`] follows a value that is read from a field to the
//! methods that write it, [`trail`] retraces a witness, and [`vouching`] adds what the rest of the program says.

mod callers;
mod climb;
mod doubts;
mod examine;
mod stores;
mod supply;
mod trail;
mod vouching;

use polystat_model::{ClassId, ExprId, MethodId};

use crate::machine::{Machine, SiteId, Summary};
use crate::solver::Assignment;
use crate::term::Term;
use crate::{Evidence, Facts};
pub use supply::Origin;

/// One way in which a bad value gets to a sink. The last place of its path is the sink.
#[derive(Clone, Debug)]
pub struct Arrival {
    pub evidence: Evidence,
    /// The class of receiver that it takes, if not that of the first method of the path.
    pub receiver: Option<ClassId>,
}

/// Some places in one method that must not get a certain value.
pub trait Sink {
    fn method(&self) -> MethodId;

    /// The ways of making the value that are looked for.
    fn origins(&self) -> &'static [Origin];

    /// The times that a run may get to `site` with the value.
    fn sightings(&self, machine: &mut Machine<'_>, summary: &Summary, site: ExprId) -> Vec<Sighting>;

    /// Whether the search may stop at a call that supplies the value, since no other could say more.
    fn is_settled_by_a_call(&self) -> bool {
        true
    }

    /// What the use itself adds to the facts.
    fn facts(&self, _: &Machine<'_>, _: &Summary, _: &Sighting, _witness: &Assignment) -> Facts {
        Facts::empty()
    }
}

#[derive(Clone, Copy)]
pub struct Sighting {
    /// When the sink is reached and the value is bad.
    pub when: Term,
    pub value: Term,
    pub site: SiteId,
    pub operand: Operand,
    /// The other operand of the operation that fails.
    pub partner: Option<Term>,
    /// It lies in a lambda, which is run later or never.
    pub deferred: bool,
}

/// Where a sink has its value from.
#[derive(Clone, Copy)]
pub enum Operand {
    /// An expression of the method of the sighting's site.
    Expr(ExprId),
    /// An argument of this call, by the number of its parameter.
    Argument(SiteId, usize),
}
