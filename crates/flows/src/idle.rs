//! The entries of a user's rule that match nothing, each with the name that may have been meant.

use std::collections::BTreeSet;

use polystat_eo::Symbol;

use crate::matcher::Role;
use crate::sites::Sites;

pub struct Idle {
    /// The list that it stands in, in the singular.
    pub list: &'static str,
    pub entry: String,
    pub nearest: Option<String>,
}

pub fn of(sites: &Sites<'_>) -> Vec<Idle> {
    let (model, entries) = (sites.model, &sites.matcher.entries);
    let mut unmatched = BTreeSet::from_iter((0..entries.len()).filter(|&number| !entries[number].1.is_built_in));
    let mut names = BTreeSet::<&str>::new();
    let mut see = |name: Symbol, unmatched: &mut BTreeSet<usize>| {
        if names.insert(name.as_str()) {
            sites.matcher.matches(name).iter().for_each(|number| _ = unmatched.remove(number));
        }
    };
    let methods = sites.input_methods();
    // The declarations come first, since they cost least.
    for &method in &methods {
        let parameters = (0..model.signature(method).parameters.len()).map(Some).chain([None]);
        let marks = parameters.flat_map(|it| model.body(method).marks(it));
        let declared = if unmatched.is_empty() { return Vec::new() } else { sites.names_of(method) };
        declared.into_iter().chain(marks).for_each(|name| see(name, &mut unmatched));
    }
    for &method in &methods {
        for site in model.body(method).iter().filter_map(|(id, _)| sites.of(method, None, id)) {
            site.callees.iter().flat_map(|callee| &callee.names).for_each(|&name| see(name, &mut unmatched));
        }
        if unmatched.is_empty() {
            break;
        }
    }
    let idle = |number: usize| {
        let (role, entry) = entries[number];
        let candidates = names.iter().filter(|name| !name.starts_with('.')).map(|name| name.replace("()", ""));
        // A name that only lacks its package is the nearest of all.
        let distance = |name: &String| match name.ends_with(&format!(".{}", entry.name)) {
            true => 0,
            false => strsim::damerau_levenshtein(name, &entry.name),
        };
        let list = match role {
            Role::Source => "source",
            Role::Sink(_) => "sink",
            Role::Sanitizer(_) => "sanitizer",
            Role::Check(_) => "check",
            _ => "entry",
        };
        Idle { list, entry: entry.name.clone(), nearest: candidates.min_by_key(distance) }
    };
    unmatched.into_iter().map(idle).collect()
}
