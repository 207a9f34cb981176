"""Keeping a design through every start of its outages, by cutting planes. Start at rounds.py."""
