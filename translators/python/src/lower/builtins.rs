//! Calls into libraries. What an EO model cannot say by itself is said here.

use polystat_eo::{NodeId, Span, Symbol};
use polystat_eo_std::{Op, Word};

use super::Lowerer;
use super::out::MAX_CHAIN;
use super::variables::Held;
use crate::names;
use crate::project::{Ancestor, Target};
use crate::syntax::{Container, Id, Kind};

/// Functions that only call a special method of their first argument.
const DELEGATING: &[(&str, &str)] = &[
    ("abs", "__abs__"),
    ("bytes", "__bytes__"),
    ("divmod", "__divmod__"),
    ("float", "__float__"),
    ("hash", "__hash__"),
    ("int", "__int__"),
    ("iter", "__iter__"),
    ("len", "__len__"),
    ("next", "__next__"),
    ("repr", "__repr__"),
    ("round", "__round__"),
    ("str", "__str__"),
];

/// The classes whose instances are plain values in EO.
const PLAIN_TYPES: &[(&str, Word)] = &[
    ("builtins.bool", Word::BoolType),
    ("builtins.float", Word::Float),
    ("builtins.int", Word::Number),
    ("builtins.str", Word::TextType),
];

/// Functions that go through their first argument before they return.
const CONSUMING: &[&str] = &[
    "builtins.all",
    "builtins.any",
    "builtins.frozenset",
    "builtins.list",
    "builtins.set",
    "builtins.sorted",
    "builtins.sum",
    "builtins.tuple",
    "math.fsum",
];

