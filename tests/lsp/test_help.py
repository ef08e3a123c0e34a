"""Hover, inlay hints, completion and signature help."""

import pytest

WORKED = """\
# The worked example: <b>two</b> equations.
system f {
  vars x1, x2  # the plane
  x1^2*x2 = 0
  x1^2*(x2^2 + x1) = 0
}
"""
CYCLIC = """\
system cyclic(n) {
  vars x[0..n-1]
  for k in 1..n-1 {
    sum(prod(x[(i + j) % n] for j in 0..k-1) for i in 0..n-1) = 0
  }
  prod(x[i] for i in 0..n-1) = 1
}
"""


async def hover(editor, text):
    return (await editor.open(text).ask("hover")).contents.value


async def hints_with(document, line, words):
    """Asks for the hints again each time that the server says to, as an editor does, until one has these words."""
    while True:
        seen = document.editor.refreshes
        if words in (hints := await document.hints())[line]:
            return hints
        await document.editor.until(lambda seen=seen: document.editor.refreshes > seen)


async def test_a_command_shows_its_entry_in_the_manual(editor, root):
    signature, entry = (await hover(editor, WORKED + "casc‸ade(f)")).split("\n\n", 1)
    assert "cascade(f, top =, start =, recycle =)" in signature
    assert "`top`" in entry
    assert entry in (root / "docs" / "commands.md").read_text()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (WORKED + "cascade(f, t‸op = 1)", "largest dimension"),
        (WORKED + "cascade(f, start = poly‸hedral)", "start system"),
        (WORKED + "cascade(f).div‸erged", "infinity"),
        (WORKED + "let W = witness(f)\ndim(‸W)", "witness result"),
        (WORKED.replace("vars", "v‸ars"), "Declares unknowns"),
        (WORKED.replace("x2 = 0", "x2 ‸= 0"), "degree 3, 1 term."),
        (WORKED.replace("+ x1)", "+ x‸1)"), "degree 4, 2 terms"),
        (WORKED.replace("+ x1)", "+ x‸1)"), "the plane"),
        (WORKED + "solve(‸f)", r"\<b\>two\<\/b\> equations"),
        (WORKED + "let g = f\nsolve(‸g)", "total degree 12"),
        (WORKED + "let g = ‸f\nlet f = 1", "total degree 12"),
        (CYCLIC + "solve(cyc‸lic(4))", "4 equations in 4 unknowns"),
        ("system f‸ { vars x, y, z; x*y*z = 1 }", "2 generic hyperplanes"),
        ("system f { vars x; par‸ams a; x = a }", "only when the system is solved"),
        ("system f { vars x; params a; x = ‸a }", "params a"),
        ("system f‸ { vars x; params a; a^5*x^2 = 1 }", "1 parameter\n\n- total degree 2,"),
        ("system f { vars x; params a; a^5*x^2 ‸= 1 }", "degree 2"),
        ("let r = sqrt(2)\n‸r", "1.41421356237"),
        ("2‸i", "imaginary unit"),
        ("system f { ang‸les t; cos(t) = 0 }", "in radians"),
        ("system f { angles t; cos(‸t) = 0 }", "angles t"),
        ("system f { vars angles; ang‸les = 0 }", "vars angles"),
        ("let g(u) = u^2  # a square\n‸g(2)", "let g(u) = u^2"),
        ("system f { vars A[1..10, 1..10]; det(A) ‸= 1 }", "degree at most 10, not multiplied out"),
    ],
)
async def test_hover(editor, text, words):
    assert words in await hover(editor, text)


async def test_blank_space_has_no_hover(editor):
    assert await editor.open(WORKED + "\n‸\n").ask("hover") is None


async def test_hints_give_degrees_and_terms_and_then_mixed_volumes(editor):
    document = editor.open(CYCLIC + "solve(cyc‸lic(7))\n")
    assert await hints_with(document, "solve(cyclic(7))", "mixed volume") == {
        CYCLIC.splitlines()[3].strip(): "degree 1 to 6, 7 terms",
        "prod(x[i] for i in 0..n-1) = 1": "degree 7, 2 terms",
        "solve(cyclic(7))": "7 equations in 7 unknowns, total degree 5,040, mixed volume 924",
    }
    assert "mixed volume 924" in (await document.ask("hover")).contents.value
    assert len(await document.ask("inlayHint", range=document.range(len(CYCLIC), len(document.text)))) == 1


async def test_hints_never_split_a_line(editor):
    lines = [
        "system f { vars x; x^3 = 0 }",
        "system g {",
        "vars x, y",
        "x = 1; y = 2",
        "for k in 1..1 { x*y = 2 }",
        "}",
    ]
    hints = await editor.open("\n".join(lines).replace("2 }", "2 }  # last")).hints()
    assert list(hints) == [lines[0], lines[1], lines[4]]
    assert hints[lines[0]].startswith("1 equation in 1 unknown, total degree 3")


async def test_a_call_in_a_loop_gets_no_figures_of_just_one_pass(editor):
    assert "solve(cyclic(n))" not in await editor.open(CYCLIC + "for n in 3..5 {\n  solve(cyclic(n))\n}").hints()


async def test_an_edit_drops_the_mixed_volumes(editor):
    document = editor.open(CYCLIC + "let f = cyclic(5)\nlet g = cyclic(24)\n")
    await hints_with(document, "let f = cyclic(5)", "mixed volume 70")
    document.replace("cyclic(5)", "cyclic(6)")
    assert "70" not in (await document.hints())["let f = cyclic(6)"]
    await hints_with(document, "let f = cyclic(6)", "mixed volume 156")


