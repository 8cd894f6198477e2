//! The loop that answers the editor, and publishes what the worker finds.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use crossbeam_channel::select_biased;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidChangeWorkspaceFolders, DidCloseTextDocument, DidOpenTextDocument,
    DidSaveTextDocument, Exit, LogMessage, Notification as Notifies, PublishDiagnostics, ShowMessage,
};
use lsp_types::request::{CodeActionRequest, HoverRequest, Request as Asks, Shutdown};
use lsp_types::{LogMessageParams, MessageType, PublishDiagnosticsParams, ShowMessageParams};
use polystat_driver::runtime::contain;

use crate::client::Client;
use crate::worker::{Order, Views, Worker};
use crate::workspace::Workspace;
use crate::{Ending, assist, diagnostics};

struct Server<'a> {
    connection: &'a Connection,
    client: Client,
    workspace: Workspace,
    worker: Worker,
    /// The number of the last order. The result of any other is stale.
    ordered: u64,
    views: Views,
    published: BTreeMap<PathBuf, PublishDiagnosticsParams>,
    /// The messages that hold, which are not repeated at each keystroke.
    told: BTreeSet<String>,
    is_shut_down: bool,
}

/// What a notification has changed.
#[derive(PartialEq, Eq)]
enum Change {
    Text,
    /// Not every editor watches files, so opening, saving and closing one are also occasions to look.
    Disk,
}

pub fn run(connection: &Connection, client: Client, workspace: Workspace, config: Option<PathBuf>) -> Ending {
    let (worker, (views, published, told)) = (Worker::start(config), Default::default());
    let results = worker.results.clone();
    let mut server =
        Server { connection, client, workspace, worker, ordered: 0, views, published, told, is_shut_down: false };
    server.order(Change::Disk);
    let mut results = Some(results);
    loop {
        select_biased! {
            recv(connection.receiver) -> message => match message {
                Ok(Message::Request(request)) => server.answer(request),
                Ok(Message::Notification(notification)) if notification.method == Exit::METHOD => break,
                Ok(Message::Notification(notification)) => server.note(notification),
                Ok(Message::Response(_)) => {}
                Err(_) => break,
            },
            recv(results.as_ref().unwrap_or(&crossbeam_channel::never())) -> result => match result {
                Ok((number, views)) if number == server.ordered && !server.is_shut_down => server.publish(views),
                Ok(_) => {}
                Err(_) => {
                    results = None;
                    server.show("the analysis has stopped; the server's standard error says why");
                }
            },
        }
    }
    server.worker.stop();
    if server.is_shut_down { Ending::Orderly } else { Ending::Abrupt }
}

