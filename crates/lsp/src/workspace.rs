//! The folders and the files that the editor has open.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Url};
use polystat_driver::config;
use polystat_driver::session::{Scope, Texts, editable_language, real_path};

use crate::text;

/// Its keys are real paths. The editor may know a file by another, through a link.
#[derive(Default)]
pub struct Workspace {
    /// Each with the editor's path for it.
    folders: BTreeMap<PathBuf, PathBuf>,
    pub documents: BTreeMap<PathBuf, Document>,
}

pub struct Document {
    pub uri: Url,
    pub version: i32,
    pub text: Arc<str>,
}

fn file_of(uri: &Url) -> Option<PathBuf> {
    uri.to_file_path().ok().filter(|_| uri.scheme() == "file")
}

impl Workspace {
    pub fn add_folder(&mut self, uri: &Url) {
        if let Some(folder) = file_of(uri) {
            self.folders.insert(folder.canonicalize().unwrap_or_else(|_| folder.clone()), folder);
        }
    }

    pub fn remove_folder(&mut self, uri: &Url) {
        self.folders.retain(|_, folder| Some(&*folder) != file_of(uri).as_ref());
    }

    /// Says whether it is a source file.
    pub fn open(&mut self, TextDocumentItem { uri, version, text, .. }: TextDocumentItem) -> bool {
        let Some(path) = file_of(&uri).filter(|path| editable_language(path).is_some()) else { return false };
        self.documents.insert(real_path(&path), Document { uri, version, text: text.into() });
        true
    }

    /// Says whether it is an open source file.
    pub fn change(&mut self, change: DidChangeTextDocumentParams) -> bool {
        let Some(document) = self.documents.values_mut().find(|it| it.uri == change.text_document.uri) else {
            return false;
        };
        let mut edited = String::from(&*document.text);
        change.content_changes.into_iter().for_each(|change| text::apply(&mut edited, change));
        (document.text, document.version) = (edited.into(), change.text_document.version);
        true
    }

    pub fn close(&mut self, uri: &Url) {
        self.documents.retain(|_, document| document.uri != *uri);
    }

    pub fn document(&self, uri: &Url) -> Option<(&PathBuf, &Document)> {
        self.documents.iter().find(|(_, document)| document.uri == *uri)
    }

    /// The name that the editor has for a file.
    pub fn uri(&self, path: &Path) -> Option<Url> {
        if let Some(document) = self.documents.get(path) {
            return Some(document.uri.clone());
        }
        let named = self.folders.iter().rev().find_map(|(real, named)| Some(named.join(path.strip_prefix(real).ok()?)));
        Url::from_file_path(named.as_deref().unwrap_or(path)).ok()
    }

    /// What answers for a file. Beside a workspace it is most likely a library's, whose whole project is not wanted.
    pub fn scope_of(&self, path: &Path) -> Scope {
        let is_root = |folder: &Path| [".git", config::DEFAULT_FILE].iter().any(|name| folder.join(name).exists());
        let holds =
            |folder: &&Path| if self.folders.is_empty() { is_root(folder) } else { self.folders.contains_key(*folder) };
        path.ancestors().skip(1).find(holds).map_or_else(|| Scope::File(path.into()), |it| Scope::Folder(it.into()))
    }

    pub fn scopes(&self) -> BTreeSet<Scope> {
        let of_files = self.documents.keys().map(|path| self.scope_of(path));
        self.folders.keys().cloned().map(Scope::Folder).chain(of_files).collect()
    }

    pub fn texts(&self) -> Texts {
        self.documents.iter().map(|(path, document)| (path.clone(), document.text.clone())).collect()
    }
}
