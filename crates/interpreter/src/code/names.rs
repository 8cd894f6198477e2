//! The top-level objects and packages that a file can see.

use polystat_eo::Symbol;
use rustc_hash::FxHashMap;

use super::{GlobalId, Op};

/// The package of the standard objects, until they moved to the root.
pub(super) const STANDARD: &str = "org.eolang";

#[derive(Default)]
pub(super) struct Table {
    pub objects: FxHashMap<String, GlobalId>,
    /// Every package, with the objects that are directly in it.
    pub packages: FxHashMap<String, Vec<(Symbol, GlobalId)>>,
}

impl Table {
    pub fn add(&mut self, package: &str, name: Symbol, global: GlobalId) {
        self.objects.insert(qualified(package, name.as_str()), global);
        self.packages.entry(package.to_owned()).or_default().push((name, global));
        for (end, _) in package.match_indices('.') {
            self.packages.entry(package[..end].to_owned()).or_default();
        }
    }
}

pub(super) fn qualified(package: &str, name: &str) -> String {
    if package.is_empty() { name.to_owned() } else { format!("{package}.{name}") }
}

/// Tables, of which an earlier one hides a later.
pub(super) struct View<'a> {
    pub tables: Vec<&'a Table>,
    pub classic: bool,
}

impl View<'_> {
    pub fn object(&self, path: &str) -> Option<GlobalId> {
        self.spellings(path).find_map(|path| self.tables.iter().find_map(|table| table.objects.get(path).copied()))
    }

    /// An object of the root, or of the standard package.
    pub fn standard(&self, name: &str) -> Option<GlobalId> {
        self.object(&qualified(STANDARD, name))
    }

    pub fn resolve(&self, path: &str) -> Option<Op> {
        let is_package = |path: &str| self.tables.iter().any(|table| table.packages.contains_key(path));
        let package = || matches!(path, "" | "org" | STANDARD) || self.spellings(path).any(is_package);
        self.object(path).map(Op::Global).or_else(|| package().then(|| Op::Package(path.to_owned())))
    }

    /// The releases between the two dialects still name the standard package.
    fn spellings<'p>(&self, path: &'p str) -> impl Iterator<Item = &'p str> {
        [path].into_iter().chain(path.strip_prefix("org.eolang.").filter(|_| !self.classic))
    }
}
