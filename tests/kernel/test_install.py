"""`hsys kernel install` and `uninstall`."""

import json
import os
import subprocess

from jupyter_client.kernelspec import KernelSpecManager


def files(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def run(hsys, *arguments, **environment):
    # With an empty PATH there is neither Node nor Jupyter to call on.
    environment = os.environ | {"PATH": ""} | environment
    return subprocess.run([hsys, "kernel", *arguments], env=environment, capture_output=True, text=True)


def test_jupyter_finds_the_installed_kernel(hsys):
    specification = KernelSpecManager().get_kernel_spec("hsys")
    assert (specification.argv[0], specification.language) == (str(hsys), "hsys")


def test_install_needs_no_node_and_replaces_an_older_version(hsys, tmp_path):
    extension = tmp_path / "share/jupyter/labextensions/jupyterlab-hsys"
    (extension / "static").mkdir(parents=True)
    (extension / "static/remoteEntry.old.js").write_text("")
    assert run(hsys, "install", "--prefix", tmp_path).returncode == 0
    entry = json.loads((extension / "package.json").read_text())["jupyterlab"]["_build"]["load"]
    assert {file for file in files(extension) if "remoteEntry" in file} == {entry}


def test_uninstall_removes_what_install_wrote_and_nothing_else(hsys, tmp_path):
    (tmp_path / "kernels/python3").mkdir(parents=True)
    (tmp_path / "kernels/python3/kernel.json").write_text("{}")
    run(hsys, "install", JUPYTER_DATA_DIR=str(tmp_path))
    assert "kernels/hsys/kernel.json" in files(tmp_path)
    assert run(hsys, "uninstall", JUPYTER_DATA_DIR=str(tmp_path)).returncode == 0
    assert files(tmp_path) == {"kernels/python3/kernel.json"}
    again = run(hsys, "uninstall", JUPYTER_DATA_DIR=str(tmp_path))
    assert (again.returncode, "not installed" in again.stdout) == (0, True)


def test_a_prefix_that_cannot_be_written_is_named(hsys, tmp_path):
    (tmp_path / "file").write_text("")
    result = run(hsys, "install", "--prefix", tmp_path / "file")
    assert result.returncode == 1
    assert str(tmp_path / "file") in result.stderr


def test_a_broken_connection_file_is_refused_without_quoting_its_key(hsys, tmp_path):
    (tmp_path / "connection.json").write_text('{"shell_port": "the-secret-key"}')
    result = run(hsys, "--connection-file", tmp_path / "connection.json")
    assert result.returncode == 1
    assert "connection.json" in result.stderr
    assert "the-secret-key" not in result.stderr + result.stdout
