//! What the packages of several files hold, which one file cannot tell.

use rustc_hash::FxHashSet;

use crate::{Dialect, parse};

/// The qualified names of the top-level objects that are in a package.
#[derive(Default)]
pub struct Packages(FxHashSet<String>);

impl Packages {
    /// Notes the objects of one source file, as far as it can be read.
    pub fn add(&mut self, text: &str, dialect: Dialect) {
        if !text.contains("+package") {
            return;
        }
        let program = parse::read(&parse::normalized(text), dialect).program;
        if let Some(package) = program.package() {
            let names = program.roots().iter().filter_map(|&root| program[root].binding);
            self.0.extend(names.map(|name| format!("{package}.{name}")));
        }
    }

    pub(super) fn holds(&self, package: &str, name: &str) -> bool {
        self.0.contains(&format!("{package}.{name}"))
    }
}
