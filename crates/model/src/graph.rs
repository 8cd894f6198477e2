//! The class and call graphs of the input, for drawing.

use rustc_hash::FxHashMap;

use crate::{Action, Model};

/// Nodes are qualified names in the order of the input. An edge is a pair of indexes into them.
#[derive(Debug, Default)]
pub struct Graph {
    pub nodes: Vec<String>,
    pub edges: Vec<(usize, usize)>,
}

#[derive(Default)]
struct Drawing {
    graph: Graph,
    indexes: FxHashMap<String, usize>,
}

impl Drawing {
    fn node(&mut self, name: String) -> usize {
        *self.indexes.entry(name).or_insert_with_key(|name| {
            self.graph.nodes.push(name.clone());
            self.graph.nodes.len() - 1
        })
    }

    fn edge(&mut self, from: usize, to: String) {
        let to = self.node(to);
        self.graph.edges.push((from, to));
    }

    fn finish(mut self) -> Graph {
        self.graph.edges.sort_unstable();
        self.graph.edges.dedup();
        self.graph
    }
}

impl Model {
    /// An edge leads from each class of the input to each direct base whose source or model is present.
    pub fn class_graph(&self) -> Graph {
        let mut drawing = Drawing::default();
        for class in self.class_ids().filter(|&class| self.is_input(&self[class].origin)) {
            let from = drawing.node(self.qualified_class_name(class));
            for &base in &self[class].bases {
                drawing.edge(from, self.qualified_class_name(base));
            }
        }
        drawing.graph.edges.retain(|(from, to)| from != to);
        drawing.finish()
    }

    /// An edge leads from each method of the input to what it calls; from a self-call, also to each
    /// override that a subclass may put there. Overloads share a node.
    pub fn call_graph(&self) -> Graph {
        let mut drawing = Drawing::default();
        let mut overriders: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for method in self.method_ids() {
            for &base in self.overridden(method) {
                overriders.entry(base).or_default().push(method);
            }
        }
        for method in self.method_ids().filter(|&method| self.is_input(&self[method].origin)) {
            let from = drawing.node(self.qualified_name(method));
            let body = self.body(method);
            for (id, expr) in body.iter() {
                let Some(callee) = self.declared_callee(method, id) else { continue };
                drawing.edge(from, self.qualified_name(callee));
                if let (Action::Send(..) | Action::Get(..), Some(class), true) =
                    (expr.action, self[method].class, body.is_on_receiver(id))
                {
                    let inherits =
                        |other: crate::MethodId| self[other].class.is_some_and(|heir| self.is_subclass(heir, class));
                    for &other in overriders.get(&callee).into_iter().flatten().filter(|&&other| inherits(other)) {
                        drawing.edge(from, self.qualified_name(other));
                    }
                }
            }
        }
        drawing.finish()
    }
}
