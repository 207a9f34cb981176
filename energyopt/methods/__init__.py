"""Methods pose many problems to an engine, and collect the answers."""
