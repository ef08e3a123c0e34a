#!/usr/bin/env python3
"""How much faster several MPI ranks are than one, each with one thread. It measures wall time: use a quiet machine.

Build first with `cargo build --release --features mpi`.
"""

import argparse
import hashlib
import re
import statistics
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def launch(hsys: str, script: str, ranks: int) -> tuple[float, float, str]:
    """The seconds of the whole launch and of the script's commands, and a hash of the output."""
    run = [hsys, "run", script, "--threads", "1", "--timings", "--max-rows", "1000000"]
    start = time.perf_counter()
    done = subprocess.run([ROOT / "scripts" / "mpirun-local", "-n", str(ranks), *run], capture_output=True, check=True)
    whole = time.perf_counter() - start
    if b"--features mpi" in done.stderr:
        raise SystemExit(f"{hsys} was built without `--features mpi`")
    commands = sum(float(seconds) for seconds in re.findall(rb"took ([\d.]+) s", done.stderr))
    return whole, commands, hashlib.sha256(done.stdout).hexdigest()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("script", nargs="?", default=str(ROOT / "examples" / "cyclic8.hsys"))
    parser.add_argument("--hsys", default="target/release/hsys")
    parser.add_argument("--ranks", type=int, default=2)
    parser.add_argument("--runs", type=int, default=5, help="the median of this many is shown")
    arguments = parser.parse_args()
    # Taking turns spreads any drift of the machine over both.
    sizes = [1, arguments.ranks]
    rounds = [[launch(arguments.hsys, arguments.script, ranks) for ranks in sizes] for _ in range(arguments.runs)]
    if len({output for launches in rounds for _, _, output in launches}) != 1:
        raise SystemExit("the outputs differ")
    print(f"{Path(arguments.script).name}: all launches printed the same bytes")
    for column, name in enumerate(["whole launch", "commands alone"]):
        one, many = (statistics.median(float(launches[k][column]) for launches in rounds) for k in range(2))
        print(f"{name:15} 1 rank {one:.3f} s, {arguments.ranks} ranks {many:.3f} s, {one / many:.2f}x")


if __name__ == "__main__":
    main()
