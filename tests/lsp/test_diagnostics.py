"""Diagnostics and quick fixes, as an editor receives them."""

import json
import subprocess

import pytest
from lsprotocol import types

ERROR, WARNING = types.DiagnosticSeverity.Error, types.DiagnosticSeverity.Warning


def system(*lines, then=""):
    return "system f {\n" + "".join(f"  {line}\n" for line in lines) + "}\n" + then


async def test_a_diagnostic_appears_and_clears(editor):
    document = editor.open(system("vars x, y", "x*y = 1", "x = y"))
    assert await document.diagnostics() == []
    document.replace("x*y", "xy")
    [found] = await document.diagnostics()
    assert (document.at(found.range), found.severity, found.source) == ("xy", ERROR, "hsys")
    assert "x*y" in found.message
    document.replace("xy", "x*y")
    assert await document.diagnostics() == []


async def test_closing_a_document_clears_its_diagnostics(editor):
    document = editor.open("solve(nothing)")
    assert await document.diagnostics()
    document.close()
    await editor.until(lambda: not editor.published[-1].diagnostics)


async def test_several_faults_show_at_once(editor):
    text = system("vars x, y", "x + * y = 1", "sin(x) = y", "x = zeta", then="cascade(f, tpo = 1)\nsolve(g)\n")
    found = await editor.open(text).diagnostics()
    assert [d.range.start.line for d in found if d.severity == ERROR] == [2, 3, 4, 6, 7]


async def test_the_rest_of_a_broken_file_is_understood(editor):
    document = editor.open(system("vars x, y", "(x + y = 1", "x^3*‸y = 2", then="solve(f)\n"))
    assert [d.range.start.line for d in await document.diagnostics()] == [2]
    assert (await document.ask("definition")).range.start == types.Position(1, 10)
    assert (await document.hints())["x^3*y = 2"] == "degree 4, 2 terms"


async def test_the_terminal_shows_the_same_diagnostics(editor, hsys, tmp_path):
    text = system("vars α, y, unused", "α² = αy", "y = 1", then="cascade(f, tpo = 1)\n")
    (tmp_path / "a.hsys").write_text(text)
    printed = subprocess.run([hsys, "check", "--json", tmp_path / "a.hsys"], capture_output=True, text=True).stdout
    expected = [(d["line"] - 1, d["column"] - 1, d["message"]) for d in map(json.loads, printed.splitlines())]
    found = await editor.open(text).diagnostics()
    assert len(expected) >= 2
    assert [(d.range.start.line, d.range.start.character, d.message.splitlines()[0]) for d in found] == expected


WARNINGS = {
    "unused unknown": (system("vars x, y", "x = 1"), 1, "`y`"),
    "cancels to zero": (system("vars x", "x = 1", "(x + 1)^2 = x^2 + 2x + 1"), 3, "cancel"),
    "repeats another": (system("vars x, y", "x + y = 1", "2 = 2y + 2x"), 3, "repeat"),
    "nonzero constant": (system("vars x", "x^2 = 1", "x + 1 = x"), 3, "no solution"),
    "top too low": (system("vars x, y, z", "x*y*z = 1", then="cascade(f, top = 1)"), 4, "at least 2"),
    "short decimal": (system("vars x, y", "x = 3y", "0.3333x = y"), 3, "1/3"),
    "many paths": (system("vars x[1..14]", "for k in 1..14 { x[k]^4 = k }", then="solve(f)"), 4, "paths"),
}


@pytest.mark.parametrize(("text", "line", "words"), WARNINGS.values(), ids=WARNINGS)
async def test_warnings_know_the_mathematics(editor, text, line, words):
    [found] = await editor.open(text).diagnostics()
    assert (found.severity, found.range.start.line) == (WARNING, line)
    assert words in found.message


async def test_an_unused_unknown_is_faded(editor):
    document = editor.open(system("vars x, y", "x = 1"))
    [found] = await document.diagnostics()
    assert (document.at(found.range), list(found.tags)) == ("y", [types.DiagnosticTag.Unnecessary])


CIRCLE = system("vars x, y", "x^2 + y^2 = 1")
FIXES = {
    "product": (system("vars x, y", "xy = 2", "x = y"), system("vars x, y", "x*y = 2", "x = y")),
    "product of Greek names": (system("vars α, 𝛽", "𝛽 + α𝛽 = 2"), system("vars α, 𝛽", "𝛽 + α*𝛽 = 2")),
    "equals zero": (system("vars x", "x^2 - 1"), system("vars x", "x^2 - 1 = 0")),
    "equals zero before a comment": (system("vars x", "x^2 - 1  # two"), system("vars x", "x^2 - 1 = 0  # two")),
    "declare": (system("vars x", "x + speed = 1"), system("vars x, speed", "x + speed = 1")),
    "declare the first unknown": (system("t^2 = 1"), system("vars t", "t^2 = 1")),
    "misspelt unknown": (system("vars theta", "theta^2 = thteta"), system("vars theta", "theta^2 = theta")),
    "misspelt command": (CIRCLE + "witnes(f)", CIRCLE + "witness(f)"),
    "misspelt option": (CIRCLE + "cascade(f, tpo = 1)", CIRCLE + "cascade(f, top = 1)"),
    "misspelt value": (CIRCLE + "cascade(f, start = polyhedal)", CIRCLE + "cascade(f, start = polyhedral)"),
    "brackets": (CIRCLE + "cascade f\n", CIRCLE + "cascade(f)\n"),
}


@pytest.mark.parametrize(("broken", "mended"), FIXES.values(), ids=FIXES)
async def test_the_preferred_quick_fix_mends_the_text(editor, broken, mended):
    document = editor.open(broken)
    [found] = await document.diagnostics()
    [fix] = [fix for fix in await document.fixes(found) if fix.is_preferred]
    assert (fix.kind, [d.range for d in fix.diagnostics]) == (types.CodeActionKind.QuickFix, [found.range])
    document.apply(fix.edit.changes[document.uri])
    assert document.text == mended
    assert await document.diagnostics() == []


async def test_fixes_are_offered_only_where_and_when_they_are_wanted(editor):
    document = editor.open(system("vars x, y", "xy = 2", "x = y"))
    [found] = await document.diagnostics()
    assert not await document.ask("codeAction", range=document.range(0, 3), context=types.CodeActionContext([]))
    refactorings = types.CodeActionContext([found], only=[types.CodeActionKind.Refactor])
    assert not await document.ask("codeAction", range=found.range, context=refactorings)


async def test_no_example_has_an_error(editor, root):
    examples = sorted((root / "examples").glob("*.hsys"))
    assert examples
    for path in examples:
        found = await editor.open_exactly(path.read_text(), path.as_uri()).diagnostics()
        assert [d.message for d in found if d.severity == ERROR] == [], path.name
