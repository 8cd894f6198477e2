//! Erasure, and whether a value of one type can be passed for another.

use polystat_eo::Symbol;

use super::{Index, Method, Origin};
use crate::syntax::Modifiers;
use crate::types::{Arguments, ClassId, Type, Variable};

/// Bounds that refer to each other in a circle are followed no further than this.
const LONGEST_BOUND_CHAIN: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    No,
    /// It depends on something that is not known.
    Maybe,
    Yes,
}

impl From<bool> for Fit {
    fn from(fits: bool) -> Self {
        if fits { Self::Yes } else { Self::No }
    }
}

impl<'a> Index<'a> {
    pub fn erase(&self, ty: &Type) -> Type {
        self.erase_given(ty, self.lang.object, &None)
    }

    /// The erasure once `class` has been given its arguments.
    pub fn erase_given(&self, ty: &Type, class: ClassId, arguments: &Arguments) -> Type {
        let (mut ty, mut arguments, mut dimensions) = (ty, arguments.as_deref(), 0);
        for _ in 0..LONGEST_BOUND_CHAIN {
            while let Type::Array(inner) | Type::Wildcard(inner) = ty {
                dimensions += u32::from(matches!(ty, Type::Array(_)));
                ty = inner;
            }
            let Type::Variable(variable) = ty else {
                return ty.class().map_or_else(|| ty.clone(), Type::raw).array(dimensions);
            };
            let given = arguments.filter(|_| variable.class == class).and_then(|all| all.get(variable.number as usize));
            match (given, self.bounds(*variable).first()) {
                (Some(given), _) if !matches!(given, Type::Unknown | Type::Above(_)) => (ty, arguments) = (given, None),
                (_, Some(bound)) => ty = bound,
                (_, None) => break,
            }
        }
        Type::raw(self.lang.object).array(dimensions)
    }

    /// What a variable in the type of a member of `owner` stands for, to code in `from`.
    pub(super) fn seen_from(&self, variable: Variable, owner: ClassId, arguments: &Arguments, from: ClassId) -> Type {
        if variable.class == owner {
            Type::Variable(variable).instantiate(owner, arguments)
        } else if self.enclosing(from).any(|around| around == variable.class) {
            Type::Variable(variable)
        } else {
            Type::Unknown
        }
    }

    /// Like [`subtype`](Self::subtype), with boxing and unboxing.
    pub(super) fn convertible(&self, value: &Type, target: &Type) -> Fit {
        match (value, target) {
            (Type::Primitive(_), Type::Primitive(_)) | (Type::Unknown, _) => self.subtype(value, target),
            (Type::Primitive(primitive), _) => self.subtype(&Type::raw(self.box_of(*primitive)), target),
            (_, Type::Primitive(wanted)) => self.unboxed(value).is_some_and(|own| own.widens_to(*wanted)).into(),
            _ => self.subtype(value, target),
        }
    }

    pub fn subtype(&self, value: &Type, target: &Type) -> Fit {
        match (value, target) {
            (Type::Unknown | Type::Above(_), _) => Fit::Maybe,
            (Type::Primitive(own), Type::Primitive(wanted)) => own.widens_to(*wanted).into(),
            (Type::Primitive(_) | Type::Void, _) | (_, Type::Primitive(_) | Type::Void) => Fit::No,
            (Type::Null, _) => Fit::Yes,
            (_, Type::Unknown | Type::Wildcard(_) | Type::Above(_)) => Fit::Maybe,
            (Type::Function(arity), _) => self.accepts_function(target, *arity),
            _ if value == target || target.class() == Some(self.lang.object) => Fit::Yes,
            (Type::Wildcard(bound), _) => self.subtype(bound, target),
            (Type::Variable(variable), _) => self.bounded_by(*variable, target),
            (Type::Array(own), Type::Array(wanted)) if own.primitive().is_some() || wanted.primitive().is_some() => {
                if **own == Type::Unknown {
                    Fit::Maybe
                } else {
                    (own == wanted).into()
                }
            }
            (Type::Array(own), Type::Array(wanted)) => self.subtype(own, wanted),
            (Type::Array(_), Type::Class(class, _)) => {
                ["Cloneable", "Serializable"].iter().any(|name| self.library[name] == *class).into()
            }
            (Type::Class(own, _), Type::Class(wanted, arguments)) if self.is_subclass(*own, *wanted) => {
                let given = self.arguments_for(value, *wanted);
                let pairs =
                    given.iter().flat_map(|given| given.iter()).zip(arguments.iter().flat_map(|wanted| wanted.iter()));
                pairs.map(|(given, wanted)| self.contains(wanted, given)).min().unwrap_or(Fit::Yes)
            }
            (Type::Class(own, _), Type::Class(wanted, _)) if self.are_namesakes(*own, *wanted) => Fit::Maybe,
            (Type::Class(own, _), Type::Class(wanted, _)) => {
                let is_modelled = matches!(self[*own].origin, Origin::Model) && !self[*wanted].modifiers.is_final();
                let supertypes = self.ancestors(*own).flat_map(|above| self.supertypes(above).iter().enumerate());
                // After the first come interfaces, which extend no class.
                let mut absent = supertypes
                    .filter(|(position, ty)| ty.class().is_none() && (*position == 0 || self[*wanted].is_interface()));
                if is_modelled || (self.is_open(*own) && absent.any(|(_, ty)| self.may_extend(ty, *wanted))) {
                    Fit::Maybe
                } else {
                    Fit::No
                }
            }
            (Type::Absent(_), Type::Class(wanted, _)) if self.may_extend(value, *wanted) => Fit::Maybe,
            (Type::Class(own, _), Type::Absent(name)) => {
                if self.ancestors(*own).any(|above| self.supertypes(above).contains(target)) {
                    return Fit::Yes;
                }
                // The signatures leave out the JDK's less used supertypes.
                let is_signed = |above: ClassId| above != self.lang.object && self[above].source().is_none();
                let may_be_left_out = name.as_str().starts_with("java.") && self.ancestors(*own).any(is_signed);
                if self.is_open(*own) || may_be_left_out { Fit::Maybe } else { Fit::No }
            }
            (Type::Absent(_), Type::Absent(_)) => Fit::Maybe,
            _ => Fit::No,
        }
    }

