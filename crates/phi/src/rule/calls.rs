//! Reads a condition that is written as calls, such as `not(eq(length(!B), 2))`.

use super::condition::{Arguments, Compared, Condition, MAX_NESTING};
use super::operand::Operand;
use crate::syntax::Parser;
use crate::{Result, Store};

pub(super) fn read(store: &mut Store, text: &str) -> Result<Condition> {
    Parser::whole(store, text, |parser| Calls { parser, nesting: 0, started: false }.condition())
}

/// The arguments of one call.
struct Calls<'p, 'a> {
    parser: &'p mut Parser<'a>,
    nesting: usize,
    started: bool,
}

impl Calls<'_, '_> {
    fn separator(&mut self) -> Result<()> {
        if std::mem::replace(&mut self.started, true) { self.parser.scan.expect(",") } else { Ok(()) }
    }
}

impl Arguments for Calls<'_, '_> {
    fn conditions(&mut self) -> Result<Vec<Condition>> {
        let mut conditions = vec![self.condition()?];
        while self.parser.scan.rest.starts_with(',') {
            conditions.push(self.condition()?);
        }
        Ok(conditions)
    }

    fn condition(&mut self) -> Result<Condition> {
        self.separator()?;
        if self.nesting == MAX_NESTING {
            return self.parser.scan.refuse(format!("conditions are nested more than {MAX_NESTING} deep"));
        }
        let Some(name) = self.parser.scan.label() else { return self.parser.scan.expected("a condition") };
        self.parser.scan.expect("(")?;
        let condition =
            Condition::read(name, &mut Calls { parser: self.parser, nesting: self.nesting + 1, started: false })?;
        self.parser.scan.expect(")").map(|()| condition)
    }

    fn compared(&mut self) -> Result<Compared> {
        self.separator()?;
        let mut ahead = self.parser.scan;
        match ahead.label() {
            Some(name @ ("length" | "domain")) if ahead.eat("(") => {
                self.parser.scan = ahead;
                let count = Compared::count(name, Operand::read(self.parser)?)?;
                self.parser.scan.expect(")").map(|()| count)
            }
            _ => Operand::read(self.parser).map(Compared::Operand),
        }
    }

    fn operand(&mut self) -> Result<Operand> {
        self.separator()?;
        Operand::read(self.parser)
    }

    /// `[a, b]`
    fn operands(&mut self) -> Result<Vec<Operand>> {
        self.separator()?;
        self.parser.scan.expect("[")?;
        let mut operands = vec![Operand::read(self.parser)?];
        while self.parser.scan.eat(",") {
            operands.push(Operand::read(self.parser)?);
        }
        self.parser.scan.expect("]").map(|()| operands)
    }

    fn text(&mut self) -> Result<String> {
        self.separator()?;
        self.parser.scan.string()
    }
}
