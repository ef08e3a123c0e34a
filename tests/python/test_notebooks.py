"""`%%hsys`, progress and the example, in IPython's kernel."""

import re

import nbformat
import pytest
from jupyter_client.manager import start_new_kernel
from nbclient import NotebookClient

import hsys


def execute(*codes):
    """The outputs of each cell, but for a progress bar that has been cleared."""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code) for code in codes])
    NotebookClient(notebook, kernel_name="python3", allow_errors=True, timeout=600).execute()
    return [shown(cell) for cell in notebook.cells]


def shown(cell):
    return [output for output in cell.get("outputs", []) if output.get("data") != {"text/plain": ""}]


def text(outputs):
    parts = (own.get("text") or "\n".join(own.get("traceback", [])) or own.data["text/plain"] for own in outputs)
    return "".join(parts).strip()


def test_names_pass_both_ways():
    outputs = execute(
        "import hsys, numpy as np, sympy\nx, y = sympy.symbols('x y')\n"
        "r, A, curve, S = 5, np.array([[1, 0], [0, 0.5]]), [y - x**2, y - 4], hsys.solve(x**2 - 9)",
        "%%hsys\nsystem f { vars x, y; x^2 + y^2 = r; prod(A*[x, y]) = 1 }\nsystem power(n) { vars x; x^n = r }\n"
        'let T = solve(f); let n = len(solve(curve)) + len(S); let third = 1/3\nf\nT\nprint("done")\nplot(T)',
        "print(T.positive.round(9).tolist(), n, repr(third), len(hsys.solve(power(3))), "
        "type(x).__name__, type(A).__name__)",
    )
    assert [sorted(own.get("data", [own.output_type])) for own in outputs[1]] == [
        ["text/latex", "text/plain"],
        ["text/html", "text/plain"],
        ["stream"],
        ["image/svg+xml", "text/plain"],
    ]
    assert text(outputs[2]) == "[[1.0, 2.0], [2.0, 1.0]] 4 Fraction(1, 3) 3 Symbol ndarray"


def test_cells_keep_their_digits_and_their_seed_until_python_changes_a_name():
    outputs = execute(
        "%load_ext hsys",
        "%%hsys\nseed 7; let s = sqrt(2); let v = [s, 1]; let trace(u) = 5; let i = 2",
        "%%hsys\nassert abs(s^2 - 2) < 1e-500 and near(v[1], sqrt(2), tolerance = 1e-500)\n"
        "assert trace(1) == 5 and i == 2; system f { vars x; x = 1 }; solve(f)",
        "v.append(3); s = 1.5; del f; i = 3",
        "%%hsys\nprint(len(v), s, i^2)",
        "%%hsys\nf",
    )
    assert "seed 7" in text(outputs[2])
    assert "3 3/2 -1" in text(outputs[4]) and "`i` is hsys's constant here, and not Python's 3" in text(outputs[4])
    assert "`f` is not declared" in text(outputs[5])


def test_a_cell_that_fails_shows_its_fault_and_changes_nothing():
    incomplete = "%%hsys\nsystem g { vars x; params t; x^2 = t }; let ends = track(g, [1], from = 1, to = -1)"
    outputs = execute(
        "import hsys\nk, w = 1, float('nan')",
        "%%hsys\nlet k = 2\nassert k == 3",
        "k",
        "%%hsys\nw + 1",
        incomplete,
        incomplete,
    )
    assert text(outputs[1]).splitlines()[:3] == [
        "error: assertion failed: `k == 3`",
        " --> cell:2:8",
        "2 | assert k == 3",
    ]
    assert text(outputs[2]) == "1"
    assert "Python's `w` was not passed on: `w` is nan" in text(outputs[3])
    assert "IncompleteWarning" in text(outputs[4]) and "IncompleteWarning" in text(outputs[5])


@pytest.mark.parametrize(
    "code", ["hsys.solve(f, start='total_degree', threads=1)", "%%hsys\nsolve(f, start = total_degree)"]
)
def test_a_long_run_shows_progress_until_the_stop_button(endless, code):
    manager, client = start_new_kernel(kernel_name="python3", startup_timeout=300)
    updates = []

    def watch(message):
        if message["msg_type"] in ("display_data", "update_display_data"):
            was_tracking = any("<progress value" in own.get("text/html", "") for own in updates)
            updates.append(message["content"]["data"])
            if not was_tracking and "<progress value" in updates[-1].get("text/html", ""):
                manager.interrupt_kernel()

    try:
        client.execute_interactive(f"import hsys; f = hsys.System({endless})", timeout=300)
        reply = client.execute_interactive(code, output_hook=watch, timeout=300, stop_on_error=False)
        after = client.execute_interactive("assert len(hsys.solve('x^2 = 1')) == 2", timeout=300)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    assert (reply["content"]["ename"], after["content"]["status"]) == ("KeyboardInterrupt", "ok")
    assert updates[-1] == {"text/plain": ""}


def test_a_script_runs_without_ipython(capsys):
    names = hsys.run(
        "system f(n) { vars x[1..n]; for k in 1..n { x[k] = c*k } }; let p = solve(f(2))[1].x; c", {"c": 2}
    )
    assert (names["p"], len(names["f"](n=3).variables), capsys.readouterr().out) == ({1: 2, 2: 4}, 3, "2\n")


def test_the_example_passes_its_asserts_and_shows_what_is_committed(root):
    committed = nbformat.read(root / "examples" / "truss.ipynb", 4)
    executed = NotebookClient(nbformat.from_dict(committed), timeout=600).execute()
    before, after = (
        [[sorted(own.get("data", ())) for own in shown(cell)] for cell in own.cells] for own in (committed, executed)
    )
    assert before == after and any("image/png" in formats for cell in after for formats in cell)


def test_the_snippets_of_the_manual_run(root):
    pages = "".join((root / name).read_text() for name in ("README.md", "docs/python.md"))
    snippets = re.findall(r"^```python\n(.*?)^```", pages, re.M | re.S)
    assert len(snippets) >= 5
    assert [
        text([own])
        for outputs in execute(*snippets)
        for own in outputs
        if own.output_type == "error" or own.get("name") == "stderr"
    ] == []
