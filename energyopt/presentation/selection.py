"""Taking from a bundle what is to be shown: a point, its loads, or its case."""

from typing import Any

import numpy as np
import xarray as xr

from energyopt.case.text.document import Place, nearest
from energyopt.case.text.yaml_text import parse
from energyopt.errors import InputError
from energyopt.results.results import Results

NO_SIZE = 1e-4
"""A size below this is the solver's rounding of 0."""


def point_of(results: Results, number: int) -> xr.Dataset:
    """The arrays of one point."""
    numbers = results.dataset["point"].to_numpy()
    if number not in numbers:
        raise InputError(
            f"--point: there is no point {number}. The bundle has {numbers[0]} to {numbers[-1]}."
        )
    return results.dataset.sel(point=number)


def stage_of(results: Results, year: int | None) -> Results:
    """The stage of a pathway in which a year lies, by default the first. Other results are their own only stage."""
    if year is None:
        return results.stages[0]
    if (pathway := results.case.spec.pathway) is None:
        raise InputError("--year: the case has no pathway.")
    if (since := year - pathway.years[0]) not in results.case.years:
        raise InputError(
            f"--year: the pathway runs from {pathway.years[0]} to {pathway.years[0] + results.case.years[-1]}."
        )
    return next(each for each in results.stages if since in each.case.years)


def at_site(results: Results, data: xr.Dataset, site: str | None) -> xr.Dataset:
    """The arrays with only the ports of one site, or with all."""
    if site is None:
        return data
    if site not in (sites := results.case.spec.sites):
        raise InputError(f"--site: there is no site {site}.{nearest(site, sites) or ' The case has none.'}")
    return data.isel(port=data["site"].to_numpy() == site)


def given_case(results: Results) -> dict[str, Any]:
    """The case as the user stated it. With typical days, the solved one has other series."""
    attributes = results.dataset.attrs
    return dict(parse(attributes.get("given_case", attributes["case"]), Place("the stored case"))[0].value)


def is_demand(data: xr.Dataset) -> np.ndarray:
    """Which ports are loads."""
    return data["port"].to_numpy() == np.char.add(data["component"].to_numpy().astype(str), ".demand")
