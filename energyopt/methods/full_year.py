"""Dispatching designs that were made on typical days over the whole horizon."""

import math
from dataclasses import replace

import numpy as np

from energyopt.case.derived.editing import edited
from energyopt.case.derived.fixed_sizes import with_design
from energyopt.case.loading import revise
from energyopt.case.structure.indicators import UNMET, score_matrix
from energyopt.case.structure.loads import named_loads
from energyopt.engines.query import FEASIBLE, Outcome, Query, Range, Status
from energyopt.errors import NoSolutionError, TimeLimitError
from energyopt.methods.diagnosis import diagnose
from energyopt.methods.diagnosis.wording import amount
from energyopt.methods.findings import Findings, Missing, Point
from energyopt.methods.fronts.dominance import distinct_front
from energyopt.methods.reference import unproven, with_reference
from energyopt.methods.runner import Runner
from energyopt.methods.shortfalls import shortfalls, unmet_energy
from energyopt.model.problem import Floats

_MOST_NAMED = 3
"""A warning names so many of the loads that go unmet. `unmet.csv` has them all."""
_STEP_BACK = 1e-6
"""How far a limit stays at least from the best that a design can reach, relative to it."""
_LARGE_ERROR = 0.02
"""Typical days that miss the full year by more than this share get a warning."""
_COSTS = ("cost", "opex", "npc", "cost_reduction")
"""The objectives whose best dispatch is also a cheap one."""


def check_full_year(runner: Runner, findings: Findings) -> None:
    """Run each point's design over the whole horizon, and note its objectives, their errors and its unmet demand."""
    scores = score_matrix(runner.case.spec, (point.data for point in findings.points))
    front = distinct_front(scores)
    rows = list(range(len(scores)) if findings.keep_dominated else front)
    whole = revise(runner.case, dict.fromkeys(["time.typical_days", "scenarios"]))
    runner.progress.note(f"Dispatching {len(rows)} designs over the whole horizon.")
    try:
        year = with_reference(runner.for_case(whole))
    except (NoSolutionError, TimeLimitError) as error:
        status = Status.TIME_LIMIT if isinstance(error, TimeLimitError) else Status.INFEASIBLE
        findings.missing.append(
            Missing("the whole horizon", status, " ".join(str(error).split()).rstrip("."))
        )
        return
    # A size that just fills a shared limit may pass it by the solver's tolerance.
    whole = edited(
        whole, dict.fromkeys([("limits",), *(("sites", name, "limits") for name in whole.spec.sites)])
    )

    def check(row: int) -> tuple[Point, str]:
        point, is_trade_off = findings.points[row], row in front[1:] and len(runner.signs) > 1
        epsilons = dict(zip(list(runner.signs)[1:], scores[row, 1:], strict=True)) if is_trade_off else {}
        return _checked(
            replace(year, case=with_design(whole, point.data), has_given_design=True), point, epsilons
        )

    checked = runner.map(check, rows)
    findings.points = [point for point, _ in checked]
    findings.full_year, findings.full_year_reference = whole, year.reference
    findings.missing += unproven(year.reference)
    _report(findings, [cause for _, cause in checked])


def _checked(runner: Runner, point: Point, epsilons: dict[str, float]) -> tuple[Point, str]:
    """The point with its full year, and if it cannot run at all, why."""
    query, cause = runner.query(runner.study.objectives[0], epsilons), ""
    outcome = _within_reach(runner, query)
    if outcome.status is Status.INFEASIBLE:
        runner, least = _with_least_unmet(runner)
        if least.x is not None:
            outcome = _within_reach(runner, query)
        elif least.status is Status.INFEASIBLE:
            cause = diagnose(runner.compiled, Query({UNMET: 1.0}), least.status, runner.clock)
    x = outcome.x if runner.study.objectives[0] in _COSTS else _cheapest(runner, outcome)
    data = None if x is None else runner.compiled.readout.dataset(x)
    details: dict[str, float | str] = {"full_year.status": outcome.status.value}
    for name in dict.fromkeys([*runner.signs, "cost"]):
        value = math.nan if data is None else float(data[name])
        error = float(point.data[name]) - value
        details[f"full_year.{name}"] = value
        details[f"error.{name}"] = error / abs(value) if value else (math.nan if error else 0.0)
    details[UNMET] = math.nan if data is None else unmet_energy(runner.case, data)
    return replace(point, details=point.details | details, full_year=data), cause


