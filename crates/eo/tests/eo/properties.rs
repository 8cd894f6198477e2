use polystat_eo::{Dialect, print, xmir};

use crate::generate;
use crate::support::{outline, tree, valid};

const SEEDS: u64 = 400;

#[track_caller]
fn through_xmir(text: &str, dialect: Dialect) -> String {
    let program = valid(xmir::read(&xmir::from_source("test", text, dialect).xml));
    assert_eq!((program.dialect(), program.listing()), (dialect, Some(text)));
    outline(&program)
}

#[test]
fn a_tree_survives_printing_and_classic_xmir() {
    for seed in 0..SEEDS {
        let program = generate::classic(seed);
        let (text, expected) = (print(&program), outline(&program));
        assert_eq!(tree(&text, Dialect::Classic), expected, "seed {seed}:\n{text}");
        assert_eq!(through_xmir(&text, Dialect::Classic), expected, "seed {seed}:\n{text}");
    }
}

#[test]
fn a_tree_survives_every_modern_notation_and_modern_xmir() {
    for seed in 0..SEEDS {
        let (text, expected) = generate::modern(seed);
        assert_eq!(tree(&text, Dialect::Modern), expected, "seed {seed}:\n{text}");
        assert_eq!(through_xmir(&text, Dialect::Modern), expected, "seed {seed}:\n{text}");
    }
}
