"""The results that hold no points: counts, proofs, groups, the records of paths, and pictures."""

from __future__ import annotations

from typing import Any

from ._results import Field, Items, Result
from ._systems import About


def _from_zero(numbers: Any) -> Any:
    return [_from_zero(own) for own in numbers] if isinstance(numbers, list) else numbers - 1


class RootCount(About):
    """Bounds on the number of isolated solutions. One that is too large to compute is `None`."""

    total_degree = Field[int]()
    multihomogeneous = Field[int]()
    mixed_volume = Field[int | None](optional=True)
    affine = Field[int | None](optional=True)


class Certificate(About):
    """What has been proved of some points. `to_dict` has the verdict on each."""

    proved = Field[int]()
    squared_up = Field[int]()
    unproved = Field[int]()
    real = Field[int]()
    nonreal = Field[int]()
    none_missing = Field[bool]()


class Group(About):
    """The group that some loops of the parameters generate. It names the generic solutions by their indices, from 0."""

    order = Field[int | None](optional=True)
    orbits = Field[list[list[int]]](_from_zero)
    blocks = Field[list[list[list[int]]]](_from_zero)
    generators = Field[list[list[int]]](_from_zero)


class Path(About):
    """What became of one path. The figures are those of its last attempt."""

    fate = Field[str](doc="What became of it, as a word such as `nonsingular` or `diverged`.")
    reason = Field[str]()
    level = Field[int]()
    end = Field[list[complex]]()
    t = Field[float]()
    steps = Field[int]()
    rejected_steps = Field[int]()
    winding_number = Field[int]()
    valuation = Field[float]()
    condition = Field[float]()
    bits = Field[int]()
    attempts = Field[int]()


class Paths(About, Items[Path]):
    """The records of some paths. Each attribute of a `Path` is a list here."""

    fate = Field[list[str]]()
    reason = Field[list[str]]()
    level = Field[list[int]]()
    end = Field[list[list[complex]]]()
    t = Field[list[float]]()
    steps = Field[list[int]]()
    rejected_steps = Field[list[int]]()
    winding_number = Field[list[int]]()
    valuation = Field[list[float]]()
    condition = Field[list[float]]()
    bits = Field[list[int]]()
    attempts = Field[list[int]]()

    def _columns(self) -> dict[str, Any]:
        return self._fields()


class Figure(Result):
    """A picture. It shows in a notebook, and `plot(…, file=)` writes it."""

    _media: dict[str, str]

    @classmethod
    def _of(cls, value: Any) -> Figure:
        figure = super()._of(value)
        figure._media = dict(value.media("f"))
        return figure

    @property
    def svg(self) -> str:
        """The text of an `.svg` file. Of a picture in space, it is the still image."""
        return self._media["image/svg+xml"]

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return dict(self._media)

    def __reduce__(self) -> tuple[Any, ...]:
        # A picture has no stored form. What it shows is all there is to keep.
        return object.__new__, (Figure,), {"_media": self._media}
