"""Plots, checked by reading coordinates back off their axes."""

import cmath
import math
import re
import subprocess
from xml.etree import ElementTree

import pytest

SVG = "{http://www.w3.org/2000/svg}"

CURVES = "system c { vars u, v; (u^2 + v^2 - 4)*(v - u^2)*(u^2 + v^2 + 1) = 0 }\n"


class Picture:
    def __init__(self, svg):
        self.root = ElementTree.fromstring(svg)
        self.texts = [text.text for text in self.root.iter(f"{SVG}text")]

    def scale(self, anchor, attribute, offset):
        """The map from pixels to values that the labelled ticks of one axis define."""
        labels = [text for text in self.root.iter(f"{SVG}text") if text.get("font-size") == "12"]
        ticks = [text for text in labels if text.get("text-anchor") == anchor]
        (p0, v0), (p1, v1) = [(float(t.get(attribute)), float(t.text.replace("−", "-"))) for t in (ticks[0], ticks[-1])]
        return lambda pixel: v0 + (float(pixel) + offset - p0) * (v1 - v0) / (p1 - p0)

    def data(self):
        """The dots, and the vertices of the lines of each colour, as complex numbers."""
        frame = self.root.find(f"{SVG}g")
        left, top = map(float, re.findall(r"[\d.]+", frame.get("transform")))
        # A label's baseline lies 4.55 pixels below its tick.
        x, y = self.scale("middle", "x", left), self.scale("end", "y", top + 4.55)
        dots = [complex(x(dot.get("cx")), y(dot.get("cy"))) for dot in frame.iter(f"{SVG}circle")]
        lines = {
            path.get("stroke"): [complex(x(a), y(b)) for a, b in re.findall(r"[ML](\S+) ([^ML]+)", path.get("d"))]
            for path in frame.iter(f"{SVG}path")
        }
        return dots, lines


def plot(kernel, code):
    data = kernel.run(code).data
    assert data["text/plain"]
    return Picture(data["image/svg+xml"])


def assert_near(found, expected):
    assert len(found) == len(expected)
    assert all(min(abs(point - wanted) for point in found) < 0.01 for wanted in expected), found


def test_a_cascade_flows_into_its_fates(kernel):
    texts = plot(kernel, "plot(cascade(f, top = 1, start = total_degree))").texts
    assert {"paths", "level", "12 paths", "2 with z = 0", "5 with z ≠ 0", "5 diverging", "5 singular"} <= set(texts)


def test_solutions_lie_in_the_complex_plane(kernel):
    picture = plot(kernel, "system g { vars w; w^5 = 1 }; plot(solve(g))")
    assert {"Re w", "Im w", "1 real", "4 not real"} <= set(picture.texts)
    assert_near(picture.data()[0], [cmath.exp(2j * math.pi * k / 5) for k in range(5)])


def test_solutions_lie_in_two_chosen_unknowns(kernel):
    code = "system g { vars a[1..3]; a[1]^2 = 1; a[2] = 7; a[3] = a[1] + 2 }; plot(solve(g), x = a[3], y = a[1])"
    picture = plot(kernel, code)
    assert {"a[3]", "a[1]"} <= set(picture.texts)
    assert_near(picture.data()[0], [3 + 1j, 1 - 1j])


def test_paths_are_curves_that_end_at_the_roots(kernel):
    picture = plot(kernel, "system g { vars w; w^3 = 2i }; plot(cascade(g, top = 0, start = total_degree), level = 0)")
    assert {"The 3 paths of level 0", "3 nonsingular", "start"} <= set(picture.texts)
    (vertices,) = picture.data()[1].values()
    for k in range(3):
        assert min(abs(vertex - 2 ** (1 / 3) * cmath.exp(1j * math.pi * (1 + 4 * k) / 6)) for vertex in vertices) < 0.02


@pytest.mark.parametrize("command", ["decompose", "witness"])
def test_each_real_curve_has_its_colour(kernel, command):
    picture = plot(kernel, CURVES + f"plot({command}(c), window = [-4, 4, -3, 3])")
    circle, parabola = sorted(picture.data()[1].values(), key=lambda line: min(point.imag for point in line))
    assert all(abs(abs(point) - 2) < 0.01 for point in circle)
    assert len({round(cmath.phase(point) / math.pi * 4) % 8 for point in circle}) == 8
    assert all(abs(point.imag - point.real**2) < 0.02 for point in parabola)
    assert min(point.real for point in parabola) < -1.7 and max(point.real for point in parabola) > 1.7
    assert any(text.startswith("No real branch") for text in picture.texts)


