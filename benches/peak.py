#!/usr/bin/env python3
"""The share of the core's peak rate of multiply-adds that hsys reaches, on x86-64. It needs valgrind, objdump and cc.

Callgrind counts each instruction of a run. It has only AVX2, on which every path takes the same arithmetic as on
AVX-512. The packed multiplications and multiply-adds among them, in bits, are divided by the CPU time of the same run
without callgrind, and by the bits that a loop of independent multiply-adds does in a second.
"""

import argparse
import re
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from speed import ROOT, SYSTEMS, run

PEAK = """
#include <stdio.h>
#include <time.h>
#ifdef __AVX512F__
typedef double vector __attribute__((vector_size(64)));
#else
typedef double vector __attribute__((vector_size(32)));
#endif
int main(void) {
    enum { CHAINS = 12, ROUNDS = 50000000 };
    vector sums[CHAINS] = {{0}}, half = sums[0] + 0.5;
    clock_t start = clock();
    for (int round = 0; round < ROUNDS; round++)
        _Pragma("GCC unroll 12") for (int k = 0; k < CHAINS; k++) {
            sums[k] = sums[k] * half + half;
            __asm__ volatile("" : "+v"(sums[k]));
        }
    printf("%g", 8.0 * sizeof half * CHAINS * ROUNDS * CLOCKS_PER_SEC / (clock() - start));
}
"""


def peak(folder: str) -> float:
    """In bits a second."""
    program = str(Path(folder, "peak"))
    subprocess.run(["cc", "-O3", "-march=native", "-xc", "-", "-o", program], input=PEAK, text=True, check=True)
    return max(float(subprocess.check_output([program])) for _ in range(5))


def executed(hsys: str, script: Path, folder: str) -> Counter[int]:
    """How often the instruction at each address of the program ran."""
    profile = Path(folder, "profile")
    options = ["--dump-instr=yes", "--dump-line=no", "--compress-pos=no", "--compress-strings=no"]
    callgrind = ["valgrind", "--quiet", "--tool=callgrind", *options, f"--callgrind-out-file={profile}"]
    subprocess.run([*callgrind, hsys, "run", str(script), "--threads", "1"], check=True)
    counts: Counter[int] = Counter()
    is_own, is_call = False, False
    for line in profile.read_text().splitlines():
        if line.startswith("ob="):
            is_own = line == f"ob={hsys}"
        # The line after a call holds the cost of all that it calls.
        elif line.startswith("0x") and is_own and not is_call:
            address, count = line.split()
            counts[int(address, 16)] += int(count)
        is_call = line.startswith("calls=")
    return counts


def multiplications(hsys: str) -> set[int]:
    """The addresses of those that work on 256 bits."""
    listing = subprocess.check_output(["objdump", "--disassemble", "--no-show-raw-insn", hsys], text=True)
    found = re.findall(r"^ *(\w+):\tv(?:mul|fn?m(?:add|sub)\d+)p[sd] .*%ymm", listing, re.MULTILINE)
    return {int(address, 16) for address in found}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--hsys", type=Path, default=ROOT / "target" / "release" / "hsys")
    hsys = str(parser.parse_args().hsys.resolve())
    addresses = multiplications(hsys)
    with tempfile.TemporaryDirectory() as folder:
        rate = peak(folder)
        print(f"the peak is {rate / 64e9:.1f} billion multiply-adds of doubles a second")
        for name in ("katsura9", "untuned/eco11", "untuned/eigenvectors8"):
            script = SYSTEMS / f"{name}.hsys"
            bits = 256 * sum(count for address, count in executed(hsys, script, folder).items() if address in addresses)
            seconds = min(run(hsys, script).cpu for _ in range(21))
            print(f"{name:24} {bits / 512e6:6.1f} million of 512 bits in {seconds:.4f} s: {bits / seconds / rate:.0%}")


if __name__ == "__main__":
    main()
