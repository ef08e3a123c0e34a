"""Has the extension do one thing, and turns what it says into a value, warnings or an exception."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from . import _native
from ._arguments import simplify
from ._errors import Error, HsysWarning, IncompleteWarning, UndecidedError, warn_caller
from ._progress import Bar, Progress


class Settings(NamedTuple):
    seed: int | None = None
    max_paths: int | None = None
    threads: int | None = None
    progress: bool | Callable[[Progress], object] | None = None


class Listener:
    """The extension calls the first four methods, on the thread that asked for the work."""

    def __init__(self, settings: Settings) -> None:
        self.last: _native.Value | None = None
        self.errors: list[tuple[str, str]] = []
        self.warnings: list[tuple[str, str]] = []
        self._settings = settings
        self._bar = Bar(settings.progress)

    def value(self, value: _native.Value, name: str) -> None:
        self.last = value

    def text(self, line: str) -> None:
        self._bar.clear()
        print(line)

    def diagnostic(self, is_error: bool, code: str, message: str) -> None:
        (self.errors if is_error else self.warnings).append((code, message))

    def progress(self, figures: tuple[str, int | None, int, int], text: str, html: str) -> None:
        self._bar.show(Progress(*figures), text, html)

    def warn(self, warning: HsysWarning) -> None:
        warn_caller(warning)

    def conclude(self) -> None:
        if self.errors:
            code = self.errors[0][0]
            message = "\nerror: ".join(message for _, message in self.errors)
            raise (UndecidedError if code == "undecided" else Error)(message, code)
        incomplete = {"incomplete", "unsure"}
        if self.last is not None and not self.last.is_complete:
            incomplete |= {code for code, _ in self.last.notes}
        for code, message in self.warnings:
            self.warn((IncompleteWarning if code in incomplete else HsysWarning)(message, code))

    @contextmanager
    def runner(self) -> Iterator[_native.Runner]:
        seed, max_paths, threads, _ = self._settings
        threads = _whole("threads", threads, 1, 4096) or 0
        try:
            yield _native.Runner(self, simplify, _whole("seed", seed), _whole("max_paths", max_paths), threads)
        finally:
            self._bar.clear()


def _whole(name: str, given: Any, least: int = 0, most: int = 2**64 - 1) -> int | None:
    if given is None:
        return None
    if not hasattr(given, "__index__") or not least <= operator.index(given) <= most:
        raise Error(f"`{name}` is a whole number from {least} to {most}, not {given!r}")
    return operator.index(given)
