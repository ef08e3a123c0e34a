"""The connected components of a real plane curve, from a cylindrical decomposition in generic position.

The squarefree part is sheared until no branch has a vertical asymptote and each vertical line holds at most one
critical point. Between two critical lines the curve is a stack of arcs. On a critical line each simple root continues
one arc from either side, and all other arcs end in the critical point. Every equality is decided in rational
arithmetic. Balls only order numbers that are known to differ.
"""

from collections import Counter
from dataclasses import dataclass
from functools import cache
from itertools import count, pairwise
from math import comb
from typing import cast

from flint import acb, arb, arb_poly, ctx, fmpq, fmpq_mpoly, fmpq_poly

from .problem import Extent, Piece

# A polynomial in x and y, as the coefficient of each power of y from the constant one up.
Bivariate = list[fmpq_poly]
FIRST_BITS = 128


class NotGeneric(Exception):
    """The curve needs another shear."""


class TooFewBits(Exception):
    """Balls around different numbers overlap."""


@dataclass(frozen=True)
class CriticalPoints:
    """The conjugate points at which x is a root of `minimal`, and y = numerator(x)/denominator(x)."""

    minimal: fmpq_poly
    numerator: fmpq_poly
    denominator: fmpq_poly
    # The multiplicity of y as a root on its vertical line.
    multiplicity: int
    singular: bool


@dataclass(frozen=True)
class CriticalLine:
    """A vertical line through a real critical point, with the numbers of real points below and above that one."""

    x: arb
    below: int
    above: int
    singular: bool


def pieces_of(polynomial: fmpq_mpoly) -> list[Piece]:
    """The components of the real zero set of a polynomial in two unknowns, sorted. It must not be zero throughout."""
    if polynomial.is_zero():
        raise ValueError("the zero polynomial is no curve")
    ring = polynomial.context()
    x, y = ring.gens()
    reduced = ring.constant(1)
    for factor, _ in polynomial.factor_squarefree()[1]:
        reduced *= factor
    if reduced.is_constant():
        return []
    # Only finitely many slopes fail.
    slope = 0
    while True:
        try:
            return generic_pieces(reduced.compose(x + slope * y, y))
        except NotGeneric:
            slope += 1


def generic_pieces(curve: fmpq_mpoly) -> list[Piece]:
    f = in_powers_of_y(curve)
    if len(f) - 1 < curve.total_degree():
        raise NotGeneric
    critical = critical_points(curve)
    for doublings in count():
        try:
            with ctx.workprec(FIRST_BITS << doublings):
                lines = sorted((line for points in critical for line in lines_of(f, points)), key=lambda c: c.x.mid())
                samples = separating([line.x for line in lines])
            break
        except TooFewBits:
            continue
    return joined([n_real_roots(fmpq_poly([c(x) for c in f])) for x in samples], lines)


def in_powers_of_y(polynomial: fmpq_mpoly) -> Bivariate:
    coefficients = [fmpq_poly() for _ in range(polynomial.degrees()[1] + 1)]
    for (i, j), c in polynomial.terms():
        coefficients[j][i] = c
    return coefficients


def critical_points(curve: fmpq_mpoly) -> list[CriticalPoints]:
    """The points with a real x at which the curve and its derivative by y vanish, and their conjugates."""
    f, f_x, f_y = map(in_powers_of_y, (curve, curve.derivative(0), curve.derivative(1)))
    [resultant] = in_powers_of_y(curve.resultant(curve.derivative(1), 1))

    @cache
    def divisor(degree: int) -> Bivariate:
        return f_y if degree == len(f_y) - 1 else subresultant(f, f_y, degree)

    found = []
    for minimal, order in resultant.factor()[1]:
        if not real_roots(minimal):
            continue
        # The first subresultant that keeps its degree on the line is the gcd there. It must be a power of one factor.
        k = next(degree for degree in count(1) if not (divisor(degree)[degree] % minimal).is_zero())
        gcd = divisor(k)
        numerator, denominator = -gcd[k - 1], k * gcd[k]
        for i in range(2, k + 1):
            if not ((gcd[k - i] * denominator**i - comb(k, i) * gcd[k] * (-numerator) ** i) % minimal).is_zero():
                raise NotGeneric
        # At a singular point the curve meets its polar more than once.
        singular = order > 1 and vanishes(f_x, minimal, numerator, denominator)
        found.append(CriticalPoints(minimal, numerator, denominator, k + 1, singular))
    return found


def vanishes(f: Bivariate, minimal: fmpq_poly, numerator: fmpq_poly, denominator: fmpq_poly) -> bool:
    terms = (c * numerator**j * denominator ** (len(f) - 1 - j) for j, c in enumerate(f))
    return (sum(terms, fmpq_poly()) % minimal).is_zero()


