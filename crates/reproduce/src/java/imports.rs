//! The names under which a test knows classes.

use std::collections::BTreeMap;

use polystat_eo::Symbol;
use polystat_java::{Declarations, TypeName};

pub struct Imports<'a> {
    declarations: &'a Declarations,
    package: Symbol,
    /// The qualified name of the top-level class that each simple name stands for.
    meanings: BTreeMap<String, String>,
}

impl<'a> Imports<'a> {
    pub fn new(declarations: &'a Declarations, package: Symbol) -> Self {
        Self { declarations, package, meanings: BTreeMap::new() }
    }

    /// The package of a class, and the rest of its name.
    fn split<'n>(&self, name: &'n str) -> (&'n str, &'n str) {
        let by_case = || name.match_indices('.').find(|&(at, _)| name[at + 1..].starts_with(char::is_uppercase));
        let end = match self.declarations.named(name.into()) {
            Some(class) => class.package.as_str().len(),
            None if name.starts_with(char::is_uppercase) => 0,
            None => by_case().map(|(at, _)| at).or(name.rfind('.')).unwrap_or(0),
        };
        (&name[..end], name[end..].trim_start_matches('.'))
    }

    pub fn name(&mut self, qualified: &str) -> String {
        let (package, rest) = self.split(qualified);
        let top = rest.split('.').next().unwrap_or(rest);
        let meant = &qualified[..qualified.len() - rest.len() + top.len()];
        let neighbour = Symbol::new(format!("{}.{top}", self.package).trim_start_matches('.'));
        let is_hidden = package != self.package.as_str() && self.declarations.named(neighbour).is_some();
        let is_free = !is_hidden && self.meanings.entry(top.to_owned()).or_insert(meant.to_owned()) == meant;
        if is_free { rest } else { qualified }.to_owned()
    }

    /// Its erasure.
    pub fn of_type(&mut self, ty: &TypeName) -> String {
        self.name(ty.name.as_str()) + &"[]".repeat(ty.dimensions as usize)
    }

    pub fn lines(&self) -> Vec<String> {
        let is_needed = |name: &&String| !["", "java.lang", self.package.as_str()].contains(&self.split(name).0);
        let mut lines = Vec::from_iter(self.meanings.values().filter(is_needed).map(|name| format!("import {name};")));
        lines.sort();
        lines
    }

    pub fn qualified_names(&self) -> impl Iterator<Item = &str> {
        self.meanings.values().map(String::as_str)
    }
}
