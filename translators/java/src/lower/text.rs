//! String concatenation, and the other places where an object is turned into text.

use polystat_eo::{Span, Symbol};
use polystat_eo_std::Word;

use super::Lowering;
use super::value::Value;
use crate::constant::{Constant, LONGEST_TEXT};
use crate::index::Target;
use crate::types::Type;

impl<'a> Lowering<'a> {
    pub(super) fn is_text(&self, value: &Value) -> bool {
        value.ty.class() == Some(self.index.lang.string)
    }

    pub(super) fn concat(&mut self, operands: Vec<Value>, span: Span) -> Value {
        let mut parts = Vec::new();
        let mut literal = String::new();
        for operand in operands {
            match operand.constant().and_then(Constant::text) {
                Some(text) if literal.len() + text.len() <= LONGEST_TEXT => literal.push_str(&text),
                _ => {
                    if !literal.is_empty() {
                        parts.push(self.constant(Constant::Text(std::mem::take(&mut literal).into()), span));
                    }
                    parts.push(self.printed(operand));
                }
            }
        }
        if parts.is_empty() {
            return self.constant(Constant::Text(literal.into()), span);
        }
        parts.extend((!literal.is_empty()).then(|| self.constant(Constant::Text(literal.into()), span)));
        self.apply(Word::Concat, parts, self.index.string(), span)
    }

    /// Calls `toString` where that may be the program's own.
    fn printed(&mut self, value: Value) -> Value {
        let index = self.index;
        let class = index
            .erase(&value.ty)
            .class()
            .filter(|&class| class != index.lang.string && index.unboxed(&value.ty).is_none());
        match class {
            Some(_) if value.is_receiver() => self.implicit_call(value, "toString"),
            Some(class) if class == index.lang.object || index[class].source().is_some() => {
                let (span, object) = (value.span, self.emit(value));
                Value::new(
                    self.member(index.lang.string, Symbol::new("valueOf--Object"), &[object], span),
                    index.string(),
                    span,
                )
            }
            _ => value,
        }
    }

    /// Where `this` is handed to a library method that prints it, hands over its `toString()`.
    pub(super) fn print_receiver(&mut self, target: Target<'a>, arguments: &mut [Value]) {
        if !arguments.iter().any(Value::is_receiver) {
            return;
        }
        let method = target.method;
        let takes_object = method.parameters.first().and_then(Type::class) == Some(self.index.lang.object);
        let printed = match (self.index.qualified_name(method.owner).as_str(), method.name.as_str()) {
            ("java.lang.String", "valueOf")
            | ("java.util.Objects", "toString")
            | ("java.lang.StringBuilder" | "java.lang.StringBuffer", "append")
            | ("java.io.PrintStream" | "java.io.PrintWriter", "print" | "println")
                if takes_object =>
            {
                vec![0]
            }
            ("java.lang.String" | "java.io.PrintStream" | "java.io.PrintWriter", "format" | "printf") => {
                let position = method.parameters.len().saturating_sub(2);
                let format = arguments[position].constant().and_then(Constant::text).unwrap_or_default();
                string_specifiers(&format).into_iter().map(|number| position + 1 + number).collect()
            }
            _ => return,
        };
        for position in printed {
            if let Some(argument) = arguments.get_mut(position).filter(|argument| argument.is_receiver()) {
                *argument = self.implicit_call(argument.clone(), "toString");
            }
        }
    }
}

/// The numbers of the arguments that a format prints with `%s`. None if it picks arguments by index.
fn string_specifiers(format: &str) -> Vec<usize> {
    let mut conversions = Vec::new();
    let mut rest = format.chars();
    while rest.any(|c| c == '%') {
        match rest.find(|c| c.is_ascii_alphabetic() || "%$<".contains(*c)) {
            Some('$' | '<') => return Vec::new(),
            Some('%' | 'n') | None => {}
            Some(conversion) => conversions.push(conversion),
        }
    }
    (0..conversions.len()).filter(|&number| conversions[number].eq_ignore_ascii_case(&'s')).collect()
}
