"""Hourly series from the few figures that a planner has: monthly means, totals and schedules."""
