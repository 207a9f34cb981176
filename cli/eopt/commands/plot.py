"""`eopt plot`"""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from energyopt.errors import InputError
from eopt.arguments import BundleFolder, Year


class Subject(StrEnum):
    FRONT = "front"
    DISPATCH = "dispatch"
    MAP = "map"
    PATHWAY = "pathway"


def command(
    bundle: BundleFolder,
    subject: Annotated[
        Subject, typer.Argument(metavar="[front|dispatch|map|pathway]", help="What to draw.")
    ] = Subject.FRONT,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="A .png, .svg or .pdf file.", show_default="front.png, dispatch.png, ..."
        ),
    ] = None,
    point: Annotated[int | None, typer.Option(help="The point to draw.", show_default="0")] = None,
    start: Annotated[
        str | None, typer.Option(metavar="DATE", help="The week's first day.", show_default="the peak's week")
    ] = None,
    site: Annotated[
        str | None, typer.Option(metavar="NAME", help="The site to dispatch.", show_default="all, added up")
    ] = None,
    year: Year = None,
) -> None:
    """Draw a bundle's front, a week of one point's dispatch, its district's map, or its pathway."""
    from energyopt.presentation.figures import plot_dispatch, plot_front
    from energyopt.presentation.maps.drawing import plot_map
    from energyopt.presentation.pathways.drawing import plot_pathway
    from energyopt.presentation.selection import stage_of
    from energyopt.results.bundle import read_bundle

    file = out or Path(f"{subject}.png")
    if subject is Subject.DISPATCH:
        plot_dispatch(stage_of(read_bundle(bundle), year), file, point or 0, start, site)
    elif site is not None or (subject is not Subject.FRONT and start is not None):
        raise InputError(f"--site and --start are for the dispatch: eopt plot {bundle} dispatch ...")
    elif subject is Subject.MAP:
        plot_map(stage_of(read_bundle(bundle), year), file, point or 0)
    elif year is not None:
        raise InputError(f"--year is for the dispatch and the map: eopt plot {bundle} dispatch ...")
    elif subject is Subject.PATHWAY:
        plot_pathway(read_bundle(bundle), file, point or 0)
    elif point is None and start is None:
        plot_front(read_bundle(bundle), file)
    else:
        raise InputError(f"--point and --start are for the dispatch: eopt plot {bundle} dispatch ...")
    print(f"Wrote {file}.")
