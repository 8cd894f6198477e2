//! The ways in which a test can come by an object, and the calls that change it. None sets a field from outside.

use polystat_logic::rehearsal::{Call, Making, Object, Sketch, Value};
use polystat_model::{Action, ClassId, MethodId, Passing, Traits};

use crate::claim::Claim;
use crate::platform::Platform;

const MAX_CONSTRUCTORS: usize = 3;
const MAX_FACTORIES: usize = 3;
/// The descendants of a class that are looked at, and those of them that are tried.
const MAX_SEEN_HEIRS: usize = 200;
const MAX_HEIRS: usize = 3;
/// The methods that are tried as the one call after the constructor, and those that are also tried in pairs.
const MAX_STEPS: usize = 8;
const MAX_PAIRED_STEPS: usize = 3;

/// Whether a parameter has a default, and the witness does not name it.
pub fn is_optional(claim: &Claim<'_>, method: MethodId, position: usize) -> bool {
    let parameter = &claim.model.signature(method).parameters[position];
    let name = polystat_eo::names::display(parameter.name.as_str());
    let mut named = claim.finding.witness.iter().flat_map(|it| it.name.split(['(', ')', '.', '[']));
    parameter.default.is_some() && !named.any(|it| it == name)
}

/// A call with open arguments. With `defaults`, the optional ones are left out.
pub fn call(platform: &impl Platform, method: MethodId, defaults: bool) -> Call {
    let claim = platform.claim();
    let argument = |(position, parameter): (usize, &polystat_model::Parameter)| {
        if (defaults && is_optional(claim, method, position)) || parameter.passing == Passing::RestKeywords {
            Value::Omitted
        } else {
            Value::Open(Sketch { declared: parameter.declared, ..Sketch::default() })
        }
    };
    Call { method, arguments: claim.model.signature(method).parameters.iter().enumerate().map(argument).collect() }
}

/// A call with its defaults, and if it has any, without.
pub fn calls(platform: &impl Platform, method: MethodId) -> Vec<Call> {
    let has_defaults = platform.claim().model.signature(method).parameters.iter().any(|it| it.default.is_some());
    [true].into_iter().chain(has_defaults.then_some(false)).map(|defaults| call(platform, method, defaults)).collect()
}

/// An object with the class of the variable that holds it.
pub type Held = (Object, ClassId);

/// Instances of `class` itself, or for an abstract one of a minimal subclass. The simplest come first.
pub fn constructed(platform: &impl Platform, class: ClassId) -> Vec<Held> {
    let model = platform.claim().model;
    let object = |call| (Object::new(Making::New(class, call), Some(class)), class);
    let mut constructors = model.constructors(class);
    if constructors.is_empty() {
        return Vec::from_iter(platform.can_construct(class, None).then(|| object(None)));
    }
    constructors.retain(|&constructor| platform.can_construct(class, Some(constructor)));
    constructors.sort_by_key(|&constructor| model.signature(constructor).parameters.len());
    let ways = constructors.into_iter().flat_map(|constructor| calls(platform, constructor));
    ways.take(MAX_CONSTRUCTORS).map(|call| object(Some(call))).collect()
}

/// The same, and where no constructor can be called, the constants and the factories that call one.
pub fn instances(platform: &impl Platform, class: ClassId) -> Vec<Held> {
    let (model, mut found) = (platform.claim().model, constructed(platform, class));
    if found.is_empty() {
        let makers = model.constructors(class).into_iter().flat_map(|constructor| model.callers(constructor));
        let makes = |maker: &MethodId| {
            model.body(*maker).iter().any(|(_, expr)| matches!(expr.action, Action::New(made, _) if made == class))
        };
        let makers = makers.map(|caller| caller.method).filter(makes);
        found.extend(makers.filter_map(|maker| given_by(platform, maker, class)).take(MAX_FACTORIES));
        found.iter_mut().for_each(|(object, _)| object.class = Some(class));
    }
    found
}

/// What a constant holds or a method gives, if that may be of the class.
fn given_by(platform: &impl Platform, maker: MethodId, class: ClassId) -> Option<Held> {
    let method = &platform.claim().model[maker];
    let held = platform.held_as(maker, class).filter(|_| platform.can_call(maker, method.class))?;
    let making = match method.class {
        _ if method.is(Traits::CONSTANT) => Making::Constant(maker),
        _ if method.is(Traits::CONSTRUCTOR | Traits::LAZY) => return None,
        Some(owner) if method.is(Traits::RECEIVER) => {
            let (receiver, _) = receivers(platform, maker, owner, constructed).into_iter().next()?;
            Making::Result(Some(Box::new(receiver)), call(platform, maker, true))
        }
        _ => Making::Result(None, call(platform, maker, true)),
    };
    Some((Object::new(making, None), held))
}

