"""How a bundle's solutions fare in uncertain samples: their spread, regret and wins."""

import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from energyopt.case.schema.studies.search import Uncertainty
from energyopt.case.structure.indicators import indicators_of
from energyopt.engines.query import NEGLIGIBLE, Status
from energyopt.errors import InputError
from energyopt.files import atomic_file
from energyopt.methods.fronts.dominance import SAME
from energyopt.methods.progress import Progress
from energyopt.methods.runner import Runner
from energyopt.methods.uncertainty.draws import draw_samples
from energyopt.methods.uncertainty.monte_carlo import run_samples
from energyopt.results.results import SETTLED, Results
from energyopt.results.storing.csv_files import write_csv
from energyopt.results.storing.folder import check_writable

_ANSWERED = (*SETTLED, Status.INFEASIBLE)
_SAVED = ".sensitivity.resume"


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """Each table is the CSV file of its name."""

    draws: pd.DataFrame
    """A row for each draw and point."""
    distributions: pd.DataFrame
    """A row for each point and indicator."""
    regret: pd.DataFrame
    """A row for each point."""

    @property
    def complete(self) -> bool:
        """Every design was either dispatched, or proven infeasible, in every draw."""
        return not self.regret["unsettled"].any()

    @property
    def warnings(self) -> list[str]:
        return [
            f"Point {row.point} is infeasible in {row.infeasible} of {row.draws} draws."
            " Its means and spreads cover only the others."
            for row in self.regret.itertuples()
            if row.infeasible
        ]


def study_sensitivity(
    results: Results,
    uncertainty: Uncertainty,
    points: Sequence[int],
    out: Path,
    jobs: int,
    progress: Progress,
) -> Sensitivity:
    """Run some points' designs through the same drawn samples, and write the tables into `out`.

    Without `points`, these are the front's, or with one objective all solutions.
    """
    if results.case.has_stages:
        raise InputError(
            "A pathway's designs cannot be run through samples. Export one, and sweep the uncertain keys."
        )
    case, designs = results.case, _designs(results, points)
    samples = draw_samples(case, uncertainty)
    check_writable(out)
    draws = run_samples(Runner(case, jobs, progress=progress), designs, samples, out / _SAVED)
    indicators, first = indicators_of(case.spec), case.spec.study.objectives[0]
    draws = _with_regret(draws, indicators[first].sign * draws[first])
    found = Sensitivity(draws, _distributions(draws, list(indicators), results), _regret(draws, first))
    for name, table in vars(found).items():
        with atomic_file(out / f"{name}.csv") as draft:
            write_csv(table, draft)
    if found.complete:
        shutil.rmtree(out / _SAVED, ignore_errors=True)
    return found


def _designs(results: Results, points: Sequence[int]) -> dict[int, dict[str, float]]:
    sizes = results.dataset["size"].transpose("point", "technology").to_pandas()
    if unknown := [point for point in points if point not in sizes.index]:
        raise InputError(f"The bundle has no point {unknown[0]}. Its points are 0 to {sizes.index.max()}.")
    usual = results.solutions if len(results.case.spec.study.objectives) == 1 else results.pareto
    return {int(point): sizes.loc[point].to_dict() for point in sorted(set(points) or usual["point"])}


def _with_regret(draws: pd.DataFrame, scores: pd.Series) -> pd.DataFrame:
    """Regret is the distance to the draw's best design. Designs that tie for best share the draw."""
    regret = scores - scores.groupby(draws["draw"]).transform("min")
    is_best = regret <= SAME * scores.abs() + NEGLIGIBLE
    return draws.assign(
        regret=regret, best=is_best / is_best.groupby(draws["draw"]).transform("sum").clip(lower=1)
    )


def _distributions(draws: pd.DataFrame, indicators: list[str], results: Results) -> pd.DataFrame:
    rows = [
        {
            "point": point,
            "indicator": name,
            "in_bundle": float(results.dataset[name].sel(point=point)) if name in results.dataset else None,
            "served": group[name].count(),
            **group[name].agg(["mean", "std", "min"]),
            **{f"p{percent:02}": group[name].quantile(percent / 100) for percent in (5, 25, 50, 75, 95)},
            "max": group[name].max(),
        }
        for point, group in draws.groupby("point")
        for name in indicators
    ]
    return pd.DataFrame(rows)


def _regret(draws: pd.DataFrame, first: str) -> pd.DataFrame:
    marked = draws.assign(
        is_infeasible=draws["status"] == Status.INFEASIBLE, is_unsettled=~draws["status"].isin(_ANSWERED)
    )
    return marked.groupby("point", as_index=False).agg(
        draws=("draw", "size"),
        infeasible=("is_infeasible", "sum"),
        unsettled=("is_unsettled", "sum"),
        best_share=("best", "mean"),
        **{f"mean_{first}": (first, "mean")},
        mean_regret=("regret", "mean"),
        max_regret=("regret", "max"),
    )
