//! JUnit 5 tests. One lies in the package of the code that it calls, as a project's own tests do.

mod expressions;
mod file;
mod imports;
mod values;

use polystat_eo::Symbol;
use polystat_finding::Test;
use polystat_java::{Access, ClassDeclaration, Declarations, MethodDeclaration, TypeName};
use polystat_logic::rehearsal::Sketch;
use polystat_model::{ClassId, MethodId, Traits, Type};

use crate::claim::Claim;
use crate::platform::{Need, Plan, Platform};
use crate::text;

/// The methods that a minimal subclass may have.
const MAX_UNIMPLEMENTED: usize = 16;

pub struct Java<'a> {
    claim: &'a Claim<'a>,
    declarations: &'a Declarations,
    /// That of the test.
    package: Symbol,
}

/// One for each package in which the test could lie.
pub fn platforms<'a>(claim: &'a Claim<'a>, declarations: &'a Declarations) -> Vec<Java<'a>> {
    let model = claim.model;
    let methods = claim.origins.iter().take(1).copied().chain(claim.path.first().map(|place| place.method));
    let classes = claim.receiver.into_iter().chain(methods.filter_map(|method| model[method].class));
    let mut platforms: Vec<Java<'_>> = Vec::new();
    for class in classes.filter(|&class| model.is_input(&model[class].origin)) {
        let anywhere = Java { claim, declarations, package: Symbol::new("") };
        let Some(package) = anywhere.class(class).map(|class| class.package) else { continue };
        // The JVM lets no one else define a class there.
        let package = if package.as_str().starts_with("java.") { Symbol::new("") } else { package };
        platforms.extend(platforms.iter().all(|it| it.package != package).then_some(Java { package, ..anywhere }));
    }
    platforms
}

impl<'a> Java<'a> {
    fn class(&self, class: ClassId) -> Option<&'a ClassDeclaration> {
        let model = self.claim.model;
        let mut names =
            Vec::from_iter(std::iter::successors(Some(class), |&it| model[it].outer).map(|it| model[it].name.as_str()));
        names.push(model[class].package.as_str());
        names.reverse();
        self.declarations.classes.get(&names.join("."))
    }

    fn method(&self, method: MethodId) -> Option<&'a MethodDeclaration> {
        let method = &self.claim.model[method];
        self.class(method.class?)?.methods.get(&method.name)
    }

    fn allows(&self, access: Access, package: Symbol) -> bool {
        access == Access::Public || (access != Access::Private && package == self.package)
    }

    /// EO does not say it, so it is read off the modifiers in front of the name.
    fn access_of_constant(&self, constant: MethodId, class: &ClassDeclaration) -> Access {
        let origin = &self.claim.model[constant].origin;
        let Some(source) = self.claim.source(origin) else { return Access::Public };
        let start = origin.span.start;
        let mut lines = Vec::from_iter(source.text.lines().take(start.line as usize));
        let last = String::from_iter(lines.pop().unwrap_or_default().chars().take(start.column as usize));
        let before = lines.pop().unwrap_or_default().to_owned() + " " + &last;
        let has =
            |word| before.rsplit([';', '{', '}']).next().unwrap_or_default().split_whitespace().any(|it| it == word);
        match has("private") {
            true => Access::Private,
            false if has("public") || class.is_interface || (class.is_enum && !has("static")) => Access::Public,
            false => Access::Package,
        }
    }

    fn can_name(&self, class: &ClassDeclaration) -> bool {
        self.allows(class.access, class.package) && (class.package != "" || self.package == "")
    }

    /// The declaration through which a variable of that class has the method.
    fn declaration_for(&self, method: MethodId, on: ClassId) -> Option<MethodId> {
        let model = self.claim.model;
        [method].into_iter().chain(model.overridden(method).iter().copied()).find(|&declared| {
            let owner =
                model[declared].class.filter(|&owner| model.is_subclass(on, owner)).and_then(|it| self.class(it));
            owner.zip(self.method(declared)).is_some_and(|(owner, it)| self.allows(it.access, owner.package))
        })
    }

    /// The types of a method's parameters, as a member of `on`.
    fn parameters(&self, method: MethodId, on: Option<ClassId>) -> Option<Vec<TypeName>> {
        let owner = self.class(self.claim.model[method].class?)?.name;
        let given = on.and_then(|on| self.class(on)?.type_arguments.iter().find(|it| it.0 == owner));
        let as_member = |own: &TypeName| match own.variable.and_then(|number| given?.1.get(number as usize)) {
            Some(given) => TypeName { dimensions: given.dimensions + own.dimensions, ..given.clone() },
            None => own.clone(),
        };
        Some(self.method(method)?.parameters.iter().map(as_member).collect())
    }

    /// Whether a test can write a subclass in a few lines.
    fn can_extend(&self, class: &ClassDeclaration, id: Option<ClassId>) -> bool {
        let header = id.map(|id| text::header(self.claim, &self.claim.model[id].origin).join(" ")).unwrap_or_default();
        let is_named = |ty: &TypeName| self.declarations.named(ty.name).is_none_or(|class| self.can_name(class));
        let is_writable = |method: &MethodDeclaration| {
            (method.access >= Access::Protected || class.package == self.package)
                && method.parameters.iter().chain([&method.result]).all(is_named)
        };
        !header.split_whitespace().any(|word| word == "sealed")
            && class
                .unimplemented
                .as_ref()
                .is_some_and(|all| all.len() <= MAX_UNIMPLEMENTED && all.iter().all(is_writable))
    }

    /// The class that was chosen for a value, unless it is an interface that cannot be passed for the declared type.
    fn kind(&self, sketch: &Sketch) -> Option<Type> {
        sketch.kind.filter(|&kind| match (kind, sketch.declared) {
            (Type::Instance(Some(chosen)), Type::Instance(Some(declared))) => {
                self.claim.model.is_subclass(chosen, declared)
                    || self.class(declared).is_none_or(|it| it.name == "java.lang.Object")
            }
            _ => true,
        })
    }

    /// The class of the input that has that name.
    fn find(&self, name: Symbol) -> Option<ClassId> {
        let (model, key) = (self.claim.model, self.declarations.keys.get(&name)?);
        let label = Symbol::new(key.rsplit('.').next()?);
        model.class_ids().find(|&id| model[id].name == label && self.class(id).is_some_and(|it| it.name == name))
    }
}

