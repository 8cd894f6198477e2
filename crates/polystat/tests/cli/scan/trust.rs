//! A scanned repository runs nothing and reaches nothing, and credentials stay out of all that is written.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::os::unix::fs::symlink;
use std::{env, fs, thread};

use super::{SCAN, commit, folders};
use crate::project::{CYCLE, Project, Run, notifications, places};

const FOUND: [&str; 1] = ["mutual-recursion Cycle.java:8"];
const SILENCE: &str = "polystat.excludeRules = [mutual-recursion]";

#[track_caller]
fn assert_nowhere(project: &Project, run: &Run, secret: &str) {
    let files = project.files("out").into_iter().map(|(name, bytes)| name + &String::from_utf8_lossy(&bytes));
    for text in files.chain([run.stdout.clone(), run.stderr.clone()]) {
        assert!(!text.contains(secret), "`{secret}` is in {text}");
    }
}

#[test]
fn its_config_names_no_jar_no_output_and_no_cache() {
    let project = folders(&["a", "b"]);
    let at = project.path("made").display().to_string();
    let keys = format!(
        "j2eo = x.jar, translator = external, outputFormats = [sarif], outputs.files = [\"{at}\"], outputTo = made, \
         tempDir = \"{at}\", cacheDir = \"{at}\", jdk = \"/\", since = HEAD, levels.mutual-recursion = warning"
    );
    project.write("a/.polystat.conf", format!("polystat {{ {keys} }}"));
    project.write("b/pyproject.toml", format!("[tool.polystat]\ncache-dir = '{at}'"));
    let before = project.names("a");
    project.run(SCAN).expect(0).prints("may not set `").prints("`j2eo`").prints("`cache-dir`").prints("1 warning in");
    assert!(!project.path("made").exists() && project.names("a") == before);
    assert_eq!(places(&project.json("out/a.sarif")), FOUND);
}

#[test]
fn its_config_reaches_nothing_outside() {
    let configs = [
        "polystat.input = \"../outside\"",
        "polystat.input = link",
        "polystat.input = ${?PLACE}",
        "polystat.excludeRules = [${HIDDEN}]",
        "polystat.libraries = [\"../outside\"]",
        "polystat.libraries = [paths.txt]",
        "polystat.libraries = [holder]",
        "polystat.libraries = [site]",
        "polystat.models = [\"../outside\"]",
        "polystat.baseline = \"../outside/silence.conf\"",
        "include \"../outside/silence.conf\"",
        "include required(file(\"link/silence\"))",
        "include\n\"\"\"link/silence.conf\"\"\"",
        "include \"inner\"",
    ];
    let names = Vec::from_iter((0..configs.len()).map(|index| format!("r{index}")).chain(["linked".into()]));
    let project = folders(&Vec::from_iter(names.iter().map(String::as_str)));
    project.write("outside/Hidden.java", CYCLE.replace("Derived", "Hidden"));
    project.write("outside/Hidden.eo", "[ Hidden");
    project.write("outside/silence.conf", SILENCE);
    symlink("../outside/silence.conf", project.path("linked/.polystat.conf")).unwrap();
    for (name, config) in names.iter().zip(configs) {
        project.write(format!("{name}/.polystat.conf"), config);
        project.write(format!("{name}/inner.json"), "include \"link/silence.conf\"");
        project.write(format!("{name}/paths.txt"), "../outside");
        project.write(format!("{name}/site/more.pth"), "../../outside");
        project.write(format!("{name}/holder/note"), "");
        symlink("../outside", project.path(format!("{name}/link"))).unwrap();
        symlink("../../outside", project.path(format!("{name}/holder/link"))).unwrap();
    }
    let run = Run::of(project.command(SCAN).env("PLACE", project.path("outside")).env("HIDDEN", "Hidden")).expect(0);
    for name in &names {
        assert_eq!(places(&project.json(&format!("out/{name}.sarif"))), FOUND, "{name}");
        let departures = &project.json(&format!("out/status/{name}.json"))["outcome"]["analyzed"]["departures"];
        assert_eq!(departures.as_array().unwrap().len(), usize::from(name != "r2"), "{name}");
    }
    assert_nowhere(&project, &run, "Hidden");
}

