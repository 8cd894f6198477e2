//! The crate as its caller sees it: text in, text out.

mod evaluation;
mod formats;
mod fuzz;
mod limits;
mod rules;
mod support;
mod syntax;
