//! What is needed of every file before any name is resolved, so that it need not be parsed for that again.

use std::hash::{Hash, Hasher};

use polystat_eo::{Symbol, digest, digester};
use serde::{Deserialize, Serialize};

use crate::Unit;
use crate::installed::Wants;
use crate::scopes::{ScopeId, ScopeKind, Scopes};
use crate::syntax::{Kind, ModulePath, Tree};

#[derive(Clone, Serialize, Deserialize)]
pub struct Summary {
    pub face: u64,
    /// The two names of each `from module import member` that is not relative.
    pub imports: Vec<(Symbol, Symbol)>,
    /// The digests of the module's variables' names, sorted.
    globals: Vec<u64>,
    /// Empty unless there are libraries.
    pub wants: Wants,
}

impl Summary {
    pub fn of(unit: &Unit, has_libraries: bool) -> Self {
        let imports = unit.scopes.imports.iter().filter_map(|&import| match unit.tree.kind(import) {
            Kind::Import(ModulePath { level: 0, path }, Some(member)) => Some((path, member)),
            _ => None,
        });
        let mut globals = Vec::from_iter(unit.scopes[ScopeId::MODULE].order.iter().map(|name| digest(name.as_str())));
        globals.sort_unstable();
        let wants = if has_libraries { Wants::of(unit) } else { Wants::default() };
        Self { face: unit.face, imports: imports.collect(), globals, wants }
    }

    /// Whether it leads to the same layout and the same libraries.
    pub fn imports_as(&self, other: &Self) -> bool {
        (&self.imports, &self.globals, &self.wants) == (&other.imports, &other.globals, &other.wants)
    }

    pub fn defines(&self, global: Symbol) -> bool {
        self.globals.binary_search(&digest(global.as_str())).is_ok()
    }
}

/// Stands for the text outside the bodies of functions, and for what those bodies change outside themselves.
pub fn face(text: &str, tree: &Tree, scopes: &Scopes) -> u64 {
    let (mut out, mut from) = (digester(), 0);
    for (_, scope) in scopes.iter().filter(|(_, scope)| !scopes[scope.parent].is_in_code) {
        (scope.name.as_str(), scope.yields).hash(&mut out);
        if scope.kind == ScopeKind::Function {
            let [_, _, _, _, block] = tree.parts(scope.node);
            let body = tree.bytes(block);
            if let Some(before) = text.get(from..body.start).filter(|_| !body.is_empty()) {
                before.hash(&mut out);
                from = body.end;
            }
        }
    }
    text[from..].hash(&mut out);
    let module = &scopes[ScopeId::MODULE];
    module.order.iter().filter(|name| module.variables[name].volatile).for_each(|name| name.as_str().hash(&mut out));
    scopes.exports.is_some().hash(&mut out);
    out.finish()
}
