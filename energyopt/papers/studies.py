"""Running a paper's studies. A run that has finished before, on the same case and data, is reused."""

import itertools
import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from energyopt.api import load_case, open_results, solve
from energyopt.case.identity import identity_of
from energyopt.case.resolved import Case
from energyopt.errors import EnergyoptError, TimeLimitError
from energyopt.files import atomic_file
from energyopt.methods.progress import Progress
from energyopt.papers.loading import LoadedPaper
from energyopt.papers.schema import Scalar, Study
from energyopt.results.results import Results
from energyopt.results.storing.folder import RESULT

_NO_SOLUTION = "no-solution.txt"
"""Marks a run whose time ran out before any solution. That is a finding, and is kept like a result."""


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
    runs = []
    for name, study in paper.spec.studies.items():
        for labels in _combinations(study):
            variant = study.variants.get(str(labels.get("variant")), {})
            changes = [*study.set.items(), *variant.items(), *((key, labels[key]) for key in study.grid)]
            settings = [f"{key}={json.dumps(value, ensure_ascii=False)}" for key, value in changes]
            try:
                case = load_case(paper.file(study.case), [*settings, *overrides])
            except EnergyoptError as error:
                raise type(error)(paper.document.describe((("studies", name), f":\n{error}"))) from error
            runs.append(Run(name, labels, case))
    return runs


def results_of(run: Run, folder: Path, jobs: int | None, progress: Progress) -> Results | None:
    """A run's results, from an earlier call if there are any. None if its time ran out without a solution."""
    bundle = folder / f"{run.study}-{identity_of(run.case)[:12]}"
    if (bundle / RESULT).exists() or (bundle / _NO_SOLUTION).exists():
        progress.note(f"Study {run}: reused.")
        return open_results(bundle) if (bundle / RESULT).exists() else None
    progress.note(f"Study {run}:")
    try:
        solve(run.case, bundle, jobs=jobs, progress=progress)
    except TimeLimitError as error:
        with atomic_file(bundle / _NO_SOLUTION) as draft:
            draft.write_text(f"{error}\n", encoding="utf-8")
        return None
    except EnergyoptError as error:
        raise type(error)(f"Study {run}: {error}") from error
    return open_results(bundle)


def _combinations(study: Study) -> list[dict[str, Scalar]]:
    axes = ({"variant": list(study.variants)} if study.variants else {}) | study.grid
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]
