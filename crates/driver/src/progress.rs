//! The phases of a run: a bar while each goes on, and its time and counts for `--stats`.

use std::fmt::Write;
use std::io::{self, IsTerminal};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use polystat_report::text::grouped;

const TICK: Duration = Duration::from_millis(100);

/// The bar on the screen, which a message or an interrupt has to take down first.
static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

pub struct Progress {
    visible: bool,
    started: Instant,
    times: Vec<(&'static str, Duration)>,
    counts: Vec<(String, u64)>,
}

impl Progress {
    pub fn new(quiet: bool) -> Self {
        let visible = !quiet && io::stderr().is_terminal();
        Self { visible, started: Instant::now(), times: Vec::new(), counts: Vec::new() }
    }

    /// A phase whose length is not known.
    pub fn phase<T>(&mut self, name: &'static str, work: impl FnOnce() -> T) -> T {
        self.run(name, "{msg:>12} {spinner} {elapsed}", 0, |_| work())
    }

    /// A phase that advances the bar `steps` times.
    pub fn steps<T>(&mut self, name: &'static str, steps: usize, work: impl FnOnce(&ProgressBar) -> T) -> T {
        self.run(name, "{msg:>12} [{bar:30}] {human_pos}/{human_len}", steps, work)
    }

    fn run<T>(&mut self, name: &'static str, template: &str, steps: usize, work: impl FnOnce(&ProgressBar) -> T) -> T {
        let bar = if self.visible { show(name, template, steps) } else { ProgressBar::hidden() };
        let start = Instant::now();
        let result = work(&bar);
        self.times.push((name, start.elapsed()));
        clear();
        result
    }

    /// Lists a part of the last phase as one of its own, before it.
    pub fn split_off(&mut self, name: &'static str, time: Duration) {
        if let Some((last, whole)) = self.times.pop() {
            self.times.extend([(name, time), (last, whole.saturating_sub(time))]);
        }
    }

    pub fn count(&mut self, name: impl Into<String>, count: u64) {
        self.counts.push((name.into(), count));
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// The table that `--stats` prints.
    pub fn statistics(&self) -> String {
        let mut out = String::new();
        for (name, count) in &self.counts {
            let _ = writeln!(out, "{:>12}  {name}", grouped(*count));
        }
        for (name, time) in self.times.iter().chain(&[("in all", self.elapsed())]) {
            let _ = writeln!(out, "{:>10.3} s  {name}", time.as_secs_f64());
        }
        out
    }
}

fn show(name: &'static str, template: &str, steps: usize) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the templates above are valid").progress_chars("=> ");
    let bar = ProgressBar::new(steps as u64).with_style(style).with_message(name);
    bar.enable_steady_tick(TICK);
    if let Ok(mut shown) = SHOWN.lock() {
        *shown = Some(bar.clone());
    }
    bar
}

/// Takes the bar off the screen.
pub fn clear() {
    if let Some(bar) = SHOWN.lock().ok().and_then(|mut shown| shown.take()) {
        bar.finish_and_clear();
    }
}
