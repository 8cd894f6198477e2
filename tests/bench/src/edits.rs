//! A run from the cache after an edit, beside a cold one.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::measure::{Rounds, once};
use crate::parts::{Bench, PATIENCE, prepare};
use crate::table::Table;

struct Subject {
    name: &'static str,
    /// It runs in the project's folder.
    command: &'static [&'static str],
    file: &'static str,
    /// A text that the file has, and what an edit puts before it.
    statement: [&'static str; 2],
    method: [&'static str; 2],
}

const SUBJECTS: [Subject; 4] = [
    Subject {
        name: "JDK",
        command: &["java", "--in", "."],
        file: "java.base/java/util/StringJoiner.java",
        statement: ["return (size == 0 && emptyValue != null)", "if (size < 0) return -1;\n"],
        method: ["public int length()", "int doubled() { return 2 * length(); }\n"],
    },
    Subject {
        name: "Hadoop",
        command: &["check", "--exit-zero"],
        file: "hadoop-common/org/apache/hadoop/fs/shell/Tail.java",
        statement: ["long fileSize = ", "if (item == null) return -1;\n"],
        method: ["private long dumpFromOffset(", "long doubled() { return 2 * startingOffset; }\n"],
    },
    Subject {
        name: "SymPy",
        command: &["python", "--in", "."],
        file: "sympy/geometry/parabola.py",
        statement: ["return 2\n", "if not self.args: return 0\n        "],
        method: ["def equation(", "def doubled(self): return 2 * self.focal_length\n    "],
    },
    Subject {
        name: "Django",
        command: &["python", "--in", "."],
        file: "django/core/paginator.py",
        statement: ["hits = max(1, ", "if self.orphans < 0: return 0\n        "],
        method: ["def has_next(", "def doubled(self): return 2 * self.number\n    "],
    },
];

impl Bench {
    pub fn cache(&self, table: &mut Table) -> Result<()> {
        SUBJECTS.iter().try_for_each(|subject| self.edit(subject, table))
    }

    fn edit(&self, Subject { name, command, file, statement, method }: &Subject, table: &mut Table) -> Result<()> {
        let (copy, cache) = (self.scratch.join(name), self.scratch.join("cache"));
        prepare(Command::new("cp").arg("-RL").arg(self.project(&name.to_lowercase())?).arg(&copy))?;
        let text = fs::read_to_string(copy.join(file)).with_context(|| format!("cannot read {file}"))?;
        let with = |[anchor, added]: &[&str; 2]| {
            ensure!(text.contains(anchor), "{file} has no `{anchor}`");
            Ok(text.replacen(anchor, &format!("{added}{anchor}"), 1))
        };
        let edits =
            [("unchanged", text.clone()), ("one method edited", with(statement)?), ("a method added", with(method)?)];
        let run = |text: &str| {
            fs::write(copy.join(file), text)?;
            once(
                Command::new(&self.polystat).current_dir(&copy).args(*command).arg("--cache-dir").arg(&cache),
                PATIENCE,
            )
        };
        let round = |_| {
            let _ = fs::remove_dir_all(&cache);
            let cold = run(&text)?;
            edits.iter().map(|(_, text)| Ok((run(text)?, cold))).collect::<Result<Vec<_>>>()
        };
        let rounds = (0..Rounds::COUNT).map(round).collect::<Result<Vec<_>>>()?;
        for (number, (edit, _)) in edits.iter().enumerate() {
            let rounds = Rounds::of(rounds.iter().map(|round| round[number]).collect());
            table.rounds(&format!("{name}, {edit}, to cold"), &rounds, 0.1);
        }
        Ok(())
    }
}
