//! What the program's writes say about each field, and who touches a base's state.

use std::sync::{Arc, PoisonError, RwLock};

use polystat_eo::{Span, Symbol};
use polystat_eo_std::Op;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::history::{Changes, Encode, Encoder, Kept, Renumber};
use crate::link::Facts;
use crate::lists::Lists;
use crate::reads::{self, Aspect, Derived};
use crate::{Action, Body, ClassId, ExprId, FieldId, Literal, Member, MethodId, Model, Traits};

/// A method that writes this many fields is taken to set its object up.
const SEVERAL_FIELDS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Stored {
    Literal(Literal),
    /// The field's own value, raised or lowered by a constant.
    Step {
        up: bool,
    },
    /// The field's own value, plus or minus something else.
    Sum,
    New(Option<ClassId>),
    /// A new object that keeps the receiver in that field, as an inner object keeps its outer one.
    Inner(ClassId, Symbol),
    /// A parameter of a method that checks nothing.
    Unchecked,
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Write {
    method: MethodId,
    on_receiver: bool,
    deferred: bool,
    is_one_of_several: bool,
    stored: Stored,
}

impl Encode for Write {
    fn encode(&self, out: &mut Encoder<'_>) {
        let Self { method, on_receiver, deferred, is_one_of_several, stored } = self;
        out.put(&((method, on_receiver), (deferred, is_one_of_several)));
        out.put_variant(stored);
        match stored {
            Stored::Literal(literal) => out.put(literal),
            Stored::Step { up } => out.put(up),
            Stored::New(class) => out.put(class),
            Stored::Inner(class, back) => out.put(&(class, back)),
            Stored::Sum | Stored::Unchecked | Stored::Other => {}
        }
    }
}

/// A write with its field, or just the name where no class is known.
#[derive(PartialEq, Serialize, Deserialize)]
pub(crate) struct FieldWrite(Result<FieldId, Symbol>, Write);

impl Renumber for FieldWrite {
    fn renumber(&mut self, changes: &Changes) -> Option<()> {
        self.0.iter_mut().try_for_each(|field| field.renumber(changes))?;
        if let Stored::New(Some(class)) | Stored::Inner(class, _) = &mut self.1.stored {
            class.renumber(changes)?;
        }
        self.1.method.renumber(changes)
    }
}

pub type SharedFacts = Option<Arc<FieldFacts>>;

#[derive(Default)]
pub(crate) struct Index {
    pub by_field: Lists<Write>,
    /// Names written on objects whose class is unknown.
    pub stray: FxHashSet<Symbol>,
    facts: RwLock<FxHashMap<(ClassId, Symbol), Derived<SharedFacts>>>,
}

impl Index {
    /// They depend on code too.
    pub fn forget_facts(&mut self) {
        self.facts = RwLock::default();
    }

    pub fn build(model: &Model, facts: &Kept<Facts>) -> Self {
        let writes = facts.iter().flat_map(|facts| &facts.writes);
        let known = writes.clone().filter_map(|FieldWrite(field, write)| Some((field.ok()?.index(), *write)));
        let stray = writes.filter_map(|write| write.0.err()).collect();
        Self { by_field: Lists::grouped(model.fields.len(), known), stray, ..Self::default() }
    }
}

pub(crate) fn writes(model: &Model, method: MethodId) -> impl Iterator<Item = FieldWrite> {
    let body = model.body(method);
    let written = body.iter().filter_map(|(_, expr)| match expr.action {
        Action::Set(name, _) => Some(name),
        Action::SetStatic(field) => Some(model[field].name),
        _ => None,
    });
    let is_one_of_several = written.collect::<FxHashSet<_>>().len() >= SEVERAL_FIELDS;
    body.iter().filter_map(move |(id, expr)| {
        let (name, field) = match expr.action {
            Action::Set(name, field) => (name, field),
            Action::SetStatic(field) => (model[field].name, Some(field)),
            _ => return None,
        };
        let stored = stored(model, method, name, *body.arguments(id).last()?);
        Some(FieldWrite(
            field.ok_or(name),
            Write { method, on_receiver: body.is_on_receiver(id), deferred: expr.deferred, is_one_of_several, stored },
        ))
    })
}

fn stored(model: &Model, method: MethodId, name: Symbol, value: ExprId) -> Stored {
    let body = model.body(method);
    let value = body.peel(value);
    let is_own = |id: ExprId| match body[body.peel(id)].action {
        Action::Get(read, _) => read == name,
        Action::GetStatic(field) => model[field].name == name,
        _ => false,
    };
    match (body[value].action, body.arguments(value)) {
        _ if let Some((class, back)) = inner_object(model, body, value) => Stored::Inner(class, back),
        (Action::Literal(literal), _) => Stored::Literal(literal),
        (Action::New(class, _), _) => Stored::New(Some(class)),
        (Action::Sequence(class) | Action::Sized(class), _) => Stored::New(class),
        (Action::Arithmetic(_, Op::Of), &[inner]) => stored(model, method, name, inner),
        (Action::Arithmetic(_, op @ (Op::Add | Op::Sub)), &[own, amount]) if is_own(own) => match body[amount].action {
            Action::Literal(Literal::Int(by)) => Stored::Step { up: (by > 0) == (op == Op::Add) },
            _ => Stored::Sum,
        },
        (Action::Local(local), _)
            if (local.0 as usize) < model.signature(method).parameters.len() && checks_nothing(model, body) =>
        {
            Stored::Unchecked
        }
        _ => Stored::Other,
    }
}

/// The class of a new object that is given the receiver, by its maker or through its constructor, and where it keeps it.
fn inner_object(model: &Model, body: &Body, value: ExprId) -> Option<(ClassId, Symbol)> {
    matches!(body[value].action, Action::Seq | Action::New(..)).then_some(())?;
    let made = body.source(value);
    let Action::New(class, constructor) = body[made].action else { return None };
    let by_maker = body.arguments(value).iter().find_map(|&step| match (body[step].action, body.arguments(step)) {
        (Action::Set(back, _), &[object, held]) if body.source(object) == made => {
            (body[held].action == Action::Receiver).then_some(back)
        }
        _ => None,
    });
    let by_constructor = || {
        let position = body.arguments(made).iter().position(|&argument| body[argument].action == Action::Receiver)?;
        let (code, parameter) = (model.body(constructor?), Action::Local(crate::LocalId(position as u32)));
        code.iter().find_map(|(id, expr)| match (expr.action, code.arguments(id)) {
            (Action::Set(back, _), &[_, held]) if code.is_on_receiver(id) && code[held].action == parameter => {
                Some(back)
            }
            _ => None,
        })
    };
    Some((class, by_maker.or_else(by_constructor)?))
}

fn checks_nothing(model: &Model, body: &Body) -> bool {
    body.iter().all(|(id, expr)| match expr.action {
        Action::Call(callee) => model[callee].is(Traits::CONSTRUCTOR) && body.arguments(id).len() == 1,
        Action::If | Action::Assert | Action::Throw(_) | Action::SetLocal(_) | Action::Send(..) | Action::Foreign => {
            false
        }
        _ => true,
    })
}

/// What holds of a field between calls, given every write that the program has.
#[derive(Clone, Debug, Default)]
pub struct FieldFacts {
    /// Something other than a constructor writes it.
    pub mutable: bool,
    /// The literals that it is given, if it gets no other value but by steps.
    pub values: Option<Vec<Literal>>,
    pub rises: bool,
    pub falls: bool,
    /// It only ever gets literals, or its own value plus something.
    pub accumulates: bool,
    /// A caller can give it any value.
    pub unchecked: bool,
    /// It always holds a new object, of this class if that is known.
    pub holds_new: Option<Option<ClassId>>,
    /// That object keeps this one in the field of that name.
    pub points_back: Option<Symbol>,
    /// Nothing that this class runs ever sets it.
    pub never_set: bool,
    /// An entry function sets it, so it does not start as its declaration says.
    pub preset: bool,
    /// Code that does not run on the object itself writes it, so any call may change it.
    pub remote: bool,
    /// It is given a literal number somewhere, and no other kind of literal.
    pub numeric: bool,
    /// A second stage of construction writes it: a method that sets up several fields, or a step of a protocol.
    pub staged: bool,
}

/// A subclass's use of a field that an ancestor declares.
#[derive(Clone, Copy, Debug)]
pub struct StateAccess {
    pub field: FieldId,
    pub span: Span,
    pub is_write: bool,
}

impl Model {
    fn initializes(&self, write: &Write) -> bool {
        let method = &self[write.method];
        write.on_receiver
            && !write.deferred
            && (method.is(Traits::CONSTRUCTOR) || method.traits.contains(Traits::SYNTHETIC | Traits::PRIVATE))
    }

    /// Whether a write is a step of the class's own protocol after construction: its method is one
    /// that an interface asks for, or a hidden one that the class's other methods call.
    fn is_set_up_by(&self, write: &Write) -> bool {
        if !matches!(write.stored, Stored::Unchecked | Stored::Other) || !write.on_receiver {
            return false;
        }
        let mut callers = self.callers(write.method);
        callers.retain(|caller| caller.on_receiver);
        let is_asked_for = self.overridden(write.method).iter().any(|&base| self[base].is(Traits::ABSTRACT));
        (is_asked_for || (!callers.is_empty() && self[write.method].is(Traits::PRIVATE | Traits::PROTECTED)))
            && callers.iter().all(|caller| !self[caller.method].is(Traits::CONSTRUCTOR))
    }

    /// The facts about attribute `name` in instances of exactly `class`; `None` if it is no field.
    pub fn field_facts(&self, class: ClassId, name: Symbol) -> SharedFacts {
        if let Some(known) = self.writes.facts.read().unwrap_or_else(PoisonError::into_inner).get(&(class, name)) {
            return known.get().clone();
        }
        let facts = Derived::by(|| self.gather_facts(class, name).map(Arc::new));
        let mut known = self.writes.facts.write().unwrap_or_else(PoisonError::into_inner);
        known.entry((class, name)).or_insert(facts).get().clone()
    }

    fn gather_facts(&self, class: ClassId, name: Symbol) -> Option<FieldFacts> {
        let declarations: Vec<FieldId> = self.declarations(class, name).collect();
        let first = &self[*declarations.first()?];
        declarations.iter().for_each(|&field| self[field].origin.note(Aspect::Writes));
        let applies = |write: &&Write| {
            !write.on_receiver || self[write.method].class.is_some_and(|owner| self.is_subclass(class, owner))
        };
        let writes: Vec<&Write> =
            declarations.iter().flat_map(|field| &self.writes.by_field[field.index()]).filter(applies).collect();
        let stray = self.writes.stray.contains(&name) && !first.traits.contains(Traits::PRIVATE);
        let initially = declarations.iter().find_map(|&field| self[field].initially);
        let mut stores: Vec<Stored> = writes.iter().map(|write| write.stored).collect();
        let preset = writes.iter().any(|write| self[write.method].is(Traits::ENTRY));
        if !preset && !writes.iter().any(|write| self.initializes(write)) {
            stores.extend(initially.map(Stored::Literal));
        }
        // With no write at all, reflection or native code is the likely writer.
        let unwritten = writes.is_empty() && first.declared != crate::Type::Any;
        // Only a part of a library is loaded, and so only some of the writes to its fields.
        let is_partly_seen = self.is_library(&first.origin);
        if stray || unwritten || is_partly_seen {
            stores.push(Stored::Other);
        }
        let literals: Vec<Literal> = stores
            .iter()
            .filter_map(|stored| if let Stored::Literal(value) = stored { Some(*value) } else { None })
            .collect();
        let stepped = stores.iter().all(|stored| matches!(stored, Stored::Literal(_) | Stored::Step { .. }));
        let inner = match stores.first() {
            Some(&made @ Stored::Inner(class, back)) if stores.iter().all(|&stored| stored == made) => {
                writes.iter().all(|write| write.on_receiver).then_some((class, back))
            }
            _ => None,
        };
        let mut facts = FieldFacts {
            mutable: stray || writes.iter().any(|write| !self.initializes(write)),
            rises: stores.contains(&Stored::Step { up: true }),
            falls: stores.contains(&Stored::Step { up: false }),
            accumulates: stores.iter().any(|stored| matches!(stored, Stored::Step { .. } | Stored::Sum))
                && stores.iter().all(|stored| matches!(stored, Stored::Literal(_) | Stored::Step { .. } | Stored::Sum)),
            unchecked: stores.contains(&Stored::Unchecked) || first.traits.contains(Traits::FREE | Traits::OPEN),
            holds_new: match stores.first() {
                Some(&made @ Stored::New(class)) if stores.iter().all(|&stored| stored == made) => Some(class),
                _ => inner.map(|(class, _)| Some(class)),
            },
            points_back: inner.map(|(_, back)| back),
            never_set: initially.is_none()
                && !stray
                && !is_partly_seen
                && !writes.is_empty()
                && self.skips_all(class, &writes),
            preset: preset || unwritten,
            remote: stray || writes.iter().any(|write| write.deferred || !write.on_receiver),
            staged: writes
                .iter()
                .any(|write| !self.initializes(write) && (write.is_one_of_several || self.is_set_up_by(write))),
            numeric: !literals.is_empty()
                && literals.iter().all(|literal| matches!(literal, Literal::Int(_) | Literal::Float(_))),
            values: None,
        };
        if stepped && !literals.contains(&Literal::Other) {
            // Hand-written EO may count in a `memory` that nothing sets first.
            let start = (literals.is_empty() && !stores.is_empty()).then_some(Literal::Int(0));
            facts.values =
                Some(literals.into_iter().chain(start).collect()).filter(|values: &Vec<_>| !values.is_empty());
        }
        Some(facts)
    }

    /// Whether the program writes an attribute of this name on some object whose class is not known.
    pub fn is_written_astray(&self, class: ClassId, name: Symbol) -> bool {
        reads::note(self[class].origin.file, Aspect::StrayWrites);
        self.writes.stray.contains(&name)
    }

    /// The methods that write a field, in the order of the input.
    pub fn writers(&self, field: FieldId) -> Vec<MethodId> {
        self[field].origin.note(Aspect::Writes);
        let mut writers: Vec<MethodId> = self.writes.by_field[field.index()].iter().map(|write| write.method).collect();
        writers.dedup();
        writers
    }

    /// The class of the object in a field and where that keeps the field's owner, if every write makes it so.
    pub(crate) fn inner_object_in(&self, field: FieldId) -> Option<(ClassId, Symbol)> {
        self[field].origin.note(Aspect::Writes);
        let Stored::Inner(..) = self.writes.by_field[field.index()].first()?.stored else { return None };
        let facts = self.field_facts(self[field].class, self[field].name)?;
        facts.holds_new.flatten().zip(facts.points_back)
    }

    /// Whether the writes are all in constructors that making a `class` does not run.
    fn skips_all(&self, class: ClassId, writes: &[&Write]) -> bool {
        writes.iter().all(|write| self.initializes(write) && !self.constructors(class).contains(&write.method))
            && self.is_plainly_made(class)
    }

    /// The expressions of `method` that have its receiver among their arguments.
    fn receiver_uses(&self, method: MethodId) -> impl Iterator<Item = (ExprId, &Action)> {
        let body = self.body(method);
        body.iter()
            .filter(move |&(id, _)| {
                body.arguments(id).iter().any(|&argument| body[argument].action == Action::Receiver)
            })
            .map(|(id, expr)| (id, &expr.action))
    }

    /// Whether all that the constructors of `class` do to the new object is use attributes that it declares.
    fn is_plainly_made(&self, class: ClassId) -> bool {
        let is_plain = |&constructor: &MethodId| {
            self.receiver_uses(constructor).all(|(id, action)| match *action {
                Action::Get(_, field) | Action::Set(_, field) => field.is_some(),
                _ => self.declared_callee(constructor, id).is_some_and(|callee| self.is_stub(callee)),
            })
        };
        self.is_fully_known(class) && self.constructors(class).iter().all(is_plain)
    }

    /// Whether all that the constructors of `class` itself do to the new object is run a base's and use its own fields.
    pub fn only_fills_own_fields(&self, class: ClassId) -> bool {
        self[class].constructors.iter().all(|&constructor| {
            self.receiver_uses(constructor).all(|(id, action)| match *action {
                Action::Get(name, _) | Action::Set(name, _) => {
                    self.declarations(class, name).last().is_some_and(|field| self[field].class == class)
                }
                _ => self.declared_callee(constructor, id).is_some_and(|callee| self[callee].is(Traits::CONSTRUCTOR)),
            })
        })
    }

    /// Whether instances of `class` have no attribute `name`, now or later.
    pub fn lacks(&self, class: ClassId, name: Symbol) -> bool {
        match self.lookup(class, name) {
            None => !self.is_written_astray(class, name) && self.is_plainly_made(class),
            Some(Member::Field(_)) => self.field_facts(class, name).is_some_and(|facts| facts.never_set),
            Some(_) => false,
        }
    }

    /// Each place where a method touches, on its own receiver, mutable state that an ancestor declares.
    pub fn inherited_state(&self, method: MethodId) -> Vec<StateAccess> {
        let Some(class) = self[method].class.filter(|_| self[method].is(Traits::RECEIVER)) else { return Vec::new() };
        let body = self.body(method);
        let is_state = |field: FieldId| !self[field].traits.intersects(Traits::FINAL | Traits::STATIC | Traits::OPEN);
        let inherited = |id: ExprId, name: Symbol, named: Option<FieldId>| {
            if !body.is_on_receiver(id) {
                // A base of hand-written EO may keep its state in an object nested in it.
                let Action::Instance(holder) = body[body.arguments(id)[0]].action else { return None };
                let mut around = std::iter::successors(self[holder].outer, |&outer| self[outer].outer);
                return named.filter(|_| around.any(|outer| self[class].order[1..].contains(&outer)));
            }
            if matches!(self.lookup(class, name), Some(Member::Method(_) | Member::Class(_))) {
                return None;
            }
            // A plain EO object that declares a field again has a field of its own.
            let mut owners = self.declarations(class, name);
            if self[method].is(Traits::DESCRIBED) { owners.last() } else { owners.next() }
        };
        let access = |(id, expr): (ExprId, &crate::Expr)| {
            let (Action::Get(name, named) | Action::Set(name, named)) = expr.action else { return None };
            let field = inherited(id, name, named).filter(|&field| self[field].class != class && is_state(field))?;
            Some(StateAccess { field, span: body.span(id), is_write: matches!(expr.action, Action::Set(..)) })
        };
        body.iter().filter_map(access).collect()
    }
}
