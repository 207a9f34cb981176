"""Values that change from one stage of a pathway to the next: `{by_year: {2027: a, 2035: b}, between: linear}`."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from energyopt.case.schema.values.units import QUANTITY
from energyopt.case.text.document import Document, Fault, KeyPath, value_at
from energyopt.case.text.overrides import with_value

BY_YEAR = "by_year"


class _Between(NamedTuple):
    """The keys of a `by_year` on both sides of a year, and how far that is from the first to the second."""

    earlier: str
    later: str
    share: float


def by_year_paths(data: Any, path: KeyPath = ()) -> Iterator[KeyPath]:
    """Each key that holds a `by_year`, before those inside it. A long list of numbers is not searched."""
    if isinstance(data, dict):
        if BY_YEAR in data:
            yield path
        for key, item in data.items():
            yield from by_year_paths(item, (*path, key)) if isinstance(item, dict | list) else ()
    elif isinstance(data, list) and len(data) <= 100:
        for number, item in enumerate(data):
            yield from by_year_paths(item, (*path, str(number)))


def by_year_faults(data: dict[str, Any]) -> Iterator[Fault]:
    """What is wrong with the form of each `by_year`. Its values are checked in the stages that take them."""
    for path in by_year_paths(data):
        block = value_at(data, path)
        values, between = block[BY_YEAR], block.get("between", "linear")
        if "pathway" not in data:
            yield path, "has by_year, which needs pathway.years"
        elif not isinstance(values, dict) or not values:
            yield (*path, BY_YEAR), "must be a block of years and their values, such as {2027: 1, 2035: 2}"
        elif wrong := [key for key in values if not (key.isascii() and key.isdecimal() and len(key) == 4)]:
            yield (*path, BY_YEAR, wrong[0]), "is not a year such as 2035"
        elif others := [key for key in block if key not in (BY_YEAR, "between")]:
            yield (
                (*path, others[0]),
                "does not go with by_year, beside which only `between: linear` may stand",
            )
        elif between != "linear":
            yield (
                (*path, "between"),
                f"must be linear, not {between}. Without it, each value holds until the next",
            )
        elif None in values.values():
            yield (*path, BY_YEAR), "has a year without a value"
        elif "between" in block and not all(map(_is_number, values.values())):
            yield (
                (*path, "between"),
                "takes only numbers. To change a series gradually, give its `scale` by_year",
            )


def in_year(document: Document, year: int, plain_data: Callable[[Document], Any]) -> Document:
    """The document with the values of one year. `plain_data` reads a document, with its units converted."""
    found: dict[KeyPath, _Between] = {}
    earlier, later = (
        replace(document, data=_chosen(document.data, year, (), side, found)) for side in (0, 1)
    )
    shares = {path: each.share for path, each in found.items() if each.share}
    has_units = any(
        isinstance(value_at(each.data, path), str) for path in shares for each in (earlier, later)
    )
    ends = [plain_data(each) if has_units else each.data for each in (earlier, later)]
    for path, share in shares.items():
        low, high = (value_at(data, path) for data in ends)
        earlier = with_value(earlier, path, low + share * (high - low))
    return earlier


def written_in_year(data: Any, path: KeyPath, year: int) -> KeyPath:
    """Where the value is written that a key has in one year."""
    written: list[str] = []
    for key in (*path, None):
        while isinstance(data, dict) and BY_YEAR in data:
            written += [BY_YEAR, chosen := _between(data, year).earlier]
            data = data[BY_YEAR][chosen]
        if key is not None:
            written.append(key)
            data = (
                data[int(key)]
                if isinstance(data, list)
                else data.get(key)
                if isinstance(data, dict)
                else None
            )
    return tuple(written)


def _chosen(data: Any, year: int, path: KeyPath, side: int, found: dict[KeyPath, _Between]) -> Any:
    """A copy with each `by_year` replaced by its value on one side of the year."""
    if isinstance(data, dict) and BY_YEAR in data:
        found[path] = between = _between(data, year)
        return _chosen(data[BY_YEAR][between.later if side else between.earlier], year, path, side, found)
    if isinstance(data, dict):
        return {key: _chosen(item, year, (*path, key), side, found) for key, item in data.items()}
    if isinstance(data, list) and len(data) <= 100:
        return [_chosen(item, year, (*path, str(number)), side, found) for number, item in enumerate(data)]
    return data


def _between(block: dict[str, Any], year: int) -> _Between:
    keys = sorted(block[BY_YEAR])
    earlier = max((key for key in keys if int(key) <= year), default=keys[0])
    later = next((key for key in keys if key > earlier), None)
    if "between" not in block or later is None or year <= int(earlier):
        return _Between(earlier, earlier, 0)
    return _Between(earlier, later, (year - int(earlier)) / (int(later) - int(earlier)))


def _is_number(value: Any) -> bool:
    return bool(QUANTITY.match(value)) if isinstance(value, str) else type(value) in (int, float)
