"""Empty cells and missing rows: refused, unless the user chose a rule that fills them."""

import numpy as np
from numpy.typing import NDArray

from energyopt.errors import InputError
from energyopt.tables.table import Lines, Spot, Values

FILL_HINT = "Mend the file, or set the table's `fill` to linear, previous or zero."

_MOST_FILLED = 0.25
"""Beyond this share, and a day of rows, gaps are more likely a change of step than lost readings."""

Rows = NDArray[np.int64]
"""For each step, the written row that it takes, or -1 in a gap."""


def undated_rows(lines: Lines, blank_lines: list[int], is_one_column: bool, fill: str | None) -> Rows:
    """Without stamps a blank row may be a lost reading. It is skipped only where the count suggests so."""
    count = len(lines)
    if fill or (count % 24 and (is_one_column or (count + len(blank_lines)) % 24 == 0)):
        return np.insert(np.arange(count), np.searchsorted(lines, blank_lines), -1)
    return np.arange(count)


def first_jump(counter: list[str]) -> int | None:
    """The first row at which a count of rows or hours neither goes on evenly nor starts again."""
    try:
        counts = np.array(counter, dtype=float)
    except ValueError:
        return None
    steps = np.diff(counts)
    if not len(steps) or not np.isfinite(counts).all():
        return None
    jumps = ~np.isclose(steps, np.median(steps), rtol=0.1) & ((steps == 0) | (counts[1:] != counts.min()))
    return int(jumps.argmax()) + 1 if jumps.any() else None


def lines_of(rows: Rows, lines: Lines) -> Lines:
    """The line of each step. A gap is on the line after the row before it."""
    before = np.maximum.accumulate(np.where(rows < 0, -1, np.arange(len(rows))))
    return np.where(before < 0, lines[0] - 1, lines[rows[before]] + (rows < 0))


def filled(values: Values, rows: Rows, rule: str | None, spot: Spot, warnings: list[str]) -> Values:
    """A number for each step."""
    values = np.where(rows < 0, np.nan, values[rows])
    missing = np.isnan(values)
    if not (count := int(missing.sum())):
        return values
    place = f"{spot.at(int(missing.argmax()))} has no value in {count} of {len(missing)} rows"
    if rule is None:
        raise InputError(f"{place}, first here. {FILL_HINT}")
    if missing.all() or (rule != "zero" and count > max(24, _MOST_FILLED * len(missing))):
        raise InputError(f"{place}, which is too many to fill.")
    warnings.append(f"{place}; they are filled by the rule `{rule}`.")
    known, steps = np.flatnonzero(~missing), np.arange(len(values))
    if rule == "linear":
        return np.interp(steps, known, values[known])
    if rule == "previous":
        return values[known[np.maximum(np.searchsorted(known, steps, "right") - 1, 0)]]
    return np.nan_to_num(values)
