//! The questions that rules ask.

mod division;
mod divisor;
mod narrowing;
mod recursion;
mod supply;
mod unknowns;

pub use division::ZeroDivisor;
pub use narrowing::{Narrowing, Outline};
pub use supply::Supply;

use crate::machine::Machine;
use crate::term::{Source, Term};

/// The condition as it is when no call that was not followed throws.
fn without_mishaps(machine: &mut Machine<'_>, condition: Term) -> Term {
    if !machine.terms.sources(condition).contains(Source::MISHAP) {
        return condition;
    }
    let drawn = machine
        .terms
        .variables([condition])
        .into_iter()
        .filter(|&variable| machine.terms.sources(variable) == Source::MISHAP);
    let mut none = drawn.map(|variable| (variable, Term::ZERO)).collect();
    machine.terms.substitute(condition, &mut none)
}

/// The condition as it is if a witness may choose the unknowns.
fn with_open_unknowns(machine: &mut Machine<'_>, condition: Term) -> Term {
    let mut unknowns = machine.terms.variables([condition]);
    unknowns.retain(|&variable| machine.terms.sources(variable) == Source::UNKNOWN);
    let mut open = unknowns.into_iter().map(|unknown| (unknown, machine.either_way(unknown))).collect();
    machine.terms.substitute(condition, &mut open)
}
