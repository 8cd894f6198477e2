//! Class and call graphs, as DOT or Mermaid.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use crate::text::printable;

/// Nodes are known by their names, so that the output is sorted and namesakes are drawn once.
#[derive(Debug, Default)]
pub struct Graph {
    /// Each with whether it is highlighted.
    nodes: BTreeMap<String, bool>,
    edges: BTreeMap<(String, String), bool>,
}

/// Which way the edges point.
#[derive(Clone, Copy)]
pub enum Direction {
    Up,
    Right,
}

const HIGHLIGHT: &str = "#c01c28";

impl Graph {
    /// The edges are pairs of indices into `names`.
    pub fn new(names: &[String], edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        Self {
            nodes: names.iter().map(|name| (name.clone(), false)).collect(),
            edges: edges.into_iter().map(|(from, to)| ((names[from].clone(), names[to].clone()), false)).collect(),
        }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.nodes.keys().map(String::as_str)
    }

    /// Highlights the node, if there is one of that name.
    pub fn highlight(&mut self, name: &str) {
        if let Some(highlighted) = self.nodes.get_mut(name) {
            *highlighted = true;
        }
    }

    /// Highlights the calls from each method to the next, and from the last to the first.
    pub fn highlight_cycle(&mut self, cycle: &[String]) {
        for (from, to) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
            self.nodes.insert(from.clone(), true);
            self.edges.insert((from.clone(), to.clone()), true);
        }
    }

    pub fn retain(&mut self, keep: impl Fn(&str) -> bool) {
        self.nodes.retain(|name, _| keep(name));
        self.edges.retain(|(from, to), _| self.nodes.contains_key(from) && self.nodes.contains_key(to));
    }

    /// The nodes that `starts` lead to, or with `backwards` those that lead to them. `starts` are among them.
    pub fn reachable(&self, starts: &[String], backwards: bool) -> BTreeSet<String> {
        let mut next: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for (from, to) in self.edges.keys() {
            let (from, to) = if backwards { (to, from) } else { (from, to) };
            next.entry(from).or_default().push(to);
        }
        let mut reached = BTreeSet::new();
        let mut pending: Vec<&str> = starts.iter().map(String::as_str).collect();
        while let Some(name) = pending.pop() {
            if reached.insert(name.to_owned()) {
                pending.extend(next.get(name).into_iter().flatten());
            }
        }
        reached
    }

    pub fn dot(&self, direction: Direction) -> String {
        let quoted = |name: &str| format!("\"{}\"", printable(name).replace('\\', "\\\\").replace('"', "\\\""));
        let style = |highlighted| match highlighted {
            true => format!(" [color=\"{HIGHLIGHT}\", fontcolor=\"{HIGHLIGHT}\", penwidth=2]"),
            false => String::new(),
        };
        let mut out = format!("digraph polystat {{\n  rankdir={};\n  node [shape=box];\n", direction.code());
        for (name, &highlighted) in &self.nodes {
            let _ = writeln!(out, "  {}{};", quoted(name), style(highlighted));
        }
        for ((from, to), &highlighted) in &self.edges {
            let _ = writeln!(out, "  {} -> {}{};", quoted(from), quoted(to), style(highlighted));
        }
        out + "}\n"
    }

    pub fn mermaid(&self, direction: Direction) -> String {
        // Mermaid reads markup even in a quoted label, where `__init__` would turn bold.
        let entity =
            |c: char| if c.is_alphanumeric() || " .,()".contains(c) { c.into() } else { format!("#{};", c as u32) };
        let ids: BTreeMap<&str, usize> = self.names().zip(0..).collect();
        let mut out = format!("flowchart {}\n", direction.code());
        for (id, (name, &highlighted)) in self.nodes.iter().enumerate() {
            let label: String = printable(name).chars().map(entity).collect();
            let _ = writeln!(out, "  n{id}[\"{label}\"]{}", if highlighted { ":::cycle" } else { "" });
        }
        let mut marked = Vec::new();
        for (index, ((from, to), &highlighted)) in self.edges.iter().enumerate() {
            let _ = writeln!(out, "  n{} --> n{}", ids[from.as_str()], ids[to.as_str()]);
            marked.extend(highlighted.then(|| index.to_string()));
        }
        let _ = writeln!(out, "  classDef cycle stroke:{HIGHLIGHT},stroke-width:2px,color:{HIGHLIGHT}");
        if !marked.is_empty() {
            let _ = writeln!(out, "  linkStyle {} stroke:{HIGHLIGHT},stroke-width:2px", marked.join(","));
        }
        out
    }
}

impl Direction {
    fn code(self) -> &'static str {
        match self {
            Self::Up => "BT",
            Self::Right => "LR",
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn graph() -> Graph {
        Graph::new(&["a", "b", "c", "q\"_<"].map(String::from), [(0, 1), (1, 2), (2, 1), (3, 2)])
    }

    #[test]
    fn reach_follows_edges_either_way_and_ends_on_cycles() {
        assert_eq!(Vec::from_iter(graph().reachable(&["b".into()], false)), ["b", "c"]);
        assert_eq!(Vec::from_iter(graph().reachable(&["b".into()], true)), ["a", "b", "c", "q\"_<"]);
    }

    #[test]
    fn names_are_escaped() {
        assert!(graph().dot(Direction::Up).contains(r#"  "q\"_<" -> "c";"#));
        assert!(graph().mermaid(Direction::Up).contains(r#"  n3["q#34;#95;#60;"]"#));
    }

    #[test]
    fn only_the_cycle_is_highlighted() {
        let mut graph = graph();
        graph.highlight_cycle(&["b".into(), "c".into()]);
        let dot = graph.dot(Direction::Right);
        let red: Vec<_> = dot.lines().filter_map(|line| Some(line.split_once(" [color")?.0.trim())).collect();
        assert_eq!(red, [r#""b""#, r#""c""#, r#""b" -> "c""#, r#""c" -> "b""#]);
        assert!(graph.mermaid(Direction::Right).contains("linkStyle 1,2 "));
    }
}
