//! Turns the facts of a failure into its ground, and so its level. All that decides this is in [`table`].

mod table;

use std::cmp::Reverse;

use polystat_finding::{Confidence, Finding, Ground, Level, Statistic};
use polystat_logic::{Evidence, Facts, Strength};

pub use table::{ASSUMPTION, BINDING, DIVISION, FLOW, NARROWING, NULL, RECURSION, STATE_ACCESS, UNSET};

use crate::Rule;

/// One kind of evidence, or one exception.
pub struct Row {
    pub name: &'static str,
    /// `None` where the failure may well be impossible, which makes the finding of low confidence.
    pub ground: Option<Ground>,
    with: Facts,
    without: Facts,
    /// What the message says. `{voucher}` stands for the method that vouches for the value.
    pub says: &'static str,
}

/// The first row whose facts all hold decides. The last has none.
pub type Table = &'static [Row];

impl Row {
    const fn new(name: &'static str, ground: Option<Ground>, with: &[Facts], says: &'static str) -> Self {
        Self { name, ground, with: all(with), without: Facts::empty(), says }
    }

    const fn unless(self, any_of: &[Facts]) -> Self {
        Self { without: all(any_of), ..self }
    }

    pub fn of(table: Table, facts: Facts) -> &'static Self {
        &table[position(table, facts)]
    }

    pub fn level(&self, highest: Level) -> Level {
        self.ground.map_or(Level::Note, |ground| ground.level(highest))
    }

    pub fn confidence(&self, strength: Strength) -> Confidence {
        match (self.ground, strength) {
            (None, _) | (_, Strength::Weak) => Confidence::Low,
            (_, Strength::Likely) => Confidence::Medium,
            (_, Strength::Proven) => Confidence::High,
        }
    }
}

const fn all(facts: &[Facts]) -> Facts {
    match facts {
        [] => Facts::empty(),
        [first, rest @ ..] => first.union(all(rest)),
    }
}

fn position(table: Table, facts: Facts) -> usize {
    let fits = |row: &Row| facts.contains(row.with) && !facts.intersects(row.without);
    table.iter().position(fits).expect("the last row of a table fits any facts")
}

/// The most telling of several ways to one failure, and of those the first.
pub fn best<T>(table: Table, ways: impl IntoIterator<Item = T>, evidence: impl Fn(&T) -> &Evidence) -> Option<T> {
    ways.into_iter().min_by_key(|way| {
        let (evidence, place) = (evidence(way), position(table, evidence(way).facts));
        // One run that holds both ends of a value says more than two halves do.
        (Reverse(table[place].ground), evidence.facts.contains(Facts::STORED), place, Reverse(evidence.strength))
    })
}

/// How many of the findings of a rule fall under each of its rows.
pub fn counts(rule: &Rule, findings: &[Finding]) -> impl Iterator<Item = Statistic> {
    rule.grounds.iter().map(move |row| Statistic {
        name: format!("{}: {} ({})", rule.text.id, row.name, row.ground.map_or("low confidence", Ground::name)),
        count: findings.iter().filter(|finding| finding.rule == rule.text.id && finding.row == row.name).count() as u64,
    })
}
