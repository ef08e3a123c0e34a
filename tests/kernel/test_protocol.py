"""The parts of the protocol that jupyter-kernel-test leaves out."""

import contextlib
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
import zmq
from jupyter_client import BlockingKernelClient, write_connection_file
from jupyter_client.manager import KernelManager
from jupyter_client.session import Session


def plain(lines):
    return re.sub(r"\x1b\[[0-9;]*m", "", "\n".join(lines))


def test_names_and_the_seed_last_from_cell_to_cell(kernel):
    before = kernel.run("embed(f, 1)").text
    kernel.declare("seed 7\nlet W = witness(f)")
    assert kernel.run("dim(W)").text == "1"
    assert kernel.run("embed(f, 1)").text != before


def test_an_error_shows_its_place_as_the_terminal_does(kernel, hsys, tmp_path):
    code = "system g {\n  vars x, y\n  xy = 1\n}\n"
    cell = kernel.run(code)
    assert cell.kinds == ["execute_input", "error"]
    assert "xy" in cell.reply["evalue"]
    (tmp_path / "cell").write_text(code)
    terminal = subprocess.run([hsys, "check", "cell"], cwd=tmp_path, capture_output=True, text=True)
    assert "cell:3:3" in plain(cell.reply["traceback"])
    assert plain(cell.reply["traceback"]).split() == (terminal.stdout + terminal.stderr).split()


def test_a_failed_cell_changes_nothing(kernel):
    kernel.declare("let a = 1")
    assert kernel.run("let a = 2\nlet b = 3\nassert a == b").reply["status"] == "error"
    assert kernel.run("a").text == "1"
    assert kernel.run("b").reply["status"] == "error"


@pytest.mark.parametrize(
    "code",
    [
        "(" * 200_000,
        "-" * 200_000 + "1",
        "2^2^2^2^2^2^2",
        "cyclic(10^9)",
        "1/0",
        "\0\ufeff\U0001f600",
        "?",
        "%%",
        "f[0]",
    ],
    ids=lambda code: ascii(code[:16]),
)
def test_no_cell_kills_the_kernel(kernel, code):
    reply = kernel.run(code).reply
    assert reply["status"] in ("ok", "error")
    assert reply.get("ename") != "InternalError", reply["evalue"]
    assert kernel.run("6*7").text == "42"


def test_many_printed_lines_arrive_whole_in_few_messages(kernel):
    cell = kernel.run("for k in 1..20000 { print(k) }")
    assert cell.stream("stdout").split() == [str(k) for k in range(1, 20001)]
    assert len(cell.outputs) < 2000


def test_silent_shows_nothing_and_is_not_counted(kernel):
    cell = kernel.run("let a = 5\nprint(a)\na", silent=True)
    assert (cell.messages, cell.reply["execution_count"]) == ([], 0)
    assert kernel.run("nothing", silent=True).messages == []
    cell = kernel.run("a")
    assert (cell.text, cell.reply["execution_count"]) == ("5", 1)


def test_only_stored_cells_enter_the_history(kernel):
    kernel.run("1 + 1")
    assert kernel.run("2 + 2", store_history=False).reply["execution_count"] == 1
    kernel.run("let a = 3")
    history = kernel.finish(kernel.client.history(hist_access_type="tail", n=9, output=True)).reply["history"]
    assert history == [[1, 1, ["1 + 1", "2"]], [1, 2, ["let a = 3", None]]]


@pytest.mark.parametrize(("stop_on_error", "fate"), [(True, "aborted"), (False, "ok")])
def test_stop_on_error_decides_the_fate_of_waiting_cells(kernel, stop_on_error, fate):
    # The first cell keeps the kernel busy until all the others have arrived.
    requests = [
        kernel.client.execute("solve(cyclic(10), start = total_degree)", stop_on_error=stop_on_error),
        kernel.client.kernel_info(),
        kernel.client.execute("let a = 1"),
    ]
    kernel.wait_for_progress(requests[0], "")
    kernel.manager.interrupt_kernel()
    assert [kernel.finish(request).reply["status"] for request in requests] == ["error", "ok", fate]
    assert kernel.run("a").reply["status"] == ("error" if stop_on_error else "ok")
    assert kernel.run("6*7").text == "42"


def test_user_expressions_are_evaluated_and_change_nothing(kernel):
    values = kernel.run("let a = 4", user_expressions={"good": "let b = 1; a^2", "bad": "zzz"}).reply[
        "user_expressions"
    ]
    assert (values["good"]["data"]["text/plain"], values["bad"]["status"]) == ("16", "error")
    assert kernel.run("b").reply["status"] == "error"


