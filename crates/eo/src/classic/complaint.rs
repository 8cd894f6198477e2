//! Words the grammar's failures.

use super::Rule;
use crate::scan::Failure;

pub(super) fn explain(failure: &Failure<Rule>) -> String {
    let wanted = |rule| failure.expected.contains(&rule);
    let wants_object = wanted(Rule::name) || wanted(Rule::application);
    let message = match failure.found {
        Some('"') if failure.before.ends_with("\"\"") => {
            "a text block needs a line break after its opening `\"\"\"`, and a closing `\"\"\"`"
        }
        Some('"') if wants_object => "the string is not closed",
        Some('#') => "a comment must stand on a line of its own",
        Some('>') if !failure.before.trim().is_empty() => "`>` needs a space on each side, and then a name",
        None if wanted(Rule::close) => "a `)` is missing",
        None if wanted(Rule::voids_end) => "a `]` is missing",
        _ if wanted(Rule::binding) => return failure.instead_of("a name after `>`"),
        _ if wanted(Rule::voids_end) => return failure.instead_of("the name of a free attribute, or `]`"),
        _ if wants_object => return failure.instead_of("an object"),
        _ => return failure.instead_of("a space or the end of the line"),
    };
    message.to_owned()
}
