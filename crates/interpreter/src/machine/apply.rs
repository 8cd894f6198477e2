//! Application: a copy of an object, with arguments in its voids.

use polystat_eo::Symbol;
use smallvec::SmallVec;

use super::Machine;
use super::eval::Scope;
use crate::code::{Argument, Form, Member};
use crate::failure::{Outcome, fail};
use crate::heap::{EXTRA, FIRST, HOME, Kind, Ref};

pub(super) type Operands = SmallVec<[(Option<Symbol>, Ref); 4]>;

impl Machine<'_> {
    #[inline(never)]
    pub(super) fn call(&mut self, head: &Ref, arguments: &[Argument], scope: Scope) -> Outcome<Ref> {
        let operands = self.operands(arguments, scope)?;
        self.bind(head, operands)
    }

    pub fn apply(&mut self, head: &Ref, arguments: impl IntoIterator<Item = Ref>) -> Outcome<Ref> {
        self.bind(head, arguments.into_iter().map(|argument| (None, argument)).collect())
    }

    pub fn has_free_void(&self, object: &Ref) -> bool {
        self.form(object).is_some_and(|form| free_void(form, object, 0).is_some())
    }

    fn bind(&mut self, head: &Ref, mut operands: Operands) -> Outcome<Ref> {
        let form = match head.kind {
            Kind::Object(form) if head.data.is_none() || !operands.is_empty() => form,
            Kind::Constant => return self.bind(&head.get(HOME).expect("a constant has a value"), operands),
            Kind::Bottom { open: true } if !operands.is_empty() => {
                let bottom = self.heap.add(Kind::Bottom { open: false }, head.site, head.data.clone(), FIRST);
                bottom.set(EXTRA, Some(operands.swap_remove(0).1));
                return Ok(bottom);
            }
            Kind::Raw if !operands.is_empty() => return fail("data takes no arguments"),
            _ => return Ok(head.clone()),
        };
        let copy = self.instantiate(form, head.get(HOME));
        let form = &self.code[form];
        (EXTRA..FIRST + form.voids.len()).for_each(|slot| copy.set(slot, head.get(slot)));
        let last = FIRST + form.voids.len() - 1;
        let (given, mut rest) = (operands.len(), Vec::new());
        for (label, value) in operands {
            let slot = match label.map(|label| (label, label.as_str().parse::<usize>())) {
                None => free_void(form, &copy, 0).or(Some(last).filter(|_| form.vararg)),
                Some((_, Ok(place))) => free_void(form, &copy, place),
                Some((label, Err(_))) => match form.members.get(&label) {
                    Some(&Member::Slot(slot)) if slot <= last && copy.get(slot).is_none() => Some(slot),
                    _ => return fail(format!("{} has no free void `{label}`", self.mention(head))),
                },
            };
            match slot {
                Some(slot) if form.vararg && slot == last => rest.push(value),
                Some(slot) => copy.set(slot, Some(value)),
                None => {
                    let free = (FIRST..=last).filter(|&slot| head.get(slot).is_none()).count();
                    let noun = if free == 1 { "argument" } else { "arguments" };
                    return fail(format!("{} takes {free} {noun}, and is given {given}", self.mention(head)));
                }
            }
        }
        if !rest.is_empty() {
            copy.set(last, Some(self.rest(rest, form.classic)?));
        }
        Ok(copy)
    }

    /// What a void such as `args...` holds.
    pub fn rest(&mut self, elements: Vec<Ref>, classic: bool) -> Outcome<Ref> {
        if classic { self.array(elements) } else { self.tuple(elements) }
    }
}

fn free_void(form: &Form, object: &Ref, from: usize) -> Option<usize> {
    (from..form.voids.len()).map(|void| FIRST + void).find(|&slot| object.get(slot).is_none())
}
