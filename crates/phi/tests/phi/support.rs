//! One call for each thing that the tests do.

use std::fmt::Debug;

use polystat_phi::{Bounds, Printer, Query, Result, Rule, Store, Style, Term, parse, rewrite};

pub const CANONICAL: Style = Style { sweet: false, flat: true, hide_rho: false, margin: 80 };
pub const SWEET: Style = Style { sweet: true, ..CANONICAL };
pub const ONE_STEP: Bounds = Bounds { max_depth: 1, max_cycles: 1, ..Bounds::USUAL };

pub fn converted(read: fn(&mut Store, &str) -> Result<Term>, text: &str, style: Style) -> Result<String> {
    let store = &mut Store::default();
    let term = read(store, text)?;
    Printer::print(store, term, style)
}

pub fn printed(text: &str, style: Style) -> Result<String> {
    converted(parse, text, style)
}

/// With no rules, the built-in ones are used.
pub fn rewritten(text: &str, rules: &[&str], bounds: Bounds) -> Result<String> {
    let store = &mut Store::default();
    let written: Vec<_> = rules.iter().map(|rule| Rule::parse(store, rule)).collect::<Result<_>>()?;
    let term = parse(store, text)?;
    let outcome = rewrite(store, term, &if rules.is_empty() { Rule::built_in() } else { written }, bounds)?;
    Printer::print(store, outcome.result(), SWEET)
}

pub fn rule(pattern: &str, result: &str, more: &str) -> String {
    format!("name: test\npattern: '{pattern}'\nresult: '{result}'\n{more}")
}

pub fn matches(text: &str, pattern: &str, when: Option<&str>) -> Result<(usize, String)> {
    let (store, mut printer) = (&mut Store::default(), Printer::new(SWEET));
    let (query, term) = (Query::parse(store, pattern, when)?, parse(store, text)?);
    Ok((query.list(store, term, &mut printer)?, printer.finish()))
}

#[track_caller]
pub fn assert_fails<T: Debug>(result: Result<T>, cause: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(cause), "no `{cause}` in: {message}");
}
