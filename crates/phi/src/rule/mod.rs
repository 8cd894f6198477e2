//! Rules: a pattern, conditions, functions that bind more meta variables, and a result.

mod build;
mod calls;
mod condition;
mod file;
mod function;
mod matcher;
mod operand;
mod query;
mod regex;
mod step;

use self::condition::Condition;
use self::function::Call;
pub(crate) use self::function::Functions;
pub use self::query::Query;
pub(crate) use self::step::Settled;
use crate::laws::Law;
use crate::term::{Name, Run};
use crate::{Result, Store, Term};

pub struct Rule(Kind);

enum Kind {
    BuiltIn(Law),
    Written(Box<Written>),
}

struct Written {
    name: String,
    pattern: Term,
    when: Option<Condition>,
    calls: Vec<Call>,
    having: Option<Condition>,
    result: Term,
    /// The meta variables of the result.
    used: Vec<Name>,
    /// For `⟦ 𝐵1, …, 𝐵2 ⟧` with a result of the same shape, the bindings of both. Such a rule changes a window of
    /// a formation and leaves the rest, so one step can change many windows.
    window: Option<(Run, Run)>,
    /// The keys of its file that mean nothing.
    unknown_keys: Vec<String>,
}

impl Rule {
    /// The rules that normalize, in the order in which they are tried.
    pub fn built_in() -> Vec<Self> {
        Law::ALL.into_iter().map(|law| Self(Kind::BuiltIn(law))).collect()
    }

    /// Reads the YAML of a rule file.
    pub fn parse(store: &mut Store, text: &str) -> Result<Self> {
        file::read(store, text).map(|rule| Self(Kind::Written(Box::new(rule))))
    }

    pub fn name(&self) -> String {
        match &self.0 {
            Kind::BuiltIn(law) => law.name(),
            Kind::Written(rule) => rule.name.clone(),
        }
    }

    pub fn unknown_keys(&self) -> &[String] {
        match &self.0 {
            Kind::BuiltIn(_) => &[],
            Kind::Written(rule) => &rule.unknown_keys,
        }
    }

    /// Replaces every match in the term.
    pub(crate) fn step(
        &self,
        store: &mut Store,
        functions: &mut Functions,
        settled: &mut Settled,
        term: Term,
    ) -> Result<Term> {
        let result = match &self.0 {
            // The laws copy formations into `ρ` and drop them again, so only their last result has to be small.
            Kind::BuiltIn(law) => law.step(store, term)?,
            Kind::Written(rule) => {
                let result = step::take(rule, store, functions, settled, term)?;
                store.check_size(result).map(|()| result)?
            }
        };
        store.check_depth(result).map(|()| result)
    }
}
