"""Dispatching designs that were made on typical days over the whole horizon."""

import math
from dataclasses import replace

import numpy as np

from energyopt.case.derived.fixed_sizes import with_sizes
from energyopt.case.loading import revise
from energyopt.case.resolved import Case
from energyopt.case.schema.sites import Balance
from energyopt.case.structure.indicators import score_matrix
from energyopt.case.structure.loads import loads_of
from energyopt.engines.query import FEASIBLE, Outcome, Query, Range, Status
from energyopt.methods.diagnosis.wording import amount
from energyopt.methods.findings import Findings, Missing, Point
from energyopt.methods.fronts.dominance import distinct_front
from energyopt.methods.runner import Runner
from energyopt.model.problem import Floats

_SHORTFALL = "full_year_shortfall"
_UNMET = "unmet_demand"
_STEP_BACK = 1e-6
"""How far a limit stays at least from the best that a design can reach, relative to it."""
_LARGE_ERROR = 0.02
"""Typical days that miss the full year by more than this share get a warning."""
_COSTS = ("cost", "opex", "npc", "cost_reduction")
"""The objectives whose best dispatch is also a cheap one."""


def check_full_year(runner: Runner, findings: Findings) -> None:
    """Give each point its objectives and cost over the whole horizon, their errors, and its unmet demand."""
    scores = score_matrix(runner.case.spec, (point.data for point in findings.points))
    front = distinct_front(scores)
    rows = list(range(len(scores)) if findings.keep_dominated else front)
    limits = [f"sites.{name}.limits" for name, site in runner.case.spec.sites.items() if site.limits]
    whole = revise(runner.case, dict.fromkeys(["time.typical_days", "scenarios", "limits", *limits]))

    def check(row: int) -> Point:
        point, is_trade_off = findings.points[row], row in front[1:] and len(runner.signs) > 1
        sizes = dict(zip(point.data["technology"].to_numpy(), point.data["size"].to_numpy(), strict=True))
        epsilons = dict(zip(list(runner.signs)[1:], scores[row, 1:], strict=True)) if is_trade_off else {}
        return replace(
            point,
            details=point.details | _details(runner.for_case(with_sizes(whole, sizes)), point, epsilons),
        )

    runner.progress.note(f"Dispatching {len(rows)} designs over the whole horizon.")
    findings.points = runner.map(check, rows)
    _report(findings)


def _details(runner: Runner, point: Point, epsilons: dict[str, float]) -> dict[str, float | str]:
    query, unmet = runner.query(runner.study.objectives[0], epsilons), 0.0
    outcome = _within_reach(runner, query)
    if outcome.status is Status.INFEASIBLE:
        helped, unmet = _with_shortfall(runner)
        if helped is not None:
            runner = runner.for_case(helped)
            outcome = _within_reach(runner, query)
    details: dict[str, float | str] = {"full_year.status": outcome.status.value}
    x = outcome.x if runner.study.objectives[0] in _COSTS else _cheapest(runner, outcome)
    for name in dict.fromkeys([*runner.signs, "cost"]):
        value = math.nan if x is None else runner.compiled.problem.indicators[name](x)
        error = float(point.data[name]) - value
        details[f"full_year.{name}"] = value
        details[f"error.{name}"] = error / abs(value) if value else (math.nan if error else 0.0)
    return details | {_UNMET: math.nan if outcome.x is None else unmet}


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


def _with_shortfall(runner: Runner) -> tuple[Case | None, float]:
    """The case with a free supply of just the demand that it cannot serve, and that demand in kWh a year."""
    case, hours = runner.case, runner.case.horizon.hours
    loads: dict[Balance, np.ndarray] = {}
    for balance, profile in loads_of(case):
        loads[balance] = loads.get(balance, 0) + case.values(profile)
    if not loads:
        return None, math.nan
    names = {balance: f"{_UNMET}_{number}" for number, balance in enumerate(loads)}
    ports = {each: ".".join(filter(None, (each.site, name, "import"))) for each, name in names.items()}

    def supplied(limits: dict[Balance, np.ndarray]) -> dict[str, object]:
        return {
            f"{f'sites.{each.site}.' if each.site else ''}imports.{names[each]}": {
                "carrier": each.carrier,
                "max": most,
            }
            for each, most in limits.items()
        }

    flows = dict.fromkeys(ports.values(), 1)
    elastic = runner.for_case(revise(case, supplied(loads) | {f"indicators.{_SHORTFALL}": {"flows": flows}}))
    least = elastic.solve(Query({_SHORTFALL: 1.0}, gap=runner.study.gap))
    if least.x is None:
        return None, math.nan
    flow = elastic.compiled.readout.dataset(least.x)["flow"]
    short = {balance: flow.sel(port=port).to_numpy().clip(min=0) for balance, port in ports.items()}
    is_rounding = least.value <= FEASIBLE * max(load.max() for load in loads.values()) * hours.max()
    return revise(
        case, supplied({balance: each * (1 + _STEP_BACK) for balance, each in short.items()})
    ), 0.0 if is_rounding else least.value


def _report(findings: Findings) -> None:
    details = [point.details for point in findings.points]
    if short := [float(each[_UNMET]) for each in details if float(each[_UNMET]) > 0]:
        findings.warnings.append(
            f"Over the whole horizon, {len(short)} of {len(details)} designs leave demand unmet, by up to "
            f"{max(short):.4g} kWh a year. Raise time.typical_days.count, or add extremes."
        )
    for name in dict.fromkeys(["cost", findings.case.spec.study.objectives[0]]):
        findings.warnings += _large_errors(findings.points, name)
    for status in dict.fromkeys(Status(str(each["full_year.status"])) for each in details):
        if status is Status.INFEASIBLE:
            findings.warnings.append(
                "Some designs cannot run over the whole horizon, even with demand unmet."
            )
        elif not status.is_settled:
            findings.missing.append(Missing("the whole horizon", status, f"a dispatch ended as {status}"))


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
