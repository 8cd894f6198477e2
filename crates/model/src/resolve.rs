//! Follows names through scopes, aliases and packages.

use std::sync::Arc;

use polystat_eo::{FileId, Kind, NodeId, Program, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::lower::j2eo;
use crate::reads::{self, Aspect, Read};
use crate::{ClassId, ClassRef, Member, Model, Part, Traits};

/// Aliases and decoratees that lead on for longer than this are taken to be a cycle.
const MAX_HOPS: u32 = 64;

pub(crate) struct FileNames {
    pub package: Symbol,
    pub top: FxHashMap<Symbol, Member>,
    /// Present if j2eo wrote the file.
    pub j2eo: Option<j2eo::Output>,
}

/// The top-level names of all files.
pub(crate) struct Names {
    pub parts: Vec<Arc<Part>>,
    pub files: Vec<FileNames>,
    /// Every definition of a qualified name, in the order of the files.
    pub globals: FxHashMap<Symbol, SmallVec<[(FileId, Member); 1]>>,
    pub packages: FxHashSet<Symbol>,
    pub phi: Symbol,
}

impl Default for Names {
    fn default() -> Self {
        let (parts, files, globals, packages) = Default::default();
        Self { parts, files, globals, packages, phi: Symbol::new("@") }
    }
}

impl Names {
    /// Takes a file's top-level objects, by their qualified names.
    pub fn export(&mut self, file: FileId, objects: Vec<(Symbol, Member)>) {
        let mut path = if objects.is_empty() { "" } else { self.files[file.0 as usize].package.as_str() };
        objects.into_iter().for_each(|(name, member)| self.globals.entry(name).or_default().push((file, member)));
        while !path.is_empty() && self.packages.insert(Symbol::new(path)) {
            path = path.rsplit_once('.').map_or("", |(parent, _)| parent);
        }
    }
}

pub(crate) fn qualify(package: Symbol, name: Symbol) -> Symbol {
    if package == "" { name } else { Symbol::new(&[package.as_str(), ".", name.as_str()].concat()) }
}

/// Where a name is written.
#[derive(Clone, Copy)]
pub(crate) struct Scope {
    pub file: FileId,
    pub class: Option<ClassId>,
}

/// What a path leads to. It is never an alias.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Target {
    Member(Member),
    /// The top level of a file.
    File(FileId),
    Package(Symbol),
    /// A qualified name that nothing defines.
    Absent(Symbol),
    Unknown,
}

impl Target {
    pub fn class(self) -> ClassRef {
        match self {
            Self::Member(Member::Class(class)) => ClassRef::Known(class),
            Self::Absent(name) => ClassRef::Absent(name),
            _ => ClassRef::Unknown,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Resolver<'a> {
    pub model: &'a Model,
    pub names: &'a Names,
    /// The whole program of the file whose code is being lowered.
    pub code: Option<&'a Program>,
}

impl<'a> Resolver<'a> {
    pub fn new(model: &'a Model, names: &'a Names) -> Self {
        Self { model, names, code: None }
    }

    /// The tree in which the model's entities have their nodes.
    pub fn program(self, file: FileId) -> &'a Program {
        &self.names.parts[file.0 as usize].outline
    }

    /// The tree of the nodes that are asked about.
    pub fn tree(self, scope: Scope) -> &'a Program {
        self.code.unwrap_or_else(|| self.program(scope.file))
    }

    pub fn inside(self, class: ClassId) -> Scope {
        Scope { file: self.model[class].origin.file, class: Some(class) }
    }

    /// What the head of `node` leads to, whatever arguments it is given.
    pub fn path(self, scope: Scope, node: NodeId) -> Target {
        self.follow(self.tree(scope), scope, node, 0)
    }

    pub fn name(self, scope: Scope, name: Symbol) -> Target {
        self.lexical(scope, name, 0)
    }

    pub fn attribute(self, scope: Scope, owner: Target, name: Symbol) -> Target {
        self.step(scope, owner, name, 0)
    }

    /// What the qualified name in an `+alias` of `file` leads to.
    pub fn alias(self, file: FileId, name: Symbol) -> Target {
        self.qualified(file, name, 0)
    }

    fn follow(self, program: &Program, scope: Scope, node: NodeId, hops: u32) -> Target {
        match program[node].kind {
            _ if hops > MAX_HOPS => Target::Unknown,
            Kind::Name(name) => self.lexical(scope, name, hops),
            Kind::Dot(name) => {
                self.step(scope, self.follow(program, scope, program.children(node)[0], hops), name, hops)
            }
            Kind::Apply => self.follow(program, scope, program.children(node)[0], hops),
            _ => Target::Unknown,
        }
    }

    fn lexical(self, scope: Scope, name: Symbol, hops: u32) -> Target {
        let own = scope.class.map_or(Target::File(scope.file), |class| Target::Member(Member::Class(class)));
        match name.as_str() {
            "$" => return own,
            "^" | "&" | "@" => return self.step(scope, own, name, hops),
            "Q" => return Target::Package(Symbol::new("")),
            "QQ" => return Target::Package(Symbol::new("org.eolang")),
            _ => {}
        }
        for class in std::iter::successors(scope.class, |&class| self.model[class].outer) {
            reads::note(scope.file, Aspect::Members);
            if let Some(&member) = self.model[class].members.get(&name) {
                // `base > base` names what is further out, not itself.
                match self.settle(self.inside(class), member, hops) {
                    Target::Unknown if matches!(member, Member::Alias(_)) => continue,
                    target => return target,
                }
            }
        }
        self.in_file(scope.file, name, hops)
    }

