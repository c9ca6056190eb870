"""Files as the releases wrote them. They are never regenerated: every later release must read them whole."""

import json
import shutil
from pathlib import Path

import pytest

from bolza import Ball, Orbit, read_words, sweep
from bolza.conjectures.sweeps import runner

HERE = Path(__file__).parent


def test_a_store_of_format_1_needs_no_work(tmp_path, monkeypatch):
    conjecture = {"claim": "F_partner < 0", "given": "0 < F < 1", "max_letters": 9}
    fresh = sweep(**conjecture)
    monkeypatch.setattr(runner, "run_unit", lambda *arguments: pytest.fail("a unit was computed again"))
    stored = sweep(**conjecture, store=shutil.copy(HERE / "store-1.sqlite", tmp_path))
    assert (stored.records(), stored.counterexamples) == (fresh.records(), fresh.counterexamples)


def test_a_baseline_of_format_1(cli):
    assert cli("check", "--baseline", HERE / "baseline-1.json").status == 0


def test_words_and_a_ball_of_format_1():
    assert [len(word) for word in read_words(HERE / "words-1.txt")] == [20, 20, 20]
    assert Orbit("0", digits=60).length.value in Ball.from_json(json.loads((HERE / "ball-1.json").read_text()))
