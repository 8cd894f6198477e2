//! Joins formations.

use indexmap::IndexMap;
use polystat_eo::deeper;
use rustc_hash::FxBuildHasher;

use crate::term::{Binding, Name, Value};
use crate::{Error, Result, Store, Term};

/// An expression that could not be merged with those before it.
#[derive(Debug)]
pub struct Conflict {
    /// Its place among the expressions.
    pub index: usize,
    pub error: Error,
}

/// Joins the formations from left to right. Each time, the attributes that both sides have go last.
pub fn merge(store: &mut Store, terms: &[Term]) -> std::result::Result<Term, Conflict> {
    if let Some(index) = terms.iter().position(|&term| store.formed(term).is_none()) {
        return Err(Conflict { index, error: Error::new("only formations can be merged, and this is not one") });
    }
    let mut culprit = 0;
    let parts: Vec<_> = terms.iter().copied().enumerate().collect();
    join(store, &parts, &mut Vec::new(), &mut culprit).map_err(|error| Conflict { index: culprit, error })
}

/// An attribute of the formations being joined.
struct Shared {
    /// Where it stands so far. Ranks only grow, so nothing is moved until the end.
    rank: usize,
    values: Vec<(usize, Value)>,
}

/// Joins all at once: doing so in pairs would copy the growing result for each file.
fn join(store: &mut Store, parts: &[(usize, Term)], path: &mut Vec<Name>, culprit: &mut usize) -> Result<Term> {
    let mut attributes: IndexMap<Name, Shared, FxBuildHasher> = IndexMap::default();
    let mut ranks = 0..;
    for &(index, part) in parts {
        let mut repeated = Vec::new();
        for binding in store.formed(part).unwrap_or_default() {
            let new = || Shared { rank: ranks.next().unwrap_or_default(), values: Vec::new() };
            let shared = attributes.entry(binding.name).or_insert_with(new);
            if !shared.values.is_empty() {
                repeated.push((shared.rank, binding.name));
            }
            shared.values.push((index, binding.value));
        }
        repeated.sort_by_key(|&(rank, _)| rank);
        repeated.into_iter().zip(&mut ranks).for_each(|((_, name), rank)| attributes[&name].rank = rank);
    }
    attributes.sort_unstable_by(|_, a, _, b| a.rank.cmp(&b.rank));
    let bindings = attributes.into_iter().map(|(name, Shared { values, .. })| {
        path.push(name);
        let value = agree(store, &values, path, culprit)?;
        path.pop();
        Ok(Binding { name, value })
    });
    let bindings = bindings.collect::<Result<_>>()?;
    store.formation(bindings)
}

fn agree(store: &mut Store, values: &[(usize, Value)], path: &mut Vec<Name>, culprit: &mut usize) -> Result<Value> {
    let formation = |value| match value {
        Value::Term(term) if store.formed(term).is_some() => Some(term),
        _ => None,
    };
    let first = values[0].1;
    let clashes = |&&(_, value): &&(usize, Value)| value != first && formation(first).and(formation(value)).is_none();
    if let Some(&(index, _)) = values.iter().find(clashes) {
        *culprit = index;
        let path: Vec<_> = path.iter().map(|&name| store.text(name)).collect();
        return Err(Error::new(format!("`Φ.{}` already has another value", path.join("."))));
    }
    let parts: Vec<_> = values.iter().filter_map(|&(index, value)| Some((index, formation(value)?))).collect();
    if parts.len() < 2 { Ok(first) } else { deeper(|| join(store, &parts, path, culprit)).map(Value::Term) }
}
