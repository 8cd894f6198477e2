use polystat_eo::{Dialect, Problem, Span, Translation, xmir};

/// The document on one line, less the attributes named.
fn written(text: &str, dialect: Dialect, left_out: &[&str]) -> String {
    let xml = xmir::from_source("test", text, dialect).xml;
    let mut flat: String = xml.lines().map(str::trim_start).collect::<String>().replace('"', "'");
    for attribute in left_out.iter().map(|name| format!(" {name}='")) {
        while let Some(start) = flat.find(&attribute) {
            let value = start + attribute.len();
            flat.replace_range(start..=value + flat[value..].find('\'').unwrap(), "");
        }
    }
    flat
}

#[track_caller]
fn assert_has(xml: &str, parts: &[&str]) {
    for part in parts {
        assert!(xml.contains(part), "no {part} in {xml}");
    }
}

#[test]
fn classic_xmir_keeps_methods_flat_and_strings_as_spelled() {
    let text = "# Licence.\n+alias a.b\n\n[x...] > f\n  # Why.\n  [] > g /int\n  \"é\\u0041\".h 1.0e7 > @!\n  k. > y\n    * 0A-0B\n";
    assert_has(
        &written(text, Dialect::Classic, &[]),
        &[
            "<errors/><sheets/><license>Licence.</license>",
            "<meta line='2'><head>alias</head><tail>a.b</tail><part>a.b</part></meta>",
            "<o abstract='' name='f' line='4' pos='0'><o name='x' vararg='' line='4' pos='1'/>",
            "<o abstract='' name='g' atom='int' line='5' pos='2'/>",
            "<o base='string' data='string' line='7' pos='2'>é\\u0041</o><o base='.h' method='' name='@' const='' line='7' pos='11'>",
            ">1.0E7</o>",
            "<o base='.k' name='y' line='8' pos='2'><o base='array' data='array' line='9' pos='4'>",
            ">0A 0B</o>",
        ],
    );
}

#[test]
fn modern_xmir_has_full_paths() {
    let text =
        "+alias io.stdout\n+package p\n\n[a] > top\n  [] > inner\n    * a.b > x\n    stdout top seq x ^.c $ Q.d > @\n";
    assert_has(
        &written(text, Dialect::Modern, &["line", "pos", "loc", "as"]),
        &[
            "<tail>stdout Φ.io.stdout</tail><part>stdout</part><part>Φ.io.stdout</part>",
            "<o name='x' base='Φ.tuple'><o base='Φ.tuple.empty'/><o base='ξ.ρ.a.b'/><o base='Φ.number'><o base='Φ.bytes'>\
             <o>3F-F0-00-00-00-00-00-00</o>",
            "<o name='φ' base='Φ.io.stdout'><o base='Φ.p.top'/><o base='Φ.seq'/><o base='ξ.x'/><o base='ξ.ρ.c'/>\
             <o base='ξ'/><o base='Φ.d'/></o>",
        ],
    );
}

#[test]
fn modern_xmir_has_slots_locators_atoms_and_constants() {
    let text = "[] > top\n  (f 1).g a b > @\n  h a:k b:1 >> y!\n  [] > n /bytes\n    ? > v /{A string}\n";
    assert_has(
        &written(text, Dialect::Modern, &["line", "pos"]),
        &[
            "<o name='φ' base='.g' loc='Φ.top.φ'><o base='Φ.f' loc='Φ.top.φ.ρ'>",
            "<o base='Φ.b' as='α1' loc='Φ.top.φ.α1'/>",
            "<o name='a🌵3-2' base='.as-bytes' loc='Φ.top.a🌵3-2'><o base='Φ.dataized' loc='Φ.top.a🌵3-2.ρ'><o local='y' base='Φ.h'",
            "<o base='Φ.a' as='k'",
            "<o name='v' args='A Φ.string' base='∅' loc='Φ.top.n.v'/><o name='λ' atom='Φ.bytes' loc='Φ.top.n.λ'/>",
        ],
    );
}

#[test]
fn a_document_with_errors_still_has_the_objects_that_were_read() {
    let text = "[] > top\n  f ( > a\n  g > b\n";
    assert_has(&written(text, Dialect::Classic, &[]), &["<errors><error line='2' severity='error'>", "name='b'"]);
    assert_has(&written(text, Dialect::Modern, &[]), &["<error severity='error' line='2' pos='5'>[2:5] ", "name='b'"]);
    let failed = Translation::failed(Problem::error(Span::new(7, 0, 7, 1), "no Java"));
    assert_has(&xmir::from_translation("A", "\u{1}", &failed).xml, &["<listing>\u{FFFD}<", "line=\"7\"", ">no Java<"]);
}

#[test]
fn the_checks_after_parsing_are_named() {
    let text = "[] > one\n  @ > a\n  x?.y.z > b\n  cti 1 \"warning\" \"old\" > c\n[] > two\n";
    assert_has(
        &written(text, Dialect::Modern, &[]),
        &[
            "<error check='build-fqns' severity='error' line='2'>",
            "<error check='fragile-dispatch' severity='warning' line='3'>",
            "<error check='cti' severity='warning' line='4'>old<",
            "<error check='validate-objects-count' severity='error' line='5'>",
        ],
    );
}
