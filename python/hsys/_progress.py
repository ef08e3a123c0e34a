"""How far a long run has come, on a terminal or in a notebook."""

from __future__ import annotations

import shutil
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

# A run that is silent for fewer seconds than this shows nothing.
PATIENCE = 0.5


class Progress(NamedTuple):
    """How far one phase of a command has come."""

    phase: str
    """What is being done, such as "mixed cells" or "tracking"."""
    level: int | None
    """The level of the cascade, or the dimension, that the phase works on."""
    done: int
    total: int
    """Zero if it is not known."""


def ipython() -> Any:
    """The shell that is running, or `None`."""
    return sys.modules["IPython"].get_ipython() if hasattr(sys.modules.get("IPython"), "get_ipython") else None


class Bar:
    def __init__(self, wish: bool | Callable[[Progress], object] | None) -> None:
        self._wish = wish
        self._since = time.monotonic()
        self._display: Any = None
        self._width = 0

    def show(self, progress: Progress, text: str, html: str) -> None:
        if callable(self._wish):
            self._wish(progress)
        elif self._wish is False or time.monotonic() - self._since < PATIENCE:
            pass
        elif hasattr(ipython(), "kernel"):
            self._update({"text/plain": text, "text/html": html})
        elif self._wish or sys.stderr is not None and sys.stderr.isatty():
            self._write(text[: shutil.get_terminal_size().columns - 1])

    def clear(self) -> None:
        self._since = time.monotonic()
        if self._display is not None:
            self._update({"text/plain": ""})
        if self._width:
            self._write("")

    def _update(self, bundle: dict[str, str]) -> None:
        if self._display is None:
            # The handle is kept first, since an interrupt may come as soon as the bar shows.
            self._display = sys.modules["IPython"].display.DisplayHandle()
            self._display.display(bundle, raw=True)
        else:
            self._display.update(bundle, raw=True)

    def _write(self, line: str) -> None:
        print(f"\r{line:{self._width}}\r", end="", file=sys.stderr, flush=True)
        self._width = len(line)
