"""Compares what hsys printed with the true answer."""

import json
from collections import Counter
from collections.abc import Iterable
from enum import Enum
from typing import Any

from .problem import Answer, Component, Piece, Problem, Root

INCOMPLETE = 3


class Verdict(Enum):
    RIGHT = "right"
    FLAGGED = "flagged"
    TIMED_OUT = "timed out"
    WRONG = "silently wrong"


def judge(problem: Problem, status: int, output: str) -> tuple[Verdict, str]:
    """The verdict on one run that ended by itself, and the reason for any but a right one."""
    if status not in (0, INCOMPLETE):
        return Verdict.WRONG, f"exit status {status}"
    if status == INCOMPLETE:
        return Verdict.FLAGGED, "the result is incomplete"
    try:
        [result] = [value for value in map(json.loads, output.splitlines()) if value["kind"] != "diagnostic"]
        if problem.command == "real_components":
            return judge_pieces(problem.answer, result)
        uncertain = sum(point.get("multiplicity", 1) for point in result.get("uncertain", []))
        if not result["complete"]:
            return Verdict.WRONG, "an incomplete result with exit status 0"
        if problem.command == "solve":
            return judge_solutions(problem.answer, [shown_root(point) for point in result["points"]], uncertain)
        shown = [Component(part["dim"], part["degree"], part["multiplicity"]) for part in result["components"]]
        if not problem.answer.has_multiplicities:
            shown = [part._replace(multiplicity=1) for part in shown]
        return judge_components(problem.answer, shown, uncertain)
    except (ValueError, LookupError, TypeError) as error:
        return Verdict.WRONG, f"unreadable output: {error!r}"


def shown_root(point: dict[str, Any]) -> Root:
    return Root(point["x"], point["multiplicity"], point["real"], [])


def counts(roots: list[Root]) -> str:
    real = [root for root in roots if root.real]
    positive = sum(all(c.real > 0 for c in root.coordinates()) for root in real)
    total = sum(root.multiplicity for root in roots)
    return f"{len(roots)} points, {total} with multiplicity, {len(real)} real, {positive} positive"


def spell_root(root: Root) -> str:
    coordinates = ", ".join(repr(c) if c.imag else repr(c.real) for c in root.coordinates())
    return f"[{coordinates}]" + (f" of multiplicity {root.multiplicity}" if root.multiplicity > 1 else "")


def spell_components(components: Iterable[Component]) -> str:
    groups = sorted(Counter(components).items(), reverse=True)
    return ", ".join(f"{n} x (dim {c.dim}, degree {c.degree}, multiplicity {c.multiplicity})" for c, n in groups)


def spell_pieces(pieces: Iterable[Piece]) -> str:
    groups = sorted(Counter(pieces).items())
    return ", ".join(f"{n} x ({piece.extent}, {piece.singular} singular)" for piece, n in groups) or "no pieces"


def agree(shown: Root, true: Root) -> bool:
    """The error is relative in each coordinate, so only 0 agrees with 0."""
    triples = zip(shown.coordinates(), true.coordinates(), true.tolerance, strict=True)
    close = all(abs(a - b) <= tolerance * abs(b) for a, b, tolerance in triples)
    return close and (shown.multiplicity, shown.real) == (true.multiplicity, true.real)


def unmatched(shown: list[Root], true: list[Root]) -> list[Root]:
    """The shown roots left over by a largest matching. Within a cluster, one may agree with several true roots."""
    candidates = [[k for k, root in enumerate(true) if agree(point, root)] for point in shown]
    owners: dict[int, int] = {}

    def place(point: int, seen: set[int]) -> bool:
        for k in candidates[point]:
            if k not in seen:
                seen.add(k)
                if k not in owners or place(owners[k], seen):
                    owners[k] = point
                    return True
        return False

    return [root for point, root in enumerate(shown) if not place(point, set())]


def judge_solutions(answer: Answer, shown: list[Root], uncertain: int) -> tuple[Verdict, str]:
    told = f"hsys gave {counts(shown)}, and {uncertain} uncertain"
    if strays := unmatched(shown, answer.roots):
        cause = "the counts are right" if counts(shown) == counts(answer.roots) else told
        return Verdict.WRONG, f"{cause}, but no true root is {spell_root(strays[0])}"
    missing = sum(root.multiplicity for root in answer.roots) - sum(root.multiplicity for root in shown)
    if missing > uncertain:
        return Verdict.WRONG, f"roots are lost: {told}"
    if answer.uncertain is not None and uncertain != missing + answer.uncertain:
        return Verdict.WRONG, f"the roots of the system as written are not accounted for: {told}"
    if missing:
        return Verdict.FLAGGED, f"well-determined roots are called uncertain: {told}"
    return Verdict.RIGHT, ""


def judge_components(answer: Answer, shown: list[Component], uncertain: int) -> tuple[Verdict, str]:
    told = f"hsys gave {spell_components(shown) or 'no components'}, and {uncertain} uncertain"
    missing = list((Counter(answer.components) - Counter(shown)).elements())
    invented = Counter(shown) - Counter(answer.components)
    if invented or any(part.dim > 0 for part in missing) or len(missing) > uncertain:
        return Verdict.WRONG, told
    if missing or (uncertain and answer.uncertain == 0):
        return Verdict.FLAGGED, f"well-determined points are called uncertain: {told}"
    return Verdict.RIGHT, ""


def judge_pieces(answer: Answer, result: dict[str, Any]) -> tuple[Verdict, str]:
    if result["failed"]:
        return Verdict.WRONG, "an incomplete result with exit status 0"
    shown = sorted(Piece(piece["extent"], len(piece["singular"])) for piece in result["pieces"])
    return (Verdict.RIGHT, "") if shown == answer.pieces else (Verdict.WRONG, f"hsys gave {spell_pieces(shown)}")
