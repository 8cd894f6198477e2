//! Joins files, and the built-in library where they need it, into one [`Code`].

use polystat_eo::{Dialect, Flags, NodeId, Program, Symbol, parse};
use rustc_hash::FxHashMap;

use super::compile::{Compiler, attributes};
use super::names::{STANDARD, Table, View, qualified};
use super::{Code, Core, ExprId, Global, GlobalId, Member, Role, Unit, dialect};

/// Both libraries are written in the classic grammar, which has the shorter way to declare an atom.
const MODERN_LIBRARY: &[&str] = &[
    include_str!("../../library/modern/root.eo"),
    include_str!("../../library/modern/bytes.eo"),
    include_str!("../../library/modern/number.eo"),
    include_str!("../../library/modern/string.eo"),
    include_str!("../../library/modern/tuple.eo"),
];
const CLASSIC_LIBRARY: &[&str] = &[include_str!("../../library/classic.eo")];
/// The real classic library gives these their attributes in Java, so ours stand in for them.
const SHAPED_BY_US: [&str; 4] = ["memory", "cage", "error", "goto-token"];

/// A file's top-level objects.
pub(super) type Roots = FxHashMap<Symbol, GlobalId>;

impl Code {
    /// `dialect` is the one that the user chose for the input. A name that nothing defines fails when it is run.
    pub fn link(mut units: Vec<Unit>, dialect: Dialect) -> Self {
        units.sort_by_key(|unit| unit.role);
        let mut classic = dialect::choose(&units, dialect);
        let is_replaced =
            |wanted| units.iter().zip(&classic).any(|(unit, &own)| own == wanted && is_real(&unit.program));
        let replaced = [is_replaced(false), is_replaced(true)];
        for (is_classic, texts) in [(false, MODERN_LIBRARY), (true, CLASSIC_LIBRARY)] {
            if classic.contains(&is_classic) && (is_classic || !replaced[0]) {
                units.extend(texts.iter().map(|text| built_in(text)));
                classic.resize(units.len(), is_classic);
            }
        }
        let mut code = Self::default();
        let (mut given, mut ours) = (Table::default(), [Table::default(), Table::default()]);
        let mut homes = Vec::new();
        let mut roots = Vec::new();
        for (unit, &classic) in units.iter().zip(&classic) {
            let package = unit.program.package().unwrap_or_default();
            let mut own = Roots::default();
            for (name, _) in attributes(&unit.program, unit.program.roots()) {
                let global = GlobalId(code.globals.len() as u32);
                let is_shaped = classic && package == STANDARD && SHAPED_BY_US.contains(&name.as_str());
                let is_public = name.as_str().starts_with(char::is_alphabetic) && !name.as_str().contains('🌵');
                let path = if is_public { qualified(package, name.as_str()) } else { String::new() };
                let table = match unit.role {
                    Role::BuiltIn if replaced[usize::from(classic)] && !is_shaped => None,
                    Role::BuiltIn => Some(&mut ours[usize::from(classic)]),
                    _ => Some(&mut given).filter(|_| is_public && !is_shaped),
                };
                match table.map(|table| (table.objects.get(&path).copied(), table)) {
                    Some((None, table)) => table.add(package, name, global),
                    Some((Some(first), _)) if code[first].role == unit.role => {
                        let first: &String = homes[first.0 as usize];
                        code.clashes.push(format!("{first} and {} both define `{path}`", unit.name));
                    }
                    _ => {}
                }
                own.entry(name).or_insert(global);
                homes.push(&unit.name);
                code.globals.push(Global { path, body: ExprId(0), role: unit.role });
            }
            roots.push(own);
        }
        let mut next = 0;
        for (file, unit) in units.iter().enumerate() {
            let (classic, ours) = (classic[file], &ours[usize::from(classic[file])]);
            let tables = if unit.role == Role::BuiltIn { vec![ours, &given] } else { vec![&given, ours] };
            let view = View { tables, classic };
            let mut compiler = Compiler::new(&mut code, unit, file as u32, &roots[file], &view);
            let bodies = compiler.roots();
            for body in bodies {
                code.globals[next].body = body;
                if !classic {
                    code.extend(GlobalId(next as u32), &[&given, ours]);
                }
                next += 1;
            }
        }
        for (index, ours) in ours.iter().enumerate() {
            let view = View { tables: vec![ours, &given], classic: index == 1 };
            code.core[index] = Core::NAMES.map(|name| view.standard(name));
        }
        code.tests.sort_by_key(|test| (code.exprs[test.body.0 as usize].file, code.exprs[test.body.0 as usize].line));
        let name = Symbol::new("while");
        code.defines_while =
            code.forms.iter().any(|form| form.members.contains_key(&name) && form.name != "org.eolang.bool");
        code.files = units;
        code
    }

    /// Lets `x.neg` fall back to `number.neg x`, where `x` is a `number`.
    fn extend(&mut self, global: GlobalId, tables: &[&Table; 2]) {
        let Some(form) = self.form_of(global).filter(|_| !self[global].path.is_empty()) else { return };
        // An object of the user's does not get the package of our object of that name.
        let tables = &tables[..if self[global].role == Role::BuiltIn { 2 } else { 1 }];
        let path = &self.globals[global.0 as usize].path;
        for &(name, member) in tables.iter().filter_map(|table| table.packages.get(path)).flatten() {
            self.forms[form.0 as usize].members.entry(name).or_insert(Member::Extension(member));
        }
    }
}

fn built_in(text: &str) -> Unit {
    let parsed = parse(text, Dialect::Classic);
    assert!(parsed.problems.is_empty(), "the built-in library has a syntax error: {:?}", parsed.problems);
    Unit { name: String::new(), text: String::new(), program: parsed.program, role: Role::BuiltIn }
}

/// Whether a file is the `bytes` of a real library, which then takes the place of ours.
fn is_real(program: &Program) -> bool {
    let has_atoms = |root: NodeId| program.children(root).iter().any(|&id| program[id].flags.contains(Flags::ATOM));
    matches!(program.package(), None | Some(STANDARD))
        && program.roots().iter().any(|&root| program[root].binding == Some("bytes".into()) && has_atoms(root))
}
