"""Hourly series: tables, weather, synthesis, typical days and scenarios."""
