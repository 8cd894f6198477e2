//! Keeps the names of absent methods and of annotations, by which flows know their sources and sinks.

use polystat_eo::{Kind, NodeId, Span, Symbol};
use polystat_eo_std::{Word, escape};
use rustc_hash::FxHashMap;

use super::Lowering;
use super::value::{Form, Value};
use crate::index::{Method, Role, formals, join};
use crate::syntax::{Node, Unit};
use crate::types::Type;

/// They are everywhere, and say nothing of where a value comes from.
const IDLE: [&str; 6] = ["Deprecated", "NonNull", "Nullable", "Override", "SafeVarargs", "SuppressWarnings"];

/// The annotations as they are written, by the offset of their declaration.
pub type Annotations = FxHashMap<u32, Vec<Symbol>>;

pub fn annotations(unit: &Unit) -> Annotations {
    let mut found = Annotations::default();
    for (declaration, name, _) in unit.annotations().filter(|(_, name, _)| !IDLE.contains(&name.as_str())) {
        found.entry(declaration).or_default().push(name);
    }
    found
}

impl<'a> Lowering<'a> {
    /// The qualified names that a type may have. One that nothing declares may come from any import on demand.
    pub(super) fn names_of(&self, ty: &Type) -> Vec<Symbol> {
        match self.index.erase(ty) {
            Type::Class(class, _) => vec![self.index.qualified_name(class)],
            Type::Absent(name) => {
                let own = name.as_str().strip_prefix(self.package.as_str()).map(|rest| rest.trim_start_matches('.'));
                let presumed = own.filter(|rest| rest.starts_with(char::is_uppercase)).map(Symbol::new);
                let packages = self.index.packages_on_demand(self.file);
                [name].into_iter().chain(packages.filter_map(|package| Some(join(package, presumed?)))).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The names of what stands before a dot, where nothing declares it: a class, or a field of an absent base.
    pub(super) fn names_of_undeclared(&self, written: Symbol) -> Vec<Symbol> {
        let is_simple = written.as_str().starts_with(char::is_uppercase);
        self.names_of(&Type::Absent(if is_simple { join(self.package, written) } else { written }))
    }

    /// `word "OWNER.member|..." value`. With no member, the value is a new instance.
    pub(super) fn named(&mut self, word: Word, owners: &[Symbol], member: Option<Symbol>, value: Value) -> Value {
        let each = owners.iter().map(|owner| member.map_or(owner.to_string(), |member| format!("{owner}.{member}")));
        let name = match member {
            Some(member) if owners.is_empty() => format!(".{member}"),
            _ => Vec::from_iter(each).join("|"),
        };
        let (ty, span) = (value.ty.clone(), value.span);
        let operands = [self.out.string(&name, Span::NONE), self.emit(value)];
        Value::new(self.word(word, &operands, span), ty, span)
    }

    /// Whether a value is one that is not understood, under whatever name.
    pub(super) fn is_opaque(&self, value: &Value) -> bool {
        let (Form::Node(node), program) = (&value.form, self.out.program()) else { return false };
        let is =
            |node: NodeId, words: [Word; 2]| words.iter().any(|word| program[node].kind == Kind::Name(word.symbol()));
        let inner = if is(*node, [Word::KnownAs, Word::MemberOf]) { program.children(*node)[1] } else { *node };
        is(inner, [Word::Unknown, Word::Foreign])
    }

    /// The traits for the annotations of a method and of its parameters.
    pub(super) fn marks(&mut self, method: &Method<'a>) -> Vec<NodeId> {
        let (Role::Declared(node), false) = (method.role, self.annotations.is_empty()) else { return Vec::new() };
        let own = self.annotation_names(node);
        let mut traits = Vec::from_iter((!own.is_empty()).then(|| self.listing(Word::MarkedWith, None, &own)));
        for ((formal, name), ty) in formals(node).zip(&method.parameters) {
            let mut names = self.annotation_names(formal);
            if !names.is_empty() || !own.is_empty() {
                names.extend(self.names_of(ty));
                traits.push(self.listing(Word::ParameterWith, Some(&escape(name.symbol().as_str())), &names));
            }
        }
        traits
    }

    fn annotation_names(&self, declaration: Node<'a>) -> Vec<Symbol> {
        let written = self.annotations.get(&declaration.offsets().start).into_iter().flatten();
        written.flat_map(|&name| self.names_of(&self.index.written_type(self.site(), declaration, name))).collect()
    }

    fn listing(&mut self, word: Word, first: Option<&str>, names: &[Symbol]) -> NodeId {
        let texts = first.into_iter().chain(names.iter().map(|name| name.as_str()));
        let texts = Vec::from_iter(texts.map(|text| self.out.string(text, Span::NONE)));
        self.word(word, &texts, Span::NONE)
    }
}
