//! Keeps the names of library calls, of decorators and of annotated types, by which flows know their sources and sinks.

use polystat_eo::{NodeId, Span, Symbol};
use polystat_eo_std::Word;

use super::Lowerer;
use crate::names;
use crate::project::{Place, Target};
use crate::scopes::{Binding, Origin};
use crate::syntax::{Id, Kind, Literal};

/// Variables, one defined by another, that a name is followed through.
const MAX_HOPS: u32 = 6;
/// The converters of a route that give text.
const TEXT_CONVERTERS: [&str; 3] = ["", "string", "path"];

impl Lowerer<'_> {
    /// Where an expression comes from outside the program: `sqlite3.connect().cursor`.
    pub fn outside_name(&self, place: Place, expression: Id) -> Option<String> {
        self.outside_within(place, expression, MAX_HOPS)
    }

    fn outside_within(&self, place: Place, expression: Id, hops: u32) -> Option<String> {
        let (project, tree, hops) = (self.project, self.project.tree(place), hops.checked_sub(1)?);
        match (project.resolve(place, expression), tree.kind(expression)) {
            (Target::Library(name), _) => Some(name.to_string()),
            (Target::Constant(owner, _, value), _) => self.outside_within(owner, value, hops),
            (Target::Class(it) | Target::Function(it), _) => Some(self.qualified(it)),
            (_, Kind::Call) => Some(self.outside_within(place, tree.first(expression), hops)? + "()"),
            (_, Kind::Attribute(name)) => {
                Some(format!("{}.{name}", self.outside_within(place, tree.first(expression), hops)?))
            }
            (_, Kind::Name(name)) => {
                let (owner, variable) = project.unit(place).scopes.find(place.scope, name)?;
                let [Binding { origin: Origin::Value(value), .. }] = variable.bindings[..] else { return None };
                self.outside_within(place.at(owner), value, hops)
            }
            _ => None,
        }
    }

    /// That of a class or a function at the top of its module.
    pub fn qualified(&self, place: Place) -> String {
        let own = polystat_eo::names::display(self.project.name(place).as_str());
        [self.project.module_name(place.unit), &own].join(".")
    }

    /// A call of code that is not followed. `object` goes in front of the arguments, which keep their keywords.
    pub fn named_call(&mut self, name: &str, object: Option<NodeId>, arguments: &[Id], span: Span) -> NodeId {
        let tree = self.tree;
        let operand =
            |&item: &Id| self.expression(if tree.kind(item) == Kind::Starred { tree.first(item) } else { item });
        let operands = Vec::from_iter(object.into_iter().chain(arguments.iter().map(operand)));
        let call = self.foreign(&operands, span);
        if object.is_some() { self.out.member_of(name, call, span) } else { self.out.known_as(name, call, span) }
    }

    /// The names of a function's decorators.
    fn decorator_names(&self, function: Place) -> Vec<(String, Id)> {
        let (tree, outer) = (self.tree, self.project.parent(function));
        let node = self.scopes[function.scope].node;
        let decorators = if tree.kind(node) == Kind::Lambda { &[] } else { tree.children(tree.children(node)[1]) };
        let name = |&decorator: &Id| {
            let callee = if tree.kind(decorator) == Kind::Call { tree.first(decorator) } else { decorator };
            let written =
                || Some(Vec::from_iter(crate::installed::dotted(tree, callee)?.iter().map(|it| it.as_str())).join("."));
            Some((self.outside_name(outer, callee).or_else(written)?, decorator))
        };
        decorators.iter().filter_map(name).filter(|(name, _)| !name.starts_with("builtins.")).collect()
    }

    /// `DECORATOR.variable` for each route that fills a parameter with text, as `"/<name>"` does.
    pub fn route_names(&self, function: Place, parameter: Symbol) -> Vec<String> {
        let tree = self.tree;
        let fills = |decorator: Id| {
            let route = tree.children(decorator).get(1).and_then(|&first| tree.text(first)).map_or("", Symbol::as_str);
            let mut variables = route.split('<').skip(1).filter_map(|rest| rest.split('>').next());
            variables.any(|it| {
                let (converter, name) = it.rsplit_once(':').unwrap_or(("", it));
                parameter == name && TEXT_CONVERTERS.contains(&converter)
            })
        };
        let routes = self.decorator_names(function).into_iter().filter(|&(_, decorator)| fills(decorator));
        routes.map(|(name, _)| name + ".variable").collect()
    }

    /// The traits for a function's decorators, and for what its parameters are annotated with or default to.
    pub fn marks(&self, function: Place, parameters: &[Id]) -> Vec<NodeId> {
        let (out, tree, outer) = (self.out, self.tree, self.project.parent(function));
        let listing = |word, texts: &[String]| {
            out.word(word, &Vec::from_iter(texts.iter().map(|text| out.text(&**text, Span::NONE))), Span::NONE)
        };
        let own = Vec::from_iter(self.decorator_names(function).into_iter().map(|(name, _)| name));
        let mut traits = Vec::from_iter((!own.is_empty()).then(|| listing(Word::MarkedWith, &own)));
        for &parameter in parameters {
            let ([_, annotation, default], name) = (tree.parts(parameter), tree.declared(parameter));
            let mut texts = vec![names::member(name).to_string()];
            self.add_named(outer, annotation, MAX_HOPS, &mut texts);
            if tree.kind(default) == Kind::Call {
                texts.extend(self.outside_name(outer, tree.first(default)));
            }
            // Of a plain function's parameters, only the types that may have sources or sinks matter.
            texts.retain(|text| !own.is_empty() || !(text.starts_with("builtins.") || text.starts_with("typing.")));
            texts.extend(self.route_names(function, name));
            traits.extend((texts.len() > 1).then(|| listing(Word::ParameterWith, &texts)));
        }
        traits
    }

    /// Adds the library names in an annotation.
    fn add_named(&self, place: Place, annotation: Id, hops: u32, found: &mut Vec<String>) {
        let tree = self.project.tree(place);
        match (self.project.resolve(place, annotation), tree.kind(annotation)) {
            _ if hops == 0 => {}
            (Target::Library(name), _) => found.push(name.to_string()),
            (Target::Constant(owner, _, value), _) => self.add_named(owner, value, hops - 1, found),
            (Target::Class(class), _) => found.push(self.qualified(class)),
            (_, Kind::Name(_) | Kind::Attribute(_) | Kind::Lambda | Kind::Literal(Literal::None)) => {}
            (_, Kind::Call) => self.add_named(place, tree.first(annotation), hops - 1, found),
            _ => tree.children(annotation).iter().for_each(|&part| self.add_named(place, part, hops - 1, found)),
        }
    }
}
