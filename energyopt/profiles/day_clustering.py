"""Clustering similar days: k-means, plus extreme days that stand alone."""

import warnings
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from energyopt.profiles.solar import Values

Groups = NDArray[np.int64]
"""For each day, its group."""

RESTARTS = 10
"""k-means finds a local optimum; the best of this many starts is kept."""


def cluster_days(series: Sequence[Values], count: int, seed: int) -> Groups:
    """At most `count` groups. Each series is (day, step), and counts equally once scaled to its range."""
    features = _features(series)
    count = min(count, len(np.unique(features, axis=0)))
    if count == 1:
        return np.zeros(len(features), dtype=np.int64)
    return _k_means(features, [count], seed)[0][0]


def set_apart(groups: Groups, days: Iterable[int]) -> Groups:
    """The groups with each of `days` in one of its own, numbered without gaps."""
    groups = groups.copy()
    for day in days:
        groups[day] = groups.max() + 1
    return np.unique(groups, return_inverse=True)[1]


def group_means(values: Values, groups: Groups) -> Values:
    """The mean row of each group. Weighted by the groups' sizes, they keep the total."""
    return np.array([values[groups == group].mean(axis=0) for group in range(groups.max() + 1)])


def central_days(series: Sequence[Values], groups: Groups) -> NDArray[np.int64]:
    """For each group, the member that is nearest to its mean."""
    order = np.lexsort((_distances(series, groups), groups))
    return order[np.searchsorted(groups[order], np.arange(groups.max() + 1))]


def inertias(series: Sequence[Values], counts: Iterable[int], seed: int) -> list[float]:
    """For each number of groups, the least sum of the days' squared distances to their group's mean."""
    return [inertia for _, inertia in _k_means(_features(series), counts, seed)]


def _k_means(features: Values, counts: Iterable[int], seed: int) -> list[tuple[Groups, float]]:
    """The groups and the inertia for each number of groups."""
    from sklearn.cluster import KMeans
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1), warnings.catch_warnings(action="ignore"):  # Threads would reorder its sums.
        fits = [KMeans(each, n_init=RESTARTS, random_state=seed % 2**32).fit(features) for each in counts]
    return [(fit.labels_.astype(np.int64), float(fit.inertia_)) for fit in fits]


def _distances(series: Sequence[Values], groups: Groups) -> Values:
    features = _features(series)
    return ((features - group_means(features, groups)[groups]) ** 2).sum(axis=1)


def _features(series: Sequence[Values]) -> Values:
    return np.hstack([(values - values.min()) / (np.ptp(values) or 1) for values in series])
