//! Copies expressions, and flattens the chains that ruff nests.

use ruff_python_ast::{self as ast, BoolOp, Expr, FStringPart, InterpolatedStringElement, Number};
use ruff_text_size::{Ranged, TextRange, TextSize};
use smallvec::SmallVec;

use super::reader::Reader;
use super::{Container, Id, Kind, Literal, UnaryOp};
use crate::names;

impl<'a> Reader<'a> {
    pub fn expression(&mut self, expression: &'a Expr) -> Id {
        self.nested(1, expression.range(), |reader| reader.copy(expression))
    }

    pub fn expressions(&mut self, expressions: impl IntoIterator<Item = &'a Expr>) -> Vec<Id> {
        expressions.into_iter().map(|expression| self.expression(expression)).collect()
    }

    pub fn optional(&mut self, expression: Option<&'a Expr>) -> Id {
        match expression {
            Some(expression) => self.expression(expression),
            None => self.absent(),
        }
    }

    fn copy(&mut self, expression: &'a Expr) -> Id {
        let range = expression.range();
        let literal = |literal| (Kind::Literal(literal), Vec::new());
        let (kind, children) = match expression {
            Expr::Name(e) => (Kind::Name(names::mangle(&e.id, self.class)), Vec::new()),
            Expr::Attribute(_) | Expr::Call(_) | Expr::Subscript(_) => return self.links(expression),
            Expr::ListComp(e) => return self.comprehension(Some(Container::List), &e.generators, &[&e.elt], range),
            Expr::SetComp(e) => return self.comprehension(Some(Container::Set), &e.generators, &[&e.elt], range),
            Expr::Generator(e) => return self.comprehension(None, &e.generators, &[&e.elt], range),
            Expr::DictComp(e) => {
                let element: Vec<&Expr> = e.key.as_deref().into_iter().chain([&*e.value]).collect();
                return self.comprehension(Some(Container::Dict), &e.generators, &element, range);
            }
            Expr::BoolOp(e) => (if e.op == BoolOp::And { Kind::And } else { Kind::Or }, self.expressions(&e.values)),
            Expr::Named(e) => (Kind::Walrus, self.expressions([&*e.target, &e.value])),
            Expr::BinOp(_) => (Kind::Chain, self.chain(expression)),
            Expr::UnaryOp(e) => match (e.op, e.operand.as_number_literal_expr().and_then(|n| number(&n.value))) {
                (UnaryOp::USub, Some(Literal::Int(value))) => literal(Literal::Int(-value)),
                (UnaryOp::USub, Some(Literal::Float(value))) => literal(Literal::Float(-value)),
                _ => (Kind::Unary(e.op), vec![self.expression(&e.operand)]),
            },
            Expr::Lambda(e) => (Kind::Lambda, vec![self.parameters(e.parameters.as_deref()), self.expression(&e.body)]),
            Expr::If(_) => (Kind::Choice, self.choice(expression)),
            Expr::Dict(e) => (Kind::Display(Container::Dict), e.items.iter().map(|item| self.entry(item)).collect()),
            Expr::Set(e) => (Kind::Display(Container::Set), self.expressions(&e.elts)),
            Expr::List(e) => (Kind::Display(Container::List), self.expressions(&e.elts)),
            Expr::Tuple(e) => (Kind::Display(Container::Tuple), self.expressions(&e.elts)),
            Expr::Await(e) => (Kind::Await, vec![self.expression(&e.value)]),
            Expr::Yield(e) => (Kind::Yield, vec![self.optional(e.value.as_deref())]),
            Expr::YieldFrom(e) => (Kind::YieldFrom, vec![self.expression(&e.value)]),
            Expr::Compare(e) => (Kind::Compare, self.comparison(e)),
            Expr::FString(e) => (Kind::Format, self.format(e)),
            Expr::TString(e) => {
                let holes = e.value.elements().filter_map(InterpolatedStringElement::as_interpolation);
                (Kind::Opaque, self.expressions(holes.map(|hole| &*hole.expression)))
            }
            Expr::StringLiteral(e) => literal(Literal::Text(e.value.to_str().into())),
            // Bytes share their length, truth and `%` with a string of as many characters.
            Expr::BytesLiteral(e) => {
                literal(Literal::Text((&e.value.bytes().map(char::from).collect::<String>()).into()))
            }
            Expr::NumberLiteral(e) => (number(&e.value).map_or(Kind::Opaque, Kind::Literal), Vec::new()),
            Expr::BooleanLiteral(e) => literal(Literal::Bool(e.value)),
            Expr::NoneLiteral(_) => literal(Literal::None),
            Expr::Starred(e) => (Kind::Starred, vec![self.expression(&e.value)]),
            Expr::Slice(e) => {
                (Kind::Slice, self.expressions([&e.lower, &e.upper, &e.step].into_iter().filter_map(Option::as_deref)))
            }
            Expr::EllipsisLiteral(_) | Expr::IpyEscapeCommand(_) => (Kind::Opaque, Vec::new()),
        };
        self.add(kind, &children, range)
    }

