"""bolza spectrum"""

from typing import Annotated

from typer import Option

from ..reports.tables.spreadsheet import write_csv
from ..support.output import require_writable
from . import options
from .terminal import print_json, print_table, progress_shown, say

EXAMPLES = (
    "bolza spectrum --max-length 10",
    "bolza spectrum --max-length 14 --digits 30 --csv spectrum.csv",
    "bolza spectrum --max-length 20 --max-crossings 0",
)


def command(
    max_length: Annotated[float, Option(metavar="L", help="The spectrum is complete up to this length.")],
    max_crossings: options.MaxCrossings = None,
    digits: options.Digits = 15,
    workers: options.Workers = None,
    csv: options.Csv = None,
    json: options.Json = False,
) -> None:
    """The length spectrum of the regular octagon: exact traces, and how many primitive, oriented orbits have each."""
    from ..numeric.enumeration.branches import with_crossings
    from ..numeric.enumeration.length_spectrum import spectrum

    if csv:
        require_writable(csv)
    with progress_shown() as progress:
        found = spectrum(max_length, max_crossings=max_crossings, digits=digits, workers=workers, progress=progress)
    if csv:
        records = (row | {"length": str(line.length)} for row, line in zip(found.records(), found.lines, strict=True))
        write_csv(csv, ("trace_m", "trace_n", "length", "multiplicity"), records)
    if json:
        lines = [x._asdict() | {"trace": x.trace.to_strings(), "length": str(x.length)} for x in found.lines]
        bound = {} if max_crossings is None else {"max_crossings": max_crossings}
        print_json({"format": 1, "max_length": max_length} | bound | {"orbits": found.orbits, "lines": lines})
    else:
        print_table(line._asdict() for line in found.lines)
        say(f"{found.orbits:,} orbits of length at most {max_length:g}{with_crossings(max_crossings)}")
