#!/usr/bin/env python3
"""The figures of docs/speed.md. Every script asserts its answer, so a wrong run is never timed.

Build first with `cargo build --release`. The race needs `phc` and `M2`.
"""

import argparse
import os
import random
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
SYSTEMS = ROOT / "benches" / "systems"

# Each system of the race, with the top dimension that `phc -B` is told if it is to be decomposed. They are worth
# something only as long as nobody tunes the solver on them.
UNTUNED: dict[str, int | None] = {
    **{f"untuned/{script.stem}": None for script in sorted((SYSTEMS / "untuned").glob("*.hsys"))},
    "untuned/permanents": 8,
}

# The same for those that it is tuned on.
TUNED: dict[str, int | None] = {
    "katsura9": None,
    "cyclic7": None,
    "noon5": None,
    "reimer5": None,
    "rbpl24": None,
    "kin1": None,
    "cpdm5": None,
    "four_bar": 2,
    "five_kinds": 2,
    "reduced_cyclic8": 1,
}


# The seconds that Macaulay2 gets for a system.
M2_LIMIT = 20

# Each system with parameters, with their number and that of its generic solutions.
FAMILIES = {"steiner": (30, 3264), "alt": (16, 8652), "stewart_gough": (42, 40)}


class Cost(NamedTuple):
    cpu: float
    wall: float
    megabytes: float
    has_failed: bool


def measure(command: list[str], text: str = "", folder: str | None = None, may_fail: bool = False) -> Cost:
    """What one whole process costs, given `text` as its input."""
    start = time.perf_counter()
    with subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, text=True) as process:
        assert process.stdin is not None
        process.stdin.write(text)
        process.stdin.close()
        _, status, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - start
    if status != 0 and not may_fail:
        raise SystemExit(f"{' '.join(command)} failed")
    return Cost(usage.ru_utime + usage.ru_stime, wall, usage.ru_maxrss / 1024, status != 0)


def run(hsys: str, script: Path, threads: int = 1, seed: int = 1) -> Cost:
    return measure([hsys, "run", str(script), "--threads", str(threads), "--seed", str(seed)])


def phc(hsys: str, script: Path, top: int | None) -> tuple[float, str]:
    """The time until it ends, and how it failed if it did."""
    # PHCpack has no conditions, and its polyhedral start system leaves out the coordinate hyperplanes by itself.
    source = re.sub(r"^.*!= 0$", "", script.read_text(), flags=re.MULTILINE)
    with tempfile.TemporaryDirectory() as folder:
        measure([hsys, "convert", "-", "--system", "f", "--output", "system.phc"], source, folder)
        mode, answer = ("-b", "") if top is None else ("-B", f"{top}\n")
        cost = measure(["phc", mode, "-0", "system.phc", "report"], answer, folder, may_fail=True)
        report = Path(folder, "report").read_text()
    if cost.has_failed:
        return cost.cpu, "an error"
    if top is not None:
        return cost.cpu, ""
    # Roots with a zero coordinate have a summary of their own.
    found = sum(map(int, re.findall(r"Number of (?:regular|singular) solutions +: (\d+)", report)))
    return cost.cpu, "" if found == n_roots(script) else f"{found} of {n_roots(script)} roots"


def n_roots(script: Path) -> int:
    (count,) = re.findall(r"assert len\(solve\(f\)\) == (\d+)", script.read_text())
    return int(count)


def macaulay2(hsys: str, script: Path) -> float | str:
    """The time of `solveSystem` alone, or how it failed."""
    command = [hsys, "convert", str(script), "--system", "f", "--to", "phcpack"]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    names: dict[str, str] = {}
    polynomials = text[text.index("\n") : text.rindex(";")].replace(";", ",").replace("\n", " ")
    equations = re.sub(r"\b[A-Za-z]\w*", lambda name: names.setdefault(name[0], f"x_{len(names)}"), polynomials)
    equations = equations.replace("E+", "e").replace("E", "e")
    program = f"""needsPackage "NumericalAlgebraicGeometry"; CC[x_0..x_{len(names) - 1}]; F = {{{equations}}};
t = cpuTime(); S = solveSystem F; print(cpuTime() - t); print(#S)"""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "race.m2").write_text(program)
        try:
            result = subprocess.run(["M2", "--script", "race.m2"], cwd=folder, capture_output=True, timeout=M2_LIMIT)
        except subprocess.TimeoutExpired:
            return f"over {M2_LIMIT} s"
    if result.returncode != 0:
        return "an error"
    seconds, found = result.stdout.split()[-2:]
    return float(seconds) if int(found) == n_roots(script) else f"{int(found)} of {n_roots(script)} roots"


