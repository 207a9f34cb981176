"""Engines solve one problem: an objective, with bounds on other indicators."""
