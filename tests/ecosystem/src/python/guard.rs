//! Removes the tests that keep a real division from a zero divisor.

use std::ops::Range;

use ruff_python_ast::{Expr, Operator, Stmt, StmtFunctionDef, UnaryOp};
use ruff_text_size::{Ranged, TextRange};

use super::outline::{Contents, positional, required, text};
use crate::plant::{Entry, Removal, join, protects_what_follows, truth_at_zero};

/// At most one for each function or method.
pub fn removals(source: &str, module: &[Stmt]) -> Vec<Removal> {
    let classes = module.iter().filter_map(Stmt::as_class_def_stmt).map(|class| (class.name.as_str(), &class.body[..]));
    let mut removals = Vec::new();
    for (class, body) in [("", module)].into_iter().chain(classes) {
        for function in body.iter().filter_map(Stmt::as_function_def_stmt) {
            removals.extend(removal(source, function, class, removals.len()));
        }
    }
    removals
}

fn removal(source: &str, function: &StmtFunctionDef, class: &str, number: usize) -> Option<Removal> {
    let contents = Contents::of(function);
    let tests = tests(&contents);
    let (division, divisor, mut edits) = divisors(&contents).into_iter().find_map(|division| {
        let divisor = text(source, division);
        let guards = tests.iter().filter(|(test, host)| {
            let protects = host.contains_range(division.range())
                || source[*host].starts_with("assert")
                || protects_what_follows(&source[*host], divisor);
            test.end() <= division.start() && protects
                || host.start() <= division.start() && division.end() <= test.start()
        });
        let edits = Vec::from_iter(guards.flat_map(|(test, _)| disabled(source, test, divisor)));
        (!edits.is_empty()).then_some((division, divisor, edits))
    })?;
    let name = &function.name;
    let is_method = !class.is_empty();
    if is_method && positional(function).first() != Some(&"self") {
        return None;
    }
    let mut entry = Entry { class: class.to_owned(), method: name.to_string(), witness: None };
    let mut description = format!("{name} divides by `{divisor}`");
    let zero = if divisor.starts_with("len(") { "[]" } else { "0" };
    let names = &positional(function)[usize::from(is_method)..];
    if let Some(zeroed) = names.iter().find(|name| **name == divisor || format!("len({name})") == divisor) {
        entry.method = format!("planted_caller_{number}");
        let mut others = required(function);
        others.retain(|other| other != zeroed);
        let passed = names.iter().filter(|other| others.contains(other)).map(|other| format!("{other}={other}"));
        let (receiver, indent) = if is_method { ("self.", "    ") } else { ("", "") };
        let call = format!("{receiver}{name}({})", join(passed.chain([format!("{zeroed}={zero}")])));
        let caller = format!("\n\n{indent}def {}({}):\n{indent}    return {call}", entry.method, join(others));
        edits.push((function.end().to_usize()..function.end().to_usize(), caller));
        description += &format!(", called as {call}");
    }
    Some(Removal { edits, division: division.start().to_usize(), entry, description })
}

fn divisors<'a>(contents: &Contents<'a>) -> Vec<&'a Expr> {
    let operations = contents.expressions.iter().filter_map(|expression| expression.as_bin_op_expr());
    let operations = operations.filter(|operation| !operation.left.is_string_literal_expr());
    let assignments = contents.statements.iter().filter_map(|statement| statement.as_aug_assign_stmt());
    let operands = operations.map(|one| (one.op, &*one.right)).chain(assignments.map(|one| (one.op, &*one.value)));
    let divisions =
        operands.filter(|(operator, _)| matches!(operator, Operator::Div | Operator::FloorDiv | Operator::Mod));
    divisions.map(|(_, divisor)| divisor).collect()
}

/// Each condition, with the range of what it decides.
fn tests<'a>(contents: &Contents<'a>) -> Vec<(&'a Expr, TextRange)> {
    let choices = contents.expressions.iter().filter_map(|expression| expression.as_if_expr());
    let mut tests = Vec::from_iter(choices.map(|choice| (&*choice.test, choice.range)));
    for statement in &contents.statements {
        match statement {
            Stmt::Assert(assertion) => tests.push((&assertion.test, assertion.range)),
            Stmt::If(branch) => {
                let others = branch.elif_else_clauses.iter().filter_map(|clause| clause.test.as_ref());
                tests.extend([&*branch.test].into_iter().chain(others).map(|test| (test, branch.range)));
            }
            _ => {}
        }
    }
    tests
}

/// The edits that put, in the place of each test of the divisor, what it gives for a positive one.
fn disabled(source: &str, test: &Expr, divisor: &str) -> Vec<(Range<usize>, String)> {
    match test {
        Expr::BoolOp(all) => all.values.iter().flat_map(|part| disabled(source, part, divisor)).collect(),
        Expr::UnaryOp(negation) if negation.op == UnaryOp::Not => disabled(source, &negation.operand, divisor),
        _ => {
            let written = text(source, test);
            let is_truth = written == divisor || format!("len({written})") == divisor;
            let at_zero = if is_truth { Some(false) } else { truth_at_zero(written, divisor) };
            Vec::from_iter(at_zero.map(|is| (test.range().into(), if is { "False" } else { "True" }.to_owned())))
        }
    }
}
