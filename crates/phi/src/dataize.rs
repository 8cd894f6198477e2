//! Evaluates an expression to bytes.

use polystat_eo::deeper;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::laws::contextualize;
use crate::literal::{bytes_text, number_value};
use crate::print::excerpt;
use crate::term::{Binding, Bytes, Name, Node, Value};
use crate::{Bounds, Result, Rule, Store, Term, fail, rewrite};

const MAX_STEPS: u32 = 1_000_000;
/// How many evaluations may wait for one another.
const MAX_NESTING: u32 = 50_000;

/// The data of `term`, in which `Φ` stands for `universe`. `bounds` hold for each normalization on the way.
pub fn dataize(store: &mut Store, term: Term, universe: Term, bounds: Bounds) -> Result<Vec<u8>> {
    let mut machine = Machine {
        store,
        universe,
        bounds,
        laws: Rule::built_in(),
        normal: FxHashMap::default(),
        formed: FxHashMap::default(),
        data: FxHashMap::default(),
        steps: 0,
        nesting: 0,
    };
    let bytes = machine.data(term)?;
    Ok(store.data(bytes).to_vec())
}

/// Evaluation has no effects, so each of its three kinds of result is kept for the next equal term.
struct Machine<'a> {
    store: &'a mut Store,
    universe: Term,
    bounds: Bounds,
    laws: Vec<Rule>,
    normal: FxHashMap<Term, Term>,
    formed: FxHashMap<Term, Term>,
    data: FxHashMap<Term, Bytes>,
    steps: u32,
    nesting: u32,
}

impl Machine<'_> {
    /// Counts a step that has led to `term`, in a loop that has `seen` the earlier ones.
    fn advance(&mut self, seen: &mut FxHashSet<Term>, term: Term) -> Result<()> {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            fail!("the dataization takes more than {MAX_STEPS} steps, which is the limit");
        }
        if !seen.insert(term) {
            fail!("the dataization returns to {}, so it would never end", excerpt(self.store, term));
        }
        self.store.spend(8)
    }

    fn nested<T>(&mut self, evaluation: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting == MAX_NESTING {
            fail!("the dataization is nested more than {MAX_NESTING} deep, which is the limit");
        }
        self.nesting += 1;
        let result = deeper(|| evaluation(self));
        self.nesting -= 1;
        result
    }

    fn normalize(&mut self, term: Term) -> Result<Term> {
        if self.store.is_normal(term) {
            return Ok(term);
        }
        if let Some(&normal) = self.normal.get(&term) {
            return Ok(normal);
        }
        let outcome = rewrite(self.store, term, &self.laws, self.bounds)?;
        if outcome.unfinished.is_some() {
            let limit = self.bounds.max_cycles;
            fail!("{} has no normal form within --max-cycles={limit}", excerpt(self.store, term));
        }
        self.normal.insert(term, outcome.result());
        Ok(outcome.result())
    }

    fn data(&mut self, start: Term) -> Result<Bytes> {
        if let Some(&bytes) = self.data.get(&start) {
            return Ok(bytes);
        }
        let (mut term, mut seen) = (start, FxHashSet::default());
        // What the user is told about is the last expression that was not yet `⊥`.
        let mut source = start;
        loop {
            self.advance(&mut seen, term)?;
            let attribute = |name| self.store.attribute(term, name);
            term = match (attribute(Name::DELTA), attribute(Name::LAMBDA), attribute(Name::PHI)) {
                (Some(Value::Data(bytes)), ..) => {
                    self.data.insert(start, bytes);
                    return Ok(bytes);
                }
                (_, Some(Value::Atom(atom)), _) => self.fire(term, atom)?,
                (.., Some(Value::Term(decoratee))) => {
                    source = decoratee;
                    let decoratee = contextualize(self.store, decoratee, term)?;
                    self.normalize(decoratee)?
                }
                _ if self.store.formed(term).is_some() => {
                    fail!("{} has no data: it has no `Δ`, no `λ` and no attached `φ`", excerpt(self.store, term))
                }
                _ if term == Term::BOTTOM => fail!("{} has no data: it comes to `⊥`", excerpt(self.store, source)),
                _ => self.formation(term)?,
            };
        }
    }

    /// The formation that a term stands for, or `⊥`.
    fn formation(&mut self, start: Term) -> Result<Term> {
        if let Some(&formed) = self.formed.get(&start) {
            return Ok(formed);
        }
        let (mut term, mut seen) = (start, FxHashSet::default());
        loop {
            term = self.normalize(term)?;
            self.advance(&mut seen, term)?;
            term = match self.store.node(term) {
                Node::Formation(_) | Node::Bottom => break,
                Node::Global if self.universe != Term::GLOBAL => self.universe,
                Node::Global | Node::This | Node::Meta(_) => Term::BOTTOM,
                Node::Dispatch(head, name) => {
                    // In a normal form, a formation that is dispatched on lacks the attribute, but has `λ` or `φ`.
                    let head = match self.store.attribute(head, Name::LAMBDA) {
                        Some(Value::Atom(atom)) => self.fire(head, atom)?,
                        _ if self.store.formed(head).is_some() => self.store.dispatch(head, Name::PHI),
                        _ => self.nested(|machine| machine.formation(head))?,
                    };
                    self.store.dispatch(head, name)
                }
                Node::Application(.., argument) if self.store.is_relative(argument) => Term::BOTTOM,
                Node::Application(head, label, argument) => {
                    let head = self.nested(|machine| machine.formation(head))?;
                    self.store.apply(head, label, argument)
                }
            };
        }
        self.formed.insert(start, term);
        Ok(term)
    }

    /// What the atom of a formation returns, in normal form.
    fn fire(&mut self, formation: Term, atom: Name) -> Result<Term> {
        let operation: fn(f64, f64) -> Option<f64> = match self.store.text(atom) {
            "L_number_plus" => |a, b| Some(a + b),
            "L_number_times" => |a, b| Some(a * b),
            "L_number_eq" => |a, b| (a == b).then_some(a),
            other => fail!("`{other}` is not one of the atoms `L_number_plus`, `L_number_times` and `L_number_eq`"),
        };
        let is_kept = |binding: &&Binding| binding.name != Name::LAMBDA;
        let bindings = self.store.formed(formation).unwrap_or_default().iter().filter(is_kept).copied().collect();
        let (this, x) = (self.store.formation(bindings)?, self.store.name("x"));
        let result = match operation(self.operand(this, x)?, self.operand(this, Name::RHO)?) {
            Some(number) => self.store.number(number),
            None => {
                let otherwise = self.store.name("y");
                self.store.dispatch(this, otherwise)
            }
        };
        self.normalize(result)
    }

    fn operand(&mut self, this: Term, name: Name) -> Result<f64> {
        let term = self.store.dispatch(this, name);
        let bytes = self.nested(|machine| machine.data(term))?;
        match self.store.data(bytes) {
            data if let Some(number) = number_value(data) => Ok(number),
            data => {
                fail!("an atom takes numbers of 8 bytes, but its `{}` is {}", self.store.text(name), bytes_text(data))
            }
        }
    }
}
