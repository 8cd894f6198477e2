//! Subclasses with one faulty override, each in a module of its own.

use fastrand::Rng;
use ruff_python_ast::{Expr, Stmt, StmtClassDef, StmtFunctionDef};

use super::outline::{Contents, positional, required, text};
use crate::plant::{Entry, MARK, Subclass, chains, join};

const EXCEPTIONS: [&str; 3] = ["ValueError", "TypeError", "RuntimeError"];
/// Conditions on a parameter `$`, each with a value that meets it.
const REFUSALS: [(&str, &str); 8] = [
    ("$ is None", "None"),
    ("not $", "''"),
    ("$ == 0", "0"),
    ("$ < 0", "-1"),
    ("$ > 100", "101"),
    ("$ == ''", "''"),
    ("len($) > 8", "'abcdefghi'"),
    ("isinstance($, str)", "'a'"),
];

pub struct Base<'a> {
    pub source: &'a str,
    pub module: &'a str,
    pub class: &'a StmtClassDef,
    /// The statements of its module.
    pub neighbours: &'a [Stmt],
}

impl<'a> Base<'a> {
    /// Its plain methods and properties, with those that it inherits within its module.
    fn methods(&self) -> Vec<&'a StmtFunctionDef> {
        let parent = |class: &&'a StmtClassDef| {
            let name = text(self.source, class.bases().first()?);
            let mut classes = self.neighbours.iter().filter_map(Stmt::as_class_def_stmt);
            classes.find(|other| other.name.as_str() == name && other.range.end() < class.range.start())
        };
        let mut methods: Vec<&StmtFunctionDef> = Vec::new();
        let members = std::iter::successors(Some(self.class), parent).flat_map(|class| &class.body);
        for method in members.filter_map(Stmt::as_function_def_stmt) {
            if !methods.iter().any(|other| other.name.id == method.name.id) {
                methods.push(method);
            }
        }
        methods.retain(|method| {
            let is_plain = method.decorator_list.is_empty() || self.is_property(method);
            is_plain && !method.is_async && positional(method).first() == Some(&"self") && &*method.name != "__init__"
        });
        methods
    }

    fn is_property(&self, method: &StmtFunctionDef) -> bool {
        matches!(&method.decorator_list[..], [only] if text(self.source, only).ends_with("property"))
    }

    /// The override takes what the method takes. Defaults other than literals would need the module's names.
    fn write(&self, method: &StmtFunctionDef, body: &str, helper: &str, description: String) -> Option<Subclass> {
        let mut parameters = method.parameters.iter();
        if !parameters.all(|one| one.annotation().is_none() && one.default().is_none_or(Expr::is_literal_expr)) {
            return None;
        }
        let (module, base, name) = (self.module, &self.class.name, &method.name);
        let decorator = if self.is_property(method) { "    @property\n" } else { "" };
        let parameters = text(self.source, &*method.parameters);
        let text = format!(
            "from {module} import {base}\n\n\nclass Planted{base}({base}):\n\
             {decorator}    def {name}{parameters}:\n        {body}\n{helper}"
        );
        let entry = Entry { class: format!("Planted{base}"), method: name.to_string(), witness: None };
        Some(Subclass { text, entry, description: format!("{base}.{name} {description}") })
    }
}

/// Overrides a method or a property to use one that leads to it.
pub fn cycle(base: &Base<'_>, rng: &mut Rng) -> Option<Subclass> {
    let methods = base.methods();
    let uses = Vec::from_iter(methods.iter().map(|method| {
        let attributes = Contents::of(method).expressions.into_iter().filter_map(Expr::as_attribute_expr);
        Vec::from_iter(attributes.filter(|used| text(base.source, &*used.value) == "self").map(|used| &used.attr.id))
    }));
    let (from, to) = rng.choice(chains(methods.len(), |from, to| uses[from].contains(&&methods[to].name.id)))?;
    let (callee, overridden) = (methods[from], methods[to]);
    let own = &positional(overridden)[1..];
    let arguments = required(callee)
        .into_iter()
        .skip(1)
        .enumerate()
        .map(|(position, name)| if own.contains(&name) { name } else { own.get(position).copied().unwrap_or("1") });
    let arguments = if base.is_property(callee) { String::new() } else { format!("({})", join(arguments)) };
    let call = format!("self.{}{arguments}", callee.name);
    base.write(overridden, &format!("return {call}  # {MARK}"), "", format!("calls {call}"))
}

/// Overrides a method to refuse some value of an argument, by a raise, an assertion or a helper.
pub fn precondition(base: &Base<'_>, rng: &mut Rng) -> Option<Subclass> {
    let methods = base.methods().into_iter().filter(|method| positional(method).len() > 1 && !is_stub(method));
    let method = rng.choice(Vec::from_iter(methods))?;
    let names = &positional(method)[1..];
    let position = rng.usize(..names.len());
    let (condition, value) = rng.choice(REFUSALS)?;
    let condition = condition.replace('$', names[position]);
    let is_new = |exception: &&str| !text(base.source, method).contains(exception);
    let raise = format!("raise {}('refused')", rng.choice(Vec::from_iter(EXCEPTIONS.into_iter().filter(is_new)))?);
    let (check, helper) = match rng.u8(..4) {
        0 => (format!("assert not ({condition})"), String::new()),
        1 => {
            let helper = format!("\n    def _refuse_if(self, holds):\n        if holds: {raise}\n");
            (format!("self._refuse_if({condition})"), helper)
        }
        _ => (format!("if {condition}: {raise}"), String::new()),
    };
    let parameters = &method.parameters;
    let arguments = (names.iter().map(|name| (*name).to_owned()))
        .chain(parameters.vararg.iter().map(|rest| format!("*{}", rest.name)))
        .chain(parameters.kwonlyargs.iter().map(|keyword| format!("{0}={0}", keyword.name())))
        .chain(parameters.kwarg.iter().map(|rest| format!("**{}", rest.name)));
    let body = format!("{check}  # {MARK}\n        return super().{}({})", method.name, join(arguments));
    let mut subclass = base.write(method, &body, &helper, format!("has `{check}`"))?;
    subclass.entry.witness = Some((position, value));
    Some(subclass)
}

/// It only passes, raises or returns a constant.
fn is_stub(method: &StmtFunctionDef) -> bool {
    method.body.iter().all(|statement| match statement {
        Stmt::Expr(statement) => statement.value.is_literal_expr(),
        Stmt::Return(statement) => statement.value.as_deref().is_none_or(Expr::is_literal_expr),
        other => matches!(other, Stmt::Pass(_) | Stmt::Raise(_)),
    })
}
