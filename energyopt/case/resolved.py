"""A case that has been read and checked, and needs no file any more."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from energyopt.case.horizon import Horizon
from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.schema.values.series import Series
from energyopt.case.series.pieces import Rows
from energyopt.case.series.values import evaluate
from energyopt.case.stage import Stage
from energyopt.tables.table import Reading


@dataclass(frozen=True, eq=False)
class Case:
    """A site with its steps and its data."""

    name: str
    spec: CaseSpec
    horizon: Horizon
    columns: Mapping[str, NDArray[np.float64]]
    """The table columns in use, by `table.column`, with one value a step in plain units."""
    document: Mapping[str, Any]
    """The case as plain YAML data, after overrides."""
    warnings: tuple[str, ...] = ()
    history: Mapping[str, pd.Series] = field(default_factory=dict)
    """For scenarios: the whole of each column whose table is longer than the horizon. It is not stored."""
    rows: Mapping[str, Rows] = field(default_factory=dict)
    """The columns that models read, in their tables' own rows, where a step holds more than one row."""
    readings: Mapping[str, Reading] = field(default_factory=dict)
    """How each column was read from its file. It is not stored."""
    most_unmet: Mapping[str, NDArray[np.float64]] = field(default_factory=dict)
    """By demand or store, the kW of its load that may go unmet when a design is checked over the full year.

    In a pathway it has a row for each stage.
    """
    stage: Stage | None = None
    """Only in the case of one stage of a pathway. `derived/stages.py` makes those."""

    @property
    def has_stages(self) -> bool:
        """It is a whole pathway. Its `spec` then has the first stage's values."""
        return self.spec.pathway is not None and self.stage is None

    @property
    def years(self) -> range:
        """The years whose running costs count in `npc`, from 0."""
        return self.stage.years if self.stage else range(round(self.spec.economics.horizon or 0))

    @property
    def weight(self) -> float:
        """How much it counts in the indicators of the whole study."""
        return self.stage.weight if self.stage else 1.0

    def values(self, series: Series) -> NDArray[np.float64]:
        """A series' value in each step."""
        return evaluate(series, self.horizon, self.columns, self.rows)
