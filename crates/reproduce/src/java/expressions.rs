//! Calls, constructions and minimal subclasses as Java.

use heck::ToLowerCamelCase;
use polystat_java::{Access, ClassDeclaration, TypeName};
use polystat_logic::rehearsal::{Call, Making, Object, Sketch, Value};
use polystat_model::{ClassId, MethodId, Origin, Traits};

use super::Java;
use super::imports::Imports;
use crate::platform::Platform;
use crate::text::{self, Names};

const KEYWORDS: &str = "abstract assert boolean break byte case catch char class const continue default do double else \
    enum extends false final finally float for goto if implements import instanceof int interface long native new null \
    package private protected public return short static strictfp super switch synchronized this throw throws transient \
    true try void volatile while com java javax net org refused";

/// Some code, with its type as [`Imports::of_type`] gives it.
pub struct Expression {
    pub code: String,
    pub ty: String,
}

pub struct Writer<'a> {
    pub java: &'a Java<'a>,
    pub imports: Imports<'a>,
    /// Those that the expressions so far need in front of them.
    pub statements: Vec<String>,
    pub named: Vec<Origin>,
    pub has_proxy: bool,
    /// How many made-up values, one inside another, are being written.
    pub depth: usize,
    variables: Names,
}

impl<'a> Writer<'a> {
    pub fn new(java: &'a Java<'a>) -> Self {
        let mut variables = Names::default();
        KEYWORDS.split_whitespace().for_each(|word| _ = variables.fresh(word));
        let imports = Imports::new(java.declarations, java.package);
        Self { java, imports, statements: Vec::new(), named: Vec::new(), has_proxy: false, depth: 0, variables }
    }

