"""Showing a study's progress: live on a terminal, as plain lines anywhere else."""

import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import rich.progress
from rich.console import Console

from energyopt.engines.query import Outcome
from energyopt.methods.progress import Progress


class PlainProgress(Progress):
    """A line for each finished solve."""

    def note(self, text: str) -> None:
        sys.stderr.write(f"{text}\n")

    def finished(self, label: str, outcome: Outcome, seconds: float) -> None:
        gap = f", gap {_percent(outcome.gap)}" if math.isfinite(outcome.gap) else ""
        reason = f" ({outcome.reason})" if outcome.reason else ""
        self.note(f"{label}: {outcome.status}{gap}, {seconds:.1f} s{reason}")


class LiveProgress(PlainProgress):
    """The same lines, and below them the gap and time of each solve that is under way."""

    def __init__(self, display: rich.progress.Progress) -> None:
        self._display = display
        self._tasks: dict[str, rich.progress.TaskID] = {}

    def note(self, text: str) -> None:
        self._display.console.print(text, markup=False, highlight=False)

    def started(self, label: str) -> None:
        self._tasks[label] = self._display.add_task(label, total=None, gap="")

    def advanced(self, label: str, gap: float) -> None:
        if label in self._tasks and math.isfinite(gap):
            self._display.update(self._tasks[label], gap=f"gap {_percent(gap)}")

    def finished(self, label: str, outcome: Outcome, seconds: float) -> None:
        if label in self._tasks:
            self._display.remove_task(self._tasks.pop(label))
        super().finished(label, outcome, seconds)


@contextmanager
def shown_progress(quiet: bool) -> Iterator[Progress]:
    """The display that suits standard error."""
    if quiet or not sys.stderr.isatty():
        yield Progress() if quiet else PlainProgress()
        return
    columns = (
        rich.progress.SpinnerColumn(),
        rich.progress.TextColumn("{task.description}  {task.fields[gap]}", markup=False),
        rich.progress.TimeElapsedColumn(),
    )
    with rich.progress.Progress(*columns, console=Console(stderr=True), transient=True) as display:
        yield LiveProgress(display)


def _percent(gap: float) -> str:
    return f"{100 * gap:.4f} %"
