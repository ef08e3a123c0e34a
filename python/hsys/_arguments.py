"""Python's objects as arguments. The extension copies floats, short integers, strings and lists by itself."""

from __future__ import annotations

import numbers
import os
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any

from . import _native, _source
from ._errors import Error
from ._source import is_from


class Held:
    """Something that holds a value of the language."""

    _value: _native.Value


def simplify(given: Any, place: str) -> object:
    """The same value in a type that is nearer to those that the extension knows."""
    if isinstance(given, Held):
        return given._value
    if isinstance(given, numbers.Rational):
        try:
            return _native.Value.quotient(_source.digits(given.numerator), _source.digits(given.denominator))
        except ValueError as fault:
            raise Error(f"{place}: {fault}", "limit") from None
    if is_from(given, "sympy", "MatrixBase", "NDimArray"):
        return given.tolist()
    if is_from(given, "sympy", "Expr", "Rel"):
        writer = _source.Writer(place.strip("`"))
        if given.free_symbols:
            raise TypeError(f"{place} has symbols, where a constant is needed; `hsys.System` makes a system of them")
        return _native.Expression(writer.expression(given), [])
    if _source.is_number(given):
        return _native.Expression(_source.number(given, place).text, [])
    if is_from(given, "numpy", "bool_"):
        return bool(given)
    if isinstance(given, os.PathLike):
        return os.fsdecode(given)
    if hasattr(given, "__array__") and not is_from(given, "numpy", "generic"):
        return _lists(given, place)
    if isinstance(given, Iterable) and not isinstance(given, Set | Mapping | bytes | bytearray):
        return list(given)
    raise TypeError(f"{place} is of type {type(given).__name__}, for which hsys has no value")


def _lists(given: Any, place: str) -> object:
    import numpy as np

    if is_from(given, "numpy.ma", "MaskedArray") and np.ma.is_masked(given):
        raise Error(f"{place} has masked entries")
    array = np.asarray(given)
    if array.dtype.kind not in "biufcOU":
        raise TypeError(f"{place} is an array of {array.dtype}, for which hsys has no value")
    # A short float means the decimal that it prints as, and not the one that it would print as if it were a double.
    if array.dtype.kind == "f" and array.dtype.itemsize < 8:
        array = array.astype(str).astype(float)
    elif array.dtype.kind == "c" and array.dtype.itemsize < 16:
        array = array.astype(str).astype(complex)
    return array.tolist()


def in_order(given: Any, names: Sequence[str], place: str, is_table: bool) -> object:
    """Values that come with names, as in a dict or a DataFrame, in the order of `names`. Others stay as they are."""
    keys = _keys(given)
    if keys is None:
        if is_table and isinstance(given, list | tuple) and not all(type(row) in (list, tuple) for row in given):
            return [in_order(row, names, f"{place}[{index}]", False) for index, row in enumerate(given)]
        return given
    for name in names:
        if (count := sum(own == name for own, _ in keys)) != 1:
            raise Error(f"`{place}` has {'more than one' if count else 'no'} value for `{name}`")
    by_name = dict(keys)
    values = [given[by_name[name]] for name in names]
    if not is_table:
        return values
    columns = [_column(column, f"`{place}[{name!r}]`") for name, column in zip(names, values, strict=True)]
    if len({len(column) for column in columns}) > 1:
        raise Error(f"the columns of `{place}` differ in length")
    return list(zip(*columns, strict=True))


def _keys(given: Any) -> list[tuple[str, object]] | None:
    """The keys that are names or symbols, each with its name."""
    keys = given.keys() if hasattr(given, "keys") else getattr(getattr(given, "dtype", None), "names", None) or ()
    named = [(key if isinstance(key, str) else _source.symbol_name(key), key) for key in keys]
    return [(name, key) for name, key in named if name is not None] or None


def _column(given: object, place: str) -> Sequence[object]:
    column = given if isinstance(given, list | tuple | str | int | float) else simplify(given, place)
    if not isinstance(column, list | tuple):
        raise TypeError(f"{place} needs a value for each row")
    return column
