"""Points that PHCpack, Bertini and spreadsheets have written, and witness sets that PHCpack works with."""

import re
import subprocess

import pytest

# It has the double roots (0, ±√5), and four simple ones.
CIRCLE = "system f { vars y, x; x^2 + y^2 = 5; x^2*(x*y - 2) = 0 }\n"
CURVES = "system f { vars x, e, zz1; x^2 + e^2 + zz1^2 = 1; (x - e)*(x*zz1 - 2) = 0; x != 0 }\n"


def phc(*arguments, folder, answers=""):
    command = ["phc", "-0", *arguments]
    subprocess.run(command, cwd=folder, input=answers, text=True, capture_output=True, check=True, timeout=300)


def coordinates(result):
    return [[complex(*z) for z in point["x"]] for point in result["points"]]


def test_phcpacks_solutions_are_certified_refined_and_tracked(shell, tmp_path):
    (tmp_path / "f").write_text("2\n x^2 + y^2 - 5;\n x^2*(x*y - 2);\n")
    phc("-b", "f", "report", folder=tmp_path)
    script = """
    let P = read_points("f", of = f)
    assert len(P) == 6 and len(real(P)) == 6 and certify(P).proved == 4
    assert [multiplicity(p) for p in P if p.x == 0] == [2, 2]
    assert all(near(p.y^2, 5, tolerance = 1e-55) for p in refine(P, digits = 60) if p.x == 0)
    system g { vars y, x; params a; x^2 + y^2 = 5; x*y = a }
    let simple = [p for p in read_points("f", of = g) if abs(p[2]) > 0.5]
    assert len(simple) == 4 and all(near(p.x*p.y, 1) for p in track(g, simple, from = 2, to = 1))
    assert all(near(p[1], q.x) and near(p[2], q.y) for p in [read_points("f")[6]] for q in [P[6]])
    """
    assert shell("run", "-", input=CIRCLE + script).stderr == ""
    warning, count = shell.json("run", "-", input=CIRCLE + 'certify(read_points("report", of = f)).proved')
    assert (warning["code"], count["value"]) == ("several-lists", [4, 0])


@pytest.mark.parametrize(
    ("body", "ending"),
    [
        ("vars θ, e, x[1..2, 1]; θ^2 = 2; e = θ/x[1, 1]; x[1, 1]^2 = -3; x[2, 1]^2 = 0", "phc"),
        ("vars θ, e, x[1..2, 1]; θ^2 = 2; e = θ/x[1, 1]; x[1, 1]^2 = -3; x[2, 1]^2 = 0", "csv"),
        ("vars x, y; x*(x - 1e-30) = 0; y^3 = 1e40; x*y^3 = 1e40*x", "phc"),
        ("vars x; (x - 1/3)^5*(x^2 + 1e-20) = 0", "csv"),
        ("vars x, y; x^2 + 1.234567890123*y^2 = 3; x*y = 0.7", "csv"),
        ("angles a; vars x; cos(a) = x; sqrt(x + 1) = 6/5; sin(a) > 0", "csv"),
        ("projective x, y; x^3 = 2y^3", "csv"),
    ],
)
def test_written_points_read_back_as_the_same_solutions(shell, body, ending):
    script = f'system f {{ {body} }}\nlet S = solve(f)\nS\nwrite(S, "s.{ending}")\nread_points("s.{ending}", of = f)'
    solved, read = shell.values(script)
    assert solved["points"]
    for key in "multiplicity", "real", "singular":
        assert [point[key] for point in read["points"]] == [point[key] for point in solved["points"]]
    assert coordinates(read) == [pytest.approx(point, rel=1e-12, abs=0) for point in coordinates(solved)]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "finite_solutions",
            "2        \n\n2.000000000000001e+00 -1.1e-16\n1.0e+00 0.0e+00\n\n"
            "2.236067977499790e+00 0.0e+00\n-3.1e-09 4.7e-09\n\n",
        ),
        ("start", "2;\n\n2 0;\n1 0;\n\n2.2361 0;\n0 0;\n"),
        ("roots.csv", "Roots\nlabel;x;y\na;1;2\nb;0;2,23607\n"),
        ("roots.txt", "2 1\n2.23607 0\n"),
        ("roots.csv", "re(x),im(x),re(y),im(y)\n1,0,2,0\n0,0,2.23607,0\n"),
    ],
)
def test_other_lists_give_the_solutions_that_they_stand_for(shell, tmp_path, name, text):
    (tmp_path / name).write_text(text)
    [read] = shell.values(CIRCLE + f'read_points("{name}", of = f)')
    assert coordinates(read) == [[2, 1], [5**0.5, 0]]
    assert [(point["multiplicity"], point["real"]) for point in read["points"]] == [(1, True), (2, True)]


