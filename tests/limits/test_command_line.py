"""Each limit, under a cap on memory and time. tests/lsp and tests/kernel have the same cases in test_limits.py."""

import json
import os
import subprocess

import pytest


@pytest.fixture
def run(hsys, tmp_path, cap):
    def run(text, *arguments):
        (tmp_path / "case").write_text(text)
        command = [hsys, *arguments, "--json"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, preexec_fn=cap, timeout=600)
        lines = [json.loads(line) for line in done.stdout.splitlines()]
        return done.returncode, [line["message"] for line in lines if line.get("severity") == "error"]

    return run


@pytest.fixture
def refuses(run):
    def refuses(text, words, command="run", *flags):
        status, errors = run(text, command, "case", *flags)
        assert status == 1 and words in errors[0], errors

    return refuses


@pytest.mark.parametrize("command", ["run", "check"])
def test_a_script_past_a_limit_is_refused(refuses, past_limit, command):
    refuses(*past_limit, command)


@pytest.mark.parametrize("frame", ["1\n{};", "variable_group x; function f; f = {};"], ids=["phcpack", "bertini"])
@pytest.mark.parametrize(
    ("polynomial", "words"),
    [
        ("(" * 100_000 + "x" + ")" * 100_000, "256 levels"),
        ("-" * 100_000 + "x", "levels of nesting"),
        ("x^100001", "limit of 100000"),
        ("(x + 1)^10000", "40000000 products"),
        ("x - 1e999999999", "131072 bits"),
    ],
    ids=["brackets", "signs", "degree", "products", "number"],
)
def test_other_formats_have_the_same_limits(refuses, frame, polynomial, words):
    refuses(frame.format(polynomial), words)


def test_counts_in_a_phcpack_file_reserve_nothing(refuses):
    refuses("4000000000000 4000000000000\n x;", "the file has 1")
    refuses("1 10001\n" + " + ".join(f"x{k}" for k in range(10_001)) + ";", "10000 unknowns")


def test_large_and_endless_files_are_refused(run, refuses, tmp_path):
    with open(tmp_path / "large", "wb") as file:
        file.truncate(2**30 + 1)
    refuses('read("large")', "limit of 64 MiB")
    refuses('load("large")', "limit of 1024 MiB")
    refuses('read("/dev/zero")', "a device")
    assert run("", "check", "/dev/zero") == (1, ["the file is larger than the limit of 64 MiB"])


def test_the_solvers_limits(refuses):
    squares = "system f {{ vars x[1..{0}]; for k in 1..{0} {{ x[k]^2 = k }} }}\n"
    refuses(squares.format(40) + "solve(f)", "1099511627776 paths, and the limit is 100000000")
    refuses(squares.format(1001) + "solve(f)", "1000 unknowns")
    refuses(squares.format(1) + "refine(solve(f), digits = 1001)", "from 1 to 1000")


@pytest.mark.parametrize("call", ["solve(cyclic(24))", "solve(cyclic(20), start = polyhedral)", "witness(cyclic(40))"])
def test_paths_that_are_too_many_to_count_are_refused_with_a_bound(refuses, cyclic, call):
    refuses(cyclic + call, "this needs at least")


def test_the_limit_on_paths_is_an_option(run, refuses):
    script = "system f { vars x, y; x^4 = 2; y^4 = 3 }\nassert len(solve(f)) == 16"
    refuses(script, "16 paths, and the limit is 15", "run", "--max-paths", "15")
    assert run(script, "run", "case", "--max-paths", "16") == (0, [])


@pytest.mark.parametrize(
    "body",
    [
        "vars x; x^100000 = 1",
        "vars x[1..10000]; sum(x) = 1",
        "vars x; " + "(" * 255 + "x" + ")" * 255 + " = 2^131000",
        "vars x; x = len(1..1000000)",
    ],
    ids=["degree", "unknowns", "nesting and bits", "items"],
)
def test_what_is_at_a_limit_is_accepted(run, body):
    assert run(f"system f {{ {body} }}", "check", "case") == (0, [])


def test_a_long_sum_takes_little_memory(hsys, tmp_path):
    def peak(n_terms):
        (tmp_path / "case").write_text("system f { vars x; " + "x+" * n_terms + "x = 1 }")
        _, status, usage = os.wait4(subprocess.Popen([hsys, "check", "case"], cwd=tmp_path).pid, 0)
        assert status == 0
        return usage.ru_maxrss << 10

    # At this rate the longest text, of 2^25 terms, fits in 4 GB.
    assert (peak(1_000_000) - peak(1)) / 1_000_000 < 110
