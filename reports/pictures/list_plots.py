"""The columns of a listing as a histogram, a scatter plot, or the ranges of its groups."""

from array import array

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Picture
from matplotlib.ticker import MaxNLocator

from ...conjectures.listing.case_list import Listing, Row
from ...numeric.geometry.tables import Array
from ...support.errors import InputError
from ...support.limits import MAX_PLOTTED_ROWS
from .style import BLUE, SKY, house_style

_MOST_BINS = 60
_MOST_MARKERS = 2000


def _bin_edges(values: Array) -> Array:
    """Whole numbers get bins that hold equally many of them."""
    if len(values) == 0 or np.any(values != np.round(values)) or abs(values).max() > 2**50:
        return np.histogram_bin_edges(values, int(np.clip(np.sqrt(len(values)), 10, _MOST_BINS)))
    width = np.ceil((np.ptp(values) + 1) / _MOST_BINS)
    return np.arange(values.min() - 0.5, values.max() + width, width)


class ListPlot:
    """It takes the rows one by one, so that they can be printed meanwhile."""

    def __init__(self, listing: Listing) -> None:
        layout = listing.layout
        self.over = listing.selection.over
        self.is_grouped = layout.group_by is not None
        self.keys = list(layout.columns[:2])
        self.labels = self.keys
        if layout.group_by is not None:
            shown = [f"{part}({text})" for text in layout.measured[:1] for part in ("mean", "min", "max")]
            self.keys = [layout.group_by, *(shown or ["count"])]
            self.labels = [layout.group_by, *(layout.measured[:1] or ["count"])]
        if not self.keys:
            raise InputError("a plot needs a column")
        self._numbers = array("d")

    def add(self, row: Row) -> None:
        """A row with a value that is not defined has no point."""
        if len(self._numbers) > MAX_PLOTTED_ROWS * (len(self.keys) + 1):
            raise InputError(f"a plot takes at most {MAX_PLOTTED_ROWS:,} rows: keep one of each class, or group them")
        values = [row[key] for key in self.keys]
        if all(value is not None and abs(value) < 10**300 for value in values):
            self._numbers.extend([*map(float, values), row.get("weight", 1)])

    def draw(self, ax: Axes | None) -> Axes:
        *columns, weights = np.array(self._numbers).reshape(-1, len(self.keys) + 1).T
        with house_style():
            ax = ax or Picture(figsize=(5.6, 4), layout="constrained").add_subplot()
            if self.is_grouped:
                if len(columns) == 4:
                    ax.vlines(columns[0], columns[2], columns[3], color=SKY, label="least to greatest")
                ax.plot(columns[0], columns[1], "o", color=BLUE, markersize=4, label="mean")
                if len(columns) == 4:
                    ax.legend(frameon=False)
            elif len(columns) == 2:
                x, y = np.unique(np.array(columns), axis=1)
                is_crowded = len(x) > _MOST_MARKERS
                ax.plot(x, y, "o", color=BLUE, markersize=1.2 if is_crowded else 3, rasterized=is_crowded)
            else:
                ax.hist(columns[0], list(_bin_edges(columns[0])), weights=weights, color=BLUE)
            for axis, values in zip((ax.xaxis, ax.yaxis), columns, strict=False):
                if np.all(values == np.round(values)):
                    axis.set_major_locator(MaxNLocator(integer=True))
            ax.set_xlabel(self.labels[0], parse_math=False)
            ax.set_ylabel(self.labels[1] if len(self.labels) > 1 else self.over, parse_math=False)
        return ax
