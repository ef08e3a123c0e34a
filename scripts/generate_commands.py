"""Writes python/hsys/_commands.py from the table of commands, so that editors can read signatures and docstrings.

Run it with a Python in which the current build of hsys is installed.
"""

from __future__ import annotations

import keyword
import re
import subprocess
import sys
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING

import hsys
from hsys import _native
from hsys._calls import takes_equations

if TYPE_CHECKING:
    from hsys._native import CommandRow, ParameterRow

TARGET = Path(__file__).parents[1] / "python" / "hsys" / "_commands.py"

# Python, NumPy and SymPy have these.
LEFT_OUT = {"Numbers and lists", "Elementary functions", "Vectors and matrices", "Derivatives", "len", "print"}
# The topics whose commands track no paths.
QUICK = {"Reaching into results", "Checking answers", "Files"}

SETTINGS = {
    "seed": "int",
    "max_paths": "int",
    "threads": "int",
    "progress": "bool | Callable[[Progress], object]",
}
TYPES = {"Any": "Any", "Nothing": "None", "Bool": "bool", "Number": "Any", "Text": "str", "List": "list[Any]"}
ARGUMENTS = {"Bool": "bool", "Text": "str | PathLike[str]"}

# What the table says of scripts, and what holds for Python instead.
REWORDINGS = {
    r"\[([^\]]+)\]\([^)]*(?:\.md|#)[^)]*\)": r"\1",
    "the script's folder": "the working folder",
    "Without it a notebook writes none, .*": "Without it none is written.",
    "the run stops and says so": "it raises `UndecidedError`",
    "`false`": "`False`",
    "None means": "No point means",
}

HEAD = '''"""The commands. scripts/generate_commands.py writes this file from the table in language/src/commands."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, cast

from ._calls import call

if TYPE_CHECKING:
    from collections.abc import Callable
    from os import PathLike

    from . import {classes}

__all__ = {names}
'''


def annotation(parameter: ParameterRow) -> str:
    accepts, choices = parameter["accepts"], parameter["choices"]
    if accepts == "Words":
        return f"Literal[{', '.join(map(repr, choices))}]"
    if accepts == "Types" and not takes_equations(parameter):
        types = [kind if kind in hsys.__all__ else ARGUMENTS.get(kind, "object") for kind in choices]
        return "str" if parameter["name"] == "title" else "object" if "object" in types else " | ".join(types)
    return "int" if accepts == "Count" else "object"


def paragraph(text: str, indent: int) -> str:
    for pattern, replacement in REWORDINGS.items():
        text = re.sub(pattern, replacement, text)
    return textwrap.fill(text, 116, initial_indent=" " * indent, subsequent_indent=" " * indent, break_on_hyphens=False)


def function(command: CommandRow) -> str:
    required, options, entries = [], {}, {}
    for parameter in command["parameters"]:
        name = parameter["name"] + "_" * keyword.iskeyword(parameter["name"])
        if parameter["is_option"]:
            options[name] = annotation(parameter)
        else:
            required.append(f"{name}: {annotation(parameter)}")
        equations = "Equations, or a `System`." if takes_equations(parameter) else ""
        others = [kind for kind in parameter["choices"] if kind != "System"] if equations else []
        also = f"Also a `{'` or a `'.join(others)}`." if others else ""
        entries[name] = " ".join(filter(None, [equations, also, parameter["summary"]]))
    if any(map(takes_equations, command["parameters"])):
        declared = ["variables", "parameters"] if command["takes_parameters"] else ["variables"]
        options |= dict.fromkeys(declared, "object")
        entries[", ".join(declared)] = "Of the equations, in their order: see `System`."
    if command["topic"] not in QUICK:
        options |= SETTINGS
        entries[", ".join(SETTINGS)] = "See `hsys`."

    keywords = [f"{name}: {kind}{'' if kind == 'object' else ' | None'} = None" for name, kind in options.items()]
    returns = TYPES.get(command["returns"], command["returns"])
    described = "\n".join(f"    {name}\n{paragraph(text, 8)}" for name, text in entries.items() if text)
    parts = [paragraph(command["summary"], 4).lstrip(), paragraph(command["details"], 4)]
    parts.append(described and f"    Parameters\n    ----------\n{described}")
    docstring = "\n\n".join(filter(None, parts))
    body = f'call("{command["name"]}", locals())'
    body = body if returns == "None" else f"return {body}" if returns == "Any" else f'return cast("{returns}", {body})'
    signature = ", ".join(required + ["*"] * bool(keywords) + keywords)
    end = "\n    " if "\n" in docstring else ""
    return f'def {command["name"]}({signature}) -> {returns}:\n    """{docstring}{end}"""\n    {body}\n'


def module() -> str:
    commands = [command for command in _native.commands() if not {command["topic"], command["name"]} & LEFT_OUT]
    functions = "\n\n".join(map(function, commands))
    code = re.sub(r'""".*?"""', "", functions, flags=re.S)
    classes = [name for name in hsys.__all__ if name[0].isupper() and re.search(rf"\b{name}\b", code)]
    head = HEAD.format(classes=", ".join(classes), names=sorted(command["name"] for command in commands))
    formatter = [sys.executable, "-m", "ruff", "format", "--stdin-filename", str(TARGET)]
    return subprocess.run(formatter, input=head + functions, capture_output=True, encoding="utf-8", check=True).stdout


if __name__ == "__main__":
    TARGET.write_text(module(), encoding="utf-8")
