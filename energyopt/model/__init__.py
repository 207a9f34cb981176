"""From a case to a linopy model, and from that model to matrices."""
