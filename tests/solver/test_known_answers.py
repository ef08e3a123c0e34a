"""Systems of the kinds on which solvers lose or invent solutions, each with its exact answer."""

import json
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

SEEDS = (1, 2, 3)
OPTIONS = ("", ", method = regeneration")
TINY = Fraction(1, 10**9)


def with_roots(roots):
    """The expanded polynomial in x, whose roots are far more sensitive than those of its factors."""
    coefficients = [Fraction(1)]
    for root in roots:
        coefficients = [a - root * b for a, b in zip([*coefficients, 0], [0, *coefficients], strict=True)]
    return " + ".join(f"({c})*x^{k}" for k, c in enumerate(reversed(coefficients)))


def run(hsys, unknowns, equations, command, seed):
    lines = [line if "=" in line or line.startswith("accuracy") else f"{line} = 0" for line in equations]
    script = "\n".join(["system f {", f"vars {unknowns}", *lines, "}", command])
    done = subprocess.run(
        [hsys, "run", "-", "--json", "--seed", str(seed)], input=script, capture_output=True, text=True, timeout=300
    )
    return done.returncode, json.loads(done.stdout.splitlines()[-1])


# The numbers of distinct solutions, of solutions with multiplicity, and of real ones.
ISOLATED = {
    "wilkinson": ("x", [with_roots(range(1, 31))], (30, 30, 30)),
    "mignotte": ("x", ["x^30 - 2*(100x - 1)^2"], (30, 30, 4)),
    "high degree": ("x", ["x^1000 - x - 1"], (1000, 1000, 2)),
    "cluster around a root": ("x", [with_roots([1, 1 + TINY, 1 + 2 * TINY])], (3, 3, 3)),
    "cluster of four": ("x", [with_roots([*(1 + k * TINY for k in range(4)), 5])], (5, 5, 5)),
    "double root beside a simple one": ("x", [with_roots([1, 1, 1 + TINY])], (2, 3, 2)),
    "roots 1e-30 apart": ("x", ["(x - 3)*(x - 3 - 1e-30)"], (2, 2, 2)),
    "nearly real pair": ("x", ["(x - 1)^2 + 1e-40"], (2, 2, 0)),
    "nearly real root": ("x", ["x - 1 - 1e-20*i"], (1, 1, 0)),
    "roots of all sizes": ("x", [with_roots([Fraction(10) ** k for k in range(-12, 13, 3)])], (9, 9, 9)),
    "nearly parallel lines": ("x, y", ["x + y - 1", "x + (1 + 1e-20)*y - 2"], (1, 1, 1)),
    "far roots off the axes": (
        "x, y",
        ["(x + y - 1e12)*(x + y - 1)*(x + y - 1e-12)", "(x + y)*(x - 2y) - 1"],
        (3, 3, 3),
    ),
    "a root made large by squaring": (
        "a, b, c, d, e",
        ["a^2 - 11a + 10", "b - a^2 - a", "c - b^2 - b + a", "d - c^2 - c - b", "e - d^2 - d + c"],
        (2, 2, 2),
    ),
    "several multiple roots": ("x", [with_roots([1] * 5 + [2] * 4 + [3] * 3 + [4] * 2)], (4, 14, 4)),
    "multiplicity 30": ("x, y", ["(x - 1)^30", "y - x"], (1, 30, 1)),
    "multiplicity 27": ("x, y, z", ["(x + y - 1)^3", "(y - z)^3", "(x + z + 2y)^3"], (1, 27, 1)),
    "multiplicity 64": ("x[1..7]", ["for k in 1..7 { x[k]^2 + sum(x) - 2x[k] = 6 }"], (65, 128, 65)),
    "deep deflation": ("x, y, z", ["x^4", "x^2*y + y^4", "z + z^2 - 7x^3 - 8x^2"], (2, 32, 2)),
    "fat point": ("x, y, z", ["x^2", "y^2", "z^2", "x*y", "y*z", "x*z"], (1, 4, 1)),
    "simple root at the origin": ("x, y", ["x*(x + y - 1)", "y*(x - 2y + 5)"], (4, 4, 4)),
    "a pole is no root": ("x", ["(x^2 - 1)/(x - 1) = x^2 - 1"], (2, 2, 2)),
    "inconsistent": ("x", ["x - 1", "x - 2"], (0, 0, 0)),
    "rounded double root": ("x", ["x^2 - 2.82842712475x + 2"], (1, 2, 1)),
    "rounded triple root": ("x", ["x^3 - 4.24264068712x^2 + 6x - 2.82842712475"], (1, 3, 1)),
    "rounded and overdetermined": ("x, y", ["x^2 + y^2 - 1", "x - 0.707106781187", "y - 0.707106781187"], (1, 1, 1)),
    "rounded parallel lines": ("x, y", ["3x - y - 1", "x - 0.333333333333y"], (0, 0, 0)),
}


