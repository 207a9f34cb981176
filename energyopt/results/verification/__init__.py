"""Checking one point of a result against its case, without the code that built the model."""

from energyopt.results.verification.breakdowns import (
    bill_table,
    cost_breakdown,
    emission_breakdown,
    payments,
    purchases,
)
from energyopt.results.verification.checks import check_point, point_warnings

__all__ = [
    "bill_table",
    "check_point",
    "cost_breakdown",
    "emission_breakdown",
    "payments",
    "point_warnings",
    "purchases",
]
