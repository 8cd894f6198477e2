//! `polystat scan`: its logs, its page, and the rules of its folder.

#[cfg(unix)]
mod resuming;
#[cfg(unix)]
mod trust;

use std::io::Write;

use crate::project::{CLEAN, CYCLE, Project, places};

const SCAN: &str = "scan list --out out --no-detect";
const GIT: &str = "git -c user.name=test -c user.email=test@example.org -c commit.gpgsign=false";

/// Folders with one error each, and their list.
fn folders(names: &[&str]) -> Project {
    let project = Project::with(&[("list", &names.join("\n"))]);
    names.iter().for_each(|name| project.write(format!("{name}/Cycle.java"), CYCLE));
    project
}

/// Commits a folder as a repository of its own, and gives its URL.
fn commit(project: &Project, folder: &str) -> String {
    project.shell(&format!("cd {folder}; git init -q .; git add -A; {GIT} commit -qm change")).expect(0);
    format!("file://{}", project.path(folder).display())
}

fn logs(project: &Project, folder: &str) -> Vec<String> {
    project.names(folder).into_iter().filter(|name| name.ends_with(".sarif")).collect()
}

#[test]
fn each_kind_of_line_gets_the_log_that_check_writes() {
    let project = folders(&["plain", "cloned", "packed-1.0"]);
    project.write("plain/.polystat.conf", "polystat { levels { mutual-recursion = warning } }");
    let url = commit(&project, "cloned");
    project.shell("tar czf packed-1.0.tar.gz packed-1.0; git clone -q --bare cloned bare.git").expect(0);
    let mut jar = zip::ZipWriter::new(std::fs::File::create(project.path("lib.jar")).unwrap());
    jar.start_file("Cycle.java", zip::write::SimpleFileOptions::default()).unwrap();
    jar.write_all(CYCLE.as_bytes()).unwrap();
    jar.finish().unwrap();
    project.write("list", format!("# all of them\nplain/\n\n{url}\nbare.git\npacked-1.0.tar.gz\nlib.jar\n"));

    project.run(SCAN).expect(0).prints("Analyzed 5 of 5 repositories: 4 errors and 1 warning");
    for (log, folder) in [("plain", "plain"), ("cloned", "cloned"), ("bare", "cloned"), ("packed-1.0", "packed-1.0")] {
        let single = project.shell(&format!("cd {folder}; polystat check --no-detect --sarif")).expect(1);
        assert_eq!(project.read(&format!("out/{log}.sarif")), single.stdout, "{log}");
    }
    assert_eq!(places(&project.json("out/lib.sarif")), ["mutual-recursion Cycle.java:8"]);
    project.run(&format!("{SCAN} --fail-on error")).expect(1);
}

#[test]
fn the_page_ranks_and_says_what_was_not_analyzed() {
    let project = folders(&["one", "two"]);
    project.write("two/More.java", CYCLE.replace("Base", "Upper").replace("Derived", "Lower"));
    project.write("clean/Clean.java", CLEAN);
    project.write("clean/Binary.java", b"\0\0\xff");
    project.write("unreadable/Binary.java", b"\0\0\xff");
    project.write("prose/README", "");
    project.write("cut.zip", "PK");
    project.write("list", "clean\none\n<script>&\nprose\ntwo\nunreadable\ncut.zip\nfile:///nowhere/absent.git");
    let run = project.run(SCAN).expect(1).says("<script>& was not analyzed: cannot read it");
    run.says("file:///nowhere/absent.git was not analyzed: git cannot").says("cut.zip was not analyzed");

    let page = project.read("out/index.html");
    let at = |text: &str| page.find(text).unwrap_or_else(|| panic!("no `{text}` in {page}"));
    let order = ["Could not be", "&lt;script&gt;&amp;", "\"unreadable.sarif", "Ranking", "\"two.sarif", "\"one.sarif"];
    assert!(order.into_iter().chain(["\"clean.sarif"]).map(at).is_sorted());
    assert!(page[at("\"clean.sarif")..].contains("Binary.java was not analyzed") && !page.contains("<script"));
    assert!(at("Without source") < at(">prose<"));
}

#[test]
fn shards_merge_into_the_index_of_a_whole_run() {
    let project = folders(&["a", "b", "c", "d", "e"]);
    project.run(SCAN).expect(0);
    for shard in 1..=2 {
        project.run(&format!("scan list --no-detect --out part{shard} --shard {shard}/2")).expect(0);
        project.run(&format!("scan list --no-detect --out shared --shard {}/2", shard - 1)).expect(0);
    }
    assert_eq!(logs(&project, "part2"), ["b.sarif", "d.sarif"]);
    project.run("scan list --out merged --merge part1").expect(1).says("b has a result in none of the folders");
    project.run("scan list --out merged --merge part1 part2").expect(0);
    project.shell("mkdir copied; cp -R part1/* copied; cp -R part2/* copied").expect(0);
    project.run("scan list --out copied --merge").expect(0);
    for folder in ["merged", "copied", "shared"] {
        assert_eq!(project.read(&format!("{folder}/index.html")), project.read("out/index.html"), "{folder}");
        let again = project.run(&format!("scan list --no-detect --out {folder}")).expect(0);
        assert_eq!(again.stdout.matches("unchanged").count(), 5, "{folder}");
    }
    project.write("a/Cycle.java", CLEAN);
    project.run("scan list --no-detect --out copied").expect(0);
    assert!(places(&project.json("copied/a.sarif")).is_empty());
    project.run("scan list --out merged --merge absent").expect(2).says("cannot merge absent");
}

#[test]
fn only_our_own_unchanged_files_are_replaced_or_removed() {
    let project = folders(&["a", "b", "c", "d"]);
    project.write("out/a.sarif", "mine");
    project.run(SCAN).expect(2).says("a.sarif is not overwritten");
    project.write("out/b.sarif", "edited");
    project.write("list", "d");
    project.run(SCAN).expect(0).says("no longer listed: a, b, c");
    assert_eq!(logs(&project, "out"), ["a.sarif", "b.sarif", "d.sarif"]);
    assert_eq!([project.read("out/a.sarif"), project.read("out/b.sarif")], ["mine", "edited"]);

    let edited = project.read("out/index.html").replace("Ranking", "Our ranking");
    project.write("out/index.html", &edited);
    project.run(SCAN).expect(2).says("index.html is not overwritten");
    assert_eq!(project.read("out/index.html"), edited);
}

#[test]
fn a_wrong_request_is_refused_before_any_work() {
    let project = folders(&["a"]);
    project.write("empty", "# nothing\n");
    project.run("scan absent --out out").expect(2).says("cannot read the list absent");
    project.run("scan list --out list").expect(2).says("it is not a folder");
    project.run("scan empty --out out").expect(2).says("names no repository");
    project.run("scan list --out out --shard 3/2").expect(2).says("I at most N");
    project.run("scan list --out out --include no-such-rule").expect(2).says("no-such-rule");
    assert!(!project.path("out").exists());
}
