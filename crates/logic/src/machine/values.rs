//! Variables and objects, and the ways to look at a value whose type is not known.

use polystat_eo::Symbol;
use polystat_model::{ClassId, ExprId, Literal, MethodId, Type};

use super::store::Slot;
use super::{Heap, Machine, Slipped, State};
use crate::term::{Node, Range, Sort, Source, Term};

/// The largest whole numbers that every floating type holds exactly.
const EXACT_FLOATS: i128 = 1 << 24;

/// How a variable is reached from what the caller has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Path {
    Receiver,
    /// The one object of a plain EO formation, or the holder of a class's static fields.
    Instance(ClassId),
    Parameter(MethodId, usize),
    Facet(Term, Facet),
    Nowhere,
}

/// Something about a value that is a variable of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Facet {
    IsNull,
    Identity,
    /// Which class it is of.
    Kind,
    Length,
    Field(Symbol),
    /// The element at an index.
    Element(Term),
}

/// As an integer a variable is its own value; for a value of no known type, zero is whatever is false.
#[derive(Clone, Copy, Debug)]
pub struct Variable {
    pub path: Path,
    pub declared: Type,
    pub exact: Option<ClassId>,
    pub nullable: bool,
}

#[derive(Clone, Default)]
pub(super) struct Object {
    pub class: Option<ClassId>,
    /// The constant that it is the value of. Its state is then not known.
    pub constant: Option<MethodId>,
    pub length: Option<Term>,
    /// The collection whose length it has.
    pub viewed: Option<Term>,
    /// The elements that it was made with, or what a lambda captured.
    pub holds: Vec<Term>,
    pub is_text: bool,
    /// No constructor will run on it.
    pub is_unmade: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Projection {
    Integer,
    IsNull,
    IsLiteralNull,
    IsA(Type),
    Same(Term, bool),
}

impl Machine<'_> {
    #[inline]
    pub fn info(&self, term: Term) -> Option<Variable> {
        if let Node::Variable(number) = self.terms.node(term) { Some(self.variables[number as usize]) } else { None }
    }

    #[inline]
    pub(super) fn object(&self, term: Term) -> Option<&Object> {
        if let Node::Object(number) = self.terms.node(term) { Some(&self.objects[number as usize]) } else { None }
    }

    pub(super) fn make_object(&mut self, object: Object) -> Term {
        self.objects.push(object);
        self.terms.object(self.objects.len() as u32 - 1)
    }

    /// A new object whose constructor has not run.
    pub fn blank(&mut self, class: Option<ClassId>) -> Term {
        self.make_object(Object { class, ..Object::default() })
    }

    /// An object that was made without any constructor.
    pub fn unmade(&mut self, class: ClassId) -> Term {
        self.make_object(Object { class: Some(class), is_unmade: true, ..Object::default() })
    }

    pub(super) fn closure(&mut self, holds: Vec<Term>) -> Term {
        self.make_object(Object { holds, ..Object::default() })
    }

    #[inline(always)]
    pub(super) fn ranged(&mut self, variable: Variable, source: Source, range: Range) -> Term {
        self.variables.push(variable);
        self.terms.variable(self.variables.len() as u32 - 1, source, range)
    }

    pub(super) fn range_of(declared: Type) -> Range {
        match declared {
            Type::Integer { bits, signed } => Range::sized(bits, signed),
            Type::Bool => Range::TRUTH,
            Type::Float => Range::new(-EXACT_FLOATS, EXACT_FLOATS),
            _ => Range::ALL,
        }
    }

    pub(super) fn variable(&mut self, path: Path, source: Source, declared: Type) -> Term {
        let nullable = matches!(declared, Type::Text | Type::Instance(_) | Type::Any);
        self.ranged(Variable { path, declared, exact: None, nullable }, source, Self::range_of(declared))
    }

    pub(super) fn exact_variable(&mut self, path: Path, source: Source, exact: Option<ClassId>) -> Term {
        self.ranged(Variable { path, declared: Type::Instance(exact), exact, nullable: false }, source, Range::ALL)
    }

