"""The `highs` engine: the whole model in one solver."""
