//! Cycles among the calls that a class makes on one receiver, conditions aside.

use std::borrow::Cow;
use std::sync::OnceLock;

use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use polystat_eo::{Symbol, digest};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use crate::self_calls::{Node, Use, uses};
use crate::{Action, Changes, ClassId, Derived, Kept, Member, MethodId, Model, Renumber, Traits};

/// How many helpers in a row the receiver is followed through as an argument.
const MAX_HELPER_DEPTH: u8 = 3;
/// The classes of a file whose cycles are found, and kept, together.
const PIECE: usize = 16;

/// Methods that can reach each other on a receiver of one class.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cycle {
    pub receiver: ClassId,
    /// Those that run on the receiver itself, sorted.
    pub methods: Vec<MethodId>,
    /// The helpers that the receiver passes through as an argument, and the methods of its inner objects.
    pub helpers: Vec<MethodId>,
}

impl Renumber for Cycle {
    fn renumber(&mut self, changes: &Changes) -> Option<()> {
        self.receiver.renumber(changes).and(self.methods.renumber(changes)).and(self.helpers.renumber(changes))
    }
}

/// For each file the cycles of its classes, each with a digest of the calls that it makes.
#[derive(Default, Serialize, Deserialize)]
pub struct KeptCycles(Kept<Vec<(u64, Cycle)>>);

/// The self-calls of every method, from which the calls of any receiver class follow.
pub struct SelfCalls<'m> {
    pub(crate) model: &'m Model,
}

impl<'m> SelfCalls<'m> {
    pub fn new(model: &'m Model) -> Self {
        Self { model }
    }

