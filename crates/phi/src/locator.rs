//! Paths such as `Q.a.b` into nested formations.

use crate::store::Bindings;
use crate::syntax::Parser;
use crate::term::{Binding, Name, Node, Value};
use crate::{Result, Store, Term, fail};

/// The default is `Q`, the whole expression.
#[derive(Clone, Debug, Default)]
pub struct Locator(pub(crate) Vec<Name>);

impl Locator {
    pub fn parse(store: &mut Store, text: &str) -> Result<Self> {
        let mut term = Parser::whole(store, text, Parser::expression)?;
        let mut steps = Vec::new();
        while let Node::Dispatch(head, name) = store.node(term) {
            steps.push(name);
            term = head;
        }
        if term != Term::GLOBAL {
            fail!("`{text}` is not a path such as `Q.a.b`");
        }
        steps.reverse();
        Ok(Self(steps))
    }

    /// The terms on the way, from `root` to as far as the path leads.
    fn trail(&self, store: &Store, root: Term) -> Vec<Term> {
        let mut trail = vec![root];
        for &step in &self.0 {
            let Some(Value::Term(next)) = store.attribute(trail[trail.len() - 1], step) else { break };
            trail.push(next);
        }
        trail
    }

    fn text(&self, store: &Store) -> String {
        self.0.iter().fold("Φ".to_owned(), |path, &step| path + "." + store.text(step))
    }

    pub fn find(&self, store: &Store, root: Term) -> Result<Term> {
        match self.trail(store, root).get(self.0.len()) {
            Some(&term) => Ok(term),
            None => fail!("there is no object at `{}`", self.text(store)),
        }
    }

    pub(crate) fn formation(&self, store: &Store, root: Term) -> Result<Term> {
        let term = self.find(store, root)?;
        if store.formed(term).is_none() {
            fail!("the object at `{}` is not a formation", self.text(store));
        }
        Ok(term)
    }

    /// `root` with `term` in the place that [`Self::find`] has found.
    pub fn replace(&self, store: &mut Store, root: Term, term: Term) -> Term {
        let trail = self.trail(store, root);
        self.0.iter().zip(trail).rev().fold(term, |inner, (&step, outer)| {
            let mut bindings = Bindings::from_slice(store.formed(outer).unwrap_or_default());
            bindings.iter_mut().filter(|it| it.name == step).for_each(|it| it.value = Value::Term(inner));
            store.sound_formation(&bindings)
        })
    }

    /// `root` without the attribute at this path, if it has one.
    pub fn hide(&self, store: &mut Store, root: Term) -> Result<Term> {
        let Some((last, parent)) = self.split() else { return Ok(root) };
        let Ok(holder) = parent.formation(store, root) else { return Ok(root) };
        let others = store.formed(holder).unwrap_or_default().iter().filter(|it| it.name != last).copied().collect();
        let holder = store.formation(others)?;
        Ok(parent.replace(store, root, holder))
    }

    /// `root` with nothing but the attribute at this path, and the formations around it.
    pub fn show(&self, store: &mut Store, root: Term) -> Result<Term> {
        let Some((last, parent)) = self.split() else { return Ok(root) };
        let Some(value) = parent.find(store, root).ok().and_then(|holder| store.attribute(holder, last)) else {
            return store.formation(Bindings::new());
        };
        let holder = store.formation(Bindings::from_slice(&[Binding { name: last, value }]))?;
        let wrap = |inner, &step| store.formation(Bindings::from_slice(&[Binding::attached(step, inner)]));
        parent.0.iter().rev().try_fold(holder, wrap)
    }

    fn split(&self) -> Option<(Name, Self)> {
        self.0.split_last().map(|(&last, parent)| (last, Self(parent.to_vec())))
    }
}
