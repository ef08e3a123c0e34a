"""Showing results, pickling them, and making tables of them."""

import copy
import pickle

import pytest
from IPython.core.formatters import DisplayFormatter

import hsys

pytestmark = pytest.mark.filterwarnings("error::hsys.HsysWarning")

SCRIPT = """
system f { vars x, y; x^2 + y^2 = 5; x*y = 2 }
system g { vars x, y; x*(y - 1) = 0; x*(x - 2) = 0 }
system h { vars x; params a; x^2 = a }
let all = [
  f, solve(f), real(solve(f)), solve(f)[1], witness(g), decompose(g), decompose(g)[1], cascade(g), level(cascade(g), 1),
  generic(h), sweep(h, [4, -1]), sweep(h, [4, -1], keep = counts), galois(h), root_count(f), certify(solve(f)),
  paths(solve(f)), paths(solve(f))[1], real(solve(instance(h, -1))), minimize(x, f), real_components(f),
  real_components(f)[1]
]
"""


@pytest.fixture(scope="module")
def results():
    return hsys.run(SCRIPT)["all"]


def test_every_kind_of_result_is_tried(results):
    classes = {
        own for name in hsys.__all__ if isinstance(own := getattr(hsys, name), type) and issubclass(own, hsys.Result)
    }
    assert classes - set(map(type, results)) == {hsys.Result, hsys.Figure, hsys.Function}


def test_results_are_pickled_whole(results):
    for result in results:
        for again in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
            assert type(again) is type(result) and again.to_dict() == result.to_dict()
    swept = next(result for result in results if isinstance(result, hsys.Sweep))
    assert hsys.certify(pickle.loads(pickle.dumps(swept[0]))).proved == 2


def test_what_has_no_stored_form():
    figure = hsys.plot(hsys.solve("x^3 = 1"))
    assert pickle.loads(pickle.dumps(figure)).svg == figure.svg
    with pytest.raises(pickle.PicklingError, match="a function cannot be stored"):
        pickle.dumps(hsys.run("let g(u) = u")["g"])
    again = pickle.loads(pickle.dumps(hsys.Error("too many", "limit")))
    assert (str(again), again.code) == ("too many", "limit")


def test_ipython_shows_results_richly(results):
    for result in results:
        shown = DisplayFormatter().format(result)[0]
        assert shown["text/plain"] == repr(result)
        assert ("text/latex" if isinstance(result, hsys.System) else "text/html") in shown


def test_a_plot_is_shown_and_writes_only_the_file_that_it_is_given(tmp_path):
    found = hsys.solve(["x^2 = 1", "y = x"])
    figure = hsys.plot(found, x="y", y="x", title="<b> & c")
    assert "&lt;b&gt; &amp; c" in DisplayFormatter().format(figure)[0]["image/svg+xml"]
    assert not list(tmp_path.glob("*.svg"))
    assert hsys.plot(found, file=tmp_path / "a.svg").svg.strip() == (tmp_path / "a.svg").read_text().strip()


def test_every_result_is_a_table(results):
    shapes = [result.to_dataframe().shape for result in results]
    assert [rows for rows, _ in shapes] == [2, 4, 4, 1, 2, 2, 1, 2, 1, 2, 4, 2, 1, 1, 1, 4, 1, 0, 1, 4, 1]


def test_the_columns_of_a_table():
    table = hsys.solve(["real^2 = 4", "(y - real)^2 = 0"]).to_dataframe()
    assert table.to_dict("list") == {
        "real": [-2, 2],
        "y": [-2, 2],
        "multiplicity": [2, 2],
        "real_": [True, True],
        "singular": [True, True],
    }
    table = hsys.sweep("x^2 = a", [4, -1, 0], parameters="a").to_dataframe()
    assert table[["row", "a", "x"]].to_dict("list") == {
        "row": [0, 0, 1, 1, 2],
        "a": [4, 4, -1, -1, 0],
        "x": [-2, 2, -1j, 1j, 0],
    }
    table = hsys.decompose(["(x^2 + y^2 - 1)*(x - 2)", "(x^2 + y^2 - 1)*(y - 3)"]).to_dataframe()
    assert table[["component", "dim", "degree"]].to_numpy().tolist() == [[0, 1, 2], [0, 1, 2], [1, 0, 1]]
    assert (table.x[2], table.y[2]) == (2, 3)
