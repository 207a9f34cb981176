"""`eopt compare`"""

import json
import math
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from energyopt.errors import InputError, VerificationError
from eopt.arguments import Json, Quiet
from eopt.printing import print_table

if TYPE_CHECKING:
    import pandas as pd

    from energyopt.analysis.comparison import Comparison


def command(
    first: Annotated[Path, typer.Argument(metavar="A", help="The bundle that errors are relative to.")],
    second: Annotated[Path, typer.Argument(metavar="B", help="The bundle to compare with it.")],
    tolerance: Annotated[
        float | None,
        typer.Option(min=0, help="Exit with 1 if an indicator or a size differs by more than this fraction."),
    ] = None,
    quiet: Quiet = False,
    as_json: Json = False,
) -> None:
    """Compare two bundles: their indicators, fronts, sizes and dispatch."""
    from energyopt.analysis.comparison import Comparison
    from energyopt.results.audit import listed
    from energyopt.results.bundle import read_bundle

    if tolerance is not None and not math.isfinite(tolerance):
        raise InputError(f"--tolerance must be a fraction such as 1e-3, not {tolerance}.")
    comparison = Comparison(read_bundle(first), read_bundle(second))
    drift = [] if tolerance is None else comparison.drift(tolerance)
    if as_json:
        tables = {name: _records(table) for name, table in comparison.tables.items()}
        print(json.dumps({**tables, "summary": tables["summary"][0], "drift": drift}))
    elif not quiet:
        _print(comparison)
    if drift:
        sys.stdout.flush()
        raise VerificationError(f"{second} drifts from {first} by more than {tolerance:g}:\n{listed(drift)}")


def _records(table: "pd.DataFrame") -> list[dict[str, object]]:
    return table.astype(object).where(table.notna(), None).to_dict("records")


def _print(comparison: "Comparison") -> None:
    summary = comparison.summary.iloc[0]
    print(
        f"Relative error of the objectives: largest {summary['max_error']:.2g}, "
        f"mean {summary['mean_error']:.2g}, standard deviation {summary['std_error']:.2g}.\n"
    )
    print_table(comparison.fronts.rename(columns={"first": "A", "second": "B"}))
    for title, table, name, by in (
        ("Indicators", comparison.indicators, "indicator", "error"),
        ("Sizes", comparison.sizes, "technology", "error"),
        ("Dispatch (kWh a year; changes in kW)", comparison.dispatch, "port", "max_change"),
    ):
        print(f"\n{title}, each at the point where it differs most:")
        worst = table.sort_values(by, ascending=False, kind="stable").drop_duplicates(name)
        worst = worst.drop(columns="first_point", errors="ignore").dropna(axis="columns", how="all")
        print_table(worst.rename(columns={"first": "A", "second": "B"}))
