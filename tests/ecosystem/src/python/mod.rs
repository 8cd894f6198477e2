//! Plants defects in Python source, and runs them.

mod guard;
mod outline;
mod subclass;

use std::path::Path;
use std::process::Command;

use anyhow::Result;
use fastrand::Rng;
use ruff_python_ast::Stmt;

use crate::plant::{Kind, Planting};
use crate::{project, trial};

/// Goes through `paths` in their order, and subclasses each class at most once for each kind.
pub fn plant(root: &Path, paths: &[String], quota: usize, rng: &mut Rng) -> Result<Planting> {
    let mut planting = Planting::default();
    // Django's GIS classes cannot be imported, and so not run, without native libraries.
    for path in paths.iter().filter(|path| !path.contains("/tests/") && !path.contains("/gis/")) {
        let source = project::read(&root.join(path))?;
        let Ok(parsed) = ruff_python_parser::parse_module(&source) else { continue };
        let body = &parsed.syntax().body;
        planting.add_removals(path, &source, guard::removals(&source, body));
        for class in body.iter().filter_map(Stmt::as_class_def_stmt) {
            for kind in [Kind::Cycle, Kind::Precondition] {
                if planting.count(kind) == quota {
                    continue;
                }
                let write = if kind == Kind::Cycle { subclass::cycle } else { subclass::precondition };
                let base = subclass::Base { source: &source, module: &module_name(path), class, neighbours: body };
                if let Some(subclass) = write(&base, rng) {
                    let file = format!("planted_{}_{}.py", kind.name(), planting.count(kind));
                    planting.add_subclass(kind, Path::new(path).with_file_name(file).display().to_string(), subclass);
                }
            }
        }
    }
    Ok(planting)
}

fn module_name(path: &str) -> String {
    path.trim_end_matches(".py").trim_end_matches("/__init__").replace('/', ".")
}

/// Gives a verdict for each plant in the planted `copy` of a project.
pub fn run(planting: &Planting, copy: &Path, libraries: &Path, folder: &Path) -> Result<Vec<String>> {
    project::save(&folder.join("plant_runner.py"), include_bytes!("plant_runner.py"))?;
    let requests = Vec::from_iter(planting.plants.iter().map(|plant| trial::request(plant, &module_name(&plant.path))));
    let mut python = Command::new("python3");
    python.args(["-B", "-S", "plant_runner.py"]).env("PYTHONHASHSEED", "0");
    python.env("PYTHONPATH", std::env::join_paths([copy, &libraries.join("python")])?);
    trial::verdicts(&mut python, folder, &requests)
}
