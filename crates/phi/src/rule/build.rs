//! Fills a pattern in with what its meta variables stand for.

use polystat_eo::deeper;

use super::matcher::{Bound, Matcher};
use crate::store::Bindings;
use crate::term::{Binding, Label, Name, Node, Run, Value};
use crate::{Result, Store, Term, fail};

impl Matcher<'_> {
    pub fn unbound<T>(&self, meta: Name) -> Result<T> {
        match self.get(meta) {
            Some(_) => fail!("`{}` is given a value of another kind in `where`", self.store.text(meta)),
            None => fail!("`{}` is bound neither by the pattern nor in `where`", self.store.text(meta)),
        }
    }

    pub fn build(&mut self, pattern: Term) -> Result<Term> {
        if !self.store.is_open(pattern) {
            return Ok(pattern);
        }
        self.store.spend(4)?;
        deeper(|| match self.store.node(pattern) {
            Node::Meta(meta) => match self.get(meta) {
                Some(Bound::Term(term)) => Ok(term),
                _ => self.unbound(meta),
            },
            Node::Dispatch(head, name) => {
                let (head, name) = (self.build(head)?, self.build_name(name)?);
                Ok(self.store.dispatch(head, name))
            }
            Node::Application(head, label, argument) => {
                let (head, label, argument) = (self.build(head)?, self.build_label(label)?, self.build(argument)?);
                Ok(self.store.apply(head, label, argument))
            }
            Node::Formation(patterns) => {
                let bindings = self.build_run(patterns)?;
                self.store.formation(bindings)
            }
            Node::Global | Node::This | Node::Bottom => Ok(pattern),
        })
    }

    pub fn build_name(&self, name: Name) -> Result<Name> {
        match self.get(name) {
            _ if !name.is_meta() => Ok(name),
            Some(Bound::Attribute(name)) => Ok(name),
            _ => self.unbound(name),
        }
    }

    fn build_label(&self, label: Label) -> Result<Label> {
        match label {
            Label::Name(name) => self.build_name(name).map(Label::Name),
            Label::AnyPosition(meta) => match self.get(meta) {
                Some(Bound::Position(position)) => Ok(Label::Position(position)),
                _ => self.unbound(meta),
            },
            Label::Position(_) => Ok(label),
        }
    }

    pub fn build_run(&mut self, patterns: Run) -> Result<Bindings> {
        let mut bindings = Bindings::new();
        for index in 0..patterns.len {
            let Binding { name, value } = self.store.binding(patterns, index);
            let value = match value {
                Value::Splice => {
                    let Some(Bound::Bindings(run)) = self.get(name) else { return self.unbound(name) };
                    self.store.spend(run.len)?;
                    bindings.extend_from_slice(self.store.run(run));
                    continue;
                }
                Value::Term(pattern) => Value::Term(self.build(pattern)?),
                Value::AnyData(meta) => match self.get(meta) {
                    Some(Bound::Data(bytes)) => Value::Data(bytes),
                    _ => return self.unbound(meta),
                },
                Value::Atom(meta) if meta.is_meta() => match self.get(meta) {
                    Some(Bound::Atom(atom)) => Value::Atom(atom),
                    _ => return self.unbound(meta),
                },
                fixed => fixed,
            };
            bindings.push(Binding { name: self.build_name(name)?, value });
        }
        Ok(bindings)
    }
}

/// The meta variables for expressions and for bindings in some bindings of a pattern.
pub(super) fn metas(store: &Store, bindings: &[Binding]) -> Vec<Name> {
    let (mut found, mut pending) = (Vec::new(), bindings.to_vec());
    while let Some(binding) = pending.pop() {
        let part = |term| Binding { value: Value::Term(term), ..binding };
        match binding.term().filter(|&term| store.is_open(term)).map(|term| store.node(term)) {
            Some(Node::Meta(meta)) => found.push(meta),
            Some(Node::Dispatch(head, _)) => pending.push(part(head)),
            Some(Node::Application(head, _, argument)) => pending.extend([part(head), part(argument)]),
            Some(Node::Formation(run)) => pending.extend(store.run(run)),
            _ if binding.value == Value::Splice => found.push(binding.name),
            _ => {}
        }
    }
    found
}