    /// The platform's own classes extend none of a program's.
    fn may_extend(&self, absent: &Type, wanted: ClassId) -> bool {
        let is_platform = |name: Symbol| name.as_str().starts_with("java.") || name.as_str().starts_with("javax.");
        let is_from_platform = matches!(*absent, Type::Absent(name) if is_platform(name));
        !self[wanted].modifiers.is_final() && (!is_from_platform || is_platform(self[wanted].package))
    }

    /// Whether two source roots define the same class, either of which a file may be built against.
    pub(super) fn are_namesakes(&self, a: ClassId, b: ClassId) -> bool {
        self[a].name == self[b].name
            && self.top_level(a) != self.top_level(b)
            && self.qualified_name(a) == self.qualified_name(b)
    }

    fn bounded_by(&self, mut variable: Variable, target: &Type) -> Fit {
        for _ in 0..LONGEST_BOUND_CHAIN {
            match self.bounds(variable) {
                [bound] if bound == target => return Fit::Yes,
                [Type::Variable(next)] => variable = *next,
                bounds => {
                    return bounds
                        .iter()
                        .map(|bound| self.subtype(&self.erase(bound), target))
                        .max()
                        .unwrap_or(Fit::No);
                }
            }
        }
        Fit::Maybe
    }

    /// Compares type arguments. One that is not known is left to inference, and so fits.
    fn contains(&self, wanted: &Type, given: &Type) -> Fit {
        match (wanted, given) {
            (Type::Wildcard(bound), Type::Class(given, _)) if bound.class().is_some() => {
                self.subtype(&Type::raw(*given), &self.erase(bound))
            }
            // An argument that was inferred too narrowly might yet have been inferred as the wanted one.
            (Type::Class(wanted, _), Type::Class(given, _)) if wanted != given => {
                self.subtype(&Type::raw(*given), &Type::raw(*wanted)).min(Fit::Maybe)
            }
            (Type::Variable(_), Type::Class(..)) => Fit::Maybe,
            _ => Fit::Yes,
        }
    }

    fn accepts_function(&self, target: &Type, arity: Option<usize>) -> Fit {
        let Type::Class(class, _) = target else {
            return if let Type::Array(_) = target { Fit::No } else { Fit::Maybe };
        };
        if !self[*class].is_interface() {
            return Fit::No;
        }
        let is_known = !self.is_open(*class) && self.abstract_methods(*class).next().is_some();
        let is_taken = |arity| self.abstract_methods(*class).any(|method| method.parameters.len() == arity);
        if is_known && !arity.is_none_or(is_taken) { Fit::No } else { Fit::Maybe }
    }

    fn abstract_methods(&self, class: ClassId) -> impl Iterator<Item = &Method<'a>> {
        let methods = self.ancestors(class).flat_map(|above| &self.members(above).methods);
        methods.filter(|method| method.modifiers.contains(Modifiers::ABSTRACT))
    }

    /// The types of the parameters of a lambda that is used as `target`, if they can be told.
    pub fn lambda_parameters(&self, target: &Type, arity: usize) -> Option<Vec<Type>> {
        let class = target.class().filter(|&class| !self.is_open(class))?;
        let mut methods =
            self.abstract_methods(class).filter(|method| method.parameters.len() == arity && method.name != "equals");
        // With several, some have been given a default further down.
        let method = methods.next().filter(|first| methods.all(|other| other.name == first.name))?;
        let arguments = self.arguments_for(target, method.owner);
        let given = |declared: &Type| match declared.instantiate(method.owner, &arguments) {
            Type::Above(bound) => bound.captured(),
            ty => ty.captured(),
        };
        Some(method.parameters.iter().map(given).collect())
    }
}
