//! Keeps a panic, or deep nesting, from ending the run.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::{Problem, Span};

/// The deepest nesting of objects that is read.
pub const MAX_DEPTH: usize = 30_000;

const RED_ZONE: usize = 512 << 10;
const SEGMENT: usize = 4 << 20;
/// What a generated parser may use for one level of parentheses.
const PER_PARENTHESIS: usize = if cfg!(debug_assertions) { 24 << 10 } else { 4 << 10 };

/// Turns a panic into a message for the user, so that it costs only the file or the method in hand.
pub fn contain<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        format!("internal error, which is a bug in Polystat: {}", text.unwrap_or("no message"))
    })
}

/// Runs one level of a recursion, on a new stack segment if this one is nearly used up.
pub fn deeper<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(RED_ZONE, SEGMENT, level)
}

/// Runs a generated parser, which cannot grow the stack by itself, with room for all the parentheses of `line`.
pub(crate) fn with_room_for<R>(line: &str, parser: impl FnOnce() -> R) -> R {
    let opened = line.bytes().filter(|&byte| byte == b'(').count().min(MAX_DEPTH);
    let needed = RED_ZONE + opened * PER_PARENTHESIS;
    stacker::maybe_grow(needed, needed.max(SEGMENT), parser)
}

pub(crate) fn too_deep(span: Span) -> Problem {
    Problem::error(span, format!("objects are nested more than {MAX_DEPTH} deep, which is the limit"))
}
