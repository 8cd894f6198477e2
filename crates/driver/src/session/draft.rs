//! A file that is being edited, and which of its texts is analyzed.

use std::sync::Arc;

use anyhow::{Result, anyhow};
use polystat_eo::{Dialect, Problem, Source, Span};

use crate::input::{self, InputFile};
use crate::language::Language;
use crate::pipeline::Faults;

/// Half-typed code would take its class away from the whole project, so the last text that was no worse stands in.
pub struct Draft {
    typed: Option<Arc<str>>,
    /// What is analyzed, or why nothing is.
    standing: Result<String, String>,
    faults: Faults,
    /// The syntax errors of the typed text, if another stands in for it.
    pub held_back: Option<Vec<Problem>>,
}

/// How one file's texts are parsed.
#[derive(Clone, Copy)]
pub struct Grammar<'a> {
    pub language: Language,
    pub dialect: Dialect,
    pub path: &'a str,
}

impl Grammar<'_> {
    fn faults(self, text: &Result<String, String>) -> Faults {
        match text.clone() {
            Ok(text) => Faults::of(self.language, &Source { path: self.path.to_owned(), text }, self.dialect),
            Err(cause) => Faults(vec![Problem::error(Span::NONE, cause)]),
        }
    }
}

impl Draft {
    pub fn new(saved: Option<&InputFile>, grammar: Grammar) -> Self {
        let standing = match saved {
            Some(file) => file.failure.clone().map_or_else(|| Ok(file.source.text.clone()), Err),
            None => Err("it has no text".to_owned()),
        };
        Self { typed: None, faults: grammar.faults(&standing), standing, held_back: None }
    }

    pub fn update(&mut self, typed: &Arc<str>, grammar: Grammar) {
        if self.typed.as_ref() == Some(typed) {
            return;
        }
        (self.typed, self.held_back) = (Some(typed.clone()), None);
        // The editor has decoded it, so a comment that names an encoding has had its say.
        let text = input::read_limited(typed.as_bytes(), typed.len() as u64).and_then(|it| input::decode(it, false));
        let text = text.map_err(|error| format!("{error:#}"));
        if text == self.standing {
            return;
        }
        let faults = grammar.faults(&text);
        if faults.are_worse_than(&self.faults) {
            self.held_back = Some(faults.0);
        } else {
            (self.standing, self.faults) = (text, faults);
        }
    }

    pub fn text(&self) -> Result<String> {
        self.standing.clone().map_err(|cause| anyhow!(cause))
    }
}
