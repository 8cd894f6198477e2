//! XMIR, EO, merging and metrics.

use polystat_phi::metrics::{Counts, Metrics};
use polystat_phi::{Printer, Result, Store, eo, merge, parse, xmir};

use crate::support::{SWEET, assert_fails, converted};

pub fn as_xmir(text: &str) -> Result<String> {
    let store = &mut Store::default();
    let term = parse(store, text)?;
    xmir::write(store, term, xmir::Extras { listing: true, comments: true })
}

#[test]
fn xmir_is_read_back() {
    for text in [
        r#"⟦ p ↦ ⟦ app(x) ↦ ⟦ φ ↦ x.f( 1, "<a--b>" ).g( k ↦ ⟦ y ↦ ρ.x ⟧ ).h ⟧, λ ⤍ Package ⟧ ⟧"#,
        "⟦ a ↦ ⟦ b&c ↦ ⟦ λ ⤍ L_a_b_c ⟧, d ↦ ⟦ Δ ⤍ 01- ⟧, e ↦ ⟦ f ↦ ⊥, Δ ⤍ -- ⟧.f ⟧ ⟧",
    ] {
        assert_eq!(converted(xmir::read, &as_xmir(text).unwrap(), SWEET).unwrap(), text);
    }
}

#[test]
fn what_xmir_cannot_hold_is_refused() {
    for text in ["Φ.a", "⟦⟧", "⟦ a ↦ ∅ ⟧", "⟦ a ↦ Φ, b ↦ Φ ⟧", "⟦ a ↦ ⟦ 𝜏 ↦ Φ ⟧ ⟧"]
    {
        assert_fails(as_xmir(text), "one named object");
    }
    assert_fails(as_xmir("⟦ a ↦ ⟦ b ↦ ∅ ⟧(Φ) ⟧"), "a formation that is given arguments");
}

#[test]
fn bad_xmir_is_refused() {
    for (objects, cause) in [
        ("", "exactly one <o>"),
        ("\n<o/>", "line 2: an attribute of a formation has no `name`"),
        ("<o name='a' base='b'/>", "does not start with"),
        ("<o name='a' base='.b'/>", "no object to be taken from"),
        ("<o name='a' base='Φ'><o/></o>", "take no arguments"),
        ("<o name='a' base='Φ.b'><o as='αx'/></o>", "not the name of an attribute"),
        ("<o name='a'>0</o>", "not bytes"),
        ("<o name='a'><o name='b'/><o name='b'/></o>", "twice"),
        ("<errors><error>oops</error></errors><o name='a'/>", "syntax error: oops"),
        ("<o name='a'>", "cannot be read as XML"),
    ] {
        assert_fails(converted(xmir::read, &format!("<object>{objects}</object>"), SWEET), cause);
    }
}

#[test]
fn names_of_classic_eo_become_paths() {
    let source = "+package p\n+alias org.eolang.io.stdout\n\n[args...] > app\n  [] > inner\n    \
                  stdout (args.get 0 > first) > @\n  [] > native /int\n  app TRUE 9007199254740993 > @\n";
    let phi = "⟦ p ↦ ⟦ app(args) ↦ ⟦ \
               inner ↦ ⟦ φ ↦ Φ.org.eolang.io.stdout( first ), first ↦ ρ.args.get( 0 ) ⟧, \
               native ↦ ⟦ λ ⤍ L_app_native ⟧, \
               φ ↦ Φ.p.app( Φ.true, Φ.int( as-bytes ↦ Φ.bytes( data ↦ ⟦ Δ ⤍ 00-20-00-00-00-00-00-01 ⟧ ) ) ) \
               ⟧, λ ⤍ Package ⟧ ⟧";
    assert_eq!(converted(eo::read, source, SWEET).unwrap(), phi);
    let document = polystat_eo::xmir::from_source("app", source, polystat_eo::Dialect::Classic);
    assert_eq!(converted(xmir::read, &document.xml, SWEET).unwrap(), phi);
}

#[test]
fn modern_eo_is_read() {
    let source = "[x] > half\n  x.div 2 >> it\n  [] > inner\n    x > @\n";
    assert!(converted(eo::read, source, SWEET).unwrap().ends_with(" ↦ x.div( 2 ), inner ↦ ⟦ φ ↦ ρ.x ⟧ ⟧ ⟧"));
    assert_fails(converted(eo::read, "[] > a\n  (( > b\n", SWEET), "line 2");
}

#[test]
fn merging_puts_shared_attributes_last() {
    let store = &mut Store::default();
    let files =
        ["⟦ p ↦ ⟦ a ↦ 1 ⟧, v ↦ ∅, b ↦ 2 ⟧", "⟦ v ↦ ∅, p ↦ ⟦ c ↦ 3 ⟧, d ↦ 4 ⟧", "⟦ e ↦ 5, b ↦ 2 ⟧", "⟦ p ↦ ⟦ a ↦ 6 ⟧ ⟧"];
    let terms = files.map(|text| parse(store, text).unwrap());
    let merged = merge(store, &terms[..3]).unwrap();
    assert_eq!(Printer::print(store, merged, SWEET).unwrap(), "⟦ d ↦ 4, p ↦ ⟦ a ↦ 1, c ↦ 3 ⟧, v ↦ ∅, e ↦ 5, b ↦ 2 ⟧");
    let conflict = merge(store, &terms).unwrap_err();
    assert_eq!((conflict.index, &*conflict.error.to_string()), (3, "`Φ.p.a` already has another value"));
}

#[test]
fn metrics_count_what_is_written() {
    let text = "{⟦ p ↦ ⟦ a ↦ Φ̇.f(1, x)(Δ ⤍ 01-), b ↦ ⟦ c ↦ ⟦ Δ ⤍ 01- ⟧ ⟧, v ↦ ∅ ⟧ ⟧}";
    let counts =
        |formations, dataless, applications, dispatches| Counts { formations, dataless, applications, dispatches };
    let metrics = Metrics::of_text(&mut Store::default(), text, Some("p")).unwrap();
    assert_eq!(metrics.program, counts(4, 2, 2, 2));
    assert_eq!(
        metrics.by_path.unwrap().1,
        [("a".to_owned(), counts(0, 0, 2, 2)), ("b".to_owned(), counts(2, 0, 0, 0))]
    );
    assert_fails(Metrics::of_text(&mut Store::default(), text, Some("p.a")).map(drop), "`Φ.p.a` is not a formation");
}
