//! The EO sources embedded in the binary.

use include_dir::{Dir, include_dir};
use polystat_eo::Source;

static SOURCES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/eo");

/// A set of embedded sources. A run loads only those that its input can refer to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Library {
    /// The declarations of the [`Word`](crate::Word)s.
    Primitives,
    /// Models of the JDK and Guava.
    Java,
    /// Models of Python's built-ins and standard library.
    Python,
}

/// The sources of a library, sorted by path.
pub fn library(which: Library) -> Vec<Source> {
    let folder = match which {
        Library::Primitives => "primitives",
        Library::Java => "java",
        Library::Python => "python",
    };
    let files = SOURCES.get_dir(folder).into_iter().flat_map(Dir::files);
    let mut sources: Vec<Source> = files
        .map(|file| Source {
            path: file.path().to_string_lossy().replace('\\', "/"),
            text: String::from_utf8_lossy(file.contents()).replace("\r\n", "\n"),
        })
        .collect();
    sources.sort_by(|a, b| a.path.cmp(&b.path));
    sources
}
