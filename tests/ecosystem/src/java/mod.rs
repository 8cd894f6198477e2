//! Plants defects in Java source, and runs them against the released classes.

mod guard;
mod outline;
mod run;
mod subclass;

use std::collections::HashMap;
use std::path::Path;

use anyhow::Result;
use fastrand::Rng;

use crate::plant::{Kind, Planting};
use crate::project;
use outline::Class;
pub use run::run;

/// Goes through `paths` in their order, and subclasses each class at most once for each kind.
pub fn plant(root: &Path, paths: &[String], quota: usize, rng: &mut Rng) -> Result<Planting> {
    let files: HashMap<String, &String> = paths.iter().map(|path| (class_name(path), path)).collect();
    let load = |name: &str| outline::class(&project::read(&root.join(files.get(name)?)).ok()?);
    let mut planting = Planting::default();
    for path in paths {
        let source = project::read(&root.join(path))?;
        planting.add_removals(path, &source, guard::removals(&source));
        let kinds = [Kind::Cycle, Kind::Precondition].into_iter().filter(|&kind| planting.count(kind) < quota);
        let kinds = Vec::from_iter(kinds);
        if kinds.is_empty() || !may_be_subclassed(&class_name(path)) {
            continue;
        }
        let Some(class) = outline::class(&source).filter(|class| class.constructor.is_some()) else { continue };
        let parent = |class: &Class| class.superclass_candidates.iter().find_map(|name| load(name));
        let lineage = Vec::from_iter(std::iter::successors(Some(class), parent));
        for kind in kinds {
            let write = if kind == Kind::Cycle { subclass::cycle } else { subclass::precondition };
            let name = format!("Planted{kind:?}{}", lineage[0].name);
            if let Some(subclass) = write(&name, &lineage, rng) {
                let path = Path::new(path).with_file_name(format!("{name}.java"));
                planting.add_subclass(kind, path.display().to_string(), subclass);
            }
        }
    }
    Ok(planting)
}

/// The JDK's internals and its sockets reach the system past the runner's security manager, so they are not run.
fn may_be_subclassed(name: &str) -> bool {
    !["sun.", "com.sun.", "jdk.", "java.net."].iter().any(|prefix| name.starts_with(prefix))
}

/// The module's folder, if the path starts with one, and the rest. No package has a dot or a dash in its name.
fn split_module(path: &str) -> (&str, &str) {
    path.split_once('/').filter(|(first, _)| first.contains(['.', '-'])).unwrap_or(("", path))
}

fn class_name(path: &str) -> String {
    split_module(path).1.trim_end_matches(".java").replace('/', ".")
}
