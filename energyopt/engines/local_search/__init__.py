"""The `local-search` engine: rounding the relaxation, and improving it by a few LPs."""
