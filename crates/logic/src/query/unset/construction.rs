//! What a constructor does to the new object, in the order of the code and with no regard to conditions.
//! It is cheap, and says which constructors are worth a symbolic run.

use polystat_eo::Symbol;
use polystat_model::{Action, ClassId, ExprId, Literal, LocalId, MethodId, Model, Traits};
use rustc_hash::FxHashSet;

/// The methods that are read for one constructor.
const MAX_METHODS: usize = 96;
/// Calls, one inside another, that are no constructors.
const MAX_DEPTH: usize = 6;

/// A read of a field that nothing has written before.
pub struct EarlyRead {
    pub name: Symbol,
    /// The methods that are running.
    stack: Vec<MethodId>,
}

#[derive(Default)]
pub struct Construction {
    pub early: Vec<EarlyRead>,
    /// Each field with the first constructor that writes it, or else the first method.
    pub written: Vec<(Symbol, MethodId)>,
    /// The object gets to no code that is not understood and may be a constructor.
    pub is_complete: bool,
    /// The methods that get the object, each with the parameter that holds it, if that is not the receiver.
    visited: Vec<(MethodId, Option<LocalId>)>,
    /// The same as a set: a line of constructors may be long.
    seen: FxHashSet<(MethodId, Option<LocalId>)>,
    stack: Vec<MethodId>,
}

impl Construction {
    pub fn of(model: &Model, class: ClassId, constructor: MethodId) -> Self {
        let mut found = Self { is_complete: true, ..Self::default() };
        found.visit(model, class, constructor, None);
        // A field that starts as `null` and that construction leaves so is an ordinary optional one.
        let Self { early, written, .. } = &mut found;
        early.retain(|read| {
            written.iter().any(|&(name, _)| name == read.name)
                || model.declarations(class, read.name).all(|field| model[field].initially.is_none())
        });
        found
    }

    /// The constructors of the input's ancestors of `class` that are not run.
    pub fn skipped(&self, model: &Model, class: ClassId) -> Vec<MethodId> {
        let bases = model[class].order.iter().filter(|&&base| model.is_input(&model[base].origin));
        let methods = bases.flat_map(|&base| model.slots(base).iter().map(|&(_, method)| method));
        methods.filter(|&it| model[it].is(Traits::CONSTRUCTOR) && !self.seen.contains(&(it, None))).collect()
    }

    /// The constructors and initializers, and the methods on the way to each early read.
    pub fn focus(&self, model: &Model) -> Vec<MethodId> {
        let initializers = self.visited.iter().map(|&(method, _)| method);
        let initializers = initializers.filter(|&method| model[method].is(Traits::CONSTRUCTOR | Traits::SYNTHETIC));
        let mut focus: Vec<MethodId> =
            initializers.chain(self.early.iter().flat_map(|read| read.stack.clone())).collect();
        focus.sort_unstable();
        focus.dedup();
        focus
    }

    fn visit(&mut self, model: &Model, class: ClassId, method: MethodId, holder: Option<LocalId>) {
        if self.seen.contains(&(method, holder)) || model[method].is(Traits::LAZY) {
            return;
        }
        let depth = || self.stack.iter().filter(|&&it| !model[it].is(Traits::CONSTRUCTOR)).count();
        if !model[method].is(Traits::CONSTRUCTOR) && (self.visited.len() >= MAX_METHODS || depth() >= MAX_DEPTH) {
            self.is_complete = false;
            return;
        }
        self.visited.push((method, holder));
        self.seen.insert((method, holder));
        self.stack.push(method);
        let body = model.body(method);
        let wanted = holder.map_or(Action::Receiver, Action::Local);
        // A front end may put the object in a variable of its own first.
        let mut copies = vec![wanted];
        for (id, expr) in body.iter().filter(|(_, expr)| !expr.deferred) {
            let is_object = |&argument: &ExprId| copies.contains(&body[body.peel(argument)].action);
            let Some(position) = body.arguments(id).iter().position(is_object) else { continue };
            let callee = match (expr.action, position) {
                (Action::SetLocal(local), _) => {
                    copies.push(Action::Local(local));
                    None
                }
                (Action::Get(name, _), 0) => {
                    self.read(model, class, name);
                    model.method_of(class, name).filter(|&it| model[it].is(Traits::PROPERTY))
                }
                (Action::Set(name, _), 0) => {
                    match self.written.iter_mut().find(|it| it.0 == name) {
                        Some((_, first))
                            if !model[*first].is(Traits::CONSTRUCTOR) && model[method].is(Traits::CONSTRUCTOR) =>
                        {
                            *first = method
                        }
                        Some(_) => {}
                        None => self.written.push((name, method)),
                    }
                    model.method_of(class, Model::setter_name(name))
                }
                (Action::Send(name, _), 0) => model.method_of(class, name),
                (Action::SendNext(name), 0) => {
                    let next = model[method].class.and_then(|after| model.lookup_after(class, after, name)?.method());
                    self.is_complete &= next.is_some();
                    next
                }
                (action, _) => {
                    let callee = model.declared_callee(method, id);
                    self.is_complete &= callee.is_some() || !matches!(action, Action::Foreign | Action::Send(..));
                    callee
                }
            };
            let Some(callee) = callee else { continue };
            if position == 0 && model[callee].is(Traits::RECEIVER) && !matches!(expr.action, Action::New(..)) {
                self.visit(model, class, callee, None);
            } else if let (arguments, Ok(binding)) = model.bind(body, id, callee) {
                let is_object = |argument: ExprId| copies.contains(&body[body.peel(argument)].action);
                if let Some(place) = binding.given.iter().position(|it| it.is_some_and(|it| is_object(arguments[it]))) {
                    self.visit(model, class, callee, Some(LocalId(place as u32)));
                }
            }
        }
        self.stack.pop();
    }

    fn read(&mut self, model: &Model, class: ClassId, name: Symbol) {
        let mut fields = model.declarations(class, name).map(|field| &model[field]).peekable();
        let starts_empty = fields.peek().is_some_and(|field| model.is_input(&field.origin))
            && fields.all(|field| matches!(field.initially, None | Some(Literal::Null)));
        if starts_empty && self.written.iter().all(|&(written, _)| written != name) {
            self.early.push(EarlyRead { name, stack: self.stack.clone() });
        }
    }
}
