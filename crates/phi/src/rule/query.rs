//! Lists the matches of a pattern.

use super::condition::Condition;
use super::matcher::{Bound, Matcher};
use super::{Functions, calls};
use crate::literal::bytes_text;
use crate::store::Bindings;
use crate::syntax::Parser;
use crate::term::Node;
use crate::{Printer, Result, Store, Term};

pub struct Query {
    pattern: Term,
    when: Option<Condition>,
}

impl Query {
    /// `when` is a condition written as calls.
    pub fn parse(store: &mut Store, pattern: &str, when: Option<&str>) -> Result<Self> {
        let pattern = Parser::whole(store, pattern, Parser::expression).map_err(|error| error.within("--pattern"))?;
        let when = when.map(|text| calls::read(store, text)).transpose().map_err(|error| error.within("--when"))?;
        Ok(Self { pattern, when })
    }

    /// Prints what the meta variables stand for in each match, outermost first, and returns the number of matches.
    pub fn list(&self, store: &mut Store, root: Term, printer: &mut Printer) -> Result<usize> {
        let (mut matcher, mut functions) = (Matcher::new(store), Functions::new(0));
        let (mut count, mut pending) = (0, vec![root]);
        while let Some(term) = pending.pop() {
            matcher.search(self.pattern, term, &mut |matcher| {
                if self.when.as_ref().map_or(Ok(true), |when| when.holds(matcher, &mut functions))? {
                    printer.text(if count == 0 { "" } else { "\n------\n" })?;
                    print(matcher, printer)?;
                    count += 1;
                }
                Ok(false)
            })?;
            match matcher.store.node(term) {
                Node::Dispatch(head, _) => pending.push(head),
                Node::Application(head, _, argument) => pending.extend([argument, head]),
                Node::Formation(run) => pending.extend(matcher.store.run(run).iter().rev().filter_map(|it| it.term())),
                _ => {}
            }
        }
        Ok(count)
    }
}

fn print(Matcher { store, bound }: &mut Matcher, printer: &mut Printer) -> Result<()> {
    let mut sorted = bound.clone();
    sorted.sort_by_key(|&(meta, _)| store.text(meta));
    for (index, (meta, value)) in sorted.into_iter().enumerate() {
        printer.text(&format!("{}{} >> ", if index == 0 { "" } else { "\n" }, &store.text(meta)[1..]))?;
        match value {
            Bound::Term(term) => printer.term(store, term),
            Bound::Bindings(run) => {
                let formation = store.formation(Bindings::from_slice(store.run(run)))?;
                printer.term(store, formation)
            }
            Bound::Attribute(name) | Bound::Atom(name) => printer.text(store.text(name)),
            Bound::Position(position) => printer.text(&position.to_string()),
            Bound::Data(bytes) => printer.text(&bytes_text(store.data(bytes))),
        }?;
    }
    Ok(())
}
