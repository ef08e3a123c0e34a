"""Being started as a rank that can reach no other, by a build with or without MPI."""

import pytest


@pytest.mark.parametrize("variable", ["PMI_ID", "MV2_COMM_WORLD_RANK", "PALS_RANKID"])
def test_a_rank_that_works_alone_says_so_unless_that_is_meant(hsys, script, run, variable):
    command = ["env", f"{variable}=1", hsys, "run", script("len(solve(cyclic(3)))")]
    noticed, meant = run(*command), run(*command, "--mpi", "never")
    assert b"each rank does the whole run alone" in noticed.stderr
    assert (noticed.stdout, meant.stdout, meant.stderr) == (b"6\n", b"6\n", b"")
