//! The rules under `polystat.flows`, and the built-in one that is written in the same way.

use std::path::Path;
use std::sync::LazyLock;

use polystat_finding::Level;
use polystat_flows::{Argument, Common, Entry, Kind, MAX_KINDS};
use polystat_rules::{RULES, TAINTED_FLOW, Written};
use serde_json::{Map, Value};

use super::value::FromValue;
use crate::spelling::nearest;

const OF_KIND: [&str; 6] = ["message", "help", "cwe", "sinks", "sanitizers", "checks"];
const OF_RULE: [&str; 3] = ["level", "sources", "kinds"];
const OF_ENTRY: [&str; 7] = ["name", "argument", "shallow", "leading", "when", "unless", "requires"];

/// `tainted-flow`, with the lists that all rules share.
pub fn built_in() -> &'static Written {
    static RULE: LazyLock<Written> = LazyLock::new(|| {
        let tree = super::syntax::hocon(polystat_flows::BUILT_IN, Path::new(".")).expect("it is valid HOCON");
        let mut rule = Written { id: TAINTED_FLOW.to_owned(), level: Level::Error, flows: Default::default() };
        for part in ["common", TAINTED_FLOW] {
            Reader { is_built_in: true }.fill(&mut rule, &tree[part]).expect("it is a valid rule");
        }
        rule
    });
    &RULE
}

/// Each error completes a sentence about what was being read.
impl FromValue for Vec<Written> {
    fn from_value(value: &Value) -> Result<Self, String> {
        let read =
            |(id, value): (&String, &Value)| rule(id, value).map_err(|fault| format!("has a rule `{id}` that {fault}"));
        object(value)?.iter().filter(|(_, value)| !value.is_null()).map(read).collect()
    }

    fn shape() -> String {
        "{ rule = { level, message, sources, sinks, sanitizers } }".into()
    }
}

fn rule(id: &str, value: &Value) -> Result<Written, String> {
    if !id.starts_with(|c: char| c.is_ascii_alphabetic())
        || id.contains(|c: char| !c.is_ascii_alphanumeric() && !"-_".contains(c))
    {
        return Err("is not named with letters, digits and hyphens alone".to_owned());
    }
    if RULES.iter().any(|rule| rule.text.id == id || rule.text.alias == Some(id)) {
        return Err("has the name of a built-in rule".to_owned());
    }
    let flows = polystat_flows::Rule { common: built_in().flows.common.clone(), ..Default::default() };
    let mut rule = if id == TAINTED_FLOW {
        built_in().clone()
    } else {
        Written { id: id.to_owned(), level: Level::Warning, flows }
    };
    Reader { is_built_in: false }.fill(&mut rule, value)?;
    let is_ban = rule.flows.sources.is_empty();
    for kind in rule.flows.kinds.iter_mut() {
        let (message, help) = match kind.sanitizers.first() {
            _ if is_ban => ("a call that is not allowed", "remove this call".to_owned()),
            Some(first) => ("text gets to a sink", format!("pass the text through `{}` first", first.name)),
            None => ("text gets to a sink", "keep this text away from that call".to_owned()),
        };
        for (own, default) in [(&mut kind.message, message.to_owned()), (&mut kind.help, help)] {
            *own = if own.is_empty() { default } else { std::mem::take(own) };
        }
    }
    match rule.flows.kinds.len() {
        _ if rule.flows.kinds.iter().all(|kind| kind.sinks.is_empty()) => Err("has no sinks".to_owned()),
        count if count > MAX_KINDS => Err(format!("has more than {MAX_KINDS} kinds")),
        _ => Ok(rule),
    }
}

fn object(value: &Value) -> Result<&Map<String, Value>, String> {
    value.as_object().ok_or("must be an object in { }".to_owned())
}

/// Reads each key of an object, if all are known.
fn each_key(
    value: &Value,
    known: &[&str],
    mut read: impl FnMut(&str, &Value) -> Result<(), String>,
) -> Result<(), String> {
    for (key, value) in object(value)?.iter().filter(|(_, value)| !value.is_null()) {
        if !known.contains(&&**key) {
            return Err(format!(
                "has an unknown key `{key}`; the nearest is `{}`",
                nearest(key, known.iter().copied())
            ));
        }
        read(key, value).map_err(|fault| format!("has a key `{key}` that {fault}"))?;
    }
    Ok(())
}

