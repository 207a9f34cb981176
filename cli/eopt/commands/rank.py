"""`eopt rank`"""

from pathlib import Path
from typing import Annotated

import typer

from eopt.arguments import BundleFolder, Json
from eopt.printing import print_table


def command(
    bundle: BundleFolder,
    weights: Annotated[
        list[str] | None,
        typer.Option(
            "--weight",
            metavar="[WHO:]INDICATOR=WEIGHT",
            help="How much an indicator counts, for all or for one stakeholder. Repeat it for more.",
            show_default="the objectives alike",
        ),
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write the whole ranking as CSV.")] = None,
    as_json: Json = False,
) -> None:
    """Order a bundle's solutions by weights on their indicators, and mark the knee of the front."""
    from energyopt.analysis.ranking import rank, read_weights
    from energyopt.files import atomic_file
    from energyopt.results.bundle import read_bundle, refuse_own_file
    from energyopt.results.storing.csv_files import write_csv

    stakeholders, results = read_weights(weights or []), read_bundle(bundle)
    ranking = rank(results, stakeholders)
    if out:
        refuse_own_file(results, bundle, out)
        with atomic_file(out) as draft:
            write_csv(ranking, draft)
    if as_json:
        print(ranking.to_json(orient="records", double_precision=15))
        return
    weighed = [
        *results.case.spec.study.objectives,
        *(name for each in stakeholders.values() for name in each),
    ]
    chosen = ranking.filter([*ranking.loc[:, :"status"].columns[:-1], *dict.fromkeys(weighed), "design"])
    print_table(
        chosen.assign(**{name: ranking[name].map({True: "yes", False: ""}) for name in ("knee", "pareto")})
    )
    knee = ranking.loc[ranking["knee"], "point"]
    print(f"The knee of the front is point {knee.iloc[0]}." if len(knee) else "The front has no knee.")
