//! Runs tree-sitter, and copies what matters of its tree in one walk that uses no recursion.

use std::borrow::Cow;
use std::cell::RefCell;

use polystat_eo::{Problem, Source, Span};
use rustc_hash::FxHashMap;
use tree_sitter::{Parser, Tree};

use super::grammar::{ACTIONS, Action, JAVA};
use super::text::{Condensed, condense};
use super::{BROKEN, CHAIN, Node, Record, Tag, Unit, literal, position, repair};

/// How deep classes, statements and expressions may nest. Chains such as `a + b + c` and `else if` may be any length.
pub const NESTING_LIMIT: usize = 250;

/// A record has 24 bits for the size of its subtree.
const RECORD_LIMIT: usize = 1 << 24;

/// How many times a file is parsed at most, each time respelled where the last went wrong.
const MOST_ATTEMPTS: usize = 4;

/// Parses one file. What is wrong with it is reported when it is translated.
pub fn parse(source: &Source) -> Unit {
    let parsed = crate::contain(|| parse_text(&source.text));
    let parsed = parsed.unwrap_or_else(|cause| Err(Problem::error(Span::NONE, cause)));
    let unit = parsed.unwrap_or_else(|problem| Unit { problems: vec![problem], ..Unit::default() });
    Unit { path: source.path.clone(), ..unit }
}

fn parse_text(text: &str) -> Result<Unit, Problem> {
    let condensed = condense(text);
    let mut spelled = Cow::Borrowed(condensed.text.as_bytes());
    let mut attempt = 1;
    let (mut unit, fatal) = loop {
        let tree = run_parser(&spelled);
        let mut copier = Copier {
            source: &condensed,
            unit: Unit::default(),
            open: Vec::new(),
            strings: FxHashMap::default(),
            fatal: None,
        };
        copier.walk(&tree);
        let is_respelled =
            attempt == 1 && tree.root_node().has_error() && repair::respell(&condensed.text, spelled.to_mut());
        if !(repair::undo_false_casts(&copier.unit, &mut spelled) || is_respelled) || attempt == MOST_ATTEMPTS {
            break (copier.unit, copier.fatal);
        }
        attempt += 1;
    };
    if unit.records.len() >= RECORD_LIMIT {
        return Err(Problem::error(Span::NONE, format!("the file has more than {RECORD_LIMIT} syntax nodes")));
    }
    if let Some(problem) = fatal {
        return Err(problem);
    }
    unit.records.shrink_to_fit();
    unit.anchors = condensed.anchors;
    match unit.root().and_then(stray) {
        Some(node) => {
            Err(Problem::error(node.span(), "syntax error: expected a class, an interface, an enum or a record"))
        }
        None => Ok(unit),
    }
}

/// The grammar lets statements and methods stand at top level. There they mean a stray brace, or a file that is not Java.
fn stray(root: Node<'_>) -> Option<Node<'_>> {
    root.children().find(|node| !node.tag().declares_class() && !node.is(Tag::Package) && !node.is(Tag::Import))
}

fn run_parser(text: &[u8]) -> Tree {
    thread_local! {
        static PARSER: RefCell<Parser> = RefCell::new({
            let mut parser = Parser::new();
            parser.set_language(&JAVA).expect("the grammar suits this version of tree-sitter");
            parser
        });
    }
    PARSER.with_borrow_mut(|parser| parser.parse(text, None)).expect("nothing cancels the parser")
}

/// A kept node whose children are being copied.
struct Open {
    record: usize,
    tag: Tag,
    children: usize,
    depth: usize,
    /// How many links of its chain lie above it.
    links: usize,
    /// Its depth in tree-sitter's tree.
    level: usize,
}

struct Copier<'a> {
    source: &'a Condensed,
    unit: Unit,
    open: Vec<Open>,
    strings: FxHashMap<Cow<'a, str>, u32>,
    fatal: Option<Problem>,
}

impl<'a> Copier<'a> {
    fn walk(&mut self, tree: &Tree) {
        let has_error = tree.root_node().has_error();
        let mut cursor = tree.walk();
        let mut level = 0;
        loop {
            let node = cursor.node();
            let descend = if has_error && (node.is_error() || node.is_missing()) {
                self.syntax_error(node);
                false
            } else {
                self.enter(node, level)
            };
            if descend && cursor.goto_first_child() {
                level += 1;
                continue;
            }
            loop {
                if let Some(done) = self.open.pop_if(|open| open.level == level) {
                    self.close(&done);
                }
                if cursor.goto_next_sibling() {
                    break;
                }
                if !cursor.goto_parent() {
                    return;
                }
                level -= 1;
            }
        }
    }

    /// Returns whether the node's children are wanted.
    fn enter(&mut self, node: tree_sitter::Node<'_>, level: usize) -> bool {
        use Tag::{Assign, Binary, Do, For, ForEach, If, Labeled, Unary, Update, While};
        match (ACTIONS[usize::from(node.kind_id())], self.open.last()) {
            (Action::Keep(tag), _) => return self.keep(tag, node, level),
            (Action::Splice, _) => return true,
            (Action::Operator(operator), Some(&Open { record, tag: Assign | Binary | Unary | Update, .. })) => {
                let record = &mut self.unit.records[record];
                record.payload = operator as u32 | (node.start_byte() as u32 - record.start).min(0xff_ffff) << 8;
            }
            (Action::Modifier(modifier), Some(open)) => self.unit.records[open.record].payload |= modifier.bits(),
            (Action::Semicolon, Some(Open { tag: If | While | Do | For | ForEach | Labeled, .. })) => {
                self.push(Tag::Empty, 0, node);
            }
            _ => {}
        }
        false
    }

