//! Finds the place for a comment that suppresses a finding.

use std::num::NonZeroUsize;
use std::path::Path;

use polystat_eo::{Dialect, Source};

use super::editable_language;
use crate::pipeline::Faults;
use crate::suppress::Syntax;
use crate::{input, runtime};

/// A line of its own, to go above another.
#[derive(Debug, PartialEq, Eq)]
pub struct Insertion {
    /// Counted from 0.
    pub line: usize,
    /// Indented, and without a line break.
    pub comment: String,
    pub is_for_file: bool,
}

/// `lines`, counted from 0, are where the finding starts and then the declarations around it. The comment goes above
/// the first that can have one: a line may start inside a string, or continue the last. Else it is for the whole file.
pub fn suppression(path: &Path, text: &str, rule: &str, lines: &[usize]) -> Option<Insertion> {
    let language = editable_language(path)?;
    let (syntax, text) = (Syntax::of(language), input::decode(text.into(), false).ok()?);
    let path = path.file_name()?.to_string_lossy().into_owned();
    let faults = |text: String| Faults::of(language, &Source { path: path.clone(), text }, Dialect::Auto);
    let insertion = |before: &Faults, line: usize, is_for_file: bool| {
        let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
        let (above, below) = text.split_at(start);
        let indent = &below[..below.len() - below.trim_start_matches([' ', '\t']).len()];
        let reach = if is_for_file { "-file" } else { "" };
        let comment = indent.to_owned() + &syntax.line_comment(&format!("polystat:ignore{reach}[{rule}]"));
        let edited = format!("{above}{comment}\n{below}");
        let is_comment = syntax.comments(&edited).iter().any(|it| it.start == start + indent.len());
        (is_comment && !above.ends_with("\\\n") && !faults(edited).are_worse_than(before)).then_some(Insertion {
            line,
            comment,
            is_for_file,
        })
    };
    let search = || {
        let before = faults(text.clone());
        let mut places = lines.iter().map(|&line| (line, false)).chain([(usize::from(text.starts_with("#!")), true)]);
        Ok(places.find_map(|(line, is_for_file)| insertion(&before, line, is_for_file)))
    };
    // Not on the pool of the analysis, which it would have to wait for.
    runtime::on_pool(Some(NonZeroUsize::MIN), search).ok()?
}
