//! Where an object comes from, which tells its class, or for a library's object its name.
//!
//! It takes no account of the order of statements, and looks only a few calls and fields away.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use polystat_eo::{Symbol, names};
use polystat_model::{Action, ClassId, ClassRef, ExprId, FieldId, LocalId, MethodId, Traits, Type};
use rustc_hash::FxHashMap;

use crate::sites::{Sites, join};

const MAX_DEPTH: u32 = 24;
const MAX_NAMES: usize = 12;
const MAX_NAME_BYTES: usize = 160;
const MAX_CALLERS: usize = 8;

#[derive(Clone, Default)]
pub struct Origin {
    /// The classes of the `new`s that may have made it.
    pub exact: Vec<ClassId>,
    /// It may also be of any subclass of these.
    pub bounds: Vec<ClassId>,
    pub names: Vec<Symbol>,
    /// It may be something else than one of `exact`.
    pub is_open: bool,
    /// A library has made it, or it is a string or a collection.
    pub is_outside: bool,
}

impl Origin {
    pub fn is_closed(&self) -> bool {
        !self.is_open && !self.exact.is_empty()
    }

    fn open() -> Self {
        Self { is_open: true, ..Self::default() }
    }

    fn declared(declared: Type) -> Self {
        let bounds = Vec::from_iter(if let Type::Instance(class) = declared { class } else { None });
        Self { bounds, is_outside: declared == Type::Text, ..Self::open() }
    }

    fn named(names: impl IntoIterator<Item = Symbol>) -> Self {
        Self {
            names: names.into_iter().filter(|it| it.as_str().len() < MAX_NAME_BYTES).take(MAX_NAMES).collect(),
            ..Self::open()
        }
    }

    fn add(&mut self, other: &Self) {
        fn extend<T: Copy + PartialEq>(own: &mut Vec<T>, more: &[T], most: usize) {
            more.iter().for_each(|item| own.extend((own.len() < most && !own.contains(item)).then_some(*item)));
        }
        extend(&mut self.exact, &other.exact, usize::MAX);
        extend(&mut self.bounds, &other.bounds, usize::MAX);
        extend(&mut self.names, &other.names, MAX_NAMES);
        (self.is_open, self.is_outside) = (self.is_open || other.is_open, self.is_outside || other.is_outside);
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    Local(MethodId, LocalId),
    Field(FieldId),
    Result(MethodId),
}

#[derive(Default)]
pub struct Origins {
    known: RefCell<FxHashMap<Subject, Rc<Origin>>>,
    depth: Cell<u32>,
}

impl Origins {
    pub fn of(&self, sites: &Sites<'_>, method: MethodId, expr: ExprId) -> Origin {
        if self.depth.get() > MAX_DEPTH {
            return Origin::open();
        }
        self.depth.update(|depth| depth + 1);
        let origin = self.of_expression(sites, method, expr);
        self.depth.update(|depth| depth - 1);
        origin
    }

    fn of_all(&self, sites: &Sites<'_>, method: MethodId, exprs: impl IntoIterator<Item = ExprId>) -> Origin {
        let mut origin = Origin::default();
        exprs.into_iter().for_each(|expr| origin.add(&self.of(sites, method, expr)));
        origin
    }

    fn of_expression(&self, sites: &Sites<'_>, method: MethodId, expr: ExprId) -> Origin {
        let (model, body) = (sites.model, sites.model.body(method));
        let arguments = body.arguments(expr);
        match body[expr].action {
            Action::New(class, _) => {
                let names = vec![Symbol::new(&format!("{}()", model.qualified_class_name(class)))];
                Origin { exact: vec![class], names, ..Origin::default() }
            }
            _ if body.label(expr).is_some() => self.of_call(sites, method, expr),
            Action::Literal(polystat_model::Literal::Null) | Action::Throw(_) => Origin::default(),
            Action::Literal(_) | Action::Concat | Action::Sequence(_) | Action::Sized(_) => {
                Origin { is_outside: true, ..Origin::open() }
            }
            Action::Receiver => Origin::declared(Type::Instance(model[method].class)),
            Action::Local(local) => self.remembered(sites, Subject::Local(method, local)),
            Action::GetStatic(field) => self.remembered(sites, Subject::Field(field)),
            Action::Get(name, field) => {
                let holder = self.of(sites, method, arguments[0]);
                let classes = holder.exact.iter().chain(&holder.bounds);
                let fields =
                    Vec::from_iter(field.into_iter().chain(classes.flat_map(|&it| model.declarations(it, name))));
                let mut origin = self.of_call(sites, method, expr);
                origin.is_open &= fields.is_empty();
                fields.into_iter().for_each(|field| origin.add(&self.remembered(sites, Subject::Field(field))));
                if body.is_on_receiver(expr) {
                    origin.add(&Origin {
                        is_open: false,
                        ..Origin::named([Symbol::new(&names::display(name.as_str()))])
                    });
                }
                origin
            }
            Action::Call(_) | Action::Send(..) | Action::SendNext(_) => self.of_call(sites, method, expr),
            Action::Cast(ClassRef::Known(class)) => {
                let mut origin = self.of(sites, method, arguments[0]);
                origin.bounds = Vec::from_iter(origin.is_open.then_some(class));
                origin
            }
            Action::Seq | Action::Cast(_) | Action::Keyword(_) | Action::SetLocal(_) => {
                self.of_all(sites, method, arguments.last().copied())
            }
            Action::If => self.of_all(sites, method, arguments[1..].iter().copied()),
            _ => Origin::open(),
        }
    }

