//! Tries scripts for a finding, from the outermost method that its trace has, and keeps the surest.

use std::cell::Cell;

use polystat_finding::{Symptom, Test};
use polystat_logic::Engine;
use polystat_logic::rehearsal::{Aim, Call, Flaws, Forecast, Making, Object, Script, Value};
use polystat_model::{ClassId, MethodId, Traits};

use crate::claim::Claim;
use crate::objects;
use crate::platform::{Need, Plan, Platform};

/// The rehearsals that one entry may take, and those of them that one of its arguments may.
const MAX_REHEARSALS: u32 = 160;
const MAX_FOR_ARGUMENT: usize = 24;
/// The effort that all the rehearsals for one finding may take.
const MAX_EFFORT: u64 = 2_000_000;
const MAX_ENTRIES: usize = 8;
/// Callers, one above another, among which an entry is looked for.
const CALLER_DEPTH: usize = 4;
const MAX_CALLERS: usize = 12;
/// How deep the arguments of arguments are given real objects.
const MAX_DEPTH: usize = 3;
/// How many such objects a test may have, so that it stays short.
const MAX_NESTED: usize = 5;

/// A method that a test may call, and those through which it gets to the path.
type Entry = (MethodId, Vec<MethodId>);

/// The best test that any of the platforms allows.
pub fn best(engine: &Engine<'_>, claim: &Claim<'_>, platforms: &[impl Platform]) -> Result<Test, String> {
    let (mut best, mut cause) = (None::<(Plan, Test)>, None);
    for platform in platforms {
        let search = Search { engine, claim, platform, left: Cell::new(0), is_tried: Cell::new(false) };
        for entry in search.entries() {
            match search.through(&entry) {
                Ok((plan, test)) if best.as_ref().is_none_or(|(least, _)| rank(&plan) < rank(least)) => {
                    best = Some((plan, test));
                }
                Ok(_) => {}
                Err(why) => cause = cause.or(Some(why)),
            }
            if let Some((_, test)) = best.take_if(|(plan, _)| plan.flaws == Flaws::default()) {
                return Ok(test);
            }
        }
    }
    best.map(|(_, test)| test).ok_or_else(|| {
        let name = claim.path.first().map(|place| claim.model.distinct_name(place.method)).unwrap_or_default();
        cause.unwrap_or(format!("a test cannot call `{name}`, nor any method that calls it"))
    })
}

/// Lower is better. Among tests in doubt, a check that may refuse the values weighs more than the count of unknowns.
fn rank(plan: &Plan) -> (usize, bool, usize) {
    (plan.flaws.departures, plan.flaws.doubts > 0 && plan.may_be_refused, plan.flaws.doubts)
}

struct Search<'a, P> {
    engine: &'a Engine<'a>,
    claim: &'a Claim<'a>,
    platform: &'a P,
    /// The rehearsals that the entry in hand may still take.
    left: Cell<u32>,
    is_tried: Cell<bool>,
}

