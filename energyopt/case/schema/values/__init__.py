"""The kinds of value that a key can take: numbers with units, and series."""
