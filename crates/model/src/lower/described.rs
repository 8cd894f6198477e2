//! Lowers a method written in the words of docs/eo-encoding.md.

use polystat_eo::{Kind, NodeId, Program, Span, Symbol};
use polystat_eo_std::{EDGES, Op, Word};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{literal, type_of};
use crate::declare::{about, is_path, string, word};
use crate::resolve::{Resolver, Scope, Target};
use crate::{
    Action, Body, ClassRef, Edges, ExprId, Failure, FieldId, Label, Literal, LocalId, Member, MethodId, Numeric,
    Parameter, Passing, Signature, Traits, Type,
};

pub(super) fn lower(resolver: Resolver<'_>, id: MethodId) -> (Signature, Body) {
    let method = &resolver.model[id];
    let scope = Scope { file: method.origin.file, class: method.class };
    let (program, node) =
        (resolver.tree(scope), resolver.names.parts[scope.file.0 as usize].method_node(method.origin.node));
    let mut lowering = Lowering {
        resolver,
        scope,
        program,
        has_receiver: method.is(Traits::RECEIVER),
        body: Body::roomy(),
        locals: FxHashMap::default(),
        deferred: false,
        operands: Vec::new(),
    };
    if method.is(Traits::CONSTANT) {
        lowering.body.root = Some(lowering.expr(program.children(node)[0]));
        return (Signature::default(), lowering.body);
    }
    let signature = lowering.signature(node);
    for &child in program.children(node) {
        if let (Some((Word::Local, _)), Some(name)) = (word(program, child), program[child].binding) {
            lowering.locals.insert(name, lowering.body.named_local(name));
        }
    }
    lowering.body.root = program.attribute(node, resolver.names.phi).map(|phi| lowering.expr(phi));
    (signature, lowering.body)
}

struct Lowering<'a> {
    resolver: Resolver<'a>,
    scope: Scope,
    program: &'a Program,
    has_receiver: bool,
    body: Body,
    locals: FxHashMap<Symbol, LocalId>,
    deferred: bool,
    /// What `as-operand` has given the named expressions that are being lowered.
    operands: Vec<ExprId>,
}

