//! Calls, constructions, minimal subclasses and the imports that they need, as Python.

use std::collections::{BTreeMap, BTreeSet};

use heck::{ToSnakeCase, ToUpperCamelCase};
use polystat_eo::names;
use polystat_logic::rehearsal::{Call, Making, Object, Value};
use polystat_model::{ClassId, MethodId, Origin, Passing, Traits};

use super::Python;
use super::values::quoted;
use crate::text::{self, indented};

const KEYWORDS: &str = "False None True and as assert async await break class continue def del elif else except \
    finally for from global if import in is lambda nonlocal not or pass raise return try while with yield";
/// What a test itself uses of the built-ins.
const BUILT_INS: &str = "bool float getattr hash iter len list next object print property refused repr set str";
/// Special methods, each with the code that calls it. `@` is the receiver.
const OPERATORS: [(&str, &str); 13] = [
    ("__eq__", "_ = @ == #"),
    ("__ne__", "_ = @ != #"),
    ("__contains__", "_ = # in @"),
    ("__getitem__", "_ = @[#]"),
    ("__getattr__", "getattr(@, #, None)"),
    ("__call__", "@(#)"),
    ("__bool__", "bool(@)"),
    ("__hash__", "hash(@)"),
    ("__iter__", "list(@)"),
    ("__len__", "len(@)"),
    ("__next__", "next(@)"),
    ("__repr__", "repr(@)"),
    ("__str__", "str(@)"),
];

fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_alphanumeric() || c == '_')
        && !KEYWORDS.split_whitespace().any(|word| word == name)
}

pub struct Writer<'a> {
    pub python: &'a Python<'a>,
    /// Those that the expressions so far need in front of them.
    pub statements: Vec<String>,
    pub named: Vec<Origin>,
    /// The minimal subclasses, and the names that are taken from modules that `import` cannot spell.
    pub definitions: Vec<String>,
    /// By module, what is imported from it.
    imports: BTreeMap<String, BTreeSet<String>>,
    /// What each name of the test stands for.
    meanings: BTreeMap<String, String>,
}

impl<'a> Writer<'a> {
    pub fn new(python: &'a Python<'a>) -> Self {
        let taken = KEYWORDS.split_whitespace().chain(BUILT_INS.split_whitespace());
        let meanings = taken.map(|word| (word.to_owned(), String::new())).collect();
        let (statements, named, definitions, imports) = Default::default();
        Self { python, statements, named, definitions, imports, meanings }
    }

    /// The name for a meaning, and whether it is new.
    fn bind(&mut self, wanted: &str, meaning: String) -> (String, bool) {
        let mut names = [wanted.to_owned()].into_iter().chain((2..).map(|number| format!("{wanted}{number}")));
        let name = names.find(|name| self.meanings.get(name).is_none_or(|it| *it == meaning)).unwrap_or_default();
        (name.clone(), self.meanings.insert(name, meaning).is_none())
    }

    pub fn import(&mut self, module: &str, member: &str) -> String {
        if module == "builtins" {
            return member.to_owned();
        }
        // pytest would collect it as a test.
        let wanted = if member.to_lowercase().starts_with("test") { format!("_{member}") } else { member.to_owned() };
        let (name, is_new) = self.bind(&wanted, format!("{module}:{member}"));
        if is_new && module.split('.').all(is_identifier) {
            let item = if name == member { name.clone() } else { format!("{member} as {name}") };
            self.imports.entry(module.to_owned()).or_default().insert(item);
        } else if is_new {
            let load = self.import("importlib", "import_module");
            self.definitions.push(format!("{name} = {load}({}).{member}", quoted(module)));
        }
        name
    }

    /// Those of the standard library, and the others.
    pub fn import_lines(&self) -> [Vec<String>; 2] {
        let line = |(module, items): (&String, &BTreeSet<String>)| {
            format!("from {module} import {}", Vec::from_iter(items.iter().cloned()).join(", "))
        };
        let is_standard = |module: &str| ["asyncio", "copy", "importlib", "unittest.mock"].contains(&module);
        [true, false].map(|wanted| self.imports.iter().filter(|it| is_standard(it.0) == wanted).map(line).collect())
    }

    pub fn class_name(&mut self, class: ClassId) -> Result<String, String> {
        let model = self.python.claim.model;
        let hidden = || format!("a test cannot import `{}`", model.distinct_class_name(class));
        let (module, mut names) =
            self.python.route(class).filter(|it| it.1.iter().all(|it| is_identifier(it))).ok_or_else(hidden)?;
        self.named.push(model[class].origin);
        names[0] = self.import(&module, &names[0]);
        Ok(names.join("."))
    }

    /// A function or a constant.
    fn member(&mut self, id: MethodId) -> Result<String, String> {
        let model = self.python.claim.model;
        let (method, name) = (&model[id], model.short_name(id));
        self.named.push(method.origin);
        match (method.class, self.python.module(&method.origin, method.package)) {
            (Some(class), _) => Ok(format!("{}.{name}", self.class_name(class)?)),
            (None, Some(module)) if is_identifier(&name) => Ok(self.import(&module, &name)),
            _ => Err(format!("a test cannot import `{name}`")),
        }
    }

