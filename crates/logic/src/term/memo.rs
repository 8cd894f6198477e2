//! Tables and sets of terms.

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
            self.0.resize(index + 64, 0);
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

#[derive(Default)]
pub struct TermSet(Vec<u64>);

impl TermSet {
    pub fn contains(&self, term: &Term) -> bool {
        self.0.get(term.index() / 64).is_some_and(|word| word >> (term.0 % 64) & 1 == 1)
    }

    /// Says whether it is new.
    #[inline]
    pub fn insert(&mut self, term: Term) -> bool {
        if self.0.len() <= term.index() / 64 {
            self.0.resize(term.index() / 32 + 8, 0);
        }
        let (word, bit) = (&mut self.0[term.index() / 64], 1 << (term.0 % 64));
        std::mem::replace(word, *word | bit) & bit == 0
    }

    pub fn remove(&mut self, term: Term) {
        self.0.get_mut(term.index() / 64).into_iter().for_each(|word| *word &= !(1 << (term.0 % 64)));
    }

    pub fn extend(&mut self, terms: &[Term]) {
        terms.iter().for_each(|&term| _ = self.insert(term));
    }
}
