//! What kind of value an expression plainly gives, which decides what an operator means.

use rustc_hash::FxHashSet;

use super::Lowerer;
use super::variables::MAX_BINDINGS;
use crate::project::{Ancestor, Member, Place, Target};
use crate::scopes::Origin;
use crate::syntax::{Container, Id, Kind, Literal, Operator, Tree};

/// The nodes that one question may look at.
const MAX_NODES: u32 = 24;

/// Methods of `str` that give a string, and that other common types lack.
pub const TEXT_METHODS: &[&str] = &[
    "capitalize",
    "casefold",
    "center",
    "decode",
    "encode",
    "expandtabs",
    "format",
    "format_map",
    "join",
    "ljust",
    "lower",
    "lstrip",
    "removeprefix",
    "removesuffix",
    "rjust",
    "rstrip",
    "strip",
    "swapcase",
    "title",
    "upper",
    "zfill",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Receiver,
    /// A literal number, or what only arithmetic gives.
    Number,
    Text,
    Path,
    Collection(Container),
    Other,
}

impl Shape {
    /// The shape of `self operator right`.
    pub fn after(self, operator: Operator, right: Self) -> Self {
        use Container::{List, Tuple};
        match (self, operator, right) {
            (Self::Receiver, _, _) => Self::Other,
            (Self::Text, Operator::Mod, _) => Self::Text,
            (_, _, Self::Receiver) => Self::Other,
            (Self::Text, Operator::Add | Operator::Mult, _)
            | (_, Operator::Add | Operator::Mult, Self::Text)
            | (_, Operator::Mod, Self::Text | Self::Collection(_)) => Self::Text,
            (Self::Path, Operator::Div, _) | (_, Operator::Div, Self::Text | Self::Path) => Self::Path,
            (Self::Collection(List | Tuple), Operator::Add | Operator::Mult, _) => self,
            (_, Operator::Add, Self::Collection(List | Tuple)) => right,
            (_, Operator::FloorDiv | Operator::Pow | Operator::LShift | Operator::RShift, _)
            | (_, Operator::Add | Operator::Sub, Self::Number)
            | (Self::Number, Operator::Add | Operator::Sub | Operator::Mod, _) => Self::Number,
            _ => Self::Other,
        }
    }
}

/// The left operands of each `%` that is compared with a number, tested for truth, an index, or computed with.
pub fn numeric_operands(tree: &Tree) -> FxHashSet<Id> {
    let is_number = |id: Id| matches!(tree.kind(id), Kind::Literal(Literal::Int(_)));
    let is_arithmetic = |step: Id| match tree.kind(step) {
        Kind::Step(Operator::Add) => is_number(tree.first(step)),
        kind => matches!(kind, Kind::Step(Operator::Sub | Operator::FloorDiv | Operator::Pow)),
    };
    let used = tree.ids().filter_map(|id| match (tree.kind(id), tree.children(id)) {
        (Kind::Compare, &[left, test]) if is_number(tree.first(test)) => Some(left),
        (Kind::If | Kind::While | Kind::Choice | Kind::Unary(_), &[condition, ..]) => Some(condition),
        (Kind::Chain, &[_, .., last]) if is_arithmetic(last) => Some(id),
        (Kind::Step(Operator::Sub | Operator::FloorDiv | Operator::Pow), &[operand]) => Some(operand),
        _ => None,
    });
    used.filter_map(|id| match (tree.kind(id), tree.children(id)) {
        (Kind::Chain, &[left, step, ..]) if tree.kind(step) == Kind::Step(Operator::Mod) => Some(left),
        _ => None,
    })
    .collect()
}

