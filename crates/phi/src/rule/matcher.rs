//! Finds the ways in which a term matches a pattern, by backtracking.

use polystat_eo::deeper;

use crate::term::{Binding, Bytes, Label, Name, Node, Run, Value};
use crate::{Result, Store, Term};

/// What a meta variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bound {
    Term(Term),
    Attribute(Name),
    Position(u32),
    Bindings(Run),
    Data(Bytes),
    Atom(Name),
}

/// What to do with a match. It returns whether the search is over.
pub(super) type Then<'a, 's> = &'a mut dyn FnMut(&mut Matcher<'s>) -> Result<bool>;

pub(super) struct Matcher<'s> {
    pub store: &'s mut Store,
    /// In the order of binding. A search that is over leaves its match here; any other leaves nothing.
    pub bound: Vec<(Name, Bound)>,
}

impl<'s> Matcher<'s> {
    pub fn new(store: &'s mut Store) -> Self {
        Self { store, bound: Vec::new() }
    }

    pub fn get(&self, meta: Name) -> Option<Bound> {
        self.bound.iter().find(|(name, _)| *name == meta).map(|&(_, value)| value)
    }

    /// Binds a meta variable, or tells whether it already stands for the same.
    pub fn bind(&mut self, meta: Name, value: Bound) -> bool {
        match (self.get(meta), value) {
            (Some(Bound::Bindings(old)), Bound::Bindings(new)) => self.store.run(old) == self.store.run(new),
            (Some(old), _) => old == value,
            (None, _) => {
                self.bound.push((meta, value));
                true
            }
        }
    }

    /// Undoes the bindings of an attempt that does not end the search.
    pub fn attempt(&mut self, search: impl FnOnce(&mut Self) -> Result<bool>) -> Result<bool> {
        let mark = self.bound.len();
        let over = search(self)?;
        if !over {
            self.bound.truncate(mark);
        }
        Ok(over)
    }

    /// Calls `then` for each match of the whole term: those in which an earlier `𝐵` is shorter come first.
    pub fn search(&mut self, pattern: Term, term: Term, then: Then<'_, 's>) -> Result<bool> {
        self.store.spend(1)?;
        self.attempt(|matcher| matcher.term(pattern, term, then))
    }

    fn term(&mut self, pattern: Term, term: Term, then: Then<'_, 's>) -> Result<bool> {
        if !self.store.is_open(pattern) {
            return Ok(pattern == term && then(self)?);
        }
        Ok(match (self.store.node(pattern), self.store.node(term)) {
            (Node::Meta(meta), _) => self.admits(meta, term) && self.bind(meta, Bound::Term(term)) && then(self)?,
            (Node::Formation(patterns), Node::Formation(run)) => self.bindings(patterns, run, then)?,
            (Node::Dispatch(inner, wanted), Node::Dispatch(head, name)) => {
                self.attribute(wanted, name) && deeper(|| self.term(inner, head, then))?
            }
            (Node::Application(inner, wanted, operand), Node::Application(head, label, argument)) => {
                self.label(wanted, label)
                    && deeper(|| self.term(inner, head, &mut |next| deeper(|| next.term(operand, argument, then))))?
            }
            _ => false,
        })
    }

    /// `𝑛` stands for a normal form only, and `𝑘` for one that has no free `ξ`.
    fn admits(&self, meta: Name, term: Term) -> bool {
        match self.store.text(meta).as_bytes()[1] {
            b'n' => self.store.is_normal(term),
            b'k' => self.store.is_normal(term) && !self.store.is_relative(term),
            _ => true,
        }
    }

    fn attribute(&mut self, pattern: Name, name: Name) -> bool {
        if pattern.is_meta() { self.bind(pattern, Bound::Attribute(name)) } else { pattern == name }
    }

    fn label(&mut self, pattern: Label, label: Label) -> bool {
        match (pattern, label) {
            (Label::Name(pattern), Label::Name(name)) => self.attribute(pattern, name),
            (Label::AnyPosition(meta), Label::Position(position)) => self.bind(meta, Bound::Position(position)),
            _ => pattern == label,
        }
    }

    pub fn bindings(&mut self, patterns: Run, run: Run, then: Then<'_, 's>) -> Result<bool> {
        self.store.spend(1 + self.bound.len() as u32 / 16)?;
        if patterns.len == 0 {
            return Ok(run.len == 0 && deeper(|| then(self))?);
        }
        let (first, rest) = (self.store.binding(patterns, 0), patterns.skip(1));
        if first.value != Value::Splice {
            let next = &mut |matcher: &mut Self| matcher.bindings(rest, run.skip(1), then);
            return Ok(run.len > 0 && deeper(|| self.binding(first, self.store.binding(run, 0), next))?);
        }
        let fixed = self.store.run(rest).iter().filter(|binding| binding.value != Value::Splice).count() as u32;
        let Some(most) = run.len.checked_sub(fixed) else { return Ok(false) };
        // The last `𝐵` takes all that is left over.
        for length in if fixed == rest.len { most } else { 0 }..=most {
            let over = self.attempt(|matcher| {
                Ok(matcher.bind(first.name, Bound::Bindings(run.take(length)))
                    && deeper(|| matcher.bindings(rest, run.skip(length), then))?)
            })?;
            if over {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn binding(&mut self, pattern: Binding, binding: Binding, then: Then<'_, 's>) -> Result<bool> {
        let agrees = match (pattern.value, binding.value) {
            (Value::Term(inner), Value::Term(term)) => {
                return Ok(self.attribute(pattern.name, binding.name) && self.term(inner, term, then)?);
            }
            (Value::Void, Value::Void) => self.attribute(pattern.name, binding.name),
            (Value::AnyData(meta), Value::Data(bytes)) => self.bind(meta, Bound::Data(bytes)),
            (Value::Atom(meta), Value::Atom(atom)) if meta.is_meta() => self.bind(meta, Bound::Atom(atom)),
            _ => pattern == binding,
        };
        Ok(agrees && then(self)?)
    }
}
