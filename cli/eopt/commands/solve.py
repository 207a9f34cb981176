"""`eopt solve`"""

import json
from pathlib import Path
from typing import Annotated

import typer

from energyopt.errors import PARTLY_DONE, InputError
from eopt.arguments import CaseFile, Jobs, Json, Overrides, Quiet
from eopt.printing import json_rows, print_table, print_warnings
from eopt.process import loading_libraries


def command(
    case: CaseFile,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The bundle's folder.", show_default="out/<case file's name>"),
    ] = None,
    overrides: Overrides = None,
    jobs: Jobs = None,
    quiet: Quiet = False,
    as_json: Json = False,
) -> None:
    """Solve a case, and write its result bundle."""
    with loading_libraries():
        from energyopt.case.loading import load_case

    folder = out or Path("out", case.stem)
    try:
        loaded = load_case(case, overrides)
    except InputError as error:
        if not folder.is_dir():
            raise
        with loading_libraries():
            from energyopt.api import noted_in
        raise noted_in(folder, error) from None
    print_warnings(loaded.warnings)

    with loading_libraries():
        from energyopt.api import solve
        from energyopt.presentation.full_year import full_year_table
        from energyopt.presentation.operation import foresight_sentence, period_cost
        from energyopt.presentation.outages import cost_sentence
        from energyopt.presentation.pathways.timeline import timeline_table
        from eopt.progress import shown_progress

    with shown_progress(quiet) as progress:
        results = solve(loaded, folder, jobs=jobs, progress=progress)
    print_warnings(text for text in results.warnings if text not in loaded.warnings)
    front = results.solutions if loaded.spec.study.chosen_method == "cuts" else results.pareto
    if as_json:
        outcome = {"bundle": str(folder), "complete": results.complete, "warnings": results.warnings}
        print(json.dumps(outcome | {"points": json_rows(front)}))
    elif not quiet:
        sizes = [name for name in front if name.startswith(("size.", "survived."))]
        table = front[["point", "status", "gap", *dict.fromkeys(loaded.spec.study.objectives), *sizes]]
        print_table(
            table.assign(gap=table["gap"].round(6)).rename(columns=lambda name: name.removeprefix("size."))
        )
        for point in dict.fromkeys(front["point"].iloc[[0, -1]]) if loaded.has_stages else ():
            print(f"\nThe pathway of point {point}. The sizes above are those of its last stage:")
            print_table(timeline_table(results, point), most_rows=len(results.stages))
        if (checked := full_year_table(results)) is not None:
            print("\nThe same designs, run over the full year:")
            print_table(checked)
        period = period_cost(results)
        if (economics := results.tables.get("economics")) is not None and not period:
            print(f"\nAgainst the reference system{', over the full year' * bool(results.runs.full_year)}:")
            print_table(economics.drop(columns=["investment", "co2_avoided"]))
        for sentence in filter(
            None, (period and period.sentence, foresight_sentence(results), cost_sentence(results))
        ):
            print(sentence)
        print(f"Verified, and written to {folder} ({results.dataset.attrs['seconds']:.1f} s).")
    if not results.complete:
        print_warnings([f"Partly done: {results.shortcoming}."])
        raise typer.Exit(PARTLY_DONE)
