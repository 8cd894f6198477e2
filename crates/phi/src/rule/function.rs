//! The functions of `where`.

use std::ops::RangeInclusive;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::matcher::{Bound, Matcher};
use super::operand::Operand;
use super::regex::{Regexes, check_length};
use crate::laws::contextualize;
use crate::literal::{number_text, number_value};
use crate::print::excerpt;
use crate::store::Bindings;
use crate::syntax::{Parser, Scanner};
use crate::term::Name;
use crate::{Result, Store, fail};

/// What the functions and the conditions of one run share.
pub(crate) struct Functions {
    pub(super) regexes: Regexes,
    random: Rng,
}

impl Functions {
    pub fn new(seed: u64) -> Self {
        Self { regexes: Regexes::default(), random: Rng::with_seed(seed) }
    }
}

struct Function {
    name: &'static str,
    arity: RangeInclusive<usize>,
    body: fn(&mut Store, &mut Functions, &[Bound]) -> Result<Bound>,
}

const ANY: usize = usize::MAX;

static FUNCTIONS: [Function; 12] = [
    Function { name: "concat", arity: 0..=ANY, body: concat },
    Function { name: "contextualize", arity: 2..=2, body: in_context },
    Function { name: "dataize", arity: 1..=1, body: |store, _, given| given[0].data(store).map(Bound::Data) },
    Function { name: "join", arity: 0..=ANY, body: join },
    Function { name: "number", arity: 1..=1, body: number },
    Function { name: "random-string", arity: 1..=1, body: random_string },
    // The name is new to the whole program, and so to any bindings and attributes that are given.
    Function { name: "random-tau", arity: 0..=ANY, body: |store, _, _| Ok(Bound::Attribute(store.fresh_name())) },
    Function { name: "sed", arity: 2..=ANY, body: sed },
    Function { name: "size", arity: 1..=1, body: size },
    Function { name: "string", arity: 1..=1, body: string },
    Function { name: "sum", arity: 0..=ANY, body: sum },
    Function { name: "tau", arity: 1..=1, body: tau },
];

pub(super) struct Call {
    pub meta: Name,
    function: &'static Function,
    arguments: Vec<Operand>,
}

impl Call {
    pub fn new(meta: Name, name: &str, arguments: Vec<Operand>) -> Result<Self> {
        let Some(function) = FUNCTIONS.iter().find(|function| function.name == name) else {
            let names: Vec<_> = FUNCTIONS.iter().map(|function| function.name).collect();
            fail!("`{name}` is not a function of rewriting rules; there are {}", names.join(", "));
        };
        if !function.arity.contains(&arguments.len()) {
            let (least, more) = (function.arity.start(), if *function.arity.end() == ANY { " or more" } else { "" });
            fail!("the number of arguments of `{name}` is {least}{more}, not {}", arguments.len());
        }
        Ok(Self { meta, function, arguments })
    }

    /// Whether the same arguments may give another value.
    pub fn is_random(&self) -> bool {
        matches!(self.function.name, "random-string" | "random-tau" | "join")
    }

    pub fn value(&self, matcher: &mut Matcher, functions: &mut Functions) -> Result<Bound> {
        matcher.store.spend(32)?;
        let given: Result<Vec<_>> = self.arguments.iter().map(|argument| argument.value(matcher)).collect();
        let value = given.and_then(|given| (self.function.body)(matcher.store, functions, &given));
        value.map_err(|error| error.within(format_args!("`{}`", self.function.name)))
    }
}

fn concat(store: &mut Store, _: &mut Functions, given: &[Bound]) -> Result<Bound> {
    let mut joined = Vec::new();
    for part in given {
        let bytes = part.data(store)?;
        joined.extend_from_slice(store.data(bytes));
        check_length(joined.len())?;
    }
    let bytes = store.bytes(&joined);
    Ok(Bound::Term(store.wrap(Name::STRING, bytes)))
}

fn in_context(store: &mut Store, _: &mut Functions, given: &[Bound]) -> Result<Bound> {
    let (term, context) = (given[0].term(store)?, given[1].term(store)?);
    contextualize(store, term, context).map(Bound::Term)
}

