//! Holds each distinct term once, with the facts about it that rewriting asks for.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::laws::{Law, Laws};
use crate::limits::Budget;
use crate::term::{Binding, Bytes, Label, Name, Node, Run, Term, Value};
use crate::{Result, fail};

pub(crate) type Bindings = SmallVec<[Binding; 8]>;

/// The facts are worked out from those of the parts when a term is made, so none needs a walk.
#[derive(Clone, Copy)]
struct Entry {
    node: Node,
    /// How many parts it has when written out; saturates.
    size: u32,
    depth: u32,
    /// The laws that apply somewhere in it.
    laws: Laws,
    /// Has a `ξ` outside every formation.
    relative: bool,
    /// Has a meta variable.
    open: bool,
    /// The first term that was made with this one as its newest part, or `Φ` if there is none yet.
    heir: Term,
}

pub struct Store {
    entries: Vec<Entry>,
    /// The terms that are no part's heir, each with its hash, so that growing the table reads no term.
    table: HashTable<(Term, u32)>,
    bindings: Vec<Binding>,
    names: IndexSet<Box<str>, FxBuildHasher>,
    data: IndexSet<Box<[u8]>, FxBuildHasher>,
    text_memory: usize,
    /// For each name, the number of the last check for repeated attributes that met it.
    met: Vec<u32>,
    checks: u32,
    fresh_names: u32,
    pub(crate) budget: Budget,
}

impl Default for Store {
    fn default() -> Self {
        let mut store = Self {
            entries: Vec::new(),
            table: HashTable::new(),
            bindings: Vec::new(),
            names: Name::KNOWN.into_iter().map(Box::from).collect(),
            data: IndexSet::default(),
            text_memory: 0,
            met: Vec::new(),
            checks: 0,
            fresh_names: 0,
            budget: Budget::for_input(0, 0),
        };
        for node in [Node::Global, Node::This, Node::Bottom] {
            store.intern(node);
        }
        store
    }
}

