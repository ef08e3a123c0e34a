"""What the wheel holds beside the module. scripts/try-install runs this on each way of installing it, too."""

import json
import signal
import subprocess
import sys
from pathlib import Path

import nbformat
from lsprotocol import types
from nbclient import NotebookClient
from pytest_lsp import ClientServerConfig

import hsys

DATA = Path(sys.prefix, "share", "jupyter")
SCRIPT = "system f { vars x1, x2; x1^2*x2 = 0; x1^2*(x2^2 + x1) = 0 }\ncascade(f, top = 1, start = total_degree)"


def run(*words, **options):
    return subprocess.run(words, capture_output=True, text=True, **options)


def test_the_command_runs_a_cascade(command):
    done = run(command, "run", "-", "--json", input=SCRIPT, env={"PATH": ""})
    assert [level["paths"] for level in json.loads(done.stdout)["levels"]] == [12, 5]


def test_the_command_has_its_name_and_its_statuses(command):
    assert run(sys.executable, "-m", "hsys", "--version").stdout == f"hsys {hsys.__version__}\n"
    assert run(command, "check", "-", input="1 +").returncode == 1
    assert run(command, "check", "missing.hsys").returncode == 2
    assert "Usage: hsys" in run(command, "nonsense").stderr


def test_ctrl_c_ends_the_command(command, endless):
    script = f"system f {{ vars {', '.join(f'x{k}' for k in range(20))}; {'; '.join(endless)} }}"
    script += '; print("begun"); solve(f, start = total_degree)'
    Path("long.hsys").write_text(script)
    with subprocess.Popen([command, "run", "long.hsys", "--threads", "1"], stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"begun\n"
        process.send_signal(signal.SIGINT)
        process.communicate(timeout=300)
    assert process.returncode == 130


def test_a_checkpoint_is_tied_to_the_build_of_hsys_and_not_of_python(command):
    Path("a.hsys").write_text(SCRIPT)
    assert run(command, "run", "a.hsys", "--checkpoint", "saved").returncode == 0
    assert run(command, "run", "a.hsys", "--checkpoint", "saved").returncode == 0
    other = "import hsys; hsys._native.__file__ = hsys.__file__; from hsys.__main__ import main; main()"
    assert "another build" in run(sys.executable, "-c", other, "run", "a.hsys", "--checkpoint", "saved").stderr


def test_installing_it_has_registered_the_kernel_and_its_highlighting(root):
    notebook = nbformat.read(root / "examples" / "tour.ipynb", 4)
    client = NotebookClient(notebook, timeout=600)
    assert Path(client.create_kernel_manager().kernel_spec.resource_dir) == DATA / "kernels" / "hsys"
    cell = next(cell for cell in client.execute().cells if cell.cell_type == "code" and "cascade(" in cell.source)
    assert "<table" in cell.outputs[0].data["text/html"]
    listed = run(sys.executable, "-m", "jupyterlab.labextensions", "list")
    assert any("jupyterlab-hsys" in line and "OK" in line for line in (listed.stdout + listed.stderr).splitlines())


def test_the_kernel_can_be_registered_for_another_jupyter(command, tmp_path):
    assert run(command, "kernel", "install", "--prefix", tmp_path).returncode == 0
    own, other = (
        json.loads((data / "kernels/hsys/kernel.json").read_text()) for data in (DATA, tmp_path / "share/jupyter")
    )
    assert other == own | {"argv": [other["argv"][0], *own["argv"][1:]]}
    assert Path(other["argv"][0]).parent == command.parent


async def test_it_serves_an_editor(command):
    client = await ClientServerConfig([str(command), "lsp"]).start()
    answer = await client.initialize_session(types.InitializeParams(types.ClientCapabilities()))
    await client.shutdown_session()
    await client.stop()
    assert answer.capabilities.hover_provider
