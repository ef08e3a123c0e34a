"""Plane curves of degree at most 6, with exact coefficients, whose real pieces are to be counted."""

from collections.abc import Callable
from functools import partial
from math import prod
from random import Random

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from ..problem import Draft, System, Unusable
from .writing import monomial, term, total

DEGREE = 6
NAMES = ["x", "y"]
RING = fmpq_mpoly_ctx.get(NAMES)
X, Y = RING.gens()
ONE = RING.constant(1)

Curve = Callable[[Random], fmpq_mpoly]


def whole(random: Random, most: int = 9) -> int:
    return random.choice([-1, 1]) * random.randint(1, most)


def decade(random: Random, low: int, high: int) -> fmpq:
    return fmpq(10) ** random.randint(low, high)


def exponents(degree: int) -> list[tuple[int, int]]:
    return [(i, j) for i in range(degree + 1) for j in range(degree + 1 - i)]


def polynomial(random: Random, degree: int, most: int = 9) -> fmpq_mpoly:
    return RING.from_dict({powers: whole(random, most) for powers in exponents(degree)})


def centred(random: Random) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """Coordinates around a point of a coarse grid, on which tangents and triple points are common."""
    return X - fmpq(random.randint(-4, 4), 2), Y - fmpq(random.randint(-4, 4), 2)


def line(random: Random) -> fmpq_mpoly:
    u, v = centred(random)
    return random.choice([u, v, u + whole(random, 2) * v, whole(random) * u + whole(random) * v])


def ellipse(random: Random) -> fmpq_mpoly:
    u, v = centred(random)
    return (u + fmpq(random.randint(-1, 1), 2) * v) ** 2 + random.choice([1, 1, 2, 4]) * v**2 - random.randint(1, 6)


def factors(random: Random, degree: int) -> fmpq_mpoly:
    """Lines and conics, up to this degree in all."""
    product = ONE
    while (left := degree - product.total_degree()) > 0:
        choices: list[Curve] = [line, ellipse, ellipse, partial(polynomial, degree=2)] if left > 1 else [line]
        product *= random.choice(choices)(random)
    return product


def moved(random: Random, curve: fmpq_mpoly) -> fmpq_mpoly:
    """The curve as it is, or turned and shifted."""
    u, v = centred(random)
    a, b = whole(random, 3), whole(random, 3)
    return random.choice([curve, curve.compose(a * u - b * v, b * u + a * v)])


def dense(random: Random) -> fmpq_mpoly:
    return polynomial(random, random.randint(2, DEGREE), random.choice([9, 99]))


def sparse(random: Random) -> fmpq_mpoly:
    chosen = random.sample(exponents(random.randint(3, DEGREE)), random.randint(3, 7))
    return RING.from_dict({powers: whole(random) for powers in chosen})


def ovals(random: Random) -> fmpq_mpoly:
    """The leading form is positive, so every piece is bounded."""
    a, b = (
        prod((t - fmpq(k, 2) for k in random.sample(range(-4, 5), random.randint(2, 3))), start=ONE) for t in (X, Y)
    )
    return a**2 + b**2 + polynomial(random, 2) * decade(random, -3, -1)


def product(random: Random) -> fmpq_mpoly:
    return factors(random, random.randint(2, DEGREE))


def near_crossings(random: Random) -> fmpq_mpoly:
    """A small change opens the crossings of a product."""
    return factors(random, random.randint(3, DEGREE)) + polynomial(random, random.randint(0, 2)) * decade(
        random, -12, -1
    )


def small_ovals(random: Random) -> fmpq_mpoly:
    """A small change turns each point of a sum of squares into an oval, or into nothing."""
    return sum_of_squares(random) + polynomial(random, random.randint(0, 1)) * decade(random, -14, -2)


def singular(random: Random) -> fmpq_mpoly:
    """A node, acnode, cusp, tacnode or worse, with terms above its Newton polygon. It is y^p = +-x^q to first order."""
    p = random.choice([2, 2, 2, 2, 3, 4])
    q = random.randint(p, DEGREE)
    higher = [(i, j) for i, j in exponents(random.randint(q, DEGREE)) if i * p + j * q > p * q]
    chosen = random.sample(higher, min(len(higher), random.randint(1, 6)))
    return moved(random, Y**p + whole(random, 3) * X**q + RING.from_dict({e: whole(random, 4) for e in chosen}))


