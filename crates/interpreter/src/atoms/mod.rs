//! The objects that are written in Rust, by their dotted names.

mod bytes;
mod classic;
mod classic_control;
mod console;
mod control;
mod format;
mod memory;
mod number;
mod pattern;
mod text;

use crate::failure::Outcome;
use crate::heap::Ref;
use crate::machine::Machine;

/// Takes the copy of the atom that has its arguments, and gives an object that is not postponed.
pub(crate) type Atom = fn(&mut Machine, &Ref) -> Outcome<Ref>;

/// The built-in library has more atoms than the real one, and only it may declare those.
pub(crate) fn find(path: &str, classic: bool, built_in: bool) -> Option<Atom> {
    if classic {
        let path = path.strip_prefix("org.eolang.")?;
        // These count on the voids that our declarations give them.
        if !built_in && ["memory", "cage", "goto-token"].contains(&path.split('.').next()?) {
            return None;
        }
        return classic_control::find(path).or_else(|| classic::find(path));
    }
    let real = [bytes::find, number::find, memory::find, control::find, text::find, pattern::find, console::find];
    let ours = [number::find_ours, control::find_ours, text::find_ours, console::find_ours];
    real.iter().chain(ours.iter().filter(|_| built_in)).find_map(|find| find(path))
}

/// Whether an atom of the built-in library has effects that the real library, which writes it in EO, has only once.
pub(crate) fn runs_once(path: &str, classic: bool) -> bool {
    !classic && control::find_ours(path).or_else(|| console::find_ours(path)).is_some()
}

/// Hands a complaint to the void at `place`, which is `T` where the caller gave nothing.
fn fall_back(machine: &mut Machine, atom: &Ref, place: usize, message: String) -> Outcome<Ref> {
    let fallback = machine.operand(atom, place)?;
    let message = machine.string(message)?;
    machine.apply(&fallback, [message])
}

/// Dataizes an atom's `^` or one of its arguments in the way of `read`.
impl<'a> Machine<'a> {
    fn own<T>(&mut self, atom: &Ref, read: fn(&mut Self, &Ref) -> Outcome<T>) -> Outcome<T> {
        let receiver = self.receiver(atom)?;
        read(self, &receiver)
    }

    fn argument<T>(&mut self, atom: &Ref, place: usize, read: fn(&mut Self, &Ref) -> Outcome<T>) -> Outcome<T> {
        let operand = self.operand(atom, place)?;
        read(self, &operand)
    }

    fn natural(&mut self, atom: &Ref, place: usize, what: &str) -> Outcome<usize> {
        let operand = self.operand(atom, place)?;
        self.natural_of(&operand, what)
    }
}
