//! A method's code with every name resolved.

use std::ops::Index;

use polystat_eo::{Span, Symbol, names};
use polystat_eo_std::Op;
use serde::{Deserialize, Serialize};

use crate::history::{Encode, Encoder};
use crate::outside::Outside;
use crate::{ClassId, ClassRef, Failure, FieldId, MethodId, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ExprId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct LocalId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Literal {
    Null,
    Bool(bool),
    Int(i64),
    Float(f64),
    Text(Symbol),
    /// A value that is not one of the others.
    Other,
}

/// The arithmetic in which an operation is done.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Numeric {
    /// Wraps round, and truncates quotients.
    Sized { bits: u8, signed: bool },
    /// Never fails.
    Float,
    /// Unbounded, with exact quotients, on operands that may not be numbers at all.
    Number,
    /// The same on operands that are numbers.
    Big,
    /// Classic EO's: unbounded integers with truncated quotients, or floats that never fail.
    Plain,
}

/// What an expression does with its arguments. Most are the words of docs/eo-encoding.md.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Literal(Literal),
    Receiver,
    /// The one object that a formation of hand-written EO is.
    Instance(ClassId),
    Local(LocalId),
    SetLocal(LocalId),
    /// An attribute of the first argument, with the field that the static type gives it.
    Get(Symbol, Option<FieldId>),
    Set(Symbol, Option<FieldId>),
    GetStatic(FieldId),
    SetStatic(FieldId),
    /// A call with no dispatch. The receiver, if the method has one, is the first argument.
    Call(MethodId),
    /// A call dispatched on the first argument, with the method that the static type gives it.
    Send(Symbol, Option<MethodId>),
    SendNext(Symbol),
    RespondsTo(Symbol),
    /// The point at which the code asks an instance of the class for an attribute that none has, and whether
    /// unrelated classes have one of that name.
    Missing(ClassId, Symbol, bool),
    New(ClassId, Option<MethodId>),
    Keyword(Symbol),
    Spread,
    Seq,
    If,
    And,
    Or,
    Not,
    Return,
    Block(Symbol),
    Leave(Symbol),
    Loop,
    Each(LocalId),
    Throw(Failure),
    Rethrow,
    Assert,
    Assume,
    EndProgram,
    /// The body, then any `Catch` and `Finally` arguments.
    Try,
    /// The handler, then a `Catches` for each failure.
    Catch,
    Catches(Failure),
    Finally,
    Deferred,
    Arithmetic(Numeric, Op),
    Same,
    Equal,
    Truth,
    /// A test for a class, or for text, a boolean, a float or a whole `Number`.
    IsA(Type),
    Cast(ClassRef),
    Concat,
    Sequence(Option<ClassId>),
    Sized(Option<ClassId>),
    ViewOf(Option<ClassId>),
    LengthOf,
    SetLength,
    ElementOf,
    SetElement,
    Arbitrary(Type),
    Unknown,
    Foreign,
}

impl Action {
    /// Whether it fails when its second argument is zero.
    pub fn is_division(self) -> bool {
        matches!(self, Self::Arithmetic(numeric, Op::Div | Op::Rem | Op::FloorDiv | Op::FloorMod) if numeric != Numeric::Float)
    }

    /// How many arguments it cannot do without.
    fn least_arguments(self) -> usize {
        use Action::*;
        match self {
            Arithmetic(_, Op::Neg | Op::Of) => 1,
            SetElement => 3,
            Set(..) | If | And | Or | Loop | Each(_) | Arithmetic(..) | Same | Equal | SetLength => 2,
            SetLocal(_) | Get(..) | SetStatic(_) | Send(..) | SendNext(_) | RespondsTo(_) | Keyword(_) | Spread
            | Not | Block(_) | Assert | Assume | Try | Catch | Finally | Deferred | Truth | IsA(_) | Cast(_)
            | Sized(_) | ViewOf(_) | LengthOf | ElementOf => 1,
            _ => 0,
        }
    }

