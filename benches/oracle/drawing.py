"""Draws problems. Each depends only on the seed, its kind and its number, whatever else is drawn with it."""

import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from random import Random

from .answers import answer_to
from .kinds import ALL_KINDS
from .problem import Problem, Unusable
from .singular import Singular

# This many problems share one Singular process.
BATCH = 200
MOST_ATTEMPTS = 500


def draw_one(seed: int, kind: str, number: int, singular: Singular, discards: Counter[str]) -> Problem:
    name = f"{kind}-{seed}-{number}"
    for attempt in range(MOST_ATTEMPTS):
        random = Random(f"{name} {attempt}")
        try:
            draft, hsys_seed = ALL_KINDS[kind](random), random.randrange(1, 10**6)
            answer = answer_to(draft, singular, random)
            return Problem(name, kind, hsys_seed, draft.system, draft.command, answer, draft.call)
        except Unusable as reason:
            discards[str(reason)] += 1
    raise RuntimeError(f"no usable draw for {name}; discarded: {dict(discards)}")


def draw_batch(seed: int, places: list[tuple[str, int]]) -> tuple[list[Problem], Counter[str]]:
    # The oracles' integers can have more digits than Python reads by default.
    sys.set_int_max_str_digits(0)
    discards: Counter[str] = Counter()
    with Singular() as singular:
        return [draw_one(seed, kind, number, singular, discards) for kind, number in places], discards


def draw(seed: int, kinds: list[str], count: int, jobs: int, discards: Counter[str]) -> Iterator[Problem]:
    """So many problems of each kind, with the kinds in turn. The reasons for drawing again are added to `discards`."""
    places = [(kind, number) for number in range(count) for kind in kinds]
    batches = [places[start : start + BATCH] for start in range(0, len(places), BATCH)]
    with ProcessPoolExecutor(jobs) as pool:
        for problems, reasons in pool.map(partial(draw_batch, seed), batches):
            discards.update(reasons)
            yield from problems
