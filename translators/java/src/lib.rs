//! The built-in Java front end.

use polystat_eo::{Problem, Program, Source, Span, Translation};
use serde::{Deserialize, Serialize};

/// One parsed file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Unit {}

/// A whole program in EO.
#[derive(Debug)]
pub struct Output {
    /// One for each unit, in their order.
    pub translations: Vec<Translation>,
    pub statistics: Vec<(&'static str, u64)>,
}

pub fn parse(_source: &Source) -> Unit {
    Unit {}
}

pub fn translate(units: &[Unit], _models: &[&Program]) -> Output {
    let refuse = |_| Translation::failed(Problem::error(Span::NONE, "Java is not translated yet"));
    Output { translations: units.iter().map(refuse).collect(), statistics: Vec::new() }
}
