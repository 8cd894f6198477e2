//! Turns one parsed line into objects.

use std::iter::Peekable;

use pest::iterators::{Pair, Pairs};

use super::Rule;
use crate::draft::{Draft, DraftId};
use crate::guard::deeper;
use crate::literal::{float_text, unescape};
use crate::scan::Places;
use crate::{DataKind, Dialect, Flags, Kind, Position, Span, Symbol};

type Parts<'i> = Peekable<Pairs<'i, Rule>>;

#[derive(Clone, Copy)]
pub(super) struct Lowered {
    pub id: DraftId,
    /// It stood in parentheses, so a formation takes no more attributes.
    pub grouped: bool,
}

impl Lowered {
    /// Where the objects after or under this one go.
    pub fn operands(self, draft: &mut Draft) -> &mut Vec<DraftId> {
        if self.grouped || draft[self.id].kind != Kind::Formation {
            draft.apply(self.id);
        }
        &mut draft[self.id].children
    }
}

pub(super) struct Line<'a> {
    pub draft: &'a mut Draft,
    pub places: &'a Places,
}

impl Line<'_> {
    fn span(&self, pair: &Pair<Rule>) -> Span {
        self.places.span(pair.as_span())
    }

    pub fn application(&mut self, pair: Pair<Rule>) -> Lowered {
        let start = self.span(&pair).start;
        let mut parts = pair.into_inner().peekable();
        let (head, _) = self.term(&mut parts);
        self.tail(head, start, parts)
    }

    pub fn continuation(&mut self, receiver: DraftId, pair: Pair<Rule>) -> Lowered {
        let span = self.span(&pair);
        let mut parts = pair.into_inner().peekable();
        let (head, _) = self.postfixes(Lowered { id: receiver, grouped: false }, span, &mut parts);
        self.tail(head, span.start, parts)
    }

    /// The arguments and the name that follow a head.
    fn tail(&mut self, head: Lowered, start: Position, mut parts: Parts) -> Lowered {
        while parts.peek().is_some() {
            if let Some(binding) = parts.next_if(|part| part.as_rule() == Rule::binding) {
                self.bind(head.id, &binding);
            } else if let Some(atom) = parts.next_if(|part| part.as_rule() == Rule::atom) {
                if self.draft[head.id].kind != Kind::Formation {
                    self.draft.error(self.span(&atom), "only a formation can be an atom");
                }
                self.draft.flag(head.id, Flags::ATOM);
                self.draft[head.id].details.atom_type = Some(Symbol::new(atom.as_str().trim_start_matches([' ', '/'])));
            } else {
                let (argument, end) = self.term(&mut parts);
                head.operands(self.draft).push(argument.id);
                if self.draft[head.id].kind != Kind::Formation {
                    self.draft[head.id].span = Span { start, end };
                }
            }
        }
        head
    }

    fn bind(&mut self, id: DraftId, pair: &Pair<Rule>) {
        let text = pair.as_str();
        for (mark, flag) in [("!", Flags::CONST), ("...", Flags::VARARG)] {
            if text.contains(mark) {
                self.draft.flag(id, flag);
            }
        }
        let name = text.trim_end_matches(['!', '.', '[', ']']);
        self.draft[id].binding = Some(Symbol::new(name));
        if matches!(self.draft[id].kind, Kind::Formation | Kind::Void) {
            self.draft[id].span = self.places.stretch(pair.as_span().start(), name.len());
        }
    }

    /// An object with no bare arguments, and where it ends.
    fn term(&mut self, parts: &mut Parts) -> (Lowered, Position) {
        let spread = parts.next_if(|part| part.as_rule() == Rule::spread);
        let first = parts.next().expect("the grammar gives every term a head");
        let mut span = self.span(&first);
        let head = if first.as_rule() == Rule::application {
            span.start.column = span.start.column.saturating_sub(1);
            span.end = parts.next().map_or(span.end, |close| self.span(&close).end);
            Lowered { grouped: true, ..deeper(|| self.application(first)) }
        } else {
            let id = self.head(first, span);
            self.draft[id].origin = self.places.origin(spread.as_ref().map_or(span, |dots| self.span(dots)).start);
            Lowered { id, grouped: false }
        };
        let (term, end) = self.postfixes(head, span, parts);
        if spread.is_some() {
            self.draft.flag(term.id, Flags::VARARG);
        }
        (term, end)
    }

    fn postfixes(&mut self, mut term: Lowered, mut span: Span, parts: &mut Parts) -> (Lowered, Position) {
        let is_postfix =
            |part: &Pair<Rule>| matches!(part.as_rule(), Rule::method | Rule::copy | Rule::reversed | Rule::label);
        while let Some(part) = parts.next_if(is_postfix) {
            let own = self.span(&part);
            span.end = own.end;
            match (part.as_rule(), self.draft[term.id].kind) {
                (Rule::method, _) => {
                    let origin = self.places.origin(own.start);
                    let dot = self.draft.dot(term.id, Symbol::new(&part.as_str()[1..]), span, origin);
                    term = Lowered { id: dot, grouped: false };
                }
                (Rule::label, _) => self.draft[term.id].details.label = Some(Symbol::new(&part.as_str()[1..])),
                (Rule::reversed, Kind::Name(name)) if name != "*" && name != "$" => {
                    self.draft[term.id].kind = Kind::Dot(name);
                    self.draft[term.id].span = span;
                    self.draft.flag(term.id, Flags::REVERSED);
                }
                (Rule::copy, Kind::Name(_)) => self.draft.flag(term.id, Flags::COPY),
                _ => self.draft.error(own, format!("`{}` can follow only a name", part.as_str())),
            }
        }
        (term, span.end)
    }

    fn head(&mut self, pair: Pair<Rule>, span: Span) -> DraftId {
        let text = pair.as_str();
        let data = |kind, text: &str| Kind::Data(kind, Symbol::new(text));
        let kind = match pair.as_rule() {
            Rule::voids => return self.formation(pair, span),
            Rule::string => return self.string(&text[1..text.len() - 1], span),
            Rule::text => return self.string(&without_margin(&text[3..text.len() - 3], span.start.column), span),
            Rule::bytes => data(DataKind::Bytes, &text.split_whitespace().collect::<String>()),
            Rule::number => {
                let (kind, value) = number(text).unwrap_or_else(|| {
                    self.draft.error(span, "the number is too large");
                    (DataKind::Int, String::new())
                });
                data(kind, &value)
            }
            _ if matches!(text, "TRUE" | "FALSE") => data(DataKind::Bool, text),
            _ => Kind::Name(Symbol::new(text)),
        };
        self.draft.add(kind, span)
    }

    fn formation(&mut self, pair: Pair<Rule>, span: Span) -> DraftId {
        let formation = self.draft.add(Kind::Formation, span);
        for part in pair.into_inner().filter(|part| part.as_rule() == Rule::void) {
            let void = self.draft.add(Kind::Void, self.span(&part));
            self.draft[void].origin = self.places.origin(self.draft[void].span.start);
            self.bind(void, &part);
            self.draft[formation].children.push(void);
        }
        formation
    }

    fn string(&mut self, spelling: &str, span: Span) -> DraftId {
        let value = unescape(spelling, Dialect::Classic).unwrap_or_else(|message| {
            self.draft.error(span, message);
            spelling.into()
        });
        let id = self.draft.add(Kind::Data(DataKind::String, Symbol::new(&value)), span);
        if spelling.contains(['\\', '\n', '\t']) {
            self.draft[id].details.spelling = Some(Symbol::new(spelling));
        }
        id
    }
}

/// A number in plain decimal. Integers may be of any size, since Python's are.
fn number(text: &str) -> Option<(DataKind, String)> {
    if let Some(digits) = text.strip_prefix("0x") {
        return Some((DataKind::Int, u128::from_str_radix(digits, 16).ok()?.to_string()));
    }
    if text.contains('.') {
        let value = text.parse::<f64>().ok().filter(|value| value.is_finite())?;
        return Some((DataKind::Float, float_text(value)));
    }
    let value = match text.trim_start_matches(['+', '-', '0']) {
        "" => "0".to_owned(),
        digits if text.starts_with('-') => format!("-{digits}"),
        digits => digits.to_owned(),
    };
    Some((DataKind::Int, value))
}

/// The inside of a text block, less the indentation of its opening quotes and the outer line breaks.
fn without_margin(block: &str, indent: u32) -> String {
    let text = block.replace(&format!("\n{}", " ".repeat(indent as usize)), "\n");
    let text = text.strip_prefix('\n').unwrap_or(&text);
    text.strip_suffix('\n').unwrap_or(text).to_owned()
}
