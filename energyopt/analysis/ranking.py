"""Help in choosing: solutions in the order of the stakeholders' weights, and the knee of the front."""

import math
import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from energyopt.case.structure.indicators import score_matrix
from energyopt.case.text.document import nearest
from energyopt.errors import InputError
from energyopt.methods.fronts.dominance import SAME
from energyopt.results.results import Results

Weights = Mapping[str, float]

_WEIGHT = re.compile(r"(?:(?P<who>[^:=]+):)?(?P<indicator>[^=]+)=(?P<weight>.+)")
_BEND = 1e-3
"""How far a knee must be inside the ends, as a share of the front's range. Gaps cause smaller dents."""
_DIGITS = 9
"""Scores that agree to this many decimals tie."""


def read_weights(texts: Sequence[str]) -> dict[str, dict[str, float]]:
    """Each stakeholder's weights, from texts of the form [WHO:]INDICATOR=WEIGHT."""
    stakeholders: dict[str, dict[str, float]] = {}
    for text in (part for each in texts for part in each.split(",")):
        found = _WEIGHT.fullmatch(text)
        weight = float(pd.to_numeric(found["weight"], errors="coerce")) if found else math.nan
        if not found or not 0 <= weight < math.inf:
            raise InputError(
                f"--weight: {text} must have the form [WHO:]INDICATOR=WEIGHT, with a weight of 0 or more."
            )
        weights, indicator = (
            stakeholders.setdefault((found["who"] or "").strip(), {}),
            found["indicator"].strip(),
        )
        if indicator in weights:
            raise InputError(f"--weight: {text} weighs {indicator} a second time.")
        weights[indicator] = weight
    if "" in stakeholders and len(stakeholders) > 1:
        raise InputError("--weight: name the stakeholder in every weight, or in none.")
    return stakeholders


def rank(results: Results, stakeholders: Mapping[str, Weights]) -> pd.DataFrame:
    """Every solution, best first. Without weights, the objectives count alike.

    Each indicator is scaled from 0 at its worst solution to 1 at its best. A stakeholder's score is the
    weighted mean of these, and `score` is the mean over the stakeholders.
    """
    table, case_spec = results.solutions, results.case.spec
    indicators, objectives = results.indicators, case_spec.study.objectives
    stakeholders = stakeholders or {"": dict.fromkeys(objectives, 1.0)}
    _check(stakeholders, list(indicators))
    losses = pd.DataFrame(
        score_matrix(case_spec, table.to_dict("records"), indicators), columns=list(indicators)
    )
    merits = 1 - _scaled(losses)
    scores = pd.DataFrame(
        {who: merits[list(each)] @ pd.Series(each) / sum(each.values()) for who, each in stakeholders.items()}
    )
    ranks = {f"rank.{who}": _places(scores[who]) for who in scores if who}
    leading = {
        "rank": _places(scores.mean(axis=1)),
        "point": table.pop("point"),
        "score": scores.mean(axis=1),
        "knee": table.index == _knee(losses.loc[table["pareto"], objectives]),
        "pareto": table.pop("pareto"),
    }
    ranking = pd.DataFrame(leading | ranks)
    ranking = ranking.join(table.rename(columns={name: f"{name}_in_bundle" for name in ranking}))
    return ranking.sort_values(["rank", "pareto"], ascending=[True, False], kind="stable", ignore_index=True)


def _check(stakeholders: Mapping[str, Weights], indicators: Sequence[str]) -> None:
    for who, weights in stakeholders.items():
        for name in weights:
            if name not in indicators:
                raise InputError(
                    f"--weight: {name} is not an indicator of this bundle.{nearest(name, indicators)}"
                )
        if not any(weights.values()):
            raise InputError(f"--weight: {who or 'the ranking'} needs a weight above 0.")


def _scaled(losses: pd.DataFrame) -> pd.DataFrame:
    """Each column from 0 at its least to 1 at its largest. One that differs only by rounding is all 0."""
    spans = losses.max() - losses.min()
    return (losses - losses.min()) / spans.where(spans > SAME * losses.abs().max().clip(lower=1), np.inf)


def _places(scores: pd.Series) -> pd.Series:
    return scores.round(_DIGITS).rank(method="min", ascending=False).astype(int)


def _knee(front: pd.DataFrame) -> int | None:
    """The row with the least sum of scaled objectives, if it is clearly below that of every end.

    With two objectives, that is the point farthest inside the line between the ends.
    """
    sums = _scaled(front).sum(axis=1)
    ends = [sums[front[name] == front[name].min()].min() for name in front]
    return int(sums.idxmin()) if sums.min() < min(ends) - _BEND else None
