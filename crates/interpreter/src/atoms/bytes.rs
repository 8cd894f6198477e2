//! The atoms of `bytes`.

use super::{Atom, fall_back};
use crate::failure::{Outcome, fail};
use crate::heap::Ref;
use crate::machine::Machine;

pub(super) fn find(path: &str) -> Option<Atom> {
    Some(match path {
        "bytes.and" => |machine, atom| bitwise(machine, atom, |left, right| left & right),
        "bytes.or" => |machine, atom| bitwise(machine, atom, |left, right| left | right),
        "bytes.not" => |machine, atom| {
            let bytes = machine.own(atom, Machine::bytes_of)?;
            machine.bytes(inverted(&bytes))
        },
        "bytes.size" => |machine, atom| {
            let bytes = machine.own(atom, Machine::bytes_of)?;
            machine.number(bytes.len() as f64)
        },
        "bytes.right" => |machine, atom| {
            let (bytes, bits) = (machine.own(atom, Machine::bytes_of)?, machine.operand(atom, 0)?);
            let bits = machine.integer_of(&bits, "a shift")?;
            machine.bytes(shifted(&bytes, bits.into()))
        },
        "bytes.concat" => |machine, atom| {
            let parts = [machine.own(atom, Machine::bytes_of)?, machine.argument(atom, 0, Machine::bytes_of)?];
            machine.reserve(2 * (parts[0].len() + parts[1].len()))?;
            machine.bytes(parts.concat())
        },
        "bytes.eq" => equal,
        "bytes.slice" => slice,
        _ => return None,
    })
}

fn equal(machine: &mut Machine, atom: &Ref) -> Outcome<Ref> {
    let mut other = machine.operand(atom, 0)?;
    if other.data.is_none() {
        other = machine.take(&other, "as-bytes".into())?;
    }
    let same = machine.bytes_of(&other)? == machine.own(atom, Machine::bytes_of)?;
    machine.truth(same)
}

fn slice(machine: &mut Machine, atom: &Ref) -> Outcome<Ref> {
    let bytes = machine.own(atom, Machine::bytes_of)?;
    let start = machine.natural(atom, 0, "the start of a slice")?;
    let length = machine.natural(atom, 1, "the length of a slice")?;
    match bytes.get(start..start + length) {
        Some(part) => machine.bytes(part),
        None => fall_back(machine, atom, 2, beyond(start, length, bytes.len())),
    }
}

pub(super) fn beyond(start: usize, length: usize, size: usize) -> String {
    format!("a length of {length} from position {start} goes past the end, which is at {size}")
}

fn bitwise(machine: &mut Machine, atom: &Ref, join: fn(u8, u8) -> u8) -> Outcome<Ref> {
    let (left, right) = (machine.own(atom, Machine::bytes_of)?, machine.argument(atom, 0, Machine::bytes_of)?);
    machine.bytes(joined(&left, &right, join)?)
}

pub(super) fn joined(left: &[u8], right: &[u8], join: fn(u8, u8) -> u8) -> Outcome<Vec<u8>> {
    if left.len() != right.len() {
        return fail(format!("a bitwise operation needs bytes of one size, not of {} and {}", left.len(), right.len()));
    }
    Ok(left.iter().zip(right).map(|(&left, &right)| join(left, right)).collect())
}

pub(super) fn inverted(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().map(|byte| !byte).collect()
}

/// Shifts to the right, or to the left if `bits` is negative. Zeros come in, and the size stays.
pub(super) fn shifted(bytes: &[u8], bits: i64) -> Vec<u8> {
    let at = |place: i64| usize::try_from(place).ok().and_then(|place| bytes.get(place)).copied().unwrap_or(0);
    let (whole, part) = (bits.div_euclid(8), bits.rem_euclid(8));
    let byte = |place: i64| (u16::from_be_bytes([at(place - whole - 1), at(place - whole)]) >> part) as u8;
    (0..bytes.len() as i64).map(byte).collect()
}
