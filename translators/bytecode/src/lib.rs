//! Compiled Java classes: what they declare, and their code in the words of docs/eo-encoding.md.
//!
//! A compiled method must get the very name that its overrides in the source get, so the Java front end chooses all
//! names. It writes the declarations, and is the [`Linker`] that code is translated with.

mod class;
mod decode;
mod flow;
mod instruction;
mod linker;
mod lower;
mod signature;

pub use class::{Access, Class, Field, Head, Method};
pub use instruction::{Code, Constant, Dispatch, Member, Reference};
pub use linker::{Linker, Operand};
pub use lower::{Lowered, lower};
pub use signature::{Signature, Type, TypeParameter};
