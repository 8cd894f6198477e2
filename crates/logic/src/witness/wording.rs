//! Tells a witness in the user's own names.

use polystat_eo::names;
use polystat_model::{Action, Literal, Traits, Type};

use super::{Inquiry, Witness};
use crate::machine::{Facet, Path, SiteId};
use crate::solver::{self, Assignment};
use crate::term::{Source, Term};
use crate::{Evidence, Facts, Place, Strength};

impl Inquiry<'_, '_> {
    /// That a run gets to `site` with the values of `witness`.
    pub fn evidence(&self, strength: Strength, witness: Vec<(String, String)>, site: SiteId) -> Evidence {
        let facts = if strength == Strength::Weak { Facts::UNPROVEN } else { Facts::empty() };
        let (receiver, path) = (self.class, self.path(site));
        Evidence { strength, facts, witness, receiver, path, failure: None, trail: Vec::new(), voucher: None }
    }

    pub fn path(&self, site: SiteId) -> Vec<Place> {
        let place = |site: crate::machine::Site| Place {
            method: site.method,
            span: self.engine.model.body(site.method).nearest_span(site.expr),
        };
        self.machine.trace(site).into_iter().map(place).collect()
    }

    /// The values of a witness that decide the terms in `about`, in the user's names. Of what a
    /// constructor leaves, only what decides the first term is told.
    pub fn describe(&self, witness: &Witness, about: &[Term]) -> Vec<(String, String)> {
        let machine = &self.machine;
        let explain = |term: Term, values: &Assignment| solver::explain(&machine.terms, term, values);
        let values = self.all_values(witness);
        let is_null = |object: Term| machine.null_facet(object).is_some_and(|facet| values.get(&facet) == Some(&1));
        let mut shown = Vec::new();
        for (index, &term) in about.iter().enumerate() {
            for variable in explain(term, &values).1 {
                let replacement = witness.replaced.get(&variable);
                // A field that is just what the constructor was given is told once, as what one would type.
                let is_given = replacement.is_some_and(|&held| {
                    machine.info(held).is_some_and(|_| machine.terms.sources(held) == Source::SETUP)
                });
                shown.extend((!is_given && (index == 0 || replacement.is_none())).then_some(variable));
                shown.extend(replacement.into_iter().flat_map(|&replacement| explain(replacement, &values).1));
            }
        }
        let mut described = Vec::new();
        for variable in shown {
            let Some(&value) = values.get(&variable) else { continue };
            let mut owners = std::iter::successors(Some(variable), |&inner| match machine.info(inner)?.path {
                Path::Facet(_, Facet::IsNull) => None,
                Path::Facet(owner, _) => Some(owner),
                _ => None,
            });
            let binding = self.binding(variable, value).filter(|binding| !described.contains(binding));
            described.extend(binding.filter(|_| !owners.any(is_null)));
        }
        // A value says more than its kind.
        let bindings = described.clone();
        described.retain(|(name, value)| {
            !value.starts_with("any ") || bindings.iter().all(|other| other.0 != *name || other.1 == *value)
        });
        described
    }

    /// The arguments that decide a test only by what they are not, for a witness that has no value to show.
    pub fn describe_by_exclusion(&self, witness: &Witness, test: Term) -> Vec<(String, String)> {
        let machine = &self.machine;
        let deciding = solver::explain(&machine.terms, test, &self.all_values(witness)).1;
        let with = |facet, words: String| {
            deciding.iter().find_map(|&variable| match machine.info(variable)?.path {
                Path::Facet(owner, own) if own == facet && machine.terms.sources(owner) == Source::INPUT => {
                    Some((self.name(owner)?, words.clone()))
                }
                _ => None,
            })
        };
        let not_null = format!("anything but {}", self.engine.model.spell(self.method, "null"));
        Vec::from_iter(
            with(Facet::Identity, "any value that it does not list".to_owned())
                .or_else(|| with(Facet::IsNull, not_null)),
        )
    }

