//! Following decoratees: to an attribute, or to the data at their end.

use std::rc::Rc;

use polystat_eo::Symbol;

use super::Machine;
use super::eval::Scope;
use crate::code::{Core, Decoratee, ExprId, Form, Member, Op};
use crate::data::{Data, readable};
use crate::failure::{Cause, Outcome, Stop, fail, missing};
use crate::heap::{EXTRA, FIRST, HOME, Kind, Ref};

/// Where the search for an attribute ended.
enum Found {
    Member(Ref, Member),
    Bottom(Ref),
    /// Whether an object of the built-in library was among those that lack it.
    Nothing(bool),
}

/// The object that a classic constant stands for, or else the object itself.
fn plain(object: &Ref) -> Ref {
    if object.kind == Kind::Constant { object.get(HOME).expect("a constant has a value") } else { object.clone() }
}

impl<'a> Machine<'a> {
    pub fn form(&self, object: &Ref) -> Option<&'a Form> {
        if let Kind::Object(form) = object.kind { Some(&self.code[form]) } else { None }
    }

    /// How a message names an object.
    pub fn mention(&self, object: &Ref) -> String {
        match plain(object).kind {
            Kind::Object(form) => format!("`{}`", self.code.path(form).trim_start_matches("org.eolang.")),
            _ => "data".to_owned(),
        }
    }

    /// The `@` of an object, or the result of an atom.
    pub fn decoratee(&mut self, object: &Ref) -> Outcome<Option<Ref>> {
        if object.kind == Kind::Constant {
            return self.frozen_decoratee(object);
        }
        let Some(form) = self.form(object) else { return Ok(None) };
        match form.decoratee {
            Decoratee::None => Ok(None),
            Decoratee::Slot(slot) => self.attribute(object, slot).map(Some),
            Decoratee::Atom(Some(atom)) => {
                self.remembered((object, form.slots - 1), form.runs_once, |machine| atom(machine, object)).map(Some)
            }
            Decoratee::Atom(None) => self.lacking_atom(object),
        }
    }

    #[cold]
    fn lacking_atom<T>(&self, atom: &Ref) -> Outcome<T> {
        missing(format!("the atom {} is not implemented in this interpreter", self.mention(atom)))
    }

    #[inline(never)]
    fn frozen_decoratee(&mut self, constant: &Ref) -> Outcome<Option<Ref>> {
        if constant.get(EXTRA).is_none() {
            let next = self.decoratee(&plain(constant))?;
            constant.set(EXTRA, next.map(|next| self.constant(next)));
        }
        Ok(constant.get(EXTRA))
    }

    /// The last of the decoratees: one with data, `T`, or an object that decorates nothing.
    pub fn innermost(&mut self, object: &Ref) -> Outcome<Ref> {
        self.follow(object, false)
    }

    /// Dataizes, and gives the node that has the data.
    pub fn settle(&mut self, object: &Ref) -> Outcome<Ref> {
        self.follow(object, true)
    }

    fn follow(&mut self, object: &Ref, needs_data: bool) -> Outcome<Ref> {
        match object.kind {
            Kind::Bottom { .. } if needs_data => Err(self.terminated(object)),
            _ if object.data.is_some() => Ok(object.clone()),
            _ => self.frame(object.site, |machine| match machine.decoratee(object)? {
                Some(next) => machine.follow(&next, needs_data),
                None if needs_data => machine.dataless(object),
                None => Ok(object.clone()),
            }),
        }
    }

    #[cold]
    fn dataless(&self, object: &Ref) -> Outcome<Ref> {
        fail(format!("{} has no data, and no `@` to take it from", self.mention(object)))
    }

    #[cold]
    fn terminated(&mut self, bottom: &Ref) -> Box<Stop> {
        let cause = bottom.get(EXTRA).map(|cause| {
            self.frame(bottom.site, |machine| machine.force(cause).and_then(|cause| machine.bytes_of(&cause)))
        });
        let stated = match cause.transpose() {
            Ok(bytes) => bytes.and_then(|bytes| readable(&bytes).map(str::to_owned)),
            Err(stop) => return stop,
        };
        let mut stop = Stop::new(Cause::Program, stated.or(bottom.data.as_ref().map(Data::text)).unwrap_or_default());
        stop.sites.push(bottom.site);
        stop
    }

    fn find(&mut self, object: &Ref, name: Symbol) -> Outcome<Found> {
        let holder = plain(object);
        let Some(form) = self.form(&holder) else {
            return Ok(if holder.kind == Kind::Raw { Found::Nothing(false) } else { Found::Bottom(holder) });
        };
        if let Some(&member) = form.members.get(&name) {
            return Ok(Found::Member(holder, member));
        }
        self.frame(object.site, |machine| {
            let found = match machine.decoratee(object)? {
                Some(next) => machine.find(&next, name)?,
                None => Found::Nothing(false),
            };
            Ok(if let Found::Nothing(ours) = found { Found::Nothing(ours || form.built_in) } else { found })
        })
    }

    /// `object.name`
    pub fn take(&mut self, object: &Ref, name: Symbol) -> Outcome<Ref> {
        if let Some(special) = self.special(object, name)? {
            return Ok(special);
        }
        let found = self.find(object, name)?;
        self.fetch(found, object, name)
    }

    /// The names that are not looked for in decoratees.
    #[inline(never)]
    fn special(&mut self, object: &Ref, name: Symbol) -> Outcome<Option<Ref>> {
        let holder = plain(object);
        let Some(form) = self.form(&holder) else { return Ok(None) };
        let parent = match name.as_str() {
            "^" => holder.get(EXTRA).or_else(|| holder.get(HOME)),
            "&" => holder.get(HOME),
            "@" if form.classic => return self.decoratee(object),
            "<" => return self.datum(Data::Int(holder.serial as i64)).map(Some),
            _ => return Ok(None),
        };
        match parent {
            Some(parent) => self.force(parent).map(Some),
            None => missing(format!("the parent of {} is a package, not an object", self.mention(object))),
        }
    }

    fn fetch(&mut self, found: Found, receiver: &Ref, name: Symbol) -> Outcome<Ref> {
        match found {
            Found::Member(holder, Member::Slot(slot)) => self.attribute(&holder, slot),
            Found::Member(holder, Member::Extension(global)) => {
                let extension = self.global(global)?;
                self.apply(&extension, [holder])
            }
            Found::Bottom(bottom) => self.passed_on(bottom, name),
            Found::Nothing(ours) => self.absent(receiver, name, ours),
        }
    }

    /// Any attribute of `T` is `T`.
    #[cold]
    fn passed_on(&mut self, bottom: Ref, name: Symbol) -> Outcome<Ref> {
        // `number.gone` may mean a file of the package `number`, and then it is not the program that fails.
        if let Op::Dot(receiver, _) = self.code[self.site].op
            && let Op::Global(global) = self.code[receiver].op
            && let Some(form) = self.code.form_of(global)
            && self.code[form].members.values().any(|member| matches!(member, Member::Extension(_)))
        {
            return missing(format!(
                "there is no object `{}.{name}` in the input or the library",
                self.code[global].path
            ));
        }
        Ok(bottom)
    }

    #[cold]
    fn absent(&mut self, receiver: &Ref, name: Symbol, ours: bool) -> Outcome<Ref> {
        let message = format!("{} has no attribute `{name}`", self.mention(receiver));
        if ours {
            // The real library may have it, so this is not known to be the program's fault.
            missing(message + " in the built-in library")
        } else if self.code[self.site].classic {
            fail(message)
        } else {
            Ok(self.bottom(message, false))
        }
    }

    /// In classic EO, `x.plus` of a memory `x` adds to what it holds when the sum is dataized.
    #[inline(never)]
    pub(super) fn classic_dot(&mut self, receiver: ExprId, name: Symbol, scope: Scope) -> Outcome<Ref> {
        if name == "while" && !self.code.defines_while {
            // The condition is evaluated before each turn, so not once more to find the attribute.
            let truth = self.datum(Data::Bool(true))?;
            let method = self.take(&truth, name)?;
            let method = self.apply(&method, [])?;
            method.set(EXTRA, Some(self.postpone(receiver, scope)));
            return Ok(method);
        }
        let receiver = self.eval(receiver, scope)?;
        if let Some(special) = self.special(&receiver, name)? {
            return Ok(special);
        }
        let (reads, writes) = (self.reads, self.writes);
        let found = self.find(&receiver, name)?;
        if let Found::Member(holder, Member::Slot(slot)) = &found
            && holder.data.is_some()
            && !Rc::ptr_eq(holder, &receiver)
            && (name == "while" || (self.reads != reads && self.writes == writes))
            && let Some(form) = self.form(holder)
            && let Some(&body) = (slot - FIRST).checked_sub(form.voids.len()).map(|index| &form.bodies[index])
            && let Op::Formation(method) = self.code[body].op
        {
            // Bound to the receiver, the method no longer depends on what was read to find it.
            self.reads = reads;
            let method = self.instantiate(method, Some(holder.clone()));
            method.set(EXTRA, Some(receiver));
            return Ok(method);
        }
        self.fetch(found, &receiver, name)
    }

    /// Whether the object is a copy of one of the modern library's.
    pub fn is(&self, object: &Ref, core: Core) -> bool {
        self.code.core_form(false, core).is_some_and(|form| object.kind == Kind::Object(form))
    }
}
