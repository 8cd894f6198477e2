//! Gives the library's bytes to the system's loader, which takes only a file.

use std::error::Error;
use std::io::Write;

use libloading::Library;

type Opened = Result<Library, Box<dyn Error>>;

/// Not compressed: its pages cost nothing until they are read, and expanding them would cost each run that asks Z3.
static BYTES: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/libz3"));

pub fn open() -> Result<Library, String> {
    // That fails without /proc, or where files in memory may not be run.
    #[cfg(target_os = "linux")]
    if let Ok(library) = from_memory() {
        return Ok(library);
    }
    from_temporary_file().map_err(|error| error.to_string())
}

#[cfg(target_os = "linux")]
fn from_memory() -> Opened {
    use std::os::fd::FromRawFd;

    // SAFETY: the name ends in a zero. Older C libraries have no function for this call.
    let descriptor = unsafe { libc::syscall(libc::SYS_memfd_create, c"libz3".as_ptr(), libc::MFD_CLOEXEC) } as i32;
    if descriptor < 0 {
        return Err(std::io::Error::last_os_error().into());
    }
    // SAFETY: the descriptor is new, so nothing else owns it.
    let mut file = unsafe { std::fs::File::from_raw_fd(descriptor) };
    file.write_all(BYTES)?;
    // SAFETY: Z3's initializers set up only its own state.
    Ok(unsafe { Library::new(format!("/proc/self/fd/{descriptor}")) }?)
}

/// Windows cannot remove a library that is in use, so there the file stays behind.
pub fn from_temporary_file() -> Opened {
    let mut file = tempfile::Builder::new().prefix("polystat-z3-").suffix(std::env::consts::DLL_SUFFIX).tempfile()?;
    file.write_all(BYTES)?;
    let path = file.into_temp_path();
    // SAFETY: Z3's initializers set up only its own state.
    Ok(unsafe { Library::new(&*path) }?)
}
