"""How work tells its caller where it stands."""

import warnings
from collections.abc import Callable

Progress = Callable[[str, float, float], None]
"""Called with the name of a task, the work done and the work in all, in any one unit."""


def silent(task: str, done: float, total: float) -> None:
    """The progress callback that shows nothing."""


Notice = Callable[[str], None]
"""Called with a sentence that the user should read, though the work goes on."""


def unheard(message: str) -> None:
    """The notice callback that shows nothing."""


def warn(message: str) -> None:
    """The `Notice` of a public function: a Python warning."""
    warnings.warn(message, stacklevel=4)


class Compiling:
    """`notice` hears, once, that kernels are being compiled. Only the command line sets it."""

    notice: Notice = unheard


def announce_compiling() -> None:
    tell, Compiling.notice = Compiling.notice, unheard
    tell("Compiling for this machine. That takes some seconds, and only the first time.")
