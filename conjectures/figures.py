"""The data of a figure, with no drawing in it. Labels may hold LaTeX between dollar signs."""

from dataclasses import dataclass
from typing import Literal

from ..numeric.geometry.surface import REGULAR, Surface


@dataclass(frozen=True)
class Series:
    """Measured `points` with standard errors, or a `line` or `steps` of theory."""

    label: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    error: tuple[float, ...] = ()
    style: Literal["points", "line", "steps"] = "points"


@dataclass(frozen=True)
class Plot:
    """One pair of axes. `residuals`, in standard errors, go in a strip below it; `marks` are labelled x values."""

    title: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    residuals: tuple[Series, ...] = ()
    marks: tuple[tuple[str, float], ...] = ()
    log_x: bool = False
    log_y: bool = False


@dataclass(frozen=True)
class OctagonMap:
    """A density on a square grid over [-1, 1]^2 of the Poincare disc: `values[row][column]`, with y rising by row.

    A cell outside the octagon holds None.
    """

    title: str
    value_label: str
    values: tuple[tuple[float | None, ...], ...]
    surface: Surface = REGULAR


@dataclass(frozen=True)
class Grid:
    """Values on equal bins: `values[row][column]` belongs to the centres `y[row]` and `x[column]`."""

    title: str
    x_label: str
    y_label: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    values: tuple[tuple[float, ...], ...]


Panel = Plot | OctagonMap | Grid


@dataclass(frozen=True)
class Figure:
    """Panels side by side. `id` names its CSV file; `paper_figure` is the number of the figure that it redraws."""

    id: str
    caption: str
    panels: tuple[Panel, ...]
    paper_figure: int | None = None
