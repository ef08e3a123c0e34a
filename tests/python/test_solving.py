"""Each command, with known answers."""

import ast
import json
import runpy
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy
from numpy.testing import assert_allclose

import hsys

pytestmark = pytest.mark.filterwarnings("error::hsys.HsysWarning")

x, y, z, a, b = sympy.symbols("x y z a b")
CIRCLE_AND_HYPERBOLA = [x**2 + y**2 - 5, x * y - 2]


def test_solutions_come_as_arrays():
    found = hsys.solve([x**2 + y**2 - 5, x * y - 2, z**2 - y])
    assert (found.points.shape, found.points.dtype, found.real.dtype) == ((8, 3), complex, float)
    assert_allclose(found.real, [[1, 2, -(2**0.5)], [1, 2, 2**0.5], [2, 1, -1], [2, 1, 1]])
    assert_allclose(found.positive, found.real[[1, 3]])
    assert_allclose(found.points[found.is_real], found.real)
    assert found.complete and found.variables == ["x", "y", "z"]


def test_no_solution_is_an_array_without_rows():
    found = hsys.solve([x + y - 1, x + y - 2])
    assert (len(found), found.points.shape, found.real.shape) == (0, (0, 2), (0, 2))


def test_a_result_is_that_of_a_script(command):
    script = "seed 7; system f { vars x, y; x^2 + y^2 = 1 }; witness(f, method = cascade)"
    printed = subprocess.run([command, "run", "-", "--json"], input=script, capture_output=True, text=True, check=True)
    for threads in (1, 3):
        assert hsys.witness("x^2 + y^2 = 1", method="cascade", seed=7, threads=threads).to_dict() == json.loads(
            printed.stdout
        )


def test_multiple_roots_and_single_points():
    found = hsys.solve([(x - 1) ** 3 * (x + 2), y - 2 * x])
    assert (list(found.multiplicities), list(found.is_singular)) == ([1, 3], [False, True])
    point = found[-1]
    assert_allclose([point[1], point["y"], point[y], point.y], 2)
    assert (point.multiplicity, point.is_real, point.is_singular, len(point)) == (3, True, True, 2)
    assert_allclose(np.array(found), [list(own) for own in found[:]])
    with pytest.raises(IndexError):
        found[2]
    with pytest.raises(KeyError):
        point[z]


def test_components():
    whole = hsys.decompose([x * y**2 * (x**2 + y**2 - 1)])
    assert sorted((c.dim, c.degree, c.multiplicity, c.confirmed) for c in whole) == [
        (1, 1, 1, True),
        (1, 1, 2, True),
        (1, 2, 1, True),
    ]
    circle = hsys.components(whole, degree=2)[0]
    assert hsys.member(circle, [Fraction(3, 5), 0.8]) and not hsys.member(circle, {y: 0, x: 2})
    assert_allclose((hsys.sample(circle, 5).points ** 2).sum(axis=1), np.ones(5))
    assert [(own.dim, own.degree) for own in hsys.witness([x * y, x * (x - 1)])] == [(1, 1), (0, 1)]


def test_the_cascade_of_the_paper():
    f = hsys.System(["x1^2*x2", "x1^2*(x2^2 + x1)"])
    table = hsys.cascade(f, top=1, start="total_degree")
    assert (table.paths, [level.regular for level in table.levels]) == ([12, 5], [5, 0])
    assert len(hsys.level(table, 1).regular_points) == 5
    assert hsys.paths(table, level=1).fate.count("diverged") == 5
    assert hsys.decompose(table)[0].multiplicity == 2
    assert len(hsys.embed(f, 1).variables) == 3


def test_counts_proofs_and_digits():
    count = hsys.root_count([x * y - 1, x * y + x - 3])
    assert (count.total_degree, count.mixed_volume) == (4, 1)
    found = hsys.solve(x**3 - 2)
    proof = hsys.certify(found)
    assert (proof.proved, proof.real, proof.none_missing) == (3, 1, True)
    [(real, imaginary)] = hsys.refine(hsys.real(found), digits=60)[0].refined
    assert abs(Fraction(real) ** 3 - 2) < 1e-58 and imaginary == 0


def test_varieties():
    parabola, line = hsys.decompose([(y - x**2) * (y - 2 * x)])
    assert_allclose(hsys.intersect(parabola, line).real, [[0, 0], [2, 4]], atol=1e-12)
    hyperbola = hsys.image(parabola, [x, "x/y"], names=[a, b])
    with pytest.warns(hsys.HsysWarning, match="recognised"):
        assert hsys.equations(hyperbola, 2).equations == ["a*b - 1"]
    conic = hsys.decompose(hsys.System(x * y - z**2, projective=[[x, y, z]]))
    assert (conic.dim, conic.degree) == (1, 2)


