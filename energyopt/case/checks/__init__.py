"""Faults and doubts that the schema alone cannot see."""
