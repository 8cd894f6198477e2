//! Planted defects, and what the planters of both languages share. Nothing here or in them uses Polystat's analysis.

use std::collections::BTreeMap;
use std::ops::Range;

/// How many self-calls may lie between the method that an override calls and the override.
const LONGEST_CHAIN: usize = 3;
/// Marks, as a comment, the line of a planted subclass at which it fails.
pub const MARK: &str = "the defect";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Cycle,
    Precondition,
    Guard,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Cycle => "cycle",
            Self::Precondition => "precondition",
            Self::Guard => "zero guard",
        }
    }

    pub fn rule(self) -> &'static str {
        match self {
            Self::Cycle => "mutual-recursion",
            Self::Precondition => "liskov-principle",
            Self::Guard => "division-by-zero",
        }
    }
}

pub struct Plant {
    pub kind: Kind,
    pub path: String,
    /// Where the finding belongs: at the call, the override's name or the division.
    pub line: usize,
    pub failing_line: usize,
    pub entry: Entry,
    pub description: String,
}

/// What to call to see a plant fail.
#[derive(Default)]
pub struct Entry {
    /// Within the file; empty for a function.
    pub class: String,
    pub method: String,
    /// The position of the argument that a precondition refuses, and its value.
    pub witness: Option<(usize, &'static str)>,
}

/// The plants of a project, and the files that hold them, by path.
#[derive(Default)]
pub struct Planting {
    pub plants: Vec<Plant>,
    pub files: BTreeMap<String, String>,
}

pub struct Subclass {
    pub text: String,
    pub entry: Entry,
    pub description: String,
}

/// The edits of a real file that remove one division's guard.
pub struct Removal {
    pub edits: Vec<(Range<usize>, String)>,
    /// The offset of the division's operator or divisor.
    pub division: usize,
    pub entry: Entry,
    pub description: String,
}

impl Planting {
    pub fn count(&self, kind: Kind) -> usize {
        self.plants.iter().filter(|plant| plant.kind == kind).count()
    }

    pub fn add_subclass(&mut self, kind: Kind, path: String, Subclass { text, entry, description }: Subclass) {
        let line_of = |part: &str| 1 + text.lines().take_while(|line| !line.contains(part)).count();
        let failing_line = line_of(MARK);
        let line = if kind == Kind::Cycle { failing_line } else { line_of(&format!(" {}(", entry.method)) };
        self.plants.push(Plant { kind, path: path.clone(), line, failing_line, entry, description });
        self.files.insert(path, text);
    }

    /// The removals must be in different methods.
    pub fn add_removals(&mut self, path: &str, source: &str, removals: Vec<Removal>) {
        if removals.is_empty() {
            return;
        }
        let mut edits = Vec::from_iter(removals.iter().flat_map(|removal| removal.edits.clone()));
        edits.sort_by_key(|(range, _)| range.start);
        let edited_until = |end: usize| {
            let mut text = source[..end].to_owned();
            for (range, replacement) in edits.iter().rev().filter(|(range, _)| range.end <= end) {
                text.replace_range(range.clone(), replacement);
            }
            text
        };
        self.files.insert(path.to_owned(), edited_until(source.len()));
        for Removal { division, entry, description, .. } in removals {
            let line = 1 + edited_until(division).matches('\n').count();
            self.plants.push(Plant {
                kind: Kind::Guard,
                path: path.to_owned(),
                line,
                failing_line: line,
                entry,
                description,
            });
        }
    }
}

/// The pairs of methods, by index, of which the first leads to the second through self-calls.
pub fn chains(methods: usize, calls: impl Fn(usize, usize) -> bool) -> Vec<(usize, usize)> {
    let callees = Vec::from_iter((0..methods).map(|from| Vec::from_iter((0..methods).filter(|&to| calls(from, to)))));
    let mut pairs = Vec::new();
    for from in 0..methods {
        let mut reached = vec![from];
        for _ in 0..LONGEST_CHAIN {
            reached.extend(reached.clone().iter().flat_map(|&method| &callees[method]));
            reached.sort_unstable();
            reached.dedup();
        }
        pairs.extend(reached.into_iter().filter(|&to| to != from).map(|to| (from, to)));
    }
    pairs
}

/// What `test` gives when `divisor` is zero, if it compares it with a constant so as to tell zero from large numbers.
pub fn truth_at_zero(test: &str, divisor: &str) -> Option<bool> {
    let (is_mirrored, rest) = match test.strip_prefix(divisor) {
        Some(rest) => (false, rest),
        None => (true, test.strip_suffix(divisor)?),
    };
    let is_sign = |letter| "=!<> ".contains(letter);
    let constant = rest.trim_matches(is_sign);
    let operator = rest.replace(constant, "");
    let constant: f64 = constant.trim_end_matches(['L', 'l']).parse().ok()?;
    let [at_zero, at_large] = [0.0, f64::MAX].map(|value| {
        let (left, right) = if is_mirrored { (constant, value) } else { (value, constant) };
        match operator.trim() {
            "==" => left == right,
            "!=" => left != right,
            "<" => left < right,
            "<=" => left <= right,
            ">" => left > right,
            ">=" => left >= right,
            _ => false,
        }
    });
    (at_zero != at_large).then_some(at_zero)
}

/// Whether a statement with a test in it keeps a later division from its zero: it leaves, or it sets the divisor.
pub fn protects_what_follows(statement: &str, divisor: &str) -> bool {
    let leaves = |word| ["return", "throw", "raise", "continue", "break"].contains(&word);
    words(statement).any(leaves) || statement.contains(&format!("{divisor} = "))
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}

pub fn join<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.as_ref().to_owned())).join(", ")
}
