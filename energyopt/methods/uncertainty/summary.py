"""Statistics over the scenarios' results."""

import numpy as np
import pandas as pd
import xarray as xr

_QUANTILES = {"min": 0.0, "p5": 0.05, "p50": 0.5, "p95": 0.95, "max": 1.0}


def scenario_summary(scenarios: xr.Dataset) -> pd.DataFrame:
    """A row for each quantity and point, over the scenarios that were served."""
    quantities = {
        str(name): each.to_numpy()
        for name, each in scenarios.items()
        if each.dims == ("scenario", "point") and name != "gap"
    }
    for array, labels in (("size", "technology"), ("energy", "port")):
        by_label = scenarios[array].transpose(labels, "scenario", "point").to_numpy()
        names = (f"{array}.{name}" for name in scenarios[labels].to_numpy())
        quantities |= dict(zip(names, by_label, strict=True))
    is_served = ~np.isnan(quantities["cost"][:, 0])
    values = pd.DataFrame(np.hstack([each[is_served] for each in quantities.values()]))
    table = values.quantile(list(_QUANTILES.values())).T.set_axis(list(_QUANTILES), axis=1)
    table = pd.DataFrame({"served": len(values), "mean": values.mean(), "std": values.std()}).join(table)
    points = range(scenarios.sizes["point"])
    rows = pd.MultiIndex.from_product([quantities, points], names=["quantity", "point"])
    return table.set_axis(rows).reset_index()