    pub fn binding(&self, variable: Term, value: i128) -> Option<(String, String)> {
        let machine = &self.machine;
        let info = machine.info(variable)?;
        let spell = |word| self.engine.model.spell(self.method, word).to_owned();
        match (info.path, info.declared) {
            _ if machine.terms.sources(variable).intersects(Source::UNKNOWN | Source::MISHAP) => None,
            (Path::Facet(owner, Facet::IsNull), _) => Some((self.name(owner)?, spell("null"))).filter(|_| value != 0),
            (Path::Facet(owner, Facet::Identity), _) => Some((self.name(owner)?, machine.identified(value)?)),
            (Path::Facet(_, Facet::Kind), _) if machine.terms.sources(variable) == Source::SETUP => None,
            (Path::Facet(owner, Facet::Kind), _) => Some((self.name(owner)?, machine.describe_kind(value)?)),
            (_, Type::Text | Type::Instance(_)) => None,
            (_, Type::Bool) => Some((self.name(variable)?, spell(if value == 0 { "false" } else { "true" }))),
            _ if machine.is_measured(variable) => Some((format!("{}.length", self.name(variable)?), value.to_string())),
            _ if machine.flags.contains(&variable) && (0..=1).contains(&value) => {
                Some((self.name(variable)?, spell(if value == 0 { "false" } else { "true" })))
            }
            (_, Type::Any) if !machine.counted.contains(&variable) => {
                Some((self.name(variable)?, self.by_truth(variable, value != 0)))
            }
            _ => Some((self.name(variable)?, value.to_string())),
        }
    }

    /// A true or a false value for a variable of which the code asks no more, of the type of its default if it has one.
    fn by_truth(&self, variable: Term, truth: bool) -> String {
        let model = self.engine.model;
        let default = match self.machine.info(variable).map(|info| info.path) {
            Some(Path::Parameter(method, index)) => {
                model.signature(method).parameters[index].default.map(|id| model.body(method)[id].action)
            }
            _ => None,
        };
        match (default, truth) {
            (Some(Action::Literal(Literal::Bool(_))), _) => {
                model.spell(self.method, if truth { "true" } else { "false" })
            }
            (Some(Action::Literal(Literal::Text(_))), true) => "\"a\"",
            (Some(Action::Literal(Literal::Text(_))), false) => "\"\"",
            (Some(Action::Literal(Literal::Int(_))), true) => "1",
            (Some(Action::Literal(Literal::Int(_))), false) => "0",
            (_, true) => "any true value",
            (_, false) => "any empty or false value",
        }
        .to_owned()
    }

    fn name(&self, variable: Term) -> Option<String> {
        let (model, machine) = (self.engine.model, &self.machine);
        Some(match machine.info(variable)?.path {
            Path::Receiver => model.spell(self.method, "self").to_owned(),
            Path::Instance(class) => model.class_name(class),
            Path::Parameter(method, index) => {
                let name = names::display(model.signature(method).parameters[index].name.as_str());
                let is_setup = machine.terms.sources(variable) == Source::SETUP;
                match (is_setup, model[method].is(Traits::CONSTRUCTOR)) {
                    (false, _) => name.into_owned(),
                    (true, true) => format!("{}({name})", model.class_name(model[method].class?)),
                    (true, false) => format!("{}({name})", model.short_name(method)),
                }
            }
            Path::Facet(owner, Facet::Field(name)) => {
                format!("{}.{}", self.name(owner)?, names::display(name.as_str()))
            }
            Path::Facet(owner, Facet::Length) => format!("{}.length", self.name(owner)?),
            Path::Facet(owner, Facet::Element(index)) => {
                let index = machine
                    .terms
                    .constant(index)
                    .map_or_else(|| self.name(index).unwrap_or("i".to_owned()), |i| i.to_string());
                format!("{}[{index}]", self.name(owner)?)
            }
            Path::Nowhere if machine.terms.sources(variable) == Source::CHANCE => "a random number".to_owned(),
            Path::Facet(..) | Path::Nowhere => return None,
        })
    }
}
