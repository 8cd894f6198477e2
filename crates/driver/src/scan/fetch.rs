//! Gets the newest commit of a repository by git, so that nothing of the repository is run and no URL is stored.

use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use polystat_external::process::{self, Failure, Output};

use super::address::Address;
use super::limits;

/// A user's `core.hooksPath` may be relative, and would then lead into the repository.
const SETTINGS: &[&str] = &[
    "core.hooksPath=/dev/null",
    "core.fsmonitor=false",
    "submodule.recurse=false",
    "fetch.recurseSubmodules=false",
    "gc.auto=0",
    "maintenance.auto=false",
];

/// These would lead git to the repository of a hook that started us.
const FOREIGN_VARIABLES: &[&str] =
    &["GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY", "GIT_CURL_VERBOSE"];

const REFERENCE: &str = "refs/scanned";

pub struct Remote<'a> {
    pub address: &'a Address,
    /// An empty folder, for the files.
    pub folder: &'a Path,
    pub deadline: Instant,
    pub most_bytes: u64,
}

impl Remote<'_> {
    /// The commit that its default branch is at, if it has one.
    pub fn head(&self) -> Result<Option<String>, Failure> {
        let listed = self.git(&["ls-remote", "--", self.address.with_credentials(), "HEAD"])?;
        Ok(listed.lines().find_map(|line| line.strip_suffix("\tHEAD")).map(str::to_owned))
    }

    /// Gives the commit that it got, which is newer than `head` if someone has pushed since.
    pub fn check_out(&self, head: &str) -> Result<String, Failure> {
        let format = if head.len() == 64 { "--object-format=sha256" } else { "--object-format=sha1" };
        self.git(&["init", "--quiet", "--template=", format])?;
        // This outranks the repository's .gitattributes, which can call on any filter that the user has, such as LFS.
        let info = self.folder.join(".git/info");
        fs::create_dir_all(&info)
            .and_then(|()| fs::write(info.join("attributes"), "* -filter\n"))
            .map_err(Failure::Broken)?;
        // Unlike a clone, this writes the URL to no file.
        let fetch = |depth: &[&str]| {
            let wanted = ["--", self.address.with_credentials(), &format!("+HEAD:{REFERENCE}")];
            let flags = ["-c", "core.logAllRefUpdates=false", "fetch", "--quiet", "--no-tags", "--no-write-fetch-head"];
            self.git(&[&flags, depth, &wanted].concat())
        };
        match fetch(&["--depth=1"]) {
            // A plain web server has only whole histories.
            Err(Failure::Crashed(_, Output(said))) if said.contains("support shallow") => fetch(&[])?,
            fetched => fetched?,
        };
        self.git(&["checkout", "--quiet", "--detach", REFERENCE])?;
        Ok(self.git(&["rev-parse", "HEAD"])?.lines().next_back().unwrap_or(head).to_owned())
    }

    fn git(&self, arguments: &[&str]) -> Result<String, Failure> {
        let mut command = Command::new("git");
        command.current_dir(self.folder).args(SETTINGS.iter().flat_map(|setting| ["-c", setting])).args(arguments);
        // A trace would show the credentials.
        let traces = env::vars_os().map(|(name, _)| name).filter(|it| it.to_string_lossy().starts_with("GIT_TRACE"));
        for name in traces.chain(FOREIGN_VARIABLES.iter().map(Into::into)) {
            command.env_remove(name);
        }
        if env::var_os("GIT_ALLOW_PROTOCOL").is_none() {
            command.env("GIT_ALLOW_PROTOCOL", "file:git:http:https:ssh");
        }
        if env::var_os("SSH_ASKPASS").is_none() {
            // Or else ssh would wait for a terminal that it does not have.
            command.env("SSH_ASKPASS", "false").env("SSH_ASKPASS_REQUIRE", "force");
        }
        command.env("GIT_TERMINAL_PROMPT", "0").env("GIT_NO_LAZY_FETCH", "1").env("LC_ALL", "C");
        limits::fix_search_paths(&mut command);
        limits::limit_memory(&mut command, self.most_bytes);
        match process::run(command, self.deadline.saturating_duration_since(Instant::now())) {
            Ok(Output(said)) => Ok(said),
            Err(Failure::Crashed(status, Output(said))) => {
                // The first of these has the cause, and advice follows it.
                let cause = said.lines().find_map(|line| line.strip_prefix("fatal: ").or(line.strip_prefix("ssh: ")));
                Err(Failure::Crashed(status, Output(self.address.redact(cause.unwrap_or(&said)))))
            }
            Err(other) => Err(other),
        }
    }
}
