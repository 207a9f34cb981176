"""Parsing dates and times, and turning them into even steps across time zones and clock changes."""
