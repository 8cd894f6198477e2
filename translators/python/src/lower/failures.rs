//! Raising and handling exceptions, and context managers.

use polystat_eo::{NodeId, Span};
use polystat_eo_std::Word;

use super::Lowerer;
use super::variables::Held;
use crate::project::{Ancestor, Place, Target};
use crate::syntax::{Container, Id, Kind};

/// The libraries whose context managers let every exception through.
const TRANSPARENT_MANAGERS: &[&str] =
    &["builtins.open", "contextlib.closing", "contextlib.nullcontext", "io.", "tempfile.", "threading."];

impl Lowerer<'_> {
    /// The exception class that an expression names.
    fn exception_class(&self, place: Place, expression: Id) -> Option<Ancestor> {
        match self.project.resolve(place, expression) {
            Target::Class(class) => Some(Ancestor::Source(class)),
            Target::Library(name) => {
                let is_capitalized = name.as_str().rsplit('.').next()?.starts_with(char::is_uppercase);
                (is_capitalized || self.project.library.class(name).is_some()).then_some(Ancestor::Library(name))
            }
            _ => None,
        }
    }

    /// The class, and the built-in failures that it covers.
    fn failures_of(&self, class: Ancestor, span: Span) -> Vec<NodeId> {
        let name = if let Ancestor::Library(name) = class { name.as_str() } else { "" };
        let mut failures = vec![self.ancestor_reference(class, span)];
        failures.extend(self.out.traits([
            (matches!(name, "builtins.ZeroDivisionError" | "builtins.ArithmeticError"), Word::DivisionFailure),
            (name == "builtins.AssertionError", Word::AssertionFailure),
            (matches!(name, "builtins.Exception" | "builtins.BaseException"), Word::AnyFailure),
        ]));
        failures
    }

    /// The failures behind a word of a docstring, if it names an exception class.
    pub fn documented(&self, place: Place, word: Id) -> Vec<NodeId> {
        let is_exception = |ancestor: &Ancestor| match *ancestor {
            Ancestor::Library(name) => ["Error", "Exception", "Warning"].iter().any(|end| name.as_str().ends_with(end)),
            _ => false,
        };
        let class = match self.project.resolve_in_full(place, word) {
            Target::Class(class) => Some(Ancestor::Source(class)),
            _ => self.exception_class(place, word),
        };
        let class = class.filter(|&class| self.project.order_of(class, 0).iter().any(is_exception));
        class.map_or_else(Vec::new, |class| self.failures_of(class, Span::NONE))
    }

    /// What an `except` with these expressions covers. One that is not understood may cover anything.
    fn caught(&self, classes: &[Id], span: Span) -> NodeId {
        let mut failures = Vec::new();
        for &expression in classes {
            let (place, expression) =
                self.project.definition(self.place, expression).unwrap_or((self.place, expression));
            let tree = self.project.tree(place);
            let is_tuple = tree.kind(expression) == Kind::Display(Container::Tuple);
            for &class in if is_tuple { tree.children(expression) } else { std::slice::from_ref(&expression) } {
                match self.exception_class(place, class) {
                    Some(class) => failures.extend(self.failures_of(class, span)),
                    None => failures.push(self.out.mark(Word::AnyFailure)),
                }
            }
        }
        self.out.name("*".into(), &failures, span)
    }

    pub fn raise(&mut self, exception: Id, span: Span) -> NodeId {
        let (out, tree) = (self.out, self.tree);
        let is_bare = tree.present(exception).is_none();
        if self.body.jumps.caught.is_some_and(|name| is_bare || (name.is_some() && name == tree.name(exception))) {
            return out.word(Word::Rethrow, &[], span);
        }
        let (class, arguments) = match (tree.kind(exception), tree.children(exception)) {
            (Kind::Call, [class, arguments @ ..]) => (*class, arguments),
            _ => (exception, &[][..]),
        };
        let mut operands = Vec::new();
        match self.exception_class(self.place, class) {
            Some(class) => {
                operands.push(self.ancestor_reference(class, span));
                operands.extend(self.operands(arguments));
            }
            None => operands.extend([out.unknown(span), self.optional_expression(exception, span)]),
        }
        out.word(Word::Throw, &operands, span)
    }

    pub fn attempt(&mut self, [body, otherwise, cleanup]: [Id; 3], handlers: &[Id], span: Span) -> NodeId {
        let (out, tree) = (self.out, self.tree);
        // The handlers do not cover the `else`, and skip it.
        let skip = (!tree.children(otherwise).is_empty()).then(|| self.fresh("handled"));
        let mut parts = vec![self.block(body)];
        for &handler in handlers {
            let [classes, name, block] = tree.parts(handler);
            let span = self.span(handler);
            let mut steps = Vec::from_iter(tree.name(name).map(|name| self.write_name(name, out.unknown(span), span)));
            let outer = self.body.jumps.caught.replace(tree.name(name));
            steps.extend(self.statements(block));
            self.body.jumps.caught = outer;
            steps.extend(skip.map(|label| out.leave(label, None, span)));
            parts.push(out.word(Word::Catch, &[self.caught(&[classes], span), out.seq(steps, span)], span));
        }
        if let Some(label) = skip {
            let steps = vec![out.word(Word::Try, &parts, span), self.block(otherwise)];
            parts = vec![out.block(label, out.seq(steps, span), span)];
        }
        if !tree.children(cleanup).is_empty() {
            parts.push(out.word(Word::Finally, &[self.block(cleanup)], self.span(cleanup)));
        }
        if let [only] = parts[..] { only } else { out.word(Word::Try, &parts, span) }
    }

    pub fn with(&mut self, manager: Id, target: Id, block: Id, span: Span) -> NodeId {
        let (out, tree) = (self.out, self.tree);
        let maker = if tree.kind(manager) == Kind::Call { tree.first(manager) } else { manager };
        let library = self.resolve(maker).library().unwrap_or_default();
        let is_own = self.is_receiver(manager);

        let entered = if is_own {
            self.special_call(Held::Source(manager), "__enter__", &[], span)
        } else {
            let manager = self.expression(manager);
            out.member_of(".__enter__", self.foreign(&[manager], span), span)
        };
        let steps = vec![self.assign(target, entered)];
        let mut inner = Vec::new();
        crate::deeper(|| self.statement(block, &mut inner));
        let mut parts = vec![out.seq(inner, span)];

        if library == "contextlib.suppress" && maker != manager {
            let failures = self.caught(&tree.children(manager)[1..], span);
            parts.push(out.word(Word::Catch, &[failures, out.seq(Vec::new(), span)], span));
        } else if !TRANSPARENT_MANAGERS.iter().any(|it| library.starts_with(it))
            && !self.is_lock(maker)
            && !self.catches_nothing(maker)
        {
            let anything = out.name("*".into(), &[out.mark(Word::AnyFailure)], span);
            let perhaps_rethrow = out.branch(out.unknown(span), &[out.word(Word::Rethrow, &[], span)]);
            parts.push(out.word(Word::Catch, &[anything, perhaps_rethrow], span));
        }
        if is_own {
            let exit = self.special_call(Held::Source(manager), "__exit__", &[(); 3].map(|()| out.unknown(span)), span);
            parts.push(out.word(Word::Finally, &[exit], span));
        }
        out.then(steps, if let [only] = parts[..] { only } else { out.word(Word::Try, &parts, span) }, span)
    }

    /// Whether a manager is a generator of the input that has no `except` and no manager of its own.
    fn catches_nothing(&self, maker: Id) -> bool {
        let Target::Function(function) = self.resolve(maker) else { return false };
        // Asked first, so that this file depends on the code of no other function.
        if !self.project.is_lazy(function) {
            return false;
        }
        let (tree, scope) = (self.project.tree(function), self.project.scope(function));
        scope.yields && !tree.descendants(scope.node).any(|node| matches!(tree.kind(node), Kind::Handler | Kind::With))
    }

    /// Whether a manager is named as a lock or a file is. Neither swallows an exception.
    fn is_lock(&self, manager: Id) -> bool {
        let name = self.tree.last_name(manager).map(crate::names::unmangled).unwrap_or_default().to_lowercase();
        matches!(name.rsplit('_').next(), Some("lock" | "rlock" | "mutex" | "semaphore" | "open"))
    }
}
