"""What the console and the report say of outages: what they cost, what is held in reserve, and when they fail."""

from typing import Any

import numpy as np
import pandas as pd

from energyopt.methods.diagnosis.wording import amount
from energyopt.results.results import Results
from energyopt.results.verification.outages.survival import Survival, survival

_MOST_SHOWN = 400
"""With more starts than this, they are shown by day."""


def cost_sentence(results: Results) -> str | None:
    """The first point against the best design without outages."""
    if (plain := results.runs.without_outages) is None:
        return None
    name, row, before = results.case.spec.study.objectives[0], results.pareto.iloc[0], plain.points[0]
    value, unit = float(before[name]), results.indicators[name].unit
    extra = max(0.0, results.indicators[name].sign * (row[name] - value))
    doubt = abs(value) * np.nansum([float(before["gap"]), row["gap"]])
    share = f", or {100 * extra / abs(value):.2g} %" if value else ""
    within = f", to within {amount(doubt)}" if doubt > 0.01 * extra and doubt >= 1 else ""
    opening = f"Getting through {' and '.join(results.case.spec.required_outages)} makes {name}"
    return f"{opening} {amount(extra)} {unit} worse{share}{within}. Without that it is {amount(value)}."


def outage_views(results: Results) -> list[dict[str, Any] | None]:
    """For each stage: the sizes without outages, and how each point fares in each outage."""
    runs, found = results.runs, list[dict[str, Any] | None]()
    for number, stage in enumerate(runs.paid.stages):
        plain = (
            runs.without_outages
            and runs.without_outages.stages[number].points[0]["size"].to_series().to_dict()
        )
        points = {
            point: [_view(name, each) for name, each in survival(stage.case, data).items()]
            for point, data in stage.points.items()
        }
        found.append({"sizes": plain, "points": points} if stage.case.spec.outages else None)
    return found


def _view(name: str, outage: Survival) -> dict[str, Any]:
    failing, is_daily = outage.lacking > 0, len(outage.lacking) > _MOST_SHOWN
    times = outage.times.normalize() if is_daily else outage.times
    reserves = {store: kwh for store, kwh in outage.reserves.items() if kwh.max() > 1e-6}
    highest = pd.DataFrame(reserves, index=times).groupby(level=0).max().round(2)
    failed = pd.Series(100.0 * failing).groupby(times).mean().round(1)
    text = f"All {len(failing):,} starts are survived."
    if failing.any():
        worst = outage.lacking.argmax()
        text = (
            f"{failing.sum():,} of {len(failing):,} starts are not survived. The worst, at "
            f"{outage.times[worst]:%Y-%m-%d %H:%M}, lacks {amount(outage.lacking[worst])} kWh."
        )
    for store, kwh in reserves.items():
        text += f" It takes up to {amount(kwh.max())} kWh of what is in {store}, and {amount(kwh.mean())} on average."
    return {
        "name": name,
        "text": text,
        "isDaily": is_daily,
        "times": failed.index.strftime("%Y-%m-%d %H:%M").tolist(),
        "failed": failed.tolist() if failing.any() else None,
        "reserves": [(store, highest[store].tolist()) for store in reserves],
    }
