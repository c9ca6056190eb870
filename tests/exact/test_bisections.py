import pytest
from hypothesis import given
from strategies import codes, words

from bolza import Bisection, InputError


@pytest.mark.parametrize(
    ("a", "b", "kinds", "f"),
    [
        ("36", "6452", "crossing antiparallel", -0.10846693),
        ("1747461746", "174746", "crossing crossing", 0.6306),
        ("0", "00", "degenerate degenerate", 1),
    ],
)
def test_classes(a, b, kinds, f):
    cut = Bisection(a, b)
    assert f"{cut.kind} {cut.partner.kind}" == kinds
    assert float(cut.partner.f) == pytest.approx(f, abs=5e-5)


@given(codes, words(4))
def test_f_is_symmetric_and_the_structure_spells_the_word(code, conjugator):
    cuts = list(Bisection.all_of(code))
    assert len(cuts) == len(code) * (len(code) - 1) // 2
    for cut in cuts[:6]:
        left, z, right = cut.structure
        assert (left * z * right * z.inverse()).letters in code.letters * 2
        assert Bisection(*(conjugator * w * conjugator.inverse() for w in (cut.b, cut.a))).f == cut.f


def test_loops_that_cancel_have_no_f():
    with pytest.raises(InputError, match="identity"):
        _ = Bisection("01", "54").f
