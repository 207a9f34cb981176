"""The outage cuts of one query, and the problem that has them as rows."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.sparse import csr_array, vstack

from energyopt.engines.query import Context, Outcome
from energyopt.methods.outages.separation import shortfall
from energyopt.model.outages import Island
from energyopt.model.problem import DESIGN, Floats, Labels, Problem

FAMILY = "outages"
_PARTS = ("data", "indices", "indptr")
_NEARLY_BINDING = 0.05
"""A cut is passed on to later queries if its slack is at most this share of its terms."""
_MOST_ON_SIZES = 400
"""Of the cuts on sizes alone, only so many are compared with each other."""
_NOISE = 1e-10


class Cuts:
    """matrix . (x, 1) >= 0"""

    def __init__(self, problem: Problem, islands: Sequence[Island], earlier: Sequence[Outcome] = ()) -> None:
        """It starts with the cuts that the most similar earlier outcome has passed on."""
        self._problem, self._islands, width = problem, islands, len(problem.lower) + 1
        self.matrix = csr_array((0, width))
        for saved in (each.warm_start for each in earlier if f"{FAMILY}.data" in each.warm_start):
            data, indices, starts = (saved[f"{FAMILY}.{part}"] for part in _PARTS)
            self.matrix = csr_array((data, indices, starts), shape=(len(starts) - 1, width))
            break

    def add_broken(self, x: Floats, context: Context) -> bool:
        """Add the cuts that a solution breaks. Tells whether there are any."""
        found = [self._strongest(shortfall(island, x, context).cuts, x) for island in self._islands]
        self.matrix = csr_array(vstack([self.matrix, *found], format="csr"))
        return any(each.shape[0] for each in found)

    def passed_on(self, x: Floats) -> dict[str, np.ndarray]:
        point = np.append(x, 1.0)
        kept = self.matrix[
            np.flatnonzero(self.matrix @ point <= _NEARLY_BINDING * (abs(self.matrix) @ abs(point)))
        ]
        return {f"{FAMILY}.{part}": getattr(kept, part) for part in _PARTS}

    def problem(self) -> Problem:
        """A cut belongs to the step of the levels in it, so that engines find the structure that they know."""
        problem, rows, count = self._problem, self._problem.rows, self.matrix.shape[0]
        if not count:
            return problem
        matrix, steps = self.matrix[:, :-1], self._steps(self.matrix)
        slots = pd.Series(steps).groupby(steps).cumcount().to_numpy() + rows.slot.max(initial=0) + 1
        slots += (steps == DESIGN) * count
        labels = Labels(
            (*rows.families, FAMILY),
            np.append(rows.family, np.full(count, len(rows.families))),
            np.append(rows.step, steps),
            np.append(rows.slot, slots),
        )
        return replace(
            problem,
            matrix=csr_array(vstack([problem.matrix, matrix], format="csr")),
            row_lower=np.append(problem.row_lower, -self.matrix[:, [-1]].toarray()),
            row_upper=np.append(problem.row_upper, np.full(count, np.inf)),
            rows=labels,
        )

    def _steps(self, cuts: csr_array) -> np.ndarray:
        entries, steps = cuts.tocoo(), np.full(cuts.shape[0], DESIGN)
        np.maximum.at(steps, entries.row, np.append(self._problem.columns.step, DESIGN)[entries.col])
        return steps

    def _strongest(self, cuts: csr_array, x: Floats) -> csr_array:
        """Without those on sizes alone that another implies. Thousands of starts give nearly the same one."""
        cuts.data[np.abs(cuts.data) < _NOISE] = 0
        cuts.eliminate_zeros()
        is_timed, point = self._steps(cuts) != DESIGN, np.append(x, 1.0)
        plain = np.flatnonzero(~is_timed)
        plain = plain[np.argsort(cuts[plain] @ point, kind="stable")[:_MOST_ON_SIZES]]
        dense = cuts[plain][:, np.union1d(cuts[plain].indices, [len(x)])].toarray()
        dense /= np.maximum(np.abs(dense[:, -1:]), _NOISE)
        kept: list[int] = []
        for number, cut in enumerate(dense):
            if not (dense[kept] <= cut + _NOISE).all(axis=1).any():
                kept.append(number)
        return cuts[np.append(np.flatnonzero(is_timed), plain[kept])]