def subresultant(f: Bivariate, g: Bivariate, degree: int) -> Bivariate:
    """Up to its sign. Fraction-free elimination leaves the determinants that define it in the last row."""
    zero, width = fmpq_poly(), len(f) + len(g) - 2 - degree
    rows = [
        [zero] * shift + p[::-1] + [zero] * (width - len(p) - shift)
        for p in (f, g)
        for shift in range(width - len(p) + 1)
    ]
    previous = fmpq_poly([1])
    while len(rows) > 1:
        rows.sort(key=lambda row: row[0].is_zero())
        (pivot, *top), *rest = rows
        if pivot.is_zero():
            return [zero] * (degree + 1)
        rows = [[(pivot * a - lead * b) // previous for a, b in zip(row, top, strict=True)] for lead, *row in rest]
        previous = pivot
    return rows[0][::-1]


def real_roots(polynomial: fmpq_poly) -> list[arb]:
    """FLINT proves which roots are real, and gives those an imaginary part of exactly zero."""
    # The stubs of python-flint leave out the multiplicity that comes with each root.
    roots = cast(list[tuple[acb, int]], polynomial.complex_roots())
    return [root.real for root, _ in roots if root.imag.is_zero()]


def lines_of(f: Bivariate, points: CriticalPoints) -> list[CriticalLine]:
    lines = []
    for x in real_roots(points.minimal):
        y = arb_poly(points.numerator)(x) / arb_poly(points.denominator)(x)
        # Around the critical point the first Taylor coefficients are exactly zero. The rest give the simple roots.
        taylor = arb_poly([arb_poly(c)(x) for c in f])(arb_poly([y, 1]))
        rest = [taylor[j] for j in range(points.multiplicity, len(f))]
        mirrored = [c * (-1) ** j for j, c in enumerate(rest)]
        lines.append(CriticalLine(x, n_positive_roots(mirrored), n_positive_roots(rest), points.singular))
    return lines


def n_positive_roots(coefficients: list[arb]) -> int:
    """By Descartes' rule of signs and bisection. The roots must be simple and not zero."""
    first, last = coefficients[0], coefficients[-1]
    if first.contains(0) or last.contains(0):
        raise TooFewBits
    changes = sum((a > 0) != (b > 0) for a, b in pairwise(coefficients))
    if changes <= 1 and not any(c.contains(0) for c in coefficients):
        return changes
    # The cut is near the roots' geometric mean. It is transcendental, and so is no root.
    cut = abs(first / last).mid().root(len(coefficients) - 1).mid() * arb.pi() / 3
    scaled = [c * cut**j for j, c in enumerate(coefficients)]
    halves = (arb_poly(half)(arb_poly([1, 1])) for half in (scaled, scaled[::-1]))
    return sum(n_positive_roots([half[j] for j in range(len(scaled))]) for half in halves)


def separating(xs: list[arb]) -> list[fmpq]:
    """A rational number in each of the open intervals into which these ascending numbers cut the line."""
    if not xs:
        return [fmpq(0)]
    gaps = [(left.upper().fmpq(), right.lower().fmpq()) for left, right in pairwise(xs)]
    if any(low >= high for low, high in gaps):
        raise TooFewBits
    return [xs[0].lower().fmpq() - 1, *((low + high) / 2 for low, high in gaps), xs[-1].upper().fmpq() + 1]


def n_real_roots(polynomial: fmpq_poly) -> int:
    """By Sturm's theorem."""
    chain = [polynomial, polynomial.derivative()]
    while not (remainder := chain[-2] % chain[-1]).is_zero():
        chain.append(-remainder)
    right = [p.leading_coefficient() > 0 for p in chain]
    left = [positive == (p.degree() % 2 == 0) for positive, p in zip(right, chain, strict=True)]
    return sum(a != b for a, b in pairwise(left)) - sum(a != b for a, b in pairwise(right))


def joined(stacks: list[int], lines: list[CriticalLine]) -> list[Piece]:
    """The components, given the number of arcs in each strip and the lines between the strips."""
    # The critical point of line k is node k. The arcs are numbered after those, from the left and from below.
    numbers = count(len(lines))
    arcs = [[next(numbers) for _ in range(size)] for size in stacks]
    parents = list(range(next(numbers)))

    def root(node: int) -> int:
        while parents[node] != node:
            node = parents[node]
        return node

    for k, (line, (left, right)) in enumerate(zip(lines, pairwise(arcs), strict=True)):
        passing = [*range(line.below), *range(-line.above, 0)]
        ending = [arc for side in (left, right) for arc in side[line.below : len(side) - line.above]]
        # An even number of half branches leaves any point of a real curve, and exactly two leave a smooth one.
        if len(passing) > min(len(left), len(right)) or (len(ending) % 2 if line.singular else len(ending) != 2):
            raise ArithmeticError("the arcs do not fit the critical line")
        for a, b in [(left[j], right[j]) for j in passing] + [(arc, k) for arc in ending]:
            parents[root(a)] = root(b)

    extents: dict[int, Extent] = {root(k): "point" for k in range(len(lines))}
    extents |= {root(arc): "bounded" for stack in arcs for arc in stack}
    extents |= {root(arc): "unbounded" for arc in arcs[0] + arcs[-1]}
    singular = Counter(root(k) for k, line in enumerate(lines) if line.singular)
    return sorted(Piece(extent, singular[node]) for node, extent in extents.items())
