"""Numbers, SymPy's expressions and strings as hsys source. Neither SymPy nor NumPy is imported unless the user has."""

from __future__ import annotations

import numbers
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Set
from decimal import Decimal
from typing import Any, NamedTuple

from . import _native
from ._errors import Error

# How tightly a piece of source holds together.
SUM, PRODUCT, POWER, ATOM = range(4)

# A longer part gets a name. SymPy shares parts, and written out each time they could grow exponentially.
LONG = 400

# A constant for which hsys has no function is given to this many digits, and so counts as rounded.
DIGITS = 100

FUNCTIONS = {"sin", "cos", "tan", "exp", "log"}
# On their branch cuts these need not take the side that SymPy's take.
REAL_FUNCTIONS = {"asin", "acos", "atan", "atan2"}
QUOTIENTS = {"cot": "cos({0})/sin({0})", "sec": "1/cos({0})", "csc": "1/sin({0})"}


class Piece(NamedTuple):
    text: str
    binding: int = ATOM

    def operand(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


def is_from(thing: object, module: str, *classes: str) -> bool:
    """`isinstance`, for a module that may not be installed."""
    found = sys.modules.get(module)
    return found is not None and isinstance(thing, tuple(getattr(found, name) for name in classes))


def is_sympy(thing: object) -> bool:
    return is_from(thing, "sympy", "Basic", "MatrixBase")


def is_number(thing: object) -> bool:
    return isinstance(thing, numbers.Number) and not isinstance(thing, bool)


def digits(whole: Any) -> str:
    # `str` refuses a long integer.
    return format(Decimal(int(whole)), "f")


def number(value: Any, place: str) -> Piece:
    if isinstance(value, numbers.Rational):
        text = digits(value.numerator) + (f"/{digits(value.denominator)}" if value.denominator != 1 else "")
    elif isinstance(value, numbers.Real | Decimal):
        text = repr(float(value)) if isinstance(value, float) else str(value)
        if not re.fullmatch(r"-?[\d.]+([eE][-+]?\d+)?", text):
            raise Error(f"{place} is {text}, which is not a finite number")
    else:
        real, imaginary = (number(part, f"a part of {place}") for part in (value.real, value.imag))
        return Piece(f"{real.text} + {imaginary.operand(PRODUCT)}*sqrt(-1)", SUM)
    return Piece(text, SUM if text.startswith("-") else PRODUCT if "/" in text else ATOM)


def symbol_name(symbol: Any) -> str | None:
    """What hsys calls a symbol, an entry of an `IndexedBase` or one of a `MatrixSymbol`. `None` for anything else."""
    if is_from(symbol, "sympy", "Symbol"):
        indexed = re.fullmatch(r"(.+)\[(-?\d+(?:, *-?\d+)*)\]", symbol.name)
        base, indices = (indexed[1], indexed[2].split(",")) if indexed else (symbol.name, [])
    elif is_from(symbol, "sympy", "Indexed") or type(symbol).__name__ == "MatrixElement":
        base, indices = getattr(symbol.args[0], "name", None), symbol.args[1:]
        if base is None or not all(index.is_Integer for index in indices):
            return None
    else:
        return None
    if not _native.is_name(base):
        base = re.sub(r"[^\w′]", "_", re.sub(r"[\\{}]", "", base).replace("'", "′"))
    # `π` is how the constant is written here.
    base = next((own for own in (base, f"{base}_", f"_{base}") if _native.is_name(own) and own != "π"), base)
    return f"{base}[{', '.join(str(int(index)) for index in indices)}]" if indices else str(base)


def name(given: object, place: str) -> str:
    found = given if isinstance(given, str) else symbol_name(given)
    if found is None:
        raise TypeError(f"{place} needs symbols or their names, not {given!r}")
    return found


def names(given: object, place: str) -> list[str]:
    """Those in a symbol, a string such as "x y", or nested lists and matrices of them."""
    if isinstance(given, str):
        return re.findall(r"[^\s,\[]+(?:\[[^\]]*\])?|\[", given)
    if isinstance(given, Set):
        raise TypeError(f"{place} is a set, which has no order; give a list")
    if (items := _items(given)) is None:
        return [name(given, place)]
    return [own for item in items for own in names(item, place)]


def _items(given: Any) -> Iterable[Any] | None:
    if is_from(given, "sympy", "MatrixExpr", "MatrixBase"):
        return list(given.as_explicit() if hasattr(given, "as_explicit") else given)
    if is_from(given, "numpy", "ndarray"):
        return list(given.flat)
    if isinstance(given, Set):
        return sorted(given, key=str)
    is_list = isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping)
    return given if is_list and not is_from(given, "sympy", "Expr", "IndexedBase") else None


