//! The external translators, j2eo and py2eo: finds or downloads a jar, runs it, and reads its EO.

mod download;
mod jar;
mod locate;
pub mod process;
mod relocate;
mod run;
mod tool;

pub use download::{DEFAULT_REPOSITORY, Repository};
pub use locate::{Search, locate};
pub use process::abort;
pub use relocate::relocate;
pub use run::Runner;
pub use tool::{Artifact, Tool};
