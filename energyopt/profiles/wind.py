"""The output of a wind turbine."""

import numpy as np

from energyopt.profiles.solar import Values


def wind_output(speed: Values, cut_in: float, rated: float, cut_out: float) -> Values:
    """kW per kW rated: ((v - cut_in) / (rated - cut_in))^3, at most 1, and 0 above `cut_out`."""
    return np.where(speed > cut_out, 0.0, np.clip((speed - cut_in) / (rated - cut_in), 0, 1) ** 3)
