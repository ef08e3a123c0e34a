"""The cases of tests/limits, in an editor."""

from lsprotocol import types


async def test_a_text_past_a_limit_is_refused_and_the_server_goes_on(editor, past_limit, cap):
    script, words = past_limit
    cap(editor.client._server.pid)
    diagnostics = await editor.open_exactly(script).diagnostics()
    assert words in next(each.message for each in diagnostics if each.severity == types.DiagnosticSeverity.Error)
    assert await editor.open("system f { vars x; x = 1 }").diagnostics() == []
