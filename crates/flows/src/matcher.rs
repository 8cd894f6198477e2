//! Which entries of a rule a name matches.
//!
//! In a name, `()` stands where the result of a call is used: `sqlite3.connect().cursor().execute`. An entry may leave
//! those out, and only a `*` at its start reaches across one.

use std::sync::{Arc, OnceLock, RwLock};

use polystat_eo::Symbol;
use regex::{RegexSet, RegexSetBuilder};
use rustc_hash::FxHashMap;

use crate::rule::{Entry, Rule};

/// The ways to write a constructor, whose name here is that of its class.
const CONSTRUCTORS: [&str; 3] = [".new", ".<init>", ".__init__"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Source,
    /// Each with the number of its kind.
    Sink(usize),
    Sanitizer(usize),
    Check(usize),
    Passes,
    Collects,
    Stores,
    Reads,
    Views,
    Ends,
    Forms,
    Tests,
}

pub struct Matcher<'r> {
    pub entries: Vec<(Role, &'r Entry)>,
    all: OnceLock<RegexSet>,
    /// For the last parts of the names of the entries that a search starts at.
    starts: RegexSet,
    known: RwLock<FxHashMap<Symbol, Arc<[usize]>>>,
}

fn bare(entry: &Entry) -> String {
    let name = entry.name.replace("()", "").replace(['#', '$'], ".");
    CONSTRUCTORS.iter().find_map(|suffix| name.strip_suffix(suffix)).unwrap_or(&name).to_owned()
}

fn expression(pattern: &str) -> String {
    let part = |(at, c): (usize, char)| match c {
        '*' if at == 0 => ".*".to_owned(),
        '*' => "[^(]*".to_owned(),
        '.' => r"(?:\(\))?\.".to_owned(),
        '{' => "(?:".to_owned(),
        ',' => "|".to_owned(),
        '}' => ")".to_owned(),
        ' ' => String::new(),
        _ => regex::escape(c.encode_utf8(&mut [0; 4])),
    };
    format!("^(?:{})$", String::from_iter(pattern.char_indices().map(part)))
}

/// What the last part of a name has to match. Choices that have dots in them may end in anything.
fn last_part(pattern: &str) -> String {
    let last = pattern.rsplit('.').next().unwrap_or(pattern);
    match last.rsplit_once('*') {
        _ if last.matches('{').count() != last.matches('}').count() => "*".to_owned(),
        Some(_) if last.contains('{') => last.to_owned(),
        Some((_, tail)) => format!("*{tail}"),
        None => last.to_owned(),
    }
}

fn set(patterns: impl Iterator<Item = String>) -> RegexSet {
    let mut builder = RegexSetBuilder::new(patterns.map(|pattern| expression(&pattern)));
    builder.size_limit(usize::MAX).build().expect("the braces of each entry have been checked")
}

impl Entry {
    /// What is wrong with its name, if anything.
    pub fn fault(&self) -> Option<&'static str> {
        let name = bare(self);
        let mut depths = name.chars().scan(0, |depth, c| {
            *depth += i32::from(c == '{') - i32::from(c == '}');
            Some(*depth)
        });
        match () {
            _ if name.trim().is_empty() => Some("is empty"),
            _ if name.contains(['(', ')']) => Some("lists parameters; a name stands for all its overloads"),
            _ if depths.any(|depth| !(0..=8).contains(&depth))
                || name.matches('{').count() != name.matches('}').count() =>
            {
                Some("has braces that do not pair up")
            }
            _ => None,
        }
    }
}

impl<'r> Matcher<'r> {
    /// `uses` says whether the program has a name under that package.
    pub fn new(rule: &'r Rule, uses: impl Fn(&str) -> bool) -> Self {
        let common = &rule.common;
        let mut lists = vec![
            (Role::Source, &rule.sources),
            (Role::Passes, &common.passes),
            (Role::Collects, &common.collects),
            (Role::Stores, &common.stores),
            (Role::Reads, &common.reads),
            (Role::Views, &common.views),
            (Role::Ends, &common.ends),
            (Role::Forms, &common.forms),
            (Role::Tests, &common.tests),
        ];
        for (number, kind) in rule.kinds.iter().enumerate() {
            let own = [(Role::Sink(number), &kind.sinks), (Role::Sanitizer(number), &kind.sanitizers)];
            lists.extend(own.into_iter().chain([(Role::Check(number), &kind.checks)]));
        }
        let entries = lists.into_iter().flat_map(|(role, list)| list.iter().map(move |entry| (role, entry)));
        let applies =
            |(_, entry): &(Role, &Entry)| entry.requires.is_empty() || entry.requires.iter().any(|it| uses(it));
        let entries = Vec::from_iter(entries.filter(applies));
        let is_start = |role| role == Role::Source || (rule.sources.is_empty() && matches!(role, Role::Sink(_)));
        let starts = set(entries.iter().filter(|it| is_start(it.0)).map(|(_, entry)| last_part(&bare(entry))));
        Self { entries, all: OnceLock::new(), starts, known: RwLock::default() }
    }

    /// Whether a name that ends so may be a source, or a banned call.
    pub fn may_start(&self, last_part: &str) -> bool {
        self.starts.is_match(last_part)
    }

    /// The numbers of the entries that a name matches.
    pub fn matches(&self, name: Symbol) -> Arc<[usize]> {
        if let Some(known) = self.known.read().ok().and_then(|known| known.get(&name).cloned()) {
            return known;
        }
        let all = self.all.get_or_init(|| set(self.entries.iter().map(|(_, entry)| bare(entry))));
        let found: Arc<[usize]> = all.matches(name.as_str()).into_iter().collect();
        self.known.write().into_iter().for_each(|mut known| _ = known.insert(name, found.clone()));
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_match(pattern: &str, name: &str) -> bool {
        let rule = Rule { sources: vec![Entry { name: pattern.to_owned(), ..Entry::default() }], ..Rule::default() };
        let matcher = Matcher::new(&rule, |_| true);
        let is_match = !matcher.matches(name.into()).is_empty();
        assert!(!is_match || matcher.may_start(name.rsplit('.').next().unwrap()), "{pattern} would be missed");
        is_match
    }

    #[test]
    fn a_star_reaches_across_dots_and_only_at_the_start_across_a_call() {
        assert!(is_match("shop.*", "shop.Audit.write") && is_match("shop.*.write", "shop.a.Audit.write"));
        assert!(is_match("shop.Au*", "shop.Audit.write") && !is_match("shop.Audit.write", "shop.Audit.writeAll"));
        assert!(is_match("*.execute", "db.connect().execute") && !is_match("db.*", "db.connect().execute"));
    }

    #[test]
    fn calls_choices_and_constructors_have_several_spellings() {
        assert!(is_match("db.connect.execute", "db.connect().execute"));
        assert!(is_match("db.connect().execute", "db.connect().execute"));
        assert!(is_match("os.{system, popen}", "os.popen") && is_match("{os.system,shell.run}", "shell.run"));
        assert!(is_match("java.io.File.<init>", "java.io.File") && is_match("a.B$C#d", "a.B.C.d"));
    }
}
