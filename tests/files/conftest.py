"""Runs the binary in an empty folder."""

import json
import subprocess

import pytest


class Shell:
    def __init__(self, binary, folder):
        self.binary, self.folder = binary, folder

    def __call__(self, *arguments, status=0, **options):
        command = [self.binary, *map(str, arguments)]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, encoding="utf-8", timeout=600, **options)
        assert done.returncode == status, done.stdout + done.stderr
        return done

    def json(self, *arguments, **options):
        return [json.loads(line) for line in self(*arguments, "--json", **options).stdout.splitlines()]

    def values(self, script):
        """What a script shows, without its warnings."""
        return [line for line in self.json("run", "-", input=script) if line["kind"] != "diagnostic"]

    def error(self, script):
        """The one error that stops a script."""
        [error] = [line for line in self.json("run", "-", input=script, status=1) if line.get("severity") == "error"]
        return error


@pytest.fixture
def shell(hsys, tmp_path):
    return Shell(hsys, tmp_path)


@pytest.fixture(scope="session")
def samples(root):
    return root / "tests" / "files" / "samples"
