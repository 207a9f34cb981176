"""An entry's prices in another currency."""

from collections.abc import Iterator
from typing import Any

from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.schema.values.quantities import Measure
from energyopt.case.schema.values.series_kind import SeriesKind
from energyopt.case.schema.walk import annotations_at, branches
from energyopt.case.text.by_year import BY_YEAR
from energyopt.case.text.document import KeyPath


def prices_in(data: Any, section: str) -> Iterator[KeyPath]:
    """The path of each single value in a technology's block that counts money, as the schema's units tell."""
    return _prices(data, (), (section, "name"), is_money=False)


def _prices(data: Any, path: KeyPath, key: KeyPath, is_money: bool) -> Iterator[KeyPath]:
    """`key` is the path in the schema, which knows no `by_year`."""
    marks = [mark for each in annotations_at(CaseSpec, key) for _, marks in branches(each) for mark in marks]
    measures = [mark.measure if isinstance(mark, SeriesKind) else mark for mark in marks]
    if units := [each.unit or "" for each in measures if isinstance(each, Measure)]:
        is_money = any(unit.startswith("money") for unit in units)
    if isinstance(data, dict) and isinstance(data.get(BY_YEAR), dict):
        for year, item in data[BY_YEAR].items():
            yield from _prices(item, (*path, BY_YEAR, year), key, is_money)
    elif isinstance(data, dict | list):
        for name, item in data.items() if isinstance(data, dict) else enumerate(data):
            yield from _prices(item, (*path, str(name)), (*key, str(name)), is_money)
    elif is_money:
        yield path
