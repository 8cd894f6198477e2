//! Values that are computed once.

use std::sync::Arc;

use polystat_eo::Symbol;
use polystat_model::{Action, Literal, MethodId, Type};

use super::store::{Entry, Slot};
use super::values::Object;
use super::{Machine, Plan};
use crate::shared::Shared;
use crate::term::{Node, Term};

/// Constants that are evaluated one for another.
const MAX_DEPTH: usize = 6;

/// A value that is the same in every run.
#[derive(Clone, Copy)]
enum Fixed {
    Literal(Literal),
    Integer(i128),
    /// The object of another constant.
    Constant(MethodId),
}

/// What running the definition of a constant gives, as far as that is fixed.
#[derive(Default)]
pub struct Definition {
    value: Option<Fixed>,
    fields: Vec<(Symbol, Fixed)>,
}

pub type Definitions = Shared<MethodId, Arc<Definition>>;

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
            Some((Action::Literal(literal), _)) => self.literal(literal),
            _ => {
                let value = self.definition(constant).value;
                self.term_of(value)
            }
        };
        *self.constants.entry(constant).or_insert(value)
    }

    /// A field that only the constructor of a constant's object sets.
    pub(super) fn field_of_constant(&mut self, constant: MethodId, name: Symbol) -> Term {
        let value = self.definition(constant).fields.iter().find(|field| field.0 == name).map(|field| field.1);
        self.term_of(value)
    }

    fn term_of(&mut self, value: Option<Fixed>) -> Term {
        match value {
            Some(Fixed::Literal(literal)) => self.literal(literal),
            Some(Fixed::Integer(value)) => self.terms.int(value),
            Some(Fixed::Constant(constant)) => self.constant(constant),
            None => self.unknown(Type::Any),
        }
    }

    fn as_literal(&self, value: Term) -> Option<Fixed> {
        Some(Fixed::Literal(match self.terms.node(value) {
            Node::Bool(truth) => Literal::Bool(truth),
            Node::Float(bits) => Literal::Float(f64::from_bits(bits)),
            Node::Text(text) => Literal::Text(text),
            Node::Null => Literal::Null,
            _ => return self.terms.constant(value).map(Fixed::Integer),
        }))
    }

    /// Only a definition that starts on a machine of its own is shared. One inside another depends on the way to it.
    fn definition(&mut self, constant: MethodId) -> Arc<Definition> {
        let knowledge = self.knowledge;
        match self.nested_runs {
            0 => knowledge.definitions.get(constant, || Machine::new(knowledge, None).define(constant)),
            _ => self.define(constant),
        }
    }

    /// Runs the definition of a constant, leaving no trace on the run that needs it.
    fn define(&mut self, constant: MethodId) -> Arc<Definition> {
        if let Some(known) = self.definitions.get(&constant) {
            return known.clone();
        }
        if self.nested_runs >= MAX_DEPTH {
            return Arc::default();
        }
        // A constant that is defined through itself finds nothing.
        self.definitions.insert(constant, Arc::default());
        let facts = self.facts.len();
        self.nested_runs += 1;
        let summary = self.summarize(constant, Term::NULL, &[], Plan::default());
        self.nested_runs -= 1;
        self.facts.truncate(facts);
        let value = summary.value.unwrap_or(Term::UNSET);
        let field = |entry: &Entry| match entry.slot {
            Slot::Field(name) => Some((name, self.as_literal(entry.value)?)),
            _ => None,
        };
        let definition = Arc::new(Definition {
            value: self.as_literal(value).or_else(|| self.object(value)?.constant.map(Fixed::Constant)),
            fields: summary.heap.of(value).iter().filter_map(field).collect(),
        });
        self.definitions.insert(constant, definition.clone());
        definition
    }
}
