//! A tree that can still be changed: a reader meets an object before the lines under it.

use std::ops::{Index, IndexMut};

use crate::guard::{MAX_DEPTH, deeper, too_deep};
use crate::{Details, Flags, Kind, Node, NodeId, Position, Problem, Program, Span, Symbol, Translation};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct DraftId(u32);

#[derive(Clone, Debug)]
pub(crate) struct DraftNode {
    pub kind: Kind,
    pub binding: Option<Symbol>,
    pub flags: Flags,
    pub span: Span,
    pub origin: Position,
    pub details: Details,
    pub children: Vec<DraftId>,
}

/// A problem, with the name of the EO toolchain's check that finds it unless it is one of syntax.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub problem: Problem,
    pub check: Option<&'static str>,
}

/// As much of a program as could be read, and what is wrong with the rest.
pub(crate) struct Reading {
    pub program: Program,
    pub faults: Vec<Fault>,
}

impl From<Reading> for Translation {
    fn from(reading: Reading) -> Self {
        let problems: Vec<Problem> = reading.faults.into_iter().map(|fault| fault.problem).collect();
        let program = if problems.is_empty() { reading.program } else { Program::default() };
        Self { program, problems, ..Self::default() }
    }
}

#[derive(Default)]
pub(crate) struct Draft {
    nodes: Vec<DraftNode>,
    pub roots: Vec<DraftId>,
    /// All of the program but its objects.
    pub program: Program,
    pub faults: Vec<Fault>,
}

impl Draft {
    pub fn add(&mut self, kind: Kind, span: Span) -> DraftId {
        self.nodes.push(DraftNode {
            kind,
            binding: None,
            flags: Flags::default(),
            span,
            origin: span.start,
            details: Details::default(),
            children: Vec::new(),
        });
        DraftId(self.nodes.len() as u32 - 1)
    }

    pub fn flag(&mut self, id: DraftId, flags: Flags) {
        self[id].flags = self[id].flags | flags;
    }

    pub fn error(&mut self, span: Span, message: impl Into<String>) {
        self.report(Problem::error(span, message));
    }

    pub fn report(&mut self, problem: Problem) {
        self.faults.push(Fault { problem, check: None });
    }

    /// `receiver.name`
    pub fn dot(&mut self, receiver: DraftId, name: Symbol, span: Span, origin: Position) -> DraftId {
        let dot = self.add(Kind::Dot(name), span);
        self[dot].origin = origin;
        self[dot].children.push(receiver);
        dot
    }

    /// Moves the object out of `id` into a new node, and leaves its name and label behind.
    pub fn extract(&mut self, id: DraftId, replacement: Kind) -> DraftId {
        let kind = std::mem::replace(&mut self[id].kind, replacement);
        let inner = self.add(kind, self[id].span);
        self[inner].origin = self[id].origin;
        self[inner].details.spelling = self[id].details.spelling.take();
        self[inner].children = std::mem::take(&mut self[id].children);
        inner
    }

    /// Readies `id` for arguments: a literal or a formation becomes an application of itself.
    pub fn apply(&mut self, id: DraftId) {
        if matches!(self[id].kind, Kind::Data(..) | Kind::Formation) {
            let applied = self.extract(id, Kind::Apply);
            self[id].children.push(applied);
        }
    }

    pub fn finish(mut self) -> Reading {
        let mut program = std::mem::take(&mut self.program);
        program.nodes.reserve(self.nodes.len());
        let roots = std::mem::take(&mut self.roots);
        match roots.into_iter().map(|root| self.freeze(root, 1, &mut program)).collect() {
            Ok(roots) => program.roots = roots,
            Err(problem) => {
                self.report(problem);
                program = Program { modern: program.modern, ..Program::default() };
            }
        }
        self.faults.sort_by_key(|fault| fault.problem.span.start);
        Reading { program, faults: self.faults }
    }

    fn freeze(&mut self, id: DraftId, depth: usize, program: &mut Program) -> Result<NodeId, Problem> {
        let children = std::mem::take(&mut self[id].children);
        let mut node = DraftNode { children, ..self[id] };
        if depth > MAX_DEPTH {
            return Err(too_deep(node.span));
        }
        if let (Kind::Dot(name), []) = (node.kind, &*node.children) {
            self.error(node.span, format!("`{name}.` is missing its receiver, the object that it is taken from"));
            node.kind = Kind::Name(name);
        }
        let first_child = program.children.len();
        program.children.resize(first_child + node.children.len(), NodeId(0));
        for (place, &child) in (first_child..).zip(&node.children) {
            program.children[place] = deeper(|| self.freeze(child, depth + 1, program))?;
        }
        let frozen = NodeId(program.nodes.len() as u32);
        program.nodes.push(Node {
            kind: node.kind,
            binding: node.binding,
            flags: node.flags,
            first_child: first_child as u32,
            child_count: node.children.len() as u32,
        });
        program.spans.push(node.span);
        program.origins.push(node.origin);
        if node.details != Details::default() {
            program.details.insert(frozen, node.details);
        }
        Ok(frozen)
    }
}

impl Index<DraftId> for Draft {
    type Output = DraftNode;

    fn index(&self, id: DraftId) -> &DraftNode {
        &self.nodes[id.0 as usize]
    }
}

impl IndexMut<DraftId> for Draft {
    fn index_mut(&mut self, id: DraftId) -> &mut DraftNode {
        &mut self.nodes[id.0 as usize]
    }
}
