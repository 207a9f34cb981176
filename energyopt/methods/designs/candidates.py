"""The candidates of an evolutionary search for designs: their genes, and the problem that each one poses."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from energyopt.case.text.document import nearest
from energyopt.engines.query import Outcome, Query, Range, Status
from energyopt.errors import InputError
from energyopt.methods.designs.design_space import Unit, Units
from energyopt.methods.fronts.payoff_table import Payoff
from energyopt.methods.runner import Runner
from energyopt.model.problem import Floats

_CAP_STEPS = 20
"""A gene picks one of this many sizes. Near-equal candidates then coincide, and are solved only once."""
_TAX_STEPS = 100
"""Finer, since a small change of the tax can switch a unit's fuel."""
_AT_THE_END = 0.25
"""The share of a gene's range that means no cap, or no tax. The cheapest design needs both."""
_HIGHEST_TAX = 20.0
"""As a multiple of the front's mean slope. About half of the steps are below that slope."""


@dataclass(frozen=True)
class Candidate:
    """What the search decides. All the rest is left to the engine."""

    caps: tuple[float, ...]
    """The largest size of each technology in the search, or 0 if it is left out."""
    taxes: tuple[float, ...]
    """The price of each objective after the first, in the first's unit."""


class Genome:
    """Genes from 0 to 1: whether each unit is built, each technology's largest size, and the taxes."""

    def __init__(self, runner: Runner, payoff: Payoff, units: Units) -> None:
        self._runner, self._earlier = runner, payoff.outcomes
        self._optional = len(units.members)
        self._sized = [*units.members, *_always_built(runner)]
        spans = payoff.worst - payoff.best
        self._slopes = np.divide(spans[0], spans[1:], out=np.zeros(len(spans) - 1), where=spans[1:] > 0)
        technologies, named = runner.case.spec.technologies, runner.study.emoo.backup
        if unknown := [name for name in named or () if name not in technologies]:
            raise InputError(
                f"study.emoo.backup: {unknown[0]} is not a technology.{nearest(unknown[0], technologies)}"
            )
        self._backup = [each for each in self._sized if named is None or each.name in named]

    def __len__(self) -> int:
        return self._optional + len(self._sized) + len(self._slopes)

    def decode(self, genes: Floats) -> Candidate:
        switches, caps, taxes = np.split(genes, [self._optional, self._optional + len(self._sized)])
        built = [*(switches >= 0.5), *[True] * (len(self._sized) - self._optional)]
        sizes = [
            each.most if cut == 0 else each.least + (1 - cut) * (each.most - each.least)
            for each, cut in zip(self._sized, _steps(caps, _CAP_STEPS).tolist(), strict=True)
        ]
        weights = _steps(taxes, _TAX_STEPS) * _HIGHEST_TAX / (1 + _HIGHEST_TAX)
        return Candidate(
            tuple(size if chosen else 0.0 for size, chosen in zip(sizes, built, strict=True)),
            tuple((self._slopes * weights / (1 - weights)).tolist()),
        )

    def unleashed(self, x: Floats) -> Candidate:
        """The design of a solution, without caps or taxes: the best that it can do on the first objective."""
        caps = tuple(each.most if each.is_built(x) else 0.0 for each in self._sized)
        return Candidate(caps, (0.0,) * len(self._slopes))

    def solve(self, candidate: Candidate) -> Outcome:
        """The least taxed first objective. The back-up comes into play only if the candidate falls short."""
        query = self._query(candidate, ())
        outcome = self._runner.solve(query, None, self._earlier)
        if outcome.status is Status.INFEASIBLE and (backed := self._query(candidate, self._backup)) != query:
            return self._runner.solve(backed, None, self._earlier)
        return outcome

    def _query(self, candidate: Candidate, backup: Sequence[Unit]) -> Query:
        limits: dict[int, Range] = {}
        for each, cap in zip(self._sized, candidate.caps, strict=True):
            if each in backup:
                limits |= each.limits(True if cap else None)
            else:
                limits |= replace(each, most=cap).limits(cap > 0)
        signs = self._runner.signs
        weights = {name: signs[name] * tax for name, tax in zip(signs, (1.0, *candidate.taxes), strict=True)}
        return replace(self._runner.query(weights), limits=limits)


def _always_built(runner: Runner) -> list[Unit]:
    """The technologies that cannot be left out, and have a range of sizes to cap."""
    problem = runner.compiled.problem
    return [
        Unit(name, column, float(problem.lower[column]), float(problem.upper[column]))
        for name, column in runner.compiled.readout.size_columns.items()
        if 0 < problem.lower[column] < problem.upper[column] < math.inf
    ]


def _steps(genes: Floats, count: int) -> Floats:
    """From 0 to 1, in `count` steps."""
    return np.ceil(count * np.maximum(0, genes - _AT_THE_END) / (1 - _AT_THE_END)) / count
