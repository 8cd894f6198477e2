//! Reading and printing.

use polystat_phi::Style;

use crate::support::{CANONICAL, SWEET, assert_fails, printed};

#[test]
fn sugar_and_ascii_are_spelled_out() {
    for (text, canonical) in [
        ("[[ a(b, @) -> [[ c -> ^.d ]] ]]", "⟦ a ↦ ⟦ b ↦ ∅, φ ↦ ∅, c ↦ ξ.ρ.d, ρ ↦ ∅ ⟧, ρ ↦ ∅ ⟧"),
        ("Q.f($, T)(g -> Q, ^ -> h)", "Φ.f( α0 ↦ ξ )( α1 ↦ ⊥ )( g ↦ Φ )( ρ ↦ ξ.h )"),
        ("f(g(x), h(y))", "ξ.f( α0 ↦ ξ.g( α0 ↦ ξ.x ) )( α1 ↦ ξ.h( α0 ↦ ξ.y ) )"),
        ("[[^->?,D>--,L>L_f]]", "⟦ ρ ↦ ∅, Δ ⤍ --, λ ⤍ L_f ⟧"),
        ("\"é\"", "Φ.string( as-bytes ↦ Φ.bytes( data ↦ ⟦ Δ ⤍ C3-A9, ρ ↦ ∅ ⟧ ) )"),
        ("-2.x", "Φ.number( as-bytes ↦ Φ.bytes( data ↦ ⟦ Δ ⤍ C0-00-00-00-00-00-00-00, ρ ↦ ∅ ⟧ ) ).x"),
        ("{⟦ α1 ↦ Φ̇.f(Δ ⤍ 07-) // note\n⟧}", "⟦ α1 ↦ Φ.org.eolang.f( α0 ↦ ⟦ Δ ⤍ 07-, ρ ↦ ∅ ⟧ ), ρ ↦ ∅ ⟧"),
    ] {
        assert_eq!(printed(text, CANONICAL).unwrap(), canonical);
    }
}

#[test]
fn sweet_text_is_printed_as_it_is() {
    for text in [
        "⟦ f(x, y) ↦ ⟦ φ ↦ x.plus( y, 2 ) ⟧, g ↦ f( y ↦ ⟦⟧, α0 ↦ ρ ) ⟧",
        "f( -0.0, 0.25, 1.0e-2, 1.5e300, 9007199254740992, 1.23456785e7 )",
        r#"f( "", "a\"b\\c\n\t\x00🌵" )"#,
        // Not finite, too short, and not text.
        "Φ.number( Φ.bytes( ⟦ Δ ⤍ 7F-F0-00-00-00-00-00-00 ⟧ ) )",
        "Φ.number( Φ.bytes( ⟦ Δ ⤍ 01- ⟧ ) )",
        "Φ.string( Φ.bytes( ⟦ Δ ⤍ FF- ⟧ ) )",
    ] {
        assert_eq!(printed(text, SWEET).unwrap(), text);
    }
}

#[test]
fn what_does_not_fit_the_margin_is_broken() {
    let narrow = Style { flat: false, margin: 24, ..SWEET };
    let text = printed("⟦ short ↦ f(1), long ↦ Φ.function(argument-one, argument-two).next(3) ⟧", narrow).unwrap();
    let lines = [
        "⟦",
        "  short ↦ f( 1 ),",
        "  long ↦ Φ.function(",
        "    argument-one,",
        "    argument-two",
        "  ).next( 3 )",
        "⟧",
    ];
    assert_eq!(text, lines.join("\n"));
}

#[test]
fn rho_can_be_hidden() {
    let style = Style { hide_rho: true, ..CANONICAL };
    assert_eq!(printed("⟦ a ↦ f(ρ ↦ b), ρ ↦ Φ, c ↦ ρ ⟧", style).unwrap(), "⟦ a ↦ ξ.f, c ↦ ξ.ρ ⟧");
}

#[test]
fn an_error_gives_the_place_and_the_cause() {
    for (text, message) in [
        ("⟦ a ↦ b,\n  c ↦ ⟧", "line 2, column 7: expected an expression, but found `⟧`"),
        ("⟦ a ↦ b", "expected `,` or `⟧`, but the text ends"),
        ("f(⟦ a ↦ ∅, a ↦ b ⟧)", "column 3: a formation has the attribute `a` twice"),
        ("Φ(a)", "take no arguments"),
        ("f()", "expected an expression"),
        ("f(a, b ↦ c)", "expected `,` or `)`"),
        ("⟦ Δ ⤍ 0a- ⟧", "expected bytes"),
        ("⟦ Δ ⤍ 01-02- ⟧", "expected `,` or `⟧`"),
        ("⟦ α0 ↦ Φ ⟧", "expected the name of an attribute"),
        ("Φ // note", "expected the end"),
        (r#""\uDC00""#, "surrogates in pairs"),
        ("\"open", "never closed"),
        ("f(α99999999999 ↦ a)", "too large"),
    ] {
        assert_fails(printed(text, SWEET), message);
    }
}
