//! The forms of the encoding, as calls that can be nested.

use std::cell::RefCell;

use polystat_eo::{Builder, DataKind, Kind, NodeId, Program, Span, Symbol};
use polystat_eo_std::{Op, Word};
use smallvec::SmallVec;

use crate::syntax::Literal;

/// Chains longer than this become flat blocks, so that EO's depth does not grow with their length.
pub const MAX_CHAIN: usize = 6;

pub struct Out(RefCell<Builder>);

impl Out {
    pub fn new(package: &str) -> Self {
        let mut builder = Builder::default();
        builder.meta("package", package, Span::NONE);
        for spelling in ["null None", "true True", "false False"] {
            builder.meta("spell", spelling, Span::NONE);
        }
        Self(RefCell::new(builder))
    }

    /// Says that the signatures are those that calls meet at run time.
    pub fn bind_late(&self) {
        self.0.borrow_mut().meta("late-binding", "", Span::NONE);
    }

    pub fn finish(self, roots: Vec<NodeId>) -> Program {
        self.0.into_inner().finish(roots)
    }

    pub fn reserve(&self, name: Symbol) {
        self.0.borrow_mut().reserve(name);
    }

    pub fn import(&self, qualified: Symbol) -> Symbol {
        self.0.borrow_mut().import(qualified)
    }

    pub fn span(&self, node: NodeId) -> Span {
        self.0.borrow().program().span(node)
    }

    pub fn name(&self, name: Symbol, arguments: &[NodeId], span: Span) -> NodeId {
        self.0.borrow_mut().name(name, arguments, span)
    }

    pub fn dot(&self, object: NodeId, name: impl Into<Symbol>, arguments: &[NodeId], span: Span) -> NodeId {
        self.0.borrow_mut().dot(object, name, arguments, span)
    }

    pub fn void(&self, name: impl Into<Symbol>, span: Span) -> NodeId {
        self.0.borrow_mut().void(name, span)
    }

    pub fn bind(&self, node: NodeId, name: impl Into<Symbol>) -> NodeId {
        self.0.borrow_mut().bind(node, name)
    }

    pub fn formation(&self, name: Symbol, children: &[NodeId], span: Span) -> NodeId {
        let formation = self.0.borrow_mut().formation(children, span);
        self.bind(formation, name)
    }

    pub fn literal(&self, literal: Literal, span: Span) -> NodeId {
        let mut builder = self.0.borrow_mut();
        match literal {
            Literal::None => builder.name(Word::Null, &[], span),
            Literal::Bool(value) => builder.bool(value, span),
            Literal::Int(value) => builder.int(value, span),
            Literal::Float(value) => builder.float(value, span),
            Literal::Text(text) => builder.node(Kind::Data(DataKind::String, text), &[], span),
        }
    }

    pub fn int(&self, value: i64, span: Span) -> NodeId {
        self.literal(Literal::Int(value), span)
    }

    pub fn bool(&self, value: bool, span: Span) -> NodeId {
        self.literal(Literal::Bool(value), span)
    }

    pub fn text(&self, text: impl Into<Symbol>, span: Span) -> NodeId {
        self.literal(Literal::Text(text.into()), span)
    }

    pub fn word(&self, word: Word, arguments: &[NodeId], span: Span) -> NodeId {
        self.name(word.symbol(), arguments, span)
    }

    /// A word that stands nowhere in the source, such as a trait.
    pub fn mark(&self, word: Word) -> NodeId {
        self.word(word, &[], Span::NONE)
    }

    /// The words whose flag is set.
    pub fn traits<const N: usize>(&self, traits: [(bool, Word); N]) -> Vec<NodeId> {
        traits.into_iter().filter(|&(holds, _)| holds).map(|(_, word)| self.mark(word)).collect()
    }

    pub fn unknown(&self, span: Span) -> NodeId {
        self.word(Word::Unknown, &[], span)
    }

    pub fn receiver(&self, span: Span) -> NodeId {
        self.word(Word::Receiver, &[], span)
    }

    pub fn read(&self, local: Symbol, span: Span) -> NodeId {
        self.name(local, &[], span)
    }

