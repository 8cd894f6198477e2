//! EO as φ: each name becomes a path from `ξ` or `Φ`.

use polystat_eo::deeper;
use polystat_eo::{DataKind, Dialect, Flags, Kind, NodeId, Problem, Program, Severity, Symbol, Translation};
use rustc_hash::FxHashMap;

use crate::literal::bytes_value;
use crate::store::Bindings;
use crate::syntax::label_length;
use crate::term::{Binding, Label, Name, Value};
use crate::{Result, Store, Term, fail, xmir};

/// Reads EO source of either dialect.
pub fn read(store: &mut Store, text: &str) -> Result<Term> {
    let translation = polystat_eo::parse(text, Dialect::Auto);
    if translation.is_failed() || translation.program.dialect() == Dialect::Classic {
        return lower(store, &translation);
    }
    // The XMIR of modern EO has its names resolved and its sugar removed, as the language defines.
    let document = polystat_eo::xmir::from_source("", text, Dialect::Auto);
    refuse_errors(&document.problems)?;
    xmir::read(store, &document.xml).map_err(|error| error.within("in its XMIR"))
}

fn refuse_errors(problems: &[Problem]) -> Result<()> {
    match problems.iter().find(|problem| problem.severity == Severity::Error) {
        Some(problem) if problem.span.is_none() => fail!("{}", problem.message),
        Some(problem) => fail!("line {}: {}", problem.span.start.line, problem.message),
        None => Ok(()),
    }
}

/// Classic EO, which is also what Java and Python are translated to.
pub(crate) fn lower(store: &mut Store, Translation { program, problems, .. }: &Translation) -> Result<Term> {
    refuse_errors(problems)?;
    let aliases = program.aliases().collect();
    let mut lowering = Lowering { store, program, aliases, scopes: FxHashMap::default(), level: 0, path: Vec::new() };
    let bindings = lowering.bindings(program.roots())?;
    in_package(store, program.package(), bindings)
}

/// The outermost formation, with one more around the bindings for each part of the package's name.
pub(crate) fn in_package(store: &mut Store, package: Option<&str>, mut bindings: Bindings) -> Result<Term> {
    let mark = Binding { name: Name::LAMBDA, value: Value::Atom(store.name("Package")) };
    for part in package.unwrap_or_default().rsplit('.').filter(|part| !part.is_empty()) {
        bindings.push(mark);
        bindings = Bindings::from_slice(&[Binding::attached(attribute_name(store, part), store.formation(bindings)?)]);
    }
    let term = store.formation(bindings)?;
    store.check_depth(term).map(|()| term)
}

/// An EO name, respelled if φ could not read it back.
pub(crate) fn attribute_name(store: &mut Store, text: &str) -> Name {
    match text {
        "@" | "φ" => Name::PHI,
        // φ has no home object, and the parent is the nearest thing to it.
        "^" | "ρ" | "&" => Name::RHO,
        _ if text.starts_with(|c: char| c.is_ascii_lowercase()) && label_length(text) == text.len() => store.name(text),
        _ => store.name(&format!("u-{}", polystat_eo::names::spell(text))),
    }
}

/// `L_a_b`, for an atom in the formations `a` and `b`.
pub(crate) fn atom_name(store: &mut Store, path: &[&str]) -> Name {
    let letter = |c: char| if c.is_ascii_alphanumeric() || c == 'φ' { c.to_ascii_lowercase() } else { '_' };
    let letters = path.iter().flat_map(|name| "_".chars().chain(name.chars().map(letter)));
    store.name(&"L".chars().chain(letters).collect::<String>())
}

struct Lowering<'a> {
    store: &'a mut Store,
    program: &'a Program,
    aliases: FxHashMap<&'a str, &'a str>,
    /// For each name, the levels that bind it. Level 1 holds the objects of the file.
    scopes: FxHashMap<Symbol, Vec<usize>>,
    level: usize,
    path: Vec<&'static str>,
}