impl<P: Platform> Search<'_, P> {
    /// A fix may be made wherever the value is on its way, so its origin comes first. What is internal comes last.
    fn entries(&self) -> Vec<Entry> {
        let Claim { model, path, origins, symptom, .. } = self.claim;
        let Some(first) = path.first().map(|place| place.method) else { return Vec::new() };
        let round = if *symptom == Symptom::Recursion { &path[1..] } else { &[] };
        let mut found: Vec<Entry> = Vec::new();
        let named = origins.iter().copied().filter(|&origin| path.iter().all(|it| it.method != origin)).chain([first]);
        for method in named.chain(round.iter().map(|place| place.method)) {
            found.extend(found.iter().all(|it| it.0 != method).then_some((method, Vec::new())));
        }
        let is_hidden = |method: MethodId| {
            model[method].is(Traits::PRIVATE)
                || (model[method].is(Traits::INTERNAL) && model[method].is(Traits::LATE_BOUND))
        };
        let is_offered = |method: MethodId| {
            let class = model[method].class;
            model[method].is(Traits::CONSTRUCTOR)
                || !model[method].is(Traits::CONSTANT) && self.platform.can_call(method, class)
                || model.overridden(method).iter().any(|&base| self.platform.can_call(base, model[base].class))
        };
        let mut layer = vec![(first, Vec::new())];
        for _ in 0..CALLER_DEPTH {
            layer.retain(|&(method, _)| is_hidden(method) || !is_offered(method));
            let callers = |(method, between): &Entry| {
                let between = [&between[..], &[*method]].concat();
                model.callers(*method).into_iter().map(move |caller| (caller.method, between.clone()))
            };
            let is_new = |entry: &Entry| !model.is_test_code(entry.0) && found.iter().all(|it| it.0 != entry.0);
            layer = layer.iter().flat_map(callers).filter(is_new).take(MAX_CALLERS).collect();
            found.extend(layer.iter().cloned());
        }
        found.retain(|&(method, _)| is_offered(method));
        found.sort_by_key(|&(method, _)| is_hidden(method));
        found.truncate(MAX_ENTRIES);
        found
    }

    fn through(&self, (entry, between): &Entry) -> Result<(Plan, Test), String> {
        let (model, aim) = (self.claim.model, self.claim.aim(between));
        self.left.set(MAX_REHEARSALS);
        self.is_tried.set(false);
        let (mut best, mut cause) = (None::<(Plan, Test)>, None);
        let classes = self.classes(*entry);
        for target in self.targets(*entry, &classes) {
            // More calls, or another class, are worth their lines only if they leave no doubt.
            let to_beat = best.as_ref().map(|(Plan { flaws, .. }, _)| Flaws { doubts: flaws.doubts.min(1), ..*flaws });
            let Some(plan) = self.plan(target, &aim, to_beat) else { continue };
            match self.platform.write(&plan) {
                Ok(test) if plan.flaws == Flaws::default() => return Ok((plan, test)),
                Ok(test) => best = Some((plan, test)),
                Err(why) => cause = cause.or(Some(why)),
            }
        }
        best.ok_or_else(|| match (cause, classes.first()) {
            (Some(cause), _) => cause,
            (None, Some(&class)) if !self.is_tried.get() => {
                format!("a test has no way to make a `{}` and call it", model.distinct_class_name(class))
            }
            _ => format!("no calls were found that get there from `{}`", model.distinct_name(*entry)),
        })
    }

    /// The classes of the receivers on which an entry is tried.
    fn classes(&self, entry: MethodId) -> Vec<ClassId> {
        let Claim { model, receiver, path, origins, .. } = self.claim;
        let Some(owner) = model[entry].class.filter(|_| model[entry].is(Traits::RECEIVER)) else { return Vec::new() };
        let runs =
            |class: ClassId| model.is_subclass(class, owner) && model.method_of(class, model[entry].name).is_some();
        let seen = path.iter().map(|place| place.method).chain(origins.iter().copied());
        let mut seen = Vec::from_iter(seen.filter_map(|method| model[method].class));
        seen.sort_by_key(|&class| std::cmp::Reverse(model[class].order.len()));
        let mut classes = Vec::new();
        for class in receiver.iter().copied().chain(seen).chain([owner]).filter(|&class| runs(class)) {
            classes.extend((!classes.contains(&class)).then_some(class));
        }
        let nearest = classes.first().copied().unwrap_or(owner);
        let inherits = |heir| model.method_of(heir, model[entry].name) == model.method_of(nearest, model[entry].name);
        let heirs = objects::heirs(self.platform, nearest, |heir| inherits(heir) && !classes.contains(&heir));
        // A class of the program is better than a subclass that the test makes up.
        let place = if model[nearest].traits.contains(Traits::ABSTRACT) { 0 } else { classes.len() };
        classes.splice(place..place, heirs);
        classes
    }

    /// The calls of an entry, the simplest first.
    fn targets(&self, entry: MethodId, classes: &[ClassId]) -> Vec<Making> {
        let (model, platform) = (self.claim.model, self.platform);
        let calls = |method| objects::calls(platform, method).into_iter();
        if !model[entry].is(Traits::RECEIVER) {
            return calls(entry).map(|call| Making::Result(None, call)).collect();
        }
        let mut targets = Vec::new();
        for &class in classes {
            if model[entry].is(Traits::CONSTRUCTOR) {
                let own = model
                    .constructors(class)
                    .into_iter()
                    .filter(|&it| it == entry || model[entry].class != Some(class));
                let own = own.filter(|&constructor| platform.can_construct(class, Some(constructor)));
                targets.extend(own.flat_map(calls).map(|call| Making::New(class, Some(call))));
                continue;
            }
            let method = model.method_of(class, model[entry].name).unwrap_or(entry);
            for held in objects::receivers(platform, method, class, objects::instances) {
                for object in objects::with_steps(platform, &held) {
                    targets.extend(calls(method).map(|call| Making::Result(Some(Box::new(object.clone())), call)));
                }
            }
        }
        targets.sort_by_key(|target| target.receiver().map_or(0, |receiver| receiver.steps.len()));
        targets
    }

    /// The plan for a target, if it ranks before `to_beat`.
    fn plan(&self, target: Making, aim: &Aim, to_beat: Option<Flaws>) -> Option<Plan> {
        self.is_tried.set(true);
        let mut alone = Script { target, control: None };
        if self.claim.symptom == Symptom::BlankRecursion {
            // No script can say how the language copies an object, and any instance will do.
            return Some(Plan {
                control: None,
                target: alone.target,
                failure: None,
                flaws: Flaws::default(),
                may_be_refused: false,
            });
        }
        let is_better = |forecast: &Forecast| to_beat.is_none_or(|flaws| forecast.flaws < flaws);
        let forecast = self.rehearse(&mut alone, aim)?;
        let (alone, forecast) = Some(self.with_defaults(alone, forecast, aim)).filter(|(_, it)| is_better(it))?;
        let compared = self.with_control(&alone, aim);
        let (script, forecast) = compared.unwrap_or((alone, forecast));
        let (script, forecast) = Some(self.complete(script, forecast, aim)).filter(|(_, it)| is_better(it))?;
        let Forecast { flaws, risks, failure } = forecast;
        let control = control_of(&script).or_else(|| self.direct_control(aim));
        Some(Plan { control, target: script.target, failure, flaws, may_be_refused: risks > 0 })
    }

    fn rehearse(&self, script: &mut Script, aim: &Aim) -> Option<Forecast> {
        self.left.set(self.left.get().checked_sub(1).filter(|_| self.engine.effort() < MAX_EFFORT)?);
        self.engine.rehearse(script, aim)
    }

    /// Leaves to their defaults the arguments that the failure can do without, since made-up values get in its way.
    fn with_defaults(&self, mut script: Script, mut forecast: Forecast, aim: &Aim) -> (Script, Forecast) {
        let mut optional = Vec::new();
        script.each_open(|slot| {
            let is_optional = objects::is_optional(self.claim, slot.method, slot.position);
            optional.extend(is_optional.then_some((slot.method, slot.position)));
        });
        // Halves, since few of many are needed. The call with all its defaults has had its own turn.
        let halves = |all: &[_]| {
            let (first, second) = all.split_at(all.len() / 2);
            if first.is_empty() { Vec::new() } else { vec![second.to_vec(), first.to_vec()] }
        };
        let mut groups = halves(&optional);
        while let Some(group) = groups.pop() {
            let mut shorter = script.clone();
            shorter.each_open(|slot| {
                if group.contains(&(slot.method, slot.position)) {
                    *slot.value = Value::Omitted;
                }
            });
            match self.rehearse(&mut shorter, aim).filter(|it| it.flaws <= forecast.flaws) {
                Some(found) => (script, forecast) = (shorter, found),
                None => groups.extend(halves(&group)),
            }
        }
        (script, forecast)
    }

    /// The script with the same call on the base class in front, if it is one that the base has too.
    fn with_control(&self, script: &Script, aim: &Aim) -> Option<(Script, Forecast)> {
        let (model, (strict, base)) = (self.claim.model, self.claim.contrast?);
        let (class, called) = (model[base].class?, script.target.call()?.method);
        let is_heir = script.target.receiver().is_none_or(|it| it.class.is_some_and(|it| model.is_subclass(it, class)));
        let method =
            if called == strict { base } else { model.method_of(class, model[called].name).filter(|_| is_heir)? };
        let call = || Call { method, arguments: Vec::new() };
        let count = |method| model.signature(method).parameters.len();
        (count(method) == count(called)).then_some(())?;
        let controls: Vec<Making> = if model[method].is(Traits::RECEIVER) {
            let made = objects::receivers(self.platform, method, class, objects::instances).into_iter();
            made.map(|(object, _)| Making::Result(Some(Box::new(object)), call())).collect()
        } else {
            vec![Making::Result(None, call())]
        };
        controls.into_iter().find_map(|control| {
            let mut script = Script { control: Some(control), ..script.clone() };
            self.rehearse(&mut script, aim).map(|forecast| (script, forecast))
        })
    }

    /// For a script that gets to an override through other code: the base's method, called with what that refuses.
    fn direct_control(&self, aim: &Aim) -> Option<Making> {
        let (strict, _) = self.claim.contrast?;
        self.targets(strict, &self.classes(strict)).into_iter().take(2).find_map(|target| {
            let (script, forecast) = self.with_control(&Script { target, control: None }, aim)?;
            control_of(&self.complete(script, forecast, aim).0)
        })
    }

    /// Puts real objects for the open values that stand for one. What stays a stand-in and is used counts as a doubt.
    fn complete(&self, mut script: Script, mut forecast: Forecast, aim: &Aim) -> (Script, Forecast) {
        let (mut given_up, mut nested) = (0, 0);
        loop {
            let (mut wanted, mut number, mut stand_ins) = (Vec::new(), 0, 0);
            script.each_open(|slot| {
                let Value::Open(sketch) = slot.value else { return };
                let need = self.platform.need(slot.method, slot.position, sketch);
                // Deep down, what no code looks at is not worth its lines.
                let is_worth = slot.depth < MAX_DEPTH && (slot.depth == 0 || sketch.is_touched);
                wanted.extend(if let (Need::Instance(class), true) = (need, is_worth) {
                    Some((number, class, slot.depth > 0, sketch.is_touched))
                } else {
                    None
                });
                stand_ins += usize::from(need != Need::Literal && !sketch.uses.is_empty());
                number += 1;
            });
            let Some(&(number, class, is_nested, is_touched)) = wanted.get(given_up) else {
                forecast.flaws.doubts += stand_ins;
                return (script, forecast);
            };
            let has_room = !is_nested || nested < MAX_NESTED;
            let found = has_room.then(|| self.with_object(&script, number, class, &forecast, aim)).flatten();
            // What no code looks at is not worth the risk that making it fails. A run in doubt may miss a use.
            let is_idle = !is_touched && forecast.flaws.doubts == 0;
            match found.filter(|(_, it)| !is_idle || it.risks <= forecast.risks) {
                Some(found) => ((script, forecast), nested) = (found, nested + usize::from(is_nested)),
                None => given_up += 1,
            }
        }
    }

    /// The script with an object for the open value of that number.
    fn with_object(
        &self,
        script: &Script,
        number: usize,
        class: ClassId,
        before: &Forecast,
        aim: &Aim,
    ) -> Option<(Script, Forecast)> {
        let ways = objects::arguments(self.platform, class);
        let mut objects: Vec<Object> = ways.iter().flat_map(|held| objects::with_steps(self.platform, held)).collect();
        objects.sort_by_key(|object| object.steps.len());
        let mut best: Option<(Script, Forecast)> = None;
        let unsureness = |forecast: &Forecast| (forecast.flaws.doubts, forecast.risks);
        for object in objects.into_iter().take(MAX_FOR_ARGUMENT) {
            let (mut script, mut place) = (script.clone(), 0);
            script.each_open(|slot| {
                if place == number {
                    *slot.value = Value::Object(Box::new(object.clone()));
                }
                place += 1;
            });
            let Some(forecast) = self.rehearse(&mut script, aim) else { continue };
            if unsureness(&forecast) <= unsureness(before) {
                return Some((script, forecast));
            }
            if best.as_ref().is_none_or(|(_, best)| unsureness(&forecast) < unsureness(best)) {
                best = Some((script, forecast));
            }
        }
        best
    }
}

/// A script's control with the arguments of its target.
fn control_of(script: &Script) -> Option<Making> {
    let Making::Result(receiver, call) = script.control.clone()? else { return None };
    Some(Making::Result(receiver, Call { arguments: script.target.call()?.arguments.clone(), ..call }))
}
