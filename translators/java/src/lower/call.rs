//! Method calls.

use polystat_eo::{NodeId, Span, Symbol};
use polystat_eo_std::Word;
use smallvec::SmallVec;

use super::Lowering;
use super::function::lambda_formals;
use super::place::Meaning;
use super::value::{Form, Value};
use crate::index::{Candidates, Choice, Target};
use crate::syntax::{Node, Tag};
use crate::types::{ClassId, Type};

/// What a call is made on.
pub enum Callee {
    Class,
    Object(Value),
    /// The object, with the method that this supertype has.
    Super(Value, ClassId),
}

impl<'a> Lowering<'a> {
    pub(super) fn arguments(&mut self, call: Node<'a>) -> Vec<Value> {
        call.under(Tag::Arguments).map(|argument| self.expression(argument)).collect()
    }

    /// `qualifier` is what stands before the dot, unless that is `super` alone.
    pub(super) fn call(&mut self, node: Node<'a>, qualifier: Option<Meaning<'a>>) -> Value {
        let (index, from) = (self.index, self.body().class);
        let name_node = node.before(Tag::Arguments).expect("a call has a name");
        let (name, span) = (name_node.symbol(), node.span_from(name_node));
        let is_super = node.find(Tag::Super).is_some();
        let is_self_call = is_super || qualifier.is_none() || node.child(0).is(Tag::This);
        let named_type = if let Some(Meaning::Type(ty)) = &qualifier { Some(ty.clone()) } else { None };
        let undeclared = if let Some(Meaning::Package(written, _)) = &qualifier { Some(*written) } else { None };
        let (callee, candidates) = match qualifier {
            _ if is_super => {
                let (object, supertype) = self.super_of(qualifier, span);
                let candidates = index.methods(&supertype, name, from);
                (Callee::Super(object, supertype.class().unwrap_or(index.lang.object)), candidates)
            }
            None => self.methods_in_scope(name, span),
            Some(Meaning::Type(ty)) => (Callee::Class, index.methods(&ty, name, from)),
            Some(Meaning::Package(..)) => (Callee::Class, Candidates::default()),
            Some(meaning) => {
                let object = self.value_of(meaning);
                if let (Type::Array(_), "clone") = (&object.ty, name.as_str()) {
                    let ty = object.ty.clone();
                    let length = self.apply(Word::LengthOf, [object], Type::INT, span);
                    return self.sized_array(length, ty, span);
                }
                let candidates = index.methods(&object.ty, name, from);
                (Callee::Object(object), candidates)
            }
        };
        // Lambdas wait for the choice, which tells the types of their parameters.
        let early = |argument: Node<'a>| (!argument.is(Tag::Lambda)).then(|| self.expression(argument));
        let early: SmallVec<[Option<Value>; 2]> = node.under(Tag::Arguments).map(early).collect();
        let type_of = |(argument, value): (Node<'a>, &Option<Value>)| {
            value
                .as_ref()
                .map_or_else(|| Type::Function(Some(lambda_formals(argument).count())), |value| value.ty.clone())
        };
        let types: SmallVec<[Type; 4]> = node.under(Tag::Arguments).zip(&early).map(type_of).collect();
        let explicit: Vec<Type> = node.under(Tag::TypeArguments).map(|ty| self.resolve(ty)).collect();
        let choice = index.choose(&candidates, &types, &explicit, from);
        let late = |(position, (argument, value)): (usize, (Node<'a>, Option<Value>))| {
            let wanted = choice.functions.iter().find(|function| function.0 == position);
            value.unwrap_or_else(|| self.lambda(argument, wanted.map_or(&Type::Unknown, |function| &function.1)))
        };
        let arguments: Vec<Value> = node.under(Tag::Arguments).zip(early).enumerate().map(late).collect();
        if is_self_call && !self.is_repeating {
            self.count_self_call(&choice, name);
        }
        let is_big = |ty: &Type| ty.class().is_some_and(|class| self.is_big_number(class));
        match (choice.target, callee) {
            (_, Callee::Object(object)) if is_big(&object.ty) => {
                self.big_number_call(object, name.as_str(), arguments, choice.result, span)
            }
            (_, Callee::Class)
                if name == "valueOf"
                    && let Some(ty) = named_type.clone().filter(is_big) =>
            {
                self.big_number_of(arguments, ty, span)
            }
            (_, Callee::Class)
                if name == "exit"
                    && named_type
                        .as_ref()
                        .and_then(Type::class)
                        .is_some_and(|class| index.qualified_name(class) == "java.lang.System") =>
            {
                let end = self.apply(Word::EndProgram, arguments, Type::Void, span);
                self.named(Word::KnownAs, &["java.lang.System".into()], Some(name), end)
            }
            (Some(target), callee) => self.invoke(callee, target, arguments, choice.result, span),
            (None, Callee::Class) if is_self_call && (candidates.may_be_hidden || candidates.is_missing()) => {
                let word = if self.body().has_receiver { Word::MemberOf } else { Word::KnownAs };
                let call = self.foreign_with_receiver(arguments, choice.result, span);
                self.named(word, &index.static_importers(self.file, name), Some(name), call)
            }
            (None, Callee::Class) => {
                let owners = match (named_type, undeclared) {
                    (Some(ty), _) => self.names_of(&ty),
                    (_, Some(written)) => self.names_of_undeclared(written),
                    _ => index.static_importers(self.file, name),
                };
                let call = self.apply(Word::Foreign, arguments, choice.result, span);
                self.named(Word::KnownAs, &owners, Some(name), call)
            }
            (None, Callee::Object(object) | Callee::Super(object, _)) => {
                let owners = self.names_of(&object.ty);
                let call = self.apply(Word::Foreign, [object].into_iter().chain(arguments), choice.result, span);
                self.named(Word::MemberOf, &owners, Some(name), call)
            }
        }
    }

    /// A call with no arguments that the language makes by itself.
    pub(super) fn implicit_call(&mut self, object: Value, name: &str) -> Value {
        let (from, span) = (self.body().class, object.span);
        let choice = self.index.choose(&self.index.methods(&object.ty, Symbol::new(name), from), &[], &[], from);
        match choice.target {
            Some(target) => self.invoke(Callee::Object(object), target, Vec::new(), choice.result, span),
            None => self.apply(Word::Foreign, [object], choice.result, span),
        }
    }

    pub(super) fn foreign_with_receiver(&mut self, arguments: Vec<Value>, ty: Type, span: Span) -> Value {
        let receiver = self.body().has_receiver.then(|| self.receiver(span));
        self.apply(Word::Foreign, receiver.into_iter().chain(arguments), ty, span)
    }

    fn count_self_call(&mut self, choice: &Choice<'a>, name: Symbol) {
        let (index, from) = (self.index, self.body().class);
        self.statistics.self_call(self.outcome(choice.target.map(|target| target.method.owner)));
        if choice.target.is_none() {
            let in_scope = index.enclosing(from).map(|class| index.methods(&Type::raw(class), name, from));
            let mut namesakes =
                in_scope.chain([index.imported_methods(self.file, name, from)]).flat_map(|found| found.methods);
            if namesakes.any(|(method, _)| index.is_input(method.owner)) {
                self.statistics.missed_call();
            }
        }
    }

    /// The innermost class that has a method of the name decides, whatever the arguments. An absent supertype is
    /// taken not to hide a static method that suits the call: subclasses often use their outer class's helpers.
    fn methods_in_scope(&mut self, name: Symbol, span: Span) -> (Callee, Candidates<'a>) {
        let (index, from) = (self.index, self.body().class);
        let mut may_be_hidden = false;
        let unknown = || (Callee::Class, Candidates { is_open: true, may_be_hidden: true, ..Candidates::default() });
        for class in index.enclosing(from) {
            let candidates = index.methods(&index.own_type(class), name, from);
            if candidates.methods.iter().any(|(method, _)| !method.modifiers.is_static()) {
                return if may_be_hidden {
                    unknown()
                } else {
                    (Callee::Object(self.instance_of(class, span)), candidates)
                };
            }
            if !candidates.methods.is_empty() {
                return (Callee::Class, Candidates { may_be_hidden, ..candidates });
            }
            may_be_hidden |= candidates.is_open;
        }
        (Callee::Class, Candidates { may_be_hidden, ..index.imported_methods(self.file, name, from) })
    }

    /// The object and the supertype that `super`, `Outer.super` or `Interface.super` means.
    pub(super) fn super_of(&mut self, qualifier: Option<Meaning<'a>>, span: Span) -> (Value, Type) {
        let (index, own) = (self.index, self.body().class);
        let named = match qualifier {
            None => Some(own),
            Some(Meaning::Type(ty)) => ty.class(),
            Some(_) => None,
        };
        match named {
            Some(class)
                if index.enclosing(own).any(|around| around == class)
                    && (class == own || !index[class].is_interface()) =>
            {
                (self.instance_of(class, span), index.supertypes(class).first().cloned().unwrap_or_default())
            }
            _ => {
                let interface =
                    index.supertypes(own).iter().find(|supertype| named.is_some() && supertype.class() == named);
                (self.receiver(span), interface.cloned().unwrap_or_default())
            }
        }
    }

    pub(super) fn invoke(
        &mut self,
        callee: Callee,
        target: Target<'a>,
        mut arguments: Vec<Value>,
        result: Type,
        span: Span,
    ) -> Value {
        let method = target.method;
        if let Some(op) = self.library_division(method) {
            return self.floor_division(op, arguments, result, span);
        }
        let slot = self.index.slot(method);
        self.print_receiver(target, &mut arguments);
        let (object, bound_in) = match callee {
            Callee::Class => (None, None),
            Callee::Object(object) => (Some(object), method.modifiers.is_private().then_some(method.owner)),
            Callee::Super(object, class) => {
                (Some(object), Some(if method.modifiers.is_private() { method.owner } else { class }))
            }
        };
        let mut operands = Vec::with_capacity(arguments.len() + 2);
        if method.modifiers.is_static() {
            self.pass(target, arguments, span, &mut operands);
            let call = Value::new(self.member(method.owner, slot, &operands, span), result, span);
            return self.after(effect_of(object), call);
        }
        let object = object.unwrap_or_else(|| self.unknown(Type::Unknown, span));
        let is_receiver = object.is_receiver();
        operands.push(self.emit(object));
        if bound_in.is_none() && !is_receiver {
            operands.push(self.member(method.owner, slot, &[], Span::NONE));
        }
        self.pass(target, arguments, span, &mut operands);
        let call = match bound_in {
            Some(class) => self.member(class, slot, &operands, span),
            None if is_receiver => {
                let receiver = self.bare(Word::Receiver);
                self.out.dot(receiver, slot, &operands, span)
            }
            None => self.word(Word::SendTo, &operands, span),
        };
        Value::new(call, result, span)
    }

    /// Converts the arguments to what the method takes, and adds them to `operands`.
    pub(super) fn pass(
        &mut self,
        target: Target<'a>,
        mut arguments: Vec<Value>,
        span: Span,
        operands: &mut Vec<NodeId>,
    ) {
        let parameters = &target.method.parameters;
        if let (Some((array, fixed)), None | Some(true)) = (parameters.split_last(), target.packs) {
            let rest = arguments.split_off(fixed.len());
            let packed = if target.packs.is_some() {
                let elements = rest.into_iter().map(|argument| self.convert(argument, &array.element())).collect();
                self.array(elements, array.clone(), span)
            } else {
                self.apply(Word::Unknown, rest, array.clone(), span)
            };
            arguments.push(packed);
        }
        operands.extend(arguments.into_iter().zip(parameters).map(|(argument, ty)| self.emit_as(argument, ty)));
    }
}

/// What is left to run of an object through which a static member is reached.
pub(super) fn effect_of(object: Option<Value>) -> Vec<NodeId> {
    match object {
        Some(Value { form: Form::Node(node), .. }) => vec![node],
        _ => Vec::new(),
    }
}
