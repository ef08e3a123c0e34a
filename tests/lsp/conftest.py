"""A small editor on top of pytest-lsp's client. In the texts that tests give it, `‸` marks the cursor."""

import asyncio
import itertools
import re
from contextlib import asynccontextmanager
from textwrap import dedent

import pytest
from lsprotocol import types
from pytest_lsp import ClientServerConfig, client_capabilities, make_test_lsp_client

# Only there to turn a hang into a failure. Speed is measured by benches/diagnostics.py.
PATIENCE = 120


def position_of(text, index):
    lines = re.split(r"\r\n|\r|\n", text[:index])
    return types.Position(len(lines) - 1, len(lines[-1].encode("utf-16-le", "surrogatepass")) // 2)


def index_of(text, position):
    start = ([0] + [end.end() for end in re.finditer(r"\r\n|\r|\n", text)])[position.line]
    units = text[start:].encode("utf-16-le", "surrogatepass")[: 2 * position.character]
    return start + len(units.decode("utf-16-le", "surrogatepass"))


class Document:
    def __init__(self, editor, uri, text):
        self.editor, self.client, self.uri, self.version = editor, editor.client, uri, 1
        self.text = text.replace("‸", "")
        self.cursor = position_of(self.text, text.index("‸")) if "‸" in text else None
        self.id = types.TextDocumentIdentifier(uri)

    def item(self):
        return types.TextDocumentItem(self.uri, "hsys", self.version, self.text)

    def range(self, start, end):
        return types.Range(position_of(self.text, start), position_of(self.text, end))

    def whole(self):
        return self.range(0, len(self.text))

    def at(self, range):
        return self.text[index_of(self.text, range.start) : index_of(self.text, range.end)]

    def splice(self, start, end, new):
        """Changes the editor's own copy, and returns the event that describes the change."""
        change = types.TextDocumentContentChangePartial(self.range(start, end), new)
        self.text = self.text[:start] + new + self.text[end:]
        return change

    def send(self, changes):
        self.version += 1
        target = types.VersionedTextDocumentIdentifier(version=self.version, uri=self.uri)
        self.send_changes(target, changes)

    def send_changes(self, target, changes):
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(target, changes))

    def replace(self, old, new):
        start = self.text.index(old)
        self.send([self.splice(start, start + len(old), new)])

    def apply(self, edits):
        spans = [(index_of(self.text, e.range.start), index_of(self.text, e.range.end), e.new_text) for e in edits]
        self.send([self.splice(*span) for span in reversed(sorted(spans, key=lambda span: span[:2]))])

    def close(self):
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.id))

    async def diagnostics(self, wanted=lambda diagnostics: True):
        """Waits for diagnostics of the current version."""

        def latest():
            return next((p for p in reversed(self.editor.published) if p.uri == self.uri), None)

        await self.editor.until(lambda: (p := latest()) and p.version == self.version and wanted(p.diagnostics))
        return list(latest().diagnostics)

    async def ask(self, method, **fields):
        """Sends `textDocument/<method>` for this document and its cursor."""
        method = f"textDocument/{method}"
        params = types.METHOD_TO_TYPES[method][2]
        if hasattr(params, "position"):
            fields.setdefault("position", self.cursor)
        request = self.client.protocol.send_request_async(method, params(text_document=self.id, **fields))
        return await asyncio.wait_for(request, PATIENCE)

    async def fixes(self, diagnostic):
        return await self.ask("codeAction", range=diagnostic.range, context=types.CodeActionContext([diagnostic]))

    async def hints(self):
        """Each inlay hint, under the text that it follows on its line."""
        hints = await self.ask("inlayHint", range=self.whole())
        lines = (self.at(types.Range(types.Position(hint.position.line, 0), hint.position)) for hint in hints)
        return {line.strip(): hint.label.strip() for line, hint in zip(lines, hints, strict=True)}


