"""Draws random systems, gets their exact answers, and counts how often hsys has them right.

`draw` saves systems with their answers, `judge` runs hsys on saved ones without the oracles, and `run` does both.
The exit status is 1 if any answer is silently wrong.
"""

import argparse
import fnmatch
import os
import shutil
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from .drawing import draw
from .judging import Verdict
from .kinds import ALL_KINDS
from .problem import Problem
from .report import reproduction, table
from .running import run

RELEASE = Path(__file__).resolve().parents[2] / "target" / "release" / "hsys"
BINARY = os.environ.get("HSYS", str(RELEASE))
COUNT = 20


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def matching(pattern: str) -> list[str]:
    if kinds := fnmatch.filter(ALL_KINDS, pattern):
        return kinds
    raise argparse.ArgumentTypeError(f"there is no kind {pattern}")


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benches.oracle", description=__doc__)
    actions = parser.add_subparsers(dest="action", required=True)
    for name in ("draw", "judge", "run"):
        action = actions.add_parser(name)
        if name != "run":
            action.add_argument("file", type=Path, help="the systems and their answers, as JSON Lines")
        kinds = f"names, or patterns such as 'real-*': {', '.join(ALL_KINDS)}"
        action.add_argument("--kinds", nargs="+", type=matching, default=[list(ALL_KINDS)], metavar="KIND", help=kinds)
        count = None if name == "judge" else COUNT
        action.add_argument("--count", type=positive, default=count, help=f"systems of each kind ({count or 'all'})")
        action.add_argument("--jobs", type=positive, default=1, help="processes at a time (1)")
        if name != "judge":
            action.add_argument("--seed", type=int, default=1, help="the seed of the drawing (1)")
        if name != "draw":
            action.add_argument("--hsys", default=BINARY, help="the binary ($HSYS, or the release build)")
            action.add_argument("--seconds", type=float, default=20, help="the limit on one run, by the clock (20)")
            action.add_argument("--failures", type=Path, help="a folder for a script of each system that is not right")
    options = parser.parse_args()
    options.kinds = list(dict.fromkeys(kind for kinds in options.kinds for kind in kinds))
    if options.action != "draw" and shutil.which(options.hsys) is None:
        parser.error(f"{options.hsys} is not a program: build it, or give --hsys")
    if options.action != "judge" and shutil.which("Singular") is None:
        parser.error("Singular is not installed")
    if options.action == "judge" and not options.file.is_file():
        parser.error(f"{options.file} does not exist")
    return options


def drawn(options: argparse.Namespace) -> Iterator[Problem]:
    discards: Counter[str] = Counter()
    yield from draw(options.seed, options.kinds, options.count, options.jobs, discards)
    for reason, count in discards.most_common():
        print(f"{count} drawn again: {reason}", file=sys.stderr)


def saved(options: argparse.Namespace) -> Iterator[Problem]:
    seen: Counter[str] = Counter()
    for problem in map(Problem.from_json, options.file.read_text().splitlines()):
        seen[problem.kind] += 1
        if problem.kind in options.kinds and (options.count is None or seen[problem.kind] <= options.count):
            yield problem


def main() -> int:
    options = arguments()
    if options.action == "draw":
        with options.file.open("w") as file:
            file.writelines(f"{problem.to_json()}\n" for problem in drawn(options))
        return 0
    problems = list(saved(options) if options.action == "judge" else drawn(options))
    if not problems:
        raise SystemExit(f"{options.file} has no system of these kinds")
    outcomes = []
    for outcome in run(options.hsys, problems, options.seconds, options.jobs):
        outcomes.append(outcome)
        if options.failures and outcome.verdict is not Verdict.RIGHT:
            options.failures.mkdir(parents=True, exist_ok=True)
            (options.failures / f"{outcome.problem.name}.hsys").write_text(reproduction(outcome))
    print(table(outcomes))
    return int(any(outcome.verdict is Verdict.WRONG for outcome in outcomes))


if __name__ == "__main__":
    sys.exit(main())
