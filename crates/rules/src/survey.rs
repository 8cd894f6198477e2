//! Puts a rule's question to each method or cycle, on all cores, unless an earlier answer still holds.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, OnceLock, PoisonError};

use polystat_eo::Problem;
use polystat_finding::{Finding, Notice, RuleText};
use polystat_logic::{Engine, Knowledge};
use polystat_model::{ClassId, Cycle, Digests, Labels, MethodId, Model, Recording};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::Context;
use crate::memory::{Answer, Found, Memory};

pub struct Survey<'m> {
    model: &'m Model,
    knowledge: Knowledge<'m>,
    earlier: Option<Earlier>,
    cycles: OnceLock<Vec<Cycle>>,
    totals: Mutex<Totals>,
}

struct Earlier {
    labels: Labels,
    digests: Digests,
    answers: FxHashMap<u64, Answer>,
}

/// What the answers hold beside their findings.
#[derive(Default)]
pub struct Totals {
    pub notices: Vec<Notice>,
    pub queries: [u64; 3],
    pub memory: Memory,
    pub recalled: u64,
}

impl<'m> Survey<'m> {
    /// With an `earlier` memory, and the paths of the input files, it keeps a memory of its own.
    pub fn new(model: &'m Model, wants_weak: bool, earlier: Option<(Memory, &[&str])>) -> Self {
        let recall = |(memory, paths): (Memory, &[&str])| {
            let labels = Labels::of(model, paths);
            let digests = Digests::of(model, &labels);
            Earlier { answers: memory.still_true(&digests), labels, digests }
        };
        let (knowledge, earlier) = rayon::join(|| Knowledge::new(model, wants_weak), || earlier.map(recall));
        Self { model, knowledge, earlier, cycles: OnceLock::new(), totals: Mutex::default() }
    }

    /// Checks each method of the input, and gives the findings in the order of the input.
    pub fn each_method(
        &self,
        rule: &RuleText,
        check: impl Fn(&Context<'_>, MethodId) -> Vec<Finding> + Sync,
    ) -> Vec<Finding> {
        let alone = |finding| Found { finding, cause: Vec::new() };
        let found = self
            .each_method_with_causes(rule, |context, method| check(context, method).into_iter().map(alone).collect());
        found.into_iter().map(|found| found.finding).collect()
    }

    pub fn each_method_with_causes(
        &self,
        rule: &RuleText,
        check: impl Fn(&Context<'_>, MethodId) -> Vec<Found> + Sync,
    ) -> Vec<Found> {
        let model = self.model;
        let methods: Vec<MethodId> =
            model.method_ids().filter(|&method| model.is_input(&model[method].origin)).collect();
        let answer = |&method: &MethodId| self.ask(rule, None, &[&[method]], |context| check(context, method));
        methods.par_iter().with_max_len(64).flat_map_iter(answer).collect()
    }

    /// Checks each class of the input that has some method.
    pub fn each_class(
        &self,
        rule: &RuleText,
        check: impl Fn(&Context<'_>, ClassId) -> Vec<Found> + Sync,
    ) -> Vec<Found> {
        let model = self.model;
        let classes = model.class_ids().filter(|&class| model.is_input(&model[class].origin));
        let first_method =
            |class: ClassId| Some((class, model[class].order.iter().find_map(|&it| model[it].slots.first())?.1));
        let classes: Vec<(ClassId, MethodId)> = classes.filter_map(first_method).collect();
        let answer = |&(class, method): &_| self.ask(rule, Some(class), &[&[method]], |context| check(context, class));
        classes.par_iter().with_max_len(16).flat_map_iter(answer).collect()
    }

    pub fn each_cycle(&self, rule: &RuleText, check: impl Fn(&Context<'_>, &Cycle) -> Vec<Found> + Sync) -> Vec<Found> {
        let answer = |cycle: &Cycle| {
            self.ask(rule, Some(cycle.receiver), &[&cycle.methods, &cycle.helpers], |context| check(context, cycle))
        };
        let cycles = self.cycles.get_or_init(|| self.knowledge.self_calls.cycles());
        cycles.par_iter().with_max_len(4).flat_map_iter(answer).collect()
    }

    /// Checks each function or constructor that may come back to itself, with the methods through which it may.
    pub fn each_unbound_cycle(
        &self,
        rule: &RuleText,
        check: impl Fn(&Context<'_>, MethodId, &[MethodId]) -> Vec<Found> + Sync,
    ) -> Vec<Found> {
        let answer = |(entry, methods): &(MethodId, Vec<MethodId>)| {
            self.ask(rule, None, &[&[*entry], methods], |context| check(context, *entry, methods))
        };
        self.model.unbound_cycles().par_iter().with_max_len(4).flat_map_iter(answer).collect()
    }

    /// `check` must depend on nothing but the model, `class` and `methods`, and stay on its thread.
    /// A panic in it costs only the first method.
    fn ask(
        &self,
        rule: &RuleText,
        class: Option<ClassId>,
        methods: &[&[MethodId]],
        check: impl FnOnce(&Context<'_>) -> Vec<Found>,
    ) -> Vec<Found> {
        let question = self.earlier.as_ref().map(|earlier| earlier.labels.question(rule.id, class, methods));
        let known = question.and_then(|question| self.earlier.as_ref()?.answers.get(&question));
        if let Some(known) = known {
            return self.count(question, known.clone(), true);
        }
        let recording = question.map(|_| Recording::start());
        let context =
            Context { model: self.model, self_calls: &self.knowledge.self_calls, engine: Engine::new(&self.knowledge) };
        let outcome = catch_unwind(AssertUnwindSafe(|| check(&context)));
        // What took no symbolic run is found again faster than it is loaded.
        if !context.engine.has_run() && outcome.is_ok() {
            return outcome.unwrap_or_default();
        }
        let cut_short = context.engine.cut_short().into_iter().map(|method| (method, Notice::OUT_OF_BUDGET));
        let crashed = outcome.is_err().then_some((methods[0][0], "Polystat failed, which is worth a bug report"));
        let answer = Answer {
            notices: cut_short.chain(crashed).filter_map(|(method, cause)| notice(self.model, method, cause)).collect(),
            queries: context.engine.queries(),
            reads: recording.map(Recording::finish).unwrap_or_default(),
            found: outcome.unwrap_or_default(),
        };
        self.count(question.filter(|_| crashed.is_none()), answer, false)
    }

    fn count(&self, question: Option<u64>, answer: Answer, is_recalled: bool) -> Vec<Found> {
        let found = answer.found.clone();
        let mut totals = self.totals.lock().unwrap_or_else(PoisonError::into_inner);
        totals.notices.extend_from_slice(&answer.notices);
        totals.queries.iter_mut().zip(answer.queries).for_each(|(total, count)| *total += count);
        totals.recalled += u64::from(is_recalled);
        totals.memory.answers.extend(question.map(|question| (question, answer)));
        found
    }

    pub fn finish(self) -> Totals {
        let mut totals = self.totals.into_inner().unwrap_or_else(PoisonError::into_inner);
        totals.memory.digests = self.earlier.map(|earlier| earlier.digests).unwrap_or_default();
        totals
    }
}

/// Says that a method was not analyzed in full, if it is the user's.
pub fn notice(model: &Model, method: MethodId, cause: &str) -> Option<Notice> {
    let origin = Some(model[method].origin).filter(|origin| model.is_input(origin))?;
    let message = format!("`{}` was not analyzed in full: {cause}", model.method_name(method));
    Some(Notice { file: origin.file, problem: Problem::warning(origin.span, message) })
}
