//! A recursive-descent parser for Java 8 to 25 that never backtracks: where a construct is ambiguous, it looks ahead.
//!
//! It accepts more than the language does, since the code is taken to compile. An error costs the member around it.

mod classes;
mod expressions;
mod file;
mod lookahead;
mod members;
mod primaries;
mod statements;
mod switches;
mod tree;
mod types;

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::lexer::Lexed;
use super::token::{Kind, Token};
use super::{Tag, Unit};
use tree::{Mark, Tree};

/// How deep classes, statements and expressions may nest. Chains such as `a + b + c` and `else if` may be any length.
pub const NESTING_LIMIT: usize = 250;

/// How deep the parser itself goes. Parentheses count here, though they leave nothing in the tree.
const RECURSION_LIMIT: usize = 12_000;

pub(super) struct Parsed {
    pub unit: Unit,
    /// One for each member that is left with a hole.
    pub skipped: Vec<Fault>,
}

#[derive(Clone, Copy)]
pub(super) struct Fault {
    pub token: Token,
    cause: Cause,
}

#[derive(Clone, Copy)]
enum Cause {
    Expected(&'static str),
    TooDeep,
    TooLarge,
}

impl Fault {
    pub fn message(&self) -> String {
        match self.cause {
            Cause::Expected(what) => format!("syntax error: expected {what}"),
            Cause::TooDeep => format!("the code nests more than {NESTING_LIMIT} levels deep"),
            Cause::TooLarge => format!("the file has more than {} tokens", Tree::CAPACITY / 3),
        }
    }
}

/// The details are in [`Parser::fault`], which keeps results small.
struct Failed;

type Step<T = ()> = Result<T, Failed>;

/// `name` is that of the class which a compact source file declares.
pub(super) fn parse<'a>(text: &'a str, lexed: &'a Lexed, name: &'a str) -> Result<Parsed, Fault> {
    let tokens = &lexed.tokens[..];
    let mut parser = Parser {
        text,
        tokens,
        comments: &lexed.comments,
        at: 0,
        tree: Tree::with_capacity(tokens.len()),
        unit: Unit::default(),
        strings: FxHashMap::with_capacity_and_hasher((tokens.len() / 8).min(4096), Default::default()),
        fault: Fault { token: tokens[0], cause: Cause::Expected("a class") },
        skipped: Vec::new(),
        recursion: 0,
        floor: 0,
        context: Context::default(),
    };
    // No token gives more than three nodes, but a file near the limit is not worth counting exactly.
    let parsed = if tokens.len() < Tree::CAPACITY / 3 { parser.file(name) } else { parser.fail(Cause::TooLarge) };
    parsed.map_err(|Failed| parser.fault)?;
    Ok(Parsed { unit: Unit { records: parser.tree.into_preorder(), ..parser.unit }, skipped: parser.skipped })
}

/// What the code around an expression or a statement changes about its reading.
#[derive(Clone, Copy, Default)]
struct Context {
    /// In a `switch` expression `yield` begins a statement. Elsewhere old code may have a method of that name.
    may_yield: bool,
    /// In a case label an arrow ends the label, and makes no lambda.
    is_label: bool,
}

struct Parser<'a> {
    text: &'a str,
    tokens: &'a [Token],
    comments: &'a [(u32, Range<u32>)],
    /// The number of the next token, which never passes the last.
    at: usize,
    tree: Tree,
    unit: Unit,
    strings: FxHashMap<Cow<'a, str>, u32>,
    /// Why the last step that failed did.
    fault: Fault,
    skipped: Vec<Fault>,
    recursion: usize,
    /// How many levels of the tree the classes around the member in hand take.
    floor: usize,
    context: Context,
}

impl<'a> Parser<'a> {
    fn token(&self) -> Token {
        self.tokens[self.at]
    }

    fn kind(&self) -> Kind {
        self.tokens[self.at].kind
    }

    fn kind_at(&self, at: usize) -> Kind {
        self.tokens.get(at).map_or(Kind::End, |token| token.kind)
    }

    fn peek(&self, ahead: usize) -> Kind {
        self.kind_at(self.at + ahead)
    }

