//! The conditions of `when` and `having`, and whether a match meets them.

use polystat_eo::deeper;

use super::Functions;
use super::matcher::{Bound, Matcher};
use super::operand::Operand;
use crate::literal::Literal;
use crate::term::{Node, Run};
use crate::{Result, Store, Term, fail};

/// The deepest nesting of conditions.
pub(super) const MAX_NESTING: usize = 200;

pub(super) enum Condition {
    And(Vec<Self>),
    Or(Vec<Self>),
    Not(Box<Self>),
    Equal(Compared, Compared),
    Greater(Compared, Compared),
    Normal(Operand),
    Absolute(Operand),
    Formation(Operand),
    /// A regular expression is found in the data of an expression.
    Matches(String, Operand),
    /// An expression is attached to an attribute of some bindings, or of a formation in them.
    PartOf(Operand, Operand),
    /// None of some attributes is in any of some bindings.
    Disjoint(Vec<Operand>, Vec<Operand>),
}

pub(super) enum Compared {
    Operand(Operand),
    /// The number of bindings.
    Length(Operand),
    /// The number of bindings other than `Δ` and `λ`.
    Domain(Operand),
}

/// The arguments of a condition, in a file or in calls.
pub(super) trait Arguments {
    fn conditions(&mut self) -> Result<Vec<Condition>>;
    fn condition(&mut self) -> Result<Condition>;
    fn compared(&mut self) -> Result<Compared>;
    fn operand(&mut self) -> Result<Operand>;
    fn operands(&mut self) -> Result<Vec<Operand>>;
    fn text(&mut self) -> Result<String>;
}

impl Compared {
    pub fn count(name: &str, bindings: Operand) -> Result<Self> {
        match name {
            "length" => Ok(Self::Length(of_bindings(bindings)?)),
            "domain" => Ok(Self::Domain(of_bindings(bindings)?)),
            _ => fail!("`{name}` is not a count; there are `length` and `domain`"),
        }
    }

    /// A number or another value, or `None` if a meta variable in it is not bound.
    fn value(&self, matcher: &mut Matcher) -> Option<(Option<f64>, Option<Bound>)> {
        let (Self::Operand(operand) | Self::Length(operand) | Self::Domain(operand)) = self;
        let (value, store) = (operand.value(matcher).ok()?, &mut *matcher.store);
        let number = match (self, value) {
            (Self::Length(_), Bound::Bindings(run)) => return Some((Some(run.len.into()), None)),
            (Self::Domain(_), Bound::Bindings(run)) => {
                store.spend(run.len / 4).ok()?;
                return Some((Some(store.run(run).iter().filter(|it| !it.name.is_asset()).count() as f64), None));
            }
            (_, Bound::Position(position)) => Some(position.into()),
            (_, Bound::Term(term)) => match store.unwrap(term).and_then(|wrapped| store.literal(wrapped)) {
                Some(Literal::Number(number)) => Some(number),
                _ => None,
            },
            _ => None,
        };
        Some((number, Some(value)))
    }
}

fn of_bindings(operand: Operand) -> Result<Operand> {
    if matches!(operand, Operand::Bindings(_)) { Ok(operand) } else { fail!("expected bindings, such as `𝐵`") }
}

fn of_attribute(operand: Operand) -> Result<Operand> {
    if matches!(operand, Operand::Attribute(_)) { Ok(operand) } else { fail!("expected an attribute, such as `𝜏`") }
}

impl Condition {
    pub fn read(name: &str, given: &mut impl Arguments) -> Result<Self> {
        let all =
            |operands: Vec<Operand>, check: fn(Operand) -> _| operands.into_iter().map(check).collect::<Result<_>>();
        Ok(match name {
            "and" => Self::And(given.conditions()?),
            "or" => Self::Or(given.conditions()?),
            "not" => Self::Not(Box::new(given.condition()?)),
            "eq" => Self::Equal(given.compared()?, given.compared()?),
            "gt" => Self::Greater(given.compared()?, given.compared()?),
            "nf" => Self::Normal(given.operand()?),
            "absolute" => Self::Absolute(given.operand()?),
            "formation" => Self::Formation(given.operand()?),
            "matches" => {
                let expression = given.text()?;
                super::regex::compile(&expression)?;
                Self::Matches(expression, given.operand()?)
            }
            "part-of" => Self::PartOf(given.operand()?, of_bindings(given.operand()?)?),
            "in" => {
                let (attribute, bindings) = (of_attribute(given.operand()?)?, of_bindings(given.operand()?)?);
                Self::Not(Box::new(Self::Disjoint(vec![attribute], vec![bindings])))
            }
            "disjoint" => Self::Disjoint(all(given.operands()?, of_attribute)?, all(given.operands()?, of_bindings)?),
            _ => fail!(
                "`{name}` is not a condition; there are and, or, not, eq, gt, in, disjoint, nf, absolute, formation, \
                 matches and part-of"
            ),
        })
    }

