//! Runs EO programs: a lazy interpreter for both dialects, with a small library of its own.
//!
//! [`Code::link`] resolves the names of parsed files, and [`Code::dataize`] and [`Code::check`] run them.

mod atoms;
mod code;
mod data;
mod failure;
mod heap;
mod machine;
mod run;

pub use code::{Code, Role, Test, Unit};
pub use failure::{Cause, Failure, Frame};
pub use machine::{Console, Limits};
pub use run::Value;
