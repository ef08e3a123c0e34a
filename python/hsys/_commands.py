"""The commands. scripts/generate_commands.py writes this file from the table in language/src/commands."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, cast

from ._calls import call

if TYPE_CHECKING:
    from collections.abc import Callable
    from os import PathLike

    from . import (
        Cascade,
        Certificate,
        Component,
        Decomposition,
        Figure,
        Generic,
        Group,
        Level,
        Optima,
        Paths,
        Piece,
        Point,
        Points,
        Progress,
        RealComponents,
        RootCount,
        Solutions,
        Sweep,
        System,
        Witness,
    )

__all__ = [
    "cascade",
    "certify",
    "components",
    "critical_points",
    "decompose",
    "degree",
    "dim",
    "embed",
    "equations",
    "evaluate",
    "galois",
    "generic",
    "image",
    "instance",
    "intersect",
    "level",
    "load",
    "maximize",
    "member",
    "minimize",
    "multiplicity",
    "near",
    "paths",
    "plot",
    "points",
    "positive",
    "read",
    "read_points",
    "real",
    "real_components",
    "real_points",
    "refine",
    "residual",
    "root_count",
    "sample",
    "save",
    "solve",
    "sweep",
    "track",
    "uncertain",
    "witness",
    "write",
]


def solve(
    f: object,
    *,
    start: Literal["total_degree", "multihomogeneous", "polyhedral"] | None = None,
    method: Literal["cascade", "regeneration"] | None = None,
    at: object = None,
    variables: object = None,
    parameters: object = None,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> Solutions:
    """Every isolated solution once, with its multiplicity.

    Points on curves and larger components are left out, and the result says when there are such components. With
    inequalities it gives only the real solutions that satisfy them, and with `sqrt` only those on its principal
    branch. With `at` it gives what `solve(instance(f, at))` gives, by a parameter homotopy.

    Parameters
    ----------
    f
        Equations, or a `System`. Also a `Generic`. Generic solutions are moved to the values `at`.
    start
        The start system. Without it the cheapest is used, and the result says which.
    method
        One start system for all equations, or one equation after another. Without it the cheaper is used, and the
        result says which.
    at
        The values of the parameters, if there are any.
    variables, parameters
        Of the equations, in their order: see `System`.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return cast("Solutions", call("solve", locals()))


