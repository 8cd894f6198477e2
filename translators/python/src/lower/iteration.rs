//! Loops and comprehensions.

use polystat_eo::{NodeId, Span, Symbol};
use polystat_eo_std::{Op, Word};

use super::Lowerer;
use super::variables::{Held, Loop};
use crate::project::{Member, Target};
use crate::scopes::ScopeId;
use crate::syntax::{Container, Id, Kind, Literal};
use crate::{deeper, names};

/// Lowers the body of a loop.
type Turn<'b, L> = &'b mut dyn FnMut(&mut L) -> NodeId;

/// What a loop goes through.
#[derive(Clone, Copy)]
enum Walk {
    Range { start: Option<Id>, stop: Id, step: i64 },
    Enumerate { items: Id, start: Option<Id>, index: Id, item: Id },
    Items,
}

impl Lowerer<'_> {
    pub fn repeat(&mut self, statement: Id) -> NodeId {
        let (out, tree, span) = (self.out, self.tree, self.span(statement));
        let [head @ .., block, otherwise] = tree.children(statement) else { unreachable!("a loop has two blocks") };
        let mut exit = None;
        let mut turn = |lowerer: &mut Self| {
            lowerer.body.jumps.loops.push(Loop::default());
            let body = lowerer.block(*block);
            let labels = lowerer.body.jumps.loops.pop().unwrap_or_default();
            exit = labels.exit;
            labels.next.map_or(body, |label| out.block(label, body, span))
        };
        let mut steps = vec![match *head {
            [target, iterable] => self.iterate(target, iterable, self.place.scope, None, &mut turn),
            _ => out.word(Word::Loop, &[self.condition(head[0]), turn(self)], span),
        }];
        steps.extend(self.statements(*otherwise));
        let whole = out.seq(steps, span);
        exit.map_or(whole, |label| out.block(label, whole, span))
    }

    pub fn jump(&mut self, is_break: bool, span: Span) -> NodeId {
        let fresh = self.fresh(if is_break { "break" } else { "continue" });
        match self.body.jumps.loops.last_mut() {
            Some(Loop { exit, next }) => {
                self.out.leave(*if is_break { exit } else { next }.get_or_insert(fresh), None, span)
            }
            None => self.out.unknown(span),
        }
    }

    fn walk(&self, target: Id, iterable: Id) -> Walk {
        let tree = self.tree;
        let (Kind::Call, [callee, arguments @ ..]) = (tree.kind(iterable), tree.children(iterable)) else {
            return Walk::Items;
        };
        let plain = if tree.are_plain(arguments) { arguments } else { &[] };
        match (self.resolve(*callee).library(), plain, tree.children(target)) {
            (Some("builtins.range"), &[stop], _) => Walk::Range { start: None, stop, step: 1 },
            (Some("builtins.range"), &[start, stop], _) => Walk::Range { start: Some(start), stop, step: 1 },
            (Some("builtins.range"), &[start, stop, step], _) => match self.project.literal(self.place, step) {
                Some(Literal::Int(step)) if step != 0 => Walk::Range { start: Some(start), stop, step },
                _ => Walk::Items,
            },
            (Some("builtins.enumerate"), _, &[index, item]) if matches!(tree.kind(target), Kind::Display(_)) => {
                match (arguments, tree.keyword(arguments, "start").or(plain.get(1).copied())) {
                    (&[items], start @ None) | (&[items, _], start @ Some(_)) if tree.are_plain(&[items]) => {
                        Walk::Enumerate { items, start, index, item }
                    }
                    _ => Walk::Items,
                }
            }
            _ => Walk::Items,
        }
    }

    /// A loop over an iterable that stands in scope `outer`. A [`Walk::Items`] leaves it in `keep`.
    fn iterate(&mut self, target: Id, iterable: Id, outer: ScopeId, keep: Option<Symbol>, turn: Turn<Self>) -> NodeId {
        let (out, span) = (self.out, self.span(iterable));
        let mut steps = Vec::new();
        let mut counter = |lowerer: &mut Self, start: Option<Id>| {
            let start =
                start.map_or_else(|| out.int(0, span), |it| lowerer.within(outer, |lowerer| lowerer.expression(it)));
            lowerer.stash(start, &mut steps)
        };
        let repetition = match self.within(outer, |it| it.walk(target, iterable)) {
            Walk::Range { start, stop, step } => {
                let (next, end) = (counter(self, start), counter(self, Some(stop)));
                let op = if step > 0 { Op::Lt } else { Op::Gt };
                let condition = out.number(op, &[out.read(next, span), out.read(end, span)], span);
                let body = out.seq(vec![self.assign(target, out.read(next, span)), turn(self)], span);
                out.word(Word::Loop, &[condition, body, out.increase(next, out.int(step, span), span)], span)
            }
            Walk::Enumerate { items, start, index, item } => {
                let next = counter(self, start);
                let items = self.within(outer, |it| it.iterable(items));
                let prologue =
                    vec![self.assign(index, out.read(next, span)), out.increase(next, out.int(1, span), span)];
                self.each(item, items, prologue, turn)
            }
            Walk::Items => {
                let items = self.within(outer, |it| it.iterable(iterable));
                self.each(target, keep.map_or(items, |keep| out.write(keep, items, span)), Vec::new(), turn)
            }
        };
        out.then(steps, repetition, span)
    }

    fn each(&mut self, target: Id, items: NodeId, mut steps: Vec<NodeId>, turn: Turn<Self>) -> NodeId {
        let (out, span) = (self.out, self.span(target));
        let element = self.tree.name(target).and_then(|name| self.readable_local(name)).unwrap_or_else(|| {
            let element = self.temporary();
            steps.push(self.assign(target, out.read(element, span)));
            element
        });
        out.word(Word::Each, &[out.read(element, span), items, out.then(steps, turn(self), span)], span)
    }

    /// Goes through all of something, which runs the body of a generator or a coroutine.
    pub fn exhaust(&mut self, items: NodeId, span: Span) -> NodeId {
        let out = self.out;
        let parts = [out.read(self.temporary(), span), out.operand(items), out.seq(Vec::new(), span)];
        out.member_of(".__await__", out.then(vec![out.word(Word::Each, &parts, span)], out.unknown(span), span), span)
    }

    /// A value for `each` to go through.
    pub fn iterable(&mut self, expression: Id) -> NodeId {
        let (out, tree, span) = (self.out, self.tree, self.span(expression));
        match (tree.kind(expression), tree.children(expression)) {
            _ if self.is_receiver(expression) => self.own_iterator(span),
            (Kind::Comprehension(None), _) => self.comprehension(expression, Container::List),
            (Kind::Call, _) if self.is_own_call(expression) && !self.is_lazy_call(expression) => {
                // The result may be a view of the receiver, as `keys()` is.
                let mut steps = Vec::new();
                let result = self.hold(expression, &mut steps);
                out.then(steps, self.if_responds(result, "__iter__", span), span)
            }
            (Kind::Call, &[view]) if matches!(tree.last_name(view), Some("items" | "keys" | "values")) => {
                match tree.children(view) {
                    // A view has as many elements as its mapping, whose class need not be known.
                    &[mapping] if !self.is_receiver(mapping) && !matches!(self.resolve(mapping), Target::Module(_)) => {
                        let length = out.length(out.operand(self.expression(mapping)), span);
                        let name = format!(".{}", tree.last_name(view).unwrap_or_default());
                        out.member_of(&name, self.sized(Container::List, length, span), span)
                    }
                    _ => self.expression(expression),
                }
            }
            _ => self.expression(expression),
        }
    }

    /// What `iter(self)` gives. With no `__iter__`, Python counts up through `__getitem__`.
    pub fn own_iterator(&mut self, span: Span) -> NodeId {
        let out = self.out;
        let has = |method: &str| self.own_class().and_then(|class| self.project.lookup(class, method.into())).is_some();
        if has("__iter__") || !has("__getitem__") {
            out.self_call(names::member("__iter__"), &[], span)
        } else {
            self.foreign(&[out.receiver(span)], span)
        }
    }

    /// A value after `*`, or one that is assigned to several targets.
    pub fn unpacked(&mut self, value: Id) -> NodeId {
        if self.may_be_lazy(value) { self.consumed(value) } else { self.expression(value) }
    }

    /// The result of a special method if the object has it, else the object.
    pub fn if_responds(&mut self, object: Held, method: &str, span: Span) -> NodeId {
        let responds = self.out.select(Word::RespondsTo, self.held(object), names::member(method), &[], span);
        self.out.branch(responds, &[self.special_call(object, method, &[], span), self.held(object)])
    }

    /// An argument that the callee goes through at once.
    pub fn consumed(&mut self, expression: Id) -> NodeId {
        let items = self.iterable(expression);
        if self.may_be_lazy(expression) { self.exhaust(items, self.span(expression)) } else { items }
    }

    fn may_be_lazy(&self, iterable: Id) -> bool {
        self.is_receiver(iterable) || self.is_lazy_call(iterable)
    }

    pub fn is_own_call(&self, expression: Id) -> bool {
        let tree = self.tree;
        tree.kind(expression) == Kind::Call
            && matches!(tree.kind(tree.first(expression)), Kind::Attribute(_))
            && self.is_receiver(tree.first(tree.first(expression)))
    }

    pub fn is_lazy_call(&self, expression: Id) -> bool {
        let (Kind::Call, &[callee, ..]) = (self.tree.kind(expression), self.tree.children(expression)) else {
            return false;
        };
        match (self.tree.kind(callee), self.own_class()) {
            (Kind::Attribute(name), Some(class)) if self.is_own_call(expression) => {
                matches!(self.project.lookup(class, name), Some(Member::Method(method)) if self.project.is_lazy(method))
            }
            _ => matches!(self.resolve(callee), Target::Function(function) if self.project.is_lazy(function)),
        }
    }

    /// Runs a comprehension's loops, and hands each element to `consume`.
    pub fn run_clauses(
        &mut self,
        node: Id,
        keep: Option<Symbol>,
        consume: &mut dyn FnMut(&mut Self, Id) -> NodeId,
    ) -> NodeId {
        let (Some(scope), [clauses @ .., element]) = (self.scopes.opened_by(node), self.tree.children(node)) else {
            return self.out.unknown(self.span(node));
        };
        let outer = self.place.scope;
        self.inside(scope, |it| it.clauses(clauses, outer, keep, &mut |it| consume(it, *element)))
    }

    fn clauses(&mut self, clauses: &[Id], outer: ScopeId, keep: Option<Symbol>, turn: Turn<Self>) -> NodeId {
        let Some((&clause, rest)) = clauses.split_first() else { return turn(self) };
        let (out, parts) = (self.out, self.tree.children(clause));
        self.iterate(parts[0], parts[1], outer, keep, &mut |it| {
            let filters: Vec<NodeId> = parts[2..].iter().map(|&filter| it.condition(filter)).collect();
            let inner = deeper(|| it.clauses(rest, it.place.scope, None, turn));
            if filters.is_empty() {
                inner
            } else {
                out.branch(out.junction(Word::And, &filters, it.span(clause)), &[inner])
            }
        })
    }

    pub fn comprehension(&mut self, node: Id, container: Container) -> NodeId {
        let (out, tree, span) = (self.out, self.tree, self.span(node));
        let keeps_length = match (tree.children(node), tree.children(tree.first(node))) {
            ([_, _], &[target, items]) => matches!(self.walk(target, items), Walk::Items) && !self.may_be_lazy(items),
            _ => false,
        };
        let mut steps = Vec::new();
        let length = if keeps_length {
            let items = self.temporary();
            steps.push(self.run_clauses(node, Some(items), &mut |it, element| out.operand(it.expression(element))));
            out.length(out.read(items, span), span)
        } else {
            let count = self.stash(out.int(0, span), &mut steps);
            steps.push(self.run_clauses(node, None, &mut |it, element| {
                out.seq(vec![out.operand(it.expression(element)), out.increase(count, out.int(1, span), span)], span)
            }));
            out.read(count, span)
        };
        let list = self.sized(Container::List, length, span);
        out.holding(out.then(steps, self.converted(list, container, span), span), span)
    }

    /// The elements of a list in another container. A set or a dict may merge some of them.
    pub fn converted(&self, list: NodeId, container: Container, span: Span) -> NodeId {
        match container {
            Container::List => list,
            _ => self.instantiate(self.container_class(container, span), &[list], span),
        }
    }
}
