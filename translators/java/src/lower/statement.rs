//! Statements, other than `switch` and `try`.

use polystat_eo::{NodeId, Span};
use polystat_eo_std::Word;

use super::Lowering;
use super::body::Construct;
use super::flow::can_complete;
use super::value::{Form, Value};
use crate::syntax::{CHAIN, Node, Tag};
use crate::types::Type;

impl<'a> Lowering<'a> {
    pub(super) fn statement(&mut self, node: Node<'a>, steps: &mut Vec<NodeId>) {
        polystat_eo::deeper(|| match node.tag() {
            Tag::Block => self.in_scope(|this| node.children().for_each(|inner| this.statement(inner, steps))),
            Tag::Evaluate => self.effect(node.child(0), steps),
            Tag::Locals => {
                node.all(Tag::Declarator).for_each(|declarator| self.local_variable(node, declarator, steps))
            }
            Tag::If => steps.push(self.if_chain(node)),
            Tag::While | Tag::Do | Tag::For => self.conditional_loop(node, steps),
            Tag::ForEach => steps.push(self.in_scope(|this| this.for_each(node))),
            Tag::Switch => self.switch_statement(node, steps),
            Tag::Try => steps.push(self.try_statement(node)),
            Tag::Throw => steps.push(self.throw(node)),
            Tag::Break | Tag::Continue => steps.push(self.jump(node)),
            Tag::Yield => steps.push(self.yield_value(node.child(0))),
            Tag::Labeled => {
                let (body, exit) =
                    self.in_construct(Construct::Labeled(node.child(0).symbol()), |this| this.nested(node.last()));
                steps.push(self.exit_block("break", exit.is_left, body, node.span()));
            }
            Tag::Return => {
                let ty = self.body().result.clone();
                let value = node.children().next().map(|value| self.expression_as(value, &ty));
                let step = self.apply(Word::Return, value, Type::Void, node.span());
                steps.push(self.emit(step));
            }
            Tag::Assert => {
                let condition = self.condition(node.child(0));
                steps.push(self.word(Word::Assert, &[condition], node.span()));
            }
            Tag::Synchronized => {
                self.effect(node.child(0), steps);
                self.statement(node.last(), steps);
            }
            _ => {
                if let Some(class) = self.index.class_at(self.file, node) {
                    self.local_class(class, None);
                }
            }
        });
    }

    /// A statement as one node.
    pub(super) fn nested(&mut self, node: Node<'a>) -> NodeId {
        let mut steps = Vec::new();
        self.statement(node, &mut steps);
        self.seq(&steps, node.span())
    }

    fn local_variable(&mut self, declaration: Node<'a>, declarator: Node<'a>, steps: &mut Vec<NodeId>) {
        let variable =
            self.variable(declaration, declarator.child(0), declarator.dimensions(), declarator.initializer());
        steps.extend(variable.map(|(write, _)| write));
    }

    /// Declares a variable of the type with which `declaration` begins. With a value, gives the write and the variable.
    pub(super) fn variable(
        &mut self,
        declaration: Node<'a>,
        name: Node<'a>,
        dimensions: u32,
        value: Option<Node<'a>>,
    ) -> Option<(NodeId, Value)> {
        let (label, value) = match value {
            Some(value) if declaration.child(0).is_var() => {
                let value = self.expression(value);
                (self.declare(name, value.ty.clone()), value)
            }
            _ => {
                let ty = self.resolve(declaration.child(0)).array(dimensions);
                (self.declare(name, ty.clone()), self.initial_value(value?, &ty))
            }
        };
        let constant = value
            .constant()
            .filter(|_| declaration.modifiers().is_final())
            .and_then(|constant| self.index.assigned(constant, &value.ty));
        if let Some(variable) = self.body_mut().scope.last_mut() {
            variable.constant = constant;
        }
        let variable = Value { form: Form::Variable(label), ty: value.ty.clone(), span: name.span() };
        let span = Span { end: value.span.end.max(variable.span.end), ..variable.span };
        let value = self.emit(value);
        Some((self.write_local(label, value, span), variable))
    }

