"""The error for bad input."""


class InputError(ValueError):
    """Input that cannot be used. The message names the input, the cause and the remedy."""


def quoted(text: str, width: int = 40) -> str:
    """A user's text for a message: in quotes, on one line, and cut if it is long.

    >>> print(quoted("0123456789", width=8))
    "01234..."
    """
    shown = text if len(text) <= width else text[: width - 3] + "..."
    return '"' + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in shown) + '"'