impl Server<'_> {
    /// An editor that has gone also closes the other stream, which ends the loop.
    fn send(&self, message: impl Into<Message>) {
        let _ = self.connection.sender.send(message.into());
    }

    fn notify<N: Notifies>(&self, params: N::Params) {
        self.send(Notification::new(N::METHOD.into(), params));
    }

    fn show(&self, error: &str) {
        self.notify::<ShowMessage>(ShowMessageParams {
            typ: MessageType::ERROR,
            message: format!("Polystat: {error}"),
        });
    }

    fn log(&self, message: String) {
        self.notify::<LogMessage>(LogMessageParams { typ: MessageType::WARNING, message });
    }

    fn answer(&mut self, request: Request) {
        let Self { views, workspace, client, .. } = &*self;
        let refuse = |code: ErrorCode, message: String| Response::new_err(request.id.clone(), code as i32, message);
        let response = match request.method.as_str() {
            _ if self.is_shut_down => refuse(ErrorCode::InvalidRequest, "the server has been shut down".into()),
            HoverRequest::METHOD => respond::<HoverRequest>(request, |it| assist::hover(it, views, workspace, *client)),
            CodeActionRequest::METHOD => {
                respond::<CodeActionRequest>(request, |it| assist::actions(it, views, workspace))
            }
            Shutdown::METHOD => {
                self.is_shut_down = true;
                Response::new_ok(request.id, ())
            }
            method => refuse(ErrorCode::MethodNotFound, format!("{method} is not offered")),
        };
        self.send(response);
    }

    fn note(&mut self, notification: Notification) {
        let method = notification.method.clone();
        match self.apply(notification) {
            Ok(Some(change)) if !self.is_shut_down => self.order(change),
            Ok(_) => {}
            Err(error) => self.log(format!("{method} was not understood: {error}")),
        }
    }

    fn apply(&mut self, Notification { method, params }: Notification) -> serde_json::Result<Option<Change>> {
        fn read<N: Notifies>(params: serde_json::Value) -> serde_json::Result<N::Params> {
            serde_json::from_value(params)
        }
        let workspace = &mut self.workspace;
        Ok(match method.as_str() {
            DidOpenTextDocument::METHOD => {
                let document = read::<DidOpenTextDocument>(params)?.text_document;
                // An editor may forget a file's diagnostics when it closes it, so they are sent again.
                self.published.values_mut().filter(|it| it.uri == document.uri).for_each(|it| it.version = None);
                workspace.open(document).then_some(Change::Disk)
            }
            DidChangeTextDocument::METHOD => {
                workspace.change(read::<DidChangeTextDocument>(params)?).then_some(Change::Text)
            }
            DidCloseTextDocument::METHOD => {
                workspace.close(&read::<DidCloseTextDocument>(params)?.text_document.uri);
                Some(Change::Disk)
            }
            DidChangeWorkspaceFolders::METHOD => {
                let event = read::<DidChangeWorkspaceFolders>(params)?.event;
                event.removed.iter().for_each(|folder| workspace.remove_folder(&folder.uri));
                event.added.iter().for_each(|folder| workspace.add_folder(&folder.uri));
                Some(Change::Disk)
            }
            DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => Some(Change::Disk),
            _ => None,
        })
    }

    fn order(&mut self, change: Change) {
        self.ordered += 1;
        let (scopes, texts) = (self.workspace.scopes(), self.workspace.texts());
        self.worker.order(Order { number: self.ordered, scopes, texts, is_disk_changed: change == Change::Disk });
    }

    /// Sends what differs from what the editor has. Each version of an open file that was analyzed gets an answer.
    fn publish(&mut self, views: Views) {
        self.views = views;
        self.tell();
        let params = |(path, diagnostics): (PathBuf, _)| {
            let version = self.workspace.documents.get(&path).map(|document| document.version);
            let params = PublishDiagnosticsParams::new(self.workspace.uri(&path)?, diagnostics, version);
            Some((path, params))
        };
        let now = BTreeMap::from_iter(diagnostics::all(&self.views, &self.workspace).into_iter().filter_map(params));
        for (path, old) in &self.published {
            if now.get(path).is_none_or(|new| new.uri != old.uri) {
                self.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(old.uri.clone(), Vec::new(), None));
            }
        }
        for (_, new) in now.iter().filter(|(path, new)| self.published.get(*path) != Some(new)) {
            self.notify::<PublishDiagnostics>(new.clone());
        }
        self.published = now;
    }

    /// Tells what belongs to no file: a failure in a window, and a remark in the log.
    fn tell(&mut self) {
        let failures = BTreeSet::from_iter(self.views.values().filter_map(|view| view.as_ref().err().cloned()));
        let reports = self.views.values().flatten().flat_map(|view| &view.analyzed).map(|it| &it.report);
        let remarks = BTreeSet::from_iter(reports.flat_map(|it| &it.remarks).map(|remark| remark.message.clone()));
        failures.difference(&self.told).for_each(|failure| self.show(failure));
        remarks.difference(&self.told).for_each(|remark| self.log(remark.clone()));
        self.told = &failures | &remarks;
    }
}

fn respond<R: Asks>(Request { id, params, .. }: Request, answer: impl FnOnce(R::Params) -> R::Result) -> Response {
    match serde_json::from_value(params).map(|params| contain(|| answer(params))) {
        Ok(Ok(result)) => Response::new_ok(id, result),
        Ok(Err(panic)) => Response::new_err(id, ErrorCode::InternalError as i32, panic),
        Err(error) => Response::new_err(id, ErrorCode::InvalidParams as i32, error.to_string()),
    }
}
