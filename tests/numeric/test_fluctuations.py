"""The statistics of levels. Random matrices drawn by numpy test both the measurements and the predictions."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import eigvalsh_tridiagonal

import bolza
from bolza.formats.level_file import read_levels


def middle_of_a_random_matrix(beta, size=5000):
    """The tridiagonal model of I. Dumitriu and A. Edelman, J. Math. Phys. 43 (2002) 5830."""
    rng = np.random.default_rng(beta)
    beside = np.sqrt(rng.chisquare(beta * np.arange(size - 1, 0, -1)) / 2)
    return eigvalsh_tridiagonal(rng.standard_normal(size), beside)[size // 5 : -size // 5]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["goe", "gue", "poisson"])
def test_each_ensemble_follows_its_own_prediction_and_no_other(name):
    beta = {"goe": 1, "gue": 2}.get(name)
    found = bolza.fluctuations(
        middle_of_a_random_matrix(beta) if beta else np.random.default_rng(0).random(3000), window=0.1
    )
    for rows in (found.form_factor, found.spacings, found.number_variance[:6]):
        for other in ("goe", "gue", "poisson"):
            worst = max(abs(row.value - getattr(row, other)) / row.error for row in rows)
            assert (worst < 4) == (other == name), (other, worst)


@pytest.mark.parametrize(
    ("text", "classes"),
    [
        ("My levels\n1.5\n\n2D0  # a note\n", [[1.5, 2]]),
        ("eigenvalue,multiplicity\n1.5,2\n2,1", [[1.5, 1.5, 2]]),
        (",value,parity\n0,1.5,1\n1,2,-1", [[1.5], [2]]),
        ("# n energy\n1 1.5\n2 2", [[1.5, 2]]),
        ("Value;Parity\n1,5;even\n2;odd", [[1.5], [2]]),
        ("value\n1.5\n2", [[1.5, 2]]),
        ("parity\tvalue\nodd\t2\neven\t1.5", [[1.5], [2]]),
        (json.dumps({"format": 1, "levels": [{"value": 1.5, "parity": 1}, {"value": 2, "parity": -1}]}), [[1.5], [2]]),
        ("[1.5, 2]", [[1.5, 2]]),
        ("1 1.5\n2 2", "line 1 has 2 cells"),
        ("1,5\n2,5", "line 1 has 2 cells"),
        ("1.5\nnan\n2", "line 2"),
        ("value,parity\nNA,1\n2,1", 'line 2: "NA" is no number'),
        ("value,parity\n1.5,0", "line 2: the parity"),
        ("value,multiplicity\n1.5,1e12", "more than"),
        ('{"format": 2, "levels": []}', "upgrade"),
        ('[{"value": 1, "parity": 1}, 2]', "some levels have a parity"),
        ("", "no level"),
    ],
)
def test_a_file_of_levels(tmp_path, text, classes):
    (tmp_path / "f").write_text(text)
    if isinstance(classes, str):
        with pytest.raises(bolza.InputError, match=classes):
            read_levels(tmp_path / "f", print)
    else:
        assert read_levels(tmp_path / "f", print) == classes


def test_levels_that_no_polynomial_unfolds_are_refused(cli):
    Path("f").write_text("\n".join(map(str, (1.02**k for k in range(1000)))))
    assert "staircase" in cli("fluctuations", "--file", "f").err
    assert "at least 100" in cli("fluctuations", "--count", 20).err
