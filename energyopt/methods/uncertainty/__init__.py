"""Methods for uncertain inputs: scenarios, two-stage sizing and Monte Carlo draws."""
