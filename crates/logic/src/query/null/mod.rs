//! Whether the program supplies `null` to a use that fails on it.

mod flow;

use polystat_eo::Symbol;
use polystat_model::{Action, Body, ClassId, Edges, Expr, ExprId, FieldId, Literal, LocalId, MethodId, Model, Traits};

use super::{MAX_HEIRS, MAX_SLIPS};
use crate::machine::{Plan, Slip, Slipped, Watch};
use crate::term::{Source, Term};
use crate::witness::{Inquiry, Past};
use crate::{Engine, Evidence, Facts, Hop, Place};
pub use flow::GivenNulls;
use flow::{Flow, Holder, Use};

/// The overrides that are tried for one call.
const MAX_OVERRIDES: usize = 8;
/// So many other methods must test a field, and none fail to, for it to count as optional.
const GUARDING_METHODS: usize = 2;

pub struct NullUse {
    /// Its path starts in the method that has the `null`, and ends at the use.
    pub evidence: Evidence,
    /// The class of receiver that it takes, if not that of the method.
    pub receiver: Option<ClassId>,
    /// The parameter or field that holds it.
    pub name: Option<Symbol>,
}

fn own_methods(model: &Model, class: ClassId) -> impl Iterator<Item = MethodId> {
    model.slots(class).iter().map(|&(_, method)| method).filter(move |&it| model[it].class == Some(class))
}

fn returned_null(body: &Body) -> Option<ExprId> {
    let results = body.iter().filter(|(_, expr)| expr.action == Action::Return && !expr.deferred);
    let mut values = results.filter_map(|(id, _)| body.arguments(id).first().copied());
    values.find(|&value| body[body.peel(value)].action == Action::Literal(Literal::Null))
}

