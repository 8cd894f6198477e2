//! The expressions that read and write attributes and elements, or make collections.

use polystat_eo::Symbol;
use polystat_model::{Action, ClassId, ExprId, FieldId, Member, Model, Traits, Type};

use super::store::Slot;
use super::values::Object;
use super::{Escape, Machine, Path, State};
use crate::term::{Binary, Node, Source, Term};

impl Machine<'_> {
    fn check_index(&mut self, collection: Term, index: Term, state: &mut State) {
        let length = self.read(collection, Slot::Length, &state.heap);
        let (negative, below) = (self.terms.less(index, Term::ZERO), self.terms.less(index, length));
        let inside = self.terms.and_not(below, negative);
        self.assume(inside, state);
    }

    /// Tells a variable of no known class the class through which the code uses it.
    pub fn learn_class(&mut self, value: Term, class: Option<ClassId>) {
        let (Node::Variable(number), Some(class)) = (self.terms.node(value), class) else { return };
        let variable = &mut self.variables[number as usize];
        let is_vaguer = match variable.declared {
            Type::Instance(Some(known)) => known != class && self.model.is_subclass(class, known),
            declared => matches!(declared, Type::Any | Type::Instance(None)),
        };
        if is_vaguer && variable.exact.is_none() {
            variable.declared = Type::Instance(Some(class));
        }
    }

    fn attribute(
        &mut self,
        id: ExprId,
        name: Symbol,
        field: Option<FieldId>,
        values: &[Term],
        state: &mut State,
    ) -> Term {
        let (model, object) = (self.model, values[0]);
        self.dereference(id, object, state);
        self.learn_class(object, field.map(|field| model[field].class));
        let class = self.class_of(object);
        let member = class.and_then(|class| self.lookup(class, name));
        let is_property = member.and_then(Member::method).is_some_and(|method| model[method].is(Traits::PROPERTY));
        if let Some(&value) = values.get(1) {
            if is_property {
                return self.call(id, Action::Send(Model::setter_name(name), None), values, state);
            }

            self.run.summary.used.push(value);
            self.run.summary.kept.extend((object == self.receiver).then_some(value));
            self.run.blind_effects += u32::from(self.terms.sources(object) == Source::UNKNOWN);
            self.write(object, Slot::Field(name), value, &mut state.heap);
            return value;
        }
        let is_unset = |class| {
            self.object(object).is_some_and(|made| made.is_unmade)
                && matches!(member, None | Some(Member::Field(_)))
                && model.declarations(class, name).all(|field| model[field].initially.is_none())
        };
        let fallback = class.and_then(|class| {
            model.hook(class, Traits::FALLBACK).filter(|_| is_unset(class) || model.lacks(class, name))
        });
        match (member, fallback.filter(|_| state.heap.get(object, Slot::Field(name)).is_none())) {
            (Some(Member::Method(method)), _) if model[method].is(Traits::CONSTANT) => self.constant(method),
            (Some(Member::Method(_)), _) if is_property => self.call(id, Action::Send(name, None), values, state),
            (Some(Member::Method(_)), _) => {
                self.havoc(&[object], &mut state.heap);
                self.closure(vec![object])
            }
            (_, Some(fallback)) => self.fall_back(id, fallback, object, name, state),
            _ => {
                let value = self.read(object, Slot::Field(name), &state.heap);
                if value == Term::UNSET && self.is_under_construction(object) {
                    return self.read_unset(id, name, state);
                }
                self.note_answer(object, value);
                value
            }
        }
    }

    pub(super) fn access(&mut self, id: ExprId, action: Action, values: &[Term], state: &mut State) -> Term {
        match (action, values) {
            (Action::Instance(class), _) => self.instance(class),
            (Action::Get(name, field), _) => self.attribute(id, name, field, &values[..1], state),
            (Action::Set(name, field), _) => self.attribute(id, name, field, values, state),
            (Action::GetStatic(field) | Action::SetStatic(field), _) => {
                let (holder, slot) = (self.instance(self.model[field].class), Slot::Field(self.model[field].name));
                values.iter().for_each(|&value| self.write(holder, slot, value, &mut state.heap));
                self.read(holder, slot, &state.heap)
            }
            (Action::IsA(class), &[value, ..]) => {
                self.run.summary.compared.push(value);
                self.run.summary.classified.push(value);
                self.is_a(value, class)
            }
            (Action::Cast(class), &[value, ..]) => {
                // The cast may fail, which is as much a check of the value as an unknown callee's.
                let is_null = self.is_null(value);
                let mut when = self.terms.and_not(state.path, is_null);
                if self.terms.sources(value).contains(Source::INPUT) {
                    let passes = self.is_a(value, Type::Instance(class.known()));
                    when = self.terms.and_not(when, passes);
                }
                self.run.summary.escapes.push(Escape::of(value, when));
                if let Some(class) = class.known().filter(|_| self.run.plan.rehearses) {
                    let passes = self.is_a(value, Type::Instance(Some(class)));
                    let fits = self.terms.or(passes, is_null);
                    if !self.terms.sources(value).contains(Source::UNKNOWN) {
                        state.path = self.terms.and(state.path, fits);
                    }
                }
                // The receiver's class is known, so a cast of it to a subclass is known to fail.
                if let Some((own, wanted)) = self.class_of(value).filter(|_| value == self.receiver).zip(class.known())
                    && own != wanted
                    && self.model.is_subclass(wanted, own)
                {
                    self.assume(Term::FALSE, state);
                }
                value
            }
            (Action::Concat, _) => {
                self.run.summary.used.extend(values);
                let length = values.iter().try_fold(Term::ZERO, |sum, &part| {
                    let is_text = matches!(self.terms.node(part), Node::Text(_))
                        || self.object(part).is_some_and(|made| made.is_text);
                    let length = is_text.then(|| self.read(part, Slot::Length, &state.heap))?;
                    Some(self.terms.binary(Binary::Add, sum, length))
                });
                self.make_object(Object { length, is_text: true, ..Object::default() })
            }
            (Action::Sequence(class), _) => {
                let length = Some(self.terms.int(values.len() as i128));
                self.make_object(Object { class, length, holds: values.to_vec(), ..Object::default() })
            }
            (Action::Sized(class), &[length, ..]) => {
                let length = self.integer(length);
                let negative = self.terms.less(length, Term::ZERO);
                let possible = self.terms.not(negative);
                self.assume(possible, state);
                self.make_object(Object { class, length: Some(length), ..Object::default() })
            }
            (Action::ViewOf(class), &[viewed, ..]) => {
                self.dereference(id, viewed, state);
                self.make_object(Object { class, viewed: Some(viewed), holds: vec![viewed], ..Object::default() })
            }
            (Action::SetLength, &[collection, length, ..]) => {
                let length = self.integer(length);
                self.resized.insert(length);
                self.write(collection, Slot::Length, length, &mut state.heap);
                length
            }
            (Action::ElementOf | Action::SetElement, &[collection, ref rest @ ..]) => {
                self.dereference(id, collection, state);
                let index = rest.first().map(|&index| self.integer(index));
                index.into_iter().for_each(|index| self.check_index(collection, index, state));
                if let &[_, value] = rest {
                    self.write(collection, Slot::Version, Term::ONE, &mut state.heap);
                    return value;
                }
                let index = index.unwrap_or_else(|| self.variable(Path::Nowhere, Source::CHANCE, Type::Number));
                self.element(collection, index, &state.heap)
            }
            _ => self.unknown(Type::Any),
        }
    }
}
