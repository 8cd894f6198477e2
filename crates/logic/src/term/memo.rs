//! A table from terms to terms.

use super::Term;

/// Terms are numbered densely, so an array serves, and is several times faster than hashing.
#[derive(Default)]
pub struct Memo(Vec<u32>);

impl Memo {
    pub fn get(&self, term: Term) -> Option<Term> {
        self.0.get(term.0 as usize)?.checked_sub(1).map(Term)
    }

    pub fn insert(&mut self, term: Term, value: Term) {
        let index = term.0 as usize;
        if self.0.len() <= index {
            self.0.resize(index + 1, 0);
        }
        self.0[index] = value.0 + 1;
    }
}

impl FromIterator<(Term, Term)> for Memo {
    fn from_iter<I: IntoIterator<Item = (Term, Term)>>(pairs: I) -> Self {
        let mut memo = Self::default();
        pairs.into_iter().for_each(|(term, value)| memo.insert(term, value));
        memo
    }
}
