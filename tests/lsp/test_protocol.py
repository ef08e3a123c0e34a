"""Synchronisation, cancellation, and staying alive."""

import asyncio
import json
import os
import random
import socket
import subprocess
import sys
from contextlib import ExitStack

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pytest_lsp import client_capabilities

SCRIPT = """\
# Two names outside ASCII, one of them outside the basic plane: 😀
let r = sqrt(2)
system f(n) {
  vars α, 𝑥[1..n]
  let d = α² + r
  for k in 1..n { 𝑥[k]^2 − k·α = 0.25 }
  sum(𝑥[k] for k in 1..n) = d; α != 0
}
let W = witness(f(3), top = 1)
assert dim(W) == 0
"""
PIECES = [*'()[]{}=+-*^,;#." 12αk𝑥😀²\n\r', "\r\n", "vars ", "let ", "system g {", " for ", "..", "solve(", "\n}\n"]


def random_change(document, rng):
    if rng.random() < 0.04:
        document.text = SCRIPT
        return types.TextDocumentContentChangeWholeDocument(SCRIPT)
    # The protocol has no position between the halves of a Windows line end.
    places = [k for k in range(len(document.text) + 1) if document.text[max(k - 1, 0) : k + 1] != "\r\n"]
    start = rng.randrange(len(places))
    end = min(start + rng.choice([0, 0, 0, 1, 1, 3, 25]), len(places) - 1)
    return document.splice(places[start], places[end], "".join(rng.choices(PIECES, k=rng.choice([0, 1, 1, 3]))))


async def ask_everything(document, position):
    for method in ["hover", "completion", "signatureHelp", "definition", "documentHighlight", "prepareRename"]:
        await document.ask(method, position=position)
    await document.ask("codeAction", range=document.whole(), context=types.CodeActionContext([]))
    await document.ask("formatting", options=types.FormattingOptions(2, True))
    await document.hints()
    return [await document.ask(method) for method in ["semanticTokens/full", "documentSymbol", "foldingRange"]]


@pytest.mark.parametrize("seed", range(4))
async def test_random_edits_leave_the_same_text_and_diagnostics_as_a_fresh_open(editor, seed):
    rng = random.Random(seed)
    document = editor.open_exactly(SCRIPT)
    for _ in range(40):
        # Nothing is awaited within a burst, so the server meets edits while it is still checking earlier ones.
        for _ in range(rng.randint(1, 5)):
            document.send([random_change(document, rng) for _ in range(rng.randint(1, 3))])
        held = await editor.client.protocol.send_request_async("hsys/debug/text", {"uri": document.uri})
        assert held == document.text
        fresh = editor.open_exactly(document.text)
        assert await document.diagnostics() == await fresh.diagnostics()
        position = document.range(0, rng.randint(0, len(document.text))).end
        assert await ask_everything(document, position) == await ask_everything(fresh, position)
        fresh.close()
    versions = [published.version for published in editor.published if published.uri == document.uri]
    assert versions == sorted(set(versions))


async def test_columns_count_utf16_units(editor):
    [found] = await editor.open("system f { vars 𝑥, θ₁; 𝑥 + θ₁ = 𝑦𝑦 }").diagnostics()
    assert found.range == types.Range(types.Position(0, 34), types.Position(0, 38))


def long_system(terms):
    monomials = (f"{k + 1}*x^{k % 40}*y^{k // 40 % 40}*z^{k // 1600}" for k in range(terms))
    return "system f {\n  vars x, y, z\n  " + " + ".join(monomials) + " = 0\n}\n"


def hover(editor, document, id):
    params = types.HoverParams(document.id, types.Position(0, 7))
    return asyncio.wrap_future(editor.client.protocol.send_request(types.TEXT_DOCUMENT_HOVER, params, msg_id=id))


async def test_a_request_can_be_cancelled(editor):
    waiting = hover(editor, editor.open_exactly(long_system(50_000)), "slow")
    editor.client.protocol.notify(types.CANCEL_REQUEST, types.CancelParams("slow"))
    with pytest.raises(JsonRpcException) as refusal:
        await waiting
    assert refusal.value.code == types.LSPErrorCodes.RequestCancelled


async def test_an_edit_drops_the_results_for_the_text_before_it(editor):
    document = editor.open_exactly(long_system(50_000) + "solve(nothing)")
    waiting = hover(editor, document, "stale")
    document.text = ""
    document.send([types.TextDocumentContentChangeWholeDocument("")])
    with pytest.raises(JsonRpcException) as refusal:
        await waiting
    assert refusal.value.code == types.LSPErrorCodes.ContentModified
    await document.diagnostics()
    assert [(published.version, list(published.diagnostics)) for published in editor.published] == [(2, [])]


async def test_opening_a_file_runs_nothing_and_writes_nothing(editor, tmp_path):
    text = 'system f { vars x; x^2 = 1 }\nwrite(f, "f.phc")\nsave(solve(f), "saved")\nassert len(solve(f)) == 3\n'
    document = editor.open(text)
    assert await document.diagnostics() == []
    await ask_everything(document, types.Position(2, 6))
    assert list(tmp_path.iterdir()) == []