@pytest.mark.parametrize("option", OPTIONS)
@pytest.mark.parametrize("name", ISOLATED)
def test_solve(hsys, name, option):
    unknowns, equations, expected = ISOLATED[name]
    for seed in SEEDS:
        status, value = run(hsys, unknowns, equations, f"solve(f{option})", seed)
        points = value["points"]
        found = (len(points), sum(p["multiplicity"] for p in points), sum(p["real"] for p in points))
        assert (status, found) == (0, expected), f"seed {seed}"


# The dimension, degree and multiplicity of each component.
COMPONENTS = {
    "double point near a line": ("x, y", ["x*(x - 1e-8)^2", "x*(y - 2)"], [(1, 1, 1), (0, 1, 2)]),
    "point near a curve": ("x, y", ["(y - x^2)*(x - 1)", "(y - x^2)*(y - 1 - 1e-12)"], [(1, 2, 1), (0, 1, 1)]),
    "narrow neck": ("x, y", ["(x - 1)*(y - 1) - 1e-30"], [(1, 2, 1)]),
    "close lines": ("x, y", ["(x + y - 1)*(x + y - 1 - 1e-9)"], [(1, 1, 1)] * 2),
    "far line": ("x, y", ["(x - 1e9)*(x^2 + y^2 - 1)"], [(1, 2, 1), (1, 1, 1)]),
    "circles of all sizes": ("x, y", ["(x^2 + y^2 - 1e-12)*(x^2 + y^2 - 1e12)"], [(1, 2, 1)] * 2),
    "twelve lines": ("x, y", ["x^12 - y^12"], [(1, 1, 1)] * 12),
    "a curve that is nearly straight in places": ("x, y", ["x^30 + y^30 - 1"], [(1, 30, 1)]),
    "high powers": ("x, y", ["(x^2 + y^2 - 1)^6*(x - y)^4"], [(1, 2, 6), (1, 1, 4)]),
    "fourfold twisted cubic": ("x, y, z", ["(y - x^2)^2", "(z - x^3)^2"], [(1, 3, 4)]),
    "fat line": ("x, y, z", ["x^2", "x*y", "y^2"], [(1, 1, 3)]),
    "embedded point": ("x, y", ["x^2", "x*y"], [(1, 1, 1)]),
    "nilpotent matrices": ("a, b, c, d", ["a^2 + b*c", "a*b + b*d", "a*c + c*d", "b*c + d^2"], [(2, 2, 1)]),
    "sphere in thirty unknowns": ("x[1..30]", ["sum(x[k]^2 for k in 1..30) = 1"], [(29, 2, 1)]),
    "double curves at the poles of each other's deflations": (
        "y[1..6]",
        [
            "let x = [1, y[1], y[2], y[3], y[4], y[5], y[6]]",
            "for k in 1..6 { sum(prod(x[(i + j) % 7 + 1] for j in 0..k-1) for i in 0..6) = 0 }",
        ],
        [(1, 2, 2)] * 4 + [(1, 1, 4)] * 3 + [(0, 1, 1)] * 132,
    ),
    "whole space": ("x, y", ["x - x"], [(2, 1, 1)]),
    "off a hyperplane": ("x, y", ["x*(y - 1)", "x*(x - 2)", "x != 0"], [(0, 1, 1)]),
    "rounded line through the origin": ("x, y", ["3x - y", "x - 0.333333333333y"], [(1, 1, 1)]),
    "rounded double line": ("x, y", ["x^2 - 2.82842712475x*y + 2y^2"], [(1, 1, 2)]),
    "stated accuracy": (
        "x, y",
        ["accuracy 1e-7", "x^2 - 0.33333333x*y + x - 0.33333333y", "3x*y - y^2 - 6x + 2y"],
        [(1, 1, 1), (0, 1, 1)],
    ),
}


