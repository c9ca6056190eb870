"""What the commands print: data on standard output, progress and messages on standard error."""

import errno
import json
import math
import os
import sys
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TextIO

from ..support.errors import InputError, printable
from ..support.progress import Progress

_QUIET_SECONDS, _SECONDS_BETWEEN_LINES = 5, 30


_CLOSED: set[TextIO] = set()
"""The streams whose reader has gone."""


def _is_closed_pipe(error: OSError) -> bool:
    return isinstance(error, BrokenPipeError) or (sys.platform == "win32" and error.errno == errno.EINVAL)


@contextmanager
def _writing_to(stream: TextIO) -> Iterator[None]:
    """A reader such as `head` may go at any time. The command then still writes its files and finds its exit status."""
    try:
        yield
    except OSError as error:
        # What is left in the buffer would fail again as Python ends, and change the exit status.
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        _CLOSED.add(stream)
        if stream is sys.stdout and not _is_closed_pipe(error):
            raise InputError(f"cannot write to the standard output: {error.strerror}") from None


def reader_has_left() -> bool:
    """A command that would only print more can stop then."""
    return sys.stdout in _CLOSED


def say(text: object = "", end: str = "\n") -> None:
    with _writing_to(sys.stdout):
        print(text, end=end)


def flush() -> None:
    with _writing_to(sys.stdout):
        print(end="", flush=True)


def notice(message: str) -> None:
    with _writing_to(sys.stderr):
        print(printable(message), file=sys.stderr, flush=True)


def print_json(data: Any) -> None:
    say(json.dumps(data, allow_nan=False))


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.6g}"
    return "-" if value is None else f"{value:,}" if isinstance(value, int) else printable(str(value))


def print_facts(facts: Mapping[str, Any]) -> None:
    width = max(map(len, facts))
    for name, value in facts.items():
        say(f"{name:<{width}}  {_text(value)}")


class TableStream:
    """Plain columns that never cut or wrap a number. Counts stand to the right, all else to the left.

    Rows are printed in blocks, so that a long table starts at once. A column widens when a block needs it.
    """

    def __init__(self, block: float = 200) -> None:
        self._block = block
        self._waiting: list[Mapping[str, Any]] = []
        self._names: list[str] = []
        self._widths: list[int] = []
        self._sides: list[str] = []

    def add(self, row: Mapping[str, Any]) -> None:
        self._waiting.append(row)
        if len(self._waiting) >= self._block:
            self.flush()

    def flush(self) -> None:
        lines = []
        if self._waiting and not self._names:
            self._names = list(self._waiting[0])
            self._widths = [0] * len(self._names)
            self._sides = [">" if type(value) is int else "<" for value in self._waiting[0].values()]
            lines.append([printable(name) for name in self._names])
        lines += [[_text(row[name]) for name in self._names] for row in self._waiting]
        self._waiting = []
        self._widths = [max([width, *(len(line[k]) for line in lines)]) for k, width in enumerate(self._widths)]
        for line in lines:
            cells = zip(line, self._sides, self._widths, strict=True)
            say("  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip())


def print_table(rows: Iterable[Mapping[str, Any]]) -> None:
    """A whole table, with the same widths throughout."""
    table = TableStream(block=math.inf)
    for row in rows:
        table.add(row)
    table.flush()


def _lines() -> Progress:
    """For a log file: a line now and then."""
    due = time.monotonic()
    starts: dict[str, tuple[float, float]] = {}

    def show(task: str, done: float, total: float) -> None:
        nonlocal due
        now = time.monotonic()
        began, before = starts.setdefault(task, (now, done))
        if done >= total or done < before:
            del starts[task]
        elif now >= max(due, began + _QUIET_SECONDS) and done > before:
            left = round((now - began) * (total - done) / (done - before))
            notice(f"{task}: {done / total:.0%}, about {left // 3600}:{left // 60 % 60:02}:{left % 60:02} left")
            due = now + _SECONDS_BETWEEN_LINES

    return show


@contextmanager
def progress_shown() -> Iterator[Progress]:
    """Bars with the time left on a terminal, and plain lines anywhere else."""
    if not sys.stderr.isatty():
        yield _lines()
        return
    from rich import progress
    from rich.console import Console

    with progress.Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bars:
        tasks: dict[str, progress.TaskID] = {}

        def show(task: str, done: float, total: float) -> None:
            if task not in tasks:
                tasks[task] = bars.add_task(task)
            bars.update(tasks[task], completed=done, total=total)
            if done >= total:
                bars.remove_task(tasks.pop(task))

        yield show
