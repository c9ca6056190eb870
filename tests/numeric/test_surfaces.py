import math
import pickle
from pathlib import Path

import pytest

from bolza import InputError, Orbit, read_surface
from bolza.formats.surface_file import EXAMPLE

TEXT = EXAMPLE.read_text()


def read(tmp_path, data):
    (tmp_path / "s.toml").write_bytes(data.encode() if isinstance(data, str) else data)
    return read_surface(tmp_path / "s.toml")


def test_the_regular_corners_give_the_regular_lengths(tmp_path):
    r, s = 2**-0.25, 2**-0.75
    surface = read(tmp_path, f"z0 = {r}\nz1 = [{s}, {s}]\nz2 = [0, {r}]\nz3 = [{-s}, {s}]\n")
    found, expected = Orbit("366452", surface=surface), Orbit("366452")
    assert float(found.trace) == pytest.approx(float(expected.trace), rel=1e-13)
    assert [float(x.angle) for x in found.crossings] == pytest.approx([float(x.angle) for x in expected.crossings])
    assert found != expected and pickle.loads(pickle.dumps(found)) == found


def test_an_orbit_through_the_corner_hits_it_on_any_octagon(irregular):
    assert sorted(
        math.isclose(float(x.length), 0, abs_tol=1e-40) for x in Orbit("052", surface=irregular).segments
    ) == [False, True, True]


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        ("# \u00e9\n" + TEXT).encode("cp1252"),
        TEXT.replace("\n", "\r\n\r\n"),
        "My octagon\n" + TEXT,
        TEXT.replace(", 0.", "; 0."),
        TEXT.replace(", 0.", "\t0."),
        (Path(__file__).parents[2] / "examples" / "irregular.toml").read_text(),
    ],
)
@pytest.mark.filterwarnings("ignore:.*not Unicode")
def test_variants_give_the_same_surface(tmp_path, data):
    assert read(tmp_path, data) == read_surface(EXAMPLE)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("0.87", "1.2", "inside the unit disc"),
        ("[0.55, 0.61]", "[0.55, -0.61]", "anticlockwise"),
        ("0.87\nz1 = [0.55, 0.61]", "0.2\nz1 = [0.1, 0.1]", "area must be 4 pi"),
        ("z3_direction", "z3", "z3 must be"),
        ("z2 =", "zz2 =", 'did you mean "z2"'),
        ("z0 = 0.87", "", "z0 is missing"),
        ("0.87", "nan", "decimal number"),
        ("0.87", "0,87", "line 4"),
        ("[0.55, 0.61]", "[0,55, 0,61]", "4 numbers"),
        ("format = 1", "format = 3", "upgrade"),
        ("0.87", "1e999999999", "decimal number"),
    ],
)
def test_a_message_says_why_there_is_no_surface(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, TEXT.replace(old, new))


def test_fractions_and_another_side_0(tmp_path, irregular):
    text = 'z0 = "87/100"\nz1 = ["11/20", 0.61]\nz2 = [-0.07, 0.85]\nz3_direction = [-0.78, 0.62]\n'
    (path := tmp_path / "s.toml").write_text(text)
    assert read_surface(path) == irregular
    path.write_text(text + 'side0 = ["z0", "z1"]')
    turned = read_surface(path)
    assert turned != irregular and turned.description["side0"] == ["z0", "z1"]
    ours, theirs = Orbit("1124", surface=irregular), Orbit("0013", surface=turned)
    assert (theirs.length, theirs.crossings[0].angle) == (ours.length, ours.crossings[0].angle)
    assert theirs != Orbit("0013", surface=irregular)
    path.write_text(text + 'side0 = ["z0", "z2"]')
    with pytest.raises(InputError, match="neighbouring"):
        read_surface(path)
