"""The Python API. The command line calls nothing else to solve a case."""

import os
import shutil
import threading
import time
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from energyopt.case.derived.rolling_start import from_a_known_start
from energyopt.case.derived.typical_days import reduced
from energyopt.case.loading import load_case
from energyopt.case.resolved import Case
from energyopt.case.text.yaml_text import dump
from energyopt.engines.clock import Clock, available_cores, cancelling_on_interrupt
from energyopt.errors import EnergyoptError, InputError, NoSolutionError
from energyopt.methods.journal import Journal
from energyopt.methods.operation.rolling import UnfinishedSchedule
from energyopt.methods.progress import Progress
from energyopt.methods.runner import Runner
from energyopt.methods.study import run_study
from energyopt.model.custom import Customizer
from energyopt.results.bundle import read_bundle
from energyopt.results.collection import collect
from energyopt.results.results import Results
from energyopt.results.schedule import schedule
from energyopt.results.storing.folder import (
    PREVIOUS,
    RESULT,
    SCHEDULE,
    check_writable,
    has_schedule,
    mark_failed,
)

__all__ = ["load_case", "open_results", "solve"]
_RESERVE_SHARE, _RESERVE = 0.1, 5.0
"""This share of a time limit, up to these seconds, is kept for starting, verifying and writing."""


def solve(
    case: Case | str | Path,
    out: str | Path | None = None,
    *,
    jobs: int | None = None,
    customize: Customizer | None = None,
    progress: Progress | None = None,
) -> Results:
    """Run a case's study, and return its verified results.

    With `out`, the bundle is written to that folder, and an interrupted study resumes from its finished
    solves. `jobs` is the number of cores, by default all. `customize` is called with the model before it
    is solved, and may add linopy variables and constraints. Ctrl-C writes the best that was found so far.
    """
    began = time.monotonic()
    folder = None if out is None else Path(out)
    try:
        case = case if isinstance(case, Case) else load_case(case)
    except InputError as error:
        raise noted_in(folder, error) from None
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs must be 1 or more, not {jobs}.")
    if folder:
        check_writable(folder)
    journal = Journal(_journal_folder(folder)) if folder else None
    if journal and journal.drop_if_foreign() and progress:
        progress.note(f"{journal.folder} was left by another version of energyopt. The study starts afresh.")
    limit = case.spec.study.time_limit
    clock = Clock.after(limit and limit - min(_RESERVE_SHARE * limit, _RESERVE))
    runner = Runner(case, jobs or available_cores(), clock, progress or Progress(), journal, customize)
    interrupted = threading.Event()
    try:
        with cancelling_on_interrupt(clock, interrupted):
            findings = run_study(runner)
        # Typical days and scenarios rewrite the case that is solved. The user's own is kept beside it.
        given = {} if findings.case is case else {"given_case": dump(dict(case.document))}
        engines = " ".join(sorted(runner.engines_used))
        results = collect(findings, engine=engines, seconds=time.monotonic() - began, **given)
    except (EnergyoptError, UnfinishedSchedule) as failure:
        if interrupted.is_set():
            raise KeyboardInterrupt from failure
        if journal and isinstance(failure, NoSolutionError):
            shutil.rmtree(journal.folder, ignore_errors=True)
        if isinstance(failure, UnfinishedSchedule):
            raise noted_in(folder, failure.error, schedule(failure.case, failure.data)) from None
        raise noted_in(folder, failure) from failure.__cause__
    if interrupted.is_set():
        if folder:
            kept = (
                folder.resolve().with_name(f"{folder.resolve().name}-interrupted")
                if (folder / RESULT).exists()
                else folder
            )
            results.save(kept)
            runner.progress.note(f"The best that was found so far is verified, and written to {kept}.")
        raise KeyboardInterrupt
    if folder:
        results.save(folder)
    if journal and results.complete:
        shutil.rmtree(journal.folder, ignore_errors=True)
    return results


def noted_in(
    folder: Path | None, error: EnergyoptError, planned: pd.DataFrame | None = None
) -> EnergyoptError:
    """Note a failure in the folder, and say in the error what is there now. Bad input leaves a design alone."""
    if folder is None or (isinstance(error, InputError) and not has_schedule(folder)):
        return error
    notes = [f"The earlier result is in {folder / PREVIOUS}."] * mark_failed(folder, str(error), planned)
    notes += [f"The schedule so far is in {folder / SCHEDULE}."] * (planned is not None)
    return type(error)("\n".join([str(error), *notes])) if notes else error


def open_results(folder: str | Path) -> Results:
    """Read a bundle that this release, or an earlier one, wrote."""
    return read_bundle(Path(folder))


@dataclass(frozen=True)
class Plan:
    """How large a case's model is, and how it would be solved."""

    rows: int
    columns: int
    integers: int
    engine: str
    reason: str


def plan(case: Case) -> Plan:
    """Build the model and choose the engine, without solving."""
    runner = Runner(from_a_known_start(case) if case.spec.study.method == "rolling" else reduced(case))
    problem, choice = runner.compiled.problem, runner.choice
    rows, columns = problem.matrix.shape
    return Plan(rows, columns, int(problem.integer.sum()), choice.engine.name, choice.reason)


def _journal_folder(folder: Path) -> Path:
    """Beside the bundle, so that the bundle can be swapped whole; inside it if only that is writable."""
    real = folder.resolve()
    if real.exists() and not os.access(real.parent, os.W_OK):
        return real / ".resume"
    return real.with_name(f".{real.name}.resume")
