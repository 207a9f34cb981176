"""A point in plain sentences: what to build, what it costs and saves, when it pays back, and how sure that is."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

import pandas as pd

from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.schema.components.sizing import Sized
from energyopt.methods.diagnosis.wording import amount
from energyopt.presentation.labels import short_name
from energyopt.presentation.selection import point_of
from energyopt.results.results import Results
from energyopt.results.runs import Run
from energyopt.results.verification import purchases

_NO_SIZE = 1e-3
"""A size below this is the solver's rounding of 0."""


def decision(results: Results, number: int, economics: pd.DataFrame | None) -> dict[str, str]:
    """The sentences by their heading. `economics` is the table of that name, if the case has one."""
    figures = (
        None
        if economics is None or number not in economics["point"].to_numpy()
        else economics.set_index("point").loc[number]
    )
    parts = {
        "What to build": _building(results, number),
        "What it costs": _costs(results, number, figures),
        "When it pays back": _payback(results, number, figures),
        "CO2": _emissions(results, number),
        "How sure that is": _certainty(results, number),
    }
    return {heading: text for heading, sentences in parts.items() if (text := " ".join(sentences))}


def size_that_exists(spec: Sized) -> float:
    """What has a fixed size and costs nothing is there already, too."""
    return (spec.largest_size or 0) if spec.is_free_and_fixed else spec.existing


def _building(results: Results, number: int) -> Iterator[str]:
    case_spec, by_year = results.case.spec, defaultdict[int, list[tuple[str, float]]](list)
    for each in purchases(results.case, point_of(results, number)):
        if each.size >= _NO_SIZE and not each.spec.is_free_and_fixed:
            by_year[each.start].append((each.technology, each.size))
    for start, bought in by_year.items():
        opening = f"In {case_spec.pathway.years[0] + start}, build" if case_spec.pathway else "Build"
        yield f"{opening} {_listed(case_spec, bought)}."
    if not by_year and case_spec.technologies:
        yield "Build nothing."
    if there := [
        (name, size) for name, spec in case_spec.technologies.items() if (size := size_that_exists(spec))
    ]:
        yield f"There already: {_listed(case_spec, there)}."


def _listed(case_spec: CaseSpec, sizes: Iterable[tuple[str, float]]) -> str:
    """In a district, what has the same name at several sites is added up, and links are counted."""
    groups = defaultdict[tuple[str, str], list[tuple[str, float]]](list)
    for name, size in sizes:
        label = "links" if name in case_spec.links else short_name(case_spec, name)
        groups[label, case_spec.technologies[name].size_unit].append((name, size))
    parts = []
    for (label, unit), members in groups.items():
        (name, _), total = members[0], f"{_rounded(sum(size for _, size in members))} {unit}"
        if len(members) == 1:
            parts.append(f"{name} ({total})")
        else:
            parts.append(
                f"{len(members)} links"
                if name in case_spec.links
                else f"{label} at {len(members)} sites ({total} in all)"
            )
    return " and ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))


def _run_of(results: Results, number: int) -> Run:
    """The run that the money comes from, unless it lacks this point."""
    return results.runs.paid if number in results.runs.paid.points else results.runs.study


def _costs(results: Results, number: int, figures: pd.Series | None) -> Iterator[str]:
    run = _run_of(results, number)
    point, reference, has_stages = run.points[number], results.case.spec.reference, results.case.has_stages
    invested = sum(each.price * (1 - each.spec.grant) for each in purchases(run.case, point))
    grants = " after grants" * any(spec.grant for spec in results.case.spec.technologies.values())
    if invested:
        extra = math.nan if figures is None or has_stages else figures["extra_investment"]
        than = (
            f", which is {_more_or_less(results, extra)} than the reference system needs"
            if abs(extra - invested) > 1e-3 * invested
            else ""
        )
        yield f"The investment is {_money(results, invested)}{grants}{' over all stages' * has_stages}{than}."
    running = f"Running it costs {_money(results, float(point['opex']))} a year{' on average' * has_stages}"
    if run.reference:
        more = float(point["opex"] - run.reference.points[0]["opex"])
        running += f", or {_more_or_less(results, more)} than the reference system"
    elif reference and reference.cost:
        running += f", against {_money(results, reference.cost)} for the reference system"
    yield f"{running}."
    if invested:
        yield f"With the investment spread over its life, it costs {_money(results, float(point['cost']))} a year."


