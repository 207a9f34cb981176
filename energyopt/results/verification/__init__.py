"""Checking one point of a result against its case, without the code that built the model."""

from energyopt.results.verification.checks import check_point, cost_breakdown, point_warnings

__all__ = ["check_point", "cost_breakdown", "point_warnings"]
