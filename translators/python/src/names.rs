//! Python identifiers: their mangling, their conventions, and their EO names.

use std::cell::RefCell;
use std::thread::LocalKey;

use polystat_eo::Symbol;
use polystat_eo::names::{self, SUFFIX_MARK};
use polystat_eo_std::escape;
use rustc_hash::FxHashMap;

pub fn is_dunder(name: &str) -> bool {
    name.len() > 4 && name.starts_with("__") && name.ends_with("__")
}

pub fn is_mangled(name: &str) -> bool {
    name.contains(SUFFIX_MARK)
}

/// Whether convention keeps the name from a library's users.
pub fn is_internal(name: &str) -> bool {
    name.starts_with('_') && !is_dunder(name)
}

pub fn is_all_caps(name: &str) -> bool {
    let stem = unmangled(name);
    stem.contains(char::is_uppercase) && !stem.contains(char::is_lowercase)
}

pub fn unmangled(name: &str) -> &str {
    name.split_once(SUFFIX_MARK).map_or(name, |(stem, _)| stem)
}

/// The name that Python itself hands to a hook such as `__setattr__`.
pub fn at_run_time(name: &str) -> String {
    match name.split_once(SUFFIX_MARK) {
        Some((stem, class)) if stem.starts_with("__") => format!("_{class}{stem}"),
        _ => unmangled(name).to_owned(),
    }
}

/// The identifier that `name` is inside `class`. Both `__x` in `Box` and a spelled-out `_Box__x`
/// become `__x--Box`, which reports show as `__x`.
pub fn mangle(name: &str, class: Option<&str>) -> Symbol {
    let Some(rest) = name.strip_prefix('_').filter(|_| !name.ends_with("__")) else { return Symbol::new(name) };
    let parts = if rest.starts_with('_') {
        class.map(|class| (class.trim_start_matches('_'), name))
    } else {
        rest.starts_with(char::is_uppercase).then(|| rest.find("__")).flatten().map(|at| rest.split_at(at))
    };
    match parts {
        Some((class, stem)) if !class.is_empty() => Symbol::new(&format!("{stem}{SUFFIX_MARK}{class}")),
        _ => Symbol::new(name),
    }
}

/// The EO name of a variable, function or attribute.
pub fn member(identifier: impl Into<Symbol>) -> Symbol {
    thread_local!(static KNOWN: Memo = Memo::default());
    remembered(&KNOWN, identifier.into(), |identifier| match identifier.split_once(SUFFIX_MARK) {
        Some((stem, class)) => suffixed(Symbol::new(&escape(stem)), names::spell(class)),
        None => Symbol::new(&escape(identifier)),
    })
}

/// The qualified EO name of a library's class, from its dotted name.
pub fn library_class(dotted: Symbol) -> Symbol {
    thread_local!(static KNOWN: Memo = Memo::default());
    remembered(&KNOWN, dotted, |dotted| qualified(dotted, class))
}

/// The same of a function or a constant.
pub fn library_member(dotted: Symbol) -> Symbol {
    thread_local!(static KNOWN: Memo = Memo::default());
    remembered(&KNOWN, dotted, |dotted| qualified(dotted, |name| member(name)))
}

fn qualified(dotted: &str, spell: fn(&str) -> Symbol) -> Symbol {
    let (module, name) = dotted.rsplit_once('.').unwrap_or(("", dotted));
    Symbol::new(&format!("{}.{}", package(module.split('.')), spell(name)))
}

type Memo = RefCell<FxHashMap<Symbol, Symbol>>;

/// Code has few names, and uses each many times.
fn remembered(memo: &'static LocalKey<Memo>, name: Symbol, make: impl FnOnce(&str) -> Symbol) -> Symbol {
    memo.with_borrow_mut(|known| *known.entry(name).or_insert_with(|| make(name.as_str())))
}

pub fn class(identifier: &str) -> Symbol {
    Symbol::new(&names::class(unmangled(identifier)))
}

pub fn suffixed(name: Symbol, suffix: impl std::fmt::Display) -> Symbol {
    Symbol::new(&format!("{name}{SUFFIX_MARK}{suffix}"))
}

/// The `+package` of a module, from the parts of its dotted name.
pub fn package<'a>(parts: impl IntoIterator<Item = &'a str>) -> String {
    parts.into_iter().map(escape).collect::<Vec<_>>().join(".")
}
