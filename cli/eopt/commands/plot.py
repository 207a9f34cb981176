"""`eopt plot`"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from energyopt.errors import InputError
from eopt.arguments import BundleFolder


class Subject(StrEnum):
    FRONT = "front"
    DISPATCH = "dispatch"


def command(
    bundle: BundleFolder,
    subject: Annotated[
        Subject, typer.Argument(metavar="[front|dispatch]", help="What to draw.")
    ] = Subject.FRONT,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="A .png, .svg or .pdf file.", show_default="front.png, dispatch.png"
        ),
    ] = None,
    point: Annotated[int | None, typer.Option(help="The point to dispatch.", show_default="0")] = None,
    start: Annotated[
        str | None, typer.Option(metavar="DATE", help="The week's first day.", show_default="the peak's week")
    ] = None,
) -> None:
    """Draw a bundle's front, or a week of one point's dispatch."""
    from energyopt.presentation.figures import plot_dispatch, plot_front
    from energyopt.results.bundle import read_bundle

    file = out or Path(f"{subject}.png")
    if subject is Subject.DISPATCH:
        plot_dispatch(read_bundle(bundle), file, point or 0, start)
    elif point is None and start is None:
        plot_front(read_bundle(bundle), file)
    else:
        raise InputError(f"--point and --start are for the dispatch: eopt plot {bundle} dispatch ...")
    print(f"Wrote {file}.")
