//! Compares Polystat with the EO project's own parser: `reference VERSION FOLDER`. `make compare-eo` runs it.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};
use std::time::Duration;
use std::{env, fs};

use cpu_time::ThreadTime;
use polystat_eo::{Dialect, Severity, xmir};
use quick_xml::events::Event;
use quick_xml::{Reader, XmlVersion};
use walkdir::WalkDir;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// As in the `polystat` command.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const LEAST_AGREEMENT: f64 = 0.98;
const HERE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/reference");

fn main() -> Result<ExitCode> {
    let arguments: Vec<String> = env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let [version, folder] = &arguments[..] else { return Err("usage: reference VERSION FOLDER".into()) };
    let dialect = if version.starts_with("0.23.") { Dialect::Classic } else { Dialect::Modern };
    let mut files = Vec::new();
    for entry in WalkDir::new(folder).sort_by_file_name() {
        files.extend(Some(entry?.into_path()).filter(|path| path.extension().is_some_and(|it| it == "eo")));
    }
    let scratch = tempfile::tempdir()?;
    let theirs_took = run_reference(version, dialect, &files, scratch.path())?;

    let (mut ours_took, mut accepted, mut equal) = (Duration::ZERO, 0, 0);
    for (index, file) in files.iter().enumerate() {
        let text = fs::read_to_string(file)?;
        let start = ThreadTime::now();
        let ours = xmir::from_source("file", &text, dialect);
        ours_took += start.elapsed();
        let Ok(theirs) = fs::read_to_string(scratch.path().join(format!("{index}.xmir"))) else {
            let refusal = fs::read_to_string(scratch.path().join(format!("{index}.refused")))?;
            println!("{}: the reference refuses it: {refusal:.200}", file.display());
            continue;
        };
        accepted += 1;
        let (theirs, outline_of_ours) = (outline(&theirs)?, outline(&ours.xml)?);
        if let Some(problem) = ours.problems.iter().find(|problem| problem.severity == Severity::Error) {
            println!("{}:{}: only we refuse it: {}", file.display(), problem.span.start.line, problem.message);
        } else if theirs == outline_of_ours {
            equal += 1;
        } else {
            let difference = theirs.iter().zip(&outline_of_ours).find(|(theirs, ours)| theirs != ours);
            println!("{}: the reference and we differ: {difference:?}", file.display());
        }
    }
    println!("eo-parser {version} accepts {accepted} of {} files", files.len());
    println!("our metas and objects equal its own for {equal} of those");
    println!(
        "CPU time: its {theirs_took:.2?} against our {ours_took:.2?}: {:.0} times",
        theirs_took.div_duration_f64(ours_took)
    );
    let agrees = accepted > 0 && f64::from(equal) >= LEAST_AGREEMENT * f64::from(accepted);
    Ok(if agrees { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Leaves the reference's output in `scratch`, and returns the time that it took.
fn run_reference(version: &str, dialect: Dialect, files: &[PathBuf], scratch: &Path) -> Result<Duration> {
    let classpath = scratch.join("classpath");
    let maven = Command::new("mvn")
        .args(["-B", "-q", "-f", HERE, "dependency:build-classpath", &format!("-Deo.version={version}")])
        .arg(format!("-Dmdep.outputFile={}", classpath.display()))
        .status()?;
    if !maven.success() {
        return Err(format!("Maven could not get org.eolang:eo-parser:{version}").into());
    }
    let classpath = fs::read_to_string(classpath)?;
    let javac = Command::new("javac")
        .args(["-Xlint:all,-path", "-Werror", "-proc:none", "-cp", &classpath, "-d"])
        .args([scratch, &Path::new(HERE).join("Reference.java")])
        .status()?;
    if !javac.success() {
        return Err("Reference.java does not compile".into());
    }
    fs::write(scratch.join("files"), files.iter().map(|file| format!("{}\n", file.display())).collect::<String>())?;
    let java = Command::new("java")
        .args(["-Xss512m", "-Dfile.encoding=UTF-8", "-cp"])
        .arg(env::join_paths(env::split_paths(&classpath).chain([scratch.to_owned()]))?)
        .args(["Reference", if dialect == Dialect::Classic { "classic" } else { "modern" }])
        .arg(scratch)
        .stderr(Stdio::inherit())
        .output()?;
    Ok(Duration::from_nanos(String::from_utf8(java.stdout)?.lines().last().unwrap_or_default().parse()?))
}

/// The metas and objects of a document, as a list of tags with sorted attributes, and of texts.
fn outline(xml: &str) -> Result<Vec<String>> {
    let mut reader = Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    let (mut outline, mut text, mut inside) = (Vec::new(), String::new(), 0);
    loop {
        match reader.read_event()? {
            Event::Start(tag) if inside > 0 || matches!(tag.name().as_ref(), "o" | "meta") => {
                let mut attributes = Vec::new();
                for attribute in tag.attributes() {
                    let attribute = attribute?;
                    let value = attribute.normalized_value(XmlVersion::Implicit1_0)?;
                    attributes.push(format!("{}={value}", attribute.key.as_ref()));
                }
                attributes.sort();
                outline.push(format!("{}<{} {}>", text.trim(), tag.name().as_ref(), attributes.join(" ")));
                inside += 1;
            }
            Event::End(_) if inside > 0 => {
                let is_indentation = text.trim().is_empty() && text.contains('\n');
                outline.push(format!("{}</>", if is_indentation { "" } else { &text }));
                inside -= 1;
            }
            Event::Text(part) => {
                text.push_str(&part);
                continue;
            }
            Event::GeneralRef(reference) => {
                text.push_str(&quick_xml::escape::unescape(&format!("&{};", &*reference))?);
                continue;
            }
            Event::Eof => return Ok(outline),
            _ => {}
        }
        text.clear();
    }
}