def test_a_line_along_the_projection_is_a_dot(kernel):
    picture = plot(kernel, "system g { vars u, v, w; u*w = 0; v*w = 0 }; plot(decompose(g))")
    assert_near(picture.data()[0], [0])
    assert "Not drawn: 1 component of dimension 2 or more." in picture.texts


def test_marks_are_drawn_and_those_outside_are_counted(kernel):
    code = "system g { vars w; w = 0 }; plot(solve(g), mark = [1 + i, [-1, 1/2], 9], window = [-2, 2, -2, 2])"
    picture = plot(kernel, code)
    assert_near(picture.data()[0], [0, 1 + 1j, -1 + 0.5j])
    assert "1 point lies outside the window." in picture.texts


def test_nothing_to_draw_is_still_a_picture(kernel):
    assert "0 solutions" in plot(kernel, "plot(solve(f))").texts


def test_a_title_stays_text(kernel):
    assert "</text><script>&" in plot(kernel, 'plot(solve(f), title = "</text><script>&")').texts


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("solve(f), x = x3", "x1"),
        ("solve(f), y = x2", "`x`"),
        ("solve(f), window = [1, 0, 0, 1]", "left"),
        ("solve(f), window = [0, 1]", "left"),
        ("solve(f), level = 0", "cascade"),
        ("cascade(f), x = x1", "level"),
        ("cascade(f, top = 1), level = 5", "no level 5"),
        ('solve(f), file = "plot.png"', ".svg"),
        ("f", "system"),
    ],
)
def test_a_plot_that_cannot_be_drawn_says_why(kernel, arguments, cause):
    assert cause in "\n".join(kernel.run(f"plot({arguments})").reply["traceback"])


def test_a_notebook_writes_a_file_only_when_asked(kernel, tmp_path):
    kernel.run("plot(solve(f))")
    assert list(tmp_path.iterdir()) == []
    shown = kernel.run('plot(solve(f), file = "none.svg")').data["image/svg+xml"]
    assert (tmp_path / "none.svg").read_text() == shown


def test_a_script_writes_its_plots_beside_itself(hsys, tmp_path):
    script = tmp_path / "roots.hsys"
    script.write_text(
        'system g { vars w; w^2 = 1 }\nplot(solve(g))\nplot(cascade(g))\nplot(solve(g), file = "g.svg")\n'
    )
    result = subprocess.run([hsys, "run", script], capture_output=True, text=True, check=True)
    for name in ("roots-1.svg", "roots-2.svg", "g.svg"):
        assert name in result.stdout
        assert Picture((tmp_path / name).read_text()).texts


@pytest.mark.parametrize("command", ["real_components", "decompose"])
def test_the_window_shows_every_bounded_piece_and_marks_one_too_small_to_see(kernel, command):
    code = "system g { vars x, y; (x^2 + y^2 - 1)*((x - 30)^2 + y^2 - 1/10^10) + 1/10^14 = 0 }"
    picture = plot(kernel, f"{code}; plot({command}(g))")
    (marker,), lines = picture.data()
    assert abs(marker - 30) < 0.05 and "Marked, since too small to see: 1 bounded piece." in picture.texts
    assert all(abs(abs(point) - 1) < 0.05 for line in lines.values() for point in line) and len(lines) == 1


def test_an_isolated_real_point_of_a_curve_is_a_dot(kernel):
    assert_near(plot(kernel, "system g { vars x, y; y^2 = x^2*(x - 1) }; plot(decompose(g))").data()[0], [0])


def test_each_piece_has_its_colour_and_its_singular_points_are_dots(kernel):
    picture = plot(kernel, "system g { vars x, y; (y^2 - x^2*(x + 1))*(x + 2) = 0 }; plot(real_components(g))")
    dots, lines = picture.data()
    assert_near(dots, [0])
    assert len(lines) == 2 and {"piece 1: unbounded", "piece 2: unbounded", "1 singular point"} <= set(picture.texts)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_window_of_an_unbounded_curve_is_around_where_it_turns(kernel, seed):
    picture = plot(kernel, f"seed {seed}; system g {{ vars x, y; y^2 = x^3 - x }}; plot(real_components(g))")
    heights = [point.imag for line in picture.data()[1].values() for point in line]
    assert 1.5 < max(heights) < 4 and min(heights) == pytest.approx(-max(heights), abs=0.2)
