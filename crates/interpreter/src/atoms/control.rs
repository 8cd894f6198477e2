//! The modern atoms that decide what is evaluated, and when.

use super::Atom;
use crate::failure::Outcome;
use crate::heap::{Kind, Ref};
use crate::machine::Machine;

pub(super) fn find(path: &str) -> Option<Atom> {
    Some(match path {
        "dataized" => |machine, atom| machine.argument(atom, 0, Machine::bytes_of).and_then(|data| machine.bytes(data)),
        "recovered" => |machine, atom| {
            let value = machine.operand(atom, 0)?;
            let ends_well = !matches!(machine.innermost(&value)?.kind, Kind::Bottom { .. });
            if ends_well { Ok(value) } else { machine.operand(atom, 1) }
        },
        _ => return None,
    })
}

/// The real library writes these by recursion. Ours are loops, so their length costs no depth.
pub(super) fn find_ours(path: &str) -> Option<Atom> {
    Some(match path {
        "seq" => sequence,
        "while" => repeat,
        _ => return None,
    })
}

fn sequence(machine: &mut Machine, atom: &Ref) -> Outcome<Ref> {
    let mut steps = machine.argument(atom, 0, Machine::items)?;
    let Some(last) = steps.pop() else { return machine.truth(true) };
    for step in steps {
        let step = machine.force(step)?;
        machine.settle(&step)?;
    }
    machine.force(last)
}

/// As in the real library, the next turn's condition is asked before this turn is dataized, and the last turn is
/// the result.
fn repeat(machine: &mut Machine, atom: &Ref) -> Outcome<Ref> {
    let (mut turn, mut pending) = (0.0, None);
    loop {
        let (condition, index) = (machine.operand(atom, 0)?, machine.number(turn)?);
        let condition = machine.apply(&condition, [index.clone()])?;
        if *machine.bytes_of(&condition)? != [1] {
            return pending.map_or_else(|| machine.truth(false), Ok);
        }
        if let Some(body) = pending.take() {
            machine.settle(&body)?;
        }
        let body = machine.operand(atom, 1)?;
        pending = Some(machine.apply(&body, [index])?);
        turn += 1.0;
    }
}