/// The objects of a class on which a test can call a method.
pub fn receivers<P: Platform>(
    platform: &P,
    method: MethodId,
    class: ClassId,
    ways: fn(&P, ClassId) -> Vec<Held>,
) -> Vec<Held> {
    let itself = || vec![(Object::new(Making::Class(class), Some(class)), class)];
    let mut found = if platform.needs_no_instance(method) { itself() } else { ways(platform, class) };
    found.retain(|&(_, held)| platform.can_call(method, Some(held)));
    found
}

/// The descendants of a class that have instances, those with the simplest constructors first.
pub fn heirs(platform: &impl Platform, class: ClassId, suits: impl Fn(ClassId) -> bool) -> Vec<ClassId> {
    let model = platform.claim().model;
    let weight = |heir: ClassId| {
        let (object, _) = instances(platform, heir).into_iter().next()?;
        Some((object.making.call().map_or(0, |call| call.arguments.len()), heir))
    };
    let all = model.instantiable(class, MAX_SEEN_HEIRS).into_iter();
    let all = all.filter(|&heir| heir != class && model.is_input(&model[heir].origin) && suits(heir));
    let mut found = Vec::from_iter(all.filter_map(weight));
    found.sort_unstable();
    found.into_iter().take(MAX_HEIRS).map(|(_, heir)| heir).collect()
}

/// What may be passed for a parameter of that class. What the finding's own trail makes comes first.
pub fn arguments(platform: &impl Platform, class: ClassId) -> Vec<Held> {
    let claim = platform.claim();
    let is_abstract = claim.model[class].traits.intersects(Traits::ABSTRACT | Traits::INTERFACE);
    let is_off_path = |origin: &&MethodId| claim.path.iter().all(|place| place.method != **origin);
    let of_trail = claim.origins.iter().filter(is_off_path).filter_map(|&origin| given_by(platform, origin, class));
    let mut found = Vec::from_iter(of_trail);
    let on_path = claim.path.iter().filter_map(|place| claim.model[place.method].class);
    let on_path = on_path.filter(|&it| it != class && claim.model.is_subclass(it, class)).take(1);
    let own = (!is_abstract).then_some(class);
    for class in own.into_iter().chain(on_path).chain(heirs(platform, class, |_| is_abstract)) {
        found.extend(instances(platform, class));
    }
    found.retain(|&(_, held)| claim.model.is_subclass(held, class));
    found
}

/// An object as it is, and after each short series of calls that may bring it into the state that the finding needs.
pub fn with_steps(platform: &impl Platform, (object, held): &Held) -> Vec<Object> {
    let steps = if matches!(object.making, Making::Class(_)) { Vec::new() } else { movers(platform, object, *held) };
    let paired = &steps[..steps.len().min(MAX_PAIRED_STEPS)];
    let pairs = paired.iter().flat_map(|&first| paired.iter().map(move |&second| vec![first, second]));
    let series = [Vec::new()].into_iter().chain(steps.iter().map(|&step| vec![step])).chain(pairs);
    let steps = |methods: Vec<MethodId>| methods.into_iter().map(|it| call(platform, it, true)).collect();
    series.map(|methods| Object { steps: steps(methods), ..object.clone() }).collect()
}

/// The methods of the finding's trail that an object has, and those that change what the path reads.
fn movers(platform: &impl Platform, object: &Object, held: ClassId) -> Vec<MethodId> {
    let (claim, class) = (platform.claim(), object.class.unwrap_or(held));
    let model = claim.model;
    let on_path = Vec::from_iter(claim.path.iter().map(|place| place.method).filter(|&it| claim.is_input(it)));
    let callees =
        |&method: &MethodId| model.body(method).iter().filter_map(move |(id, _)| model.declared_callee(method, id));
    let near = on_path.iter().copied().chain(on_path.iter().flat_map(callees).filter(|&it| claim.is_input(it)));
    let mut names = Vec::new();
    for (_, expr) in near.flat_map(|method| model.body(method).iter()) {
        if let Action::Get(name, _) = expr.action
            && !names.contains(&name)
        {
            names.push(name);
        }
    }
    let is_own = |&method: &MethodId| model[method].class.is_some_and(|owner| model.is_subclass(class, owner));
    let of_trail = claim.origins.iter().copied().filter(is_own);
    let mut found = Vec::new();
    for mover in of_trail.chain(names.into_iter().flat_map(|name| model.movers(class, name))) {
        let mover = model.method_of(class, model[mover].name).unwrap_or(mover);
        // What is internal gets only the arguments that its class gives it.
        let is_offered = model[mover].is(Traits::RECEIVER)
            && !model[mover].is(Traits::CONSTRUCTOR | Traits::PROTECTED | Traits::LAZY | Traits::ABSTRACT);
        if is_offered && !found.contains(&mover) && platform.can_call(mover, Some(held)) {
            found.push(mover);
        }
    }
    found.truncate(MAX_STEPS);
    found
}
