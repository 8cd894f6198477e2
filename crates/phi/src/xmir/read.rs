//! Reads XMIR. The `<object>` form is φ in all but notation; the classic `<program>` form is read as EO.

use polystat_eo::deeper;

use super::elements::{self, Element, line_at};
use crate::eo::{self, atom_name, attribute_name, in_package};
use crate::literal::bytes_value;
use crate::store::Bindings;
use crate::term::{Binding, Label, Name, Value};
use crate::{Error, Result, Store, Term, fail};

pub fn read(store: &mut Store, text: &str) -> Result<Term> {
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    let elements = elements::parse(text)?;
    match &*elements[0].tag {
        "object" => Reader { store, text, elements: &elements, path: Vec::new() }.document(),
        "program" => eo::lower(store, &polystat_eo::xmir::read(text)),
        other => fail!("this is not XMIR: its root element is <{other}>, not <object> or <program>"),
    }
}

struct Reader<'a> {
    store: &'a mut Store,
    text: &'a str,
    elements: &'a [Element],
    /// The names of the formations around the place being read, which name an atom there.
    path: Vec<&'a str>,
}

impl<'a> Reader<'a> {
    fn children(&self, parent: &'a Element, tag: &'static str) -> impl Iterator<Item = &'a Element> + use<'a> {
        let elements = self.elements;
        parent.children.iter().map(move |&child| &elements[child]).filter(move |child| child.tag == tag)
    }

    fn refuse<T>(&self, element: &Element, cause: impl std::fmt::Display) -> Result<T> {
        Err(Error::new(format!("{}: {cause}", line_at(self.text, element.offset))))
    }

    fn document(&mut self) -> Result<Term> {
        let root = &self.elements[0];
        let mut errors = self.children(root, "errors").flat_map(|list| self.children(list, "error"));
        if let Some(error) = errors.find(|error| !error.harmless) {
            let cause = error.text.lines().next().unwrap_or_default();
            return self.refuse(error, format_args!("the XMIR records a syntax error: {cause}"));
        }
        drop(errors);
        let text_of = |meta, tag| self.children(meta, tag).next().map(|element| element.text.trim());
        let mut metas = self.children(root, "metas").flat_map(|list| self.children(list, "meta"));
        let package = metas.find(|meta| text_of(meta, "head") == Some("package")).and_then(|it| text_of(it, "tail"));
        drop(metas);
        let [object] = self.children(root, "o").collect::<Vec<_>>()[..] else {
            return self.refuse(root, "an <object> holds exactly one <o>");
        };
        let binding = self.binding(object)?;
        in_package(self.store, package, Bindings::from_slice(&[binding]))
    }

    fn binding(&mut self, element: &'a Element) -> Result<Binding> {
        let name = match element.name.as_deref() {
            None | Some("") => return self.refuse(element, "an attribute of a formation has no `name`"),
            Some("λ") => {
                return Ok(Binding { name: Name::LAMBDA, value: Value::Atom(atom_name(self.store, &self.path)) });
            }
            Some(name) if name.starts_with('α') => return self.refuse(element, format_args!("`{name}` is no name")),
            Some(name) => name,
        };
        let value = match element.base.as_deref() {
            Some("∅") => Value::Void,
            Some(_) => Value::Term(self.expression(element)?),
            None => {
                self.path.push(name);
                let formation = self.expression(element)?;
                self.path.pop();
                Value::Term(formation)
            }
        };
        Ok(Binding { name: attribute_name(self.store, name), value })
    }

    fn expression(&mut self, element: &'a Element) -> Result<Term> {
        deeper(|| match element.base.as_deref() {
            Some(_) if !element.text.is_empty() => self.refuse(element, "an object has both `base` and data"),
            Some(base) => self.application(element, base),
            None => self.formation(element),
        })
    }

    fn formation(&mut self, element: &'a Element) -> Result<Term> {
        let mut bindings =
            self.children(element, "o").map(|child| self.binding(child)).collect::<Result<Bindings>>()?;
        if !element.text.is_empty() {
            let Some(data) = bytes_value(&element.text) else { return self.refuse(element, "the data are not bytes") };
            bindings.push(Binding { name: Name::DELTA, value: Value::Data(self.store.bytes(&data)) });
        }
        self.store.formation(bindings).or_else(|error| self.refuse(element, error))
    }

    fn application(&mut self, element: &'a Element, base: &str) -> Result<Term> {
        let (mut steps, mut children) = (base.split('.'), self.children(element, "o"));
        let mut term = match steps.next() {
            Some("Φ") => Term::GLOBAL,
            Some("ξ") => Term::THIS,
            Some("⊥") => Term::BOTTOM,
            Some("") if !base.is_empty() => match children.next() {
                Some(receiver) => self.expression(receiver)?,
                None => return self.refuse(element, format_args!("`{base}` has no object to be taken from")),
            },
            _ => return self.refuse(element, format_args!("the base `{base}` does not start with `Φ`, `ξ` or a dot")),
        };
        for step in steps {
            let name = self.attribute(element, step)?;
            term = self.store.dispatch(term, name);
        }
        for (argument, position) in children.zip(0..) {
            let label = match argument.label.as_deref() {
                _ if term == Term::GLOBAL || term == Term::THIS => {
                    return self.refuse(element, "`Φ` and `ξ` take no arguments");
                }
                _ if argument.name.is_some() => return self.refuse(argument, "an argument has a `name`"),
                None => Label::Position(position),
                Some("ρ") => return self.refuse(argument, "an argument cannot be given as `ρ`"),
                Some(label) => match label.strip_prefix('α').and_then(|number| number.parse().ok()) {
                    Some(position) => Label::Position(position),
                    None => Label::Name(self.attribute(argument, label)?),
                },
            };
            let argument = self.expression(argument)?;
            term = self.store.apply(term, label, argument);
        }
        // XMIR gives the bytes of a literal by position, and a literal in a pattern must match it all the same.
        let literal = self.store.unwrap(term).filter(|&wrapped| self.store.literal(wrapped).is_some());
        Ok(literal.map_or(term, |(kind, bytes)| self.store.wrap(kind, bytes)))
    }

    fn attribute(&mut self, element: &Element, text: &str) -> Result<Name> {
        if matches!(text, "φ" | "ρ") || text.starts_with(|c: char| c.is_ascii_lowercase()) && !text.contains('.') {
            Ok(attribute_name(self.store, text))
        } else {
            self.refuse(element, format_args!("`{text}` is not the name of an attribute"))
        }
    }
}
