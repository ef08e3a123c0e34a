"""Pictures in three unknowns, checked by the geometry of the meshes that they write."""

import math
import struct
import subprocess
from collections import Counter
from xml.etree import ElementTree

import pytest

TORUS = "vars x, y, z; (x^2 + y^2 + z^2 + 3)^2 = 16*(x^2 + y^2)"


class Mesh:
    def __init__(self, triangles):
        self.triangles = triangles
        self.vertices = {corner for triangle in triangles for corner in triangle}
        self.edges = Counter(edge for a, b, c in triangles for edge in ((a, b), (b, c), (c, a)))

    @property
    def is_closed(self):
        """And oriented: each edge is passed as often in one direction as in the other."""
        return all(count == self.edges[b, a] for (a, b), count in self.edges.items())

    @property
    def area(self):
        return sum(math.hypot(*normal(*triangle)) for triangle in self.triangles) / 2

    @property
    def volume(self):
        return sum(x * n for a, b, c in self.triangles for x, n in zip(a, normal(a, b, c), strict=True)) / 6


def normal(a, b, c):
    u, v = ([p[k] - a[k] for k in range(3)] for p in (b, c))
    return [u[k - 2] * v[k - 1] - u[k - 1] * v[k - 2] for k in range(3)]


@pytest.fixture
def draw(hsys, tmp_path):
    """Runs `plot` in a script. Gives what it says, and the bytes of its file."""

    def draw(system, options="", result="decompose(f)", file="a.obj", flags=()):
        script = tmp_path / "a.hsys"
        script.write_text(f'system f {{ {system} }}\nplot({result}, {options}file = "{file}")\n')
        said = subprocess.run([hsys, "run", *flags, script], capture_output=True, text=True, check=True).stdout
        return said, (tmp_path / file).read_bytes()

    return draw


@pytest.fixture
def meshes(draw):
    """The objects of an OBJ file."""

    def meshes(*arguments, **options):
        said, content = draw(*arguments, **options)
        assert "holes" not in said
        vertices, objects = [None], []
        for kind, *rest in map(str.split, content.decode().splitlines()):
            if kind == "o":
                objects.append([])
            elif kind == "v":
                vertices.append(tuple(map(float, rest)))
            elif kind == "f":
                objects[-1].append([vertices[int(index)] for index in rest])
        return [Mesh(triangles) for triangles in objects]

    return meshes


def test_a_torus_is_a_closed_solid(draw):
    said, content = draw(TORUS, file="a.stl")
    assert "proves nothing" in said
    records = list(struct.iter_unpack("<12fH", content[84:]))
    assert struct.unpack("<I", content[80:84]) == (len(records),)
    torus = Mesh([(record[3:6], record[6:9], record[9:12]) for record in records])
    assert torus.is_closed
    assert torus.volume == pytest.approx(4 * math.pi**2, rel=0.01)
    assert max(abs(math.hypot(math.hypot(x, y) - 2, z) - 1) for x, y, z in torus.vertices) < 0.005


def test_each_component_has_its_own_mesh_whatever_its_multiplicity(meshes):
    system = "vars x, y, z; (x^2 + y^2 + z^2 - 1)^2*(3z - x)*(x^2 + y^2 + z^2 + 1) = 0"
    sphere, plane = meshes(system, "window = [-2, 2, -2, 2, -2, 2], ")
    assert sphere.is_closed and sphere.area == pytest.approx(4 * math.pi, rel=0.01)
    assert plane.area == pytest.approx(16 * math.sqrt(10) / 3, rel=1e-6)


def test_a_cone_keeps_its_tip(meshes):
    (cone,) = meshes("vars x, y, z; x^2 + y^2 = z^2", "window = [-2, 2, -2, 2, -1, 1], ")
    assert cone.area == pytest.approx(2 * math.sqrt(2) * math.pi, rel=0.01)
    assert min(math.hypot(*vertex) for vertex in cone.vertices) < 0.02


@pytest.mark.parametrize(
    ("equation", "volume"),
    [("(x - 100)^2 + (y - 3)^2 + z^2 = 1/100", 1e-3), ("(x/10^6)^2 + (10^5*y)^2 + z^2 = 1", 10)],
)
def test_the_window_finds_a_surface_that_is_small_or_badly_scaled(meshes, equation, volume):
    (ellipsoid,) = meshes(f"vars x, y, z; {equation}")
    assert ellipsoid.is_closed and ellipsoid.volume == pytest.approx(4 / 3 * math.pi * volume, rel=0.01)


def test_a_projection_ends_where_the_real_points_do(meshes):
    (cylinder,) = meshes("vars c, s, u, v; c^2 + s^2 = 1; u^2 + v^2 = 1", "z = v, window = [-2, 2, -2, 2, -2, 2], ")
    assert max(abs(math.hypot(c, s) - 1) for c, s, _ in cylinder.vertices) < 0.02
    assert max(abs(v) for _, _, v in cylinder.vertices) == pytest.approx(1, abs=0.02)
    assert cylinder.area == pytest.approx(2 * 4 * math.pi, rel=0.02)


