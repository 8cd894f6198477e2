//! Turns one parsed line into objects.

use pest::iterators::Pair;

use super::shape::{Form, Shape, check_labels};
use super::{Context, Rule};
use crate::draft::DraftId;
use crate::guard::deeper;
use crate::scan::Places;
use crate::{Flags, Kind, Span, Symbol};

pub(super) struct Line<'a> {
    pub context: &'a mut Context,
    pub places: &'a Places,
}

impl Line<'_> {
    pub(super) fn span(&self, pair: &Pair<Rule>) -> Span {
        self.places.span(pair.as_span())
    }

    pub(super) fn add(&mut self, kind: Kind, span: Span) -> DraftId {
        let id = self.context.draft.add(kind, span);
        self.context.draft[id].origin = self.places.origin(span.start);
        id
    }

    /// A line that needs none above it.
    pub fn object(&mut self, pair: Pair<Rule>) -> Shape {
        let span = self.span(&pair);
        let rule = pair.as_rule();
        let mut parts = pair.into_inner();
        let shape = match rule {
            Rule::formation => Shape::new(self.add(Kind::Formation, span), Form::Formation),
            Rule::void_line => {
                self.context.fit.novel = true;
                Shape::new(self.add(Kind::Void, span), Form::Void)
            }
            _ => {
                let expression = parts.next().expect("a statement starts with an expression");
                let mut inner = expression.clone().into_inner();
                let only_named = parts.clone().all(|part| part.as_rule() == Rule::suffix);
                if only_named && inner.len() == 1 && inner.any(|head| head.as_rule() == Rule::group) {
                    self.context
                        .refuse(self.span(&expression), "the parentheses around the whole object are redundant");
                }
                self.expression(expression)
            }
        };
        self.extend(shape, span, parts)
    }

    pub fn continuation(&mut self, receiver: DraftId, pair: Pair<Rule>) -> Shape {
        self.extend(Shape::new(receiver, Form::Application), self.span(&pair), pair.into_inner())
    }

    pub fn pipe(&mut self, target: Symbol, pair: Pair<Rule>) -> Shape {
        let span = self.span(&pair);
        let id = self.add(Kind::Name(target), span);
        self.context.draft.flag(id, Flags::PIPE);
        self.context.fit.novel = true;
        self.extend(Shape::new(id, Form::Pipe), span, pair.into_inner())
    }

    /// An expression or an argument: a head and what follows it.
    fn expression(&mut self, pair: Pair<Rule>) -> Shape {
        let span = self.span(&pair);
        let mut parts = pair.into_inner().peekable();
        let spread = parts.next_if(|part| part.as_rule() == Rule::spread);
        let head = parts.next().expect("an expression has a head");
        let id = if head.as_rule() == Rule::group { deeper(|| self.group(head)) } else { self.value(head) };
        let shape = self.extend(Shape::new(id, Form::Application), span, parts);
        if let Some(spread) = spread {
            self.context.refuse(self.span(&spread), "`...` is no longer part of EO");
            self.context.draft.flag(shape.id, Flags::VARARG);
        }
        shape
    }

    fn group(&mut self, pair: Pair<Rule>) -> DraftId {
        let span = self.span(&pair);
        let inside = pair.into_inner().next().expect("a group holds an object");
        if inside.as_rule() == Rule::formation {
            self.context.refuse(span, "a formation cannot stand in parentheses; give it a line of its own");
        } else if is_single_token(&inside) {
            self.context.refuse(span, "the parentheses around a single token are redundant");
        }
        let shape = self.object(inside);
        shape.gather(self.context, Vec::new(), true);
        let id = shape.id;
        if self.context.draft[id].binding.is_some() {
            self.context.refuse(span, "an object in parentheses cannot be named");
        }
        id
    }

    /// Applies each part to the object so far. `whole` starts where the object does.
    fn extend<'i>(&mut self, mut shape: Shape, whole: Span, parts: impl Iterator<Item = Pair<'i, Rule>>) -> Shape {
        let mut arguments = Vec::new();
        for part in parts {
            let own = self.span(&part);
            let so_far = Span { start: whole.start, end: own.end };
            match part.as_rule() {
                Rule::link => shape = Shape::new(self.link(shape.id, part, so_far), Form::Application),
                Rule::argument => {
                    arguments.push(self.expression(part).id);
                    shape.horizontal = true;
                    self.attach(shape, arguments[arguments.len() - 1], so_far);
                }
                Rule::formation => {
                    self.context.refuse(own, "a formation cannot be a horizontal argument; give it a line of its own");
                    let last = self.object(part);
                    self.attach(shape, last.id, so_far);
                    shape = Shape { id: shape.id, ..last };
                }
                Rule::compact => {
                    let digits = &part.as_str()[1..];
                    shape.compact = Some(if digits.is_empty() { 0 } else { digits.parse().unwrap_or(usize::MAX) });
                    self.context.fit.novel = true;
                }
                Rule::voids => {
                    shape = self.as_formation(shape, whole);
                    self.voids(shape.id, part);
                }
                Rule::short_test => {
                    shape = self.as_formation(shape, whole);
                    self.suffix(&mut shape, whole, part);
                }
                Rule::suffix => self.suffix(&mut shape, whole, part),
                Rule::label => self.context.draft[shape.id].details.label = Some(Symbol::new(&part.as_str()[1..])),
                Rule::constant => self.context.draft.flag(shape.id, Flags::CONST),
                _ => self.outdated_mark(shape.id, &part),
            }
        }
        let holder = &self.context.draft[shape.holder];
        let has_receiver = holder.flags.contains(Flags::REVERSED) && holder.children.first() == arguments.first();
        check_labels(self.context, &arguments, has_receiver);
        shape
    }

    fn attach(&mut self, shape: Shape, argument: DraftId, so_far: Span) {
        if shape.form == Form::Formation {
            self.context.refuse(so_far, "the attributes of a formation go on the lines under it");
        } else {
            self.context.draft.apply(shape.id);
            self.context.draft[shape.id].span = so_far;
        }
        self.context.draft[shape.id].children.push(argument);
    }

    fn link(&mut self, receiver: DraftId, pair: Pair<Rule>, so_far: Span) -> DraftId {
        let fragile = pair.as_str().starts_with('?');
        let mut parts = pair.into_inner();
        let member = parts.next().expect("a link names a member");
        let origin = self.places.origin(self.places.position(member.as_span().start() - 1));
        let name = match member.as_str() {
            text @ ("&" | "<") => {
                self.context.refuse(self.span(&member), format!("`.{text}` is no longer part of EO"));
                Symbol::new(if text == "&" { "^" } else { text })
            }
            text if text.starts_with('~') => {
                self.context.refuse(self.span(&member), "an attribute is taken by its name, not by its number");
                self.context.fit.novel = true;
                Symbol::new(&text.replace('~', "α"))
            }
            text => Symbol::new(text),
        };
        let dot = self.context.draft.dot(receiver, name, so_far, origin);
        if fragile {
            self.context.draft.flag(dot, Flags::FRAGILE);
            self.context.fit.novel = true;
        }
        parts.for_each(|mark| self.outdated_mark(dot, &mark));
        dot
    }

    /// `name'` or `name|1.2.3`
    pub(super) fn outdated_mark(&mut self, id: DraftId, mark: &Pair<Rule>) {
        self.context.refuse(self.span(mark), format!("`{}` after a name is no longer part of EO", mark.as_str()));
        if mark.as_rule() == Rule::copy {
            self.context.draft.flag(id, Flags::COPY);
        } else {
            self.context.fit.novel = true;
        }
    }

    /// Makes an expression the `@` of a new formation.
    fn as_formation(&mut self, shape: Shape, whole: Span) -> Shape {
        if shape.form == Form::Formation {
            return shape;
        }
        self.context.fit.novel = true;
        let id = self.add(Kind::Formation, whole);
        let draft = &mut self.context.draft;
        draft[id].details.label = draft[shape.id].details.label.take();
        draft[id].children.push(shape.id);
        draft[shape.id].binding = Some(Symbol::new("@"));
        Shape { id, form: Form::OnlyPhi, ..shape }
    }

    fn voids(&mut self, formation: DraftId, pair: Pair<Rule>) {
        let text = pair.as_str();
        if text.starts_with("[ ") || text.ends_with(" ]") || text.contains("  ") {
            self.context.refuse(self.span(&pair), "one space goes between voids, and none next to the brackets");
        }
        let mut voids = Vec::new();
        for part in pair.into_inner().filter(|part| part.as_rule() == Rule::void) {
            let span = self.span(&part);
            let void = self.add(Kind::Void, span);
            let name = part.as_str().trim_end_matches('.');
            self.context.draft[void].binding = Some(Symbol::new(name));
            if name != part.as_str() {
                self.context.refuse(span, "`...` is no longer part of EO");
                self.context.draft.flag(void, Flags::VARARG);
            }
            voids.push(void);
        }
        self.context.draft[formation].children.splice(..0, voids);
    }
}

/// Whether a statement is only a name or a literal, with or without dots.
fn is_single_token(statement: &Pair<Rule>) -> bool {
    let mut parts = statement.clone().into_inner();
    let compound = |part: Pair<Rule>| matches!(part.as_rule(), Rule::argument | Rule::group);
    parts.len() == 1 && parts.all(|expression| !expression.into_inner().any(compound))
}
