//! `polystat phi`.

mod files;
mod flags;

use anyhow::{Context, Result, anyhow, bail, ensure};
use polystat_driver::terminal;
use polystat_finding::Level;
use polystat_phi::metrics::{Counts, Metrics};
use polystat_phi::{Bounds, Locator, Printer, Query, Rule, Store, Term, bytes_text};

use self::files::{Form, Format, Input, deliver, read_text};
use self::flags::Command;
pub use self::flags::Request;
use crate::Status;

/// The release whose syntax, rule files and flags are followed.
const PHINO: &str = "0.0.109";

pub fn run(Request { command, pin }: Request) -> Result<Status> {
    let store = &mut Store::default();
    let outcome = polystat_phi::on_large_stack(|| match command {
        _ if let Some(pin) = pin.filter(|pin| pin != PHINO) => Err(anyhow!("this follows phino {PHINO}, not {pin}")),
        Command::Rewrite(flags) => rewrite(store, &flags),
        Command::Dataize(flags) => dataize(store, &flags),
        Command::Match(flags) => list_matches(store, &flags),
        Command::Merge(flags) => merge(store, &flags),
        Command::Metrics(flags) => metrics(store, &flags),
    });
    Ok(outcome.map_or_else(
        |error| {
            terminal::say(Level::Error, &format!("{error:#}"));
            Status::Failed
        },
        |()| Status::Completed,
    ))
}

fn locator(store: &mut Store, flag: &'static str, text: &str) -> Result<Locator> {
    Locator::parse(store, text).context(flag)
}

fn rules(store: &mut Store, flags: &flags::Rewrite) -> Result<Vec<Rule>> {
    let mut rules = if flags.normalize { Rule::built_in() } else { Vec::new() };
    for path in &flags.rules {
        let rule = Rule::parse(store, &read_text(path)?).with_context(|| path.display().to_string())?;
        for key in rule.unknown_keys() {
            terminal::warn(&format!("{}: `{key}` is not a key of a rule, and is ignored", path.display()));
        }
        rules.push(rule);
    }
    Ok(rules)
}

fn rewrite(store: &mut Store, flags: &flags::Rewrite) -> Result<()> {
    let (form, mut bounds) = (Form::of(&flags.output)?, flags.limits.bounds(Bounds::USUAL)?);
    bounds.must = flags.must.as_deref().unwrap_or("0").parse().context("--must")?;
    let (place, view) = (locator(store, "--locator", &flags.locator)?, View::of(store, flags, form)?);
    let rules = rules(store, flags)?;
    let input = Input::of(&flags.source)?;
    let target = if flags.in_place { Some(own_file(flags, &input, form)?) } else { flags.output.target.as_deref() };
    let root = input.term(store)?;
    let in_input = || input.name.clone();
    let start = place.find(store, root).with_context(in_input)?;
    let outcome = polystat_phi::rewrite(store, start, &rules, bounds).with_context(in_input)?;
    if let Some(rule) = &outcome.unfinished {
        let message =
            format!("{}: rule `{rule}` still applies at the limit --max-cycles={}", input.name, bounds.max_cycles);
        ensure!(
            flags.limits.are_given(),
            "{message}; give that flag to go on for longer, or to print what it has come to"
        );
        terminal::warn(&message);
    }
    let shown = &outcome.sequence[if flags.sequence { 0 } else { outcome.sequence.len() - 1 }..];
    let wholes: Vec<_> = shown.iter().map(|&step| place.replace(store, root, step)).collect();
    let views = wholes.iter().map(|&whole| view.apply(store, whole)).collect::<Result<Vec<_>>>();
    let text = views.and_then(|views| form.text(store, &views)).with_context(in_input)?;
    let mut count = |term| Metrics::of_term(store, term, None).map(|metrics| metrics.program).with_context(in_input);
    let table = if flags.metrics { comparison(count(root)?, count(wholes[wholes.len() - 1])?) } else { String::new() };
    deliver(target, &text)?;
    terminal::eprint_styled(&table);
    Ok(())
}