#[test]
fn its_config_may_include_its_own_files() {
    let project = folders(&["a"]);
    project.write("a/.polystat.conf", "include \"conf/rules\"\npolystat.libraries = [conf]");
    project.write("a/conf/rules.conf", SILENCE);
    assert!(!project.run(SCAN).expect(0).stdout.contains(".polystat.conf"));
    assert!(places(&project.json("out/a.sarif")).is_empty());
}

#[test]
fn links_and_environments_bring_in_no_outside_code() {
    let project = folders(&["plain", "cloned", "packed"]);
    project.write("outside/Hidden.java", CYCLE.replace("Derived", "Hidden").replace("Base", "Upper"));
    for name in ["plain", "cloned", "packed"] {
        symlink(project.path("outside/Hidden.java"), project.path(format!("{name}/Link.java"))).unwrap();
    }
    project.write("plain/.git/config", CYCLE.replace("Derived", "Hidden").replace("Base", "Upper"));
    symlink(".git/config", project.path("plain/Config.java")).unwrap();
    project.write("plain/child.py", "import base\nclass Child(base.Base):\n    pass\n");
    project.write("outside/base.py", "class Base:\n    pass\n");
    project.write("plain/.venv/pyvenv.cfg", "");
    project.write("plain/.venv/lib/python3/site-packages/more.pth", project.path("outside").to_str().unwrap());
    project.shell("tar cf packed.tar packed").expect(0);
    project.write("list", format!("plain\n{}\npacked.tar", commit(&project, "cloned")));
    let run = project.run("scan list --out out").expect(0).prints("Python environment .venv was not used");
    for name in ["plain", "cloned", "packed"] {
        let log = project.json(&format!("out/{name}.sarif"));
        assert_eq!(places(&log), FOUND);
        assert!(notifications(&log).concat().contains("Link.java was not analyzed"), "{name}");
    }
    assert!(project.read("out/plain.sarif").contains("a base that was not found"));
    assert_nowhere(&project, &run, "Hidden");
}

#[test]
fn no_ignore_file_or_lombok_config_is_read_through_a_link_to_the_outside() {
    let project = folders(&["outer", "inner"]);
    let tank = "@lombok.Getter class Tank { int level; }";
    for (name, folder) in [("outer", "outside"), ("inner", "inner/conf")] {
        project.write(format!("{name}/Tank.java"), tank);
        project.write(format!("{folder}/rules"), "Cycle.java");
        project.write(format!("{folder}/lombok"), "lombok.accessors.fluent = true");
        symlink(project.path(format!("{folder}/rules")), project.path(format!("{name}/.ignore"))).unwrap();
        symlink(project.path(format!("{folder}/lombok")), project.path(format!("{name}/lombok.config"))).unwrap();
    }
    project.run(SCAN).expect(0).prints(".ignore is a link that leads outside").prints("lombok.config is a link");
    let has_cycle = |name: &str| places(&project.json(&format!("out/{name}.sarif"))).contains(&FOUND[0].to_owned());
    assert_eq!(["outer", "inner"].map(has_cycle), [true, false]);

    // What a file holds counts towards a repository's revision only if it was read.
    let statuses =
        || ["outer", "inner"].map(|name| project.json(&format!("out/status/{name}.json"))["revision"].clone());
    let before = statuses();
    ["outside", "inner/conf"].iter().for_each(|folder| project.write(format!("{folder}/lombok"), "# changed"));
    project.run(SCAN).expect(0);
    let after = statuses();
    assert_eq!([before[0] == after[0], before[1] == after[1]], [true, false]);
}