async def test_reading_a_pipe_does_not_stall_the_server(editor, tmp_path):
    os.mkfifo(tmp_path / "pipe")
    document = editor.open('let f = read("pipe")\nsolve(g)\n')
    assert "g" in [document.at(found.range) for found in await document.diagnostics()]


HOSTILE = {
    "deep brackets": "let a = " + "(" * 100_000,
    "deep closed brackets": "let a = " + "(" * 50_000 + "1" + ")" * 50_000,
    "deep blocks": "system f {\n" + "for k in 1..1 {\n" * 20_000,
    "deep signs": "let a = " + "-" * 100_000 + "1",
    "tower of powers": "let a = " + "9^" * 50_000 + "9",
    "huge number": "let a = 1e999999999999",
    "huge degree": "system f { vars x, y; (x + y + 1)^1000000000 = 0 }",
    "huge expansion": "system f { vars x[1..40]; prod(1 + x[k] for k in 1..40) = 0 }",
    "huge range": "system f { vars x[1..10^12]; x[1] = 0 }",
    "huge empty loops": "system f { vars x; x = 1; for j in 1..99999 { for k in 1..99999 { } } }",
    "family of itself": "system f(n) { vars x; x = f(n) }\nsolve(f(1))",
    "many faults": "? = ?\n" * 30_000,
    "many unknown names": "".join(f"let name{k} = other{k}\n" for k in range(10_000)),
    "binary": "".join(map(chr, range(0x2100))),
}


@pytest.mark.parametrize("text", HOSTILE.values(), ids=HOSTILE)
async def test_bad_input_gets_an_error_and_the_server_carries_on(editor, text):
    document = editor.open_exactly(text)
    assert types.DiagnosticSeverity.Error in [found.severity for found in await document.diagnostics()]
    await ask_everything(document, document.whole().end)
    assert await editor.open("let a = 1").diagnostics() == []


async def test_places_and_documents_that_do_not_exist_are_harmless(editor):
    document = editor.open("let a = 1")
    await ask_everything(document, types.Position(2**31 - 1, 2**31 - 1))
    beyond = types.Range(types.Position(7, 9), types.Position(0, 99))
    document.send([types.TextDocumentContentChangePartial(beyond, " + b")])
    assert [found.range.start.character for found in await document.diagnostics()] == [12]
    document.close()
    document.replace("a", "b")
    assert await document.ask("hover", position=types.Position(0, 4)) is None


@pytest.mark.parametrize("name", ["visual-studio-code", "emacs", "neovim@v0.6", None])
async def test_each_client_gets_only_what_it_understands(start_editor, name):
    async with start_editor(client_capabilities(name) if name else types.ClientCapabilities()) as editor:
        document = editor.open("system f { vars x; x = 1 }\n‸cascade(f)")
        _, symbols, _ = await ask_everything(document, document.cursor)
        assert symbols[0].name == "f"
        if name is None:
            assert [(symbol.name, symbol.container_name) for symbol in symbols] == [("f", None), ("x", "f")]
            assert "```" not in (await document.ask("hover")).contents.value
            assert not any("$" in item.text_edit.new_text for item in (await document.ask("completion")).items)


class Wire:
    """The bare pipes, for what a well-behaved client library cannot send."""

    def __init__(self, server, stream=None, **params):
        self.server, self.input, self.output = server, stream or server.stdin, stream or server.stdout
        self.send(id=0, method="initialize", params={"capabilities": {}} | params)
        self.result = self.receive()["result"]
        assert self.result["serverInfo"]["name"] == "hsys"

    def send(self, body=None, **message):
        body = body or json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.input.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.input.flush()

    def receive(self):
        length = int(self.output.readline().split(b":")[1])
        return json.loads(self.output.read(length + 2))