    fn uses(&self, node: Node) -> Cow<'m, [Use]> {
        if node.1.is_some() { uses(self.model, node).into() } else { self.model.receiver_calls(node.0).into() }
    }

    fn target(&self, receiver: ClassId, from: MethodId, used: Use) -> Option<Node> {
        let model = self.model;
        let fallback = || model.hook(receiver, Traits::FALLBACK);
        let method = match used {
            Use::Enter(node) => return Some(node),
            Use::Send(name) => {
                model.method_of(receiver, name).or_else(|| fallback().filter(|_| model.lacks(receiver, name)))
            }
            Use::Read(name) => match model.lookup(receiver, name) {
                Some(Member::Method(method)) => Some(method).filter(|&method| model[method].is(Traits::PROPERTY)),
                _ => fallback().filter(|_| model.lacks(receiver, name)),
            },
            Use::Next(name) => model.lookup_after(receiver, model[from].class?, name)?.method(),
            Use::Hook(role) => model.hook(receiver, Traits::from_bits_retain(role)),
        };
        method.filter(|&method| !model[method].is(Traits::ABSTRACT)).map(|method| (method, None))
    }

    /// The methods that `method` calls on its receiver, when that is of class `receiver`.
    pub fn callees(&self, receiver: ClassId, method: MethodId) -> impl Iterator<Item = MethodId> {
        let nodes =
            self.model.receiver_calls(method).iter().filter_map(move |&used| self.target(receiver, method, used));
        nodes.filter(|(_, holder)| holder.is_none()).map(|(callee, _)| callee)
    }

    /// The methods that `method` leads to by one self-call, or through helpers that are handed the receiver.
    pub(crate) fn successors(&self, receiver: ClassId, method: MethodId) -> Vec<MethodId> {
        let (mut found, mut helpers) = (Vec::new(), vec![((method, None), 0)]);
        while let Some((node, depth)) = helpers.pop() {
            for target in self.uses(node).iter().filter_map(|&used| self.target(receiver, node.0, used)) {
                match target {
                    (callee, None) => found.push(callee),
                    _ => helpers.extend((depth < MAX_HELPER_DEPTH).then_some((target, depth + 1))),
                }
            }
        }
        found
    }

    fn reachable_cycles(&self, receiver: ClassId, roots: impl Iterator<Item = MethodId>) -> Vec<Cycle> {
        let mut graph = DiGraph::<(Node, u8), ()>::new();
        let mut indexes: FxHashMap<Node, NodeIndex> = FxHashMap::default();
        for root in roots.filter(|&root| self.model.may_loop(root)) {
            indexes.entry((root, None)).or_insert_with(|| graph.add_node(((root, None), 0)));
        }
        let mut next = 0;
        while next < graph.node_count() {
            let from = NodeIndex::new(next);
            let (node, depth) = graph[from];
            for &used in self.uses(node).iter() {
                let Some(target) = self.target(receiver, node.0, used) else { continue };
                let depth = if target.1.is_some() { depth + 1 } else { 0 };
                if depth <= MAX_HELPER_DEPTH && (target.1.is_some() || self.model.may_loop(target.0)) {
                    let to = *indexes.entry(target).or_insert_with(|| graph.add_node((target, depth)));
                    graph.add_edge(from, to, ());
                }
            }
            next += 1;
        }
        let cyclic =
            tarjan_scc(&graph).into_iter().filter(|part| part.len() > 1 || graph.contains_edge(part[0], part[0]));
        let cycles = cyclic.map(|part| {
            let of_kind = |helper: bool| {
                let nodes = part.iter().map(|&index| graph[index].0);
                let mut methods: Vec<MethodId> =
                    nodes.filter(|node| node.1.is_some() == helper).map(|node| node.0).collect();
                methods.sort_unstable();
                methods
            };
            Cycle { receiver, methods: of_kind(false), helpers: of_kind(true) }
        });
        cycles.filter(|cycle| !cycle.methods.is_empty()).collect()
    }

    /// The methods of the cycles that are new in a class: they pass through its own methods or those it mixes in.
    fn introduced_by(&self, class: ClassId) -> Vec<MethodId> {
        let model = self.model;
        let first = model[class].bases.first().filter(|_| model[class].bases.len() > 1);
        let mixed = first
            .into_iter()
            .flat_map(|&first| model[class].order[1..].iter().filter(move |&&other| !model.is_subclass(first, other)));
        let slots = std::iter::once(&class).chain(mixed).flat_map(|&owner| model.slots(owner));
        let roots = slots.filter_map(|&(name, _)| model.method_of(class, name));
        self.reachable_cycles(class, roots).into_iter().flat_map(|cycle| cycle.methods).collect()
    }

    /// The same for cycles that make the very same calls, in whatever class.
    fn digest(&self, Cycle { receiver, methods, .. }: &Cycle) -> u64 {
        let model = self.model;
        let tests_class = |&method: &MethodId| {
            let body = model.body(method);
            body.iter().any(|(id, expr)| matches!(expr.action, Action::IsA(_)) && body.is_on_receiver(id))
        };
        let class = methods.iter().any(tests_class).then_some(*receiver);
        let calls = Vec::from_iter(methods.iter().flat_map(|&method| self.callees(*receiver, method)));
        let Some(labels) = model.labels() else { return digest((class, methods, calls)) };
        labels.question(class, &[methods, &calls])
    }

    /// The cycles of every class of the input that can have instances, or that nothing extends.
    /// Of the classes in which a cycle makes the very same calls, only the first is listed.
    pub fn cycles(&self, kept: &mut KeptCycles) -> Vec<Cycle> {
        let model = self.model;
        let introduced = Vec::from_iter(model.class_ids().map(|_| OnceLock::new()));
        let introduced = |&class: &ClassId| Derived::once(&introduced[class.index()], || self.introduced_by(class));
        let is_receiver =
            |&class: &ClassId| !model[class].traits.contains(Traits::ABSTRACT) || model.heirs(class).is_empty();
        let of_class = |class| self.reachable_cycles(class, model[class].order.iter().flat_map(introduced).copied());
        let pieces = |file| if model.is_input_file(file) { model.classes_in(file).len().div_ceil(PIECE) } else { 0 };
        kept.0 = model.by_piece(std::mem::take(&mut kept.0), pieces, |file, piece, _| {
            let cycles = model.classes_in(file).skip(piece * PIECE).take(PIECE).filter(is_receiver).flat_map(of_class);
            cycles.map(|cycle| (self.digest(&cycle), cycle)).collect()
        });
        let mut found = Vec::from_iter(kept.0.iter().flatten());
        found.sort_by_key(|(_, cycle)| {
            let class = &model[cycle.receiver];
            (class.traits.contains(Traits::ABSTRACT), class.order.len(), cycle.receiver)
        });
        let mut seen = FxHashSet::default();
        found.into_iter().filter(|(digest, _)| seen.insert(digest)).map(|(_, cycle)| cycle.clone()).collect()
    }
}

impl Model {
    /// The name of the method that writing the property `name` calls.
    pub fn setter_name(name: Symbol) -> Symbol {
        Symbol::new(&format!("{name}--set"))
    }
}
