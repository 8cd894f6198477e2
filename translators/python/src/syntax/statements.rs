//! Copies statements and patterns.

use polystat_eo::Symbol;
use polystat_eo_std::Remarks;
use ruff_python_ast::{self as ast, Expr, Pattern, Singleton, Stmt};
use ruff_text_size::{Ranged, TextRange};
use smallvec::SmallVec;

use super::reader::Reader;
use super::{Id, Kind, Literal, ModulePath, Passing, docstring};

impl<'a> Reader<'a> {
    pub fn block(&mut self, statements: &'a [Stmt]) -> Id {
        let does_nothing = |statement: &Stmt| match statement {
            Stmt::Expr(expression) => expression.value.is_literal_expr(),
            _ => statement.is_pass_stmt(),
        };
        let items: Vec<Id> = (statements.iter().filter(|statement| !does_nothing(statement)))
            .map(|statement| self.nested(1, statement.range(), |reader| reader.statement(statement)))
            .collect();
        self.list(&items)
    }

    fn statement(&mut self, statement: &'a Stmt) -> Id {
        let (kind, children) = match statement {
            Stmt::Expr(s) => return self.expression(&s.value),
            Stmt::With(s) => return self.with(&s.items, s),
            Stmt::FunctionDef(s) => (Kind::Def { is_async: s.is_async }, self.function(s)),
            Stmt::ClassDef(s) => (Kind::Class, self.class(s)),
            Stmt::Return(s) => (Kind::Return, vec![self.optional(s.value.as_deref())]),
            Stmt::Delete(s) => (Kind::Delete, self.expressions(&s.targets)),
            Stmt::TypeAlias(s) => (Kind::Assign, vec![self.add(Kind::Opaque, &[], s), self.expression(&s.name)]),
            Stmt::Assign(s) => (Kind::Assign, self.expressions([&*s.value].into_iter().chain(&s.targets))),
            Stmt::AugAssign(s) => (Kind::Augment(s.op), self.expressions([&*s.target, &s.value])),
            Stmt::AnnAssign(s) => {
                let (target, annotation) = (self.expression(&s.target), self.expression(&s.annotation));
                (Kind::Annotate, vec![target, annotation, self.optional(s.value.as_deref())])
            }
            Stmt::For(s) => {
                let (target, iterable) = (self.expression(&s.target), self.expression(&s.iter));
                // An asynchronous loop goes through other methods than `__iter__`.
                let iterable = if s.is_async { self.add(Kind::Await, &[iterable], &*s.iter) } else { iterable };
                (Kind::For, vec![target, iterable, self.block(&s.body), self.block(&s.orelse)])
            }
            Stmt::While(s) => (Kind::While, vec![self.expression(&s.test), self.block(&s.body), self.block(&s.orelse)]),
            Stmt::If(s) => (Kind::If, self.branches(s)),
            Stmt::Match(s) => (Kind::Match, self.cases(s)),
            Stmt::Raise(s) => (Kind::Raise, vec![self.optional(s.exc.as_deref())]),
            Stmt::Try(s) => (Kind::Try, self.attempt(s)),
            Stmt::Assert(s) => (Kind::Assert, vec![self.expression(&s.test)]),
            Stmt::Import(s) => (Kind::Block, s.names.iter().map(|alias| self.import(alias)).collect()),
            Stmt::ImportFrom(s) => (Kind::Block, s.names.iter().map(|alias| self.import_from(s, alias)).collect()),
            Stmt::Global(s) => (Kind::Global, s.names.iter().map(|name| self.identifier(name)).collect()),
            Stmt::Nonlocal(s) => (Kind::Nonlocal, s.names.iter().map(|name| self.identifier(name)).collect()),
            Stmt::Break(_) => (Kind::Break, Vec::new()),
            Stmt::Continue(_) => (Kind::Continue, Vec::new()),
            Stmt::Pass(_) | Stmt::IpyEscapeCommand(_) => (Kind::Block, Vec::new()),
        };
        self.add(kind, &children, statement)
    }

    fn decorators(&mut self, decorators: &'a [ast::Decorator]) -> Id {
        let items = self.expressions(decorators.iter().map(|decorator| &decorator.expression));
        self.list(&items)
    }

