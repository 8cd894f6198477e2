//! The state of one run, its limits, and the rule for what may be remembered.

mod apply;
mod dispatch;
mod eval;
mod values;

use std::io::{BufRead, Write};

use regex::Regex;
use rustc_hash::FxHashMap;

use crate::code::{Code, ExprId};
use crate::failure::{Cause, Outcome, Stop};
use crate::heap::{FOREVER, Heap, Ref};

const RED_ZONE: usize = 512 << 10;
const SEGMENT: usize = 8 << 20;
/// Below this size the heap is not worth collecting.
const SMALL_HEAP: usize = 512 << 10;
/// An atom's work on this many bytes counts as a step.
const BYTES_PER_STEP: usize = 256;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Evaluations that wait for one another.
    pub depth: usize,
    /// Evaluations in all.
    pub steps: u64,
    /// Bytes of live objects, data, allocated blocks and stack.
    pub memory: usize,
}

impl Limits {
    pub const DEFAULT: Self = Self { depth: 500_000, steps: 100_000_000, memory: 1 << 30 };
}

/// All of the outside that a program can reach.
pub struct Console<'a> {
    pub input: &'a mut dyn BufRead,
    pub output: &'a mut dyn Write,
    pub errors: &'a mut dyn Write,
}

pub(crate) struct Machine<'a> {
    pub code: &'a Code,
    pub console: Console<'a>,
    /// The blocks of `malloc`, by their ids.
    pub blocks: FxHashMap<u64, Vec<u8>>,
    pub patterns: FxHashMap<String, Regex>,
    /// The expression at hand.
    pub site: ExprId,
    /// Literals, and top-level objects that are not formations.
    shared: FxHashMap<ExprId, Ref>,
    heap: Heap,
    limits: Limits,
    depth: usize,
    steps: u64,
    /// The bytes of blocks and stack segments.
    outside_heap: usize,
    next_collection: usize,
    /// How often state that can change was looked at, and how often it, or the outside, was changed.
    reads: u64,
    writes: u64,
}

impl<'a> Machine<'a> {
    pub fn new(code: &'a Code, console: Console<'a>, limits: Limits, site: ExprId) -> Self {
        Self {
            code,
            console,
            blocks: FxHashMap::default(),
            patterns: FxHashMap::default(),
            site,
            shared: FxHashMap::default(),
            heap: Heap::default(),
            limits,
            depth: 0,
            steps: 0,
            outside_heap: 0,
            next_collection: SMALL_HEAP.min(limits.memory),
            reads: 0,
            writes: 0,
        }
    }

    /// Runs one step, as a frame of the EO stack. Every recursion of the machine goes through here.
    #[inline]
    pub fn frame<T>(&mut self, site: ExprId, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let outer = std::mem::replace(&mut self.site, site);
        self.depth += 1;
        self.steps += 1;
        let is_due = self.depth > self.limits.depth
            || self.steps > self.limits.steps
            || self.heap.bytes + self.outside_heap > self.next_collection
            || stacker::remaining_stack().is_none_or(|left| left < RED_ZONE);
        let mut outcome = if is_due { self.guarded(work) } else { work(self) };
        if let Err(stop) = &mut outcome {
            stop.sites.push(site);
        }
        self.depth -= 1;
        self.site = outer;
        outcome
    }

    #[cold]
    #[inline(never)]
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        if self.depth > self.limits.depth {
            let message = format!("the program passed the depth limit of {}", self.limits.depth);
            return Err(Stop::new(Cause::Depth, message));
        }
        self.reserve(0)?;
        if stacker::remaining_stack().is_some_and(|left| left >= RED_ZONE) {
            return work(self);
        }
        self.claim(SEGMENT, 0)?;
        let outcome = stacker::grow(SEGMENT, || work(self));
        self.release(SEGMENT);
        outcome
    }

    /// An atom calls this before it makes or goes through so many bytes.
    pub fn reserve(&mut self, bytes: usize) -> Outcome<()> {
        self.make_room(bytes)?;
        self.spend(bytes)
    }

    /// Counts the work on so many bytes.
    pub fn spend(&mut self, bytes: usize) -> Outcome<()> {
        self.steps += (bytes / BYTES_PER_STEP) as u64;
        if self.steps > self.limits.steps {
            return Err(Stop::new(
                Cause::Steps,
                format!("the program passed the limit of {} steps", self.limits.steps),
            ));
        }
        Ok(())
    }

    fn make_room(&mut self, bytes: usize) -> Outcome<()> {
        let wanted = |machine: &Self| (machine.heap.bytes + machine.outside_heap).saturating_add(bytes);
        if wanted(self) <= self.next_collection {
            return Ok(());
        }
        self.heap.collect();
        let (live, limit) = (wanted(self), self.limits.memory);
        if live > limit {
            return Err(Stop::new(
                Cause::Memory,
                format!("the program passed the memory limit of {} MiB", limit >> 20),
            ));
        }
        // Near the limit there is still a margin, or each step would collect.
        self.next_collection = live.saturating_mul(3).max(SMALL_HEAP).min(limit.max(live.saturating_add(limit / 8)));
        Ok(())
    }

    /// Counts memory that is not in nodes, of which `touched` bytes are worked on, until it is released.
    pub fn claim(&mut self, bytes: usize, touched: usize) -> Outcome<()> {
        self.make_room(bytes)?;
        self.spend(touched)?;
        self.outside_heap += bytes;
        Ok(())
    }

    pub fn release(&mut self, bytes: usize) {
        self.outside_heap -= bytes;
    }

    pub fn note_read(&mut self) {
        self.reads += 1;
    }

    pub fn note_write(&mut self) {
        self.writes += 1;
    }

    /// EO evaluates an atom anew at each use. A result is kept only while no program could tell the difference:
    /// for good if it read no state, until the next write if it did, and not at all if it wrote. What the language
    /// itself evaluates `once` is always kept.
    #[inline]
    fn remembered(
        &mut self,
        (node, index): (&Ref, usize),
        once: bool,
        work: impl FnOnce(&mut Self) -> Outcome<Ref>,
    ) -> Outcome<Ref> {
        let slot = node.slot(index);
        if let Some(value) = slot.value.filter(|_| slot.epoch == FOREVER || slot.epoch == self.writes) {
            self.reads += u64::from(slot.epoch != FOREVER);
            return Ok(value);
        }
        let (reads, writes) = (self.reads, self.writes);
        let value = work(self)?;
        if once || (reads, writes) == (self.reads, self.writes) {
            node.set(index, Some(value.clone()));
        } else if writes == self.writes {
            node.keep(index, Some(value.clone()), writes);
        }
        Ok(value)
    }
}
