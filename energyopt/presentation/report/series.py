"""Each point's flows and levels, packed small enough to travel inside the page."""

import base64
import zlib
from typing import Any

import numpy as np
import xarray as xr

from energyopt.model.problem import Floats

_LEVELS = 2**16 - 1
"""A series is kept to this fraction of its peak, which is finer than any chart. Totals are exact."""
BUDGET = 8_000_000
"""Characters for all series. The chart library takes another 5 MB."""


def packed_points(data: xr.Dataset, share: float) -> list[dict[str, Any] | None]:
    """For each point its series, or None once this share of the budget is spent. The front comes first."""
    flows = data["flow"].transpose("point", "port", "time").to_numpy()
    levels = data["level"].transpose("point", "storage", "time").to_numpy()
    packed: list[dict[str, Any] | None] = [None] * len(flows)
    on_front, spent = data["pareto"].to_numpy(), 0
    for position in [*_coarse_to_fine(np.flatnonzero(on_front).tolist()), *np.flatnonzero(~on_front)]:
        packed[position] = series = _packed(np.concatenate([flows[position], levels[position]]))
        if (spent := spent + len(series["bytes"]) + 20 * len(series["scales"])) > share * BUDGET:
            break
    return packed


def _packed(rows: Floats) -> dict[str, Any]:
    """value = low + scale x a whole number of 16 bits. All high bytes come first, which packs better."""
    lows = rows.min(axis=1, keepdims=True)
    scales = np.ptp(rows, axis=1, keepdims=True) / _LEVELS
    whole = np.round((rows - lows) / np.where(scales > 0, scales, 1)).astype(np.uint16)
    content = zlib.compress(np.array([whole >> 8, whole & 255], dtype=np.uint8).tobytes())
    return {
        "lows": lows.ravel().tolist(),
        "scales": scales.ravel().tolist(),
        "bytes": base64.b64encode(content).decode(),
    }


def _coarse_to_fine(items: list[int]) -> list[int]:
    """Both ends, the middle, the quarters and so on, so that any first few are spread evenly."""
    strides = [2**power for power in range(len(items).bit_length(), -1, -1)]
    return list(
        dict.fromkeys([*items[:1], *items[-1:], *(each for step in strides for each in items[::step])])
    )
