//! Formatting, which calls the receiver's `__str__`, `__repr__` or `__format__`.

use polystat_eo::{NodeId, Span, Symbol};
use polystat_eo_std::Word;

use super::Lowerer;
use super::variables::Held;
use crate::deeper;
use crate::syntax::{Container, Id, Kind};

impl Lowerer<'_> {
    /// A value that is about to be shown through that special method.
    pub fn shown(&mut self, value: Id, method: &str) -> NodeId {
        let span = self.span(value);
        if !self.is_receiver(value) {
            return self.expression(value);
        }
        let format = (method == "__format__").then(|| self.out.text("", span));
        self.special_call(Held::Source(value), method, format.as_slice(), span)
    }

    /// An f-string.
    pub fn format(&mut self, parts: &[Id], span: Span) -> NodeId {
        let parts: Vec<NodeId> = parts.iter().map(|&part| self.format_part(part)).collect();
        self.out.word(Word::Concat, &parts, span)
    }

    fn format_part(&mut self, part: Id) -> NodeId {
        let (tree, span) = (self.tree, self.span(part));
        let (Kind::Hole(conversion), [value, format @ ..]) = (tree.kind(part), tree.children(part)) else {
            return self.expression(part);
        };
        let format = (!format.is_empty()).then(|| deeper(|| self.format(format, span)));
        let operands = match (conversion, format) {
            (None, Some(format)) if self.is_receiver(*value) => {
                vec![self.special_call(Held::Source(*value), "__format__", &[format], span)]
            }
            _ => [self.shown(*value, converter(conversion))].into_iter().chain(format).collect(),
        };
        self.text_from(&operands, span)
    }

    /// A string of unknown length. Unlike the operands of `unknown`, these cannot be rejected.
    fn text_from(&self, values: &[NodeId], span: Span) -> NodeId {
        self.out.word(Word::Concat, &[values, &[self.out.unknown(span)]].concat(), span)
    }

    /// `"..." % values`
    pub fn percent_format(&mut self, format: &str, values: Id, span: Span) -> NodeId {
        let is_tuple = self.tree.kind(values) == Kind::Display(Container::Tuple);
        let values = if is_tuple { self.tree.children(values) } else { std::slice::from_ref(&values) };
        let conversions = percent_conversions(format);
        let methods = (0..).map(|index| match conversions.get(index).filter(|_| conversions.len() == values.len()) {
            Some(&letter @ ('s' | 'r' | 'a')) => Some(converter(Some(letter))),
            _ => None,
        });
        self.formatted(format, values, methods, span)
    }

    /// A method of a string. None of them changes its arguments.
    pub fn text_call(&mut self, text: Id, method: Symbol, arguments: &[Id], span: Span) -> NodeId {
        match (method.as_str(), self.tree.text(text), arguments) {
            ("format", Some(format), _) => {
                let fields = brace_fields(format.as_str());
                let tree = self.tree;
                let methods = arguments.iter().enumerate().map(|(index, &argument)| {
                    let key = if let Kind::Keyword(name) = tree.kind(argument) {
                        name.to_string()
                    } else {
                        index.to_string()
                    };
                    fields.iter().find(|(field, _)| *field == key).map(|&(_, conversion)| converter(conversion))
                });
                self.formatted(format.as_str(), arguments, methods, span)
            }
            ("join", _, &[items]) if self.tree.are_plain(arguments) => {
                self.out.word(Word::Unknown, &[self.expression(text), self.consumed(items)], span)
            }
            (_, Some(_), _) => self.unknown_of(arguments, span),
            _ => {
                let value = self.unknown_of(&[&[text], arguments].concat(), span);
                self.out.member_of(&format!("builtins.str.{method}"), value, span)
            }
        }
    }

    /// A string made from the values, each shown through its method if that is known.
    fn formatted(
        &mut self,
        format: &str,
        values: &[Id],
        methods: impl Iterator<Item = Option<&'static str>>,
        span: Span,
    ) -> NodeId {
        let tree = self.tree;
        let head = format.split(['%', '{']).next().filter(|head| !head.is_empty());
        let mut operands = Vec::from_iter(head.map(|head| self.out.text(head, span)));
        for (&value, method) in values.iter().zip(methods) {
            match (method, tree.kind(value)) {
                (Some(method), Kind::Keyword(_)) => operands.push(self.shown(tree.first(value), method)),
                (Some(method), kind) if kind != Kind::Starred => operands.push(self.shown(value, method)),
                _ => operands.extend(self.operands(&[value])),
            }
        }
        self.text_from(&operands, span)
    }
}

fn converter(conversion: Option<char>) -> &'static str {
    match conversion {
        None => "__format__",
        Some('s') => "__str__",
        Some(_) => "__repr__",
    }
}

/// The letter of each `%` that takes the next value. Named ones take none.
fn percent_conversions(format: &str) -> Vec<char> {
    let format = format.replace("%%", "");
    let specifiers = format.split('%').skip(1).filter(|specifier| !specifier.starts_with('('));
    specifiers.filter_map(|specifier| specifier.chars().find(char::is_ascii_alphabetic)).collect()
}

/// The argument that each `{}` shows, by its number or name, and the letter after its `!`.
fn brace_fields(format: &str) -> Vec<(String, Option<char>)> {
    let format = format.replace("{{", "");
    let fields = format.split('{').skip(1).filter_map(|field| field.split(['}', ':']).next());
    let read = |(position, field): (usize, &str)| {
        let (key, conversion) = field.split_once('!').unwrap_or((field, ""));
        (if key.is_empty() { position.to_string() } else { key.to_owned() }, conversion.chars().next())
    };
    fields.enumerate().map(read).collect()
}
