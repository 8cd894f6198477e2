//! Counts of what was resolved.

use serde::{Deserialize, Serialize};

/// Where a supertype or the target of a call was found.
#[derive(Clone, Copy)]
pub enum Outcome {
    Input,
    Library,
    Unresolved,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Statistics {
    supertypes: [u64; 3],
    self_calls: [u64; 3],
    missed_calls: u64,
}

impl Statistics {
    pub fn supertype(&mut self, outcome: Outcome) {
        self.supertypes[outcome as usize] += 1;
    }

    pub fn self_call(&mut self, outcome: Outcome) {
        self.self_calls[outcome as usize] += 1;
    }

    /// An unresolved self-call whose target may well be in the input, since a method of its name is in scope.
    pub fn missed_call(&mut self) {
        self.missed_calls += 1;
    }

    pub fn summarize(files: &[&Self]) -> Vec<(&'static str, u64)> {
        let sum = |count: &dyn Fn(&Self) -> u64| files.iter().copied().map(count).sum();
        vec![
            ("supertypes", sum(&|file| file.supertypes.iter().sum())),
            ("supertypes resolved in the input", sum(&|file| file.supertypes[Outcome::Input as usize])),
            ("supertypes resolved in a library", sum(&|file| file.supertypes[Outcome::Library as usize])),
            ("supertypes unresolved", sum(&|file| file.supertypes[Outcome::Unresolved as usize])),
            ("self-calls", sum(&|file| file.self_calls.iter().sum())),
            ("self-calls resolved in the input", sum(&|file| file.self_calls[Outcome::Input as usize])),
            ("self-calls resolved in a library", sum(&|file| file.self_calls[Outcome::Library as usize])),
            ("self-calls unresolved", sum(&|file| file.self_calls[Outcome::Unresolved as usize])),
            ("self-calls unresolved with a namesake in the input", sum(&|file| file.missed_calls)),
        ]
    }
}
