//! Runs Polystat on plain [`Options`](options::Options): from files on disk to a report, and from that to outputs.
//!
//! Each module uses only those listed before it in docs/architecture.md.

pub mod analyze;
mod cache;
pub mod check;
pub mod config;
mod external;
mod git;
pub mod input;
pub mod language;
mod library;
pub mod options;
pub mod output;
pub mod pipeline;
pub mod progress;
pub mod reproduce;
pub mod rules;
pub mod runtime;
pub mod scan;
pub mod session;
pub mod spelling;
mod suppress;
pub mod terminal;