def test_completion_knows_earlier_cells_and_counts_in_characters(kernel):
    kernel.declare("let θ_value = 1")
    code = "# \U0001f600\nθ_value + θ_v"
    reply = kernel.finish(kernel.client.complete(code)).reply
    assert (reply["matches"], code[reply["cursor_start"] : reply["cursor_end"]]) == (["θ_value"], "θ_v")
    assert kernel.finish(kernel.client.complete("cascade(f, start = pol")).reply["matches"] == ["polyhedral"]


def test_help_inside_a_call_describes_the_command(kernel):
    assert "recycle" in kernel.finish(kernel.client.inspect("cascade(f, ")).reply["data"]["text/plain"]
    assert kernel.finish(kernel.client.inspect("1 + 1")).reply["found"] is False


@pytest.mark.parametrize(
    ("kind", "content", "channel", "status"),
    [
        ("comm_info_request", {}, "shell", "ok"),
        ("kernel_info_request", {}, "control", "ok"),
        ("interrupt_request", {}, "control", "ok"),
        ("complete_request", {"code": "é", "cursor_pos": 99}, "shell", "ok"),
        ("execute_request", {"code": "1"}, "shell", "ok"),
        ("execute_request", {"code": 1}, "shell", "error"),
        ("history_request", {}, "shell", "error"),
        ("debug_request", {}, "control", "error"),
        ("novel_request", {}, "shell", "error"),
    ],
)
def test_every_request_gets_a_reply(kernel, kind, content, channel, status):
    assert kernel.request(kind, content, channel).reply["status"] == status
    assert kernel.run("6*7").text == "42"


def test_an_unknown_comm_is_closed(kernel):
    message = kernel.client.session.msg("comm_open", {"comm_id": "c1", "target_name": "widgets", "data": {}})
    kernel.client.shell_channel.send(message)
    kernel.wait_for(message["msg_id"], lambda reply: reply["msg_type"] == "comm_close")
    assert kernel.caused_by(message["msg_id"])[-1]["content"]["comm_id"] == "c1"


def test_a_bad_signature_is_dropped_and_the_key_is_not_logged(start_kernel, tmp_path):
    with (tmp_path / "log").open("w") as log, start_kernel(stdout=log, stderr=log) as kernel:
        key, socket = kernel.client.session.key, kernel.client.shell_channel.socket
        forged = [Session(key=wrong).send(socket, "execute_request", {"code": "let a = 1"}) for wrong in (b"no", b"")]
        socket.send_multipart([b"<IDS|MSG>", key, b"{}", b"{}", b"{}", b"{}"])
        socket.send_multipart([b"not a message"])
        assert kernel.run("a").reply["status"] == "error"
        assert [kernel.caused_by(message["msg_id"]) for message in forged] == [[], []]
    assert "bad signature" in (tmp_path / "log").read_text()
    assert key.decode() not in (tmp_path / "log").read_text()


def test_output_waits_for_a_subscriber_that_comes_late(installed):
    manager = KernelManager(kernel_name="hsys")
    manager.start_kernel()
    client = manager.client()
    try:
        client.shell_channel.start()
        client.execute("6*7")
        assert client.get_shell_msg(timeout=60)["content"]["status"] == "ok"
        kinds = [client.get_iopub_msg(timeout=60)["msg_type"] for _ in range(6)]
        assert kinds == ["iopub_welcome", "status", "status", "execute_input", "execute_result", "status"]
    finally:
        client.stop_channels()
        manager.shutdown_kernel()


def test_the_heartbeat_echoes_while_the_solver_runs(kernel):
    kernel.wait_for_progress(kernel.client.execute("solve(cyclic(10), start = total_degree)"), "")
    with kernel.manager.connect_hb() as socket:
        socket.setsockopt(zmq.RCVTIMEO, 60_000)
        socket.send(b"still there?")
        assert socket.recv() == b"still there?"


@pytest.mark.parametrize("channel", ["control", "shell"])
def test_shutdown_is_answered_and_ends_the_process(kernel, channel):
    if channel == "control":
        kernel.wait_for_progress(kernel.client.execute("solve(cyclic(10), start = total_degree)"), "")
    assert kernel.request("shutdown_request", {"restart": True}, channel).reply == {"status": "ok", "restart": True}
    assert kernel.exit_status() == 0


