//! The elements of an XML document, with the attributes that φ needs.

use std::borrow::Cow;

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::{Error, MAX_DEPTH, Result, fail};

#[derive(Default)]
pub(super) struct Element {
    pub tag: Cow<'static, str>,
    pub name: Option<Box<str>>,
    pub base: Option<Box<str>>,
    pub label: Option<Box<str>>,
    /// For an `<error>`: it is a warning, or the finding of a check, and no object is missing because of it.
    pub harmless: bool,
    pub text: String,
    pub children: Vec<usize>,
    /// Where it starts in the document.
    pub offset: usize,
}

pub(super) fn line_at(text: &str, offset: usize) -> String {
    format!("line {}", text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1)
}

/// The root comes first. Only the entities that XML predefines are expanded.
pub(super) fn parse(text: &str) -> Result<Vec<Element>> {
    let (mut reader, mut tree) = (Reader::from_str(text), Tree::default());
    loop {
        let offset = reader.buffer_position() as usize;
        match reader.read_event() {
            Ok(Event::Eof) if tree.open.is_empty() && !tree.elements.is_empty() => return Ok(tree.elements),
            event => event.map_err(invalid).and_then(|event| tree.take(event, offset)),
        }
        .map_err(|error| error.within(format_args!("{}: this cannot be read as XML", line_at(text, offset))))?;
    }
}

fn invalid(error: impl ToString) -> Error {
    Error::new(error.to_string())
}

#[derive(Default)]
struct Tree {
    elements: Vec<Element>,
    open: Vec<usize>,
}

impl Tree {
    fn take(&mut self, event: Event, offset: usize) -> Result<()> {
        match event {
            Event::Start(tag) => {
                self.add(&tag, offset)?;
                self.open.push(self.elements.len() - 1);
            }
            Event::Empty(tag) => self.add(&tag, offset)?,
            Event::End(_) => drop(self.open.pop()),
            Event::Text(text) => self.text(&text.xml10_content()),
            Event::CData(text) => self.text(&text.xml10_content()),
            Event::GeneralRef(entity) => {
                match (entity.resolve_char_ref().map_err(invalid)?, resolve_xml_entity(&entity)) {
                    (Some(c), _) => self.text(c.encode_utf8(&mut [0; 4])),
                    (None, Some(text)) => self.text(text),
                    (None, None) => fail!("the entity `&{};` is unknown", &*entity),
                }
            }
            Event::Eof if self.elements.is_empty() => fail!("it has no element"),
            Event::Eof => fail!("it ends before its elements are closed"),
            Event::Comment(_) | Event::Decl(_) | Event::PI(_) | Event::DocType(_) => {}
        }
        Ok(())
    }

    fn add(&mut self, start: &BytesStart, offset: usize) -> Result<()> {
        let tag = match start.local_name().as_ref() {
            "o" => Cow::Borrowed("o"),
            other => Cow::Owned(other.to_owned()),
        };
        let mut element = Element { tag, offset, ..Element::default() };
        for attribute in start.attributes().with_checks(false) {
            let attribute = attribute.map_err(invalid)?;
            let value = || attribute.normalized_value(XmlVersion::Implicit1_0).map(Box::<str>::from).map_err(invalid);
            match attribute.key.as_ref() {
                "name" => element.name = Some(value()?),
                "base" => element.base = Some(value()?),
                "as" => element.label = Some(value()?),
                "check" => element.harmless = true,
                "severity" => element.harmless |= &*value()? == "warning",
                _ => {}
            }
        }
        let index = self.elements.len();
        match self.open.last() {
            _ if self.open.len() > MAX_DEPTH as usize => return crate::limits::too_deep(),
            Some(&parent) => self.elements[parent].children.push(index),
            None if index > 0 => fail!("it has more than one root element"),
            None => {}
        }
        self.elements.push(element);
        Ok(())
    }

    fn text(&mut self, text: &str) {
        if let Some(element) = self.open.last().map(|&open| &mut self.elements[open]) {
            element.text.push_str(if element.text.is_empty() { text.trim_start() } else { text });
        }
    }
}
