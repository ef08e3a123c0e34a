"""What Python's numbers, SymPy's expressions and strings mean."""

import random
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from numpy.testing import assert_allclose
from sympy import Eq, Float, I, Matrix, Ne, Rational, Symbol, cos, pi, sin, sqrt

import hsys

pytestmark = pytest.mark.filterwarnings("error::hsys.HsysWarning")

x, y, z, a = sympy.symbols("x y z a")


def constant(given):
    """The system `x = given`, as it is where the number comes as a value."""
    return hsys.instance(x - a, [given], parameters=[a])


def meaning(system):
    description = system.to_dict()
    return description["equations"], description["accuracy"]


@pytest.mark.parametrize(
    "number", [0.1, -2.5, 4.0, 1 / 3, 1e-7, 1e22, 123456789.0, 1e15, 2.0**60, -(2.0**-70), 0.1 + 0.2]
)
def test_a_float_means_what_its_repr_means_in_a_script(number):
    expected = meaning(hsys.System(f"x = {number!r}"))
    assert (
        meaning(hsys.System(Eq(x, number)))
        == meaning(constant(number))
        == meaning(constant(np.float64(number)))
        == expected
    )


@pytest.mark.parametrize(
    ("number", "written"),
    [
        (10**30 + 1, "10^30 + 1"),
        (-(2**63) - 1, "-2^63 - 1"),
        (np.int64(2**62 + 1), "2^62 + 1"),
        (Fraction(-1, 3), "-1/3"),
        (Rational(22, 7), "22/7"),
        (Decimal("1.25E+3"), "1250"),
        (np.float32(0.1), "1/10"),
        (np.longdouble("0.125"), "1/8"),
        (0.5 - 0.1j, "1/2 - i/10"),
        (np.complex64(0.1j), "i/10"),
        (mpmath.mpf("0.25"), "1/4"),
        (Float("0.1", 5), "1/10"),
        (Float("0.123456789012345678901234567891", 30), "0.123456789012345678901234567891"),
        (sqrt(2) * pi, "pi*sqrt(2)"),
    ],
    ids=str,
)
def test_other_numbers_keep_their_value(number, written):
    assert meaning(constant(number)) == meaning(hsys.System(f"x = {written}"))


def test_numbers_beyond_floats_and_strings_are_exact():
    assert hsys.evaluate(hsys.System(x - 7**6000), [Fraction(1, 3)]) == [Fraction(1, 3) - 7**6000]
    assert hsys.evaluate(hsys.System(x - Float("1e-400")), [0]) == [Fraction(-1, 10**400)]
    with pytest.raises(hsys.Error, match="limit of 131072 bits"):
        constant(7**60000)


def test_rounding_decides_a_dimension():
    with pytest.warns(hsys.HsysWarning, match="repeats equation 1"):
        assert hsys.witness([3 * x - y, x - (1 / 3) * y]).dim == 1
    assert hsys.witness(hsys.System([3 * x - y, x - (1 / 3) * y], accuracy=0)).dim == 0
    with pytest.warns(hsys.HsysWarning, match="`0.3333` is exact"):
        assert hsys.witness([3 * x - y, x - 0.3333 * y]).dim == 0


@pytest.mark.parametrize("number", [np.nan, -np.inf, complex(0, np.nan), np.float32("inf"), Decimal("NaN"), sympy.zoo])
def test_what_is_not_finite_is_refused_with_its_place(number):
    with pytest.raises(hsys.Error, match=r"`rows\[1\]\[0\]`.* not a finite number"):
        hsys.sweep(x - a, [[1], [number]], parameters=[a])
    with pytest.raises(hsys.Error, match=r"`equations\[1\]`.* not a finite number"):
        hsys.solve([y, x - sympy.sympify(number)])


def random_expression(dice, depth):
    if depth == 0:
        return dice.choice([x, y, z, x, y, -3, Rational(-2, 7), 0.25, -1.5, I, 2 - I, pi, sqrt(3), sympy.E])
    left, right = (sympy.sympify(random_expression(dice, depth - 1)) for _ in range(2))
    return dice.choice([left + right, left - right, left * right, -left * right, left**2, left / (right + 5) ** 3])


