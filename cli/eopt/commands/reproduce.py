"""`eopt reproduce`"""

from pathlib import Path
from typing import Annotated

import typer

from eopt.arguments import Jobs, Overrides, Quiet
from eopt.printing import print_warnings


def command(
    paper: Annotated[Path, typer.Argument(metavar="PAPER", help="The paper's YAML file.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The folder to write to.", show_default="out/papers/<file's name>"),
    ] = None,
    overrides: Overrides = None,
    jobs: Jobs = None,
    quiet: Quiet = False,
) -> None:
    """Run a paper's studies, and set their figures beside the published ones."""
    from energyopt.papers.reproduction import reproduce
    from eopt.progress import shown_progress

    with shown_progress(quiet) as progress:
        done = reproduce(paper, out or Path("out", "papers", paper.stem), overrides or [], jobs, progress)
    print_warnings(done.warnings)
    if not quiet:
        for verdict in done.verdicts:
            print(f"{verdict.outcome.capitalize()}: {verdict.finding.claim}")
        print(f"Written to {done.page}.")
