//! The objects that translations are written in, and models of library classes.
//!
//! docs/eo-encoding.md says what each word means.

mod library;
mod prose;
mod vocabulary;

pub use library::{Library, library};
pub use prose::{EDGES, Remarks};
pub use vocabulary::{Op, Word, escape};
