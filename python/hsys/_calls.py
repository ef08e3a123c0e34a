"""The one way into every command. What an argument becomes follows from the language's table."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from . import _native, _source
from ._arguments import in_order
from ._errors import Error
from ._jobs import Settings
from ._results import Result, plain, request
from ._systems import System

if TYPE_CHECKING:
    from ._native import ParameterRow

_COMMANDS = {command["name"]: command for command in _native.commands()}

# The arguments that may be given by name, as a dict or a DataFrame: whose names those are, and whether there are rows.
_BY_NAME = {
    **dict.fromkeys(("at", "values", "from", "to"), ("parameters", False)),
    "rows": ("parameters", True),
    "point": ("variables", False),
    "points": ("variables", True),
}


def takes_equations(parameter: ParameterRow) -> bool:
    return parameter["accepts"] == "Types" and "System" in parameter["choices"]


def call(command: str, given: Mapping[str, Any]) -> Any:
    """`given` has all the arguments of the command's Python function."""
    parameters = _COMMANDS[command]["parameters"]
    given = {name.removesuffix("_"): value for name, value in given.items()}
    arguments = {
        parameter["name"]: _argument(parameter, given)
        for parameter in parameters
        if given[parameter["name"]] is not None or not parameter["is_option"]
    }
    subject = next((own for own in arguments.values() if isinstance(own, Result)), None)
    for name, (whose, is_table) in _BY_NAME.items():
        if subject is not None and name in arguments and not isinstance(arguments[name], Result):
            arguments[name] = in_order(arguments[name], getattr(subject, whose), name, is_table)
    settings = Settings(*(given.get(name) for name in Settings._fields))
    return plain(request(lambda runner: runner.call(command, None, list(arguments.items())), settings))


def _argument(parameter: ParameterRow, given: Mapping[str, Any]) -> object:
    name, accepts = parameter["name"], parameter["accepts"]
    value = given[name]
    if takes_equations(parameter):
        declared = {own: given[own] for own in ("variables", "parameters") if given.get(own) is not None}
        if not isinstance(value, Result):
            return System(value, **declared)
        for own, names in declared.items():
            if _source.names(names, f"`{own}`") != getattr(value, own):
                raise Error(f"`{own}` is for equations, and `{name}` has its own: {getattr(value, own)}")
    if accepts == "Unknown":
        return _source.name(value, f"`{name}`")
    if name == "names":
        return _source.names(value, f"`{name}`")
    if accepts in ("Types", "Count", "Words") or isinstance(value, Result):
        return value
    # All that is left are expressions in the unknowns.
    writer = _source.Writer(name)
    return _native.Expression(writer.expression(value), list(writer.symbols))