def test_real_solutions():
    pieces = hsys.real_components(x * y * ((x + 4) ** 2 + (y - 2) ** 2 - 1))
    assert [piece.extent for piece in pieces] == pieces.extent == ["unbounded", "bounded"]
    assert (pieces[0].singular.real.tolist(), len(pieces[1].singular)) == ([[0, 0]], 0)
    assert_allclose(np.hypot(*(hsys.sample(pieces[1], 20).real - [-4, 2]).T), np.ones(20))
    table = pieces.to_dataframe()
    assert_allclose(np.hypot(table.x + 4, table.y - 2)[table.extent == "bounded"], 1)
    assert len(hsys.real_points([x**2 + y**2 - 1, x + y > 2])) == 0


def test_optima():
    assert len(hsys.critical_points(x * y, x**2 + y**2 - 2)) == 4
    best = hsys.maximize(x + y, x**2 + y**2 <= 2)
    assert_allclose([best.value, *best.real[0]], [2, 1, 1])
    assert_allclose(hsys.minimize("(x^2 - 1)^2 + 3", [], variables="x").value, 3)
    with pytest.warns(hsys.HsysWarning, match="attains no optimum"):
        assert hsys.minimize(x**2, x * y - 1).value is None


def test_a_surface_is_drawn_and_written(tmp_path):
    sphere = hsys.decompose(x**2 + y**2 + z**2 - 1)
    figure = hsys.plot(sphere, z=x, cells=8, mark=np.eye(3), file=tmp_path / "sphere.obj")
    assert {"text/html", "image/svg+xml"} <= figure._repr_mimebundle_().keys()
    assert "\nf " in (tmp_path / "sphere.obj").read_text()


def test_values_at_points():
    found = hsys.solve(CIRCLE_AND_HYPERBOLA)
    assert hsys.evaluate(found.system, [1, Fraction(1, 2)]) == [Fraction(-15, 4), Fraction(-3, 2)]
    assert hsys.near(hsys.evaluate(x / y, found[0]), 2)
    assert hsys.residual(CIRCLE_AND_HYPERBOLA, found.points[0]) < 1e-15


@pytest.fixture(scope="module")
def generic():
    return hsys.generic([x**2 + y**2 - a, x * y - b], parameters=[a, b], symmetry=[[y, x], [-x, -y]], count=4)


def test_parameters(generic):
    assert (len(generic), generic.parameters, generic.at.shape) == (4, ["a", "b"], (2,))
    expected = hsys.solve(hsys.instance(generic.system, [5, 2])).real
    for values in ([5, 2], np.array([5.0, 2.0]), {b: 2, "a": 5}, pd.Series({"b": 2, "a": 5}), sympy.Matrix([5, 2])):
        assert_allclose(hsys.solve(generic, at=values).real, expected)
    assert_allclose(hsys.track(generic.system, np.array([[1, 2]]), from_=[5, 2], to=[10, 3]).real, [[1, 3]])
    group = hsys.galois(generic)
    assert (group.order, group.orbits) == (4, [[0, 1, 2, 3]])


ROWS = np.array([[5, 2], [4, 2], [1, 2], [0.5, -0.1]])


@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        ROWS.tolist(),
        ROWS.astype(np.float32),
        ROWS.astype(np.complex64),
        np.asfortranarray(ROWS),
        ROWS.reshape(4, 2, 1),
        pd.DataFrame(ROWS),
        pd.DataFrame({"label": list("pqrs"), "b": ROWS[:, 1], "a": ROWS[:, 0]}),
        {b: ROWS[:, 1], a: list(ROWS[:, 0])},
        [{"b": second, "a": first} for first, second in ROWS],
        np.rec.fromarrays([ROWS[:, 1], ROWS[:, 0]], names="b,a"),
        zip(ROWS[:, 0], ROWS[:, 1], strict=True),
    ],
)
def test_a_sweep_takes_rows_from_any_array(generic, rows):
    swept = hsys.sweep(generic, rows)
    assert (list(swept.solutions), list(swept.real), list(swept.positive)) == ([4, 2, 4, 4], [4, 2, 0, 4], [2, 1, 0, 0])
    assert swept.at.tolist() == ROWS.tolist() and "rounded" not in swept.notes


def test_the_rows_of_a_sweep_are_its_items(generic):
    swept = hsys.sweep(generic, ROWS)
    for index, (row, values) in enumerate(zip(swept, ROWS, strict=True)):
        assert isinstance(row, hsys.Solutions) and row.complete
        assert_allclose(row.points, hsys.solve(generic, at=values).points)
        assert row.points.tolist() == swept.points[swept.rows == index].tolist() == [list(point) for point in row]
    assert hsys.certify(swept[0]).proved == 4
    assert [len(row) for row in hsys.sweep(generic, ROWS, keep="positive")] == [2, 1, 0, 0]
    assert list(hsys.sweep(generic, ROWS, keep="counts")) == [4, 2, 4, 4]


def test_a_sweep_gives_angles():
    swept = hsys.sweep([sympy.sin(x) - a, sympy.cos(x) > 0], np.array([0.5, -0.5]), parameters=a)
    assert_allclose([row.real[0, 0] for row in swept], [np.pi / 6, -np.pi / 6])


