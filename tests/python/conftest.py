"""These tests run on an installed wheel: see scripts/test-python."""

import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    """With a Jupyter and an IPython of their own, so that the user's are neither read nor changed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("JUPYTER_PATH", raising=False)
    for name in ("JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path / name.lower()))


@pytest.fixture(scope="session")
def command():
    """The wheel's `hsys`."""
    return Path(sysconfig.get_path("scripts"), "hsys")


@pytest.fixture(scope="session")
def python():
    """Runs code in a new interpreter, and gives what it prints."""

    def python(code):
        done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=600)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return python


@pytest.fixture(scope="session")
def endless():
    """Equations whose million paths take minutes, with `start="total_degree"`."""
    return [f"x{k}^2 + x{(k + 1) % 20} = {k + 2}" for k in range(20)]
