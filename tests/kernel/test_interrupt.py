"""Progress, and interrupting a long cell."""

import re
import signal

import pytest

LONG = "solve(cyclic(10), start = total_degree)"


@pytest.fixture(params=["message", "signal"])
def interrupt(request, kernel):
    if request.param == "signal":
        return lambda: kernel.manager.signal_kernel(signal.SIGINT)
    return kernel.manager.interrupt_kernel


def test_an_interrupted_solve_shows_what_was_finished_and_the_notebook_carries_on(kernel, interrupt):
    kernel.declare("let W = witness(f)")
    request = kernel.client.execute(f"let W = 0\n6*7\n{LONG}\nprint(1)")
    kernel.wait_for_progress(request, "left")
    interrupt()
    cell = kernel.finish(request)

    first, partial, error = cell.outputs
    assert first["data"]["text/plain"] == "42"
    assert "incomplete" in partial["data"]["text/plain"].lower()
    assert "incomplete" in partial["data"]["text/html"].lower()
    assert error["ename"] == cell.reply["ename"] == "Interrupted"
    assert kernel.run("dim(W) + len(solve(cyclic(5)))").text == "71"
    assert kernel.caused_by(request)[-1]["content"] == {"execution_state": "idle"}


@pytest.mark.parametrize(
    ("code", "phase"),
    [
        ("root_count(cyclic(18))", "mixed"),
        ("system s { vars x, y; x^24 + y^24 = x*y + 1 }; for k in 1..999 { let D = decompose(s) }", "monodromy"),
        ("sum(sum(sum(a*b*c for a in 1..900) for b in 1..900) for c in 1..900)", ""),
    ],
    ids=["mixed cells", "monodromy", "arithmetic"],
)
def test_every_phase_can_be_interrupted(kernel, code, phase):
    request = kernel.client.execute(code)
    kernel.wait_for_progress(request, phase)
    kernel.manager.interrupt_kernel()
    assert kernel.finish(request).reply["ename"] == "Interrupted"
    assert kernel.run("dim(witness(f))").text == "1"


def test_an_interrupt_between_cells_is_forgotten(kernel):
    kernel.request("interrupt_request", {}, "control")
    assert kernel.run("len(solve(cyclic(5)))").text == "70"


def test_progress_updates_in_place_with_level_paths_and_time_left(kernel):
    request = kernel.client.execute("cascade(cyclic(10), top = 1, start = total_degree)")
    kernel.wait_for_progress(request, "left")
    kernel.wait_for(request, lambda message: message["msg_type"] == "update_display_data")
    kernel.manager.interrupt_kernel()
    cell = kernel.finish(request)

    bars = [message["content"] for message in cell.messages if message["msg_type"].endswith("display_data")]
    assert cell.kinds.count("display_data") == len({bar["transient"]["display_id"] for bar in bars}) == 1
    assert any(re.fullmatch(r"level 1, .*: \d+ of \d+ paths, about .* left", bar["data"]["text/plain"]) for bar in bars)
    assert not any("transient" in output for output in cell.outputs)


def test_a_quick_cell_shows_no_progress(kernel):
    assert kernel.run("6*7").kinds == ["execute_input", "execute_result"]