def _cheapest(runner: Runner, best: Outcome) -> Floats | None:
    """Of the dispatches that are as good as the best in every objective, the one that costs least."""
    if best.x is None:
        return None
    kept = {name: runner.just_above(runner.score(name, best.x)) for name in runner.signs if name != "cost"}
    cheapest = runner.solve(replace(runner.query({"cost": 1.0}, kept), tie_break=True), earlier=[best])
    return best.x if cheapest.x is None else cheapest.x


def _within_reach(runner: Runner, query: Query) -> Outcome:
    """Solve the query. A bound that the design cannot keep moves to within the gap of its best."""
    outcome = runner.solve(query)
    if outcome.status is not Status.INFEASIBLE or not query.bounds:
        return outcome
    bounds: dict[str, Range] = {}
    for name, (low, high) in query.bounds.items():
        for sign, limit in ((1.0, high), (-1.0, -low)):
            if math.isfinite(limit):
                best = runner.solve(Query({name: sign}, dict(bounds), query.gap))
                if best.x is None:
                    return best
                limit = max(limit, best.value + max(_STEP_BACK, query.gap) * abs(best.value))
                bounds[name] = bounds.get(name, Range()) & (
                    Range(high=limit) if sign > 0 else Range(low=-limit)
                )
    return runner.solve(replace(query, bounds=bounds))


def _with_least_unmet(runner: Runner) -> tuple[Runner, Outcome]:
    """A runner whose case may leave just the demand unmet that the design cannot serve, and the solve that found it."""
    loads = named_loads(runner.case)
    if not loads:
        return runner, Outcome(Status.STALLED)
    elastic = runner.for_case(replace(runner.case, most_unmet=loads))
    least = elastic.solve(Query({UNMET: 1.0}, gap=runner.study.gap))
    if least.x is None:
        return elastic, least
    unmet = elastic.compiled.readout.dataset(least.x)[UNMET]
    most = {
        name: np.minimum(unmet.sel(unmet_load=name).to_numpy() * (1 + _STEP_BACK), loads[name])
        for name in loads
    }
    return runner.for_case(replace(runner.case, most_unmet=most)), least


def _report(findings: Findings, causes: list[str]) -> None:
    details = [point.details for point in findings.points]
    if short := [point for point in findings.points if float(point.details[UNMET]) > 0]:
        worst = max(short, key=lambda point: float(point.details[UNMET]))
        assert findings.full_year is not None and worst.full_year is not None
        places = "; ".join(map(str, shortfalls(findings.full_year, worst.full_year)[:_MOST_NAMED]))
        findings.warnings.append(
            f"Over the whole horizon, {len(short)} of {len(details)} designs leave demand unmet, by up to "
            f"{worst.details[UNMET]:.4g} kWh a year: {places}. Such a design has no payback. "
            "Raise time.typical_days.count, add extremes, or solve the full year."
        )
    for name in dict.fromkeys(["cost", findings.case.spec.study.objectives[0]]):
        findings.warnings += _large_errors(findings.points, name)
    for status in dict.fromkeys(Status(str(each["full_year.status"])) for each in details):
        reason = f"a dispatch ended as {status}"
        if status is Status.INFEASIBLE:
            cause = " ".join(max(causes).split()).rstrip(".")
            reason = f"a design cannot run over it, even with demand unmet. {cause}".rstrip(". ")
        if not status.is_settled:
            findings.missing.append(Missing("the whole horizon", status, reason))


def _large_errors(points: list[Point], name: str) -> list[str]:
    """A warning if the typical days miss this indicator by much, with the figures of the worst design."""
    pairs = [(float(point.data[name]), float(point.details[f"full_year.{name}"])) for point in points]
    missed = [(days, year) for days, year in pairs if abs(days - year) > _LARGE_ERROR * abs(year) + FEASIBLE]
    if not missed:
        return []
    days, year = max(missed, key=lambda pair: abs(pair[0] - pair[1]))
    return [
        f"For {len(missed)} of {len(points)} designs, {name} over the full year differs by more than "
        f"{100 * _LARGE_ERROR:g} % from that on the typical days: at worst it is {amount(year)}, not {amount(days)}. "
        "Raise time.typical_days.count, or solve the full year."
    ]