@pytest.mark.parametrize("option", OPTIONS)
@pytest.mark.parametrize("name", COMPONENTS)
def test_decompose(hsys, name, option):
    unknowns, equations, expected = COMPONENTS[name]
    for seed in SEEDS:
        status, value = run(hsys, unknowns, equations, f"decompose(f{option})", seed)
        found = [(part["dim"], part["degree"], part["multiplicity"]) for part in value["components"]]
        assert (status, found) == (0, expected), f"seed {seed}"


@pytest.mark.parametrize("start", ["total_degree", "multihomogeneous", "polyhedral"])
def test_every_start_system_finds_roots_with_zero_coordinates(hsys, start):
    equations = ["x*(x + 2y + 3z - 1)", "y*(5x - y + z - 2)", "z*(x + 7y - 2z - 3)"]
    status, value = run(hsys, "x, y, z", equations, f"solve(f, start = {start})", 1)
    assert status == 0
    assert sorted(point["x"].count([0, 0]) for point in value["points"]) == [0, 1, 1, 1, 2, 2, 2, 3]


@pytest.mark.parametrize("equations", [["x*y", "x*(y - 1)"], ["(x + y - 1)*(x - 2)", "(x + y - 1)*(y - 3)"]])
@pytest.mark.parametrize("command", ["witness", "cascade"])
def test_a_top_that_is_too_low_is_reported(hsys, equations, command):
    status, value = run(hsys, "x, y", equations, f"{command}(f, top = 0)", 1)
    assert status == 0
    assert "top-too-low" in [note["code"] for note in value["notes"]]


def test_paths_that_diverge_in_a_valley_thinner_than_doubles(hsys):
    factors = ["let p = 3 + x*y^2 + 2x*y*z + 2x*z^2 + 2z^3", "let q = x - 1 - x*y + 3x*z - 2y"]
    for seed in SEEDS:
        status, value = run(hsys, "x, y, z", [*factors, "p*q", "q + p^2", "3x - 4x*z + z"], "decompose(f)", seed)
        assert (status, [(part["dim"], part["multiplicity"]) for part in value["components"]]) == (0, [(0, 3)] * 6)


def test_a_root_beyond_the_range_of_doubles_is_refused(hsys):
    status, value = run(hsys, "x", ["x - 1e400"], "solve(f)", 1)
    assert status == 1
    assert "range" in value["message"]


def test_a_root_too_far_to_tell_from_infinity_is_not_denied(hsys):
    status, value = run(hsys, "x, y", ["x + y - 1", "x + (1 + 1e-200)*y - 2"], "solve(f)", 1)
    assert (status, value["failed"]) == (3, 1)


def test_rounding_loses_no_root_between_levels(hsys):
    for seed in SEEDS:
        script = Path(__file__).with_name("far_roots.hsys")
        done = subprocess.run([hsys, "run", script, "--seed", str(seed)], capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, done.stderr


BENCHMARKS = sorted((Path(__file__).parents[2] / "benches" / "systems").rglob("*.hsys"))


@pytest.mark.parametrize("script", BENCHMARKS, ids=lambda script: script.stem)
def test_the_benchmarks_assert_their_answers(hsys, script, tmp_path):
    # Pictures are written beside the script.
    copy = tmp_path / script.name
    copy.write_bytes(script.read_bytes())
    done = subprocess.run([hsys, "run", copy], capture_output=True, text=True, timeout=1200)
    assert done.returncode == 0, done.stderr
