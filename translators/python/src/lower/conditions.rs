//! Truth, comparisons, and `and` and `or`.

use polystat_eo::{NodeId, Span};
use polystat_eo_std::{Op, Word};

use super::Lowerer;
use super::variables::Held;
use crate::syntax::{CmpOp, Container, Id, Kind, Literal, UnaryOp};
use crate::{deeper, names};

/// The longest display that `in` is compared with item by item.
const MAX_CHOICES: usize = 32;

impl Lowerer<'_> {
    /// The expression as a boolean.
    pub fn condition(&mut self, expression: Id) -> NodeId {
        let (out, tree, span) = (self.out, self.tree, self.span(expression));
        match (tree.kind(expression), tree.children(expression)) {
            (kind @ (Kind::And | Kind::Or), operands) => {
                let conditions: Vec<NodeId> = operands.iter().map(|&it| deeper(|| self.condition(it))).collect();
                out.junction(if kind == Kind::And { Word::And } else { Word::Or }, &conditions, span)
            }
            // Any module may be the one that is run.
            (Kind::Compare, &[name, test]) if self.is_main_test(name, test) => out.bool(true, span),
            (Kind::Compare | Kind::Unary(UnaryOp::Not) | Kind::Literal(Literal::Bool(_)), _) => {
                self.expression(expression)
            }
            (Kind::Literal(Literal::Int(value)), _) => out.bool(value != 0, span),
            _ => out.truth(self.expression(expression)),
        }
    }

    fn is_main_test(&self, name: Id, test: Id) -> bool {
        let tree = self.tree;
        tree.name(name).is_some_and(|name| name == "__name__")
            && tree.kind(test) == Kind::Test(CmpOp::Eq)
            && tree.text(tree.first(test)).is_some_and(|text| text == "__main__")
    }

    /// `a and b` or `a or b` for its value, which is one of the operands.
    pub fn selection(&mut self, is_and: bool, operands: &[Id], span: Span) -> NodeId {
        let (out, latest) = (self.out, self.temporary());
        let Some((&last, earlier)) = operands.split_last() else { return out.unknown(span) };
        let mut arms = Vec::new();
        for &operand in earlier {
            let holds = out.truth(out.write(latest, self.expression(operand), self.span(operand)));
            arms.push((if is_and { out.not(holds) } else { holds }, out.read(latest, span)));
        }
        let last = self.expression(last);
        self.first_of(arms, Some(last), span)
    }

    pub fn comparison(&mut self, first: Id, tests: &[Id], span: Span) -> NodeId {
        let (out, tree) = (self.out, self.tree);
        let mut steps = Vec::new();
        let mut left = if tests.len() == 1 { Held::Source(first) } else { self.hold(first, &mut steps) };
        let mut conditions = Vec::new();
        for (index, &test) in tests.iter().enumerate() {
            let Kind::Test(op) = tree.kind(test) else { continue };
            let is_last = index + 1 == tests.len();
            let right = if is_last { Held::Source(tree.first(test)) } else { self.hold(tree.first(test), &mut steps) };
            conditions.push(out.then(std::mem::take(&mut steps), self.compare(left, op, right, span), span));
            left = right;
        }
        out.junction(Word::And, &conditions, span)
    }

    /// One comparison. Each side is evaluated once.
    fn compare(&mut self, left: Held, op: CmpOp, right: Held, span: Span) -> NodeId {
        let out = self.out;
        let (method, number) = match op {
            CmpOp::Is => return out.word(Word::Same, &[self.held(left), self.held(right)], span),
            CmpOp::IsNot => return out.not(self.compare(left, CmpOp::Is, right, span)),
            CmpOp::In => return self.membership(left, right, span),
            CmpOp::NotIn => return out.not(self.membership(left, right, span)),
            CmpOp::Eq => ("__eq__", None),
            CmpOp::NotEq => ("__ne__", None),
            CmpOp::Lt => ("__lt__", Some(Op::Lt)),
            CmpOp::LtE => ("__le__", Some(Op::Le)),
            CmpOp::Gt => ("__gt__", Some(Op::Gt)),
            CmpOp::GtE => ("__ge__", Some(Op::Ge)),
        };
        if matches!(left, Held::Source(left) if self.is_receiver(left)) {
            let right = self.held(right);
            return out.truth(self.special_call(left, method, &[right], span));
        }
        let is_empty_display = |id| matches!(self.tree.kind(id), Kind::Display(_)) && self.tree.children(id).is_empty();
        let equal = match (number, right) {
            (Some(op), _) => return out.number(op, &[self.held(left), self.held(right)], span),
            (None, Held::Source(right)) if is_empty_display(right) => {
                let (value, mut steps) = (self.held(left), Vec::new());
                let value = self.stash(value, &mut steps);
                let is_none = out.word(Word::Same, &[out.read(value, span), out.mark(Word::Null)], span);
                let is_filled = self.has_elements(out.read(value, span), span);
                out.then(steps, out.not(out.junction(Word::Or, &[is_none, is_filled], span)), span)
            }
            (None, _) => out.word(Word::Equal, &[self.held(left), self.held(right)], span),
        };
        if op == CmpOp::Eq { equal } else { out.not(equal) }
    }

    fn membership(&mut self, item: Held, collection: Held, span: Span) -> NodeId {
        let (out, tree) = (self.out, self.tree);
        let value = self.held(item);
        let mut steps = Vec::new();
        let test = match collection {
            Held::Source(source) if self.is_receiver(source) => {
                let value = self.stash(value, &mut steps);
                let responds =
                    out.select(Word::RespondsTo, out.receiver(span), names::member("__contains__"), &[], span);
                let contains = out.truth(self.special_call(collection, "__contains__", &[out.read(value, span)], span));
                out.branch(responds, &[contains, self.consumed(source)])
            }
            Held::Source(source) if self.is_short_display(source) => {
                // A literal stays in each comparison, which is then plainly a test for it.
                let is_literal = matches!(item, Held::Source(item) if matches!(tree.kind(item), Kind::Literal(_)));
                let value = if is_literal { item } else { Held::Local(self.stash(value, &mut steps), span) };
                let mut equal = |&choice| out.word(Word::Equal, &[self.held(value), self.expression(choice)], span);
                out.junction(Word::Or, &tree.children(source).iter().map(&mut equal).collect::<Vec<_>>(), span)
            }
            // The result may be a view of the receiver, as `keys()` is.
            Held::Source(source) if self.is_own_call(source) => {
                let value = self.stash(value, &mut steps);
                let view = self.hold(source, &mut steps);
                let method = "__contains__";
                let responds = out.select(Word::RespondsTo, self.held(view), names::member(method), &[], span);
                let contains = self.special_call(view, method, &[out.read(value, span)], span);
                out.branch(responds, &[out.truth(contains), out.unknown(span)])
            }
            _ => {
                let collection = out.operand(self.held(collection));
                let is_filled = self.has_elements(collection, span);
                let test = out.junction(Word::And, &[is_filled, out.unknown(span)], span);
                return out.known_as("builtins.in", out.then(vec![out.operand(value)], test, span), span);
            }
        };
        out.then(steps, test, span)
    }

    fn is_short_display(&self, expression: Id) -> bool {
        let items = self.tree.children(expression);
        matches!(self.tree.kind(expression), Kind::Display(container) if container != Container::Dict)
            && items.len() <= MAX_CHOICES
            && self.tree.are_plain(items)
    }
}
