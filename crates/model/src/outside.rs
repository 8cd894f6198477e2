//! The names by which a method's code knows what lies outside the program. Only flows read them.

use polystat_eo::{Span, Symbol, names};

use crate::{Body, ClassId, ClassRef, ExprId, Model};

#[derive(Debug, Default)]
pub struct Outside {
    /// In the order of their expressions.
    pub labels: Vec<Label>,
    /// The method's annotations or decorators, and with its number those of a parameter and of its type.
    pub marks: Vec<(Option<usize>, Symbol)>,
}

/// What an expression calls or reads.
#[derive(Debug)]
pub struct Label {
    pub expr: ExprId,
    pub span: Span,
    /// With a class, the name of its member in EO. Without, as `known-as` has it.
    pub name: Symbol,
    pub class: ClassRef,
    /// The first operand is the object.
    pub has_object: bool,
    /// Those that `as-operand` puts in place of the expression's arguments.
    pub operands: Box<[ExprId]>,
    /// The arguments that are passed by name, each with its place among the operands.
    pub keywords: Box<[(usize, Symbol)]>,
}

impl Body {
    pub fn labels(&self) -> &[Label] {
        self.outside.as_ref().map_or(&[], |outside| &outside.labels)
    }

    pub fn label(&self, expr: ExprId) -> Option<&Label> {
        let labels = self.labels();
        labels.binary_search_by_key(&expr, |label| label.expr).ok().map(|at| &labels[at])
    }

    /// Those of a parameter, or else of the method itself.
    pub fn marks(&self, parameter: Option<usize>) -> impl Iterator<Item = Symbol> {
        let all = self.outside.iter().flat_map(|outside| &outside.marks);
        all.filter(move |mark| mark.0 == parameter).map(|mark| mark.1)
    }
}

impl Model {
    /// The qualified name that the source uses, also for an absent class.
    pub fn source_name(&self, class: ClassRef) -> Option<String> {
        match class {
            ClassRef::Known(class) => Some(self.qualified_class_name(class)),
            ClassRef::Absent(path) => Some(Vec::from_iter(path.as_str().split('.').map(names::display)).join(".")),
            ClassRef::Unknown => None,
        }
    }

    /// A class and all its ancestors, the absent ones too.
    pub fn ancestry(&self, class: ClassId) -> impl Iterator<Item = ClassRef> {
        let known = self[class].order.iter().map(|&it| ClassRef::Known(it));
        known.chain(self[class].absent.iter().map(|&name| ClassRef::Absent(name)))
    }
}
