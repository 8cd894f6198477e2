//! The EO tree that every input language is translated into.

mod builder;
pub mod names;
mod source;
mod symbol;
mod tree;

pub use builder::Builder;
pub use source::{FileId, Position, Problem, Severity, Source, Span, Translation};
pub use symbol::Symbol;
pub use tree::{DataKind, Flags, Kind, Meta, Node, NodeId, Program};
