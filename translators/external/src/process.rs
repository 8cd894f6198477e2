//! Child processes and scratch folders, none of which outlives the run.

use std::collections::BTreeSet;
use std::fmt;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use tempfile::TempDir;

const POLL: Duration = Duration::from_millis(10);
/// How long output is awaited after the process has ended, in case it handed its pipe on.
const LAST_WORDS: Duration = Duration::from_secs(1);
/// The output that is kept, from its end.
const MAX_OUTPUT_BYTES: usize = 256 << 10;
const MAX_QUOTED_CHARS: usize = 300;

struct Running {
    children: BTreeSet<u32>,
    folders: BTreeSet<PathBuf>,
}

static RUNNING: Mutex<Running> = Mutex::new(Running { children: BTreeSet::new(), folders: BTreeSet::new() });

fn running() -> MutexGuard<'static, Running> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Kills every child and removes every scratch folder. Other threads then block in this crate, so
/// the caller must end the process.
pub fn abort() {
    let running = running();
    running.children.iter().for_each(|&child| kill_group(child));
    for folder in &running.folders {
        // A dying child may add a file while the first attempt is under way.
        let _ = std::fs::remove_dir_all(folder).or_else(|_| std::fs::remove_dir_all(folder));
    }
    std::mem::forget(running);
}

/// Runs short `work` that [`abort`] waits for, and that does not start after it.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _running = running();
    work()
}

pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Result<Self> {
        let mut running = running();
        let folder = TempDir::with_prefix("polystat-").context("cannot make a temporary folder")?;
        running.folders.insert(folder.path().to_owned());
        Ok(Self(folder))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let mut running = running();
        let _ = std::fs::remove_dir_all(self.path());
        running.folders.remove(self.path());
    }
}

/// Shown after the program's name.
pub enum Failure {
    Missing,
    Broken(io::Error),
    Crashed(ExitStatus, Output),
    TimedOut(Duration),
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing => write!(f, "is not installed"),
            Self::Broken(error) => write!(f, "could not be run: {error}"),
            Self::Crashed(status, output) => write!(f, "failed ({status}){output}"),
            Self::TimedOut(limit) => write!(f, "was stopped at the time limit of {} s", limit.as_secs()),
        }
    }
}

/// What a process printed. It is shown as the one line that says most, after a colon.
pub struct Output(pub String);

impl fmt::Display for Output {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = || self.0.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("at "));
        let names_cause = |line: &&str| ["Exception", "Error", "ERROR"].iter().any(|word| line.contains(word));
        match lines().find(names_cause).or_else(|| lines().next_back()) {
            Some(line) => write!(f, ": {}", line.chars().take(MAX_QUOTED_CHARS).collect::<String>()),
            None => Ok(()),
        }
    }
}

/// Runs a program with no shell and no input.
pub fn run(mut command: Command, limit: Duration) -> Result<Output, Failure> {
    let (reader, writer) = io::pipe().map_err(Failure::Broken)?;
    command.stdin(Stdio::null()).stdout(writer.try_clone().map_err(Failure::Broken)?).stderr(writer);
    isolate(&mut command);
    let spawned = {
        let mut running = running();
        command.spawn().inspect(|child| _ = running.children.insert(child.id()))
    };
    // It holds the pipe's other end, which has to close for the reader to finish.
    drop(command);
    let mut child = spawned.map_err(|error| {
        if error.kind() == io::ErrorKind::NotFound { Failure::Missing } else { Failure::Broken(error) }
    })?;

    let (sender, printed) = mpsc::channel();
    std::thread::spawn(move || sender.send(tail(reader)));
    let status = wait(&mut child, limit)?;
    let output = Output(printed.recv_timeout(LAST_WORDS).unwrap_or_default());
    if status.success() { Ok(output) } else { Err(Failure::Crashed(status, output)) }
}

/// Waits for the child, then kills whatever is left of its group.
fn wait(child: &mut Child, limit: Duration) -> Result<ExitStatus, Failure> {
    let started = Instant::now();
    let outcome = loop {
        match child.try_wait() {
            Ok(Some(status)) => break Ok(status),
            Ok(None) if started.elapsed() < limit => std::thread::sleep(POLL),
            Ok(None) => break Err(Failure::TimedOut(limit)),
            Err(error) => break Err(Failure::Broken(error)),
        }
    };
    kill_group(child.id());
    let _ = child.kill();
    running().children.remove(&child.id());
    let _ = child.wait();
    outcome
}

fn tail(mut reader: impl Read) -> String {
    let (mut kept, mut chunk) = (Vec::new(), [0; 8 << 10]);
    while let Ok(count @ 1..) = reader.read(&mut chunk) {
        kept.extend_from_slice(&chunk[..count]);
        if kept.len() > 2 * MAX_OUTPUT_BYTES {
            kept.drain(..kept.len() - MAX_OUTPUT_BYTES);
        }
    }
    String::from_utf8_lossy(&kept).into_owned()
}

/// Gives the child a process group, since `java` and `mvn` are often scripts that start the real one.
#[cfg(unix)]
fn isolate(command: &mut Command) {
    use std::os::unix::process::CommandExt;

    command.process_group(0);
    // This covers the signals that leave us no time to call `abort`.
    #[cfg(target_os = "linux")]
    // SAFETY: the closure makes one system call, and neither allocates nor locks.
    unsafe {
        command.pre_exec(|| Ok(rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::KILL))?));
    }
}

#[cfg(unix)]
fn kill_group(leader: u32) {
    if let Some(group) = i32::try_from(leader).ok().and_then(rustix::process::Pid::from_raw) {
        let _ = rustix::process::kill_process_group(group, rustix::process::Signal::KILL);
    }
}

/// A console sends Ctrl-C to the children itself.
#[cfg(not(unix))]
fn isolate(_: &mut Command) {}

#[cfg(not(unix))]
fn kill_group(_: u32) {}
