#!/usr/bin/env python3
"""Times `hsys lsp` from sending an edit to receiving its diagnostics, for every example and for large systems.

Usage: benches/diagnostics.py [path of a release build]. The exit status is 1 if a median misses its target.
The server's CPU time is shown too, since on a busy machine the wall time says little.
"""

import json
import os
import random
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
EDITS = 21


def main() -> int:
    binary = sys.argv[1] if len(sys.argv) > 1 else str(ROOT / "target" / "release" / "hsys")
    cases = [(path.name, path.read_text(), 20) for path in sorted((ROOT / "examples").glob("*.hsys"))]
    cases.append(("50,000 terms in 10 equations", large_system(10, 5_000), 500))
    cases.append(("50,000 terms on one line", large_system(1, 50_000), 500))

    print(f"{'milliseconds':32}{'median':>8}{'slowest':>9}{'CPU':>8}{'target':>8}")
    missed = False
    for name, text, target in cases:
        walls, cpus = zip(*time_edits(binary, text), strict=True)
        median = statistics.median(walls)
        missed |= median > target
        figures = f"{median:8.1f}{max(walls):9.1f}{statistics.median(cpus):8.1f}{target:8}"
        print(f"{name:32}{figures}{'  missed' if median > target else ''}", flush=True)
    print(f"{EDITS} edits each; load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")
    return int(missed)


def large_system(equations: int, terms: int) -> str:
    """Distinct monomials in ten unknowns, about four to a term, with six-digit decimal coefficients."""
    rng = random.Random(1)
    lines = ["system f {", "  vars " + ", ".join(f"x{k}" for k in range(10))]
    for _ in range(equations):
        monomials: set[str] = set()
        while len(monomials) < terms:
            factors = sorted(rng.sample(range(10), rng.randint(3, 5)))
            monomials.add("*".join(f"x{k}^{rng.randint(1, 4)}".removesuffix("^1") for k in factors))
        lines.append("  " + " + ".join(f"{rng.uniform(1, 9):.5f}*{m}" for m in sorted(monomials)) + " = 0")
    return "\n".join([*lines, "}", ""])


def time_edits(binary: str, text: str) -> list[tuple[float, float]]:
    """Each edit types or deletes a line that has a fault, and the diagnostics must show that."""
    uri = (ROOT / "examples" / "edited.hsys").as_uri()
    with subprocess.Popen([binary, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        send(server, id=0, method="initialize", params={"capabilities": {}})
        receive(server)
        item = {"uri": uri, "languageId": "hsys", "version": 0, "text": text}
        send(server, method="textDocument/didOpen", params={"textDocument": item})
        receive(server)
        times = []
        for version in range(1, EDITS + 1):
            typing = version % 2 == 1
            start, end = {"line": 0, "character": 0}, {"line": 0 if typing else 1, "character": 0}
            change = {"range": {"start": start, "end": end}, "text": "undeclared\n" if typing else ""}
            params = {"textDocument": {"uri": uri, "version": version}, "contentChanges": [change]}
            # The pause is long enough for a mixed volume to start, so that the edit has to interrupt it.
            time.sleep(0.2)
            sent, used = time.perf_counter(), cpu_seconds(server.pid)
            send(server, method="textDocument/didChange", params=params)
            published = receive(server)["params"]
            times.append((1000 * (time.perf_counter() - sent), 1000 * (cpu_seconds(server.pid) - used)))
            errors = [found for found in published["diagnostics"] if found["severity"] == 1]
            assert (published["version"], len(errors)) == (version, typing), published
        return times


def cpu_seconds(pid: int) -> float:
    """Python lacks `clock_getcpuclockid`, so this makes the number that it gives on Linux."""
    return time.clock_gettime(~pid << 3 | 2) if sys.platform == "linux" else float("nan")


def send(server: subprocess.Popen[bytes], **message: object) -> None:
    assert server.stdin
    body = json.dumps({"jsonrpc": "2.0", **message}).encode()
    server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
    server.stdin.flush()


def receive(server: subprocess.Popen[bytes]) -> dict[str, Any]:
    assert server.stdout
    length = int(server.stdout.readline().split(b":")[1])
    return dict(json.loads(server.stdout.read(length + 2)))


if __name__ == "__main__":
    sys.exit(main())
