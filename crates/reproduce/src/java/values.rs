//! The values that a rehearsal has sketched, as Java.

use std::fmt::Write;

use polystat_java::TypeName;
use polystat_logic::rehearsal::{Making, Sketch};
use polystat_model::{Traits, Type};

use super::expressions::{Expression, Writer};
use crate::{objects, text};

/// A longer array or string is not spelled out.
const MOST_LISTED: usize = 8;
/// Made-up objects, one inside another.
const MAX_DEPTH: usize = 2;

const BOXES: [(&str, &str); 8] = [
    ("java.lang.Boolean", "boolean"),
    ("java.lang.Byte", "byte"),
    ("java.lang.Short", "short"),
    ("java.lang.Character", "char"),
    ("java.lang.Integer", "int"),
    ("java.lang.Long", "long"),
    ("java.lang.Float", "float"),
    ("java.lang.Double", "double"),
];
const TEXTS: [&str; 4] = ["java.lang.String", "java.lang.CharSequence", "java.lang.Comparable", "java.io.Serializable"];
/// Each collection, and the class that serves as one.
const COLLECTIONS: [(&[&str], &str); 6] = [
    (&["java.lang.Iterable", "java.util.Collection", "java.util.List", "java.util.ArrayList"], "java.util.ArrayList"),
    (&["java.util.Queue", "java.util.Deque", "java.util.LinkedList"], "java.util.LinkedList"),
    (&["java.util.ArrayDeque"], "java.util.ArrayDeque"),
    (&["java.util.Vector"], "java.util.Vector"),
    (&["java.util.Set", "java.util.HashSet", "java.util.LinkedHashSet"], "java.util.LinkedHashSet"),
    (&["java.util.SortedSet", "java.util.NavigableSet", "java.util.TreeSet"], "java.util.TreeSet"),
];
const MAPS: [(&[&str], &str); 2] = [
    (&["java.util.Map", "java.util.HashMap", "java.util.LinkedHashMap"], "java.util.LinkedHashMap"),
    (&["java.util.SortedMap", "java.util.NavigableMap", "java.util.TreeMap"], "java.util.TreeMap"),
];
/// Classes of the JDK, each with the class that makes a harmless one and the code for that. `#` is the chosen number.
const READY: [(&str, &str, &str); 17] = [
    ("java.lang.StringBuilder", "java.lang.StringBuilder", "new @()"),
    ("java.lang.StringBuffer", "java.lang.StringBuffer", "new @()"),
    ("java.lang.Appendable", "java.lang.StringBuilder", "new @()"),
    ("java.lang.Number", "java.lang.Integer", "@.valueOf(#)"),
    ("java.lang.Throwable", "java.lang.RuntimeException", "new @()"),
    ("java.lang.Exception", "java.lang.RuntimeException", "new @()"),
    ("java.math.BigDecimal", "java.math.BigDecimal", "@.valueOf(#L)"),
    ("java.math.BigInteger", "java.math.BigInteger", "@.valueOf(#L)"),
    ("java.util.Optional", "java.util.Optional", "@.empty()"),
    ("java.util.Locale", "java.util.Locale", "@.ROOT"),
    ("java.util.Random", "java.util.Random", "new @(1)"),
    ("java.util.Iterator", "java.util.Collections", "@.emptyIterator()"),
    ("java.util.stream.Stream", "java.util.stream.Stream", "@.empty()"),
    ("java.io.InputStream", "java.io.ByteArrayInputStream", "new @(new byte[0])"),
    ("java.io.OutputStream", "java.io.ByteArrayOutputStream", "new @()"),
    ("java.io.Reader", "java.io.StringReader", "new @(\"\")"),
    ("java.io.Writer", "java.io.StringWriter", "new @()"),
];

