//! Renders findings for people and for tools. Nothing here knows how they were found, or does I/O.

pub mod baseline;
pub mod console;
pub mod explain;
mod file;
mod fingerprint;
pub mod graph;
pub mod html;
pub mod json;
pub mod lines;
pub mod ranking;
mod report;
mod reproducer;
pub mod sarif;
pub mod text;
mod unseen;

pub use file::{Region, SourceFile};
pub use fingerprint::Fingerprint;
pub use report::{Entry, Novelty, Remark, Report, Suppression, SuppressionKind};
pub use unseen::Unseen;
