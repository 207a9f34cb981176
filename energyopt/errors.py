"""The failures that a user can meet. Each carries the exit code of the command line."""

PARTLY_DONE = 4
"""The exit code of a run that hit a time limit, or misses a point. What was found is kept."""


class EnergyoptError(Exception):
    """A failure whose message is written for the user. Raised directly, it is a fault of ours."""

    exit_code = 1


class VerificationError(EnergyoptError):
    """A result does not hold when it is recomputed from its case."""


class InputError(EnergyoptError):
    """A file, a key or an argument is wrong. The message has one line for each fault."""

    exit_code = 2


class NoSolutionError(EnergyoptError):
    """The case is infeasible or unbounded."""

    exit_code = 3


class TimeLimitError(EnergyoptError):
    """The time ran out before any solution was found."""

    exit_code = PARTLY_DONE