def test_without_a_system_the_numbers_are_read_as_they_stand(shell, tmp_path):
    (tmp_path / "a.csv").write_text('dim,"re(x[1, 2])","im(x[1, 2])",re(y),im(y)\n0,1.5,2,-3,0\n')
    (tmp_path / "a").write_text("1 2\n====\nsolution 1 :\nthe solution for t :\n b : 1.5 2\n a' : -3 0\n== err ==\n")
    shell.values('assert read_points("a.csv") == [[1.5 + 2i, -3]] and read_points("a") == read_points("a.csv")')
    assert "a′" in shell.error(CIRCLE + 'read_points("a", of = f)')["hint"]


def test_a_point_that_is_no_isolated_solution_is_left_out_and_said_to_be(shell, tmp_path):
    system = "system f { vars x, y; x*(x^2 - 4)*(x - 5) = 0; x*(y - 1) = 0; x != 5 }\n"
    # They are a solution, a near miss, a point of a line, one that is excluded, a huge one, and the first again.
    (tmp_path / "a.csv").write_text("2,1\n2,1.1\n0,7\n5,1\n1e300,1e300\n2,1\n")
    script = system + 'let P = read_points("a.csv", of = f)\nP\ncertify(P).proved'
    warning, *lines = shell.json("run", "-", input=script, status=3)
    read, proved = (line for line in lines if line["kind"] != "diagnostic")
    assert "points 2, 3, 4 and 5 of this file are left out" in warning["message"]
    assert (coordinates(read), proved["value"]) == ([[2, 1], [2, 1]], [1, 0])


LIST = "THE SOLUTIONS :\n2 1\n===\n" + "solution 1 :\nthe solution for t :\n x : 1.0E+00 0.0E+00\n== err ==\n" * 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LIST.replace("2 1", "3 1"), "line 2, column 1: this line announces 3 solutions, but the list has 2"),
        (LIST.replace("2 1", "2 2"), "line 7, column 1: expected 2 coordinates"),
        (LIST[:-15], "the end of the file"),
        (LIST.replace("1.0E+00", "NaN*****"), "line 6, column 6: expected a number"),
        (LIST.replace(" x ", " y ", 1), "line 10, column 2: the first solution has `y`"),
        (LIST, "no coordinate for `y`"),
        ("2\n x - 1;\n y - 1;\n", "a system, and no solutions"),
        ("1\n\n1 0\n", "each point has 1 coordinate, but the system has 2 unknowns"),
        ("x,z\n1,2\n", "no column for `y`"),
        ("1,2,3\n", "the system has 2 unknowns"),
    ],
)
def test_a_faulty_list_is_refused_with_its_cause(shell, tmp_path, text, cause):
    (tmp_path / "points").write_text(text)
    assert cause in shell.error(CIRCLE + 'read_points("points", of = f)')["message"]


@pytest.mark.parametrize(
    ("system", "result", "dim", "degrees"),
    [
        (CURVES, "witness(f)", 1, [2, 4]),
        (CURVES, "decompose(f)[1]", 1, [4]),
        ("system f { vars x, y, z; (x*y - z)*(x^3 + y - z^2) = 0 }\n", "decompose(f)", 2, [2, 3]),
        ("system f { vars x, y, z; y = x^2; z = x*y; x*z = y^2; z^2 = y^3 }\n", "refine(witness(f))", 1, [3]),
    ],
)
def test_phcpack_moves_the_slices_of_a_witness_set_and_factors_it(shell, tmp_path, system, result, dim, degrees):
    assert shell("run", "-", input=system + f'write({result}, "w.phc")').stderr == ""
    assert f" zz{dim} : " in (tmp_path / "w.phc").read_text()
    [proved] = shell.values('certify(read_points("w.phc", of = read("w.phc"))).proved')
    assert proved["value"] == [sum(degrees), 0]
    phc("-f", folder=tmp_path, answers="2\nw.phc\nreport\n2\n")
    factors = [re.search(r"THE SOLUTIONS :\s+(\d+)", file.read_text())[1] for file in tmp_path.glob("w.phc_f*")]
    assert sorted(map(int, factors)) == degrees


def test_witness_sets_of_several_dimensions_are_written_without_slices_and_say_so(shell):
    script = 'system f { vars x, y; x*(x - 1) = 0; x*y = 0 }\nwrite(witness(f), "w.phc")\nassert read("w.phc") == f'
    assert [line["code"] for line in shell.json("run", "-", input=script)] == ["slices-left-out"]


def test_bare_lists_are_not_certified_and_the_remedy_is_named(shell, tmp_path):
    (tmp_path / "start").write_text("1\n1 0\n")
    assert "of = f" in shell.error('certify(read_points("start"))')["hint"]
