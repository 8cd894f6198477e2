//! Whether any of many real projects takes far longer than its size explains.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::measure::once;
use crate::parts::{Bench, PATIENCE};
use crate::shapes::{JAVA, PYTHON};
use crate::table::{Table, Unit};

struct Project {
    name: String,
    /// Seconds of CPU for a million lines, at the default confidence and at the lowest.
    usual: f64,
    low: f64,
}

fn lines(path: &Path, extension: &str) -> Result<usize> {
    if path.is_dir() {
        return fs::read_dir(path)?.map(|entry| lines(&entry?.path(), extension)).sum();
    }
    let text = if path.extension().is_some_and(|it| it == extension) { fs::read(path)? } else { Vec::new() };
    Ok(text.iter().filter(|&&byte| byte == b'\n').count())
}

impl Bench {
    pub fn outliers(&self, table: &mut Table) -> Result<()> {
        let folders = fs::read_dir(&self.many).with_context(|| format!("cannot read {}", self.many.display()))?;
        let mut projects = folders.map(|folder| self.measure(&folder?.path())).collect::<Result<Vec<_>>>()?;
        projects.sort_by(|a, b| a.usual.total_cmp(&b.usual));
        let slowest = projects.last().with_context(|| format!("{} has no project", self.many.display()))?;
        let check = format!("CPU for a million lines, {} to the median of {}", slowest.name, projects.len());
        table.ratio(&check, Unit::Seconds, slowest.usual, projects[projects.len() / 2].usual, 4.0);
        let worst = projects.iter().max_by(|a, b| (a.low / a.usual).total_cmp(&(b.low / b.usual))).unwrap_or(slowest);
        table.ratio(
            &format!("The same, {} at low confidence to the default", worst.name),
            Unit::Seconds,
            worst.low,
            worst.usual,
            3.0,
        );
        Ok(())
    }

    fn measure(&self, folder: &Path) -> Result<Project> {
        let (java, python) = (lines(folder, "java")?, lines(folder, "py")?);
        let (language, lines) = if java > python { (JAVA, java) } else { (PYTHON, python) };
        let cost = |confidence| -> Result<f64> {
            let mut command = self.polystat(&language, folder);
            Ok(once(command.args(["--no-cache", "--confidence", confidence]), PATIENCE)?.cpu_seconds * 1e6
                / lines as f64)
        };
        let name = folder.file_name().unwrap_or_default().display().to_string();
        Ok(Project { name, usual: cost("medium")?, low: cost("low")? })
    }
}
