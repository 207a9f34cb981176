"""Methods that find an optimum or a Pareto front."""
