//! j2eo's methods, constructors and statements.

use polystat_eo::{Kind, NodeId, Symbol};

use super::{Lowering, shapes};
use crate::lower::tree::{arguments, head, receiver};
use crate::{Action, ExprId, Literal};

const BREAK: &str = "break";
const CONTINUE: &str = "continue";

/// Whether a part is named `kind_N`, as 0.6.0 names them.
fn is_named(name: Symbol, kind: &str) -> bool {
    name.as_str().rsplit_once('_').is_some_and(|(own, number)| own == kind && number.parse::<u32>().is_ok())
}

/// Where a statement stands.
#[derive(Clone, Copy, PartialEq)]
enum Position {
    Anywhere,
    EndOfBranch,
}

impl<'a> Lowering<'a> {
    fn statements_of(&self, formation: NodeId) -> &'a [NodeId] {
        let program = self.program;
        let children = program.children(formation);
        match children.iter().position(|&child| program[child].binding.is_some_and(|name| name == "@")) {
            Some(place) if program[children[place]].kind == Kind::Name(Symbol::new("seq")) => {
                program.children(children[place])
            }
            Some(place) => &children[place..=place],
            None => &[],
        }
    }

    /// `None` for an empty body, which is also how j2eo writes an abstract or a native method.
    pub(super) fn method(&mut self, node: NodeId) -> Option<ExprId> {
        let statements = self.statements_of(node);
        let is_empty = statements.iter().all(|&statement| matches!(self.program[statement].kind, Kind::Data(..)));
        (!is_empty).then(|| self.within(node, |this| this.sequence(statements, Position::Anywhere, node)))
    }

    /// j2eo initializes the fields before it calls the base's constructor, and omits that call where the source does.
    /// Here they come in Java's order.
    pub(super) fn constructor(&mut self, node: NodeId) -> ExprId {
        let program = self.program;
        let is_added =
            |&node: &NodeId| shapes::bare_name(program, node).is_some_and(|it| it == "initialization" || it == "this");
        let own: Vec<NodeId> = self.statements_of(node).iter().copied().filter(|node| !is_added(node)).collect();
        self.within(node, |this| {
            let first = own.first().map(|&first| this.code_of(first));
            let chained = first.filter(|&call| this.is_chained_constructor(call));
            let to_own = chained.is_some_and(|call| !this.is_super(receiver(program, call)));
            let mut steps = vec![this.chain_constructor(chained, to_own, node)];
            if let Some(initializer) =
                shapes::initializer(program, this.model[this.class].origin.node).filter(|_| !to_own)
            {
                let outer = std::mem::take(&mut this.blocks);
                steps.extend(this.method(initializer));
                this.blocks = outer;
            }
            steps.push(this.sequence(&own[usize::from(chained.is_some())..], Position::Anywhere, node));
            this.push(Action::Seq, &steps, node)
        })
    }

    fn sequence(&mut self, statements: &[NodeId], position: Position, at: NodeId) -> ExprId {
        let position = |place| if place + 1 == statements.len() { position } else { Position::Anywhere };
        let steps: Vec<ExprId> =
            statements.iter().enumerate().map(|(place, &node)| self.statement(node, position(place))).collect();
        self.push(Action::Seq, &steps, at)
    }

    /// `node` names a part, as a rule.
    fn statement(&mut self, node: NodeId, position: Position) -> ExprId {
        let name = shapes::bare_name(self.program, node);
        let lower = |this: &mut Self, code| {
            // The names of 0.5.3 do not tell a `return`, but no other statement only names an expression.
            if name.is_some_and(|name| is_named(name, "return")) || this.part(code).is_some() {
                let value = this.untyped(code);
                this.push(Action::Return, &[value], code)
            } else {
                this.action(code, position)
            }
        };
        match (self.enter(node, lower), name) {
            (Some(lowered), _) => lowered,
            // j2eo names these statements, and defines nothing for them.
            (_, Some(name)) if is_named(name, "return") && self.part(node).is_none() => {
                self.push(Action::Return, &[], node)
            }
            (_, Some(name)) if let Some(label) = [BREAK, CONTINUE].into_iter().find(|kind| is_named(name, kind)) => {
                self.push(Action::Leave(Symbol::new(label)), &[], node)
            }
            _ => self.action(node, position),
        }
    }

    /// What a statement does.
    fn action(&mut self, code: NodeId, position: Position) -> ExprId {
        let program = self.program;
        match (head(program, code), receiver(program, code), arguments(program, code)) {
            (None, ..) | (Some("TRUE" | "FALSE"), None, []) => self.literal(Literal::Null, code),
            (Some("seq"), None, statements) => self.sequence(statements, position, code),
            (Some("statement_placeholder"), None, []) if position == Position::EndOfBranch => self.missing_throw(code),
            // No statement of Java is a name alone.
            (_, None, []) => self.missing_statement(code),
            (Some("if"), Some(test), &[_, otherwise]) if program[otherwise].kind == Kind::Formation => {
                let holds = self.condition(test);
                self.push(Action::Assert, &[holds], code)
            }
            (Some("if"), Some(test), &[then, otherwise]) => {
                let test = self.condition(test);
                let [then, otherwise] = [then, otherwise].map(|branch| self.statement(branch, Position::EndOfBranch));
                self.push(Action::If, &[test, then, otherwise], code)
            }
            (Some(kind @ ("while" | "do")), Some(test), &[turn]) if program[turn].kind == Kind::Formation => {
                self.repetition(test, turn, kind == "do", code)
            }
            _ => self.effect(code),
        }
    }

    fn repetition(&mut self, test: NodeId, turn: NodeId, tests_last: bool, at: NodeId) -> ExprId {
        let [stop, next] = [BREAK, CONTINUE].map(Symbol::new);
        let before = if tests_last { self.literal(Literal::Bool(true), at) } else { self.condition(test) };
        let statements = self.statements_of(turn);
        let mut turn = self.within(turn, |this| this.sequence(statements, Position::Anywhere, at));
        turn = self.push(Action::Block(next), &[turn], at);
        if tests_last {
            let parts =
                [self.condition(test), self.literal(Literal::Null, at), self.push(Action::Leave(stop), &[], at)];
            let after = self.push(Action::If, &parts, at);
            turn = self.push(Action::Seq, &[turn, after], at);
        }
        let repeated = self.push(Action::Loop, &[before, turn], at);
        self.push(Action::Block(stop), &[repeated], at)
    }
}