    /// A chain of `else if`, which becomes a block of guarded exits if it is long.
    fn if_chain(&mut self, node: Node<'a>) -> NodeId {
        let mut arms = Vec::new();
        let mut last = self.in_scope(|this| {
            let mut rest = Some(node);
            while let Some(link) = rest.filter(|link| link.is(Tag::If)) {
                let condition = this.condition(link.child(0));
                arms.push((
                    condition,
                    this.assuming(link.child(0), true, |this| this.nested(link.child(1))),
                    link.span(),
                ));
                this.introduce(link.child(0), false);
                rest = link.children().nth(2);
            }
            rest.map(|rest| this.nested(rest))
        });
        if !self.body().patterns.is_empty() {
            let (then, otherwise) = (can_complete(node.child(1)), node.children().nth(2).is_none_or(can_complete));
            if then != otherwise {
                self.introduce(node.child(0), then);
            }
        }
        if arms.len() <= CHAIN {
            for (condition, then, span) in arms.drain(..).rev() {
                let branches: Vec<NodeId> = [then].into_iter().chain(last).collect();
                last = Some(self.out.dot(condition, Word::If, &branches, span));
            }
            return last.expect("an `if` has an arm");
        }
        let mut steps = Vec::new();
        for (condition, then, span) in arms {
            let exit = self.labeled(Word::Leave, "choice", None, span);
            let then = self.seq(&[then, exit], span);
            steps.push(self.when(condition, then, span));
        }
        steps.extend(last);
        let body = self.seq(&steps, node.span());
        self.labeled(Word::Block, "choice", Some(body), node.span())
    }

    fn conditional_loop(&mut self, node: Node<'a>, steps: &mut Vec<NodeId>) {
        let span = node.span();
        let Loop { initializers, condition, updates, body } = Loop::of(node);
        let (repeated, exit) = self.in_construct(Construct::Loop, |this| {
            this.in_scope(|this| {
                for initializer in initializers {
                    if initializer.is(Tag::Locals) {
                        this.statement(initializer, steps)
                    } else {
                        this.effect(initializer, steps)
                    }
                }
                let mut operands = Vec::new();
                match condition.filter(|_| !node.is(Tag::Do)) {
                    Some(condition) => {
                        operands.push(this.condition(condition));
                        this.introduce(condition, true);
                    }
                    None => operands.push(this.out.bool(true, span)),
                }
                operands.push(this.loop_body(body, Vec::new()));
                let mut after = Vec::new();
                updates.into_iter().for_each(|update| this.effect(update, &mut after));
                if let Some(condition) = condition.filter(|_| node.is(Tag::Do)) {
                    let (holds, exit) =
                        (this.condition(condition), this.leave("break", this.body().exits.len() - 1, span));
                    let fails = this.not(holds, condition.span());
                    after.push(this.when(fails, exit, condition.span()));
                }
                operands.extend((!after.is_empty()).then(|| this.seq(&after, span)));
                this.word(Word::Loop, &operands, span)
            })
        });
        steps.push(self.exit_block("break", exit.is_left || node.is(Tag::Do), repeated, span));
        if let Some(condition) = condition.filter(|_| !exit.is_left) {
            self.introduce(condition, false);
        }
    }

    fn loop_body(&mut self, body: Node<'a>, mut steps: Vec<NodeId>) -> NodeId {
        self.in_scope(|this| this.statement(body, &mut steps));
        let code = self.seq(&steps, body.span());
        match self.body().exits.iter().enumerate().next_back() {
            Some((depth, exit)) if exit.is_continued => {
                self.labeled(Word::Block, &label("continue", depth), Some(code), body.span())
            }
            _ => code,
        }
    }