    pub fn arguments(&mut self, arguments: &'a ast::Arguments, items: &mut SmallVec<[Id; 8]>) {
        items.extend(arguments.args.iter().map(|argument| self.expression(argument)));
        for keyword in &arguments.keywords {
            let kind = keyword.arg.as_ref().map_or(Kind::Starred, |name| Kind::Keyword(name.as_str().into()));
            let value = self.expression(&keyword.value);
            items.push(self.add(kind, &[value], keyword));
        }
    }

    fn entry(&mut self, item: &'a ast::DictItem) -> Id {
        let children = self.expressions(item.key.iter().chain([&item.value]));
        self.add(if item.key.is_some() { Kind::Opaque } else { Kind::Starred }, &children, item)
    }

    fn chain(&mut self, expression: &'a Expr) -> Vec<Id> {
        let mut operations = Vec::new();
        let mut first = expression;
        while let Expr::BinOp(operation) = first {
            operations.push(operation);
            first = &operation.left;
        }
        self.flattened(operations.len(), |reader| {
            let mut children = vec![reader.expression(first)];
            for operation in operations.iter().rev() {
                let right = reader.expression(&operation.right);
                let range = reader.anchored(operation.range, reader.operator_after(operation.left.end()));
                children.push(reader.add(Kind::Step(operation.op), &[right], range));
            }
            children
        })
    }

    /// Reads the parts of a chain of that many links, and keeps count of the depth that it hides.
    pub fn flattened<T>(&mut self, links: usize, read: impl FnOnce(&mut Self) -> T) -> T {
        let elsewhere = std::mem::take(&mut self.longest_chain);
        let children = read(self);
        self.longest_chain = elsewhere.max(self.longest_chain + links);
        children
    }

    /// Where the operator stands, past the brackets and comments that follow its left operand.
    fn operator_after(&self, operand_end: TextSize) -> TextSize {
        let mut in_comment = false;
        let distance = self.text[operand_end.to_usize()..].bytes().position(|byte| {
            in_comment = byte == b'#' || (in_comment && byte != b'\n');
            !(in_comment || byte.is_ascii_whitespace() || byte == b')' || byte == b'\\')
        });
        operand_end + TextSize::new(distance.unwrap_or(0) as u32)
    }

    fn choice(&mut self, expression: &'a Expr) -> Vec<Id> {
        let mut parts = Vec::new();
        let mut rest = expression;
        while let Expr::If(choice) = rest {
            parts.extend([&*choice.test, &*choice.body]);
            rest = &choice.orelse;
        }
        parts.push(rest);
        self.flattened(parts.len() / 2, |reader| reader.expressions(parts))
    }

    fn comparison(&mut self, comparison: &'a ast::ExprCompare) -> Vec<Id> {
        let mut children = vec![self.expression(&comparison.left)];
        for (&op, right) in comparison.ops.iter().zip(&comparison.comparators) {
            let right = self.expression(right);
            children.push(self.add(Kind::Test(op), &[right], comparison));
        }
        children
    }

    fn comprehension(
        &mut self,
        container: Option<Container>,
        generators: &'a [ast::Comprehension],
        element: &[&'a Expr],
        range: TextRange,
    ) -> Id {
        self.nested(generators.len(), range, |reader| {
            let mut children = Vec::new();
            for clause in generators {
                let parts = reader.expressions([&clause.target, &clause.iter].into_iter().chain(&clause.ifs));
                children.push(reader.add(Kind::Clause, &parts, clause));
            }
            let parts = reader.expressions(element.iter().copied());
            children.push(if let [only] = parts[..] { only } else { reader.add(Kind::Opaque, &parts, range) });
            reader.add(Kind::Comprehension(container), &children, range)
        })
    }

    fn format(&mut self, string: &'a ast::ExprFString) -> Vec<Id> {
        let mut parts = Vec::new();
        for part in &string.value {
            match part {
                FStringPart::Literal(text) => parts.push(self.text_part(&text.value, text.range)),
                FStringPart::FString(inner) => parts.extend(inner.elements.iter().map(|e| self.format_element(e))),
            }
        }
        parts
    }

    fn text_part(&mut self, text: &str, range: TextRange) -> Id {
        self.add(Kind::Literal(Literal::Text(text.into())), &[], range)
    }

    fn format_element(&mut self, element: &'a InterpolatedStringElement) -> Id {
        match element {
            InterpolatedStringElement::Literal(text) => self.text_part(&text.value, text.range),
            InterpolatedStringElement::Interpolation(hole) => self.nested(1, hole.range, |reader| {
                let mut children = vec![reader.expression(&hole.expression)];
                let format = hole.format_spec.iter().flat_map(|format| &format.elements);
                children.extend(format.map(|element| reader.format_element(element)));
                let shows_repr = hole.debug_text.is_some() && hole.format_spec.is_none();
                reader.add(Kind::Hole(hole.conversion.to_char().or(shows_repr.then_some('r'))), &children, hole)
            }),
        }
    }
}

fn number(number: &Number) -> Option<Literal> {
    match number {
        Number::Int(value) => value.as_i64().map(Literal::Int),
        Number::Float(value) => value.is_finite().then_some(Literal::Float(*value)),
        Number::Complex { .. } => None,
    }
}