impl Lowerer<'_> {
    pub fn shape(&self, expression: Id) -> Shape {
        match self.tree.kind(expression) {
            Kind::Literal(Literal::Int(_) | Literal::Float(_)) => Shape::Number,
            _ if self.is_receiver(expression) => Shape::Receiver,
            _ => self.shape_in(self.place, expression, &mut { MAX_NODES }).unwrap_or(Shape::Other),
        }
    }

    fn shape_in(&self, place: Place, expression: Id, budget: &mut u32) -> Option<Shape> {
        *budget = budget.checked_sub(1)?;
        let (project, tree) = (self.project, self.project.tree(place));
        match (tree.kind(expression), tree.children(expression)) {
            (Kind::Literal(Literal::Text(_)) | Kind::Format, _) => Some(Shape::Text),
            (Kind::Display(container) | Kind::Comprehension(Some(container)), _) => Some(Shape::Collection(container)),
            (Kind::Choice | Kind::Or, [.., last]) => {
                self.shape_in(place, *last, budget).filter(|shape| matches!(shape, Shape::Text | Shape::Path))
            }
            (Kind::Chain, [first, steps @ ..]) => {
                let mut shape = self.shape_in(place, *first, budget).unwrap_or(Shape::Other);
                for &step in steps.iter().take(MAX_NODES as usize) {
                    let Kind::Step(operator) = tree.kind(step) else { continue };
                    shape =
                        shape.after(operator, self.shape_in(place, tree.first(step), budget).unwrap_or(Shape::Other));
                }
                (shape != Shape::Other).then_some(shape)
            }
            (Kind::Call, [callee, arguments @ ..]) => self.result_shape(place, *callee, arguments),
            (Kind::Attribute(name), &[object]) if let Some(method) = project.receiver_owner(place, object) => {
                let class = project.parent(method);
                let lineage = project.lineage(class);
                let (place, value) = match project.lookup_in(&lineage.order, name) {
                    Some((Ancestor::Source(owner), Member::Value(value))) => (owner, value),
                    Some(_) => return None,
                    None => *lineage.source_classes().find_map(|it| project.outline(it).first_values.get(&name))?,
                };
                self.sample_shape(place, value, budget)
            }
            (Kind::Name(_) | Kind::Attribute(_), _) => match project.definition(place, expression) {
                Some((place, value)) => self.shape_in(place, value, budget),
                None => self.variable_shape(place, expression, budget),
            },
            _ => None,
        }
    }

    /// The shape that one of several possible values suggests. It is trusted only to rule out a division.
    fn sample_shape(&self, place: Place, value: Id, budget: &mut u32) -> Option<Shape> {
        self.shape_in(place, value, budget)
            .filter(|shape| matches!(shape, Shape::Text | Shape::Path | Shape::Collection(Container::Tuple)))
    }

    /// The shape that a variable is annotated with, or that all its assignments give it.
    fn variable_shape(&self, place: Place, name: Id, budget: &mut u32) -> Option<Shape> {
        let parsed = self.project.unit(place);
        let (owner, variable) = parsed.scopes.find(place.scope, parsed.tree.name(name)?)?;
        let owner = place.at(owner);
        if let Some(shape) = variable.annotation.and_then(|it| class_shape(self.project.resolve(owner, it))) {
            return Some(shape);
        }
        let bindings = variable.bindings.iter().take(MAX_BINDINGS).filter(|binding| binding.origin != Origin::Update);
        let mut shapes = bindings.map(|binding| match binding.origin {
            Origin::Value(value) => self.shape_in(owner, value, budget),
            Origin::Parameter => self.sample_shape(owner, parsed.tree.children(binding.at)[2], budget),
            _ => None,
        });
        let first = shapes.next()??;
        shapes.all(|shape| shape == Some(first)).then_some(first)
    }

    fn result_shape(&self, place: Place, callee: Id, arguments: &[Id]) -> Option<Shape> {
        let tree = self.project.tree(place);
        let name = tree.last_name(callee)?;
        let is_text_method = matches!(tree.kind(callee), Kind::Attribute(_)) && TEXT_METHODS.contains(&name);
        let is_translation = (name == "_" || name.contains("gettext")) && !arguments.is_empty();
        if is_text_method || is_translation {
            Some(Shape::Text)
        } else {
            class_shape(self.project.resolve(place, callee))
        }
    }
}

fn class_shape(class: Target) -> Option<Shape> {
    match class.library()? {
        "builtins.str" | "builtins.repr" | "builtins.bytes" | "textwrap.dedent" => Some(Shape::Text),
        "builtins.list" | "builtins.sorted" => Some(Shape::Collection(Container::List)),
        "builtins.len" | "builtins.int" | "builtins.hash" | "builtins.ord" | "builtins.abs" => Some(Shape::Number),
        "builtins.tuple" => Some(Shape::Collection(Container::Tuple)),
        name => name.starts_with("pathlib.").then_some(Shape::Path),
    }
}