impl Engine<'_> {
    /// The uses in `method` of a `null` that it makes, tests for, or gets from an override. Those whose facts are not
    /// `wanted` even if their path can be taken are left out.
    pub fn null_uses(&self, method: MethodId, wanted: impl Fn(Facts) -> bool) -> Vec<NullUse> {
        let (model, mut found) = (self.model, Vec::new());
        let owner = model[method].class;
        let is_extended = owner.is_some_and(|owner| !model.heirs(owner).is_empty());
        let overrides = |call| if is_extended { self.null_overrides(method, call) } else { Vec::new() };
        let body = model.body(method);
        let may_bring_null = |(id, expr): (ExprId, &Expr)| match expr.action {
            Action::Literal(Literal::Null) => true,
            Action::Send(..) => is_extended && body.is_on_receiver(id),
            _ => false,
        };
        if !model[method].is(Traits::LATE_BOUND | Traits::ENTRY) && !body.iter().any(may_bring_null) {
            return found;
        }
        for used in Flow::of_own(self.knowledge, method, &|call| !overrides(call).is_empty()) {
            if !self.wants_weak() && !wanted(used.null.facts) {
                continue;
            }
            let Some(call) = used.null.origin.filter(|_| used.null.facts.contains(Facts::INHERITED)) else {
                found.extend(self.confirm_null(method, owner, &used, None));
                continue;
            };
            for (class, given) in overrides(call) {
                let through = [&used.through[..], &[given.method]].concat();
                let Some(mut one) = self.confirm_null(method, Some(class), &Use { through, ..used.clone() }, None)
                else {
                    continue;
                };
                one.evidence.trail = vec![Hop::Returned(given)];
                one.evidence.facts |=
                    if model.body(given.method).is_straight() { Facts::empty() } else { Facts::CONDITIONAL };
                one.evidence.facts |= if model.is_test_code(given.method) { Facts::IN_TEST } else { Facts::empty() };
                found.push(one);
            }
        }
        found
    }

    /// The uses of a `null` that a protocol of the language may pass to an override.
    pub fn protocol_null_uses(&self, method: MethodId) -> Vec<NullUse> {
        let model = self.model;
        let mut bases = model.overridden(method).iter().map(|&base| model.stand_in(base).unwrap_or(base));
        let Some(base) = bases.find(|&base| model[base].is(Traits::BY_PROTOCOL)) else { return Vec::new() };
        let allowed = model.signature(base).parameters.iter().zip(&model.signature(method).parameters).enumerate();
        let examine = |(place, _)| {
            let uses = Flow::of_given(self.knowledge, method, Holder::Local(LocalId(place as u32)), Facts::PROTOCOL);
            let mut found =
                uses.iter().find_map(|used| self.confirm_null(method, self.receiver(method), used, Some(place)))?;
            found.evidence.facts.remove(Facts::PASSED);
            found.evidence.facts.set(
                Facts::HIDDEN_CLASS,
                model[model[method].class?].traits.intersects(Traits::PRIVATE | Traits::INTERNAL),
            );
            Some(NullUse { name: Some(model.signature(method).parameters[place].name), ..found })
        };
        allowed.filter(|(_, (parameter, _))| parameter.allowed.contains(Edges::NULL)).filter_map(examine).collect()
    }

    /// The one method of a class that uses a field which starts as `null` and which all the others test.
    pub fn optional_field_uses(&self, class: ClassId) -> Vec<NullUse> {
        let model = self.model;
        let mut tests: Vec<(FieldId, Place)> = Vec::new();
        for method in own_methods(model, class) {
            let body = model.body(method);
            for (test, _) in body.iter() {
                if let Some((subject, literal)) = Flow::null_test(body, test)
                    && let Action::Get(_, Some(field)) = body[subject].action
                    && body.is_on_receiver(subject)
                    && !body.span(literal).is_none()
                    && !tests.iter().any(|&(known, place)| (known, place.method) == (field, method))
                    && !body.refuses_by(test)
                    && !model.writers(field).contains(&method)
                {
                    tests.push((field, Place { method, span: body.span(subject) }));
                }
            }
        }
        tests.sort_by_key(|&(field, _)| field);
        let examine = |tests: &[(FieldId, Place)]| {
            let (field, voucher) = tests[0];
            let mut careless = self.careless_methods(class, model[field].name);
            let ((method, uses), None) = (careless.next()?, careless.next()) else { return None };
            let is_offered =
                !model[method].is(Traits::PRIVATE | Traits::INTERNAL | Traits::PROTECTED | Traits::CONSTRUCTOR);
            let used = uses.iter().min_by_key(|it| it.null.doubts()).filter(|_| is_offered)?;
            let mut found = self.confirm_null(method, Some(class), used, None)?;
            // Only a witness on a new receiver shows that the field starts so.
            (!found.evidence.facts.intersects(Facts::PAST_UNKNOWNS | Facts::UNPROVEN)).then_some(())?;
            (found.evidence.voucher, found.evidence.trail) = (Some(voucher), vec![Hop::Starts(field)]);
            Some(found)
        };
        let is_optional =
            |tests: &&[(FieldId, Place)]| tests.len() >= GUARDING_METHODS && self.may_start_null(tests[0].0);
        tests.chunk_by(|a, b| a.0 == b.0).filter(is_optional).filter_map(examine).collect()
    }

    /// The methods of a class that use a field with no test for `null`, each with those uses.
    fn careless_methods(&self, class: ClassId, name: Symbol) -> impl Iterator<Item = (MethodId, Vec<Use>)> {
        let (model, facts) = (self.model, Facts::INITIAL | Facts::CHOSEN);
        let uses = move |method| (method, Flow::of_given(self.knowledge, method, Holder::Field(name), facts));
        let reads_it = move |&method: &MethodId| {
            model.body(method).iter().any(|(_, expr)| matches!(expr.action, Action::Get(read, _) if read == name))
        };
        own_methods(model, class).filter(reads_it).map(uses).filter(|(_, uses)| !uses.is_empty())
    }

    /// Whether constructors give a field nothing but `null`, or a parameter whose default that is.
    fn may_start_null(&self, field: FieldId) -> bool {
        let model = self.model;
        let mut initializers = model.writers(field);
        initializers.retain(|&writer| model[writer].is(Traits::CONSTRUCTOR | Traits::SYNTHETIC));
        initializers.into_iter().all(|writer| {
            let (body, parameters) = (model.body(writer), &model.signature(writer).parameters);
            let is_null = |value: ExprId| body[body.peel(value)].action == Action::Literal(Literal::Null);
            let mut writes = body.iter().filter(|(_, expr)| expr.action == Action::Set(model[field].name, Some(field)));
            writes.all(|(write, _)| match body.arguments(write)[1] {
                value if let Action::Local(LocalId(local)) = body[value].action => {
                    parameters.get(local as usize).and_then(|parameter| parameter.default).is_some_and(is_null)
                }
                value => is_null(value),
            })
        })
    }

    /// The classes in which a self-call of the inherited `method` reaches an override that may give `null`, and where.
    fn null_overrides(&self, method: MethodId, call: ExprId) -> Vec<(ClassId, Place)> {
        let (model, mut found) = (self.model, Vec::<(ClassId, Place)>::new());
        let (Action::Send(name, declared), Some(owner)) = (model.body(method)[call].action, model[method].class) else {
            return found;
        };
        if declared.is_some_and(|declared| !model.is_overridden(declared)) || !self.is_result_used(method, call) {
            return found;
        }
        let gives_null = |class: ClassId| {
            let callee = model.method_of(class, name).filter(|&callee| Some(callee) != declared);
            callee.is_some_and(|callee| returned_null(model.body(callee)).is_some())
        };
        let heirs = || model.instantiable(owner, MAX_HEIRS).into_iter().filter(|&class| gives_null(class)).collect();
        for &class in self.knowledge.null_givers.get((owner, name, declared), heirs).iter() {
            let is_new = |&callee: &MethodId| Some(callee) != declared && found.iter().all(|it| it.1.method != callee);
            let Some(callee) = model.method_of(class, name).filter(is_new) else { continue };
            let body = model.body(callee);
            if let Some(null) =
                returned_null(body).filter(|_| model.is_input(&model[callee].origin) && self.runs(class, method))
            {
                found.push((class, Place { method: callee, span: body.nearest_span(null) }));
            }
        }
        found.truncate(MAX_OVERRIDES);
        found
    }

    /// Whether the value of a call goes anywhere.
    fn is_result_used(&self, method: MethodId, call: ExprId) -> bool {
        let body = self.model.body(method);
        body.parent(call)
            .is_some_and(|parent| !matches!(body[parent].action, Action::Seq | Action::Return | Action::If))
    }

    /// `null_parameter` is the one that the method is run with `null` for.
    fn confirm_null(
        &self,
        method: MethodId,
        receiver: Option<ClassId>,
        used: &Use,
        null_parameter: Option<usize>,
    ) -> Option<NullUse> {
        let (model, body) = (self.model, self.model.body(method));
        let mut inquiry = Inquiry::new(self, method, receiver);
        let mut arguments = inquiry.machine.parameters(method, Source::INPUT);
        null_parameter.into_iter().for_each(|place| arguments[place] = Term::NULL);
        let plan = Plan {
            watch: Some(Watch::Nulls),
            focus: used.through.clone(),
            ends_after: Some(used.at),
            runs_deferred: true,
            ..Plan::default()
        };
        let summary = inquiry.summarize(method, &arguments, plan);
        let is_made = used.null.facts.intersects(Facts::CONSTANT | Facts::INHERITED | Facts::PROTOCOL);
        let machine = &inquiry.machine;
        let is_ours = |slip: &&Slip| {
            let (Slipped::Null(value), trace) = (slip.what, machine.trace(slip.site)) else { return false };
            let callees = trace[1..].iter().map(|site| site.method);
            let expected =
                &used.through[..used.through.len() - usize::from(used.null.facts.contains(Facts::INHERITED))];
            trace[0].expr == used.at
                && trace[trace.len() - 1].expr == used.last
                && callees.eq(expected.iter().copied())
                && (!is_made || machine.terms.closure([value]).contains(&Term::NULL))
        };
        let slips: Vec<_> = summary.slips.iter().filter(is_ours).take(MAX_SLIPS).copied().collect();
        let mut evidence = slips.into_iter().find_map(|mut slip| {
            if let (Slipped::Null(value), true) = (slip.what, is_made) {
                slip.fails = inquiry.machine.is_literal_null(value);
            }
            let mut evidence = inquiry.confirm(&summary, &slip, Past::New)?;
            // Inherited code may have ways of its own to keep such a subclass from the use.
            let is_behind_test = used.null.facts.contains(Facts::INHERITED) && slip.entered != Term::TRUE;
            evidence.facts |= if is_behind_test { Facts::CONDITIONAL } else { Facts::empty() };
            Some(evidence)
        })?;
        evidence.facts |= used.null.facts;
        if let (Some(Holder::Field(name)), Some(class)) = (used.holder, model[method].class) {
            evidence.facts.set(Facts::GUARDED_ELSEWHERE, self.careless_methods(class, name).all(|it| it.0 == method));
        }
        let origin = used.null.origin.map(|origin| Place { method, span: body.nearest_span(origin) });
        evidence.trail = Vec::from_iter(origin.map(|place| match () {
            _ if used.null.facts.contains(Facts::TESTED) => Hop::Tested(place),
            _ if used.null.facts.contains(Facts::DEFAULT) => Hop::Defaulted(place, used.through[0]),
            _ => Hop::Made(place),
        }));
        let name = match used.holder {
            Some(Holder::Field(name)) => Some(name),
            Some(Holder::Local(local)) => body.local_name(local),
            None => None,
        };
        Some(NullUse { evidence, receiver: receiver.filter(|_| receiver != model[method].class), name })
    }
}
