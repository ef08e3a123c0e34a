"""Scripts and `%%hsys` cells, with the names that pass between them and Python."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Mapping
from typing import Any

from . import _native, _source
from ._errors import CellError, Error, HsysWarning
from ._jobs import Listener, Settings
from ._progress import Progress, ipython
from ._results import plain, request
from ._systems import Function, System

_CONSTANTS = {"i": 1j, "I": 1j, "pi": math.pi, "π": math.pi}


class _Screen(Listener):
    """Shows what a script shows."""

    def __init__(self, settings: Settings, name: str) -> None:
        super().__init__(settings)
        self._name = name

    def value(self, value: _native.Value, name: str) -> None:
        bundle = dict(value.media(name))
        if hasattr(shell := ipython(), "kernel"):
            self._bar.clear()
            shell.display_pub.publish(bundle)
        else:
            self.text(bundle["text/plain"])

    def warn(self, warning: HsysWarning) -> None:
        # Blamed on the line of Python that runs all cells, a warning would be shown for the first of them only.
        warnings.warn_explicit(warning, type(warning), self._name, 1, "hsys")


class Scripts:
    """Runs one script after another. Python holds the names between them, and this the seed."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._session: _native.Session | None = None
        # What each name was given to Python as, and what it really is. `sqrt(2)` is only a float there.
        self._given: dict[str, tuple[object, _native.Value]] = {}

    def run(self, text: str, namespace: Mapping[str, object], settings: Settings) -> dict[str, Any]:
        """The names that the script defines."""
        screen = _Screen(settings, self._name)
        with screen.runner() as runner:
            free, commands, constants, defined = runner.names(text)
            wanted = free | {name for name in commands if isinstance(namespace.get(name), Function)}
            taken, refused = [], []
            for name in sorted(wanted & namespace.keys()):
                try:
                    taken.append((name, self._take(name, namespace[name])))
                except (TypeError, ValueError) as fault:
                    refused.append((name, fault))
            for name in sorted(constants & namespace.keys()):
                if self._is_given(name, namespace[name]):
                    taken.append((name, self._given[name][1]))
                elif _is_other_number(namespace[name], _CONSTANTS.get(name)):
                    message = f"`{name}` is hsys's constant here, and not Python's {namespace[name]}"
                    screen.warnings.append(("constant-name", message))
            session = runner.script(self._name, text, taken, self._session)
        for name, cause in refused:
            if any(code == "unknown-name" and f"`{name}`" in message for code, message in screen.errors):
                screen.errors.append(("unknown-name", f"Python's `{name}` was not passed on: {cause}"))
        screen.conclude()
        self._session = session
        values = {name: value for name in sorted(defined) if session and (value := session.get(name))}
        names = {name: plain(value) for name, value in values.items()}
        self._given |= {name: (_copy(names[name]), value) for name, value in values.items()}
        return names

    def _is_given(self, name: str, value: object) -> bool:
        return name in self._given and _is_same(self._given[name][0], value)

    def _take(self, name: str, value: Any) -> object:
        if self._is_given(name, value):
            return self._given[name][1]
        if _has_equations(value):
            return System(value)
        return request(lambda runner: runner.evaluate(name, [(name, value)]), warns=False)


def _has_equations(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return any(_source.is_sympy(item) and _has_equations(item) for item in value)
    return _source.is_sympy(value) and bool(value.free_symbols) and _source.symbol_name(value) is None


def _is_other_number(value: Any, constant: complex | None) -> bool:
    return _source.is_number(value) and complex(value) != constant


def _copy(value: object) -> object:
    if isinstance(value, dict):
        return {key: _copy(item) for key, item in value.items()}
    return [_copy(item) for item in value] if isinstance(value, list) else value


def _is_same(copy: object, value: object) -> bool:
    """Whether a value is still what it was when `_copy` was taken."""
    if isinstance(copy, dict) and isinstance(value, dict):
        return copy.keys() == value.keys() and all(_is_same(item, value[key]) for key, item in copy.items())
    if isinstance(copy, list) and isinstance(value, list):
        return len(copy) == len(value) and all(map(_is_same, copy, value))
    return copy is value


def run(
    script: str,
    names: Mapping[str, object] | None = None,
    *,
    seed: int | None = None,
    max_paths: int | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
) -> dict[str, Any]:
    """Runs the text of a script, shows what it shows, and gives the names that it defines.

    It may use the `names`, as a `%%hsys` cell uses those of its notebook. `seed` overrides any `seed` statement.
    """
    return Scripts("script").run(script, names or {}, Settings(seed, max_paths, threads, progress))


def load_ipython_extension(shell: Any) -> None:
    """Adds `%%hsys` to IPython. Importing hsys there does so too."""
    if shell.find_cell_magic("hsys"):
        return
    scripts = Scripts("cell")

    def hsys(line: str, cell: str) -> None:
        """Runs the cell as hsys. It sees Python's numbers, arrays, equations and results, and Python its names."""
        if line.strip():
            raise CellError("`%%hsys` stands alone on its line", "misplaced")
        try:
            shell.push(scripts.run(cell, shell.user_ns, Settings()))
        except Error as fault:
            raise CellError(str(fault), fault.code) from None

    shell.register_magic_function(hsys, "cell")
