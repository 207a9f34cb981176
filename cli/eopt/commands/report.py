"""`eopt report`"""

from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[Path, typer.Argument(metavar="BUNDLE", help="A bundle, or the folder of a sweep.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The file to write.", show_default="BUNDLE/report.html"),
    ] = None,
) -> None:
    """Write a report to explore in a browser: one HTML file that works offline."""
    from energyopt.presentation.report import write_report

    print(f"Wrote {write_report(folder, out)}.")
