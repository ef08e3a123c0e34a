"""Systems, and the families and functions that scripts declare."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

from . import _source
from ._errors import Error, HsysWarning, warn_caller
from ._results import Result, plain, request


def _assumes_much(symbol: object) -> bool:
    return any(getattr(symbol, f"is_{assumption}", None) for assumption in ("nonnegative", "nonpositive", "integer"))


class System(Result):
    """Polynomial equations with exact coefficients, and perhaps parameters, angles, roots, conditions and inequalities.

    A command that takes a system takes its equations too, so this only keeps one, or gives it more options.

    Parameters
    ----------
    equations
        SymPy expressions that are to be zero, relations such as `Eq`, `Ne` and `x > 0`, or strings in hsys's syntax:
        one, or lists and matrices of them. Or the text of a declaration, `system f { … }`.
    variables
        The unknowns, in the order of a point's coordinates. Without it they are all names but the parameters, in
        alphabetical order. One that stands inside a sine is an angle.
    parameters
        The names that get their values only when the system is solved.
    projective
        Groups of homogeneous unknowns. They come after the `variables`.
    accuracy
        The relative error of the coefficients. Without it only decimals of 10 or more digits are rounded.
    """

    def __init__(
        self,
        equations: object,
        variables: object = None,
        parameters: object = None,
        *,
        projective: Iterable[object] | None = None,
        accuracy: float | None = None,
    ) -> None:
        if isinstance(equations, Result):
            raise TypeError(f"equations are needed here, not {type(equations).__name__}")
        if isinstance(equations, str) and re.match(r"(\s|#.*\n)*system\s", equations):
            if any(option is not None for option in (variables, parameters, projective, accuracy)):
                raise Error("this text declares its own unknowns, parameters and accuracy", "wrong-arguments")
            self._value = request(lambda runner: runner.parse(equations))
            return
        writer = _source.Writer("equations")
        source = writer.statements(equations), list(writer.symbols)
        unknowns = None if variables is None else _source.names(variables, "`variables`")
        others = [] if parameters is None else _source.names(parameters, "`parameters`")
        groups = [_source.names(group, "`projective`") for group in (() if projective is None else projective)]
        if any(len(group) < 2 for group in groups):
            raise Error("`projective` is a list of groups, each of two or more unknowns, as in `[[x, y, z]]`")
        self._value = request(lambda runner: runner.system(source, unknowns, others, groups, accuracy))
        # SymPy's own solvers would choose among the solutions, and it has turned any `x > 0` into `true`.
        assuming = [name for name in self.variables if _assumes_much(writer.symbols.get(name))]
        if assuming and not any(re.search("[<>]", statement) for statement in source[0]):
            message = (
                f'the assumptions of `{assuming[0]}` are not used; an inequality such as "{assuming[0]} > 0" would be'
            )
            warn_caller(HsysWarning(message, "assumptions"))

    @property
    def equations(self) -> list[str]:
        """The polynomials that are zero, in hsys's syntax."""
        return list(self.to_dict()["equations"])

    @property
    def source(self) -> str:
        """The declaration that gives this system in a script."""
        return str(self.to_dict()["source"])

    def _columns(self) -> dict[str, Any]:
        return {"equation": self.equations}


class About(Result):
    """A result of a system."""

    @property
    def system(self) -> System:
        """The system that this is about."""
        return System._of(self._value.system or self._value)


class Function(Result):
    """A function or a family of systems that a script has declared. Call it as the script would."""

    def __call__(self, *arguments: object, **named: object) -> Any:
        given = [*(("", argument) for argument in arguments), *named.items()]
        return plain(request(lambda runner: runner.call(self._value.name or "", self._value, given)))


Result._classes["Family"] = Function
