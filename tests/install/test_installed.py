"""The binary needs nothing but itself. scripts/try-install runs these tests on what `cargo install` gives."""

import json
import shutil
import subprocess

import nbformat
import pytest
from lsprotocol import types
from nbclient import NotebookClient
from pytest_lsp import ClientServerConfig

SCRIPT = "system f { vars x1, x2; x1^2*x2 = 0; x1^2*(x2^2 + x1) = 0 }\ncascade(f, top = 1, start = total_degree)"


@pytest.fixture
def alone(hsys, tmp_path, monkeypatch):
    """A copy of the binary in an empty folder, which is also the working folder."""
    monkeypatch.chdir(tmp_path)
    return shutil.copy(hsys, tmp_path)


def test_it_runs_a_cascade(alone):
    output = subprocess.run([alone, "run", "-", "--json"], input=SCRIPT, capture_output=True, text=True, check=True)
    assert [level["paths"] for level in json.loads(output.stdout)["levels"]] == [12, 5]


def test_it_installs_a_kernel_that_runs(alone, tmp_path, monkeypatch):
    subprocess.run([alone, "kernel", "install", "--prefix", tmp_path], check=True)
    data = tmp_path / "share" / "jupyter"
    assert list(data.glob("labextensions/**/remoteEntry*.js"))
    monkeypatch.setenv("JUPYTER_PATH", str(data))
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(SCRIPT)])
    NotebookClient(notebook, kernel_name="hsys", timeout=300).execute()
    assert "<table" in notebook.cells[0].outputs[-1].data["text/html"]


async def test_it_serves_an_editor(alone, tmp_path):
    client = await ClientServerConfig([alone, "lsp"]).start()
    await client.initialize_session(types.InitializeParams(types.ClientCapabilities()))
    document = types.TextDocumentItem((tmp_path / "a.hsys").as_uri(), "hsys", 1, "system f { vars x, y; xy = 1 }")
    client.text_document_did_open(types.DidOpenTextDocumentParams(document))
    await client.wait_for_notification(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
    messages = [diagnostic.message for diagnostic in client.diagnostics[document.uri]]
    await client.shutdown_session()
    await client.stop()
    assert any("`xy`" in message for message in messages)


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish", "powershell"])
def test_it_prints_completions(alone, shell):
    assert "convert" in subprocess.run([alone, "completions", shell], capture_output=True, text=True, check=True).stdout