impl Platform for Java<'_> {
    fn claim(&self) -> &Claim<'_> {
        self.claim
    }

    fn can_call(&self, method: MethodId, on: Option<ClassId>) -> bool {
        let own = &self.claim.model[method];
        let Some((on, class)) = on.or(own.class).and_then(|on| Some((on, self.class(on)?))) else { return false };
        let is_reached = if own.is(Traits::CONSTANT) {
            self.allows(self.access_of_constant(method, class), class.package)
        } else {
            self.declaration_for(method, on).is_some()
        };
        self.can_name(class) && is_reached
    }

    fn can_construct(&self, id: ClassId, constructor: Option<MethodId>) -> bool {
        let Some(class) = self.class(id).filter(|it| self.can_name(it) && !it.is_enum && !it.is_inner) else {
            return false;
        };
        let access = match constructor.filter(|_| !class.is_interface) {
            Some(constructor) if self.claim.model[constructor].class != Some(id) => None,
            Some(constructor) => self.method(constructor).map(|it| it.access),
            None => class.is_interface.then_some(Access::Public),
        };
        access.is_some_and(|access| match class.is_abstract {
            true => {
                (access == Access::Protected || self.allows(access, class.package)) && self.can_extend(class, Some(id))
            }
            false => self.allows(access, class.package),
        })
    }

    fn held_as(&self, factory: MethodId, made: ClassId) -> Option<ClassId> {
        let model = self.claim.model;
        let held = match model.signature(factory).gives {
            Type::Instance(Some(class)) => class,
            _ if model[factory].is(Traits::CONSTANT) => {
                model[factory].class.filter(|&owner| self.class(owner).is_some_and(|it| it.is_enum) || owner == made)?
            }
            _ => return None,
        };
        let is_related = model.is_subclass(made, held) || model.is_subclass(held, made);
        (is_related && self.can_name(self.class(held)?)).then_some(held)
    }

    fn need(&self, method: MethodId, position: usize, sketch: &Sketch) -> Need {
        let Some(declared) = self.method(method).and_then(|it| it.parameters.get(position)) else {
            return Need::StandIn;
        };
        let model = self.claim.model;
        let is_own = |&class: &ClassId| !model.is_model(&model[class].origin) && !model.is_modelled(class);
        let class = [self.kind(sketch), Some(sketch.declared)].into_iter().find_map(|kind| match kind {
            Some(Type::Instance(class)) => class.filter(is_own),
            _ => None,
        });
        let is_enum = self.declarations.named(declared.name).is_some_and(|class| class.is_enum);
        match class {
            _ if sketch.is_null || sketch.constant.is_some() || is_enum || declared.dimensions > 0 => Need::Literal,
            Some(class) if !self.class(class).is_some_and(|it| values::is_literal(it.name.as_str())) => {
                Need::Instance(class)
            }
            _ if values::is_literal(declared.name.as_str()) => Need::Literal,
            _ => Need::StandIn,
        }
    }

    fn write(&self, plan: &Plan) -> Result<Test, String> {
        file::write(self, plan)
    }
}