#[test]
fn no_hook_filter_monitor_or_submodule_runs() {
    let project = folders(&["repo", "module"]);
    let module = commit(&project, "module");
    let script = format!("#!/bin/sh\necho \"$0\" >> '{}'\n", project.path("ran").display());
    for name in ["hooks/post-checkout", "hooks/reference-transaction", "program", "git"] {
        project.write(format!("repo/{name}"), &script);
    }
    project.write("repo/.gitattributes", "*.java filter=own");
    let add = format!("git -c protocol.file.allow=always submodule add -q {module} module");
    project.shell(&format!("cd repo; chmod +x hooks/* program git; git init -q .; {add}")).expect(0);
    let (url, program) = (commit(&project, "repo"), project.path("repo/program").display().to_string());
    let settings = format!(
        "[core]\nhooksPath = hooks\nfsmonitor = {program}\n[filter \"own\"]\nsmudge = {program}\nclean = {program}\n\
         [submodule]\nrecurse = true\n[protocol]\nallow = always\n"
    );
    project.write("user.gitconfig", &settings);
    project.write("repo/.git/config", project.read("repo/.git/config") + &settings);

    for (line, out) in [(&*url, "by-url"), ("repo", "by-path")] {
        project.write("list", line);
        let mut scan = project.command(&format!("scan list --no-detect --out {out}"));
        scan.env("GIT_CONFIG_GLOBAL", project.path("user.gitconfig"));
        Run::of(scan.env("PATH", format!(":{}", env::var("PATH").unwrap()))).expect(0);
        assert_eq!(fs::read_to_string(project.path("ran")).ok(), None, "{line}");
    }
    assert_eq!(places(&project.json("by-url/repo.sarif")), FOUND);
    assert!(project.read("by-url/index.html").contains("submodules were not fetched"));
    // The trap works.
    project.shell(&format!("GIT_CONFIG_GLOBAL=$PWD/user.gitconfig git clone -q {url} copy")).expect(0);
    assert!(project.read("ran").contains("post-checkout"));
}

/// Serves a folder to `user:s3cret-word`, and gives the port.
fn serve(folder: std::path::PathBuf) -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let head =
                Vec::from_iter(BufReader::new(&stream).lines().map_while(Result::ok).take_while(|it| !it.is_empty()));
            let path = head.first().and_then(|line| line.split([' ', '?']).nth(1)).unwrap_or("/");
            let (status, body) = match fs::read(folder.join(&path[1..])) {
                _ if !head.concat().contains("Basic dXNlcjpzM2NyZXQtd29yZA==") => ("401 Unauthorized", Vec::new()),
                Ok(body) => ("200 OK", body),
                Err(_) => ("404 Not Found", Vec::new()),
            };
            let fields = format!("WWW-Authenticate: Basic\r\nConnection: close\r\nContent-Length: {}", body.len());
            let _ = stream.write_all(&[format!("HTTP/1.1 {status}\r\n{fields}\r\n\r\n").into_bytes(), body].concat());
        }
    });
    port
}

#[test]
fn credentials_reach_the_server_and_nothing_else() {
    let project = folders(&["app"]);
    commit(&project, "app");
    project.shell("git clone -q --bare app served/app.git; git -C served/app.git update-server-info").expect(0);
    let host = format!("127.0.0.1:{}", serve(project.path("served")));
    let lines = [
        format!("http://user:s3cret-word@{host}/app.git"),
        format!("http://user:s3cret-word@{host}/absent.git"),
        format!("http://user:s3cret-wrong@{host}/denied.git"),
        format!("http://s3cret-token@{host}/asks.git"),
        format!("http://{host}/query.git?token=s3cret-query"),
    ];
    project.write("list", lines.join("\n"));
    let mut scan = project.command(SCAN);
    scan.env("GIT_CONFIG_GLOBAL", "/dev/null").env("no_proxy", "127.0.0.1").env("GIT_TRACE", "1");
    let run = Run::of(&mut scan).expect(1).says(&format!("http://{host}/denied.git was not analyzed"));
    assert_eq!(places(&project.json("out/app.sarif")), FOUND);
    assert_nowhere(&project, &run, "s3cret");
    assert_nowhere(&project, &project.run(&format!("scan {} --out out", lines[0])).expect(2), "s3cret");
}
