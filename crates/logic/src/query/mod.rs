//! The questions that rules ask. Each answers with facts, and none decides what is worth telling.

mod division;
mod narrowing;
mod recursion;

pub use narrowing::{Narrowing, Outline};
