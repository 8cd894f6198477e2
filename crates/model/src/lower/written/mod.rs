//! Lowers EO that was written by hand: its scopes, attributes and calls.
//!
//! The words of `classic` and of `modern` are both known in any file, since a short program parses as either.

mod classic;
mod modern;
mod operations;
pub(crate) mod shapes;

use polystat_eo::{Dialect, Flags, Kind, NodeId, Program, Span, Symbol};
use rustc_hash::FxHashMap;

use super::{MAX_EXPRESSIONS, literal, tree};
use crate::resolve::{Resolver, Scope, Target};
use crate::{Action, Body, ExprId, FieldId, LocalId, Member, MethodId, Parameter, Passing, Signature, Traits};

pub(super) fn lower(resolver: Resolver<'_>, id: MethodId) -> (Signature, Body) {
    let method = &resolver.model[id];
    let scope = Scope { file: method.origin.file, class: method.class };
    let (program, node) = (resolver.program(scope.file), method.origin.node);
    let mut lowering = Lowering {
        resolver,
        scope,
        program,
        has_receiver: method.is(Traits::RECEIVER),
        body: Body::default(),
        frames: Vec::new(),
        active: Vec::new(),
        deferred: false,
    };
    // Nothing checks EO before it runs, so one slip of the pen would hide the cycle that the call is a part of.
    let mut signature = Signature { drops_surplus: true, ..Signature::default() };
    if program[node].kind != Kind::Formation {
        lowering.body.root = Some(lowering.value(node));
        return (signature, lowering.body);
    }
    let mut names = FxHashMap::default();
    for (position, void) in tree::voids(program, node).enumerate() {
        let Some(name) = program[void].binding else { continue };
        if position == 0 && lowering.has_receiver {
            names.insert(name, Operand::Receiver);
        } else {
            names.insert(name, Operand::Local(lowering.body.new_local()));
            let passing = if program[void].flags.contains(Flags::VARARG) { Passing::Rest } else { Passing::Positional };
            signature.parameters.push(Parameter { passing, ..Parameter::named(name) });
        }
    }
    if program.attribute(node, resolver.names.phi).is_some() {
        let result = lowering.enter(node, names, Vec::new());
        lowering.body.root = Some(lowering.read(result));
    }
    (signature, lowering.body)
}

/// What an EO expression stands for, before it is known whether it is read, written or called.
#[derive(Clone, Copy)]
enum Operand {
    Value(ExprId),
    /// A value known to be one of modern EO's sized integers.
    Integer(ExprId),
    Receiver,
    Local(LocalId),
    Field {
        object: ExprId,
        field: FieldId,
        span: Span,
    },
    /// One of the formations being lowered, by its place in `frames`.
    Frame(usize),
    Global(Target),
    /// The receiver, seen as one of its ancestors.
    Base(Target),
}

/// A formation whose attributes are in scope.
struct Frame {
    node: NodeId,
    /// Its voids, its storage, and the attributes lowered so far.
    names: FxHashMap<Symbol, Operand>,
}

struct Lowering<'a> {
    resolver: Resolver<'a>,
    scope: Scope,
    program: &'a Program,
    has_receiver: bool,
    body: Body,
    frames: Vec<Frame>,
    /// The attributes being lowered, to stop at one that uses itself.
    active: Vec<NodeId>,
    deferred: bool,
}

