import contextlib
import tracemalloc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import words

from bolza import InputError, Word


@pytest.mark.parametrize(
    ("text", "digits"),
    [
        ("3,6,6", "366"),
        ("{3, 6, 6}", "366"),
        ("(3 6)", "36"),
        ("[3,6]", "36"),
        ("l3 l6^-1", "32"),
        ("(36)^50", "36" * 50),
        ("01^3", "0111"),
        ("(0(12)^2)^-1", "65654"),
        ("3^0 1", "1"),
        ("0^1000", "0" * 1000),
    ],
)
def test_spellings(text, digits):
    assert str(Word(text)) == digits


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("368", "letter 8 at position 3"),
        ("(36", "close it"),
        ("36)", "closes no bracket"),
        ("3,,6", "missing"),
        ("36,45", "one between commas"),
        ("^2", "must follow"),
        ("3.66452E+05", "spreadsheet"),
        ("3x", "character"),
    ],
)
def test_an_error_names_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        Word(text)


@pytest.mark.parametrize(
    "text", ["0^999999999999", "(" * 10_000 + "0" + ")" * 10_000, "((0^99999)^99999)^99999", "0^" + "9" * 9999]
)
def test_limits_are_met_in_little_memory(text):
    tracemalloc.start()
    with pytest.raises(InputError, match="at most"):
        Word(text)
    assert tracemalloc.get_traced_memory()[1] < 2_000_000
    tracemalloc.stop()


def test_a_hundred_million_letters_are_allowed():
    assert len(Word("(01)^50000000")) == 10**8


@settings(max_examples=500)
@given(st.text("0178l_^-+*,(){}[] .e", max_size=9) | st.text(max_size=9))
def test_any_text_gives_a_word_or_a_message(text):
    with contextlib.suppress(InputError):
        assert set(Word(text)[:1000]) <= set(range(8))


@given(words(), st.integers(-3, 3))
def test_a_printed_word_reads_again(word, power):
    assert Word(f"({word})^{power}") == word**power
    assert Word(str(list(word))) == word
