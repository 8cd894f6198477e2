//! XMIR, the XML form of EO that the EO toolchain exchanges.
//!
//! Classic EO has the `<program>` form of release 0.23.19, and modern EO the `<object>` form of 0.62.1.

mod checks;
mod elements;
mod listing;
mod markup;
mod packages;
mod read;
mod read_classic;
mod read_modern;
mod write_classic;
mod write_modern;

use crate::draft::{Fault, Reading};
use crate::{Dialect, Problem, Program, Span, Translation, parse, print};

pub use self::packages::Packages;
pub use self::read::read;

pub struct Document {
    pub xml: String,
    /// What the document lists under `<errors>`.
    pub problems: Vec<Problem>,
}

/// The XMIR of EO source. With syntax errors it holds them, and the objects that could still be read.
pub fn from_source(name: &str, text: &str, dialect: Dialect) -> Document {
    from_source_among(name, text, dialect, &Packages::default())
}

/// The same for one file of several: in modern EO, a bare name means an object of the file's own package first.
pub fn from_source_among(name: &str, text: &str, dialect: Dialect, packages: &Packages) -> Document {
    let text = &parse::normalized(text);
    write(name, text, parse::read(text, dialect), dialect == Dialect::Modern, packages)
}

/// The XMIR of a Java or Python file. Its listing and its lines are those of the EO that the file translates
/// to, but the problems are at the lines of `source`.
pub fn from_translation(name: &str, source: &str, translation: &Translation) -> Document {
    let faults = translation.problems.iter().map(|problem| Fault { problem: problem.clone(), check: None });
    if translation.is_failed() {
        return write(
            name,
            source,
            Reading { program: Program::default(), faults: faults.collect() },
            false,
            &Packages::default(),
        );
    }
    let text = print(&translation.program);
    let mut reading = parse::read(&text, Dialect::Classic);
    reading.faults.extend(faults);
    write(name, &text, reading, false, &Packages::default())
}

/// The XMIR of a file that could not be read at all.
pub fn from_failure(name: &str, cause: &str, dialect: Dialect) -> Document {
    let program = Program { modern: dialect == Dialect::Modern, ..Program::default() };
    let fault = Fault { problem: Problem::error(Span::NONE, cause), check: None };
    write(name, "", Reading { program, faults: vec![fault] }, false, &Packages::default())
}

fn write(name: &str, listing: &str, mut reading: Reading, strict: bool, packages: &Packages) -> Document {
    let xml = if reading.program.modern {
        reading.faults.extend(checks::run(&reading.program, strict));
        write_modern::document(listing, &reading, packages)
    } else {
        write_classic::document(name, listing, &reading)
    };
    Document { xml, problems: reading.faults.into_iter().map(|fault| fault.problem).collect() }
}
