//! Reads off an assignment what a value that the caller gives has to be like.

use polystat_eo::{Symbol, names};
use polystat_model::{Action, Type};
use rustc_hash::{FxHashMap, FxHashSet};

use super::summary::Record;
use super::{Facet, Machine, Path};
use crate::rehearsal::Sketch;
use crate::solver::{self, Assignment};
use crate::term::{Node, Term};

/// The library functions that read a number from a string, by how their names start.
const PARSERS: [&str; 5] = ["parse", "valueOf", "BigDecimal", "BigInteger", "Decimal"];

/// What runs have done with values.
#[derive(Default)]
pub struct Uses {
    /// The attributes and methods that each was asked for.
    names: FxHashMap<Term, Vec<Symbol>>,
    parsed: FxHashSet<Term>,
}

impl Machine<'_> {
    pub fn note_uses(&self, record: &Record, uses: &mut Uses) {
        let mut latest = FxHashMap::default();
        for event in &record.events {
            let (site, body) = (event.site, self.model.body(event.site.method));
            latest.insert((site.method, site.expr), event.value);
            let asked = match body[site.expr].action {
                Action::Get(name, _) | Action::Set(name, _) | Action::Send(name, _) => {
                    Some((name, body.arguments(site.expr)[0]))
                }
                // A front end spells out what some methods of collections do, and leaves their names as labels.
                _ => body.label(site.expr).filter(|label| label.has_object).and_then(|label| {
                    let name = label.name.as_str().strip_prefix('.').filter(|name| !name.starts_with("__"))?;
                    Some((Symbol::new(name), *label.operands.first()?))
                }),
            };
            if let Some((name, object)) = asked
                && let Some(&object) = latest.get(&(site.method, object))
            {
                let names = uses.names.entry(object).or_default();
                names.extend((!names.contains(&name)).then_some(name));
            }
            let called = match body[site.expr].action {
                Action::Call(callee) if !self.model.is_input(&self.model[callee].origin) => {
                    Some(self.model[callee].name)
                }
                _ => body.label(site.expr).map(|label| label.name),
            };
            let is_parser =
                |name: &str| ["int", "float"].contains(&name) || PARSERS.iter().any(|it| name.starts_with(it));
            if called
                .is_some_and(|name| is_parser(&names::display(name.as_str().rsplit('.').next().unwrap_or_default())))
            {
                uses.parsed.extend(body.arguments(site.expr).first().and_then(|&it| latest.get(&(site.method, it))));
            }
        }
    }

    pub fn sketch(&self, variable: Term, values: &Assignment, uses: &Uses) -> Sketch {
        let facet = |facet| self.facets.get(&(variable, facet, Term::ZERO));
        let chosen = |which| facet(which).and_then(|it| values.get(it)).copied();
        let place = |code: i128, first: i128| usize::try_from(code - first).ok();
        let fixed = chosen(Facet::Identity).and_then(|code| self.identities.get(place(code, 1)?));
        let element = |(&(owner, facet, _), &element): (&(Term, Facet, Term), &Term)| match facet {
            Facet::Element(index) if owner == variable => {
                let index = usize::try_from(solver::explain(&self.terms, index, values).0).ok()?;
                Some((index, element))
            }
            _ => None,
        };
        let mut elements = Vec::from_iter(self.facets.iter().filter_map(element));
        elements.sort_unstable();
        let names = uses.names.get(&variable).cloned().unwrap_or_default();
        let field = |&name: &Symbol| {
            let is_own = |it: &&Term| {
                self.info(**it).is_some_and(|info| matches!(info.path, Path::Facet(owner, _) if owner == variable))
            };
            Some((name, self.sketch(*facet(Facet::Field(name)).filter(is_own)?, values, uses)))
                .filter(|it| it.1.matters())
        };
        Sketch {
            declared: self.info(variable).map_or(Type::Any, |info| info.declared),
            is_null: chosen(Facet::IsNull) == Some(1),
            is_touched: facet(Facet::IsNull).is_some(),
            number: values.get(&variable).copied(),
            is_counted: self.counted.contains(&variable),
            is_flag: self.flags.contains(&variable),
            length: facet(Facet::Length).map(|it| values.get(it).map_or(0, |&length| length as usize)),
            text: fixed.and_then(|&it| if let Node::Text(text) = self.terms.node(it) { Some(text) } else { None }),
            constant: fixed.and_then(|&it| self.object(it)?.constant),
            is_compared: facet(Facet::Identity).is_some(),
            is_parsed: uses.parsed.contains(&variable),
            kind: chosen(Facet::Kind).and_then(|code| self.kinds.get(place(code, 2)?)).copied(),
            elements: elements.into_iter().map(|(index, it)| (index, self.sketch(it, values, uses))).collect(),
            fields: names.iter().filter_map(field).collect(),
            uses: names,
        }
    }

    /// The values that an identity can have.
    pub fn identity_codes(&self) -> impl Iterator<Item = i128> + use<> {
        1..=self.identities.len() as i128
    }
}