def test_a_restart_forgets_names(kernel):
    kernel.manager.restart_kernel()
    cell = kernel.run("f")
    assert (cell.reply["status"], cell.reply["execution_count"]) == ("error", 1)


def test_the_kernel_ends_when_its_launcher_dies():
    launcher = """
import os
from jupyter_client.manager import start_new_kernel
manager, client = start_new_kernel(kernel_name="hsys")
print("ready", flush=True)
os._exit(0)
"""
    # The kernel inherits the pipe, so this returns only once the kernel has closed it.
    assert subprocess.run([sys.executable, "-c", launcher], stdout=subprocess.PIPE, timeout=120).stdout == b"ready\n"


@contextlib.contextmanager
def other_client(kernel):
    """One with its own identity, as another console has."""
    client = BlockingKernelClient(connection_file=kernel.manager.connection_file)
    client.load_connection_file()
    client.start_channels()
    try:
        client.wait_for_ready(timeout=kernel.patience)
        yield client
    finally:
        client.stop_channels()


def test_a_suspended_client_holds_up_nobody_and_misses_nothing(kernel):
    viewer = """
import sys
from jupyter_client import BlockingKernelClient
client = BlockingKernelClient(connection_file=sys.argv[1])
client.load_connection_file()
client.start_channels()
client.wait_for_ready(timeout=600)
print("ready", flush=True)
size = 0
while (content := client.get_iopub_msg(timeout=600)["content"]).get("text") != "end\\n":
    size += len(content.get("text", ""))
print(size)
"""
    command = [sys.executable, "-c", viewer, kernel.manager.connection_file]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as suspended:
        try:
            assert suspended.stdout.readline() == "ready\n"
            suspended.send_signal(signal.SIGSTOP)
            # This is several times what the buffers of a connection hold.
            kernel.declare(f'let line = "{"x" * 99_999}"')
            for _ in range(8):
                assert len(kernel.run("for k in 1..50 { print(line) }").stream("stdout")) == 5_000_000
            kernel.run('print("end")')
            suspended.send_signal(signal.SIGCONT)
            assert suspended.stdout.readline() == "40000000\n"
        finally:
            suspended.kill()


def test_clients_that_leave_take_their_sockets_along(kernel):
    descriptors = Path(f"/proc/{kernel.manager.provisioner.process.pid}/fd")
    for _ in range(10):
        with other_client(kernel) as client:
            assert client.execute_interactive("1", output_hook=len)["content"]["status"] == "ok"

    def n_connections():
        links = {os.path.realpath(path) for path in descriptors.iterdir()}
        rows = [line.split() for line in (descriptors.parent / "net" / "tcp").read_text().splitlines()[1:]]
        return sum(f"{descriptors}/socket:[{row[9]}]" in links for row in rows), len(links)

    deadline = time.monotonic() + 60
    while (counts := n_connections())[0] > 11 and time.monotonic() < deadline:
        time.sleep(0.05)
    # Five sockets listen, and the first client has a connection to each, and its manager one.
    assert 5 < counts[0] <= 11 and counts[1] < 25


@pytest.mark.parametrize(
    ("arguments", "transport"),
    [
        (["-f", "{}", "--debug"], "tcp"),
        (["-f", "{}", "-v", "--Session.debug=True", "notebook.ipynb"], "tcp"),
        (["--debug", "-f", "{}"], "tcp"),
        (["--f={}"], "tcp"),
        (["--connection-file", "{}"], "ipc"),
    ],
)
def test_any_launcher_can_start_the_kernel(hsys, tmp_path, arguments, transport):
    address = "127.0.0.1" if transport == "tcp" else "kernel"
    with contextlib.chdir(tmp_path):
        file, _ = write_connection_file("connection.json", ip=address, key=b"key", transport=transport)
        client = BlockingKernelClient(connection_file=file)
        client.load_connection_file()
        with subprocess.Popen([hsys, "kernel", *(argument.format(file) for argument in arguments)]) as process:
            try:
                client.start_channels(hb=False)
                client.execute("6*7")
                while "data" not in (content := client.get_iopub_msg(timeout=60)["content"]):
                    pass
                assert content["data"]["text/plain"] == "42"
            finally:
                client.stop_channels()
                process.kill()


def test_a_kernel_without_a_connection_file_says_what_it_needs(hsys):
    done = subprocess.run([hsys, "kernel", "instal"], capture_output=True, text=True)
    assert (done.returncode, "`install`" in done.stderr) == (2, True)