    fn is_reported(self) -> bool {
        use Action::*;
        self.is_division()
            || matches!(self, Get(..) | Set(..) | Call(_) | Send(..) | SendNext(_) | New(..) | Throw(_) | Assert)
            || matches!(self, SetLocal(_) | SetStatic(_) | Return | Truth | LengthOf | Equal)
            || matches!(self, Missing(..) | Literal(self::Literal::Null) | Each(_) | ElementOf | SetElement)
            || matches!(self, Arithmetic(_, Op::Lt | Op::Le | Op::Gt | Op::Ge | Op::Eq | Op::Ne))
    }
}

const NOWHERE: u32 = (1 << 24) - 1;

#[derive(Clone, Copy, Debug)]
pub struct Expr {
    pub action: Action,
    /// It stands in a lambda, so the method itself does not run it.
    pub deferred: bool,
    /// Its arguments follow those of the expression before it, and end here.
    arguments_end: u32,
    /// The number of its span, with the lowest byte first.
    place: [u8; 3],
}

/// Arguments come before what uses them. Hand-written EO can use one expression in several places.
#[derive(Debug, Default)]
pub struct Body {
    /// `None` for a method with no code.
    pub root: Option<ExprId>,
    pub local_count: u32,
    /// Some or all of the code is missing, because it grew too large or could not be lowered.
    pub is_partial: bool,
    exprs: Vec<Expr>,
    arguments: Vec<ExprId>,
    spans: Vec<Span>,
    names: Vec<Symbol>,
    pub(crate) outside: Option<Box<Outside>>,
}

impl Body {
    #[inline]
    pub fn arguments(&self, id: ExprId) -> &[ExprId] {
        let start = id.0.checked_sub(1).map_or(0, |before| self.exprs[before as usize].arguments_end);
        &self.arguments[start as usize..self[id].arguments_end as usize]
    }

    /// The place of a call, an access, a store, a return, a test, a division, a `null` or a failure. Others have none.
    pub fn span(&self, id: ExprId) -> Span {
        let [low, middle, high] = self[id].place;
        self.spans.get(u32::from_le_bytes([low, middle, high, 0]) as usize).copied().unwrap_or(Span::NONE)
    }

    /// The place of an expression, or else of the nearest one around it that has any.
    pub fn nearest_span(&self, id: ExprId) -> Span {
        let mut spans = std::iter::once(id).chain(self.around(id)).map(|id| self.span(id));
        spans.find(|span| !span.is_none()).unwrap_or(Span::NONE)
    }

    pub fn iter(&self) -> impl Iterator<Item = (ExprId, &Expr)> {
        self.exprs.iter().enumerate().map(|(index, expr)| (ExprId(index as u32), expr))
    }

    pub fn size(&self) -> usize {
        self.exprs.len()
    }

    /// Whether it has no branch, loop or `try`.
    pub fn is_straight(&self) -> bool {
        use Action::*;
        !self.exprs.iter().any(|expr| matches!(expr.action, If | And | Or | Loop | Each(_) | Try))
    }

