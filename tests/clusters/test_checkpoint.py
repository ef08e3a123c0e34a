"""`hsys run --checkpoint`."""

import fcntl
import os
import re
import signal
import subprocess
from pathlib import Path

import pytest

LONG = "cascade(cyclic(7), top = 1)\ndecompose(cyclic(4))"
SHORT = "solve(cyclic(5))"


@pytest.fixture
def checkpoint(tmp_path):
    return tmp_path / "run.checkpoint"


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGINT])
def test_a_stopped_run_resumes_to_the_same_output(hsys, script, run, stop_part_way, checkpoint, tmp_path, stop):
    command = [hsys, "run", script(LONG), "--json"]
    expected = run(*command)
    assert expected.returncode == 0
    whole = tmp_path / "whole.checkpoint"
    assert run(*command, "--checkpoint", whole).stdout == expected.stdout
    size = whole.stat().st_size

    for share in [0.1, 0.4]:
        stop_part_way([*command, "--checkpoint", checkpoint, "--threads", "1"], checkpoint, share * size, stop)
        assert checkpoint.stat().st_size < size
    resumed = run(*command, "--checkpoint", checkpoint, "--threads", "3")
    assert (resumed.returncode, resumed.stdout) == (0, expected.stdout)
    # A path that was tracked twice would be in the file twice.
    assert checkpoint.stat().st_size == pytest.approx(size, rel=0.01)


def test_a_stopped_sweep_resumes_to_the_same_file(hsys, script, run, stop_part_way, checkpoint, tmp_path, long_sweep):
    command, rows, whole = [hsys, "run", script(long_sweep), "--checkpoint"], tmp_path / "rows.csv", tmp_path / "whole"
    expected, written = run(*command, whole), rows.read_text()
    assert expected.returncode == 0
    assert len({line.split(",")[0] for line in written.splitlines()[1:]}) == 25 * 41
    rows.unlink()
    stop_part_way([*command, checkpoint, "--threads", "1"], checkpoint, 0.3 * whole.stat().st_size, signal.SIGKILL)
    assert not rows.exists()
    assert run(*command, checkpoint, "--threads", "3").stdout == expected.stdout
    assert rows.read_text() == written
    assert checkpoint.stat().st_size == pytest.approx(whole.stat().st_size, rel=0.01)


def test_an_interrupted_sweep_keeps_its_finished_rows(hsys, script, run, stop_part_way, checkpoint, tmp_path):
    commands = 'system f { vars x; params a; x^20 + x = a }\nsweep(f, 1..50000, keep = counts, file = "rows.csv")'
    stop_part_way([hsys, "run", script(commands), "--checkpoint", checkpoint], checkpoint, 30e6, signal.SIGINT)
    rows = [line.split(",") for line in (tmp_path / "rows.csv").read_text().splitlines()[1:]]
    assert 0 < len(rows) < 50000
    assert all(float(row[0]) == float(row[1]) and row[3:] == ["20", "2", "1", "0"] for row in rows)


def test_a_finished_run_tracks_nothing_again(hsys, script, run, checkpoint):
    command = [hsys, "run", script(SHORT), "--json", "--checkpoint", checkpoint]
    first, saved = run(*command), checkpoint.read_bytes()
    assert len(saved) > 70 * 5 * 16
    assert run(*command).stdout == first.stdout
    assert checkpoint.read_bytes() == saved


def test_a_torn_or_damaged_file_loses_only_its_tail(hsys, script, run, checkpoint):
    command = [hsys, "run", script(SHORT), "--json", "--checkpoint", checkpoint]
    expected, saved = run(*command).stdout, checkpoint.read_bytes()
    middle = len(saved) // 2
    torn = [saved[:length] for length in [0, 30, 100, 110, middle, len(saved) - 1]]
    flipped = saved[:middle] + bytes([saved[middle] ^ 1]) + saved[middle + 1 :]
    for damaged in [*torn, flipped, saved + b"\xff" * 100, saved + bytes(100)]:
        checkpoint.write_bytes(damaged)
        for _ in range(2):
            resumed = run(*command)
            assert (resumed.returncode, resumed.stdout) == (0, expected)


