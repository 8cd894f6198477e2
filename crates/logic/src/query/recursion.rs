//! Whether some input goes round a cycle for ever.

use polystat_model::{Action, ClassId, ExprId, Literal, LocalId, MethodId, Model, Traits, Type};

use crate::machine::{Facet, Machine, Plan, Reentry, Roots, Site, Summary};
use crate::term::{Memo, Source, Term};
use crate::witness::{Inquiry, Past, Witness};
use crate::{Engine, Evidence, Facts, Place, Strength, solver};

/// Ways back to the first method that are looked at.
const MAX_REENTRIES: usize = 12;
/// With evidence of this many rounds from one method, no weak evidence of others is looked for.
const MAX_WEAK: usize = 3;
/// A condition that reaches this deep into a structure is walking along it.
const MAX_PATH_LENGTH: usize = 6;
/// Among more methods than this, a call behind an unknown is followed only if weak evidence is wanted.
const FEW_METHODS: usize = 6;

/// A run of the first method of some rounds, up to the calls that come back to it.
struct Rounds<'e, 'm> {
    inquiry: Inquiry<'e, 'm>,
    entry: MethodId,
    arguments: Vec<Term>,
    summary: Summary,
    distrusted: Source,
    /// The methods of each round that has evidence. Weak evidence of the same round would add nothing.
    told: Vec<Vec<MethodId>>,
}

