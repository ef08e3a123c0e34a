"""The GIL, progress, Ctrl-C, threads and processes."""

import multiprocessing
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pexpect
import pytest

import hsys


class Enough(Exception):
    pass


def test_other_threads_run_and_solve_during_a_run(endless):
    is_tracking, is_done, seen = threading.Event(), threading.Event(), []

    def watch(progress):
        seen.append(progress)
        if progress.phase == "tracking":
            is_tracking.set()
        if is_done.is_set():
            raise Enough

    with ThreadPoolExecutor() as pool:
        long = pool.submit(hsys.solve, endless, start="total_degree", threads=1, progress=watch)
        try:
            assert is_tracking.wait(300)
            assert len(hsys.solve("x^3 = 2")) == 3 and long.running()
        finally:
            is_done.set()
        with pytest.raises(Enough):
            long.result()
    assert seen[-1].total == 2**20 and seen[-1].done < 2**20


def test_ctrl_c_stops_a_run_and_keeps_what_it_found(endless):
    def interrupt(progress):
        if progress.phase == "tracking" and progress.done > 0:
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt) as caught:
        hsys.solve(endless, start="total_degree", threads=1, progress=interrupt)
    partial = caught.value.partial
    assert not partial.complete and len(partial) > 0 and hsys.residual(partial.system, partial.points[0]) < 1e-12
    assert len(hsys.solve("x^3 = 2", threads=1)) == 3


def test_a_terminal_shows_progress_and_passes_on_ctrl_c(endless):
    code = f"import hsys; hsys.solve({endless}, start='total_degree', threads=1)"
    with pexpect.spawn(sys.executable, ["-c", code], encoding="utf-8", timeout=300) as terminal:
        terminal.expect(r"tracking: \d+ of 1048576 paths, about")
        terminal.sendintr()
        terminal.expect(r" {40}\r.*KeyboardInterrupt")
        terminal.expect(pexpect.EOF)
    assert terminal.signalstatus == signal.SIGINT


def count(result):
    return hsys.certify(result).proved


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_process_can_solve():
    found = [hsys.solve(f"x^{degree} = 2") for degree in (3, 4)]
    child = multiprocessing.get_context("fork").Process(target=lambda: sys.exit(sum(map(count, found))), daemon=True)
    child.start()
    child.join(300)
    assert child.exitcode == 7
