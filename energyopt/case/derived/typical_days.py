"""Reducing a case to typical days. Each is the mean of a group of real days, so every total is kept."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from energyopt.case.derived.other_steps import on_other_steps, series_of_stages, steps_a_day
from energyopt.case.derived.stages import stages_of
from energyopt.case.horizon import Horizon
from energyopt.case.resolved import Case
from energyopt.case.schema.sites import flat_path
from energyopt.case.schema.typical_days import TypicalDays
from energyopt.case.schema.values.series import Series
from energyopt.case.structure.loads import loads_of
from energyopt.case.text.document import KeyPath
from energyopt.profiles.day_clustering import central_days, cluster_days, group_means, inertias, set_apart
from energyopt.profiles.solar import Values

LONGEST_ELBOW = 20
"""The elbow curve goes this far, unless more groups were asked for."""


def reduced(case: Case) -> Case:
    """The case on its typical days, or the case itself if it asks for none."""
    spec = case.spec.time.typical_days
    if spec is None or case.horizon.day_sequence is not None:
        return case
    return _Days(case, spec).reduced()


def elbow_curve(case: Case) -> pd.DataFrame:
    """How far the days are from their group's mean, for each number of groups."""
    assert case.spec.time.typical_days is not None
    days = _Days(case, case.spec.time.typical_days)
    counts = [
        count
        for count in sorted({*range(1, LONGEST_ELBOW + 1), days.spec.count})
        if count <= len(days.deciding[0])
    ]
    return pd.DataFrame({"count": counts, "inertia": inertias(days.deciding, counts, case.spec.study.seed)})


@dataclass(frozen=True, eq=False)
class _Days:
    case: Case
    spec: TypicalDays

    @cached_property
    def series(self) -> dict[KeyPath, Values]:
        return {
            path: self._by_day(self.case.values(series))
            for path, series in series_of_stages(self.case).items()
        }

    @cached_property
    def deciding(self) -> list[Values]:
        chosen = [
            days
            for path, days in self.series.items()
            if not self.spec.by or flat_path(path)[1] in self.spec.by
        ]
        return chosen or [self._by_day(np.zeros(len(self.case.horizon)))]

    def reduced(self) -> Case:
        groups = cluster_days(self.deciding, self.spec.count, self.case.spec.study.seed)
        groups = set_apart(
            groups, [day for each in stages_of(self.case) for day in _Days(each, self.spec).extreme_days()]
        )
        dates = central_days(self.deciding, groups)
        groups, full = dates.argsort().argsort()[groups], self.case.horizon
        steps = self._by_day(np.arange(len(full)))[np.sort(dates)].ravel().astype(np.int64)
        horizon = Horizon(
            stamps=full.stamps[steps],
            clock=full.clock[steps],
            durations=full.durations[steps],
            hours=(group_means(self._by_day(full.hours), groups) * np.bincount(groups)[:, None]).ravel(),
            positions=full.positions[steps],
            day_sequence=groups,
            real_clock=full.clock,
            utc_offset=full.utc_offset,
        )
        means = {path: group_means(days, groups).ravel() for path, days in self.series.items()}
        return on_other_steps(self.case, horizon, means)

    def extreme_days(self) -> list[int]:
        """The day of each greatest stress. A carrier's peak needs none if a day that is kept has it too."""
        demands, generators, chosen = self.case.spec.demands, self.case.spec.generators, self.spec.extremes
        stresses = [
            self._peaks([each.profile]) for name, each in demands.items() if chosen is None or name in chosen
        ]
        stresses += [
            -self._by_day(self.case.values(each.availability)).sum(axis=1)
            for name, each in generators.items()
            if name in (chosen or ())
        ]
        stresses += [
            self._by_day(self.case.values(each.drain)).sum(axis=1)
            for name, each in self.case.spec.storages.items()
            if name in (chosen or ())
        ]
        days, loads = [int(stress.argmax()) for stress in stresses if np.ptp(stress) > 0], loads_of(self.case)
        groups: dict[object, list[Series]] = {}
        for balance, series in loads:
            if chosen is None or balance.carrier in chosen:
                groups.setdefault(balance.carrier, []).append(series)
            if chosen is None and balance.site:
                groups.setdefault(balance, []).append(series)
        for peaks in map(self._peaks, groups.values()):
            if np.ptp(peaks) > 0 and peaks.max() not in peaks[days]:
                days.append(int(peaks.argmax()))
        return days

    def _peaks(self, loads: list[Series]) -> Values:
        """Each day's highest sum of some loads."""
        return self._by_day(np.sum([self.case.values(each) for each in loads], axis=0)).max(axis=1)

    def _by_day(self, values: np.ndarray) -> Values:
        return values.reshape(-1, steps_a_day(self.case.horizon))
