//! Lowers what j2eo 0.5.3 and 0.6.0 write, as the Java that it stands for and not as EO would run it.
//!
//! j2eo names each statement and each subexpression, as a formation with nothing but an `@`. Those are the *parts*.

mod calls;
mod classes;
mod expressions;
mod operators;
pub(crate) mod placeholders;
pub(crate) mod shapes;
mod statements;

use polystat_eo::{Flags, Kind, NodeId, Program, Symbol};
use rustc_hash::FxHashMap;

pub(crate) use classes::{base, method_names, part_hidden_fields};

use super::{MAX_EXPRESSIONS, tree};
use crate::resolve::{Resolver, Scope};
use crate::{
    Action, Body, ClassId, ExprId, Literal, LocalId, MethodId, Model, Parameter, Passing, Signature, Traits, Type,
};

/// Parts that are followed one inside another.
const MAX_DEPTH: usize = 1_000;

/// What a file of j2eo's gives away about the types that j2eo drops.
#[derive(Clone, Copy, Default)]
pub(crate) struct Output {
    has_floats: bool,
    has_longs: bool,
}

impl Output {
    /// `None` if j2eo did not write the program.
    pub fn of(program: &Program) -> Option<Self> {
        program.roots().iter().find(|&&root| shapes::is_class(program, root))?;
        let used = tree::walk(program, program.roots()).filter_map(|node| tree::head(program, node));
        let types = program.aliases().map(|(name, _)| name).chain(used.map(|name| -> &str { name }));
        Some(types.filter_map(shapes::primitive).fold(Self::default(), |output, declared| Self {
            has_floats: output.has_floats || declared == Type::Float,
            has_longs: output.has_longs || matches!(declared, Type::Integer { bits: 64, .. }),
        }))
    }

    /// The sort of a parameter or a result in this file.
    fn undeclared(self) -> Sort {
        if self.has_floats { Sort::Unsure } else { Sort::Whole }
    }
}

pub(super) fn lower(resolver: Resolver<'_>, id: MethodId) -> (Signature, Body) {
    let (model, method) = (resolver.model, &resolver.model[id]);
    let class = method.class.expect("j2eo's methods are declared in classes");
    let (scope, node) = (resolver.inside(class), method.origin.node);
    let program = resolver.program(scope.file);
    let mut lowering = Lowering {
        resolver,
        model,
        scope,
        class,
        method: id,
        program,
        output: resolver.names.files[scope.file.0 as usize].j2eo.unwrap_or_default(),
        has_receiver: method.is(Traits::RECEIVER),
        body: Body::default(),
        blocks: vec![Block::default()],
        variables: Vec::new(),
        depth: 0,
        has_placeholder: false,
    };
    let mut signature = Signature::default();
    for void in tree::voids(program, node).skip(usize::from(lowering.has_receiver)) {
        let Some(name) = program[void].binding else { continue };
        let local = lowering.declare(Type::Any);
        lowering.blocks[0].locals.push((name, local));
        let passing = if program[void].flags.contains(Flags::VARARG) { Passing::Rest } else { Passing::Positional };
        signature.parameters.push(Parameter { passing, ..Parameter::named(name) });
    }
    lowering.body.root =
        if method.is(Traits::CONSTRUCTOR) { Some(lowering.constructor(node)) } else { lowering.method(node) };
    (signature, lowering.body)
}

/// What kind of number a value is, if it is one. That decides whether a division by it can fail.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sort {
    Whole,
    Unsure,
    Floating,
}

#[derive(Clone, Copy)]
struct Value {
    expr: ExprId,
    sort: Sort,
    /// A class that it is an instance of.
    class: Option<ClassId>,
}

#[derive(Clone, Copy)]
struct Variable {
    declared: Type,
    /// The class of what it was last given, which stands in for the declared one.
    class: Option<ClassId>,
}