impl Lowering<'_> {
    fn is_modern(&self) -> bool {
        self.program.dialect() == Dialect::Modern
    }

    fn push(&mut self, action: Action, arguments: &[ExprId], at: NodeId) -> ExprId {
        self.body.push(action, arguments, self.program.span(at), self.deferred)
    }

    fn leaf(&mut self, action: Action) -> ExprId {
        self.body.push(action, &[], Span::NONE, self.deferred)
    }

    fn value(&mut self, node: NodeId) -> ExprId {
        let operand = self.operand(node);
        self.read(operand)
    }

    fn values(&mut self, nodes: &[NodeId]) -> Vec<ExprId> {
        nodes.iter().map(|&node| self.value(node)).collect()
    }

    fn read(&mut self, operand: Operand) -> ExprId {
        match operand {
            Operand::Value(value) | Operand::Integer(value) => value,
            Operand::Receiver | Operand::Base(_) => self.leaf(Action::Receiver),
            Operand::Local(local) => self.leaf(Action::Local(local)),
            Operand::Field { object, field, span } => {
                let action = Action::Get(self.resolver.model[field].name, Some(field));
                self.body.push(action, &[object], span, self.deferred)
            }
            Operand::Global(Target::Member(Member::Class(class))) => self.leaf(Action::Instance(class)),
            Operand::Frame(_) | Operand::Global(_) => self.leaf(Action::Unknown),
        }
    }

    /// Stores into an operand; `None` if it is no place.
    fn write(&mut self, place: Operand, value: ExprId) -> Option<ExprId> {
        let (action, arguments, span) = match place {
            Operand::Local(local) => (Action::SetLocal(local), vec![value], Span::NONE),
            Operand::Field { object, field, span } => {
                (Action::Set(self.resolver.model[field].name, Some(field)), vec![object, value], span)
            }
            _ => return None,
        };
        Some(self.body.push(action, &arguments, span, self.deferred))
    }

    /// Calls what is not understood. Its arguments are lazy, so it may never evaluate them.
    fn foreign(&mut self, receiver: Option<ExprId>, arguments: &[NodeId], at: NodeId) -> Operand {
        let operands: Vec<ExprId> = receiver.into_iter().chain(self.values(arguments)).collect();
        Operand::Value(self.push(if arguments.is_empty() { Action::Unknown } else { Action::Foreign }, &operands, at))
    }

    fn operand(&mut self, node: NodeId) -> Operand {
        if self.body.size() > MAX_EXPRESSIONS {
            self.body.is_partial = true;
            return Operand::Value(self.leaf(Action::Unknown));
        }
        let children = self.program.children(node);
        match self.program[node].kind {
            Kind::Data(..) => {
                Operand::Value(self.leaf(literal(self.program, node).map_or(Action::Unknown, Action::Literal)))
            }
            Kind::Name(name) => self.name(name, children, node),
            Kind::Dot(name) => match self.allocation(name, node) {
                Some(operand) => operand,
                None => {
                    let owner = self.operand(children[0]);
                    self.attribute(owner, name, &children[1..], node)
                }
            },
            Kind::Apply if self.program[children[0]].kind == Kind::Formation => {
                let arguments = self.values(&children[1..]);
                self.invoke(children[0], &arguments)
            }
            Kind::Apply => {
                let head = self.value(children[0]);
                self.foreign(Some(head), &children[1..], node)
            }
            Kind::Formation if tree::voids(self.program, node).next().is_none() => self.invoke(node, &[]),
            Kind::Formation => {
                let outer = std::mem::replace(&mut self.deferred, true);
                let code = self.invoke(node, &[]);
                let code = self.read(code);
                self.deferred = outer;
                Operand::Value(self.push(Action::Deferred, &[code], node))
            }
            Kind::Void => Operand::Value(self.leaf(Action::Unknown)),
        }
    }

    /// Runs an argument that is a formation, or that names one, on the given values.
    fn run(&mut self, node: NodeId, arguments: &[ExprId]) -> ExprId {
        let named = match (self.program[node].kind, self.program.children(node)) {
            (Kind::Name(name), []) => {
                self.frames.iter().rev().find_map(|frame| self.program.attribute(frame.node, name))
            }
            _ => Some(node),
        };
        let operand =
            match named.filter(|&named| self.program[named].kind == Kind::Formation && !self.active.contains(&named)) {
                Some(formation) => {
                    self.active.push(formation);
                    let result = self.invoke(formation, arguments);
                    self.active.pop();
                    result
                }
                None => self.operand(node),
            };
        self.read(operand)
    }

    /// Writes out a formation in place, with a new local for each void.
    fn invoke(&mut self, formation: NodeId, arguments: &[ExprId]) -> Operand {
        let (mut names, mut prelude) = (FxHashMap::default(), Vec::new());
        for (position, void) in tree::voids(self.program, formation).enumerate() {
            let local = self.body.new_local();
            let value = arguments.get(position).copied().unwrap_or_else(|| self.leaf(Action::Unknown));
            prelude.extend(self.write(Operand::Local(local), value));
            names.extend(self.program[void].binding.map(|name| (name, Operand::Local(local))));
        }
        self.enter(formation, names, prelude)
    }

    fn enter(&mut self, formation: NodeId, mut names: FxHashMap<Symbol, Operand>, mut steps: Vec<ExprId>) -> Operand {
        let program = self.program;
        for &child in program.children(formation).iter().filter(|&&child| shapes::is_storage(program, child)) {
            let place = Operand::Local(self.body.new_local());
            if let Some(initial) = shapes::initial_value(program, child) {
                let initial = self.leaf(Action::Literal(initial));
                steps.extend(self.write(place, initial));
            }
            names.extend(program[child].binding.map(|name| (name, place)));
        }
        self.frames.push(Frame { node: formation, names });
        let result = match program.attribute(formation, self.resolver.names.phi) {
            Some(phi) => self.operand(phi),
            None => Operand::Value(self.leaf(Action::Unknown)),
        };
        self.frames.pop();
        if steps.is_empty() {
            return result;
        }
        steps.push(self.read(result));
        Operand::Value(self.push(Action::Seq, &steps, formation))
    }

    /// The attribute `name` of a formation being lowered, if it has one.
    fn in_frame(&mut self, depth: usize, name: Symbol, arguments: &[NodeId], at: NodeId) -> Option<Operand> {
        if let Some(&known) = self.frames[depth].names.get(&name) {
            let applied = (!arguments.is_empty()).then(|| self.read(known));
            return Some(applied.map_or(known, |head| self.foreign(Some(head), arguments, at)));
        }
        let attribute = self.program.attribute(self.frames[depth].node, name)?;
        if self.active.contains(&attribute) || name == self.resolver.names.phi {
            return Some(self.foreign(None, arguments, at));
        }
        let values = self.values(arguments);
        let inner = self.frames.split_off(depth + 1);
        self.active.push(attribute);
        let result = match self.program[attribute].kind {
            Kind::Formation if !values.is_empty() => self.invoke(attribute, &values),
            _ => self.operand(attribute),
        };
        self.active.pop();
        self.frames.extend(inner);
        if values.is_empty() && !self.deferred {
            self.frames[depth].names.insert(name, result);
        }
        Some(result)
    }

    fn name(&mut self, name: Symbol, arguments: &[NodeId], at: NodeId) -> Operand {
        let innermost = self.frames.len().checked_sub(1);
        match (name.as_str(), innermost) {
            ("$", Some(depth)) => return Operand::Frame(depth),
            ("^" | "&", Some(depth)) => return self.attribute(Operand::Frame(depth), name, arguments, at),
            _ => {}
        }
        for depth in (0..self.frames.len()).rev() {
            if let Some(found) = self.in_frame(depth, name, arguments, at) {
                return found;
            }
        }
        let mut target = self.resolver.name(self.scope, name);
        if let (Target::Unknown, Some(class)) = (target, self.scope.class) {
            target = self.resolver.attribute(self.scope, Target::Member(Member::Class(class)), name);
        }
        // The input may be the very runtime that defines `seq` or `number`.
        let is_own = matches!(target, Target::Member(member) if member != Member::Opaque) && !self.is_modern();
        match (!is_own).then(|| self.built_in(name, arguments, at)).flatten() {
            Some(operand) => operand,
            None => self.member(target, arguments, at),
        }
    }

    fn member(&mut self, target: Target, arguments: &[NodeId], at: NodeId) -> Operand {
        let model = self.resolver.model;
        let own = self.scope.class.filter(|_| self.has_receiver);
        match target {
            Target::Member(Member::Field(field)) if arguments.is_empty() => {
                let owner = model[field].class;
                let inherited = own.is_some_and(|class| model.is_subclass(class, owner));
                let object = self.leaf(if inherited { Action::Receiver } else { Action::Instance(owner) });
                Operand::Field { object, field, span: self.program.span(at) }
            }
            Target::Member(Member::Method(method)) => {
                let values = self.values(arguments);
                Operand::Value(self.push(Action::Call(method), &values, at))
            }
            _ if arguments.is_empty() => Operand::Global(target),
            _ => self.foreign(None, arguments, at),
        }
    }

    fn attribute(&mut self, owner: Operand, name: Symbol, arguments: &[NodeId], at: NodeId) -> Operand {
        let own_class = self.scope.class.map_or(Target::File(self.scope.file), |c| Target::Member(Member::Class(c)));
        match owner {
            Operand::Frame(0) if name == "^" || name == "&" => Operand::Global(own_class),
            Operand::Frame(depth) if name == "^" || name == "&" => Operand::Frame(depth - 1),
            Operand::Frame(depth) => {
                self.in_frame(depth, name, arguments, at).unwrap_or_else(|| self.foreign(None, arguments, at))
            }
            Operand::Receiver => self.on_receiver(own_class, name, arguments, at),
            Operand::Global(class) | Operand::Base(class) => match self.resolver.attribute(self.scope, class, name) {
                Target::Unknown | Target::Absent(_) => match self
                    .built_in(name, arguments, at)
                    .filter(|_| matches!(class, Target::Package(_) | Target::Absent(_)))
                {
                    Some(operand) => operand,
                    None if matches!(class, Target::Package(_) | Target::Absent(_)) && arguments.is_empty() => {
                        Operand::Global(self.resolver.attribute(self.scope, class, name))
                    }
                    None => self.operation(owner, name, arguments, at),
                },
                target => self.member(target, arguments, at),
            },
            _ => self.operation(owner, name, arguments, at),
        }
    }

    fn on_receiver(&mut self, class: Target, name: Symbol, arguments: &[NodeId], at: NodeId) -> Operand {
        let model = self.resolver.model;
        let target = self.resolver.attribute(self.scope, class, name);
        let declared = match target {
            Target::Member(Member::Class(other))
                if self.scope.class.is_some_and(|own| model.is_subclass(own, other)) =>
            {
                return Operand::Base(target);
            }
            Target::Member(Member::Method(method)) if model[method].is(Traits::RECEIVER) => Some(method),
            Target::Member(Member::Opaque) | Target::Unknown => None,
            _ => return self.member(target, arguments, at),
        };
        let values = self.values(arguments);
        let passes_itself = values.first().is_some_and(|&first| self.body[first].action == Action::Receiver);
        let action = if passes_itself { Action::Send(name, declared) } else { Action::Foreign };
        Operand::Value(self.push(action, &values, at))
    }
}
