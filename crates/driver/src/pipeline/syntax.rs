//! The syntax errors of one text, whatever project it is in.

use polystat_eo::{Dialect, Problem, Severity, Source, Span};

use crate::language::{Language, parse_eo};
use crate::runtime::contain;

#[derive(Clone, Default)]
pub(crate) struct Faults(pub Vec<Problem>);

impl Faults {
    pub fn of(language: Language, source: &Source, dialect: Dialect) -> Self {
        // A front end tells what is wrong with a unit only when it translates it.
        let translate = || match language {
            Language::Java => polystat_java::translate(&[polystat_java::parse(source, "")], None, &[]).translations,
            Language::Python => {
                polystat_python::translate(vec![polystat_python::parse(source)], None, &[]).translations
            }
            Language::Eo => vec![parse_eo(source, dialect)],
        };
        let mut problems = match contain(translate) {
            Ok(translations) => translations.into_iter().flat_map(|it| it.problems).collect(),
            Err(cause) => vec![Problem::error(Span::NONE, cause)],
        };
        problems.retain(|it| it.severity == Severity::Error || it.message.starts_with("syntax error"));
        Self(problems)
    }

    /// Whether they cost more of a file than the others do.
    pub fn are_worse_than(&self, others: &Self) -> bool {
        self.cost() > others.cost()
    }

    fn cost(&self) -> usize {
        if self.0.iter().any(|it| it.severity == Severity::Error) { usize::MAX } else { self.0.len() }
    }
}
