//! The atoms of `malloc` and `chunk`.

use super::bytes::beyond;
use super::{Atom, fall_back};
use crate::code::Core;
use crate::failure::{Outcome, fail};
use crate::heap::Ref;
use crate::machine::Machine;

pub(super) fn find(path: &str) -> Option<Atom> {
    Some(match path {
        "malloc.of" => allocate,
        "chunk.read" => read,
        "chunk.write" => write,
        "chunk.size" => |machine, atom| {
            let id = id(machine, atom)?;
            let size = block(machine, id)?.len();
            machine.number(size as f64)
        },
        "chunk.resized" => |machine, atom| {
            let (id, size) = (id(machine, atom)?, machine.natural(atom, 0, "the size of a block")?);
            resize(machine, id, size)?;
            machine.receiver(atom)
        },
        _ => return None,
    })
}

/// The block lives while its scope is dataized.
fn allocate(machine: &mut Machine, atom: &Ref) -> Outcome<Ref> {
    let size = machine.natural(atom, 0, "the size of a block")?;
    let (scope, chunk) = (machine.operand(atom, 1)?, machine.core(false, Core::Chunk)?);
    let (id, number) = (chunk.serial, machine.number(chunk.serial as f64)?);
    let chunk = machine.apply(&chunk, [number])?;
    let scope = machine.apply(&scope, [chunk])?;
    machine.blocks.insert(id, Vec::new());
    let result = resize(machine, id, size).and_then(|()| machine.bytes_of(&scope));
    let freed = machine.blocks.remove(&id).map_or(0, |block| block.len());
    machine.release(freed);
    machine.note_write();
    machine.bytes(result?)
}

fn id(machine: &mut Machine, atom: &Ref) -> Outcome<u64> {
    let chunk = machine.receiver(atom)?;
    machine.argument(&chunk, 0, Machine::number_of).map(|id| id as u64)
}

fn block<'m>(machine: &'m mut Machine, id: u64) -> Outcome<&'m mut Vec<u8>> {
    machine.note_read();
    machine.blocks.get_mut(&id).map_or_else(|| fail("this chunk of memory is not allocated"), Ok)
}

fn resize(machine: &mut Machine, id: u64, size: usize) -> Outcome<()> {
    let before = block(machine, id)?.len();
    machine.claim(size.saturating_sub(before), size.saturating_sub(before))?;
    machine.release(before.saturating_sub(size));
    let block = block(machine, id)?;
    block.resize(size, 0);
    if size < before {
        block.shrink_to_fit();
    }
    machine.note_write();
    Ok(())
}

fn read(machine: &mut Machine, atom: &Ref) -> Outcome<Ref> {
    let id = id(machine, atom)?;
    let (start, length) = (machine.natural(atom, 0, "an offset")?, machine.natural(atom, 1, "a length")?);
    let size = block(machine, id)?.len();
    if start + length > size {
        return fall_back(machine, atom, 2, beyond(start, length, size));
    }
    machine.reserve(length)?;
    let part: std::sync::Arc<[u8]> = block(machine, id)?[start..][..length].into();
    machine.bytes(part)
}

/// Writing past the end makes the block longer.
fn write(machine: &mut Machine, atom: &Ref) -> Outcome<Ref> {
    let (id, start) = (id(machine, atom)?, machine.natural(atom, 0, "an offset")?);
    let bytes = machine.argument(atom, 1, Machine::bytes_of)?;
    let end = start + bytes.len();
    if i32::try_from(end).is_err() {
        return fail(format!("the size of a block must fit in 32 bits, and would be {end}"));
    }
    let size = block(machine, id)?.len().max(end);
    resize(machine, id, size)?;
    block(machine, id)?[start..end].copy_from_slice(&bytes);
    machine.truth(true)
}
