"""The units of the columns in a bundle's tables."""

import re

from energyopt.results.results import Results

_UNITS = {
    r"(extra_)?investment|npv": "{money}",
    r"yearly_saving|\w+_charge": "{money}/year",
    r"\w+_payback|years": "years",
    r"gap|irr|capacity_factor|error\..*": "fraction",
    r"co2_avoided": "t/year",
    r"cost_per_tonne": "{money}/t",
    r"per_kwh": "{money}/kWh",
    r"kwh|energy|potential|unmet_demand|fuel_error": "kWh/year",
    r"lacking_kwh|.*\.level": "kWh",
    r"peak_kw|billed_kw\..*": "kW",
    r"bills": "a year",
    r"running_hours": "h/year",
    r"survived(\..*)?|saving_kept": "%",
}


def unit_of(results: Results, table: str, column: str) -> str:
    """It is empty for a column that has none."""
    case_spec, (kind, _, rest) = results.case.spec, column.partition(".")
    money = case_spec.economics.currency or "currency"
    if table == "cash_flow":
        return "" if column in ("point", "year") else money
    if table.endswith("bills") and column == "total":
        return f"{money}/year"
    if table == "schedule" and column in results.dataset["port"]:
        return "kW"
    if kind in ("size", "added") and rest in case_spec.technologies:
        return case_spec.technologies[rest].size_unit
    name = (
        case_spec.study.objectives[0]
        if column in ("bound", "perfect_foresight")
        else column.removeprefix("full_year.")
    )
    if name in results.indicators:
        return results.indicators[name].unit
    return next(
        (unit.format(money=money) for pattern, unit in _UNITS.items() if re.fullmatch(pattern, column)), ""
    )
