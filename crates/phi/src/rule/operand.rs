//! What conditions and functions are given.

use super::matcher::{Bound, Matcher};
use crate::print::excerpt;
use crate::store::Bindings;
use crate::syntax::Parser;
use crate::term::{Bytes, Name, Node, Run, Value};
use crate::{Bounds, Result, Store, Term, dataize, fail};

#[derive(Clone, Copy)]
pub(super) enum Operand {
    Attribute(Name),
    Term(Term),
    Bindings(Run),
    Data(Bytes),
    /// `δ`, `𝑖` or `𝑓`.
    Meta(Name),
}

impl Operand {
    /// Reads a text as the first kind that all of it fits. A bare name is an attribute, not `ξ.name`.
    pub fn parse(store: &mut Store, text: &str) -> Result<Self> {
        Parser::whole(store, text, Self::read).or_else(|error| {
            Parser::whole(store, text, |parser| parser.scan.bytes())
                .map(|it| Self::Data(store.bytes(&it)))
                .or(Err(error))
        })
    }

    /// Reads an operand that a comma, a bracket or the end follows.
    pub fn read(parser: &mut Parser) -> Result<Self> {
        let start = parser.scan;
        let ends = |parser: &Parser| parser.scan.rest.is_empty() || parser.scan.rest.starts_with([',', ')', ']']);
        if let Some(meta) = parser.meta("diF") {
            return Ok(Self::Meta(meta));
        }
        let asset = [("Δ", Name::DELTA), ("λ", Name::LAMBDA)].into_iter().find(|(text, _)| parser.scan.eat(text));
        let name = asset.map(|(_, name)| name).or_else(|| parser.any_attribute().ok()?);
        if let Some(name) = name.filter(|_| ends(parser)) {
            return Ok(Self::Attribute(name));
        }
        parser.scan = start;
        if let Ok(binding) = parser.binding() {
            return Ok(Self::Bindings(parser.store.add_run(&[binding])));
        }
        parser.scan = start;
        parser.expression().map(Self::Term)
    }

    /// The meta variable that this is, if it is nothing more.
    pub fn meta(self, store: &Store) -> Option<Name> {
        let name = match self {
            Self::Attribute(name) | Self::Meta(name) => name,
            Self::Term(term) if let Node::Meta(name) = store.node(term) => name,
            Self::Bindings(run) if store.binding(run, 0).value == Value::Splice => store.binding(run, 0).name,
            _ => return None,
        };
        name.is_meta().then_some(name)
    }

    pub fn value(self, matcher: &mut Matcher) -> Result<Bound> {
        if let Some(meta) = self.meta(matcher.store) {
            return matcher.get(meta).map_or_else(|| matcher.unbound(meta), Ok);
        }
        Ok(match self {
            Self::Attribute(name) | Self::Meta(name) => Bound::Attribute(name),
            Self::Term(pattern) => Bound::Term(matcher.build(pattern)?),
            Self::Bindings(patterns) => {
                let bindings: Bindings = matcher.build_run(patterns)?;
                Bound::Bindings(matcher.store.add_run(&bindings))
            }
            Self::Data(bytes) => Bound::Data(bytes),
        })
    }
}

impl Bound {
    pub fn term(self, store: &mut Store) -> Result<Term> {
        match self {
            Self::Term(term) => Ok(term),
            Self::Attribute(name) => Ok(store.dispatch(Term::THIS, name)),
            _ => fail!("expected an expression"),
        }
    }

    pub fn bindings(self) -> Result<Run> {
        if let Self::Bindings(run) = self { Ok(run) } else { fail!("expected bindings, such as `𝐵`") }
    }

    /// A literal gives its bytes as it stands. Any other expression is dataized by itself, with no `Φ`.
    pub fn data(self, store: &mut Store) -> Result<Bytes> {
        match self {
            Self::Data(bytes) => Ok(bytes),
            Self::Term(term) => match store.unwrap(term).map(|(_, bytes)| bytes).or(store.unwrap_bytes(term)) {
                Some(bytes) => Ok(bytes),
                None => dataize(store, term, Term::GLOBAL, Bounds::USUAL).map(|data| store.bytes(&data)),
            },
            _ => fail!("expected bytes or an expression"),
        }
    }

    pub fn text(self, store: &mut Store) -> Result<String> {
        let bytes = self.data(store)?;
        store.spend(store.data(bytes).len() as u32 / 8)?;
        match str::from_utf8(store.data(bytes)) {
            Ok(text) => Ok(text.to_owned()),
            Err(_) => {
                let term = if let Self::Term(term) = self { term } else { store.data_formation(bytes) };
                fail!("the bytes of {} are not text in UTF-8", excerpt(store, term))
            }
        }
    }
}