    fn in_file(self, file: FileId, name: Symbol, hops: u32) -> Target {
        reads::note(file, Aspect::Text);
        let names = &self.names.files[file.0 as usize];
        if let Some(&member) = names.top.get(&name) {
            return match self.shadowing(file, names.package, name, hops) {
                Some(target) => target,
                None => self.settle(Scope { file, class: None }, member, hops),
            };
        }
        let part = &self.names.parts[file.0 as usize];
        // Declarations use few of a file's aliases, and after an edit the code of most files is not read.
        let alias = if self.code.is_some() { part.aliases().get(&name).copied() } else { part.alias(name) };
        if let Some(target) = alias {
            return self.qualified(file, target, hops);
        }
        let nearby = [qualify(names.package, name), name];
        nearby.into_iter().find_map(|name| self.global(file, name, hops)).unwrap_or(Target::Unknown)
    }

    /// A model's references lead to the input's class of the same name, if there is one.
    fn shadowing(self, file: FileId, package: Symbol, name: Symbol, hops: u32) -> Option<Target> {
        (file.0 as usize >= self.model.input_count).then(|| self.global(file, qualify(package, name), hops)).flatten()
    }

    /// An alias may name something inside a top-level object.
    fn qualified(self, from: FileId, name: Symbol, hops: u32) -> Target {
        self.global(from, name, hops).unwrap_or_else(|| match name.as_str().rsplit_once('.') {
            _ if self.names.packages.contains(&name) => Target::Package(name),
            Some((owner, last)) => match self.qualified(from, Symbol::new(owner), hops) {
                owner @ Target::Member(_) => self.step(Scope { file: from, class: None }, owner, last.into(), hops),
                _ => Target::Absent(name),
            },
            None if name == "Q" => Target::Package(Symbol::new("")),
            None => Target::Absent(name),
        })
    }

    /// Of several inputs that define a name, the nearest wins: files are numbered in path order.
    fn global(self, from: FileId, name: Symbol, hops: u32) -> Option<Target> {
        let name = name.as_str().strip_prefix("Q.").map_or(name, Symbol::new);
        Read::of_name(name).note();
        let definitions = self.names.globals.get(&name)?;
        let inputs = definitions.iter().filter(|(file, _)| (file.0 as usize) < self.model.input_count);
        let &(file, member) = inputs.min_by_key(|(file, _)| file.0.abs_diff(from.0)).or(definitions.first())?;
        Some(self.settle(Scope { file, class: None }, member, hops))
    }

    fn settle(self, scope: Scope, member: Member, hops: u32) -> Target {
        match member {
            // Each alias counts for several hops, which bounds the work on aliases of aliases.
            Member::Alias(node) => {
                reads::note(scope.file, Aspect::Text);
                self.follow(self.program(scope.file), scope, node, hops + 8)
            }
            _ => Target::Member(member),
        }
    }

    fn step(self, scope: Scope, owner: Target, name: Symbol, hops: u32) -> Target {
        match owner {
            Target::Member(Member::Class(id)) => {
                let class = &self.model[id];
                match name.as_str() {
                    "^" | "&" => {
                        class.outer.map_or(Target::File(class.origin.file), |c| Target::Member(Member::Class(c)))
                    }
                    "@" => class.bases.first().map_or(Target::Unknown, |&base| Target::Member(Member::Class(base))),
                    _ => match self.model.lookup_with_owner(id, name) {
                        Some((owner, member)) => self.settle(self.inside(owner), member, hops),
                        None => Target::Unknown,
                    },
                }
            }
            Target::File(file) => self.in_file(file, name, hops),
            Target::Package(package) => {
                let name = qualify(package, name);
                let fallback = if self.names.packages.contains(&name) { Target::Package } else { Target::Absent };
                self.global(scope.file, name, hops).unwrap_or(fallback(name))
            }
            Target::Absent(owner) => Target::Absent(qualify(owner, name)),
            Target::Member(_) | Target::Unknown => Target::Unknown,
        }
    }

    /// The class that a decoratee stands for, through `seq` and through objects that only return it.
    pub fn decoratee(self, mut scope: Scope, mut node: NodeId) -> ClassRef {
        for _ in 0..MAX_HOPS {
            let program = self.program(scope.file);
            if let (Kind::Name(name), &[.., last]) = (program[node].kind, program.children(node))
                && (name == "seq" || name == "*")
            {
                node = last;
                continue;
            }
            match self.path(scope, node) {
                Target::Member(Member::Method(id)) if !self.model[id].is(Traits::DESCRIBED) => {
                    let method = &self.model[id];
                    let program = self.program(method.origin.file);
                    scope = Scope { file: method.origin.file, class: method.class };
                    node = method.origin.node;
                    if program[node].kind == Kind::Formation {
                        let Some(phi) = program.attribute(node, self.names.phi) else { break };
                        node = phi;
                    }
                }
                target => return target.class(),
            }
        }
        ClassRef::Unknown
    }
}
