"""What hsys writes, read by hsys itself, by Python and by PHCpack."""

import csv
import json
import re
import resource
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*.hsys"))

# Names that PHCpack forbids, a condition, a long integer, a fraction, a rounded decimal and an irrational number.
AWKWARD = """
system f {
  vars θ, e, x[1..2, 1]
  e^2 = (10^25 + 1)/(3*10^24 + 7)
  x[1, 1]^2 + sqrt(2)*e*θ = 1 + i/3
  θ*x[2, 1] - 0.123456789012*e = 1/(10^20 + 3)*x[1, 1]
  (θ^2 + x[2, 1] - e)/θ = 0
}
"""


def systems_in(example):
    """Each system that an example declares, and each member of a family that it uses."""
    text = re.sub(r"#.*", "", example.read_text(encoding="utf-8"))
    families = re.findall(r"^system (\w+)\(", text, re.MULTILINE)
    calls = [call for name in families for call in re.findall(rf"(?<!system )\b{name}\([\d, ]+\)", text)]
    return re.findall(r"^system (\w+) *\{", text, re.MULTILINE) + sorted(set(calls))


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_writing_and_reading_back_keeps_every_examples_system(shell, example):
    assert systems_in(example)
    for name in systems_in(example):
        for ending in "hsys", "phc", "bertini":
            shell("convert", example, "--system", name, "-o", f"f.{ending}")
        # PHCpack's format is the exact expansion, so equal files mean equal systems.
        expansion = shell("convert", example, "--system", name, "--to", "phcpack").stdout
        [original] = shell.values('read("f.hsys")')
        for ending in "hsys", "phc", "bertini":
            [again] = shell.values(f'read("f.{ending}")')
            assert again["variables"] == original["variables"]
            assert len(again["conditions"]) == len(original["conditions"])
            assert again["accuracy"] == pytest.approx(original["accuracy"], rel=0.9, abs=1e-60)
            assert terms(shell("convert", f"f.{ending}", "--to", "phcpack").stdout) == terms(expansion)


def terms(text):
    """The polynomials of a PHCpack file, without the last digits of numbers that are not rational."""
    return re.sub(r"(\d{50})\d+", r"\1", "".join(text[: text.rindex(";")].split()))


def phc(*arguments, folder):
    assert shutil.which("phc"), "these tests need PHCpack's phc, from Debian's package phcpack"
    subprocess.run(["phc", *arguments], cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, check=True)


def listed_solutions(text):
    blocks = re.findall(r"the solution for t :\n(.*?)\n==", text[text.rindex("THE SOLUTIONS") :], re.DOTALL)
    rows = (map(str.split, block.splitlines()) for block in blocks)
    return [{name: complex(float(re), float(im)) for name, _, re, im in block} for block in rows]


def assert_same_points(ours, theirs):
    assert len(ours) == len(theirs)
    for point in ours:
        assert sum(other == pytest.approx(point, rel=1e-9, abs=1e-12) for other in theirs) == 1


def test_phcpack_finds_the_same_roots(shell, tmp_path):
    [found] = shell.values(AWKWARD + 'write(f, "f.phc"); solve(f)')
    phc("-b", "-0", "f.phc", "report", folder=tmp_path)
    names = ["theta", "v_e", "x_1_1", "x_2_1"]
    theirs = [[point[name] for name in names] for point in listed_solutions((tmp_path / "f.phc").read_text())]
    assert len(theirs) == 12
    assert_same_points([[complex(*z) for z in point["x"]] for point in found["points"]], theirs)
    # PHCpack has appended its solutions, and the file still reads as the same system.
    assert shell.values('read("f.phc")')[0]["variables"] == found["variables"]


@pytest.mark.parametrize("result", ["solve(f)", "refine(solve(f), digits = 50)"])
def test_phcpack_verifies_a_solution_list(shell, tmp_path, result):
    shell.values(AWKWARD + f'write({result}, "roots.phc")')
    ours = listed_solutions((tmp_path / "roots.phc").read_text())
    phc("-b", "-v", "roots.phc", "report", folder=tmp_path)
    report = (tmp_path / "report").read_text()
    assert re.search(r"Number of regular solutions\s*: 12\b", report)
    assert_same_points(ours, listed_solutions(report))


def test_csv_and_json_hold_the_points_in_full(shell, tmp_path):
    script = "system f { vars cmd[1, 1..2]; (cmd[1, 1]^2 + 2)*cmd[1, 2] = 0; cmd[1, 2]*(cmd[1, 2] - 1/3) = 0 }\n"
    [shown] = shell.values(script + 'let D = decompose(f); write(D, "d.csv"); write(D, "d.json"); D')
    assert json.loads((tmp_path / "d.json").read_text()) == shown
    header, *rows = csv.reader((tmp_path / "d.csv").read_text().splitlines())
    coordinates = [f"{part}(cmd[1, {k}])" for k in (1, 2) for part in ("re", "im")]
    assert header == ["component", "dim", "multiplicity", "real", "singular", *coordinates]
    assert [row[:3] for row in rows] == [["1", "1", "1"], ["2", "0", "1"], ["3", "0", "1"]]
    points = [point for component in shown["components"] for point in component["points"]]
    assert [[float(cell) for cell in row[5:]] for row in rows] == [sum(point["x"], []) for point in points]

    shell.values('system f { vars x; x^2 = 2 }\nwrite(refine(positive(solve(f)), digits = 40), "r", format = csv)')
    assert "1.41421356237309504880168872420969807857," in (tmp_path / "r").read_text()


def test_a_write_that_cannot_be_done_says_why_and_changes_nothing(shell, tmp_path):
    (tmp_path / "old.csv").write_text("old")
    system = "system f { vars x; x^100 = 2 }\n"
    assert "holds points, not a system" in shell.error(system + 'write(f, "old.csv")')["message"]
    assert "no folder" in shell.error(system + 'write(f, "nowhere/f.phc")')["message"]
    for path, cause in ("f.txt", "names no format"), ("f.stl", "`plot`"), ("input", "holds a system, not solutions"):
        assert cause in shell("check", "-", input=system + f'write(solve(f), "{path}")', status=1).stderr

    def fill_the_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    for command in "write", "save":
        script = system + f'{command}(solve(f), "old.csv")'
        assert "cannot write" in shell("run", "-", input=script, status=1, preexec_fn=fill_the_disk).stderr
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("old.csv", "old")]
