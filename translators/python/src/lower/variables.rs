//! The locals of the method being lowered, and what reading or writing a name does.

use polystat_eo::{NodeId, Span, Symbol};
use polystat_eo_std::Word;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowerer;
use crate::names;
use crate::project::{Place, Receiver, Target};
use crate::scopes::{Origin, ScopeId, ScopeKind, Variable};
use crate::syntax::{Id, Kind};

/// Where `break` and `continue` go. A label is made when first needed.
#[derive(Default)]
pub struct Loop {
    pub exit: Option<Symbol>,
    pub next: Option<Symbol>,
}

/// What jumps can reach. A nested function starts with its own.
#[derive(Default)]
pub struct Jumps {
    pub loops: Vec<Loop>,
    /// The block that `return` leaves, in a function that is run in place.
    pub return_label: Option<Symbol>,
    /// Inside a handler: the name that it gives to the exception, if any.
    pub caught: Option<Option<Symbol>>,
}

/// The state of one EO method.
#[derive(Default)]
pub struct Body {
    /// The scopes whose variables are locals here, outermost first.
    pub live: Vec<ScopeId>,
    /// How many of them lie outside the innermost `deferred`.
    pub captured: usize,
    pub jumps: Jumps,
    /// How many calls of nested functions have been run in place.
    pub inlined: usize,
    locals: FxHashMap<(ScopeId, Symbol), Symbol>,
    taken: FxHashSet<Symbol>,
    declared: Vec<Symbol>,
    serial: u32,
}

/// A value that can be mentioned more than once.
#[derive(Clone, Copy)]
pub enum Held {
    /// An expression with no effects.
    Source(Id),
    Local(Symbol, Span),
}

