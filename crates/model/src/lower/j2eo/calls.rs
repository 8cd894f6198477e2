//! j2eo's calls and creations. It writes `o.m o ARG...` even if `m` is static, and `this` for a missing `o`.

use polystat_eo::{NodeId, Symbol};
use polystat_eo_std::Op;

use super::classes::{Callee, class_at, constructor_of, field_of, method_of};
use super::expressions::Operand;
use super::shapes::{self, CLASS_PREFIX};
use super::{Lowering, Sort, Value};
use crate::lower::tree::{arguments, head, receiver};
use crate::{Action, ClassId, ExprId, Literal, LocalId, MethodId, Numeric, Traits, Type};

/// The classes of the JDK whose constructor with no argument makes an empty collection.
const COLLECTIONS: &str =
    "ArrayDeque ArrayList HashMap HashSet LinkedHashMap LinkedHashSet LinkedList Stack TreeMap TreeSet Vector";

impl Lowering<'_> {
    pub(super) fn is_super(&self, owner: Option<NodeId>) -> bool {
        owner.is_some_and(|owner| head(self.program, owner) == Some("super"))
    }

    /// Whether a call is `this(...)` or `super(...)`.
    pub(super) fn is_chained_constructor(&self, call: NodeId) -> bool {
        let is_own = |owner| matches!(head(self.program, owner), Some("this" | "super"));
        head(self.program, call) == Some("constructor") && receiver(self.program, call).is_none_or(is_own)
    }

    /// The first step of a constructor: `call`, or else the `super()` that Java implies.
    pub(super) fn chain_constructor(&mut self, call: Option<NodeId>, to_own: bool, at: NodeId) -> ExprId {
        let (model, at) = (self.model, call.unwrap_or(at));
        let given = call.and_then(|call| arguments(self.program, call).get(1..)).unwrap_or_default();
        let class = if to_own { Some(self.class) } else { model[self.class].bases.first().copied() };
        if class.is_none() && model.is_fully_known(self.class) {
            return self.push(Action::Seq, &[], at);
        }
        let callee = class.and_then(|class| constructor_of(model, class, given.len()));
        let this = self.receiver(at);
        self.apply(callee.map_or(Action::Foreign, Action::Call), Some(this), given, at)
    }

    pub(super) fn creation(&mut self, class: NodeId, given: &[NodeId], at: NodeId) -> Value {
        let known = class_at(self.resolver, self.scope, class).class().known();
        let name = head(self.program, class).map(|name| name.strip_prefix(CLASS_PREFIX).unwrap_or(name));
        let is_collection = given.is_empty() && COLLECTIONS.split(' ').any(|it| Some(it) == name);
        let expr = match known {
            Some(class) => {
                self.apply(Action::New(class, constructor_of(self.model, class, given.len())), None, given, at)
            }
            None => {
                let made = self.apply(Action::Foreign, None, given, at);
                if is_collection { self.emptied(made, at) } else { made }
            }
        };
        Value { expr, sort: Sort::Unsure, class: known }
    }

    fn emptied(&mut self, collection: ExprId, at: NodeId) -> ExprId {
        let local = self.declare(Type::Any);
        let kept = [self.push(Action::SetLocal(local), &[collection], at), self.literal(Literal::Int(0), at)];
        let steps = [self.push(Action::SetLength, &kept, at), self.push(Action::Local(local), &[], at)];
        self.push(Action::Seq, &steps, at)
    }

    /// Whether `owner.name` is a call on a class, and not a static field or a nested class of it.
    pub(super) fn is_static_call(&self, owner: NodeId, name: Symbol, given: &[NodeId]) -> bool {
        let is_class = head(self.program, owner).is_some_and(|owner| owner.starts_with(CLASS_PREFIX));
        let has_only_method = |class| {
            field_of(self.model, class, name).is_none()
                && matches!(method_of(self.model, class, name, 0), Some(Callee::Known(_) | Callee::Ambiguous))
        };
        is_class
            && (!given.is_empty()
                || class_at(self.resolver, self.scope, owner).class().known().is_some_and(has_only_method))
    }

    /// `given` is without the receiver.
    pub(super) fn call(&mut self, owner: NodeId, name: Symbol, given: &[NodeId], at: NodeId) -> Value {
        if shapes::bare_name(self.program, owner).is_some_and(|owner| owner == "this") {
            return self.call_in_scope(name, given, at);
        }
        let (object, class) = match self.operand(owner) {
            Operand::Class(class) => (None, Some(class)),
            operand => {
                let object = self.read(operand, owner);
                (Some(object.expr), object.class)
            }
        };
        let found = class.and_then(|class| method_of(self.model, class, name, given.len()));
        let is_super = self.is_super(Some(owner));
        match (found, object) {
            (Some(Callee::Known(callee)), _) if !self.model[callee].is(Traits::RECEIVER) => {
                self.call_of(callee, None, given, at)
            }
            (Some(Callee::Known(callee)), Some(_)) if is_super => self.call_of(callee, object, given, at),
            (_, Some(object)) if !is_super => self.send(object, name, found, given, at),
            _ => self.foreign(object, given, at),
        }
    }

    pub(super) fn unqualified_call(&mut self, name: Symbol, given: &[NodeId], at: NodeId) -> Value {
        let is_receiver = shapes::bare_name(self.program, given[0]).is_some_and(|first| first == "this");
        self.call_in_scope(name, &given[usize::from(is_receiver)..], at)
    }

    /// A call of a method of this class, or of one around it.
    fn call_in_scope(&mut self, name: Symbol, given: &[NodeId], at: NodeId) -> Value {
        let model = self.model;
        let mut around = std::iter::successors(Some(self.class), |&class| model[class].outer);
        let found = around.find_map(|class: ClassId| Some((class, method_of(model, class, name, given.len())?)));
        let object = match found {
            Some((_, Callee::Known(callee))) if self.may_be_overload(callee, given) => {
                let object = self.receiver(at);
                return self.foreign(Some(object), given, at);
            }
            Some((_, Callee::Known(callee))) if !model[callee].is(Traits::RECEIVER) => {
                return self.call_of(callee, None, given, at);
            }
            Some((class, _)) if class != self.class => self.unknown(at),
            _ => self.receiver(at),
        };
        self.send(object, name, found.map(|(_, found)| found), given, at)
    }

    /// Whether what looks like a method's call of itself may be meant for an inherited overload with other types.
    fn may_be_overload(&self, callee: MethodId, given: &[NodeId]) -> bool {
        let model = self.model;
        let is_passed_on = |(place, &argument): (usize, &NodeId)| {
            let name = shapes::bare_name(self.program, self.code_of(argument));
            name.and_then(|name| self.local(name)) == Some(LocalId(place as u32))
        };
        let is_inherited =
            || model[self.class].order[1..].iter().any(|&base| model[base].members.contains_key(&model[callee].name));
        callee == self.method
            && !given.iter().enumerate().all(is_passed_on)
            && (!model.is_fully_known(self.class) || is_inherited())
    }

    fn foreign(&mut self, object: Option<ExprId>, given: &[NodeId], at: NodeId) -> Value {
        Value::of(self.apply(Action::Foreign, object, given, at), Sort::Unsure)
    }

    fn call_of(&mut self, callee: MethodId, object: Option<ExprId>, given: &[NodeId], at: NodeId) -> Value {
        Value::of(self.apply(Action::Call(callee), object, given, at), self.sort_given_by(self.model[callee].class))
    }

    fn send(&mut self, object: ExprId, name: Symbol, found: Option<Callee>, given: &[NodeId], at: NodeId) -> Value {
        let (selector, declared) = match found {
            Some(Callee::Ambiguous) => return self.foreign(Some(object), given, at),
            Some(Callee::Known(method)) => (self.model[method].name, Some(method)),
            _ => (shapes::method_name(name.as_str(), Some(given.len())), None),
        };
        let definers = self.model.definers.of(selector);
        // Where the input has no method of that name, it is the JDK's.
        let is_library = definers.is_empty() && self.body[object].action != Action::Receiver;
        let expr = match (name.as_str(), given) {
            ("size" | "length", []) if is_library => self.push(Action::LengthOf, &[object], at),
            ("nextInt", [] | [_]) if is_library => self.random(object, given.first().copied(), at),
            _ => {
                let sort = match declared {
                    Some(declared) => Some(self.sort_given_by(self.model[declared].class)),
                    None => definers.iter().map(|&class| self.sort_given_by(Some(class))).max(),
                };
                let expr = self.apply(Action::Send(selector, declared), Some(object), given, at);
                return Value::of(expr, sort.unwrap_or(Sort::Unsure));
            }
        };
        Value::of(expr, Sort::Whole)
    }

    /// Any `int`, or any from 0 up to `bound`.
    fn random(&mut self, generator: ExprId, bound: Option<NodeId>, at: NodeId) -> ExprId {
        let local = self.declare(Type::Any);
        let drawn = self.push(Action::Arbitrary(Type::Integer { bits: 32, signed: true }), &[], at);
        let mut steps = vec![generator, self.push(Action::SetLocal(local), &[drawn], at)];
        if let Some(bound) = bound {
            for (op, limit) in [(Op::Ge, self.literal(Literal::Int(0), at)), (Op::Lt, self.untyped(bound))] {
                let sides = [self.push(Action::Local(local), &[], at), limit];
                let holds = self.push(Action::Arithmetic(Numeric::Plain, op), &sides, at);
                steps.push(self.push(Action::Assume, &[holds], at));
            }
        }
        steps.push(self.push(Action::Local(local), &[], at));
        self.push(Action::Seq, &steps, at)
    }

    /// The sort of what the methods of a class return.
    fn sort_given_by(&self, class: Option<ClassId>) -> Sort {
        let output = class.and_then(|class| self.resolver.names.files[self.model[class].origin.file.0 as usize].j2eo);
        output.map_or(Sort::Unsure, |output| output.undeclared())
    }

    fn apply(&mut self, action: Action, object: Option<ExprId>, given: &[NodeId], at: NodeId) -> ExprId {
        let values: Vec<ExprId> = object.into_iter().chain(given.iter().map(|&node| self.untyped(node))).collect();
        self.push(action, &values, at)
    }
}