    pub fn unknown(&mut self, declared: Type) -> Term {
        self.variable(Path::Nowhere, Source::UNKNOWN, declared)
    }

    /// A condition as it is if a witness may choose the variables of those sources, though it cannot show them.
    pub fn with_open(&mut self, condition: Term, sources: Source) -> Term {
        let stand_in = Variable { path: Path::Nowhere, declared: Type::Number, exact: None, nullable: false };
        self.replace_all(condition, sources, |machine, own| {
            machine.ranged(stand_in, Source::MISHAP, machine.terms.range(own))
        })
    }

    /// A condition as it is when no call that was not followed throws.
    pub fn without_mishaps(&mut self, condition: Term) -> Term {
        self.replace_all(condition, Source::MISHAP, |_, _| Term::ZERO)
    }

    fn replace_all(&mut self, term: Term, sources: Source, by: impl Fn(&mut Self, Term) -> Term) -> Term {
        if !self.terms.sources(term).intersects(sources) {
            return term;
        }
        let variables = self.terms.variables_from(sources, [term]);
        let mut replacements = variables.into_iter().map(|variable| (variable, by(self, variable))).collect();
        self.terms.substitute_from(sources, term, &mut replacements)
    }

    pub fn unknown_truth(&mut self) -> Term {
        let unknown = self.unknown(Type::Bool);
        self.terms.is_nonzero(unknown)
    }

    pub fn literal(&mut self, literal: Literal) -> Term {
        match literal {
            Literal::Null => Term::NULL,
            Literal::Bool(truth) => Term::of(truth),
            Literal::Int(value) => self.terms.int(value.into()),
            Literal::Float(value) => self.terms.make(Node::Float(value.to_bits())),
            Literal::Text(text) => self.terms.text(text),
            Literal::Other => self.unknown(Type::Any),
        }
    }

    /// The class of a value, if it is known exactly.
    pub fn class_of(&self, value: Term) -> Option<ClassId> {
        let as_planned = self.run.plan.receiver_as.filter(|_| value == self.receiver);
        as_planned.or_else(|| self.object(value).map_or_else(|| self.info(value)?.exact, |object| object.class))
    }

    /// A facet of a variable that no code can change, and whether this is its first use.
    pub(super) fn fixed_facet(&mut self, of: Term, facet: Facet, range: Range) -> (Term, bool) {
        if let Some(&known) = self.facets.get(&(of, facet, Term::ZERO)) {
            return (known, false);
        }
        let variable = Variable { path: Path::Facet(of, facet), declared: Type::Number, exact: None, nullable: false };
        let made = self.ranged(variable, self.terms.sources(of), range);
        self.facets.insert((of, facet, Term::ZERO), made);
        (made, true)
    }

    /// Applies a projection to each value that a term may be.
    pub(super) fn project_each(&mut self, projection: Projection, value: Term) -> Term {
        if let Some(&known) = self.projections.get(&(projection, value)) {
            return known;
        }
        let result = match (self.terms.node(value), projection) {
            (Node::Ite(condition, yes, no), _) => {
                let (yes, no) = (self.project_each(projection, yes), self.project_each(projection, no));
                self.terms.ite(condition, yes, no)
            }
            (_, Projection::Integer) => self.single_integer(value),
            (_, Projection::IsNull) => self.single_is_null(value),
            (_, Projection::IsLiteralNull) => Term::of(value == Term::NULL),
            (_, Projection::IsA(class)) => self.single_is_a(value, class),
            (_, Projection::Same(other, by_value)) if matches!(self.terms.node(other), Node::Ite(..)) => {
                self.project_each(Projection::Same(value, by_value), other)
            }
            (_, Projection::Same(other, by_value)) => self.single_same(value, other, by_value),
        };
        self.projections.insert((projection, value), result);
        result
    }

    pub fn integer(&mut self, value: Term) -> Term {
        if self.terms.sort(value) == Sort::Integer { value } else { self.project_each(Projection::Integer, value) }
    }

