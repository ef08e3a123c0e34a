"""Exceptions and warnings."""

from __future__ import annotations

import os
import sys
import warnings
from types import FrameType


class Error(ValueError):
    """A fault in a system, an argument or a file. `code` is a lasting name for its kind, as in hsys's JSON."""

    def __init__(self, message: str, code: str = "wrong-value") -> None:
        super().__init__(message)
        self.code = code


class UndecidedError(Error):
    """A question that cannot be answered because paths failed."""


class CellError(Error):
    """A fault in a `%%hsys` cell. Its message has the place, so IPython shows no traceback."""

    def _render_traceback_(self) -> list[str]:
        return f"error: {self}".splitlines()


class HsysWarning(UserWarning):
    """Something to know about a system or a result. `code` is a lasting name for its kind."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


class IncompleteWarning(HsysWarning):
    """Solutions may be missing from a result, or from one that a value rests on."""


def warn_caller(warning: HsysWarning) -> None:
    """Blames the first caller outside this package."""
    frame: FrameType | None = sys._getframe()
    level, package = 1, os.path.dirname(__file__) + os.sep
    while frame is not None and frame.f_code.co_filename.startswith(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)
