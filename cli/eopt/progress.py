"""Showing a study's progress: live on a terminal, as plain lines anywhere else."""

import logging
import math
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from energyopt.engines.query import Outcome
from energyopt.methods.progress import Progress

if TYPE_CHECKING:
    import rich.progress

_FIRST, _EVERY = 3.0, 10.0
"""Seconds before a solve's first plain line, and between its lines."""


class PlainProgress(Progress):
    """A line for each finished solve. A long one also gets a line now and then, with its best value and gap."""

    def __init__(self) -> None:
        self._shown: dict[str, tuple[float, str]] = {}

    def started(self, label: str) -> None:
        self._shown[label] = time.monotonic() - _EVERY + _FIRST, ""

    def advanced(self, label: str, best: str, gap: float) -> None:
        when, said = self._shown.get(label, (math.inf, ""))
        if time.monotonic() - when >= _EVERY and (text := _so_far(best, gap)) != said:
            self._shown[label] = time.monotonic(), text
            self.note(f"{label}: so far {text}")

    def note(self, text: str) -> None:
        sys.stderr.write(f"{text}\n")

    def finished(self, label: str, outcome: Outcome, seconds: float) -> None:
        gap = f", gap {_percent(outcome.gap)}" if math.isfinite(outcome.gap) else ""
        reason = f" ({outcome.reason})" if outcome.reason else ""
        self.note(f"{label}: {outcome.status}{gap}, {seconds:.1f} s{reason}")


class LiveProgress(PlainProgress):
    """The same lines, and below them the gap and time of each solve that is under way."""

    def __init__(self, display: "rich.progress.Progress") -> None:
        self._display = display
        self._tasks: dict[str, rich.progress.TaskID] = {}

    def note(self, text: str) -> None:
        self._display.console.print(text, markup=False, highlight=False)

    def started(self, label: str) -> None:
        self._tasks[label] = self._display.add_task(label, total=None, gap="")

    def advanced(self, label: str, best: str, gap: float) -> None:
        if label in self._tasks:
            self._display.update(self._tasks[label], gap=_so_far(best, gap))

    def finished(self, label: str, outcome: Outcome, seconds: float) -> None:
        if label in self._tasks:
            self._display.remove_task(self._tasks.pop(label))
        super().finished(label, outcome, seconds)


@contextmanager
def shown_progress(quiet: bool) -> Iterator[Progress]:
    """The display that suits standard error."""
    if quiet or not sys.stderr.isatty():
        with _hearing_log(Progress() if quiet else PlainProgress()) as progress:
            yield progress
        return
    import rich.progress
    from rich.console import Console

    columns = (
        rich.progress.SpinnerColumn("dots" if sys.stderr.encoding.startswith("utf") else "line"),
        rich.progress.TextColumn("{task.description}  {task.fields[gap]}", markup=False),
        rich.progress.TimeElapsedColumn(),
    )
    with (
        rich.progress.Progress(*columns, console=Console(stderr=True), transient=True) as display,
        _hearing_log(LiveProgress(display)) as progress,
    ):
        yield progress


@contextmanager
def _hearing_log(progress: Progress) -> Iterator[Progress]:
    """Show what the package logs, such as that it is compiling, among the notes."""

    class Notes(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            progress.note(record.getMessage())

    log, handler = logging.getLogger("energyopt"), Notes()
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        yield progress
    finally:
        log.removeHandler(handler)


def _so_far(best: str, gap: float) -> str:
    return f"{best}, gap {_percent(gap)}" if math.isfinite(gap) else best


def _percent(gap: float) -> str:
    return f"{100 * gap:.4f} %"
