//! The Markdown table of results, printed a row at a time.

use crate::measure::Rounds;

#[derive(Clone, Copy)]
pub enum Unit {
    Seconds,
    Megabytes,
}

impl Unit {
    fn show(self, amount: f64) -> String {
        match self {
            Self::Seconds if amount < 1.0 => format!("{:.0} ms", amount * 1e3),
            Self::Seconds => format!("{amount:.1} s"),
            Self::Megabytes => format!("{amount:.0} MB"),
        }
    }
}

pub struct Table {
    /// The targets that were missed or could not be measured.
    pub shortfalls: usize,
}

impl Table {
    pub fn start() -> Self {
        println!("| check | Polystat | baseline | ratio | target | met |\n|---|---:|---:|---:|---:|---|");
        Self { shortfalls: 0 }
    }

    pub fn ratio(&mut self, check: &str, unit: Unit, ours: f64, baseline: f64, most: f64) {
        let ratio = ours / baseline;
        let cells = format!("{} | {} | {ratio:.2} | ≤ {most}", unit.show(ours), unit.show(baseline));
        self.row(check, &cells, ratio <= most);
    }

    pub fn rounds(&mut self, check: &str, rounds: &Rounds, most: f64) {
        let ((ours, baseline), (least, greatest)) = (rounds.median(), rounds.spread());
        let ratio = ours.seconds / baseline.seconds;
        let [ours, baseline] = [ours, baseline].map(|cost| Unit::Seconds.show(cost.seconds));
        let cells = format!("{ours} | {baseline} | {ratio:.2} ({least:.2} to {greatest:.2}) | ≤ {most}");
        self.row(check, &cells, ratio <= most);
    }

    pub fn amount(&mut self, check: &str, unit: Unit, ours: f64, most: f64) {
        self.row(check, &format!("{} | | | ≤ {}", unit.show(ours), unit.show(most)), ours <= most);
    }

    pub fn unmeasured(&mut self, check: &str, error: &anyhow::Error) {
        eprintln!("{check}: {error:#}");
        self.row(check, &format!("{} | | |", error.to_string().lines().next().unwrap_or_default()), false);
    }

    fn row(&mut self, check: &str, cells: &str, met: bool) {
        self.shortfalls += usize::from(!met);
        println!("| {check} | {cells} | {} |", if met { "yes" } else { "**no**" });
    }
}
