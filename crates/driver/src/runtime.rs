//! Threads, panics and interrupts.

use std::num::NonZeroUsize;
use std::panic;
use std::sync::{PoisonError, RwLock};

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
    // This fails only where the signals are already ignored, as under nohup, which is then left so.
    let _ = ctrlc::try_set_handler(|| {
        let _finished = DELICATE.write();
        polystat_external::abort();
        crate::progress::clear();
        std::process::exit(INTERRUPTED);
    });
}

/// Runs short `work` that Ctrl-C must not cut in half. It must not be nested.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _running = DELICATE.read().unwrap_or_else(PoisonError::into_inner);
    work()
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
