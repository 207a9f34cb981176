"""`eopt solve`"""

import json
from pathlib import Path
from typing import Annotated

import typer

from energyopt.errors import PARTLY_DONE, InputError
from eopt.arguments import CaseFile, Jobs, Json, Overrides, Quiet
from eopt.printing import json_rows, print_table, print_text, print_warnings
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
        from energyopt.presentation.text.console import console_tables
        from energyopt.presentation.text.operation import foresight_sentence, period_cost
        from energyopt.presentation.text.outages import cost_sentence
        from eopt.progress import shown_progress

    with shown_progress(quiet) as progress:
        results = solve(loaded, folder, jobs=jobs, progress=progress)
    print_warnings(text for text in results.warnings if text not in loaded.warnings)
    front = results.solutions if loaded.spec.study.chosen_method == "cuts" else results.pareto
    if as_json:
        outcome = {"bundle": str(folder), "complete": results.complete, "warnings": results.warnings}
        print(json.dumps(outcome | {"points": json_rows(front)}))
    elif not quiet:
        period = period_cost(results)
        for title, table in console_tables(results, with_money=period is None):
            print(f"\n{title}\n" * bool(title), end="")
            print_table(table)
        for sentence in filter(
            None, (period.sentence if period else None, foresight_sentence(results), cost_sentence(results))
        ):
            print_text(sentence)
        print_text(f"Verified, and written to {folder} ({results.dataset.attrs['seconds']:.1f} s).")
    if not results.complete:
        print_warnings([f"Partly done: {results.shortcoming}."])
        raise typer.Exit(PARTLY_DONE)