    fn function(&mut self, def: &'a ast::StmtFunctionDef) -> Vec<Id> {
        let name = self.identifier(&def.name);
        let decorators = self.decorators(&def.decorator_list);
        let parameters = self.parameters(Some(&def.parameters));
        let first = def.body.first().and_then(Stmt::as_expr_stmt);
        let text = first.and_then(|first| first.value.as_string_literal_expr()).map_or("", |it| it.value.to_str());
        let range = def.name.range;
        let mut documented: Vec<Id> =
            docstring::raised(text).into_iter().map(|name| self.dotted(name, range)).collect();
        for name in def.parameters.iter().map(|parameter| parameter.name().as_str()).filter(|&name| text.contains(name))
        {
            if let Some(description) = docstring::description(text, name).filter(|it| !Remarks::of(it).is_empty()) {
                let description = self.add(Kind::Literal(Literal::Text(Symbol::new(&description))), &[], range);
                documented.push(self.add(Kind::Keyword(Symbol::new(name)), &[description], range));
            }
        }
        vec![name, decorators, parameters, self.list(&documented), self.block(&def.body)]
    }

    fn dotted(&mut self, name: &str, range: TextRange) -> Id {
        let mut parts = name.split('.').map(Symbol::new);
        let head = self.add(parts.next().map_or(Kind::Opaque, Kind::Name), &[], range);
        parts.fold(head, |object, part| self.add(Kind::Attribute(part), &[object], range))
    }

    pub fn parameters(&mut self, parameters: Option<&'a ast::Parameters>) -> Id {
        let Some(all) = parameters else { return self.list(&[]) };
        let named = |passing| move |p: &'a ast::ParameterWithDefault| (passing, &p.parameter, p.default.as_deref());
        let items: Vec<Id> = (all.posonlyargs.iter().chain(&all.args).map(named(Passing::Positional)))
            .chain(all.vararg.as_deref().map(|parameter| (Passing::Rest, parameter, None)))
            .chain(all.kwonlyargs.iter().map(named(Passing::KeywordOnly)))
            .chain(all.kwarg.as_deref().map(|parameter| (Passing::RestKeywords, parameter, None)))
            .map(|(passing, parameter, default)| {
                let name = self.identifier(&parameter.name);
                let children = [name, self.optional(parameter.annotation.as_deref()), self.optional(default)];
                self.add(Kind::Parameter(passing), &children, parameter)
            })
            .collect();
        self.list(&items)
    }

    fn class(&mut self, class: &'a ast::StmtClassDef) -> Vec<Id> {
        let name = self.identifier(&class.name);
        let decorators = self.decorators(&class.decorator_list);
        let mut items = SmallVec::new();
        class.arguments.iter().for_each(|arguments| self.arguments(arguments, &mut items));
        let arguments = self.list(&items);
        let outer = self.class.replace(class.name.as_str());
        let body = self.block(&class.body);
        self.class = outer;
        vec![name, decorators, arguments, body]
    }

    fn branches(&mut self, statement: &'a ast::StmtIf) -> Vec<Id> {
        let mut children = vec![self.expression(&statement.test), self.block(&statement.body)];
        for clause in &statement.elif_else_clauses {
            children.extend(clause.test.as_ref().map(|test| self.expression(test)));
            children.push(self.block(&clause.body));
        }
        if children.len() % 2 == 0 {
            children.push(self.list(&[]));
        }
        children
    }

    fn with(&mut self, items: &'a [ast::WithItem], statement: &'a ast::StmtWith) -> Id {
        let Some((item, rest)) = items.split_first() else { return self.block(&statement.body) };
        let mut manager = self.expression(&item.context_expr);
        if statement.is_async && item.context_expr.is_name_expr() {
            // Keeps `async with self` from being read as a call of `__enter__`.
            manager = self.add(Kind::Await, &[manager], item);
        }
        let target = self.optional(item.optional_vars.as_deref());
        let body = self.nested(rest.len().min(1), item.range, |reader| reader.with(rest, statement));
        self.add(Kind::With, &[manager, target, body], item)
    }

