//! Chains of attributes, calls and subscripts, which are cut into pieces so that any length stays shallow.

use ruff_python_ast::Expr;
use ruff_text_size::Ranged;
use smallvec::{SmallVec, smallvec};

use super::reader::Reader;
use super::{Id, Kind};
use crate::names;

/// How many links nest before the value so far goes into a variable.
const PIECE: usize = 32;
/// No identifier is spelled like this.
const VARIABLE: &str = "<chain>";

fn object_of(link: &Expr) -> Option<&Expr> {
    match link {
        Expr::Attribute(link) => Some(&link.value),
        Expr::Call(link) => Some(&link.func),
        Expr::Subscript(link) => Some(&link.value),
        _ => None,
    }
}

impl<'a> Reader<'a> {
    pub fn links(&mut self, last: &'a Expr) -> Id {
        let mut links = SmallVec::<[_; 8]>::from_iter(std::iter::successors(Some(last), |link| object_of(link)));
        let first = links.pop().unwrap_or(last);
        self.flattened(links.len(), |reader| {
            reader.nested(links.len().min(PIECE) - 1, last.range(), |reader| {
                let (mut value, mut pieces, mut length) = (reader.expression(first), Vec::new(), 0);
                for (left, &link) in links.iter().enumerate().rev() {
                    // A method stays with its call, and the last link stays outermost, since it may be assigned to.
                    if length >= PIECE && !matches!(link, Expr::Call(_)) || length > 2 * PIECE {
                        let range = reader.tree.range(value);
                        let target = reader.add(Kind::Name(VARIABLE.into()), &[], range);
                        pieces.push(reader.add(Kind::Walrus, &[target, value], range));
                        (value, length) = (reader.add(Kind::Name(VARIABLE.into()), &[], range), 0);
                    }
                    let is_end = left == 0 || (left == 1 && matches!(last, Expr::Call(_)));
                    if is_end && !pieces.is_empty() {
                        pieces.push(value);
                        value = reader.add(Kind::Pieces, &std::mem::take(&mut pieces), reader.tree.range(value));
                    }
                    (value, length) = (reader.link(value, link), length + 1);
                }
                value
            })
        })
    }

    fn link(&mut self, object: Id, link: &'a Expr) -> Id {
        let mut children: SmallVec<[Id; 8]> = smallvec![object];
        let (kind, anchor) = match link {
            Expr::Attribute(e) => (Kind::Attribute(names::mangle(&e.attr, self.class)), e.attr.start()),
            Expr::Call(e) => {
                self.arguments(&e.arguments, &mut children);
                (Kind::Call, self.tree.range(object).start())
            }
            Expr::Subscript(e) => {
                children.push(self.expression(&e.slice));
                (Kind::Subscript, link.start())
            }
            _ => return object,
        };
        self.add(kind, &children, self.anchored(link.range(), anchor))
    }
}
