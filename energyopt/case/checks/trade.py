"""Keys of imports and exports that do not go with the rest of the case."""

from collections.abc import Iterator

import numpy as np

from energyopt.case.resolved import Case
from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.schema.components.tariffs import prices_fall
from energyopt.case.structure.billing import billing
from energyopt.case.structure.flow_limits import is_indispensable, most_billed, most_bought, most_sold
from energyopt.case.structure.meters import contested_steps
from energyopt.case.text.document import Fault, nearest


def trade_faults(case_spec: CaseSpec) -> Iterator[Fault]:
    """Meters that lead nowhere, growth that nothing counts, and bills that scenarios cannot share."""
    for name, spec in case_spec.exports.items():
        balance = case_spec.balance(name, spec.carrier)
        imports = case_spec.by_site[balance.site].imports
        same = [each for each, purchase in imports.items() if purchase.carrier == spec.carrier]
        if spec.meter and spec.meter not in same:
            cause = f"names {spec.meter}, which is not an import of {balance}."
            yield ("exports", name, "meter"), cause + nearest(spec.meter, same)
    is_two_stage = case_spec.scenarios is not None and case_spec.scenarios.two_stage is not None
    for section in ("imports", "exports"):
        for name, trade in getattr(case_spec, section).items():
            if trade.escalation and case_spec.economics.horizon is None:
                yield (section, name, "escalation"), "has no effect without economics.horizon"
            for key in ("tiers", "minimum_charge", "net"):
                if is_two_stage and getattr(trade, key, None):
                    yield (
                        ("scenarios", "two_stage"),
                        f"cannot bill {case_spec.key(section, name, key)} for each scenario on its own",
                    )


def missing_limits(case: Case) -> Iterator[Fault]:
    """A key that takes a binary needs a limit on the flow. The rest of the case must be free of faults."""
    advice = "Nothing in the case limits what it can {}: give it a max, or one to the sizes that {} it"
    for name in case.spec.imports:
        contested = (
            contested_steps(case, name) if case.spec.exports_on(name) else np.zeros(len(case.horizon), bool)
        )
        if key := _needs_limit(case, name, contested):
            yield ("imports", name), f"needs a max, because of {key}. {advice.format('buy', 'draw on')}"
        if contested.any() and np.isinf(most_sold(case, name)[contested]).any():
            export = next(each for each, spec in case.spec.exports_on(name).items() if spec.max is None)
            yield ("exports", export), f"needs a max, because of meter. {advice.format('sell', 'feed')}"


def _needs_limit(case: Case, name: str, contested: np.ndarray) -> str | None:
    """The first key of an import that lacks a limit."""
    spec = case.spec.imports[name]
    falling = {
        key: each
        for key, each in (spec.peak_charges | spec.tier_charges).items()
        if prices_fall(each.blocks or ())
    }
    if not (falling or spec.has_connection_charge or contested.any()):
        return None
    is_unlimited = np.isinf(most_bought(case, name))
    if (is_unlimited & contested).any():
        return "its meter, as selling can beat buying"
    if is_unlimited.any() and spec.has_connection_charge and not is_indispensable(case, name):
        return "standing_charge" if spec.standing_charge else "minimum_charge"
    for key, charge in falling.items():
        bills = billing(case.horizon, charge.per)
        if key in spec.tier_charges and not spec.tier_charges[key].is_per_kw:
            lacks = np.isinf(most_billed(case, name, bills, charge.when)).any()
        else:
            lacks = is_unlimited[bills.hours(case, charge.when).indices].any()
        if lacks:
            return f"the falling prices of {key}"
    return None
