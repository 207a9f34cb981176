"""What each solver calls the settings that a study needs. linopy passes options on, but translates none."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from energyopt.engines.common.whole_model import Options


@dataclass(frozen=True)
class Dialect:
    """A setting that is None is left to the solver."""

    installation: str
    gap: str | None = None
    seconds: str | None = None
    absolute_gap: str | None = None
    nodes: str | None = None
    usual: Options = field(default_factory=dict)
    """One thread, no log, and tolerances as tight as those of HiGHS."""
    cautious: Options = field(default_factory=dict)
    bound: Callable[[Any], float] | None = None
    """Reads the proven bound of a search from the solver's own model."""

    def respelled(self, options: Options) -> dict[str, bool | int | float | str]:
        """The options under our spelling of their names. Gurobi and others ignore case and underscores."""
        names = (self.gap, self.seconds, self.absolute_gap, self.nodes, *self.usual, *self.cautious)
        ours = {_folded(name): name for name in names if name}
        return {ours.get(_folded(name), name): value for name, value in options.items()}


def _folded(name: str) -> str:
    return name.lower().replace("_", "")


UNKNOWN = Dialect("Install it with its Python package, as its maker describes")
DIALECTS = {
    "gurobi": Dialect(
        "Install it with: pip install gurobipy",
        gap="MIPGap",
        seconds="TimeLimit",
        absolute_gap="MIPGapAbs",
        nodes="NodeLimit",
        usual={"OutputFlag": 0, "Threads": 1, "IntFeasTol": 1e-6, "FeasibilityTol": 1e-7},
        cautious={"Presolve": 0, "IntFeasTol": 1e-9, "IntegralityFocus": 1},
        bound=lambda model: model.ObjBound,
    ),
    "scip": Dialect(
        "Install it with: pip install pyscipopt",
        gap="limits/gap",
        seconds="limits/time",
        absolute_gap="limits/absgap",
        nodes="limits/totalnodes",
        usual={"display/verblevel": 0, "lp/threads": 1, "numerics/feastol": 1e-7},
        cautious={"presolving/maxrounds": 0, "numerics/feastol": 1e-9},
        bound=lambda model: model.getDualbound(),
    ),
    "cplex": Dialect(
        "Install it with: pip install cplex",
        gap="mip.tolerances.mipgap",
        seconds="timelimit",
        absolute_gap="mip.tolerances.absmipgap",
        nodes="mip.limits.nodes",
        usual={"threads": 1, "mip.tolerances.integrality": 1e-6, "simplex.tolerances.feasibility": 1e-7},
        cautious={"preprocessing.presolve": 0, "mip.tolerances.integrality": 1e-9},
        bound=lambda model: model.solution.MIP.get_best_objective(),
    ),
    "xpress": Dialect("Install it with: pip install xpress", "miprelstop", "timelimit", usual={"threads": 1}),
    "copt": Dialect("Install it with: pip install coptpy", "RelGap", "TimeLimit", usual={"Threads": 1}),
    "mosek": Dialect(
        "Install it with: pip install mosek",
        gap="MSK_DPAR_MIO_TOL_REL_GAP",
        seconds="MSK_DPAR_OPTIMIZER_MAX_TIME",
        usual={"MSK_IPAR_NUM_THREADS": 1},
    ),
    "cbc": Dialect("Install the program cbc, as with: apt install coinor-cbc", "ratioGap", "sec"),
    "glpk": Dialect("Install the program glpsol, as with: apt install glpk-utils", "mipgap", "tmlim"),
}
