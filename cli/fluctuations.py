"""bolza fluctuations"""

from pathlib import Path
from typing import Annotated

from typer import Option

from ..api import quantum
from ..reports.tables.spreadsheet import write_csv
from ..support.errors import InputError
from . import options
from .terminal import notice, print_json, print_table, progress_shown

EXAMPLES = (
    "bolza fluctuations --count 250 --surface example --window 0.1 --plot fluctuations.svg",
    "bolza fluctuations --file examples/levels.csv --json",
)

# Half a per cent of the mean spacing within one parity.
_TOLERANCE = 0.01


def command(
    count: Annotated[int | None, Option(metavar="N", help="Compute the lowest N levels of the surface.")] = None,
    surface: options.SurfaceFile = None,
    file: Annotated[
        Path | None, options.file_option("--file", 'Or your own levels, one a line or in a column "value".')
    ] = None,
    degree: Annotated[
        int | None, Option(help="Of the polynomial that unfolds your own.", show_default=str(quantum.DEGREE))
    ] = None,
    window: Annotated[float, Option(help="The form factor is averaged over windows of this width in tau.")] = 0.01,
    store: options.Store = None,
    workers: options.Workers = None,
    scheduler: options.Scheduler = None,
    csv: options.Csv = None,
    plot: options.Plot = None,
    json: options.Json = False,
) -> None:
    """The form factor, the spacings and the number variance of energy levels, beside GOE, GUE and Poisson.

    Each parity is unfolded by itself.
    """
    from ..conjectures.evidence.level_fluctuations import figure_of, require_window

    if (count is None) == (file is None) or (file and (surface or store or scheduler)):
        raise InputError("name one source of levels: --count, with a --surface if you wish, or --file")
    if degree is not None and file is None:
        raise InputError("--degree goes with --file: computed levels are unfolded by Weyl's law")
    require_window(window)
    options.require_outputs(csv, plot)
    with progress_shown() as progress:
        levels = file or quantum.levels(
            count or 0,
            surface=options.surface_from(surface),
            tolerance=_TOLERANCE,
            store=store,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
            notice=notice,
        )
    found = quantum.fluctuations(levels, window=window, degree=degree, notice=notice)
    if csv:
        write_csv(csv, list(found.records()[0]), found.records())
    if plot:
        from ..reports.pictures.plots import save_figure

        save_figure(figure_of(found), plot)
    if json:
        print_json(found.to_json())
    else:
        print_table(found.records())
