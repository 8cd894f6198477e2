//! Applies a list of rules in rounds, until a round changes nothing.

use std::fmt;
use std::str::FromStr;

use rustc_hash::FxHashSet;

use crate::rule::{Functions, Settled};
use crate::{Error, Result, Rule, Store, Term, fail};

#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// The most steps that a rule takes in one round.
    pub max_depth: usize,
    /// The most rounds.
    pub max_cycles: usize,
    /// Whether reaching either is an error.
    pub depth_sensitive: bool,
    pub must: Must,
    /// For `random-string`.
    pub seed: u64,
}

impl Bounds {
    pub const USUAL: Self =
        Self { max_depth: 25, max_cycles: 25, depth_sensitive: false, must: Must { least: 0, most: None }, seed: 0 };
    /// A dataization has no use for an unfinished result, so it goes on for longer.
    pub const DATAIZATION: Self = Self { max_cycles: 1000, ..Self::USUAL };
}

/// How many rounds must change something: `N`, `A..B`, `A..` or `..B`. `0` asks for nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Must {
    least: usize,
    most: Option<usize>,
}

impl FromStr for Must {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let bound = |text: &str| (!text.is_empty()).then(|| text.parse::<usize>()).transpose();
        let (least, most) = text.split_once("..").unwrap_or((text, text));
        match (bound(least), bound(most)) {
            _ if text == "0" => Ok(Self::default()),
            (Ok(least), Ok(most)) if least.or(most).is_some() && most.is_none_or(|most| least <= Some(most)) => {
                Ok(Self { least: least.unwrap_or(0), most })
            }
            _ => fail!("`{text}` is not a number of rounds, or a range such as `2..5`, `2..` or `..5`"),
        }
    }
}

impl fmt::Display for Must {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.most {
            Some(most) if most == self.least => write!(f, "{most}"),
            Some(most) => write!(f, "{}..{most}", self.least),
            None => write!(f, "{}..", self.least),
        }
    }
}

#[derive(Debug)]
pub struct Outcome {
    /// The input, and the result of each step.
    pub sequence: Vec<Term>,
    /// The name of a rule that still applies, if the rounds ran out first.
    pub unfinished: Option<String>,
}

impl Outcome {
    pub fn result(&self) -> Term {
        self.sequence[self.sequence.len() - 1]
    }
}

pub fn rewrite(store: &mut Store, input: Term, rules: &[Rule], bounds: Bounds) -> Result<Outcome> {
    let Bounds { max_depth, max_cycles, depth_sensitive, must, seed } = bounds;
    let mut functions = Functions::new(seed);
    let mut settled = vec![Settled::default(); rules.len()];
    let mut step = |index: usize, term| {
        let rule = &rules[index];
        let result = rule.step(store, &mut functions, &mut settled[index], term);
        result.map_err(|error| error.within(format_args!("rule `{}`", rule.name())))
    };
    let (mut current, mut sequence, mut results) = (input, vec![input], FxHashSet::default());
    for round in 0..max_cycles {
        let before = current;
        for (index, rule) in rules.iter().enumerate() {
            for taken in 1..=max_depth {
                let next = step(index, current)?;
                if next == current {
                    break;
                }
                if !results.insert(next) {
                    fail!("rule `{}` returns to an earlier result, so the rewriting would never end", rule.name());
                }
                if depth_sensitive && taken == max_depth {
                    fail!("rule `{}` has reached the limit --max-depth={max_depth}", rule.name());
                }
                sequence.push(next);
                current = next;
            }
        }
        if current == before {
            if round < must.least {
                fail!("--must={must} is not met: the rounds that changed something are {round}");
            }
            return Ok(Outcome { sequence, unfinished: None });
        }
        if must.most == Some(round) {
            fail!("--must={must} is not met: round {} still changed something", round + 1);
        }
    }
    if depth_sensitive {
        fail!("the rules have reached the limit --max-cycles={max_cycles}");
    }
    if max_cycles < must.least {
        fail!("--must={must} is not met within --max-cycles={max_cycles}");
    }
    // A step that would fail is one that applies.
    let unfinished = (0..rules.len()).find(|&index| step(index, current) != Ok(current));
    Ok(Outcome { sequence, unfinished: unfinished.map(|index| rules[index].name()) })
}