impl Lowering<'_> {
    fn signature(&mut self, formation: NodeId) -> Signature {
        let program = self.program;
        let mut signature = Signature::default();
        let voids = program.children(formation).iter().filter(|&&child| program[child].kind == Kind::Void);
        for name in voids.skip(usize::from(self.has_receiver)).filter_map(|&void| program[void].binding) {
            self.locals.insert(name, self.body.named_local(name));
            signature.parameters.push(Parameter::named(name));
        }
        let traits = about(program, formation).map_or(&[][..], |(_, _, traits)| traits);
        for (word, arguments) in traits.iter().filter_map(|&node| word(program, node)) {
            match (word, arguments) {
                (Word::Takes, _) => {
                    for (parameter, &node) in signature.parameters.iter_mut().zip(arguments) {
                        self.describe(parameter, node);
                    }
                }
                (Word::Gives, &[given]) => signature.gives = type_of(self.resolver, self.scope, given),
                (Word::Raises, _) => signature.raises.extend(arguments.iter().map(|&node| self.failure(node))),
                (Word::MarkedWith, _) => self.mark(None, arguments),
                (Word::ParameterWith, [name, names @ ..]) => {
                    let place = signature.parameters.iter().position(|it| Some(it.name) == string(program, *name));
                    place.into_iter().for_each(|place| self.mark(Some(place), names));
                }
                (Word::ProbedFor, &[name]) => signature.probed_for = string(program, name),
                (Word::AllowsValue | Word::ForbidsValue, [name, values @ ..]) => {
                    let name = string(program, *name);
                    let named = signature.parameters.iter_mut().find(|parameter| Some(parameter.name) == name);
                    let Some(Parameter { allowed, forbidden, .. }) = named else { continue };
                    *if word == Word::AllowsValue { allowed } else { forbidden } |= self.edges(values);
                }
                _ => {}
            }
        }
        signature
    }

    fn mark(&mut self, parameter: Option<usize>, names: &[NodeId]) {
        let marks = names.iter().filter_map(|&name| string(self.program, name)).map(|name| (parameter, name));
        self.body.outside.get_or_insert_default().marks.extend(marks);
    }

    fn plain_label(&self, expr: ExprId, node: NodeId, name: Symbol, has_object: bool) -> Label {
        let (span, class) = (self.program.span(node), ClassRef::Unknown);
        Label { expr, span, name, class, has_object, operands: [].into(), keywords: [].into() }
    }

    /// Of two for one expression, the inner stays.
    fn label(&mut self, label: Label) {
        let labels = &mut self.body.outside.get_or_insert_default().labels;
        if labels.last().is_none_or(|last| last.expr < label.expr) {
            labels.push(label);
        }
    }

    fn named(&mut self, name: Symbol, has_object: bool, inner: NodeId, node: NodeId) -> ExprId {
        let (program, mark, mut keywords) = (self.program, self.operands.len(), Vec::new());
        let expr = match word(program, inner) {
            // To other readers a keyword makes no difference here.
            Some((Word::Foreign, operands)) => {
                let bare = |(place, operand): (usize, &NodeId)| match word(program, *operand) {
                    Some((Word::Keyword, &[keyword, value])) => {
                        keywords.extend(string(program, keyword).map(|keyword| (place, keyword)));
                        value
                    }
                    _ => *operand,
                };
                self.apply(Action::Foreign, &Vec::from_iter(operands.iter().enumerate().map(bare)), inner)
            }
            _ => self.expr(inner),
        };
        let operands = self.operands.split_off(mark).into();
        self.label(Label { operands, keywords: keywords.into(), ..self.plain_label(expr, node, name, has_object) });
        expr
    }

    /// Keeps the class of a call of `CLASS.name`, where the program does not have that method.
    fn label_unresolved(&mut self, expr: ExprId, path: NodeId, node: NodeId) -> ExprId {
        let has_object = match self.body[expr].action {
            Action::Send(_, None) => true,
            Action::Foreign | Action::Unknown | Action::New(_, None) => false,
            _ => return expr,
        };
        if let Kind::Dot(name) = self.program[path].kind
            && let class @ (ClassRef::Known(_) | ClassRef::Absent(_)) = self.class(self.program.children(path)[0])
        {
            self.label(Label { class, ..self.plain_label(expr, node, name, has_object) });
        }
        expr
    }

    fn edges(&self, names: &[NodeId]) -> Edges {
        let place = |name: Symbol| EDGES.iter().position(|&edge| name == edge);
        let places = names.iter().filter_map(|&name| place(string(self.program, name)?));
        places.map(|place| Edges::from_bits_truncate(1 << place)).collect()
    }

    fn describe(&mut self, parameter: &mut Parameter, node: NodeId) {
        match word(self.program, node) {
            Some((Word::Rest, _)) => parameter.passing = Passing::Rest,
            Some((Word::RestKeywords, _)) => parameter.passing = Passing::RestKeywords,
            Some((Word::KeywordOnly, &[inner])) => {
                parameter.passing = Passing::KeywordOnly;
                self.describe(parameter, inner);
            }
            Some((Word::Optional, &[declared, default])) => {
                parameter.default = Some(self.expr(default));
                self.describe(parameter, declared);
            }
            _ => parameter.declared = type_of(self.resolver, self.scope, node),
        }
    }

    fn class(&self, node: NodeId) -> ClassRef {
        match word(self.program, node) {
            Some(_) => ClassRef::Unknown,
            None => self.resolver.path(self.scope, node).class(),
        }
    }

    fn failure(&self, node: NodeId) -> Failure {
        match word(self.program, node) {
            Some((Word::DivisionFailure, _)) => Failure::Division,
            Some((Word::AssertionFailure, _)) => Failure::Assertion,
            Some((Word::AnyFailure, _)) => Failure::Any,
            _ => Failure::Class(self.class(node)),
        }
    }

    /// The name that a selector gives, and the member if it also gives a class.
    fn selector(&self, node: NodeId) -> Option<(Symbol, Option<Member>)> {
        match (self.program[node].kind, self.resolver.path(self.scope, node)) {
            (Kind::Dot(name) | Kind::Name(name), Target::Member(member)) => Some((name, Some(member))),
            (Kind::Dot(name), _) => Some((name, None)),
            _ => Some((string(self.program, node)?, None)),
        }
    }

    fn push(&mut self, action: Action, arguments: &[ExprId], span: Span) -> ExprId {
        self.body.push(action, arguments, span, self.deferred)
    }

    fn apply<'n>(&mut self, action: Action, nodes: impl IntoIterator<Item = &'n NodeId>, at: NodeId) -> ExprId {
        let arguments: SmallVec<[ExprId; 8]> = nodes.into_iter().map(|&node| self.expr(node)).collect();
        self.push(action, &arguments, self.program.span(at))
    }

    fn is_receiver(&self, node: NodeId) -> bool {
        self.has_receiver && matches!(word(self.program, node), Some((Word::Receiver, [])))
    }

    fn local(&self, node: NodeId) -> Option<LocalId> {
        let Kind::Name(name) = self.program[node].kind else { return None };
        self.locals.get(&name).copied()
    }

    fn own_field(&self, name: Symbol) -> Option<FieldId> {
        self.resolver.model.declarations(self.scope.class?, name).next()
    }

    fn expr(&mut self, node: NodeId) -> ExprId {
        let children = self.program.children(node);
        if let Some(value) = literal(self.program, node) {
            return self.push(Action::Literal(value), &[], self.program.span(node));
        }
        match self.program[node].kind {
            Kind::Name(name) => match (self.locals.get(&name), Word::of(name)) {
                (Some(&local), _) if children.is_empty() => self.push(Action::Local(local), &[], Span::NONE),
                (Some(_), _) => self.apply(Action::Foreign, children, node),
                (None, Some(word)) => self.word(word, children, node),
                (None, None) => self.reference(self.resolver.name(self.scope, name), children, node),
            },
            Kind::Dot(name) => self.dot(name, node),
            _ => self.push(Action::Unknown, &[], Span::NONE),
        }
    }

    fn reference(&mut self, target: Target, arguments: &[NodeId], node: NodeId) -> ExprId {
        let action = match target {
            Target::Member(Member::Method(method)) => Action::Call(method),
            Target::Member(Member::Field(field)) if arguments.is_empty() => Action::GetStatic(field),
            _ if arguments.is_empty() => Action::Unknown,
            _ => Action::Foreign,
        };
        self.apply(action, arguments, node)
    }

    fn dot(&mut self, name: Symbol, node: NodeId) -> ExprId {
        let children = self.program.children(node);
        let (owner, arguments) = (children[0], &children[1..]);
        let action = match (Word::of(name), Op::of(name).zip(self.numeric(owner))) {
            (_, Some((op, numeric))) => return self.apply(Action::Arithmetic(numeric, op), arguments, node),
            (Some(Word::If), _) => Action::If,
            (Some(Word::And), _) => Action::And,
            (Some(Word::Or), _) => Action::Or,
            (Some(Word::Not), _) => Action::Not,
            (Some(Word::Write), _) => return self.write(owner, arguments, node),
            _ if self.is_receiver(owner) && arguments.is_empty() => Action::Get(name, self.own_field(name)),
            _ if self.is_receiver(owner) => {
                let declared = self.scope.class.and_then(|class| self.resolver.model.method_of(class, name));
                return self.apply(Action::Send(name, declared), arguments, node);
            }
            _ if is_path(self.program, owner) && self.local(owner).is_none() && word(self.program, owner).is_none() => {
                let expr = self.reference(self.resolver.path(self.scope, node), arguments, node);
                return self.label_unresolved(expr, node, node);
            }
            _ => Action::Foreign,
        };
        self.apply(action, children, node)
    }

    fn numeric(&self, node: NodeId) -> Option<Numeric> {
        let (named, _) = word(self.program, node).filter(|(_, arguments)| arguments.is_empty())?;
        match type_of(self.resolver, self.scope, node) {
            _ if named == Word::BigNumber => Some(Numeric::Big),
            Type::Integer { bits, signed } => Some(Numeric::Sized { bits, signed }),
            Type::Float => Some(Numeric::Float),
            Type::Number => Some(Numeric::Number),
            _ => None,
        }
    }

    fn write(&mut self, place: NodeId, value: &[NodeId], node: NodeId) -> ExprId {
        if let Some(local) = self.local(place) {
            return self.apply(Action::SetLocal(local), value, node);
        }
        if let (Kind::Dot(name), [owner]) = (self.program[place].kind, self.program.children(place))
            && self.is_receiver(*owner)
        {
            let at = if self.program.span(place).is_none() { node } else { place };
            return self.apply(Action::Set(name, self.own_field(name)), [owner].into_iter().chain(value), at);
        }
        match self.resolver.path(self.scope, place) {
            Target::Member(Member::Field(field)) => self.apply(Action::SetStatic(field), value, node),
            _ => self.apply(Action::Seq, value, node),
        }
    }

    /// The words whose arguments are all expressions.
    fn simple(&self, word: Word) -> Option<Action> {
        Some(match word {
            Word::Receiver if self.has_receiver => Action::Receiver,
            Word::Seq => Action::Seq,
            Word::Return => Action::Return,
            Word::Loop => Action::Loop,
            Word::Try => Action::Try,
            Word::Finally => Action::Finally,
            Word::Rethrow => Action::Rethrow,
            Word::Assert => Action::Assert,
            Word::Assume => Action::Assume,
            Word::EndProgram => Action::EndProgram,
            Word::Spread => Action::Spread,
            Word::Same => Action::Same,
            Word::Equal => Action::Equal,
            Word::Truth => Action::Truth,
            Word::Concat => Action::Concat,
            Word::LengthOf => Action::LengthOf,
            Word::SetLength => Action::SetLength,
            Word::ElementOf => Action::ElementOf,
            Word::SetElement => Action::SetElement,
            Word::Unknown => Action::Unknown,
            Word::Foreign => Action::Foreign,
            _ => return None,
        })
    }

    fn word(&mut self, word: Word, arguments: &[NodeId], node: NodeId) -> ExprId {
        if let Some(action) = self.simple(word) {
            return self.apply(action, arguments, node);
        }
        let program = self.program;
        let label = |node: NodeId| string(program, node).unwrap_or(word.symbol());
        match (word, arguments) {
            (Word::Unreachable, _) => {
                let never = self.push(Action::Literal(Literal::Bool(false)), &[], Span::NONE);
                self.push(Action::Assume, &[never], Span::NONE)
            }
            (Word::Deferred, _) => {
                let outer = std::mem::replace(&mut self.deferred, true);
                let code = self.apply(Action::Seq, arguments, node);
                self.deferred = outer;
                self.push(Action::Deferred, &[code], Span::NONE)
            }
            (Word::KnownAs | Word::MemberOf, &[name, inner]) => {
                self.named(label(name), word == Word::MemberOf, inner, node)
            }
            (Word::AsOperand, &[inner]) => {
                let expr = self.expr(inner);
                self.operands.push(expr);
                expr
            }
            (Word::Block, [name, rest @ ..]) => self.apply(Action::Block(label(*name)), rest, node),
            (Word::Leave, [name, rest @ ..]) => self.apply(Action::Leave(label(*name)), rest, node),
            (Word::Keyword, [name, rest @ ..]) => self.apply(Action::Keyword(label(*name)), rest, node),
            (Word::Each, [variable, rest @ ..]) => {
                let local = self.local(*variable).unwrap_or_else(|| self.body.new_local());
                self.apply(Action::Each(local), rest, node)
            }
            (Word::Throw, [class, rest @ ..]) => self.apply(Action::Throw(self.failure(*class)), rest, node),
            (Word::Catch, [listed, handler]) => {
                let mut parts = vec![self.expr(*handler)];
                for &failure in self.program.children(*listed) {
                    parts.push(self.push(Action::Catches(self.failure(failure)), &[], Span::NONE));
                }
                self.push(Action::Catch, &parts, Span::NONE)
            }
            (Word::IsA, [value, class]) => {
                let wanted = match type_of(self.resolver, self.scope, *class) {
                    Type::Any => Type::Instance(self.class(*class).known()),
                    plain => plain,
                };
                self.apply(Action::IsA(wanted), [value], node)
            }
            (Word::Cast, [value, class]) => self.apply(Action::Cast(self.class(*class)), [value], node),
            (Word::Sequence, [class, rest @ ..]) => {
                self.apply(Action::Sequence(self.class(*class).known()), rest, node)
            }
            (Word::Sized, [class, rest @ ..]) => self.apply(Action::Sized(self.class(*class).known()), rest, node),
            (Word::ViewOf, [class, rest @ ..]) => self.apply(Action::ViewOf(self.class(*class).known()), rest, node),
            (Word::Arbitrary, [declared]) => {
                self.push(Action::Arbitrary(type_of(self.resolver, self.scope, *declared)), &[], Span::NONE)
            }
            (Word::NeverSet | Word::SetInOthers, &[class, name]) => {
                let missing = |class| Action::Missing(class, label(name), word == Word::SetInOthers);
                self.apply(self.class(class).known().map_or(Action::Unknown, missing), [], node)
            }
            (Word::New, [class, selector, rest @ ..]) => {
                let action = self.class(*class).known().map_or(Action::Foreign, |class| {
                    let name = self.selector(*selector).map(|(name, _)| name);
                    Action::New(class, name.and_then(|name| self.resolver.model.method_of(class, name)))
                });
                let expr = self.apply(action, rest, node);
                self.label_unresolved(expr, *selector, node)
            }
            (_, [object, selector, rest @ ..]) => {
                let action = self.selected(word, *object, *selector).unwrap_or(Action::Foreign);
                let expr = self.apply(action, [object].into_iter().chain(rest), node);
                self.label_unresolved(expr, *selector, node)
            }
            _ => self.apply(Action::Foreign, arguments, node),
        }
    }

    /// The words that take an object and a selector.
    fn selected(&self, word: Word, object: NodeId, selector: NodeId) -> Option<Action> {
        let (name, named) = self.selector(selector)?;
        let own = self.scope.class.filter(|_| self.is_receiver(object));
        let member = named.or_else(|| self.resolver.model.lookup(own?, name));
        let field = match member {
            Some(Member::Field(field)) => Some(field),
            _ => None,
        };
        Some(match word {
            Word::SendTo => Action::Send(name, member.and_then(Member::method)),
            Word::SendNext => Action::SendNext(name),
            Word::RespondsTo => Action::RespondsTo(name),
            Word::FieldOf => Action::Get(name, field),
            Word::SetField => Action::Set(name, field),
            _ => return None,
        })
    }
}
