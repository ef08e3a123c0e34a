"""What every Python test needs: the binary under test and the checkout."""

import os
import re
from pathlib import Path

import pytest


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
