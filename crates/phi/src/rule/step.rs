//! One step of a written rule: every match is replaced, outermost first.

use polystat_eo::deeper;
use rustc_hash::FxHashMap;

use super::matcher::{Bound, Matcher};
use super::{Functions, Written};
use crate::store::Bindings;
use crate::term::{Name, Node, Run, Value};
use crate::{Result, Store, Term};

/// The terms in which a rule changes nothing. That holds for good, so later steps look only at what is new.
#[derive(Clone, Default)]
pub(crate) struct Settled(Vec<u64>);

impl Settled {
    fn has(&self, term: Term) -> bool {
        self.0.get(term.index() / 64).is_some_and(|word| word >> (term.index() % 64) & 1 == 1)
    }

    fn add(&mut self, term: Term) {
        if self.0.len() <= term.index() / 64 {
            self.0.resize(term.index() / 64 + 1, 0);
        }
        self.0[term.index() / 64] |= 1 << (term.index() % 64);
    }
}

pub(super) fn take(
    rule: &Written,
    store: &mut Store,
    functions: &mut Functions,
    settled: &mut Settled,
    term: Term,
) -> Result<Term> {
    let done = (!rule.calls.iter().any(|call| call.is_random())).then(FxHashMap::default);
    Step { rule, matcher: Matcher::new(store), functions, settled, done }.everywhere(term)
}

struct Step<'a> {
    rule: &'a Written,
    matcher: Matcher<'a>,
    functions: &'a mut Functions,
    settled: &'a mut Settled,
    /// The results so far. A rule that makes fresh names keeps none: each occurrence gets names of its own.
    done: Option<FxHashMap<Term, Term>>,
}

/// A match, and how many of its meta variables the pattern has bound; `where` has bound the others.
struct Found {
    bound: Vec<(Name, Bound)>,
    by_pattern: usize,
}

impl AsMut<Store> for Step<'_> {
    fn as_mut(&mut self) -> &mut Store {
        self.matcher.store
    }
}

impl Written {
    /// Whether a match of the pattern meets the conditions. Binds what `where` adds.
    fn admits(&self, matcher: &mut Matcher, functions: &mut Functions) -> Result<bool> {
        if !self.when.as_ref().map_or(Ok(true), |when| when.holds(matcher, functions))? {
            return Ok(false);
        }
        for call in &self.calls {
            let value = call.value(matcher, functions)?;
            if !matcher.bind(call.meta, value) {
                return Ok(false);
            }
        }
        self.having.as_ref().map_or(Ok(true), |having| having.holds(matcher, functions))
    }
}

impl Step<'_> {
    fn everywhere(&mut self, term: Term) -> Result<Term> {
        if self.settled.has(term) {
            return Ok(term);
        }
        if let Some(&result) = self.done.as_ref().and_then(|done| done.get(&term)) {
            return Ok(result);
        }
        let result = deeper(|| match (self.rule.window, self.matcher.store.node(term)) {
            (Some((pattern, result)), Node::Formation(run)) => self.windows(term, run, pattern, result),
            (Some(_), _) => self.in_parts(term),
            (None, _) => self.whole(term),
        })?;
        if result == term {
            self.settled.add(term);
            return Ok(term);
        }
        // Making a term costs as much as many comparisons.
        self.matcher.store.spend(24)?;
        if let Some(done) = &mut self.done {
            done.insert(term, result);
        }
        Ok(result)
    }

    fn in_parts(&mut self, term: Term) -> Result<Term> {
        Store::map_parts(self, term, Self::everywhere)
    }

    /// Takes the first match that changes the term.
    fn whole(&mut self, term: Term) -> Result<Term> {
        let Self { rule, matcher, functions, .. } = self;
        let (mut result, mut by_pattern) = (term, 0);
        let matched = matcher.search(rule.pattern, term, &mut |matcher| {
            by_pattern = matcher.bound.len();
            if rule.admits(matcher, functions)? {
                result = matcher.build(rule.result)?;
            }
            Ok(result != term)
        })?;
        if !matched {
            return self.in_parts(term);
        }
        let found = Found { bound: std::mem::take(&mut matcher.bound), by_pattern };
        let result_pattern = rule.result;
        Ok(self.rebuild(term, found, |matcher| matcher.build(result_pattern))?.unwrap_or(result))
    }

    /// Replaces the windows of a formation from left to right, passing over those that overlap an earlier one.
    fn windows(&mut self, term: Term, run: Run, pattern: Run, result: Run) -> Result<Term> {
        let before = self.matcher.store.binding(pattern, 0).name;
        let (width, replacement) = (pattern.len - 2, result.skip(1).take(result.len - 2));
        let (mut bindings, mut at) = (Bindings::new(), 0);
        while at < run.len {
            let Self { rule, matcher, functions, .. } = self;
            let (mut new, mut by_pattern) = (Bindings::new(), 0);
            let then = &mut |matcher: &mut Matcher| {
                by_pattern = matcher.bound.len();
                if !rule.admits(matcher, functions)? {
                    return Ok(false);
                }
                new = matcher.build_run(replacement)?;
                Ok(new[..] != *matcher.store.run(run.skip(at).take(width)))
            };
            matcher.bound.push((before, Bound::Bindings(run.take(at))));
            if matcher.bindings(pattern.skip(1), run.skip(at), then)? {
                let found = Found { bound: std::mem::take(&mut matcher.bound), by_pattern };
                bindings.extend(self.rebuild(term, found, |matcher| matcher.build_run(replacement))?.unwrap_or(new));
                at += width;
            } else {
                matcher.bound.clear();
                let mut binding = matcher.store.binding(run, at);
                if let Value::Term(part) = &mut binding.value {
                    *part = self.everywhere(*part)?;
                }
                bindings.push(binding);
                at += 1;
            }
        }
        if bindings[..] == *self.matcher.store.run(run) { Ok(term) } else { self.matcher.store.formation(bindings) }
    }

    /// Takes the step inside what a match carries over into its result, and builds that anew if anything changes.
    fn rebuild<T>(
        &mut self,
        matched: Term,
        Found { mut bound, by_pattern }: Found,
        build: impl FnOnce(&mut Matcher) -> Result<T>,
    ) -> Result<Option<T>> {
        let mut changed = false;
        for (_, value) in bound[..by_pattern].iter_mut().filter(|(meta, _)| self.rule.used.contains(meta)) {
            let new = match *value {
                Bound::Term(term) if term == matched => Bound::Term(self.in_parts(term)?),
                Bound::Term(term) => Bound::Term(self.everywhere(term)?),
                Bound::Bindings(run) => match Store::map_run(self, run, Self::everywhere)? {
                    Some(bindings) => Bound::Bindings(self.matcher.store.add_run(&bindings)),
                    None => continue,
                },
                _ => continue,
            };
            changed |= std::mem::replace(value, new) != new;
        }
        self.matcher.bound = bound;
        let built = changed.then(|| build(&mut self.matcher)).transpose();
        self.matcher.bound.clear();
        built
    }
}
