//! Threads, panics and interrupts.

use std::num::NonZeroUsize;
use std::panic;
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock};

use anyhow::{Context, Result};
pub use polystat_eo::contain;

/// Address space, not memory: deeply nested source needs it, and other source never touches it.
const STACK_BYTES: usize = 256 << 20;
/// What a shell reports for a command ended by Ctrl-C.
const INTERRUPTED: i32 = 130;

/// Shared by the work that an interrupt must wait for.
static DELICATE: RwLock<()> = RwLock::new(());

pub fn install_handlers() {
    // A panic is reported where it is caught, with the file that it cost.
    if std::env::var_os("RUST_BACKTRACE").is_none_or(|value| value == "0") {
        panic::set_hook(Box::new(|_| {}));
    }
    keeping_ignored_signals(|| {
        let _ = ctrlc::set_handler(|| {
            let _finished = DELICATE.write();
            polystat_external::abort();
            crate::progress::clear();
            std::process::exit(INTERRUPTED);
        });
    });
}

/// A signal that is ignored, as under nohup or in a shell's background job, stays so. The others get the handler.
#[cfg(unix)]
fn keeping_ignored_signals(install: impl FnOnce()) {
    let is_ignored = |&signal: &libc::c_int| {
        // SAFETY: zeros are a valid `sigaction`, and with no new action the call only reads.
        unsafe {
            let mut old: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut old) == 0 && old.sa_sigaction == libc::SIG_IGN
        }
    };
    let ignored = Vec::from_iter([libc::SIGINT, libc::SIGTERM, libc::SIGHUP].into_iter().filter(is_ignored));
    install();
    for signal in ignored {
        // SAFETY: to ignore a signal runs no code.
        unsafe { libc::signal(signal, libc::SIG_IGN) };
    }
}

#[cfg(not(unix))]
fn keeping_ignored_signals(install: impl FnOnce()) {
    install();
}

/// Runs short `work` that Ctrl-C must not cut in half. It must not be nested.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _running = DELICATE.read().unwrap_or_else(PoisonError::into_inner);
    work()
}

pub fn locked<T>(value: &Mutex<T>) -> MutexGuard<'_, T> {
    value.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work` on a pool of threads with large stacks, by default one for each core.
pub fn on_pool<T: Send>(threads: Option<NonZeroUsize>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from)).stack_size(STACK_BYTES);
    pool.build().context("cannot start the worker threads; try fewer with --threads")?.install(work)
}

/// Keeps a large value until the process ends, which frees it faster than dropping would.
pub fn keep<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}
