//! `polystat graph`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use polystat_finding::Confidence;
use polystat_report::Report;
use polystat_report::console::Console;
use polystat_report::graph::{Direction, Graph};
use regex::Regex;

use polystat_driver::input::{Input, InputFile};
use polystat_driver::language::Language;
use polystat_driver::options::Options;
use polystat_driver::progress::Progress;
use polystat_driver::spelling::nearest;
use polystat_driver::{pipeline, rules, runtime, terminal};

use crate::Status;
use crate::flags::word;

#[derive(Args)]
pub struct Request {
    /// What to draw
    kind: Kind,
    /// The language of the source [default: the config's, or else the one that most files are in]
    #[arg(value_parser = word::<Language>())]
    pub language: Option<Language>,
    /// A folder, a source file, a jar or zip of sources, or - [default: the config's, or else standard input]
    #[arg(long = "in", value_name = "PATH")]
    pub input: Option<PathBuf>,
    /// The notation to write
    #[arg(long, default_value = "dot")]
    format: Notation,
    /// Keep only the nodes whose qualified name matches; repeatable
    #[arg(long, visible_alias = "filter", value_name = "REGEX")]
    include: Vec<Regex>,
    /// Leave out the nodes whose qualified name matches; repeatable
    #[arg(long, value_name = "REGEX")]
    exclude: Vec<Regex>,
    /// Keep only the paths that start here: a qualified name, or its last parts, such as Shelf.slots
    #[arg(long, value_name = "NAME")]
    from: Option<String>,
    /// Keep only the paths that end here
    #[arg(long, value_name = "NAME")]
    to: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    Classes,
    Calls,
}

#[derive(Clone, Copy, ValueEnum)]
enum Notation {
    Dot,
    Mermaid,
}

pub fn run(request: &Request, options: &Options) -> Result<Status> {
    let mut graph = runtime::on_pool(options.threads, || build(request, options))?;
    request.narrow(&mut graph)?;
    if graph.names().next().is_none() {
        terminal::warn("the graph is empty: no such path exists, or no name passes the filters");
    }
    let direction = match request.kind {
        Kind::Classes => Direction::Up,
        Kind::Calls => Direction::Right,
    };
    terminal::print(match request.format {
        Notation::Dot => graph.dot(direction),
        Notation::Mermaid => graph.mermaid(direction),
    })?;
    Ok(Status::Completed)
}

fn build(request: &Request, options: &Options) -> Result<Graph> {
    let mut progress = Progress::new(options.quiet);
    // The config's language speaks for the config's input only.
    let language = request.language.or(options.language.filter(|_| request.input.is_none()));
    let inputs = progress.phase("reading", || Input::by_language(options, language))?;
    let (language, mut input) = inputs.into_iter().max_by_key(|(_, input)| input.files.len()).expect("never empty");
    let translated = pipeline::translate(language, &input, options, &mut progress)?;
    let (model, notices) = translated.into_model(&mut progress);
    let (rule, lowest) =
        (rules::Catalog::new(options).find("mutual-recursion")?, options.confidence.unwrap_or(Confidence::Medium));
    let findings = progress.phase("analyzing", || polystat_rules::analyze(model, &[rule], lowest)).findings;

    let files = input.files.iter_mut().map(InputFile::take_for_report).collect();
    let mut report = Report { remarks: input.remarks, ..Report::new(files, Vec::new(), Vec::new()) };
    report.add_notices(notices);
    terminal::eprint_styled(&Console { report: &report, verbose: options.verbose, width: None }.gaps(!options.quiet));
    if report.analyzed().next().is_none() {
        bail!("no file was analyzed");
    }

    let drawn = match request.kind {
        Kind::Classes => model.class_graph(),
        Kind::Calls => model.call_graph(),
    };
    let mut graph = Graph::new(&drawn.nodes, drawn.edges);
    for cycle in findings.iter().map(|finding| &finding.cycle) {
        match request.kind {
            Kind::Calls => graph.highlight_cycle(cycle),
            Kind::Classes => {
                cycle.iter().filter_map(|it| it.rsplit_once('.')).for_each(|(class, _)| graph.highlight(class))
            }
        }
    }
    Ok(graph)
}

impl Request {
    fn narrow(&self, graph: &mut Graph) -> Result<()> {
        let mut limits = Vec::new();
        for (end, backwards) in [(&self.from, false), (&self.to, true)] {
            if let Some(name) = end {
                limits.push(graph.reachable(&nodes_named(graph, name)?, backwards));
            }
        }
        graph.retain(|name| {
            let matches = |patterns: &[Regex]| patterns.iter().any(|pattern| pattern.is_match(name));
            limits.iter().all(|reached| reached.contains(name))
                && (self.include.is_empty() || matches(&self.include))
                && !matches(&self.exclude)
        });
        Ok(())
    }
}

/// The nodes whose name ends in these dotted parts.
fn nodes_named(graph: &Graph, wanted: &str) -> Result<Vec<String>> {
    let dots = wanted.matches('.').count();
    let start = |name: &str| name.rmatch_indices('.').nth(dots).map_or(0, |(dot, _)| dot + 1);
    let found: Vec<_> = graph.names().filter(|name| name[start(name)..] == *wanted).map(str::to_owned).collect();
    if found.is_empty() {
        let nearest = nearest(wanted, graph.names().map(|name| &name[start(name)..]));
        bail!("the graph has no `{wanted}`; the nearest is `{nearest}`");
    }
    Ok(found)
}