    fn for_each(&mut self, node: Node<'a>) -> NodeId {
        let (index, span, name) = (self.index, node.span(), node.child(1));
        let mut collection = self.expression(node.child(2 + usize::from(node.child(2).is(Tag::Dimensions))));
        let element = match &collection.ty {
            Type::Array(_) => collection.ty.element(),
            ty => index
                .arguments_for(ty, index.lang.iterable)
                .map(|arguments| arguments[0].captured())
                .unwrap_or_default(),
        };
        if collection.is_receiver() {
            let iterator = self.implicit_call(collection.clone(), "iterator");
            let iterator = self.emit(iterator);
            collection = self.after(vec![iterator], collection);
        }
        let ty =
            if node.child(0).is_var() { element.clone() } else { self.resolve(node.child(0)).array(node.dimensions()) };
        let mut label = self.declare(name, ty.clone());
        let mut steps = Vec::new();
        if ty.primitive() != element.primitive() {
            let taken = self.temporary();
            let converted = self.emit_as(Value { form: Form::Variable(taken), ty: element, span: name.span() }, &ty);
            steps.push(self.write_local(std::mem::replace(&mut label, taken), converted, name.span()));
        }
        let (body, exit) = self.in_construct(Construct::Loop, |this| this.loop_body(node.last(), steps));
        let operands = [self.out.name(label, &[], name.span()), self.emit(collection), body];
        let each = self.word(Word::Each, &operands, span);
        self.exit_block("break", exit.is_left, each, span)
    }

    fn jump(&mut self, node: Node<'a>) -> NodeId {
        let (is_break, span) = (node.is(Tag::Break), node.span());
        let exits = &mut self.body_mut().exits;
        let depth = match node.children().next().map(|name| Construct::Labeled(name.symbol())) {
            Some(named) => exits.iter().rposition(|exit| exit.construct == named).and_then(|depth| {
                (depth..exits.len()).find(|&inner| is_break || exits[inner].construct == Construct::Loop)
            }),
            None => exits.iter().rposition(|exit| {
                exit.construct == Construct::Loop || (is_break && exit.construct == Construct::Switch)
            }),
        };
        let Some(depth) = depth else { return self.word(Word::Unreachable, &[], span) };
        exits[depth].is_left |= is_break;
        exits[depth].is_continued |= !is_break;
        self.leave(if is_break { "break" } else { "continue" }, depth, span)
    }

    /// Leaves the construct that lies that deep among the exits.
    pub(super) fn leave(&mut self, kind: &str, depth: usize, span: Span) -> NodeId {
        self.labeled(Word::Leave, &label(kind, depth), None, span)
    }

    /// Wraps the construct that was just lowered in the block that its jumps leave.
    pub(super) fn exit_block(&mut self, kind: &str, is_needed: bool, code: NodeId, span: Span) -> NodeId {
        if is_needed {
            self.labeled(Word::Block, &label(kind, self.body().exits.len()), Some(code), span)
        } else {
            code
        }
    }
}

pub(super) fn label(kind: &str, depth: usize) -> String {
    format!("{kind}-{}", depth + 1)
}

/// The parts of a `while`, `do` or `for`.
struct Loop<'a> {
    initializers: Vec<Node<'a>>,
    condition: Option<Node<'a>>,
    updates: Vec<Node<'a>>,
    body: Node<'a>,
}

impl<'a> Loop<'a> {
    fn of(node: Node<'a>) -> Self {
        let simple =
            |condition, body| Self { initializers: Vec::new(), condition: Some(condition), updates: Vec::new(), body };
        match node.tag() {
            Tag::While => simple(node.child(0), node.child(1)),
            Tag::Do => simple(node.child(1), node.child(0)),
            _ => {
                let mut parts = node.children().take(node.children().count() - 1);
                let is_part = |part: &Node<'a>| !part.is(Tag::Empty);
                let initializers = if node.child(0).is(Tag::Locals) {
                    parts.by_ref().take(1).collect()
                } else {
                    parts.by_ref().take_while(is_part).collect()
                };
                let condition = parts.by_ref().take_while(is_part).last();
                Self { initializers, condition, updates: parts.collect(), body: node.last() }
            }
        }
    }
}
