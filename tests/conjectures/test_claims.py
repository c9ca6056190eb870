from dataclasses import replace

import numpy as np
import pytest
from sympy import Rational, cos, cosh, pi, sin, sinh, tan, tanh

from bolza import Word
from bolza.conjectures.claim import Effort, Run
from bolza.conjectures.claims.construction import by_folding
from bolza.conjectures.evidence import samples
from bolza.conjectures.evidence.algebra import F_PARTNER, F, a, b, c, delta, eps, generator, l_a, vanishes
from bolza.conjectures.registry import all_claims
from bolza.conjectures.verification import checked
from bolza.exact.pruning import prune
from bolza.numeric.theory.heat_trace import EIGENVALUES

RUN = Run(Effort.QUICK)

# For each claim: another input, and the verdict that it must then give.
ALTERED = {
    "form-factor": ({"coefficient": 2}, "refuted"),
    "selberg": ({"eigenvalues": [("0", 1), ("3.83888725884", 3), *EIGENVALUES[2:]]}, "refuted"),
    "generators": ({"matrix": lambda k: generator(k % 4)}, "refuted"),
    "group-identity": ({"words": ["01234567"]}, "refuted"),
    "corner-cycle": ({"word": "50361427"}, "refuted"),
    "octagon-sides": ({"radius_squared": Rational(1, 5)}, "refuted"),
    "side-rotation": ({"step": pi / 4}, "proved"),
    "fixed-points": ({"stable_sign": -1}, "refuted"),
    "code-shortest": ({"code_of": lambda w: replace(prune(w), word=prune(w).word * Word("04"))}, "refuted"),
    "code-unique": ({"orbits": [Word("36"), Word("0013")]}, "confirmed"),
    "example-36": ({"word": "35"}, "refuted"),
    "irregular-octagon": ({"identity": Word("05274136")}, "refuted"),
    "truncation": ({"rate": 0.5}, "refuted"),
    "eighteen-letters": ({"letters": 30}, "confirmed"),
    "no-error-growth": ({"construct": by_folding}, "refuted"),
    "local-pruning": ({"words": [Word("7250"), Word("052163")]}, "confirmed"),
    "random-coverage": ({"even": "markov1"}, "refuted"),
    "two-thirds-law": ({"exponent": 0.578}, "confirmed"),
    "gaussian": ({"sign": -1}, "confirmed"),
    "length-moments": ({"printed": (2.26957, 0.5842)}, "confirmed"),
    "huber-rate": ({"printed": 1.6142}, "confirmed"),
    "orbit-count": ({"growth": 7.0}, "refuted"),
    "landing-sine-law": ({"ergodic": "random"}, "refuted"),
    "closing": ({"tolerance": 1e-10}, "refuted"),
    "ergodic-length": ({"printed": 1.628}, "refuted"),
    "one-step-table": ({"printed": (0.6, 0.2, 0.15, 0.05)}, "refuted"),
    "markov-lengths": ({"printed": (1.719, 1.682)}, "confirmed"),
    "loop-length": ({"half_trace": cosh(l_a / 2) * cos(eps / 2)}, "refuted"),
    "loop-length-approx": ({"bound": 0.015}, "refuted"),
    "loop-density": ({"area": 13.5}, "refuted"),
    "staircase": ({"gaps": (3.06, 9.3)}, "refuted"),
    "angle-density": ({"shift": 2.0}, "refuted"),
    "constant-c": ({"printed": 3.18}, "confirmed"),
    "circle-formulas": ({"denominator": 2}, "refuted"),
    "antiparallel-loop": ({"function": sinh}, "proved"),
    "parallel-loop": ({"half_trace": cosh(l_a / 2) * sinh(delta / 2)}, "refuted"),
    "avoided-loops": ({"like_crossings": 1}, "refuted"),
    "angle-formula": ({"f": F_PARTNER}, "refuted"),
    "trace-sign": ({"product": -a * b * c}, "refuted"),
    "one-crossing-per-angle": ({"orbits": [Word("236645")]}, "confirmed"),
    "small-angle-pattern": ({"witness": "01 0^10 12 4^10"}, "confirmed"),
    "width-formulas": ({"f": 1 - F}, "refuted"),
    "width-density": ({"weight": np.cos}, "refuted"),
    "partner-parallel": ({"f_partner": F}, "refuted"),
    "partner-antiparallel": ({"f_partner": 1 - F_PARTNER}, "refuted"),
    "partner-crossing": ({"threshold": 0}, "refuted"),
    "exceptions-short": ({"loops": ("1", "1172")}, "confirmed"),
    "trace-identity": ({"partner_trace": a * b + c}, "refuted"),
    "angle-width-traces": ({"squares": a**2 + b**2}, "proved"),
    "action-difference": ({"ratio": cos(eps / 2)}, "refuted"),
    "conversion": ({"derivative": tanh(delta / 2) / tan(eps / 2)}, "proved"),
    "example-pair": ({"word": "11172"}, "refuted"),
    "triangle": ({"power": -1}, "proved"),
    "alpha": ({"counted": 0.004284}, "confirmed"),
    "beta": ({"counted": 0.000714}, "confirmed"),
    "p-eff": ({"printed": 7.0}, "refuted"),
}


@pytest.mark.parametrize("id", all_claims())
def test_another_input_changes_the_verdict(id):
    altered, verdict = ALTERED[id]
    finding = checked(all_claims()[id], RUN, **altered)
    assert finding.verdict == verdict != all_claims()[id].recorded
    assert "is recorded" in finding.summary and not finding.witnesses


@pytest.mark.parametrize(
    "id", ["angle-density", "width-density", "ergodic-length", "two-thirds-law", "gaussian", "alpha", "staircase"]
)
@pytest.mark.parametrize("share", [0.0005, 0.003])
def test_a_sample_too_small_to_tell_is_inconclusive(id, share):
    assert checked(all_claims()[id], replace(RUN, share=share)).verdict == "inconclusive"


def test_the_algebra_can_fail():
    assert vanishes(sin(eps / 2) ** 2 + cos(eps / 2) ** 2 - 1)
    assert not vanishes(0, sin(eps / 2) ** 2 - cos(eps / 2) ** 2)


def test_findings_depend_on_the_seed_and_not_on_the_workers():
    check = all_claims()["closing"].check
    assert check(RUN) == check(replace(RUN, workers=3)) != check(replace(RUN, seed=1))


def test_a_sample_resumes_from_its_checkpoints(tmp_path):
    run, seen = replace(RUN, checkpoints=tmp_path), []
    ensemble = samples.ensemble_of(run, "random", *[(200, 10)] * 3)

    def observe(index):
        seen.append(index)
        if len(seen) == 101:
            raise KeyboardInterrupt
        return index / 7

    with pytest.raises(KeyboardInterrupt):
        samples.over_draws(run, "Test", ensemble, observe)
    resumed = samples.over_draws(run, "Test", ensemble, observe)
    assert len(seen) == 201
    assert np.array_equal(resumed.groups, samples.over_draws(RUN, "Test", ensemble, observe).groups)
