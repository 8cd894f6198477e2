//! Classes, methods, fields and calls of a whole EO program.

use polystat_eo::Program;

pub struct Model;

impl Model {
    /// `programs[i]` is the file with `FileId(i)`. An input hides a library object of its name.
    pub fn build(_programs: &[&Program], _library: &[&Program]) -> Self {
        Self
    }
}
