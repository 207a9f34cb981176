"""Sweeps: many runs of a case, in parallel, that resume where they stopped."""
