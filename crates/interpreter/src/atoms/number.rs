//! The atoms of modern numbers.

use super::{Atom, fall_back};
use crate::code::Core;
use crate::data::number_text;
use crate::failure::Outcome;
use crate::heap::Ref;
use crate::machine::Machine;

pub(super) fn find(path: &str) -> Option<Atom> {
    Some(match path {
        "number.plus" => |machine, atom| arithmetic(machine, atom, |left, right| left + right),
        "number.times" => |machine, atom| arithmetic(machine, atom, |left, right| left * right),
        "number.div" => |machine, atom| arithmetic(machine, atom, |left, right| left / right),
        "number.gt" => |machine, atom| {
            let greater = machine.own(atom, Machine::number_of)? > machine.argument(atom, 0, Machine::number_of)?;
            machine.truth(greater)
        },
        _ => return None,
    })
}

/// The objects of the package `number` take the number as their first argument.
pub(super) fn find_ours(path: &str) -> Option<Atom> {
    Some(match path {
        "number.minus" => |machine, atom| pair(machine, atom).and_then(|(left, right)| machine.number(left - right)),
        "number.power" => |machine, atom| pair(machine, atom).and_then(|(base, by)| machine.number(base.powf(by))),
        "number.lt" => |machine, atom| pair(machine, atom).and_then(|(left, right)| machine.truth(left < right)),
        "number.lte" => |machine, atom| pair(machine, atom).and_then(|(left, right)| machine.truth(left <= right)),
        "number.gte" => |machine, atom| pair(machine, atom).and_then(|(left, right)| machine.truth(left >= right)),
        "number.eq" => |machine, atom| {
            let own = machine.argument(atom, 0, Machine::number_of)?;
            let other = (*machine.argument(atom, 1, Machine::bytes_of)?).try_into().map(f64::from_be_bytes);
            machine.truth(other.is_ok_and(|other| other == own))
        },
        "number.mod" => |machine, atom| match pair(machine, atom)? {
            (_, 0.0) => fall_back(machine, atom, 2, "division by zero".to_owned()),
            (left, right) => machine.number(left % right),
        },
        "number.abs" => |machine, atom| function(machine, atom, f64::abs),
        "number.floor" => |machine, atom| function(machine, atom, f64::floor),
        "number.sqrt" => |machine, atom| function(machine, atom, f64::sqrt),
        "number.exp" => |machine, atom| function(machine, atom, f64::exp),
        "number.ln" => |machine, atom| function(machine, atom, f64::ln),
        "number.sine" => |machine, atom| function(machine, atom, f64::sin),
        "number.cosine" => |machine, atom| function(machine, atom, f64::cos),
        "number.as-i64" => |machine, atom| match machine.argument(atom, 0, Machine::number_of)? {
            number if (i64::MIN as f64..i64::MAX as f64).contains(&number) => long(machine, number as i64),
            number => fall_back(machine, atom, 1, format!("{} does not fit in 64 bits", number_text(number))),
        },
        "i64.as-number" => |machine, atom| machine.own(atom, long_of).and_then(|own| machine.number(own as f64)),
        "i64.plus" => |machine, atom| longs(machine, atom).and_then(|(own, x)| long(machine, own.wrapping_add(x))),
        "i64.minus" => |machine, atom| longs(machine, atom).and_then(|(own, x)| long(machine, own.wrapping_sub(x))),
        "i64.times" => |machine, atom| longs(machine, atom).and_then(|(own, x)| long(machine, own.wrapping_mul(x))),
        "i64.gt" => |machine, atom| longs(machine, atom).and_then(|(own, x)| machine.truth(own > x)),
        "i64.div" => |machine, atom| match longs(machine, atom)? {
            (_, 0) => fall_back(machine, atom, 1, "division by zero".to_owned()),
            (own, x) => long(machine, own.wrapping_div(x)),
        },
        _ => return None,
    })
}

fn arithmetic(machine: &mut Machine, atom: &Ref, operation: fn(f64, f64) -> f64) -> Outcome<Ref> {
    let result = operation(machine.own(atom, Machine::number_of)?, machine.argument(atom, 0, Machine::number_of)?);
    machine.number(result)
}

fn function(machine: &mut Machine, atom: &Ref, operation: fn(f64) -> f64) -> Outcome<Ref> {
    let result = operation(machine.argument(atom, 0, Machine::number_of)?);
    machine.number(result)
}

fn pair(machine: &mut Machine, atom: &Ref) -> Outcome<(f64, f64)> {
    Ok((machine.argument(atom, 0, Machine::number_of)?, machine.argument(atom, 1, Machine::number_of)?))
}

fn long_of(machine: &mut Machine, object: &Ref) -> Outcome<i64> {
    machine.word_of(object, "an i64").map(i64::from_be_bytes)
}

fn longs(machine: &mut Machine, atom: &Ref) -> Outcome<(i64, i64)> {
    Ok((machine.own(atom, long_of)?, machine.argument(atom, 0, long_of)?))
}

fn long(machine: &mut Machine, value: i64) -> Outcome<Ref> {
    let (i64, bytes) = (machine.core(false, Core::I64)?, machine.bytes(value.to_be_bytes())?);
    machine.apply(&i64, [bytes])
}
