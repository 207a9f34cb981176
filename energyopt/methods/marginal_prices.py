"""Marginal prices: the duals of the LP that is left when a solution's integers are fixed."""

from dataclasses import replace

import numpy as np
import xarray as xr
from highspy import HighsModelStatus
from scipy.sparse import csr_array

from energyopt.case.structure.indicators import indicators_of
from energyopt.engines.clock import Clock
from energyopt.engines.common import programs
from energyopt.engines.common.programs import Program
from energyopt.engines.query import Query
from energyopt.model.assembly import CompiledCase
from energyopt.model.problem import Flags, Floats

_QUICK = 30_000
"""Columns up to which prices take so little time that they are computed without being asked for."""
_BALANCE = "balance."


def marginal_prices(compiled: CompiledCase, query: Query, x: Floats, clock: Clock) -> xr.Dataset:
    """How the first objective changes with one more kWh of each carrier's demand, and with each bound.

    Sizes stay free, so a peak hour's price includes the capacity that it calls for.
    The dataset is empty if prices are not wanted, or the LP does not finish.
    """
    case, problem, wanted = compiled.case, compiled.problem, compiled.case.spec.study.marginal_prices
    if not len(x) or not (len(x) <= _QUICK if wanted is None else wanted):
        return xr.Dataset()
    name, indicators = case.spec.study.objectives[0], indicators_of(case.spec)
    program = programs.whole_program(problem, replace(query, objective={name: indicators[name].sign}))
    scale = programs.typical(program.cost)
    highs = held_lp(replace(program, cost=program.cost / scale), problem.integer, x).load()
    if programs.run(highs, clock) != HighsModelStatus.kOptimal:
        return xr.Dataset()
    duals = indicators[name].sign * scale * np.array(highs.getSolution().row_dual) + 0.0
    balances = [family for family in problem.rows.families if family.startswith(_BALANCE)]
    by_step = np.zeros((len(balances), problem.steps))
    for prices, rows in zip(by_step, map(problem.rows.of, balances), strict=True):
        prices[problem.rows.step[rows]] = duals[rows]
    by_stage = (
        by_step.reshape(len(balances), problem.stages, len(case.horizon)).swapaxes(0, 1) / case.horizon.hours
    )
    axes, prices = (
        (("year", "balance", "time"), by_stage) if case.has_stages else (("balance", "time"), by_stage[0])
    )
    by_bound = dict.fromkeys(
        [*case.spec.study.bounds, *compiled.stage_bounds, *case.spec.study.objectives[1:]], 0.0
    )
    for row, bounded in enumerate(query.bounds, start=len(problem.row_lower)):
        by_bound[bounded] = duals[row] / programs.typical(problem.indicators[bounded].coefficients)
    unit = indicators[name].unit
    return xr.Dataset(
        {
            "price": (axes, prices, {"units": f"{unit} per kWh/year"}),
            "bound_price": (
                "bounded",
                np.array(list(by_bound.values())),
                {"units": f"{unit} per unit of the bound"},
            ),
        },
        coords={
            "balance": np.array([family.removeprefix(_BALANCE) for family in balances], dtype=str),
            "bounded": np.array(list(by_bound), dtype=str),
        },
    )


def held_lp(program: Program, is_held: Flags, x: Floats) -> Program:
    """The LP in which some columns keep their values.

    They move to the rows' limits, since HiGHS refuses a coefficient as large as a `size.max` can be.
    """
    taken = program.matrix @ np.where(is_held, x, 0)
    return replace(
        program,
        matrix=csr_array(program.matrix.multiply(~is_held)),
        row_lower=program.row_lower - taken,
        row_upper=program.row_upper - taken,
        lower=np.where(is_held, x, program.lower),
        upper=np.where(is_held, x, program.upper),
        integer=None,
    )
