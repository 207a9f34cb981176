"""Costs, bills and payments over the years, worked out from the stored flows and sizes."""
