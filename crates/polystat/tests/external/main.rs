//! The external translators, with a stand-in for `java` and a repository on loopback.
#![cfg(unix)]

mod finding;
mod running;
mod server;

use std::fs;
use std::io::{Cursor, Write};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use server::Server;
use tempfile::TempDir;

/// The method `touch` is on line 7.
const JAVA: &str = "\
class Base {
    protected int state;
}

class Derived extends Base {
    int other() { return 0; }
    int touch() {
        return state;
    }
}
";

/// The same classes in j2eo's manner.
const EO: &str = "\
[] > class__Base
  [] > new
    [] > this
      memory 0 > state
    this > @

[] > class__Derived
  class__Base > @
  [] > new
    [] > this
      class__Base.new > @
      [this] > touch
        this.state > @
    this > @
";

/// Acts as `java -jar JAR -o OUT IN` or `java -jar JAR FILE`. A word in a source file picks a fault.
const STAND_IN: &str = r#"
echo "$2" >> "$HOME/jars"
if [ "$3" != -o ]; then
    if grep -q REFUSE "$3"; then echo "Not Supported"; else echo "[] > main" > "${3%.py}.eo"; fi
    exit
fi
cd "$5"
if grep -rq CRASH .; then echo "Exception in thread main java.lang.StackOverflowError" >&2; exit 1; fi
if grep -rq HANG .; then sleep 600 & echo "$$ $!" > "$HOME/pids.new"; mv "$HOME/pids.new" "$HOME/pids"; wait; fi
find . -name '*.java' | while read -r file; do
    echo "$file" >> "$HOME/given"
    mkdir -p "$4/${file%/*}"
    case $(cat "$file") in
        *INVALID*) echo "[] > > >" ;;
        *GIVEUP*) echo "+package failed translation!" ;;
        *EMPTY*) ;;
        *OMITTED*) printf '# j2eo team\n\n+alias stdlib.lang.class__Object\n\n' ;;
        *) cat "$HOME/translation.eo" ;;
    esac > "$4/${file%.java}.eo"
done
"#;

/// A home folder, a working directory, a `PATH` with no real `java` or `mvn`, and a repository.
struct Machine {
    root: TempDir,
    repository: Server,
}

impl Machine {
    fn new() -> Self {
        let machine = Self { root: TempDir::new().unwrap(), repository: Server::start() };
        machine.write("home/translation.eo", EO);
        machine.write("work/src/a b/Main.java", JAVA);
        machine.script("java", STAND_IN);
        fs::create_dir(machine.path("tmp")).unwrap();
        let folders: Vec<PathBuf> = std::env::split_paths(&std::env::var_os("PATH").unwrap()).collect();
        for tool in ["cat", "cp", "find", "grep", "mkdir", "mv", "sleep"] {
            let real = folders.iter().map(|folder| folder.join(tool)).find(|path| path.exists()).unwrap();
            symlink(real, machine.path("bin").join(tool)).unwrap();
        }
        machine
    }

    fn path(&self, relative: &str) -> PathBuf {
        self.root.path().join(relative)
    }

    fn write(&self, relative: &str, content: impl AsRef<[u8]>) {
        let path = self.path(relative);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    fn script(&self, name: &str, body: &str) {
        let relative = format!("bin/{name}");
        self.write(&relative, format!("#!/bin/sh\n{body}"));
        fs::set_permissions(self.path(&relative), fs::Permissions::from_mode(0o755)).unwrap();
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_polystat"));
        command.args(arguments.split(' ')).args(["--in", "src", "--concise"]).current_dir(self.path("work"));
        command.env_clear().env("POLYSTAT_MAVEN_REPOSITORY", &self.repository.address);
        command.env("HOME", self.path("home")).env("PATH", self.path("bin")).env("TMPDIR", self.path("tmp"));
        command
    }

    /// The exit status, and all that was printed.
    fn run(&self, arguments: &str) -> (i32, String) {
        let outcome = outcome(self.command(arguments).output().unwrap());
        assert_eq!(files_under(&self.path("tmp")), Vec::<PathBuf>::new());
        outcome
    }

    /// The jars that `java` was given, each time it ran.
    fn jars_run(&self) -> Vec<PathBuf> {
        let log = fs::read_to_string(self.path("home/jars")).unwrap_or_default();
        log.lines().map(|jar| fs::canonicalize(jar).unwrap_or(jar.into())).collect()
    }
}

fn outcome(output: Output) -> (i32, String) {
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

fn jar(manifest: &str) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("META-INF/MANIFEST.MF", zip::write::SimpleFileOptions::default()).unwrap();
    zip.write_all(manifest.as_bytes()).unwrap();
    zip.finish().unwrap().into_inner()
}

fn runnable_jar() -> Vec<u8> {
    jar("Manifest-Version: 1.0\r\nMain-Class: Main\r\n")
}

#[track_caller]
fn expect((status, text): (i32, String), wanted_status: i32, fragments: &[&str]) {
    assert!(status == wanted_status && fragments.iter().all(|fragment| text.contains(fragment)), "{status}: {text}");
}
