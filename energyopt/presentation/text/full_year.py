"""The check of designs from typical days on the full year, as a table to show."""

import pandas as pd

from energyopt.results.results import Results


def full_year_table(results: Results) -> pd.DataFrame | None:
    """A row for each point, or None where no such check was made."""
    solutions = results.solutions
    if "unmet_demand" not in solutions:
        return None
    columns = {"point": solutions["point"]}
    for name in results.indicators:
        if f"full_year.{name}" in solutions:
            columns[f"{name}, typical days"] = solutions[name]
            columns[f"{name}, full year"] = solutions[f"full_year.{name}"]
            columns[f"{name}, error %"] = (100 * solutions[f"error.{name}"]).round(2) + 0.0
    return pd.DataFrame(columns | {"unmet kWh": solutions["unmet_demand"]})
