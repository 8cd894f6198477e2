//! Whether control can reach the end of a statement.

use crate::syntax::{Node, Tag};

/// Errs towards `true`.
pub fn can_complete(statement: Node<'_>) -> bool {
    polystat_eo::deeper(|| match statement.tag() {
        Tag::Break | Tag::Continue | Tag::Return | Tag::Throw | Tag::Yield => false,
        Tag::Block | Tag::Synchronized | Tag::Catch | Tag::Finally => {
            statement.children().last().is_none_or(can_complete)
        }
        Tag::If => can_complete(statement.child(1)) || statement.children().nth(2).is_none_or(can_complete),
        Tag::Try => {
            let mut ways = statement.children().filter(|part| part.is(Tag::Block) || part.is(Tag::Catch));
            ways.any(can_complete) && statement.all(Tag::Finally).all(can_complete)
        }
        Tag::While if statement.child(0).is(Tag::True) => statement.descendants().any(|node| node.is(Tag::Break)),
        _ => true,
    })
}
