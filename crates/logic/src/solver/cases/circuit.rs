//! A formula in the few kinds of gate that the search by cases knows.

use super::super::formula::Formula;
use crate::term::{Binary, Node, Range};

const MAX_RUNS: u32 = 2;

/// The value of a gate, or that value negated. A truth value is 1 or -1 here, so that its negation is a view too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct View(u32);

impl View {
    pub const ZERO: Self = Self(0);
    pub const TRUE: Self = Self(2);

    pub fn of_gate(gate: usize) -> Self {
        Self(gate as u32 * 2)
    }

    pub fn gate(self) -> usize {
        self.0 as usize / 2
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl std::ops::Neg for View {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Copy)]
pub enum Gate {
    /// A variable or a constant.
    Leaf,
    And(View, View),
    Less(View, View),
    Sum(View, View),
    Ite(View, View, View),
    Wrap(u8, bool, View),
    Other(Binary, View, View),
}

impl Gate {
    fn each_part(self, mut visit: impl FnMut(View)) {
        match self {
            Self::Leaf => {}
            Self::And(a, b) | Self::Less(a, b) | Self::Sum(a, b) | Self::Other(_, a, b) => _ = (visit(a), visit(b)),
            Self::Ite(a, b, c) => _ = (visit(a), visit(b), visit(c)),
            Self::Wrap(.., a) => visit(a),
        }
    }
}

pub struct Circuit {
    pub gates: Vec<Gate>,
    /// The greatest value of each view.
    pub limits: Vec<i128>,
    /// What each item of the formula has become.
    pub views: Vec<View>,
    /// The gates that use each gate lie in `users` from its place here up to that of the next.
    starts: Vec<u32>,
    users: Vec<u32>,
}

impl Circuit {
    /// `None` if the formula has anything but integers and truth values.
    pub fn new(formula: &Formula) -> Option<Self> {
        let size = formula.items.len() + 2;
        let (gates, limits, views) = (Vec::with_capacity(size), Vec::with_capacity(2 * size), Vec::with_capacity(size));
        let mut circuit = Self { gates, limits, views, starts: Vec::new(), users: Vec::new() };
        circuit.add(Gate::Leaf, Range::exactly(0));
        circuit.add(Gate::Leaf, Range::exactly(1));
        for item in &formula.items {
            let part = |index: usize| circuit.views[item.parts[index]];
            let view = match item.node {
                Node::Bool(true) => View::TRUE,
                Node::Bool(false) => -View::TRUE,
                Node::Int(_) | Node::Variable(_) => circuit.add(Gate::Leaf, item.range),
                Node::Not(_) => -part(0),
                Node::And(..) => circuit.and(part(0), part(1)),
                Node::Or(..) => -circuit.and(-part(0), -part(1)),
                Node::Less(..) => circuit.less(part(0), part(1)),
                Node::Equal(..) => {
                    let (a, b) = (part(0), part(1));
                    let (below, above) = (circuit.less(a, b), circuit.less(b, a));
                    circuit.and(-above, -below)
                }
                Node::Ite(..) => circuit.add(Gate::Ite(part(0), part(1), part(2)), item.range),
                Node::Binary(Binary::Add, ..) => circuit.add(Gate::Sum(part(0), part(1)), item.range),
                Node::Binary(Binary::Sub, ..) => circuit.add(Gate::Sum(part(0), -part(1)), item.range),
                Node::Binary(op @ (Binary::BitAnd | Binary::BitOr | Binary::BitXor), ..)
                    if let Some(mask) = formula.items[item.parts[1]].range.value().filter(|&it| has_few_runs(it)) =>
                {
                    let (value, constant) = (part(0), part(1));
                    let common = circuit.masked(value, mask);
                    let all = circuit.sum(value, constant);
                    let view = match op {
                        Binary::BitAnd => common,
                        Binary::BitOr => circuit.sum(all, -common),
                        _ => {
                            let either = circuit.sum(all, -common);
                            circuit.sum(either, -common)
                        }
                    };
                    circuit.add(Gate::Sum(view, View::ZERO), item.range)
                }
                Node::Binary(op, ..) => circuit.add(Gate::Other(op, part(0), part(1)), item.range),
                Node::Wrap { bits, signed, .. } => circuit.add(Gate::Wrap(bits, signed, part(0)), item.range),
                _ => return None,
            };
            circuit.views.push(view);
        }
        circuit.list_users();
        Some(circuit)
    }

