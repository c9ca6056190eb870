"""Dehn twists as substitutions of letters. No geometry enters.

The orbit of a generator crosses those of the three others once. So the twist along it multiplies each of them by it,
on one side or the other. `is_automorphism` confirms that the relator is kept.
"""

from bolza import Word

RELATOR = Word("05274163")


def substituted(word, images):
    whole = images + [image.inverse() for image in images]
    return Word([letter for k in word for letter in whole[k]]).free_reduced()


def is_automorphism(images):
    return substituted(RELATOR, images).is_identity()


def twist(word, along, times=1):
    """The twist along the orbit of the one letter `along`, from 0 to 3."""
    return substituted(word, images_of_twist(along, times))


def images_of_twist(along, times):
    power = Word([along]) ** times
    before = [Word([k]) * power for k in range(along)]
    after = [power.inverse() * Word([k]) for k in range(along + 1, 4)]
    return [*before, Word([along]), *after]
