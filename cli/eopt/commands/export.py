"""`eopt export`"""

from pathlib import Path
from typing import Annotated

import typer

from eopt.arguments import Year
from eopt.printing import print_warnings


def command(
    source: Annotated[Path, typer.Argument(metavar="BUNDLE", help="A bundle, or for the model also a case.")],
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="Flows: .csv or .xlsx. The model: .lp or .mps. A case with the point's sizes fixed: .yaml. "
            "A district's map: .geojson.",
        ),
    ],
    point: Annotated[
        int | None,
        typer.Option(help="The point.", show_default="0; for the model, the first objective alone"),
    ] = None,
    year: Year = None,
) -> None:
    """Write a point's flows, its design as a case, its map, or the model. The file's suffix says which."""
    from energyopt.presentation.exports.formats import export

    print_warnings(export(source, file, point, year))
    print(f"Wrote {file}.")
