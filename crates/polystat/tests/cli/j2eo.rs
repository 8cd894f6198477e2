//! EO that leaves something out or undefined: j2eo's placeholders, aliases that lead nowhere, circular decoration.

use crate::project::{Project, notifications, places};

/// A class in j2eo's manner, with the field `n` and the given instance members.
fn class(members: &str) -> String {
    let members: String = members.lines().map(|line| format!("    {line}\n")).collect();
    format!(
        "\
+alias stdlib.lang.class__Object
+alias com.acme.class__Absent

[] > class__Box
  class__Object > super
  super > @
  [this] > constructor
    seq initialization this > @
  [] > new
    prim__int.constructor_1 (prim__int.new) > n
{members}"
    )
}

/// The findings and the notifications for one file.
fn outcome(text: &str) -> (Vec<String>, Vec<String>) {
    let log = Project::with(&[("src/a.eo", text)]).sarif("eo --in src");
    (places(&log), notifications(&log))
}

#[test]
fn a_placeholder_may_do_anything_and_the_file_says_so() {
    let programs = [
        "[this] > f\n  seq ((n.eq 0).if GAP TRUE) (8.div n) > @",
        "[this] > check\n  (n.eq 0).if GAP TRUE > @\n[this] > f\n  seq (this.check this) (8.div n) > @",
        "[this x] > f\n  seq ((x.eq 0).if GAP TRUE) (8.div x) > @\n[this] > g\n  this.f this 0 > @",
        "[this] > f\n  seq (k.write 0) GAP (8.div k) > @\n  prim__int.constructor_1 (prim__int.new) > k",
        "[this] > f\n  seq (n.write 0) GAP (8.div n) > @",
        "[this x] > f\n  seq GAP (this.f this x) > @",
    ];
    let placeholders = [
        ("statement_placeholder", "`throw` or `synchronized`"),
        ("for_loop_placeholder", "`for`"),
        ("switch_statement_placeholder", "`switch`"),
        ("try_block_placeholder", "`try`"),
    ];
    for program in programs {
        let (found, notices) = outcome(&class(&program.replace("GAP", "TRUE")));
        assert_eq!((found.len(), notices.len()), (1, 0), "{program}");
        for (placeholder, meaning) in placeholders {
            let notice = format!("warning src/a.eo: not analyzed in full: j2eo wrote a placeholder for {meaning}");
            assert_eq!(outcome(&class(&program.replace("GAP", placeholder))), (vec![], vec![notice]), "{program}");
        }
    }
}

#[test]
fn what_a_placeholder_cannot_change_is_still_found() {
    for program in [
        "[this x] > f\n  seq ((x.less 0).if statement_placeholder TRUE) (8.div n) > @",
        "[this] > f\n  seq (k.write expression_placeholder) (8.div k) (8.div 0) > @\n  cage > k",
        "[this] > f\n  seq (k.write (8.binary_op_placeholder n)) > @\n  cage > k",
        "[this] > f\n  (n.not_eq 0).unary_placeholder.if (8.div n) TRUE > @",
    ] {
        let (found, notices) = outcome(&class(program));
        assert_eq!((found, notices.len()), (vec!["division-by-zero src/a.eo:12".to_owned()], 1), "{program}");
    }
}

#[test]
fn a_variable_may_be_named_like_a_placeholder() {
    let program = class("cage > text_placeholder\n[this] > f\n  seq (text_placeholder.write 1) > @");
    assert_eq!(outcome(&program), (vec![], vec![]));
}

#[test]
fn an_alias_that_leads_nowhere_is_named() {
    let user = "+alias shop.tray\n+alias shop.trey\n+alias org.eolang.io.stdout\n\n[] > deep\n  trey > @\n";
    let project = Project::with(&[("src/deep.eo", user), ("src/tray.eo", "+package shop\n\n[] > tray\n")]);
    let notices = notifications(&project.sarif("eo --in src"));
    assert!(matches!(&notices[..], [only] if only.contains("the alias `shop.trey` leads to no object")), "{notices:?}");
    project.run("eo --in src").expect(0).says("warning: src/deep.eo:2:1: the alias `shop.trey`");
}

#[test]
fn aliases_of_translations_and_into_the_standard_library_are_not() {
    let project = Project::with(&[
        ("java/A.java", "class A extends gone.Base {}\nclass B extends C {}\nclass C extends B {}\n"),
        ("modern/a.eo", "+alias string.sprintf\n\n[] > a\n  true > @\n"),
    ]);
    project.run("translate java --in java --out eo").expect(0);
    for command in ["java --in java", "eo --in eo", "eo --in modern --dialect modern"] {
        let notices = notifications(&project.sarif(command));
        assert!(!notices.iter().any(|it| it.contains("alias") || it.contains("decorates")), "{command}: {notices:?}");
    }
}

#[test]
fn circular_decoration_is_named_once() {
    let (_, notices) = outcome("[] > heir\n  a > @\n\n[] > a\n  b > @\n\n[] > b\n  a > @\n\n[] > own\n  own > @\n");
    let circles = ["`a` decorates itself (a -> b -> a)", "`own` decorates itself (own -> own)"];
    assert!(notices.len() == 2 && notices.iter().zip(circles).all(|(notice, it)| notice.contains(it)), "{notices:?}");
}