/// A list, or one item alone.
fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
}

fn words(value: &Value) -> Result<Vec<String>, String> {
    items(value).iter().map(String::from_value).collect()
}

#[derive(Clone, Copy)]
struct Reader {
    is_built_in: bool,
}

impl Reader {
    /// Adds to what the rule has.
    fn fill(self, rule: &mut Written, value: &Value) -> Result<(), String> {
        let mut own = Kind::default();
        each_key(value, &[&OF_RULE[..], &OF_KIND, &Common::LISTS].concat(), |key, value| {
            match key {
                "level" => rule.level = Level::from_value(value)?,
                "sources" => rule.flows.sources.extend(self.entries(value)?),
                "kinds" => {
                    for (name, value) in object(value)? {
                        let kinds = &mut rule.flows.kinds;
                        let place = kinds.iter().position(|kind| kind.name == *name).unwrap_or(kinds.len());
                        kinds.extend((place == kinds.len()).then(|| Kind { name: name.clone(), ..Kind::default() }));
                        each_key(value, &OF_KIND, |key, value| self.fill_kind(&mut kinds[place], key, value))
                            .map_err(|fault| format!("has a kind `{name}` that {fault}"))?;
                    }
                }
                _ if let Some(list) = rule.flows.common.list_mut(key) => list.extend(self.entries(value)?),
                _ => self.fill_kind(&mut own, key, value)?,
            }
            Ok(())
        })?;
        // What stands beside the kinds holds for each of them.
        for kind in &mut rule.flows.kinds {
            kind.sanitizers.extend_from_slice(&own.sanitizers);
            kind.checks.extend_from_slice(&own.checks);
            kind.cwe = kind.cwe.or(own.cwe);
            for (text, shared) in [(&mut kind.message, &own.message), (&mut kind.help, &own.help)] {
                *text = if text.is_empty() { shared.clone() } else { std::mem::take(text) };
            }
        }
        rule.flows.kinds.extend((!own.sinks.is_empty()).then_some(own));
        Ok(())
    }

    fn fill_kind(self, kind: &mut Kind, key: &str, value: &Value) -> Result<(), String> {
        match key {
            "message" => kind.message = String::from_value(value)?,
            "help" => kind.help = String::from_value(value)?,
            "cwe" => {
                let number = String::from_value(value)?.to_uppercase().trim_start_matches("CWE-").parse();
                kind.cwe = Some(number.map_err(|_| "must be a number, such as 89")?);
            }
            "sinks" => kind.sinks.extend(self.entries(value)?),
            "sanitizers" => kind.sanitizers.extend(self.entries(value)?),
            _ => kind.checks.extend(self.entries(value)?),
        }
        Ok(())
    }

    fn entries(self, value: &Value) -> Result<Vec<Entry>, String> {
        items(value).iter().map(|item| self.entry(item).map_err(|fault| format!("has an entry that {fault}"))).collect()
    }

    fn entry(self, value: &Value) -> Result<Entry, String> {
        let mut entry = Entry { is_built_in: self.is_built_in, ..Entry::default() };
        let argument = |word: String| match word.parse() {
            Ok(position) => Argument::Position(position),
            Err(_) if word == "receiver" => Argument::Receiver,
            Err(_) => Argument::Name(word),
        };
        if value.is_object() {
            each_key(value, &OF_ENTRY, |key, value| {
                match key {
                    "name" => entry.name = String::from_value(value)?,
                    "argument" => entry.arguments = words(value)?.into_iter().map(argument).collect(),
                    "shallow" => entry.shallow = bool::from_value(value)?,
                    "leading" => entry.leading = bool::from_value(value)?,
                    "when" => entry.when = words(value)?,
                    "unless" => entry.unless = words(value)?,
                    _ => entry.requires = words(value)?,
                }
                Ok(())
            })?;
        } else {
            entry.name = String::from_value(value)?;
        }
        entry.fault().map_or(Ok(entry.clone()), |fault| Err(format!("is named `{}`, which {fault}", entry.name)))
    }
}
