//! Runs every file under `java`, `python` and `eo` as a program of its own.
//!
//! A comment `expect RULE` or `expect RULE: text` asks for a finding on its line whose message holds
//! the text; `expect low RULE` asks for one that is hidden by default. `expect RULE [row]` also names its row in the
//! table of grounds, and each row must be named by some case. A line may have several such comments.
//! Any other error or warning fails the case, and so does any other note of the rule that the file is named after.
//! `expect notice: text` asks for a notice on its line, and any other notice fails the case.
//! A translation must also give the same findings once it is printed and read back as EO.

use std::fs;
use std::path::Path;

use polystat_eo::{Dialect, Program, Source, Translation, parse, print};
use polystat_eo_std::{Library, library};
use polystat_finding::{Analysis, Confidence, Finding, Level};
use polystat_model::Model;
use polystat_rules::{RULES, analyze};

fn analysis(translation: &Translation, models: &[&Program]) -> Analysis {
    assert_eq!(translation.problems, []);
    analyze(&Model::build(&[&translation.program], &[], models), RULES, Confidence::Low)
}

/// The markers in a line, each with the line that it is about.
fn markers(line: u32, text: &str) -> impl Iterator<Item = (u32, &str)> {
    // Classic EO has no comment at the end of a line, so there it stands above.
    let line = line + u32::from(text.trim_start().starts_with('#'));
    let opening = if text.contains("// expect ") { "// expect " } else { "# expect " };
    text.split(opening).skip(1).map(move |marker| (line, marker.trim_end()))
}

fn mismatches(source: &Source, found: &Analysis) -> Vec<String> {
    let is_subject = |finding: &&Finding| finding.level != Level::Note || source.path.starts_with(&finding.rule);
    let mut unexpected: Vec<&Finding> = found.findings.iter().collect();
    let mut notices = Vec::from_iter(found.notices.iter().map(|notice| &notice.problem));
    let mut problems = Vec::new();
    for (line, marker) in (1..).zip(source.text.lines()).flat_map(|(line, text)| markers(line, text)) {
        if let Some(words) = marker.strip_prefix("notice: ") {
            match notices.iter().position(|notice| notice.span.start.line == line && notice.message.contains(words)) {
                Some(index) => drop(notices.remove(index)),
                None => problems.push(format!("{}:{line}: missing {marker}", source.path)),
            }
            continue;
        }
        let (is_low, marker) = marker.strip_prefix("low ").map_or((false, marker), |rest| (true, rest));
        let (rule, words) = marker.split_once(": ").unwrap_or((marker, ""));
        let (rule, row) = rule.split_once(" [").map_or((rule, None), |(rule, row)| (rule, row.strip_suffix(']')));
        let matched = unexpected.iter().position(|finding| {
            (finding.location.span.start.line, finding.rule.as_str(), finding.confidence == Confidence::Low)
                == (line, rule, is_low)
                && row.is_none_or(|row| finding.row == row)
                && finding.message.contains(words)
        });
        match matched {
            Some(index) => drop(unexpected.remove(index)),
            None => problems.push(format!("{}:{line}: missing {marker}", source.path)),
        }
    }
    for finding in unexpected.into_iter().filter(is_subject).filter(|finding| finding.confidence > Confidence::Low) {
        let line = finding.location.span.start.line;
        problems
            .push(format!("{}:{line}: unexpected {} [{}] {}", source.path, finding.rule, finding.row, finding.message));
    }
    for notice in notices {
        problems.push(format!("{}:{}: unexpected notice: {}", source.path, notice.span.start.line, notice.message));
    }
    problems
}

fn run(folder: &str, models: Library, translate: fn(&Source, &[&Program]) -> Translation) {
    let models: Vec<Translation> = library(models).iter().map(|source| parse(&source.text, Dialect::Classic)).collect();
    let models: Vec<&Program> = models.iter().map(|model| &model.program).collect();
    let mut problems = Vec::new();
    let entries: Vec<_> = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap().flatten().collect();
    assert!(!entries.is_empty());
    for entry in entries {
        let source =
            Source { path: entry.file_name().into_string().unwrap(), text: fs::read_to_string(entry.path()).unwrap() };
        let translation = translate(&source, &models);
        let found = analysis(&translation, &models);
        problems.extend(mismatches(&source, &found));
        if folder != "eo" {
            let messages = |found: Analysis| {
                let mut messages: Vec<_> =
                    found.findings.into_iter().map(|finding| (finding.message, finding.confidence)).collect();
                messages.sort();
                (messages, found.notices.len())
            };
            let printed = parse(&print(&translation.program), Dialect::Classic);
            assert_eq!(messages(analysis(&printed, &models)), messages(found), "{} as EO", source.path);
        }
    }
    assert!(problems.is_empty(), "\n{}", problems.join("\n"));
}

/// The evaluator recurses as deep as the calls that it follows, so it gets the stacks that the binary gives it.
fn on_large_stacks(test: impl FnOnce() + Send) {
    rayon::ThreadPoolBuilder::new().stack_size(256 << 20).build().unwrap().install(test);
}

#[test]
fn java() {
    on_large_stacks(|| {
        run("java", Library::Java, |source, models| {
            polystat_java::translate(&[polystat_java::parse(source, "")], None, models).translations.remove(0)
        });
    });
}

#[test]
fn python() {
    on_large_stacks(|| {
        run("python", Library::Python, |source, models| {
            polystat_python::translate(vec![polystat_python::parse(source)], None, models).translations.remove(0)
        });
    });
}

#[test]
fn eo() {
    on_large_stacks(|| run("eo", Library::Primitives, |source, _| parse(&source.text, Dialect::Auto)));
}

#[test]
fn every_row_of_the_table_of_grounds_has_a_case() {
    let folders = ["java", "python", "eo"].map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    let files = folders.iter().flat_map(|folder| fs::read_dir(folder).unwrap().flatten());
    let all: String = files.map(|file| fs::read_to_string(file.path()).unwrap()).collect();
    let rows = RULES.iter().flat_map(|rule| rule.grounds).map(|row| row.name);
    assert_eq!(Vec::from_iter(rows.filter(|row| !all.contains(&format!(" [{row}]")))), [""; 0]);
}
