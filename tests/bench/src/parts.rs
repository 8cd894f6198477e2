//! The measurements, and the target of each.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::measure::{Cost, Rounds, median, once};
use crate::shapes::{JAVA, Language, PYTHON, SHAPES, Shape};
use crate::table::{Table, Unit};

pub const PATIENCE: Duration = Duration::from_secs(1800);
/// A generated program takes a few seconds at most, unless its cost grows faster than it does.
const SCALING_PATIENCE: Duration = Duration::from_secs(20);

/// All paths are absolute.
pub struct Bench {
    pub polystat: PathBuf,
    pub projects: PathBuf,
    /// A folder of any projects.
    pub many: PathBuf,
    pub parse_only: PathBuf,
    /// Baselines and generated programs stay here.
    pub work: PathBuf,
    /// Commands run here, away from any config file.
    pub scratch: PathBuf,
}

impl Bench {
    pub fn jdk(&self, table: &mut Table) -> Result<()> {
        let jdk = self.project("jdk")?;
        let javac = || once(self.command("java").arg(&self.parse_only).arg(&jdk), PATIENCE);
        let rounds = Rounds::run(|| Ok((self.cold(&JAVA, &jdk, PATIENCE)?, javac()?)))?;
        table.rounds("JDK, cold, to javac's parser", &rounds, 0.8);
        table.amount("JDK, cold: peak memory", Unit::Megabytes, rounds.median().0.megabytes, 1000.0);
        Ok(())
    }

    pub fn hadoop(&self, table: &mut Table) -> Result<()> {
        let (hadoop, jars) = (self.project("hadoop")?, self.pmd_jars()?);

        let ours = median(|| self.cold(&JAVA, &hadoop, PATIENCE))?;
        let report = self.scratch.join("pmd.txt");
        let mut pmd = self.command("java");
        pmd.arg("-cp").arg(jars.join("*")).args(["org.apache.tools.ant.Main", "-f"]).arg(pmd_setup().join("build.xml"));
        pmd.args([format!("-Dsource={}", hadoop.display()), format!("-Dreport={}", report.display())]);
        let pmd = once(pmd.arg(format!("-Dthreads={}", std::thread::available_parallelism()?)), PATIENCE)?;
        ensure!(fs::metadata(report)?.len() > 0, "PMD reported nothing");
        table.ratio("Hadoop, cold, to PMD", Unit::Seconds, ours.seconds, pmd.seconds, 0.2);
        Ok(())
    }

    fn pmd_jars(&self) -> Result<PathBuf> {
        let jars = self.work.join("pmd");
        // A jar of an earlier version would stay on the class path.
        let _ = fs::remove_dir_all(&jars);
        let mut maven = Command::new("mvn");
        maven
            .args(["--batch-mode", "--quiet", "dependency:copy-dependencies", "--file"])
            .arg(pmd_setup().join("pom.xml"));
        prepare(maven.arg(format!("-DoutputDirectory={}", jars.display())))?;
        Ok(jars)
    }

    pub fn libraries(&self, table: &mut Table) -> Result<()> {
        let (guava, unused) = (self.project("guava")?, self.scratch.join("unused"));
        let jars = fs::read_dir(self.pmd_jars()?)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
        fs::create_dir(&unused)?;
        for (number, jar) in jars.iter().cycle().take(300).enumerate() {
            fs::copy(jar, unused.join(format!("{number}.jar")))?;
        }
        let with_jars = || {
            let (mut command, cache) = (self.polystat(&JAVA, &guava), tempfile::tempdir_in(&self.scratch)?);
            once(command.arg("--library").arg(&unused).arg("--cache-dir").arg(cache.path()), PATIENCE)
        };
        let rounds = Rounds::run(|| Ok((median(with_jars)?, median(|| self.cold(&JAVA, &guava, PATIENCE))?)))?;
        table.rounds("Guava, cold, with 300 unused jars to without", &rounds, 1.1);
        Ok(())
    }

