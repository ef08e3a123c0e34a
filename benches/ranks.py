#!/usr/bin/env python3
"""How much faster several MPI ranks are than one, each with one thread. It measures wall time: use a quiet machine.

Build first with `cargo build --release --features mpi`.
"""

import argparse
import hashlib
import re
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# The command to run on the system of each file in benches/systems.
COMMANDS = {"cyclic8": "cascade(f, top = 1)", "cyclic9": "cascade(f, top = 2)", "katsura16": "solve(f)"}


def launch(hsys: str, script: str, ranks: int) -> tuple[float, float, str]:
    """The seconds of the whole launch and of the script's commands, and a hash of the output."""
    run = [hsys, "run", script, "--threads", "1", "--timings", "--max-rows", "1000"]
    start = time.perf_counter()
    done = subprocess.run([ROOT / "scripts" / "mpirun-local", "-n", str(ranks), *run], capture_output=True, check=True)
    whole = time.perf_counter() - start
    if b"--features mpi" in done.stderr:
        raise SystemExit(f"{hsys} was built without `--features mpi`")
    commands = sum(float(seconds) for seconds in re.findall(rb"took ([\d.]+) s", done.stderr))
    return whole, commands, hashlib.sha256(done.stdout).hexdigest()


def compare(hsys: str, name: str, script: str, ranks: int, runs: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "script.hsys")
        path.write_text(script)
        # Taking turns spreads any drift of the machine over both.
        rounds = [[launch(hsys, str(path), size) for size in (1, ranks)] for _ in range(runs)]
    if len({output for launches in rounds for _, _, output in launches}) != 1:
        raise SystemExit(f"{name}: the outputs differ")
    for column, part in enumerate(["whole launch", "command alone"]):
        one, many = (statistics.median(float(launches[k][column]) for launches in rounds) for k in range(2))
        print(f"{name:10} {part:14} 1 rank {one:7.3f} s   {ranks} ranks {many:7.3f} s   {one / many:.2f}x", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", choices=COMMANDS)
    parser.add_argument("--hsys", default="target/release/hsys")
    parser.add_argument("--ranks", type=int, default=2)
    parser.add_argument("--runs", type=int, default=3, help="the median of this many is shown")
    arguments = parser.parse_args()
    for name in [arguments.only] if arguments.only else COMMANDS:
        source = (ROOT / "benches" / "systems" / f"{name}.hsys").read_text()
        system = re.findall(r"^system.*?^let f = .*?\n", source, re.M | re.S)[0]
        compare(arguments.hsys, name, system + COMMANDS[name], arguments.ranks, arguments.runs)
    print("All launches of a command printed the same bytes.")


if __name__ == "__main__":
    main()