    fn text_at(&self, at: usize) -> &'a str {
        self.tokens.get(at).map_or("", |token| &self.text[token.start as usize..token.end as usize])
    }

    fn is_word(&self, at: usize, word: &str) -> bool {
        self.kind_at(at) == Kind::Name && self.text_at(at) == word
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let is_there = self.kind() == kind;
        self.at += usize::from(is_there);
        is_there
    }

    fn eat_word(&mut self, word: &str) -> bool {
        let is_there = self.is_word(self.at, word);
        self.at += usize::from(is_there);
        is_there
    }

    fn expect(&mut self, kind: Kind) -> Step {
        if self.eat(kind) { Ok(()) } else { self.expected(kind.spelling()) }
    }

    fn expected<T>(&mut self, what: &'static str) -> Step<T> {
        self.fail(Cause::Expected(what))
    }

    #[cold]
    fn fail<T>(&mut self, cause: Cause) -> Step<T> {
        self.fault = Fault { token: self.token(), cause };
        Err(Failed)
    }

    fn mark(&self) -> Mark {
        Mark { record: self.tree.len() as u32, offset: self.token().start }
    }

    /// The end of the last token taken.
    fn end(&self) -> u32 {
        self.tokens[self.at.saturating_sub(1)].end
    }

    fn finish(&mut self, mark: Mark, tag: Tag) -> Step {
        self.finish_with(mark, tag, 0)
    }

    fn finish_with(&mut self, mark: Mark, tag: Tag, payload: u32) -> Step {
        let height = self.tree.wrap(mark, tag, payload, self.end());
        if height + self.floor > NESTING_LIMIT { self.fail(Cause::TooDeep) } else { Ok(()) }
    }

    /// A node of that tag around what `inside` parses.
    fn node(&mut self, tag: Tag, inside: impl FnOnce(&mut Self) -> Step) -> Step {
        let mark = self.mark();
        inside(self)?;
        self.finish(mark, tag)
    }

    /// Takes the next token, which is not the last, as a leaf.
    fn leaf(&mut self, tag: Tag, payload: u32) {
        let token = self.token();
        self.tree.leaf(tag, payload, token.start, token.end);
        self.at += 1;
    }

    /// The same, with its text for the payload.
    fn spelled(&mut self, tag: Tag) {
        let text = self.intern(self.text_at(self.at).into());
        self.leaf(tag, text);
    }

    fn name(&mut self) -> Step {
        if self.kind() != Kind::Name {
            return self.expected("a name");
        }
        self.spelled(Tag::Name);
        Ok(())
    }

    fn intern(&mut self, text: Cow<'a, str>) -> u32 {
        *self.strings.entry(text).or_insert_with_key(|text| self.unit.add_string(text))
    }

    /// One item or more, with that token between them.
    fn separated(&mut self, separator: Kind, mut item: impl FnMut(&mut Self) -> Step) -> Step {
        item(self)?;
        while self.eat(separator) {
            item(self)?;
        }
        Ok(())
    }

    /// Any number of items in parentheses.
    fn parenthesized(&mut self, item: impl FnMut(&mut Self) -> Step) -> Step {
        self.expect(Kind::OpenParen)?;
        if self.kind() != Kind::CloseParen {
            self.separated(Kind::Comma, item)?;
        }
        self.expect(Kind::CloseParen)
    }

    /// Goes around each step of a recursion whose depth the input decides.
    fn deeper(&mut self, step: impl FnOnce(&mut Self) -> Step) -> Step {
        /// So many levels fit in the room that one look at the stack makes sure of.
        const UNCHECKED: usize = 16;
        if self.recursion >= RECURSION_LIMIT {
            return self.fail(Cause::TooDeep);
        }
        self.recursion += 1;
        let result =
            if self.recursion.is_multiple_of(UNCHECKED) { polystat_eo::deeper(|| step(self)) } else { step(self) };
        self.recursion -= 1;
        result
    }

    fn within(&mut self, context: Context, step: impl FnOnce(&mut Self) -> Step) -> Step {
        let around = std::mem::replace(&mut self.context, context);
        let result = step(self);
        self.context = around;
        result
    }

    /// If `part` fails, leaves a hole for all up to the token that `resume` names.
    fn or_hole(&mut self, part: impl FnOnce(&mut Self) -> Step, resume: impl FnOnce(&Self) -> usize) -> bool {
        let (mark, skipped) = (self.mark(), self.skipped.len());
        if part(self).is_ok() {
            return true;
        }
        self.tree.drop_since(mark);
        self.skipped.truncate(skipped);
        self.skipped.push(self.fault);
        self.at = resume(self);
        self.tree.leaf(Tag::Error, 0, mark.offset, self.end().max(mark.offset));
        false
    }
}