impl Lowering<'_> {
    /// The bindings that some objects make. An argument with a name is an attribute too.
    fn bindings(&mut self, objects: &[NodeId]) -> Result<Bindings> {
        let program = self.program;
        let (mut members, mut pending) = (objects.to_vec(), objects.to_vec());
        while let Some(id) = pending.pop() {
            if program[id].kind != Kind::Formation {
                members.extend(program.children(id).iter().filter(|&&child| program[child].binding.is_some()));
                pending.extend(program.children(id));
            }
        }
        self.level += 1;
        let names = || members.iter().filter_map(|&id| program[id].binding);
        names().for_each(|name| self.scopes.entry(name).or_default().push(self.level));
        let bindings = members.iter().map(|&id| self.binding(id)).collect();
        names().for_each(|name| _ = self.scopes.entry(name).or_default().pop());
        self.level -= 1;
        bindings
    }

    fn binding(&mut self, id: NodeId) -> Result<Binding> {
        let node = self.program[id];
        self.path.push(node.binding.map_or("", Symbol::as_str));
        let value = if node.kind == Kind::Void { Value::Void } else { Value::Term(self.object(id)?) };
        self.path.pop();
        let name = match node.binding {
            Some(name) => attribute_name(self.store, name.as_str()),
            None => self.store.fresh_name(),
        };
        Ok(Binding { name, value })
    }

    fn operand(&mut self, id: NodeId) -> Result<Term> {
        match self.program[id].binding {
            Some(name) => self.reference(name),
            None => self.object(id),
        }
    }

    fn object(&mut self, id: NodeId) -> Result<Term> {
        let term = deeper(|| self.value(id))?;
        if !self.program[id].flags.contains(Flags::CONST) {
            return Ok(term);
        }
        let dataized = self.global("dataized");
        let constant = self.store.apply(dataized, Label::Position(0), term);
        Ok(self.store.dispatch(constant, Name::AS_BYTES))
    }

    fn value(&mut self, id: NodeId) -> Result<Term> {
        let (node, children) = (self.program[id], self.program.children(id));
        let line = self.program.span(id).start.line;
        let (mut term, arguments) = match node.kind {
            Kind::Formation | Kind::Void => {
                let mut bindings = self.bindings(children)?;
                if node.flags.contains(Flags::ATOM) {
                    bindings
                        .push(Binding { name: Name::LAMBDA, value: Value::Atom(atom_name(self.store, &self.path)) });
                }
                return self.store.formation(bindings).map_err(|error| error.within(format_args!("line {line}")));
            }
            Kind::Name(name) => (self.reference(name)?, children),
            Kind::Data(kind, text) => (self.literal(kind, text.as_str()), children),
            Kind::Apply => (self.operand(children[0])?, &children[1..]),
            Kind::Dot(name) => {
                let (receiver, name) = (self.operand(children[0])?, attribute_name(self.store, name.as_str()));
                (self.store.dispatch(receiver, name), &children[1..])
            }
        };
        if !arguments.is_empty() && (term == Term::GLOBAL || term == Term::THIS) {
            fail!("line {line}: in φ, `$` and `Q` take no arguments");
        }
        for (&argument, position) in arguments.iter().zip(0..) {
            let label = match self.program.details(argument).label.map(Symbol::as_str) {
                Some(text) => {
                    text.parse().map_or_else(|_| Label::Name(attribute_name(self.store, text)), Label::Position)
                }
                None => Label::Position(position),
            };
            let argument = self.operand(argument)?;
            term = self.store.apply(term, label, argument);
        }
        Ok(term)
    }

    fn reference(&mut self, name: Symbol) -> Result<Term> {
        let level = self.scopes.get(&name).and_then(|levels| levels.last().copied());
        let (start, text) = match (name.as_str(), level) {
            ("$", _) => return Ok(Term::THIS),
            ("Q", _) => return Ok(Term::GLOBAL),
            ("QQ", _) => return Ok(self.global("org.eolang")),
            ("*", _) => return Ok(self.global("array")),
            (text @ ("@" | "^" | "&"), _) => (Term::THIS, text),
            (text, Some(1)) => (self.global(self.program.package().unwrap_or_default()), text),
            (text, Some(level)) => {
                self.store.spend((self.level - level) as u32)?;
                ((level..self.level).fold(Term::THIS, |inner, _| self.store.dispatch(inner, Name::RHO)), text)
            }
            (text, None) => return Ok(self.global(self.aliases.get(text).unwrap_or(&text))),
        };
        let name = attribute_name(self.store, text);
        Ok(self.store.dispatch(start, name))
    }

    fn global(&mut self, path: &str) -> Term {
        path.split('.').filter(|step| !step.is_empty()).fold(Term::GLOBAL, |head, step| {
            let name = attribute_name(self.store, step);
            self.store.dispatch(head, name)
        })
    }

    /// A number of φ is a double, so an integer that no double equals keeps its eight bytes, in `Φ.int`.
    fn literal(&mut self, kind: DataKind, text: &str) -> Term {
        match kind {
            DataKind::Bool => self.global(&text.to_lowercase()),
            DataKind::String => self.store.string(text),
            DataKind::Bytes => {
                let bytes = self.store.bytes(&bytes_value(text).unwrap_or_default());
                self.store.bytes_object(bytes)
            }
            DataKind::Int if let Some(whole) = text.parse::<i64>().ok().filter(|&n| n as f64 as i128 != n.into()) => {
                let (kind, bytes) = (self.store.name("int"), self.store.bytes(&whole.to_be_bytes()));
                self.store.wrap(kind, bytes)
            }
            DataKind::Int | DataKind::Float => self.store.number(text.parse().unwrap_or(f64::NAN)),
        }
    }
}
