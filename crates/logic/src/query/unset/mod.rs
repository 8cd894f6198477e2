//! Whether code uses a field of its receiver that is not set at that point.

mod construction;

use polystat_eo::{Symbol, names};
use polystat_model::{Action, Body, ClassId, ExprId, FieldId, Member, MethodId, Model, Traits};

use super::{MAX_HEIRS, MAX_SLIPS};
use crate::machine::{Machine, Plan, Slipped, Watch};
use crate::term::{Source, Term};
use crate::witness::{Inquiry, Past};
use crate::{Engine, Evidence, Facts, Strength, solver};
use construction::Construction;

/// The methods that are tried for a read of one field that a skipped initializer sets.
const MAX_READERS: usize = 6;
const MAX_CONSTRUCTORS: usize = 2;
/// How alike two names must be, from 0 to 1, for one to be a slip of the pen for the other.
const NEAR: f64 = 0.75;

pub struct UnsetRead {
    pub evidence: Evidence,
    pub class: ClassId,
    pub name: Symbol,
    /// The attribute that may have been meant.
    pub nearest: Option<Symbol>,
    /// The constructor that would set the field.
    pub setter: Option<MethodId>,
}

impl Engine<'_> {
    /// The places where `method` asks for an attribute that nothing gives the class.
    pub fn missing_attributes(&self, method: MethodId) -> Vec<UnsetRead> {
        let model = self.model;
        let examine = |(place, expr): (_, &polystat_model::Expr)| {
            let Action::Missing(class, name, is_in_others) = expr.action else { return None };
            let mut evidence = self.reaches(method, model[method].class, place, Traits::NO_ATTRIBUTE)?;
            let (nearest, facts) = (nearest_name(model, class, name), &mut evidence.facts);
            let family = model.instantiable(class, MAX_HEIRS);
            facts.insert(Facts::NEVER_SET);
            facts.set(Facts::IN_OTHER_CLASSES, is_in_others);
            // Code that computes names often puts an underscore in front of one that it has.
            let is_open = family.iter().any(|&it| model.inherits_trait(it, Traits::OPEN_ATTRIBUTES));
            facts.set(Facts::NEAR_NAME, nearest.is_some_and(|it| !is_open || letters(it) != letters(name)));
            facts.set(Facts::PROTOCOL, is_special(name));
            facts.set(Facts::MAY_BE_SET, is_open);
            let is_used = |&class: &ClassId| is_made(model, class) || (!is_in_others && is_complete_leaf(model, class));
            facts.set(Facts::LEFT_TO_HEIRS, !family.iter().any(is_used));
            Some(UnsetRead { evidence, class, name, nearest, setter: None })
        };
        model.body(method).iter().filter_map(examine).collect()
    }

    /// The reads that fail in instances of `class` because a constructor has not run yet, or is never run.
    pub fn unset_fields(&self, class: ClassId) -> Vec<UnsetRead> {
        let mut found = Vec::new();
        for constructor in self.model.constructors(class) {
            let construction = Construction::of(self.model, class, constructor);
            if !construction.early.is_empty() {
                found.extend(self.early_reads(class, constructor, &construction));
            }
            if self.model[constructor].is(Traits::LATE_BOUND) && construction.is_complete {
                found.extend(self.skipped_fields(class, constructor, &construction));
            }
        }
        let is_open = self.model.inherits_trait(class, Traits::OPEN_ATTRIBUTES | Traits::ALTERED_CLASS);
        for UnsetRead { evidence, name, .. } in &mut found {
            // A constructor that is given the value leaves nothing for other code to set.
            let is_left_to_others = !evidence.facts.contains(Facts::GIVEN)
                && (!self.model.is_fully_known(class) || self.model.is_written_astray(class, *name));
            let is_dynamic = self.model[class].traits.contains(Traits::LATE_BOUND);
            evidence.facts.set(Facts::MAY_BE_SET, is_dynamic && (is_open || is_left_to_others));
        }
        found
    }

    /// Whether some constructor of `class` is seen to run those of its bases and to return, with no field unset.
    pub(crate) fn is_surely_made(&self, class: ClassId) -> bool {
        let (model, constructors) = (self.model, self.model.constructors(class));
        let succeeds = |&constructor: &MethodId| {
            let construction = Construction::of(model, class, constructor);
            let skips_a_base =
                || model[constructor].is(Traits::LATE_BOUND) && !construction.skipped(model, class).is_empty();
            if !construction.early.is_empty() || skips_a_base() {
                return false;
            }
            let mut machine = Machine::new(self.knowledge, Some(class));
            let (arguments, object) = (machine.parameters(constructor, Source::SETUP), machine.blank(Some(class)));
            let summary = machine.summarize(constructor, object, &arguments, Plan::default());
            let ends = summary.skipped.iter().fold(Term::FALSE, |any, &when| machine.terms.or(any, when));
            let returns = summary.returns.map(|returns| machine.terms.and_not(returns, ends));
            returns.is_some_and(|it| solver::search(&machine.terms, it, &machine.facts).is_some())
        };
        constructors.is_empty()
            || self.knowledge.surely_made.get(class, || constructors.iter().take(MAX_CONSTRUCTORS).any(succeeds))
    }

    fn early_reads(&self, class: ClassId, constructor: MethodId, construction: &Construction) -> Vec<UnsetRead> {
        let mut inquiry = Inquiry::new(self, constructor, Some(class));
        let arguments = inquiry.machine.parameters(constructor, Source::INPUT);
        let plan = Plan { watch: Some(Watch::Construction), focus: construction.focus(self.model), ..Plan::default() };
        let summary = inquiry.summarize(constructor, &arguments, plan);
        let mut found: Vec<UnsetRead> = Vec::new();
        let mut tried = Vec::new();
        for slip in &summary.slips {
            let name = match slip.what {
                Slipped::Unset(name) => Some(name),
                Slipped::Null(value) => inquiry.machine.unwritten_field(value),
                Slipped::Place(_) => None,
            };
            let Some(name) = name.filter(|&name| construction.early.iter().any(|read| read.name == name)) else {
                continue;
            };
            tried.push(name);
            if found.iter().any(|read| read.name == name) || tried.iter().filter(|&&it| it == name).count() > MAX_SLIPS
            {
                continue;
            }
            let Some(mut evidence) = inquiry.confirm(&summary, slip, Past::None) else { continue };
            evidence.facts |= Facts::EARLY;
            let setter = construction.written.iter().find(|&&(field, _)| field == name).map(|&(_, setter)| setter);
            let is_base = self.model[class].traits.contains(Traits::LATE_BOUND) && !self.model.heirs(class).is_empty();
            evidence.facts.set(Facts::LEFT_TO_HEIRS, is_base && !is_made(self.model, class));
            found.push(UnsetRead { evidence, class, name, nearest: None, setter });
        }
        found
    }

    fn skipped_fields(&self, class: ClassId, constructor: MethodId, construction: &Construction) -> Vec<UnsetRead> {
        let model = self.model;
        let skipped = construction.skipped(model, class);
        let mut names = Vec::new();
        for &setter in &skipped {
            let body = model.body(setter);
            for (id, expr) in body.iter() {
                if let Action::Set(name, _) = expr.action
                    && body.is_on_receiver(id)
                    && names.iter().all(|&(known, _)| known != name)
                {
                    names.push((name, setter));
                }
            }
        }
        let is_left_unset = |&(name, _): &(Symbol, MethodId)| {
            let is_unset = |field: FieldId| {
                let is_ours = |writer: &MethodId| model[*writer].class.is_none_or(|it| model.is_subclass(class, it));
                model[field].initially.is_none()
                    && model.writers(field).iter().filter(|it| is_ours(it)).all(|it| skipped.contains(it))
            };
            matches!(model.lookup(class, name), Some(Member::Field(_))) && model.declarations(class, name).all(is_unset)
        };
        names.retain(is_left_unset);
        let examine = |&(name, setter): &(Symbol, MethodId)| {
            let mut evidence = self.read_of(class, name, &|other| names.iter().any(|it| it.0 == other))?;
            let is_given = model.signature(constructor).parameters.iter().any(|it| letters(it.name) == letters(name));
            evidence.facts |= Facts::SKIPPED;
            evidence.facts.set(Facts::GIVEN, is_given);
            evidence.facts.set(Facts::LEFT_TO_HEIRS, !model.heirs(class).is_empty() && !is_made(model, class));
            Some(UnsetRead { evidence, class, name, nearest: None, setter: Some(setter) })
        };
        names.iter().filter_map(examine).collect()
    }

    /// Evidence that some method that instances of `class` offer or call reads an attribute.
    fn read_of(&self, class: ClassId, name: Symbol, is_unset: &dyn Fn(Symbol) -> bool) -> Option<Evidence> {
        let model = self.model;
        let methods = model[class].order.iter().flat_map(|&owner| model.slots(owner)).map(|&(_, method)| method);
        let methods: Vec<MethodId> =
            methods.filter(|&it| model.is_input(&model[it].origin) && self.runs(class, it)).collect();
        let calls = |caller: MethodId, callee: MethodId| {
            self.knowledge.self_calls.callees(class, caller).any(|it| it == callee)
        };
        let is_own = |method: MethodId| {
            model[method].class.is_some_and(|owner| model.constructors(owner) == model.constructors(class))
        };
        let mut reads = Vec::new();
        for &method in methods.iter().filter(|&&it| !model[it].is(Traits::CONSTRUCTOR)) {
            let body = model.body(method);
            let read = body.iter().find(|&(id, expr)| {
                matches!(expr.action, Action::Get(read, _) | Action::Send(read, _) if read == name)
                    && body.is_on_receiver(id)
            });
            let Some((place, _)) = read.filter(|&(place, _)| !is_behind_probe(body, place, is_unset)) else { continue };
            let callers = || methods.iter().filter(|&&caller| caller != method && calls(caller, method));
            if !model[method].is(Traits::PRIVATE | Traits::INTERNAL) || callers().next().is_some() {
                reads.push((is_own(method) || callers().any(|&caller| is_own(caller)), method, place));
            }
        }
        reads.sort_by_key(|&(is_called, ..)| !is_called);
        reads.into_iter().take(MAX_READERS).find_map(|(is_called, method, place)| {
            let mut evidence = self.reaches(method, Some(class), place, Traits::NO_ATTRIBUTE)?;
            evidence.facts.set(Facts::CALLED, is_called);
            // The state that a witness took from the constructor may include the very field.
            evidence.strength = evidence.strength.min(Strength::Likely);
            Some(evidence).filter(|it| !it.facts.intersects(Facts::CAUGHT | Facts::UNPROVEN))
        })
    }
}

