"""`hsys run` on a terminal and in a pipeline: the progress bar, Ctrl-C, and a reader that leaves."""

import json
import os
import pty
import select
import signal
import subprocess
import termios
from contextlib import contextmanager

# It has 2^22 roots, so no machine finishes it while a test looks on.
ENDLESS = """
system f {
  vars x[1..22]
  for k in 1..22 { x[k]^2 + sum(((j*k) % 7 - 3)*x[j] for j in 1..22) = k }
}
let S = solve(f, start = total_degree)
print("not reached")
"""


@contextmanager
def on_terminal(hsys, tmp_path, script, *flags):
    """Runs a script with standard error on a terminal, and gives the process and the terminal's other end."""
    path = tmp_path / "case.hsys"
    path.write_text(script)
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    environment = {name: value for name, value in os.environ.items() if name != "NO_COLOR"} | {"TERM": "xterm"}
    process = subprocess.Popen([hsys, "run", path, *flags], stdout=subprocess.PIPE, stderr=terminal, env=environment)
    os.close(terminal)
    try:
        yield process, screen
    finally:
        process.kill()
        process.communicate()
        os.close(screen)


def read_screen(screen, until=None):
    """What appears on the terminal, up to some text or until the process ends."""
    seen = b""
    while (until is None or until not in seen) and select.select([screen], [], [], 60)[0]:
        try:
            chunk = os.read(screen, 4096)
        except OSError:
            break
        if not chunk:
            break
        seen += chunk
    return seen


def test_a_long_run_shows_a_bar_and_ctrl_c_gives_what_was_found(hsys, tmp_path):
    with on_terminal(hsys, tmp_path, ENDLESS, "--json") as (process, screen):
        assert b"/4194304" in read_screen(screen, until=b"/4194304")
        process.send_signal(signal.SIGINT)
        output, _ = process.communicate(timeout=30)
        assert process.returncode == 130
        assert read_screen(screen).endswith(b"\x1b[2Kinterrupted\r\n")
    (result,) = map(json.loads, output.splitlines())
    assert (result["kind"], result["interrupted"], result["complete"]) == ("solutions", True, False)


def test_faults_are_coloured_on_a_terminal(hsys, tmp_path):
    with on_terminal(hsys, tmp_path, "x") as (process, screen):
        assert read_screen(screen).startswith(b"\x1b[1;31merror")
        assert process.wait() == 1


def test_a_closed_pipe_ends_the_run_quietly(hsys):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([hsys, "run", "-"], **pipes) as process:
        process.stdout.close()
        process.stdin.write(f"print(1)\n{ENDLESS}".encode())
        process.stdin.close()
        assert (process.wait(timeout=30), process.stderr.read()) == (141, b"")
