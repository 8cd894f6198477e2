//! A translation as the text of a file.

use polystat_eo::xmir::{self, Document, Packages};
use polystat_eo::{Program, Translation};

use crate::input::InputFile;
use crate::options::Options;

/// A translation as a file. EO has no empty files, so one that declares nothing gets an object that says so.
pub fn eo_text(program: &Program) -> String {
    let text = polystat_eo::print(program);
    match (program.roots(), &*text) {
        ([], "") => "[] > no-declarations\n".to_owned(),
        ([], _) => text + "\n[] > no-declarations\n",
        _ => text,
    }
}

/// The objects that some EO files put into packages.
pub fn packages_of<'a>(files: impl Iterator<Item = &'a InputFile>, options: &Options) -> Packages {
    let mut packages = Packages::default();
    files.for_each(|file| packages.add(&file.source.text, options.dialect.unwrap_or_default()));
    packages
}

/// `translation` is `None` for a file that is EO itself.
pub fn xmir_of(
    file: &InputFile,
    translation: Option<&Translation>,
    packages: &Packages,
    options: &Options,
) -> Document {
    let name = file.source.path.rsplit_once('.').map_or(&*file.source.path, |(stem, _)| stem).replace('/', ".");
    let dialect = options.dialect.unwrap_or_default();
    match (&file.failure, translation) {
        (_, Some(translation)) => xmir::from_translation(&name, &file.source.text, translation),
        (Some(cause), None) => xmir::from_failure(&name, cause, dialect),
        (None, None) => xmir::from_source_among(&name, &file.source.text, dialect, packages),
    }
}