/// Whether the way to `place` depends on a test, as with `hasattr`, for an attribute that is unset too.
fn is_behind_probe(body: &Body, place: ExprId, is_unset: &dyn Fn(Symbol) -> bool) -> bool {
    let is_probe = |id: ExprId| match (body[id].action, body.arguments(id)) {
        (Action::Try, &[read, ..]) => {
            matches!(body[read].action, Action::Get(name, _) if is_unset(name)) && body.is_on_receiver(read)
        }
        _ => false,
    };
    body.iter().any(|(branch, expr)| {
        let (Action::If | Action::And | Action::Or, [test, arms @ ..]) = (expr.action, body.arguments(branch)) else {
            return false;
        };
        let decides = place < branch || arms.iter().any(|&arm| body[body.source(arm)].action == Action::Return);
        *test < place && decides && body.within(*test).any(|(id, _)| is_probe(id))
    })
}

/// Whether the program makes an instance of exactly this class.
fn is_made(model: &Model, class: ClassId) -> bool {
    let is_made_by = |maker: MethodId| {
        model.body(maker).iter().any(|(_, expr)| matches!(expr.action, Action::New(made, _) if made == class))
    };
    model.constructors(class).into_iter().flat_map(|it| model.callers(it)).any(|caller| is_made_by(caller.method))
}

/// A mixin seldom has a constructor, and a base has subclasses.
fn is_complete_leaf(model: &Model, class: ClassId) -> bool {
    model.heirs(class).is_empty() && model.constructors(class).iter().any(|&it| model.is_input(&model[it].origin))
}

fn letters(name: Symbol) -> String {
    names::display(name.as_str()).replace('_', "").to_lowercase()
}

fn is_special(name: Symbol) -> bool {
    let text = names::display(name.as_str());
    text.starts_with("__") && text.ends_with("__")
}

fn nearest_name(model: &Model, class: ClassId, name: Symbol) -> Option<Symbol> {
    let wanted = letters(name);
    let scored = model
        .member_names(class)
        .into_iter()
        .map(|it| (strsim::normalized_damerau_levenshtein(&wanted, &letters(it)), it));
    let near = scored.filter(|&(score, _)| score >= NEAR);
    near.max_by(|a, b| a.0.total_cmp(&b.0).then_with(|| b.1.as_str().cmp(a.1.as_str()))).map(|(_, name)| name)
}
