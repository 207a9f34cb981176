"""A first-order Markov chain over the hours of a day, from a history of similar days."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from energyopt.profiles.solar import Values

QUANTILES = 256
"""A fitted distribution is tabulated at this many points or more, which keeps its spread within about 1 %."""


@dataclass(frozen=True, eq=False)
class Chain:
    """The state is the bin of each series' value. Transitions are as frequent as in the history.

    To move on from a bin, take any day of the history that was in it at this step, and go where that day
    went. This samples a row of the transition matrix directly, and keeps each step's distribution exactly.
    """

    values: Values
    """(series, day, step, choice): the equally likely values that each day of the history stands for."""
    by_state: NDArray[np.int64]
    """(step, rank): the days, sorted by their state."""
    first_peer: NDArray[np.int64]
    """(step, day): the first rank with this day's state."""
    peers: NDArray[np.int64]
    """(step, day): how many days share that state."""

    def sample(self, count: int, random: np.random.Generator) -> Values:
        """New days, as (series, sample, step)."""
        series, days, steps, choices = self.values.shape
        sampled = np.empty((series, count, steps))
        day = random.integers(days, size=count)
        for step in range(steps):
            sampled[:, :, step] = self.values[:, day, step, random.integers(choices, size=count)]
            peer = (random.random(count) * self.peers[step, day]).astype(np.int64)
            day = self.by_state[step, self.first_peer[step, day] + peer]
        return sampled


def fit_chain(history: Values, bins: int, limits: Values | None = None) -> Chain:
    """The chain of a history (series, day, step). Several series move together.

    With `limits`, the least and the largest value of each series, values come from fitted distributions.
    """
    least, width = history.min(axis=1, keepdims=True), np.ptp(history, axis=1, keepdims=True)
    binned = np.minimum(bins - 1, bins * (history - least) // np.where(width > 0, width, 1))
    by_state, first_peer, peers = [], [], []
    for step in range(history.shape[2]):
        _, states, counts = np.unique(binned[:, :, step].T, axis=0, return_inverse=True, return_counts=True)
        by_state.append(np.argsort(states, kind="stable"))
        first_peer.append((np.cumsum(counts) - counts)[states])
        peers.append(counts[states])
    if limits is None:
        values = history[..., None]
    else:
        values = np.array([_fitted(days, *limit) for days, limit in zip(history, limits, strict=True)])
    return Chain(values, np.array(by_state), np.array(first_peer), np.array(peers))


def _fitted(history: Values, least: float, largest: float) -> Values:
    """Give each day the slice, at its rank, of a beta distribution with the step's mean and variance.

    The distribution reaches one standard deviation beyond the step's history, within the limits.
    """
    from scipy.special import betaincinv

    days = len(history)
    choices = -(-QUANTILES // days)
    mean, spread = history.mean(axis=0), history.std(axis=0)
    low = np.maximum(least, history.min(axis=0) - spread)
    high = np.minimum(largest, history.max(axis=0) + spread)
    values = np.repeat(history[..., None], choices, axis=2)
    levels = ((np.arange(days * choices) + 0.5) / (days * choices)).reshape(days, choices)
    ties = np.random.default_rng(0).random(history.shape)
    for step in np.flatnonzero(np.ptp(history, axis=0) > 0):
        width, share = high[step] - low[step], (mean[step] - low[step]) / (high[step] - low[step])
        concentration = share * (1 - share) * (width / spread[step]) ** 2 - 1
        if concentration > 1 / QUANTILES:  # Else the history is all at the two limits, and stays as it is.
            quantiles = betaincinv(share * concentration, (1 - share) * concentration, levels)
            values[np.lexsort((ties[:, step], history[:, step])), step] = low[step] + width * quantiles
    return values