    fn single_integer(&mut self, value: Term) -> Term {
        match self.terms.node(value) {
            Node::Float(bits) if f64::from_bits(bits).fract() == 0.0 && f64::from_bits(bits).abs() < 1e15 => {
                self.terms.int(f64::from_bits(bits) as i128)
            }
            _ if self.terms.sort(value) == Sort::Integer => value,
            _ if self.terms.sort(value) == Sort::Truth => self.terms.ite(value, Term::ONE, Term::ZERO),
            _ => self.unknown(Type::Number),
        }
    }

    pub fn is_null(&mut self, value: Term) -> Term {
        match self.terms.node(value) {
            Node::Ite(..) => self.project_each(Projection::IsNull, value),
            _ => self.single_is_null(value),
        }
    }

    /// When a value is a `null` that the code itself made.
    pub fn is_literal_null(&mut self, value: Term) -> Term {
        self.project_each(Projection::IsLiteralNull, value)
    }

    fn single_is_null(&mut self, value: Term) -> Term {
        if !self.unwritten.is_empty() && self.unwritten_field(value).is_some() {
            return Term::TRUE;
        }
        if !self.info(value).is_some_and(|variable| variable.nullable) {
            return Term::of(value == Term::NULL);
        }
        let (facet, _) = self.fixed_facet(value, Facet::IsNull, Range::TRUTH);
        self.terms.is_nonzero(facet)
    }

    /// Whether a variable is the length of some value.
    pub fn is_size(&self, variable: Term) -> bool {
        self.steps(variable).last() == Some(&Facet::Length)
    }

    /// When a value, as it was before the run, is a string or a collection with nothing in it.
    pub fn is_empty(&mut self, value: Term) -> Term {
        let (length, is_null) = (self.read(value, Slot::Length, &Heap::default()), self.is_null(value));
        let is_zero = self.terms.equal(length, Term::ZERO);
        self.terms.and_not(is_zero, is_null)
    }

    /// The run goes on only where the value is not `null`.
    pub(super) fn dereference(&mut self, id: ExprId, value: Term, state: &mut State) {
        let is_noted = self.run.plan.watch.is_some() || self.run.plan.records;
        if value == self.receiver || (!is_noted && self.terms.sources(value) == Source::UNKNOWN) {
            return;
        }
        let is_null = self.is_null(value);
        let present = self.terms.not(is_null);
        self.slip(id, Slipped::Null(value), is_null, state);
        // A constant that is declared as `null` and then used, such as `System.out`, is set by means that are not seen.
        self.run.summary.halts |= is_null == Term::TRUE;
        if self.terms.sources(present) != Source::UNKNOWN || self.run.plan.watch.is_some() {
            self.assume(present, state);
        } else if self.run.plan.records {
            self.run.summary.record.present.push((state.path, present));
        }
    }

    pub(super) fn truth(&mut self, value: Term, state: &State) -> Term {
        self.truth_within(value, state, 16)
    }

    fn truth_within(&mut self, value: Term, state: &State, depth: u32) -> Term {
        match self.terms.node(value) {
            _ if self.terms.sort(value) == Sort::Truth => value,
            Node::Null => Term::FALSE,
            Node::Float(bits) => Term::of(f64::from_bits(bits) != 0.0),
            Node::Ratio(dividend, _) => self.terms.is_nonzero(dividend),
            Node::Ite(condition, yes, no) if depth > 0 => {
                let (yes, no) = (self.truth_within(yes, state, depth / 2), self.truth_within(no, state, depth - 1));
                self.terms.ite(condition, yes, no)
            }
            Node::Ite(..) | Node::Unset => self.unknown_truth(),
            Node::Text(_) | Node::Object(_) => {
                let length = self.read(value, Slot::Length, &state.heap);
                self.terms.is_nonzero(length)
            }
            _ => {
                let is_object =
                    self.info(value).is_some_and(|info| matches!(info.declared, Type::Text | Type::Instance(_)));
                let changed = state.heap.get(value, Slot::Length).or(state.heap.get(value, Slot::Epoch)).is_some();
                let size = if is_object || changed { self.read(value, Slot::Length, &state.heap) } else { value };
                let (nonzero, is_null) = (self.terms.is_nonzero(size), self.is_null(value));
                self.terms.and_not(nonzero, is_null)
            }
        }
    }
}
