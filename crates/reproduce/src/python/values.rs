//! The values that a rehearsal has sketched, as Python.

use std::fmt::Write;

use polystat_eo::names;
use polystat_logic::rehearsal::{Making, Sketch};
use polystat_model::{Action, Literal, MethodId, Model, Type};

use super::expressions::Writer;
use crate::text;

/// A longer list or string is not spelled out.
const MOST_LISTED: usize = 8;
/// What a mock's constructor takes for itself, and not as an attribute.
const MOCK_KEYWORDS: [&str; 9] =
    ["name", "parent", "return_value", "self", "side_effect", "spec", "spec_set", "unsafe", "wraps"];

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Bool,
    Int,
    Float,
    Text,
    Bytes,
    List,
    Tuple,
    Set,
    Dict,
}

/// The built-in types by name, each with the methods that show that a value is meant to be one.
const TYPES: [(Shape, &str, &str); 6] = [
    (Shape::List, "list", "append clear copy count extend index insert pop remove reverse sort"),
    (
        Shape::Text,
        "str",
        "capitalize casefold encode endswith find format isalpha isdigit join ljust lower lstrip partition replace rfind rjust rpartition rsplit rstrip split splitlines startswith strip title upper",
    ),
    (Shape::Bytes, "bytes", "decode hex"),
    (Shape::Dict, "dict", "items keys setdefault update values"),
    (Shape::Set, "set", "add discard intersection union"),
    (Shape::Tuple, "tuple", ""),
];
/// What the last word of a parameter's name says of it, where the code that was run says nothing.
const WORDS: [(Shape, &str); 2] = [
    (Shape::Text, "code id key label message mode msg name prefix text title word"),
    (
        Shape::Int,
        "amount count depth height index length level limit n num number offset size total value weight width x y",
    ),
];

/// The built-in type that serves, if one does.
pub fn shape(model: &Model, sketch: &Sketch) -> Option<Shape> {
    let has_all = |methods: &str| sketch.uses.iter().all(|used| methods.split(' ').any(|method| *used == method));
    match sketch.kind.unwrap_or(sketch.declared) {
        Type::Bool => Some(Shape::Bool),
        Type::Float => Some(Shape::Float),
        Type::Number | Type::Integer { .. } => Some(Shape::Int),
        Type::Text => Some(Shape::Text),
        Type::Instance(Some(class)) if let Some(known) = TYPES.iter().find(|it| it.1 == model.class_name(class)) => {
            Some(known.0)
        }
        _ if sketch.text.is_some() || (sketch.is_compared && sketch.uses.is_empty()) => Some(Shape::Text),
        _ if !sketch.uses.is_empty() => TYPES.iter().find(|it| has_all(it.2)).map(|it| it.0),
        _ if sketch.length.is_some() => Some(Shape::List),
        _ if sketch.is_flag => Some(Shape::Bool),
        _ => (sketch.is_counted || sketch.is_parsed).then_some(Shape::Int),
    }
}

pub fn quoted(text: &str) -> String {
    let mut out = String::from('"');
    for c in text.chars() {
        let _ = match c {
            '"' | '\\' => write!(out, "\\{c}"),
            ' '..='~' => write!(out, "{c}"),
            '\n' => write!(out, "\\n"),
            ..='\u{ffff}' => write!(out, "\\u{:04x}", c as u32),
            _ => write!(out, "\\U{:08x}", c as u32),
        };
    }
    out + "\""
}

