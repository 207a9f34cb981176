"""Finding a record in a download from the OpenEI Utility Rate Database, by its API or in bulk."""

import json
import re
from pathlib import Path
from typing import Any

from energyopt.errors import InputError
from energyopt.tables.cells.decoding import MEGABYTE, decode, read_bytes

MAX_BYTES = 64 * MEGABYTE
"""Room for some 10,000 records. The API gives 500 at a time."""
_LONGEST_TEXT = 200
_API_NAMES = {
    r"strux\Z": "structure",
    r"sched\Z": "schedule",
    r"(?<=flatdemand|demandrate)units\Z": "unit",
    r"\A_id\Z": "label",
    r"\Aratename\Z": "name",
    r"\Autilityname\Z": "utility",
}
"""How the names of the bulk download become those of the API."""


def read_fields(file: Path, label: str | None) -> dict[str, Any]:
    """The filled fields of the record, under the API's names. It stands alone, in a list, or under `items`."""
    text = decode(read_bytes(file, MAX_BYTES), str(file))
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file} is not JSON: {error}.") from None
    try:
        fields = _cleaned(_chosen(file, content, label))
    except RecursionError:
        fields = None
    if not isinstance(fields, dict):
        raise _no_record(file)
    for pattern, name in _API_NAMES.items():
        fields = {re.sub(pattern, name, key): value for key, value in fields.items()}
    return fields


def _chosen(file: Path, content: Any, label: str | None) -> dict[str, Any]:
    listed = content.get("items", [content]) if isinstance(content, dict) else content
    records = [each for each in listed if isinstance(each, dict)] if isinstance(listed, list) else []
    chosen = [each for each in records if label is None or label == _first(each, "label", "_id")]
    if len(chosen) == 1:
        return chosen[0]
    if not records:
        raise _no_record(file)
    choices = (f"{_first(each, 'label', '_id')}  {_first(each, 'name', 'rateName')}" for each in records[:20])
    raise InputError(
        "\n  ".join([f"{file} holds {len(records)} records. Choose one with --label, such as:", *choices])
    )


def _first(record: dict[str, Any], *keys: str) -> str:
    return next((str(_cleaned(record[key]))[:_LONGEST_TEXT] for key in keys if key in record), "")


def _cleaned(value: Any) -> Any:
    """Texts lose what a terminal would obey. The bulk download's wrappers, such as `$oid`, are taken off."""
    if isinstance(value, str):
        return " ".join("".join(x if x.isprintable() else " " for x in value[:_LONGEST_TEXT]).split())
    if isinstance(value, list):
        return [_cleaned(each) for each in value]
    if not isinstance(value, dict):
        return value
    fields = {
        _cleaned(key).lower(): _cleaned(each) for key, each in value.items() if each not in (None, [], "")
    }
    key = next(iter(fields), "")
    return fields[key] if len(fields) == 1 and (key.startswith("$") or key.endswith("tiers")) else fields


def _no_record(file: Path) -> InputError:
    return InputError(f"{file} holds no record of the OpenEI Utility Rate Database.")
