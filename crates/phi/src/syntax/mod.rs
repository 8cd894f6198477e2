//! Reads expressions and patterns, in Unicode or ASCII, with or without sugar.

mod scan;

pub(crate) use self::scan::{Scanner, label_length, meta_text};
use polystat_eo::deeper;

use crate::limits::{MAX_DEPTH, too_deep};
use crate::metrics::Tally;
use crate::store::Bindings;
use crate::term::{Binding, Label, Name, Value};
use crate::{Result, Store, Term};

/// Reads an expression, or a program in braces.
pub fn parse(store: &mut Store, text: &str) -> Result<Term> {
    Parser::new(store, text).program()
}

pub(crate) struct Parser<'a> {
    pub store: &'a mut Store,
    pub scan: Scanner<'a>,
    /// Sugar is gone from a term, so what is counted as written is counted here.
    pub tally: Tally,
    nesting: u32,
}

impl<'a> Parser<'a> {
    pub fn new(store: &'a mut Store, text: &'a str) -> Self {
        let braced = Scanner::new(text, true).rest.starts_with('{');
        Self { store, scan: Scanner::new(text, braced), tally: Tally::default(), nesting: 0 }
    }

    /// Reads the whole of a text as one `part`.
    pub fn whole<T>(store: &'a mut Store, text: &'a str, part: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mut parser = Self::new(store, text);
        let value = part(&mut parser)?;
        parser.scan.end().map(|()| value)
    }

    pub fn program(&mut self) -> Result<Term> {
        let term = if self.scan.eat("{") {
            let term = self.formation(Bindings::new())?;
            self.scan.expect("}").map(|()| term)?
        } else {
            self.expression()?
        };
        self.scan.end()?;
        self.store.check_depth(term).map(|()| term)
    }

    pub fn expression(&mut self) -> Result<Term> {
        let mut term = self.nested(Self::head)?;
        loop {
            if self.scan.eat(".") {
                let name = self.attribute()?;
                term = self.dispatch(term, name);
            } else if !self.scan.rest.starts_with('(') {
                return Ok(term);
            } else if term == Term::GLOBAL || term == Term::THIS {
                return self.scan.refuse("`Φ` and `ξ` take no arguments");
            } else {
                term = self.nested(|parser| parser.arguments(term))?;
            }
        }
    }

    fn nested(&mut self, part: impl FnOnce(&mut Self) -> Result<Term>) -> Result<Term> {
        if self.nesting >= MAX_DEPTH {
            return too_deep();
        }
        self.nesting += 1;
        let term = deeper(|| part(self));
        self.nesting -= 1;
        term
    }

    fn dispatch(&mut self, head: Term, name: Name) -> Term {
        self.tally.total.dispatches += 1;
        self.store.dispatch(head, name)
    }

    fn head(&mut self) -> Result<Term> {
        Ok(if self.scan.rest.starts_with(['⟦', '[']) {
            self.formation(Bindings::new())?
        } else if self.scan.either("ξ", "$") {
            Term::THIS
        } else if self.scan.braced && self.scan.eat("Φ\u{307}") {
            ["org", "eolang"].into_iter().fold(Term::GLOBAL, |head, step| {
                let name = self.store.name(step);
                self.store.dispatch(head, name)
            })
        } else if self.scan.either("Φ", "Q") {
            Term::GLOBAL
        } else if self.scan.either("⊥", "T") {
            Term::BOTTOM
        } else if self.scan.rest.starts_with('"') {
            self.store.string(&self.scan.string()?)
        } else if let Some(value) = self.scan.number() {
            self.store.number(value)
        } else if let Some(name) = self.meta("enk") {
            self.store.meta(name)
        } else if let Some(name) = self.any_attribute()? {
            self.dispatch(Term::THIS, name)
        } else {
            return self.scan.expected("an expression");
        })
    }

    pub fn meta(&mut self, kinds: &str) -> Option<Name> {
        self.scan.meta(kinds).map(|text| self.store.name(&text))
    }

    pub fn attribute(&mut self) -> Result<Name> {
        self.any_attribute()?.map_or_else(|| self.scan.expected("the name of an attribute"), Ok)
    }

    pub fn any_attribute(&mut self) -> Result<Option<Name>> {
        Ok(if let Some(label) = self.scan.label() {
            Some(self.store.name(label))
        } else if self.scan.either("ρ", "^") {
            Some(Name::RHO)
        } else if self.scan.either("φ", "@") {
            Some(Name::PHI)
        } else if self.scan.braced && self.scan.eat("α") {
            Some(self.store.name(&format!("α{}", self.scan.position()?)))
        } else {
            self.meta("t")
        })
    }

