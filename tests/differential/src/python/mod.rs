//! Python, run on CPython.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::backend::{Backend, Call, Listing, Outcome};
use crate::output_of;
use crate::program::{Binding, Condition, Expression, FIELDS, Method, PARAMETERS, Program, Statement};

pub struct Python;

impl Backend for Python {
    fn command(&self) -> &'static str {
        "python"
    }

    fn write(&self, name: &str, program: &Program, is_probed: bool) -> Listing {
        let mut out = Listing::new(format!("{name}/program.py"));
        out.line(0, if is_probed { "import runner" } else { "" });
        for (number, class) in program.classes.iter().enumerate() {
            let base = class.base.map(|base| format!("(C{base})")).unwrap_or_default();
            out.line(0, &format!("class C{number}{base}:"));
            out.line(1, "def __init__(self):");
            out.line(2, "super().__init__()");
            for field in 0..FIELDS {
                if let Some(value) = class.initial[field].or(class.base.is_none().then_some(0)) {
                    out.line(2, &format!("self._f{field} = {value}"));
                }
            }
            for declared in &class.methods {
                out.current = Some((number, declared.number));
                method(&mut out, declared, program.arities[declared.number], is_probed);
            }
            out.current = None;
        }
        out
    }

    fn run(&self, folder: &Path, calls: &[Call]) -> Result<Vec<Outcome>> {
        fs::write(folder.join("calls"), calls.iter().map(|call| format!("{call}\n")).collect::<String>())?;
        fs::write(folder.join("runner.py"), include_str!("runner.py"))?;
        // It is imported, not run as a script, so that the programs share its state. `-E` keeps assertions on.
        let arguments =
            ["-E", "-B", "-c", "import sys; sys.path.insert(0, '.'); import runner; runner.main()", "calls"];
        output_of(Command::new("python3").args(arguments).current_dir(folder))?.lines().map(str::parse).collect()
    }
}

fn method(out: &mut Listing, method: &Method, arity: usize, is_probed: bool) {
    let parameters: String = PARAMETERS[..arity].iter().map(|name| format!(", {name}")).collect();
    let head = if method.is_copy { "__copy" } else { "m" };
    out.line(1, &format!("def {head}{}(self{parameters}):", method.number));
    let probe = format!("runner.enter({}{parameters}, self._f0, self._f1); ", out.text.len());
    let (probe, bound) = if is_probed { (probe.as_str(), "runner.bounded") } else { ("", "") };
    out.line(2, &format!("{probe}v = {}", expression(&method.start)));
    block(out, 2, &method.body, bound);
    out.line(2, &format!("return {bound}({})", expression(&method.result)));
}

/// `bound` is the function, if any, that each result passes through.
fn block(out: &mut Listing, depth: usize, statements: &[Statement], bound: &str) {
    if statements.is_empty() {
        out.line(depth, "pass");
    }
    for statement in statements {
        let line = match statement {
            Statement::SetLocal(value) => format!("v = {}", expression(value)),
            Statement::SetField(field, value) => format!("self._f{field} = {bound}({})", expression(value)),
            Statement::Divide { is_remainder, dividend, divisor } => {
                let operator = if *is_remainder { "%" } else { "//" };
                format!("v = {} {operator} {}", expression(dividend), expression(divisor))
            }
            Statement::Call { binding, method, arguments } => {
                let callee = match binding {
                    Binding::Virtual => "self.m",
                    Binding::Super => "super().m",
                    Binding::Copy => "self.__copy",
                };
                format!("v = {callee}{method}({})", arguments.iter().map(expression).collect::<Vec<_>>().join(", "))
            }
            Statement::ThrowIf(test) => format!("if {}: raise ValueError", condition(test)),
            Statement::Assert(test) => format!("assert {}", condition(test)),
            Statement::ReturnIf(test, value) => {
                format!("if {}: return {bound}({})", condition(test), expression(value))
            }
            Statement::If(test, ..) => format!("if {}:", condition(test)),
            Statement::Repeat(count, _) => {
                format!("for _ in range(min({}, {})):", expression(count), Statement::MOST_TURNS)
            }
            Statement::Try(_) => "try:".to_owned(),
        };
        out.line(depth, &line);
        if let Statement::If(_, body, _) | Statement::Repeat(_, body) | Statement::Try(body) = statement {
            block(out, depth + 1, body, bound);
        }
        match statement {
            Statement::If(_, _, otherwise) if !otherwise.is_empty() => {
                out.line(depth, "else:");
                block(out, depth + 1, otherwise, bound);
            }
            Statement::Try(_) => out.line(depth, "except ZeroDivisionError: v = 1"),
            _ => {}
        }
    }
}

fn expression(value: &Expression) -> String {
    match value {
        Expression::Literal(value) => value.to_string(),
        Expression::Parameter(position) => PARAMETERS[*position].to_owned(),
        Expression::Local => "v".to_owned(),
        Expression::Field(field) => format!("self._f{field}"),
        Expression::Binary(a, operator, b) => format!("({} {operator} {})", expression(a), expression(b)),
        Expression::Byte(value) => format!("(({} + 128) % 256 - 128)", expression(value)),
        Expression::HighProduct(a, b) => format!("({} * {} >> 32)", expression(a), expression(b)),
        Expression::Absolute(value) => format!("abs({})", expression(value)),
        Expression::Choice(test, a, b) => format!("({} if {} else {})", expression(a), condition(test), expression(b)),
    }
}

fn condition(test: &Condition) -> String {
    match test {
        Condition::Compare(a, operator, b) => format!("({} {operator} {})", expression(a), expression(b)),
        Condition::Both(a, b) => format!("({} and {})", condition(a), condition(b)),
        Condition::Either(a, b) => format!("({} or {})", condition(a), condition(b)),
    }
}