/// Spreads a stored hash over the bits that the table reads.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Store {
    pub(crate) fn name(&mut self, text: &str) -> Name {
        let index = self.names.get_index_of(text).unwrap_or_else(|| {
            self.text_memory += text.len() + 32;
            self.names.insert_full(text.into()).0
        });
        Name::new(index, text.starts_with('!'))
    }

    pub(crate) fn known_name(&self, text: &str) -> Option<Name> {
        Some(Name::new(self.names.get_index_of(text)?, text.starts_with('!')))
    }

    /// A name that no term and no rule has.
    pub(crate) fn fresh_name(&mut self) -> Name {
        loop {
            let text = format!("a🌵{}", self.fresh_names);
            self.fresh_names += 1;
            if self.known_name(&text).is_none() {
                return self.name(&text);
            }
        }
    }

    pub(crate) fn text(&self, name: Name) -> &str {
        &self.names[name.index()]
    }

    pub(crate) fn bytes(&mut self, data: &[u8]) -> Bytes {
        Bytes(self.data.get_index_of(data).unwrap_or_else(|| {
            self.text_memory += data.len() + 32;
            self.data.insert_full(data.into()).0
        }) as u32)
    }

    pub(crate) fn has_bytes(&self, data: &[u8]) -> bool {
        self.data.contains(data)
    }

    pub(crate) fn data(&self, bytes: Bytes) -> &[u8] {
        &self.data[bytes.0 as usize]
    }

    pub(crate) fn node(&self, term: Term) -> Node {
        self.entries[term.index()].node
    }

    pub(crate) fn size(&self, term: Term) -> u32 {
        self.entries[term.index()].size
    }

    pub(crate) fn depth(&self, term: Term) -> u32 {
        self.entries[term.index()].depth
    }

    pub(crate) fn laws(&self, term: Term) -> Laws {
        self.entries[term.index()].laws
    }

    pub(crate) fn is_normal(&self, term: Term) -> bool {
        self.laws(term).is_empty()
    }

    pub(crate) fn is_relative(&self, term: Term) -> bool {
        self.entries[term.index()].relative
    }

    pub(crate) fn is_open(&self, term: Term) -> bool {
        self.entries[term.index()].open
    }

    /// Roughly the bytes in use.
    pub(crate) fn memory(&self) -> usize {
        self.entries.len() * (size_of::<Entry>() + 16) + self.bindings.len() * size_of::<Binding>() + self.text_memory
    }

    pub(crate) fn run(&self, run: Run) -> &[Binding] {
        &self.bindings[run.start as usize..][..run.len as usize]
    }

    pub(crate) fn binding(&self, run: Run, index: u32) -> Binding {
        self.bindings[(run.start + index) as usize]
    }

    /// The bindings of a formation.
    pub(crate) fn formed(&self, term: Term) -> Option<&[Binding]> {
        if let Node::Formation(run) = self.node(term) { Some(self.run(run)) } else { None }
    }

    pub(crate) fn attribute(&self, formation: Term, name: Name) -> Option<Value> {
        self.formed(formation)?.iter().find(|binding| binding.name == name).map(|binding| binding.value)
    }

    pub(crate) fn add_run(&mut self, bindings: &[Binding]) -> Run {
        let start = self.bindings.len() as u32;
        self.bindings.extend_from_slice(bindings);
        Run { start, len: bindings.len() as u32 }
    }

    pub(crate) fn meta(&mut self, name: Name) -> Term {
        self.intern(Node::Meta(name))
    }

    pub(crate) fn dispatch(&mut self, head: Term, name: Name) -> Term {
        self.intern(Node::Dispatch(head, name))
    }

    pub(crate) fn apply(&mut self, head: Term, label: Label, argument: Term) -> Term {
        self.intern(Node::Application(head, label, argument))
    }

    /// Adds the void `ρ`, unless there is a `ρ` or a meta variable that may stand for one.
    pub(crate) fn formation(&mut self, mut bindings: Bindings) -> Result<Term> {
        self.checks += 1;
        self.met.resize(self.names.len(), 0);
        for binding in bindings.iter().filter(|binding| binding.value != Value::Splice) {
            if std::mem::replace(&mut self.met[binding.name.index()], self.checks) == self.checks {
                fail!("a formation has the attribute `{}` twice", self.text(binding.name));
            }
        }
        if !bindings.iter().any(|binding| binding.name == Name::RHO || binding.name.is_meta()) {
            bindings.push(Binding::VOID_RHO);
        }
        Ok(self.sound_formation(&bindings))
    }

    /// For bindings that are known to have distinct names, with `ρ` among them.
    pub(crate) fn sound_formation(&mut self, bindings: &[Binding]) -> Term {
        let newest = bindings.iter().filter_map(|binding| binding.term()).max();
        let is_it = |store: &Self, term| store.formed(term) == Some(bindings);
        self.find_or_add(bindings, newest, is_it, |store| Node::Formation(store.add_run(bindings)))
    }

    /// The term with each direct part changed, from left to right.
    pub(crate) fn map_parts<C: AsMut<Self>>(
        context: &mut C,
        term: Term,
        mut change: impl FnMut(&mut C, Term) -> Result<Term>,
    ) -> Result<Term> {
        Ok(match context.as_mut().node(term) {
            Node::Dispatch(head, name) => match change(context, head)? {
                same if same == head => term,
                head => context.as_mut().dispatch(head, name),
            },
            Node::Application(head, label, argument) => match (change(context, head)?, change(context, argument)?) {
                same if same == (head, argument) => term,
                (head, argument) => context.as_mut().apply(head, label, argument),
            },
            Node::Formation(run) => match Self::map_run(context, run, change)? {
                Some(bindings) => context.as_mut().sound_formation(&bindings),
                None => term,
            },
            _ => term,
        })
    }

    /// The bindings with each attached term changed, or `None` if all stay the same.
    pub(crate) fn map_run<C: AsMut<Self>>(
        context: &mut C,
        run: Run,
        mut change: impl FnMut(&mut C, Term) -> Result<Term>,
    ) -> Result<Option<Bindings>> {
        context.as_mut().spend(run.len)?;
        let mut changed: Option<Bindings> = None;
        for index in 0..run.len {
            let Some(old) = context.as_mut().binding(run, index).term() else { continue };
            let new = change(context, old)?;
            if new != old {
                let bindings = changed.get_or_insert_with(|| Bindings::from_slice(context.as_mut().run(run)));
                bindings[index as usize].value = Value::Term(new);
            }
        }
        Ok(changed)
    }

    fn intern(&mut self, node: Node) -> Term {
        let newest = match node {
            Node::Dispatch(head, _) => Some(head),
            Node::Application(head, _, argument) => Some(head.max(argument)),
            _ => None,
        };
        self.find_or_add(node, newest, |store, term| store.node(term) == node, |_| node)
    }

    /// Most terms are made once, from a part that was just made. Those are found through that part, which is still
    /// in the processor's cache, as a large table is not.
    fn find_or_add(
        &mut self,
        key: impl Hash,
        newest_part: Option<Term>,
        is_it: impl Fn(&Self, Term) -> bool,
        node: impl FnOnce(&mut Self) -> Node,
    ) -> Term {
        let next = Term(self.entries.len() as u32);
        match newest_part.map(|part| (part, self.entries[part.index()].heir)) {
            Some((part, Term::GLOBAL)) => self.entries[part.index()].heir = next,
            Some((_, heir)) if is_it(self, heir) => return heir,
            _ => {
                let hash = FxBuildHasher.hash_one(key) as u32;
                let same = |&(term, other): &(Term, u32)| other == hash && is_it(self, term);
                if let Some(&(term, _)) = self.table.find(widen(hash), same) {
                    return term;
                }
                self.table.insert_unique(widen(hash), (next, hash), |&(_, hash)| widen(hash));
            }
        }
        let node = node(self);
        self.entries.push(self.entry(node));
        next
    }

    fn entry(&self, node: Node) -> Entry {
        let laws = Law::at(self, node).map_or(Laws::NONE, Laws::of);
        let mut entry =
            Entry { node, size: 1, depth: 1, laws, relative: node == Node::This, open: false, heir: Term::GLOBAL };
        let absorb = |entry: &mut Entry, part: Term| {
            let part = &self.entries[part.index()];
            entry.size = entry.size.saturating_add(part.size);
            entry.depth = entry.depth.max(part.depth + 1);
            entry.laws = entry.laws.with(part.laws);
            entry.relative |= part.relative;
            entry.open |= part.open;
        };
        match node {
            Node::Global | Node::This | Node::Bottom => {}
            Node::Meta(_) => entry.open = true,
            Node::Dispatch(head, name) => {
                absorb(&mut entry, head);
                entry.open |= name.is_meta();
            }
            Node::Application(head, label, argument) => {
                absorb(&mut entry, head);
                absorb(&mut entry, argument);
                entry.open |= matches!(label, Label::Name(name) | Label::AnyPosition(name) if name.is_meta());
            }
            Node::Formation(run) => {
                for binding in self.run(run) {
                    entry.open |= binding.name.is_meta();
                    match binding.value {
                        Value::Term(part) => absorb(&mut entry, part),
                        Value::Atom(name) | Value::AnyData(name) if name.is_meta() => entry.open = true,
                        _ => entry.size = entry.size.saturating_add(1),
                    }
                }
                entry.relative = false;
            }
        }
        entry
    }
}

impl AsMut<Self> for Store {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}
