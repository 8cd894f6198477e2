//! The state of the method that is being lowered: its variables, and where its jumps lead.

use polystat_eo::{NodeId, Span, Symbol};
use polystat_eo_std::{Word, escape};
use rustc_hash::FxHashMap;

use super::Lowering;
use super::value::{Form, Value};
use crate::constant::Constant;
use crate::syntax::Node;
use crate::types::{ClassId, Type};

#[derive(Clone)]
pub struct Variable {
    pub name: Symbol,
    pub label: Symbol,
    pub ty: Type,
    pub constant: Option<Constant>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Construct {
    Loop,
    Switch,
    SwitchExpression,
    Labeled(Symbol),
}

/// A construct that a jump can leave.
pub struct Exit {
    pub construct: Construct,
    pub is_left: bool,
    pub is_continued: bool,
    /// The types that a switch expression yields: each primitive, and one for all references.
    pub yielded: Vec<Type>,
}

pub struct Body {
    pub class: ClassId,
    pub has_receiver: bool,
    /// What a `return` converts its value to.
    pub result: Type,
    /// Innermost last.
    pub scope: Vec<Variable>,
    /// Pattern variables by the node of their name. They are in scope only where their pattern has matched.
    pub patterns: FxHashMap<u32, Variable>,
    pub exits: Vec<Exit>,
    /// The variable that holds what the nearest `catch` caught.
    pub caught: Option<Symbol>,
    pub locals: Vec<NodeId>,
    namesakes: FxHashMap<Symbol, u32>,
}

impl Body {
    pub fn new(class: ClassId, has_receiver: bool, result: Type) -> Self {
        Self {
            class,
            has_receiver,
            result,
            scope: Vec::new(),
            patterns: FxHashMap::default(),
            exits: Vec::new(),
            caught: None,
            locals: Vec::new(),
            namesakes: FxHashMap::default(),
        }
    }

    pub fn variable(&self, name: Symbol) -> Option<&Variable> {
        self.scope.iter().rfind(|variable| variable.name == name)
    }

    /// A variable under a label that no other of this method has.
    pub fn fresh(&mut self, name: Symbol, ty: Type) -> Variable {
        let count = self.namesakes.entry(name).or_default();
        *count += 1;
        let escaped = escape(name.as_str());
        let label = match *count {
            1 if name == &*escaped => name,
            1 => Symbol::new(&escaped),
            count => Symbol::new(&format!("{escaped}--{count}")),
        };
        Variable { name, label, ty, constant: None }
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn body(&self) -> &Body {
        self.bodies.last().expect("code stands in a body")
    }

    pub(super) fn body_mut(&mut self) -> &mut Body {
        self.bodies.last_mut().expect("code stands in a body")
    }

    /// Also gives the declarations of the body's locals.
    pub(super) fn in_body<T>(&mut self, body: Body, lower: impl FnOnce(&mut Self) -> T) -> (T, Vec<NodeId>) {
        self.bodies.push(body);
        let result = lower(self);
        (result, self.bodies.pop().map(|body| body.locals).unwrap_or_default())
    }

    pub(super) fn in_scope<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.body().scope.len();
        let result = lower(self);
        self.body_mut().scope.truncate(mark);
        result
    }

    pub(super) fn in_construct<T>(&mut self, construct: Construct, lower: impl FnOnce(&mut Self) -> T) -> (T, Exit) {
        self.body_mut().exits.push(Exit { construct, is_left: false, is_continued: false, yielded: Vec::new() });
        let result = lower(self);
        (result, self.body_mut().exits.pop().expect("it was pushed above"))
    }

    /// A new local that is not yet in scope.
    pub(super) fn local(&mut self, name: Symbol, ty: Type, span: Span) -> Variable {
        let variable = self.body_mut().fresh(name, ty);
        let declaration = self.word(Word::Local, &[], span);
        self.out.bind(declaration, variable.label);
        self.body_mut().locals.push(declaration);
        variable
    }

    pub(super) fn declare(&mut self, name: Node<'a>, ty: Type) -> Symbol {
        let variable = self.local(name.symbol(), ty, name.span());
        let label = variable.label;
        self.body_mut().scope.push(variable);
        label
    }

    pub(super) fn temporary(&mut self) -> Symbol {
        self.local(Symbol::new("temporary"), Type::Unknown, Span::NONE).label
    }

    pub(super) fn write_local(&mut self, label: Symbol, value: NodeId, span: Span) -> NodeId {
        let local = self.out.name(label, &[], span);
        self.out.dot(local, Word::Write, &[value], span)
    }

    /// Evaluates the value into a new local, by a step added to `steps`.
    pub(super) fn save(&mut self, value: Value, steps: &mut Vec<NodeId>) -> Value {
        let (ty, span) = (value.ty.clone(), value.span);
        let (label, node) = (self.temporary(), self.emit(value));
        steps.push(self.write_local(label, node, span));
        Value { form: Form::Variable(label), ty, span }
    }

    /// The value in a form that may be used more than once.
    pub(super) fn reusable(&mut self, value: Value, steps: &mut Vec<NodeId>) -> Value {
        if let Form::Node(_) = value.form { self.save(value, steps) } else { value }
    }
}