    fn declaration(&self, class: ClassId) -> Result<&'a ClassDeclaration, String> {
        let unnamed = || format!("a test cannot name `{}`", self.java.claim.model.distinct_class_name(class));
        self.java.class(class).filter(|it| self.java.can_name(it)).ok_or_else(unnamed)
    }

    pub fn class_name(&mut self, class: ClassId) -> Result<String, String> {
        self.named.push(self.java.claim.model[class].origin);
        Ok(self.imports.name(self.declaration(class)?.name.as_str()))
    }

    /// `name` is that of the receiver's variable.
    pub fn making(&mut self, making: &Making, name: Option<&str>) -> Result<String, String> {
        let model = self.java.claim.model;
        let owner = |method: MethodId| model[method].class.ok_or("a method has no class");
        match making {
            Making::New(class, call) => {
                let call = call.as_ref().filter(|call| model[call.method].class == Some(*class));
                let arguments = call.map_or(Ok(String::new()), |call| self.arguments(call, call.method, None))?;
                let declaration = self.declaration(*class)?;
                let body = if declaration.is_abstract { self.subclass_body(declaration) } else { String::new() };
                Ok(format!("new {}({arguments}){body}", self.class_name(*class)?))
            }
            Making::Constant(constant) => {
                Ok(format!("{}.{}", self.class_name(owner(*constant)?)?, model.short_name(*constant)))
            }
            Making::Class(class) => self.class_name(*class),
            Making::Result(Some(receiver), call) => {
                let (variable, held) = self.variable(receiver, name)?;
                self.send(&variable, held, call)
            }
            Making::Result(None, call) => {
                let class = self.class_name(owner(call.method)?)?;
                self.send(&class, owner(call.method)?, call)
            }
        }
    }

    fn send(&mut self, receiver: &str, held: ClassId, call: &Call) -> Result<String, String> {
        let declared = self.java.declaration_for(call.method, held).unwrap_or(call.method);
        let arguments = self.arguments(call, declared, Some(held))?;
        Ok(format!("{receiver}.{}({arguments})", self.java.claim.model.short_name(declared)))
    }

    fn held(&self, object: &Object) -> Result<ClassId, String> {
        let model = self.java.claim.model;
        let maker = match &object.making {
            Making::New(class, _) | Making::Class(class) => return Ok(*class),
            Making::Constant(maker) | Making::Result(_, Call { method: maker, .. }) => *maker,
        };
        let gives = if let polystat_model::Type::Instance(class) = model.signature(maker).gives { class } else { None };
        let held = object.class.and_then(|class| self.java.held_as(maker, class)).or(gives);
        held.ok_or_else(|| format!("a test cannot name what `{}` gives", model.distinct_name(maker)))
    }

    /// Puts an object in a variable, and makes its steps.
    fn variable(&mut self, object: &Object, name: Option<&str>) -> Result<(String, ClassId), String> {
        let (made, held) = (self.making(&object.making, None)?, self.held(object)?);
        let wanted = text::ascii(&self.java.claim.model.class_name(held)).to_lower_camel_case();
        let wanted = name.or(Some(&*wanted).filter(|it| it.starts_with(char::is_alphabetic))).unwrap_or("subject");
        let (class, variable) = (self.class_name(held)?, self.variables.fresh(wanted));
        self.statements.push(format!("{class} {variable} = {made};"));
        for step in &object.steps {
            let step = self.send(&variable, held, step)?;
            self.statements.push(step + ";");
        }
        Ok((variable, held))
    }

    pub fn object(&mut self, object: &Object) -> Result<Expression, String> {
        let is_brief = object.steps.is_empty() && object.making.receiver().is_none() && !object.is_apart;
        let code = if is_brief { self.making(&object.making, None)? } else { self.variable(object, None)?.0 };
        Ok(Expression { code, ty: self.class_name(self.held(object)?)? })
    }

    fn arguments(&mut self, call: &Call, declared: MethodId, on: Option<ClassId>) -> Result<String, String> {
        let model = self.java.claim.model;
        let unknown = || format!("the parameters of `{}` are not known", model.distinct_name(declared));
        let types = self.java.parameters(declared, on).ok_or_else(unknown)?;
        let is_overloaded = self.is_overloaded(declared, on);
        let argument = |(value, ty): (&Value, &TypeName)| {
            let Expression { code, ty: own } = match value {
                Value::Object(object) => self.object(object)?,
                Value::Open(sketch) => self.value(ty, sketch)?,
                Value::Omitted => self.value(ty, &Sketch::default())?,
            };
            let is_named = self.java.declarations.named(ty.name).is_none_or(|class| self.java.can_name(class));
            let wanted = (is_overloaded && is_named).then(|| self.imports.of_type(ty)).filter(|wanted| *wanted != own);
            Ok(match wanted {
                Some(wanted) if code.starts_with('-') => format!("({wanted}) ({code})"),
                Some(wanted) => format!("({wanted}) {code}"),
                None => code,
            })
        };
        Ok(call.arguments.iter().zip(&types).map(argument).collect::<Result<Vec<_>, String>>()?.join(", "))
    }

    /// Whether the arguments have to be of just the declared types for a call to pick this method.
    fn is_overloaded(&self, method: MethodId, on: Option<ClassId>) -> bool {
        let model = self.java.claim.model;
        let (Some(own), Some(class)) = (self.java.method(method), on.or(model[method].class)) else { return true };
        let order =
            &model[class].order[..if model[method].is(Traits::CONSTRUCTOR) { 1 } else { model[class].order.len() }];
        let others = order.iter().filter_map(|&class| self.java.class(class)).flat_map(|class| class.methods.values());
        let erased = |types: &[TypeName]| Vec::from_iter(types.iter().map(|it| (it.name, it.dimensions)));
        let mut others =
            others.filter(|other| other.name == own.name && other.parameters.len() == own.parameters.len());
        others.any(|other| erased(&other.parameters) != erased(&own.parameters))
    }

    /// ` { ... }`, with a method that does nothing for each abstract one.
    pub fn subclass_body(&mut self, class: &ClassDeclaration) -> String {
        let mut lines = Vec::new();
        for method in class.unimplemented.iter().flatten() {
            let parameter = |(number, ty): (usize, &TypeName)| format!("{} p{number}", self.imports.of_type(ty));
            let parameters = Vec::from_iter(method.parameters.iter().enumerate().map(parameter)).join(", ");
            let result = self.imports.of_type(&method.result);
            let body = match &*result {
                "void" => String::new(),
                _ => format!(" return {}; ", self.made_up(&method.result)),
            };
            let access = if method.access == Access::Protected { "protected" } else { "public" };
            lines.push(format!("@Override {access} {result} {}({parameters}) {{{body}}}", method.name));
        }
        if lines.is_empty() { " {}".to_owned() } else { format!(" {{\n{}\n}}", text::indented(&lines).join("\n")) }
    }
}
