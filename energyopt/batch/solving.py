"""Solving one run inside a worker process. Whatever happens becomes a record."""

import time
import traceback
from dataclasses import replace
from pathlib import Path

from energyopt.api import solve
from energyopt.batch.records import Record, RunStatus
from energyopt.case.resolved import Case
from energyopt.engines.query import Outcome
from energyopt.errors import EnergyoptError, NoSolutionError, TimeLimitError
from energyopt.methods.progress import Progress
from energyopt.results.results import SETTLED, Results


class _LoggedProgress(Progress):
    def note(self, text: str) -> None:
        print(f"{time.strftime('%Y-%m-%d %H:%M:%S')} {text}", flush=True)

    def finished(self, label: str, outcome: Outcome, seconds: float) -> None:
        reason = f" ({outcome.reason})" if outcome.reason else ""
        self.note(f"{label}: {outcome.status}, gap {outcome.gap:.2g}, {seconds:.1f} s{reason}")


def solve_run(case: Case, bundle: Path, cores: int) -> Record:
    """Solve a case into a bundle, telling of it on standard output."""
    began, progress = time.monotonic(), _LoggedProgress()
    try:
        results = solve(case, bundle, jobs=cores, progress=progress)
    except Exception as error:
        if not isinstance(error, EnergyoptError):
            traceback.print_exc()
        record = _failure(error)
    else:
        for text in results.warnings:
            progress.note(f"Warning: {text}")
        record = _finding(results, bundle)
    return replace(record, seconds=round(time.monotonic() - began, 2))


def _finding(results: Results, bundle: Path) -> Record:
    case_spec = results.case.spec
    units = {name: each.unit for name, each in results.indicators.items()}
    units |= {f"size.{name}": each.size_unit for name, each in case_spec.technologies.items()}
    front = {str(name): column.tolist() for name, column in results.pareto.items()}
    if (economics := results.tables.get("economics")) is not None:
        money = results.indicators["npc"].unit
        figures = {"simple_payback": "years", "discounted_payback": "years", "npv": money, "irr": "1"}
        rows = economics.set_index("point").reindex(front["point"])
        front, units = {name: rows[name].tolist() for name in figures} | front, figures | units
        front = {name: front[name] for name in sorted(front, key=lambda name: name in figures)}
    files = {file.name: file.stat().st_size for file in bundle.iterdir() if file.suffix in (".csv", ".nc")}
    record = Record(
        RunStatus.DONE, front=front, objectives=case_spec.study.objectives, units=units, files=files
    )
    if results.complete:
        return record
    if "unmet" in results.tables:
        return replace(record, status=RunStatus.PARTIAL, reason=f"{str(results.shortcoming).capitalize()}.")
    missing = results.tables["missing"]["status"].tolist() if "missing" in results.tables else []
    unproven = [status for status in results.solutions["status"] if status not in SETTLED]
    causes = ", ".join(sorted({*missing, *unproven}))
    reason = f"Points missing: {len(missing)}, not proven within the gap: {len(unproven)} ({causes})."
    return replace(record, status=RunStatus.PARTIAL, reason=reason)


def _failure(error: Exception) -> Record:
    message = str(error)
    if isinstance(error, MemoryError):
        return Record(RunStatus.OUT_OF_MEMORY, f"The memory ran out. {message}".strip())
    if isinstance(error, NoSolutionError):
        is_unbounded = "unbounded" in message.partition(":")[0].lower()
        return Record(RunStatus.UNBOUNDED if is_unbounded else RunStatus.INFEASIBLE, message)
    if isinstance(error, TimeLimitError):
        return Record(RunStatus.TIME_LIMIT, message)
    is_worded = isinstance(error, EnergyoptError)
    return Record(RunStatus.FAILED, message if is_worded else f"{type(error).__name__}: {message}")