def test_random_expressions_have_the_values_that_sympy_gives_them():
    dice, point = random.Random(1), hsys.solve([7 * x - 3, 3 * y + 2 + I, z - 2])[0]
    values = {x: Rational(3, 7), y: -(2 + I) / 3, z: 2}
    for _ in range(200):
        expression = random_expression(dice, 3)
        ours, theirs = hsys.evaluate(expression, point), expression.evalf(30, subs=values)
        assert_allclose(complex(ours), complex(theirs), 1e-12, 1e-20)


@pytest.mark.parametrize(
    "number",
    [
        Rational(-8) ** Rational(1, 3),
        sympy.asin(2),
        sympy.acos(Rational(1, 3)),
        sympy.atan2(-1, sympy.cos(3)),
        sympy.log(-2 + I),
        sympy.cot(1),
        sympy.gamma(Rational(1, 3)),
        sympy.GoldenRatio,
        sympy.CRootOf(x**5 - x - 1, 0),
        2 ** Rational(-3, 2),
    ],
    ids=str,
)
def test_constants_have_the_values_that_sympy_gives_them(number):
    assert_allclose(hsys.solve(Eq(y, number)).points, [[complex(number.evalf(30))]], 1e-14)


def test_relations():
    assert_allclose(hsys.solve([Eq(x**3, 4 * x), Ne(x, 2), (x > -1) & (x <= 5)]).points, [[0]])
    assert_allclose(hsys.solve(Eq(sqrt(x + 3), x + 1)).points, [[1]])
    assert_allclose(hsys.solve([x**0.5 - 2, y * x**-1.5 - 1]).points, [[4, 8]])
    assert_allclose(hsys.solve(x / sqrt(x + 3) ** 3 - Rational(1, 8)).real[0], [1])
    assert_allclose(hsys.solve([(x**2 - 1) / (x - 1) - 2 * x * y, y - 2]).points, [[1 / 3, 2]])
    assert_allclose(hsys.solve([cos(x) + cos(x + y) - 1, sin(x) + sin(x + y) - 1, sin(y) > 0]).real, [[0, np.pi / 2]])
    with pytest.warns(hsys.HsysWarning, match="no solutions"):
        assert len(hsys.solve([x - 1, Eq(1, 2)])) == 0


def test_assumptions_are_not_used_and_that_is_said():
    length = Symbol("L", positive=True)
    with pytest.warns(hsys.HsysWarning, match='the assumptions of `L` are not used; an inequality such as "L > 0"'):
        assert len(hsys.solve(length**2 - 4)) == 2
    assert_allclose(hsys.solve([length**2 - 4, "L > 0"]).points, [[2]])
    assert len(hsys.generic(Symbol("x", real=True) ** 2 - length, parameters=length)) == 2


def test_containers_of_equations():
    left, right = Matrix([x + y, x - y]), Matrix([3, 1])
    for equations in (
        left - right,
        Eq(left, right),
        np.array([x + y - 3, x - y - 1]),
        {x - 2, y - 1},
        [sympy.Poly(x - 2), ["y = 1"]],
        "x = 2; y = 1",
        (own for own in left - right),
        "# A remark.\nsystem f { vars x, y; x = 2; y = 1 }",
    ):
        assert_allclose(hsys.solve(equations).points, [[2, 1]])


def test_the_order_of_the_unknowns():
    x2, x10 = sympy.symbols("x2 x10")
    assert hsys.solve([x10 - 1, x2 - 2, a - 3]).variables == ["a", "x2", "x10"]
    for variables in ([y, x], "y x", "y, x", ["y", x], Matrix([y, x])):
        assert_allclose(hsys.solve([x - 1, y - 2], variables=variables).points, [[2, 1]])
    with pytest.warns(hsys.HsysWarning, match="`z`"):
        assert hsys.witness(x - y, variables=[x, y, z]).dim == 2


def test_indexed_unknowns_and_matrices():
    v, m = sympy.IndexedBase("v"), sympy.MatrixSymbol("M", 2, 2)
    found = hsys.solve([Eq(m * Matrix([[1, 1], [0, 1]]), sympy.eye(2)), v[10] - m[0, 1], v[2] - 5])
    assert found.variables == ["M[0, 0]", "M[0, 1]", "M[1, 0]", "M[1, 1]", "v[2]", "v[10]"]
    assert_allclose(found.points, [[1, -1, 0, 1, 5, -1]])
    assert found[0][m[0, 1]] == -1


