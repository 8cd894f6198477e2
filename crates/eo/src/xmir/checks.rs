//! What the modern toolchain reports in XMIR beyond the syntax. None of it keeps a program from being analyzed.

use crate::draft::Fault;
use crate::guard::deeper;
use crate::{DataKind, Flags, Kind, NodeId, Problem, Program, Symbol};

pub(super) fn run(program: &Program, strict: bool) -> Vec<Fault> {
    let mut checker = Checker { program, faults: Vec::new() };
    if let (true, [_, second, ..]) = (strict, program.roots()) {
        let problem = Problem::error(program.span(*second), "a file can have only one top-level object");
        checker.report("validate-objects-count", problem);
    }
    checker.scope(program.roots(), false);
    checker.faults
}

struct Checker<'a> {
    program: &'a Program,
    faults: Vec<Fault>,
}

impl Checker<'_> {
    fn report(&mut self, check: &'static str, problem: Problem) {
        self.faults.push(Fault { problem, check: Some(check) });
    }

    fn scope(&mut self, attributes: &[NodeId], decorated: bool) {
        let decorated = decorated || attributes.iter().any(|&id| self.program[id].binding == Some(Symbol::new("@")));
        attributes.iter().for_each(|&id| self.visit(id, decorated));
    }

    /// `decorated` says whether some formation around the object has a `@`.
    fn visit(&mut self, id: NodeId, decorated: bool) {
        let program = self.program;
        let (node, children, span) = (program[id], program.children(id), program.span(id));
        match node.kind {
            Kind::Formation => return deeper(|| self.scope(children, decorated)),
            Kind::Name(name) if name == "@" && !decorated => {
                self.report("build-fqns", Problem::error(span, "`@` is used here, but no formation around it has a φ"));
            }
            Kind::Name(name) if name == "cti" => self.compile_time_instruction(id),
            Kind::Dot(name) if name == "cti" && program[children[0]].kind == Kind::Name(Symbol::new("Q")) => {
                self.compile_time_instruction(id);
            }
            Kind::Dot(_) if self.ignores_fragility(id) => {
                let message = "the receiver is fragile, so this dispatch should use `?.` too";
                self.report("fragile-dispatch", Problem::warning(span, message));
            }
            _ => {}
        }
        children.iter().for_each(|&child| deeper(|| self.visit(child, decorated)));
    }

    /// `a?.b.c`
    fn ignores_fragility(&self, dot: NodeId) -> bool {
        let (flags, receiver) = (self.program[dot].flags, self.program.children(dot)[0]);
        !flags.contains(Flags::FRAGILE)
            && !flags.contains(Flags::REVERSED)
            && self.program[receiver].flags.contains(Flags::FRAGILE)
            && self.program.children(receiver).len() == 1
    }

    /// `cti delegate "warning" "text"` asks the compiler to print the text.
    fn compile_time_instruction(&mut self, id: NodeId) {
        let text = |id: NodeId| match self.program[id].kind {
            Kind::Data(DataKind::String, text) => Some(text.as_str()),
            _ => None,
        };
        let &[.., level, message] = self.program.children(id) else { return };
        let span = self.program.span(id);
        match (text(level), text(message)) {
            (Some("warning"), Some(message)) => self.report("cti", Problem::warning(span, message)),
            (Some(_), Some(message)) => self.report("cti", Problem::error(span, message)),
            _ => {}
        }
    }
}
