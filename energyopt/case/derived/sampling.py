"""Scenarios: a case's series, sampled anew for each of its days."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from energyopt.case.derived.other_steps import on_other_steps, steps_a_day, varying_series
from energyopt.case.horizon import Horizon
from energyopt.case.resolved import Case
from energyopt.case.schema.sites import flat_path
from energyopt.case.schema.studies.distributions import draw
from energyopt.case.schema.values.series import Series
from energyopt.case.schema.walk import series_slots
from energyopt.case.series.history import history_of
from energyopt.case.text.document import KeyPath
from energyopt.errors import InputError
from energyopt.profiles.markov import Chain, fit_chain
from energyopt.profiles.solar import Values

BLOCK_STEPS = 2**16
"""Scenarios are sampled and solved in blocks of about this many steps. Changing it changes the samples."""


@dataclass(frozen=True, eq=False)
class Block:
    """Some scenarios."""

    case: Case
    """The case whose series were sampled."""
    numbers: np.ndarray
    values: dict[KeyPath, Values]
    """For each series, by scenario and step."""

    def __len__(self) -> int:
        return len(self.numbers)

    def scenario(self, row: int) -> Case:
        """One of them as a case."""
        values = {path: each[row] for path, each in self.values.items()}
        return on_other_steps(self.case, self.case.horizon, values)

    def in_a_row(self, weights: Values) -> Case:
        """All of them as one case, one after the other. Each one's hours are multiplied by its weight."""
        one, count = self.case.horizon, len(self)
        steps, step = np.tile(np.arange(len(one)), count), pd.Timedelta(hours=one.durations[0])
        days = np.arange(len(steps) // steps_a_day(one))
        horizon = Horizon(
            stamps=pd.date_range(one.stamps[0], periods=len(steps), freq=step, unit="us"),
            clock=one.clock[steps],
            durations=one.durations[steps],
            hours=np.outer(weights, one.hours).ravel(),
            positions=one.positions[steps],
            day_sequence=None if one.day_sequence is None else days,
        )
        return on_other_steps(self.case, horizon, {path: each.ravel() for path, each in self.values.items()})


class Sampler:
    """Makes a case's scenarios. Each depends on the seed and its number, not on how many are asked for."""

    def __init__(self, full: Case, case: Case) -> None:
        """`case` is `full` on its typical days, if it has any."""
        assert full.spec.scenarios is not None
        self.case, self.spec = case, full.spec.scenarios
        self._size = max(1, BLOCK_STEPS // len(case.horizon))
        self.blocks = range(-(-self.spec.count // self._size))
        self._slots = {".".join(slot.path): slot for slot in series_slots(case.spec)}
        self.draws = {key: np.array(each, float) for key, each in self._draws()}
        """By key and scenario."""
        self._chains = {tuple(together): self._fit(full, together) for together in self._uncertain(full)}
        """For series that move together, a chain for each day."""

    @property
    def sampled(self) -> list[KeyPath]:
        """The series that differ between scenarios."""
        paths = [path for together in self._chains for path in together]
        return list(dict.fromkeys([*paths, *(self._slots[key].path for key in self.draws)]))

    def warnings(self) -> Iterator[str]:
        """Which series stay the same, though they were meant to vary."""
        for together, chains in self._chains.items():
            if all(chain.values.shape[1] == 1 for chain in chains):
                yield (
                    f"{', '.join(flat_path(path)[1] for path in together)}: the history has one day for each "
                    "that is solved, so the scenarios all repeat it. Give more years, or time.typical_days."
                )

    def block(self, number: int) -> Block:
        """The scenarios of one of `blocks`."""
        case, first = self.case, number * self._size
        numbers = np.arange(first, min(first + self._size, self.spec.count))
        series = varying_series(case.spec) | {
            self._slots[key].path: self._slots[key].series for key in self.draws
        }
        values = {path: np.tile(case.values(each), (len(numbers), 1)) for path, each in series.items()}
        means = {path: np.average(each[0], weights=case.horizon.hours) for path, each in values.items()}
        for together, chains in self._chains.items():
            stream = zlib.crc32(".".join(together[0]).encode())
            random = np.random.default_rng([case.spec.study.seed, stream, number])
            days = np.concatenate([chain.sample(self._size, random) for chain in chains], axis=2)
            values |= dict(zip(together, days[:, : len(numbers)], strict=True))
        for key, drawn in self.draws.items():
            path = self._slots[key].path
            shape = values[path] / means[path] if means[path] else values[path] + 1
            values[path] = shape * drawn[numbers, None]
        return Block(case, numbers, values)

    def _uncertain(self, full: Case) -> list[dict[KeyPath, Series]]:
        case_spec = full.spec
        names = [*case_spec.demands, *case_spec.generators] if self.spec.vary is None else self.spec.vary
        series = {
            path: each for path, each in varying_series(case_spec).items() if flat_path(path)[1] in names
        }
        return (
            [series] if self.spec.correlated and series else [{path: each} for path, each in series.items()]
        )

    def _fit(self, full: Case, series: dict[KeyPath, Series]) -> list[Chain]:
        history, sequence = history_of(full, series), self.case.horizon.day_sequence
        groups = history.horizon_day if sequence is None else sequence[history.horizon_day]
        limits = None
        if self.spec.distribution == "fitted":
            limits = np.array([(each.min(), each.max()) for each in history.values])
        return [
            fit_chain(history.values[:, groups == group], self.spec.bins, limits)
            for group in range(groups.max() + 1)
        ]

    def _draws(self) -> Iterator[tuple[str, list[float]]]:
        for key, values in draw(self.spec.draws, self.spec.count, self.case.spec.study.seed).items():
            for extreme in (min(values), max(values)):
                try:
                    self._slots[key].measure.read(extreme)
                except ValueError as error:
                    raise InputError(
                        f"scenarios.draws.{key} gave {extreme:g}, but the key {error}."
                    ) from None
            yield key, values