impl Writer<'_> {
    pub fn argument(&mut self, method: MethodId, position: usize, sketch: &Sketch) -> Result<String, String> {
        let model = self.python.claim.model;
        let parameter = &model.signature(method).parameters[position];
        let name = names::display(parameter.name.as_str()).to_lowercase();
        let word = name.rsplit('_').next().unwrap_or_default();
        let by_name = WORDS.iter().find(|(_, words)| words.split(' ').any(|known| known == word)).map(|it| it.0);
        let by_default = parameter.default.and_then(|default| match model.body(method)[default].action {
            Action::Literal(Literal::Bool(_)) => Some(Shape::Bool),
            Action::Literal(Literal::Int(_)) => Some(Shape::Int),
            Action::Literal(Literal::Float(_)) => Some(Shape::Float),
            Action::Literal(Literal::Text(_)) => Some(Shape::Text),
            _ => None,
        });
        let guess = by_default.or(by_name).filter(|_| sketch.uses.is_empty());
        let shape = match shape(model, sketch) {
            // All that is known of it is its length.
            Some(Shape::List) if guess == Some(Shape::Text) && sketch.elements.is_empty() && sketch.kind.is_none() => {
                guess
            }
            known => known.or(guess),
        };
        match sketch.constant {
            Some(constant) if !sketch.is_null => self.making(&Making::Constant(constant), None),
            _ => Ok(self.value(shape, sketch)),
        }
    }

    pub fn elements(&mut self, sketch: &Sketch) -> Vec<String> {
        let element = |index: usize| {
            let own = sketch.elements.iter().find(|it| it.0 == index).map(|it| it.1.clone()).unwrap_or_default();
            let shape = shape(self.python.claim.model, &own).or((!own.is_touched).then_some(Shape::Int));
            self.value(shape, &own)
        };
        (0..sketch.length.unwrap_or(0).min(MOST_LISTED)).map(element).collect()
    }

    fn value(&mut self, shape: Option<Shape>, sketch: &Sketch) -> String {
        let is_false = sketch.number == Some(0);
        let length = sketch.length.unwrap_or(usize::from(!is_false));
        let repeated = |one: &str| format!("{one} * {length}");
        let letter = text::letter(sketch);
        match shape {
            _ if sketch.is_null => "None".to_owned(),
            _ if let Some(text) = sketch.text => quoted(text.as_str()),
            Some(Shape::Bool) => if sketch.number.is_some_and(|it| it != 0) { "True" } else { "False" }.to_owned(),
            Some(Shape::Int) => sketch.number.unwrap_or(1).to_string(),
            Some(Shape::Float) => format!("{}.0", sketch.number.unwrap_or(1)),
            Some(Shape::Text) if length > MOST_LISTED => repeated("\"a\""),
            Some(Shape::Text) => quoted(&letter.repeat(length)),
            Some(Shape::Bytes) => format!("bytes({length})"),
            Some(shape) => {
                // One that only has to be true has an element.
                let length = sketch.length.unwrap_or(usize::from(sketch.number.is_some_and(|it| it != 0)));
                let elements = self.elements(&Sketch { length: Some(length), ..sketch.clone() });
                match (shape, length) {
                    (Shape::Dict | Shape::Set, 0) => if shape == Shape::Dict { "{}" } else { "set()" }.to_owned(),
                    (Shape::Dict, _) => format!("dict.fromkeys(range({length}), 1)"),
                    (Shape::Set, _) => format!("set(range({length}))"),
                    (Shape::Tuple, 1) => format!("({},)", elements[0]),
                    (Shape::Tuple, ..=MOST_LISTED) => format!("({})", elements.join(", ")),
                    (Shape::Tuple, _) => format!("({},) * {length}", elements[0]),
                    (_, ..=MOST_LISTED) => format!("[{}]", elements.join(", ")),
                    _ => format!("[{}] * {length}", elements[0]),
                }
            }
            None if is_false => "[]".to_owned(),
            None => self.stand_in(sketch),
        }
    }

    fn stand_in(&mut self, sketch: &Sketch) -> String {
        let mut attributes = Vec::new();
        for (name, field) in &sketch.fields {
            let name = names::display(name.as_str());
            if !name.starts_with('_') && !MOCK_KEYWORDS.contains(&&*name) {
                attributes.push(format!("{name}={}", self.value(shape(self.python.claim.model, field), field)));
            }
        }
        format!("{}({})", self.import("unittest.mock", "MagicMock"), attributes.join(", "))
    }
}
