"""An installed kernel, and a small client that talks to it as a notebook does."""

import contextlib
import os
import resource
import subprocess
import time
from dataclasses import dataclass

import pytest
from jupyter_client.manager import KernelManager

WORKED_EXAMPLE = """
system f {
  vars x1, x2
  x1^2*x2 = 0
  x1^2*(x2^2 + x1) = 0
}
"""


@pytest.fixture(scope="session", autouse=True)
def installed(hsys, tmp_path_factory):
    """Installs the kernel in a Jupyter of its own, so that the user's is neither read nor changed."""
    prefix = tmp_path_factory.mktemp("jupyter")
    subprocess.run([hsys, "kernel", "install", "--prefix", prefix], check=True, capture_output=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_PATH", str(prefix / "share" / "jupyter"))
        for name in ("DATA", "CONFIG", "RUNTIME"):
            patch.setenv(f"JUPYTER_{name}_DIR", str(prefix / name.lower()))
        yield prefix


@dataclass
class Cell:
    """The reply to a request, and what was broadcast between its busy and its idle."""

    reply: dict
    messages: list

    @property
    def kinds(self):
        return [message["msg_type"] for message in self.messages]

    @property
    def outputs(self):
        """What a notebook would be left showing."""
        cleared = max((place for place, kind in enumerate(self.kinds) if kind == "clear_output"), default=-1)
        shown = ("execute_result", "display_data", "stream", "error")
        return [message["content"] for message in self.messages[cleared + 1 :] if message["msg_type"] in shown]

    @property
    def data(self):
        assert self.reply["status"] == "ok", "\n".join(self.reply.get("traceback", []))
        return [output["data"] for output in self.outputs if "data" in output][-1]

    @property
    def text(self):
        return self.data["text/plain"]

    def stream(self, name):
        return "".join(output["text"] for output in self.outputs if output.get("name") == name)


class Kernel:
    # Seconds. It is generous, since it is only ever waited out when a test fails.
    patience = 600

    def __init__(self, manager):
        self.manager = manager
        self.client = manager.client()
        self.client.start_channels()
        self.broadcast = []

    def run(self, code, **options):
        return self.finish(self.client.execute(code, **options))

    def declare(self, code):
        cell = self.run(code)
        assert cell.reply["status"] == "ok", "\n".join(cell.reply["traceback"])

    def request(self, kind, content, channel="shell"):
        message = self.client.session.msg(kind, content)
        getattr(self.client, f"{channel}_channel").send(message)
        return self.finish(message["msg_id"], channel)

    def finish(self, request, channel="shell"):
        reply = None
        while reply is None or reply["parent_header"]["msg_id"] != request:
            reply = getattr(self.client, f"get_{channel}_msg")(timeout=self.patience)
        self.wait_for(request, lambda message: message["content"].get("execution_state") == "idle")
        busy, *messages, _idle = self.caused_by(request)
        assert busy["content"] == {"execution_state": "busy"}
        return Cell(reply["content"], messages)

    def wait_for(self, request, condition):
        while not any(map(condition, self.caused_by(request))):
            self.broadcast.append(self.client.get_iopub_msg(timeout=self.patience))

    def wait_for_progress(self, request, words):
        def is_wanted(message):
            assert message["content"].get("execution_state") != "idle", "the cell ended first"
            is_bar = "display_id" in message["content"].get("transient", {})
            return is_bar and words in message["content"]["data"]["text/plain"]

        self.wait_for(request, is_wanted)

    def caused_by(self, request):
        return [message for message in self.broadcast if message["parent_header"].get("msg_id") == request]

    def exit_status(self):
        deadline = time.monotonic() + self.patience
        while self.manager.provisioner.process.poll() is None and time.monotonic() < deadline:
            time.sleep(0.02)
        return self.manager.provisioner.process.poll()


@pytest.fixture(scope="session")
def start_kernel(installed):
    @contextlib.contextmanager
    def start(environment=(), **options):
        manager = KernelManager(kernel_name="hsys")
        manager.start_kernel(env=os.environ | dict(environment), **options)
        kernel = Kernel(manager)
        try:
            yield kernel
        finally:
            kernel.client.stop_channels()
            manager.shutdown_kernel()

    return start


@pytest.fixture
def kernel(start_kernel, cyclic, tmp_path):
    """A fresh kernel that knows the worked example `f` and the family `cyclic`. Its cells count from 1."""
    with start_kernel(cwd=tmp_path) as kernel:
        assert kernel.run(WORKED_EXAMPLE + cyclic, store_history=False).reply["status"] == "ok"
        yield kernel


@pytest.fixture(scope="session")
def slow_code(hsys):
    """Code that shows nothing and keeps one thread busy for over a second, however fast this machine and build are."""
    code, seconds = "let n = sum(sum(a*b for a in 1..200) for b in 1..200)\n", 0
    while seconds < 1.2:
        code *= 2
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        subprocess.run([hsys, "run", "-"], input=code, text=True, check=True)
        seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
    return code