    /// The class, or a minimal subclass if it is abstract.
    fn concrete(&mut self, class: ClassId) -> Result<String, String> {
        let (model, base) = (self.python.claim.model, self.class_name(class)?);
        let methods = self.python.unimplemented(class);
        if methods.is_empty() {
            return Ok(base);
        }
        let wanted = format!("Minimal {}", text::ascii(&model.class_name(class))).to_upper_camel_case();
        let (name, is_new) = self.bind(&wanted, format!("below {base}"));
        if is_new {
            let mock = self.import("unittest.mock", "MagicMock");
            let definition = |&method: &MethodId| match model.short_name(method) {
                name if model[method].is(Traits::PROPERTY) => format!("{name} = {mock}()"),
                name if name == "__len__" => format!("def {name}(self):\n    return 0"),
                name if name == "__iter__" => format!("def {name}(self):\n    return iter(())"),
                name => format!("def {name}(self, *args, **kwargs):\n    return {mock}()"),
            };
            let body = Vec::from_iter(methods.iter().map(definition)).join("\n\n");
            self.definitions.push(format!("class {name}({base}):\n{}", indented([&body]).join("\n")));
        }
        Ok(name)
    }

    pub fn making(&mut self, making: &Making, name: Option<&str>) -> Result<String, String> {
        match making {
            Making::New(class, call) => {
                let arguments = call.as_ref().map_or(Ok(String::new()), |call| self.arguments(call))?;
                Ok(format!("{}({arguments})", self.concrete(*class)?))
            }
            Making::Constant(constant) => self.member(*constant),
            Making::Class(class) => self.class_name(*class),
            Making::Result(Some(receiver), call) => {
                let variable = self.variable(receiver, name)?;
                Ok(format!("{variable}.{}({})", self.python.claim.model.short_name(call.method), self.arguments(call)?))
            }
            Making::Result(None, call) => Ok(format!("{}({})", self.member(call.method)?, self.arguments(call)?)),
        }
    }

    /// A call that runs the method's body, as a person would write it.
    pub fn statement(&mut self, making: &Making, name: Option<&str>) -> Result<String, String> {
        match making {
            Making::Result(Some(receiver), call) => {
                let variable = self.variable(receiver, name)?;
                self.send(&variable, call)
            }
            Making::Result(None, call) => self.making(making, name).map(|code| self.consumed(code, call.method)),
            _ => self.making(making, name),
        }
    }

    fn send(&mut self, receiver: &str, call: &Call) -> Result<String, String> {
        let model = self.python.claim.model;
        let (name, arguments) = (model.short_name(call.method), self.arguments(call)?);
        let is_plain = call.arguments.len() <= 1 || name == "__call__";
        Ok(match OPERATORS.iter().find(|(special, _)| *special == name && is_plain) {
            Some((_, code)) => code.replace('@', receiver).replace('#', &arguments),
            None if model[call.method].name.as_str().ends_with("--set") => format!("{receiver}.{name} = {arguments}"),
            None if model[call.method].is(Traits::PROPERTY) => format!("_ = {receiver}.{name}"),
            None => self.consumed(format!("{receiver}.{name}({arguments})"), call.method),
        })
    }

    fn consumed(&mut self, call: String, method: MethodId) -> String {
        match self.python.claim.model[method].is(Traits::LAZY) {
            true if self.python.is_decorated(method, "async ") => format!("{}({call})", self.import("asyncio", "run")),
            true if self.python.is_decorated(method, "@contextmanager") => format!("with {call}:\n    pass"),
            true => format!("list({call})"),
            false => call,
        }
    }

    /// Puts an object in a variable, and makes its steps.
    pub fn variable(&mut self, object: &Object, name: Option<&str>) -> Result<String, String> {
        let made = self.making(&object.making, None)?;
        if matches!(object.making, Making::Class(_)) {
            return Ok(made);
        }
        let wanted = object.class.map(|class| text::ascii(&self.python.claim.model.class_name(class)).to_snake_case());
        let wanted = name.or(wanted.as_deref().filter(|it| is_identifier(it))).unwrap_or("subject");
        let (variable, _) = self.bind(wanted, format!("variable {}", self.meanings.len()));
        self.statements.push(format!("{variable} = {made}"));
        for step in &object.steps {
            let step = self.send(&variable, step)?;
            self.statements.push(step);
        }
        Ok(variable)
    }

    fn arguments(&mut self, call: &Call) -> Result<String, String> {
        let model = self.python.claim.model;
        let (mut written, mut has_gap) = (Vec::new(), false);
        for (position, (value, parameter)) in
            call.arguments.iter().zip(&model.signature(call.method).parameters).enumerate()
        {
            let code = match value {
                Value::Omitted => {
                    has_gap = true;
                    continue;
                }
                Value::Open(sketch) if parameter.passing == Passing::Rest => {
                    written.extend(self.elements(sketch).into_iter().filter(|_| !has_gap));
                    continue;
                }
                Value::Open(sketch) => self.argument(call.method, position, sketch)?,
                Value::Object(object) if object.steps.is_empty() && !object.is_apart => {
                    self.making(&object.making, None)?
                }
                Value::Object(object) => self.variable(object, None)?,
            };
            let is_named = has_gap || parameter.passing == Passing::KeywordOnly;
            written.push(if is_named { format!("{}={code}", names::display(parameter.name.as_str())) } else { code });
        }
        Ok(written.join(", "))
    }
}