    /// Every expression under `root`, itself included, once each.
    pub fn under(&self, root: ExprId) -> Vec<ExprId> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut found = vec![root];
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            found.extend(self.arguments(id).iter().filter(|&&argument| seen.insert(argument)));
            next += 1;
        }
        found
    }

    /// The first expression that is evaluated for `id`. Expressions are numbered in the order of evaluation.
    pub fn first_under(&self, id: ExprId) -> ExprId {
        std::iter::successors(Some(id), |&id| self.arguments(id).first().copied()).last().unwrap_or(id)
    }

    /// The same as [`Self::under`], in the order of evaluation, in code that shares no expression.
    pub fn within(&self, root: ExprId) -> impl Iterator<Item = (ExprId, &Expr)> {
        (self.first_under(root).0..=root.0).map(|index| (ExprId(index), &self.exprs[index as usize]))
    }

    /// Looks through what passes its one argument on unchanged.
    pub fn peel(&self, mut id: ExprId) -> ExprId {
        while let (Action::Cast(_) | Action::Seq | Action::Keyword(_), &[inner]) = (self[id].action, self.arguments(id))
        {
            id = inner;
        }
        id
    }

    /// The expression whose value `id` has: also the last of some steps, and what a local is given if that is once.
    pub fn source(&self, mut id: ExprId) -> ExprId {
        loop {
            id = match (self[id].action, self.arguments(id)) {
                (Action::Cast(_) | Action::Seq | Action::Keyword(_) | Action::SetLocal(_), &[.., last]) => last,
                (Action::Local(local), _) => {
                    let mut writes =
                        self.iter().filter(|(_, it)| matches!(it.action, Action::SetLocal(set) if set == local));
                    match (writes.next(), writes.next()) {
                        (Some((write, _)), None) if write < id => write,
                        _ => return id,
                    }
                }
                _ => return id,
            }
        }
    }

    /// The expression that has `id` among its arguments.
    pub fn parent(&self, id: ExprId) -> Option<ExprId> {
        (id.0 + 1..self.exprs.len() as u32).map(ExprId).find(|&later| self.arguments(later).contains(&id))
    }

    /// Whether an expression lies in a nested function that is run in place.
    pub fn is_inlined(&self, id: ExprId) -> bool {
        self.around(id)
            .any(|outer| matches!(self[outer].action, Action::Block(label) if label.as_str().starts_with("call--")))
    }

    /// The expressions around `id`, innermost first.
    pub fn around(&self, id: ExprId) -> impl Iterator<Item = ExprId> {
        std::iter::successors(self.parent(id), |&inner| self.parent(inner))
    }

    /// Whether the first argument of `id` is the method's own receiver.
    pub fn is_on_receiver(&self, id: ExprId) -> bool {
        self.arguments(id).first().is_some_and(|&object| self[self.peel(object)].action == Action::Receiver)
    }

    /// With room for most methods, which [`Self::shrink`] gives back.
    pub(crate) fn roomy() -> Self {
        const ROOM: usize = 128;
        let (exprs, arguments, spans) =
            (Vec::with_capacity(ROOM), Vec::with_capacity(ROOM), Vec::with_capacity(ROOM / 2));
        Self { exprs, arguments, spans, ..Self::default() }
    }

    /// An action that lacks an argument becomes an unknown, so readers may index what it needs.
    pub(crate) fn push(&mut self, action: Action, arguments: &[ExprId], span: Span, deferred: bool) -> ExprId {
        let action = if arguments.len() < action.least_arguments() { Action::Unknown } else { action };
        let place = if action.is_reported() && self.spans.len() < NOWHERE as usize {
            self.spans.push(span);
            self.spans.len() as u32 - 1
        } else {
            NOWHERE
        };
        self.arguments.extend_from_slice(arguments);
        let ([place @ .., _], arguments_end) = (place.to_le_bytes(), self.arguments.len() as u32);
        self.exprs.push(Expr { action, deferred, arguments_end, place });
        ExprId(self.exprs.len() as u32 - 1)
    }

    /// The name of a parameter or a variable, unless a front end made it up.
    pub fn local_name(&self, local: LocalId) -> Option<Symbol> {
        self.names.get(local.0 as usize).copied().filter(|name| names::display(name.as_str()) != "temporary")
    }

    /// Named locals come before all others.
    pub(crate) fn named_local(&mut self, name: Symbol) -> LocalId {
        self.names.push(name);
        self.new_local()
    }

    pub(crate) fn new_local(&mut self) -> LocalId {
        self.local_count += 1;
        LocalId(self.local_count - 1)
    }

    pub(crate) fn shrink(&mut self) {
        self.exprs.shrink_to_fit();
        self.arguments.shrink_to_fit();
        self.spans.shrink_to_fit();
        self.names.shrink_to_fit();
        self.outside.iter_mut().for_each(|outside| outside.labels.shrink_to_fit());
    }
}

impl Index<ExprId> for Body {
    type Output = Expr;

    #[inline]
    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id.0 as usize]
    }
}

impl Encode for Body {
    fn encode(&self, out: &mut Encoder<'_>) {
        // No answer about flows is kept, and no other reads the outside names.
        let Self { root, local_count, is_partial, exprs, arguments, spans, names, outside: _ } = self;
        out.put(&((root, local_count), (is_partial, exprs.len())));
        // The place follows from the order of the expressions.
        for Expr { action, deferred, arguments_end, place: _ } in exprs {
            out.put(&(action, (deferred, arguments_end)));
        }
        out.put(&((arguments, spans), names));
    }
}