def test_symbols_may_have_any_name():
    names = ["I", "pi", "π", r"\theta_{1}", "x'", "in", "2 b", "xy", "x", "y", "sin", "params"]
    symbols = [Symbol(name) for name in names]
    found = hsys.solve([symbol - k * I * pi for k, symbol in enumerate(symbols)], variables=symbols)
    assert found.variables == ["I", "pi", "π_", "theta_1", "x′", "in_", "_2_b", "xy", "x", "y", "sin", "params"]
    assert_allclose([found[0][symbol] for symbol in symbols], np.arange(len(names)) * 1j * np.pi)


def test_shared_parts_stay_shared():
    # Written out, Chebyshev's recurrence would have 10^12 terms.
    before, chebyshev = sympy.Integer(1), x
    for _ in range(59):
        minus = sympy.Mul(-1, before, evaluate=False)
        before, chebyshev = chebyshev, sympy.Add(sympy.Mul(2, x, chebyshev, evaluate=False), minus, evaluate=False)
    assert hsys.evaluate(hsys.System(chebyshev), [0.5]) == [1]


@pytest.mark.parametrize(
    ("equations", "options", "fault", "words"),
    [
        ([x - 1, y == 1], {}, TypeError, "`equations[1]` is False"),
        ([None], {}, TypeError, "not NoneType"),
        ({x: 1}, {}, TypeError, "not dict"),
        (x - y, {"variables": {x, y}}, TypeError, "has no order"),
        (x - y, {"variables": [x, 2 * y]}, TypeError, "not 2*y"),
        (x - y, {"variables": [x]}, hsys.Error, "`y` is not among the `variables`"),
        (x - Symbol("I"), {"variables": [x]}, hsys.Error, "`I` is not among the `variables`"),
        (x - y, {"variables": [x, y], "parameters": [y]}, hsys.Error, "`y` is listed twice"),
        (x - y, {"variables": "x y+1"}, hsys.Error, "`y+1` cannot be the name"),
        (x - Symbol("x", real=True), {}, hsys.Error, "two different symbols"),
        (sympy.exp(x) - 2, {}, hsys.Error, "`exp` of an unknown is not polynomial"),
        (abs(x) - 2, {}, hsys.Error, "`Abs(x)`, which is not polynomial"),
        (sympy.Function("sin")(x), {}, hsys.Error, "not polynomial"),
        (sympy.Poly(x**2 + 1, modulus=2), {}, hsys.Error, "not polynomial over the complex numbers"),
        (sympy.Derivative(x**3, x), {}, hsys.Error, "`doit()`"),
        ((x > 1) | (x < 0), {}, hsys.Error, "not polynomial"),
        (x ** Rational(1, 3) - 2, {}, hsys.Error, "x^(1/3)"),
        ("x = 1 }; print(2); system g { vars y; y = 1", {}, hsys.Error, "can neither end their system"),
        (x * y, {"projective": [x, y]}, hsys.Error, "a list of groups"),
    ],
)
def test_what_could_be_misread_is_refused(equations, options, fault, words):
    with pytest.raises(fault) as caught:
        hsys.System(equations, **options)
    assert words in str(caught.value)


def test_values_that_could_be_misread_are_refused():
    endless = []
    endless.append(endless)
    for rows, words in [
        (np.ma.array([1.0, 2.0], mask=[False, True]), "masked"),
        (np.array(["2020-01-01"], "datetime64[ns]"), "datetime64"),
        ({1, 2}, "of type set"),
        ([y], "has symbols"),
        ([True], "a truth value where a number should be"),
        ({"a": 1}, "a value for each row"),
        (endless, "limit of 256"),
    ]:
        with pytest.raises((TypeError, ValueError), match=words):
            hsys.sweep(x - a, rows, parameters=[a])


def test_sympy_and_pandas_are_optional(python):
    code = """
import sys
sys.modules["sympy"] = sys.modules["pandas"] = sys.modules["IPython"] = None
import hsys
assert "numpy" not in sys.modules
print(hsys.sweep("x^2 = a", [4.0], parameters="a")[0].real.tolist())
"""
    assert python(code) == "[[-2.0], [2.0]]\n"
