"""The fixed words of `bolza check`. A baseline names them, so a word is never changed: add a new name instead."""

import hashlib
from collections.abc import Iterable

from ...exact.words import Word

_ERGODIC = "000341747472472363643606416131414505031471613350524612506130525770521752572063630636305061714727"

CORPUS = {
    "short: one letter": Word("0"),
    "short: the example pair": Word("366452"),
    "short: its partner, with a negative trace": Word("276452"),
    "short: two equal angles": Word("0013"),
    "short: a power": Word("(36)^3"),
    "ergodic": Word(_ERGODIC),
    "long": Word(byte & 7 for byte in hashlib.shake_128(b"bolza").digest(3000)),
    "corner: along a side": Word("250"),
    "corner: through it": Word("7250"),
    "corner: a hidden shortening": Word("052753052"),
    "corner: long beside a side": Word("(052)^20 1"),
    "tiny angle: 2e-19": Word("01 0^30 12 4^30"),
    "tiny angle: either side of the corner": Word("025025025030520520520521641641641636146146146125"),
    "tiny angle: near pi": Word("1747461746174746"),
    "overflow edge: int32": Word("0^15 1"),
    "overflow edge: int64": Word("0^30 1"),
    "overflow edge: float64": Word("0^465 1"),
    "overflow edge: a pure power": Word("0^465"),
}


def corpus_with(own: Iterable[Word]) -> dict[str, Word]:
    """The corpus and a user's words, each under a name that depends on the word alone."""

    def name(word: Word) -> str:
        return (
            f"own: {word}" if len(word) <= 40 else f"own: {word[:24]}... {hashlib.sha256(word.letters).hexdigest()[:8]}"
        )

    return CORPUS | {name(word): word for word in own}
