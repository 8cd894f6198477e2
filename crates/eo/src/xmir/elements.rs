//! An XML document as a tree of elements, in an arena.

use std::ops::Index;

use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::{MAX_DEPTH, Problem, Span};

/// A literal or a constant takes a few more levels of XML than of objects.
const MAX_XML_DEPTH: usize = MAX_DEPTH + 8;

#[derive(Default)]
pub(super) struct Element {
    pub name: String,
    attributes: Vec<(String, String)>,
    /// The text before the first child.
    pub text: String,
    children: Vec<usize>,
}

impl Element {
    pub fn get(&self, key: &str) -> Option<&str> {
        self.attributes.iter().find(|(name, _)| name == key).map(|(_, value)| value.as_str())
    }

    pub fn has(&self, key: &str) -> bool {
        self.get(key).is_some()
    }

    pub fn number(&self, key: &str) -> Option<u32> {
        self.get(key)?.trim().parse().ok()
    }
}

/// The root is element 0.
pub(super) struct Elements(Vec<Element>);

impl Elements {
    /// Expands the five entities that XML predefines, and character references. A `DOCTYPE` is refused.
    pub fn parse(text: &str) -> Result<Self, Problem> {
        let mut reader = Reader::from_str(text);
        let mut builder = Builder::default();
        loop {
            let start = reader.buffer_position();
            let step = match reader.read_event() {
                Ok(Event::Eof) if builder.open.is_empty() && !builder.elements.is_empty() => break,
                Ok(event) => builder.event(event),
                Err(error) => Err(error.to_string()),
            };
            if let Err(cause) = step {
                let before = text.as_bytes().get(..start as usize).unwrap_or(text.as_bytes());
                let line = before.iter().filter(|&&byte| byte == b'\n').count() as u32 + 1;
                return Err(Problem::error(
                    Span::new(line, 0, line, 0),
                    format!("this cannot be read as XMIR: {cause}"),
                ));
            }
        }
        Ok(Self(builder.elements))
    }

    pub fn all(&self) -> impl Iterator<Item = &Element> {
        self.0.iter()
    }

    pub fn children<'a>(&'a self, parent: &'a Element, name: &'a str) -> impl Iterator<Item = &'a Element> {
        parent.children.iter().map(|&child| &self.0[child]).filter(move |child| child.name == name)
    }

    /// The objects directly in an element.
    pub fn objects<'a>(&'a self, parent: &'a Element) -> Vec<&'a Element> {
        self.children(parent, "o").collect()
    }

    /// The `item` elements in the root's `list` element.
    pub fn listed<'a>(&'a self, list: &'a str, item: &'a str) -> impl Iterator<Item = &'a Element> {
        self.children(&self[0], list).flat_map(move |list| self.children(list, item))
    }

    pub fn text_of<'a>(&'a self, parent: &'a Element, name: &'a str) -> Option<&'a str> {
        self.children(parent, name).next().map(|child| child.text.as_str())
    }
}

impl Index<usize> for Elements {
    type Output = Element;

    fn index(&self, index: usize) -> &Element {
        &self.0[index]
    }
}

#[derive(Default)]
struct Builder {
    elements: Vec<Element>,
    open: Vec<usize>,
}

impl Builder {
    fn event(&mut self, event: Event) -> Result<(), String> {
        match event {
            Event::Start(tag) => {
                self.add(&tag)?;
                self.open.push(self.elements.len() - 1);
            }
            Event::Empty(tag) => self.add(&tag)?,
            Event::End(_) => drop(self.open.pop()),
            Event::Text(text) => self.text(&text.xml10_content()),
            Event::CData(text) => self.text(&text.xml10_content()),
            Event::GeneralRef(reference) => self.text(&expand(&reference)?),
            Event::DocType(_) => return Err("it has a DOCTYPE, and Polystat expands no declared entities".to_owned()),
            Event::Eof if self.elements.is_empty() => return Err("it has no XML element".to_owned()),
            Event::Eof => return Err("the file ends before its elements are closed".to_owned()),
            Event::Comment(_) | Event::Decl(_) | Event::PI(_) => {}
        }
        Ok(())
    }

    fn add(&mut self, tag: &BytesStart) -> Result<(), String> {
        let mut element = Element { name: tag.local_name().as_ref().to_owned(), ..Element::default() };
        // The check for repeated attributes is quadratic; the first one of a name counts.
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| error.to_string())?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|error| error.to_string())?;
            element.attributes.push((attribute.key.as_ref().to_owned(), value.into_owned()));
        }
        let index = self.elements.len();
        match self.open.last() {
            _ if self.open.len() > MAX_XML_DEPTH => {
                return Err(format!("objects are nested more than {MAX_DEPTH} deep, which is the limit"));
            }
            Some(&parent) => self.elements[parent].children.push(index),
            None if index > 0 => return Err("it has more than one root element".to_owned()),
            None => {}
        }
        self.elements.push(element);
        Ok(())
    }

    fn text(&mut self, text: &str) {
        if let Some(element) = self.open.last().map(|&open| &mut self.elements[open])
            && element.children.is_empty()
        {
            element.text.push_str(text);
        }
    }
}

fn expand(reference: &BytesRef) -> Result<String, String> {
    let name: &str = reference;
    match reference.resolve_char_ref().map_err(|error| error.to_string())? {
        Some(character) => Ok(character.to_string()),
        None => resolve_xml_entity(name).map(str::to_owned).ok_or_else(|| format!("the entity `&{name};` is unknown")),
    }
}
