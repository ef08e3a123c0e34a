"""`certify` on what the solver finds."""

import json
import subprocess

import pytest


@pytest.fixture
def output(hsys):
    def output(script, *flags):
        done = subprocess.run([hsys, "run", "-", *flags], input=script, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return output


@pytest.fixture
def certificate(output):
    return lambda script, *flags: json.loads(output(script, "--json", *flags).splitlines()[-1])


def verdicts(points):
    return [point["verdict"] for point in points["points"]]


def test_all_roots_of_cyclic_7(certificate, cyclic):
    found = certificate(cyclic + "certify(solve(cyclic(7)))")
    assert (found["proved"], found["real"], found["nonreal"], found["none_missing"]) == (924, 56, 868, True)


@pytest.mark.parametrize("seed", ["1", "2"])
def test_every_level_of_butchers_cascade(certificate, root, seed):
    found = certificate((root / "examples" / "butcher.hsys").read_text() + "certify(C)", "--seed", seed)
    assert [verdicts(level) for level in found["sets"]] == [["proved"] * count for count in [195, 165, 75, 5]]
    assert [level.get("level") for level in found["sets"]] == [3, 2, 1, None]


def test_a_double_root_is_refused(certificate, output):
    script = "system f { vars x; (x - 1)^2*(x - 2) = 0 }\ncertify(solve(f))"
    found = certificate(script)
    assert (verdicts(found["sets"][0]), found["none_missing"]) == (["singular", "proved"], False)
    assert "1 point could not be proved" in output(script)


def test_a_duplicate_is_refused(certificate, output):
    script = "system f { vars x; x^2 = 2 }\nlet S = solve(f)\ncertify([S[1], S[1]])"
    found = certificate(script)
    assert (found["proved"], found["none_missing"]) == (1, False)
    assert found["sets"][0]["points"][1] == {"verdict": "duplicate", "of": 1}
    assert "cannot be told from point 1" in output(script)


@pytest.mark.parametrize(
    ("equation", "count"),
    [
        ("prod(x - k for k in 1..20) = 0", 20),
        ("x^2 - (2 + 1e-9)*x + 1 + 1e-9 = 0", 2),
        ("(x - 1e-12)*(x - 1)*(x - 1e12) = 0", 3),
        ("x^2 = sqrt(2) + pi", 2),
    ],
)
def test_hard_real_roots(certificate, equation, count):
    found = certificate(f"system f {{ vars x; {equation} }}\ncertify(solve(f))")
    assert (found["real"], found["none_missing"]) == (count, True)


def test_refined_points_are_certified_too(certificate):
    assert certificate("system f { vars x; x^3 = 2 }\ncertify(refine(solve(f), digits = 100))")["proved"] == 3


def test_the_components_of_a_hypersurface(certificate):
    found = certificate("system f { vars x, y, z; (x^2 + y^2 + z^2 - 1)*(x*y - z) = 0 }\ncertify(decompose(f))")
    assert (found["proved"], found["none_missing"], [points["dim"] for points in found["sets"]]) == (4, True, [2])


def test_a_squared_up_proof_is_not_called_a_proof(certificate, output, cyclic):
    script = cyclic + "certify(witness(cyclic(4)))"
    found = certificate(script)
    assert (found["proved"], found["squared_up"], found["unproved"]) == (0, 4, 0)
    assert "Proved: 0 of 4 points, and 4 for the squared-up equations only" in output(script)


def test_rounded_coefficients_are_mentioned(output):
    text = output("system f { vars x; x^2 = 1.4142135624 }\ncertify(solve(f))")
    assert "Proved: 2 of 2 points" in text
    assert "for all coefficients within their rounding" in text