    pub fn django(&self, table: &mut Table) -> Result<()> {
        let (django, tools) = (self.project("django")?, self.work.join("ruff"));
        let pinned = include_str!("../../../.ci/requirements.txt").lines().find(|line| line.starts_with("ruff=="));
        let mut pip = Command::new("python3");
        pip.args(["-m", "pip", "install", "--quiet", "--upgrade", "--target"]).arg(&tools);
        prepare(pip.arg(pinned.context(".ci/requirements.txt pins no ruff")?))?;

        let mut ruff = self.command(tools.join("bin/ruff"));
        ruff.args(["check", "--no-cache", "--select", "ALL", "--statistics", "--exit-zero", "--isolated"]).arg(&django);
        let rounds = Rounds::run(|| Ok((self.cold(&PYTHON, &django, PATIENCE)?, once(&mut ruff, PATIENCE)?)))?;
        table.rounds("Django, cold, to ruff", &rounds, 1.2);
        Ok(())
    }

    pub fn small(&self, table: &mut Table) -> Result<()> {
        for language in [JAVA, PYTHON] {
            let folder = self.scratch.join(language.command);
            SHAPES[0].write(&language, 2, &folder)?;
            let file = folder.join(language.file_name(0));
            let cost = median(|| self.cold(&language, &file, PATIENCE))?;
            table.amount(&format!("One small {} file, cold", language.name), Unit::Seconds, cost.seconds, 0.05);
        }
        Ok(())
    }

    pub fn scaling(&self, table: &mut Table) -> Result<()> {
        for language in [JAVA, PYTHON] {
            for shape in &SHAPES {
                let check = format!("{}, {}: {} to {}", language.name, shape.name, 10 * shape.size, shape.size);
                let cost = |size| self.generated(&language, shape, size);
                match cost(shape.size).and_then(|small| Ok((small, cost(10 * shape.size)?))) {
                    Ok((small, large)) => {
                        table.ratio(&format!("{check}, time"), Unit::Seconds, large.seconds, small.seconds, 12.0);
                        table.ratio(
                            &format!("{check}, memory"),
                            Unit::Megabytes,
                            large.megabytes,
                            small.megabytes,
                            12.0,
                        );
                    }
                    Err(error) => table.unmeasured(&check, &error),
                }
            }
        }
        Ok(())
    }

    fn generated(&self, language: &Language, shape: &Shape, size: usize) -> Result<Cost> {
        let folder = self.work.join(format!("{}-{}-{size}", language.command, shape.name));
        shape.write(language, size, &folder)?;
        median(|| self.cold(language, &folder, SCALING_PATIENCE))
    }

    /// A first run as a user has it: the cache is on, and empty.
    fn cold(&self, language: &Language, input: &Path, limit: Duration) -> Result<Cost> {
        let cache = tempfile::tempdir_in(&self.scratch)?;
        once(self.polystat(language, input).arg("--cache-dir").arg(cache.path()), limit)
    }

    pub fn polystat(&self, language: &Language, input: &Path) -> Command {
        let mut command = self.command(&self.polystat);
        command.args([language.command, "--in"]).arg(input);
        command
    }

    fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(&self.scratch);
        command
    }

    pub fn project(&self, name: &str) -> Result<PathBuf> {
        let folder = self.projects.join(name);
        if !folder.is_dir() {
            let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../scripts/fetch-projects");
            prepare(Command::new(script).arg(&self.projects))?;
        }
        // No tool should pay for reading the files from the disk first.
        prepare(Command::new("find").arg(&folder).args(["-type", "f", "-exec", "cat", "{}", "+"]))?;
        Ok(folder)
    }
}

fn pmd_setup() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("pmd")
}

/// Runs a command whose cost does not count.
pub fn prepare(command: &mut Command) -> Result<()> {
    once(command, PATIENCE).map(drop)
}
