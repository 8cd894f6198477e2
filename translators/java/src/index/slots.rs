//! The EO names of classes and members, chosen so that a method shares its name only with what it overrides.

use std::fmt::Write;

use polystat_eo::{Symbol, names};
use polystat_eo_std::escape;

use super::{Field, Index, Members, Method, join};
use crate::syntax::Modifiers;
use crate::types::{ClassId, Type};

/// A Java package as `+package` spells it.
pub fn package_path(package: &str) -> String {
    package.split('.').filter(|part| !part.is_empty()).map(escape).collect::<Vec<_>>().join(".")
}

pub fn alias_path(package: &str, label: &str) -> Symbol {
    Symbol::new(format!("{}.{label}", package_path(package)).trim_start_matches('.'))
}

impl<'a> Index<'a> {
    /// What an alias of a top-level class says.
    pub fn path(&self, class: ClassId) -> Symbol {
        *self[class].path.get_or_init(|| alias_path(self[class].package.as_str(), self[class].label.as_str()))
    }

    pub(super) fn signature(&self, name: Symbol, parameters: &[Type]) -> Symbol {
        let mut signature =
            if name == Method::CONSTRUCTOR { name.to_string() } else { escape(name.as_str()).into_owned() };
        signature.push_str(names::SUFFIX_MARK);
        for (position, parameter) in parameters.iter().enumerate() {
            if position > 0 {
                signature.push('-');
            }
            self.write_simple_name(&mut signature, &self.erase(parameter));
        }
        Symbol::new(&signature)
    }

    fn write_simple_name(&self, out: &mut String, erased: &Type) {
        if let Type::Array(element) = erased {
            self.write_simple_name(out, element);
            out.push('_');
        } else {
            out.push_str(&names::spell(self.simple_name(erased)));
        }
    }

