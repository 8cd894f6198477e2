//! The built-in `tainted-flow`.

use std::collections::BTreeSet;

use crate::project::{Project, places, repository, results, text};

/// Each framework's handler, in which `text` comes from the request and `BODY` uses it.
const JAVA_HANDLERS: [&str; 3] = [
    "import javax.servlet.http.*;\nclass NAME extends HttpServlet { protected void doGet(HttpServletRequest request, \
     HttpServletResponse response) throws Exception { String text = request.getParameter(\"a\"); BODY } }",
    "import org.springframework.web.bind.annotation.*; import jakarta.servlet.http.HttpServletResponse;\nclass NAME { \
     @GetMapping(\"/a\") void get(@RequestParam String text, HttpServletResponse response) throws Exception { BODY } }",
    "import javax.ws.rs.*; import javax.ws.rs.core.Context; import javax.servlet.http.HttpServletResponse;\nclass NAME { \
     @GET void get(@QueryParam(\"a\") String text, @Context HttpServletResponse response) throws Exception { BODY } }",
];
/// For each kind of sink its CWE, a use that is open to the text, and the safe twin.
const JAVA_SINKS: [(u32, &str, &str); 7] = [
    (
        89,
        "java.sql.DriverManager.getConnection(\"db\").createStatement().execute(\"SELECT \" + text);",
        "java.sql.DriverManager.getConnection(\"db\").prepareStatement(\"SELECT ?\").setString(1, text);",
    ),
    (78, "Runtime.getRuntime().exec(\"ls \" + text);", "new ProcessBuilder(\"ls\", text).start();"),
    (
        22,
        "new java.io.FileInputStream(new java.io.File(\"/data\", text));",
        "new java.io.FileInputStream(new java.io.File(\"/data\", new java.io.File(text).getName()));",
    ),
    (
        94,
        "new javax.script.ScriptEngineManager().getEngineByName(\"js\").eval(text);",
        "new javax.script.ScriptEngineManager().getEngineByName(\"js\").eval(\"1 + \" + Integer.parseInt(text));",
    ),
    (
        502,
        "new java.io.ObjectInputStream(new java.io.ByteArrayInputStream(text.getBytes())).readObject();",
        "new java.io.DataInputStream(new java.io.ByteArrayInputStream(text.getBytes())).readUTF();",
    ),
    (601, "response.sendRedirect(text);", "response.sendRedirect(\"/items?name=\" + text);"),
    (
        79,
        "response.getWriter().println(\"<p>\" + text);",
        "response.getWriter().println(\"<p>\" + org.springframework.web.util.HtmlUtils.htmlEscape(text));",
    ),
];

const IMPORTS: &str = "import ast, html, json, os, pickle, shlex, sqlite3\n";
const PYTHON_HANDLERS: [&str; 3] = [
    "from flask import Flask, request, redirect, make_response as page\napp = Flask(__name__)\n@app.route('/a')\n\
     def get():\n    text = request.args.get('a')\n    BODY\n",
    "from django.http import HttpResponse as page\nfrom django.shortcuts import redirect\n\
     def get(request):\n    text = request.GET['a']\n    BODY\n",
    "from fastapi import FastAPI\nfrom fastapi.responses import HTMLResponse as page, RedirectResponse as redirect\n\
     app = FastAPI()\n@app.get('/a')\nasync def get(text: str):\n    BODY\n",
];
const PYTHON_SINKS: [(u32, &str, &str); 7] = [
    (
        89,
        "sqlite3.connect('db').cursor().execute('SELECT ' + text)",
        "sqlite3.connect('db').execute('SELECT ?', [text])",
    ),
    (78, "os.system('ls ' + text)", "os.system('ls ' + shlex.quote(text))"),
    (22, "open(os.path.join('/data', text))", "open(os.path.join('/data', os.path.basename(text)))"),
    (94, "eval(text)", "ast.literal_eval(text)"),
    (502, "pickle.loads(text.encode())", "json.loads(text)"),
    (601, "return redirect(text)", "return redirect('/items?name=' + text)"),
    (79, "return page('<p>' + text)", "return page('<p>' + html.escape(text))"),
];

