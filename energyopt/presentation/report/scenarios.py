"""A scenario study, reduced to what a chart can show."""

from typing import Any

import numpy as np
import xarray as xr

from energyopt.model.problem import Floats
from energyopt.presentation.labels import front_axes
from energyopt.results.results import SETTLED, Results

_MOST_DOTS = 5000
_BINS = 30


def scenario_cloud(results: Results) -> dict[str, Any] | None:
    """For each place on the fronts: dots for the first scenarios, and the spread of all that were served."""
    if (scenarios := results.datasets.get("scenarios")) is None:
        return None
    values = (
        scenarios[list(front_axes(results.case))].to_dataarray().transpose("point", "variable", "scenario")
    )
    shown = max(1, _MOST_DOTS // max(1, scenarios.sizes["point"]))
    places = []
    for number, pair in zip(scenarios["point"].to_numpy().tolist(), values.to_numpy(), strict=True):
        served = pair[:, np.isfinite(pair).all(axis=0)]
        if served.size:
            spreads = [_spread(each) for each in served]
            places.append({"point": number, "dots": served[:, :shown].tolist(), "spreads": spreads})
    count = scenarios.sizes["scenario"]
    return {"count": count, "shown": min(shown, count), "unserved": _unserved(scenarios), "places": places}


def _spread(values: Floats) -> dict[str, list[float]]:
    """A histogram, with the 5th, 50th and 95th percentile."""
    margin = 1e-6 * (1 + np.abs(values).max())  # Values that are all alike still need bins with a width.
    counts, edges = np.histogram(values, _BINS, (values.min() - margin, values.max() + margin))
    middles, percentiles = (edges[:-1] + edges[1:]) / 2, np.percentile(values, [5, 50, 95])
    return {"middles": middles.tolist(), "counts": counts.tolist(), "percentiles": percentiles.tolist()}


def _unserved(scenarios: xr.Dataset) -> list[tuple[str, int]]:
    statuses, counts = np.unique(scenarios["status"].to_numpy().astype(str), return_counts=True)
    found = zip(statuses.tolist(), counts.tolist(), strict=True)
    return [(status, count) for status, count in found if status not in SETTLED]