impl Lowerer<'_> {
    pub fn builtin(&mut self, name: Symbol, arguments: &[Id], span: Span) -> NodeId {
        let short = name.as_str().strip_prefix("builtins.").unwrap_or(name.as_str());
        if self.tree.are_plain(arguments)
            && let Some(call) =
                self.on_receiver(short, arguments, span).or_else(|| self.intrinsic(short, arguments, span))
        {
            return call;
        }
        if matches!(short, "max" | "min") {
            return self.unknown_of(arguments, span);
        }
        let library = &self.project.library;
        if !library.has_function(name) && library.class(name).is_none() {
            return self.named_call(name.as_str(), None, arguments, span);
        }
        let mut values = Vec::new();
        for (index, &argument) in arguments.iter().enumerate() {
            values.push(match short {
                _ if !self.tree.are_plain(&[argument]) => self.expression(argument),
                "print" => self.shown(argument, "__str__"),
                "list" | "sorted" if index == 0 => self.listed(argument),
                "dict" if self.tree.kind(argument) == Kind::Comprehension(None) => self.consumed(argument),
                _ if index == 0 && CONSUMING.contains(&name.as_str()) => self.consumed(argument),
                // A model measures its argument, which would call a `__len__` that Python does not.
                "dict" | "enumerate" | "filter" | "zip" | "reversed"
                    if self.is_receiver(argument) || self.is_own_call(argument) =>
                {
                    self.unknown_of(&[argument], span)
                }
                _ => self.expression(argument),
            });
        }
        if library.has_function(name) {
            self.library_call(name, &values, span)
        } else {
            self.instantiate(self.library_class(name, span), &values, span)
        }
    }

    /// The argument of `list`, which asks for the length first.
    fn listed(&mut self, argument: Id) -> NodeId {
        let span = self.span(argument);
        if self.is_receiver(argument) {
            let measure = self.if_responds(Held::Source(argument), "__len__", span);
            return self.out.then(vec![measure], self.consumed(argument), span);
        }
        if self.is_own_call(argument) && !self.is_lazy_call(argument) {
            let mut steps = Vec::new();
            let result = self.hold(argument, &mut steps);
            steps.push(self.if_responds(result, "__len__", span));
            return self.out.then(steps, self.if_responds(result, "__iter__", span), span);
        }
        self.consumed(argument)
    }

    fn on_receiver(&mut self, function: &str, arguments: &[Id], span: Span) -> Option<NodeId> {
        let (&object, rest) = arguments.split_first().filter(|&(&first, _)| self.is_receiver(first))?;
        let (method, rest) = match (function, rest) {
            ("format", []) => return Some(self.shown(object, "__format__")),
            ("format", _) => ("__format__", rest),
            // The others have a default, a base or an encoding in this place.
            ("divmod" | "round", _) | (_, []) => (DELEGATING.iter().find(|(name, _)| *name == function)?.1, rest),
            _ => return None,
        };
        let rest = self.arguments(rest);
        Some(self.special_call(Held::Source(object), method, &rest, span))
    }

    fn intrinsic(&mut self, function: &str, arguments: &[Id], span: Span) -> Option<NodeId> {
        let (out, tree) = (self.out, self.tree);
        let is_generator = |argument| tree.kind(argument) == Kind::Comprehension(None);
        let attribute = |name| tree.text(name).map(|name| names::mangle(name.as_str(), None));
        Some(match (function, arguments) {
            ("len", &[value]) => out.length(self.expression(value), span),
            ("bool", &[value]) => self.condition(value),
            ("typing.cast", &[_, value]) => self.expression(value),
            ("iter", &[value]) if self.is_own_call(value) => self.iterable(value),
            ("isinstance", &[value, class]) => {
                let value = self.expression(value);
                self.instance_test(value, class, span)
            }
            ("getattr", &[object, name]) if tree.text(name).is_some() => {
                self.read_attribute(Held::Source(object), attribute(name)?, span)
            }
            ("setattr", &[object, name, value]) if tree.text(name).is_some() => {
                let value = self.expression(value);
                self.write_attribute(Held::Source(object), attribute(name)?, value, span)
            }
            ("getattr" | "hasattr", &[object, name, ref default @ ..])
                if self.is_receiver(object) && tree.text(name).is_some() =>
            {
                let mut steps = self.operands(default);
                steps.push(self.probe_own(object, attribute(name)?, span));
                out.then(steps, out.unknown(span), span)
            }
            ("getattr", _) => out.item(self.unknown_of(arguments, span), span),
            ("hasattr" | "callable", _) => self.unknown_of(arguments, span),
            ("type" | "id" | "issubclass", _) => out.then(self.operands(arguments), out.unknown(span), span),
            ("divmod", &[dividend, divisor]) => {
                let quotient = out.number(Op::FloorDiv, &[self.expression(dividend), self.expression(divisor)], span);
                out.word(
                    Word::Sequence,
                    &[self.container_class(Container::Tuple, span), quotient, out.unknown(span)],
                    span,
                )
            }
            ("fractions.Fraction", &[dividend, divisor]) => {
                out.number(Op::Div, &[self.expression(dividend), self.expression(divisor)], span)
            }
            ("fractions.Fraction" | "decimal.Decimal", &[value]) => {
                let value = self.expression(value);
                self.library_call("builtins.float", &[value], span)
            }
            ("os._exit" | "os.abort" | "exit" | "quit", _) => {
                out.word(Word::EndProgram, &self.operands(arguments), span)
            }
            ("max" | "min", &[items]) => {
                let items = self.consumed(items);
                self.some_element(items, span)
            }
            ("max" | "min", [first, rest @ ..]) if rest.len() <= MAX_CHAIN => {
                let (first, model) = (self.expression(*first), format!("builtins.{function}"));
                rest.iter().fold(first, |best, &next| {
                    let next = self.expression(next);
                    self.library_call(&model, &[best, next], span)
                })
            }
            ("any" | "all", &[items]) if is_generator(items) => self.quantifier(function == "any", items, span),
            ("sum", &[items]) if is_generator(items) => {
                let mut steps = Vec::new();
                let total = self.stash(out.int(0, span), &mut steps);
                steps.push(
                    self.run_clauses(items, None, &mut |it, term| out.increase(total, it.expression(term), span)),
                );
                out.then(steps, out.read(total, span), span)
            }
            _ => return None,
        })
    }

    /// `any` or `all` of a generator, which stops at the first element that decides it.
    fn quantifier(&mut self, is_any: bool, generator: Id, span: Span) -> NodeId {
        let (out, label) = (self.out, self.fresh("decided"));
        let search = self.run_clauses(generator, None, &mut |lowerer, element| {
            let holds = lowerer.condition(element);
            let decided = out.leave(label, Some(out.bool(is_any, span)), span);
            out.branch(if is_any { holds } else { out.not(holds) }, &[decided])
        });
        out.block(label, out.seq(vec![search, out.bool(!is_any, span)], span), span)
    }

    /// `isinstance(value, classes)`
    pub fn instance_test(&mut self, value: NodeId, classes: Id, span: Span) -> NodeId {
        let (out, tree, project) = (self.out, self.tree, self.project);
        let is_tuple = tree.kind(classes) == Kind::Display(Container::Tuple);
        let listed = if is_tuple { tree.children(classes) } else { std::slice::from_ref(&classes) };
        // A protocol, or a class with a metaclass, may claim instances that do not descend from it.
        let nominal = |&class: &Id| match self.resolve(class) {
            Target::Class(class) if !project.outline(class).is_protocol && !project.outline(class).has_metaclass => {
                Some(Ancestor::Source(class))
            }
            Target::Library(name) if name.as_str().starts_with("builtins.") && name != "builtins.object" => {
                Some(Ancestor::Library(name))
            }
            _ => None,
        };
        let Some(listed) = listed.iter().map(nominal).collect::<Option<Vec<Ancestor>>>() else {
            return out.then(vec![value], out.unknown(span), span);
        };
        let mut steps = Vec::new();
        let value = self.stash(value, &mut steps);
        let wanted = |class| {
            let plain = PLAIN_TYPES.iter().find(|&&(name, _)| matches!(class, Ancestor::Library(own) if own == name));
            plain.map_or_else(|| self.ancestor_reference(class, span), |&(_, word)| out.word(word, &[], span))
        };
        let test = |class| out.word(Word::IsA, &[out.read(value, span), wanted(class)], span);
        let tests: Vec<NodeId> = listed.into_iter().map(test).collect();
        out.then(steps, out.junction(Word::Or, &tests, span), span)
    }
}
