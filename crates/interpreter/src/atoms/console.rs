//! The console, which is all that a program can reach of the system.

use std::io::{self, BufRead, Read};

use super::Atom;
use crate::failure::{Cause, Outcome, Stop, missing};
use crate::heap::Ref;
use crate::machine::Machine;

/// How much is read at a time, so that endless input meets the limit of memory.
const PORTION: usize = 64 << 10;

pub(super) fn find(path: &str) -> Option<Atom> {
    Some(match path {
        // The library chooses its calls by this name, and we answer those of `posix` on every system.
        "os.name" => |machine, _| machine.string(if cfg!(target_os = "macos") { "Mac OS X" } else { "Linux" }),
        "posix.@" => system_call,
        _ => return None,
    })
}

pub(super) fn find_ours(path: &str) -> Option<Atom> {
    Some(match path {
        "stdout" => |machine, atom| print_text(machine, atom, false),
        "stderr" => |machine, atom| print_text(machine, atom, true),
        "stdin.next-line" => |machine, _| read_text(machine, true).and_then(|line| machine.string(line)),
        "stdin.all-lines" => |machine, _| {
            let text = read_text(machine, false)?;
            machine.string(text.lines().collect::<Vec<_>>().join("\n"))
        },
        _ => return None,
    })
}

fn broken(error: io::Error) -> Box<Stop> {
    Stop::new(Cause::Console, format!("cannot use the console: {error}"))
}

pub(super) fn print(machine: &mut Machine, bytes: &[u8], is_error: bool) -> Outcome<()> {
    machine.note_write();
    let stream = if is_error { &mut machine.console.errors } else { &mut machine.console.output };
    stream.write_all(bytes).map_err(broken)
}

fn print_text(machine: &mut Machine, atom: &Ref, is_error: bool) -> Outcome<Ref> {
    let bytes = machine.argument(atom, 0, Machine::bytes_of)?;
    print(machine, &bytes, is_error)?;
    machine.truth(true)
}

/// A prompt must be seen before the program waits.
fn before_reading(machine: &mut Machine) -> Outcome<()> {
    machine.note_write();
    machine.console.output.flush().map_err(broken)
}

/// The rest of the input, or its next line without the line break.
pub(super) fn read_text(machine: &mut Machine, one_line: bool) -> Outcome<String> {
    before_reading(machine)?;
    let mut bytes = Vec::new();
    loop {
        let mut portion = (&mut machine.console.input).take(PORTION as u64);
        let count = if one_line { portion.read_until(b'\n', &mut bytes) } else { portion.read_to_end(&mut bytes) };
        if count.map_err(broken)? == 0 || (one_line && bytes.ends_with(b"\n")) {
            break;
        }
        machine.claim(bytes.len(), PORTION)?;
        machine.release(bytes.len());
    }
    let text = String::from_utf8_lossy(&bytes);
    Ok(if one_line { text.lines().next().unwrap_or_default().to_owned() } else { text.into_owned() })
}

fn system_call(machine: &mut Machine, atom: &Ref) -> Outcome<Ref> {
    let posix = machine.receiver(atom)?;
    let name = machine.argument(&posix, 0, Machine::text_of)?;
    let refusal = || missing(format!("the system call `{name}` is not implemented; a program has only the console"));
    if !["write", "read", "inet_addr"].contains(&&*name) {
        return refusal();
    }
    let arguments = machine.argument(&posix, 1, Machine::items)?;
    let arguments = arguments.into_iter().map(|argument| machine.force(argument)).collect::<Outcome<Vec<_>>>()?;
    let Some(first) = arguments.first() else { return refusal() };
    if name == "inet_addr" {
        // This one only reads a text. Its result is the address as it lies in memory, or -1.
        let address = machine.text_of(first)?.parse::<std::net::Ipv4Addr>();
        return answer(machine, &posix, address.map_or(-1, |address| i32::from_ne_bytes(address.octets())), &[]);
    }
    let (count, output) = match (&*name, machine.integer_of(first, "a descriptor")?, &arguments[1..]) {
        ("write", stream @ (1 | 2), [bytes, size]) => {
            let bytes = machine.bytes_of(bytes)?;
            let size = machine.natural_of(size, "a size")?.min(bytes.len());
            print(machine, &bytes[..size], stream == 2)?;
            (size, Vec::new())
        }
        ("read", 0, [size]) => {
            let mut bytes = vec![0; machine.natural_of(size, "a size")?.min(PORTION)];
            before_reading(machine)?;
            let count = machine.console.input.read(&mut bytes).map_err(broken)?;
            bytes.truncate(count);
            (count, bytes)
        }
        _ => return refusal(),
    };
    answer(machine, &posix, count as i32, &output)
}

fn answer(machine: &mut Machine, posix: &Ref, code: i32, output: &[u8]) -> Outcome<Ref> {
    let answer = machine.take(posix, "return".into())?;
    let parts = [machine.number(code.into())?, machine.bytes(output)?];
    machine.apply(&answer, parts)
}
