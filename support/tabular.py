"""Results that are tables."""

from html import escape
from typing import Any

_SHOWN_ROWS = 60


class Tabular:
    """A result with `records`, which a notebook shows as a table."""

    def records(self) -> list[dict[str, Any]]:
        """The rows, as `pandas.DataFrame` takes them."""
        raise NotImplementedError

    def _repr_html_(self) -> str:
        rows = self.records()
        head = "".join(f"<th>{escape(name)}</th>" for name in (rows[0] if rows else ()))
        body = "".join(
            "<tr>"
            + "".join(f"<td>{escape(f'{x:.10g}' if isinstance(x, float) else str(x))}</td>" for x in row.values())
            + "</tr>"
            for row in rows[:_SHOWN_ROWS]
        )
        caption = getattr(self, "summary", "") + f" The first {_SHOWN_ROWS} of {len(rows):,} rows." * (
            len(rows) > _SHOWN_ROWS
        )
        return f"<table><caption>{escape(caption)}</caption><tr>{head}</tr>{body}</table>"
