//! Which meaning a file has when it fits both grammars.

use polystat_eo::{DataKind, Dialect, Flags, Kind, Program};
use rustc_hash::FxHashSet;

use super::Unit;

const CLASSIC_NAMES: &str = "QQ & memory cage goto try error";
const CLASSIC_DOTS: &str = "while eolang as-int as-float as-string <";
/// Classic EO has these only through an alias or a package.
const MODERN_NAMES: &str = "stdout stderr stdin console while recovered pi nan eol";
const MODERN_DOTS: &str = "printf as-number as-i64 power floor sqrt mapped reduced filtered contains index-of \
    starts-with ends-with split joined chained repeated trimmed up-cased low-cased";

/// For each file, whether it runs as classic EO. One that shows no sign follows the others, if they agree.
pub(super) fn choose(units: &[Unit], forced: Dialect) -> Vec<bool> {
    let signs: Vec<Dialect> = units.iter().map(|unit| sign(&unit.program)).collect();
    let usual = match forced {
        Dialect::Auto if signs.contains(&Dialect::Modern) && !signs.contains(&Dialect::Classic) => Dialect::Modern,
        Dialect::Auto => Dialect::Classic,
        forced => forced,
    };
    let chosen = units.iter().zip(signs).map(|(unit, sign)| {
        let is_forced = forced != Dialect::Auto && unit.role == super::Role::Input && unit.program.listing().is_none();
        if is_forced || sign == Dialect::Auto { usual } else { sign }
    });
    chosen.map(|dialect| dialect == Dialect::Classic).collect()
}

fn sign(program: &Program) -> Dialect {
    if program.dialect() == Dialect::Modern {
        return Dialect::Modern;
    }
    let mut defined: FxHashSet<&str> = program.aliases().map(|(local, _)| local).collect();
    let (mut names, mut dots) = (FxHashSet::default(), FxHashSet::default());
    let mut paths = program.aliases().map(|(_, path)| path).chain(program.package());
    let mut classic = paths.any(|path| path.starts_with("org.eolang"));
    let mut has_modern_seq = false;
    let mut pending = program.roots().to_vec();
    while let Some(id) = pending.pop() {
        let node = &program[id];
        defined.extend(node.binding.map(|name| name.as_str()));
        classic |= node.flags.contains(Flags::VARARG) || matches!(node.kind, Kind::Data(DataKind::Bool, _));
        match node.kind {
            Kind::Name(name) => names.extend([name.as_str()]),
            Kind::Dot(name) => dots.extend([name.as_str()]),
            _ => {}
        }
        if let [steps] = *program.children(id) {
            has_modern_seq |= node.kind == Kind::Name("seq".into()) && program[steps].kind == Kind::Name("*".into());
        }
        pending.extend(program.children(id));
    }
    let uses = |used: &FxHashSet<&str>, words: &str| words.split(' ').any(|w| used.contains(w) && !defined.contains(w));
    if classic || uses(&names, CLASSIC_NAMES) || uses(&dots, CLASSIC_DOTS) {
        Dialect::Classic
    } else if has_modern_seq || uses(&names, MODERN_NAMES) || uses(&dots, MODERN_DOTS) {
        Dialect::Modern
    } else {
        Dialect::Auto
    }
}
