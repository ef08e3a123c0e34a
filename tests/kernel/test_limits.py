"""The cases of tests/limits, in a notebook."""


def test_a_cell_past_a_limit_is_refused_and_the_names_survive(kernel, past_limit, cap):
    script, words = past_limit
    cap(kernel.manager.provisioner.process.pid)
    reply = kernel.run(script).reply
    assert reply["status"] == "error" and words in reply["evalue"]
    assert "x1^2*x2" in kernel.run("f").text


def test_too_many_paths_are_refused(kernel, cap):
    cap(kernel.manager.provisioner.process.pid)
    reply = kernel.run("system g { vars x[1..40]; for k in 1..40 { x[k]^2 = k } }\nsolve(g)").reply
    assert "the limit is 100000000" in reply["evalue"]
