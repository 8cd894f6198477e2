//! The atoms of classic data: numbers, strings, bytes and arrays.

use std::cmp::Ordering;

use super::{Atom, bytes, text};
use crate::data::Data;
use crate::failure::{Outcome, fail};
use crate::heap::Ref;
use crate::machine::Machine;

pub(super) fn find(path: &str) -> Option<Atom> {
    Some(match path.split_once('.')? {
        ("int" | "float", "plus") => |machine, atom| fold(machine, atom, |a, b| Some(a.wrapping_add(b)), |a, b| a + b),
        ("int" | "float", "minus") => |machine, atom| fold(machine, atom, |a, b| Some(a.wrapping_sub(b)), |a, b| a - b),
        ("int" | "float", "times") => |machine, atom| fold(machine, atom, |a, b| Some(a.wrapping_mul(b)), |a, b| a * b),
        ("int" | "float", "div") => |machine, atom| fold(machine, atom, quotient, |a, b| a / b),
        ("int" | "float", "mod") => |machine, atom| fold(machine, atom, modulo, |a, b| a % b),
        ("int" | "float", "pow") => |machine, atom| fold(machine, atom, power, f64::powf),
        ("int" | "float", "gt") => |machine, atom| compare(machine, atom, Ordering::is_gt),
        ("int" | "float", "gte") => |machine, atom| compare(machine, atom, Ordering::is_ge),
        ("int" | "float", "lt") => |machine, atom| compare(machine, atom, Ordering::is_lt),
        ("int" | "float", "lte") => |machine, atom| compare(machine, atom, Ordering::is_le),
        ("int" | "float" | "bool" | "string" | "bytes", "eq") => |machine, atom| {
            let same = match (machine.own(atom, Machine::data_of)?, machine.argument(atom, 0, Machine::data_of)?) {
                (Data::Int(left), Data::Int(right)) => left == right,
                (Data::Float(left), Data::Float(right)) => left == right,
                (Data::Int(_), Data::Float(_)) | (Data::Float(_), Data::Int(_)) => false,
                (left, right) => {
                    machine.spend(left.payload().0)?;
                    left.bytes() == right.bytes()
                }
            };
            machine.datum(Data::Bool(same))
        },
        ("int" | "float" | "bool" | "string" | "bytes", "as-bytes") => {
            |machine, atom| machine.own(atom, Machine::bytes_of).and_then(|bytes| machine.datum(Data::Bytes(bytes)))
        }
        ("int" | "float" | "bool", "as-string") => |machine, atom| {
            machine.own(atom, Machine::data_of).and_then(|data| machine.datum(Data::Text(data.text().into())))
        },
        ("float" | "string" | "bytes", "as-int") => |machine, atom| convert(machine, atom, as_int),
        ("int" | "string" | "bytes", "as-float") => |machine, atom| convert(machine, atom, as_float),
        ("bytes", "as-string") => {
            |machine, atom| machine.own(atom, Machine::text_of).and_then(|text| machine.datum(Data::Text(text.into())))
        }
        ("string" | "array", "length") | ("bytes", "size") => length,
        ("string" | "bytes", "slice") => slice,
        ("string" | "bytes" | "array", "concat") => concat,
        ("bytes", "and") => |machine, atom| bitwise(machine, atom, |left, right| left & right),
        ("bytes", "or") => |machine, atom| bitwise(machine, atom, |left, right| left | right),
        ("bytes", "xor") => |machine, atom| bitwise(machine, atom, |left, right| left ^ right),
        ("bytes", "not") => |machine, atom| {
            let own = machine.own(atom, Machine::bytes_of)?;
            machine.datum(Data::Bytes(bytes::inverted(&own).into()))
        },
        ("bytes", "right") => |machine, atom| shift(machine, atom, 1),
        ("bytes", "left") => |machine, atom| shift(machine, atom, -1),
        ("array", "at") => element,
        ("array", "with") => |machine, atom| {
            let mut elements = machine.own(atom, Machine::elements)?;
            elements.push(machine.operand(atom, 0)?);
            machine.array(elements)
        },
        _ => return None,
    })
}

