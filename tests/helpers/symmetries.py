"""The sixteen symmetries of the regular octagon, with and without time reversal."""

from dataclasses import dataclass

from bolza.exact.letters import relabelled
from bolza.exact.words import Word


@dataclass(frozen=True)
class Symmetry:
    """A reflection in the real axis or none, then a rotation by `rotation` * pi/4, then time reversal or none."""

    rotation: int
    reflected: bool
    time_reversed: bool

    def __call__(self, word: Word) -> Word:
        image = Word(relabelled(word.letters, -1 if self.reflected else 1, self.rotation))
        return image.inverse() if self.time_reversed else image

    @property
    def keeps_left(self) -> bool:
        """Whether left stays left. If not, the image of a code through the corner must be pruned again."""
        return self.reflected == self.time_reversed


SYMMETRIES = tuple(Symmetry(k, mirror, back) for back in (False, True) for mirror in (False, True) for k in range(8))
