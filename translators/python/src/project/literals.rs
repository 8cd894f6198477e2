//! The values that are fixed before the program runs.

use polystat_eo::Symbol;

use super::{Ancestor, Member, Place, Project, Target};
use crate::syntax::{Id, Kind, Literal, Operator, UnaryOp};

/// The nodes that folding one expression may visit, in other constants too.
const MAX_NODES: u32 = 64;

impl Project<'_> {
    pub fn literal(&self, place: Place, expression: Id) -> Option<Literal> {
        self.fold(place, expression, &mut { MAX_NODES })
    }

    /// The expression that gives a class variable its value, if nothing can replace that value.
    pub fn class_value(&self, class: Place, name: Symbol) -> Option<(Place, Id)> {
        let lineage = self.lineage(class);
        // A metaclass, such as that of an enumeration, may turn the value into something else.
        let is_plain = lineage.is_complete && lineage.source_classes().all(|it| !self.outline(it).has_metaclass);
        match self.lookup_in(&lineage.order, name)? {
            (Ancestor::Source(owner), Member::Value(value)) if is_plain && !self.is_patched(name) => {
                Some((owner, value))
            }
            _ => None,
        }
    }

    /// The expression that a constant's name stands for.
    pub fn definition(&self, place: Place, expression: Id) -> Option<(Place, Id)> {
        let tree = self.tree(place);
        if let Kind::Attribute(name) = tree.kind(expression)
            && let Target::Class(class) = self.resolve(place, tree.first(expression))
        {
            return self.class_value(class, name);
        }
        if let Target::Constant(place, _, value) = self.resolve(place, expression) {
            Some((place, value))
        } else {
            None
        }
    }

    fn fold(&self, place: Place, expression: Id, budget: &mut u32) -> Option<Literal> {
        *budget = budget.checked_sub(1)?;
        let tree = self.tree(place);
        match (tree.kind(expression), tree.children(expression)) {
            (Kind::Literal(literal), _) => Some(literal),
            (Kind::Name(_) | Kind::Attribute(_), _) => {
                let (place, value) = self.definition(place, expression)?;
                self.fold(place, value, budget)
            }
            (Kind::Unary(UnaryOp::USub), &[operand]) => {
                apply(Literal::Int(0), Operator::Sub, self.fold(place, operand, budget)?)
            }
            (Kind::Chain, [first, steps @ ..]) => {
                steps.iter().try_fold(self.fold(place, *first, budget)?, |left, &step| {
                    let Kind::Step(operator) = tree.kind(step) else { return None };
                    apply(left, operator, self.fold(place, tree.first(step), budget)?)
                })
            }
            _ => None,
        }
    }
}

fn apply(left: Literal, operator: Operator, right: Literal) -> Option<Literal> {
    if let (Literal::Int(a), Literal::Int(b), false) = (left, right, operator == Operator::Div) {
        let result = match operator {
            Operator::Add => a.checked_add(b),
            Operator::Sub => a.checked_sub(b),
            Operator::Mult => a.checked_mul(b),
            Operator::FloorDiv if b > 0 => Some(a.div_euclid(b)),
            Operator::Mod if b > 0 => Some(a.rem_euclid(b)),
            Operator::Pow => a.checked_pow(b.try_into().ok()?),
            Operator::LShift => a.checked_mul(2_i64.checked_pow(b.try_into().ok()?)?),
            Operator::BitOr => Some(a | b),
            Operator::BitAnd => Some(a & b),
            _ => None,
        };
        return result.map(Literal::Int);
    }
    let real = |literal| match literal {
        Literal::Int(value) => Some(value as f64),
        Literal::Float(value) => Some(value),
        _ => None,
    };
    let (a, b) = (real(left)?, real(right)?);
    let result = match operator {
        Operator::Add => a + b,
        Operator::Sub => a - b,
        Operator::Mult => a * b,
        Operator::Div => a / b,
        _ => return None,
    };
    result.is_finite().then_some(Literal::Float(result))
}
