//! The EO tree that every input language is translated into, and its written forms.

pub mod again;
mod builder;
mod classic;
mod detect;
mod draft;
mod guard;
mod literal;
mod modern;
pub mod names;
mod packed;
mod parse;
pub mod plain;
mod printer;
mod scan;
mod scopes;
mod source;
mod symbol;
mod tree;
pub mod xmir;

pub use builder::Builder;
pub use guard::{MAX_DEPTH, contain, deeper};
pub use literal::{bytes_text, bytes_value};
pub use packed::{Digester, Packed, digest, digester};
pub use parse::{Dialect, parse};
pub use printer::print;
pub use source::{CellLine, FileId, MissingBase, Position, Problem, Severity, Source, Span, Translation};
pub use symbol::Symbol;
pub use tree::{DataKind, Details, Flags, Kind, Meta, Node, NodeId, Program};
