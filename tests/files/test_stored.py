"""`save` and `load`."""

import copy
import json
import random
import subprocess
import zlib
from pathlib import Path

import pytest

STORED = Path(__file__).parent / "stored"

# A circle, a double line and an isolated point.
SYSTEM = """
seed 5
system f {
  vars x, θ
  let curves = (x^2 + θ^2 - sqrt(2))*(x - θ)^2
  curves*(x - 3) = 0
  curves*(θ - 1/7) = 0
  x != 0
}
let C = cascade(f)
let W = witness(C)
let D = decompose(W)
"""

VALUES = [
    "f",
    "root_count(f)",
    "C",
    "level(C, 1)",
    "W",
    "D",
    "D[1]",
    "solve(f)",
    "sample(D[1], 2)",
    "refine(W, digits = 60)",
    "certify(solve(f))",
    "D[1][1]",
    "paths(C, level = 1)",
    "paths(W)[2]",
    '[true, "é\\n", sqrt(2)/3 + i, 0.123456789012, [W]]',
]


@pytest.mark.parametrize("value", VALUES)
def test_any_result_comes_back_bit_for_bit(shell, tmp_path, value):
    [before] = shell.values(f'{SYSTEM}let v = {value}; save(v, "first"); v')
    [after] = shell.values('let v = load("first"); save(v, "second"); v')
    assert after == before
    assert (tmp_path / "second").read_bytes() == (tmp_path / "first").read_bytes()


def test_a_loaded_result_works_as_the_original_does(shell):
    uses = "member(W, [2, 2]); member(W, [2, 1]); sample(W, 3); decompose(W); witness(C); refine(W); certify(C)"
    fresh = shell.values(f'{SYSTEM}save([C, W], "both"); {uses}')
    assert [line["value"] for line in fresh[:2]] == [True, False]
    assert shell.values(f'seed 5; let both = load("both"); let C = both[1]; let W = both[2]; {uses}') == fresh


def test_the_file_of_version_1_still_loads(shell):
    shell("run", STORED / "version-1.hsys")


def sealed(content):
    text = json.dumps(content)
    crc32 = zlib.crc32("".join(text.split()).encode())
    return f'{{"format": "hsys-result", "version": 2, "crc32": {crc32}, "content": {text}}}'


def test_a_file_survives_other_line_ends_and_encodings(shell, tmp_path):
    [before] = shell.values(f'{SYSTEM}save(W, "w"); W')
    (tmp_path / "w").write_bytes((tmp_path / "w").read_text().replace("\n", "\r\n\t").encode("utf-16"))
    assert shell.values('load("w")') == [before]


def test_a_damaged_or_newer_file_is_refused(shell, tmp_path):
    shell.values(f'{SYSTEM}save(W, "w")')
    good = (tmp_path / "w").read_text()
    causes = [
        (good[: len(good) // 2], "cut short"),
        (good.replace('"seed":5', '"seed":6'), "checksum"),
        (good.replace('"real":', '"real"', 1), "damaged"),
        (good + good, "damaged"),
        (good.replace('"version":2', '"version":3'), "version 3, and this hsys reads up to 2"),
        ('{"version": 7, "format": "hsys-result", "crc32": [], "other": 1}', "version 7"),
        ('{"kind": "witness"}', "not written by `save`"),
        ("", "not written by `save`"),
    ]
    for text, cause in causes:
        (tmp_path / "w").write_text(text)
        assert cause in shell.error('load("w")')["message"]


def test_an_incomplete_result_stays_incomplete(shell, tmp_path):
    shell.values(f'{SYSTEM}save(W, "w")')
    content = json.loads((tmp_path / "w").read_text())["content"]
    content["value"]["witness"]["run"]["failed"] = 2
    (tmp_path / "w").write_text(sealed(content))
    assert shell.json("run", "-", input='load("w")', status=3)[0]["failed"] == 2


def test_uncertain_roots_are_kept(shell):
    [before] = shell.values('system f { vars x, y; 3x - y = 1; x = 0.333333333333y }; save(solve(f), "s"); solve(f)')
    assert len(before["uncertain"]) == 1
    assert shell.values('load("s")') == [before]


@pytest.mark.parametrize("use", ["witness(v)", "refine(v)", "certify(v)"])
def test_a_huge_stored_multiplicity_takes_no_memory(hsys, shell, tmp_path, cap, use):
    shell.values('system f { vars x; x^2 = 0 }; save(cascade(f), "c")')
    content = json.loads((tmp_path / "c").read_text())["content"]
    [level] = content["value"]["cascade"]["levels"]
    level["paths"] = level["on_component"] = level["component_points"][0]["multiplicity"] = 2**40 - 1
    (tmp_path / "c").write_text(sealed(content))
    script = f'let v = load("c"); {use}'
    done = subprocess.run(
        [hsys, "run", "-"], input=script, cwd=tmp_path, capture_output=True, text=True, preexec_fn=cap
    )
    assert done.returncode == 0, done.stderr


def places(node):
    """Every container in a JSON value, with each of its keys."""
    for key in node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ():
        yield node, key
        yield from places(node[key])


def altered(value, dice):
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return dice.choice([0, 1, 2, value + 1, 10**6, 2**39, 2**64 - 1])
    if isinstance(value, float):
        return dice.choice([0.0, -value, 1.0, 1e308, -1e308, 5e-324, 1e150, None])
    if isinstance(value, list):
        return dice.choice([[], value[1:], value * 2, value[::-1]])
    if isinstance(value, str) and value.startswith("system"):
        return (
            f"system f {{ vars x, θ; {dice.choice(['', '0 = 0', '1 = 0', 'x = 0', 'x = θ; x = 1; θ = 2; 0 != 0'])} }}"
        )
    return dice.choice(["0", "1", "1/0", "9" * 400, "1/" + "9" * 400]) if isinstance(value, str) else None


USES = {
    "W": ["v", "member(v, [2, 2])", "sample(v, 1)", "decompose(v)", "refine(v)", "certify(v)", "v[1]"],
    "D": ["v", "member(v, [2, 2])", "sample(v[1], 1)", "refine(v)", 'plot(v, file = "a.svg")', 'write(v, "a.phc")'],
    "C": ["v", "witness(v)", "refine(v)", "certify(v)", 'plot(v, file = "a.svg")', 'write(v, "a.csv")'],
    "real_components(f)": ["v", "v[1]", "sample(v[1], 3)", 'plot(v, file = "a.svg")', 'write(v, "a.csv")'],
}


@pytest.mark.parametrize("name", USES)
def test_no_file_with_a_right_checksum_can_crash_a_command(hsys, shell, tmp_path, name):
    shell.values(f'{SYSTEM}save({name}, "v")')
    original = json.loads((tmp_path / "v").read_text())["content"]
    dice, statuses = random.Random(name), set()
    for _ in range(150):
        content = copy.deepcopy(original)
        container, key = dice.choice(list(places(content)))
        container[key] = altered(container[key], dice)
        (tmp_path / "v").write_text(sealed(content))
        script = f'let v = load("v"); {dice.choice(USES[name])}'
        done = subprocess.run(
            [hsys, "run", "-"], input=script, cwd=tmp_path, capture_output=True, text=True, timeout=120
        )
        assert done.returncode in (0, 1, 3), (key, container[key], script, done.stderr)
        statuses.add(done.returncode)
    assert {0, 1} <= statuses
