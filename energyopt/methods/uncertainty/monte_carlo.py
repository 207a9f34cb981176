"""Running fixed designs through drawn samples: the sizes are held, and the dispatch is optimised again."""

import json
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from energyopt.case.identity import digest, identity_of
from energyopt.case.loading import revise
from energyopt.case.structure.indicators import indicators_of
from energyopt.engines.query import FEASIBLE, Query, Range, Status
from energyopt.errors import NoSolutionError
from energyopt.files import atomic_file
from energyopt.methods.fronts.payoff_table import lexicographic
from energyopt.methods.reference import with_reference
from energyopt.methods.runner import Runner
from energyopt.methods.uncertainty.draws import Sample

Sizes = Mapping[str, float]
Row = dict[str, Any]

_LASTING = (*(each for each in Status if each.is_settled), Status.INFEASIBLE, Status.UNBOUNDED)
"""The answers that are saved. A run that resumes tries the others again."""
_REPORTS = 20
"""How many times progress is reported."""


def run_samples(
    runner: Runner, designs: Mapping[int, Sizes], samples: Sequence[Sample], saved: Path
) -> pd.DataFrame:
    """A row for each draw and design, with its status and indicators.

    Each finished draw is kept in the folder `saved`, and is not solved again.
    """
    case, began = runner.case, time.monotonic()
    subject = digest([identity_of(case), designs])

    def rows_of(number: int) -> list[Row]:
        sample = samples[number]
        file = saved / f"{digest([subject, sample])[:32]}.json"
        rows = _recall(file)
        if rows is None:
            held = _HeldRunner(revise(case, sample.overrides), clock=runner.clock)
            with suppress(NoSolutionError):  # The design may serve a draw that the reference system cannot.
                held.reference = with_reference(held).reference
            rows = [{"point": point, **held.dispatch(sizes)} for point, sizes in designs.items()]
            if all(row["status"] in _LASTING for row in rows):
                with atomic_file(file) as draft:
                    draft.write_text(json.dumps(rows), encoding="utf-8")
        if (number + 1) % max(1, len(samples) // _REPORTS) == 0:
            runner.progress.note(f"draw {number + 1} of {len(samples)}, {time.monotonic() - began:.1f} s")
        return [{"draw": number, **row, **sample.drawn} for row in rows]

    rows = [row for each in runner.map(rows_of, range(len(samples))) for row in each]
    return pd.DataFrame(
        rows, columns=["draw", "point", "status", *indicators_of(case.spec), *samples[0].drawn]
    )


def _recall(file: Path) -> list[Row] | None:
    with suppress(OSError, ValueError):
        return list(json.loads(file.read_text(encoding="utf-8")))
    return None


@dataclass(eq=False)
class _HeldRunner(Runner):
    """A runner whose queries hold the sizes, so that all designs share one sample's model."""

    limits: dict[int, Range] = field(default_factory=dict)

    def query(
        self, objective: str | Mapping[str, float], epsilons: Mapping[str, float] | None = None
    ) -> Query:
        return replace(super().query(objective, epsilons), limits=self.limits)

    def dispatch(self, sizes: Sizes) -> Row:
        """The status and the indicators of a design's best dispatch."""
        readout = self.compiled.readout
        # A size that just meets a peak may miss it by the solver's tolerance. That is no shortfall.
        for slack in (0.0, FEASIBLE):
            self.limits = {
                readout.size_columns[name]: Range(size * (1 - slack), size * (1 + slack))
                for name, size in sizes.items()
            }
            outcome = lexicographic(self, self.study.objectives[0]).outcome
            if outcome.status is not Status.INFEASIBLE:
                break
        return {
            "status": outcome.status.value,
            **({} if outcome.x is None else readout.indicators(outcome.x)),
        }
