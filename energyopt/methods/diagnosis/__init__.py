"""Why a case has no solution. It is worked out afresh from the model, so every engine gives the same answer."""

from energyopt.engines.clock import Clock
from energyopt.engines.query import Query, Status
from energyopt.methods.diagnosis.infeasible import explain_infeasible
from energyopt.methods.diagnosis.outages import explain_outages
from energyopt.methods.diagnosis.unbounded import explain_unbounded
from energyopt.model.assembly import CompiledCase

_PATIENCE = 300.0
"""Seconds for a diagnosis, at most."""


def diagnose(
    compiled: CompiledCase, query: Query, status: Status, clock: Clock, with_outages: bool = False
) -> str:
    """The message for a query that is infeasible or unbounded."""
    clock = Clock(min(clock.deadline, Clock.after(_PATIENCE).deadline), clock.cancelled)
    explain = explain_unbounded if status is Status.UNBOUNDED else explain_infeasible
    try:
        lines = (
            explain_outages(compiled, query, clock) if status is Status.INFEASIBLE and with_outages else []
        )
        lines = (
            lines
            or explain(compiled, query, clock)
            or ["the cause could not be found in the time that was left."]
        )
    except ArithmeticError:
        lines = ["the cause cannot be found with numbers as large as these. Lower the largest size.max."]
    return f"{status.capitalize()}: " + "\n  ".join(lines)
