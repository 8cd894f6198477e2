//! Runs ruff's parser and copies its tree into ours.

use polystat_eo::{Problem, Span};
use ruff_python_ast::token::{Token, TokenKind};
use ruff_python_ast::{Identifier, PySourceType};
use ruff_text_size::{Ranged, TextRange, TextSize};

use super::{Id, Kind, Tree, errors};
use crate::{deeper, names};

/// How deep statements and expressions may nest. A chain of operators or of `elif`s is one level.
pub const MAX_NESTING: usize = 200;

/// The stack that dropping one level of ruff's tree may take.
const DROP_FRAME: usize = 512;
const MAX_DROP_STACK: usize = 64 << 20;

/// In a notebook, IPython's magics and shell commands are statements that do nothing.
pub fn read(text: &str, is_notebook: bool) -> Result<Tree, Problem> {
    if text.len() >= u32::MAX as usize {
        return Err(Problem::error(Span::NONE, "the file is larger than 4 GiB"));
    }
    let parsed = ruff_python_parser::parse_unchecked_source(
        text,
        if is_notebook { PySourceType::Ipynb } else { PySourceType::Python },
    );
    let mut reader =
        Reader { text, tree: Tree::for_text(text), class: None, depth: 0, longest_chain: 0, too_deep: None };
    let problem = match parsed.errors().iter().min_by_key(|error| error.location.start()) {
        Some(error) => Some(errors::syntax(text, reader.tree.span_of(error.location), &error.error)),
        None => {
            reader.block(parsed.suite());
            reader.too_deep.map(|range| errors::too_deep(reader.tree.span_of(TextRange::empty(range.start()))))
        }
    };

    let Reader { mut tree, longest_chain, .. } = reader;
    let levels = if problem.is_some() { most_levels(parsed.tokens()) } else { longest_chain + MAX_NESTING };
    // Ruff's tree is dropped recursively. One that no reasonable stack can drop is leaked.
    match levels.saturating_mul(DROP_FRAME) {
        stack @ ..MAX_DROP_STACK => stacker::maybe_grow(stack, stack, || drop(parsed)),
        _ => std::mem::forget(parsed),
    }

    tree.nodes.shrink_to_fit();
    tree.children.shrink_to_fit();
    problem.map_or(Ok(tree), Err)
}

/// A tree is no deeper than a statement has tokens, with a few levels for each block around it.
fn most_levels(tokens: &[Token]) -> usize {
    let longest = tokens.split(|token| token.kind() == TokenKind::Newline).map(<[_]>::len).max().unwrap_or(0);
    let depths = tokens.iter().scan(0_usize, |depth, token| {
        match token.kind() {
            TokenKind::Indent => *depth += 1,
            TokenKind::Dedent => *depth = depth.saturating_sub(1),
            _ => {}
        }
        Some(*depth)
    });
    longest + 4 * depths.max().unwrap_or(0) + MAX_NESTING
}

pub(super) struct Reader<'a> {
    pub text: &'a str,
    pub tree: Tree,
    /// The class whose name mangles private identifiers here.
    pub class: Option<&'a str>,
    depth: usize,
    /// An upper bound on the depth that flattening has hidden.
    pub longest_chain: usize,
    too_deep: Option<TextRange>,
}

impl Reader<'_> {
    pub fn add(&mut self, kind: Kind, children: &[Id], place: impl Ranged) -> Id {
        self.tree.add(kind, children, place.range())
    }

    pub fn absent(&mut self) -> Id {
        self.add(Kind::Absent, &[], TextRange::default())
    }

    pub fn list(&mut self, items: &[Id]) -> Id {
        let range = items.iter().map(|&item| self.tree.range(item)).reduce(TextRange::cover);
        self.add(Kind::Block, items, range.unwrap_or_default())
    }

    pub fn identifier(&mut self, name: &Identifier) -> Id {
        self.add(Kind::Name(names::mangle(name, self.class)), &[], name)
    }

    pub fn optional_identifier(&mut self, name: Option<&Identifier>) -> Id {
        match name {
            Some(name) => self.identifier(name),
            None => self.absent(),
        }
    }

    /// Reads something that lies `levels` deeper, unless that passes the limit.
    pub fn nested(&mut self, levels: usize, range: TextRange, read: impl FnOnce(&mut Self) -> Id) -> Id {
        if self.depth + levels > MAX_NESTING {
            self.too_deep.get_or_insert(range);
            return self.absent();
        }
        self.depth += levels;
        let id = deeper(|| read(self));
        self.depth -= levels;
        id
    }

    /// `range`, or its part from `anchor` on where it starts on an earlier line.
    pub fn anchored(&self, range: TextRange, anchor: TextSize) -> TextRange {
        let same_line = || self.tree.position(range.start()).line == self.tree.position(anchor).line;
        if range.start() == anchor || same_line() || !range.contains(anchor) {
            range
        } else {
            TextRange::new(anchor, range.end())
        }
    }
}
