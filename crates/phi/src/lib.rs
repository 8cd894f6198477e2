//! Reads, rewrites and prints φ-calculus. All terms live in one [`Store`], where equal terms are one term.

mod dataize;
pub mod eo;
mod laws;
mod limits;
mod literal;
mod locator;
mod merge;
pub mod metrics;
mod print;
mod rewrite;
mod rule;
mod store;
mod syntax;
mod term;
pub mod xmir;

pub use dataize::dataize;
pub use limits::{MAX_DEPTH, on_large_stack};
pub use literal::bytes_text;
pub use locator::Locator;
pub use merge::{Conflict, merge};
pub use print::{Printer, Style};
pub use rewrite::{Bounds, Must, Outcome, rewrite};
pub use rule::{Query, Rule};
pub use store::Store;
pub use syntax::parse;
pub use term::Term;

/// What went wrong, in words for the user. The caller knows the file, and adds its name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(Box<str>);

impl Error {
    pub(crate) fn new(message: impl Into<Box<str>>) -> Self {
        Self(message.into())
    }

    pub(crate) fn within(self, place: impl std::fmt::Display) -> Self {
        Self::new(format!("{place}: {self}"))
    }
}

pub type Result<T> = std::result::Result<T, Error>;

macro_rules! fail {
    ($($message:tt)*) => {
        return Err($crate::Error::new(format!($($message)*)))
    };
}
pub(crate) use fail;
