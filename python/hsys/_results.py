"""What all results have in common, and the way from a request to one."""

from __future__ import annotations

import json
import operator
import pickle
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, ClassVar, Generic, SupportsIndex, TypeVar, overload

from . import _native
from ._arguments import Held
from ._errors import Error
from ._jobs import Listener, Settings

if TYPE_CHECKING:
    import pandas

T = TypeVar("T")
R = TypeVar("R", bound="Result")

_SUMMARIES = {(kind, name): summary for name, kinds, summary in _native.fields() for kind in kinds}


def request(work: Callable[[_native.Runner], None], settings: Settings | None = None, *, warns: bool = True) -> Any:
    """The value that some work gives, in the language's own form."""
    listener = Listener(settings or Settings())
    try:
        with listener.runner() as runner:
            work(runner)
    except KeyboardInterrupt as interrupt:
        vars(interrupt)["partial"] = listener.last and plain(listener.last)
        raise
    if not warns:
        listener.warnings.clear()
    listener.conclude()
    return listener.last


def plain(value: _native.Value, fractions: bool = True) -> Any:
    """A number, a string, a list or a result."""
    return value.plain(lambda own: Result._classes.get(own.kind, Result)._of(own), fractions)


def restore(text: str) -> Any:
    """Pickles name this function, so it has to stay where it is."""
    return plain(request(lambda runner: runner.restore(text)))


class Field(Generic[T]):
    """An attribute that is the language's field of the same name, or else the value of `expression`."""

    def __init__(
        self, convert: Callable[[Any], T] | None = None, expression: str = "", doc: str = "", *, optional: bool = False
    ) -> None:
        self._convert, self._expression, self.__doc__, self._is_optional = convert, expression, doc, optional

    def __set_name__(self, owner: type, name: str) -> None:
        self._name, self._expression = name, self._expression or f"result.{name}"
        self.__doc__ = self.__doc__ or _SUMMARIES.get((owner.__name__, name))

    @overload
    def __get__(self, result: None, owner: type) -> Field[T]: ...
    @overload
    def __get__(self, result: Result, owner: type) -> T: ...
    def __get__(self, result: Result | None, owner: type) -> Any:
        if result is None:
            return self
        try:
            # An incomplete result has had its warning.
            found = request(lambda runner: runner.evaluate(self._expression, [("result", result)]), warns=False)
        except Error:
            if self._is_optional:
                return None
            raise
        value = plain(found, fractions=False)
        # From now on this hides the descriptor.
        vars(result)[self._name] = converted = self._convert(value) if self._convert else value
        return converted


class Result(Held):
    """A system, or what a command gives. It prints as `hsys run` prints it, and shows richly in IPython."""

    # By the name of the language's type, which each class shares.
    _classes: ClassVar[dict[str, type[Result]]] = {}

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        Result._classes.setdefault(cls.__name__, cls)

    def __init__(self) -> None:
        raise TypeError(f"only a command gives a {type(self).__name__}")

    @classmethod
    def _of(cls: type[R], value: _native.Value) -> R:
        result = cls.__new__(cls)
        result._value = value
        return result

    @property
    def variables(self) -> list[str]:
        """The names of the unknowns, in the order of a point's coordinates."""
        return self._value.variables

    @property
    def parameters(self) -> list[str]:
        """The names of the parameters, in the order of their values."""
        return self._value.parameters

    @property
    def complete(self) -> bool:
        """False if paths or checks failed, so that something may be missing."""
        return self._value.is_complete

    @property
    def notes(self) -> dict[str, str]:
        """What must be said beside the result, by the code of each note."""
        notes: dict[str, str] = {}
        for code, text in self._value.notes:
            notes[code] = f"{notes[code]}; {text}" if code in notes else text
        return notes

    def to_dict(self) -> dict[str, Any]:
        """All that `hsys run --json` gives for it."""
        return dict(json.loads(self._value.json()))

    def to_dataframe(self) -> pandas.DataFrame:
        """A table with a row for each point, or of the fields if the result is not about points. It needs pandas."""
        import pandas

        return pandas.DataFrame(self._columns())

    def _columns(self) -> dict[str, Any]:
        return {name: [value] for name, value in self._fields().items()}

    def _fields(self) -> dict[str, Any]:
        return {name: getattr(self, name) for kind, name in _SUMMARIES if kind == self._value.kind}

    def __repr__(self) -> str:
        return self._repr_mimebundle_()["text/plain"]

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return dict(self._value.media("f"))

    def __reduce__(self) -> tuple[Any, ...]:
        try:
            return restore, (plain(request(lambda runner: runner.store(self._value))),)
        except Error as fault:
            raise pickle.PicklingError(str(fault)) from None


class Items(Result, Generic[T]):
    """A result that is a sequence. Its items count from 0."""

    def __len__(self) -> int:
        return self._value.n_items or 0

    def __iter__(self) -> Iterator[T]:
        return map(self._item, range(len(self)))

    @overload
    def __getitem__(self, index: SupportsIndex) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> list[T]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> T | list[T]:
        places = range(len(self))
        if isinstance(index, slice):
            return [self._item(place) for place in places[index]]
        if not -len(places) <= operator.index(index) < len(places):
            raise IndexError(f"there is no item {index} among {len(places)}")
        return self._item(places[index])

    def _item(self, index: int) -> T:
        item: T = plain(self._value.item(index))
        return item
