//! Looks for a solution among small values and the constants that a formula mentions.

use super::formula::{Formula, Item};
use crate::term::{Binary, Node, Range};

/// Items evaluated in one search. Past this Z3 is the faster way.
const MAX_WORK: usize = 150_000;
const MAX_CONSTANTS: usize = 6;

/// How many comparisons are wrong on the shortest way to making each item true, and false.
fn distances(formula: &Formula, values: &[i128], table: &mut Vec<[u32; 2]>) -> u32 {
    table.clear();
    for (item, &value) in formula.items.iter().zip(values) {
        let part = |index: usize| table[item.parts[index]];
        table.push(match item.node {
            Node::Not(_) => [part(0)[1], part(0)[0]],
            Node::And(..) => [part(0)[0].min(part(1)[0]), part(0)[1].saturating_add(part(1)[1])],
            Node::Or(..) => [part(0)[0].saturating_add(part(1)[0]), part(0)[1].min(part(1)[1])],
            _ => [u32::from(value != 0), u32::from(value == 0)],
        });
    }
    formula.roots.iter().fold(0, |sum, &root| sum.saturating_add(table[root][1]))
}

/// The variables under the comparisons that keep the formula from holding, and the values compared there.
fn suspects(formula: &Formula, values: &[i128]) -> (Vec<usize>, Vec<i128>) {
    let mut seen = vec![false; values.len()];
    let mut pending: Vec<usize> = formula.roots.iter().copied().filter(|&root| values[root] == 0).collect();
    let (mut variables, mut compared) = (Vec::new(), Vec::new());
    while let Some(place) = pending.pop() {
        let item = &formula.items[place];
        if std::mem::replace(&mut seen[place], true) {
            continue;
        }
        match item.node {
            Node::Variable(_) => variables.push(place),
            Node::And(..) | Node::Or(..) => {
                pending.extend(item.used_parts().iter().filter(|&&part| values[part] == values[place]));
            }
            node => {
                if matches!(node, Node::Less(..) | Node::Equal(..) | Node::Binary(..)) {
                    compared.extend(item.used_parts().iter().map(|&part| values[part]));
                }
                pending.extend(item.used_parts());
            }
        }
    }
    compared.retain(|value| value.abs() > 1);
    compared.sort_unstable_by_key(|&value| (value.abs(), value));
    compared.dedup();
    compared.truncate(MAX_CONSTANTS);
    (variables, compared)
}

/// Starts from zeros. A quotient of two variables has no slope there, so it gets more starts.
pub fn search(formula: &Formula, bounds: &[Range]) -> Option<Vec<i128>> {
    let is_quotient = |item: &Item| {
        matches!(item.node, Node::Binary(Binary::Div | Binary::FloorDiv, ..))
            && formula.items[item.parts[1]].range.value().is_none()
    };
    let starts: &[i128] = if formula.items.iter().any(is_quotient) { &[0, 1] } else { &[0] };
    starts.iter().find_map(|&start| descend(formula, bounds, start))
}

/// Changes one variable at a time, as long as that brings the formula nearer to holding.
fn descend(formula: &Formula, bounds: &[Range], start: i128) -> Option<Vec<i128>> {
    let mut values: Vec<i128> = bounds.iter().map(|range| start.clamp(range.low, range.high)).collect();
    let mut table = Vec::new();
    let mut best = formula.evaluate(&mut values).then(|| distances(formula, &values, &mut table))?;
    let mut tries = MAX_WORK / values.len();
    while best > 0 {
        let (variables, compared) = suspects(formula, &values);
        let near = compared.iter().flat_map(|&value| [value, value + 1, value - 1, -value]);
        let candidates: Vec<i128> = [1, 0, -1, 2].into_iter().chain(near).collect();
        let mut trial = values.clone();
        let mut moves = candidates.iter().flat_map(|&value| variables.iter().map(move |&place| (place, value)));
        best = loop {
            let (place, value) =
                moves.find(|&(place, value)| value != values[place] && bounds[place].contains(value))?;
            tries = tries.checked_sub(1)?;
            trial[place] = value;
            match formula.evaluate(&mut trial).then(|| distances(formula, &trial, &mut table)) {
                Some(distance) if distance < best => break distance,
                _ => trial[place] = values[place],
            }
        };
        values = trial;
    }
    Some(values)
}

/// Makes a solution easier to read, by moving each variable towards zero where the formula allows.
pub fn simplify(formula: &Formula, mut values: Vec<i128>) -> Vec<i128> {
    for &place in formula.variables.iter().take(MAX_WORK / values.len().max(1)) {
        let found = values[place];
        let mut simpler = [0, 1, -1, 2].into_iter().filter(|&value: &i128| value.abs() < found.abs());
        let better = simpler.find(|&value| {
            values[place] = value;
            formula.items[place].range.contains(value) && formula.holds(&mut values)
        });
        values[place] = better.unwrap_or(found);
    }
    values
}
