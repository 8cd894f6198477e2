//! The name under which each file is imported. Nothing tells us `sys.path`, so it follows from the folders.

use std::collections::BTreeSet;

use polystat_eo::Source;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Modules {
    /// By path: the folder to import from, under the input, and the dotted name.
    files: FxHashMap<String, (String, String)>,
}

impl Modules {
    /// `input` is the dotted name of the input folder, which counts if that is a package.
    pub fn of<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>, input: &str) -> Self {
        let files = Vec::from_iter(files);
        let packages: FxHashSet<&str> = files.iter().filter_map(|(path, _)| path.strip_suffix("__init__.py")).collect();
        let imported: FxHashSet<&str> = files.iter().flat_map(|(_, text)| text.lines()).filter_map(imported).collect();
        let module = |&(path, text): &(&str, &str)| {
            let stem = path.strip_suffix(".py")?;
            let starts = Vec::from_iter([0].into_iter().chain(path.match_indices('/').map(|(at, _)| at + 1)));
            let is_relative = text.lines().any(|line| line.starts_with("from ."));
            // From the outermost folder that is a package, or that some file imports by its name.
            let is_top = |pair: &&[usize]| {
                packages.contains(&path[..pair[1]])
                    || (imported.contains(&path[pair[0]..pair[1] - 1]) && &path[pair[0]..pair[1]] != "src/")
            };
            let is_own_root =
                |start: usize| !is_relative && (path[..start].ends_with("src/") || imported.contains(&stem[start..]));
            let start = starts.windows(2).find(is_top).map(|pair| pair[0]).unwrap_or_else(|| {
                let after_src = starts.iter().copied().rfind(|&start| path[..start].ends_with("src/"));
                starts.last().copied().filter(|&last| is_own_root(last)).or(after_src).unwrap_or(0)
            });
            let dotted =
                |from: usize| stem[from..].trim_end_matches("__init__").trim_end_matches('/').replace('/', ".");
            Some(match packages.contains("") && !input.is_empty() {
                true => (
                    "../".repeat(input.split('.').count()),
                    format!("{input}.{}", dotted(0)).trim_end_matches('.').to_owned(),
                ),
                false => (path[..start].to_owned(), dotted(start)),
            })
        };
        Self { files: files.iter().filter_map(|file| Some((file.0.to_owned(), module(file)?))).collect() }
    }

    pub(crate) fn name(&self, source: &Source) -> Option<&str> {
        self.files.get(&source.path).map(|(_, name)| &**name)
    }

    /// The folders to import from, under the input. Those of the given files come first.
    pub fn roots(&self, first: &[String]) -> Vec<&str> {
        let mut roots = Vec::new();
        let is_package = |(_, name): &&(String, String)| name.contains('.');
        let others = BTreeSet::from_iter(self.files.values().filter(is_package));
        for (root, _) in first.iter().filter_map(|path| self.files.get(path)).chain(others) {
            roots.extend((!roots.contains(&&**root)).then_some(&**root));
        }
        roots
    }
}

/// The first name of what a line imports.
fn imported(line: &str) -> Option<&str> {
    let rest = line.trim_start().strip_prefix("from ").or(line.trim_start().strip_prefix("import "))?;
    rest.trim_start().split(['.', ' ', ',']).next().filter(|name| !name.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(files: &[(&str, &str)], path: &str) -> (String, String) {
        Modules::of(files.iter().copied(), "shop").files[path].clone()
    }

    #[test]
    fn a_module_is_named_from_its_outermost_package() {
        let files = [("py/a/__init__.py", ""), ("py/a/b/c.py", ""), ("src/quiz.py", ""), ("tools/x.py", "")];
        assert_eq!(found(&files, "py/a/b/c.py"), ("py/".into(), "a.b.c".into()));
        assert_eq!(found(&files, "py/a/__init__.py"), ("py/".into(), "a".into()));
        assert_eq!(found(&files, "src/quiz.py"), ("src/".into(), "quiz".into()));
        assert_eq!(found(&files, "tools/x.py"), ("".into(), "tools.x".into()));
    }

    #[test]
    fn imports_show_namespace_packages_and_folders_of_scripts() {
        let files = [("ns/a/__init__.py", "from ns.a import b"), ("bin/x.py", ""), ("bin/y.py", "import x")];
        assert_eq!(found(&files, "ns/a/__init__.py"), ("".into(), "ns.a".into()));
        assert_eq!(found(&files, "bin/x.py"), ("bin/".into(), "x".into()));
    }

    #[test]
    fn an_input_that_is_a_package_is_imported_from_above() {
        assert_eq!(found(&[("__init__.py", ""), ("cart.py", "")], "cart.py"), ("../".into(), "shop.cart".into()));
    }
}
