//! How many planted defects Polystat finds.
//!
//! A planter only proposes: syntax cannot tell whether a call is reached or a value is handled. So every plant is
//! run, and the share is taken of those that fail as planted.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::thread;

use anyhow::{Context, Result, ensure};
use clap::Args;
use fastrand::Rng;

use crate::findings::{self, Finding};
use crate::plant::{Kind, Plant};
use crate::project::{self, Project};
use crate::trial::CONFIRMED;
use crate::{Inputs, java, python};

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    inputs: Inputs,
    /// The folder that scripts/fetch-libraries filled.
    #[arg(long)]
    libraries: PathBuf,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// How many subclasses to plant in a project, of each kind. Zero guards are few, and all are removed.
    #[arg(long, default_value_t = 150)]
    plants: usize,
    /// The share of the confirmed plants of each kind that must be found.
    #[arg(long, default_value_t = 0.0)]
    least_share: f64,
    /// Lists each confirmed plant that was not found.
    #[arg(long)]
    misses: bool,
    /// Plants in this new folder, and leaves it there, with the logs and each plant's verdict.
    #[arg(long)]
    keep: Option<PathBuf>,
}

struct Outcome {
    project: Project,
    plant: Plant,
    verdict: String,
    is_found: bool,
}

impl Outcome {
    fn is_confirmed(&self) -> bool {
        self.verdict == CONFIRMED
    }

    fn describe(&self) -> String {
        let Plant { kind, path, line, description, .. } = &self.plant;
        format!("{}: {}/{path}:{line}: {description}", kind.name(), self.project.name())
    }
}

pub fn run(options: &Options) -> Result<ExitCode> {
    let scratch = tempfile::tempdir()?;
    let folder = std::path::absolute(options.keep.as_deref().unwrap_or(scratch.path()))?;
    let mut outcomes = Vec::new();
    for &project in options.inputs.chosen() {
        eprintln!("Planting in {}", project.name());
        outcomes.extend(measure(options, project, &folder)?);
    }
    if options.misses {
        let misses = outcomes.iter().filter(|outcome| outcome.is_confirmed() && !outcome.is_found);
        misses.for_each(|miss| println!("missed {}", miss.describe()));
    }
    let confirmed = outcomes.iter().filter(|outcome| outcome.is_confirmed()).count();
    println!("Seed {}: {confirmed} of {} plants were confirmed by running them.\n", options.seed, outcomes.len());
    println!("| kind | project | planted | confirmed | found | share | unconfirmed, reported |");
    println!("|---|---|--:|--:|--:|--:|--:|");
    let mut kinds: BTreeMap<Kind, Vec<&Outcome>> = BTreeMap::new();
    outcomes.iter().for_each(|outcome| kinds.entry(outcome.plant.kind).or_default().push(outcome));
    let mut is_enough = confirmed > 0;
    for (kind, outcomes) in kinds {
        for of_project in outcomes.chunk_by(|one, other| one.project == other.project) {
            print_row(kind, of_project[0].project.name(), of_project);
        }
        is_enough &= print_row(kind, "**all**", &outcomes).unwrap_or(0.0) >= options.least_share;
    }
    Ok(if is_enough { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn measure(options: &Options, project: Project, folder: &Path) -> Result<Vec<Outcome>> {
    let name = project.name();
    let (original, copy) = (options.inputs.projects.join(name), folder.join(name));
    ensure!(!copy.exists(), "{} exists already; give --keep a new folder", copy.display());
    let libraries =
        options.libraries.canonicalize().with_context(|| format!("cannot find {}", options.libraries.display()))?;
    let mut rng = Rng::with_seed(options.seed);
    let mut paths = project::sources(&original)?;
    rng.shuffle(&mut paths);
    let plant = if project.is_python() { python::plant } else { java::plant };
    let planting = plant(&original, &paths, options.plants, &mut rng)?;
    project::link(&original, &copy)?;
    planting.files.iter().try_for_each(|(path, text)| project::save(&copy.join(path), text.as_bytes()))?;

    let trial = folder.join(format!("{name}-trial"));
    let (log, verdicts) = thread::scope(|scope| {
        let log = scope.spawn(|| findings::analyze(&options.inputs.polystat, folder, project));
        let verdicts = if project.is_python() {
            python::run(&planting, &copy, &libraries, &trial)
        } else {
            java::run(&planting, project, &libraries, &trial)
        };
        (log.join().expect("the analysis does not panic"), verdicts)
    });
    let log = log?;
    let findings = findings::parse(&log)?;
    let outcomes = Vec::from_iter(planting.plants.into_iter().zip(verdicts?).map(|(plant, verdict)| Outcome {
        project,
        is_found: findings.iter().any(|finding| reports(finding, &plant)),
        plant,
        verdict,
    }));
    let listing = outcomes.iter().map(|outcome| {
        format!("{}\t{}\t{}\n", outcome.describe(), outcome.verdict, if outcome.is_found { "found" } else { "silent" })
    });
    project::save(&folder.join(format!("{name}.tsv")), String::from_iter(listing).as_bytes())?;
    project::save(&folder.join(format!("{name}.sarif")), log.as_bytes())?;
    Ok(outcomes)
}

fn reports(finding: &Finding, plant: &Plant) -> bool {
    finding.line == plant.line && finding.rule == plant.kind.rule() && finding.uri.ends_with(&plant.path)
}

/// Gives the share found, unless no plant was confirmed.
fn print_row(kind: Kind, project: &str, outcomes: &[&Outcome]) -> Option<f64> {
    let (confirmed, others): (Vec<&Outcome>, Vec<_>) = outcomes.iter().partition(|outcome| outcome.is_confirmed());
    let [found, reported] = [&confirmed, &others].map(|part| part.iter().filter(|outcome| outcome.is_found).count());
    let share = (!confirmed.is_empty()).then(|| found as f64 / confirmed.len() as f64);
    let percent = share.map_or("-".to_owned(), |share| format!("{:.1}%", 100.0 * share));
    let (kind, planted, confirmed) = (kind.name(), outcomes.len(), confirmed.len());
    println!("| {kind} | {project} | {planted} | {confirmed} | {found} | {percent} | {reported} |");
    share
}