    /// Reads `⟦ … ⟧`, to stand after the voids that were written before it.
    fn formation(&mut self, mut bindings: Bindings) -> Result<Term> {
        let start = self.scan;
        if !self.scan.either("⟦", "[[") {
            return self.scan.expected("`⟦`");
        }
        if !self.scan.either("⟧", "]]") {
            self.bindings(&mut bindings)?;
            if !self.scan.either("⟧", "]]") {
                return self.scan.expected("`,` or `⟧`");
            }
        }
        self.tally.formation(self.store, &bindings);
        self.store.formation(bindings).or_else(|error| start.refuse(error))
    }

    pub fn bindings(&mut self, bindings: &mut Bindings) -> Result<()> {
        loop {
            bindings.push(self.binding()?);
            if !self.scan.eat(",") {
                return Ok(());
            }
        }
    }

    pub fn binding(&mut self) -> Result<Binding> {
        if self.asset("Δ", "D>")? {
            return Ok(Binding { name: Name::DELTA, value: self.data()? });
        }
        if self.asset("λ", "L>")? {
            let Some(atom) = self.scan.atom().map(|text| self.store.name(text)).or_else(|| self.meta("F")) else {
                return self.scan.expected("the name of an atom, such as `L_plus`");
            };
            return Ok(Binding { name: Name::LAMBDA, value: Value::Atom(atom) });
        }
        if let Some(name) = self.meta("B") {
            return Ok(Binding { name, value: Value::Splice });
        }
        let name = self.attribute()?;
        let mut ahead = self.scan;
        if ahead.either("↦", "->") && ahead.either("∅", "?") {
            self.scan = ahead;
            return Ok(Binding { name, value: Value::Void });
        }
        let mark = self.tally.enter(name);
        let term = self.attached()?;
        self.tally.leave(name, mark);
        Ok(Binding::attached(name, term))
    }

    fn asset(&mut self, unicode: &str, ascii: &str) -> Result<bool> {
        if self.scan.eat(unicode) { self.scan.expect("⤍").map(|()| true) } else { Ok(self.scan.eat(ascii)) }
    }

    pub fn data(&mut self) -> Result<Value> {
        Ok(match self.meta("d") {
            Some(name) => Value::AnyData(name),
            None => Value::Data(self.store.bytes(&self.scan.bytes()?)),
        })
    }

    /// What follows a name: `↦ e`, or `(x, y) ↦ ⟦ … ⟧`.
    fn attached(&mut self) -> Result<Term> {
        let mut voids = None;
        if self.scan.eat("(") {
            let voids = voids.insert(Bindings::new());
            while !self.scan.eat(")") {
                if !voids.is_empty() {
                    self.scan.expect(",")?;
                }
                voids.push(Binding { name: self.attribute()?, value: Value::Void });
            }
        }
        if !self.scan.either("↦", "->") {
            return self.scan.expected("`↦`");
        }
        match voids {
            Some(voids) => self.nested(|parser| parser.formation(voids)),
            None => self.expression(),
        }
    }

    /// The arguments in one pair of parentheses are all named, or none is.
    fn arguments(&mut self, mut head: Term) -> Result<Term> {
        self.scan.expect("(")?;
        self.tally.total.applications += 1;
        let named = self.is_at_named_argument();
        for position in 0.. {
            let (label, argument) = if self.scan.braced && self.asset("Δ", "D>")? {
                let data = Binding { name: Name::DELTA, value: self.data()? };
                (Label::Position(position), self.store.sound_formation(&[data, Binding::VOID_RHO]))
            } else if named {
                (self.label()?, self.attached()?)
            } else {
                (Label::Position(position), self.expression()?)
            };
            head = self.store.apply(head, label, argument);
            if !self.scan.eat(",") {
                break;
            }
        }
        if self.scan.eat(")") { Ok(head) } else { self.scan.expected("`,` or `)`") }
    }

    fn label(&mut self) -> Result<Label> {
        if !self.scan.either("α", "~") {
            return self.attribute().map(Label::Name);
        }
        match self.meta("i") {
            Some(name) => Ok(Label::AnyPosition(name)),
            None => self.scan.position().map(Label::Position),
        }
    }

    /// Looks ahead over names only, so that nothing nested is read twice.
    fn is_at_named_argument(&self) -> bool {
        let name = |scan: &mut Scanner| {
            scan.label().is_some() || scan.either("ρ", "^") || scan.either("φ", "@") || scan.meta("t").is_some()
        };
        let mut ahead = self.scan;
        if ahead.either("α", "~") {
            return true;
        }
        if !name(&mut ahead) {
            return false;
        }
        if ahead.eat("(") {
            while name(&mut ahead) && ahead.eat(",") {}
            if !ahead.eat(")") {
                return false;
            }
        }
        ahead.either("↦", "->")
    }
}