/// The input file, if the output can take its place with nothing lost.
fn own_file<'a>(flags: &'a flags::Rewrite, input: &Input, form: Form) -> Result<&'a std::path::Path> {
    ensure!(flags.output.target.is_none(), "--in-place and --target exclude each other");
    let is_phi = matches!((input.format, form), (Format::Phi, Form::Phi(_)));
    ensure!(is_phi && !flags.sequence, "--in-place replaces φ with one result in φ; use --target");
    flags.source.file.as_deref().filter(|&path| path != "-").context("--in-place needs an input file")
}

/// The part of a result that is printed.
struct View {
    show: Locator,
    hide: Vec<Locator>,
    focus: Locator,
}

impl View {
    fn of(store: &mut Store, flags: &flags::Rewrite, form: Form) -> Result<Self> {
        ensure!(flags.show.len() < 2, "--show can be given only once");
        ensure!(matches!(form, Form::Phi(_)) || matches!(&*flags.focus, "Q" | "Φ"), "--focus goes with --output=phi");
        Ok(Self {
            show: locator(store, "--show", flags.show.first().map_or("Q", String::as_str))?,
            hide: flags.hide.iter().map(|path| locator(store, "--hide", path)).collect::<Result<_>>()?,
            focus: locator(store, "--focus", &flags.focus)?,
        })
    }

    fn apply(&self, store: &mut Store, whole: Term) -> Result<Term> {
        let shown = self.show.show(store, whole)?;
        let left = self.hide.iter().try_fold(shown, |term, path| path.hide(store, term))?;
        Ok(self.focus.find(store, left)?)
    }
}

fn comparison(before: Counts, after: Counts) -> String {
    let rows = [
        ("formations", before.formations, after.formations),
        ("dataless", before.dataless, after.dataless),
        ("applications", before.applications, after.applications),
        ("dispatches", before.dispatches, after.dispatches),
    ];
    let rows = rows.map(|(name, before, after)| format!("{name:12} {before:>9} {after:>9}\n"));
    format!("{:12} {:>9} {:>9}\n{}", "", "before", "after", rows.concat())
}

fn dataize(store: &mut Store, flags: &flags::Dataize) -> Result<()> {
    let (bounds, place) = (flags.limits.bounds(Bounds::DATAIZATION)?, locator(store, "--locator", &flags.locator)?);
    let input = Input::of(&flags.source)?;
    let root = input.term(store)?;
    let data = place.find(store, root).and_then(|term| polystat_phi::dataize(store, term, root, bounds));
    terminal::print(bytes_text(&data.context(input.name)?) + "\n")
}

fn list_matches(store: &mut Store, flags: &flags::Match) -> Result<()> {
    let mut printer = Printer::new(flags.look.style()?);
    let query = Query::parse(store, &flags.pattern, flags.when.as_deref())?;
    let input = Input::of(&flags.source)?;
    let root = input.term(store)?;
    if query.list(store, root, &mut printer).with_context(|| input.name.clone())? == 0 {
        bail!("{}: nothing matches the pattern", input.name);
    }
    terminal::print(printer.finish() + "\n")
}

fn merge(store: &mut Store, flags: &flags::Merge) -> Result<()> {
    let form = Form::of(&flags.output)?;
    ensure!(!flags.files.is_empty(), "name the files to merge");
    let terms = flags.files.iter().map(|file| Input::read(Some(file), &flags.format)?.term(store));
    let terms = terms.collect::<Result<Vec<_>>>()?;
    let merged = polystat_phi::merge(store, &terms)
        .map_err(|conflict| anyhow!("{}: {}", flags.files[conflict.index].display(), conflict.error))?;
    store.budget_for(merged);
    deliver(flags.output.target.as_deref(), &form.text(store, &[merged])?)
}

fn metrics(store: &mut Store, flags: &flags::Metrics) -> Result<()> {
    let (input, path) = (Input::of(&flags.source)?, flags.bindings_path.as_deref());
    let metrics = match input.format {
        Format::Phi => Metrics::of_text(store, &input.text, path),
        Format::Xmir | Format::Eo => {
            let term = input.term(store)?;
            Metrics::of_term(store, term, path)
        }
    };
    terminal::print(metrics.context(input.name)?.json() + "\n")
}