impl Engine<'_> {
    /// The endless rounds through `methods` that start at `entry`, among those whose path is `wanted`.
    /// The last place of each path calls the method of the first.
    pub fn endless_rounds(
        &self,
        receiver: Option<ClassId>,
        methods: &[MethodId],
        entry: MethodId,
        wanted: impl Fn(&[Place]) -> bool,
    ) -> Vec<Evidence> {
        let model = self.model;
        let mut inquiry = Inquiry::new(self, entry, receiver);
        let arguments = inquiry.machine.parameters(entry, Source::INPUT);
        let is_blind = receiver.is_some_and(|class| self.is_blind_override(class, entry));
        let is_thrifty = !methods.iter().any(|&method| words_errors_with_receiver(model, method));
        let plan = Plan {
            focus: methods.to_vec(),
            stops_at_reentry: true,
            needs_evidence: is_thrifty && methods.len() > FEW_METHODS,
            needs_evidence_once_it_returns: is_thrifty,
            is_curious: self.wants_weak(),
            trusts_quiet_paths: is_blind,
            ..Plan::default()
        };
        let summary = inquiry.summarize(entry, &arguments, plan);
        let mut reentries = summary.reentries.clone();
        reentries.retain(|reentry| wanted(&inquiry.path(reentry.site)));
        reentries.truncate(MAX_REENTRIES);
        for alike in reentries.clone().chunk_by(|a, b| a.arguments == b.arguments).filter(|alike| alike.len() > 1) {
            let any =
                alike.iter().cloned().rev().reduce(|later, earlier| inquiry.machine.either_reentry(&earlier, &later));
            reentries.extend(any);
        }
        // A random choice is made anew in each round, so it cannot keep the cycle going. And private constructors
        // get only what their own class gives them.
        let is_sealed =
            receiver.is_some_and(|class| model.constructors(class).iter().all(|&made| model[made].is(Traits::PRIVATE)));
        let distrusted = Source::UNKNOWN | Source::CHANCE | if is_sealed { Source::SETUP } else { Source::empty() };
        let mut rounds = Rounds { inquiry, entry, arguments, summary, distrusted, told: Vec::new() };
        let never_returns = !reentries.is_empty() && rounds.never_returns();
        let weigh = |reentry: &Reentry| {
            let mut facts = Facts::empty();
            facts.set(Facts::NEVER_RETURNS, never_returns);
            facts.set(Facts::BASES_CONDITIONS, is_blind && self.goes_through_bases(&rounds.inquiry.path(reentry.site)));
            facts.set(Facts::IN_TEST, model.is_test_code(entry));
            rounds.weigh(reentry, facts)
        };
        reentries.iter().filter_map(weigh).collect()
    }

    /// Whether `entry` has any endless round through `methods` on a receiver of its own class.
    pub fn has_own_round(&self, methods: &[MethodId], entry: MethodId) -> bool {
        let (has_round, is_cut_short, queries) = self.knowledge.own_rounds.get([&[entry], methods].concat(), || {
            let engine = Engine::new(self.knowledge);
            let rounds = engine.endless_rounds(self.model[entry].class, methods, entry, |_| true);
            (!rounds.is_empty(), !engine.cut_short().is_empty(), engine.queries())
        });
        self.has_run.set(true);
        self.counts().into_iter().zip(queries).for_each(|(count, more)| count.update(|count| count + more));
        if is_cut_short {
            self.note_cut_short(entry);
        }
        has_round
    }

    /// The round that a fallback for missing attributes goes into when the language probes an object that no
    /// constructor has run on: it asks for an attribute that is not there either.
    pub fn endless_lookup(&self, fallback: MethodId) -> Option<Evidence> {
        let (class, probe) = self.model[fallback].class.zip(self.model.signature(fallback).probed_for)?;
        let mut inquiry = Inquiry::new(self, fallback, Some(class));
        let probe = inquiry.machine.literal(Literal::Text(probe));
        let mut ask = |name: Term| {
            let (object, plan) = (inquiry.machine.unmade(class), Plan { stops_at_reentry: true, ..Plan::default() });
            let summary = inquiry.machine.summarize(fallback, object, &[name], plan);
            let first = summary.reentries.first().filter(|first| first.when == Term::TRUE && !first.follows_check)?;
            Some((first.site, *first.arguments.first()?))
        };
        let (_, missing) = ask(probe)?;
        let (site, _) = ask(missing).filter(|&(_, next)| next == missing)?;
        let evidence = inquiry.evidence(Strength::Likely, Vec::new(), site);
        Some(Evidence { facts: Facts::UNMADE, ..evidence })
    }

    /// Whether `entry` is an override that makes its calls under no condition, in a class that leaves the
    /// inherited state as the base's constructor made it.
    fn is_blind_override(&self, receiver: ClassId, entry: MethodId) -> bool {
        let model = self.model;
        model[entry].class == Some(receiver)
            && !model.overridden(entry).is_empty()
            && model.body(entry).is_straight()
            && model.only_fills_own_fields(receiver)
    }

    /// Whether a round leaves its first method's class at once, and not for the method that it overrides.
    fn goes_through_bases(&self, path: &[Place]) -> bool {
        let (model, entry) = (self.model, path[0].method);
        let is_inherited = |place: &Place| {
            model[place.method].class != model[entry].class && !model.overridden(entry).contains(&place.method)
        };
        let is_in_base = |place: &Place| {
            model[entry]
                .class
                .zip(model[place.method].class)
                .is_some_and(|(class, base)| model.is_subclass(class, base))
        };
        path.get(1).is_some_and(is_in_base) && path[1..].iter().all(is_inherited)
    }
}

