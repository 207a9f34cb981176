"""A record of the OpenEI Utility Rate Database as the keys of an import, with all that they cannot state."""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from energyopt.case.schema.components.trade import Import
from energyopt.case.tariffs.calendars import plain
from energyopt.case.tariffs.demand import demand_keys
from energyopt.case.tariffs.energy import energy_keys
from energyopt.case.tariffs.record import SCHEDULES, Record, read_record
from energyopt.case.tariffs.remarks import Remarks
from energyopt.case.text.document import plain as plain_data
from energyopt.errors import InputError

_TIMES_A_YEAR = {"$/day": 365, "$/month": 12, "$/year": 1}
_NO_LIMIT = 1e7
"""Records mark an open last tier with a `max` of at least this."""
_DESCRIPTIVE = (
    *("label", "uri", "name", "utility", "eiaid", "sector", "country", "source", "startdate", "enddate"),
    *("supersedes", "supercedes", "revisions", "approved", "is_default", "isdefault", "latest_update"),
    *("servicetype", "phasewiring", "voltage", "peakkw", "effectivedate", "servicemax", "servicemin"),
    *("energymin", "energymax", "energyhist", "demandmin", "demandmax", "demandhist"),
)
"""The starts of the fields that say what the tariff is and who may have it, and change no bill."""
_PROSE = ("description", "comments", "attrs", "keyvals")
_MOST_LOSSES = 10
_QUOTED = 140
"""The letters of a text that a note repeats."""
_UNSTATED = {
    "demandwindow": "peaks are measured over {} minutes, but here over the case's steps",
    "demandreactivepowercharge": "the charge of {} for each kVAR is left out, as a case has no reactive power",
    "fixedchargeeaaddl": "the charge of {} for each further meter is left out",
    "usenetmetering": "for net metering, add an export with `meter` and `net`",
    "dgrules": "for the rule on own generation ({}), add an export with `meter`, and perhaps `net`",
}


@dataclass(frozen=True)
class ImportKeys:
    """A tariff in the words of a case."""

    title: str
    keys: dict[str, Any]
    notes: list[str]
    """What the keys do not state, or not exactly."""

    def as_yaml(self) -> str:
        """The keys, under comments that carry the notes along into a case file."""
        heading = [
            self.title,
            "Put these keys under imports.NAME, indented as far as its carrier.",
            *self.notes,
        ]
        lines = (line for text in heading for line in textwrap.wrap(text, 110, subsequent_indent="  "))
        comments = "".join(f"# {line}\n" for line in lines)
        return comments + yaml.dump(
            self.keys, Dumper=_Dumper, sort_keys=False, default_flow_style=None, width=110
        )


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True

    def serialize(self, node: Any) -> None:
        """Braces around all the keys could not stand beside `carrier`."""
        node.flow_style = False
        super().serialize(node)


def read_tariff(file: Path, label: str | None = None, approximate: bool = False) -> ImportKeys:
    """The keys for the record in a JSON file. Only with `approximate` may they miss a charge on energy or demand."""
    record, remarks = read_record(file, label), Remarks()
    keys = energy_keys(record, remarks) | demand_keys(record, remarks) | _fixed_keys(record, remarks.notes)
    extra = record.model_extra or {}
    _check_rates(record, keys, remarks)
    if not keys:
        raise InputError(
            f"{file} states no charge. A record from OpenEI's API has energyratestructure, "
            "flatdemandstructure or demandratestructure."
        )
    if remarks.losses and not approximate:
        causes = (f"{file}: {cause}" for cause in list(remarks.losses)[:_MOST_LOSSES])
        advice = "The bill would be wrong. --approximate prints the nearest keys, and says how they differ."
        raise InputError("\n".join([*causes, advice]))
    _check_keys(file, keys)
    notes = [f"{cause} {nearest}" for cause, nearest in remarks.losses.items()]
    notes += [*remarks.notes, *_unread_in_tiers(record), *_unread(extra)]
    title = ": ".join(str(extra[key]) for key in ("utility", "name") if key in extra) or repr(file.name)
    return ImportKeys(title, keys, list(dict.fromkeys(notes)))


