//! Reads a rule file.

use rustc_hash::FxHashMap;
use yaml_rust2::parser::Parser as Events;
use yaml_rust2::{Event, ScanError, Yaml, YamlLoader};

use super::Written;
use super::build::metas;
use super::condition::{Arguments, Compared, Condition, MAX_NESTING};
use super::function::Call;
use super::operand::Operand;
use crate::store::Bindings;
use crate::syntax::Parser;
use crate::term::{Binding, Name, Node, Run, Value};
use crate::{Error, Result, Store, Term, fail};

const KEYS: [&str; 8] = ["name", "pattern", "result", "when", "where", "having", "label", "description"];
/// How much the aliases of a file may repeat, in bytes.
const MAX_REPEATED: usize = 4 << 20;

pub(super) fn read(store: &mut Store, text: &str) -> Result<Written> {
    let rule = &load(text.strip_prefix('\u{FEFF}').unwrap_or(text))?;
    let Yaml::Hash(keys) = rule else { fail!("a rule is a mapping with the keys `name`, `pattern` and `result`") };
    let required = |key: &str| scalar(&rule[key]).map_err(|error| error.within(format_args!("`{key}`")));
    let name = required("name")?;
    let (pattern, result) = sides(store, &required("pattern")?, &required("result")?)?;
    let mut condition = |key: &str| match &rule[key] {
        Yaml::BadValue | Yaml::Null => Ok(None),
        node => condition(store, node).map(Some).map_err(|error| error.within(format_args!("`{key}`"))),
    };
    let (when, having) = (condition("when")?, condition("having")?);
    let calls = list(&rule["where"]).iter().map(|node| call(store, node).map_err(|error| error.within("`where`")));
    let calls = calls.collect::<Result<_>>()?;
    let window = window(store, pattern, result);
    let used = match window {
        Some((_, result)) => metas(store, store.run(result.skip(1).take(result.len - 2))),
        None => metas(store, &[Binding::attached(Name::PHI, result)]),
    };
    let unknown_keys = keys.keys().filter_map(|key| scalar(key).ok()).filter(|key| !KEYS.contains(&&key[..])).collect();
    Ok(Written { name, pattern, when, calls, having, result, used, window, unknown_keys })
}

fn load(text: &str) -> Result<Yaml> {
    let invalid = |error: ScanError| {
        Error::new(format!("line {}, column {}: {}", error.marker().line(), error.marker().col() + 1, error.info()))
    };
    // The loader recurses and copies what an alias names, so a first pass bounds both.
    let (mut events, mut open, mut anchors) = (Events::new_from_str(text), Vec::new(), FxHashMap::default());
    let mut size = 0;
    loop {
        match events.next_token().map_err(invalid)?.0 {
            Event::StreamEnd => break,
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => open.push((anchor, size)),
            Event::SequenceEnd | Event::MappingEnd => {
                size += 1;
                anchors.extend(open.pop().map(|(anchor, start)| (anchor, size - start)));
            }
            Event::Scalar(value, _, anchor, _) => {
                size += value.len() + 1;
                anchors.insert(anchor, value.len() + 1);
            }
            Event::Alias(anchor) => size += anchors.get(&anchor).unwrap_or(&1),
            _ => {}
        }
        if open.len() > MAX_NESTING {
            fail!("the YAML is nested more than {MAX_NESTING} deep, which is the limit");
        }
        if size > 2 * text.len() + MAX_REPEATED {
            fail!("the aliases in the YAML repeat more than {} MB, which is the limit", MAX_REPEATED >> 20);
        }
    }
    match <[Yaml; 1]>::try_from(YamlLoader::load_from_str(text).map_err(invalid)?) {
        Ok([rule]) => Ok(rule),
        Err(documents) => fail!("a file holds one rule, but this one has {} YAML documents", documents.len()),
    }
}

fn scalar(node: &Yaml) -> Result<String> {
    match node {
        Yaml::String(text) | Yaml::Real(text) => Ok(text.clone()),
        Yaml::Integer(number) => Ok(number.to_string()),
        Yaml::Boolean(value) => Ok(value.to_string()),
        Yaml::BadValue => fail!("it is missing"),
        _ => fail!("expected text; in YAML, text that starts with `[` or `!` needs quotes"),
    }
}

/// The items of a list. Anything else is a list of itself.
fn list(node: &Yaml) -> &[Yaml] {
    match node {
        Yaml::Array(items) => items,
        Yaml::BadValue | Yaml::Null => &[],
        other => std::slice::from_ref(other),
    }
}

