"""What indicators and ports are called in a figure."""

from collections import Counter

import xarray as xr

from energyopt.case.resolved import Case
from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.structure.indicators import indicators_of

_LINK_ROLES = {"input": "into {}", "output": "from {}", "standing_loss": "standing losses"}


def indicator_label(case: Case, name: str) -> str:
    """Such as `Total yearly cost (EUR/year)`."""
    indicator = indicators_of(case.spec)[name]
    return f"{indicator.meaning or name} ({indicator.unit})" if indicator.unit else indicator.meaning or name


def front_axes(case: Case) -> tuple[str, str]:
    """The indicators across and up. With one objective, another that shows how solutions differ."""
    first, *others = case.spec.study.objectives
    return (others[0] if others else "cost" if first == "co2" else "co2"), first


def point_label(case: Case, point: int) -> str:
    """Such as `point 2`, or for a stage of a pathway `point 2, from 2033`."""
    return f"point {point}" + (f", from {case.stage.year}" if case.stage else "")


def short_name(case_spec: CaseSpec, name: str) -> str:
    """A component's name inside its site."""
    site = case_spec.site_of(name)
    return name.removeprefix(f"{site}.") if site else name


def port_labels(case_spec: CaseSpec, data: xr.Dataset, is_pooled: bool = False) -> list[str]:
    """Each port's component, with its role where the component meets that carrier twice.

    A district's ports are labelled as their site sees them, and those with the same label are to be added up.
    Where all sites are pooled, those of the links come to their losses.
    """
    ports, components, carriers = (data[key].to_numpy().tolist() for key in ("port", "component", "carrier"))
    meetings, labels = Counter(zip(components, carriers, strict=True)), []
    for port, component, carrier in zip(ports, components, carriers, strict=True):
        name, role = short_name(case_spec, component), port[len(component) + 1 :]
        if component in case_spec.links:
            labels.append("link losses" if is_pooled else _LINK_ROLES[role.partition(".")[0]].format(name))
        else:
            labels.append(name if meetings[component, carrier] == 1 else f"{name} {role}")
    return labels
