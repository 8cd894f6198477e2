//! Translates the Java files under a folder, and prints the statistics, or with `--print` the EO.

use std::error::Error;
use std::path::{Path, PathBuf};

use polystat_eo::Source;

fn collect(path: &Path, files: &mut Vec<PathBuf>) -> std::io::Result<()> {
    if path.is_dir() {
        for entry in path.read_dir()? {
            collect(&entry?.path(), files)?;
        }
    } else if path.extension().is_some_and(|extension| extension == "java") {
        files.push(path.to_owned());
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let mut files = Vec::new();
    collect(Path::new(arguments.first().ok_or("usage: translate PATH [--print]")?), &mut files)?;
    files.sort();
    let start = std::time::Instant::now();
    let mut units = Vec::new();
    for file in &files {
        let text = String::from_utf8_lossy(&std::fs::read(file)?).into_owned();
        units.push(polystat_java::parse(&Source { path: file.to_string_lossy().into_owned(), text }));
    }
    let parsed = start.elapsed();
    let output = polystat_java::translate(&units, &[]);
    eprintln!("parsed in {parsed:.2?}, translated in {:.2?}", start.elapsed() - parsed);
    for (file, translation) in files.iter().zip(&output.translations) {
        for problem in &translation.problems {
            eprintln!("{}:{}: {:?}: {}", file.display(), problem.span.start.line, problem.severity, problem.message);
        }
        if arguments.get(1).is_some_and(|flag| flag == "--print") {
            println!("{}", polystat_eo::print(&translation.program));
        }
    }
    let nodes: usize = output.translations.iter().map(|translation| translation.program.node_count()).sum();
    eprintln!("{nodes} EO nodes");
    output.statistics.iter().for_each(|(name, count)| eprintln!("{count} {name}"));
    Ok(())
}
