"""The `study` section: what to optimise, and how."""

from typing import Annotated, Literal, Self

from pydantic import Field, StrictInt, model_validator

from energyopt.case.schema.base import Spec
from energyopt.case.schema.studies.nsga2 import Nsga2
from energyopt.case.schema.studies.rolling import Rolling
from energyopt.case.schema.studies.search import MOST_SOLUTIONS, Designs, Emoo
from energyopt.case.schema.values.quantities import Count, Measure, Name, Number, Seconds

Method = Literal[
    "single", "weighted", "epsilon", "augmecon", "cuts", "epsilon-cuts", "nsga2", "emoo", "rolling"
]
EngineName = Literal["auto", "highs", "stepwise", "benders", "barrier", "local-search"]
ACCEPTABLE_GAP = 0.005
"""Where a study gives no gap, a search that has become slow stops within this one."""


class Bound(Spec):
    """The range that an indicator must stay in."""

    min: Number | None = None
    """The least value."""
    max: Number | None = None
    """The largest value."""

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("a bound needs min or max")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError(f"min ({self.min:g}) is above max ({self.max:g})")
        return self


class Study(Spec):
    """What to optimise, and how. Options of another method than the chosen one are allowed."""

    objectives: list[Name] = Field(["cost"], min_length=1)
    """The indicators to optimise. Gaps and bounds refer to the first. In a pathway the default is `npc`."""
    method: Method | None = None
    """`single` by default with one objective, `epsilon` with more."""
    points: Count = Field(10, le=MOST_SOLUTIONS)
    """The number of front points, or for `cuts` the number of designs."""
    bounds: dict[Name, Bound] = Field(default_factory=dict)
    """Ranges for indicators, which every solution keeps."""
    engine: EngineName = "auto"
    """How each single problem is solved."""
    solver: str = "highs"
    """Any solver that linopy finds, such as gurobi, cplex or scip. Another than highs gets the whole model."""
    solver_options: dict[str, bool | int | float | str] = Field(default_factory=dict)
    """Passed to that solver as they are. With any, highs too gets the whole model."""
    gap: Annotated[float, Measure("", least=0, most=0.999)] = 1e-4
    """The relative distance between a solution and its proven bound at which a solve stops. If
    it is not given, a solve that has become slow also stops within 0.5 %."""
    time_limit: Seconds | None = None
    """Seconds for the whole study. What was found by then is kept."""
    seed: StrictInt = Field(0, ge=0)
    """The seed of everything that is random."""
    marginal_prices: bool | None = None
    """Whether to store each carrier's and each bound's marginal price. By default only for small models."""
    designs: Designs = Designs()
    """What counts as a design, and how many `epsilon-cuts` ranks."""
    emoo: Emoo = Emoo()
    """The settings of the `emoo` method."""
    nsga2: Nsga2 = Nsga2()
    """The settings of the `nsga2` method."""
    rolling: Rolling = Rolling()
    """The settings of the `rolling` method."""

    @model_validator(mode="after")
    def _has_a_use_for_its_solver(self) -> Self:
        if self.names_a_solver and self.engine not in ("auto", "highs"):
            key = "solver_options" if self.solver == "highs" else f"solver: {self.solver}"
            raise ValueError(
                f"{key} would have no effect, since engine: {self.engine} does not solve the model whole."
                " Remove one of the two"
            )
        return self

    @property
    def names_a_solver(self) -> bool:
        """Whether it asks for another solver than HiGHS, or gives a solver options."""
        return self.solver != "highs" or bool(self.solver_options)

    @property
    def acceptable_gap(self) -> float:
        """The gap within which a slow search may stop, or 0 if the study gives a gap of its own."""
        return 0.0 if "gap" in self.model_fields_set else ACCEPTABLE_GAP

    @property
    def chosen_method(self) -> Method:
        """The method, with its default filled in."""
        return self.method or ("single" if len(self.objectives) == 1 else "epsilon")
