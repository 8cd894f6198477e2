//! What the planters ask of a Python function.

use ruff_python_ast::visitor::{self, Visitor};
use ruff_python_ast::{Expr, Stmt, StmtFunctionDef};
use ruff_text_size::Ranged;

/// The statements and expressions that run when a function does: not those in a lambda or a definition.
#[derive(Default)]
pub struct Contents<'a> {
    pub statements: Vec<&'a Stmt>,
    pub expressions: Vec<&'a Expr>,
}

impl<'a> Contents<'a> {
    pub fn of(function: &'a StmtFunctionDef) -> Self {
        let mut contents = Self::default();
        contents.visit_body(&function.body);
        contents
    }
}

impl<'a> Visitor<'a> for Contents<'a> {
    fn visit_stmt(&mut self, statement: &'a Stmt) {
        if !matches!(statement, Stmt::FunctionDef(_) | Stmt::ClassDef(_)) {
            self.statements.push(statement);
            visitor::walk_stmt(self, statement);
        }
    }

    fn visit_expr(&mut self, expression: &'a Expr) {
        if !expression.is_lambda_expr() {
            self.expressions.push(expression);
            visitor::walk_expr(self, expression);
        }
    }
}

pub fn text<'a>(source: &'a str, node: &impl Ranged) -> &'a str {
    &source[node.range()]
}

/// The names of the parameters that can be passed by position.
pub fn positional(function: &StmtFunctionDef) -> Vec<&str> {
    let parameters = &function.parameters;
    parameters.posonlyargs.iter().chain(&parameters.args).map(|parameter| parameter.name().as_str()).collect()
}

/// Those of [`positional`] that have no default.
pub fn required(function: &StmtFunctionDef) -> Vec<&str> {
    let all = function.parameters.posonlyargs.iter().chain(&function.parameters.args);
    all.filter(|parameter| parameter.default.is_none()).map(|parameter| parameter.name().as_str()).collect()
}
