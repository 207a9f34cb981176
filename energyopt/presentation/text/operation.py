"""What the console and the report say of a schedule: what foresight is worth, and what a few days cost."""

from collections import defaultdict
from dataclasses import dataclass

from energyopt.case.structure.billing import SHORTEST_MONTH
from energyopt.case.structure.periods import SAME_TIME
from energyopt.methods.diagnosis.wording import amount
from energyopt.results.results import Results
from energyopt.results.verification import cost_breakdown

_YEARLY = ("investment", "fixed O&M", "standing charge", "minimum charge")
"""The kinds of cost that no schedule of a few days decides."""
_OF_THE_BILL = ("peak charges", "tiers")


@dataclass(frozen=True)
class PeriodCost:
    """What a schedule of a few days costs."""

    sentence: str
    parts: dict[str, float]
    """By kind of cost."""


def period_cost(results: Results) -> PeriodCost | None:
    """None unless the result is one schedule of a given design, for a few days that occur once."""
    case, horizon = results.case, results.case.horizon
    hours, is_given = (
        horizon.durations.sum(),
        all(each.has_fixed_size for each in case.spec.technologies.values()),
    )
    is_once = abs(horizon.hours.sum() - hours) <= SAME_TIME and horizon.day_sequence is None
    if (
        not (is_given and is_once and hours < SHORTEST_MONTH)
        or case.has_stages
        or results.dataset.sizes["point"] > 1
    ):
        return None
    parts = defaultdict[str, float](float)
    for (_, kind), money in cost_breakdown(case, results.dataset.isel(point=0, drop=True)).items():
        if kind not in _YEARLY:
            parts[kind] += money
    total = f"{sum(parts.values()):,.2f} {case.spec.economics.currency or ''}".rstrip()
    billed = [kind for kind in _OF_THE_BILL if kind in parts]
    whole = f" That includes the {' and '.join(billed)} of the whole bill so far." * bool(billed)
    return PeriodCost(
        f"The {hours:g} hours from {horizon.clock[0]:%Y-%m-%d %H:%M} cost {total} to run.{whole}", dict(parts)
    )


def foresight_sentence(results: Results) -> str | None:
    """How a rolling run compares with perfect foresight."""
    study, row = results.case.spec.study, results.solutions.iloc[0]
    if study.method != "rolling":
        return None
    name, unit = study.objectives[0], results.indicators[study.objectives[0]].unit
    opening = f"Planned {study.rolling.foresight:g} hours ahead every {study.rolling.every:g},"
    lost = abs(row[name] - row["perfect_foresight"])
    if period_cost(results):
        loss = f"{amount(lost)} {unit.removesuffix('/year')}"
        return (
            f"{opening} {name} is "
            + (f"{loss} worse than" if lost > 1e-6 * abs(row[name]) else "the same as")
            + " with perfect foresight and a free end."
        )
    share = f", or {100 * lost / abs(row['perfect_foresight']):.2g} %," if row["perfect_foresight"] else ""
    text = f"{opening} {name} is {amount(lost)} {unit}{share} worse than with perfect foresight."
    if "saving_kept" in row:
        return f"{text} Of the saving against the reference system, {row['saving_kept']:.1f} % survives."
    return text + " Give the case a reference to see how much of the saving survives." * (
        results.case.spec.reference is None
    )
