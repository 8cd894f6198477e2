//! The classic atoms of control, state and the console.

use std::rc::Rc;

use super::classic::operands;
use super::{Atom, console, format};
use crate::code::Core;
use crate::data::Data;
use crate::failure::{Cause, Outcome, Stop, fail};
use crate::heap::{FIRST, Ref};
use crate::machine::Machine;

pub(super) fn find(path: &str) -> Option<Atom> {
    Some(match path {
        "bool.if" => |machine, atom| {
            machine.own(atom, Machine::truth_of).and_then(|truth| machine.operand(atom, usize::from(!truth)))
        },
        "bool.and" => |machine, atom| until(machine, atom, false),
        "bool.or" => |machine, atom| until(machine, atom, true),
        "bool.while" => repeat,
        "seq" => sequence,
        "memory" => |machine, memory| {
            let value = content(machine, memory).and_then(|content| machine.settle(&content))?;
            memory.set(FIRST, Some(value.clone()));
            Ok(value)
        },
        "memory.write" => |machine, atom| {
            machine.argument(atom, 0, Machine::settle).and_then(|value| store(machine, atom, Some(value)))
        },
        "cage" => content,
        "cage.write" => |machine, atom| store(machine, atom, atom.get(FIRST)),
        "error" => raise,
        "try" => attempt,
        "goto" => label,
        "goto-token.backward" => |machine, atom| jump(machine, atom, None),
        "goto-token.forward" => |machine, atom| {
            let result = atom.get(FIRST).map_or_else(|| machine.datum(Data::Bool(true)), Ok)?;
            jump(machine, atom, Some(result))
        },
        "io.stdout" => |machine, atom| match machine.argument(atom, 0, Machine::data_of)? {
            Data::Text(text) => {
                machine.spend(text.len())?;
                console::print(machine, text.as_bytes(), false).and_then(|()| machine.datum(Data::Bool(true)))
            }
            other => fail(format!("`stdout` prints a string, not {}; `sprintf` makes one", other.mention())),
        },
        "io.stdin.next-line" => |machine, _| read(machine, true),
        "io.stdin.@" => |machine, _| read(machine, false),
        "txt.sprintf" => |machine, atom| {
            let pattern = machine.argument(atom, 0, Machine::text_of)?;
            let arguments = machine.argument(atom, 1, Machine::elements)?;
            format::format(machine, &pattern, &arguments, true).and_then(|text| machine.datum(Data::Text(text.into())))
        },
        _ => return None,
    })
}

fn read(machine: &mut Machine, one_line: bool) -> Outcome<Ref> {
    console::read_text(machine, one_line).and_then(|text| machine.datum(Data::Text(text.into())))
}

/// Goes through the receiver and the arguments until one of them is `decisive`.
fn until(machine: &mut Machine, atom: &Ref, decisive: bool) -> Outcome<Ref> {
    let mut truth = machine.own(atom, Machine::truth_of)?;
    for operand in operands(machine, atom)? {
        if truth != decisive {
            let operand = machine.force(operand)?;
            truth = machine.truth_of(&operand)?;
        }
    }
    machine.datum(Data::Bool(truth))
}

fn sequence(machine: &mut Machine, atom: &Ref) -> Outcome<Ref> {
    let mut steps = operands(machine, atom)?;
    let Some(last) = steps.pop() else { return machine.datum(Data::Bool(false)) };
    for step in steps {
        let step = machine.force(step)?;
        machine.settle(&step)?;
    }
    machine.force(last)
}

/// Dataizes a fresh copy of the argument at `place`, which is given `offered` if it has a void for it.
fn run(machine: &mut Machine, atom: &Ref, place: usize, offered: Option<Ref>) -> Outcome<Ref> {
    let body = machine.operand(atom, place)?;
    let body = machine.apply(&body, offered.filter(|_| machine.has_free_void(&body)))?;
    machine.settle(&body)
}

/// Gives the number of turns.
fn repeat(machine: &mut Machine, atom: &Ref) -> Outcome<Ref> {
    let mut turns = 0;
    while machine.frame(atom.site, |machine| machine.own(atom, Machine::truth_of))? {
        let index = machine.datum(Data::Int(turns))?;
        run(machine, atom, 0, Some(index))?;
        turns += 1;
    }
    machine.datum(Data::Int(turns))
}

/// A `memory` or a `cage` keeps its content in its void.
fn content(machine: &mut Machine, holder: &Ref) -> Outcome<Ref> {
    machine.note_read();
    match holder.get(FIRST) {
        Some(content) => machine.force(content),
        None => fail(format!("this {} is read before anything is written to it", machine.mention(holder))),
    }
}

fn store(machine: &mut Machine, atom: &Ref, content: Option<Ref>) -> Outcome<Ref> {
    if content.is_none() {
        return fail("`write` needs an argument");
    }
    machine.receiver(atom)?.set(FIRST, content);
    machine.note_write();
    machine.datum(Data::Bool(true))
}

fn raise(machine: &mut Machine, atom: &Ref) -> Outcome<Ref> {
    let thrown = machine.operand(atom, 0)?;
    let message = match machine.data_of(&thrown) {
        Ok(data) => data.text(),
        Err(stop) if stop.cause == Cause::Program && stop.jump.is_none() => {
            format!("{} is thrown", machine.mention(&thrown))
        }
        Err(stop) => return Err(stop),
    };
    let mut stop = Stop::new(Cause::Program, message);
    stop.carried = Some(thrown);
    Err(stop)
}

fn attempt(machine: &mut Machine, atom: &Ref) -> Outcome<Ref> {
    let outcome = match run(machine, atom, 0, None) {
        Err(stop) if stop.cause == Cause::Program && stop.jump.is_none() => {
            let caught = stop.carried.clone().map_or_else(|| machine.datum(Data::Text(stop.message.into())), Ok)?;
            run(machine, atom, 1, Some(caught))
        }
        other => other,
    };
    if outcome.as_ref().err().is_none_or(|stop| stop.cause == Cause::Program) {
        run(machine, atom, 2, None)?;
    }
    outcome
}

fn label(machine: &mut Machine, atom: &Ref) -> Outcome<Ref> {
    let token = machine.core(true, Core::Token)?;
    loop {
        match run(machine, atom, 0, Some(token.clone())) {
            Err(stop) if stop.jump.as_ref().is_some_and(|target| Rc::ptr_eq(target, &token)) => {
                if let Some(result) = stop.carried {
                    return machine.force(result);
                }
            }
            other => return other,
        }
    }
}

/// Forward with a `result`, or else backward.
fn jump(machine: &mut Machine, atom: &Ref, result: Option<Ref>) -> Outcome<Ref> {
    let mut stop = Stop::new(Cause::Program, "this jump is outside its `goto`");
    (stop.jump, stop.carried) = (Some(machine.receiver(atom)?), result);
    Err(stop)
}
