//! Where the jar comes from.

use std::fs;

use crate::server::Server;
use crate::{Machine, expect, files_under, jar, outcome, runnable_jar};

const J2EO: &str = "/org/polystat/j2eo/0.6.0/j2eo-0.6.0.jar";
const CACHED: &str = "home/.cache/polystat/jars/j2eo-v0.6.0.jar";
const EXTERNAL: &str = "java --translator external";

#[test]
fn a_jar_never_runs_unasked() {
    let machine = Machine::new();
    machine.write("work/j2eo.jar", runnable_jar());
    expect(machine.run("java"), 0, &["Main.java:8:"]);
    machine.write("work/.polystat.conf", "polystat { j2eo = j2eo.jar }");
    expect(machine.run("java --translator builtin"), 0, &["Main.java:8:"]);
    assert!(machine.jars_run().is_empty());
    expect(machine.run("java"), 0, &["Main.java:7:"]);
    expect(machine.run("python --j2eo j2eo.jar"), 2, &["are for `polystat java`"]);
}

#[test]
fn local_jars_are_tried_in_order() {
    let machine = Machine::new();
    let in_maven = format!("home/.m2/repository{J2EO}");
    for place in [&in_maven, CACHED, "work/j2eo.jar", "work/j2eo-v0.6.0.jar"] {
        machine.write(place, runnable_jar());
        expect(machine.run(EXTERNAL), 0, &[]);
        assert_eq!(machine.jars_run().pop(), fs::canonicalize(machine.path(place)).ok());
    }
    expect(machine.run("java --j2eo absent.jar"), 2, &["cannot read absent.jar"]);
    machine.write("work/library.jar", jar("Manifest-Version: 1.0\n"));
    expect(machine.run("java --j2eo library.jar"), 2, &["library.jar is not a runnable jar", "Main-Class"]);
    assert!(machine.repository.requests().is_empty());
}

#[test]
fn a_download_follows_a_redirect_and_replaces_a_damaged_copy() {
    let machine = Machine::new();
    machine.write(CACHED, "half a jar");
    machine.repository.publish(J2EO, &runnable_jar());
    machine.repository.serve("/mirror.jar", &runnable_jar());
    machine.repository.answer(J2EO, "302 Found\r\nLocation: /mirror.jar", 0, b"");
    for _ in 0..2 {
        expect(machine.run(EXTERNAL), 0, &["Main.java:7:"]);
    }
    assert_eq!(machine.repository.requests(), [J2EO, "/mirror.jar", &format!("{J2EO}.sha1")]);
    assert_eq!(fs::read(machine.path(CACHED)).unwrap(), runnable_jar());
}

#[test]
fn a_bad_download_leaves_nothing_and_says_what_to_do() {
    type Fault = fn(&Server);
    let faults: [(Fault, &str); 5] = [
        (|_| {}, "no such file (404)"),
        (|server| server.answer(J2EO, "503 Service Unavailable", 0, b""), "answered 503"),
        (|server| server.answer(J2EO, "200 OK", 1_000, b"PK"), "cut after 2 bytes"),
        (|server| server.serve(J2EO, &runnable_jar()), "no checksum"),
        (|server| server.publish(J2EO, b"<html>Sign in</html>"), "not a runnable jar"),
    ];
    for (fault, cause) in faults {
        let machine = Machine::new();
        fault(&machine.repository);
        expect(machine.run(EXTERNAL), 2, &["cannot get j2eo 0.6.0", cause, "`mvn` is not installed", "--j2eo PATH"]);
        assert!(files_under(&machine.path("home/.cache/polystat/jars")).is_empty(), "{cause}");
    }
}

#[test]
fn maven_is_asked_when_the_download_fails() {
    let machine = Machine::new();
    machine.script("mvn", "echo '[ERROR] Could not find artifact'; exit 1");
    expect(machine.run("java --j2eo-version 0.5.3"), 2, &["(404)", "Could not find artifact"]);
    machine.write("home/real.jar", runnable_jar());
    machine.script("mvn", r#"case "$*" in *=org.polystat:j2eo:0.5.3:jar) cp "$HOME/real.jar" j2eo-0.5.3.jar ;; esac"#);
    expect(machine.run("java --j2eo-version 0.5.3"), 0, &["Main.java:7:"]);
    assert!(machine.path("home/.cache/polystat/jars/j2eo-v0.5.3.jar").exists());
}

#[test]
fn a_wrong_checksum_ends_the_search() {
    for sum in [&b"da39a3ee5e6b4b0d3255bfef95601890afd80709"[..], b"\xff\xfe"] {
        let machine = Machine::new();
        machine.write("home/real.jar", runnable_jar());
        machine.script("mvn", r#"cp "$HOME/real.jar" "$HOME/asked"; cp "$HOME/real.jar" j2eo-0.6.0.jar"#);
        machine.repository.serve(J2EO, &runnable_jar());
        machine.repository.serve(&format!("{J2EO}.sha1"), sum);
        expect(machine.run(EXTERNAL), 2, &["does not match its published .sha1", "no other source was tried"]);
        assert!(!machine.path("home/asked").exists() && !machine.path(CACHED).exists());
    }
}

#[test]
fn maven_is_kept_to_the_named_repository() {
    let (machine, named) = (Machine::new(), Server::start());
    machine.write("home/.m2/settings.xml", "<settings/>");
    machine.script("mvn", r#"echo "$*" > "$HOME/asked"; [ "$1" = --settings ] && cat "$2" >> "$HOME/asked"; exit 1"#);

    expect(machine.run(&format!("{EXTERNAL} --maven-repository {}/get?path=", named.address)), 2, &["was not asked"]);
    assert!(!machine.path("home/asked").exists());

    let address = named.address.replace("//", "//me:secret@");
    expect(machine.run(&format!("{EXTERNAL} --maven-repository {address}/releases")), 2, &["(404)"]);
    let asked = fs::read_to_string(machine.path("home/asked")).unwrap();
    for fragment in [
        &format!("-Dpolystat.repository={}/releases/ ", named.address),
        &format!("--global-settings {} ", machine.path("home/.m2/settings.xml").display()),
        "<mirrorOf>*</mirrorOf><url>${polystat.repository}</url>",
    ] {
        assert!(asked.contains(fragment), "{asked}");
    }
    assert!(!asked.contains("secret"), "{asked}");
}

#[test]
fn the_flag_names_the_repository_and_a_proxy_is_honoured() {
    let (machine, named, proxy) = (Machine::new(), Server::start(), Server::start());
    proxy.publish(&format!("{}/get?path={}", named.address, &J2EO[1..]), &runnable_jar());
    let mut command = machine.command(&format!("{EXTERNAL} --maven-repository {}/get?path=", named.address));
    expect(outcome(command.env("http_proxy", &proxy.address).output().unwrap()), 0, &["Main.java:7:"]);
    assert!(named.requests().is_empty() && machine.repository.requests().is_empty());
}

#[test]
fn a_password_in_the_address_is_not_shown() {
    let machine = Machine::new();
    let address = machine.repository.address.replace("//", "//me:secret@");
    let (status, text) = machine.run(&format!("{EXTERNAL} --maven-repository {address}"));
    assert!(status == 2 && text.contains(J2EO) && !text.contains("secret"), "{text}");
}

#[test]
fn a_version_cannot_leave_the_cache() {
    let machine = Machine::new();
    for version in ["../../x", "1/../2", "..", "1\\2", "1?a", "1:sources"] {
        expect(machine.run(&format!("java --j2eo-version {version}")), 2, &["is not a version of j2eo"]);
    }
    assert!(machine.repository.requests().is_empty());
}