fn assert_pairs(language: &str, extension: &str, handlers: &[String], sinks: &[(u32, &str, &str)]) {
    let (project, mut expected) = (Project::with(&[]), BTreeSet::new());
    for (framework, handler) in handlers.iter().enumerate() {
        for &(cwe, open, safe) in sinks {
            for (side, body) in [("Open", open), ("Safe", safe)] {
                let name = format!("{side}{framework}_{cwe}");
                project.write(format!("{name}.{extension}"), handler.replace("NAME", &name).replace("BODY", body));
            }
            expected.insert(format!("Open{framework}_{cwe}.{extension} CWE-{cwe}"));
        }
    }
    let log = project.sarif(&format!("{language} --in . --include tainted-flow"));
    let found = results(&log).iter().map(|result| {
        let file = &result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"];
        format!("{} {}", text(file), text(&result["properties"]["cwe"]))
    });
    assert_eq!(BTreeSet::from_iter(found), expected);
    let tags = &log["runs"][0]["tool"]["driver"]["rules"][0]["properties"]["tags"];
    assert!(["security", "external/cwe/cwe-089"].iter().all(|tag| tags.as_array().unwrap().contains(&(*tag).into())));
}

#[test]
fn each_java_framework_gets_to_each_kind_of_sink_and_not_to_its_twin() {
    assert_pairs("java", "java", &JAVA_HANDLERS.map(str::to_owned), &JAVA_SINKS);
}

#[test]
fn each_python_framework_gets_to_each_kind_of_sink_and_not_to_its_twin() {
    assert_pairs("python", "py", &PYTHON_HANDLERS.map(|handler| IMPORTS.to_owned() + handler), &PYTHON_SINKS);
}

#[test]
fn text_is_followed_just_where_the_marks_say_also_in_a_printed_translation() {
    for (language, file, mark) in [("java", "Ways.java", "; // expect"), ("python", "ways.py", "  # expect")] {
        let source = std::fs::read_to_string(repository().join("crates/polystat/tests/flows").join(file)).unwrap();
        let marked = source.lines().zip(1..).filter(|(line, _)| line.ends_with(mark));
        let expected = Vec::from_iter(marked.map(|(_, line)| format!("tainted-flow {file}:{line}")));
        let project = Project::with(&[(file, &source)]);
        assert_eq!(project.findings(&format!("{language} --in {file} --include tainted-flow --tmp tmp")), expected);
        assert_eq!(project.findings("eo --in tmp/eo --include tainted-flow").len(), expected.len(), "{file}");
    }
}

#[test]
fn the_trace_shows_every_step() {
    let source = "import os\nfrom flask import request\n\ndef read():\n    return request.args['a']\n\n\
                  def run(command):\n    os.system(command)\n\ndef get():\n    name = read()\n    run('ls ' + name)\n";
    let log = Project::with(&[("app.py", source)]).sarif("python --in app.py --include tainted-flow");
    let steps = results(&log)[0]["codeFlows"][0]["threadFlows"][0]["locations"].as_array().unwrap();
    let told = |step: &serde_json::Value| {
        let location = &step["location"];
        format!("{} {}", location["physicalLocation"]["region"]["startLine"], text(&location["message"]["text"]))
    };
    let expected = [
        "5 `read` gets text from `flask.request.args`",
        "5 `read` returns it",
        "11 `get` stores it in `name`",
        "12 `get` passes it to `run`",
        "8 `run` gives it to `os.system`",
    ];
    assert_eq!(Vec::from_iter(steps.iter().map(told)), expected);
}

#[test]
fn a_handler_of_fastapi_is_given_no_text_in_its_numbers_and_dependencies() {
    let source = "import os\nfrom typing import Annotated\nfrom fastapi import APIRouter, Depends\nrouter = APIRouter()\n\
                  @router.get('/a')\ndef get(count: int | None, name: str | None, home: Annotated[str, Depends(os.getcwd)], \
                  user=Depends(os.getlogin)):\n    os.system(f'{count} {home} {user}')\n    os.system(name)\n";
    let project = Project::with(&[("app.py", source)]);
    assert_eq!(project.findings("python --in app.py --include tainted-flow"), ["tainted-flow app.py:8"]);
}

#[test]
fn it_runs_only_where_it_is_named_and_a_config_file_adds_to_it() {
    let source = "import os, safety\nfrom flask import request\ndef get():\n    os.system(request.args['a'])\n    \
                  os.system(safety.quoted(request.args['a']))\n    safety.shell(request.args['a'])\n";
    let project = Project::with(&[("app.py", source)]);
    assert_eq!(project.findings("python --in app.py"), [""; 0]);
    project.write(".polystat.conf", "polystat.flows.tainted-flow.kinds.command.sinks = [safety.shell]");
    assert_eq!(places(&project.sarif("python --in app.py")), ["tainted-flow app.py:4", "tainted-flow app.py:6"]);
}
