//! Takes the Z3 library out of the pinned z3-solver wheel. pip fetches it, so the user's mirror and cache apply.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const PIN: &str = "requirements.txt";

/// Rust's target, the wheel's platform, and the library's name in the wheel.
const PLATFORMS: [(&str, &str, &str); 5] = [
    ("x86_64-unknown-linux-gnu", "manylinux2014_x86_64", "libz3.so"),
    ("aarch64-unknown-linux-gnu", "manylinux_2_34_aarch64", "libz3.so"),
    ("x86_64-apple-darwin", "macosx_13_0_x86_64", "libz3.dylib"),
    ("aarch64-apple-darwin", "macosx_13_0_arm64", "libz3.dylib"),
    ("x86_64-pc-windows-msvc", "win_amd64", "libz3.dll"),
];

fn main() -> ExitCode {
    println!("cargo::rerun-if-changed={PIN}");
    if env::var_os("CARGO_FEATURE_VENDORED").is_none()
        && let Err(error) = fetch()
    {
        eprintln!("Cannot get the Z3 library: {error}");
        eprintln!("To compile Z3 from source instead, use `--features vendored-z3`, or `make FEATURES=vendored-z3`.");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn fetch() -> Result<()> {
    let target = env::var("TARGET")?;
    let known = PLATFORMS.iter().find(|platform| platform.0 == target);
    let (_, platform, library) = known.ok_or_else(|| format!("z3-solver has no wheel for {target}"))?;
    let interpreter = interpreter().ok_or("the build needs Python 3 with pip (python3-pip on Debian)")?;

    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    let scratch = out.join("wheel");
    let _ = fs::remove_dir_all(&scratch);
    run(python(&interpreter)
        .args(["-m", "pip", "download", "--quiet", "--no-deps", "--only-binary", ":all:", "--platform", platform])
        .args(["--require-hashes", "--requirement", PIN, "--dest"])
        .arg(&scratch))?;
    let wheel = fs::read_dir(&scratch)?.next().ok_or("pip saved no wheel")??.path();
    run(python(&interpreter).args(["-m", "zipfile", "--extract"]).args([&wheel, &scratch]))?;
    fs::rename(scratch.join("z3/lib").join(library), out.join("libz3"))?;
    fs::remove_dir_all(&scratch)?;

    // The package's version is Z3's and one more number.
    let pin = fs::read_to_string(PIN)?;
    let package = pin.split_whitespace().find_map(|word| word.strip_prefix("z3-solver=="));
    let (version, _) = package.and_then(|package| package.rsplit_once('.')).ok_or("the pin names no version")?;
    println!("cargo::rustc-env=Z3_VERSION={version}");
    Ok(())
}

/// The first Python on the `PATH` that has pip. That of a virtual environment may not.
fn interpreter() -> Option<PathBuf> {
    let names = ["python3", "python"].map(|name| format!("{name}{}", env::consts::EXE_SUFFIX));
    env::split_paths(&env::var_os("PATH")?)
        .flat_map(|folder| names.clone().map(|name| folder.join(name)))
        .find(|path| run(python(path).args(["-c", "import pip"])).is_ok())
}

fn python(interpreter: &Path) -> Command {
    let mut command = Command::new(interpreter);
    // When pip itself runs this build, it hides the installed packages with these, and so hides itself.
    command.env_remove("PYTHONPATH").env_remove("PYTHONNOUSERSITE");
    command
}

fn run(command: &mut Command) -> Result<()> {
    let output = command.output()?;
    if output.status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&output.stderr).trim().into()) }
}