    /// A condition that cannot be worked out, as `matches` on what has no data, is not met, even under `not`.
    pub fn holds(&self, matcher: &mut Matcher, functions: &mut Functions) -> Result<bool> {
        let met = self.check(matcher, functions)?;
        matcher.store.spend(4).map(|()| met == Some(true))
    }

    fn check(&self, matcher: &mut Matcher, functions: &mut Functions) -> Result<Option<bool>> {
        let mut term = |operand: &Operand| operand.value(matcher).and_then(|value| value.term(matcher.store)).ok();
        Ok(match self {
            Self::And(parts) | Self::Or(parts) => {
                let usual = Some(matches!(self, Self::And(_)));
                for part in parts {
                    let met = part.check(matcher, functions)?;
                    if met != usual {
                        return Ok(met);
                    }
                }
                usual
            }
            Self::Not(inner) => inner.check(matcher, functions)?.map(|met| !met),
            Self::Equal(left, right) => Some(match left.value(matcher).zip(right.value(matcher)) {
                Some(((Some(left), _), (Some(right), _))) => left.to_bits() == right.to_bits(),
                Some(((_, Some(Bound::Bindings(left))), (_, Some(Bound::Bindings(right))))) => {
                    matcher.store.run(left) == matcher.store.run(right)
                }
                Some(((_, left), (_, right))) => left == right,
                None => false,
            }),
            Self::Greater(left, right) => {
                let mut number = |side: &Compared| side.value(matcher)?.0;
                Some(number(left).zip(number(right)).is_some_and(|(left, right)| left > right))
            }
            Self::Normal(operand) => Some(term(operand).is_some_and(|term| matcher.store.is_normal(term))),
            Self::Absolute(operand) => Some(term(operand).is_some_and(|term| !matcher.store.is_relative(term))),
            Self::Formation(operand) => Some(term(operand).is_some_and(|term| matcher.store.formed(term).is_some())),
            Self::Matches(expression, operand) => match operand.value(matcher).and_then(|it| it.text(matcher.store)) {
                Ok(text) => Some(functions.regexes.is_found(expression, &text)?),
                Err(_) => None,
            },
            Self::PartOf(part, bindings) => match (term(part), bindings.value(matcher).and_then(Bound::bindings)) {
                (Some(part), Ok(run)) => Some(is_attached(matcher.store, part, run)?),
                _ => None,
            },
            Self::Disjoint(attributes, groups) => are_disjoint(matcher, attributes, groups).ok(),
        })
    }
}

fn are_disjoint(matcher: &mut Matcher, attributes: &[Operand], groups: &[Operand]) -> Result<bool> {
    for group in groups {
        let run = group.value(matcher)?.bindings()?;
        for attribute in attributes {
            let attribute = attribute.value(matcher)?;
            matcher.store.spend(run.len / 4)?;
            if matcher.store.run(run).iter().any(|binding| Bound::Attribute(binding.name) == attribute) {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

fn is_attached(store: &mut Store, part: Term, run: Run) -> Result<bool> {
    store.spend(1 + run.len)?;
    for index in 0..run.len {
        let Some(term) = store.binding(run, index).term() else { continue };
        let found = match store.node(term) {
            _ if term == part => true,
            Node::Formation(inner) if store.size(term) > store.size(part) => {
                deeper(|| is_attached(store, part, inner))?
            }
            _ => false,
        };
        if found {
            return Ok(true);
        }
    }
    Ok(false)
}
