//! The EO tree that every input language is translated into, and its written forms.

mod builder;
mod classic;
mod detect;
mod draft;
mod literal;
mod modern;
pub mod names;
mod parse;
mod printer;
mod scan;
mod scopes;
mod source;
mod stack;
mod symbol;
mod tree;
pub mod xmir;

pub use builder::Builder;
pub use literal::{bytes_text, bytes_value};
pub use parse::{Dialect, parse};
pub use printer::print;
pub use source::{CellLine, FileId, MissingBase, Position, Problem, Severity, Source, Span, Translation};
pub use stack::{MAX_DEPTH, deeper};
pub use symbol::Symbol;
pub use tree::{DataKind, Details, Flags, Kind, Meta, Node, NodeId, Program};
