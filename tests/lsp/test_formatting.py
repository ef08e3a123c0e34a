"""Formatting, in the editor and as `hsys fmt`."""

import subprocess

from lsprotocol import types

UNTIDY = "seed 7\nsystem f{vars x,α # both\nx^2+α^2=1}\nsolve(f)\n"
TIDY = "seed 7\nsystem f {\n  vars x, α  # both\n  x^2 + α^2 = 1\n}\nsolve(f)\n"
OPTIONS = types.FormattingOptions(2, True)


def fmt(hsys, *arguments, **options):
    return subprocess.run([hsys, "fmt", *arguments], capture_output=True, text=True, **options)


async def test_a_document_is_formatted_once(editor):
    document = editor.open(UNTIDY)
    [edit] = await document.ask("formatting", options=OPTIONS)
    assert (edit.range.start.line, edit.range.end.line) == (1, 3)
    document.apply([edit])
    assert document.text == TIDY
    assert not await document.ask("formatting", options=OPTIONS)


async def test_a_broken_document_is_left_alone(editor):
    assert await editor.open("let a=(1").ask("formatting", options=OPTIONS) is None


def test_check_reports_and_fmt_rewrites(hsys, tmp_path):
    untidy, tidy = tmp_path / "untidy.hsys", tmp_path / "tidy.hsys"
    untidy.write_text(UNTIDY)
    tidy.write_text(TIDY)
    checked = fmt(hsys, "--check", untidy, tidy)
    assert (checked.returncode, checked.stdout, untidy.read_text()) == (1, f"{untidy}:2: not formatted\n", UNTIDY)
    before = tidy.stat()
    assert fmt(hsys, untidy, tidy).returncode == 0
    assert untidy.read_text() == TIDY
    assert tidy.stat().st_ino == before.st_ino
    assert fmt(hsys, "--check", untidy, tidy).returncode == 0


def test_a_fault_in_one_file_spares_it_and_does_not_stop_the_others(hsys, tmp_path):
    broken, untidy = tmp_path / "broken.hsys", tmp_path / "untidy.hsys"
    broken.write_text("let a=(1")
    untidy.write_text(UNTIDY)
    done = fmt(hsys, broken, tmp_path / "missing.hsys", untidy)
    assert done.returncode != 0
    assert "broken.hsys:1:7" in done.stderr
    assert "missing.hsys" in done.stderr
    assert (broken.read_text(), untidy.read_text()) == ("let a=(1", TIDY)


def test_windows_line_ends_are_kept(hsys, tmp_path):
    path = tmp_path / "windows.hsys"
    path.write_bytes(UNTIDY.replace("\n", "\r\n").encode("utf-16"))
    assert fmt(hsys, path).returncode == 0
    assert path.read_bytes() == TIDY.replace("\n", "\r\n").encode()
    assert fmt(hsys, "--check", path).returncode == 0


def test_a_dash_means_standard_input(hsys):
    assert fmt(hsys, "-", input=UNTIDY).stdout == TIDY


def test_a_wrapped_polynomial_is_the_same_polynomial(hsys):
    polynomial = "-".join(f"{k}.5x^{k}*(y+{k})" for k in range(60))
    text = f"system f {{ vars x, y; 0={polynomial} }}\nf\n"
    wrapped = fmt(hsys, "-", input=text).stdout
    assert max(map(len, wrapped.splitlines())) <= 100
    run = [hsys, "run", "--json", "/dev/stdin"]
    before, after = (subprocess.run(run, input=t, capture_output=True, text=True, check=True) for t in [text, wrapped])
    assert '"equations"' in before.stdout
    assert after.stdout == before.stdout


def test_the_examples_are_formatted(hsys, root):
    checked = fmt(hsys, "--check", *sorted((root / "examples").glob("*.hsys")))
    assert (checked.returncode, checked.stdout, checked.stderr) == (0, "", "")
