"""Solves polynomial systems: their isolated solutions, and their curves, surfaces and larger components.

>>> import hsys
>>> hsys.solve(["x^2 + y^2 = 5", "x*y = 2"]).positive
array([[1., 2.],
       [2., 1.]])

Equations are SymPy expressions or strings. Each command of the hsys language is a function of the same name, and those
that solve also take:

seed
    Of all random choices. Without it, 1. The same seed gives the same answer on any number of threads.
max_paths
    A start system with more paths is refused. Without it, 100,000,000.
threads
    Without it, one for each core.
progress
    Without it a long run shows its progress on a terminal or in a notebook. `True` shows it anywhere and `False`
    nowhere. A function is called with a `Progress` a few times a second.

Ctrl-C stops a command. The `KeyboardInterrupt` has what had been found as `partial`, which may be `None`. A second
Ctrl-C does not wait for that.
"""

from . import _commands, _native, _progress
from ._commands import *  # noqa: F403
from ._errors import Error, HsysWarning, IncompleteWarning, UndecidedError
from ._points import (
    Cascade,
    Component,
    Decomposition,
    Generic,
    Level,
    Optima,
    Piece,
    Point,
    Points,
    RealComponents,
    Solutions,
    Sweep,
    Witness,
)
from ._progress import Progress
from ._records import Certificate, Figure, Group, Path, Paths, RootCount
from ._results import Result
from ._scripts import load_ipython_extension, run
from ._systems import Function, System

__version__ = _native.VERSION

__all__ = [
    "Cascade",
    "Certificate",
    "Component",
    "Decomposition",
    "Error",
    "Figure",
    "Function",
    "Generic",
    "Group",
    "HsysWarning",
    "IncompleteWarning",
    "Level",
    "Optima",
    "Path",
    "Paths",
    "Piece",
    "Point",
    "Points",
    "Progress",
    "RealComponents",
    "Result",
    "RootCount",
    "Solutions",
    "Sweep",
    "System",
    "UndecidedError",
    "Witness",
    "run",
]
__all__ += _commands.__all__

if (_shell := _progress.ipython()) is not None:
    load_ipython_extension(_shell)