def _check_rates(record: Record, keys: dict[str, Any], remarks: Remarks) -> None:
    """Rates that the record lacks, or holds in a field that is not read."""
    for field in SCHEDULES:
        for number in record.used(field):
            for place, tier in enumerate(getattr(record, field)[number]):
                if tier.rate is None:
                    remarks.losses[f"{field}.{number}.{place} has no rate."] = "It is taken as 0."
    for field, value in (record.model_extra or {}).items():
        if _holds_a_rate(value):
            remarks.losses[f"{field}: these charges cannot be stated."] = "They are left out."
    if not record.energyratestructure:
        cause = "energyratestructure is missing, so energy has no price."
        if record.energyweekdayschedule or "peak_charge" not in keys:
            remarks.losses[cause] = "Add `price`."
        else:
            remarks.notes.append(f"{cause} Add the supplier's `price`.")


def _holds_a_rate(value: Any) -> bool:
    if isinstance(value, dict):
        return bool(value.get("rate") or value.get("adj")) or any(map(_holds_a_rate, value.values()))
    return isinstance(value, list) and any(map(_holds_a_rate, value))


def _check_keys(file: Path, keys: dict[str, Any]) -> None:
    """Nothing is printed that a case would refuse."""
    try:
        Import.model_validate({"carrier": "electricity", **plain_data(keys)})
    except ValidationError as error:
        fault = error.errors()[-1]
        cause = fault["msg"].removeprefix("Value error, ")
        raise InputError(f"{file}: its {fault['loc'][0]} cannot be stated: {cause}.") from None


def _fixed_keys(record: Record, notes: list[str]) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    fixed = 12 * record.fixedmonthlycharge
    if record.fixedchargefirstmeter:
        if fixed:
            notes.append("fixedmonthlycharge is left out, as fixedchargefirstmeter replaces it.")
        fixed = record.fixedchargefirstmeter * _TIMES_A_YEAR[record.fixedchargeunits]
    if fixed > 0:
        keys["standing_charge"] = plain(fixed)
    elif fixed:
        notes.append(f"The fixed credit of {-fixed:g} a year is left out.")
    minima = {"month": record.minmonthlycharge, "year": record.annualmincharge}
    if record.mincharge:
        per = "year" if record.minchargeunits == "$/year" else "month"
        minima[per] = record.mincharge * (365 / 12 if record.minchargeunits == "$/day" else 1)
        if record.minchargeunits == "$/day":
            notes.append("mincharge: the daily minimum is stated for a month of average length.")
    if stated := [{"amount": plain(amount), "per": per} for per, amount in minima.items() if amount]:
        keys["minimum_charge"] = stated[0]
    if len(stated) > 1:
        notes.append(f"The yearly minimum of {minima['year']:g} is left out, as there is a monthly one too.")
    return keys


def _unread_in_tiers(record: Record) -> Iterator[str]:
    for field in SCHEDULES:
        for tiers in getattr(record, field):
            if (tiers[-1].max or _NO_LIMIT) < _NO_LIMIT:
                yield f"{field}: a last tier ends at {tiers[-1].max:g}. Its price is used beyond that too."
            for key in (key for tier in tiers for key, value in tier.model_extra.items() if value):
                advice = " Give that price to an export with `meter`." if key == "sell" else ""
                yield f"{field}: `{key}` is left out.{advice}"


def _unread(extra: dict[str, Any]) -> Iterator[str]:
    for key, value in extra.items():
        if not value or key.startswith(_DESCRIPTIVE) or _holds_a_rate(value):
            continue
        if key.endswith(_PROSE):
            yield f"{key} is text, which may state further charges: {textwrap.shorten(str(value), _QUOTED)}"
        else:
            yield f"{key}: {_UNSTATED.get(key, 'this field is left out').format(value)}."
