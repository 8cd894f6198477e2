//! The classes that a file may mean, going by its imports and the look of its names.

use polystat_eo::Symbol;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::index::{Modules, dotted};
use crate::syntax::{Node, Tag, Unit};

#[derive(Default)]
pub(crate) struct Mentions {
    /// The folder of its own package, then those that it imports whole.
    pub folders: Vec<Symbol>,
    /// The top-level classes that it declares.
    pub declared: Vec<Symbol>,
    /// The folder and the name of each class that it imports or spells in full.
    pub spelled: FxHashSet<(Symbol, Symbol)>,
    /// Its other names that look like a class's.
    pub simple: FxHashSet<Symbol>,
    /// Each name that occurs in a supertype.
    pub extended: FxHashSet<Symbol>,
}

/// [`Mentions`] as text, which is cheap to store and to compare: a line for each list, and a space after each name.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Mentioned(Box<str>);

impl Mentioned {
    pub fn of(Mentions { folders, declared, spelled, simple, extended }: &Mentions) -> Self {
        let spelled = Vec::from_iter(sorted(spelled.iter().copied()).into_iter().flat_map(<[_; 2]>::from));
        let mut text = String::new();
        let [simple, extended] = [simple, extended].map(|names| sorted(names.iter().copied()));
        for list in [folders, declared, &spelled, &simple, &extended] {
            text.extend(list.iter().flat_map(|name| [name.as_str(), " "]).chain(["\n"]));
        }
        Self(text.into())
    }

    pub fn read(&self) -> Mentions {
        let mut lines = self.0.split('\n');
        let mut list = || lines.next().unwrap_or_default().split_terminator(' ').map(Symbol::new);
        let (folders, declared, spelled) = (list().collect(), list().collect(), Vec::from_iter(list()));
        let spelled = spelled.as_chunks().0.iter().map(|&[folder, name]| (folder, name)).collect();
        Mentions { folders, declared, spelled, simple: list().collect(), extended: list().collect() }
    }
}

/// What is loaded must not depend on the order of a hash set.
pub(super) fn sorted<T: Ord>(names: impl Iterator<Item = T>) -> Vec<T> {
    let mut names = Vec::from_iter(names);
    names.sort_unstable();
    names
}

fn is_capitalized(name: &str) -> bool {
    name.trim_start_matches(['_', '$']).starts_with(char::is_uppercase)
}

/// A unit's symbols are its strings too.
fn looks_like_class(text: &str) -> bool {
    is_capitalized(text) && text.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '$')
}

fn folder(package: &str) -> Symbol {
    Symbol::new(&package.replace('.', "/"))
}

pub(super) fn package_of(unit: &Unit) -> Symbol {
    let package = unit.root().and_then(|root| root.find(Tag::Package));
    folder(&package.map(|package| dotted(package.child(0))).unwrap_or_default())
}

impl Mentions {
    pub fn of(unit: &Unit, modules: &Modules) -> Self {
        let mut mentions = Self { folders: vec![package_of(unit), folder("java.lang")], ..Self::default() };
        mentions.folders.extend(modules.imported_by(unit).iter().map(|package| folder(package.as_str())));
        let mut imported = FxHashSet::default();
        for top in unit.root().into_iter().flat_map(Node::children) {
            if top.is(Tag::Import) {
                imported.extend(mentions.import(top));
            } else if top.tag().declares_class() {
                mentions.declared.push(top.child(0).symbol());
                top.descendants().for_each(|node| mentions.note(node));
            }
        }
        let is_open = |name: &Symbol| looks_like_class(name.as_str()) || mentions.extended.contains(name);
        mentions.simple =
            unit.symbols().iter().copied().filter(|name| is_open(name) && !imported.contains(name)).collect();
        mentions
    }

    /// Gives the simple name that the import settles.
    fn import(&mut self, import: Node<'_>) -> Option<Symbol> {
        let path = dotted(import.child(0));
        let parts = Vec::from_iter(path.split('.'));
        let is_whole = import.find(Tag::Asterisk).is_some();
        match parts.iter().position(|part| is_capitalized(part)).or((!is_whole).then_some(parts.len() - 1)) {
            Some(class) => _ = self.spelled.insert((Symbol::new(&parts[..class].join("/")), Symbol::new(parts[class]))),
            None => self.folders.push(folder(&path)),
        }
        (!is_whole).then(|| Symbol::new(parts[parts.len() - 1]))
    }

    fn note(&mut self, node: Node<'_>) {
        match node.tag() {
            Tag::Extends | Tag::Implements => node.children().for_each(|supertype| self.extend(supertype)),
            Tag::New if node.last().is(Tag::Body) => {
                node.before(Tag::Arguments).into_iter().for_each(|ty| self.extend(ty))
            }
            Tag::Qualified | Tag::Access
                if node.last().is(Tag::Name) && is_capitalized(node.last().symbol().as_str()) =>
            {
                self.spelled.extend(package_path(node.child(0)).map(|folder| (folder, node.last().symbol())));
            }
            _ => {}
        }
    }

    fn extend(&mut self, supertype: Node<'_>) {
        let named = if supertype.is(Tag::Generic) { supertype.child(0) } else { supertype };
        self.extended.extend(named.descendants().filter(|part| part.is(Tag::Name)).map(Node::symbol));
    }
}

/// The folder that a run of names in lower case stands for, if it is a package.
fn package_path(mut node: Node<'_>) -> Option<Symbol> {
    let mut parts = Vec::new();
    loop {
        let is_selected = node.is(Tag::Qualified) || node.is(Tag::Access);
        let name = Some(if is_selected { node.last() } else { node }).filter(|name| name.is(Tag::Name))?;
        parts.push(Some(name.symbol().as_str()).filter(|name| !is_capitalized(name))?);
        if !is_selected {
            parts.reverse();
            return Some(Symbol::new(&parts.join("/")));
        }
        node = node.child(0);
    }
}
