use super::formula::Formula;
use super::{Solver, Verdict, ranges, smt};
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

#[test]
fn ranges_and_z3_agree_with_trying_every_value() {
    let (mut satisfiable, mut refuted) = (0, 0);
    for seed in 0..400 {
        let mut terms = Terms::default();
        let variables = [0, 1].map(|number| terms.variable(number, Source::INPUT, Range::new(-6, 6)));
        let mut generator = Generator { seed, terms, variables };
        let goal = generator.condition(3);
        let formula = Formula::new(&generator.terms, goal, &[]);
        let holds = (0..13 * 13).any(|pair| {
            let mut values = vec![0; formula.items.len()];
            formula.variables.iter().zip([pair / 13, pair % 13]).for_each(|(&place, value)| values[place] = value - 6);
            formula.holds(&mut values)
        });
        match ranges::narrow(&formula).map_or(Err(smt::Failure::Unsatisfiable), |bounds| smt::solve(&formula, &bounds))
        {
            Ok(_) => satisfiable += usize::from(holds),
            Err(smt::Failure::Unsatisfiable) => {
                assert!(!holds, "seed {seed} has a solution");
                refuted += 1;
            }
            Err(smt::Failure::Undecided) => {}
        }
    }
    assert!(satisfiable > 200 && refuted > 50, "{satisfiable} solved, {refuted} refuted");
}

#[test]
fn z3_finds_a_value_that_only_wrapping_gives() {
    let mut terms = Terms::default();
    let x = terms.variable(0, Source::INPUT, Range::sized(32, true));
    let factor = terms.int(3);
    let product = terms.binary(Binary::Mul, x, factor);
    let wrapped = terms.wrap(32, true, product);
    let goal = terms.equal(wrapped, Term::ONE);
    let solver = Solver::default();
    let Verdict::Holds(values) = solver.solve(&terms, goal, &[], true) else { panic!("3 has an inverse modulo 2^32") };
    assert_eq!((values[&x] as i32).wrapping_mul(3), 1);
    assert_eq!(solver.reached_z3.get(), 1);
}
