"""All claims, found in the files of this folder, in the order of the paper."""

from functools import cache
from importlib import import_module
from pathlib import Path

from ..claim import Claim

SECTIONS = {
    "I": "Introduction",
    "II": "The Hadamard-Gutzwiller model",
    "III": "Construction of long periodic orbits",
    "IV": "Pruning",
    "V": "Ergodic periodic orbits",
    "V A": "Number of symbols against orbit length",
    "V B": "Symbol correlations in ergodic orbits",
    "VI A": "Loops at crossings",
    "VI B": "Loops at avoided crossings",
    "VII A": "Symbolic dynamics of crossings",
    "VII B": "Symbolic dynamics of avoided crossings",
    "VII C": "Partnership",
    "VII D": "Example of a Sieber-Richter pair",
    "Appendix A": "Action difference from hyperbolic triangles",
    "Appendix B": "Effective number of symbols",
}


@cache
def all_claims() -> dict[str, Claim]:
    files = sorted(Path(__file__).parent.glob("s[0-9a-z]*_*.py"))
    modules = [import_module(f"{__package__}.{file.stem}") for file in files]
    declared = [value for module in modules for value in vars(module).values() if isinstance(value, Claim)]
    return {claim.id: claim for claim in sorted(declared, key=lambda claim: list(SECTIONS).index(claim.section))}
