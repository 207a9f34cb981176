"""The keys of a case file, as pydantic models. Their docstrings are the case reference."""
