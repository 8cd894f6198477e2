//! A tree that can still be changed: a reader meets an object before the lines under it.

use std::ops::{Index, IndexMut};

use crate::stack::{MAX_DEPTH, deeper, too_deep};
use crate::{Details, Flags, Kind, Node, NodeId, Position, Problem, Program, Span, Symbol, Translation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

#[derive(Default)]
pub(crate) struct Draft {
    nodes: Vec<DraftNode>,
    pub roots: Vec<DraftId>,
    /// All of the program but its objects.
    pub program: Program,
    pub problems: Vec<Problem>,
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
        self.problems.push(Problem::error(span, message));
    }

    /// Turns `id` into an application of what it was. Its name and label stay on the outside.
    pub fn wrap_in_apply(&mut self, id: DraftId) {
        let (kind, span) = (self[id].kind, self[id].span);
        let inner = self.add(kind, span);
        self[inner].origin = self[id].origin;
        self[inner].details.spelling = self[id].details.spelling.take();
        self[inner].children = std::mem::replace(&mut self[id].children, vec![inner]);
        self[id].kind = Kind::Apply;
    }

    pub fn finish(mut self) -> Translation {
        let mut program = std::mem::take(&mut self.program);
        if self.problems.is_empty() {
            program.nodes.reserve(self.nodes.len());
            let roots = self.roots.iter().map(|&root| self.freeze(root, 1, &mut program)).collect();
            match roots {
                Ok(roots) => return Translation { program: Program { roots, ..program }, problems: Vec::new() },
                Err(problem) => self.problems.push(problem),
            }
        }
        self.problems.sort_by_key(|problem| problem.span.start);
        Translation { program: Program { modern: program.modern, ..Program::default() }, problems: self.problems }
    }

    fn freeze(&self, id: DraftId, depth: usize, program: &mut Program) -> Result<NodeId, Problem> {
        let node = &self[id];
        if depth > MAX_DEPTH {
            return Err(too_deep(node.span));
        }
        if matches!(node.kind, Kind::Dot(_)) && node.children.is_empty() {
            return Err(Problem::error(node.span, "this attribute is taken from nothing: its receiver is missing"));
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
