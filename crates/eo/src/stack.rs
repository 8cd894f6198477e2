//! Keeps deep nesting from overflowing the stack.

use crate::{Problem, Span};

/// The deepest nesting of objects that is read.
pub const MAX_DEPTH: usize = 30_000;

const RED_ZONE: usize = 256 << 10;
const SEGMENT: usize = 4 << 20;
/// What a generated parser may use for one level of parentheses.
const PER_PARENTHESIS: usize = if cfg!(debug_assertions) { 24 << 10 } else { 4 << 10 };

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
