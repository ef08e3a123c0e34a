"""The exact count of a real plane curve's pieces, against curves whose shape is known, and hsys against it."""

import json
from collections import Counter
from random import Random

import pytest

from benches.oracle.drawing import draw
from benches.oracle.judging import Verdict, judge
from benches.oracle.kinds.real_curves import CURVES, REAL_CURVES, RING, X, Y
from benches.oracle.problem import Answer, Piece, Problem, System
from benches.oracle.reading import parse
from benches.oracle.report import reproduction
from benches.oracle.running import run
from benches.oracle.topology import pieces_of

MOST_FLAGGED = 0.01

POINT = ("point", 1)
OVAL = ("bounded", 0)
BRANCH = ("unbounded", 0)

KNOWN = {
    "a constant": ("3", []),
    "no real point": ("x^2 + y^2 + 1", []),
    "two lines that are not real": ("x^2 + 1", []),
    "a vertical line": ("x - 2", [BRANCH]),
    "parallel lines": ("y^3 - 2*y", [BRANCH] * 3),
    "a circle": ("x^2 + y^2 - 1", [OVAL]),
    "a circle, three times": ("(x^2 + y^2 - 1)^3", [OVAL]),
    "a hyperbola": ("x*y - 1", [BRANCH] * 2),
    "a hyperbola that nearly is two lines": ("x^2 - y^2 - 1e-60", [BRANCH] * 2),
    "a tiny circle far away": ("(x - 1e12)^2 + (y + 1e9)^2 - 1e-40", [OVAL]),
    "just no circle": ("(x - 1e12)^2 + (y + 1e9)^2 + 1e-40", []),
    "a point": ("x^2 + y^2", [POINT]),
    "four irrational points": ("(x^2 - 2)^2 + (y^2 - 3)^2", [POINT] * 4),
    "a point on a line": ("(x^2 + y^2)*(x - y)", [("unbounded", 1)]),
    "an elliptic curve in two parts": ("y^2 - x^3 + x", [OVAL, BRANCH]),
    "an elliptic curve in one": ("y^2 - x^3 - x", [BRANCH]),
    "a vertical flex": ("y^3 - x", [BRANCH]),
    "a node": ("y^2 - x^2*(x + 1)", [("unbounded", 1)]),
    "a cusp": ("y^2 - x^3", [("unbounded", 1)]),
    "an acnode": ("y^2 - x^2*(x - 1)", [POINT, BRANCH]),
    "a singular point that looks smooth": ("y^3 + 2*x^2*y - x^4", [("unbounded", 1)]),
    "the witch of Agnesi": ("y*(x^2 + 4) - 8", [BRANCH]),
    "a double asymptote": ("x^2*y^2 - 1", [BRANCH] * 4),
    "an infimum that is not attained": ("(x*y - 1)^2 + x^2", []),
    "the cruciform": ("x^2*y^2 - x^2 - y^2", [POINT] + [BRANCH] * 4),
    "Trott's curve": ("144*(x^4 + y^4) - 225*(x^2 + y^2) + 350*x^2*y^2 + 81", [OVAL] * 4),
    "the lemniscate": ("(x^2 + y^2)^2 - 2*(x^2 - y^2)", [("bounded", 1)]),
    "two ovals of Cassini": ("(x^2 + y^2)^2 - 2*(x^2 - y^2) + 1e-30", [OVAL] * 2),
    "one oval of Cassini": ("(x^2 + y^2)^2 - 2*(x^2 - y^2) - 1e-30", [OVAL]),
    "the deltoid": ("(x^2 + y^2)^2 + 18*(x^2 + y^2) - 27 - 8*(x^3 - 3*x*y^2)", [("bounded", 3)]),
    "the astroid": ("(x^2 + y^2 - 1)^3 + 27*x^2*y^2", [("bounded", 4)]),
    "the quadrifolium": ("(x^2 + y^2)^3 - 4*x^2*y^2", [("bounded", 1)]),
    "Motzkin's polynomial": ("x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1", [POINT] * 4),
    "Robinson's polynomial": ("x^6 + y^6 + 1 - x^4*y^2 - x^2*y^4 - x^4 - y^4 - x^2 - y^2 + 3*x^2*y^2", [POINT] * 8),
    "a nest": ("(x^2 + y^2 - 1)*(x^2 + y^2 - 2)*(x^2 + y^2 - 3)", [OVAL] * 3),
    "circles that touch, and one apart": (
        "(x^2 + y^2 - 1)*((x - 2)^2 + y^2 - 1)*((x - 9)^2 + y^2 - 1)",
        [OVAL, ("bounded", 1)],
    ),
    "a grid": ("(x^3 - x)*(y^3 - y)", [("unbounded", 9)]),
}


@pytest.mark.parametrize(("text", "pieces"), KNOWN.values(), ids=KNOWN)
def test_known_curves(text, pieces):
    assert pieces_of(parse(text, RING)) == pieces


@pytest.mark.parametrize("kind", CURVES)
def test_pieces_do_not_depend_on_the_coordinates(kind):
    """Another projection has other critical points, and other arcs between them."""
    for seed in range(2):
        curve = CURVES[kind](Random(seed))
        assert curve.total_degree() <= 6
        assert pieces_of(curve.compose(2 * Y - 3 * X + 1, 5 * X + Y)) == pieces_of(curve)


def test_random_curves_are_right_or_flagged(hsys):
    outcomes = list(run(str(hsys), list(draw(1, list(REAL_CURVES), 3, 1, Counter())), 300, 1))
    faults = [outcome for outcome in outcomes if outcome.verdict is not Verdict.RIGHT]
    report = "\n".join(map(reproduction, faults))
    assert all(outcome.verdict is Verdict.FLAGGED for outcome in faults), report
    assert len(faults) <= MOST_FLAGGED * len(outcomes), report


def test_curves_survive_saving():
    problems = list(draw(1, list(REAL_CURVES), 1, 1, Counter()))
    assert any(problem.answer.pieces for problem in problems)
    assert [Problem.from_json(problem.to_json()) for problem in problems] == problems


@pytest.mark.parametrize(
    ("status", "failed", "shown", "verdict"),
    [
        (0, 0, [BRANCH, POINT], Verdict.RIGHT),
        (0, 0, [BRANCH], Verdict.WRONG),
        (0, 0, [BRANCH, OVAL], Verdict.WRONG),
        (0, 0, [("unbounded", 1), POINT], Verdict.WRONG),
        (0, 1, [BRANCH, POINT], Verdict.WRONG),
        (3, 1, [BRANCH], Verdict.FLAGGED),
    ],
)
def test_verdicts(status, failed, shown, verdict):
    answer = Answer(pieces=[Piece(*POINT), Piece(*BRANCH)])
    problem = Problem("acnode", "known", 1, System(["x", "y"], ["y^2 - x^2*(x - 1)"]), "real_components", answer)
    pieces = [{"extent": extent, "singular": [{}] * singular} for extent, singular in shown]
    output = json.dumps({"kind": "real_components", "failed": failed, "pieces": pieces})
    assert judge(problem, status, output)[0] is verdict
