"""Primal heuristics: from a relaxed solution to a real one."""
