//! Prints terms. Each distinct term is spelled once, and then laid out wherever it occurs.

mod layout;
mod spell;

use self::layout::Pieces;
use crate::limits::check_output;
use crate::{Result, Store, Term};

#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// With literals, bare names, positional arguments and `f(x) ↦ ⟦ … ⟧`, and without the last void `ρ`.
    pub sweet: bool,
    /// On one line.
    pub flat: bool,
    pub hide_rho: bool,
    /// The width past which a formation or a list of arguments is broken into lines.
    pub margin: usize,
}

impl Default for Style {
    fn default() -> Self {
        Self { sweet: false, flat: false, hide_rho: false, margin: 80 }
    }
}

/// Gathers the output of one command. All its terms must be of one store.
pub struct Printer {
    style: Style,
    pieces: Pieces,
    /// The piece of each term that is spelled, by the term's index.
    spelled: Vec<Option<layout::PieceId>>,
    out: String,
}

impl Printer {
    pub fn new(style: Style) -> Self {
        Self { style, pieces: Pieces::default(), spelled: Vec::new(), out: String::new() }
    }

    pub fn print(store: &mut Store, term: Term, style: Style) -> Result<String> {
        let mut printer = Self::new(style);
        printer.term(store, term).map(|()| printer.finish())
    }

    pub fn term(&mut self, store: &mut Store, term: Term) -> Result<()> {
        store.check_size(term)?;
        let piece = self.spell(store, term);
        self.pieces.write(&mut self.out, piece, (!self.style.flat).then_some(self.style.margin))
    }

    pub fn text(&mut self, text: &str) -> Result<()> {
        self.out.push_str(text);
        check_output(&self.out)
    }

    pub fn finish(self) -> String {
        self.out
    }
}

/// The start of a term, for a message.
pub(crate) fn excerpt(store: &mut Store, term: Term) -> String {
    const LENGTH: usize = 80;
    let style = Style { sweet: true, flat: true, hide_rho: true, ..Style::default() };
    let text = (store.size(term) < 10_000).then(|| Printer::print(store, term, style).ok()).flatten();
    match text {
        Some(text) if text.chars().count() > LENGTH => format!("`{}…`", String::from_iter(text.chars().take(LENGTH))),
        Some(text) => format!("`{text}`"),
        None => "a large expression".to_owned(),
    }
}
