//! Java, run on the JVM.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::backend::{Backend, Call, Listing, Outcome};
use crate::output_of;
use crate::program::{Binding, Condition, Expression, FIELDS, Method, PARAMETERS, Program, Statement};

pub struct Java;

impl Backend for Java {
    fn command(&self) -> &'static str {
        "java"
    }

    fn write(&self, name: &str, program: &Program, is_probed: bool) -> Listing {
        let mut out = Listing::new(format!("{name}/Program.java"));
        out.line(0, &format!("package {name};"));
        for (number, class) in program.classes.iter().enumerate() {
            let extends = class.base.map(|base| format!(" extends C{base}")).unwrap_or_default();
            out.line(0, &format!("class C{number}{extends} {{"));
            for field in (0..FIELDS).filter(|_| class.base.is_none()) {
                out.line(1, &format!("protected int f{field};"));
            }
            let writes = (0..FIELDS).filter_map(|field| Some(format!("f{field} = {}; ", class.initial[field]?)));
            out.line(1, &format!("public C{number}() {{ {}}}", writes.collect::<String>()));
            for declared in &class.methods {
                out.current = Some((number, declared.number));
                method(&mut out, declared, program.arities[declared.number], is_probed);
            }
            out.current = None;
            out.line(0, "}");
        }
        out
    }

    fn run(&self, folder: &Path, calls: &[Call]) -> Result<Vec<Outcome>> {
        let mut programs: Vec<String> = calls.iter().map(|call| format!("{}/Program.java\n", call.program)).collect();
        programs.sort();
        programs.dedup();
        fs::write(folder.join("programs"), programs.concat())?;
        fs::write(folder.join("calls"), calls.iter().map(|call| format!("{call}\n")).collect::<String>())?;
        fs::write(folder.join("Runner.java"), include_str!("Runner.java"))?;
        let tool = |name: &str, arguments: &[&str]| output_of(Command::new(name).args(arguments).current_dir(folder));
        tool("javac", &["-Xlint:all", "-Werror", "-d", "classes", "Runner.java"])?;
        tool("javac", &["-nowarn", "-cp", "classes", "-d", "classes", "@programs"])?;
        // Only the innermost frame of a failure is wanted, and it is wanted every time.
        let traces = ["-XX:MaxJavaStackTraceDepth=1", "-XX:-OmitStackTraceInFastThrow"];
        let printed = tool("java", &[&traces[..], &["-ea", "-cp", "classes", "runner.Runner", "calls"]].concat())?;
        printed.lines().map(str::parse).collect()
    }
}

fn method(out: &mut Listing, method: &Method, arity: usize, is_probed: bool) {
    let parameters: Vec<String> = PARAMETERS[..arity].iter().map(|name| format!("int {name}")).collect();
    let head = if method.is_copy { "private int copy" } else { "public int m" };
    let [x, y] = [0, 1].map(|position| if position < arity { PARAMETERS[position] } else { "0" });
    let probe =
        if is_probed { format!(" runner.Runner.enter({}, {x}, {y}, f0, f1);", out.text.len()) } else { String::new() };
    out.line(1, &format!("{head}{}({}) {{{probe}", method.number, parameters.join(", ")));
    out.line(2, &format!("int v = {};", expression(&method.start)));
    block(out, 2, &method.body);
    out.line(2, &format!("return {};", expression(&method.result)));
    out.line(1, "}");
}

fn block(out: &mut Listing, depth: usize, statements: &[Statement]) {
    for statement in statements {
        let mut open = |head: String, body: &[Statement]| {
            out.line(depth, &head);
            block(out, depth + 1, body);
        };
        let last = match statement {
            Statement::SetLocal(value) => format!("v = {};", expression(value)),
            Statement::SetField(field, value) => format!("f{field} = {};", expression(value)),
            Statement::Divide { is_remainder, dividend, divisor } => {
                format!(
                    "v = {} {} {};",
                    expression(dividend),
                    if *is_remainder { '%' } else { '/' },
                    expression(divisor)
                )
            }
            Statement::Call { binding, method, arguments } => {
                let callee = match binding {
                    Binding::Virtual => "m",
                    Binding::Super => "super.m",
                    Binding::Copy => "copy",
                };
                format!("v = {callee}{method}({});", arguments.iter().map(expression).collect::<Vec<_>>().join(", "))
            }
            Statement::ThrowIf(test) => format!("if {} throw new IllegalArgumentException();", condition(test)),
            Statement::Assert(test) => format!("assert {};", condition(test)),
            Statement::ReturnIf(test, value) => format!("if {} return {};", condition(test), expression(value)),
            Statement::If(test, then, otherwise) => {
                open(format!("if {} {{", condition(test)), then);
                if !otherwise.is_empty() {
                    open("} else {".to_owned(), otherwise);
                }
                "}".to_owned()
            }
            Statement::Repeat(count, body) => {
                let (count, most) = (expression(count), Statement::MOST_TURNS);
                open(format!("for (int i{depth} = Math.min({count}, {most}); i{depth} > 0; i{depth}--) {{"), body);
                "}".to_owned()
            }
            Statement::Try(body) => {
                open("try {".to_owned(), body);
                "} catch (ArithmeticException e) { v = 1; }".to_owned()
            }
        };
        out.line(depth, &last);
    }
}

fn expression(value: &Expression) -> String {
    match value {
        Expression::Literal(value) => value.to_string(),
        Expression::Parameter(position) => PARAMETERS[*position].to_owned(),
        Expression::Local => "v".to_owned(),
        Expression::Field(field) => format!("f{field}"),
        Expression::Binary(a, operator, b) => format!("({} {operator} {})", expression(a), expression(b)),
        Expression::Byte(value) => format!("(byte) {}", expression(value)),
        Expression::HighProduct(a, b) => format!("(int) ((long) {} * {} >> 32)", expression(a), expression(b)),
        Expression::Absolute(value) => format!("Math.abs({})", expression(value)),
        Expression::Choice(test, a, b) => format!("({} ? {} : {})", condition(test), expression(a), expression(b)),
    }
}

fn condition(test: &Condition) -> String {
    match test {
        Condition::Compare(a, operator, b) => format!("({} {operator} {})", expression(a), expression(b)),
        Condition::Both(a, b) => format!("({} && {})", condition(a), condition(b)),
        Condition::Either(a, b) => format!("({} || {})", condition(a), condition(b)),
    }
}
