"""A measurement as a figure, with the ergodic law over it where there is one."""

from collections.abc import Callable

import numpy as np

from ..numeric.fast.tables import Array
from ..numeric.statistics.measurements import Measurement
from ..numeric.theory.loops import AREA
from .evidence.significance import Estimate, curve
from .figures import Figure, Grid, OctagonMap, Panel, Plot

_LAWS: dict[str, tuple[str, Callable[[Array], Array]]] = {
    "landing": ("Eq. (5.9)", lambda angle: np.sin(angle) / 2),
    "angles": ("ergodic limit", lambda angle: np.sin(angle) / (2 * np.pi * AREA)),
    "pairs": ("Eq. (7.20)", lambda angle: -4 * np.log(np.cos(angle / 2))),
}


def _panel(m: Measurement) -> Panel:
    axes, rows = {name.replace("_", " "): x for name, x in m.centres.items()}, np.atleast_2d(m.values).tolist()
    if m.quantity == "coverage":
        cells = tuple(tuple(x if x == x else None for x in row) for row in rows)
        return OctagonMap("Coverage", "density / mean", cells, m.surface)
    if len(axes) == 2:
        (y_label, y), (x_label, x) = axes.items()
        return Grid(m.quantity.capitalize(), x_label, y_label, tuple(x), tuple(y), tuple(map(tuple, rows)))
    label, x = next(iter(axes.items()), ("", np.zeros(1)))
    series = [Estimate(m.values, m.errors, m.orbits).points("measured", x)]
    if m.quantity in _LAWS:
        series.append(curve(_LAWS[m.quantity][0], x, _LAWS[m.quantity][1](x)))
    return Plot(f"{m.orbits:,} orbits", label, m.meaning.replace("L^2", "$L^2$"), tuple(series))


def figure_of(measurement: Measurement) -> Figure:
    return Figure(measurement.quantity, measurement.meaning, (_panel(measurement),))