def several_singular(random: Random) -> fmpq_mpoly:
    """Nodes, acnodes or cusps wherever two curves meet, which is seldom at rational points."""
    a, b = polynomial(random, 2, 4), polynomial(random, random.randint(1, 2), 4)
    nodes = a**2 * polynomial(random, random.randint(0, 2), 4) + b**2 * polynomial(random, random.randint(0, 2), 4)
    return random.choice([nodes, nodes, polynomial(random, random.randint(2, 3), 4) ** 2 + b**3])


def nearly_singular(random: Random) -> fmpq_mpoly:
    return random.choice([singular, several_singular])(random) + whole(random) * decade(random, -12, -2)


def tangent(random: Random) -> fmpq_mpoly:
    """Conics that touch, or that very nearly do."""
    conic, chord = ellipse(random), line(random)
    gap = random.randint(0, 1) * whole(random) * decade(random, -12, -3)
    return conic * (conic + fmpq(whole(random), 4) * chord**2 + gap) * factors(random, random.randint(0, 2))


def repeated(random: Random) -> fmpq_mpoly:
    degree = random.randint(1, 3)
    power = random.randint(2, min(3, DEGREE // degree))
    base = random.choice([factors, polynomial])(random, degree)
    return base**power * random.choice([factors, polynomial])(random, random.randint(0, DEGREE - degree * power))


def sum_of_squares(random: Random) -> fmpq_mpoly:
    a, b = (random.choice([factors, polynomial])(random, random.randint(1, 3)) for _ in range(2))
    return a**2 + random.randint(1, 3) * b**2


def points_and_curves(random: Random) -> fmpq_mpoly:
    """The points of a sum of squares, beside a real curve or on it."""
    points = factors(random, random.randint(1, 2)) ** 2 + line(random) ** 2
    return points * factors(random, random.randint(1, DEGREE - points.total_degree()))


def asymptotes(random: Random) -> fmpq_mpoly:
    """The leading coefficient in y has real roots, some of them multiple."""
    height = random.randint(1, 3)
    leading = prod((X - random.randint(-2, 2) for _ in range(random.randint(1, 3))), start=ONE)
    lower = [(i, j) for i, j in exponents(DEGREE - 1) if j < height]
    return leading * Y**height + RING.from_dict({e: whole(random) for e in random.sample(lower, random.randint(1, 4))})


def symmetric(random: Random) -> fmpq_mpoly:
    """Critical points share their x or their y."""
    return polynomial(random, random.randint(2, 3)).compose(X**2, Y**2)


SHAPES: dict[str, Curve] = {
    "dense": dense,
    "sparse": sparse,
    "ovals": ovals,
    "product": product,
    "near-crossings": near_crossings,
    "small-ovals": small_ovals,
    "singular": singular,
    "several-singular": several_singular,
    "nearly-singular": nearly_singular,
    "tangent": tangent,
    "repeated": repeated,
    "sum-of-squares": sum_of_squares,
    "points-and-curves": points_and_curves,
    "asymptotes": asymptotes,
    "symmetric": symmetric,
}


def any_shape(random: Random) -> fmpq_mpoly:
    return random.choice(list(SHAPES.values()))(random)


def scaled_unknowns(random: Random) -> fmpq_mpoly:
    return any_shape(random).compose(X * decade(random, -6, 6), Y * decade(random, -6, 6)) * decade(random, -9, 9)


def scaled_coefficients(random: Random) -> fmpq_mpoly:
    """No change of units brings these to one size."""
    curve = random.choice([dense, sparse])(random)
    return RING.from_dict({powers: c * decade(random, -6, 6) for powers, c in curve.terms()})


def far(random: Random) -> fmpq_mpoly:
    return any_shape(random).compose(X - whole(random) * decade(random, 1, 5), Y - whole(random) * decade(random, 0, 5))


def draft(curve: Curve, random: Random) -> Draft:
    drawn = curve(random)
    if drawn.is_constant():
        raise Unusable("a constant equation")
    text = total(term(str(c), monomial(NAMES, powers)) for powers, c in drawn.terms())
    return Draft(System(NAMES, [text]), "real_components")


CURVES = SHAPES | {"scaled-unknowns": scaled_unknowns, "scaled-coefficients": scaled_coefficients, "far": far}
REAL_CURVES: dict[str, Callable[[Random], Draft]] = {
    f"real-{name}": partial(draft, curve) for name, curve in CURVES.items()
}