def test_an_angle_is_an_axis_from_minus_pi_to_pi(meshes):
    (wave,) = meshes("angles a; vars y, z; z = sin(a)", "cells = 48, window = [-4, 4, 0, 1, -2, 2], ")
    assert max(abs(z - math.sin(a)) for a, _, z in wave.vertices) < 0.02
    # The length of one period of the sine.
    assert wave.area == pytest.approx(7.6404, rel=0.01)


@pytest.mark.parametrize(
    ("system", "result"),
    [
        ("projective x, y, z, w; x^2 + y^2 + z^2 = w^2", "decompose(f)"),
        ("vars u, v, w; u^2 + v^2 + 4w^2 = 1", "image(f, [u, v, 2w])"),
        ("vars x, y, z; x^2 + y^2 + z^2 = 1", "witness(f)"),
    ],
)
def test_any_kind_of_sphere_is_drawn(meshes, system, result):
    (sphere,) = meshes(system, "cells = 32, ", result)
    assert sphere.volume == pytest.approx(4 / 3 * math.pi, rel=0.02)


def test_real_points_are_balls_and_the_others_are_counted(draw, meshes):
    system = "vars x, y, z; x^4 = 1; y = 2; z = 3x"
    assert "Not drawn, since not real: 2 solutions." in draw(system, result="solve(f)")[0]
    (balls,) = meshes(system, result="solve(f)")
    assert {tuple(map(round, vertex)) for vertex in balls.vertices} == {(1, 2, 3), (-1, 2, -3)}


@pytest.mark.parametrize("equation", ["(x^2 + y^2 - 1)^2 + z^2 + x^4 = 0", "x^2 + y^2 + z^2 = 0", "x + i*y = z^2"])
def test_a_surface_without_a_real_sheet_says_so(draw, equation):
    assert "No real sheet was found" in draw(f"vars x, y, z; {equation}", file="a.svg")[0]


def test_the_mesh_is_the_same_on_any_number_of_threads(draw):
    one, three = (draw(TORUS, "cells = 16, ", flags=["--threads", count])[1] for count in "13")
    assert one == three


def test_a_notebook_gets_a_page_and_a_still_image_in_which_a_title_stays_text(kernel):
    title = "</div><script>'&"
    data = kernel.run(f'system g {{ {TORUS} }}; plot(decompose(g), cells = 16, title = "{title}")').data
    assert set(data) == {"text/html", "image/svg+xml", "text/plain"}
    assert all("proves nothing" in form for form in data.values())
    assert title in ElementTree.fromstring(data["image/svg+xml"]).itertext()
    assert data["text/html"].count("<script>") == 1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("solve(f), z = x1", "three unknowns"),
        ('solve(f), file = "a.stl"', "three unknowns"),
        ("cascade(g), z = z", "cascade"),
        ("decompose(g), x = z, z = z", "another axis"),
        ("decompose(g), z = w", "`w`"),
        ("decompose(g), z = z, window = [0, 1, 0, 1]", "z from"),
        ("decompose(g), window = [0, 1, 0, 1, 1, 0]", "rising"),
        ("decompose(g), z = z, mark = [[0, 0]]", "three real numbers"),
        ("decompose(g), cells = 1000", "256"),
        ("solve(f), cells = 16", "surfaces"),
    ],
)
def test_a_scene_that_cannot_be_drawn_says_why(kernel, arguments, cause):
    assert cause in "\n".join(kernel.run(f"system g {{ {TORUS} }}; plot({arguments})").reply["traceback"])


def test_a_space_curve_is_a_tube_for_each_piece(meshes):
    system = "vars x, y, z; x^2 + y^2 + z^2 = 4; (x - 1/2)^2 + y^2 = 1"
    loops = meshes(system, result="real_components(f)")
    assert len(loops) == 2
    for loop in loops:
        assert loop.is_closed and len({z > 0 for _, _, z in loop.vertices}) == 1
        assert all(abs(math.hypot(x - 0.5, y) - 1) < 0.05 for x, y, _ in loop.vertices)
        assert len({round(math.atan2(y, x - 0.5) / math.pi * 8) % 16 for x, y, _ in loop.vertices}) == 16


def test_a_curve_is_drawn_beside_a_surface_up_to_the_window(meshes):
    system = "vars x, y, z; (y - x^2)*z = 0; (z - x^3)*z = 0"
    plane, cubic = meshes(system, "cells = 16, window = [-2, 2, -2, 2, -1, 1], ")
    assert plane.area == pytest.approx(16)
    assert [round(extreme(x for x, _, _ in cubic.vertices), 1) for extreme in (min, max)] == [-1, 1]