def _payback(results: Results, number: int, figures: pd.Series | None) -> Iterator[str]:
    economics = results.case.spec.economics
    if (unmet := float(point_of(results, number).get("unmet_demand", 0))) > 0:
        yield f"It has no payback, since it leaves {amount(unmet)} kWh of demand unmet over the full year."
    elif figures is None:
        yield "The case has no payback figure. That needs a reference system and economics.horizon."
    elif not (figures["extra_investment"] or figures["npv"]):
        yield "This is the reference system itself."
    else:
        simple, discounted, rate = (
            figures["simple_payback"],
            figures["discounted_payback"],
            f"{100 * economics.discount_rate:g} %",
        )
        if simple == 0:
            yield "It saves from the start."
        elif math.isnan(simple):
            yield "It does not pay back."
        else:
            later = (
                f"and not within {economics.horizon:g}"
                if math.isnan(discounted)
                else f"or in {discounted:.1f}"
            )
            with_interest = f", {later} with interest at {rate}" if economics.discount_rate else ""
            yield f"It pays back in {simple:.1f} years{with_interest}."
        outcome = f"{'gains' if figures['npv'] >= 0 else 'loses'} {_money(results, abs(figures['npv']))}"
        returned = "" if math.isnan(figures["irr"]) else f", a return of {100 * figures['irr']:.1f} % a year"
        taxed = " after tax" if economics.tax_rate else ""
        yield f"Over {economics.horizon:g} years it {outcome} in today's money{taxed}{returned}."


def _emissions(results: Results, number: int) -> Iterator[str]:
    run = _run_of(results, number)
    own, before = (
        float(run.points[number]["co2"]) / 1000,
        float(run.reference.points[0]["co2"]) / 1000 if run.reference else 0.0,
    )
    if own or before:
        yield f"It emits {_rounded(own)} t a year{' on average' * results.case.has_stages}."
    if (own or before) and run.reference:
        share = f", or {100 * abs(before - own) / before:.0f} %" if before > 0 else ""
        verb = "avoids" if own <= before else "adds"
        yield f"Against the reference system it {verb} {_rounded(abs(before - own))} t{share}."


def _certainty(results: Results, number: int) -> Iterator[str]:
    point, study, horizon = point_of(results, number), results.case.spec.study, results.case.horizon
    gap = float(point["gap"])
    if study.method == "rolling":
        yield "The sizes were given."
    elif not math.isfinite(gap) or math.isnan(float(point["bound"])):
        yield "It is not proven to be the best design."
    elif results.dataset.attrs["keeps_dominated"] and len(study.objectives) == 1 and number:
        yield "It is an alternative to point 0, which is the best."
    else:
        meanings = [
            re.sub(r"^[A-Z](?=[a-z])", lambda letter: letter[0].lower(), results.indicators[name].meaning)
            for name in study.objectives
        ]
        rivals = f" with {' and '.join(meanings[1:])} as good" * (len(meanings) > 1)
        within = f" by more than {math.ceil(round(1e4 * gap, 3)) / 100:g} %" * (gap > 1e-9)
        yield f"It is proven that no design{rivals} can beat its {meanings[0]}{within}."
    if horizon.day_sequence is not None:
        yield "That holds on typical days" + (
            ", and the money is that of the full year."
            if results.runs.full_year
            else ", and was not checked on the full year."
        )
    elif (hours := horizon.durations.sum()) < 0.9 * horizon.hours.sum():
        yield f"It rests on {hours:,g} hours that stand for the year."
    knowing = "" if study.method == "rolling" else ", and the plant is run with full knowledge of what comes"
    yield f"Loads, prices and costs are taken as the case states them{knowing}."


def _rounded(value: float) -> str:
    """Three significant digits, which is all that a plan is good for."""
    return f"{float(f'{value:.3g}'):,.10g}"


def _money(results: Results, value: float) -> str:
    return f"{_rounded(value)} {results.case.spec.economics.currency or ''}".rstrip()


def _more_or_less(results: Results, difference: float) -> str:
    return f"{_money(results, abs(difference))} {'more' if difference > 0 else 'less'}"