def test_files(generic, tmp_path):
    hsys.write(hsys.System(CIRCLE_AND_HYPERBOLA), tmp_path / "f.phc")
    hsys.save(hsys.solve(hsys.read("f.phc")), "found.json")
    assert len(hsys.load(tmp_path / "found.json").real) == 4
    (tmp_path / "rows.csv").write_text("b,a\n2,5\n")
    swept = hsys.sweep(generic, tmp_path / "rows.csv", file="out.csv")
    assert (list(swept.real), swept.at, len(pd.read_csv("out.csv"))) == ([4], None, 4)
    (tmp_path / "start").write_text("1\n\n1 0\n2 0\n")
    assert_allclose(hsys.track(generic.system, hsys.read_points("start"), [5, 2], [10, 3]).real, [[1, 3]])
    hsys.write(hsys.load("found.json"), "found.csv")
    assert hsys.certify(hsys.read_points("found.csv", of=CIRCLE_AND_HYPERBOLA, variables=[y, x])).proved == 4


def test_an_incomplete_result_warns_at_the_callers_line():
    with pytest.warns(hsys.IncompleteWarning, match="1 path or check failed") as caught:
        found = hsys.track(x**2 - a, [[1]], [1], [-1], parameters=[a])
    assert (caught[0].filename, caught[0].message.code, found.complete) == (__file__, "incomplete", False)
    with pytest.warns(hsys.IncompleteWarning, match="rests on an incomplete result"):
        assert hsys.dim(found) == -1


def test_solutions_that_are_left_out_are_warned_of():
    with pytest.warns(hsys.HsysWarning, match="dimension 1") as caught:
        found = hsys.solve([x * y, x * (x - 1)])
    assert caught[0].category is hsys.HsysWarning and found.complete and list(found.notes) == ["larger-components"]
    with pytest.warns(hsys.HsysWarning, match="uncertain"):
        assert len(hsys.uncertain(hsys.solve([3 * x - y - 1, x - 0.333333333333 * y]))) == 1


@pytest.mark.parametrize(
    ("work", "code", "words"),
    [
        (lambda: hsys.solve(["x^2 = 2", "y +* 3"]), "syntax", "found `*`\n --> <equations>:2:4\n2 | y +* 3"),
        (lambda: hsys.solve(x**5 - 1, max_paths=2), "limit", "`max_paths` raises the limit"),
        (lambda: hsys.solve(x - 1, method="casade"), "unknown-word", "expected `cascade` or `regeneration`"),
        (lambda: hsys.solve(x - 1, seed=-1), "wrong-value", "`seed` is a whole number from 0"),
        (lambda: hsys.solve(x - 1, threads=1.5), "wrong-value", "`threads` is a whole number from 1"),
        (lambda: hsys.solve(x - a, parameters=[a]), "needs-values", "needs a value for the parameter `a`"),
        (lambda: hsys.solve(x - a, parameters=[a], at={b: 1}), "wrong-value", "`at` has no value for `a`"),
        (lambda: hsys.solve(hsys.System(x - y), variables=[y, x]), "wrong-value", "has its own: ['x', 'y']"),
        (lambda: hsys.generic(x - 1), "no-parameters", "name them in `parameters`"),
        (lambda: hsys.sweep(x - a, [[1], [1, 2]], parameters=[a]), "wrong-value", "row 2 has 2 values"),
        (lambda: hsys.decompose([x * y, x > 0]), "refused", "`decompose` cannot honour"),
        (lambda: hsys.sample(hsys.solve(x), 1), "wrong-type", "`sample` needs a witness result"),
        (lambda: hsys.image(y - x, ["x + q"]), "unknown-name", "<map>:1:6"),
        (lambda: hsys.image(y - x, [x * sympy.Symbol("i")]), "unknown-name", "the symbol `i`"),
        (lambda: hsys.read("missing.phc"), "file", "cannot read missing.phc"),
    ],
)
def test_faults_are_exceptions_with_the_usual_message(work, code, words):
    with pytest.raises(hsys.Error) as caught:
        work()
    assert caught.value.code == code and words in str(caught.value)


def test_the_functions_are_those_of_the_table(root):
    generator = runpy.run_path(root / "scripts" / "generate_commands.py")
    committed, current = (
        ast.dump(ast.parse(text)) for text in (generator["TARGET"].read_text(), generator["module"]())
    )
    assert committed == current, "run scripts/generate_commands.py"


def test_each_field_of_the_language_is_an_attribute():
    assert [
        (kind, name)
        for name, kinds, _ in hsys._native.fields()
        for kind in kinds
        if not hasattr(getattr(hsys, kind, None), name)
    ] == []


def test_a_type_checker_knows_the_results(tmp_path):
    code = "import hsys\nreveal_type(hsys.decompose('x')[0].degree)\nhsys.solve('x', method='newton')"
    checked = subprocess.run([sys.executable, "-m", "mypy", "-c", code], capture_output=True, text=True)
    first, second = checked.stdout.splitlines()[:2]
    assert first.endswith('int"') and 'Argument "method" to "solve" has incompatible type' in second
