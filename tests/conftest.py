"""What every Python test needs: the binary under test and the checkout."""

import os
import re
import resource
import tomllib
from pathlib import Path

import pytest

# The allocator reserves addresses a GiB at a time, which `cap` would count as memory in use.
os.environ["MIMALLOC_ARENA_RESERVE"] = "64MiB"


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def hsys(root):
    """The path of the binary: $HSYS, or else the debug build."""
    binary = Path(os.environ.get("HSYS", root / "target" / "debug" / "hsys")).resolve()
    if not binary.is_file():
        pytest.exit(f"{binary} does not exist: run `cargo build`, or set HSYS to the binary to test", returncode=2)
    return binary


@pytest.fixture(scope="session")
def cyclic(root):
    """The source of the family `cyclic(n)`."""
    return re.search(r"^system cyclic.*?^}\n", (root / "examples" / "cyclic8.hsys").read_text(), re.M | re.S)[0]


LIMITS = tomllib.loads((Path(__file__).parent / "limits" / "cases.toml").read_text(encoding="utf-8"))


@pytest.fixture(params=LIMITS)
def past_limit(request):
    """A script that passes a limit, and the words with which it must be refused."""
    case = LIMITS[request.param]
    return re.sub(r"«(.*?)»\*(\d+)", lambda copies: copies[1] * int(copies[2]), case["script"]), case["words"]


@pytest.fixture(scope="session")
def cap():
    """Holds a process, by default the calling one, to a minute of CPU time and 3 GiB, unused stack included."""

    def cap(pid=0):
        resource.prlimit(pid, resource.RLIMIT_DATA, (3 << 30, 3 << 30))
        resource.prlimit(pid, resource.RLIMIT_CPU, (60, 60))

    return cap
