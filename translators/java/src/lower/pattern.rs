//! Patterns, and the scope of their variables, which follows the flow of control.

use polystat_eo::NodeId;
use polystat_eo_std::Word;

use super::Lowering;
use super::value::Value;
use crate::index::{Fit, formals};
use crate::syntax::{Node, Operator, Tag};
use crate::types::Type;

impl<'a> Lowering<'a> {
    pub(super) fn instance_test(&mut self, node: Node<'a>) -> Value {
        let (mut steps, span) = (Vec::new(), node.span());
        let mut subject = self.expression(node.child(0));
        let (tested, name) = (node.child(1), node.children().nth(2));
        if name.is_some() || tested.is(Tag::RecordPattern) {
            subject = self.reusable(subject, &mut steps);
        }
        let test = if tested.is(Tag::RecordPattern) {
            self.matches(subject, tested, false)
        } else {
            self.has_type(subject, tested, name, false)
        };
        self.after(steps, Value::new(test, Type::BOOLEAN, span))
    }

    /// The condition that a reusable value matches, which also sets the pattern's variables.
    ///
    /// With `admits_null`, a pattern of the value's own type matches whatever the value is.
    pub(super) fn matches(&mut self, subject: Value, pattern: Node<'a>, admits_null: bool) -> NodeId {
        let span = pattern.span();
        if !pattern.is(Tag::RecordPattern) {
            return match pattern.children().nth(1) {
                Some(name) => self.has_type(subject, pattern.child(0), Some(name), admits_null),
                None => self.out.bool(true, span),
            };
        }
        let named = self.resolve(pattern.child(0));
        let record =
            if named.class().is_some() && named.class() == subject.ty.class() { subject.ty.clone() } else { named };
        let declaration = record.class().and_then(|class| self.index[class].source());
        let mut accessors = declaration.into_iter().flat_map(|(_, node)| formals(node)).map(|(_, name)| name.symbol());
        let mut conditions = vec![self.has_type(subject.clone(), pattern.child(0), None, false)];
        for nested in pattern.children().skip(1) {
            let component = match accessors.next() {
                Some(accessor) => {
                    self.implicit_call(Value { ty: record.clone(), ..subject.clone() }, accessor.as_str())
                }
                None => self.unknown(Type::Unknown, span),
            };
            let mut steps = Vec::new();
            let component = self.save(component, &mut steps);
            steps.push(polystat_eo::deeper(|| self.matches(component, nested, true)));
            conditions.push(self.seq(&steps, span));
        }
        self.junction(Word::And, &conditions, span)
    }

    fn has_type(&mut self, subject: Value, tested: Node<'a>, name: Option<Node<'a>>, admits_null: bool) -> NodeId {
        let span = tested.span();
        let ty = if tested.is_var() { subject.ty.clone() } else { self.resolve(tested) };
        let is_total = admits_null
            && (tested.is_var() || ty.primitive().is_some() || self.index.subtype(&subject.ty, &ty) == Fit::Yes);
        let mut conditions = Vec::new();
        if !is_total {
            let object = self.emit(subject.clone());
            conditions.push(match self.index.erase(&ty) {
                erased @ (Type::Class(..) | Type::Absent(_)) => {
                    let class = self.class_of(&erased);
                    self.word(Word::IsA, &[object, class], span)
                }
                _ => self.word(Word::Unknown, &[object], span),
            });
        }
        if let Some(name) = name {
            let value = self.emit_as(subject, &ty);
            let variable = self.local(name.symbol(), ty, name.span());
            let steps = [self.write_local(variable.label, value, name.span()), self.out.bool(true, span)];
            self.body_mut().patterns.insert(name.index(), variable);
            conditions.push(self.seq(&steps, span));
        }
        self.junction(Word::And, &conditions, span)
    }

    /// Puts in scope the variables that are set when a lowered condition or pattern has that outcome.
    pub(super) fn introduce(&mut self, condition: Node<'a>, outcome: bool) {
        let body = self.body_mut();
        if body.patterns.is_empty() {
            return;
        }
        let mut pending = vec![(condition, outcome)];
        while let Some((node, outcome)) = pending.pop() {
            match node.tag() {
                Tag::Unary if node.operator() == Operator::Not => pending.push((node.child(0), !outcome)),
                Tag::Binary if node.operator() == if outcome { Operator::And } else { Operator::Or } => {
                    pending.extend(node.children().map(|operand| (operand, outcome)));
                }
                Tag::InstanceOf | Tag::TypePattern | Tag::RecordPattern if outcome => {
                    let names = node.children().skip(1).flat_map(Node::descendants);
                    body.scope.extend(names.filter_map(|name| body.patterns.get(&name.index()).cloned()));
                }
                _ => {}
            }
        }
    }

    pub(super) fn assuming<T>(&mut self, condition: Node<'a>, outcome: bool, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.in_scope(|this| {
            this.introduce(condition, outcome);
            lower(this)
        })
    }
}