    fn of_call(&self, sites: &Sites<'_>, method: MethodId, expr: ExprId) -> Origin {
        let Some(site) = sites.of(method, None, expr) else { return Origin::open() };
        if let (Some(object), "__enter__" | "__await__") = (site.object, &*site.member) {
            return self.of(sites, method, object);
        }
        let mut origin = Origin::default();
        for callee in &site.callees {
            if let Some((target, _)) = callee.target {
                origin.add(&self.remembered(sites, Subject::Result(target)));
                continue;
            }
            let names =
                callee.names.iter().map(|name| if site.is_read { *name } else { Symbol::new(&format!("{name}()")) });
            let is_outside = site.object.is_none_or(|object| self.of(sites, method, object).is_outside);
            let mut own = Origin { is_outside, ..Origin::named(names) };
            // A variable of a module, or a class that makes its instances itself.
            let made = own.names.iter().filter_map(|name| sites.find(name.as_str().strip_suffix("()")?.into()));
            for made in Vec::from_iter(made) {
                own.is_outside = false;
                match made {
                    Ok(class) => own.bounds.push(class),
                    Err(function) => own.add(&self.remembered(sites, Subject::Result(function))),
                }
            }
            callee.declared.iter().for_each(|&it| own.add(&Origin::declared(sites.model.signature(it).gives)));
            origin.add(&own);
        }
        origin
    }

    fn remembered(&self, sites: &Sites<'_>, subject: Subject) -> Origin {
        if let Some(known) = self.known.borrow().get(&subject) {
            return Origin::clone(known);
        }
        self.known.borrow_mut().insert(subject, Rc::default());
        let origin = match subject {
            Subject::Local(method, local) => self.of_local(sites, method, local),
            Subject::Field(field) => self.of_field(sites, field),
            Subject::Result(method) => {
                let body = sites.model.body(method);
                let returns = body.iter().filter(|(_, it)| it.action == Action::Return && !it.deferred);
                let given = returns.filter_map(|(id, _)| body.arguments(id).first().copied());
                let last = body.root.filter(|_| body.iter().all(|(_, it)| it.action != Action::Return));
                let mut origin = self.of_all(sites, method, given.chain(last));
                if origin.is_open {
                    origin.add(&Origin::declared(sites.model.signature(method).gives));
                }
                origin
            }
        };
        self.known.borrow_mut().insert(subject, Rc::new(origin.clone()));
        origin
    }

    fn of_local(&self, sites: &Sites<'_>, method: MethodId, local: LocalId) -> Origin {
        let (model, body, number) = (sites.model, sites.model.body(method), local.0 as usize);
        let writes = body.iter().filter(|(_, expr)| expr.action == Action::SetLocal(local));
        let mut origin = self.of_all(sites, method, writes.map(|(id, _)| body.arguments(id)[0]));
        origin.is_open |= body.iter().any(|(_, expr)| expr.action == Action::Each(local));
        let Some(parameter) = model.signature(method).parameters.get(number) else { return origin };
        let mut given = Origin::declared(parameter.declared);
        given.add(&Origin::named(body.marks(Some(number))));
        let classes = body.marks(Some(number)).filter_map(|mark| sites.find(mark)?.ok());
        given.bounds.extend(Vec::from_iter(classes.filter(|class| !given.bounds.contains(class))));
        if model[method].is(Traits::LATE_BOUND) {
            given.add(&Origin::named([Symbol::new(&names::display(parameter.name.as_str()))]));
        }
        // The program's own calls say more than a declaration does.
        let callers = model.callers(method);
        let mut passed = Origin { is_open: callers.is_empty() || callers.len() > MAX_CALLERS, ..Origin::default() };
        for caller in callers.iter().take(MAX_CALLERS).map(|caller| caller.method) {
            let (code, mut is_found) = (model.body(caller), false);
            for (id, expr) in code.iter() {
                let is_call = match expr.action {
                    Action::Call(callee) | Action::New(_, Some(callee)) => callee == method,
                    Action::Send(name, _) | Action::SendNext(name) => name == model[method].name,
                    _ => false,
                };
                if let Some((arguments, Ok(binding))) = is_call.then(|| model.bind(code, id, method))
                    && let Some(place) = binding.given[number]
                {
                    passed.add(&self.of(sites, caller, arguments[place]));
                    is_found = true;
                }
            }
            passed.is_open |= !is_found;
        }
        given.is_open = !passed.is_closed();
        given.bounds.retain(|_| given.is_open);
        passed.bounds.retain(|_| given.bounds.is_empty());
        origin.add(&given);
        origin.add(&passed);
        origin
    }

    fn of_field(&self, sites: &Sites<'_>, field: FieldId) -> Origin {
        let (model, name) = (sites.model, sites.model[field].name);
        let mut origin = Origin::default();
        for writer in model.writers(field).into_iter().take(MAX_CALLERS) {
            let body = model.body(writer);
            let is_write =
                |action| matches!(action, Action::Set(own, _) if own == name) || action == Action::SetStatic(field);
            let writes = body.iter().filter(|(_, expr)| is_write(expr.action));
            origin.add(&self.of_all(sites, writer, writes.filter_map(|(id, _)| body.arguments(id).last().copied())));
        }
        if !origin.is_closed() {
            origin.add(&Origin::declared(model[field].declared));
            origin
                .add(&Origin::named([join(&model.qualified_class_name(model[field].class), &model.field_name(field))]));
        }
        origin
    }
}
