//! Words the grammar's failures.

use super::Rule;
use crate::scan::Failure;

pub(super) fn explain(failure: &Failure<Rule>) -> String {
    let wanted = |rule| failure.expected.contains(&rule);
    let wants_object = [Rule::argument, Rule::expression, Rule::statement, Rule::name].into_iter().any(wanted);
    let before = failure.before.trim();
    let message = match failure.found {
        Some('🌵') => "the cactus emoji is reserved for the names that `>>` makes",
        Some('"') if wants_object => "the string is not closed",
        Some('#') => "a comment must stand on a line of its own, at the top of the file",
        Some('[') if wanted(Rule::binding) => "a line can have only one `> [...]`",
        Some('[') if wants_object => "a formation cannot be a horizontal argument; give it a line of its own",
        Some('?') if wants_object => "`?` is not a value; it declares a void, as in `? > name`",
        Some(_) if failure.before.ends_with("  ") && !before.is_empty() => {
            "the parts of a line are separated by exactly one space"
        }
        Some(c) if wanted(Rule::binding) && c.is_alphanumeric() => "a name must start with a lowercase letter, a to z",
        None if wanted(Rule::close) => "a `)` is missing",
        None if wanted(Rule::voids_end) => "a `]` is missing",
        _ if before == "?" => "a void is written `? > name` or `? >> name`",
        _ if wanted(Rule::binding) && before.ends_with('>') => return failure.instead_of("one space and a name"),
        _ if wanted(Rule::voids_end) => return failure.instead_of("the name of a void, `@` or `]`"),
        _ if wanted(Rule::member) => return failure.instead_of("the name of an attribute after the dot"),
        _ if wanted(Rule::slot) => return failure.instead_of("the name or the number of a void after `:`"),
        _ if wants_object => return failure.instead_of("an object"),
        _ if wanted(Rule::close) => return failure.instead_of("`)`"),
        _ => return failure.instead_of("the end of the line"),
    };
    message.to_owned()
}
