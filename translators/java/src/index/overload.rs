//! Chooses among overloads as javac does, or declines where that depends on something unknown.

use polystat_eo::Symbol;
use smallvec::SmallVec;

use super::{Candidates, Fit, Index, Method};
use crate::types::{Arguments, ClassId, Type, Variable};

pub struct Choice<'a> {
    pub target: Option<Target<'a>>,
    /// Known without a target too, where all that are possible agree on it.
    pub result: Type,
    /// What the target wants for each argument that is a function, by its position.
    pub functions: Vec<(usize, Type)>,
}

#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub method: &'a Method<'a>,
    /// Whether the last arguments are to be packed into an array. `None` if that depends on an unknown type.
    pub packs: Option<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Strict,
    Boxing,
    Varargs,
}

/// A method as the call sees it.
struct Overload<'a> {
    method: &'a Method<'a>,
    arguments: Arguments,
    parameters: SmallVec<[Type; 4]>,
}

impl Overload<'_> {
    fn parameter(&self, position: usize, phase: Phase) -> Type {
        match self.parameters.split_last() {
            Some((last, fixed)) if phase == Phase::Varargs && position >= fixed.len() => last.element(),
            _ => self.parameters[position].clone(),
        }
    }
}

impl<'a> Index<'a> {
    /// `explicit` holds the type arguments that the call spells out.
    pub fn choose(
        &self,
        candidates: &Candidates<'a>,
        arguments: &[Type],
        explicit: &[Type],
        from: ClassId,
    ) -> Choice<'a> {
        let mut overloads = self.overloads(candidates, arguments.len(), from);
        // Code that compiles can only mean the one method that there is, whatever is known of the arguments.
        let is_forced = !candidates.is_open
            && !candidates.may_be_hidden
            && matches!(&overloads[..], [only] if self[only.method.owner].source().is_some());
        if !is_forced {
            let may_apply = |overload: &Overload<'a>, phase| self.applicability(overload, arguments, phase) != Fit::No;
            overloads.retain(|overload| may_apply(overload, Phase::Boxing) || may_apply(overload, Phase::Varargs));
        }
        let chosen = match &overloads[..] {
            _ if candidates.is_open => overloads.iter().find(|overload| self.is_exact(overload, arguments)),
            [only] => Some(only),
            _ => self.best(&overloads, arguments),
        };
        let result =
            |overload: &Overload<'a>| self.in_call(&overload.method.result, overload, arguments, explicit, from);
        if let Some(overload) = chosen {
            let target = Target { method: overload.method, packs: self.packs(overload, arguments) };
            let given = overload.method.parameters.iter().zip(arguments).enumerate();
            let functions = given.filter(|(_, (_, argument))| matches!(argument, Type::Function(Some(1..))));
            let functions = functions.map(|(position, (declared, _))| {
                (position, self.in_call(declared, overload, arguments, explicit, from))
            });
            return Choice { target: Some(target), result: result(overload), functions: functions.collect() };
        }
        let shared = overloads
            .first()
            .map(result)
            .filter(|first| !candidates.is_open && overloads.iter().all(|other| result(other) == *first));
        Choice { target: None, result: shared.unwrap_or_default(), functions: Vec::new() }
    }

    /// The method that a name means whatever its arguments, if it has no overloads.
    pub fn sole(&self, candidates: &Candidates<'a>) -> Option<&'a Method<'a>> {
        let &(first, _) = candidates.methods.first()?;
        let is_sole = candidates.methods.iter().all(|(method, holder)| self.has_signature_of(first, method, holder));
        (is_sole && !candidates.is_open).then_some(first)
    }

    /// Those that take that many arguments and are not overridden by another.
    fn overloads(&self, candidates: &Candidates<'a>, count: usize, from: ClassId) -> SmallVec<[Overload<'a>; 2]> {
        let mut overloads: SmallVec<[Overload<'a>; 2]> = SmallVec::new();
        // A visitor has hundreds, which the class of the first parameter tells apart.
        let mut firsts: SmallVec<[Option<Symbol>; 2]> = SmallVec::new();
        for (method, holder) in &candidates.methods {
            let arity = method.parameters.len();
            if arity != count && !(method.is_varargs() && count + 1 >= arity) {
                continue;
            }
            let first =
                if let [Type::Class(class, _), ..] = method.parameters[..] { Some(self[class].name) } else { None };
            let mut alike = firsts
                .iter()
                .zip(&overloads)
                .filter(|(other, _)| first.is_none() || other.is_none() || first == **other);
            if alike.any(|(_, earlier)| self.has_signature_of(earlier.method, method, holder)) {
                continue;
            }
            firsts.push(first);
            let arguments = self.arguments_for(holder, method.owner);
            let parameters = method
                .parameters
                .iter()
                .map(|declared| self.parameter_type(method, declared, &arguments, from))
                .collect();
            overloads.push(Overload { method, arguments, parameters });
        }
        overloads
    }

    /// The method's own variables can become anything within their bounds. Those that remain are fixed.
    fn parameter_type(&self, method: &Method<'a>, declared: &Type, arguments: &Arguments, from: ClassId) -> Type {
        match declared {
            _ if !declared.has_variables() => declared.clone(),
            Type::Array(element) => self.parameter_type(method, element, arguments, from).array(1),
            Type::Variable(variable) if is_own(method, *variable) && self.bounds(*variable).len() > 1 => Type::Unknown,
            Type::Variable(variable) if is_own(method, *variable) => {
                self.erase_given(declared, method.owner, arguments)
            }
            _ => declared.substitute(&|variable| {
                if is_own(method, variable) {
                    Type::Unknown
                } else {
                    self.seen_from(variable, method.owner, arguments, from)
                }
            }),
        }
    }

    fn applicability(&self, overload: &Overload<'a>, arguments: &[Type], phase: Phase) -> Fit {
        let takes = if phase == Phase::Varargs {
            overload.method.is_varargs()
        } else {
            overload.parameters.len() == arguments.len()
        };
        if !takes {
            return Fit::No;
        }
        let fits = arguments.iter().enumerate().map(|(position, argument)| {
            let parameter = overload.parameter(position, phase);
            if phase == Phase::Strict {
                self.subtype(argument, &parameter)
            } else {
                self.convertible(argument, &parameter)
            }
        });
        fits.min().unwrap_or(Fit::Yes)
    }

    /// No overload, known or not, suits better than one that takes the very types of the arguments. A `null` among
    /// others could go to a narrower overload that is not known, but hardly ever does.
    fn is_exact(&self, overload: &Overload<'a>, arguments: &[Type]) -> bool {
        let same = |(parameter, argument): (&Type, &Type)| {
            *argument != Type::Unknown
                && (parameter == argument
                    || (*argument == Type::Null && arguments.len() > 2 && parameter.primitive().is_none())
                    || (parameter.class().is_some() && parameter.class() == argument.class()))
        };
        overload.parameters.len() == arguments.len() && overload.parameters.iter().zip(arguments).all(same)
    }

    fn best<'o>(&self, overloads: &'o [Overload<'a>], arguments: &[Type]) -> Option<&'o Overload<'a>> {
        for phase in [Phase::Strict, Phase::Boxing, Phase::Varargs] {
            let fits: SmallVec<[Fit; 8]> =
                overloads.iter().map(|overload| self.applicability(overload, arguments, phase)).collect();
            let possible =
                || overloads.iter().zip(&fits).filter(|(_, fit)| **fit != Fit::No).map(|(overload, _)| overload);
            if possible().next().is_none() {
                continue;
            }
            // An argument that is in doubt counts for nothing where every overload takes the same type for it.
            let is_sure = |overload: &Overload<'a>| {
                arguments.iter().enumerate().all(|(position, argument)| {
                    let parameter = overload.parameter(position, phase);
                    let is_shared = |other: &Overload<'a>| {
                        let phase = if other.parameters.len() == arguments.len() && phase != Phase::Varargs {
                            phase
                        } else {
                            Phase::Varargs
                        };
                        other.parameter(position, phase) == parameter
                    };
                    let fit = if phase == Phase::Strict {
                        self.subtype(argument, &parameter)
                    } else {
                        self.convertible(argument, &parameter)
                    };
                    fit == Fit::Yes || (parameter != Type::Unknown && overloads.iter().all(is_shared))
                })
            };
            let beats = |a: &Overload<'a>, b: &Overload<'a>| {
                let count = arguments.len().max(a.parameters.len()).max(b.parameters.len());
                std::ptr::eq(a, b)
                    || (0..count).all(|at| self.subtype(&a.parameter(at, phase), &b.parameter(at, phase)) == Fit::Yes)
            };
            let mut best = possible().filter(|&overload| possible().all(|other| beats(overload, other)));
            return best.next().filter(|overload| best.next().is_none() && is_sure(overload));
        }
        None
    }

    fn packs(&self, overload: &Overload<'a>, arguments: &[Type]) -> Option<bool> {
        match (arguments.last(), overload.parameters.last()) {
            _ if !overload.method.is_varargs() => Some(false),
            (Some(last), Some(array)) if arguments.len() == overload.parameters.len() => {
                match (last, self.subtype(last, array)) {
                    (Type::Array(_), Fit::Maybe) | (_, Fit::Yes) => Some(false),
                    (_, Fit::No) => Some(true),
                    (_, Fit::Maybe) => None,
                }
            }
            _ => Some(true),
        }
    }

    /// What a type in the method's declaration stands for in this call.
    fn in_call(
        &self,
        declared: &Type,
        overload: &Overload<'a>,
        arguments: &[Type],
        explicit: &[Type],
        from: ClassId,
    ) -> Type {
        let method = overload.method;
        if !declared.has_variables() {
            return declared.clone();
        }
        let replace = |variable: Variable| match is_own(method, variable) {
            true if explicit.is_empty() => self.infer(overload, variable, arguments),
            true => explicit.get((variable.number - method.variables.start) as usize).cloned().unwrap_or_default(),
            false => self.seen_from(variable, method.owner, &overload.arguments, from),
        };
        declared.substitute(&replace).captured()
    }

    /// A method's variable is known only if every argument that bears on it says the same.
    fn infer(&self, overload: &Overload<'a>, variable: Variable, arguments: &[Type]) -> Type {
        let declared = &overload.method.parameters;
        let packs = self.packs(overload, arguments) == Some(true);
        let mut evidence = Vec::new();
        for (position, argument) in arguments.iter().enumerate() {
            match &declared[position.min(declared.len() - 1)] {
                Type::Array(element) if packs && position + 1 >= declared.len() => {
                    self.gather(element, argument, variable, &mut evidence)
                }
                parameter => self.gather(parameter, argument, variable, &mut evidence),
            }
        }
        evidence.dedup();
        if evidence.len() == 1 { evidence.remove(0) } else { Type::Unknown }
    }

    fn gather(&self, declared: &Type, given: &Type, variable: Variable, evidence: &mut Vec<Type>) {
        match (declared, given) {
            (_, Type::Null) => {}
            (Type::Variable(own), _) if *own == variable => evidence.push(match given {
                Type::Primitive(primitive) => Type::raw(self.box_of(*primitive)),
                Type::Function(_) => Type::Unknown,
                _ => given.captured(),
            }),
            (Type::Array(element), _) => self.gather(element, &given.element(), variable, evidence),
            (Type::Wildcard(bound), _) => self.gather(bound, &given.captured(), variable, evidence),
            (Type::Class(class, Some(own)), _) => {
                let holder = if let Type::Variable(given) = given { self.bounds(*given).first() } else { Some(given) };
                let arguments = holder.and_then(|holder| self.arguments_for(holder, *class));
                for (position, declared) in own.iter().enumerate() {
                    let given = arguments.as_ref().and_then(|all| all.get(position)).unwrap_or(&Type::Unknown);
                    self.gather(declared, given, variable, evidence);
                }
            }
            _ => {}
        }
    }
}

fn is_own(method: &Method<'_>, variable: Variable) -> bool {
    variable.class == method.owner && method.variables.contains(&variable.number)
}
