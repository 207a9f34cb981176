"""Putting table columns and series models on the steps of a case."""
