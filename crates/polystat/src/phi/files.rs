//! What `polystat phi` reads and writes.

use std::io::{self, IsTerminal, Read};
use std::path::Path;
use std::{fs, process};

use anyhow::{Context, Result, bail};
use polystat_driver::{runtime, terminal};
use polystat_phi::xmir::Extras;
use polystat_phi::{Printer, Store, Style, Term, eo, xmir};

use super::flags::{InputFormat, Output, Source};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    Phi,
    Xmir,
    Eo,
}

pub(super) struct Input {
    /// What messages call it.
    pub name: String,
    pub text: String,
    pub format: Format,
}

pub(super) fn read_text(path: &Path) -> Result<String> {
    fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}

impl Input {
    pub fn of(source: &Source) -> Result<Self> {
        Self::read(source.file.as_deref(), &source.format)
    }

    pub fn read(file: Option<&Path>, format: &InputFormat) -> Result<Self> {
        let given = format.input.as_deref().map(|word| match word.to_lowercase().as_str() {
            "phi" => Ok(Format::Phi),
            "xmir" => Ok(Format::Xmir),
            "eo" => Ok(Format::Eo),
            _ => bail!("--input takes phi, xmir or eo, not `{word}`"),
        });
        let given = given.transpose()?;
        let (name, text) = match file.filter(|&path| path != "-") {
            Some(path) => (path.display().to_string(), read_text(path)?),
            None if file.is_none() && io::stdin().is_terminal() => bail!("name a file, or pipe an expression in"),
            None => {
                let mut text = String::new();
                io::stdin().read_to_string(&mut text).context("cannot read standard input")?;
                ("standard input".to_owned(), text)
            }
        };
        let format = match (given, file.and_then(Path::extension).and_then(|it| it.to_str())) {
            (Some(format), _) => format,
            (None, Some("eo")) => Format::Eo,
            (None, Some("java" | "py")) => bail!("{name} is not φ; try `polystat xmir --in {name} | polystat phi …`"),
            _ if text.trim_start_matches('\u{FEFF}').trim_start().starts_with('<') => Format::Xmir,
            _ => Format::Phi,
        };
        Ok(Self { name, text, format })
    }

    /// Also sets the limits of the work on it.
    pub fn term(&self, store: &mut Store) -> Result<Term> {
        let read = match self.format {
            Format::Phi => polystat_phi::parse,
            Format::Xmir => xmir::read,
            Format::Eo => eo::read,
        };
        let term = read(store, &self.text).with_context(|| self.name.clone())?;
        store.budget_for(term);
        Ok(term)
    }
}

/// How results are written.
#[derive(Clone, Copy)]
pub(super) enum Form {
    Phi(Style),
    Xmir(Extras),
}

impl Form {
    pub fn of(output: &Output) -> Result<Self> {
        let style = output.look.style()?;
        match output.syntax.to_lowercase().as_str() {
            "xmir" => Ok(Self::Xmir(Extras { listing: !output.omit_listing, comments: !output.omit_comments })),
            "phi" if output.omit_listing || output.omit_comments => {
                bail!("--omit-listing and --omit-comments go with --output=xmir")
            }
            "phi" => Ok(Self::Phi(style)),
            other => bail!("--output takes phi or xmir, not `{other}`"),
        }
    }

    pub fn text(self, store: &mut Store, terms: &[Term]) -> Result<String> {
        let mut printer = Printer::new(if let Self::Phi(style) = self { style } else { Style::default() });
        for &term in terms {
            match self {
                Self::Phi(_) => printer.term(store, term)?,
                Self::Xmir(extras) => printer.text(&xmir::write(store, term, extras)?)?,
            }
            printer.text("\n")?;
        }
        Ok(printer.finish())
    }
}

/// An existing file is replaced only once all of the new text is on the disk.
pub(super) fn deliver(target: Option<&Path>, text: &str) -> Result<()> {
    let Some(target) = target else { return terminal::print(text) };
    let replace = || {
        let Some(old) = fs::metadata(target).ok().filter(fs::Metadata::is_file) else { return fs::write(target, text) };
        let real = fs::canonicalize(target)?;
        let draft = real.with_added_extension(format!("{}.tmp", process::id()));
        let written = fs::write(&draft, text).and_then(|()| fs::set_permissions(&draft, old.permissions()));
        written.and_then(|()| fs::rename(&draft, &real)).inspect_err(|_| drop(fs::remove_file(&draft)))
    };
    runtime::uninterrupted(replace).with_context(|| format!("cannot write {}", target.display()))
}
