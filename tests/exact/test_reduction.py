import json

from hypothesis import given
from strategies import disguises, orbit_words, turning_words, words

from bolza import Word
from bolza.exact.certificates import Certificate, replay
from bolza.exact.elements import IDENTITY
from bolza.exact.reduction import REVERSIBLE_PATTERNS, flip, reversible_places


@given(words(30) | turning_words())
def test_reductions_keep_the_matrix_and_their_certificates_replay(word):
    for reduced, certificate in (
        (word.free_reduced(), word.certificate(free=True)),
        (word.dehn_reduced(), word.certificate()),
    ):
        assert reduced.matrix == word.matrix
        assert replay(Certificate(*json.loads(json.dumps(certificate))))
        assert not replay(certificate._replace(result=certificate.result + "0"))


@given(disguises())
def test_the_word_problem_agrees_with_matrices(pair):
    word = pair[0] * pair[1].inverse()
    assert word.is_identity() == (not word.dehn_reduced()) == (word.matrix == IDENTITY) == pair[0].equals(pair[1])


def test_the_patterns_are_all_four_letter_words_that_equal_their_reverse():
    four = (Word(f"{k:04o}") for k in range(8**4))
    equal = {w for w in four if w != w[::-1] and w.free_reduced() == w and w.matrix == w[::-1].matrix}
    assert equal == set(REVERSIBLE_PATTERNS)


@given(orbit_words)
def test_a_flip_keeps_the_class(word):
    assert all(flip(word, place).is_conjugate(word) for place in reversible_places(word, cyclic=True))
