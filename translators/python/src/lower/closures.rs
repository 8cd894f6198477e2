//! Lambdas, nested functions and generator expressions.

use polystat_eo::{NodeId, Span};
use polystat_eo_std::Word;

use super::Lowerer;
use super::variables::Jumps;
use crate::project::Place;
use crate::scopes::{ScopeId, ScopeKind};
use crate::syntax::{Id, Kind, Passing};

/// Limits on running nested functions in place, since each call copies the body.
const MAX_INLINED_CALLS: usize = 16;
const MAX_INLINED_NODES: usize = 300;
const MAX_INLINED_DEPTH: usize = 3;

impl Lowerer<'_> {
    /// What a `def` statement does. Only one inside a function is a closure.
    pub fn nested_function(&mut self, definition: Id) -> Option<NodeId> {
        (self.scopes[self.place.scope].kind == ScopeKind::Function).then_some(())?;
        let closure = self.closure(self.scopes.opened_by(definition)?);
        Some(self.write_name(self.tree.declared(definition), closure, self.span(self.tree.first(definition))))
    }

    pub fn lambda(&mut self, node: Id) -> NodeId {
        self.scopes.opened_by(node).map_or_else(|| self.out.unknown(Span::NONE), |scope| self.closure(scope))
    }

    pub fn generator(&mut self, node: Id) -> NodeId {
        // Python asks for the first iterator at once.
        let [_, items] = self.tree.parts(self.tree.first(node));
        let steps = Vec::from_iter(self.is_receiver(items).then(|| self.own_iterator(self.span(items))));
        let rest =
            self.deferred(node, |lowerer| lowerer.run_clauses(node, None, &mut |it, element| it.expression(element)));
        self.out.then(steps, rest, self.span(node))
    }

    fn closure(&mut self, scope: ScopeId) -> NodeId {
        self.deferred(self.scopes[scope].node, |lowerer| lowerer.closure_body(scope, &[], Jumps::default()))
    }

    fn deferred(&mut self, node: Id, lower: impl FnOnce(&mut Self) -> NodeId) -> NodeId {
        let outer = std::mem::replace(&mut self.body.captured, self.body.live.len());
        let body = lower(self);
        self.body.captured = outer;
        self.out.word(Word::Deferred, &[body], self.span(node))
    }

    /// Sets the parameters, to unknown past the arguments, and runs the body.
    fn closure_body(&mut self, scope: ScopeId, arguments: &[NodeId], jumps: Jumps) -> NodeId {
        let (out, tree, node) = (self.out, self.tree, self.scopes[scope].node);
        let (span, code) = (self.span(node), tree.children(node)[tree.children(node).len() - 1]);
        let outer = std::mem::replace(&mut self.body.jumps, jumps);
        let body = self.inside(scope, |lowerer| {
            let mut steps = Vec::new();
            for (index, &parameter) in lowerer.project.parameters(lowerer.place).iter().enumerate() {
                let given = || match lowerer.route_names(lowerer.place, tree.declared(parameter)).join("|") {
                    routes if routes.is_empty() => out.unknown(span),
                    routes => out.known_as(&routes, out.unknown(span), lowerer.span(parameter)),
                };
                let value = arguments.get(index).copied().unwrap_or_else(given);
                steps.push(lowerer.write_name(tree.declared(parameter), value, span));
            }
            if tree.kind(node) == Kind::Lambda {
                return out.then(steps, lowerer.discarded(code), span);
            }
            steps.extend(lowerer.statements(code));
            lowerer.function_end(steps, code, span)
        });
        self.body.jumps = outer;
        body
    }

    /// Runs a nested function where it is called, if it is simple enough.
    pub fn inline(&mut self, function: Place, arguments: &[Id], span: Span) -> Option<NodeId> {
        let (tree, live) = (self.tree, &self.body.live);
        let scope = (function.unit == self.place.unit).then(|| &self.scopes[function.scope])?;
        let positional = self.project.parameters(function).get(..arguments.len())?;
        let is_simple = live.contains(&scope.parent)
            && !live.contains(&function.scope)
            && live.len() <= MAX_INLINED_DEPTH
            && self.body.inlined < MAX_INLINED_CALLS
            && !self.project.is_lazy(function)
            && tree.are_plain(arguments)
            && positional.iter().all(|&it| tree.kind(it) == Kind::Parameter(Passing::Positional))
            && tree.descendants(scope.node).nth(MAX_INLINED_NODES).is_none();
        if !is_simple {
            return None;
        }
        self.body.inlined += 1;
        let (mut steps, mut values) = (Vec::new(), Vec::new());
        for &argument in arguments {
            let value = self.expression(argument);
            values.push(self.out.read(self.stash(value, &mut steps), span));
        }
        let label = self.fresh("call");
        let body = self.closure_body(function.scope, &values, Jumps { return_label: Some(label), ..Jumps::default() });
        Some(self.out.then(steps, self.out.block(label, body, span), span))
    }
}
