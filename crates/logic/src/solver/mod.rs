//! Decides a condition: by ranges, then by trying likely values, and last by Z3.

mod formula;
mod ranges;
mod search;
mod smt;

use std::sync::atomic::{AtomicU64, Ordering};

use rustc_hash::FxHashMap;

use crate::term::{Term, Terms};
use formula::Formula;

/// A value for each variable that a solved condition mentions.
pub type Assignment = FxHashMap<Term, i128>;

pub enum Verdict {
    Holds(Assignment),
    Impossible,
    OutOfBudget,
}

#[derive(Default)]
pub struct Solver {
    pub queries: AtomicU64,
    pub reached_z3: AtomicU64,
    pub out_of_budget: AtomicU64,
}

impl Solver {
    /// Looks for values under which `goal` holds, and every fact that has to do with it.
    pub fn solve(&self, terms: &Terms, goal: Term, facts: &[Term]) -> Verdict {
        if goal == Term::FALSE {
            return Verdict::Impossible;
        }
        self.queries.fetch_add(1, Ordering::Relaxed);
        let formula = Formula::new(terms, goal, facts);
        let Some(bounds) = ranges::narrow(&formula) else { return Verdict::Impossible };
        let values = match search::search(&formula, &bounds) {
            Some(values) => Ok(values),
            None => {
                self.reached_z3.fetch_add(1, Ordering::Relaxed);
                smt::solve(&formula, &bounds)
            }
        };
        match values {
            Ok(values) => Verdict::Holds(formula.assignment(&search::simplify(&formula, values))),
            Err(smt::Failure::Unsatisfiable) => Verdict::Impossible,
            Err(smt::Failure::Undecided) => {
                self.out_of_budget.fetch_add(1, Ordering::Relaxed);
                Verdict::OutOfBudget
            }
        }
    }
}

#[cfg(test)]
mod tests;
