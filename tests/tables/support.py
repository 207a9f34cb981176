"""Loading a generated file as a case would. `ENERGY` is what each fixture holds, in kWh a row."""

import numpy as np
import pandas as pd

from energyopt import load_case

ENERGY = np.random.default_rng(0).integers(100, 900, 400) / 100


def quarters(count=192, start="2023-02-14", step="15min", zone=None):
    """Pairs of a step's start and its energy."""
    return list(zip(pd.date_range(start, periods=count, freq=step, tz=zone), ENERGY, strict=False))


def meter(folder, text, column="load", zone=None, **keys):
    """A case whose one demand is a column of the text."""
    (folder / "t.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    return load_case(
        {
            "series": {"t": {"path": folder / "t.csv", **keys}},
            "time": {"zone": zone} if zone else {"repeat": 1},
            "demands": {"site": {"carrier": "power", "profile": f"t.{column}"}},
            "imports": {"grid": {"carrier": "power"}},
        }
    )


def assert_energy(case, count=192, start="2023-02-14", factor=1, hours=0.25):
    (power,) = case.columns.values()
    assert (case.horizon.clock[0], case.horizon.durations[0]) == (pd.Timestamp(start), hours)
    np.testing.assert_allclose(power * hours, factor * ENERGY[:count], rtol=1e-6)
    assert not [text for text in case.warnings if factor != hours or "is read as kW" not in text]
