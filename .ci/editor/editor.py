"""An editor, made of pytest-lsp's client, for the tests and the benchmark of the language server."""

import asyncio
import itertools
import re
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import pytest_lsp
from lsprotocol import types

PATIENCE_SECONDS = 300


def units(text: str) -> int:
    """The length in UTF-16."""
    return len(text.encode("utf-16-le")) // 2


def position(text: str, offset: int) -> types.Position:
    lines = re.split(r"\r\n|\r|\n", text[:offset])
    return types.Position(len(lines) - 1, units(lines[-1]))


class Editor:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.texts: dict[str, str] = {}
        self.published: dict[str, types.PublishDiagnosticsParams] = {}
        self.messages: list[str] = []
        self.watched: list[types.Registration] = []
        self.versions: dict[str, int] = {}
        self.counter = itertools.count(1)
        self.arrival = asyncio.Event()
        self.client = pytest_lsp.LanguageClient()

        @self.client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def publish(params: types.PublishDiagnosticsParams) -> None:
            self.published[params.uri] = params
            self.arrival.set()

        @self.client.feature(types.WINDOW_SHOW_MESSAGE)
        def show(params: types.ShowMessageParams) -> None:
            self.messages.append(params.message)

        @self.client.feature(types.WINDOW_LOG_MESSAGE)
        def log(params: types.LogMessageParams) -> None:
            self.messages.append(params.message)

        @self.client.feature(types.CLIENT_REGISTER_CAPABILITY)
        def register(params: types.RegistrationParams) -> None:
            self.watched.extend(params.registrations)

    def uri(self, name: str) -> str:
        return (self.root / name).as_uri()

    def diagnostics(self, name: str) -> list[types.Diagnostic]:
        params = self.published.get(self.uri(name))
        return list(params.diagnostics) if params else []

    def findings(self, name: str) -> list[str]:
        """`rule:line` for each, with lines from 1."""
        return [f"{it.code}:{it.range.start.line + 1}" for it in self.diagnostics(name) if it.code]

    def remarks(self, name: str) -> list[str]:
        return [it.message for it in self.diagnostics(name) if not it.code]

    async def settle(self, name: str) -> None:
        """Waits for the diagnostics of a file's present version, and for those that are sent with them."""
        async with asyncio.timeout(PATIENCE_SECONDS):
            while getattr(self.published.get(self.uri(name)), "version", None) != self.versions[name]:
                self.arrival.clear()
                await self.arrival.wait()
            nowhere = types.TextDocumentIdentifier("untitled:nothing")
            await self.client.text_document_hover_async(types.HoverParams(nowhere, types.Position(0, 0)))

    async def open(self, name: str, text: str | None = None) -> None:
        self.texts[name] = (self.root / name).read_bytes().decode() if text is None else text
        self.versions[name] = next(self.counter)
        item = types.TextDocumentItem(self.uri(name), Path(name).suffix[1:], self.versions[name], self.texts[name])
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        await self.settle(name)

    def close(self, name: str) -> None:
        document = types.TextDocumentIdentifier(self.uri(name))
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(document))

    def type(self, name: str, old: str, new: str) -> None:
        """Replaces the first `old`, and does not wait."""
        text = self.texts[name]
        start = text.index(old)
        where = types.Range(position(text, start), position(text, start + len(old)))
        self.texts[name], self.versions[name] = text.replace(old, new, 1), next(self.counter)
        document = types.VersionedTextDocumentIdentifier(self.versions[name], self.uri(name))
        change = types.TextDocumentContentChangePartial(where, new)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    async def edit(self, name: str, old: str, new: str) -> None:
        self.type(name, old, new)
        await self.settle(name)

    def resident_kilobytes(self) -> int:
        """Of the server, on Linux."""
        assert self.client._server is not None
        status = Path(f"/proc/{self.client._server.pid}/status").read_text()
        return int(status.split("VmRSS:")[1].split()[0])


@asynccontextmanager
async def started(polystat: str, root: Path, like: str = "visual-studio-code") -> AsyncIterator[Editor]:
    """`like` names the editor whose capabilities, as pytest-lsp has recorded them, are announced."""
    editor = Editor(root)
    await editor.client.start_io(polystat, "lsp")
    folders = [types.WorkspaceFolder(root.as_uri(), root.name)]
    capabilities = pytest_lsp.client_capabilities(like)
    await editor.client.initialize_session(types.InitializeParams(capabilities, workspace_folders=folders))
    try:
        yield editor
    finally:
        await editor.client.shutdown_session()
        await editor.client.stop()  # type: ignore[no-untyped-call]
