"""`eopt sensitivity`"""

from pathlib import Path
from typing import Annotated

import typer

from energyopt.errors import PARTLY_DONE
from eopt.arguments import BundleFolder, Jobs, Quiet
from eopt.printing import print_table, print_warnings


def command(
    bundle: BundleFolder,
    uncertainty: Annotated[
        Path, typer.Argument(metavar="UNCERTAINTY", help="Distributions of case keys, as a YAML file.")
    ],
    points: Annotated[
        list[int] | None,
        typer.Option(
            "--point", metavar="N", help="A solution to test. Repeat it for more.", show_default="the front"
        ),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The tables' folder.", show_default="<BUNDLE>-sensitivity"),
    ] = None,
    jobs: Jobs = None,
    quiet: Quiet = False,
) -> None:
    """Test a bundle's designs against uncertain prices and demands, by Monte Carlo."""
    from energyopt.analysis.sensitivity import study_sensitivity
    from energyopt.api import open_results
    from energyopt.case.schema.studies.search import Uncertainty
    from energyopt.case.text.yaml_reader import read_spec
    from energyopt.engines.clock import available_cores
    from eopt.progress import shown_progress

    settings, results = read_spec(uncertainty, Uncertainty), open_results(bundle)
    folder = out or Path(f"{bundle.resolve()}-sensitivity")
    with shown_progress(quiet) as progress:
        found = study_sensitivity(
            results, settings, points or (), folder, jobs or available_cores(), progress
        )
    print_warnings(found.warnings)
    if not quiet:
        print_table(found.regret)
        print(f"Written to {folder}.")
    if not found.complete:
        print_warnings(["Partly done: some draws were not settled. See the status in draws.csv."])
        raise typer.Exit(PARTLY_DONE)
