//! Subclasses with one faulty override. A lineage is a class and then its superclasses.

use fastrand::Rng;

use super::outline::{Class, Method, Parameter, declare};
use crate::plant::{Entry, MARK, Subclass, chains, join, words};

const EXCEPTIONS: [&str; 3] = ["IllegalArgumentException", "IllegalStateException", "UnsupportedOperationException"];

/// Overrides a method to call one that leads to it.
pub fn cycle(name: &str, lineage: &[Class], rng: &mut Rng) -> Option<Subclass> {
    let mut methods: Vec<&Method> = Vec::new();
    for method in lineage.iter().flat_map(|class| &class.methods) {
        if !methods.iter().any(|other| other.name == method.name && types(other).eq(types(method))) {
            methods.push(method);
        }
    }
    let mut pairs = chains(methods.len(), |from, to| {
        let callee = methods[to];
        methods[from].self_calls.iter().any(|(name, count)| *count == callee.parameters.len() && *name == callee.name)
    });
    // The override copies its signature, which only the class's own imports and type variables are sure to suit.
    pairs.retain(|&(_, to)| to < lineage[0].methods.len() && methods[to].is_overridable());
    rng.shuffle(&mut pairs);
    pairs.into_iter().find_map(|(from, to)| {
        let (callee, overridden) = (methods[from], methods[to]);
        let may_throw = words(&callee.throws).all(|word| words(&overridden.throws).any(|other| other == word));
        if callee.is("private") || callee.is("static") || !may_throw {
            return None;
        }
        let arguments = callee.parameters.iter().map(|parameter| argument(parameter, overridden));
        let call = format!("{}({})", callee.name, join(arguments.collect::<Option<Vec<_>>>()?));
        let body = if overridden.result == "void" {
            format!("{call}; // {MARK}")
        } else if overridden.result == callee.result {
            format!("return {call}; // {MARK}")
        } else {
            format!("{call}; // {MARK}\n        return {};", literal(&overridden.result).unwrap_or("null"))
        };
        let description = format!("{}({}) calls {call}", overridden.name, overridden.arguments());
        write(name, &lineage[0], overridden, &body, "", None, description)
    })
}

fn types(method: &Method) -> impl Iterator<Item = &String> {
    method.parameters.iter().map(|parameter| &parameter.type_name)
}

/// What a programmer would pass: the override's own parameter, or else a constant.
fn argument<'a>(wanted: &Parameter, caller: &'a Method) -> Option<&'a str> {
    let suitable = caller.parameters.iter().filter(|parameter| parameter.type_name == wanted.type_name);
    let own = suitable.min_by_key(|parameter| parameter.name != wanted.name);
    own.map(|parameter| parameter.name.as_str()).or_else(|| literal(&wanted.type_name))
}

fn literal(type_name: &str) -> Option<&'static str> {
    Some(match type_name {
        "int" | "long" | "float" | "double" => "1",
        "short" => "(short) 1",
        "byte" => "(byte) 1",
        "char" => "'a'",
        "boolean" => "true",
        "String" | "CharSequence" | "Object" => "\"a\"",
        "byte[]" => "new byte[1]",
        "char[]" => "new char[1]",
        _ => return None,
    })
}

/// Conditions on a parameter `$`, each with a value that meets it, as the runner reads values.
fn refusals(type_name: &str) -> &'static [(&'static str, &'static str)] {
    match type_name {
        "int" | "long" | "short" | "byte" => {
            &[("$ < 0", "-1"), ("$ == 0", "0"), ("$ > 100", "101"), ("$ % 2 != 0", "1")]
        }
        "float" | "double" => &[("$ < 0", "-1"), ("$ > 100", "101")],
        "char" => &[("$ == ' '", "32")],
        "boolean" => &[("$", "true"), ("!$", "false")],
        "String" => &[("$.isEmpty()", "empty"), ("$.length() > 8", "123456789"), ("$ == null", "null")],
        array if array.ends_with("[]") => &[("$.length == 0", "empty")],
        other if matches!(words(other).next(), Some("List" | "Collection" | "Set" | "Map")) => {
            &[("$.isEmpty()", "empty")]
        }
        _ => &[("$ == null", "null")],
    }
}

/// Overrides a method to refuse some value of an argument, by a throw, an assertion or a helper.
pub fn precondition(name: &str, lineage: &[Class], rng: &mut Rng) -> Option<Subclass> {
    let methods = lineage[0].methods.iter();
    let methods = methods.filter(|method| method.is_overridable() && !method.is_stub && !method.parameters.is_empty());
    let method = rng.choice(Vec::from_iter(methods))?;
    let position = rng.usize(..method.parameters.len());
    let parameter = &method.parameters[position];
    let &(condition, value) = rng.choice(refusals(&parameter.type_name))?;
    let condition = condition.replace('$', &parameter.name);
    let versions = lineage.iter().flat_map(|class| &class.methods).filter(|other| other.name == method.name);
    let is_new = |exception: &&str| !versions.clone().any(|version| version.text.contains(exception));
    let exception = rng.choice(Vec::from_iter(EXCEPTIONS.into_iter().filter(is_new)))?;
    let throw = format!("throw new {exception}(\"refused\");");
    let (check, helper) = match rng.u8(..4) {
        0 => (format!("assert !({condition});"), String::new()),
        1 => {
            let helper =
                format!("\n    private static void refuseIf(boolean is) {{\n        if (is) {throw}\n    }}\n");
            (format!("refuseIf({condition});"), helper)
        }
        _ => (format!("if ({condition}) {throw}"), String::new()),
    };
    let keyword = if method.result == "void" { "" } else { "return " };
    let call = format!("{}({})", method.name, method.arguments());
    let body = format!("{check} // {MARK}\n        {keyword}super.{call};");
    write(name, &lineage[0], method, &body, &helper, Some((position, value)), format!("{call} has `{check}`"))
}

fn write(
    name: &str,
    base: &Class,
    method: &Method,
    body: &str,
    helper: &str,
    witness: Option<(usize, &'static str)>,
    description: String,
) -> Option<Subclass> {
    let Class { preamble, type_parameters, type_arguments, name: base_name, .. } = base;
    let constructor = base.constructor.as_ref()?;
    let modifier = if base.is_abstract { "abstract " } else { "" };
    let signature = |method: &Method, name: &str| {
        let parts = [&method.type_parameters, &method.result, name].into_iter().filter(|part| !part.is_empty());
        format!("public {}({}) {}", Vec::from_iter(parts).join(" "), declare(&method.parameters), method.throws)
    };
    let text = format!(
        "{preamble}

public {modifier}class {name}{type_parameters} extends {base_name}{type_arguments} {{
    {} {{
        super({});
    }}

    @Override
    {} {{
        {body}
    }}
{helper}}}
",
        signature(constructor, name),
        constructor.arguments(),
        signature(method, &method.name),
    );
    Some(Subclass { text, entry: Entry { class: name.to_owned(), method: method.name.clone(), witness }, description })
}
