//! These run on the small stack of a test thread.

use polystat_eo::{Builder, Dialect, MAX_DEPTH, Program, Span, parse, print, xmir};

use crate::support::{assert_errors, valid};

/// `(1 + 1) + 1`, as a front end writes it, inside a chain of `else`s.
fn deep(terms: usize, branches: usize) -> Program {
    let (mut builder, at) = (Builder::default(), Span::NONE);
    let mut node = builder.int(1, at);
    for _ in 0..terms {
        let (kind, one) = (builder.name("int32", &[], at), builder.int(1, at));
        node = builder.dot(kind, "add", &[node, one], at);
    }
    for _ in 0..branches {
        let (condition, then) = (builder.name("c", &[], at), builder.int(0, at));
        node = builder.dot(condition, "if", &[then, node], at);
    }
    let root = builder.bind(node, "x");
    builder.finish(vec![root])
}

#[test]
fn a_deep_translation_is_printed_in_linear_space_and_read_back() {
    let program = deep(5000, 2000);
    let text = print(&program);
    assert!(text.len() < 20 * program.node_count(), "{} bytes", text.len());
    assert_eq!(print(&valid(parse(&text, Dialect::Auto))), text);
    assert_eq!(print(&valid(xmir::read(&xmir::from_source("deep", &text, Dialect::Auto).xml))), text);
}

fn nestings(depth: usize) -> [String; 2] {
    let levels = depth - 2;
    [format!("f {}a{} > x\n", "(f ".repeat(levels), ")".repeat(levels)), format!("a{} > x\n", ".b".repeat(depth - 1))]
}

#[test]
fn nesting_up_to_the_limit_is_read() {
    for dialect in [Dialect::Classic, Dialect::Modern] {
        for text in nestings(MAX_DEPTH) {
            let document = xmir::from_source("deep", &text, dialect);
            assert_eq!(document.problems, []);
            assert_eq!(valid(xmir::read(&document.xml)).node_count(), MAX_DEPTH);
        }
    }
}

#[test]
fn nesting_past_the_limit_is_refused() {
    for dialect in [Dialect::Classic, Dialect::Modern] {
        for text in nestings(MAX_DEPTH + 1).into_iter().chain(["(".repeat(1_000_000)]) {
            assert_errors(&parse(&text, dialect), &[(1, "nested more than 30000 deep")]);
        }
    }
    assert_errors(&xmir::read(&"<o>".repeat(1_000_000)), &[(1, "nested more than 30000 deep")]);
}

#[test]
fn unclosed_parentheses_do_not_make_the_grammars_backtrack() {
    for opening in ["(f ", "(", "(f a.b ...", "([] "] {
        for dialect in [Dialect::Classic, Dialect::Modern] {
            assert_errors(&parse(&opening.repeat(500), dialect), &[(1, "")]);
        }
    }
}

#[test]
fn a_file_that_is_not_eo_is_given_up() {
    let problems = parse(&"}\n".repeat(100_000), Dialect::Auto).problems;
    assert_eq!(problems.len(), 1001);
    assert!(problems[1000].message.contains("reading stops here"));
}
