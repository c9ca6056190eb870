"""How long work tells its caller where it stands."""

from collections.abc import Callable

Progress = Callable[[str, float, float], None]
"""Called with the name of a task, the work done and the work in all, in any one unit."""


def silent(task: str, done: float, total: float) -> None:
    """The progress callback that shows nothing."""
