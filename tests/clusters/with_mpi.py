"""Runs on several ranks. These need a build with the `mpi` feature, so only scripts/test-mpi collects them."""

import signal

import pytest

MIXED = "cascade(cyclic(6), top = 1)\ndecompose(cyclic(4))\nsystem g { vars x, y; x^9 = 0; y^3 = x }\nsolve(g)"


@pytest.fixture
def mpirun(root):
    return root / "scripts" / "mpirun-local"


@pytest.mark.parametrize(("ranks", "threads"), [("1", "1"), ("2", "1"), ("3", "2")])
def test_ranks_print_the_same_bytes_as_one_process(hsys, script, run, mpirun, ranks, threads):
    command = [hsys, "run", script(MIXED), "--json"]
    shared = run(mpirun, "-n", ranks, *command, "--threads", threads)
    assert (shared.returncode, shared.stderr) == (0, b"")
    assert shared.stdout == run(*command).stdout


def test_ranks_share_a_long_search_for_mixed_cells(hsys, script, run, mpirun):
    command = [hsys, "run", script("root_count(cyclic(10))"), "--json", "--threads", "1"]
    shared = run(mpirun, "-n", "3", *command)
    assert (shared.returncode, shared.stdout) == (0, run(*command).stdout)
    assert b"35940" in shared.stdout


def test_a_checkpoint_passes_between_any_numbers_of_ranks(hsys, script, run, mpirun, stop_part_way, tmp_path):
    command = [hsys, "run", script("cascade(cyclic(7), top = 1)"), "--json", "--threads", "1", "--checkpoint"]
    whole, checkpoint = tmp_path / "whole", tmp_path / "checkpoint"
    expected, size = run(*command, whole).stdout, whole.stat().st_size
    stop_part_way([*command, checkpoint], checkpoint, 0.1 * size, signal.SIGKILL)
    # mpirun takes a second to pass a signal on, so a shell beside rank 0 kills it.
    watcher = f'"$@" & while [ "$(wc -c < {checkpoint})" -lt {size // 3} ]; do sleep 0.005; done; kill -9 $!; exit 9'
    rank_0 = ["-n", "1", "sh", "-c", watcher, "sh", *command, checkpoint]
    assert run(mpirun, *rank_0, ":", "-n", "1", *command, checkpoint).returncode != 0
    assert size // 3 <= checkpoint.stat().st_size < size
    resumed = run(mpirun, "-n", "3", *command, checkpoint)
    assert (resumed.returncode, resumed.stdout) == (0, expected)
    assert checkpoint.stat().st_size == pytest.approx(size, rel=0.01)


def test_only_rank_0_writes_files(hsys, script, run, mpirun, tmp_path):
    commands = 'write(solve(cyclic(5)), "points.csv")'
    (tmp_path / "elsewhere").mkdir()
    first, second = script(commands), script(commands, "elsewhere/script.hsys")
    assert run(mpirun, "-n", "1", hsys, "run", first, ":", "-n", "1", hsys, "run", second).returncode == 0
    assert len((tmp_path / "points.csv").read_text().splitlines()) == 71
    assert not (tmp_path / "elsewhere" / "points.csv").exists()


def test_ranks_share_a_sweep_and_one_writes_it(hsys, script, run, mpirun, tmp_path, long_sweep):
    (tmp_path / "elsewhere").mkdir()
    first, second, rows = script(long_sweep), script(long_sweep, "elsewhere/script.hsys"), tmp_path / "rows.csv"
    expected, written = run(hsys, "run", first).stdout, rows.read_text()
    rows.unlink()
    shared = run(mpirun, "-n", "1", hsys, "run", first, ":", "-n", "1", hsys, "run", second)
    assert (shared.returncode, shared.stdout, rows.read_text()) == (0, expected, written)
    assert [path.name for path in (tmp_path / "elsewhere").iterdir()] == ["script.hsys"]


def test_every_rank_can_load_what_was_just_saved(hsys, script, run, mpirun):
    commands = 'for n in 3..5 {\n  save(witness(cyclic(n)), "w.json")\n  decompose(load("w.json"))\n}'
    command = [hsys, "run", script(commands), "--json"]
    shared = run(mpirun, "-n", "3", *command)
    assert (shared.returncode, shared.stdout) == (0, run(*command).stdout)


@pytest.mark.parametrize(
    ("commands", "message"),
    [
        ('assert len(solve(cyclic(5))) == 1, "on purpose"', "on purpose"),
        ('write(cyclic(3), "missing/f.phc")\nsolve(cyclic(5))', "cannot write"),
    ],
)
def test_an_error_is_reported_once_and_ends_all_ranks(hsys, script, run, mpirun, commands, message):
    failed = run(mpirun, "-n", "2", hsys, "run", script(commands), "--json")
    assert failed.returncode == 1
    assert failed.stdout.decode().count(message) == 1


@pytest.mark.parametrize(
    ("other", "message"), [("solve(cyclic(6))", "rank 1 has other paths"), ("", "rank 1 has left the script")]
)
def test_ranks_that_disagree_are_refused(hsys, script, run, mpirun, other, message):
    first, second = script("solve(cyclic(5))"), script(other, "other.hsys")
    failed = run(mpirun, "-n", "1", hsys, "run", first, ":", "-n", "1", hsys, "run", second)
    assert (failed.returncode, failed.stdout) == (1, b"")
    assert message in failed.stderr.decode()


@pytest.mark.parametrize(("when", "copies"), [("never", 2), ("always", 1)])
def test_a_run_under_a_launcher_can_opt_out(hsys, script, run, mpirun, when, copies):
    done = run(mpirun, "-n", "2", hsys, "run", script("len(solve(cyclic(5)))"), "--mpi", when)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"70\n" * copies, b"")


@pytest.mark.parametrize("variable", ["PMI_ID", "MV2_COMM_WORLD_RANK"])
def test_the_launcher_of_another_mpi_is_named(hsys, script, run, variable):
    done = run("env", f"{variable}=1", hsys, "run", script("len(solve(cyclic(3)))"))
    assert (done.stdout, b"not that of the MPI library" in done.stderr) == (b"6\n", True)
