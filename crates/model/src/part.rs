//! One file's EO, as the model takes it: its declarations at hand, and its code for when that is asked for.

use std::borrow::Cow;
use std::sync::OnceLock;

use bytes::Bytes;
use polystat_eo::{Builder, Kind, NodeId, Packed, Program, Symbol, deeper};
use polystat_eo_std::Word;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::declare::{about, is_path, trait_of, word};
use crate::lower::written::shapes;

#[derive(Default)]
pub struct Part {
    /// The program without the code and the signatures of its methods, if `code` has those; otherwise all of it.
    pub(crate) outline: Program,
    code: Option<Packed>,
    /// Each method's node in the outline, in their order, with its node in the code.
    methods: Vec<(NodeId, NodeId)>,
    digest: OnceLock<u64>,
    aliases: OnceLock<FxHashMap<Symbol, Symbol>>,
}

/// What a stored [`Part`] has beside its trees.
#[derive(Serialize, Deserialize)]
pub struct PartHead {
    methods: Vec<(NodeId, NodeId)>,
    digest: u64,
}

impl Part {
    pub fn whole(program: Program) -> Self {
        Self { outline: program, ..Self::default() }
    }

    /// Takes less memory, and can be stored. That works for translations; any other program stays whole.
    pub fn packed(program: Program) -> Self {
        let mut outliner =
            Outliner { program: &program, out: Builder::default(), methods: Vec::new(), phi: "@".into() };
        program.metas.iter().for_each(|meta| outliner.out.meta(meta.head.as_str(), &meta.tail, meta.span));
        let roots = program.roots().iter().map(|&root| outliner.member(root, false)).collect::<Option<Vec<_>>>();
        match roots.and_then(|roots| Some((roots, Packed::of(&program)?))) {
            Some((roots, code)) => {
                let Outliner { out, methods, .. } = outliner;
                Self { outline: out.finish(roots), code: Some(code), methods, ..Self::default() }
            }
            None => Self::whole(program),
        }
    }

    pub fn program(&self) -> Cow<'_, Program> {
        self.code.as_ref().map_or(Cow::Borrowed(&self.outline), |code| Cow::Owned(code.unpack()))
    }

    /// At least its metas and its declarations.
    pub fn outline(&self) -> &Program {
        &self.outline
    }

    /// Whether both are packed, and declare the same at the same nodes, wherever in the source those stand.
    pub(crate) fn declares_as(&self, other: &Self) -> bool {
        let (own, others) = (&self.outline, &other.outline);
        let alias = Symbol::new("alias");
        let [metas, other_metas] = [own, others]
            .map(|it| it.metas.iter().filter(|meta| meta.head != alias).map(|meta| (meta.head, &meta.tail)));
        let is_packed = self.code.is_some() && other.code.is_some();
        let mut is_alike = is_packed && metas.eq(other_metas) && own.roots() == others.roots();
        let mut pending = own.roots().to_vec();
        while let Some(id) = pending.pop().filter(|_| is_alike) {
            let [a, b] = [self, other].map(|part| {
                let (node, tree) = (part.outline[id], &part.outline);
                let target = if let Kind::Name(name) = node.kind { part.aliases().get(&name) } else { None };
                (node.kind, node.binding, node.flags, tree.children(id), tree.span(id).is_none(), target)
            });
            is_alike = a == b;
            pending.extend(a.3);
        }
        is_alike
    }

    /// The node in [`Self::program`] of a method that the outline declares.
    pub(crate) fn method_node(&self, declared: NodeId) -> NodeId {
        self.methods.binary_search_by_key(&declared, |pair| pair.0).map_or(declared, |at| self.methods[at].1)
    }

    pub(crate) fn aliases(&self) -> &FxHashMap<Symbol, Symbol> {
        self.aliases.get_or_init(|| self.outline.aliases().map(|(local, name)| (local.into(), name.into())).collect())
    }

    /// One of the [`Self::aliases`], without making their table if they are few.
    pub(crate) fn alias(&self, name: Symbol) -> Option<Symbol> {
        const FEW: usize = 200;
        if self.aliases.get().is_some() || self.outline.metas.len() > FEW {
            return self.aliases().get(&name).copied();
        }
        self.outline.alias(name.as_str()).map(Symbol::new)
    }

    pub(crate) fn digest(&self) -> u64 {
        *self.digest.get_or_init(|| self.code.as_ref().map_or_else(|| self.outline.digest(), Packed::digest))
    }

    /// `None` if it is not packed.
    pub fn to_stored(&self) -> Option<(PartHead, [Bytes; 4])> {
        let ([a, b], [c, d]) = (self.code.as_ref()?.to_stored(), Packed::of(&self.outline)?.to_stored());
        Some((PartHead { methods: self.methods.clone(), digest: self.digest() }, [a, b, c, d]))
    }

    pub fn from_stored(PartHead { methods, digest }: PartHead, [a, b, c, d]: [Bytes; 4]) -> Self {
        let (code, outline) = (Packed::from_stored([a, b]), Packed::from_stored([c, d]).unpack());
        Self { outline, code: Some(code), methods, digest: digest.into(), aliases: OnceLock::new() }
    }
}