async def test_a_mixed_volume_that_costs_too_much_is_given_up(editor):
    document = editor.open(CYCLIC + "let f = ‸cyclic(24)\n")
    await editor.until(lambda: editor.refreshes)
    shown = (await document.ask("hover")).contents.value
    assert "total degree about 6.2e23" in shown
    assert "takes too long" in shown


async def labels(editor, text):
    return [item.label for item in (await editor.open(text).ask("completion")).items]


@pytest.mark.parametrize(
    ("text", "first", "absent"),
    [
        ("let r = 1\nsystem f {\n  vars x, θ\n  x + ‸\n}", ["x", "θ", "r"], ["solve", "vars", "f"]),
        ("system f {\n  vars x, y\n  (x + = 1\n  2*‸y", ["x", "y"], ["solve"]),
        ("system f {\n  vars x\n  ‸\n}", ["x"], ["system", "seed", "cascade"]),
        ("system f {\n  vars x[1..3]\n  sum(x[‸] for k in 1..3) = 0\n}", ["x", "k"], []),
        (WORKED + "‸", ["system", "system family", "let"], ["x1", "vars"]),
        ("system f {\n  vars x\n  par‸\n}", ["params"], []),
        ("system f { vars x; params a; x = a }\nlet G = generic(f)\nG.‸", ["parameters", "at", "evidence"], ["order"]),
        (WORKED + "let a = ‸", ["f"], ["a", "let", "x1"]),
        (WORKED + CYCLIC + "let r = 1\nsolve(‸)", ["cyclic", "f"], ["r", "sqrt", "top"]),
        (WORKED + "system g {\n  include ‸\n}", ["f"], ["vars", "sqrt"]),
        (WORKED + "system g {\n  include f\n  2*‸\n}", ["x1", "x2"], ["f"]),
        ("system f {\n  vars x\n  an‸\n}", ["any", "angles"], []),
        ("let g(u, v) = 2*‸", ["u", "v"], ["g"]),
    ],
)
async def test_completion_offers_what_is_in_sight(editor, text, first, absent):
    found = await labels(editor, text)
    assert found[: len(first)] == first
    assert not set(absent) & set(found)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("casc‸", ["cascade"]),
        ("cascade(f, ‸)", ["top", "start", "recycle"]),
        ("cascade(f,\n  top = 1,\n  ‸", ["start", "recycle"]),
        ("cascade(embed(f, 1), re‸", ["recycle"]),
        ("cascade(f, start = ‸)", ["total_degree", "multihomogeneous", "polyhedral"]),
        ("cascade(f, start = p‸", ["polyhedral"]),
        ("cascade(f, recycle = ‸)", ["true", "false"]),
        ("root_count(f).‸", ["total_degree", "multihomogeneous", "mixed_volume", "affine"]),
        ("real_components(f)[1].‸", ["extent", "singular"]),
        ("minimize(x1, f).‸", ["value"]),
        ("let S = solve(f)\nS[1].‸", ["x1", "x2"]),
        ("system g {\n  vars theta\n  2th‸", ["theta"]),
        ("for k ‸", ["in"]),
        ("let ‸", []),
        ("system g { vars x, ‸ }", []),
        ("# so‸", []),
        ('read("so‸")', []),
        ("1.‸", []),
    ],
)
async def test_completion_knows_its_place(editor, text, expected):
    assert await labels(editor, WORKED + text) == expected


@pytest.mark.parametrize(
    ("text", "completed"),
    [
        ("emb‸", "embed(${1:f}, ${2:k})"),
        ("emb‸(f, 1)", "embed(f, 1)"),
        ("solve(f, st‸)", "solve(f, start = ${1|total_degree,multihomogeneous,polyhedral|})"),
        ("sys‸", "system ${1:f} {\n\tvars ${2:x, y}\n\t$0\n}"),
        ("let 𝛼𝛽 = 1; 2𝛼‸", "let 𝛼𝛽 = 1; 2𝛼𝛽"),
    ],
)
async def test_a_completion_replaces_what_was_typed(editor, text, completed):
    document = editor.open(text)
    document.apply([(await document.ask("completion")).items[0].text_edit])
    assert document.text == completed


@pytest.mark.parametrize(
    ("text", "label", "active"),
    [
        ("embed(‸", "embed(f, k)", "f"),
        ("embed(cyclic(3), ‸)", "embed(f, k)", "k"),
        ("embed(cyclic(‸3), 1)", "cyclic(n)", "n"),
        ("embed(f, (1 + ‸", "embed(f, k)", "k"),
        ("cascade(f, ‸", "cascade(f, top =, start =, recycle =)", "top"),
        ("cascade(f, recycle = ‸", "cascade(f, top =, start =, recycle =)", "recycle"),
    ],
)
async def test_signature_help_follows_the_cursor(editor, text, label, active):
    help = await editor.open(WORKED + CYCLIC + text).ask("signatureHelp")
    [signature] = help.signatures
    start, end = signature.parameters[help.active_parameter].label
    assert (signature.label, label[start:end]) == (label, active)


@pytest.mark.parametrize("text", ["solve(f)‸", "solve(f\n‸\nlet a = 1", "system g(‸n) {}"])
async def test_there_is_no_signature_outside_a_call(editor, text):
    assert await editor.open(WORKED + text).ask("signatureHelp") is None


async def test_signature_help_for_a_function_in_a_system(editor):
    shown = await editor.open("system f {\n  vars x\n  let g(u, v) = u*v\n  g(x, ‸) = 1\n}").ask("signatureHelp")
    assert (shown.signatures[0].label, shown.active_parameter) == ("g(u, v)", 1)
