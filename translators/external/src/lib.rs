//! The external translators, j2eo and py2eo: finds or downloads a jar, runs it, and reads its EO.

mod download;
mod jar;
mod locate;
mod maven;
mod omitted;
pub mod process;
mod relocate;
mod run;
mod tool;

pub use download::Repository;
pub use locate::{Search, locate};
pub use process::abort;
pub use relocate::relocate;
pub use run::{Runner, under_package};
pub use tool::{Artifact, Tool};
