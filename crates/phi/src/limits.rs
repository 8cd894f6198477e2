//! What keeps a run finite, and deep nesting from overflowing the stack.

use crate::{Result, Store, Term, fail};

/// The deepest nesting of a term. Each dispatch and each argument of a chain is a level.
pub const MAX_DEPTH: u32 = 200_000;
/// The most that one command prints.
pub(crate) const MAX_OUTPUT: usize = 1 << 30;
/// The longest string that a rule's function makes.
pub(crate) const MAX_STRING: usize = 16 << 20;

/// What a run may still use. Each allowance is a fixed part and a multiple of the input, so that a large
/// program is not taken for a runaway one.
pub(crate) struct Budget {
    work: u64,
    memory: usize,
    size: u64,
}

impl Budget {
    pub fn for_input(size: u32, memory: usize) -> Self {
        let size = u64::from(size);
        Self { work: 200_000_000 + 2_000 * size, memory: (256 << 20) + 50 * memory, size: 10_000_000 + 10 * size }
    }
}

impl Store {
    /// Sets the limits of the work that follows by the size of its input.
    pub fn budget_for(&mut self, input: Term) {
        self.budget = Budget::for_input(self.size(input), self.memory());
    }

    pub(crate) fn spend(&mut self, work: u32) -> Result<()> {
        self.budget.work = self.budget.work.saturating_sub(work.into());
        if self.is_exhausted() { self.exhaustion() } else { Ok(()) }
    }

    pub(crate) fn is_exhausted(&self) -> bool {
        self.budget.work == 0 || self.memory() > self.budget.memory
    }

    #[cold]
    fn exhaustion(&self) -> Result<()> {
        if self.budget.work == 0 {
            fail!("the limit on work is reached: the rules do not end, or a pattern can match in too many ways");
        }
        fail!("the terms take more than {} MB, which is the limit for this input", self.budget.memory >> 20)
    }

    pub(crate) fn check_depth(&self, term: Term) -> Result<()> {
        if self.depth(term) > MAX_DEPTH { too_deep() } else { Ok(()) }
    }

    /// Sharing lets a term be far larger than the memory that it takes, and than anything that can be printed.
    pub(crate) fn check_size(&self, term: Term) -> Result<()> {
        let limit = self.budget.size.min(u64::from(u32::MAX - 1));
        if u64::from(self.size(term)) > limit {
            fail!("the expression has grown to more than {limit} parts, which is the limit for this input");
        }
        Ok(())
    }
}

pub(crate) fn too_deep<T>() -> Result<T> {
    fail!("the expression is nested more than {MAX_DEPTH} deep, which is the limit")
}

pub(crate) fn check_output(text: &str) -> Result<()> {
    if text.len() > MAX_OUTPUT {
        fail!("the output is longer than {} MB, which is the limit", MAX_OUTPUT >> 20);
    }
    Ok(())
}

/// Runs a whole job on one large stack. Nothing needs that, but without it each pass over a deep term has the
/// system map its stack segments anew.
pub fn on_large_stack<R>(job: impl FnOnce() -> R) -> R {
    stacker::grow(256 << 20, job)
}
