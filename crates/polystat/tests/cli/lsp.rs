//! `polystat lsp`, spoken to in bare frames. `.ci/lsp` tests it with a client.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

use crate::project::{CLEAN, CYCLE, Project, STATE, text};

/// Keeps a server that never answers from hanging the tests.
const PATIENCE: Duration = Duration::from_secs(120);

struct Server {
    child: Child,
    messages: Receiver<Value>,
}

fn uri(project: &Project, path: &str) -> String {
    format!("file://{}", project.path(path).display())
}

fn read_frame(stream: &mut impl BufRead) -> Option<Value> {
    let headers = Vec::from_iter(stream.lines().map_while(Result::ok).take_while(|line| !line.is_empty()));
    let length = headers.first()?.strip_prefix("Content-Length: ").unwrap().parse().unwrap();
    serde_json::from_reader(stream.take(length)).ok()
}

impl Server {
    fn start(project: &Project, flags: &str, root: Option<&str>) -> Self {
        let mut child = project.command(&format!("lsp {flags}")).stdin(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, messages)) = (BufReader::new(child.stdout.take().unwrap()), channel());
        std::thread::spawn(move || std::iter::from_fn(|| read_frame(&mut output)).try_for_each(|it| sender.send(it)));
        let mut server = Self { child, messages };
        let params = json!({ "capabilities": {}, "rootUri": root.map(|root| uri(project, root)) });
        assert_eq!(server.ask("initialize", params)["result"]["serverInfo"]["name"], "polystat");
        server.tell("initialized", json!({}));
        server
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        write!(self.child.stdin.as_ref().unwrap(), "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    fn tell(&mut self, method: &str, params: Value) {
        self.send(json!({ "method": method, "params": params }));
    }

    fn wait(&self, is_it: impl Fn(&Value) -> bool) -> Value {
        std::iter::repeat_with(|| self.messages.recv_timeout(PATIENCE).unwrap()).find(is_it).unwrap()
    }

    fn ask(&mut self, method: &str, params: Value) -> Value {
        self.send(json!({ "id": method, "method": method, "params": params }));
        self.wait(|message| message["id"] == method)
    }

    /// `rule:line` for each finding, and the message of any other diagnostic.
    fn open(&mut self, uri: &str, content: &str) -> Vec<String> {
        let document = json!({ "uri": uri, "languageId": "java", "version": 1, "text": content });
        self.tell("textDocument/didOpen", json!({ "textDocument": document }));
        let published = self.wait(|message| message["params"]["uri"] == uri && message["params"]["version"] == 1);
        let short = |it: &Value| match it["code"].as_str() {
            Some(rule) => format!("{rule}:{}", it["range"]["start"]["line"].as_u64().unwrap() + 1),
            None => text(&it["message"]).to_owned(),
        };
        published["params"]["diagnostics"].as_array().unwrap().iter().map(short).collect()
    }

    fn status(mut self) -> Option<i32> {
        self.child.wait().unwrap().code()
    }
}

