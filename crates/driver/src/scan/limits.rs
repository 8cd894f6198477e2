//! What holds in the processes that work on one repository: their memory, search paths and temporary folder.

use std::env;
use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use polystat_external::process::Scratch;

/// The exit status of a worker that outgrew its limit.
pub const OUT_OF_MEMORY: i32 = 3;
const LOCK: &str = "scan.lock";

/// Ends this process once it has held more than that. A limit of the kernel would count address space, of which the
/// threads' stacks and the allocator reserve far more than they use.
#[cfg(unix)]
pub fn watch_memory(most_bytes: u64) {
    const POLL: std::time::Duration = std::time::Duration::from_millis(10);
    const UNIT: u64 = if cfg!(target_os = "macos") { 1 } else { 1024 };
    // If the machine runs out first, Linux is to kill this process and not the scan.
    #[cfg(target_os = "linux")]
    let _ = fs::write("/proc/self/oom_score_adj", "1000");
    let check = move || {
        // SAFETY: `rusage` is plain numbers, which the call fills in, and `_exit` runs nothing of this process.
        unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            if libc::getrusage(libc::RUSAGE_SELF, &mut usage) == 0 && usage.ru_maxrss as u64 * UNIT > most_bytes {
                libc::_exit(OUT_OF_MEMORY);
            }
        }
    };
    check();
    std::thread::spawn(move || {
        loop {
            std::thread::sleep(POLL);
            check();
        }
    });
}

/// Limits the heap of another program.
#[cfg(unix)]
pub fn limit_memory(command: &mut Command, most_bytes: u64) {
    use std::os::unix::process::CommandExt;

    /// The stacks of its threads count as well.
    const LEAST_BYTES: u64 = 2 << 30;
    let most = most_bytes.max(LEAST_BYTES) as libc::rlim_t;
    // SAFETY: the closure makes one system call, and neither allocates nor locks.
    unsafe {
        command.pre_exec(move || {
            // It fails where a lower limit is set already.
            libc::setrlimit(libc::RLIMIT_DATA, &libc::rlimit { rlim_cur: most, rlim_max: most });
            Ok(())
        });
    }
}

#[cfg(not(unix))]
pub fn watch_memory(_: u64) {}

#[cfg(not(unix))]
pub fn limit_memory(_: &mut Command, _: u64) {}

/// An empty or relative entry of a search path would find a program or a library in the repository, once that is the
/// working directory.
pub fn fix_search_paths(command: &mut Command) {
    let working = env::current_dir().unwrap_or_else(|_| "/".into());
    for name in ["PATH", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH"] {
        let Some(list) = env::var_os(name).filter(|list| !list.is_empty()) else { continue };
        let entries = env::split_paths(&list).map(|entry| working.join(entry));
        command.envs(env::join_paths(entries).ok().map(|list| (name, list)));
    }
}

/// A temporary folder that a later scan removes if this one is killed.
pub struct Workplace {
    folder: Scratch,
    _lock: File,
}

impl Workplace {
    pub fn new() -> Result<Self> {
        let folder = Scratch::new()?;
        let draft = folder.path().join("lock");
        let lock = File::create(&draft).context("cannot write to a temporary folder")?;
        // It gets its name once it is held, so it is never seen free while the folder is in use.
        if lock.try_lock().is_ok() {
            fs::rename(draft, folder.path().join(LOCK))?;
        }
        Ok(Self { folder, _lock: lock })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Removes those that killed scans have left.
    pub fn sweep() {
        let entries = fs::read_dir(env::temp_dir()).into_iter().flatten().flatten();
        for entry in entries.filter(|entry| entry.file_name().to_string_lossy().starts_with("polystat-")) {
            let lock = entry.path().join(LOCK);
            if lock.is_file() && File::open(lock).is_ok_and(|lock| lock.try_lock().is_ok()) {
                let _ = fs::remove_dir_all(entry.path());
            }
        }
    }
}
