use super::formula::Formula;
use super::{Failure, Means, Solution, Solver, Verdict, cases, ranges, smt};
use crate::term::{Binary, Range, Source, Term, Terms};

struct Generator {
    seed: u64,
    terms: Terms,
    variables: [Term; 2],
}

impl Generator {
    fn below(&mut self, limit: u64) -> u64 {
        self.seed = self.seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.seed >> 33) % limit
    }

    fn integer(&mut self, depth: u32) -> Term {
        use Binary::*;
        match self.below(if depth == 0 { 2 } else { 6 }) {
            0 => self.variables[self.below(2) as usize],
            1 => {
                let value = i128::from(self.below(15)) - 7;
                self.terms.int(value)
            }
            2 => {
                let value = self.integer(depth - 1);
                self.terms.wrap(3, true, value)
            }
            3 => {
                let (condition, yes, no) =
                    (self.condition(depth - 1), self.integer(depth - 1), self.integer(depth - 1));
                self.terms.ite(condition, yes, no)
            }
            _ => {
                let op = [Add, Sub, Mul, Div, Rem, FloorDiv, FloorMod, BitAnd, BitOr, BitXor][self.below(10) as usize];
                let (a, b) = (self.integer(depth - 1), self.integer(depth - 1));
                self.terms.binary(op, a, b)
            }
        }
    }

    fn condition(&mut self, depth: u32) -> Term {
        let kind = self.below(if depth == 0 { 2 } else { 5 });
        let [a, b] = [(); 2].map(|()| if kind < 2 { self.integer(depth) } else { self.condition(depth - 1) });
        match kind {
            0 => self.terms.less(a, b),
            1 => self.terms.equal(a, b),
            2 => self.terms.or(a, b),
            3 => self.terms.and(a, b),
            _ => self.terms.and_not(a, b),
        }
    }
}

/// Puts random formulas to a solver, and gives how many it solved and how many it refuted.
fn agrees_with_trying_every_value(seeds: u64, solve: impl Fn(&Formula) -> Solution) -> (u64, u64) {
    let (mut satisfiable, mut refuted) = (0, 0);
    for seed in 0..seeds {
        let mut terms = Terms::default();
        let variables = [0, 1].map(|number| terms.variable(number, Source::INPUT, Range::new(-6, 6)));
        let mut generator = Generator { seed, terms, variables };
        let [goal, fact] = [3, 2].map(|depth| generator.condition(depth));
        let formula = Formula::new(&generator.terms, goal, &[fact][..seed as usize % 2]);
        let holds = (0..13 * 13).any(|pair| {
            let mut values = vec![0; formula.items.len()];
            formula.variables.iter().zip([pair / 13, pair % 13]).for_each(|(&place, value)| values[place] = value - 6);
            formula.holds(&mut values)
        });
        match solve(&formula) {
            Ok(_) => {
                assert!(holds, "seed {seed} has no solution");
                satisfiable += 1;
            }
            Err(Failure::Unsatisfiable) => {
                assert!(!holds, "seed {seed} has a solution");
                refuted += 1;
            }
            Err(Failure::Undecided) => {}
        }
    }
    (satisfiable, refuted)
}

#[test]
fn ranges_and_z3_agree_with_trying_every_value() {
    let solve = |formula: &Formula| smt::solve(formula, &ranges::narrow(formula).ok_or(Failure::Unsatisfiable)?);
    let (satisfiable, refuted) = agrees_with_trying_every_value(400, solve);
    assert!(satisfiable > 150 && refuted > 50, "{satisfiable} solved, {refuted} refuted");
}

#[test]
fn cases_agree_with_trying_every_value() {
    let (satisfiable, refuted) = agrees_with_trying_every_value(5_000, cases::solve);
    assert!(satisfiable + refuted > 4_950 && refuted > 1_000, "{satisfiable} solved, {refuted} refuted");
}

#[test]
fn two_forms_of_one_check_of_bounds_need_no_z3() {
    let mut terms = Terms::default();
    let [offset, count] = [0, 1].map(|number| terms.variable(number, Source::INPUT, Range::new(0, 1 << 29)));
    let length = terms.variable(2, Source::INPUT, Range::LENGTH);
    let [end, room] =
        [(Binary::Add, offset, count), (Binary::Sub, length, offset)].map(|(op, a, b)| terms.binary(op, a, b));
    let (is_past_the_end, lacks_room) = (terms.less(length, end), terms.less(room, count));
    let goal = terms.and_not(lacks_room, is_past_the_end);
    let solver = Solver::default();
    assert!(matches!(solver.solve(&terms, goal, &[], Means::ALL), Verdict::Impossible));
    assert_eq!(solver.reached_z3.get(), 0);
}

#[test]
fn z3_finds_a_value_that_only_wrapping_gives() {
    let mut terms = Terms::default();
    let x = terms.variable(0, Source::INPUT, Range::sized(32, true));
    let factor = terms.int(3);
    let product = terms.binary(Binary::Mul, x, factor);
    let wrapped = terms.wrap(32, true, product);
    let goal = terms.equal(wrapped, Term::ONE);
    let formula = Formula::new(&terms, goal, &[]);
    let Ok(values) = smt::solve(&formula, &ranges::narrow(&formula).unwrap()) else { panic!("3 has an inverse") };
    assert_eq!((formula.assignment(&values)[&x] as i32).wrapping_mul(3), 1);
}

#[test]
fn what_the_cases_leave_open_gets_to_z3() {
    let mut terms = Terms::default();
    let [x, y] = [0, 1].map(|number| terms.variable(number, Source::INPUT, Range::ALL));
    let [two, four] = [2, 4].map(|value| terms.int(value));
    let [even, other] = [(x, two), (y, four)].map(|(value, by)| terms.binary(Binary::Mul, value, by));
    let odd = terms.binary(Binary::Add, other, Term::ONE);
    let (goal, solver) = (terms.equal(even, odd), Solver::default());
    assert!(matches!(solver.solve(&terms, goal, &[], Means::ALL), Verdict::Impossible));
    assert_eq!(solver.reached_z3.get(), 1);
}