class Cell(Document):
    def send_changes(self, target, changes):
        edit = types.NotebookDocumentCellContentChanges(target, changes)
        self.notebook.change(text_content=[edit])


class Notebook:
    def __init__(self, editor, texts):
        self.editor, self.uri, self.version = editor, editor.new_uri(".ipynb"), 1
        self.cells = [self.cell(text) for text in texts]
        notebook = types.NotebookDocument(self.uri, "jupyter-notebook", 1, self.listed(self.cells))
        params = types.DidOpenNotebookDocumentParams(notebook, [cell.item() for cell in self.cells])
        editor.client.notebook_document_did_open(params)

    def cell(self, text):
        cell = Cell(self.editor, f"vscode-notebook-cell:/notebook.ipynb#{next(self.editor.numbers)}", text)
        cell.notebook = self
        return cell

    def listed(self, cells):
        return [types.NotebookCell(types.NotebookCellKind.Code, cell.uri) for cell in cells]

    def change(self, **changes):
        self.version += 1
        target = types.VersionedNotebookDocumentIdentifier(self.version, self.uri)
        event = types.NotebookDocumentChangeEvent(cells=types.NotebookDocumentCellChanges(**changes))
        self.editor.client.notebook_document_did_change(types.DidChangeNotebookDocumentParams(target, event))

    def splice(self, start, count, cells):
        before = list(self.cells)
        self.cells[start : start + count] = cells
        structure = types.NotebookDocumentCellChangeStructure(
            types.NotebookCellArrayChange(start, count, self.listed(cells)),
            did_open=[cell.item() for cell in cells if cell not in before],
            did_close=[cell.id for cell in before if cell not in self.cells],
        )
        self.change(structure=structure)

    def close(self):
        target = types.NotebookDocumentIdentifier(self.uri)
        params = types.DidCloseNotebookDocumentParams(target, [cell.id for cell in self.cells])
        self.editor.client.notebook_document_did_close(params)


class Editor:
    def __init__(self, folder):
        self.folder, self.numbers = folder, itertools.count()
        self.published, self.refreshes, self.news = [], 0, asyncio.Event()
        self.client = make_test_lsp_client()
        self.client.protocol.fm.features[types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS] = self.on_diagnostics
        self.client.protocol.fm.features[types.WORKSPACE_INLAY_HINT_REFRESH] = self.on_refresh

    def on_diagnostics(self, params):
        self.published.append(params)
        self.news.set()

    def on_refresh(self, *params):
        self.refreshes += 1
        self.news.set()

    async def until(self, condition):
        async with asyncio.timeout(PATIENCE):
            while not condition():
                self.news.clear()
                await self.news.wait()

    def new_uri(self, suffix):
        return (self.folder / f"untitled{next(self.numbers)}{suffix}").as_uri()

    def open_exactly(self, text, uri=None):
        document = Document(self, uri or self.new_uri(".hsys"), text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(document.item()))
        return document

    def open(self, text):
        return self.open_exactly(dedent(text).lstrip("\n"))

    def open_notebook(self, *texts):
        return Notebook(self, texts)


@pytest.fixture
def start_editor(hsys, tmp_path):
    @asynccontextmanager
    async def start(capabilities):
        editor = Editor(tmp_path)
        await ClientServerConfig([str(hsys), "lsp"], client_factory=lambda: editor.client).start()
        try:
            params = types.InitializeParams(capabilities, root_uri=tmp_path.as_uri())
            editor.server = await editor.client.initialize_session(params)
            yield editor
            await asyncio.wait_for(editor.client.shutdown_session(), PATIENCE)
            assert editor.client._server.returncode == 0
        finally:
            if editor.client._server.returncode is None:
                editor.client._server.kill()
            await editor.client.stop()

    return start


@pytest.fixture
async def editor(start_editor, capfd):
    async with start_editor(client_capabilities("neovim@v0.11")) as editor:
        yield editor
    # The server survives a panic in the checker, but no test should cause one.
    assert "panicked" not in capfd.readouterr().err
