//! Which file an import means. Nothing tells us `sys.path`, so it is inferred from the folders.

mod moves;

use std::collections::BTreeMap;

use polystat_eo::names::SUFFIX_MARK;
use polystat_eo::{Symbol, digest};
use rustc_hash::FxHashMap;

use super::{Key, Library};
use crate::summary::Summary;
use crate::syntax::ModulePath;
use crate::{Home, names, notebook};

/// A file or a folder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModuleId(usize);

const INPUT: ModuleId = ModuleId(0);
/// All the folders of `sys.path` that hold libraries, as one.
const INSTALLED: ModuleId = ModuleId(1);

#[derive(Default)]
struct Module<'a> {
    name: &'a str,
    parent: Option<ModuleId>,
    children: FxHashMap<&'a str, ModuleId>,
    /// The module's file, or the folder's `__init__.py`.
    unit: Option<usize>,
}

pub struct Layout<'a> {
    modules: Vec<Module<'a>>,
    /// For each unit, the folder that it lies in.
    folders: Vec<ModuleId>,
    pub homes: Vec<Home>,
    /// For each unit, the key of its face.
    pub faces: Vec<Key>,
    /// For each unit, its name in EO and in Python.
    packages: Vec<(String, String)>,
    /// Top-level packages outside the input folder itself, by name. `None` marks namesakes.
    distant: FxHashMap<&'a str, Option<ModuleId>>,
    /// The folders named `src`.
    source_roots: Vec<ModuleId>,
    /// The dotted name under which the code imports the input folder, if that is a package.
    input_name: Option<&'static str>,
    /// Differs if any answer about the input may.
    pub input_digest: u64,
}

impl<'a> Layout<'a> {
    /// The units are the files of the input and then the installed ones.
    pub fn new(input: &[(&'a str, &Summary)], installed: &[(&'a str, Home)], library: &Library) -> Self {
        let mut layout = Self {
            modules: vec![Module::default(), Module::default()],
            folders: Vec::new(),
            homes: input.iter().map(|_| Home::Input).chain(installed.iter().map(|file| file.1)).collect(),
            faces: Vec::new(),
            packages: Vec::new(),
            distant: FxHashMap::default(),
            source_roots: Vec::new(),
            input_name: None,
            input_digest: 0,
        };
        let mut files: Vec<ModuleId> = input.iter().map(|file| layout.add(INPUT, file.0)).collect();
        layout.source_roots = (0..layout.modules.len()).map(ModuleId).filter(|&id| layout.is_source_root(id)).collect();
        layout.find_distant_packages();
        layout.input_name = layout.infer_input_name(input, library);
        files.extend(installed.iter().map(|file| layout.add(INSTALLED, file.0)));
        layout.input_digest = digest((Vec::from_iter(input.iter().map(|file| file.0)), layout.input_name));

        let mut paths = FxHashMap::default();
        for place in input.iter().map(|file| (file.0, Home::Input)).chain(installed.iter().copied()) {
            layout.faces.push(Key::of_file((place, *paths.entry(place).and_modify(|twins| *twins += 1).or_insert(0))));
        }

        let mut taken = FxHashMap::default();
        for file in files {
            let mut package = layout.dotted_name(file);
            let namesakes: usize = *taken.entry(package.clone()).and_modify(|count| *count += 1).or_default();
            if library.has_package(&package) || namesakes > 0 {
                package = format!("{package}{SUFFIX_MARK}{namesakes}");
            }
            let shown = Vec::from_iter(package.split('.').map(polystat_eo::names::display)).join(".");
            layout.packages.push((package, shown));
        }
        layout
    }

    fn add(&mut self, root: ModuleId, path: &'a str) -> ModuleId {
        let unit = self.folders.len();
        let (folders, file) = path.rsplit_once('/').unwrap_or(("", path));
        let parts = folders.split('/').filter(|part| !matches!(*part, "" | "."));
        let folder = parts.fold(root, |parent, name| self.entry(parent, name));
        // A notebook cannot be imported, so it keeps a name that no import has.
        let stem = file.rsplit_once('.').map(|(stem, _)| stem).filter(|stem| !stem.is_empty());
        let stem = stem.filter(|_| !notebook::is_notebook(file)).unwrap_or(file);
        let module = if stem == "__init__" { folder } else { self.entry(folder, stem) };
        // A package wins over a module of its name, and a stub never does.
        if self.modules[module.0].unit.is_none() || (stem == "__init__" && file.ends_with(".py")) {
            self.modules[module.0].unit = Some(unit);
        }
        self.folders.push(folder);
        module
    }

    fn entry(&mut self, parent: ModuleId, name: &'a str) -> ModuleId {
        let fresh = ModuleId(self.modules.len());
        let id = *self.modules[parent.0].children.entry(name).or_insert(fresh);
        if id == fresh {
            self.modules.push(Module { name, parent: Some(parent), ..Module::default() });
        }
        id
    }

    fn is_source_root(&self, id: ModuleId) -> bool {
        self.modules[id.0].name == "src" && self.unit(id).is_none()
    }

    fn find_distant_packages(&mut self) {
        for (index, module) in self.modules.iter().enumerate() {
            let Some(parent) = module.parent else { continue };
            let is_package = module.unit.is_some() && !module.children.is_empty();
            if self.is_source_root(parent) || (is_package && self.ancestors(parent).all(|id| self.unit(id).is_none())) {
                self.distant.entry(module.name).and_modify(|found| *found = None).or_insert(Some(ModuleId(index)));
            }
        }
    }

