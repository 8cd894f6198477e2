//! The time and the peak memory of a command.

use std::io::{self, Read, Seek};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

#[derive(Clone, Copy, Debug)]
pub struct Cost {
    pub seconds: f64,
    /// On all cores together.
    pub cpu_seconds: f64,
    /// The peak of resident memory, in millions of bytes.
    pub megabytes: f64,
}

/// A command that fails, or runs past the limit, has no cost to report.
pub fn once(command: &mut Command, limit: Duration) -> Result<Cost> {
    let name = command.get_program().display().to_string();
    let mut errors = tempfile::tempfile()?;
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(errors.try_clone()?);
    let start = Instant::now();
    let id = command.spawn().with_context(|| format!("cannot run {name}"))?.id() as libc::pid_t;
    let (finished, watch) = mpsc::channel::<()>();
    std::thread::spawn(move || {
        if watch.recv_timeout(limit) == Err(RecvTimeoutError::Timeout) {
            // SAFETY: this call touches no memory.
            unsafe { libc::kill(id, libc::SIGKILL) };
        }
    });
    let mut status = 0;
    // SAFETY: `rusage` is plain numbers, and both pointers outlive the call.
    let (reaped, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(id, &mut status, 0, &mut usage), usage)
    };
    let elapsed = start.elapsed();
    ensure!(reaped == id, "cannot wait for {name}: {}", io::Error::last_os_error());
    drop(finished);

    ensure!(elapsed < limit, "stopped after {} s", limit.as_secs());
    let mut said = Vec::new();
    errors.rewind()?;
    errors.read_to_end(&mut said)?;
    ensure!(status == 0, "{name} failed:\n{}", String::from_utf8_lossy(&said));
    let unit = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    let cpu_seconds =
        [usage.ru_utime, usage.ru_stime].map(|it| it.tv_sec as f64 + it.tv_usec as f64 / 1e6).iter().sum();
    Ok(Cost { seconds: elapsed.as_secs_f64(), cpu_seconds, megabytes: usage.ru_maxrss as f64 * unit / 1e6 })
}

/// The run of median time. A slow command is repeated less, since noise matters less to it.
pub fn median(mut run: impl FnMut() -> Result<Cost>) -> Result<Cost> {
    const MOST_RUNS: usize = 9;
    const ENOUGH_SECONDS: f64 = 3.0;
    let mut costs: Vec<Cost> = Vec::new();
    while costs.len() < MOST_RUNS && costs.iter().map(|cost| cost.seconds).sum::<f64>() < ENOUGH_SECONDS {
        costs.push(run()?);
    }
    costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(costs[costs.len() / 2])
}

/// Rounds that each time a command and then its baseline. The speed of a shared machine drifts, and a round sees the
/// same speed twice.
pub struct Rounds(Vec<(Cost, Cost)>);

impl Rounds {
    pub const COUNT: usize = 5;

    pub fn run(mut round: impl FnMut() -> Result<(Cost, Cost)>) -> Result<Self> {
        Ok(Self::of((0..Self::COUNT).map(|_| round()).collect::<Result<_>>()?))
    }

    pub fn of(mut rounds: Vec<(Cost, Cost)>) -> Self {
        rounds.sort_by(|a, b| ratio(a).total_cmp(&ratio(b)));
        Self(rounds)
    }

    /// The round of median ratio.
    pub fn median(&self) -> (Cost, Cost) {
        self.0[self.0.len() / 2]
    }

    /// The least and the greatest ratio.
    pub fn spread(&self) -> (f64, f64) {
        (ratio(&self.0[0]), ratio(&self.0[self.0.len() - 1]))
    }
}

fn ratio((ours, baseline): &(Cost, Cost)) -> f64 {
    ours.seconds / baseline.seconds
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_command_that_succeeds_has_a_cost() {
        let run = |script, limit| once(Command::new("sh").args(["-c", script]), Duration::from_secs(limit));
        assert!(run("exit 0", 600).unwrap().megabytes > 0.0);
        assert!(run("echo the cause >&2; exit 1", 600).unwrap_err().to_string().contains("the cause"));
        assert_eq!(run("exec sleep 600", 1).unwrap_err().to_string(), "stopped after 1 s");
    }
}
