//! Builds a [`Program`] from the leaves up.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::literal::float_text;
use crate::{DataKind, Flags, Kind, Meta, Node, NodeId, Program, Span, Symbol};

/// Every node that it returns is to be used once, as a child or as a root.
#[derive(Default)]
pub struct Builder {
    program: Program,
    imports: FxHashMap<Symbol, Symbol>,
    taken: FxHashSet<Symbol>,
}

impl Builder {
    pub fn node(&mut self, kind: Kind, children: &[NodeId], span: Span) -> NodeId {
        let program = &mut self.program;
        let id = NodeId(program.nodes.len() as u32);
        program.nodes.push(Node {
            kind,
            binding: None,
            flags: Flags::default(),
            first_child: program.children.len() as u32,
            child_count: children.len() as u32,
        });
        program.children.extend_from_slice(children);
        program.spans.push(span);
        id
    }

    /// `name args`
    pub fn name(&mut self, name: impl Into<Symbol>, args: &[NodeId], span: Span) -> NodeId {
        self.node(Kind::Name(name.into()), args, span)
    }

    /// `receiver.name args`
    pub fn dot(&mut self, receiver: NodeId, name: impl Into<Symbol>, args: &[NodeId], span: Span) -> NodeId {
        let id = self.node(Kind::Dot(name.into()), &[receiver], span);
        self.program.children.extend_from_slice(args);
        self.program.nodes[id.index()].child_count += args.len() as u32;
        id
    }

    pub fn void(&mut self, name: impl Into<Symbol>, span: Span) -> NodeId {
        let id = self.node(Kind::Void, &[], span);
        self.bind(id, name)
    }

    /// A formation of voids, which come first, and bound attributes.
    pub fn formation(&mut self, children: &[NodeId], span: Span) -> NodeId {
        self.node(Kind::Formation, children, span)
    }

    pub fn bool(&mut self, value: bool, span: Span) -> NodeId {
        self.data(DataKind::Bool, if value { "TRUE" } else { "FALSE" }, span)
    }

    pub fn int(&mut self, value: i64, span: Span) -> NodeId {
        self.data(DataKind::Int, itoa::Buffer::new().format(value), span)
    }

    /// EO has no literal for an infinity or a NaN, so `value` must be finite.
    pub fn float(&mut self, value: f64, span: Span) -> NodeId {
        self.data(DataKind::Float, &float_text(value), span)
    }

    pub fn string(&mut self, value: &str, span: Span) -> NodeId {
        self.data(DataKind::String, value, span)
    }

    pub fn data(&mut self, kind: DataKind, text: &str, span: Span) -> NodeId {
        self.node(Kind::Data(kind, Symbol::new(text)), &[], span)
    }

    /// `node > name`
    pub fn bind(&mut self, node: NodeId, name: impl Into<Symbol>) -> NodeId {
        self.program.nodes[node.index()].binding = Some(name.into());
        node
    }

    pub fn flag(&mut self, node: NodeId, flags: Flags) -> NodeId {
        let marks = &mut self.program.nodes[node.index()].flags;
        *marks = *marks | flags;
        node
    }

    pub fn meta(&mut self, head: &str, tail: impl Into<String>, span: Span) {
        self.program.metas.push(Meta { head: Symbol::new(head), tail: tail.into(), span });
    }

    /// Keeps [`import`](Self::import) from choosing a name that the file defines itself.
    pub fn reserve(&mut self, name: Symbol) {
        self.taken.insert(name);
    }

    /// The name under which this file knows a top-level object, given with its package.
    /// The first call adds the `+alias`.
    pub fn import(&mut self, qualified: Symbol) -> Symbol {
        if let Some(&local) = self.imports.get(&qualified) {
            return local;
        }
        let path = qualified.as_str();
        let last = path.rsplit('.').next().unwrap_or(path);
        let mut local = Symbol::new(last);
        let mut attempt = 1;
        while !self.taken.insert(local) {
            attempt += 1;
            local = Symbol::new(&format!("{last}--a{attempt}"));
        }
        let tail = if attempt == 1 { path.to_owned() } else { format!("{local} {path}") };
        self.meta("alias", tail, Span::NONE);
        self.imports.insert(qualified, local);
        local
    }

    /// The nodes built so far.
    pub fn program(&self) -> &Program {
        &self.program
    }

    pub fn finish(mut self, roots: Vec<NodeId>) -> Program {
        self.program.roots = roots;
        self.program.nodes.shrink_to_fit();
        self.program.children.shrink_to_fit();
        self.program.spans.shrink_to_fit();
        self.program
    }
}