    /// Finds the prefix `P` for which most `from P.module import name` lead into the input folder.
    fn infer_input_name(&self, units: &[(&str, &Summary)], library: &Library) -> Option<&'static str> {
        let mut imports: Vec<(&'static str, Symbol)> = Vec::new();
        for (index, (_, summary)) in units.iter().enumerate() {
            for &(path, member) in &summary.imports {
                let top = path.as_str().split('.').next().unwrap_or_default();
                let is_own_name = self.unit(INPUT).is_some() || self.top_level(index, top, library).is_none();
                if is_own_name && !library.is_standard(top) {
                    imports.push((path.as_str(), member));
                }
            }
        }

        // For each prefix: the imports that it explains, and all that start with it.
        let mut votes: BTreeMap<&str, (usize, usize)> = BTreeMap::new();
        for (path, member) in imports {
            for (end, _) in path.match_indices('.').chain([(path.len(), "")]) {
                let unit = self.descend(INPUT, &path[end..]).and_then(|module| self.unit(module));
                let defines = |unit: usize| units[unit].1.defines(member);
                let vote = votes.entry(&path[..end]).or_default();
                *vote = (vote.0 + usize::from(end < path.len() && unit.is_some_and(defines)), vote.1 + 1);
            }
        }
        let plausible = votes.into_iter().filter(|&(_, (explained, all))| explained * 3 > all);
        plausible.max_by_key(|&(_, (explained, _))| explained).map(|(prefix, _)| prefix)
    }

    fn dotted_name(&self, module: ModuleId) -> String {
        let is_installed = self.is_installed(module);
        let is_root = |id: ModuleId| id == INPUT || id == INSTALLED || (!is_installed && self.is_source_root(id));
        let inside = self.ancestors(module).take_while(|&id| !is_root(id));
        let mut parts: Vec<&str> = inside.map(|id| self.modules[id.0].name).collect();
        parts.extend(self.input_name.filter(|_| !is_installed).into_iter().flat_map(|name| name.rsplit('.')));
        if parts.is_empty() {
            parts.push("__init__");
        }
        names::package(parts.into_iter().rev())
    }

    fn ancestors(&self, module: ModuleId) -> impl Iterator<Item = ModuleId> {
        std::iter::successors(Some(module), |id| self.modules[id.0].parent)
    }

    fn descend(&self, from: ModuleId, path: &str) -> Option<ModuleId> {
        path.split('.').filter(|part| !part.is_empty()).try_fold(from, |module, part| self.child(module, part))
    }

    fn is_installed(&self, module: ModuleId) -> bool {
        self.ancestors(module).last() == Some(INSTALLED)
    }

    /// The module of a library, if it has been loaded.
    pub fn installed(&self, name: Symbol) -> Option<ModuleId> {
        self.descend(INSTALLED, name.as_str())
    }

    /// Whether any file could import a module of that name from the input.
    pub fn has_module(&self, path: &str) -> bool {
        let (top, rest) = path.split_once('.').unwrap_or((path, ""));
        let found = match self.input_name {
            Some(name) => path
                .strip_prefix(name)
                .filter(|rest| rest.is_empty() || rest.starts_with('.'))
                .and_then(|rest| self.descend(INPUT, rest)),
            None if self.unit(INPUT).is_some() => None,
            None => self
                .distant
                .get(top)
                .copied()
                .flatten()
                .or(self.child(INPUT, top))
                .and_then(|top| self.descend(top, rest)),
        };
        found.is_some_and(|module| self.unit(module).is_some())
    }

    pub fn child(&self, module: ModuleId, name: &str) -> Option<ModuleId> {
        self.modules[module.0].children.get(name).copied()
    }

    pub fn unit(&self, module: ModuleId) -> Option<usize> {
        self.modules[module.0].unit
    }

    pub fn package(&self, unit: usize) -> &str {
        &self.packages[unit].0
    }

    pub fn module_name(&self, unit: usize) -> &str {
        &self.packages[unit].1
    }

    fn top_level(&self, from: usize, name: &str, library: &Library) -> Option<ModuleId> {
        if library.is_standard(name) {
            // Only a file at the very top hides the standard library. Deeper ones are in namespace packages.
            return self.child(INPUT, name).filter(|&id| self.unit(INPUT).is_none() && self.unit(id).is_some());
        }
        let roots = self.ancestors(self.folders[from]).filter(|&folder| self.unit(folder).is_none());
        let roots = roots.filter(|&root| !self.is_installed(root));
        let near = roots.filter_map(|root| self.child(root, name));
        let mut near = near.filter(|&id| self.unit(id) != Some(from) || self.folders[from] == id).peekable();
        let namespace = near.peek().copied();
        // As in Python, a real package anywhere on the path wins over a bare folder.
        (near.find(|&id| self.unit(id).is_some()))
            .or_else(|| self.distant.get(name).copied().flatten())
            .or(namespace)
            .or_else(|| self.child(INPUT, name).filter(|_| self.input_name.is_none()))
    }

    /// The module that an import in unit `from` names, if it is in the input.
    pub fn find(&self, from: usize, module: ModulePath, library: &Library) -> Option<ModuleId> {
        let path = module.path.as_str();
        if module.level > 0 {
            return self.descend(self.ancestors(self.folders[from]).nth(usize::from(module.level) - 1)?, path);
        }
        if self.is_installed(self.folders[from]) && !self.has_module(path) {
            return None;
        }
        if let Some(rest) = self.input_name.and_then(|name| path.strip_prefix(name))
            && (rest.is_empty() || rest.starts_with('.'))
        {
            return self.descend(INPUT, rest);
        }
        let (top, rest) = path.split_once('.').unwrap_or((path, ""));
        let found = self.top_level(from, top, library).and_then(|top| self.descend(top, rest));
        // A namespace package may be spread over several source roots.
        found.or_else(|| self.source_roots.iter().find_map(|&root| self.descend(root, path)))
    }
}