impl Rounds<'_, '_> {
    fn weigh(&mut self, reentry: &Reentry, mut facts: Facts) -> Option<Evidence> {
        let (goal, stays) = comes_round_unchanged(&mut self.inquiry.machine, reentry);
        let machine = &self.inquiry.machine;
        let trace = machine.trace(reentry.site);
        facts.set(Facts::ERROR_MESSAGE, trace.iter().any(|site| words_error_of_state(machine.model, site)));
        let methods: Vec<MethodId> = trace.iter().map(|site| site.method).collect();
        // Where another method of the round has all its conditions, that one tells whether they can change.
        let has_conditions = reentry.when == Term::TRUE || !machine.model.body(self.entry).is_straight();
        facts.set(
            Facts::WALKS_STRUCTURE,
            walks_structure(&self.inquiry.machine, &self.summary, &self.arguments, reentry),
        );
        let mut witness = self.inquiry.witness(&[goal], &|_, _| goal, self.distrusted, Past::Used);
        if witness.is_none() {
            witness = self.past_unknowns(reentry, goal, facts);
            facts.set(Facts::PAST_UNKNOWNS, witness.is_some());
        }
        facts.set(Facts::OVERFLOW, witness.as_ref().is_some_and(Witness::is_extreme));
        let (strength, values) = match witness {
            Some(found) => {
                (self.inquiry.strength(&found, &[&self.summary]), self.inquiry.describe(&found, &[reentry.when]))
            }
            None if self.told.len() < MAX_WEAK
                && !self.told.contains(&methods)
                && self.inquiry.weakly_possible(goal, false).is_some() =>
            {
                (Strength::Weak, Vec::new())
            }
            None => return None,
        };
        self.told.push(methods);
        let mut evidence = self.inquiry.evidence(strength, values, reentry.site);
        let reached = self.inquiry.machine.without_mishaps(reentry.when);
        let is_understood = !self.inquiry.machine.terms.sources(reached).contains(Source::UNKNOWN);
        facts.set(Facts::OWN_CONDITIONS, has_conditions && (is_understood || self.passes_on(reentry)));
        let [reached, stays] = [reached, stays].map(|call| self.inquiry.certainly(call, Source::UNKNOWN));
        let leaves = self.inquiry.machine.terms.and_not(reached, stays);
        // The next round may read other elements, of which `stays` says nothing.
        let machine = &self.inquiry.machine;
        let is_element = |&variable: &Term| machine.steps(variable).iter().any(|it| matches!(it, Facet::Element(_)));
        let moves_on = machine.terms.variables([reached]).iter().any(is_element) && !self.passes_on(reentry);
        facts.set(Facts::NO_WAY_BACK, strength > Strength::Weak && !moves_on && self.inquiry.is_impossible(leaves));
        evidence.facts |= facts;
        Some(evidence)
    }

    /// A witness that chooses what is not known. In a round that changes nothing, each unknown is in the next what it
    /// was in this one. Where no path returns, the unknowns only decide whether a check fails first. And a check
    /// that has failed once fails again when its message asks for it.
    fn past_unknowns(&mut self, reentry: &Reentry, goal: Term, facts: Facts) -> Option<Witness> {
        let open = match () {
            _ if facts.contains(Facts::NEVER_RETURNS) && !self.has_base_case(reentry) => {
                Source::UNKNOWN | Source::STATE
            }
            _ if facts.contains(Facts::ERROR_MESSAGE) => Source::UNKNOWN | Source::STATE,
            _ if !facts.contains(Facts::BASES_CONDITIONS) => return None,
            _ if reentry.is_quiet && self.passes_on(reentry) => Source::UNKNOWN,
            _ => Source::empty(),
        };
        let is_open = self.inquiry.machine.terms.sources(goal).intersects(open | Source::STATE);
        let goal = is_open.then(|| self.inquiry.machine.with_open(goal, open))?;
        let found = self.inquiry.witness(&[goal], &|_, _| goal, self.distrusted, Past::Unseen)?;
        Some(Witness { past: Past::Used, ..found })
    }

    /// Whether no path returns unless a call that comes round does.
    fn never_returns(&mut self) -> bool {
        let terms = &mut self.inquiry.machine.terms;
        let mut none = self.summary.reentries.iter().map(|reentry| (reentry.returns, Term::ZERO)).collect();
        let returns = self.summary.returns.map(|returns| terms.substitute(returns, &mut none));
        !self.summary.halts
            && !self.summary.out_of_budget
            && returns.is_none_or(|returns| !solver::is_plausible(terms, returns))
    }

