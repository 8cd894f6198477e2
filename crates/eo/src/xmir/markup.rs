//! Writes indented XML, and the parts that both forms of XMIR share.

use std::borrow::Cow;
use std::time::SystemTime;

use quick_xml::Writer;
use quick_xml::escape::partial_escape;
use quick_xml::events::{BytesDecl, BytesEnd, BytesStart, BytesText, Event};

use crate::{Position, Severity};

/// Deeper elements are indented no further, or the indentation alone would take quadratic space.
const MAX_INDENT: usize = 100;

/// A start tag being put together.
pub(super) struct Tag(BytesStart<'static>);

impl Tag {
    pub fn new(name: &'static str) -> Self {
        let mut content = String::with_capacity(128);
        content.push_str(name);
        Self(BytesStart::from_content(content, name.len()))
    }

    pub fn with(mut self, key: &str, value: &str) -> Self {
        self.0.push_attribute((key, &*legal(value)));
        self
    }

    pub fn maybe(self, key: &str, value: Option<&str>) -> Self {
        value.into_iter().fold(self, |tag, value| tag.with(key, value))
    }

    /// An attribute that says something by being there.
    pub fn mark(self, key: &str, present: bool) -> Self {
        self.maybe(key, present.then_some(""))
    }

    fn number(self, key: &str, number: u32) -> Self {
        self.with(key, itoa::Buffer::new().format(number))
    }

    pub fn line(self, line: u32) -> Self {
        self.number("line", line)
    }

    pub fn at(self, place: Position) -> Self {
        self.line(place.line).number("pos", place.column)
    }

    /// The attributes of a document's root.
    pub fn stamped(self, version: &str) -> Self {
        let now = humantime::format_rfc3339_seconds(SystemTime::now()).to_string();
        self.with("ms", "0").with("time", &now).with("version", version)
    }
}

pub(super) struct Markup {
    writer: Writer<Vec<u8>>,
    open: Vec<BytesEnd<'static>>,
    /// The last start tag, kept back until it is known whether its element is empty.
    pending: Option<BytesStart<'static>>,
    /// White space written now would become part of a text.
    in_text: bool,
}

impl Markup {
    pub fn new() -> Self {
        let mut markup = Self { writer: Writer::new(Vec::new()), open: Vec::new(), pending: None, in_text: false };
        markup.event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)));
        markup.new_line();
        markup.event(Event::Comment(BytesText::new(" XMIR, the XML form of an EO program, written by Polystat. ")));
        markup
    }

    fn event(&mut self, event: Event) {
        self.writer.write_event(event).expect("writing to memory cannot fail");
    }

    fn new_line(&mut self) {
        if !std::mem::take(&mut self.in_text) {
            let out = self.writer.get_mut();
            out.push(b'\n');
            out.resize(out.len() + 2 * self.open.len().min(MAX_INDENT), b' ');
        }
    }

    fn flush(&mut self) {
        if let Some(start) = self.pending.take() {
            self.event(Event::Start(start));
        }
    }

    pub fn open(&mut self, Tag(start): Tag) {
        self.flush();
        self.new_line();
        self.open.push(start.to_end().into_owned());
        self.pending = Some(start);
    }

    pub fn text(&mut self, text: &str) {
        self.flush();
        self.event(Event::Text(BytesText::from_escaped(partial_escape(legal(text)))));
        self.in_text = true;
    }

    pub fn close(&mut self) {
        let end = self.open.pop().expect("every close has its open");
        if let Some(start) = self.pending.take() {
            self.event(Event::Empty(start));
        } else {
            self.new_line();
            self.event(Event::End(end));
        }
    }

    pub fn leaf(&mut self, tag: Tag, text: &str) {
        self.open(tag);
        if !text.is_empty() {
            self.text(text);
        }
        self.close();
    }

    /// Each meta is its line, its head and its tail.
    pub fn metas<'a>(&mut self, metas: impl ExactSizeIterator<Item = (u32, &'a str, String)>) {
        if metas.len() == 0 {
            return;
        }
        self.open(Tag::new("metas"));
        for (line, head, tail) in metas {
            self.open(Tag::new("meta").line(line));
            self.leaf(Tag::new("head"), head);
            self.leaf(Tag::new("tail"), &tail);
            tail.split_whitespace().for_each(|part| self.leaf(Tag::new("part"), part));
            self.close();
        }
        self.close();
    }

    pub fn finish(mut self) -> String {
        self.new_line();
        String::from_utf8(self.writer.into_inner()).expect("only text was written")
    }
}

pub(super) fn severity(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
    }
}

/// Replaces the characters that XML 1.0 cannot hold, even escaped.
fn legal(text: &str) -> Cow<'_, str> {
    let forbidden = |c: char| (c < ' ' && !matches!(c, '\t' | '\n' | '\r')) || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    let suspect = text.bytes().any(|byte| (byte < b' ' && byte != b'\n') || byte == 0xEF);
    if suspect { text.replace(forbidden, "\u{FFFD}").into() } else { text.into() }
}