    pub fn simple_name(&self, ty: &Type) -> &'static str {
        match ty {
            Type::Primitive(primitive) => primitive.keyword(),
            Type::Class(class, _) => self[*class].name.as_str(),
            Type::Absent(name) => name.as_str().rsplit('.').next().unwrap_or_default(),
            _ => "unknown",
        }
    }

    pub fn slot(&self, method: &Method<'a>) -> Symbol {
        *method.slot.get_or_init(|| {
            let mut suffix = String::new();
            if self.has_clashing_namesake(method) {
                for parameter in &method.parameters {
                    let name = match *innermost(&self.erase(parameter)) {
                        Type::Class(class, _) => self.qualified_name(class),
                        Type::Absent(name) => name,
                        _ => continue,
                    };
                    let _ = write!(suffix, "--{}", hyphenate(name));
                }
            }
            if method.modifiers.is_private() && !method.is_constructor() {
                let _ = write!(suffix, "--private{}", self.height(method.owner));
            } else if method.modifiers.is_package_private() && !method.is_constructor() {
                let _ = write!(suffix, "--in-{}", hyphenate(self[method.owner].package));
            }
            if suffix.is_empty() {
                method.signature
            } else {
                Symbol::new(&format!("{}{}", method.signature, suffix.trim_end_matches('-')))
            }
        })
    }

    /// Whether an earlier method takes other types of the same simple names, as the two `Date`s are.
    fn has_clashing_namesake(&self, method: &Method<'a>) -> bool {
        if method.parameters.iter().all(|parameter| parameter.primitive().is_some()) {
            return false;
        }
        let erased = |method: &Method<'a>| method.parameters.iter().map(|ty| self.erase(ty)).collect::<Vec<_>>();
        let is_namesake = |other: &&Method<'a>| other.signature == method.signature;
        let own = self.members(method.owner).named(method.name).take_while(|other| !std::ptr::eq(*other, method));
        let inherited = self.ancestors(method.owner).skip(1).flat_map(|above| self.members(above).named(method.name));
        own.filter(is_namesake).any(|other| erased(other) != erased(method))
            || inherited.filter(is_namesake).any(|other| !self.are_alike(method, other, Self::erase_as_declared))
    }

    fn erase_as_declared(&self, _: &Method<'a>, parameter: &Type) -> Type {
        self.erase(parameter)
    }

    fn are_alike(&self, a: &Method<'a>, b: &Method<'a>, erase: impl Fn(&Self, &Method<'a>, &Type) -> Type) -> bool {
        let packages = [a, b].map(|method| self[method.owner].package);
        let alike = |(own, other)| self.is_same_erasure(&erase(self, a, own), &erase(self, b, other), packages);
        a.parameters.len() == b.parameters.len() && a.parameters.iter().zip(&b.parameters).all(alike)
    }

    /// An absent class that is not imported by name is only presumed to be in its user's package, one of `packages`.
    fn is_same_erasure(&self, a: &Type, b: &Type, packages: [Symbol; 2]) -> bool {
        let is_presumed =
            |ty: &Type| packages.iter().any(|&package| *ty == Type::Absent(join(package, self.simple_name(ty).into())));
        match (a, b) {
            (Type::Array(a), Type::Array(b)) => self.is_same_erasure(a, b, packages),
            (Type::Class(a, _), Type::Class(b, _)) => a == b || self.are_namesakes(*a, *b),
            (Type::Absent(_), _) | (_, Type::Absent(_)) if self.simple_name(a) == self.simple_name(b) => {
                a == b || is_presumed(a) || is_presumed(b)
            }
            _ => a == b,
        }
    }

    /// Whether two methods of one name take the same parameters as members of that type.
    pub fn has_signature_of(&self, method: &Method<'a>, other: &Method<'a>, holder: &Type) -> bool {
        if method.owner == other.owner {
            return std::ptr::eq(method, other);
        }
        // This tells most overloads apart with no erasing.
        let differ = |pair: (&Type, &Type)| matches!(pair, (Type::Class(a, _), Type::Class(b, _)) if self[*a].name != self[*b].name);
        if method.parameters.len() != other.parameters.len()
            || method.parameters.iter().zip(&other.parameters).any(differ)
        {
            return false;
        }
        let as_member = |index: &Self, method: &Method<'a>, parameter: &Type| match holder.class() {
            Some(class) if parameter.has_variables() => {
                index.erase_given(parameter, method.owner, &index.arguments_for(&index.own_type(class), method.owner))
            }
            _ => index.erase(parameter),
        };
        self.are_alike(method, other, Self::erase_as_declared) || self.are_alike(method, other, as_member)
    }

    /// Every method of an ancestor that this one overrides.
    pub fn overridden(&'a self, method: &Method<'a>) -> Vec<&'a Method<'a>> {
        let mut overridden: Vec<&Method<'a>> = Vec::new();
        if !is_virtual(method) {
            return overridden;
        }
        let holder = Type::raw(method.owner);
        for above in self.ancestors(method.owner).skip(1) {
            for other in self.members(above).named(method.name).filter(|other| is_virtual(other)) {
                // One of another package is overridden all the same through an override in that package.
                let is_reached = self.is_inherited(other.modifiers, above, method.owner)
                    || overridden.iter().any(|between| self[between.owner].package == self[above].package);
                if is_reached && self.has_signature_of(method, other, &holder) {
                    overridden.push(other);
                }
            }
        }
        overridden
    }

    /// Whether an ancestor may have a method of that name that is not known.
    pub fn may_inherit_unknown(&self, class: ClassId, name: Symbol) -> bool {
        let may_have =
            |members: &Members<'a>| members.is_partial || members.is_damaged || members.unsigned.contains(&name);
        self.is_open(class) || self.ancestors(class).skip(1).any(|above| may_have(self.members(above)))
    }

    /// The inherited methods that implement, under another slot, a method of an interface that the class adds.
    pub fn inherited_bridges(&'a self, class: ClassId) -> Vec<(&'a Method<'a>, Symbol)> {
        let holder = Type::raw(class);
        let wanted = self.own_interfaces(class).flat_map(|interface| &self.members(interface).methods);
        let bridges = wanted.filter(|wanted| is_virtual(wanted)).filter_map(|wanted| {
            let mut namesakes = self.superclasses(class).flat_map(|above| self.members(above).named(wanted.name));
            let found =
                namesakes.find(|method| is_virtual(method) && self.has_signature_of(method, wanted, &holder))?;
            let is_needed = found.owner != class
                && found.modifiers.contains(Modifiers::PUBLIC)
                && self.slot(found) != self.slot(wanted);
            is_needed.then(|| (found, self.slot(wanted)))
        });
        bridges.collect()
    }

    pub fn field_slot(&self, field: &Field<'a>) -> Symbol {
        *field.slot.get_or_init(|| {
            let name = escape(field.name.as_str());
            if self.ancestors(field.owner).skip(1).any(|above| self.members(above).field(field.name).is_some()) {
                Symbol::new(&format!("{name}--{}", self.height(field.owner)))
            } else {
                Symbol::new(&name)
            }
        })
    }
}

fn is_virtual(method: &Method<'_>) -> bool {
    !method.modifiers.intersects(Modifiers::PRIVATE | Modifiers::STATIC) && !method.is_constructor()
}

fn innermost(ty: &Type) -> &Type {
    if let Type::Array(element) = ty { innermost(element) } else { ty }
}

fn hyphenate(dotted: Symbol) -> String {
    dotted.as_str().split('.').map(names::spell).collect::<Vec<_>>().join("-")
}