def race(hsys: str, systems: dict[str, int | None]) -> None:
    ratios = []
    for name, top in systems.items():
        script = SYSTEMS / f"{name}.hsys"
        ours = statistics.median(run(hsys, script, seed=seed).cpu for seed in range(1, 6))
        (phcpack, fault), m2 = phc(hsys, script, top), macaulay2(hsys, script) if top is None else "not run"
        ratios.append((phcpack if isinstance(m2, str) else min(phcpack, m2)) / ours)
        peers = f"phc {phcpack:6.2f} s {fault:20} M2 {m2 if isinstance(m2, str) else f'{m2:.2f} s':20}"
        print(f"{script.stem:16} hsys {ours * 1000:6.1f} ms   {peers} {ratios[-1]:4.0f}x", flush=True)
    print(f"beside the faster peer: geometric mean {statistics.geometric_mean(ratios):.0f}x, lowest {min(ratios):.0f}x")


def large(hsys: str) -> None:
    for name in ("cyclic8", "cyclic9", "cyclic11", "katsura16"):
        cost = run(hsys, SYSTEMS / f"{name}.hsys")
        print(f"{name:16} {cost.cpu:6.2f} CPU s   {cost.megabytes:4.0f} MB", flush=True)


def parameters(hsys: str) -> None:
    """Each instance starts from stored generic solutions, so that it is timed by itself, with their loading."""
    with tempfile.TemporaryDirectory() as folder:
        write_rows(Path(folder))

        def timed(family: str, label: str, commands: str) -> None:
            script = (SYSTEMS / f"{family}.hsys").read_text() + commands
            cost = measure([hsys, "run", "-", "--threads", "1"], script, folder)
            print(f"{family:14} {label:32} {cost.cpu:6.2f} CPU s   {cost.megabytes:4.0f} MB", flush=True)

        dice = random.Random(1)
        for family, (n_parameters, count) in FAMILIES.items():
            timed(family, "generic", f'let G = generic(f)\nassert len(G) == {count}\nsave(G, "G.json")')
            for _ in range(3):
                values = ", ".join(f"{dice.gauss(0, 1):.6f}" for _ in range(n_parameters))
                timed(family, "a random instance", f'assert len(solve(load("G.json"), at = [{values}])) == {count}')
        for rows in ("legs", "platforms"):
            commands = f'assert sweep(load("G.json"), "{rows}.csv").solutions == [40 for k in 1..10000]'
            timed("stewart_gough", f"10,000 rows of random {rows}", commands)


def write_rows(folder: Path) -> None:
    """One platform with random legs, and random platforms. A row is 36 coordinates of joints and 6 squared lengths."""
    dice = random.Random(2)

    def draw(count: int, low: float, high: float) -> list[str]:
        return [f"{dice.uniform(low, high):.6f}" for _ in range(count)]

    joints = draw(36, -2, 2)
    for name, is_fixed in (("legs", True), ("platforms", False)):
        rows = ((joints if is_fixed else draw(36, -2, 2)) + draw(6, 4, 12) for _ in range(10_000))
        (folder / f"{name}.csv").write_text("".join(",".join(row) + "\n" for row in rows))


def varieties(hsys: str) -> None:
    """Systems for which one start system has far too many paths."""
    for name in ("five_point", "rank1", "rank2", "orthogonal5", "commuting4", "five_conics"):
        cost = run(hsys, SYSTEMS / f"{name}.hsys")
        print(f"{name:16} {cost.cpu:6.2f} CPU s   {cost.megabytes:4.0f} MB", flush=True)


def pictures(hsys: str) -> None:
    """Real curves and a surface, each from its equations to its written picture."""
    with tempfile.TemporaryDirectory() as folder:
        for name in ("trott", "circuits", "kummer"):
            script = (SYSTEMS / f"{name}.hsys").read_text()
            command = [hsys, "run", "-", "--threads", "1", "--seed"]
            cpu = statistics.median(measure([*command, str(seed)], script, folder).cpu for seed in range(1, 6))
            print(f"{name:16} {cpu:6.3f} CPU s", flush=True)


def start_up(hsys: str) -> None:
    script = str(ROOT / "examples" / "worked_example.hsys")
    wall = statistics.median(measure([hsys, "run", script]).wall for _ in range(51))
    print(f"worked_example   {wall * 1000:.1f} ms of wall time")


PARTS: dict[str, Callable[[str], None]] = {
    "race": lambda hsys: race(hsys, UNTUNED),
    "tuned": lambda hsys: race(hsys, TUNED),
    "large": large,
    "varieties": varieties,
    "parameters": parameters,
    "pictures": pictures,
    "start-up": start_up,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", default=list(PARTS), help=f"any of: {', '.join(PARTS)}")
    parser.add_argument("--hsys", type=Path, default=ROOT / "target" / "release" / "hsys")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"no part is named {', '.join(sorted(unknown))}")
    for part in arguments.parts:
        PARTS[part](str(arguments.hsys.resolve()))


if __name__ == "__main__":
    main()
