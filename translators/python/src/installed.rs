//! Loads the modules of libraries that the input reaches, going by the names that it uses, before any is resolved.

use std::sync::Arc;

use polystat_eo::{Source, Symbol, digest};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::project::{Layout, Library};
use crate::scopes::{Origin, ScopeId, ScopeKind};
use crate::summary::Summary;
use crate::syntax::{Id, Kind, ModulePath, Tree};
use crate::{Home, Unit, parse};

/// Where installed modules are kept.
pub trait ImportPath: Sync {
    /// Hands over the file of a module such as `django/db`, if there is one, and says whether it is of the standard
    /// library. Its path is as on `sys.path`. An error says why the file is of no use.
    fn find(&self, module: &str, accept: &mut dyn FnMut(Source, bool) -> Result<(), String>);
}

/// How much of a definition is wanted.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Need {
    /// Itself, with its bases.
    Definition,
    /// All that its code names too: it is an ancestor of a class of the input.
    Code,
}

/// A module, and the attributes to take of it one after another.
type Request = (Symbol, Vec<Symbol>, Need);

/// What one file may ask of the libraries.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Wants {
    /// A module, the attributes that are taken of it, and the last part of the name that the file does that by.
    uses: Vec<(Symbol, Vec<Symbol>, Symbol)>,
    /// The last parts of the names of its classes' bases.
    extended: Vec<Symbol>,
}

/// One file of a library.
pub struct Installed {
    pub unit: Arc<Unit>,
    pub home: Home,
    pub digest: u128,
}

struct Loader<'a> {
    path: &'a dyn ImportPath,
    library: &'a Library,
    input: &'a Layout<'a>,
    files: Vec<Installed>,
    /// Some that have been parsed before, by their digests.
    known: &'a FxHashMap<u128, Arc<Unit>>,
    /// By dotted name.
    modules: FxHashMap<Symbol, Option<usize>>,
    pending: Vec<Request>,
}

/// A chain of aliases may lengthen a name for ever.
const LONGEST_NAME: usize = 12;

/// What an input asks of the libraries.
pub struct Requests(FxHashSet<Request>);

impl Requests {
    pub fn of(input: &[(&str, &Summary)], layout: &Layout, library: &Library) -> Self {
        // One file may import what another extends.
        let extended = FxHashSet::from_iter(input.iter().flat_map(|file| &file.1.wants.extended));
        let mut requests = FxHashSet::default();
        for (unit, (_, summary)) in input.iter().enumerate() {
            for (module, names, last) in &summary.wants.uses {
                if layout.find(unit, ModulePath { level: 0, path: *module }, library).is_none() {
                    let need = if extended.contains(last) { Need::Code } else { Need::Definition };
                    requests.insert((*module, names.clone(), need));
                }
            }
        }
        Self(requests)
    }

    pub fn digest(&self) -> u64 {
        let one = |(module, names, need): &Request| {
            digest((module.as_str(), Vec::from_iter(names.iter().map(|name| name.as_str())), need))
        };
        self.0.iter().map(one).fold(0, u64::wrapping_add)
    }

    /// Gives the files sorted by path. Only the `input`'s part of the layout counts.
    pub fn search(
        self,
        path: &dyn ImportPath,
        input: &Layout,
        library: &Library,
        known: &FxHashMap<u128, Arc<Unit>>,
    ) -> Vec<Installed> {
        let (files, modules, mut seen) = (Vec::new(), FxHashMap::default(), FxHashSet::default());
        let mut loader = Loader { path, library, input, files, known, modules, pending: Vec::from_iter(self.0) };
        while let Some((module, names, need)) = loader.pending.pop() {
            if names.len() <= LONGEST_NAME && seen.insert((module, names.clone(), need)) {
                loader.serve(module, &names, need);
            }
        }
        loader.files.sort_by(|a, b| a.unit.path.cmp(&b.unit.path));
        loader.files
    }
}

fn identify(source: &Source, is_standard: bool) -> (Home, u128) {
    let home = if is_standard { Home::Standard } else { Home::Installed };
    (home, digest((&source.path, &source.text, home)).into())
}

/// A file that an earlier search found. `None` if it is no longer what it was.
pub fn reload(path: &dyn ImportPath, name: &str, digest: u128) -> Option<Unit> {
    let (stem, mut found) = (name.rsplit_once('.')?.0, None);
    // `a/__init__.py` may have been imported as `a.__init__` too.
    for module in stem.strip_suffix("/__init__").into_iter().chain([stem]) {
        path.find(module, &mut |source, is_standard| {
            found = (identify(&source, is_standard).1 == digest).then(|| parse(&source));
            Ok(())
        });
        if found.is_some() {
            break;
        }
    }
    found
}

impl Wants {
    pub fn of(Unit { tree, scopes, .. }: &Unit) -> Self {
        let mut imported: FxHashMap<Symbol, Vec<(Symbol, Option<Symbol>)>> = FxHashMap::default();
        let mut starred = Vec::new();
        for &import in scopes.imports.iter().chain(&scopes.star_imports) {
            match tree.kind(import) {
                Kind::Import(ModulePath { level: 0, path }, member) => {
                    imported.entry(tree.declared(import)).or_default().push((path, member));
                }
                Kind::ImportAll(ModulePath { level: 0, path }) => starred.push(path),
                _ => {}
            }
        }
        let (mut uses, mut seen) = (Vec::new(), FxHashSet::default());
        for names in tree.ids().filter_map(|node| dotted(tree, node)) {
            let sources = imported.get(&names[0]).map_or(&[][..], Vec::as_slice);
            if !(sources.is_empty() && starred.is_empty()) && seen.insert(names.clone()) {
                let last = names[names.len() - 1];
                let after = |member: Option<Symbol>| member.into_iter().chain(names[1..].iter().copied()).collect();
                uses.extend(sources.iter().map(|&(module, member)| (module, after(member), last)));
                uses.extend(starred.iter().map(|&module| (module, names.clone(), last)));
            }
        }
        let classes = scopes.iter().filter(|(_, scope)| scope.kind == ScopeKind::Class);
        let extended = classes.flat_map(|(_, class)| bases(tree, class.node)).filter_map(|mut base| base.pop());
        Self { uses, extended: extended.collect() }
    }
}