impl Lowerer<'_> {
    pub fn start_body(&mut self, scope: ScopeId) {
        self.place.scope = scope;
        self.body = Body { live: vec![scope], ..Body::default() };
    }

    pub fn finish_body(
        &mut self,
        name: Symbol,
        mut children: Vec<NodeId>,
        about: NodeId,
        code: Option<NodeId>,
        span: Span,
    ) -> NodeId {
        let out = self.out;
        children.push(out.bind(about, Word::About));
        children.extend(self.body.declared.drain(..).map(|local| out.bind(out.mark(Word::Local), local)));
        children.extend(code.map(|code| out.bind(code, "@")));
        out.formation(name, &children, span)
    }

    /// A name that is new to this method, for a label or a local.
    pub fn fresh(&mut self, stem: impl Into<Symbol>) -> Symbol {
        self.body.serial += 1;
        names::suffixed(stem.into(), format_args!("v{}", self.body.serial))
    }

    pub fn temporary(&mut self) -> Symbol {
        let local = self.fresh("temporary");
        self.body.declared.push(local);
        local
    }

    /// Adds a step that keeps the value in a new local.
    pub fn stash(&mut self, value: NodeId, steps: &mut Vec<NodeId>) -> Symbol {
        let local = self.temporary();
        steps.push(self.out.write(local, value, self.out.span(value)));
        local
    }

    pub fn hold(&mut self, expression: Id, steps: &mut Vec<NodeId>) -> Held {
        if matches!(self.tree.kind(expression), Kind::Name(_) | Kind::Literal(_)) {
            return Held::Source(expression);
        }
        let value = self.expression(expression);
        Held::Local(self.stash(value, steps), self.span(expression))
    }

    pub fn held(&mut self, held: Held) -> NodeId {
        match held {
            Held::Source(expression) => self.expression(expression),
            Held::Local(local, span) => self.out.read(local, span),
        }
    }

    /// Makes a parameter of the method itself, which is a void and needs no declaration.
    pub fn parameter(&mut self, name: Symbol, span: Span) -> NodeId {
        // Python's compiler, but not its parser, refuses two parameters of one name.
        if self.body.locals.contains_key(&(self.place.scope, name)) {
            return self.out.void(self.fresh(names::member(name)), span);
        }
        let local = self.local(self.place.scope, name);
        self.body.declared.pop();
        self.out.void(local, span)
    }

    fn local(&mut self, owner: ScopeId, name: Symbol) -> Symbol {
        if let Some(&local) = self.body.locals.get(&(owner, name)) {
            return local;
        }
        let plain = names::member(name);
        // A module's variable must not capture the function or constant of its name.
        let local = if owner != ScopeId::MODULE && self.body.taken.insert(plain) { plain } else { self.fresh(plain) };
        self.body.locals.insert((owner, name), local);
        self.body.declared.push(local);
        local
    }

    /// The method being lowered, if it has a receiver.
    pub fn method(&self) -> Option<Place> {
        let function = self.place.at(*self.body.live.first()?);
        let is_function = self.scopes[function.scope].kind == ScopeKind::Function;
        (is_function && self.project.role(function).receiver != Receiver::None).then_some(function)
    }

    pub fn own_class(&self) -> Option<Place> {
        self.method().map(|method| self.project.parent(method))
    }

    /// What the expression is, if it names the receiver of the method being lowered.
    pub fn receiver_kind(&self, expression: Id) -> Option<Receiver> {
        let owner = self.project.receiver_owner(self.place, expression)?;
        (self.method() == Some(owner)).then(|| self.project.role(owner).receiver)
    }

    pub fn is_receiver(&self, expression: Id) -> bool {
        self.receiver_kind(expression) == Some(Receiver::Instance)
    }

    /// Whether the expression is the receiver's class: `cls`, `type(self)` or `self.__class__`.
    pub fn is_receiver_class(&self, expression: Id) -> bool {
        self.receiver_kind(expression) == Some(Receiver::Class)
            || self.project.class_taken_of(self.place, expression).is_some_and(|object| self.is_receiver(object))
    }

    pub fn read_name(&mut self, expression: Id, name: Symbol) -> NodeId {
        let (out, span) = (self.out, self.span(expression));
        match self.receiver_kind(expression) {
            Some(Receiver::Instance) => return out.receiver(span),
            Some(_) => return out.unknown(span),
            None => {}
        }
        match self.readable_local(name) {
            Some(local) => out.read(local, span),
            None => self.target_value(self.resolve(expression), span),
        }
    }

    /// The local that holds the variable's current value, if one does.
    pub fn readable_local(&mut self, name: Symbol) -> Option<Symbol> {
        let (owner, variable) = self.scopes.find(self.place.scope, name)?;
        let depth = self.body.live.iter().position(|&scope| scope == owner)?;
        // A closure sees the variable as it is when the closure runs, which may be after any assignment.
        let may_change = variable.volatile || (depth < self.body.captured && variable.bindings.len() > 1);
        (!may_change && self.is_tracked(owner, variable)).then(|| self.local(owner, name))
    }

    fn is_tracked(&self, owner: ScopeId, variable: &Variable) -> bool {
        let is_immutable = |origin| match origin {
            Origin::Value(value) => self.project.literal(self.place.at(owner), value).is_some(),
            origin => origin == Origin::Update,
        };
        match variable.bindings.first().map(|binding| binding.origin) {
            None | Some(Origin::Import) => false,
            Some(Origin::Definition(_)) => self.scopes[owner].kind == ScopeKind::Function,
            // Any call may change an object that the module's functions can reach.
            _ if owner == ScopeId::MODULE && variable.shared => {
                variable.bindings.len() <= MAX_BINDINGS && variable.bindings.iter().all(|it| is_immutable(it.origin))
            }
            _ => true,
        }
    }

    pub fn write_name(&mut self, name: Symbol, value: NodeId, span: Span) -> NodeId {
        match self.scopes.find(self.place.scope, name).filter(|(owner, _)| self.body.live.contains(owner)) {
            Some((owner, _)) => self.out.write(self.local(owner, name), value, span),
            None => value,
        }
    }

    /// Whether a name is a function's variable that is bound in several places.
    pub fn is_rebound(&self, name: Symbol) -> bool {
        let variable = self.scopes.find(self.place.scope, name).filter(|&(owner, _)| owner != ScopeId::MODULE);
        variable.is_some_and(|(_, variable)| variable.bindings.len() > 1)
    }

    /// What a name is worth when no local holds it.
    pub fn target_value(&mut self, target: Target, span: Span) -> NodeId {
        match target {
            Target::Constant(owner, name, value) => match self.fixed(owner, value) {
                Some(_) if owner.scope == ScopeId::MODULE => {
                    self.out.read(self.top_level_name(owner.unit, names::member(name)), span)
                }
                _ => match self.outside_name(owner, value) {
                    Some(origin) => self.out.known_as(&origin, self.out.unknown(span), span),
                    None => self.out.unknown(span),
                },
            },
            Target::Library(name) if self.project.library.has_constant(name) => self.library_call(name, &[], span),
            Target::Library(name) => self.out.known_as(name, self.out.unknown(span), span),
            _ => self.out.unknown(span),
        }
    }

    /// Lowers code whose scope's variables are locals of this method too.
    pub fn inside<T>(&mut self, scope: ScopeId, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.body.live.push(scope);
        let result = self.within(scope, lower);
        self.body.live.pop();
        result
    }

    /// Marks the values as handed to code that is not understood.
    pub fn foreign(&self, operands: &[NodeId], span: Span) -> NodeId {
        self.out.word(Word::Foreign, operands, span)
    }
}

/// The bindings of one variable that are looked at on each of its uses.
pub const MAX_BINDINGS: usize = 8;
