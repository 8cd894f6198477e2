//! New objects and arrays.

use polystat_eo::{Span, Symbol};
use polystat_eo_std::Word;

use super::Lowering;
use super::constructor::Forwarder;
use super::value::Value;
use crate::constant::Constant;
use crate::index::{Method, Role, Target};
use crate::syntax::{Modifiers, Node, Tag};
use crate::types::{ClassId, Type};

/// Of a longer array of constants only the length is kept.
const LONGEST_TABLE: usize = 32;

/// The length of a long array that is written as nothing but literals, at any depth. None of them need be lowered.
fn length_of_data(elements: Node<'_>) -> Option<usize> {
    use Tag::*;
    let is_data =
        |node: Node<'_>| matches!(node.tag(), Elements | Unary | True | False | Character | Text | Integer | Floating);
    let length = elements.children().count();
    (length > LONGEST_TABLE && elements.descendants().all(is_data)).then_some(length)
}

impl<'a> Lowering<'a> {
    pub(super) fn choose_constructor(&self, ty: &Type, arguments: &[Value], from: ClassId) -> Option<Target<'a>> {
        let types: Vec<Type> = arguments.iter().map(|argument| argument.ty.clone()).collect();
        self.index.choose(&self.index.constructors(ty, from), &types, &[], from).target
    }

    pub(super) fn new_object(&mut self, node: Node<'a>) -> Value {
        let (index, span) = (self.index, node.span());
        let named = node.before(Tag::Arguments).expect("`new` names a type");
        let mut steps = Vec::new();
        let qualifier =
            Some(node.child(0)).filter(|first| first.index() != named.index() && !first.is(Tag::TypeArguments));
        let qualifier =
            qualifier.map(|qualifier| self.expression(qualifier)).map(|outer| self.reusable(outer, &mut steps));
        let ty = match &qualifier {
            Some(outer) => {
                let name = named.descendants().find(|part| part.is(Tag::Name));
                let inner =
                    outer.ty.class().zip(name).and_then(|(outer, name)| index.member_class(outer, name.symbol()));
                inner.map_or(Type::Unknown, Type::raw)
            }
            None => self.resolve(named),
        };
        let arguments = self.arguments(node);
        let anonymous = index.class_at(self.file, node);
        let mut object = match anonymous {
            Some(class) => self.instantiate_anonymous(class, arguments, span),
            None => self.instantiate(ty, arguments, span),
        };
        if let Some(class) = object.ty.class()
            && let (Some(slot), Some(around)) = (self.outer_slot(class), index[class].outer)
        {
            let holder = index.enclosing(self.body().class).find(|&holder| index.is_subclass(holder, around));
            let outer = qualifier.filter(|_| anonymous.is_none()).or_else(|| Some(self.instance_of(holder?, span)));
            if let Some(outer) = outer {
                object = self.save(object, &mut steps);
                let operands = [self.emit(object.clone()), self.member(class, slot, &[], Span::NONE), self.emit(outer)];
                steps.push(self.word(Word::SetField, &operands, span));
            }
        }
        self.after(steps, object)
    }

    pub(super) fn enum_constant(&mut self, node: Node<'a>) -> Value {
        let (ty, span) = (Type::raw(self.body().class), node.span());
        if node.find(Tag::Arguments).is_some_and(Node::is_broken) {
            return self.unknown(ty, span);
        }
        let arguments = self.arguments(node);
        match self.index.class_at(self.file, node) {
            Some(class) => self.instantiate_anonymous(class, arguments, span),
            None => self.instantiate(ty, arguments, span),
        }
    }

    fn instantiate(&mut self, ty: Type, arguments: Vec<Value>, span: Span) -> Value {
        if ty.class().is_some_and(|class| self.is_big_number(class)) {
            return self.big_number_of(arguments, ty, span);
        }
        let target = self.choose_constructor(&ty, &arguments, self.body().class);
        let mut operands = vec![self.class_of(&ty)];
        let Some(target) = target else {
            let made = self.apply(Word::Foreign, arguments, Type::Unknown, span);
            let made = self.named(Word::KnownAs, &self.names_of(&ty), None, made);
            operands.insert(0, self.emit(made));
            return Value::new(self.word(Word::Cast, &operands, span), ty, span);
        };
        operands.push(self.member(target.method.owner, self.index.slot(target.method), &[], Span::NONE));
        self.pass(target, arguments, span, &mut operands);
        Value::new(self.word(Word::New, &operands, span), ty, span)
    }

    fn instantiate_anonymous(&mut self, class: ClassId, arguments: Vec<Value>, span: Span) -> Value {
        let index = self.index;
        let target = self.choose_constructor(&index.supertypes(class)[0], &arguments, class);
        let parameters = match target {
            Some(target) => target.method.parameters.clone(),
            None => arguments
                .iter()
                .map(|argument| argument.ty.primitive().map_or(Type::raw(index.lang.object), Type::Primitive))
                .collect(),
        };
        let method = index.method(
            class,
            Symbol::new(Method::CONSTRUCTOR),
            Modifiers::empty(),
            parameters,
            Type::Void,
            Role::ImplicitConstructor,
        );
        let mut operands = vec![self.class_name(class), self.member(class, index.slot(&method), &[], Span::NONE)];
        match target {
            Some(target) => self.pass(target, arguments, span, &mut operands),
            None => operands.extend(arguments.into_iter().map(|argument| self.emit(argument))),
        }
        self.local_class(class, Some(&Forwarder { method, target: target.map(|target| target.method) }));
        Value::new(self.word(Word::New, &operands, span), Type::raw(class), span)
    }

    pub(super) fn new_array(&mut self, node: Node<'a>) -> Value {
        let ty = self.resolve(node.child(0)).array(node.all(Tag::Length).count().min(255) as u32 + node.dimensions());
        if let Some(elements) = node.find(Tag::Elements) {
            return self.initial_value(elements, &ty);
        }
        let mut steps = Vec::new();
        let length = self.expression_as(node.child(1).child(0), &Type::INT);
        let length = if node.all(Tag::Length).count() > 1 { self.save(length, &mut steps) } else { length };
        for inner in node.all(Tag::Length).skip(1) {
            self.effect(inner.child(0), &mut steps);
        }
        let array = self.sized_array(length, ty, node.span());
        self.after(steps, array)
    }

    pub(super) fn sized_array(&mut self, length: Value, ty: Type, span: Span) -> Value {
        let class = self.unknown(Type::Unknown, Span::NONE);
        self.apply(Word::Sized, [class, length], ty, span)
    }

    pub(super) fn array(&mut self, elements: Vec<Value>, ty: Type, span: Span) -> Value {
        if elements.len() > LONGEST_TABLE && elements.iter().all(|element| element.constant().is_some()) {
            return self.sized_array(self.constant(Constant::int(elements.len() as i64), span), ty, span);
        }
        let class = self.unknown(Type::Unknown, Span::NONE);
        self.apply(Word::Sequence, [class].into_iter().chain(elements), ty, span)
    }

    /// An expression, or elements in braces, for a variable of that type.
    pub(super) fn initial_value(&mut self, node: Node<'a>, ty: &Type) -> Value {
        if !node.is(Tag::Elements) {
            return self.expression_as(node, ty);
        }
        if let Some(length) = length_of_data(node) {
            return self.sized_array(self.constant(Constant::int(length as i64), node.span()), ty.clone(), node.span());
        }
        let element = ty.element();
        let elements = node.children().map(|node| polystat_eo::deeper(|| self.initial_value(node, &element))).collect();
        self.array(elements, ty.clone(), node.span())
    }
}
