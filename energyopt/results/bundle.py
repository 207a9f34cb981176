"""The files of a result bundle: reading and verifying them."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from energyopt.errors import InputError, VerificationError
from energyopt.methods.uncertainty.summary import scenario_summary
from energyopt.results.audit import audit, is_only_outdated, listed
from energyopt.results.corrections import has_older_money
from energyopt.results.measures import pathway_tables, unmet_tables
from energyopt.results.money.tables import MONEY_TABLES, audit_money, money_tables
from energyopt.results.outages import outage_tables
from energyopt.results.results import BUNDLE_FORMAT, Results
from energyopt.results.runs import FULL_YEAR
from energyopt.results.scenario_audit import audit_scenarios
from energyopt.results.schedule import schedule_tables
from energyopt.results.storing.csv_files import read_csv
from energyopt.results.storing.folder import FAILURE, RESULT
from energyopt.results.storing.netcdf_files import read_netcdf

_DAMAGE = (OSError, ValueError, KeyError, IndexError, RuntimeError)
"""What the libraries raise on a file that was cut short or edited."""
_ROUNDING = 5.01e-7
_ROUNDING_OF_GAP = 5.01e-3
_WRITTEN_AS_ZERO = 1e-9
"""Tables are written with 7 significant digits, a gap with 3, and anything below this as 0."""


def read_bundle(folder: Path) -> Results:
    """Load a bundle into memory."""
    if not (folder / RESULT).is_file():
        cause = (
            f"The last run failed: see {FAILURE}." if (folder / FAILURE).exists() else f"It has no {RESULT}."
        )
        raise InputError(f"{folder} is not a result bundle. {cause}")
    try:
        dataset = read_netcdf(folder / RESULT)
        if dataset.attrs["bundle_format"] > BUNDLE_FORMAT:
            raise InputError(
                f"{folder} has bundle format {dataset.attrs['bundle_format']}. Upgrade energyopt."
            )
        files = [folder / Path(name).name for name in dataset.attrs["files"].split()]
        more = [file for file in files if file.stem not in ("result", "pareto", "solutions")]
        results = Results(
            dataset,
            {file.stem: read_csv(file) for file in more if file.suffix == ".csv"},
            {file.stem: read_netcdf(file) for file in more if file.suffix == ".nc"},
        )
        _ = results.solutions
    except _DAMAGE as error:
        raise VerificationError(f"{folder} is damaged: {type(error).__name__}: {error}") from error
    return results


def verify_bundle(folder: Path, may_be_outdated: bool = False) -> Results:
    """Recheck a bundle against its own case, and its tables against its arrays.

    With `may_be_outdated`, faults pass that an older release made and a later one corrected.
    """
    results = read_bundle(folder)
    try:
        is_excused = may_be_outdated and is_only_outdated(results.runs)
        faults = [] if is_excused else audit(results.runs)
        faults += audit_scenarios(results.case, results.datasets)
        has_money = not (faults or is_excused) and any(name in results.tables for name in MONEY_TABLES)
        money = money_tables(results.runs.paid) if has_money else {}
        faults += audit_money(results.runs.paid, money)
        for name, expected, source in _derived_tables(results, money):
            found = read_csv(folder / f"{name}.csv")
            if name in MONEY_TABLES and has_older_money(results.dataset):
                found, expected = (_as_in_older_releases(name, each) for each in (found, expected))
            faults += [f"{name}.csv: {fault}" for fault in _differences(found, expected, source)]
    except _DAMAGE as error:
        raise VerificationError(f"{folder} is damaged: {type(error).__name__}: {error}") from error
    if faults:
        raise VerificationError(f"{folder} fails verification:\n{listed(faults)}")
    return results


def refuse_own_file(results: Results, folder: Path, file: Path) -> None:
    """Keep what is made from the bundle in a folder from replacing one of that bundle's files."""
    if file.resolve().parent == folder.resolve() and file.name in results.dataset.attrs["files"].split():
        raise InputError(f"{file} is part of the bundle. Choose another name.")


def _derived_tables(
    results: Results, money: dict[str, pd.DataFrame]
) -> Iterator[tuple[str, pd.DataFrame, str]]:
    """The tables that follow from the arrays, each with its name and the file that it follows from."""
    yield from (
        (name, table, RESULT)
        for name, table in (
            results.main_tables | pathway_tables(results.runs.study) | schedule_tables(results.runs.study)
        ).items()
    )
    paid = f"{FULL_YEAR}.nc" if results.runs.full_year else RESULT
    yield from (
        (name, table, paid)
        for name, table in (money | unmet_tables(results.runs) | outage_tables(results.runs)).items()
    )
    if "scenarios" in results.datasets:
        yield "scenario_summary", scenario_summary(results.datasets["scenarios"]), "scenarios.nc"


def _as_in_older_releases(name: str, table: pd.DataFrame) -> pd.DataFrame:
    """What corrections have left as it was: the bills' totals without their periods, and all but the paybacks."""
    if not name.endswith("bills"):
        return table.drop(columns=["simple_payback", "discounted_payback"], errors="ignore")
    keys = [
        table[key].astype(str).str.lower().str.lstrip("0") for key in ("point", "component") if key in table
    ]
    return table[["kwh"]].assign(total=table["total"].abs()).groupby(keys).sum().reset_index(drop=True)


def _differences(found: pd.DataFrame, expected: pd.DataFrame, source: str) -> Iterator[str]:
    if list(found) != list(expected) or len(found) != len(expected):
        yield f"its rows or columns are not those of {source}"
        return
    for name, column in expected.items():
        if pd.api.types.is_numeric_dtype(column):
            written = pd.to_numeric(found[name], errors="coerce")
            rounding = _ROUNDING_OF_GAP if name == "gap" else _ROUNDING
            same = np.isclose(written, column, rtol=rounding, atol=_WRITTEN_AS_ZERO, equal_nan=True)
        else:
            # A name such as 007 or true is read back as a number or a boolean.
            texts = found[name].astype(str).where(found[name].notna(), "")
            same = (texts.str.lower() == column.str.lower()).to_numpy()
            same = same | (pd.to_numeric(column, errors="coerce") == found[name]).to_numpy()
        for row in np.flatnonzero(~same):
            yield f"line {row + 2}: {name} is {found[name][row]}, but {source} has {column[row]}"
