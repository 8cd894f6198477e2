//! What fields, lengths and elements hold, and how that is merged and forgotten.

use polystat_eo::Symbol;
use polystat_model::{ClassId, FieldFacts, Literal, SharedFacts, Traits, Type};
use smallvec::SmallVec;

use super::store::{Entry, Heap, Slot};
use super::{Facet, Machine, Path, Variable};
use crate::term::{Binary, Node, Range, Source, Term};

/// A value that may be more objects than this is not followed into each.
const MAX_ALTERNATIVES: u32 = 5;

impl Machine<'_> {
    /// The class that says most about an object's fields.
    fn holder(&self, object: Term) -> Option<ClassId> {
        match self.info(object) {
            Some(Variable { exact: None, declared: Type::Instance(class), .. }) => class,
            Some(variable) => variable.exact,
            None => self.object(object)?.class,
        }
    }

    pub fn facts_of(&self, object: Term, name: Symbol) -> SharedFacts {
        self.with_facts(object, name, Clone::clone)?
    }

    /// The same without a new reference, whose count all threads share.
    fn is_field_such(&self, object: Term, name: Symbol, is_such: impl FnOnce(&FieldFacts) -> bool) -> bool {
        self.with_facts(object, name, |facts| facts.as_deref().is_some_and(is_such)) == Some(true)
    }

    fn with_facts<T>(&self, object: Term, name: Symbol, read: impl FnOnce(&SharedFacts) -> T) -> Option<T> {
        let (class, mut known) = (self.holder(object)?, self.field_facts.borrow_mut());
        Some(read(known.entry((class, name)).or_insert_with(|| self.model.field_facts(class, name))))
    }

    /// The object that a plain EO formation is, or that holds a class's static fields.
    pub(super) fn instance(&mut self, class: ClassId) -> Term {
        if let Some(&known) = self.instances.get(&class) {
            return known;
        }
        let made = self.exact_variable(Path::Instance(class), Source::STATE, Some(class));
        self.instances.insert(class, made);
        made
    }

    /// The object that a slot really belongs to.
    fn keeper(&self, mut object: Term, slot: Slot) -> Term {
        while let (Slot::Length, Some(viewed)) = (slot, self.object(object).and_then(|made| made.viewed)) {
            object = viewed;
        }
        object
    }

    pub(super) fn read(&mut self, object: Term, slot: Slot, heap: &Heap) -> Term {
        self.read_within(object, slot, heap, MAX_ALTERNATIVES)
    }

    fn read_within(&mut self, object: Term, slot: Slot, heap: &Heap, depth: u32) -> Term {
        let object = self.keeper(object, slot);
        if let Some(value) = heap.get(object, slot) {
            return value;
        }
        match (self.terms.node(object), slot) {
            (_, Slot::Epoch | Slot::Version) => Term::ZERO,
            (Node::Ite(condition, yes, no), _) if depth > 0 => {
                let [yes, no] = [yes, no].map(|arm| self.read_within(arm, slot, heap, depth - 1));
                self.terms.ite(condition, yes, no)
            }
            (Node::Text(text), Slot::Length) if text.as_str().is_ascii() => self.terms.int(text.as_str().len() as i128),
            _ => self.initial(object, slot, heap.get(object, Slot::Epoch).unwrap_or(Term::ZERO), MAX_ALTERNATIVES),
        }
    }

    pub(super) fn is_fixed(&self, object: Term, slot: Slot) -> bool {
        match slot {
            Slot::Field(name) => self.is_field_such(object, name, |facts| !facts.mutable && !facts.never_set),
            Slot::Length => match self.object(object) {
                Some(made) => made.class.is_none(),
                None => self.info(object).is_some_and(|info| info.declared == Type::Text),
            },
            Slot::Epoch | Slot::Version => false,
        }
    }

    /// What a slot holds if the run has not written it.
    fn initial(&mut self, object: Term, slot: Slot, epoch: Term, depth: u32) -> Term {
        let facet = if let Slot::Field(name) = slot { Facet::Field(name) } else { Facet::Length };
        // The code that got hold of a new object may have been its constructor.
        let is_new = slot != Slot::Length && self.object(object).is_some_and(|made| made.constant.is_none());
        if let Some(value) = self.not_written_yet(object, slot, epoch) {
            return value;
        }
        let epoch = if epoch == Term::ZERO || (!is_new && self.is_fixed(object, slot)) { Term::ZERO } else { epoch };
        if let Some(&known) = self.facets.get(&(object, facet, epoch)) {
            return known;
        }
        if epoch != Term::ZERO && self.epochs_read.get(object) < Some(epoch) {
            self.epochs_read.insert(object, epoch);
        }
        let value = match (self.terms.node(epoch), facet) {
            (Node::Ite(condition, yes, no), _) if depth > 0 => {
                let [yes, no] = [yes, no].map(|arm| self.initial(object, slot, arm, depth - 1));
                self.terms.ite(condition, yes, no)
            }
            (_, Facet::Field(name)) => self.initial_field(object, name, epoch == Term::ZERO),
            _ => self.initial_length(object, epoch == Term::ZERO),
        };
        self.facets.insert((object, facet, epoch), value);
        if self.terms.sources(value) != Source::UNKNOWN && !self.is_scalar(value) {
            self.parts.entry(object).or_default().push(value);
        }
        value
    }

    fn initial_length(&mut self, object: Term, untouched: bool) -> Term {
        if let Some(length) = self.object(object).and_then(|made| made.length).filter(|_| untouched) {
            return length;
        }
        let info = self.info(object).filter(|_| untouched);
        let source = if info.is_some() { self.terms.sources(object) } else { Source::UNKNOWN };
        let variable =
            Variable { path: Path::Facet(object, Facet::Length), declared: Type::Number, exact: None, nullable: false };
        let length = self.ranged(variable, source, Range::LENGTH);
        if info.is_some_and(|info| info.declared == Type::Any) {
            let agree = self.terms.equal(object, length);
            self.facts.push(agree);
        }
        length
    }

    fn initial_field(&mut self, object: Term, name: Symbol, untouched: bool) -> Term {
        let model = self.model;
        if let Some(Path::Facet(outer, Facet::Field(holder))) = self.info(object).map(|info| info.path)
            && self.is_field_such(outer, holder, |facts| facts.points_back == Some(name))
        {
            return outer;
        }
        let Some((class, facts)) = self.holder(object).zip(self.facts_of(object, name)) else {
            // For a value of no known class a test gives a stand-in, whose attributes it chooses.
            let source = self.terms.sources(object);
            let is_chosen = self.run.plan.rehearses
                && untouched
                && (Source::INPUT | Source::SETUP).contains(source)
                && self.info(object).is_some_and(|info| info.declared == Type::Any);
            return match is_chosen {
                true => self.variable(Path::Facet(object, Facet::Field(name)), source, Type::Any),
                false => self.unknown(Type::Any),
            };
        };
        let declarations = || model.declarations(class, name).map(|field| &model[field]);
        let (declared, traits) =
            declarations().next().map_or((Type::Any, Traits::empty()), |field| (field.declared, field.traits));
        let source = match self.object(object).map(|made| made.constant) {
            _ if !untouched => Source::UNKNOWN,
            Some(None) if !traits.contains(Traits::FREE | Traits::OPEN) => {
                let initially = declarations()
                    .find_map(|field| field.initially)
                    .filter(|_| !facts.preset || !traits.contains(Traits::STATIC));
                return self.literal(initially.unwrap_or(Literal::Other));
            }
            _ if traits.contains(Traits::FREE | Traits::OPEN) => Source::INPUT,
            Some(Some(constant)) if !facts.mutable => return self.field_of_constant(constant, name),
            Some(_) => Source::UNKNOWN,
            None => match self.enumerated_field(object, name, &facts) {
                Some(value) => return value,
                None if self.terms.sources(object) == Source::SETUP => Source::UNKNOWN,
                None if self.terms.sources(object) == Source::STATE || facts.unchecked => self.terms.sources(object),
                None => Source::UNKNOWN,
            },
        };
        // What is known of an object's own class need not hold of its subclasses.
        let is_exact = self.info(object).is_none_or(|info| info.exact.is_some()) || traits.contains(Traits::PRIVATE);
        let exact = facts.holds_new.filter(|_| is_exact);
        let variable = Variable {
            path: Path::Facet(object, Facet::Field(name)),
            declared: exact.map_or(declared, Type::Instance),
            exact: exact.flatten(),
            nullable: exact.is_none() && matches!(declared, Type::Text | Type::Instance(_) | Type::Any),
        };
        let value = self.ranged(variable, source, Self::range_of(declared));
        if is_exact && source != Source::UNKNOWN {
            self.keep_to_written_values(value, &facts);
        }
        value
    }

    /// A field that only gets literals has one of them, or lies on the side to which it is stepped.
    fn keep_to_written_values(&mut self, value: Term, facts: &FieldFacts) {
        let Some(literals) = facts.values.as_ref().filter(|_| !(facts.rises && facts.falls)) else { return };
        let fact = literals.iter().fold(Term::FALSE, |any, &literal| {
            let written = self.literal(literal);
            let mut possible = self.same(value, written, true);
            if let (Literal::Int(_), true) = (literal, facts.rises || facts.falls) {
                let beyond =
                    if facts.rises { self.terms.less(written, value) } else { self.terms.less(value, written) };
                possible = self.terms.or(possible, beyond);
            }
            self.terms.or(any, possible)
        });
        self.facts.push(fact);
    }

    fn enumerated_field(&mut self, object: Term, name: Symbol, facts: &FieldFacts) -> Option<Term> {
        let instances = if facts.mutable || object == self.receiver { Vec::new() } else { self.instances_of(object) };
        instances.into_iter().fold(None, |others, instance| {
            let (is_it, value) =
                (self.is_identical(object, instance), self.read(instance, Slot::Field(name), &Heap::default()));
            Some(others.map_or(value, |others| self.terms.ite(is_it, value, others)))
        })
    }

    pub(super) fn write(&mut self, object: Term, slot: Slot, value: Term, heap: &mut Heap) {
        self.write_within(object, slot, value, Term::TRUE, heap, MAX_ALTERNATIVES);
    }

    fn write_within(&mut self, object: Term, slot: Slot, value: Term, when: Term, heap: &mut Heap, depth: u32) {
        let object = self.keeper(object, slot);
        match self.terms.node(object) {
            Node::Ite(condition, yes, no) if depth > 0 => {
                for (arm, when) in [(yes, self.terms.and(when, condition)), (no, self.terms.and_not(when, condition))] {
                    self.write_within(arm, slot, value, when, heap, depth - 1);
                }
            }
            Node::Ite(..) => self.havoc(&[object], heap),
            Node::Null => {}
            _ => {
                if let Slot::Field(name) = slot
                    && !self.remote.contains(&name)
                    && self.is_remote(object, name)
                {
                    self.remote.push(name);
                }
                let old = if when == Term::TRUE { value } else { self.read(object, slot, heap) };
                heap.set(object, slot, self.terms.ite(when, value, old));
            }
        }
    }

    pub(super) fn merge_heaps(&mut self, own: &mut Heap, theirs: &Heap, when_theirs: Term) {
        if own.is_shared_with(theirs) {
            return;
        }
        let mut merged = SmallVec::<[Entry; 16]>::new();
        for (object, slot, [no, yes]) in own.differences(theirs) {
            let yes = yes.unwrap_or_else(|| self.read(object, slot, theirs));
            let no = no.unwrap_or_else(|| self.read(object, slot, own));
            merged.push(Entry { object, slot, value: self.terms.ite(when_theirs, yes, no) });
        }
        self.run.steps += merged.len() as u32;
        merged.into_iter().for_each(|entry| own.set(entry.object, entry.slot, entry.value));
    }

    /// Forgets what can change in the given values, and in all that is reached through them.
    pub(super) fn havoc(&mut self, values: &[Term], heap: &mut Heap) {
        let (mut reached, mut met) = (SmallVec::<[Term; 32]>::from_slice(values), SmallVec::<[Term; 32]>::new());
        let mut epoch = None;
        while let Some(value) = reached.pop() {
            let node = self.terms.node(value);
            let may_change = match node {
                Node::Ite(..) => true,
                Node::Object(_) => self.object(value).is_some_and(|made| !made.is_text),
                // Nothing is evidence about an unknown, so one that was never written loses nothing.
                Node::Variable(_) if self.terms.sources(value) == Source::UNKNOWN => !heap.of(value).is_empty(),
                Node::Variable(_) => {
                    !self.is_scalar(value) && self.info(value).is_some_and(|info| info.declared != Type::Text)
                }
                _ => false,
            };
            if !may_change || !self.seen.insert(value) {
                continue;
            }
            met.push(value);
            if let Node::Ite(_, yes, no) = node {
                reached.extend_from_slice(&[yes, no]);
                continue;
            }
            self.run.steps += 1;
            reached.extend_from_slice(self.object(value).map_or(&[], |made| &made.holds));
            reached.extend_from_slice(self.parts.get(&value).map_or(&[], |parts| parts));
            let entries = heap.of(value);
            let fields = entries.iter().filter(|entry| matches!(entry.slot, Slot::Field(_)));
            fields.for_each(|entry| reached.push(entry.value));
            if self.is_forgotten(value, entries) {
                continue;
            }
            let epoch = *epoch.get_or_insert_with(|| self.unknown(Type::Number));
            heap.renew(value, epoch, |slot| self.is_fixed(value, slot));
        }
        met.into_iter().for_each(|value| self.seen.remove(value));
    }

    /// Whether nothing has been read from an object or written in it since it was last forgotten. It then keeps its
    /// epoch, and the heaps of two branches have that much less to merge.
    fn is_forgotten(&self, object: Term, entries: &[Entry]) -> bool {
        let is_unread = |entry: &Entry| {
            entry.slot == Slot::Epoch
                && self.info(entry.value).is_some()
                && self.epochs_read.get(object) < Some(entry.value)
        };
        entries.iter().any(is_unread)
            && entries.iter().all(|entry| entry.slot == Slot::Epoch || self.is_fixed(object, entry.slot))
    }

    fn is_remote(&self, object: Term, name: Symbol) -> bool {
        self.is_field_such(object, name, |facts| facts.remote && facts.mutable)
    }

    /// Forgets the written fields that code with no hold on their object can write too. Only the program's own
    /// code can reach an object that this run has made and handed to nobody.
    pub(super) fn forget_remote(&mut self, by_own_code: bool, heap: &mut Heap) {
        for place in 0..if self.remote.is_empty() { 0 } else { heap.entries().len() } {
            let entry = heap.entries()[place];
            let is_private = || {
                self.object(entry.object).is_some_and(|made| made.constant.is_none())
                    && heap.get(entry.object, Slot::Epoch).is_none()
            };
            if let Slot::Field(name) = entry.slot
                && self.terms.sources(entry.value) != Source::UNKNOWN
                && self.remote.contains(&name)
                && self.is_remote(entry.object, name)
                && (by_own_code || !is_private())
            {
                heap.set(entry.object, entry.slot, self.unknown(Type::Any));
            }
        }
    }

    pub(super) fn forget_changes(&mut self, before: &Heap, heap: &mut Heap) {
        for (object, slot, _) in heap.differences(before) {
            let unknown =
                if slot == Slot::Length { self.initial_length(object, false) } else { self.unknown(Type::Any) };
            heap.set(object, slot, unknown);
        }
    }

    pub(super) fn element(&mut self, collection: Term, index: Term, heap: &Heap) -> Term {
        let untouched = [Slot::Epoch, Slot::Version].iter().all(|&slot| heap.get(collection, slot).is_none());
        let resized = heap.get(collection, Slot::Length);
        let listed = self.object(collection).filter(|made| untouched && resized.is_none() && made.length.is_some());
        let place = self.terms.constant(index).and_then(|index| usize::try_from(index).ok());
        if let Some(&listed) = listed.zip(place).and_then(|(made, place)| made.holds.get(place)) {
            return listed;
        }
        let version = resized.map_or(Term::ZERO, |length| self.terms.binary(Binary::Add, length, Term::ONE));
        let key = (collection, Facet::Element(index), version);
        let source = self.terms.sources(collection) | self.terms.sources(index);
        if !untouched || self.info(collection).is_none() || source.contains(Source::UNKNOWN) {
            return self.unknown(Type::Any);
        }
        self.facets.get(&key).copied().unwrap_or_else(|| {
            let made = self.variable(Path::Facet(collection, key.1), self.terms.sources(collection), Type::Any);
            self.facets.insert(key, made);
            self.parts.entry(collection).or_default().push(made);
            made
        })
    }
}