fn serving(table: &[(&[&str], &'static str)], name: &str) -> Option<&'static str> {
    table.iter().find(|(served, _)| served.contains(&name)).map(|&(_, class)| class)
}

/// Whether values of a type are written here, and not made by the program's constructors.
pub fn is_literal(name: &str) -> bool {
    name == "java.lang.Object"
        || TEXTS.contains(&name)
        || BOXES.iter().any(|&(class, primitive)| name == class || name == primitive)
        || serving(&COLLECTIONS, name).or(serving(&MAPS, name)).is_some()
        || READY.iter().any(|ready| ready.0 == name)
}

fn primitive(name: &str, number: Option<i128>) -> Option<String> {
    let amount = number.unwrap_or(1);
    Some(match name {
        "boolean" => number.is_some_and(|truth| truth != 0).to_string(),
        "char" => match number.map_or(Some('a'), |code| char::from_u32(code as u32)) {
            Some(letter) if letter.is_ascii_alphanumeric() => format!("'{letter}'"),
            _ => format!("(char) {amount}"),
        },
        "byte" | "short" => format!("({name}) {amount}"),
        "int" => (amount as i32).to_string(),
        "long" => format!("{}L", amount as i64),
        "float" => format!("{amount}f"),
        "double" => format!("{amount}.0"),
        _ => return None,
    })
}

/// The compiler reads `\uXXXX` before all else, so a quote, a backslash or a line's end is never written that way.
pub fn quoted(text: &str) -> String {
    let mut out = String::from('"');
    for unit in text.encode_utf16() {
        let _ = match u8::try_from(unit).map(char::from) {
            Ok(c @ ('"' | '\\')) => write!(out, "\\{c}"),
            Ok(c @ ' '..='~') => write!(out, "{c}"),
            Ok(_) => write!(out, "\\{unit:03o}"),
            Err(_) => write!(out, "\\u{unit:04x}"),
        };
    }
    out + "\""
}

fn plain(name: &str) -> TypeName {
    TypeName { name: name.into(), dimensions: 0, arguments: Vec::new(), variable: None }
}

impl Writer<'_> {
    /// Some harmless value of a type.
    pub fn made_up(&mut self, ty: &TypeName) -> String {
        self.depth += 1;
        let value = self.value(ty, &Sketch { is_touched: true, ..Sketch::default() });
        self.depth -= 1;
        value.map_or("null".to_owned(), |value| value.code)
    }

    pub fn value(&mut self, ty: &TypeName, sketch: &Sketch) -> Result<Expression, String> {
        let name = ty.name.as_str();
        let boxed = BOXES.iter().find(|&&(class, _)| class == name).map_or(name, |&(_, primitive)| primitive);
        let (code, class) = match sketch.constant {
            _ if sketch.is_null => return Ok(Expression { code: "null".to_owned(), ty: String::new() }),
            Some(constant) => (self.making(&Making::Constant(constant), None)?, name),
            None if ty.dimensions > 0 => return self.array(ty, sketch),
            None if let Some(code) = primitive(boxed, sketch.number) => (code, boxed),
            None if name == "java.lang.Object" => return self.anything(sketch),
            None if TEXTS.contains(&name) => (self.text(sketch), TEXTS[0]),
            None if let Some(class) = serving(&COLLECTIONS, name) => (self.collection(class, ty, sketch)?, class),
            None if let Some(class) = serving(&MAPS, name) => (self.map(class, ty, sketch)?, class),
            None if let Some(&(_, class, code)) = READY.iter().find(|ready| ready.0 == name) => {
                let number = (sketch.number.unwrap_or(1) as i64).to_string();
                (code.replace('#', &number).replace('@', &self.imports.name(class)), name)
            }
            None => return self.instance(ty, sketch),
        };
        // A collection that is made with `<>` takes the type that it is passed for.
        let class = if code.contains("<>") { name } else { class };
        Ok(Expression { code, ty: self.imports.name(class) })
    }

    fn anything(&mut self, sketch: &Sketch) -> Result<Expression, String> {
        let model = self.java.claim.model;
        let ty = match sketch.kind.unwrap_or(sketch.declared) {
            Type::Instance(Some(class)) if !model[class].bases.is_empty() => {
                self.java.class(class).map(|it| it.name.as_str())
            }
            Type::Bool => Some("java.lang.Boolean"),
            Type::Float => Some("java.lang.Double"),
            Type::Number | Type::Integer { .. } => Some("java.lang.Integer"),
            _ if sketch.is_counted => Some("java.lang.Integer"),
            Type::Text => Some(TEXTS[0]),
            _ if sketch.text.is_some() || sketch.length.is_some() => Some(TEXTS[0]),
            _ => None,
        };
        match ty.filter(|&ty| ty != "java.lang.Object") {
            Some(ty) => self.value(&plain(ty), sketch),
            None => {
                let ty = self.imports.name("java.lang.Object");
                Ok(Expression { code: format!("new {ty}()"), ty })
            }
        }
    }

    fn text(&mut self, sketch: &Sketch) -> String {
        let letter = text::letter(sketch);
        match (sketch.text, sketch.length.unwrap_or(1)) {
            (Some(text), _) => quoted(text.as_str()),
            (None, length @ ..=MOST_LISTED) => quoted(&letter.repeat(length)),
            (None, length) => format!("new {}(new char[{length}]).replace('\\0', 'a')", self.imports.name(TEXTS[0])),
        }
    }

    /// They differ where nothing says otherwise, as those of a set have to.
    fn elements(&mut self, ty: &TypeName, sketch: &Sketch) -> Result<Vec<String>, String> {
        let element = |index: usize| {
            let own = sketch.elements.iter().find(|it| it.0 == index).map(|it| it.1.clone()).unwrap_or_default();
            let (number, length) = (
                own.number.or(Some(index as i128 + 1)),
                own.length.or((ty.name == TEXTS[0] && ty.dimensions == 0).then_some(index + 1)),
            );
            Ok(self.value(ty, &Sketch { number, length, is_touched: true, ..own })?.code)
        };
        (0..sketch.length.unwrap_or(0).min(MOST_LISTED)).map(element).collect()
    }

    fn array(&mut self, ty: &TypeName, sketch: &Sketch) -> Result<Expression, String> {
        let (whole, inner) = (self.imports.of_type(ty), TypeName { dimensions: ty.dimensions - 1, ..ty.clone() });
        let code = match sketch.length.unwrap_or(0) {
            1..=MOST_LISTED => format!("new {whole} {{{}}}", self.elements(&inner, sketch)?.join(", ")),
            length => format!("new {}", whole.replacen("[]", &format!("[{length}]"), 1)),
        };
        Ok(Expression { code, ty: whole })
    }

    fn collection(&mut self, class: &str, ty: &TypeName, sketch: &Sketch) -> Result<String, String> {
        let elements = self.elements(ty.arguments.first().unwrap_or(&plain("java.lang.Object")), sketch)?;
        let content = match sketch.length.unwrap_or(0) {
            0 => String::new(),
            1..=MOST_LISTED => format!("{}.asList({})", self.imports.name("java.util.Arrays"), elements.join(", ")),
            length => format!("{}.nCopies({length}, {})", self.imports.name("java.util.Collections"), elements[0]),
        };
        Ok(format!("new {}<>({content})", self.imports.name(class)))
    }

    fn map(&mut self, class: &str, ty: &TypeName, sketch: &Sketch) -> Result<String, String> {
        let content = match sketch.length.unwrap_or(0) {
            0 => String::new(),
            1 => {
                let [key, value] =
                    [0, 1].map(|at| self.made_up(ty.arguments.get(at).unwrap_or(&plain("java.lang.Object"))));
                format!("{}.singletonMap({key}, {value})", self.imports.name("java.util.Collections"))
            }
            length => return Err(format!("it takes a map of {length} entries")),
        };
        Ok(format!("new {}<>({content})", self.imports.name(class)))
    }

    /// An object that no rehearsal has made: the simplest there is, or a stand-in.
    fn instance(&mut self, ty: &TypeName, sketch: &Sketch) -> Result<Expression, String> {
        let (java, model) = (self.java, self.java.claim.model);
        let kind = if let Some(Type::Instance(Some(class))) = java.kind(sketch) { java.class(class) } else { None };
        let class = kind.or(java.declarations.named(ty.name)).filter(|class| java.can_name(class));
        let id = class.and_then(|class| java.find(class.name));
        if let Some(id) = id.filter(|_| class.is_some_and(|class| class.is_enum))
            && let Some(&(_, first)) = model.slots(id).iter().find(|slot| model[slot.1].is(Traits::CONSTANT))
        {
            return Ok(Expression { code: self.making(&Making::Constant(first), None)?, ty: self.class_name(id)? });
        }
        let is_wanted = (sketch.is_touched || self.depth == 0) && self.depth <= MAX_DEPTH;
        if let Some(class) = class.filter(|class| class.is_interface && is_wanted) {
            let name = self.imports.name(class.name.as_str());
            let is_small = class.unimplemented.as_ref().is_some_and(|all| all.len() <= 2) && java.can_extend(class, id);
            self.has_proxy |= !is_small;
            let code = if is_small {
                format!("new {name}(){}", self.subclass_body(class))
            } else {
                format!("standIn({name}.class)")
            };
            return Ok(Expression { code, ty: name });
        }
        if let Some(id) = id.filter(|_| sketch.is_touched && self.depth <= MAX_DEPTH) {
            let ways = objects::arguments(java, id).into_iter().chain(objects::constructed(java, id));
            let is_brief = |making: &Making| matches!(making, Making::New(..) | Making::Constant(_));
            if let Some((object, _)) = ways.into_iter().find(|(object, _)| is_brief(&object.making)) {
                self.depth += 1;
                let made = self.object(&object);
                self.depth -= 1;
                return made;
            }
        }
        if sketch.is_touched {
            return Err(format!(
                "a test has no way to make a `{}`",
                ty.name.as_str().rsplit('.').next().unwrap_or_default()
            ));
        }
        Ok(Expression { code: "null".to_owned(), ty: String::new() })
    }
}
