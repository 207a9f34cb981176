"""Collecting, verifying and storing a result bundle."""
