"""Pictures of orbits."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from ..exact.words import WordLike
from ..numeric.orbits.periodic_orbit import Orbit, as_orbit, on_one_surface
from ..support.errors import InputError
from ..support.notebook import show_with

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw(
    orbit: Orbit | WordLike,
    *others: Orbit | WordLike,
    crossing: int | None = None,
    partner: bool = False,
    unfolded: bool = False,
    ax: Axes | None = None,
    out: Path | str | None = None,
) -> Axes:
    """Draw an orbit on `ax`, or on a new figure, and save that to `out` (.svg, .png or .pdf) if a file is named.

    With `others`, it marks where they meet. Of one orbit,
    `crossing` is the number, from 1 by rising angle, of the crossing whose loops and `partner` are shown.

    >>> axes = draw("366452", crossing=1, partner=True)
    >>> axes.get_aspect()
    1.0
    """
    from ..reports.pictures import drawings
    from ..reports.pictures.style import require_picture_path, save_picture

    path = as_orbit(orbit)
    if others and (unfolded or partner or crossing is not None):
        raise InputError("a crossing, a partner and an unfolded axis belong to one orbit: give just one")
    if out is not None:
        require_picture_path(Path(out))
    if unfolded and (partner or crossing is not None):
        raise InputError("an unfolded axis shows no crossing and no partner: draw them in the octagon")
    chosen = (
        drawings.chosen_crossing(path, 1 if crossing is None else crossing) if partner or crossing is not None else None
    )

    def paint(axes: Axes) -> None:
        if others:
            drawings.draw_orbits(axes, on_one_surface([orbit, *others]))
        elif unfolded:
            drawings.draw_axis(axes, path)
        else:
            drawings.draw_orbit(axes, path, chosen, partner=partner)

    if ax is None:
        ax = drawings.picture_of(paint).axes[0]
    else:
        paint(ax)
    if out is not None:
        save_picture(ax.figure.figure, Path(out))
    return ax


def _small_picture(orbit: Orbit) -> str:
    from ..reports.pictures.drawings import draw_orbit, picture_of
    from ..reports.pictures.style import svg_text

    return svg_text(picture_of(lambda ax: draw_orbit(ax, orbit), 3.6))


show_with(Orbit, _small_picture)
