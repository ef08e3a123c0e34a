#!/usr/bin/env python3
"""The CPU time of a sweep from NumPy, beside that of the same sweep in a script, both on one thread.

Run it with a Python in which a release build of the wheel is installed. The script runs in that wheel's `hsys`, or in
--hsys, and reads the same rows from a CSV file. It is charged with the CPU time of its process, less that of a script
which only loads the generic solutions. Python is charged with the call, and with taking out the array of all points.
"""

import argparse
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import hsys

ROOT = Path(__file__).resolve().parent.parent


def cases() -> dict[str, tuple[hsys.System, NDArray[np.float64]]]:
    random = np.random.default_rng(1)
    source = (ROOT / "benches" / "systems" / "stewart_gough.hsys").read_text()
    platform = hsys.System(re.findall(r"^system.*?^}\n", source, re.M | re.S)[0])
    legs = np.hstack([np.tile(random.uniform(-1, 1, 36).round(2), (2000, 1)), random.uniform(1, 4, (2000, 6))])
    return {
        "x^2 = a": (hsys.System("x^2 = a", parameters="a"), random.uniform(-9, 9, (50_000, 1))),
        "two conics": (
            hsys.System(["x^2 + a*y^2 = b", "x*y + c*x = d"], parameters="a b c d"),
            random.uniform(-9, 9, (20_000, 4)),
        ),
        "Stewart-Gough": (platform, legs),
    }


def script(command: list[str], text: str, folder: str) -> tuple[float, str]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run = [*command, "run", "-", "--threads", "1"]
    printed = subprocess.run(run, input=text, cwd=folder, capture_output=True, text=True, check=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, printed


def compare(command: list[str], generic: hsys.Generic, rows: NDArray[np.float64], folder: str) -> list[float]:
    """The seconds of the script, of Python, and of then taking each row's own array."""
    loading = 'let G = load("G.json")\n'
    idle = script(command, loading, folder)[0]
    whole, printed = script(command, loading + 'let S = sweep(G, "rows.csv")\nprint(sum(S.solutions))', folder)
    start = time.process_time()
    swept = hsys.sweep(generic, rows, threads=1, progress=False)
    n_points = len(swept.points)
    middle = time.process_time()
    if not int(printed) == n_points == sum(len(row.points) for row in swept):
        raise SystemExit("the sweeps differ")
    return [whole - idle, middle - start, time.process_time() - middle]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--hsys", type=Path, help="a release build of the binary")
    parser.add_argument("--runs", type=int, default=5, help="the median of this many is shown")
    arguments = parser.parse_args()
    command = [str(arguments.hsys.resolve())] if arguments.hsys else [sys.executable, "-m", "hsys"]
    print("| System | Rows | Script, s | NumPy, s | Ratio | With each row's array |\n|---|--:|--:|--:|--:|--:|")
    for name, (system, rows) in cases().items():
        with tempfile.TemporaryDirectory() as folder:
            generic = hsys.generic(system)
            hsys.save(generic, Path(folder, "G.json"))
            Path(folder, "rows.csv").write_text("".join(",".join(map(repr, row)) + "\n" for row in rows.tolist()))
            # Taking turns spreads any drift of the machine over both.
            runs = [compare(command, generic, rows, folder) for _ in range(arguments.runs)]
        times = [(own, ours, ours / own, (ours + each) / own) for own, ours, each in runs]
        figures = " | ".join(f"{statistics.median(column):.2f}" for column in zip(*times, strict=True))
        print(f"| {name} | {len(rows):,} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
