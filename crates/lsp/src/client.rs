//! The handshake: what the editor can do, and what the server offers.

use anyhow::{Context, Result};
use lsp_server::{Connection, Request};
use lsp_types::notification::{DidChangeWatchedFiles, Notification as _};
use lsp_types::request::{RegisterCapability, Request as _};
use lsp_types::{CodeActionKind, TextDocumentSyncKind, Url};
use polystat_driver::config;
use serde_json::{Value, json};

use crate::workspace::Workspace;

/// The files whose change on the disk may change a finding.
const WATCHED: &[&str] = &[
    "*.{java,py,ipynb,eo,xmir,jar,whl,sarif}",
    config::DEFAULT_FILE,
    "pyproject.toml",
    "lombok.config",
    ".gitignore",
    ".ignore",
];

#[derive(Clone, Copy)]
pub struct Client {
    pub shows_markdown: bool,
}

/// `None` if the editor has gone before the handshake's end.
pub fn greet(connection: &Connection) -> Result<Option<(Client, Workspace)>> {
    let greeted = connection.initialize_start().and_then(|(id, params)| {
        let server = json!({ "name": "polystat", "version": env!("CARGO_PKG_VERSION") });
        connection.initialize_finish(id, json!({ "capabilities": capabilities(), "serverInfo": server }))?;
        Ok(params)
    });
    if greeted.as_ref().is_err_and(|error| error.channel_is_disconnected()) {
        return Ok(None);
    }
    // Read as plain JSON, so that a capability of a later protocol cannot fail the start.
    let params = greeted.context("the editor did not open with `initialize` and `initialized`")?;
    let able = &params["capabilities"];
    if able["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"] == true {
        let watchers = Vec::from_iter(WATCHED.iter().map(|name| json!({ "globPattern": format!("**/{name}") })));
        let method = DidChangeWatchedFiles::METHOD;
        let watch = json!({ "id": method, "method": method, "registerOptions": { "watchers": watchers } });
        let request = Request::new(0.into(), RegisterCapability::METHOD.into(), json!({ "registrations": [watch] }));
        let _ = connection.sender.send(request.into());
    }
    let formats = able["textDocument"]["hover"]["contentFormat"].as_array();
    let client = Client { shows_markdown: formats.is_some_and(|formats| formats.contains(&"markdown".into())) };
    let mut workspace = Workspace::default();
    folders(&params).iter().for_each(|folder| workspace.add_folder(folder));
    Ok(Some((client, workspace)))
}

fn capabilities() -> Value {
    json!({
        "positionEncoding": "utf-16",
        "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::INCREMENTAL, "save": true },
        "hoverProvider": true,
        "codeActionProvider": { "codeActionKinds": [CodeActionKind::QUICKFIX] },
        "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
    })
}

/// The protocol has had three ways to name them.
fn folders(params: &Value) -> Vec<Url> {
    let url = |value: &Value| Url::parse(value.as_str()?).ok();
    let listed = params["workspaceFolders"].as_array().into_iter().flatten().filter_map(|folder| url(&folder["uri"]));
    let listed = Vec::from_iter(listed);
    let root = || url(&params["rootUri"]).or_else(|| Url::from_file_path(params["rootPath"].as_str()?).ok());
    if listed.is_empty() { Vec::from_iter(root()) } else { listed }
}
