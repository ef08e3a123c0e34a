#!/usr/bin/env python3
"""The mixed volume of cyclic-n: CPU seconds of hsys and of `phc -m` with MixedVol, whole processes on one thread."""

import argparse
import json
import re
import resource
import statistics
import subprocess
import tempfile
from pathlib import Path

# The answers to phc's menus: MixedVol, no start system, no stable mixed volume, no file of cells.
PHC_ANSWERS = "4\n0\nn\nn\n"


def cyclic(n: int) -> list[str]:
    def product(start: int, length: int) -> str:
        return "*".join(f"x{(start + k) % n}" for k in range(length))

    sums = [" + ".join(product(start, length) for start in range(n)) for length in range(1, n)]
    return [*sums, product(0, n) + " - 1"]


def timed(command: list[str | Path], text: str) -> tuple[float, str]:
    """The CPU seconds and the output of a command that is given `text`."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, output


def with_hsys(hsys: str, n: int) -> tuple[float, int]:
    unknowns = ", ".join(f"x{k}" for k in range(n))
    equations = "".join(f"{polynomial} = 0\n" for polynomial in cyclic(n))
    script = f"system f {{\nvars {unknowns}\n{equations}}}\nroot_count(f)\n"
    seconds, output = timed([hsys, "run", "-", "--json", "--threads", "1"], script)
    return seconds, json.loads(output.splitlines()[-1])["mixed_volume"]


def with_phc(n: int) -> tuple[float, int]:
    with tempfile.TemporaryDirectory() as folder:
        system, report = Path(folder, "system"), Path(folder, "report")
        system.write_text(f"{n}\n" + "".join(f"{polynomial};\n" for polynomial in cyclic(n)))
        seconds, _ = timed(["phc", "-m", "-0", system, report], PHC_ANSWERS)
        return seconds, int(re.findall(r"mixed volume : (\d+)", report.read_text())[-1])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", type=int, default=[10], metavar="n")
    parser.add_argument("--hsys", default="target/release/hsys")
    parser.add_argument("--runs", type=int, default=5, help="the median of this many is shown")
    arguments = parser.parse_args()
    print("hsys runs all of root_count: two mixed volumes, and the search for the best partition.")
    for n in arguments.sizes:
        ours = [with_hsys(arguments.hsys, n) for _ in range(arguments.runs)]
        theirs = [with_phc(n) for _ in range(arguments.runs)]
        volumes = {volume for _, volume in ours + theirs}
        if len(volumes) != 1:
            raise SystemExit(f"cyclic-{n}: the mixed volumes differ: {sorted(volumes)}")
        hsys, phc = (statistics.median(seconds for seconds, _ in runs) for runs in (ours, theirs))
        print(f"cyclic-{n}: mixed volume {volumes.pop()}, hsys {hsys:.3f} s, phc {phc:.3f} s, {phc / hsys:.1f}x")


if __name__ == "__main__":
    main()
