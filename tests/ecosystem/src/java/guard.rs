//! Removes the tests that keep a real division from a zero divisor.

use std::ops::Range;

use tree_sitter::Node;

use super::outline::{self, Parameter, children, declare, descendants, field};
use crate::plant::{Entry, Removal, join, protects_what_follows, truth_at_zero, words};

/// At most one for each method.
pub fn removals(source: &str) -> Vec<Removal> {
    let mut removals = Vec::new();
    if may_have_guard(source) {
        collect(source, outline::parse(source).root_node(), "", &mut removals);
    }
    removals
}

/// Saves parsing most of the JDK: some word follows a division sign, and is tested somewhere.
fn may_have_guard(source: &str) -> bool {
    let after_signs = source.split('/').skip(1).chain(source.split('%').skip(1));
    let divisors = after_signs.filter_map(|rest| rest.trim_start_matches('=').strip_prefix(' '));
    let divisors = divisors.filter_map(|rest| rest.lines().next()?.split([' ', ';', ',']).next());
    let mut divisors = Vec::from_iter(divisors.map(|divisor| divisor.trim_matches(['(', ')'])));
    divisors.retain(|divisor| divisor.starts_with(char::is_alphabetic));
    if divisors.is_empty() {
        return false;
    }
    let tested = source.split('0').chain(source.split('1')).filter_map(|before| before.strip_suffix(' '));
    let tested = tested.filter(|before| before.ends_with(['=', '<', '>']));
    let mut tested = tested.map(|before| before.trim_end_matches(['=', '<', '>', '!', ' ', '(', ')']));
    divisors.iter().any(|divisor| divisor.ends_with(".size"))
        || tested.any(|operand| divisors.iter().any(|divisor| operand.ends_with(divisor)))
}

fn collect(source: &str, node: Node<'_>, class: &str, removals: &mut Vec<Removal>) {
    for member in children(node) {
        if member.kind() == "method_declaration" {
            removals.extend(removal(source, member, class, removals.len()));
        } else if let ("class_declaration", Some(body)) = (member.kind(), member.child_by_field_name("body")) {
            let separator = if class.is_empty() { "" } else { "$" };
            collect(source, body, &format!("{class}{separator}{}", field(source, member, "name")), removals);
        }
    }
}

fn removal(source: &str, node: Node<'_>, class: &str, number: usize) -> Option<Removal> {
    let nodes = descendants(node.child_by_field_name("body")?);
    let divisions = nodes.iter().filter(|node| matches!(field(source, **node, "operator"), "/" | "%" | "/=" | "%="));
    let (division, divisor, mut edits) = divisions.into_iter().find_map(|&division| {
        let divisor = field(source, division, "right");
        let edits = Vec::from_iter(nodes.iter().filter_map(|&test| disabled(source, test, division, divisor)));
        (!edits.is_empty() && !is_floating(source, node, division)).then_some((division, divisor, edits))
    })?;
    let method = outline::method(source, node);
    let is_local =
        nodes.iter().any(|node| node.kind() == "variable_declarator" && field(source, *node, "name") == divisor);
    let zero = |parameter: &Parameter| {
        empty(&parameter.type_name).filter(|_| is_local || words(divisor).any(|word| word == parameter.name))
    };
    let mut entry = Entry { class: class.to_owned(), method: method.name.clone(), witness: None };
    let mut description = format!("{} divides by `{divisor}`", method.name);
    if method.parameters.iter().any(|parameter| zero(parameter).is_some()) {
        entry.method = format!("plantedCaller{number}");
        let arguments = method.parameters.iter().map(|parameter| zero(parameter).unwrap_or(parameter.name.clone()));
        let call = format!("{}({})", method.name, join(arguments));
        let caller = format!(
            "\n    public {}{} void {}({}) {} {{ {call}; }}",
            if method.is("static") { "static " } else { "" },
            method.type_parameters,
            entry.method,
            declare(method.parameters.iter().filter(|parameter| zero(parameter).is_none())),
            method.throws,
        );
        edits.push((node.end_byte()..node.end_byte(), caller));
        description += &format!(", called as {call}");
    }
    Some(Removal { edits, division: division.child_by_field_name("operator")?.start_byte(), entry, description })
}

/// If `test` guards the division, the edit that puts in its place what it gives for a positive divisor.
fn disabled(source: &str, test: Node<'_>, division: Node<'_>, divisor: &str) -> Option<(Range<usize>, String)> {
    if test.end_byte() > division.start_byte() || !matches!(test.kind(), "binary_expression" | "method_invocation") {
        return None;
    }
    let text = &source[test.byte_range()];
    let is_empty = divisor.strip_suffix("size()").is_some_and(|owner| text.strip_suffix("isEmpty()") == Some(owner));
    let at_zero = if is_empty { true } else { truth_at_zero(text, divisor)? };
    let is_operator =
        |node: &Node<'_>| matches!(node.kind(), "binary_expression" | "unary_expression" | "parenthesized_expression");
    let host = std::iter::successors(test.parent(), Node::parent).find(|node| !is_operator(node))?;
    let is_guard = match host.kind() {
        "while_statement" | "for_statement" | "do_statement" | "assert_statement" => false,
        "argument_list" => field(source, host.parent()?, "name").starts_with("check"),
        _ if host.end_byte() >= division.end_byte() => true,
        kind => kind == "if_statement" && protects_what_follows(&source[host.byte_range()], divisor),
    };
    is_guard.then(|| (test.byte_range(), (!at_zero).to_string()))
}

/// Whether an operand is plainly floating. Such a division does not fail.
fn is_floating(source: &str, method: Node<'_>, division: Node<'_>) -> bool {
    let text = &source[method.byte_range()];
    descendants(division).iter().any(|node| match node.kind() {
        "floating_point_type" | "decimal_floating_point_literal" => true,
        "identifier" => ["float", "double"]
            .iter()
            .any(|name| words(text).zip(words(text).skip(1)).any(|pair| pair == (*name, &source[node.byte_range()]))),
        _ => false,
    })
}

/// The zero or the empty value of a type.
fn empty(type_name: &str) -> Option<String> {
    if let Some(element) = type_name.strip_suffix("[]").filter(|element| !element.contains(['[', '<'])) {
        return Some(format!("new {element}[0]"));
    }
    let value = match words(type_name).next()? {
        _ if type_name.ends_with(']') => return None,
        "int" => "0",
        "long" => "0L",
        "String" => "\"\"",
        "List" | "Collection" | "Iterable" => "new java.util.ArrayList<>()",
        "Set" => "new java.util.HashSet<>()",
        "Map" => "new java.util.HashMap<>()",
        _ => return None,
    };
    Some(value.to_owned())
}