#[test]
fn the_exit_status_says_whether_a_shutdown_came_first() {
    let project = Project::mixed();
    let mut server = Server::start(&project, "--stdio", Some(""));
    assert_eq!(server.ask("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(server.ask("textDocument/hover", json!({}))["error"]["code"], -32600);
    server.tell("exit", Value::Null);
    assert_eq!(server.status(), Some(0));
    assert_eq!(Server::start(&project, "", Some("")).status(), Some(1));
}

#[test]
fn what_is_not_the_protocol_gets_an_error() {
    assert_eq!(Project::mixed().pipe("lsp", "hello\n").expect(2).says("Language Server Protocol").stdout, "");
}

#[test]
fn a_bad_message_costs_only_itself() {
    let project = Project::with(&[("A.java", CLEAN)]);
    let mut server = Server::start(&project, "", Some(""));
    assert_eq!(server.ask("textDocument/rename", json!({}))["error"]["code"], -32601);
    assert_eq!(server.ask("textDocument/hover", json!({ "position": 7 }))["error"]["code"], -32602);
    server.tell("textDocument/didChange", json!([]));
    server.tell("$/cancelRequest", json!({ "id": 9 }));
    assert_eq!(server.open(&uri(&project, "A.java"), CYCLE), ["mutual-recursion:8"]);
    assert_eq!(project.read("A.java"), CLEAN);
}

#[test]
fn notes_are_shown_if_the_config_asks_for_them() {
    let project = Project::with(&[("State.java", STATE), ("notes.conf", "polystat { minLevel = note }")]);
    let shown = |flags| Server::start(&project, flags, Some("")).open(&uri(&project, "State.java"), STATE);
    assert_eq!(shown(""), [""; 0]);
    assert_eq!(shown("--config notes.conf"), ["direct-state-access:6"]);
    assert!(shown("--config absent.conf")[0].starts_with("not analyzed: config file"));
}

#[test]
fn findings_of_the_baseline_or_of_an_earlier_commit_are_left_out() {
    let project = Project::with(&[("Cycle.java", CYCLE)]);
    project.run("check --exit-zero --sarif --to file=known.sarif").expect(0);
    project.commit();
    let edited = format!("{CYCLE}class More {{ int f() {{ return 1 / 0; }} }}\n");
    for key in ["baseline = known.sarif", "since = HEAD"] {
        project.write(".polystat.conf", format!("polystat {{ {key} }}"));
        let shown = Server::start(&project, "", Some("")).open(&uri(&project, "Cycle.java"), &edited);
        assert_eq!(shown, ["division-by-zero:11"], "{key}");
    }
}

#[test]
fn a_file_outside_any_folder_is_analyzed_alone() {
    let project = Project::with(&[("inside/Clean.java", CLEAN), ("outside/Cycle.java", CYCLE)]);
    for root in [None, Some("inside")] {
        let mut server = Server::start(&project, "", root);
        assert_eq!(server.open(&uri(&project, "outside/Unsaved.java"), CYCLE), ["mutual-recursion:8"]);
        let shown = server.open(&uri(&project, "outside/Sub.java"), "class Sub extends Base {}");
        assert!(shown[0].starts_with("`Base` was not found"), "{shown:?}");
    }
}

#[test]
fn a_file_that_has_never_parsed_is_not_shown_as_clean() {
    let project = Project::with(&[("A.java", "class A {")]);
    let shown = Server::start(&project, "", Some("")).open(&uri(&project, "A.java"), "class A { int");
    assert_eq!(shown, ["not analyzed: syntax error: this `{` is never closed"]);
}

#[test]
fn a_file_that_check_leaves_out_is_not_shown_as_clean() {
    let project = Project::with(&[(".gitignore", "build\n"), ("build/Cycle.java", CYCLE), ("Clean.java", CLEAN)]);
    let mut server = Server::start(&project, "", Some(""));
    assert!(server.open(&uri(&project, "build/Cycle.java"), CYCLE)[0].starts_with("not analyzed"));
    let shown = server.open(&uri(&project, "Made.java"), &format!("// Generated by a tool.\n{CYCLE}"));
    assert_eq!(shown, ["this file is marked as generated, so its findings are not shown"]);
}

#[cfg(unix)]
#[test]
fn files_keep_the_editors_names_behind_a_link() {
    let project = Project::with(&[("real/Cycle.java", CYCLE)]);
    std::os::unix::fs::symlink("real", project.path("link")).unwrap();
    let mut server = Server::start(&project, "", Some("link"));
    let published = server.wait(|message| message["method"] == "textDocument/publishDiagnostics");
    assert_eq!(published["params"]["uri"], uri(&project, "link/Cycle.java"));
    assert_eq!(server.open(&uri(&project, "link/Cycle.java"), CLEAN), [""; 0]);
}
