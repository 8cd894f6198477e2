//! The dispatch on expressions, with displays and subscripts.

use polystat_eo::{NodeId, Span};
use polystat_eo_std::{Op, Word};
use rustc_hash::FxHashSet;

use super::Lowerer;
use super::shapes::Shape;
use super::variables::Held;
use crate::syntax::{Container, Id, Kind, Literal};
use crate::{deeper, names};

/// Of a longer list or tuple of literals only the length is kept.
const LONGEST_TABLE: usize = 256;

impl Lowerer<'_> {
    pub fn expression(&mut self, expression: Id) -> NodeId {
        deeper(|| self.evaluate(expression))
    }

    pub fn optional_expression(&mut self, expression: Id, span: Span) -> NodeId {
        match self.tree.present(expression) {
            Some(expression) => self.expression(expression),
            None => self.out.literal(Literal::None, span),
        }
    }

    /// The values of items that are only evaluated, however they are passed.
    pub fn operands(&mut self, items: &[Id]) -> Vec<NodeId> {
        let tree = self.tree;
        let bare = |item| if tree.are_plain(&[item]) { item } else { tree.first(item) };
        items.iter().map(|&item| self.expression(bare(item))).collect()
    }

    /// A value that is not understood, made from these.
    pub fn unknown_of(&mut self, items: &[Id], span: Span) -> NodeId {
        let has_effects = |&item: &Id| !matches!(self.tree.kind(item), Kind::Literal(_));
        let items: Vec<Id> = items.iter().copied().filter(has_effects).collect();
        self.out.word(Word::Unknown, &self.operands(&items), span)
    }

    fn evaluate(&mut self, expression: Id) -> NodeId {
        let (out, tree, span) = (self.out, self.tree, self.span(expression));
        match (tree.kind(expression), tree.children(expression)) {
            (Kind::Literal(literal), _) => out.literal(literal, span),
            (Kind::Name(name), _) => self.read_name(expression, name),
            (Kind::Attribute(name), &[object]) => self.attribute(expression, object, name),
            (Kind::Subscript, &[object, index]) => self.subscript(object, index, span),
            (Kind::Call, [callee, arguments @ ..]) => self.call(*callee, arguments, span),
            (Kind::Keyword(name), &[value]) => {
                out.word(Word::Keyword, &[out.text(names::member(name), span), self.expression(value)], span)
            }
            (Kind::Starred, &[value]) => out.word(Word::Spread, &[self.unpacked(value)], span),
            (Kind::Display(container), items) => self.display(container, items, span),
            (Kind::Comprehension(Some(container)), _) => self.comprehension(expression, container),
            (Kind::Comprehension(None), _) => self.generator(expression),
            (Kind::Chain, [first, steps @ ..]) => self.chain(*first, steps, span),
            (Kind::Compare, [first, tests @ ..]) => self.comparison(*first, tests, span),
            (kind @ (Kind::And | Kind::Or), operands) => self.selection(kind == Kind::And, operands, span),
            (Kind::Unary(operator), &[operand]) => self.unary(operator, operand, span),
            (Kind::Choice, [arms @ .., otherwise]) => {
                let arms = arms.chunks(2).map(|arm| (self.condition(arm[0]), self.expression(arm[1]))).collect();
                let otherwise = self.expression(*otherwise);
                self.first_of(arms, Some(otherwise), span)
            }
            (Kind::Walrus, &[target, value]) => {
                let value = self.expression(value);
                self.assign(target, value)
            }
            (Kind::Pieces, pieces) => out.seq(self.operands(pieces), span),
            (Kind::Lambda, _) => self.lambda(expression),
            (Kind::Await, &[value]) if tree.kind(value) == Kind::Call => {
                let coroutine = self.expression(value);
                self.exhaust(coroutine, span)
            }
            (Kind::YieldFrom, &[items]) => {
                let items = self.consumed(items);
                self.foreign(&[items], span)
            }
            (Kind::Await | Kind::Yield, &[value]) => {
                let value = self.optional_expression(value, span);
                self.foreign(&[value], span)
            }
            (Kind::Format, parts) => self.format(parts, span),
            (Kind::Opaque, &[key, value]) if let Some(key) = tree.text(key) => {
                let entry = out.word(Word::Unknown, &[out.text(key, span), self.expression(value)], span);
                out.known_as("builtins.dict.entry", entry, span)
            }
            (_, operands) => self.unknown_of(operands, span),
        }
    }

    fn display(&mut self, container: Container, items: &[Id], span: Span) -> NodeId {
        let (out, tree) = (self.out, self.tree);
        let is_ordered = matches!(container, Container::List | Container::Tuple);
        let is_data = |id: Id| {
            matches!(
                tree.kind(id),
                Kind::Literal(_) | Kind::Unary(_) | Kind::Display(Container::List | Container::Tuple)
            )
        };
        if is_ordered && items.len() > LONGEST_TABLE && items.iter().all(|&item| tree.descendants(item).all(is_data)) {
            let parts = [self.container_class(container, span), out.int(items.len() as i64, span)];
            return out.word(Word::Sized, &parts, span);
        }
        if tree.are_plain(items) && (is_ordered || self.are_distinct(container, items)) {
            let mut parts = vec![self.container_class(container, span)];
            parts.extend(self.operands(items));
            return out.word(Word::Sequence, &parts, span);
        }
        let mut steps = Vec::new();
        let length = self.stash(out.int(0, span), &mut steps);
        for &item in items {
            let count = match tree.kind(item) {
                Kind::Starred => out.length(out.operand(self.consumed(tree.first(item))), span),
                _ => out.then(vec![out.operand(self.expression(item))], out.int(1, span), span),
            };
            steps.push(out.increase(length, count, span));
        }
        let list = self.sized(Container::List, out.read(length, span), span);
        out.holding(out.then(steps, self.converted(list, container, span), span), span)
    }

    /// Whether the keys of a set or a dict are known to differ.
    fn are_distinct(&self, container: Container, items: &[Id]) -> bool {
        let mut seen = FxHashSet::default();
        let keys = items.iter().map(|&item| if container == Container::Dict { self.tree.first(item) } else { item });
        items.len() <= 1
            || keys.map(|key| self.tree.kind(key)).all(|key| match key {
                Kind::Literal(Literal::Text(text)) => seen.insert(Ok(text)),
                Kind::Literal(Literal::Int(value)) => seen.insert(Err(value)),
                _ => false,
            })
    }

    fn subscript(&mut self, object: Id, index: Id, span: Span) -> NodeId {
        let tree = self.tree;
        match (tree.kind(index), tree.children(index)) {
            _ if self.is_receiver(object) => {
                let index = self.expression(index);
                self.item(Held::Source(object), index, span)
            }
            (Kind::Slice, []) => {
                let length = self.out.length(self.out.operand(self.expression(object)), span);
                self.out.holding(self.sized(Container::List, length, span), span)
            }
            (Kind::Slice, _) if self.shape(object) == Shape::Collection(Container::List) => {
                let most = self.out.length(self.out.operand(self.expression(object)), span);
                let bounds = vec![self.unknown_of(&[index], span)];
                let length = self.library_call("builtins.between", &[self.out.int(0, span), most], span);
                self.out.holding(self.out.then(bounds, self.sized(Container::List, length, span), span), span)
            }
            (Kind::Slice, _) => self.out.item(self.unknown_of(&[object, index], span), span),
            (Kind::Literal(Literal::Int(position)), _) if !self.may_use_default_dicts() => {
                let is_sequence = matches!(self.shape(object), Shape::Collection(Container::List | Container::Tuple));
                let object = self.expression(object);
                if position == 0 || (position > 0 && is_sequence) {
                    self.out.word(Word::ElementOf, &[object, self.out.int(position, span)], span)
                } else {
                    self.some_element(object, span)
                }
            }
            _ => {
                let index = self.expression(index);
                self.item(Held::Source(object), index, span)
            }
        }
    }

    /// `object[index]`, where the index may be a key.
    pub fn item(&mut self, object: Held, index: NodeId, span: Span) -> NodeId {
        match object {
            Held::Source(source) if self.is_receiver(source) => {
                self.special_call(object, "__getitem__", &[index], span)
            }
            _ if self.may_use_default_dicts() => {
                // Reading a `defaultdict` may add to it.
                let (out, mut steps) = (self.out, Vec::new());
                let object = self.held(object);
                let (object, index) = (self.stash(object, &mut steps), self.stash(index, &mut steps));
                let [object, index] = [object, index].map(|local| move || out.read(local, span));
                let fills = out.select(Word::RespondsTo, object(), names::member("__missing__"), &[], span);
                let filled = out.select(Word::SendTo, object(), names::member("__getitem__"), &[index()], span);
                let found = out.item(out.word(Word::Unknown, &[object(), index()], span), span);
                out.then(steps, out.branch(fills, &[filled, found]), span)
            }
            _ => self.out.item(self.out.word(Word::Unknown, &[self.held(object), index], span), span),
        }
    }

    /// An element that is not known. Getting it shows that the collection is not empty.
    pub fn some_element(&self, collection: NodeId, span: Span) -> NodeId {
        let out = self.out;
        let first = out.word(Word::ElementOf, &[out.operand(collection), out.int(0, span)], span);
        out.item(out.then(vec![first], out.unknown(span), span), span)
    }

    /// Whether the value has any elements. It is not written as a test for zero, which would be taken for the user's.
    pub fn has_elements(&self, value: NodeId, span: Span) -> NodeId {
        let out = self.out;
        out.number(Op::Lt, &[out.number(Op::Neg, &[out.length(value, span)], span), out.int(0, span)], span)
    }
}