/// The pattern and the result. Both are expressions, or both are bindings, which match anywhere in a formation.
fn sides(store: &mut Store, pattern: &str, result: &str) -> Result<(Term, Term)> {
    let ends = ["!B<", "!B>"].map(|name| Binding { name: store.name(name), value: Value::Splice });
    let among_others = |parser: &mut Parser| {
        let mut bindings = Bindings::from_slice(&ends[..1]);
        parser.bindings(&mut bindings)?;
        bindings.push(ends[1]);
        parser.store.formation(bindings)
    };
    let are_bindings = Parser::whole(store, pattern, among_others).is_ok();
    let mut side = |key: &str, text| {
        let term = Parser::whole(store, text, |it| if are_bindings { among_others(it) } else { it.expression() });
        term.map_err(|error| error.within(format_args!("`{key}`")))
    };
    Ok((side("pattern", pattern)?, side("result", result)?))
}

fn window(store: &Store, pattern: Term, result: Term) -> Option<(Run, Run)> {
    let ends = |term| match store.node(term) {
        Node::Formation(run) if let [first, middle @ .., last] = store.run(run) => {
            let is_splice = |binding: &Binding| binding.value == Value::Splice;
            (is_splice(first) && is_splice(last) && !middle.iter().any(is_splice)).then_some((run, [*first, *last]))
        }
        _ => None,
    };
    let ((pattern, around), (result, kept)) = (ends(pattern)?, ends(result)?);
    (around == kept && pattern.len > 2).then_some((pattern, result))
}

fn operand(store: &mut Store, node: &Yaml) -> Result<Operand> {
    let text = scalar(node)?;
    if text.is_empty() {
        fail!("an argument is empty; in YAML, text that starts with `!` needs quotes");
    }
    Operand::parse(store, &text).map_err(|error| error.within(format_args!("`{}`", text.trim())))
}

fn call(store: &mut Store, node: &Yaml) -> Result<Call> {
    let function = scalar(&node["function"]).map_err(|error| error.within("`function`"))?;
    let meta = operand(store, &node["meta"]).map_err(|error| error.within("`meta`"))?;
    let Some(meta) = meta.meta(store) else { fail!("`meta` must be a meta variable, such as `𝑒1`") };
    Call::new(meta, &function, list(&node["args"]).iter().map(|node| operand(store, node)).collect::<Result<_>>()?)
}

/// The key and the value of a mapping that has just one.
fn only_entry<'a>(node: &'a Yaml, what: &str) -> Result<(String, &'a Yaml)> {
    match node.as_hash().filter(|entries| entries.len() == 1).and_then(|entries| entries.front()) {
        Some((key, value)) => Ok((scalar(key)?, value)),
        None => fail!("{what} is a mapping with one key"),
    }
}

fn condition(store: &mut Store, node: &Yaml) -> Result<Condition> {
    let (name, arguments) = only_entry(node, "a condition")?;
    let mut given = Listed { store, name: &name, rest: list(arguments) };
    let condition = Condition::read(&name, &mut given)?;
    if given.rest.is_empty() { Ok(condition) } else { fail!("`{name}` has too many arguments") }
}

struct Listed<'a> {
    store: &'a mut Store,
    name: &'a str,
    rest: &'a [Yaml],
}

impl<'a> Listed<'a> {
    fn next(&mut self) -> Result<&'a Yaml> {
        self.rest.split_off_first().ok_or_else(|| Error::new(format!("`{}` has too few arguments", self.name)))
    }
}

impl Arguments for Listed<'_> {
    fn conditions(&mut self) -> Result<Vec<Condition>> {
        std::mem::take(&mut self.rest).iter().map(|node| condition(self.store, node)).collect()
    }

    fn condition(&mut self) -> Result<Condition> {
        let node = self.next()?;
        condition(self.store, node)
    }

    fn compared(&mut self) -> Result<Compared> {
        let node = self.next()?;
        if node.as_hash().is_none() {
            return operand(self.store, node).map(Compared::Operand);
        }
        let (name, bindings) = only_entry(node, "a count")?;
        Compared::count(&name, operand(self.store, bindings)?)
    }

    fn operand(&mut self) -> Result<Operand> {
        let node = self.next()?;
        operand(self.store, node)
    }

    fn operands(&mut self) -> Result<Vec<Operand>> {
        list(self.next()?).iter().map(|node| operand(self.store, node)).collect()
    }

    fn text(&mut self) -> Result<String> {
        scalar(self.next()?)
    }
}