    fn keep(&mut self, tag: Tag, node: tree_sitter::Node<'_>, level: usize) -> bool {
        let text = || self.source.text.get(node.byte_range()).unwrap_or_default();
        let (tag, payload) = match tag {
            Tag::Name if text() == "this" && self.open.last().is_some_and(|parent| parent.tag == Tag::Resource) => {
                (Tag::This, 0)
            }
            Tag::Name | Tag::Primitive | Tag::Integer | Tag::Floating => (tag, self.intern(text().into())),
            Tag::Text => literal::string(text()).map_or((Tag::OpaqueText, 0), |value| (tag, self.intern(value))),
            Tag::Character => (tag, literal::character(text())),
            Tag::Dimensions => (tag, text().matches('[').count().min(255) as u32),
            Tag::OpaqueText | Tag::ClassLiteral => (tag, 0),
            _ => return self.open(tag, node, level),
        };
        self.push(tag, payload, node);
        false
    }

    fn open(&mut self, tag: Tag, node: tree_sitter::Node<'_>, level: usize) -> bool {
        let (depth, links) = match self.open.last() {
            Some(parent) if is_link(parent, tag) => {
                (parent.depth + usize::from(parent.links < CHAIN), parent.links + 1)
            }
            Some(parent) => (parent.depth + 1, 0),
            None => (0, 0),
        };
        if depth > NESTING_LIMIT {
            self.skip(node, format!("the code nests more than {NESTING_LIMIT} levels deep"));
            return false;
        }
        self.push(tag, 0, node);
        self.open.push(Open { record: self.unit.records.len() - 1, tag, children: 0, depth, links, level });
        true
    }

    fn push(&mut self, tag: Tag, payload: u32, node: tree_sitter::Node<'_>) {
        if let Some(parent) = self.open.last_mut() {
            parent.children += 1;
        }
        let (start, end) = (node.start_byte() as u32, node.end_byte() as u32);
        self.unit.records.push(Record { head: tag as u32 | 1 << 8, payload, start, end });
    }

    fn close(&mut self, done: &Open) {
        let Record { head, start, end, .. } = self.unit.records[done.record];
        if matches!(done.tag, Tag::Method | Tag::Constructor | Tag::CompactConstructor) {
            let documented = &self.source.documented;
            let from = documented.partition_point(|entry| entry.0 < start);
            for (_, tag, text) in documented[from..].iter().take_while(|entry| entry.0 == start) {
                let payload = self.intern(text.into());
                self.unit.records.push(Record { head: *tag as u32 | 1 << 8, payload, start, end });
            }
        }
        let size = (self.unit.records.len() - done.record) as u32;
        self.unit.records[done.record].head = head & 0xff | size << 8;
        if let Some(parent) = self.open.last() {
            self.unit.records[parent.record].head |= head & BROKEN;
        }
    }

    fn intern(&mut self, text: Cow<'a, str>) -> u32 {
        let unit = &mut self.unit;
        *self.strings.entry(text).or_insert_with_key(|text| {
            unit.strings.push_str(text);
            unit.string_ends.push(unit.strings.len() as u32);
            unit.string_ends.len() as u32 - 1
        })
    }

    fn span(&self, node: tree_sitter::Node<'_>) -> Span {
        let place = |offset: usize| position(&self.source.anchors, offset as u32);
        Span { start: place(node.start_byte()), end: place(node.end_byte()) }
    }

    fn syntax_error(&mut self, node: tree_sitter::Node<'_>) {
        let message = match node.is_missing() {
            true if node.is_named() => format!("syntax error: missing {}", node.kind().replace('_', " ")),
            true => format!("syntax error: missing `{}`", node.kind()),
            false => "syntax error".to_owned(),
        };
        // Without its braces, or outside a class's body, there is no telling what belongs to which class.
        if node.kind() == "}" || self.open.get(2).is_none_or(|open| open.tag != Tag::Body) {
            let span = self.span(node);
            self.fatal.get_or_insert_with(|| Problem::error(span, message));
        } else {
            self.skip(node, message);
        }
    }

    /// Leaves a hole, with one warning for each member that has any.
    fn skip(&mut self, node: tree_sitter::Node<'_>, cause: String) {
        let member = self.open.iter().rposition(|open| open.tag == Tag::Body).map_or(0, |body| body + 1);
        if self.open[member..].iter().all(|open| self.unit.records[open.record].head & BROKEN == 0) {
            let problem = Problem::warning(self.span(node), format!("{cause}; the declaration around it was skipped"));
            self.unit.problems.push(problem);
        }
        self.push(Tag::Error, 0, node);
        let hole = self.unit.records.len() - 1;
        for record in [hole].into_iter().chain(self.open.last().map(|parent| parent.record)) {
            self.unit.records[record].head |= BROKEN;
        }
    }
}

/// Whether a node goes on with its parent's chain, which the lowering follows with a loop.
fn is_link(parent: &Open, tag: Tag) -> bool {
    matches!(
        (parent.tag, parent.children, tag),
        (Tag::Binary, 0, Tag::Binary)
            | (Tag::Call | Tag::Access, 0, Tag::Call | Tag::Access)
            | (Tag::If, 2, Tag::If)
            | (Tag::Ternary, 2, Tag::Ternary)
    )
}
