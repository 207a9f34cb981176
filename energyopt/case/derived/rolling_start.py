"""The case that a rolling run solves: real steps, from a known start to a free end."""

from typing import Any

from energyopt.case.derived.editing import edited
from energyopt.case.resolved import Case
from energyopt.case.text.document import KeyPath


def from_a_known_start(case: Case) -> Case:
    """A cyclic store starts at its least level, and a cyclic converter off. What only guides a design is left out."""
    case_spec, changes = case.spec, dict[KeyPath, Any]()
    for name, store in case_spec.storages.items():
        if store.initial == "cyclic":
            changes["storages", name, "initial"] = float(case.values(store.min_level)[0])
        if store.final == "initial" and store.control == "optimal":
            changes["storages", name, "final"] = "free"
    for name, spec in case_spec.converters.items():
        if spec.before is None and (spec.counts_starts or spec.has_ramps):
            changes["converters", name, "initial"] = "off"
    changes |= {("outages", name, "required"): False for name in case_spec.required_outages}
    changes |= dict.fromkeys([("time", "typical_days"), ("scenarios",), ("study", "bounds")])
    return edited(case, {case_spec.written_path(path): value for path, value in changes.items()})