    fn attempt(&mut self, statement: &'a ast::StmtTry) -> Vec<Id> {
        let body = self.block(&statement.body);
        let mut handlers = Vec::new();
        for ast::ExceptHandler::ExceptHandler(handler) in &statement.handlers {
            let classes = self.optional(handler.type_.as_deref());
            let children = [classes, self.optional_identifier(handler.name.as_ref()), self.block(&handler.body)];
            handlers.push(self.add(Kind::Handler, &children, handler));
        }
        [vec![body, self.block(&statement.orelse), self.block(&statement.finalbody)], handlers].concat()
    }

    fn import(&mut self, alias: &ast::Alias) -> Id {
        let top = alias.name.split('.').next().unwrap_or_default();
        let (path, name) = match &alias.asname {
            Some(name) => (alias.name.as_str(), self.identifier(name)),
            None => (top, self.add(Kind::Name(top.into()), &[], alias)),
        };
        self.add(Kind::Import(ModulePath { level: 0, path: path.into() }, None), &[name], alias)
    }

    fn import_from(&mut self, statement: &ast::StmtImportFrom, alias: &ast::Alias) -> Id {
        let path = statement.module.as_ref().map_or("", |module| module.as_str()).into();
        let module = ModulePath { level: statement.level.try_into().unwrap_or(u16::MAX), path };
        if alias.name.as_str() == "*" {
            return self.add(Kind::ImportAll(module), &[], alias);
        }
        let name = self.identifier(alias.asname.as_ref().unwrap_or(&alias.name));
        self.add(Kind::Import(module, Some(alias.name.as_str().into())), &[name], alias)
    }

    fn cases(&mut self, statement: &'a ast::StmtMatch) -> Vec<Id> {
        let mut children = vec![self.expression(&statement.subject)];
        for case in &statement.cases {
            let parts = [self.pattern(&case.pattern), self.optional(case.guard.as_deref()), self.block(&case.body)];
            children.push(self.add(Kind::Case, &parts, case));
        }
        children
    }

    fn patterns(&mut self, patterns: impl IntoIterator<Item = &'a Pattern>) -> Vec<Id> {
        patterns.into_iter().map(|pattern| self.pattern(pattern)).collect()
    }

    fn capture(&mut self, pattern: Option<&'a Pattern>, name: Option<&ast::Identifier>, range: TextRange) -> Id {
        let pattern = match pattern {
            Some(pattern) => self.pattern(pattern),
            None => self.absent(),
        };
        let name = self.optional_identifier(name);
        self.add(Kind::Capture, &[pattern, name], range)
    }

    fn object_pattern(&mut self, class: Option<&'a Expr>, parts: impl Iterator<Item = &'a Pattern>) -> Vec<Id> {
        [vec![self.optional(class)], self.patterns(parts)].concat()
    }

    fn pattern(&mut self, pattern: &'a Pattern) -> Id {
        self.nested(1, pattern.range(), |reader| {
            let (kind, children) = match pattern {
                Pattern::MatchValue(p) => return reader.expression(&p.value),
                Pattern::MatchStar(p) => return reader.capture(None, p.name.as_ref(), p.range),
                Pattern::MatchAs(p) => return reader.capture(p.pattern.as_deref(), p.name.as_ref(), p.range),
                Pattern::MatchSingleton(p) => match p.value {
                    Singleton::None => (Kind::Literal(Literal::None), Vec::new()),
                    value => (Kind::Literal(Literal::Bool(value == Singleton::True)), Vec::new()),
                },
                Pattern::MatchOr(p) => (Kind::Alternatives, reader.patterns(&p.patterns)),
                Pattern::MatchSequence(p) => {
                    let open = p.patterns.iter().any(Pattern::is_match_star);
                    (Kind::SequencePattern { open }, reader.patterns(&p.patterns))
                }
                Pattern::MatchMapping(p) => {
                    let mut children = reader.object_pattern(None, p.patterns.iter());
                    children.push(reader.capture(None, p.rest.as_ref(), p.range));
                    (Kind::ObjectPattern, children)
                }
                Pattern::MatchClass(p) => {
                    let keywords = p.arguments.keywords.iter().map(|keyword| &keyword.pattern);
                    let parts = p.arguments.patterns.iter().chain(keywords);
                    (Kind::ObjectPattern, reader.object_pattern(Some(&p.cls), parts))
                }
            };
            reader.add(kind, &children, pattern)
        })
    }
}
