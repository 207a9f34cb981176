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
    """By demand or store, the kW of its load that may go unmet when a design is checked over the full year."""

    def values(self, series: Series) -> NDArray[np.float64]:
        """A series' value in each step."""
        return evaluate(series, self.horizon, self.columns, self.rows)
