"""From a case file, or a mapping, to a `Case`."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from energyopt.case.document import Document, plain
from energyopt.case.horizon import Horizon
from energyopt.case.overrides import Overrides, apply
from energyopt.case.resolved import Case
from energyopt.case.schema.site import Site
from energyopt.case.yaml_reader import read_document, validate


def load_case(source: Path | str | Mapping[str, Any], overrides: Overrides | None = None) -> Case:
    """Read and check a case with its tables."""
    given = isinstance(source, Mapping)
    document = apply(Document(plain(source)) if given else read_document(source), overrides)
    site = validate(document, Site)
    tables = {n: pd.read_csv(document.place(("series", n)).folder / p) for n, p in site.series.items()}
    leaves = list(_leaves({k: v for k, v in document.data.items() if k not in ("series", "time", "study")}))
    used = {v for _, v in leaves if isinstance(v, str) and "." in v and v.split(".")[0] in tables}
    lists = [len(v) for k, v in leaves if isinstance(v, list) and k not in ("part_load", "points", "from")]
    time = site.time
    dated = next((pd.DatetimeIndex(t["time"]) for t in tables.values() if "time" in t), None)
    first = 0 if dated is None or time.start is None else dated.get_loc(pd.Timestamp(time.start))
    counts = [len(t) - first for t in tables.values()] + lists
    count = len(time.durations) if time.durations else time.steps or (counts[0] if counts else 8760)
    step = time.step or (1.0 if dated is None else (dated[1] - dated[0]) / pd.Timedelta(hours=1))
    durations = np.array(time.durations or [step] * count, dtype=float)
    origin = pd.Timestamp(time.start or "2019-01-01") if dated is None else dated[first]
    stamps = origin + pd.to_timedelta(np.cumsum(durations) - durations, unit="h")
    repeat = time.repeat or (1 if time.durations or durations.sum() == 8784 else 8760 / durations.sum())
    horizon = Horizon(stamps, stamps, durations, durations * repeat, np.arange(count))
    columns = {
        name: tables[name.split(".")[0]][name.split(".", 1)[1]].to_numpy(float)[first : first + count]
        for name in sorted(used)
    }
    return Case(site.name or ("case" if given else Path(source).stem), site, horizon, columns, document.data)


def revise(case: Case, overrides: Overrides) -> Case:
    """The case with other values, on the same steps and columns. It reads no file."""
    document = apply(Document(dict(case.document)), overrides)
    return replace(case, site=validate(document, Site), document=document.data)


def _leaves(data: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in data.items():
        yield from _leaves(value) if isinstance(value, dict) else [(key, value)]
