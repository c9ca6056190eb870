"""The checkout is the package, and what is installed is all of it."""

import pickle
import sys
import tomllib
from collections import Counter
from pathlib import Path

import pytest

import bolza

ROOT = Path(__file__).parent.parent
FOLDERS = [marker.parent for marker in ROOT.glob("*/__init__.py")]
SOURCES = [*ROOT.glob("*.py"), *(file for folder in FOLDERS for file in folder.rglob("*.py"))]


def test_every_folder_with_source_is_a_listed_package():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    assert set(listed) == {".".join(["bolza", *file.parent.relative_to(ROOT).parts]) for file in SOURCES}


def test_no_two_files_share_a_name():
    assert [name for name, count in Counter(file.name for file in SOURCES).items() if count > 1] == ["__init__.py"]


def test_nothing_at_the_top_hides_a_standard_module():
    assert not {path.stem for path in ROOT.iterdir()} & sys.stdlib_module_names - {"__main__"}


def test_a_misspelt_name_is_not_found():
    with pytest.raises(AttributeError, match="theroy"):
        bolza.theroy  # noqa: B018


def test_values_pickled_by_the_first_release(irregular):
    old = pickle.loads((ROOT / "tests" / "stored" / "values-0.1.pickle").read_bytes())
    orbit = bolza.Orbit("366452")
    assert (old["word"], old["orbit"], old["trace"]) == (bolza.Word("366452"), orbit, orbit.trace)
    assert (old["surface"], old["irregular"]) == (irregular, bolza.Orbit("366452", surface=irregular))
    assert str(old["length"]) == str(orbit.length) and old["length"] < 14
    assert old["crossing"].partner == orbit.crossings[0].partner and old["segment"] == orbit.segments[0]
    assert old["avoided"].kind == "antiparallel" and old["bisection"] == bolza.Bisection("36", "6452")
    assert bolza.replay(old["certificate"])
    assert old["sweep"].to_json()["failures"] == 144
    assert old["spectrum"].records() == bolza.spectrum(7).records()
    assert list(old["sample"]) == list(bolza.sample("random", letters=20, count=2))
    assert list(old["family"]) == list(bolza.sample("winding", letters=20, count=2))
    assert old["measurement"].to_json()["counts"] == [1, 4, 0]
    assert old["pairs"] == bolza.pairs(orbit, 1.0) and len(old["arrays"].length) == 6
    assert old["verification"].to_json()["claims"][0]["verdict"] == "corrected"
