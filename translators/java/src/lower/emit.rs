//! Small pieces of EO.

use polystat_eo::{NodeId, Span, Symbol, names};
use polystat_eo_std::{Op, Word};

use super::Lowering;
use crate::index::alias_path;
use crate::types::{ClassId, Primitive, Type};

impl Lowering<'_> {
    pub(super) fn word(&mut self, word: Word, arguments: &[NodeId], span: Span) -> NodeId {
        self.out.name(word, arguments, span)
    }

    pub(super) fn bare(&mut self, word: Word) -> NodeId {
        self.word(word, &[], Span::NONE)
    }

    pub(super) fn seq(&mut self, steps: &[NodeId], span: Span) -> NodeId {
        match steps {
            [] => self.word(Word::Null, &[], span),
            [only] => *only,
            _ => self.word(Word::Seq, steps, span),
        }
    }

    pub(super) fn not(&mut self, condition: NodeId, span: Span) -> NodeId {
        self.out.dot(condition, Word::Not, &[], span)
    }

    pub(super) fn when(&mut self, condition: NodeId, then: NodeId, span: Span) -> NodeId {
        self.out.dot(condition, Word::If, &[then], span)
    }

    /// Joins conditions with `and` or `or`, as a balanced tree so that any number of them stays shallow.
    pub(super) fn junction(&mut self, word: Word, conditions: &[NodeId], span: Span) -> NodeId {
        match conditions {
            [] => self.out.bool(word == Word::And, span),
            [only] => *only,
            _ => {
                let (left, right) = conditions.split_at(conditions.len().div_ceil(2));
                let (left, right) = (self.junction(word, left, span), self.junction(word, right, span));
                self.out.dot(left, word, &[right], span)
            }
        }
    }

    pub(super) fn is_null(&mut self, value: NodeId, span: Span) -> NodeId {
        let null = self.bare(Word::Null);
        self.word(Word::Same, &[value, null], span)
    }

    pub(super) fn arithmetic(&mut self, ty: Primitive, op: Op, operands: &[NodeId], span: Span) -> NodeId {
        let ty = self.bare(ty.word());
        self.out.dot(ty, op, operands, span)
    }

    /// `block` or `leave`, with its label.
    pub(super) fn labeled(&mut self, word: Word, label: &str, operand: Option<NodeId>, span: Span) -> NodeId {
        let label = self.out.string(label, Span::NONE);
        match operand {
            Some(operand) => self.word(word, &[label, operand], span),
            None => self.word(word, &[label], span),
        }
    }

    pub(super) fn class_name(&mut self, id: ClassId) -> NodeId {
        let class = &self.index[id];
        if let Some(outer) = class.outer {
            return self.member(outer, class.label, &[], Span::NONE);
        }
        let is_own =
            class.source().is_some_and(|(file, _)| file == self.file) && !self.nested_labels.contains(&class.label);
        let name = if is_own { class.label } else { self.out.import(self.index.path(id)) };
        self.out.name(name, &[], Span::NONE)
    }

    /// `CLASS.slot arguments`
    pub(super) fn member(&mut self, class: ClassId, slot: Symbol, arguments: &[NodeId], span: Span) -> NodeId {
        let class = self.class_name(class);
        self.out.dot(class, slot, arguments, span)
    }

    /// The class that a type erases to, or `unknown`.
    pub(super) fn class_of(&mut self, ty: &Type) -> NodeId {
        match self.index.erase(ty) {
            Type::Class(class, _) => self.class_name(class),
            Type::Absent(name) => self.absent_class(name),
            _ => self.bare(Word::Unknown),
        }
    }

    /// Takes the first capitalized part of the name for the top-level class.
    fn absent_class(&mut self, name: Symbol) -> NodeId {
        let parts: Vec<&str> = name.as_str().split('.').collect();
        let top = parts.iter().position(|part| part.starts_with(char::is_uppercase)).unwrap_or(parts.len() - 1);
        let alias = self.out.import(alias_path(&parts[..top].join("."), &names::class(parts[top])));
        let outermost = self.out.name(alias, &[], Span::NONE);
        parts[top + 1..].iter().fold(outermost, |outer, part| self.out.dot(outer, &names::class(part), &[], Span::NONE))
    }

    /// The type, if EO has a word for more than `any-type`.
    pub(super) fn exact_type(&mut self, ty: &Type) -> Option<NodeId> {
        let lang = &self.index.lang;
        match self.index.erase(ty) {
            Type::Primitive(primitive) => Some(self.bare(primitive.word())),
            Type::Class(class, _) if class == lang.string => Some(self.bare(Word::TextType)),
            Type::Class(class, _) if class == lang.object || self.is_big_number(class) => None,
            erased @ (Type::Class(..) | Type::Absent(_)) => {
                let class = self.class_of(&erased);
                Some(self.word(Word::InstanceOf, &[class], Span::NONE))
            }
            _ => None,
        }
    }

    pub(super) fn type_word(&mut self, ty: &Type) -> NodeId {
        self.exact_type(ty).unwrap_or_else(|| self.bare(Word::AnyType))
    }

    pub(super) fn called(&mut self, name: &str) -> NodeId {
        let name = self.out.string(name, Span::NONE);
        self.word(Word::Called, &[name], Span::NONE)
    }

    /// The words whose condition holds.
    pub(super) fn traits(&mut self, words: &[(Word, bool)]) -> Vec<NodeId> {
        words.iter().filter(|(_, holds)| *holds).map(|&(word, _)| self.bare(word)).collect()
    }

    pub(super) fn about(&mut self, kind: Word, traits: &[NodeId], span: Span) -> NodeId {
        let about = self.word(kind, traits, span);
        self.out.bind(about, Word::About)
    }
}