def witness(
    f: object,
    *,
    dim: int | None = None,
    top: int | None = None,
    start: Literal["total_degree", "multihomogeneous", "polyhedral"] | None = None,
    method: Literal["cascade", "regeneration"] | None = None,
    variables: object = None,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> Witness:
    """A witness set for each dimension of the solution set.

    That of dimension k holds the points where k random hyperplanes meet the components of dimension k, so their
    number is the degree. Points that lie on something larger are left out.

    Parameters
    ----------
    f
        Equations, or a `System`. Also a `Cascade`. A cascade's paths are reused, unless it is rounded or they leave
        a doubt.
    dim
        The only dimension wanted. Without it, all are.
    top
        Your claim about the largest dimension, which saves paths. A run that shows it to be false says so. Without
        it the cascade starts high enough for any system.
    start
        The start system. Without it the cheapest is used, and the result says which.
    method
        One start system for all equations, or one equation after another. Without it the cheaper is used, and the
        result says which.
    variables
        Of the equations, in their order: see `System`.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return cast("Witness", call("witness", locals()))


def decompose(
    f: object,
    *,
    top: int | None = None,
    start: Literal["total_degree", "multihomogeneous", "polyhedral"] | None = None,
    method: Literal["cascade", "regeneration"] | None = None,
    variables: object = None,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> Decomposition:
    """The irreducible components, with their dimensions, degrees and multiplicities.

    Monodromy loops group the witness points and the trace test confirms each group. An isolated point is a
    component too. They are listed by falling dimension, then falling degree.

    Parameters
    ----------
    f
        Equations, or a `System`. Also a `Cascade` or a `Witness`. What is known is reused, as by `witness`.
    top
        Your claim about the largest dimension, which saves paths. A run that shows it to be false says so. Without
        it the cascade starts high enough for any system.
    start
        The start system. Without it the cheapest is used, and the result says which.
    method
        One start system for all equations, or one equation after another. Without it the cheaper is used, and the
        result says which.
    variables
        Of the equations, in their order: see `System`.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return cast("Decomposition", call("decompose", locals()))


def cascade(
    f: object,
    *,
    top: int | None = None,
    start: Literal["total_degree", "multihomogeneous", "polyhedral"] | None = None,
    recycle: bool | None = None,
    variables: object = None,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> Cascade:
    """The cascade of homotopies: the fate of the paths at each level, and the points where they end.

    At level k, a path that ends with slack variables z = 0 has found a point on a component of dimension at least
    k. One that ends with z != 0 goes on to level k - 1.

    Parameters
    ----------
    f
        Equations, or a `System`.
    top
        Your claim about the largest dimension, which saves paths. A run that shows it to be false says so. Without
        it the cascade starts high enough for any system.
    start
        The start system. Without it the cheapest is used, and the result says which.
    recycle
        `False` solves every level afresh, as Sommese and Wampler's slicing does.
    variables
        Of the equations, in their order: see `System`.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return cast("Cascade", call("cascade", locals()))


def embed(
    f: object,
    k: int,
    *,
    variables: object = None,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> System:
    """The embedding E_k: the system with k slack variables and k random hyperplanes.

    It has the same constants as `cascade` uses, and prints as source that can be run.

    Parameters
    ----------
    f
        Equations, or a `System`.
    k
        The level, at most the number of unknowns.
    variables
        Of the equations, in their order: see `System`.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return cast("System", call("embed", locals()))


def root_count(
    f: object,
    *,
    variables: object = None,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> RootCount:
    """Bounds on the number of isolated solutions, which are also the numbers of paths of the start systems.

    They are the total degree, the lowest multihomogeneous Bézout number, the mixed volume, and `affine`: the mixed
    volume after adding a constant to each equation. Equations that cancel to zero are dropped, missing ones are
    replaced by generic hyperplanes, and surplus ones are mixed into the others. All partitions are tried up to 10
    unknowns.

    Parameters
    ----------
    f
        Equations, or a `System`.
    variables
        Of the equations, in their order: see `System`.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return cast("RootCount", call("root_count", locals()))


def instance(
    f: object,
    values: object,
    *,
    variables: object = None,
    parameters: object = None,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> System:
    """The ordinary system that a system with parameters is at given values.

    Parameters
    ----------
    f
        Equations, or a `System`.
    values
        One for each parameter, in their order. Nested lists are flattened.
    variables, parameters
        Of the equations, in their order: see `System`.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return cast("System", call("instance", locals()))


def generic(
    f: object,
    *,
    method: Literal["start_system", "monodromy"] | None = None,
    count: int | None = None,
    point: object = None,
    at: object = None,
    symmetry: object = None,
    variables: object = None,
    parameters: object = None,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> Generic:
    """The isolated solutions at random complex values of the parameters, from which any others are reached.

    The result says how they were found, and why they are thought to be all.

    Parameters
    ----------
    f
        Equations, or a `System`.
    method
        Without it a start system is used where that is cheap, and monodromy otherwise or with any of the other
        options.
    count
        The number of solutions, at which monodromy stops.
    point
        One solution, for monodromy to start from.
    at
        The values at which `point` is a solution.
    symmetry
        The image of each unknown under a map that takes solutions to solutions. It saves paths.
    variables, parameters
        Of the equations, in their order: see `System`.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return cast("Generic", call("generic", locals()))


def track(
    f: object,
    points: object,
    from_: object,
    to: object,
    *,
    variables: object = None,
    parameters: object = None,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> Solutions:
    """The ends of the paths from some solutions, as the parameters move in a straight line.

    They are in the order of their paths, and `paths` tells what became of each. A line between real values can meet
    a place where two solutions merge, and those paths then fail; `solve` goes around such places.

    Parameters
    ----------
    f
        Equations, or a `System`.
    points
        Nonsingular solutions at the values `from`.
    variables, parameters
        Of the equations, in their order: see `System`.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return cast("Solutions", call("track", locals()))


def galois(
    G: object,
    *,
    variables: object = None,
    parameters: object = None,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> Group:
    """The group that random loops of the parameters generate on the generic solutions: its order, orbits and blocks.

    It is a subgroup of the monodromy group. Loops are added until several in a row leave it as it is.

    Parameters
    ----------
    G
        Equations, or a `System`. Also a `Generic`. A system is first solved by `generic`.
    variables, parameters
        Of the equations, in their order: see `System`.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return cast("Group", call("galois", locals()))


def sweep(
    G: object,
    rows: object,
    *,
    keep: Literal["all", "real", "positive", "counts"] | None = None,
    file: str | PathLike[str] | None = None,
    variables: object = None,
    parameters: object = None,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> Sweep:
    """What `solve(G, at =)` gives, for each of many rows of values.

    Its items are the solutions that each row has kept, or their number if only counts are. The counts of all rows
    are fields. The paths of different rows share lanes and cores.

    Parameters
    ----------
    G
        Equations, or a `System`. Also a `Generic`. A system is first solved by `generic`.
    rows
        A list with the values for each row, or the path of a CSV file.
    keep
        Which solutions to hold on to. Without it, all.
    file
        A `.csv` or `.jsonl` file that the rows go to as they are solved. The result then holds only their counts.
    variables, parameters
        Of the equations, in their order: see `System`.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return cast("Sweep", call("sweep", locals()))


def intersect(
    A: Witness | Decomposition | Component,
    B: Witness | Decomposition | Component,
    *,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> Decomposition:
    """The irreducible components of the intersection of two varieties.

    They may meet in any dimension, touch, hold one another, or be components of one system.

    Parameters
    ----------
    A
        The result has its unknowns in this one's order.
    B
        Its unknowns have the same names.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return cast("Decomposition", call("intersect", locals()))


def image(
    f: object,
    map: object,
    *,
    names: object = None,
    variables: object = None,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> Decomposition:
    """The irreducible components of the closure of the image under a map.

    Forms of one degree in projective unknowns lead into projective space.

    Parameters
    ----------
    f
        Equations, or a `System`. Also a `Witness` or a `Decomposition` or a `Component`.
    map
        Polynomials or fractions in the unknowns of `f`.
    names
        The names of the image's unknowns, as strings. Without it they are `y[1]`, `y[2]`, …, unless the map only
        picks out unknowns.
    variables
        Of the equations, in their order: see `System`.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return cast("Decomposition", call("image", locals()))


def equations(
    component: Component | Decomposition,
    degree: int,
    *,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> System:
    """A basis of the polynomials up to a degree that vanish on a component, as a system.

    They are interpolated through sample points. Coefficients that are clearly small fractions are given as such:
    they are recognised, not proved. Any others are rounded numbers.

    Parameters
    ----------
    component
        One component.
    degree
        The highest degree.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return cast("System", call("equations", locals()))


def real_points(
    f: object,
    *,
    variables: object = None,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> Points:
    """At least one point on each connected component of the real solutions, in any dimension.

    No point means that there is no real solution. Inequalities and the branches of `sqrt` are honoured.

    Parameters
    ----------
    f
        Equations, or a `System`.
    variables
        Of the equations, in their order: see `System`.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return cast("Points", call("real_points", locals()))


def real_components(
    f: object,
    *,
    variables: object = None,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> RealComponents:
    """The connected components of a real curve, which are called its pieces.

    `R[k]` picks a piece. Its `extent` is `"point"`, `"bounded"` or `"unbounded"`, and `singular` lists its singular
    points. `sample` gives points in order along it, and `plot` draws it.

    Parameters
    ----------
    f
        Equations, or a `System`. Its complex solutions have dimension at most 1.
    variables
        Of the equations, in their order: see `System`.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return cast("RealComponents", call("real_components", locals()))


def critical_points(
    p: object,
    f: object,
    *,
    variables: object = None,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> Points:
    """The isolated critical points of a polynomial on the smooth part of the solution set, real or not.

    With inequalities it gives only the real ones that satisfy them, as `solve` does.

    Parameters
    ----------
    p
        A polynomial in the unknowns of `f`.
    f
        Equations, or a `System`.
    variables
        Of the equations, in their order: see `System`.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return cast("Points", call("critical_points", locals()))


def minimize(
    p: object,
    f: object,
    *,
    variables: object = None,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> Optima:
    """The real solutions at which a polynomial is least.

    Singular points count, and inequalities are honoured. The field `value` is the optimum. The result says when
    that is not attained, when hsys cannot show that it is, and when the points are only some of a whole curve of
    optima.

    Parameters
    ----------
    p
        A polynomial in the unknowns of `f`.
    f
        Equations, or a `System`.
    variables
        Of the equations, in their order: see `System`.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return cast("Optima", call("minimize", locals()))


def maximize(
    p: object,
    f: object,
    *,
    variables: object = None,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> Optima:
    """The real solutions at which a polynomial is greatest.

    Singular points count, and inequalities are honoured. The field `value` is the optimum. The result says when
    that is not attained, when hsys cannot show that it is, and when the points are only some of a whole curve of
    optima.

    Parameters
    ----------
    p
        A polynomial in the unknowns of `f`.
    f
        Equations, or a `System`.
    variables
        Of the equations, in their order: see `System`.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return cast("Optima", call("maximize", locals()))


def member(
    W: Witness | Decomposition | Component,
    point: object,
    *,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> bool:
    """Whether a point lies on the components, by the homotopy membership test.

    Exact coordinates are taken exactly, and rounded or computed ones up to their error. If failed paths leave the
    answer open, it raises `UndecidedError`.

    Parameters
    ----------
    W
        The components to look on.
    point
        A list gives the coordinates in the order of the unknowns.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return cast("bool", call("member", locals()))


def sample(
    component: Witness | Decomposition | Component | Piece,
    n: int,
    *,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> Points:
    """Generic points of a component, found by moving its slice, or real points in order along a piece.

    Those of a piece are about evenly spaced. A piece that is a point gives it once.

    Parameters
    ----------
    component
        Of several dimensions, the largest is used.
    n
        How many points.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return cast("Points", call("sample", locals()))


def refine(
    result: object,
    *,
    digits: int | None = None,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> Any:
    """The same result with its points known to more digits, from the exact coefficients.

    Parameters
    ----------
    result
        Of a cascade, the points with z != 0 are refined.
    digits
        Significant digits, from 1 to 1000. Without it, 30.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return call("refine", locals())


def plot(
    result: object,
    *,
    x: object = None,
    y: object = None,
    z: object = None,
    count: Literal["real", "positive"] | None = None,
    level: int | None = None,
    paths: int | None = None,
    window: object = None,
    cells: int | None = None,
    mark: object = None,
    title: str | None = None,
    file: str | PathLike[str] | None = None,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> Figure:
    """A picture of a result.

    A cascade shows how its paths flow from level to level into their fates. Solutions and points show in the
    complex plane, or by their real parts in two unknowns. Components of dimension 1 show their real curves, each in
    its colour, with the real isolated points, and so do the pieces of `real_components`. Surfaces show in three
    unknowns. A sweep shows its real solutions against the one parameter that varies, or a map of their number if
    two do.

    Parameters
    ----------
    result
        A cascade, solutions, points, components, pieces or a sweep.
    x
        The unknown across. Alone, its complex plane. Of a sweep, either axis may be a parameter.
    y
        The unknown upwards. Curves take the first two unknowns by default.
    z
        The upright unknown of a picture in three. Without `x` and `y`, those are the first two others.
    count
        Of a sweep, the solutions to draw or count. Without it the real ones, or those that it keeps.
    level
        Of a cascade, draw this level's paths instead of the flow.
    paths
        The most paths to draw, from 1 to 2000. Without it, 100.
    window
        `[left, right, bottom, top]`, or the three ranges of `x`, `y` and `z`. Without it, one that fits.
    cells
        The cells of a surface's mesh along each side, from 8 to 256. Without it, 64.
    mark
        Points to mark, each a pair `[x, y]` or a complex number, or in three unknowns `[x, y, z]`.
    title
        Without it, one that says what is drawn.
    file
        The `.svg` file to write. In three unknowns it may be a page that turns, `.html`, or a mesh, `.stl` or
        `.obj`. Without it none is written.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return cast("Figure", call("plot", locals()))


def certify(
    result: object,
    *,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> Certificate:
    """Proves, in interval arithmetic, that nonsingular points are true, distinct, and real or not.

    The proof is Krawczyk's test, from the exact coefficients and in as many digits as it needs. With rounded
    coefficients it holds for all values within their rounding. Where the proved points are as many as the mixed
    volume, it also shows that none is missing. Singular points cannot be proved. With more equations than the
    unknowns and slices leave room for, only random combinations of them are proved to vanish; such points count as
    `squared_up` and not as `proved`. The result lists what was not proved.

    Parameters
    ----------
    result
        Of a cascade, the points with z != 0 are certified.
    seed, max_paths, threads, progress
        See `hsys`.
    """
    return cast("Certificate", call("certify", locals()))


def dim(result: Witness | Decomposition | Component | Solutions) -> Any:
    """The largest dimension in a result, or -1 if it is empty."""
    return call("dim", locals())


def degree(result: Witness | Decomposition | Component | Solutions, *, dim: int | None = None) -> Any:
    """The number of distinct witness points of one dimension.

    Parameters
    ----------
    dim
        The dimension. Without it, the largest.
    """
    return call("degree", locals())


def multiplicity(part: Point | Component) -> Any:
    """The multiplicity of a solution or a component.

    For a point of a cascade it is the number of paths that end there.
    """
    return call("multiplicity", locals())


def components(D: Decomposition, *, dim: int | None = None, degree: int | None = None) -> Decomposition:
    """The components with a given dimension or degree. `D[k]` picks a single one.

    Parameters
    ----------
    dim
        Without it, any.
    degree
        Without it, any.
    """
    return cast("Decomposition", call("components", locals()))


def level(C: Cascade, k: int) -> Level:
    """One level of a cascade, with its counts and points as fields."""
    return cast("Level", call("level", locals()))


def points(result: object) -> Points:
    """All the points of a result. Of a cascade or a level, the ends that solve the system."""
    return cast("Points", call("points", locals()))


def real(result: object) -> Points:
    """The real points of a result.

    A point is real if each imaginary part is zero, and not merely small.
    """
    return cast("Points", call("real", locals()))


def positive(result: object) -> Points:
    """The points of a result whose coordinates are all real and above zero."""
    return cast("Points", call("positive", locals()))


def uncertain(result: Solutions | Witness | Decomposition | Cascade | Level | Generic) -> Points:
    """The roots of a rounded system, as written, that its rounding does not determine.

    A change within the rounding could send each to infinity, or change it beyond recognition. They are not among
    the solutions, and do not make a result incomplete.
    """
    return cast("Points", call("uncertain", locals()))


def paths(
    result: Solutions | Witness | Decomposition | Cascade | Level | Generic,
    *,
    fate: Literal[
        "nonsingular", "singular", "nonzero_slack", "nonsolution", "excluded", "uncertain", "diverged", "failed"
    ]
    | None = None,
    level: int | None = None,
) -> Paths:
    """The record of each path that led to a result: its fate and the evidence, its steps, and its precision.

    `P[k]` picks one path. The figures are fields, and are those of its last attempt.

    Parameters
    ----------
    fate
        Without it, any.
    level
        Without it, any.
    """
    return cast("Paths", call("paths", locals()))


def evaluate(f: object, point: object) -> Any:
    """The value of an expression at a point, or the list of the values of a system's equations.

    An equation's value is its left side minus its right, with denominators cleared. A value that is zero within the
    point's error is 0.

    Parameters
    ----------
    f
        An expression may use the unknowns of a computed point.
    point
        A list gives the coordinates in the order of the unknowns.
    """
    return call("evaluate", locals())


def residual(f: object, point: object, *, variables: object = None) -> Any:
    """How far a point is from solving a system, from 0 to 1.

    It is the largest, over the equations, of the value's modulus divided by the sum of the terms' moduli.

    Parameters
    ----------
    f
        Equations, or a `System`.
    point
        A list gives the coordinates in the order of the unknowns.
    variables
        Of the equations, in their order: see `System`.
    """
    return call("residual", locals())


def near(a: object, b: object, *, tolerance: object = None) -> bool:
    """Whether two numbers agree to a relative tolerance. Lists and points are compared item by item.

    Against 0 the tolerance is absolute.

    Parameters
    ----------
    tolerance
        Without it, 1e-8.
    """
    return cast("bool", call("near", locals()))


def read(path: str | PathLike[str]) -> System:
    """The system in a PHCpack, Bertini or `.hsys` file.

    The format and the encoding are told from the content.

    Parameters
    ----------
    path
        Relative to the working folder.
    """
    return cast("System", call("read", locals()))


def read_points(
    path: str | PathLike[str], *, of: object = None, variables: object = None, parameters: object = None
) -> Any:
    """The points in a PHCpack solution list, a Bertini list such as `start` or `finite_solutions`, or a CSV file.

    Each is a list of numbers, ready for `track`. With `of` and a system without parameters, each is instead the
    isolated solution that it stands for, ready for `refine` and `certify`. A point that stands for none is left out
    with a warning, and the result is then incomplete.

    Parameters
    ----------
    path
        Relative to the working folder.
    of
        Equations, or a `System`. The system that they solve. Coordinates are matched with its unknowns by name,
        where the file has names.
    variables, parameters
        Of the equations, in their order: see `System`.
    """
    return call("read_points", locals())


def write(
    value: object,
    path: str | PathLike[str],
    *,
    format: Literal["hsys", "phcpack", "bertini", "csv", "json"] | None = None,
) -> None:
    """Writes a system for PHCpack or Bertini, or points as CSV, JSON or a PHCpack solution list.

    Unknowns are renamed where the format needs it. For PHCpack, a witness set of one dimension is written with its
    slices. The file is replaced in one step.

    Parameters
    ----------
    value
        A system, a result with points, or a sweep.
    path
        Relative to the working folder.
    format
        Without it, the path's ending decides: `.hsys`, `.phc`, `.bertini`, `.csv` or `.json`.
    """
    call("write", locals())


def save(result: object, path: str | PathLike[str]) -> None:
    """Stores a result with its system, slices and seed, in full precision.

    Later versions of hsys read the file too. It is replaced in one step.

    Parameters
    ----------
    result
        A result, a system, a number, or a list of them.
    path
        Relative to the working folder.
    """
    call("save", locals())


def load(path: str | PathLike[str]) -> Any:
    """The result that `save` stored, ready for any command that takes one.

    A file that is damaged, or in a newer format, is refused.

    Parameters
    ----------
    path
        Relative to the working folder.
    """
    return call("load", locals())
