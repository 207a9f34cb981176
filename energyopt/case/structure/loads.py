"""The loads that a case asks for."""

import numpy as np
from numpy.typing import NDArray

from energyopt.case.derived.stages import stages_of
from energyopt.case.resolved import Case
from energyopt.case.schema.components.demands import Demand
from energyopt.case.schema.sites import Balance
from energyopt.case.schema.values.series import Series

Values = NDArray[np.float64]


def loads_of(case: Case) -> list[tuple[Balance, Series]]:
    """The balance and the kW of each demand's profile, and of each store's drain."""
    case_spec = case.spec
    loads = [(name, spec.carrier, spec.profile) for name, spec in case_spec.demands.items()]
    loads += [(name, spec.carrier, spec.drain) for name, spec in case_spec.storages.items() if spec.drain]
    return [(case_spec.balance(name, carrier), series) for name, carrier, series in loads]


def named_loads(case: Case) -> dict[str, Values]:
    """The kW of each demand's profile and of each store's drain, by component. A pathway has a row for each stage."""
    stages = [each.spec for each in stages_of(case)]
    loads = {name: [each.demands[name].profile for each in stages] for name in case.spec.demands}
    drains = {name: [each.storages[name].drain for each in stages] for name in case.spec.storages}
    loads |= {name: series for name, series in drains.items() if any(series)}
    rows = slice(None) if case.has_stages else 0
    return {name: np.array([case.values(each) for each in series])[rows] for name, series in loads.items()}


def total_load(case: Case) -> Values:
    """The kW that the indicators count as demand."""
    return sum((case.values(series) for _, series in loads_of(case)), np.zeros(len(case.horizon)))


def load_range(case: Case, spec: Demand) -> tuple[Values, Values]:
    """The least and the most kW that shifting can make of a demand."""
    profile, share = case.values(spec.profile), spec.shift.share if spec.shift else 0
    most = spec.shift.max if spec.shift else None
    return (1 - share) * profile, (1 + share) * profile if most is None else case.values(most)