def assert_refused(result, reason):
    assert (result.returncode, result.stdout) == (1, b"")
    assert "cannot use the checkpoint" in result.stderr.decode()
    assert reason in result.stderr.decode()


def test_the_checkpoint_of_another_run_is_refused(hsys, script, run, checkpoint):
    path = script(SHORT)
    run(hsys, "run", path, "--checkpoint", checkpoint, "--seed", "12")
    saved = checkpoint.read_bytes()
    other_script = script("solve(cyclic(6))", "other.hsys")
    for contents, arguments, reason in [
        (saved, [path, "--seed", "1"], "another --seed"),
        (saved, [path], "another --seed"),
        (saved, [other_script, "--seed", "12"], "another script"),
        (saved.replace(b"\nbuild ", b"\nbuild 9", 1), [path, "--seed", "12"], "another build"),
        (saved.replace(b"checkpoint 1", b"checkpoint 2", 1), [path, "--seed", "12"], "another version"),
        (saved.replace(b"\n", b"\r\n"), [path, "--seed", "12"], "line ends"),
        (b"h", [path], "is no checkpoint"),
        (path.read_bytes(), [path], "is no checkpoint"),
    ]:
        checkpoint.write_bytes(contents)
        assert_refused(run(hsys, "run", *arguments, "--checkpoint", checkpoint), reason)
        assert checkpoint.read_bytes() == contents


def test_a_changed_input_file_is_noticed(hsys, script, run, checkpoint, tmp_path):
    command = [hsys, "run", script('solve(read("input.phc"))'), "--checkpoint", checkpoint]
    (tmp_path / "input.phc").write_text("2\nx^5 + y - 2;\ny^5 + x - 3;\n")
    assert run(*command).returncode == 0
    saved = checkpoint.read_bytes()
    (tmp_path / "input.phc").write_text("2\nx^5 + y - 2;\ny^5 + x - 4;\n")
    assert_refused(run(*command), "it holds other paths")
    assert checkpoint.read_bytes() == saved


def test_a_file_that_cannot_be_used_is_refused(hsys, script, run, checkpoint, tmp_path):
    command = [hsys, "run", script(SHORT), "--checkpoint"]
    assert_refused(run(*command, tmp_path), "not a regular file")
    assert_refused(run(*command, tmp_path / "missing" / "file"), "No such file")
    with checkpoint.open("w") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        assert_refused(run(*command, checkpoint), "another run is using it")


def test_a_run_outlives_a_checkpoint_that_cannot_grow(hsys, script, run, checkpoint):
    command = [hsys, "run", script(SHORT)]
    limited = run("sh", "-c", 'trap "" XFSZ; ulimit -f 4; exec "$@"', "sh", *command, "--checkpoint", checkpoint)
    assert (limited.returncode, limited.stdout) == (0, run(*command).stdout)
    assert limited.stderr.decode().count("the run goes on") == 1


def test_a_checkpoint_is_not_opened_for_appending(hsys, script, checkpoint):
    """Windows would refuse to cut a torn frame off such a file."""
    command = [hsys, "run", script('print("open")\nsolve(cyclic(12), start = total_degree)'), "--threads", "1"]
    with subprocess.Popen(
        [*command, "--max-paths", "1000000000", "--checkpoint", checkpoint], stdout=subprocess.PIPE
    ) as process:
        try:
            assert process.stdout.readline() == b"open\n"
            own = Path(f"/proc/{process.pid}")
            [descriptor] = [link.name for link in (own / "fd").iterdir() if link.resolve() == checkpoint]
            flags = int(re.search(r"flags:\s*(\d+)", (own / "fdinfo" / descriptor).read_text())[1], 8)
            assert flags & (os.O_APPEND | os.O_ACCMODE) == os.O_RDWR
        finally:
            process.kill()
