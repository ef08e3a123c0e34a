"""The results that hold points."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _native, _source
from ._results import Field, Items, plain, request
from ._systems import About

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


def array(values: Any) -> NDArray[Any]:
    # The `hsys` command starts much sooner without NumPy.
    import numpy as np

    return np.array(values)


def _numbers(values: Any) -> NDArray[Any]:
    """Complex numbers, or floats if all are real."""
    numbers = array(values).astype(complex)
    return numbers if numbers.imag.any() else array(numbers.real)


def _records(value: _native.Value) -> tuple[NDArray[Any], list[int]]:
    import numpy as np

    flags = [(name, bool) for name in ("real", "positive", "singular")]
    records, counts = value.points()
    return np.frombuffer(records, [("x", complex, (len(value.variables),)), ("multiplicity", np.int64), *flags]), counts


def _named_columns(names: Iterable[str], rows: NDArray[Any]) -> dict[str, Any]:
    return dict(zip(names, _numbers(rows).T, strict=True))


def _beside(taken: Iterable[str], columns: Mapping[str, Any]) -> dict[str, Any]:
    """A column whose name an unknown has taken gets an underscore."""
    names = set(taken)
    free = (next(own for n in itertools.count() if (own := name + "_" * n) not in names) for name in columns)
    return dict(zip(free, columns.values(), strict=True))


def _repeated(columns: Mapping[str, Any], counts: list[int]) -> dict[str, Any]:
    """From an entry for each part of a result to one for each of its points."""
    return {name: array(column).repeat(counts) for name, column in columns.items()}


class WithPoints(About):
    """A result with points."""

    @cached_property
    def _records(self) -> NDArray[Any]:
        return _records(self._value)[0]

    @cached_property
    def points(self) -> NDArray[np.complex128]:
        """One row for each point, and one column for each of the `variables`. An angle is in radians."""
        return array(self._records["x"])

    @property
    def multiplicities(self) -> NDArray[np.int64]:
        """That of each of the `points`, or of the component that it lies on."""
        return array(self._records["multiplicity"])

    @property
    def is_real(self) -> NDArray[np.bool_]:
        """Which of the `points` are real: each imaginary part is zero, and not merely small."""
        return array(self._records["real"])

    @property
    def is_singular(self) -> NDArray[np.bool_]:
        """At which of the `points` the Jacobian lacks full rank."""
        return array(self._records["singular"])

    def _columns(self) -> dict[str, Any]:
        names = [*self.variables, *self.parameters]
        flags = {"multiplicity": self.multiplicities, "real": self.is_real, "singular": self.is_singular}
        return _beside(names, self._labels()) | self._coordinates() | _beside(names, flags)

    def _coordinates(self) -> dict[str, Any]:
        return _named_columns(self.variables, self._records["x"])

    def _labels(self) -> dict[str, Any]:
        """The columns that say which part of the result each point belongs to."""
        return {}


class PointSet(WithPoints):
    """A result with points, all at the same values of any parameters."""

    @cached_property
    def real(self) -> NDArray[np.float64]:
        """The real `points`."""
        return array(self._records["x"][self._records["real"]].real)

    @cached_property
    def positive(self) -> NDArray[np.float64]:
        """The `points` whose coordinates are all real and above zero."""
        return array(self._records["x"][self._records["positive"]].real)


class Point(About, Items[complex]):
    """One point. `p[0]`, `p["x"]`, `p[x]` and `p.x` each give a coordinate."""

    multiplicity = Field[int](None, "multiplicity(result)", "That of the solution, or of the component that it is on.")

    @cached_property
    def _record(self) -> Any:
        return _records(self._value)[0][0]

    @property
    def coordinates(self) -> NDArray[np.complex128]:
        """In the order of the `variables`."""
        return array(self._record["x"])

    @property
    def is_real(self) -> bool:
        """Whether each imaginary part is zero, and not merely small."""
        return bool(self._record["real"])

    @property
    def is_singular(self) -> bool:
        """Whether the Jacobian lacks full rank here."""
        return bool(self._record["singular"])

    @property
    def refined(self) -> list[tuple[Decimal, Decimal]] | None:
        """After `refine`, the real and the imaginary part of each coordinate, with all their digits."""
        pairs = self.to_dict()["points"][0].get("refined")
        return None if pairs is None else [(Decimal(re), Decimal(im)) for re, im in pairs]

    def __getitem__(self, index: Any) -> Any:
        name = index if isinstance(index, str) else _source.symbol_name(index)
        if name is not None and name not in self.variables:
            raise KeyError(name)
        return super().__getitem__(index if name is None else self.variables.index(name))

    def __getattr__(self, name: str) -> complex:
        if name == "_value" or name not in self.variables:
            raise AttributeError(f"this point has no attribute and no unknown `{name}`")
        return self._item(self.variables.index(name))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return self.coordinates.astype(dtype or complex)

    def _item(self, index: int) -> complex:
        return complex(self._record["x"][index])

    def _columns(self) -> dict[str, Any]:
        return PointSet._of(self._value)._columns()


class Points(PointSet, Items[Point]):
    """Points of one system."""

    # A sweep's row has to build its system, which its arrays do not need. So it waits until something else does.
    _row: tuple[_native.Value, int]

    @cached_property
    def _value(self) -> _native.Value:  # type: ignore[override]
        return self._row[0].item(self._row[1])

    def __len__(self) -> int:
        return len(self._records)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return self.points.astype(dtype or complex)


class Solutions(Points):
    """The isolated solutions of a system, each once."""


class Optima(Points):
    """The real solutions at which a polynomial is least or greatest. The `notes` say if that is not attained."""

    value = Field[float | None](lambda value: float(value.real), optional=True)


class Generic(Points):
    """The isolated solutions at random complex values of the parameters, from which any others are reached."""

    at: Field[NDArray[Any]] = Field(_numbers, doc="The values of the parameters.")
    evidence = Field[str](doc="Why these are thought to be all, as a word such as `all_paths` or `trace_test`.")


class Variety(PointSet):
    """Parts of a solution set, each known by the points where it meets as many hyperplanes as its dimension."""

    dim = Field[int](None, "dim(result)", "The largest dimension, or -1 if there is nothing.")
    degree = Field[int](None, "degree(result)", "The number of witness points of the largest dimension.")

    def _labels(self) -> dict[str, Any]:
        parts = [self] if isinstance(self, Component) else [plain(self._value.item(k)) for k in range(len(self))]
        degrees = [part.degree for part in parts]
        labels = {"component": range(len(parts)), "dim": [part.dim for part in parts], "degree": degrees}
        return _repeated(labels, degrees)

    def __len__(self) -> int:
        return self._value.n_items or 0


class Component(Variety, Items[Point]):
    """An irreducible component. Its items are its witness points."""

    multiplicity = Field[int](None, "multiplicity(result)", "1 if the component is reduced.")

    @property
    def confirmed(self) -> bool:
        """False for a group of points that the trace test has not confirmed. The result is then incomplete."""
        return bool(self.to_dict()["components"][0]["confirmed"])


class Decomposition(Variety, Items[Component]):
    """The irreducible components, by falling dimension and then falling degree. An isolated point is one too."""


class Witness(Variety, Items["Witness"]):
    """A witness set for each dimension that has solutions, the largest first."""

    def _labels(self) -> dict[str, Any]:
        return {name: column for name, column in super()._labels().items() if name != "component"}


class Piece(PointSet):
    """One connected component of a real curve. `sample` gives points in order along it, which its `points` are not."""

    extent = Field[str](doc="`point`, `bounded` or `unbounded`.")
    singular = Field[Points]()


class RealComponents(PointSet, Items[Piece]):
    """The pieces of a real curve: the unbounded ones, then the bounded ones, then the isolated points."""

    extent = Field[list[str]](doc="That of each piece.")
    singular = Field[Points]()

    def _labels(self) -> dict[str, Any]:
        return _repeated({"piece": range(len(self)), "extent": self.extent}, [len(piece.points) for piece in self])


class Level(PointSet):
    """One level of a cascade. Its `points` are the ends that solve the system."""

    paths = Field[int](doc="The paths tracked.")
    on_component = Field[int]()
    regular = Field[int]()
    excluded = Field[int]()
    diverged = Field[int]()
    failed = Field[int]()
    component_points = Field[Points]()
    regular_points = Field[Points]()


class Cascade(PointSet):
    """The fates of the paths on each level. Each count is a list, from the top level down, and so is its DataFrame."""

    paths = Field[list[int]]()
    on_component = Field[list[int]]()
    regular = Field[list[int]]()
    excluded = Field[list[int]]()
    diverged = Field[list[int]]()
    failed = Field[list[int]]()

    @property
    def levels(self) -> list[Level]:
        """From the top down to 0."""
        each = f"[level(result, {len(self.paths)} - k) for k in 1..{len(self.paths)}]"
        return list(plain(request(lambda runner: runner.evaluate(each, [("result", self)]), warns=False)))

    def _columns(self) -> dict[str, Any]:
        return {"level": range(len(self.paths))[::-1]} | self._fields()


class Sweep(WithPoints, Items[Any]):
    """The isolated solutions at each of many rows of values.

    An item is the `Solutions` of one row, the `Points` that it has kept, or their number if only counts are kept.
    `points` has those of all rows, and `rows` says which row each belongs to.
    """

    at: Field[NDArray[Any] | None] = Field(_numbers, doc="The values of the parameters in each row.", optional=True)
    solutions: Field[NDArray[np.int64]] = Field(array)
    real: Field[NDArray[np.int64]] = Field(array, doc="The number of real solutions in each row.")
    positive: Field[NDArray[np.int64]] = Field(array, doc="The number of positive solutions in each row.")
    failed: Field[NDArray[np.int64]] = Field(array)

    @cached_property
    def _table(self) -> tuple[NDArray[Any], list[int]]:
        """The records, and where those of each row begin."""
        records, counts = _records(self._value)
        return records, [0, *itertools.accumulate(counts)]

    @cached_property
    def _records(self) -> NDArray[Any]:
        return self._table[0]

    @cached_property
    def _item_type(self) -> type:
        return type(super()._item(0)) if len(self) else int

    @property
    def rows(self) -> NDArray[np.int64]:
        """The index of the row that each of the `points` belongs to."""
        starts = array(self._table[1])
        return array(range(len(self))).astype(int).repeat(starts[1:] - starts[:-1])

    def _item(self, index: int) -> Any:
        if not issubclass(self._item_type, Points):
            return super()._item(index)
        records, starts = self._table
        row = self._item_type.__new__(self._item_type)
        row._row, row._records = (self._value, index), records[starts[index] : starts[index + 1]]
        return row

    def _columns(self) -> dict[str, Any]:
        if issubclass(self._item_type, Points):
            return super()._columns()
        counts = {name: getattr(self, name) for name in ("solutions", "real", "positive", "failed")}
        return self._values(slice(None)) | _beside(self.parameters, counts)

    def _labels(self) -> dict[str, Any]:
        return {"row": self.rows}

    def _coordinates(self) -> dict[str, Any]:
        return self._values(self.rows) | super()._coordinates()

    def _values(self, rows: Any) -> dict[str, Any]:
        if self.at is None:
            return {}
        return _named_columns(self.parameters, self.at.reshape(-1, len(self.parameters))[rows])
