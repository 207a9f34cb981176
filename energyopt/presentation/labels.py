"""What indicators and ports are called in a figure."""

from collections import Counter

import xarray as xr

from energyopt.case.indicators import indicators_of
from energyopt.case.resolved import Case


def indicator_label(case: Case, name: str) -> str:
    """Such as `Total yearly cost (EUR/year)`."""
    indicator = indicators_of(case.spec)[name]
    return f"{indicator.meaning or name} ({indicator.unit})" if indicator.unit else indicator.meaning or name


def front_axes(case: Case) -> tuple[str, str]:
    """The indicators across and up. With one objective, another that shows how solutions differ."""
    first, *others = case.spec.study.objectives
    return (others[0] if others else "cost" if first == "co2" else "co2"), first


def port_labels(data: xr.Dataset) -> list[str]:
    """Each port's component, with its role where the component meets that carrier twice."""
    ports, components, carriers = (data[key].to_numpy().tolist() for key in ("port", "component", "carrier"))
    meetings = Counter(zip(components, carriers, strict=True))
    return [
        component if meetings[component, carrier] == 1 else f"{component} {port[len(component) + 1 :]}"
        for port, component, carrier in zip(ports, components, carriers, strict=True)
    ]
