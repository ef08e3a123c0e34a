"""Files of other solvers, and files as people save them."""

import codecs
import os
import subprocess

import pytest

FILES = ["circles.phc", "circles.bertini", "circles.hsys"]

SAVED = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16 from Notepad": lambda text: codecs.BOM_UTF16_LE + text.replace("\n", "\r\n").encode("utf-16-le"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "latin-1": lambda text: text.replace(" ", "\xa0").encode("latin-1"),
    "windows-1252": lambda text: text.replace(" - ", " – ").encode("cp1252"),
    "old Mac line ends": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "pasted from a paper": lambda text: text.replace(" - ", "\u2009−\u202f").encode(),
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("way", SAVED)
def test_a_file_is_solved_however_it_was_saved_or_named(shell, samples, tmp_path, name, way):
    (tmp_path / "file.txt").write_bytes(SAVED[way]((samples / name).read_text(encoding="utf-8")))
    for [result] in shell.json("run", "file.txt"), shell.values('solve(read("file.txt"))'):
        assert result["variables"] == ["x", "y"]
        assert [point["x"] for point in result["points"]] == [[[3, 0], [-4, 0]], [[3, 0], [4, 0]]]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("\n\n3\n x - 1;\n y - 1;\n", 3, "announces 3 polynomials"),
        ("2\n x - 1;\n\n y - 1 ? 2;\n", 4, "found `?`"),
        ("% a\n\nvariable_group x;\nfunction f;\nf = x +\n  x^(1/2);\n", 6, "whole number"),
        ("CONFIG\nEND;\nvariable_group x;\ndefinedSubfunction r;\n", 4, "`definedSubfunction`"),
    ],
)
def test_a_fault_is_shown_at_its_line_in_the_users_file(shell, tmp_path, text, line, cause):
    (tmp_path / "old").write_bytes(text.replace("\n", "\r\n").encode("utf-16"))
    errors = [shell.json(command, "old", status=1)[0] for command in ("run", "check")]
    for error in [*errors, shell.error('let a = 1\nlet f = read("old")')]:
        assert (error["file"], error["line"]) == ("old", line)
        assert cause in error["message"]
    assert f"old:{line}:" in shell("convert", "old", status=1).stderr


def test_what_is_no_system_is_named(shell, tmp_path):
    (tmp_path / "notes").write_text("Dear reader,\n")
    (tmp_path / "mixed").write_bytes(b"1\n x \xe2\x88\x92 1;\nTITLE : \xe9t\xe9\n")
    (tmp_path / "two").write_text("system f { vars x; x = 1 }\nsystem g { vars x; x = 2 }")
    os.mkfifo(tmp_path / "pipe")
    shell.values('save(1, "stored")')
    causes = {
        "notes": "not a system",
        "mixed": "line 3, column 9",
        "two": "`f` and `g`",
        "pipe": "a pipe",
        "stored": "a stored result",
        "missing": "no such file",
        ".": "a folder",
    }
    for name, cause in causes.items():
        assert cause in shell.error(f'read("{name}")')["message"]


@pytest.mark.parametrize("text", ["", "My system\n1\n x - 1;"])
def test_a_file_named_for_another_solver_is_not_run_as_a_script(shell, tmp_path, text):
    (tmp_path / "a.phc").write_text(text)
    assert "begins with the number of polynomials" in shell("run", "a.phc", status=1).stderr


def test_paths_are_relative_to_the_script(shell, tmp_path):
    (tmp_path / "work").mkdir()
    (tmp_path / "work" / "a.phc").write_text("1\n x - 1;")
    (tmp_path / "work" / "a.hsys").write_text('write(read("a.phc"), "input")')
    shell("run", "work/a.hsys")
    assert "f1 = x - 1;" in (tmp_path / "work" / "input").read_text()


