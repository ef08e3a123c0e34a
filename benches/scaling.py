#!/usr/bin/env python3
"""What two threads gain, and two MPI ranks, beside what two separate runs gain, which is all that the machine can give.

It measures wall time: use a quiet machine. Build first with `cargo build --release --features mpi`.
"""

import argparse
import hashlib
import re
import statistics
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from speed import ROOT, SYSTEMS, write_rows

SCRIPTS = {
    "cyclic9": (SYSTEMS / "cyclic9.hsys").read_text(),
    "sweep": (SYSTEMS / "stewart_gough.hsys").read_text() + 'sweep(generic(f), "legs.csv")',
}


class Launch(NamedTuple):
    """The seconds of a whole launch and of the script's commands, and a hash of the output."""

    whole: float
    commands: float
    output: str


def launch(hsys: str, script: Path, threads: int = 1, ranks: int = 0) -> Launch:
    launcher = [str(ROOT / "scripts" / "mpirun-local"), "-n", str(ranks)] if ranks else []
    run = [hsys, "run", str(script), "--threads", str(threads), "--timings", "--max-rows", "1000"]
    start = time.perf_counter()
    done = subprocess.run([*launcher, *run], capture_output=True, check=True)
    whole = time.perf_counter() - start
    if b"--features mpi" in done.stderr:
        raise SystemExit(f"{hsys} was built without `--features mpi`")
    commands = sum(float(seconds) for seconds in re.findall(rb"took ([\d.]+) s", done.stderr))
    return Launch(whole, commands, hashlib.sha256(done.stdout).hexdigest())


def side_by_side(hsys: str, script: Path) -> Launch:
    with ThreadPoolExecutor(2) as pool:
        return max(pool.map(launch, [hsys] * 2, [script] * 2))


def compare(hsys: str, script: Path, runs: int) -> None:
    # Taking turns spreads any drift of the machine over all four.
    rounds = [
        (launch(hsys, script), side_by_side(hsys, script), launch(hsys, script, 2), launch(hsys, script, 1, 2))
        for _ in range(runs)
    ]
    if len({own.output for launches in rounds for own in launches}) != 1:
        raise SystemExit(f"{script.stem}: the outputs differ")
    for column, part in enumerate(["whole launch", "commands alone"]):
        one, both, threads, ranks = (statistics.median(float(own[k][column]) for own in rounds) for k in range(4))
        shared = (
            f"{name} {one / two:.2f}x ({both / two / 2:.2f})" for name, two in (("threads", threads), ("ranks", ranks))
        )
        print(
            f"{script.stem:8} {part:14} alone {one:.2f} s, separate {2 * one / both:.2f}x,",
            ", ".join(shared),
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", choices=SCRIPTS)
    parser.add_argument("--hsys", default="target/release/hsys")
    parser.add_argument("--runs", type=int, default=5, help="the median of this many is shown")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        write_rows(Path(folder))
        for name in [arguments.only] if arguments.only else SCRIPTS:
            script = Path(folder, f"{name}.hsys")
            script.write_text(SCRIPTS[name])
            compare(arguments.hsys, script, arguments.runs)
    print("All launches of a script printed the same bytes.")


if __name__ == "__main__":
    main()
