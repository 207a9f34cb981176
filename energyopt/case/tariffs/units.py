"""The units of a record's tiers, such as `kWh/kW daily` and `kVA`."""

import calendar
import re
from dataclasses import dataclass

from energyopt.case.tariffs.remarks import Remarks

_UNIT = re.compile(r"(?P<energy>kwh)?/?(?P<demand>kw|kva|hp)?(?P<daily>daily|/day)?")
_KILOWATTS = {"kw": 1.0, "kva": 1.0, "hp": 0.7457}
_ASSUMED = {
    "kva": "each kVA is taken as a kW, which holds at a power factor of 1. At 0.9, a site has 11 % more kVA",
    "hp": "each hp is taken as 0.7457 kW of the measured peak",
}


@dataclass(frozen=True)
class Unit:
    """What a price or a tier's limit is counted in."""

    kilowatts: float | None = None
    """In one unit of demand. None for plain kWh."""
    is_daily: bool = False

    def times(self, month: int) -> int:
        """How often it counts in a month, from 0 for January. February has 28 days."""
        return calendar.monthrange(2019, month + 1)[1] if self.is_daily else 1


def read_unit(written: str, field: str, is_energy: bool, remarks: Remarks) -> Unit | None:
    """None unless it is a unit of energy, or of demand, as was asked."""
    found = _UNIT.fullmatch("".join(written.lower().split()).removeprefix("$/"))
    if not found or bool(found["energy"]) != is_energy or not (is_energy or found["demand"]):
        return None
    if found["demand"] in _ASSUMED:
        remarks.notes.append(f"{field}: {_ASSUMED[found['demand']]}.")
    if found["daily"]:
        remarks.notes.append(f"{field}: {written} is multiplied by each month's days, with 28 for February.")
    return Unit(_KILOWATTS.get(found["demand"]), bool(found["daily"]))