@pytest.fixture
def launch(hsys):
    with ExitStack() as servers:

        def launch(*flags):
            server = subprocess.Popen([hsys, "lsp", *flags], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            servers.enter_context(server)
            servers.callback(server.kill)
            return server

        yield launch


@pytest.fixture
def wire(launch):
    return Wire(launch("--stdio"))


def test_exit_after_shutdown_succeeds_with_the_input_still_open(wire):
    wire.send(id=1, method="shutdown", params=None)
    assert wire.receive() == {"jsonrpc": "2.0", "id": 1, "result": None}
    wire.send(method="exit")
    assert wire.server.wait(60) == 0


def test_exit_without_shutdown_fails(wire):
    wire.send(method="exit")
    assert wire.server.wait(60) == 1


def test_the_server_ends_with_its_input(wire):
    wire.server.stdin.close()
    assert wire.server.wait(60) == 1


def test_broken_messages_are_answered_and_the_server_carries_on(wire):
    for body, code in [(b"{not json", -32700), (b"\xff\xfe", -32700), (b"[1]", -32600)]:
        wire.send(body)
        assert wire.receive()["error"]["code"] == code
    for method, code in [("textDocument/hover", -32602), ("no/such/method", -32601)]:
        wire.send(id=1, method=method, params={})
        assert wire.receive()["error"]["code"] == code
    item = {"uri": "untitled:1", "languageId": "hsys", "version": 1, "text": 'let s = "\ud83d"; nothing'}
    wire.send(method="textDocument/didOpen", params={"textDocument": item})
    [found] = wire.receive()["params"]["diagnostics"]
    assert found["range"]["start"] == {"line": 0, "character": 13}


def test_an_unknown_dollar_request_is_refused_and_such_a_notification_ignored(wire):
    wire.send(method="$/novel", params={})
    wire.send(id="a", method="$/novel", params={})
    answer = wire.receive()
    assert (answer["id"], answer["error"]["code"]) == ("a", -32601)


def test_values_from_a_later_protocol_do_not_fail_the_start(launch):
    capabilities = {"textDocument": {"hover": {"contentFormat": ["html", "plaintext", "markdown"]}}}
    wire = Wire(launch(), capabilities=capabilities, trace="compact", rootUri="")
    item = {"uri": "untitled:1", "languageId": "hsys", "version": 1, "text": "print(1)"}
    wire.send(method="textDocument/didOpen", params={"textDocument": item})
    assert wire.receive()["params"]["diagnostics"] == []
    wire.send(id=1, method="textDocument/hover", params={"textDocument": item, "position": {"line": 0, "character": 1}})
    assert wire.receive()["result"]["contents"]["kind"] == "plaintext"


@pytest.mark.parametrize("way", ["flag", "initialize"])
def test_the_server_ends_with_its_editor(launch, way):
    with subprocess.Popen([sys.executable, "-c", "import sys; sys.stdin.read()"], stdin=subprocess.PIPE) as editor:
        wire = (
            Wire(launch(f"--clientProcessId={editor.pid}")) if way == "flag" else Wire(launch(), processId=editor.pid)
        )
    assert wire.server.wait(60) == 1


def test_an_editor_in_another_container_is_served(launch):
    wire = Wire(launch("--stdio", "--clientProcessId", str(2**31 - 1)), processId=2**31 - 1)
    wire.send(id=1, method="shutdown")
    assert wire.receive()["result"] is None


@pytest.mark.parametrize("flag", ["--socket", "--port", "--pipe"])
def test_the_server_connects_to_an_editor_that_listens(launch, tmp_path, monkeypatch, flag):
    monkeypatch.chdir(tmp_path)
    family, address = (socket.AF_UNIX, "editor") if flag == "--pipe" else (socket.AF_INET, ("127.0.0.1", 0))
    with socket.create_server(address, family=family) as listener:
        listener.settimeout(60)
        server = launch(f"{flag}={address if flag == '--pipe' else listener.getsockname()[1]}")
        with listener.accept()[0] as connection, connection.makefile("rwb") as stream:
            wire = Wire(server, stream)
            wire.send(id=1, method="shutdown")
            assert wire.receive()["result"] is None
            wire.send(method="exit")
            assert server.wait(60) == 0


FAULTY = "system f { vars x, y, unused; xy = 1; x = 2 }\nlet a = 1\nsolve(‸f)"


async def test_a_client_that_declares_nothing_gets_the_oldest_forms(start_editor):
    async with start_editor(types.ClientCapabilities()) as editor:
        offered = editor.server.capabilities
        assert (offered.rename_provider, offered.code_action_provider) == (True, None)
        document = editor.open(FAULTY)
        assert await document.fixes((await document.diagnostics())[0]) is None
        assert max(symbol.kind for symbol in await document.ask("documentSymbol")) <= types.SymbolKind.Array
        kinds = {item.label: item.kind for item in (await document.ask("completion")).items}
        assert kinds["f"] == types.CompletionItemKind.Class
        assert max(kinds.values()) <= types.CompletionItemKind.Reference
        document.replace("xy", "x*y")
        assert [(found.code, found.tags) for found in await document.diagnostics()] == [("unused-unknown", None)]


async def test_a_client_without_code_action_literals_gets_commands_that_make_the_fix(start_editor):
    async with start_editor(types.ClientCapabilities(types.WorkspaceClientCapabilities(apply_edit=True))) as editor:
        document = editor.open(FAULTY)

        def apply_edit(params):
            document.apply(params.edit.changes[document.uri])
            return types.ApplyWorkspaceEditResult(True)

        editor.client.protocol.fm.features[types.WORKSPACE_APPLY_EDIT] = apply_edit
        [error] = [found for found in await document.diagnostics() if document.at(found.range) == "xy"]
        fix, *_ = await document.fixes(error)
        assert editor.server.capabilities.code_action_provider is True
        assert list(editor.server.capabilities.execute_command_provider.commands) == [fix.command]
        params = types.ExecuteCommandParams(fix.command, fix.arguments)
        await editor.client.workspace_execute_command_async(params)
        assert "x*y = 1" in document.text
        with pytest.raises(JsonRpcException) as refusal:
            await editor.client.workspace_execute_command_async(params)
        assert refusal.value.code == types.LSPErrorCodes.ContentModified
