//! φ as XMIR, and back.

mod elements;
mod read;
mod write;

pub use self::read::read;
pub use self::write::{Extras, write};