/// The parts of a dotted name. `Box[int]` counts as `Box`.
pub fn dotted(tree: &Tree, mut node: Id) -> Option<Vec<Symbol>> {
    let mut names = Vec::new();
    loop {
        match tree.kind(node) {
            Kind::Attribute(name) => names.push(name),
            Kind::Subscript if names.is_empty() => {}
            Kind::Name(name) => return Some([name].into_iter().chain(names.into_iter().rev()).collect()),
            _ => return None,
        }
        node = tree.first(node);
    }
}

fn names_under(tree: &Tree, node: Id) -> impl Iterator<Item = Vec<Symbol>> {
    tree.descendants(node).filter_map(|node| dotted(tree, node))
}

fn bases(tree: &Tree, class: Id) -> impl Iterator<Item = Vec<Symbol>> {
    let arguments = tree.children(tree.children(class)[2]).iter();
    arguments.filter_map(|&it| dotted(tree, if let Kind::Keyword(_) = tree.kind(it) { tree.first(it) } else { it }))
}

impl Loader<'_> {
    fn serve(&mut self, module: Symbol, names: &[Symbol], need: Need) {
        let Some((&name, rest)) = names.split_first() else { return };
        if self.library.is_built_in(self.library.member(module, name)) {
            return;
        }
        let is_bound = self.module(module).is_some_and(|unit| self.follow(unit, module, names, need));
        if !is_bound {
            self.pending.push((Symbol::new(&format!("{module}.{name}")), rest.to_vec(), need));
        }
    }

    /// Asks for what a name of a module leads to. Says whether that is all that it can mean.
    fn follow(&mut self, unit: usize, module: Symbol, names: &[Symbol], need: Need) -> bool {
        let unit = &self.files[unit].unit;
        let (tree, is_package) = (&unit.tree, unit.path.contains("/__init__."));
        let absolute = |path: ModulePath| {
            let mut parts = Vec::from_iter(module.as_str().split('.').filter(|_| path.level > 0));
            parts.truncate((parts.len() + usize::from(is_package)).saturating_sub(path.level.into()));
            parts.extend(path.path.as_str().split('.').filter(|part| !part.is_empty()));
            Symbol::new(&parts.join("."))
        };
        let pending = &mut self.pending;
        let imported = |import: Id, rest: &[Symbol], need| match tree.kind(import) {
            Kind::Import(path, member) => {
                Some((absolute(path), member.into_iter().chain(rest.iter().copied()).collect(), need))
            }
            Kind::ImportAll(path) => Some((absolute(path), rest.to_vec(), need)),
            _ => None,
        };
        pending.extend(unit.scopes.star_imports.iter().filter_map(|&star| imported(star, names, need)));
        let bindings = unit.scopes[ScopeId::MODULE].variables.get(&names[0]).into_iter().flat_map(|it| &it.bindings);
        let mut is_settled = false;
        for binding in bindings {
            is_settled |= binding.origin != Origin::Import;
            match binding.origin {
                Origin::Import => pending.extend(imported(binding.at, &names[1..], need)),
                Origin::Value(value) => {
                    pending.extend(dotted(tree, value).map(|own| (module, [&own, &names[1..]].concat(), need)))
                }
                Origin::Definition(_) => {
                    let classes = tree.descendants(binding.at).filter(|&node| tree.kind(node) == Kind::Class);
                    pending.extend(classes.flat_map(|class| bases(tree, class)).map(|base| (module, base, need)));
                    let used = names_under(tree, binding.at).filter(|_| need == Need::Code);
                    let is_global =
                        |names: &Vec<Symbol>| unit.scopes[ScopeId::MODULE].variables.contains_key(&names[0]);
                    pending.extend(used.filter(is_global).map(|names| (module, names, Need::Definition)));
                }
                _ => {}
            }
        }
        is_settled
    }

    /// Loads a module after the packages around it, unless the input has it.
    fn module(&mut self, name: Symbol) -> Option<usize> {
        if let Some(&known) = self.modules.get(&name) {
            return known;
        }
        if let Some((package, _)) = name.as_str().rsplit_once('.') {
            self.module(package.into());
        }
        let (mut found, files, known) = (None, &mut self.files, self.known);
        if name != "" && !self.input.has_module(name.as_str()) {
            self.path.find(&name.as_str().replace('.', "/"), &mut |source, is_standard| {
                let (home, digest) = identify(&source, is_standard);
                let unit = known.get(&digest).cloned().unwrap_or_else(|| parse(&source).into());
                let file = Installed { unit, home, digest };
                if let Some(problem) = &file.unit.problem {
                    return Err(format!("line {}: {}", problem.span.start.line, problem.message));
                }
                found = Some(files.len());
                files.push(file);
                Ok(())
            });
        }
        self.modules.insert(name, found);
        found
    }
}