/// Copies all that `declare`, `hierarchy` and the types of fields read.
struct Outliner<'a> {
    program: &'a Program,
    out: Builder,
    methods: Vec<(NodeId, NodeId)>,
    phi: Symbol,
}

impl Outliner<'_> {
    /// `None` for what is not in the words of the encoding.
    fn member(&mut self, node: NodeId, is_in_class: bool) -> Option<NodeId> {
        let program = self.program;
        match (word(program, node), about(program, node).filter(|_| program[node].kind == Kind::Formation)) {
            (_, Some((heading, Word::Class, _))) => {
                let part = |&child: &NodeId| {
                    let is_member = child != heading && program[child].binding != Some(self.phi);
                    if is_member { deeper(|| self.member(child, true)) } else { Some(self.copy(child)) }
                };
                let parts = program.children(node).iter().map(part).collect::<Option<Vec<_>>>()?;
                Some(self.with(node, &parts))
            }
            (_, Some((heading, _, words))) => {
                let is_trait = |&&node: &&NodeId| {
                    word(program, node).is_some_and(|(word, _)| word == Word::Called || !trait_of(word).is_empty())
                };
                let words = Vec::from_iter(words.iter().filter(is_trait).map(|&word| self.copy(word)));
                let mut parts = vec![self.with(heading, &words)];
                for &child in program.children(node).iter().filter(|&&child| program[child].kind == Kind::Formation) {
                    if about(program, child).is_some() || shapes::holds_methods(program, child) {
                        parts.push(deeper(|| self.member(child, is_in_class))?);
                    }
                }
                Some(self.method(node, &parts))
            }
            (Some((Word::Constant, &[value])), _) => {
                let value = self.out.name(Word::Unknown.symbol(), &[], program.span(value));
                Some(self.method(node, &[value]))
            }
            (Some((Word::Field, [_, ..]) | (Word::Unknown | Word::Foreign, _)), _) if is_in_class => {
                Some(self.copy(node))
            }
            _ => is_path(program, node).then(|| self.copy(node)),
        }
    }

    fn method(&mut self, node: NodeId, children: &[NodeId]) -> NodeId {
        let copy = self.with(node, children);
        self.methods.push((copy, node));
        copy
    }

    fn copy(&mut self, node: NodeId) -> NodeId {
        let children = Vec::from_iter(self.program.children(node).iter().map(|&child| deeper(|| self.copy(child))));
        self.with(node, &children)
    }

    fn with(&mut self, node: NodeId, children: &[NodeId]) -> NodeId {
        let source = self.program[node];
        let copy = self.out.node(source.kind, children, self.program.span(node));
        source.binding.into_iter().for_each(|name| _ = self.out.bind(copy, name));
        self.out.flag(copy, source.flags)
    }
}
