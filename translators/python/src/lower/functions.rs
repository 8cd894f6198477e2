//! Functions and methods: their signatures and traits.

use polystat_eo::{NodeId, Span, Symbol};
use polystat_eo_std::{Remarks, Word};

use super::Lowerer;
use crate::names;
use crate::project::{Accessor, Place, Receiver, Target};
use crate::syntax::{Id, Kind, Literal, Passing};

impl Lowerer<'_> {
    pub fn function(&mut self, function: Place) -> NodeId {
        let (out, tree, role) = (self.out, self.tree, self.project.role(function));
        let node = self.scopes[function.scope].node;
        let [name, _, _, documented, block] = tree.parts(node);
        let (span, declared, own_name) = (self.span(name), tree.declared(node), self.function_name(function));
        self.counts.wrapped_functions += u64::from(role.is_wrapped);
        self.start_body(function.scope);

        let mut parameters = self.project.parameters(function);
        let (mut voids, mut steps) = (Vec::new(), Vec::new());
        if role.receiver != Receiver::None {
            voids.push(out.void(Word::Receiver, span));
        }
        if let (Receiver::Instance | Receiver::Class, [first, rest @ ..]) = (role.receiver, parameters)
            && tree.kind(*first) == Kind::Parameter(Passing::Positional)
        {
            parameters = rest;
            if role.receiver_name.is_none() {
                let value = if role.receiver == Receiver::Instance { out.receiver(span) } else { out.unknown(span) };
                steps.push(self.write_name(tree.declared(*first), value, span));
            }
        }
        voids.extend(parameters.iter().map(|&it| self.parameter(tree.declared(it), self.span(tree.first(it)))));

        let is_stub = tree.children(block).is_empty();
        let in_protocol = self.own_class().is_some_and(|class| self.project.outline(class).is_protocol);
        let is_abstract = role.receiver != Receiver::None && (role.is_abstract || (is_stub && in_protocol));
        let is_reachable = role.receiver != Receiver::None && own_name == names::member(declared);
        let mut traits = self.signature(function, parameters, documented);
        traits.extend(self.name_traits(declared, is_reachable));
        traits.extend(self.marks(function, parameters));
        if is_reachable && declared == "__getattr__" && self.is_rebuilt_blank(self.project.parent(function)) {
            traits.push(out.word(Word::ProbedFor, &[out.text("__setstate__", Span::NONE)], Span::NONE));
        }
        traits.extend(out.traits([
            (is_abstract, Word::Abstract),
            (is_reachable && role.accessor == Some(Accessor::Get), Word::Property),
            (self.project.is_lazy(function), Word::Lazy),
        ]));
        let kind = if role.receiver == Receiver::None { Word::Function } else { Word::Method };
        let about = out.word(kind, &traits, self.span(node));

        steps.extend(self.statements(block));
        let code = (!(is_abstract && is_stub || self.is_in_stub())).then(|| self.function_end(steps, block, span));
        self.finish_body(own_name, voids, about, code, span)
    }

    /// Whether `copy` and `pickle` make an instance without `__init__`, and then ask it for a method that it lacks.
    fn is_rebuilt_blank(&self, class: Place) -> bool {
        let own_ways = ["__setstate__", "__reduce__", "__reduce_ex__", "__deepcopy__", "__new__"];
        self.project.lineage(class).order.iter().all(|&ancestor| self.project.is_known(ancestor))
            && own_ways.iter().all(|&name| self.project.lookup(class, name.into()).is_none())
    }

    /// The steps of a body, made to give `None` if their end is reached.
    pub fn function_end(&self, mut steps: Vec<NodeId>, block: Id, span: Span) -> NodeId {
        let last = self.tree.children(block).last();
        if !last.is_some_and(|&last| matches!(self.tree.kind(last), Kind::Return | Kind::Raise)) {
            steps.push(self.out.literal(Literal::None, span));
        }
        self.out.seq(steps, span)
    }

    /// The traits that follow from a name. The special ones apply to a method that really has that name.
    pub fn name_traits(&self, name: Symbol, is_reachable_method: bool) -> Vec<NodeId> {
        let is = |special: &str| is_reachable_method && name == special;
        let is_private = is_reachable_method && names::is_mangled(name.as_str());
        let is_internal = !is_private && names::is_internal(name.as_str());
        self.out.traits([
            (is("__init__"), Word::Constructor),
            (is("__getattr__"), Word::Fallback),
            (is("__bool__"), Word::AsTruth),
            (is("__len__"), Word::AsLength),
            (is_private, Word::Private),
            (is_internal, Word::Internal),
            (is_internal && is_reachable_method, Word::Protected),
        ])
    }

    fn signature(&self, function: Place, parameters: &[Id], documented: Id) -> Vec<NodeId> {
        let (out, tree, outer) = (self.out, self.tree, self.project.parent(function));
        let describe = |&parameter: &Id| {
            let [_, annotation, default] = tree.parts(parameter);
            let Kind::Parameter(passing) = tree.kind(parameter) else { unreachable!("only parameters are listed") };
            // `x: int = None` is a common way to say that `x` is optional.
            let is_nullable = tree.kind(default) == Kind::Literal(Literal::None);
            let declared = if is_nullable { out.mark(Word::AnyType) } else { self.annotated_type(outer, annotation) };
            let default = tree.present(default).map(|default| self.shared_value(outer, default, self.span(default)));
            self.describe_parameter(passing, declared, default)
        };
        let described: Vec<NodeId> = parameters.iter().map(describe).collect();
        let raised: Vec<NodeId> = tree.children(documented).iter().flat_map(|&it| self.documented(outer, it)).collect();
        let lists = [(Word::Takes, described), (Word::Raises, raised)].into_iter().filter(|(_, list)| !list.is_empty());
        let mut traits: Vec<NodeId> = lists.map(|(word, list)| out.word(word, &list, Span::NONE)).collect();
        for &remark in tree.children(documented) {
            let Kind::Keyword(name) = tree.kind(remark) else { continue };
            for (word, values) in Remarks::of(tree.text(tree.first(remark)).map_or("", Symbol::as_str)).traits() {
                let texts = [names::member(name).as_str()].into_iter().chain(values);
                traits.push(out.word(word, &Vec::from_iter(texts.map(|text| out.text(text, Span::NONE))), Span::NONE));
            }
        }
        traits
    }

    pub fn describe_parameter(&self, passing: Passing, declared: NodeId, default: Option<NodeId>) -> NodeId {
        let out = self.out;
        let described = default.map_or(declared, |default| out.word(Word::Optional, &[declared, default], Span::NONE));
        match passing {
            Passing::Positional => described,
            Passing::KeywordOnly => out.word(Word::KeywordOnly, &[described], Span::NONE),
            Passing::Rest => out.mark(Word::Rest),
            Passing::RestKeywords => out.mark(Word::RestKeywords),
        }
    }

    pub fn annotated_type(&self, place: Place, annotation: Id) -> NodeId {
        let (tree, target) = (self.project.tree(place), self.project.resolve_class(place, annotation));
        let is_number =
            |part: Id| matches!(self.project.resolve(place, part).library(), Some("builtins.int" | "builtins.float"));
        if let (Kind::Chain, &[first, step]) = (tree.kind(annotation), tree.children(annotation))
            && is_number(first)
            && is_number(tree.first(step))
        {
            return self.out.mark(Word::Number);
        }
        self.out.mark(match (target, target.library()) {
            (_, Some("builtins.int" | "builtins.float")) => Word::Number,
            (_, Some("builtins.bool")) => Word::BoolType,
            (_, Some("builtins.str")) => Word::TextType,
            (Target::Class(class), _) if !self.project.outline(class).is_protocol => {
                return self.out.word(Word::InstanceOf, &[self.class_reference(class, Span::NONE)], Span::NONE);
            }
            _ => Word::AnyType,
        })
    }
}
