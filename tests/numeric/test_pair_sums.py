import math
import tracemalloc

import numpy as np
import pytest
from hard_words import HARD

from bolza import InputError, Orbit, measure, sample
from bolza.conjectures.evidence.measured_figures import figure_of
from bolza.numeric.fast.paths import path
from bolza.numeric.geometry.surface import REGULAR
from bolza.numeric.geometry.tables import tables
from bolza.numeric.orbits.pair_stream import crossings_below


@pytest.fixture(params=["regular", "irregular"])
def surface(request, irregular):
    return REGULAR if request.param == "regular" else irregular


@pytest.mark.parametrize("code", [*HARD, *sample(letters=40, count=2)], ids=str)
def test_streamed_pairs_equal_those_by_balls(code, surface):
    expected = sorted(float(x.length_difference) for x in Orbit(code, surface=surface).crossings if x.angle < 2.5)
    batches = list(crossings_below(path(np.array(code), tables(surface)), 2.5, surface, batch=7))
    assert all(len(found.angle) <= 7 for found in batches)
    streamed = np.sort(np.concatenate([found.length_difference for found in batches]))
    assert streamed == pytest.approx(expected, rel=1e-5, abs=0)


def test_the_form_factor_is_the_sum_over_the_partners_found_by_pruning(surface):
    orbit = Orbit(sample(letters=50, surface=surface)[0], surface=surface)
    found = measure("form-factor", orbit, bins=2, min_wave=10, max_wave=50)
    shifts = np.array([float(x.length_difference) for x in orbit.crossings])
    for k, value in zip((20, 40), found.values, strict=True):
        u = (k * shifts / 6) ** 2 / 2
        total = np.sum(np.exp(shifts / 2) * (1 + u) * np.exp(-u) * np.cos(k * shifts))
        tau = float(orbit.length) / (4 * math.pi * k)
        assert value == pytest.approx(4 / tau * total, rel=1e-6)


@pytest.mark.slow
def test_the_second_term_is_the_same_on_an_irregular_octagon(irregular):
    found = measure("form-factor", sample(length=60, count=12_000, surface=irregular), bins=1, min_wave=8, max_wave=16)
    assert found.errors[0] < 0.45
    assert found.values[0] == pytest.approx(-2, abs=3 * found.errors[0])


def test_memory_does_not_grow_with_the_pairs():
    def peak(letters):
        orbits = sample(letters=letters)
        tracemalloc.start()
        measure("form-factor", orbits, bins=2, workers=1)
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return used

    peak(50)
    assert peak(6000) < 2 * peak(2000)


@pytest.mark.parametrize("settings", [{"min_wave": 0}, {"min_wave": 70}, {"max_wave": math.nan}, {"window": 2}])
def test_bad_settings(settings):
    with pytest.raises(InputError):
        measure("form-factor", "366452", **settings)


@pytest.mark.parametrize(
    ("quantity", "settings"),
    [("pairs", {"bins": 6}), ("pairs", {"bins": 4, "max_angle": 0.05}), ("landing", {"bins": 4})],
)
def test_a_plot_sets_bin_means_against_the_mean_of_the_law(quantity, settings):
    found = measure(quantity, sample(letters=20_000, count=20), **settings)
    measured, law = figure_of(found).panels[0].series
    assert np.all(abs(np.subtract(measured.y, law.y)) < 4.5 * np.array(measured.error))
