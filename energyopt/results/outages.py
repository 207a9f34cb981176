"""How a bundle's points fare in their outages: the columns `survived.<outage>`, `outages.csv`, and their check."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr

from energyopt.results.runs import Run, Runs
from energyopt.results.verification.outages.survival import Survival, survival

_ROUNDING = 1e-6


def survived(runs: Runs) -> dict[str, xr.DataArray]:
    """The percentage of each outage's starts, over the full year where that was run, and in the mean of the stages."""
    paid, found = runs.paid, {}
    for name in paid.case.spec.outages:
        shares = [
            sum(
                stage.case.weight * survival(stage.case, stage.points[number])[name].percent
                for stage in paid.stages
            )
            if number in paid.points
            else np.nan
            for number in runs.study.points
        ]
        found[f"survived.{name}"] = xr.DataArray(np.round(shares, 9), dims="point", attrs={"units": "%"})
    return found


def outage_tables(runs: Runs) -> dict[str, pd.DataFrame]:
    return {"outages": runs.paid.table(_table)} if runs.paid.case.spec.outages else {}


def outage_faults(runs: Runs) -> Iterator[str]:
    """A required outage must be survived from every start, on the steps that the design was made for."""
    for number, text in _failures(runs.study):
        yield f"point {number}: it {text}"
    for name, expected in survived(runs).items():
        stored = runs.study.dataset.get(name)
        if stored is None or not np.allclose(stored, expected, rtol=0, atol=_ROUNDING, equal_nan=True):
            yield f"{name} is not what the sizes and levels give"


def outage_warnings(runs: Runs) -> list[str]:
    """Typical days are milder than the worst real ones."""
    return [
        f"Point {number}: over the full year, it {text}. Raise time.typical_days.count, or solve the full year."
        for number, text in (_failures(runs.full_year) if runs.full_year else ())
    ]


def _failures(run: Run) -> Iterator[tuple[int, str]]:
    for stage in run.stages if run.case.spec.required_outages else ():
        year = f" in {stage.case.stage.year}" if stage.case.stage else ""
        for number, point in stage.points.items():
            for name, each in survival(stage.case, point).items():
                if name in stage.case.spec.required_outages and each.lacking.any():
                    yield (
                        number,
                        (
                            f"does not get through {np.count_nonzero(each.lacking):,} of the "
                            f"{len(each.lacking):,} starts "
                            f"of outages.{name}{year}. That of {_worst(each)} lacks {each.lacking.max():.4g} kWh"
                        ),
                    )


def _table(run: Run) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "point": number,
            "outage": name,
            "starts": len(each.lacking),
            "survived": each.percent,
            "worst_start": _worst(each) if each.lacking.any() else "",
            "lacking_kwh": each.lacking.max(),
        }
        for number, point in run.points.items()
        for name, each in survival(run.case, point).items()
    )


def _worst(each: Survival) -> str:
    """The first of those that lack as much as any, but for rounding."""
    return f"{each.times[np.argmax(each.lacking >= (1 - _ROUNDING) * each.lacking.max())]:%Y-%m-%d %H:%M}"