    pub fn write(&self, local: Symbol, value: NodeId, span: Span) -> NodeId {
        self.dot(self.read(local, span), Word::Write, &[value], span)
    }

    /// `local += amount`
    pub fn increase(&self, local: Symbol, amount: NodeId, span: Span) -> NodeId {
        self.write(local, self.number(Op::Add, &[self.read(local, span), amount], span), span)
    }

    pub fn seq(&self, steps: Vec<NodeId>, span: Span) -> NodeId {
        match steps[..] {
            [] => self.word(Word::Null, &[], span),
            [only] => only,
            _ => self.word(Word::Seq, &steps, span),
        }
    }

    /// The steps, then the value.
    pub fn then(&self, mut steps: Vec<NodeId>, value: NodeId, span: Span) -> NodeId {
        steps.push(value);
        self.seq(steps, span)
    }

    pub fn branch(&self, condition: NodeId, arms: &[NodeId]) -> NodeId {
        self.dot(condition, Word::If, arms, self.span(condition))
    }

    pub fn not(&self, condition: NodeId) -> NodeId {
        self.dot(condition, Word::Not, &[], self.span(condition))
    }

    pub fn truth(&self, value: NodeId) -> NodeId {
        self.word(Word::Truth, &[value], self.span(value))
    }

    pub fn length(&self, value: NodeId, span: Span) -> NodeId {
        self.word(Word::LengthOf, &[value], span)
    }

    pub fn number(&self, op: Op, operands: &[NodeId], span: Span) -> NodeId {
        self.dot(self.word(Word::Number, &[], span), op, operands, span)
    }

    pub fn block(&self, label: Symbol, body: NodeId, span: Span) -> NodeId {
        self.word(Word::Block, &[self.text(label, span), body], span)
    }

    pub fn leave(&self, label: Symbol, value: Option<NodeId>, span: Span) -> NodeId {
        let arguments: Vec<NodeId> = [self.text(label, span)].into_iter().chain(value).collect();
        self.word(Word::Leave, &arguments, span)
    }

    /// `word OBJECT "member" ARGUMENT...`
    pub fn select(&self, word: Word, object: NodeId, member: Symbol, arguments: &[NodeId], span: Span) -> NodeId {
        self.word(word, &after([object, self.text(member, span)], arguments), span)
    }

    pub fn known_as(&self, name: impl Into<Symbol>, value: NodeId, span: Span) -> NodeId {
        self.word(Word::KnownAs, &[self.text(name, Span::NONE), value], span)
    }

    pub fn member_of(&self, name: &str, value: NodeId, span: Span) -> NodeId {
        self.word(Word::MemberOf, &[self.text(name, Span::NONE), value], span)
    }

    pub fn operand(&self, value: NodeId) -> NodeId {
        self.word(Word::AsOperand, &[value], self.span(value))
    }

    /// A collection that holds the [operands](Self::operand) in it, or their elements.
    pub fn holding(&self, collection: NodeId, span: Span) -> NodeId {
        self.known_as("builtins.list", collection, span)
    }

    /// A part of its first operand.
    pub fn item(&self, value: NodeId, span: Span) -> NodeId {
        self.member_of(".__getitem__", value, span)
    }

    /// `self.method self ARGUMENT...`
    pub fn self_call(&self, method: Symbol, arguments: &[NodeId], span: Span) -> NodeId {
        self.dot(self.receiver(span), method, &after([self.receiver(span)], arguments), span)
    }

    /// Joins conditions with `and` or `or`, as a balanced tree, which keeps their order.
    pub fn junction(&self, word: Word, conditions: &[NodeId], span: Span) -> NodeId {
        match conditions {
            [] => self.bool(word == Word::And, span),
            [only] => *only,
            _ => {
                let (left, right) = conditions.split_at(conditions.len().div_ceil(2));
                self.dot(self.junction(word, left, span), word, &[self.junction(word, right, span)], span)
            }
        }
    }
}

fn after<const N: usize>(first: [NodeId; N], rest: &[NodeId]) -> SmallVec<[NodeId; 8]> {
    first.into_iter().chain(rest.iter().copied()).collect()
}