    fn add(&mut self, gate: Gate, range: Range) -> View {
        self.gates.push(gate);
        self.limits.extend([range.high, -range.low]);
        View::of_gate(self.gates.len() - 1)
    }

    fn range(&self, view: View) -> Range {
        Range { low: -self.limits[(-view).index()], high: self.limits[view.index()] }
    }

    fn sum(&mut self, a: View, b: View) -> View {
        if a == View::ZERO { b } else { self.add(Gate::Sum(a, b), self.range(a).apply(Binary::Add, self.range(b))) }
    }

    /// The lowest bits of a value.
    fn lowest(&mut self, value: View, bits: u32) -> View {
        let sized = Range::sized(bits as u8, false);
        match bits {
            0 => View::ZERO,
            _ if self.range(value).is_within(sized) => value,
            _ => self.add(Gate::Wrap(bits as u8, false, value), sized),
        }
    }

    /// `value & mask`, as a sum over the runs of ones in the mask.
    fn masked(&mut self, value: View, mut mask: i128) -> View {
        let mut sum = View::ZERO;
        while mask != 0 {
            let (start, rest) = (mask.trailing_zeros(), mask & (mask + (mask & -mask)));
            let upper = if rest == 0 && mask < 0 { value } else { self.lowest(value, (mask - rest).ilog2() + 1) };
            let lower = self.lowest(upper, start);
            let range = self.range(upper).apply(Binary::BitAnd, Range::exactly(mask - rest));
            let run = self.add(Gate::Sum(upper, -lower), range);
            (sum, mask) = (self.sum(sum, run), rest);
        }
        sum
    }

    fn and(&mut self, a: View, b: View) -> View {
        match (a, b) {
            (View::TRUE, other) | (other, View::TRUE) => other,
            _ if a == -View::TRUE || b == -View::TRUE => -View::TRUE,
            _ => self.add(Gate::And(a, b), Range { low: -1, high: 1 }),
        }
    }

    fn less(&mut self, a: View, b: View) -> View {
        match [a, -b, -a, b].map(|view| self.limits[view.index()]) {
            [a, minus_b, ..] if a + minus_b < 0 => View::TRUE,
            [.., minus_a, b] if b + minus_a <= 0 => -View::TRUE,
            _ => self.add(Gate::Less(a, b), Range { low: -1, high: 1 }),
        }
    }

    fn list_users(&mut self) {
        let mut starts = vec![0; self.gates.len() + 1];
        self.gates.iter().for_each(|gate| gate.each_part(|part| starts[part.gate()] += 1));
        (1..starts.len()).for_each(|gate| starts[gate] += starts[gate - 1]);
        self.users = vec![0; starts[self.gates.len()] as usize];
        for (user, gate) in self.gates.iter().enumerate().rev() {
            gate.each_part(|part| {
                starts[part.gate()] -= 1;
                self.users[starts[part.gate()] as usize] = user as u32;
            });
        }
        self.starts = starts;
    }

    pub fn users(&self, gate: usize) -> &[u32] {
        &self.users[self.starts[gate] as usize..self.starts[gate + 1] as usize]
    }

    pub fn is_truth(&self, view: View) -> bool {
        matches!(self.gates[view.gate()], Gate::And(..) | Gate::Less(..)) || view.gate() == View::TRUE.gate()
    }
}

/// Whether a mask is worth taking apart into its runs of ones.
fn has_few_runs(mask: i128) -> bool {
    mask.unsigned_abs() <= 1 << 64 && (mask ^ mask << 1).count_ones() <= 2 * MAX_RUNS
}