    /// Whether a method on the round itself throws, on a test that the next round may not repeat. Throwing is then what
    /// the recursion is for, and no mere check.
    fn has_base_case(&self, reentry: &Reentry) -> bool {
        let machine = &self.inquiry.machine;
        let on_round: Vec<MethodId> = machine.trace(reentry.site).iter().map(|site| site.method).collect();
        let mut own = self.summary.faults.iter().filter(|fault| on_round.contains(&machine.site(fault.site).method));
        !(reentry.is_quiet && self.passes_on(reentry)) && own.any(|fault| fault.operands.is_none())
    }

    /// Whether each parameter that the first method reads is in the next round what it was in this one.
    fn passes_on(&self, reentry: &Reentry) -> bool {
        self.inquiry.machine.model.body(self.entry).iter().all(|(_, expr)| match expr.action {
            Action::Local(LocalId(local)) => {
                self.arguments.get(local as usize) == reentry.arguments.get(local as usize)
            }
            _ => true,
        })
    }
}

/// Whether a call makes the text of an exception, in a method whose checks can only be of its receiver.
fn words_error_of_state(model: &Model, site: &Site) -> bool {
    let body = model.body(site.method);
    model.signature(site.method).parameters.is_empty()
        && body.around(site.expr).any(|outer| matches!(body[outer].action, Action::Throw(_)))
}

/// Whether a method shows its own receiver in the text of an exception.
fn words_errors_with_receiver(model: &Model, method: MethodId) -> bool {
    let body = model.body(method);
    let shows = |id: ExprId| {
        matches!(body[id].action, Action::Send(..)) && body.is_on_receiver(id) && body.arguments(id).len() == 1
    };
    model.signature(method).parameters.is_empty()
        && body
            .iter()
            .any(|(id, expr)| matches!(expr.action, Action::Throw(_)) && body.under(id).into_iter().any(shows))
}

/// Whether a round that has some condition passes on another object that it got from an argument, as a walk up a
/// tree does. The condition may be keyed by that object in ways that are not followed.
fn walks_structure(machine: &Machine<'_>, summary: &Summary, arguments: &[Term], reentry: &Reentry) -> bool {
    let is_step = |(now, next): (&Term, &Term)| {
        let is_object = machine.info(*next).is_some_and(|info| matches!(info.declared, Type::Instance(_)));
        now != next && is_object && summary.answers.contains(next)
    };
    reentry.when != Term::TRUE && arguments.iter().zip(&reentry.arguments).any(is_step)
}

/// The call is made, and all that this depends on is in the next round what it was in this one. Also gives
/// when the next round makes the call too.
fn comes_round_unchanged(machine: &mut Machine<'_>, reentry: &Reentry) -> (Term, Term) {
    let roots =
        Roots { receiver: machine.receiver, arguments: Some(&reentry.arguments), heap: &reentry.heap, at_start: false };
    let mut goal = reentry.when;
    let mut relevant = machine.terms.variables([goal]);
    let (mut too_deep, mut next_round) = (Memo::default(), Memo::default());
    let mut next = 0;
    while let Some(&variable) = relevant.get(next) {
        next += 1;
        if !machine.terms.sources(variable).intersects(Source::INPUT | Source::STATE) {
            continue;
        }
        let steps: Vec<Facet> = machine.steps(variable);
        if steps.len() > MAX_PATH_LENGTH {
            too_deep.insert(variable, machine.unknown(Type::Any));
            continue;
        }
        let later = machine.project(variable, &roots);
        next_round.insert(variable, later);
        let unchanged = machine.terms.equal(variable, later);
        goal = machine.terms.and(goal, unchanged);
        let indexes =
            steps.iter().filter_map(|step| if let Facet::Element(index) = step { Some(*index) } else { None });
        for other in machine.terms.variables(indexes.chain([later])) {
            if !relevant.contains(&other) {
                relevant.push(other);
            }
        }
    }
    let goal = machine.terms.substitute(goal, &mut too_deep);
    let stays = machine.terms.substitute(reentry.when, &mut next_round);
    (machine.without_mishaps(goal), machine.without_mishaps(stays))
}
