"""Checking the paper's claims."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from ..support.arguments import whole
from ..support.errors import require_choice
from ..support.progress import Progress, silent

if TYPE_CHECKING:
    from ..conjectures.paper.verification import Verification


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
    from ..conjectures.claim import Effort, Run
    from ..conjectures.paper import verification
    from ..reports.documents.verification_report import require_report_folder, write_report
    from ..support.parallel import worker_count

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