/// The names of a method's parameters, or of one Java block.
#[derive(Default)]
struct Block {
    locals: Vec<(Symbol, LocalId)>,
    /// Each with whether it is being lowered, to stop at one that uses itself.
    parts: FxHashMap<Symbol, (NodeId, bool)>,
}

struct Lowering<'a> {
    resolver: Resolver<'a>,
    model: &'a Model,
    scope: Scope,
    class: ClassId,
    method: MethodId,
    program: &'a Program,
    output: Output,
    has_receiver: bool,
    body: Body,
    blocks: Vec<Block>,
    /// By the number of the local.
    variables: Vec<Variable>,
    depth: usize,
    has_placeholder: bool,
}

impl Lowering<'_> {
    fn push(&mut self, action: Action, arguments: &[ExprId], at: NodeId) -> ExprId {
        self.body.push(action, arguments, self.program.span(at), false)
    }

    fn literal(&mut self, value: Literal, at: NodeId) -> ExprId {
        self.push(Action::Literal(value), &[], at)
    }

    fn unknown(&mut self, at: NodeId) -> ExprId {
        self.push(Action::Unknown, &[], at)
    }

    fn receiver(&mut self, at: NodeId) -> ExprId {
        self.push(if self.has_receiver { Action::Receiver } else { Action::Unknown }, &[], at)
    }

    fn declare(&mut self, declared: Type) -> LocalId {
        self.variables.push(Variable { declared, class: None });
        self.body.new_local()
    }

    fn local(&self, name: Symbol) -> Option<LocalId> {
        let mut locals = self.blocks.iter().rev().flat_map(|block| &block.locals);
        locals.find(|&&(own, _)| own == name).map(|&(_, local)| local)
    }

    /// Lowers something with the variables and the parts of `formation` in scope.
    fn within<T>(&mut self, formation: NodeId, lower: impl FnOnce(&mut Self) -> T) -> T {
        let (program, mut block) = (self.program, Block::default());
        for &child in program.children(formation) {
            let Some(name) = program[child].binding.filter(|&name| name != "@") else { continue };
            if let Some(declared) = shapes::variable(program, child) {
                block.locals.push((name, self.declare(declared)));
            } else if program[child].kind == Kind::Formation && !shapes::is_class(program, child) {
                block.parts.insert(name, (child, false));
            }
        }
        self.blocks.push(block);
        let lowered = lower(self);
        self.blocks.pop();
        lowered
    }

    /// The formation of the part that a node names, and the block that has it.
    fn part(&self, node: NodeId) -> Option<(NodeId, usize)> {
        let name = shapes::bare_name(self.program, node)?;
        self.blocks.iter().enumerate().rev().find_map(|(place, block)| Some((block.parts.get(&name)?.0, place)))
    }

    /// The code that a node stands for, through any parts that only name another.
    fn code_of(&self, node: NodeId) -> NodeId {
        let inner = |&node: &NodeId| shapes::decoratee(self.program, self.part(node)?.0);
        std::iter::successors(Some(node), inner).take(MAX_DEPTH).last().unwrap_or(node)
    }

    /// Lowers the `@` of the part that `node` names. `None` if it names none, or if that is too much to follow.
    fn enter<T>(&mut self, node: NodeId, lower: impl FnOnce(&mut Self, NodeId) -> T) -> Option<T> {
        let (formation, place) = self.part(node)?;
        let (name, code) = self.program[formation].binding.zip(shapes::decoratee(self.program, formation))?;
        if self.blocks[place].parts[&name].1 || self.depth > MAX_DEPTH || self.body.size() > MAX_EXPRESSIONS {
            self.body.is_partial = true;
            return None;
        }
        self.blocks[place].parts.insert(name, (formation, true));
        self.depth += 1;
        let lowered = self.within(formation, |this| lower(this, code));
        self.depth -= 1;
        self.blocks[place].parts.insert(name, (formation, false));
        Some(lowered)
    }
}
