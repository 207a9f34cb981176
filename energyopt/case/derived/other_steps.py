"""The same site on other steps than its tables', such as typical days or sampled years."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from energyopt.case.derived.editing import edited
from energyopt.case.derived.stages import stages_of, yearly
from energyopt.case.horizon import Horizon
from energyopt.case.resolved import Case
from energyopt.case.schema.case_spec import CaseSpec
from energyopt.case.schema.components.tariffs import follows_calendar
from energyopt.case.schema.values.series import Series
from energyopt.case.schema.walk import series_of
from energyopt.case.text.by_year import BY_YEAR
from energyopt.case.text.document import KeyPath
from energyopt.profiles.solar import Values

TABLE = "steps"
"""The table name of the series that were worked out for the other steps."""


def varying_series(case_spec: CaseSpec) -> dict[KeyPath, Series]:
    """Every key whose series is more than a number.

    A peak charge's `when` stays as it is if it follows the calendar, since bills read it on the real days.
    """
    return {
        path: series
        for path, series in series_of(case_spec).items()
        if not isinstance(series, int | float)
        and not (path[-1] == "when" and path[0] != "outages" and follows_calendar(series))
    }


def series_of_stages(case: Case) -> dict[KeyPath, Series]:
    """The same for a pathway too.

    A series that is not the same in all stages is there for each, as if written `by_year`.
    """
    stages = stages_of(case)
    everything, found = [series_of(each.spec) for each in stages], dict[KeyPath, Series]()
    for path in dict.fromkeys(path for each in stages for path in varying_series(each.spec)):
        written = yearly(case, [each[path] for each in everything])
        is_one = not isinstance(written, dict)
        found |= (
            {path: written}
            if is_one
            else {(*path, BY_YEAR, year): each for year, each in written[BY_YEAR].items()}
        )
    return found


def steps_a_day(horizon: Horizon) -> int:
    """0 unless the horizon is whole days of equal steps."""
    steps = round(24 / horizon.durations[0])
    is_even = steps > 0 and np.allclose(horizon.durations * steps, 24)
    return steps if is_even and len(horizon) % steps == 0 else 0


def on_other_steps(case: Case, horizon: Horizon, values: Mapping[KeyPath, Values]) -> Case:
    """The case with a column in place of each series. `values` must cover all that vary."""
    names = {path: ".".join((TABLE, *path)) for path in values}
    columns = {names[path]: each for path, each in values.items()}
    emptied: dict[KeyPath, object] = {path[:-2]: {} for path in names if BY_YEAR in path}
    return replace(edited(case, emptied | names), horizon=horizon, columns=columns, history={}, rows={})
