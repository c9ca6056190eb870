"""The commands as functions. Each loads numba, sympy or matplotlib only when it is called."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from .exact.errors import InputError, require_choice
from .exact.progress import Notice, Progress, silent
from .exact.words import Word, WordLike
from .numeric.reals import real, whole
from .numeric.surface import REGULAR, Surface
from .orbit import Orbit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .conjectures.sweeps.conjecture import Conjecture
    from .conjectures.sweeps.result import SweepResult
    from .conjectures.sweeps.sources import Source
    from .conjectures.verification import Verification
    from .numeric.fast.segments import Segments
    from .numeric.fast.small_angles import Pairs
    from .numeric.spectrum import Spectrum
    from .numeric.statistics.measurements import Measurement
    from .numeric.statistics.samples import Orbits, Sample

T = TypeVar("T")


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=4)


def _optional(convert: Callable[[Any, str], T], value: Any, what: str) -> T | None:
    return None if value is None else convert(value, what)


def _as_orbit(orbit: Orbit | WordLike) -> Orbit:
    """An orbit keeps its own surface and digits."""
    return orbit if isinstance(orbit, Orbit) else Orbit(orbit)


def read_words(path: Path | str) -> list[Word]:
    """The words of a list, or of a table with a column "word". A title line gives a warning."""
    from .exact.wordfiles import read_rows

    return [row.word for row in read_rows(Path(path), _warn)]


def read_surface(path: Path | str) -> Surface:
    """An irregular octagon from a TOML file, for the `surface` argument of the other functions."""
    from .numeric import surface_file

    return surface_file.read_surface(path, _warn)


def spectrum(max_length: float, *, digits: int = 15, workers: int | None = None) -> Spectrum:
    """Exact traces and multiplicities of all primitive orbits of the regular octagon up to a length.

    >>> [line.multiplicity for line in spectrum(7).lines]
    [24, 24, 48, 96]
    """
    from .numeric import spectrum

    return spectrum.spectrum(real(max_length, "max_length"), digits=digits, workers=workers)


def sample(
    kind: str = "trajectory",
    *,
    letters: int | None = None,
    length: float | None = None,
    count: int = 1,
    seed: int = 0,
    per_letter: float | None = None,
    insertion: int | None = None,
    surface: Surface = REGULAR,
) -> Sample:
    """A seeded sequence of codes, each drawn when it is asked for. docs/statistics.md lists the kinds.

    >>> [len(word) for word in sample("random", letters=50, count=2)]
    [50, 50]
    """
    from .numeric.statistics.ensembles import ENSEMBLES, Ensemble
    from .numeric.statistics.families import FAMILIES, Family

    require_choice(kind, [*ENSEMBLES, *FAMILIES], "ensemble")
    letters = _optional(whole, letters, "letters")
    length = _optional(real, length, "length")
    count = whole(count, "count")
    seed = whole(seed, "seed")
    per_letter = _optional(real, per_letter, "per_letter")
    insertion = _optional(whole, insertion, "insertion")
    if kind in ENSEMBLES:
        return Ensemble(kind, letters, length, count, seed, surface, per_letter, insertion)
    if letters is None or (length, per_letter, insertion) != (None, None, None):
        raise InputError(f'the family "{kind}" takes its size in letters, and no other setting')
    return Family(kind, letters, count, seed, surface)


def measure(
    quantity: str,
    orbits: Orbits,
    *,
    bins: int = 36,
    max_angle: float | None = None,
    max_width: float = 0.5,
    max_loop: float = 15.0,
    min_wave: float = 16.0,
    max_wave: float = 64.0,
    window: float = 6.0,
    surface: Surface | None = None,
    workers: int | None = None,
    progress: Progress = silent,
) -> Measurement:
    """A quantity of docs/statistics.md on a sample or on words, as numpy arrays with standard errors.

    >>> measure("angles", "366452", bins=3).counts.tolist()
    [1.0, 4.0, 0.0]
    """
    from .numeric.statistics import measurements

    return measurements.measure(
        quantity,
        orbits,
        bins=whole(bins, "bins"),
        max_angle=_optional(real, max_angle, "max_angle"),
        max_width=real(max_width, "max_width"),
        max_loop=real(max_loop, "max_loop"),
        waves=(real(min_wave, "min_wave"), real(max_wave, "max_wave")),
        window=real(window, "window"),
        surface=surface,
        workers=workers,
        progress=progress,
    )


def pairs(orbit: Orbit | WordLike, max_angle: float) -> Pairs:
    """The crossings of one orbit below an angle, with their partners, as numpy arrays.

    >>> pairs("366452", 1.0).partner(0).is_conjugate("276452")
    True
    """
    from .numeric.fast.small_angles import small_angle_pairs

    orbit = _as_orbit(orbit)
    return small_angle_pairs(orbit.code, real(max_angle, "max_angle"), orbit.surface)


def segment_arrays(orbit: Orbit | WordLike) -> Segments:
    """All segments of an orbit as float64 arrays, in linear time."""
    from .numeric.fast.segments import segments

    orbit = _as_orbit(orbit)
    return segments(orbit.code, orbit.surface)


def _conjecture(claim: Any, given: str | None, over: str, symmetric: bool | None, processes: bool) -> Conjecture:
    from .conjectures.formulas.classes import Classes
    from .conjectures.formulas.formula import Formula
    from .conjectures.sweeps.functions import Function

    if isinstance(claim, str):
        return Formula(claim, given, over)
    if claim is None and (given is not None or over):
        raise InputError("`given` and `over` say where a claim is tested, but there is no claim: add one")
    if claim is None:
        return Classes()
    if not callable(claim):
        raise InputError('a claim is a formula, such as "F > 0", or a function')
    if given is not None:
        raise InputError("`given` goes with a formula: let the function return None for a case that it skips")
    return Function(claim, over, bool(symmetric), Orbit, processes)


def _source(max_letters: int | None, max_length: float | None, sample: Sample | None) -> Source:
    from .conjectures.sweeps import sources

    if [max_letters, max_length, sample].count(None) != 2:
        raise InputError("name one source of orbits: the most letters, the greatest length, a sample, or words")
    if sample is not None:
        return sources.sampled(sample)
    return sources.up_to_length(max_length or 0) if max_letters is None else sources.up_to_letters(max_letters)


def sweep(
    claim: str | Callable[[Any], bool | None] | None = None,
    *,
    given: str | None = None,
    over: str | None = None,
    max_letters: int | None = None,
    max_length: float | None = None,
    orbits: Orbits | None = None,
    surface: Surface | None = None,
    symmetric: bool | None = None,
    store: Path | str | None = None,
    workers: int | None = None,
    processes: bool = False,
    scheduler: str | None = None,
    progress: Progress = silent,
    notice: Notice = _warn,
) -> SweepResult:
    """Test a formula or a function on every case of a source; with no claim, classify all bisections.

    A formula is tested on one orbit for all its symmetric images, and a function only if `symmetric` is True. A
    function is called in this process, one case at a time, unless `processes` sends it to `workers` others.

    >>> result = sweep("F_partner < 0", given="0 < F < 1", max_letters=5)
    >>> result.status, result.failures, result.counterexamples[0].words
    ('refuted', 144, ('6', '6056'))
    """
    from .conjectures.sweeps.runner import run_sweep
    from .numeric.statistics.samples import as_sample

    listed = None if orbits is None else as_sample(orbits, surface)
    return run_sweep(
        _conjecture(claim, given, over or "", symmetric, processes),
        _source(_optional(whole, max_letters, "max_letters"), _optional(real, max_length, "max_length"), listed),
        listed.surface if listed else surface or REGULAR,
        use_symmetry=symmetric is not False,
        store=None if store is None else Path(store),
        workers=workers,
        scheduler=scheduler,
        progress=progress,
        notice=notice,
    )


def verify(
    claims: str | Iterable[str] = (),
    *,
    effort: str = "standard",
    seed: int = 0,
    out: Path | str | None = None,
    workers: int | None = None,
    progress: Progress = silent,
) -> Verification:
    """Check the paper's claims with these ids, or all, and write the report to the folder `out` if one is named.

    At the effort "paper" finished work is kept in that folder until the report is written, so the run can resume.

    >>> verify("side-rotation").records()
    [{'id': 'side-rotation', 'section': 'II', 'verdict': 'corrected', 'evidence': 'symbolic'}]
    """
    from .conjectures import verification
    from .conjectures.claim import Effort, Run
    from .numeric.parallel import worker_count
    from .reports.verification import require_report_folder, write_report

    require_choice(effort, list(Effort), "effort")
    chosen = verification.selected([claims] if isinstance(claims, str) else claims)
    run = Run(Effort(effort), whole(seed, "seed"), worker_count(workers), progress=progress)
    if out is None:
        return verification.verify(chosen, run)
    require_report_folder(Path(out))
    with verification.resumable(run, Path(out), chosen) as run:
        result = verification.verify(chosen, run)
        write_report(result, Path(out))
    return result


def draw(
    orbit: Orbit | WordLike,
    *,
    crossing: int | None = None,
    partner: bool = False,
    unfolded: bool = False,
    ax: Axes | None = None,
    out: Path | str | None = None,
) -> Axes:
    """Draw an orbit on `ax`, or on a new figure, and save that to `out` (.svg, .png or .pdf) if a file is named.

    `crossing` is the number, from 1 by rising angle, of the crossing whose loops and `partner` are shown.
    """
    from .reports import drawings
    from .reports.pictures import require_picture_path, save_picture

    path = _as_orbit(orbit)
    if out is not None:
        require_picture_path(Path(out))
    if unfolded and (partner or crossing is not None):
        raise InputError("an unfolded axis shows no crossing and no partner: draw them in the octagon")
    chosen = (
        drawings.chosen_crossing(path, 1 if crossing is None else crossing) if partner or crossing is not None else None
    )

    def paint(axes: Axes) -> None:
        drawings.draw_axis(axes, path) if unfolded else drawings.draw_orbit(axes, path, chosen, partner=partner)

    if ax is None:
        ax = drawings.picture_of(paint).axes[0]
    else:
        paint(ax)
    if out is not None:
        save_picture(ax.figure.figure, Path(out))
    return ax
