"""Finds the true answer to a draft, or refuses the draft if its answer is not well defined."""

from random import Random

from .problem import Answer, Draft, Root, System, Unusable
from .reading import errors_of, ideal_of, is_rounded
from .roots import Enclosure, roots_of
from .rounding import disturbed, reaches, require_determined, require_plain
from .singular import PRIMES, Singular
from .topology import pieces_of

# A coordinate must have about half the digits of a double, however small it is.
TOLERANCE = 1e-8
# A root of a rounded system may be that of any system within a few times the rounding.
REACHES_ALLOWED = 5
# A planted root is known only before the rounding, which moves a multiple one by far more than its own size.
PLANTED_TOLERANCE = 1e-5
# The guarantees of hsys end at this ratio of sizes.
LARGEST = 1e100


def answer_to(draft: Draft, singular: Singular, random: Random) -> Answer:
    if draft.command == "real_components":
        [curve] = ideal_of(draft.system)
        return Answer(pieces=pieces_of(curve))
    if draft.command == "decompose":
        return decomposition(draft, singular, random)
    roots = roots_of(draft.origin or draft.system, singular, random)
    points = [[complex(c) for c in root.x] for root in roots]
    if any(not c.is_zero() and not 1 / LARGEST < abs(complex(c)) < LARGEST for root in roots for c in root.x):
        raise Unusable("roots of extreme size")
    if not is_rounded(draft.system):
        return Answer([rounded_root(root, [TOLERANCE] * len(root.x)) for root in roots])
    if draft.origin is not None:
        require_plain(points)
        planted = [rounded_root(root, [PLANTED_TOLERANCE] * len(root.x)) for root in roots]
        return Answer(planted, uncertain=roots_from_rounding(draft.system, planted, singular))
    ideal = ideal_of(draft.system)
    errors = errors_of(draft.system, ideal[0].context())
    reach = reaches(ideal, errors, roots)
    require_determined(points, reach)
    if singular.count(disturbed(ideal, errors, random)) != len(roots):
        raise Unusable("the rounding decides")
    tolerances = [
        [TOLERANCE + (REACHES_ALLOWED * move / abs(c) if c else 0) for c, move in zip(x, moves, strict=True)]
        for x, moves in zip(points, reach, strict=True)
    ]
    return Answer([rounded_root(root, allowed) for root, allowed in zip(roots, tolerances, strict=True)])


def rounded_root(root: Enclosure, tolerance: list[float]) -> Root:
    x = [[0.0 if part.contains(0) else float(part) for part in (c.real, c.imag)] for c in root.x]
    return Root(x, root.multiplicity, root.real, tolerance)


def roots_from_rounding(system: System, planted: list[Root], singular: Singular) -> int | None:
    """The roots that came in from infinity when the system was rounded, and that undoing it would send back."""
    written = singular.count(ideal_of(system)) if len(system.equations) == len(system.unknowns) else None
    return None if written is None else written - sum(root.multiplicity for root in planted)


def decomposition(draft: Draft, singular: Singular, random: Random) -> Answer:
    system = draft.origin or draft.system
    ideal = ideal_of(system)
    if any(polynomial.is_constant() for polynomial in ideal):
        raise Unusable("a constant equation")
    components = singular.components(ideal, PRIMES[0], draft.eliminated)
    if not components:
        raise Unusable("no roots")
    # A second prime guards against an unlucky one, and moved coefficients against a coincidence in rounded ones.
    if is_rounded(system):
        ideal = disturbed(ideal, errors_of(system, ideal[0].context()), random)
    if singular.components(ideal, PRIMES[1], draft.eliminated) != components:
        raise Unusable("the rounding decides" if is_rounded(system) else "the oracles disagree")
    if draft.eliminated is not None:
        return Answer(components=components, has_multiplicities=False)
    return Answer(components=components, uncertain=0 if draft.origin is None else None)
