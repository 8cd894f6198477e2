//! Records where a run uses `null`, reads an attribute that is not set, or gets to a place that is known to fail.

use polystat_eo::Symbol;
use polystat_model::{Action, ExprId, Literal, Traits, Type};

use super::store::Slot;
use super::{Machine, SiteId, State};
use crate::term::Term;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Watch {
    Nulls,
    /// The same, and reads of fields that the first method, a constructor, has not set yet.
    /// The focus must hold every constructor that it runs.
    Construction,
    /// An expression of the first method, which fails with an exception of that trait.
    Place(ExprId, Traits),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slipped {
    /// It uses this value, where that is `null`.
    Null(Term),
    Unset(Symbol),
    Place(Traits),
}

#[derive(Clone, Copy, Debug)]
pub struct Slip {
    pub what: Slipped,
    pub site: SiteId,
    /// When the first method gets to the expression in which it happens.
    pub entered: Term,
    pub reached: Term,
    /// When it fails, once it is reached.
    pub fails: Term,
    /// How many of the machine's facts and of the run's skipped checks come before it.
    pub facts: usize,
    pub skipped: usize,
    /// A handler may take the exception.
    pub is_caught: bool,
    pub deferred: bool,
}

impl Machine<'_> {
    pub(super) fn slip(&mut self, id: ExprId, what: Slipped, fails: Term, state: &State) {
        if self.run.plan.watch.is_none() || fails == Term::FALSE || state.path == Term::FALSE {
            return;
        }
        let exceptions = match what {
            Slipped::Null(_) => Traits::all(),
            Slipped::Unset(_) => Traits::NO_ATTRIBUTE,
            Slipped::Place(exception) => exception,
        };
        let slip = Slip {
            what,
            site: self.here(id),
            entered: self.run.entered.filter(|_| self.run.frames.len() > 1).unwrap_or(state.path),
            reached: state.path,
            fails,
            facts: self.facts.len(),
            skipped: self.run.summary.skipped.len(),
            is_caught: self.run.handled.intersects(exceptions),
            deferred: self.run.deferred,
        };
        self.run.summary.slips.push(slip);
    }

    #[inline]
    pub(super) fn watch_arrival(&mut self, id: ExprId, state: &State) {
        if let Some(Watch::Place(watched, exception)) = self.run.plan.watch
            && watched == id
            && self.run.frames.len() == 1
        {
            self.slip(id, Slipped::Place(exception), Term::TRUE, state);
        }
    }

    /// Adds what the clauses of a `try` may take to what is handled, and gives what was before.
    pub(super) fn open_handlers(&mut self, parts: &[ExprId]) -> Traits {
        let (before, body) = (self.run.handled, self.frame().body);
        let clauses = parts[1..].iter().filter(|_| self.run.plan.watch.is_some());
        for &entry in clauses.flat_map(|&clause| body.arguments(clause)) {
            let Action::Catches(listed) = body[entry].action else { continue };
            let exceptions = [Traits::NULL_USE, Traits::NO_ATTRIBUTE, Traits::NO_BINDING].into_iter();
            self.run.handled.extend(exceptions.filter(|&exception| self.model.may_catch(listed, exception)));
        }
        before
    }

    pub(super) fn is_under_construction(&self, object: Term) -> bool {
        self.run.plan.watch == Some(Watch::Construction)
            && self.run.frames.first().is_some_and(|it| it.receiver == object)
    }

    /// What a slot that the run has not written holds, if that is known to be nothing yet. A `null` is a variable of
    /// its own, so that a use tells which field it came from.
    pub(super) fn not_written_yet(&mut self, object: Term, slot: Slot, epoch: Term) -> Option<Term> {
        let Slot::Field(name) = slot else { return None };
        (self.is_under_construction(object) && (epoch == Term::ZERO || self.is_fixed(object, slot))).then_some(())?;
        let model = self.model;
        let mut fields = model.declarations(self.class_of(object)?, name).map(|field| &model[field]).peekable();
        fields.peek().filter(|field| !field.traits.intersects(Traits::STATIC | Traits::FREE))?;
        match fields.find_map(|field| field.initially.map(|value| (value, field.declared))) {
            None => Some(Term::UNSET),
            Some((Literal::Null, declared)) if !self.unwritten.contains_key(&name) => {
                let value = self.unknown(declared);
                Some(*self.unwritten.entry(name).or_insert(value))
            }
            Some(_) => self.unwritten.get(&name).copied(),
        }
    }

    /// The field whose first `null` a value is, on every path.
    pub fn unwritten_field(&self, value: Term) -> Option<Symbol> {
        self.unwritten.iter().find(|&(_, &null)| null == value).map(|(&name, _)| name)
    }

    pub(super) fn read_unset(&mut self, id: ExprId, name: Symbol, state: &mut State) -> Term {
        self.slip(id, Slipped::Unset(name), Term::TRUE, state);
        if !self.run.handled.contains(Traits::NO_ATTRIBUTE) {
            state.path = Term::FALSE;
        }
        self.unknown(Type::Any)
    }
}
