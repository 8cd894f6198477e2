//! Puts a rule's question to each method or cycle, on all cores, unless an earlier answer still holds.

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use polystat_eo::{FileId, Problem, contain};
use polystat_finding::{Finding, Notice, RuleText};
use polystat_logic::{Engine, Knowledge};
use polystat_model::{ClassId, Cycle, MethodId, Model, Recording, Renumber};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::Context;
use crate::memory::{Answer, Found, Memory};

/// The methods, or the classes, of a file that are checked together on one thread.
const METHODS: usize = 64;
const CLASSES: usize = 16;

pub struct Survey<'m> {
    model: &'m Model,
    knowledge: Knowledge<'m>,
    earlier: Mutex<Memory>,
    cycles: OnceLock<Vec<Cycle>>,
    totals: Mutex<Totals>,
    is_stale: IsStale<'m>,
}

/// Whether nobody waits for the findings any more. No new question is asked then.
pub type IsStale<'a> = &'a (dyn Fn() -> bool + Sync);

/// What the answers hold beside their findings.
#[derive(Default)]
pub struct Totals {
    pub notices: Vec<Notice>,
    pub queries: [u64; 3],
    pub memory: Memory,
    pub recalled: u64,
    pub is_unfinished: bool,
}

/// The earlier answers that still hold, by the labels of their questions.
type Known = FxHashMap<u64, Answer>;
/// What is asked about: some methods, and perhaps a class.
type Subject<'a> = (Option<ClassId>, &'a [&'a [MethodId]]);

fn locked<T>(value: &Mutex<T>) -> MutexGuard<'_, T> {
    value.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'m> Survey<'m> {
    pub fn new(model: &'m Model, wants_weak: bool, earlier: Memory, is_stale: IsStale<'m>) -> Self {
        let knowledge = Knowledge::new(model, wants_weak);
        Self { model, knowledge, earlier: earlier.into(), cycles: OnceLock::new(), totals: Mutex::default(), is_stale }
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
        let pieces = |file| model.methods_in(file).len().div_ceil(METHODS);
        self.each_piece(format!("{} of methods", rule.id), pieces, |file, piece, known| {
            let methods = model.methods_in(file).skip(piece * METHODS).take(METHODS);
            let answer = |method| self.ask((None, &[&[method]]), known, false, |context| check(context, method));
            methods.filter_map(answer).collect()
        })
    }

    /// Checks each class of the input that has some method.
    pub fn each_class(
        &self,
        rule: &RuleText,
        check: impl Fn(&Context<'_>, ClassId) -> Vec<Found> + Sync,
    ) -> Vec<Found> {
        let model = self.model;
        let pieces = |file| model.classes_in(file).len().div_ceil(CLASSES);
        self.each_piece(format!("{} of classes", rule.id), pieces, |file, piece, known| {
            let answer = |class: ClassId| {
                let &(_, method) = model[class].order.iter().find_map(|&it| model.slots(it).first())?;
                self.ask((Some(class), &[&[method]]), known, false, |context| check(context, class))
            };
            model.classes_in(file).skip(piece * CLASSES).take(CLASSES).filter_map(answer).collect()
        })
    }

    pub fn each_cycle(&self, rule: &RuleText, check: impl Fn(&Context<'_>, &Cycle) -> Vec<Found> + Sync) -> Vec<Found> {
        let cycles = self.cycles.get_or_init(|| {
            let mut kept = std::mem::take(&mut locked(&self.earlier).cycles);
            let cycles = self.knowledge.self_calls.cycles(&mut kept);
            locked(&self.totals).memory.cycles = kept;
            cycles
        });
        self.each_of(format!("{} of cycles", rule.id), cycles, |cycle, known| {
            let subject = (Some(cycle.receiver), &[&cycle.methods[..], &cycle.helpers][..]);
            self.ask(subject, known, true, |context| check(context, cycle))
        })
    }

    /// Checks each function or constructor that may come back to itself, with the methods through which it may.
    pub fn each_unbound_cycle(
        &self,
        rule: &RuleText,
        check: impl Fn(&Context<'_>, MethodId, &[MethodId]) -> Vec<Found> + Sync,
    ) -> Vec<Found> {
        let earlier = std::mem::take(&mut locked(&self.earlier).unbound_cycles);
        let kept = self.model.unbound_cycles(earlier);
        let cycles = Vec::from_iter(kept.iter().flatten());
        let found = self.each_of(format!("{} of unbound cycles", rule.id), &cycles, |(entry, methods), known| {
            self.ask((None, &[&[*entry], methods]), known, true, |context| check(context, *entry, methods))
        });
        locked(&self.totals).memory.unbound_cycles = kept;
        found
    }

    /// Where something that a piece read has changed, those of its answers that did not read it still hold.
    fn each_piece(
        &self,
        topic: String,
        pieces: impl Fn(FileId) -> usize + Sync,
        answer: impl Fn(FileId, usize, &Known) -> Vec<Answer> + Sync,
    ) -> Vec<Found> {
        let earlier = locked(&self.earlier).by_file.remove(&topic).unwrap_or_default();
        let pieces = |file| if self.model.is_input_file(file) { pieces(file) } else { 0 };
        let answer = |file, piece, stale: Option<_>| answer(file, piece, &self.still_true(stale.unwrap_or_default()));
        let mut kept = self.model.by_piece(earlier, pieces, answer);
        let found = self.count(kept.iter_mut().flatten());
        locked(&self.totals).memory.by_file.insert(topic, kept);
        found
    }

    fn each_of<T: Sync>(
        &self,
        topic: String,
        subjects: &[T],
        answer: impl Fn(&T, &Known) -> Option<Answer> + Sync,
    ) -> Vec<Found> {
        let known = self.still_true(locked(&self.earlier).by_cycle.remove(&topic).unwrap_or_default());
        let mut answers: Vec<_> = subjects.par_iter().with_max_len(4).filter_map(|it| answer(it, &known)).collect();
        let found = self.count(answers.iter_mut());
        locked(&self.totals).memory.by_cycle.insert(topic, answers);
        found
    }

    fn still_true(&self, answers: Vec<Answer>) -> Known {
        let renewed = |mut answer: Answer| {
            let changes = self.model.changes()?;
            if !answer.holds(changes) {
                answer.basis.iter().for_each(|(_, reads)| self.model.lower_ahead(reads));
                return None;
            }
            changes.carry(&mut answer)?;
            Some((answer.basis.as_ref()?.0, answer))
        };
        answers.into_iter().filter_map(renewed).collect()
    }

    /// `check` must depend on nothing but the model and the subject, and stay on its thread. A panic in it costs only
    /// the first method. An answer that took no symbolic run is kept alone only if `is_lone`, and else only if it
    /// says something.
    fn ask(
        &self,
        (class, methods): Subject<'_>,
        known: &Known,
        is_lone: bool,
        check: impl FnOnce(&Context<'_>) -> Vec<Found>,
    ) -> Option<Answer> {
        let labels = self.model.labels();
        let question = || labels.map(|labels| labels.question(class, methods));
        if let Some(answer) = (!known.is_empty()).then(|| known.get(&question()?)).flatten() {
            return Some(answer.clone());
        }
        if (self.is_stale)() {
            self.model.note_unfinished();
            locked(&self.totals).is_unfinished = true;
            return None;
        }
        let recording = labels.map(|_| Recording::start());
        let context =
            Context { model: self.model, self_calls: &self.knowledge.self_calls, engine: Engine::new(&self.knowledge) };
        let outcome = contain(|| check(&context));
        let is_kept = is_lone || context.engine.has_run();
        if !is_kept && outcome.as_ref().is_ok_and(Vec::is_empty) {
            recording.into_iter().for_each(Recording::dissolve);
            return None;
        }
        let cut_short = context.engine.cut_short().into_iter().map(|method| (method, Notice::OUT_OF_BUDGET));
        let crashed = outcome.is_err().then_some((methods[0][0], "Polystat failed, which is worth a bug report"));
        let notices = cut_short.chain(crashed).filter_map(|(method, cause)| notice(self.model, method, cause));
        let (notices, found) = (Vec::from_iter(notices), outcome.unwrap_or_default());
        for Found { finding, cause } in &found {
            let steps = finding.trace.iter().map(|step| step.location.file).chain([finding.location.file]);
            steps.chain(cause.iter().map(|(file, _)| *file)).for_each(|file| self.model.note_places(file));
        }
        notices.iter().for_each(|notice| self.model.note_places(notice.file));
        let basis = recording.filter(|_| is_kept).and_then(|recording| Some((question()?, recording.finish_apart())));
        Some(Answer { basis, found, notices, queries: context.engine.queries(), is_fresh: true })
    }

    fn count<'a>(&self, answers: impl Iterator<Item = &'a mut Answer>) -> Vec<Found> {
        let (mut totals, mut found) = (locked(&self.totals), Vec::new());
        for answer in answers {
            found.extend_from_slice(&answer.found);
            totals.notices.extend_from_slice(&answer.notices);
            totals.queries.iter_mut().zip(answer.queries).for_each(|(total, count)| *total += count);
            totals.recalled += u64::from(!std::mem::take(&mut answer.is_fresh) && answer.basis.is_some());
        }
        found
    }

    pub fn finish(self) -> Totals {
        self.totals.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Says that a method was not analyzed in full, if it is the user's.
pub fn notice(model: &Model, method: MethodId, cause: &str) -> Option<Notice> {
    let origin = Some(model[method].origin).filter(|origin| model.is_input(origin))?;
    let message = format!("`{}` was not analyzed in full: {cause}", model.method_name(method));
    Some(Notice { file: origin.file, problem: Problem::warning(origin.span, message) })
}