fn quotient(left: i64, right: i64) -> Option<i64> {
    (right != 0).then(|| left.wrapping_div(right))
}

/// It has the sign of the divisor.
fn modulo(left: i64, right: i64) -> Option<i64> {
    let rest = (right != 0).then(|| left.wrapping_rem(right))?;
    Some(if rest != 0 && (rest < 0) != (right < 0) { rest + right } else { rest })
}

fn power(base: i64, exponent: i64) -> Option<i64> {
    match u32::try_from(exponent) {
        Ok(exponent) => Some(base.wrapping_pow(exponent)),
        Err(_) => (base != 0 || exponent > 0).then(|| (base as f64).powf(exponent as f64) as i64),
    }
}

/// The arguments of an atom whose only void may be `x...`, not yet evaluated.
pub(super) fn operands(machine: &mut Machine, atom: &Ref) -> Outcome<Vec<Ref>> {
    let operand = machine.operand(atom, 0)?;
    if machine.form(atom).is_some_and(|form| form.vararg) { machine.elements(&operand) } else { Ok(vec![operand]) }
}

fn mismatch<T>(machine: &Machine, atom: &Ref, left: &Data, right: &Data) -> Outcome<T> {
    fail(format!("{} cannot work on {} and {}", machine.mention(atom), left.mention(), right.mention()))
}

/// `whole` gives nothing for a division by zero.
fn fold(
    machine: &mut Machine,
    atom: &Ref,
    whole: fn(i64, i64) -> Option<i64>,
    floating: fn(f64, f64) -> f64,
) -> Outcome<Ref> {
    let mut result = machine.own(atom, Machine::data_of)?;
    for operand in operands(machine, atom)? {
        let operand = machine.force(operand)?;
        result = match (result, machine.data_of(&operand)?) {
            (Data::Int(left), Data::Int(right)) => {
                Data::Int(whole(left, right).map_or_else(|| fail("division by zero"), Ok)?)
            }
            (Data::Float(left), Data::Float(right)) => Data::Float(floating(left, right)),
            (left, right) => return mismatch(machine, atom, &left, &right),
        };
    }
    machine.datum(result)
}

fn compare(machine: &mut Machine, atom: &Ref, holds: fn(Ordering) -> bool) -> Outcome<Ref> {
    let order = match (machine.own(atom, Machine::data_of)?, machine.argument(atom, 0, Machine::data_of)?) {
        (Data::Int(left), Data::Int(right)) => Some(left.cmp(&right)),
        (Data::Float(left), Data::Float(right)) => left.partial_cmp(&right),
        (left, right) => return mismatch(machine, atom, &left, &right),
    };
    machine.datum(Data::Bool(order.is_some_and(holds)))
}

fn as_int(data: &Data) -> Option<Data> {
    Some(Data::Int(match data {
        Data::Int(whole) => *whole,
        Data::Float(number) => *number as i64,
        Data::Text(text) => text.parse().ok()?,
        Data::Bytes(bytes) if bytes.len() <= 8 => bytes.iter().fold(0, |sum, &byte| sum << 8 | i64::from(byte)),
        _ => return None,
    }))
}

fn as_float(data: &Data) -> Option<Data> {
    Some(Data::Float(match data {
        Data::Int(whole) => *whole as f64,
        Data::Float(number) => *number,
        Data::Text(text) => text.parse().ok()?,
        Data::Bytes(bytes) => f64::from_be_bytes((**bytes).try_into().ok()?),
        _ => return None,
    }))
}

