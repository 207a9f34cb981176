"""Catalogues of technologies, and the entries that a case takes from them with `like`. Start at likeness.py."""