/// A repeated `ρ`, `Δ` or `λ` is dropped, and any other repeated attribute is renamed.
fn join(store: &mut Store, _: &mut Functions, given: &[Bound]) -> Result<Bound> {
    let (mut joined, mut names) = (Bindings::new(), FxHashSet::default());
    for part in given {
        let run = part.bindings()?;
        for index in 0..run.len {
            let mut binding = store.binding(run, index);
            if !names.insert(binding.name) {
                if binding.name == Name::RHO || binding.name.is_asset() {
                    continue;
                }
                binding.name = store.fresh_name();
            }
            joined.push(binding);
        }
    }
    Ok(Bound::Bindings(store.add_run(&joined)))
}

fn number(store: &mut Store, _: &mut Functions, given: &[Bound]) -> Result<Bound> {
    let text = given[0].text(store)?;
    let mut scan = Scanner::new(&text, false);
    match scan.number().filter(|_| scan.rest.is_empty()) {
        Some(number) => Ok(Bound::Term(store.number(number))),
        None => fail!("{text:?} is not a number"),
    }
}

/// `%x` becomes eight hexadecimal digits, and `%d` a number below 10,000, or a larger one when those run out.
fn random_string(store: &mut Store, functions: &mut Functions, given: &[Bound]) -> Result<Bound> {
    let template = given[0].text(store)?;
    for attempt in 0.. {
        let (mut text, mut chars) = (String::new(), template.chars());
        while let Some(c) = chars.next() {
            match (c == '%').then(|| chars.next()).flatten() {
                Some('x') => text += &format!("{:08x}", functions.random.u32(..)),
                Some('d') => text += &functions.random.u64(..10_000 << (attempt / 4).min(40)).to_string(),
                other => text.extend([c].into_iter().chain(other)),
            }
        }
        check_length(text.len())?;
        if text == template || !store.has_bytes(text.as_bytes()) {
            return Ok(Bound::Term(store.string(&text)));
        }
    }
    fail!("no new string fits {template:?}")
}

fn sed(store: &mut Store, functions: &mut Functions, given: &[Bound]) -> Result<Bound> {
    let mut text = given[0].text(store)?;
    for command in &given[1..] {
        text = functions.regexes.substitute(&command.text(store)?, &text)?;
    }
    Ok(Bound::Term(store.string(&text)))
}

fn size(store: &mut Store, _: &mut Functions, given: &[Bound]) -> Result<Bound> {
    Ok(Bound::Term(store.number(given[0].bindings()?.len.into())))
}

fn string(store: &mut Store, _: &mut Functions, given: &[Bound]) -> Result<Bound> {
    let text = match given[0] {
        Bound::Attribute(name) | Bound::Atom(name) => store.text(name).to_owned(),
        Bound::Position(position) => position.to_string(),
        Bound::Term(term) => match store.unwrap(term) {
            Some((Name::STRING, bytes)) => return Ok(Bound::Term(store.wrap(Name::STRING, bytes))),
            Some((Name::NUMBER, bytes)) if let Some(number) = number_value(store.data(bytes)) => number_text(number),
            _ => fail!("{} is not a number, a string or an attribute", excerpt(store, term)),
        },
        _ => fail!("expected a number, a string or an attribute"),
    };
    Ok(Bound::Term(store.string(&text)))
}

fn sum(store: &mut Store, _: &mut Functions, given: &[Bound]) -> Result<Bound> {
    let mut sum = 0.0;
    for (part, place) in given.iter().zip(1..) {
        let bytes = part.data(store)?;
        let Some(number) = number_value(store.data(bytes)) else {
            fail!("argument {place} is not a number of 8 bytes")
        };
        sum += number;
    }
    Ok(Bound::Term(store.number(sum)))
}

fn tau(store: &mut Store, _: &mut Functions, given: &[Bound]) -> Result<Bound> {
    let text = given[0].text(store)?;
    match Parser::whole(store, &text, Parser::attribute) {
        Ok(name) if !name.is_meta() => Ok(Bound::Attribute(name)),
        _ => fail!("{text:?} cannot be the name of an attribute"),
    }
}
