"""Which indicators a case defines, and what each one means. The model says how they are computed."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from energyopt.case.schema.case_spec import CaseSpec

Sense = Literal["min", "max"]
UNMET = "unmet_demand"
"""The kWh a year that a design from typical days cannot serve over the full year."""


@dataclass(frozen=True)
class Indicator:
    """A yearly figure that can be an objective or be bounded."""

    sense: Sense
    unit: str
    meaning: str

    @property
    def sign(self) -> float:
        """The factor that makes less better."""
        return 1.0 if self.sense == "min" else -1.0


def indicators_of(case_spec: CaseSpec) -> dict[str, Indicator]:
    """The indicators of a site, in the order of the result's columns."""
    money = case_spec.economics.currency or "currency"
    found = {
        "capex": Indicator("min", f"{money}/year", "Annualised investment"),
        "opex": Indicator("min", f"{money}/year", "Operating cost"),
        "cost": Indicator("min", f"{money}/year", "Total yearly cost"),
    }
    if case_spec.economics.horizon is not None:
        found["npc"] = Indicator("min", money, "Net present cost")
    found["co2"] = Indicator("min", "kg/year", "CO2 emissions")
    found["renewable_share"] = Indicator("max", "%", "Renewable share of demand")
    if case_spec.reference is not None:
        found["cost_reduction"] = Indicator("max", "%", "Yearly cost saved against the reference system")
    for name, own in case_spec.indicators.items():
        found.setdefault(name, Indicator(own.sense, own.unit, name))
    # This name is not reserved: a case's own indicator keeps it.
    found.setdefault("self_sufficiency", Indicator("max", "%", "Share of demand that imports do not cover"))
    return found


def directions_of(case_spec: CaseSpec) -> set[tuple[str, float]]:
    """Each indicator that the study presses on, with 1 where it presses down and -1 where it presses up."""
    study, known = case_spec.study, indicators_of(case_spec)
    found = {(name, known[name].sign) for name in study.objectives if name in known}
    found |= {(name, 1.0) for name, bound in study.bounds.items() if bound.max is not None}
    return found | {(name, -1.0) for name, bound in study.bounds.items() if bound.min is not None}


def score_matrix(
    case_spec: CaseSpec, solutions: Iterable[Any], objectives: Iterable[str] | None = None
) -> NDArray[np.float64]:
    """By solution and objective, the value with the sign that makes less better.

    A solution is anything that gives an indicator by its name. The objectives are the study's by default.
    """
    indicators, names = indicators_of(case_spec), list(objectives or case_spec.study.objectives)
    rows = [[indicators[name].sign * float(each[name]) for name in names] for each in solutions]
    return np.array(rows).reshape(-1, len(names))
