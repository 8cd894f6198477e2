//! Values that are computed once.

use polystat_eo::Symbol;
use polystat_model::{Action, MethodId, Type};

use super::store::Slot;
use super::values::Object;
use super::{Heap, Machine, Plan};
use crate::term::{Node, Term};

/// Constants that are evaluated one for another.
const MAX_DEPTH: usize = 6;

impl Machine<'_> {
    /// The value of a constant: a literal, or an object that is the same at every use.
    pub fn constant(&mut self, constant: MethodId) -> Term {
        if let Some(&known) = self.constants.get(&constant) {
            return known;
        }
        let body = self.model.body(constant);
        let root = body.root.map(|root| body.peel(root));
        let object = Object { constant: Some(constant), ..Object::default() };
        let value = match root.map(|root| (body[root].action, body.arguments(root).len())) {
            Some((Action::New(class, _) | Action::Sequence(Some(class)), _)) => {
                self.make_object(Object { class: Some(class), ..object })
            }
            Some((Action::Sequence(None), length)) => {
                let length = Some(self.terms.int(length as i128));
                self.make_object(Object { length, ..object })
            }
            _ => {
                let unknown = self.unknown(Type::Any);
                // A constant that is defined through itself finds the unknown.
                self.constants.insert(constant, unknown);
                let (value, _) = self.evaluate_apart(constant);
                let is_shared = self.object(value).is_some_and(|made| made.constant.is_some());
                if is_shared || self.is_literal(value) { value } else { unknown }
            }
        };
        self.constants.insert(constant, value);
        value
    }

    fn is_literal(&self, value: Term) -> bool {
        matches!(self.terms.node(value), Node::Int(_) | Node::Bool(_) | Node::Float(_) | Node::Text(_) | Node::Null)
    }

    /// A field that only the constructor of a constant's object sets.
    pub(super) fn field_of_constant(&mut self, constant: MethodId, name: Symbol) -> Term {
        let (object, heap) = self.evaluate_apart(constant);
        let value = heap.get(object, Slot::Field(name)).filter(|&value| self.is_literal(value));
        value.unwrap_or_else(|| self.unknown(Type::Any))
    }

    /// Runs the definition of a constant, leaving no trace on the run that needs it.
    fn evaluate_apart(&mut self, constant: MethodId) -> (Term, Heap) {
        if let Some(known) = self.definitions.get(&constant) {
            return known.clone();
        }
        if self.nested_runs >= MAX_DEPTH {
            return (Term::UNSET, Heap::default());
        }
        let facts = self.facts.len();
        self.nested_runs += 1;
        let summary = self.summarize(constant, Term::NULL, &[], Plan::default());
        self.nested_runs -= 1;
        self.facts.truncate(facts);
        let result = (summary.value.unwrap_or(Term::UNSET), summary.heap);
        self.definitions.insert(constant, result.clone());
        result
    }
}