fn convert(machine: &mut Machine, atom: &Ref, conversion: fn(&Data) -> Option<Data>) -> Outcome<Ref> {
    let own = machine.own(atom, Machine::data_of)?;
    match conversion(&own) {
        Some(converted) => machine.datum(converted),
        None => fail(format!("{} cannot convert {}", machine.mention(atom), own.mention())),
    }
}

fn int_of(machine: &mut Machine, object: &Ref) -> Outcome<i64> {
    match machine.data_of(object)? {
        Data::Int(whole) => Ok(whole),
        other => fail(format!("an int is needed, not {}", other.mention())),
    }
}

fn position_of(machine: &mut Machine, object: &Ref) -> Outcome<usize> {
    let whole = int_of(machine, object)?;
    usize::try_from(whole).or_else(|_| fail(format!("a position or a length cannot be negative, and is {whole}")))
}

fn length(machine: &mut Machine, atom: &Ref) -> Outcome<Ref> {
    let own = machine.own(atom, Machine::settle)?;
    let length = match &own.data {
        Some(Data::Array) => machine.array_of(&own)?.1.len(),
        Some(Data::Text(_)) => machine.text_of(&own)?.chars().count(),
        _ => machine.bytes_of(&own)?.len(),
    };
    machine.datum(Data::Int(length as i64))
}

fn slice(machine: &mut Machine, atom: &Ref) -> Outcome<Ref> {
    let own = machine.own(atom, Machine::settle)?;
    let (start, length) = (machine.argument(atom, 0, position_of)?, machine.argument(atom, 1, position_of)?);
    let bytes = machine.bytes_of(&own)?;
    let part = match &own.data {
        Some(Data::Text(text)) => text::slice(text, start, length).map(|part| Data::Text(part.into())),
        _ => (bytes.get(start..start.saturating_add(length)).map(|part| Data::Bytes(part.into())))
            .ok_or_else(|| bytes::beyond(start, length, bytes.len())),
    };
    part.map_or_else(fail, |part| machine.datum(part))
}

fn concat(machine: &mut Machine, atom: &Ref) -> Outcome<Ref> {
    let (own, other) = (machine.own(atom, Machine::settle)?, machine.argument(atom, 0, Machine::settle)?);
    if let Some(Data::Array) = own.data {
        let elements = [machine.elements(&own)?, machine.elements(&other)?].concat();
        return machine.array(elements);
    }
    let parts = [machine.bytes_of(&own)?, machine.bytes_of(&other)?];
    machine.reserve(2 * (parts[0].len() + parts[1].len()))?;
    machine.datum(match (&own.data, &other.data) {
        (Some(Data::Text(left)), Some(Data::Text(right))) => Data::Text([&**left, right].concat().into()),
        _ => Data::Bytes(parts.concat().into()),
    })
}

fn bitwise(machine: &mut Machine, atom: &Ref, join: fn(u8, u8) -> u8) -> Outcome<Ref> {
    let mut result = machine.own(atom, Machine::bytes_of)?;
    for operand in operands(machine, atom)? {
        let operand = machine.force(operand)?;
        result = bytes::joined(&result, &machine.bytes_of(&operand)?, join)?.into();
    }
    machine.datum(Data::Bytes(result))
}

fn shift(machine: &mut Machine, atom: &Ref, direction: i64) -> Outcome<Ref> {
    let (own, bits) = (machine.own(atom, Machine::bytes_of)?, machine.argument(atom, 0, int_of)?);
    machine.datum(Data::Bytes(bytes::shifted(&own, bits.saturating_mul(direction)).into()))
}

fn element(machine: &mut Machine, atom: &Ref) -> Outcome<Ref> {
    let ((array, mut slots), index) = (machine.own(atom, Machine::array_of)?, machine.argument(atom, 0, int_of)?);
    let length = slots.len();
    match usize::try_from(index).ok().and_then(|index| array.get(slots.nth(index)?)) {
        Some(element) => machine.force(element),
        None => fail(format!("there is no element {index} in an array of {length}")),
    }
}
