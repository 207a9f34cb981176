"""Running a paper's studies. A run that has finished before, on the same case and data, is reused."""

import itertools
import json
import math
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from energyopt.api import load_case, open_results, solve
from energyopt.case.identity import identity_of
from energyopt.case.resolved import Case
from energyopt.case.text.overrides import apply
from energyopt.case.text.yaml_reader import read_document, validate
from energyopt.errors import EnergyoptError, TimeLimitError
from energyopt.files import atomic_file
from energyopt.methods.progress import Progress
from energyopt.papers.loading import LoadedPaper
from energyopt.papers.schema import Scalar, Study
from energyopt.profiles.synthesis.recipe import Recipe
from energyopt.profiles.synthesis.table import generate, write_table
from energyopt.results.results import Results
from energyopt.results.storing.folder import RESULT

_NO_SOLUTION = "no-solution.txt"
"""Marks a run whose time ran out before any solution. That is a finding, and is kept like a result."""
_CPU_SECONDS = ".cpu-seconds"
"""The suffix of a file beside each bundle. CPU time changes less than wall time with the number of cores."""


@dataclass(frozen=True, eq=False)
class Run:
    """One case of a study."""

    study: str
    labels: dict[str, Scalar]
    """Its variant, and its value of each grid key."""
    case: Case

    def __str__(self) -> str:
        return ", ".join([self.study, *(f"{key} = {value}" for key, value in self.labels.items())])


def plan_runs(paper: LoadedPaper, overrides: Sequence[str]) -> list[Run]:
    """Load every run's case, so that a fault in the last shows before the first is solved."""
    runs: list[Run] = []
    for name, study in paper.spec.studies.items():
        try:
            with tempfile.TemporaryDirectory() as folder:
                series = _generate_series(paper, study, Path(folder))
                for labels in _combinations(study):
                    variant = study.variants.get(str(labels.get("variant")), {})
                    changes = [*series.items(), *study.set.items(), *variant.items()]
                    changes += [(key, labels[key]) for key in study.grid]
                    settings = [f"{key}={json.dumps(value, ensure_ascii=False)}" for key, value in changes]
                    runs.append(Run(name, labels, load_case(paper.file(study.case), [*settings, *overrides])))
        except EnergyoptError as error:
            raise type(error)(paper.document.describe((("studies", name), f":\n{error}"))) from error
    return runs


def _generate_series(paper: LoadedPaper, study: Study, folder: Path) -> dict[str, str]:
    """The files, by their dotted key in the case."""
    files = {}
    for number, (name, source) in enumerate(study.series.items()):
        recipe = validate(apply(read_document(paper.file(source.recipe)), source.set), Recipe)
        write_table(generate(recipe), file := folder / f"{number}.csv")
        files[f"series.{name}"] = str(file)
    return files


@dataclass(frozen=True, eq=False)
class Finished:
    """What a run gave."""

    results: Results | None
    """None if its time ran out without a solution."""
    cpu_seconds: float
    """For building, solving, verifying and writing, over all threads. NaN if it was not measured whole."""


def finish(run: Run, folder: Path, jobs: int | None, progress: Progress) -> Finished:
    """Solve a run, unless an earlier call has."""
    bundle = folder / f"{run.study}-{identity_of(run.case)[:12]}"
    if (bundle / RESULT).exists() or (bundle / _NO_SOLUTION).exists():
        progress.note(f"Study {run}: reused.")
    else:
        progress.note(f"Study {run}:")
        _solve(run, bundle, jobs, progress)
    timing = bundle.with_suffix(_CPU_SECONDS)
    return Finished(
        open_results(bundle) if (bundle / RESULT).exists() else None,
        float(timing.read_text(encoding="utf-8")) if timing.exists() else math.nan,
    )


def _solve(run: Run, bundle: Path, jobs: int | None, progress: Progress) -> None:
    timing, began = bundle.with_suffix(_CPU_SECONDS), time.process_time()
    is_resumed = timing.exists() and not math.isfinite(float(timing.read_text(encoding="utf-8")))
    _write(timing, math.nan)
    try:
        solve(run.case, bundle, jobs=jobs, progress=progress)
    except TimeLimitError as error:
        _write(bundle / _NO_SOLUTION, error)
    except EnergyoptError as error:
        timing.unlink()
        raise type(error)(f"Study {run}: {error}") from error
    if not is_resumed:
        _write(timing, time.process_time() - began)


def _write(file: Path, content: object) -> None:
    with atomic_file(file) as draft:
        draft.write_text(f"{content}\n", encoding="utf-8")


def _combinations(study: Study) -> list[dict[str, Scalar]]:
    axes = ({"variant": list(study.variants)} if study.variants else {}) | study.grid
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