class Writer:
    """Writes one argument, and learns its symbols on the way."""

    def __init__(self, place: str) -> None:
        self.place = place
        self.symbols: dict[str, object] = {}
        # `None` where no statement can stand.
        self._lines: list[str] | None = None
        self._done: dict[int, tuple[object, Piece]] = {}

    def statements(self, equations: object) -> list[str]:
        self._lines = []
        for relation in self._relations(equations, self.place):
            self._lines.append(relation)
        return self._lines

    def expression(self, given: Any) -> str:
        """An expression, or nested lists of them."""
        if isinstance(given, str):
            # The brackets keep a comma from making two items of it, and the line end closes any comment.
            return f"({given}\n)" if re.search("[,#]", given) else given
        if is_from(given, "sympy", "MatrixExpr"):
            given = given.as_explicit()
        if is_from(given, "sympy", "MatrixBase"):
            given = list(given) if 1 in given.shape else given.tolist()
        elif is_from(given, "numpy", "ndarray"):
            given = given.tolist()
        if not isinstance(given, Set) and (items := _items(given)) is not None:
            return f"[{', '.join(map(self.expression, items))}]"
        return self._piece(given).text

    def _relations(self, given: Any, place: str) -> Iterator[str]:
        self.place = place
        if isinstance(given, str):
            yield given
        elif isinstance(given, bool):
            raise TypeError(f"`{place}` is {given}: `==` and `!=` compare at once; write `sympy.Eq` or `sympy.Ne`")
        elif (items := given.args if is_from(given, "sympy", "And") else _items(given)) is not None:
            for index, item in enumerate(items):
                yield from self._relations(item, f"{place}[{index}]")
        elif is_from(given, "sympy", "Rel"):
            left, right = (self.expression(side) for side in given.args)
            yield f"{left} {'=' if given.rel_op == '==' else given.rel_op} {right}"
        elif is_from(given, "sympy.logic.boolalg", "BooleanAtom"):
            # SymPy has decided a relation. The checker warns of either.
            yield "0 = 0" if given else "1 = 0"
        else:
            yield f"{self._piece(given).text} = 0"

    def _piece(self, given: Any) -> Piece:
        if is_sympy(given):
            if id(given) not in self._done:
                self._done[id(given)] = given, self._sympy(given)
            return self._done[id(given)][1]
        if is_number(given):
            return number(given, f"`{self.place}`")
        raise TypeError(f"`{self.place}` needs SymPy expressions or strings, not {type(given).__name__}")

    def _operand(self, given: Any, binding: int) -> str:
        piece = self._piece(given)
        if len(piece.text) > LONG and self._lines is not None:
            shared = Piece(f"_part{len(self._lines) + 1}")
            self._lines.append(f"let {shared.text} = {piece.text}")
            self._done[id(given)] = given, shared
            return shared.text
        return piece.operand(binding)

    def _sympy(self, given: Any) -> Piece:
        import sympy

        head = type(given).__name__
        if (own := symbol_name(given)) is not None:
            if self.symbols.setdefault(own, given) != given:
                both = " and ".join(sympy.srepr(symbol) for symbol in (self.symbols[own], given))
                raise Error(f"two different symbols would both be `{own}`: {both}", "declared-twice")
            return Piece(own)
        if given in (sympy.nan, sympy.oo, -sympy.oo, sympy.zoo):
            raise Error(f"`{self.place}` has {given}, which is not a finite number")
        if given.is_Rational:
            return number(given, self.place)
        if given.is_Float:
            is_double = sympy.srepr(sympy.Float(float(given))) == sympy.srepr(given)
            return number(float(given) if is_double else Decimal(sympy.sstr(given, full_prec=False)), self.place)
        if given is sympy.I or given is sympy.pi or given is sympy.E:
            # A symbol may be called `I` or `pi`.
            return Piece("sqrt(-1)" if given is sympy.I else "π" if given is sympy.pi else "exp(1)")
        if given.is_Add:
            first, *others = (self._operand(term, SUM) for term in given.args)
            return Piece(first + "".join(f" - {own[1:]}" if own[0] == "-" else f" + {own}" for own in others), SUM)
        if given.is_Mul:
            return self._product(*given.args)
        if given.is_Pow:
            return self._power(*given.args)
        if given.is_Poly and not given.domain.is_FiniteField:
            return self._piece(given.as_expr())
        if head == "UnevaluatedExpr":
            return self._piece(given.args[0])
        is_constant = getattr(given, "is_number", False)
        if isinstance(given, sympy.Function) and not isinstance(given, sympy.core.function.AppliedUndef):
            if head in QUOTIENTS:
                return Piece(QUOTIENTS[head].format(self._operand(given.args[0], SUM)), PRODUCT)
            if head in FUNCTIONS or head in REAL_FUNCTIONS and is_constant and given.is_real:
                return Piece(f"{head}({', '.join(self._operand(own, SUM) for own in given.args)})")
        rounded = given.evalf(DIGITS) if is_constant else None
        if rounded is not None and all(part.is_Number for part in rounded.as_real_imag()):
            return self._piece(rounded)
        message = f"`{self.place}` has `{str(given)[:80]}`, which is not polynomial over the complex numbers"
        is_pending = head in ("Derivative", "Integral", "Sum", "Product", "Determinant", "Trace", "Subs")
        raise Error(message + ("; `doit()` may make it so" if is_pending else ""), "not-polynomial")

    def _product(self, *factors: Any) -> Piece:
        if not (factors[0].is_Number and factors[0].is_negative):
            return Piece("*".join(self._operand(factor, PRODUCT) for factor in factors), PRODUCT)
        size = [] if factors[0].is_Integer and factors[0] == -1 else [-factors[0]]
        return Piece("-" + self._product(*size, *factors[1:]).text, SUM)

    def _power(self, base: Any, exponent: Any) -> Piece:
        # Of unknowns, hsys takes no other root than `sqrt`.
        halves: Any = 2 * exponent if exponent.is_Number and exponent.is_finite else 0
        if int(halves) % 2 and (halves - int(halves)).is_zero:
            root = f"sqrt({self._operand(base, SUM)})"
            return Piece(root) if int(halves) == 1 else Piece(f"{root}^({int(halves)})", POWER)
        return Piece(f"{self._operand(base, ATOM)}^{self._operand(exponent, ATOM)}", POWER)
