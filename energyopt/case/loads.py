"""The loads that a case asks for."""

import numpy as np
from numpy.typing import NDArray

from energyopt.case.resolved import Case
from energyopt.case.schema.components.demands import Demand
from energyopt.case.schema.values.series import Series

Values = NDArray[np.float64]


def loads_of(case: Case) -> list[tuple[str, Series]]:
    """The carrier and the kW of each demand's profile, and of each store's drain."""
    profiles = [(spec.carrier, spec.profile) for spec in case.spec.demands.values()]
    return profiles + [(spec.carrier, spec.drain) for spec in case.spec.storages.values() if spec.drain]


def total_load(case: Case) -> Values:
    """The kW that the indicators count as demand."""
    return sum((case.values(series) for _, series in loads_of(case)), np.zeros(len(case.horizon)))


def load_range(case: Case, spec: Demand) -> tuple[Values, Values]:
    """The least and the most kW that shifting can make of a demand."""
    profile, share = case.values(spec.profile), spec.shift.share if spec.shift else 0
    most = spec.shift.max if spec.shift else None
    return (1 - share) * profile, (1 + share) * profile if most is None else case.values(most)
