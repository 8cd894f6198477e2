//! Names and literals.

use pest::iterators::Pair;

use super::Rule;
use super::line::Line;
use crate::draft::DraftId;
use crate::literal::{bytes_text, bytes_value, float_text, modern_number, unescape};
use crate::{DataKind, Dialect, Flags, Kind, Span, Symbol};

/// Enough digits to write any double exactly.
const EXACT_DIGITS: usize = 767;

impl Line<'_> {
    pub(super) fn value(&mut self, pair: Pair<Rule>) -> DraftId {
        let span = self.span(&pair);
        let text = pair.as_str();
        let kind = match pair.as_rule() {
            Rule::reversed => return self.reversed(text, span),
            Rule::text => return self.text_block(pair, span),
            Rule::special if text == "I" => return self.identity(span),
            Rule::string => self.string(&text[1..text.len() - 1], span),
            Rule::number => self.number(text, span),
            Rule::bytes => self.bytes(text, span),
            _ => self.name(text, span),
        };
        self.add(kind, span)
    }

    fn name(&mut self, text: &str, span: Span) -> Kind {
        let successor = match text {
            "TRUE" => "true",
            "FALSE" => "false",
            "QQ" => "Q",
            "&" => "^",
            _ => {
                self.context.fit.novel |= text == "%";
                return Kind::Name(Symbol::new(text));
            }
        };
        self.context.refuse(span, format!("`{text}` is no longer part of EO; write `{successor}`"));
        Kind::Name(Symbol::new(if text == "QQ" { text } else { successor }))
    }

    /// `I` is short for `x > [x]`. It is newer than release 0.62.1, and is read even when strict.
    fn identity(&mut self, span: Span) -> DraftId {
        let name = Symbol::new("x");
        let [formation, void, body] = [Kind::Formation, Kind::Void, Kind::Name(name)].map(|kind| self.add(kind, span));
        let draft = &mut self.context.draft;
        draft[void].binding = Some(name);
        draft[body].binding = Some(Symbol::new("@"));
        draft[formation].children = vec![void, body];
        formation
    }

    fn reversed(&mut self, text: &str, span: Span) -> DraftId {
        let id = self.add(Kind::Dot(Symbol::new(text.trim_end_matches(['.', '?']))), span);
        self.context
            .draft
            .flag(id, if text.ends_with("?.") { Flags::REVERSED | Flags::FRAGILE } else { Flags::REVERSED });
        id
    }

    fn string(&mut self, spelling: &str, span: Span) -> Kind {
        let value = unescape(spelling, Dialect::Modern).unwrap_or_else(|message| {
            self.context.refuse(span, message);
            unescape(spelling, Dialect::Classic).unwrap_or(spelling.into())
        });
        Kind::Data(DataKind::String, Symbol::new(&value))
    }

    fn text_block(&mut self, pair: Pair<Rule>, span: Span) -> DraftId {
        let opener = self.places.stretch(pair.as_span().start(), 3);
        let mut parts = pair.into_inner();
        let body = parts.next().map_or("", |body| body.as_str());
        let Some(closer) = parts.next().map(|closer| self.span(&closer)) else {
            self.context.draft.error(opener, "unclosed text block: no `\"\"\"` below is indented as this line is");
            return self.add(Kind::Data(DataKind::String, Symbol::new("")), opener);
        };
        if opener.start.column != closer.start.column {
            self.context.refuse(opener, "the quotes that open a text block need a line of their own");
        }
        let margin = " ".repeat(closer.start.column as usize);
        let mut lines = Vec::new();
        for (number, line) in (span.start.line..).zip(body.split('\n')).skip(1) {
            if !line.starts_with(&margin) && !line.trim().is_empty() {
                let place = Span::new(number, 0, number, line.len() as u32);
                self.context.refuse(place, "this line of the text block has less indent than its opening quotes");
            }
            lines.push(line.strip_prefix(&margin).unwrap_or(line));
        }
        // The EO toolchain places a text block at its closing quotes.
        let kind = self.string(&lines.join("\n"), closer);
        let id = self.add(kind, closer);
        self.context.draft[id].span = span;
        id
    }

    fn bytes(&mut self, text: &str, span: Span) -> Kind {
        let indent = " ".repeat(if text.contains('\n') { span.start.column as usize } else { 0 });
        for (number, chunk) in (span.start.line..).zip(text.lines()).skip(1) {
            if !chunk.starts_with(&indent) {
                let place = Span::new(number, 0, number, chunk.len() as u32);
                self.context.refuse(place, "continued bytes need at least the indent of their first line");
            }
        }
        if text.len() > 3 && text.ends_with('-') {
            self.context.refuse(span, "the bytes end with `-`, but no bytes continue them on the next line");
        }
        Kind::Data(DataKind::Bytes, Symbol::new(&bytes_text(&bytes_value(text).unwrap_or_default())))
    }

    fn number(&mut self, text: &str, span: Span) -> Kind {
        let decimal = match text.strip_prefix("0x") {
            Some(digits) => i64::from_str_radix(digits, 16).ok().map(|value| value.to_string()),
            None => Some(text.to_owned()),
        };
        let parsed = decimal.and_then(|decimal| Some((decimal.parse::<f64>().ok()?, decimal)));
        let Some((value, decimal)) = parsed.filter(|(value, _)| value.is_finite()) else {
            let notation = if text.starts_with("0x") { "hexadecimal" } else { "decimal" };
            self.context.draft.error(span, format!("this {notation} literal is out of range"));
            return modern_number(0.0);
        };
        if matches!(text.trim_start_matches(['+', '-']).as_bytes(), [b'0', b'0'..=b'9', ..]) {
            self.context.refuse(span, "a number cannot have leading zeros");
        } else if is_over_precise(&decimal, value) {
            let nearest = if decimal.contains('.') { float_text(value) } else { format!("{value:.0}") };
            self.context.refuse(span, format!("{text} is over-precise: the nearest number that EO has is {nearest}"));
        }
        modern_number(value)
    }
}

/// Whether a literal has digits that its double drops. The shortest form of a double passes, as does its exact one.
fn is_over_precise(literal: &str, value: f64) -> bool {
    let digits = |number: &str| {
        let mantissa = number.split(['e', 'E']).next().unwrap_or(number);
        mantissa.replace(['+', '-', '.'], "").trim_matches('0').to_owned()
    };
    let written = digits(literal);
    // Java's shortest form has at least two digits: 4.9E-324.
    written != digits(&format!("{value:e}"))
        && written != digits(&format!("{value:.1e}"))
        && written != digits(&format!("{value:.EXACT_DIGITS$e}"))
}
