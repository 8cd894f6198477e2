//! Decides a condition: case by case, then by trying likely values, and last by Z3.

mod cases;
mod formula;
mod ranges;
mod search;
mod smt;

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Node, Term, Terms};
use formula::Formula;

/// A formula of more terms than this would only use up Z3's budget.
const MAX_SIZE_FOR_Z3: usize = 1_500;

/// With more facts than this, the goal is first tried alone.
const FEW_FACTS: usize = 16;

/// A query to Z3 takes about as long as so many terms do elsewhere.
const Z3_EFFORT: u64 = 20_000;

/// A value for each variable that a solved condition mentions.
pub type Assignment = FxHashMap<Term, i128>;

pub enum Verdict {
    Holds(Assignment),
    Impossible,
    OutOfBudget,
}

#[derive(Clone, Copy)]
pub struct Means {
    pub may_use_z3: bool,
    /// The values are to be shown, so they should be simple.
    pub wants_example: bool,
}

impl Means {
    pub const ALL: Self = Self { may_use_z3: true, wants_example: true };
}

/// A value for each item of a formula.
type Solution = Result<Vec<i128>, Failure>;

enum Failure {
    Unsatisfiable,
    Undecided,
}

#[derive(Default)]
pub struct Solver {
    pub queries: Cell<u64>,
    pub reached_z3: Cell<u64>,
    pub out_of_budget: Cell<u64>,
    /// The terms of all queries, with [`Z3_EFFORT`] for each that got to Z3.
    pub effort: Cell<u64>,
}

impl Solver {
    /// Looks for values under which `goal` holds, and every fact that has to do with it.
    pub fn solve(&self, terms: &Terms, goal: Term, facts: &[Term], means: Means) -> Verdict {
        if goal == Term::FALSE {
            return Verdict::Impossible;
        }
        self.queries.update(|count| count + 1);
        if facts.len() > FEW_FACTS && !is_plausible(terms, goal) {
            return Verdict::Impossible;
        }
        let formula = Formula::new(terms, goal, facts);
        self.effort.update(|effort| effort + formula.items.len() as u64);
        let values = match cases::solve(&formula) {
            Err(Failure::Unsatisfiable) => Err(Failure::Unsatisfiable),
            Ok(values) if !means.wants_example => Ok(values),
            found => self.find_values(&formula, found, means.may_use_z3).map(|it| search::simplify(&formula, it)),
        };
        match values {
            Ok(values) => Verdict::Holds(formula.assignment(&values)),
            Err(Failure::Unsatisfiable) => Verdict::Impossible,
            Err(Failure::Undecided) => {
                self.out_of_budget.update(|count| count + 1);
                Verdict::OutOfBudget
            }
        }
    }

    /// Likely values make a better example than those that the cases have `found`.
    fn find_values(&self, formula: &Formula, found: Solution, may_use_z3: bool) -> Solution {
        if found.is_ok() && formula.items.len() > MAX_SIZE_FOR_Z3 {
            return found;
        }
        let bounds = ranges::narrow(formula).ok_or(Failure::Unsatisfiable)?;
        let found = search::search(formula, &bounds).map_or(found, Ok);
        if found.is_ok() || !may_use_z3 || formula.items.len() > MAX_SIZE_FOR_Z3 {
            return found;
        }
        self.reached_z3.update(|count| count + 1);
        self.effort.update(|effort| effort + Z3_EFFORT);
        smt::solve(formula, &bounds)
    }
}

/// Values under which `goal` holds, if they are found without Z3.
pub fn search(terms: &Terms, goal: Term, facts: &[Term]) -> Option<Assignment> {
    let is_open = goal != Term::FALSE && (facts.len() <= FEW_FACTS || is_plausible(terms, goal));
    let formula = is_open.then(|| Formula::new(terms, goal, facts))?;
    (formula.items.len() <= MAX_SIZE_FOR_Z3).then_some(())?;
    (!cases::refutes_at_once(&formula)).then_some(())?;
    let values = search::search(&formula, &ranges::narrow(&formula)?)?;
    Some(formula.assignment(&search::simplify(&formula, values)))
}

/// Whether the bounds alone, with no cases, leave it open that `goal` holds.
pub fn is_plausible(terms: &Terms, goal: Term) -> bool {
    goal == Term::TRUE || !cases::refutes_at_once(&Formula::new(terms, goal, &[]))
}

/// The value of a term under an assignment, and the variables that decide it, those of the latest
/// conditions first.
pub fn explain(terms: &Terms, term: Term, assignment: &Assignment) -> (i128, Vec<Term>) {
    let formula = Formula::new(terms, term, &[]);
    let mut values: Vec<i128> =
        formula.items.iter().map(|item| assignment.get(&item.term).copied().unwrap_or(0)).collect();
    formula.evaluate(&mut values);
    let (mut pending, mut seen, mut deciding) = (formula.roots.clone(), vec![false; values.len()], Vec::new());
    while let Some(place) = pending.pop() {
        let item = &formula.items[place];
        let [a, b, c] = item.parts;
        match (item.node, values[place]) {
            _ if std::mem::replace(&mut seen[place], true) => {}
            (Node::Variable(_), _) => deciding.push(item.term),
            (Node::And(..), 0) | (Node::Or(..), 1) => pending.push(if values[a] == values[place] { a } else { b }),
            (Node::Ite(..), _) => pending.extend([a, if values[a] == 1 { b } else { c }]),
            (Node::And(..) | Node::Or(..), _) => pending.extend([a, b]),
            _ => pending.extend(item.used_parts().iter().rev()),
        }
    }
    (values[formula.roots[0]], deciding)
}

/// The variables that a term is computed from under an assignment, less those that only choose among values.
pub fn operands(terms: &Terms, term: Term, assignment: &Assignment) -> Vec<Term> {
    let (mut seen, mut pending, mut found) = (FxHashSet::default(), vec![term], Vec::new());
    while let Some(term) = pending.pop() {
        match terms.node(term) {
            _ if !seen.insert(term) => {}
            Node::Variable(_) => found.push(term),
            Node::Ite(condition, yes, no) => {
                pending.push(if explain(terms, condition, assignment).0 == 1 { yes } else { no })
            }
            node => pending.extend(node.parts()),
        }
    }
    found
}

#[cfg(test)]
mod tests;