def test_reading_a_script_runs_nothing(shell, tmp_path):
    (tmp_path / "a.hsys").write_text('system f { vars x; x = 1 }\nwrite(f, "a.phc")\nlet g = read("a.hsys")')
    assert shell.values('read("a.hsys")')[0]["equations"] == ["x - 1"]
    assert not (tmp_path / "a.phc").exists()


def test_run_does_what_the_file_asks_or_says_why_not(shell, tmp_path):
    def write(settings):
        (tmp_path / "input").write_text(f"CONFIG\n{settings}\nEND;\nvariable_group x; function f; f = x^2 - 2;")

    write("TrackType: 1; RandomSeed: 9; SharpenDigits: 40; MPType: 2;")
    warning, result = shell.json("run", "input")
    assert "`MPType`" in warning["message"]
    assert (result["kind"], result["seed"]) == ("decomposition", 9)
    assert result["components"][1]["points"][0]["refined"][0][0].startswith("1.4142135623730950488016887242096980785")

    write("TrackType: 3;")
    assert "`TrackType: 3`" in shell("run", "input", status=1).stderr
    assert shell.values('len(solve(read("input")))')[0]["value"] == [2, 0]


@pytest.mark.parametrize("name", FILES[:2])
def test_convert_gives_a_tidy_script_that_does_the_same(shell, samples, tmp_path, name):
    shell("convert", samples / name, "-o", "new.hsys")
    assert "circles, from the été" in (tmp_path / "new.hsys").read_text(encoding="utf-8")
    shell("fmt", "--check", "new.hsys")
    assert shell("run", "new.hsys").stdout == shell("run", samples / name).stdout


def test_convert_takes_a_member_of_a_family_and_spares_its_input(shell, tmp_path):
    script = "system roots(n) { vars x; x^n = 1 }\nsolve(roots(2)); solve(roots(3))"
    (tmp_path / "a.hsys").write_text(script)
    assert shell("convert", "a.hsys", "--to", "phcpack", "--system", "roots(5)").stdout == "1\n x^5 - 1;\n"
    assert "--system" in shell("convert", "a.hsys", "-o", "a.phc", status=1).stderr
    assert "--to" in shell("convert", "a.hsys", status=2).stderr
    assert "--to" in shell("convert", "a.hsys", "-o", "a.csv", status=2).stderr
    assert "replace the input" in shell("convert", "a.hsys", "--system", "roots(2)", "-o", "./a.hsys", status=2).stderr
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a.hsys", script)]


def test_every_sample_is_read_without_a_word(shell, samples):
    assert shell("check", *samples.iterdir()).stderr == ""


def test_a_remark_with_a_full_stop_still_holds_and_a_garbled_one_is_named(shell, tmp_path):
    shell.values('system f { vars x, y; x^2 + y^2 = 1; x != 0 }\nwrite(f, "f.phc")')
    written = (tmp_path / "f.phc").read_text()
    (tmp_path / "f.phc").write_text(written.replace("a condition", "a condition."))
    [result] = shell.json("run", "f.phc")
    assert [component["degree"] for component in result["components"]] == [2]
    (tmp_path / "f.phc").write_text(written.replace("a condition", "a\ncondition"))
    warning, _ = shell.json("run", "f.phc")
    assert (warning["code"], warning["line"]) == ("unheeded-remark", 5)


def test_primes_and_broken_lines_mean_what_they_do_to_phc(shell, tmp_path):
    (tmp_path / "f").write_text("2\nx'^2+y.1*x\n'-1.2\n5E+\n01;\ny.\n1*\n*1-1\n\n2;\n")
    subprocess.run(["phc", "-g", "f", "parsed"], cwd=tmp_path, stdin=subprocess.DEVNULL, check=True)
    (tmp_path / "g").write_text("2\n" + (tmp_path / "parsed").read_text().split("standard doubles :")[1])
    ours, theirs = shell.values('solve(read("f")); solve(read("g"))')
    assert ours["variables"] == theirs["variables"] == ["x′", "y1"]
    assert [point["x"] for point in ours["points"]] == [point["x"] for point in theirs["points"]] != []
