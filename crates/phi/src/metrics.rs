//! Counts formations, applications and dispatches as they are written.

use serde_json::{Value as Json, json};

use crate::syntax::Parser;
use crate::term::{Binding, Name};
use crate::{Locator, Printer, Result, Store, Style, Term};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub formations: u64,
    /// Formations that have no `Δ`, and no attribute that is a formation with one.
    pub dataless: u64,
    pub applications: u64,
    pub dispatches: u64,
}

impl Counts {
    fn since(self, earlier: Self) -> Self {
        Self {
            formations: self.formations - earlier.formations,
            dataless: self.dataless - earlier.dataless,
            applications: self.applications - earlier.applications,
            dispatches: self.dispatches - earlier.dispatches,
        }
    }

    fn json(self) -> Json {
        let Self { formations, dataless, applications, dispatches } = self;
        json!({"formations": formations, "dataless": dataless, "applications": applications, "dispatches": dispatches})
    }
}

pub struct Metrics {
    pub program: Counts,
    /// The path that was asked for, and the counts of each named attribute of the formation there.
    pub by_path: Option<(String, Vec<(String, Counts)>)>,
}

impl Metrics {
    /// `path` is written `a.b`, and is empty for the outermost formation.
    pub fn of_text(store: &mut Store, text: &str, path: Option<&str>) -> Result<Self> {
        Self::count(Parser::new(store, text), path)
    }

    /// Counts a term as it is written with sugar.
    pub fn of_term(store: &mut Store, term: Term, path: Option<&str>) -> Result<Self> {
        let text = Printer::print(store, term, Style { sweet: true, flat: true, ..Style::default() })?;
        let mut parser = Parser::new(store, &text);
        parser.scan.braced = true;
        Self::count(parser, path)
    }

    fn count(mut parser: Parser, path: Option<&str>) -> Result<Self> {
        let steps = |path: &str| path.split('.').filter(|it| !it.is_empty()).map(|it| parser.store.name(it)).collect();
        parser.tally.watched = path.map(steps);
        let term = parser.program()?;
        let Parser { store, tally, .. } = parser;
        if let Some(steps) = tally.watched {
            Locator(steps).formation(store, term)?;
        }
        let named = tally.attributes.into_iter().map(|(name, counts)| (store.text(name).to_owned(), counts));
        Ok(Self { program: tally.total, by_path: path.map(|path| (path.to_owned(), named.collect())) })
    }

    pub fn json(&self) -> String {
        let by_path = self.by_path.as_ref().map(|(path, attributes)| {
            let each = attributes.iter().map(|(name, counts)| json!({"name": name, "metrics": counts.json()}));
            json!({"path": path, "bindings-metrics": each.collect::<Vec<_>>()})
        });
        format!("{:#}", json!({"bindings-by-path-metrics": by_path, "program-metrics": self.program.json()}))
    }
}

/// The parser's running counts.
#[derive(Default)]
pub(crate) struct Tally {
    pub total: Counts,
    watched: Option<Vec<Name>>,
    /// The attributes that the parser is in, if a path is watched.
    inside: Vec<Name>,
    attributes: Vec<(Name, Counts)>,
}

impl Tally {
    pub fn formation(&mut self, store: &Store, bindings: &[Binding]) {
        let has_data = |bindings: &[Binding]| bindings.iter().any(|binding| binding.name == Name::DELTA);
        let mut inner = bindings.iter().filter_map(|binding| store.formed(binding.term()?));
        self.total.formations += 1;
        self.total.dataless += u64::from(!has_data(bindings) && !inner.any(has_data));
    }

    pub fn enter(&mut self, name: Name) -> Counts {
        if self.watched.is_some() {
            self.inside.push(name);
        }
        self.total
    }

    pub fn leave(&mut self, name: Name, entered: Counts) {
        self.inside.pop();
        if self.watched.as_ref() == Some(&self.inside) && name != Name::PHI && name != Name::RHO {
            self.attributes.push((name, self.total.since(entered)));
        }
    }
}
