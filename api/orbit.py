"""The orbit that users meet: in a notebook it shows itself as a picture."""

from .numeric import orbit


class Orbit(orbit.Orbit):
    __doc__ = orbit.Orbit.__doc__

    def _repr_svg_(self) -> str:
        from .reports.drawings import draw_orbit, picture_of
        from .reports.pictures import svg_text

        return svg_text(picture_of(lambda ax: draw_orbit(ax, self), 3.6))
